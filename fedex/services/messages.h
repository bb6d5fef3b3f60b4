/* Interactions, updates and deletions: checks each against its sender's rights, and copies its
 * bytes to each receiver. */
#ifndef TAC_FEDEX_SERVICES_MESSAGES_H
#define TAC_FEDEX_SERVICES_MESSAGES_H

#include "core/member.h"

extern tac_fedex_service tac_fedex_messages_service;

typedef struct tac_message_events {
    /* Only while the federation has `meters`. The `receivers` may include the sender. With
     * `direct` the body of `size` bytes has gone by a direct route, and the values have been
     * emptied. */
    void (*accepted)(tac_member *sender, const tac_message_frame *message,
                     const tac_members *receivers, uint64_t size, bool direct);
} tac_message_events;

/* An item of a service's `listens`. */
#define TAC_MESSAGE_EVENTS(...)                                                                    \
    {                                                                                              \
        &tac_fedex_messages_service, &(const tac_message_events)                                   \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

#endif
