/* Directed interactions: who has declared which, and so who receives one. */
#ifndef TAC_FEDEX_SERVICES_DIRECTED_H
#define TAC_FEDEX_SERVICES_DIRECTED_H

#include "core/member.h"
#include "wire/directed.h"

extern tac_fedex_service tac_fedex_directed_service;

static inline tac_directed *tac_directed_by(const tac_member *member)
{
    return TAC_PART(tac_fedex_directed_service, member, member);
}

typedef struct tac_directed_events {
    void (*subscribed)(tac_member *member);
    void (*unpublished)(tac_member *member);
} tac_directed_events;

/* An item of a service's `listens`. */
#define TAC_DIRECTED_EVENTS(...)                                                                   \
    {                                                                                              \
        &tac_fedex_directed_service, &(const tac_directed_events)                                  \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

/* The receivers, in the scratch list. There are none if the object has gone. */
const tac_members *tac_directed_receivers(tac_federation *federation, uint64_t object,
                                          uint32_t class_id);

#endif
