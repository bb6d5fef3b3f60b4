/* A federate as its state machine sees it: the frames that it has to send, and its callbacks. */
#ifndef TAC_FEDERATE_CORE_FEDERATE_H
#define TAC_FEDERATE_CORE_FEDERATE_H

#include "base/log.h"
#include "wire/frames.h"

#include <tactus/tactus.h>

typedef struct tac_membership tac_membership;

typedef struct tac_reply {
    bool arrived;
    tactus_status status;
    tac_buffer data;
} tac_reply;

/* It is the head of a larger struct, the rest of which is known only to io. */
struct tactus_federate {
    tac_membership *member; /* null unless joined */
    const struct tac_io *io;
    const struct tac_services *services;
    struct tac_link *link; /* null unless connected */
    tactus_status lost;    /* OK while the connection holds */
    bool in_callback;
    bool standard; /* the option of that name */
    bool callbacks_disabled;
    bool urgent; /* the outbox holds something that must not wait for the next request */

    tac_buffer outbox;
    uint64_t flushed, credited; /* bytes to the executive */
    uint64_t read, receipted;   /* bytes from it */
    tactus_callbacks callbacks;

    tactus_limits limits; /* the executive's */
    tac_reply reply;
    /* Of the two services that need no membership. */
    struct tac_report *report;
    struct tac_tap *tap; /* null until one is opened */
    tac_error loss, error;
};

#define TAC_REFUSE(federate, status, ...) TAC_FAIL(&(federate)->error, TACTUS_##status, __VA_ARGS__)

/* Runs a callback, if the user has set it. */
#define TAC_CALL_BACK(federate, name, ...)                                                         \
    do {                                                                                           \
        if ((federate)->callbacks.name) {                                                          \
            (federate)->in_callback = true;                                                        \
            (federate)->callbacks.name((federate), __VA_ARGS__, (federate)->callbacks.context);    \
            (federate)->in_callback = false;                                                       \
        }                                                                                          \
    } while (0)

/* Puts a frame in the outbox, to leave before the current call returns. */
#define TAC_SAY(federate, name, ...)                                                               \
    ((federate)->urgent = true, TAC_PUT(&(federate)->outbox, name, __VA_ARGS__))

static inline tac_log tac_log_of(const tactus_federate *federate)
{
    return (tac_log){federate->callbacks.log, federate->callbacks.context};
}

/* Marks the connection as lost. Only the first reason is kept. */
__attribute__((cold, format(printf, 3, 4))) void tac_lose(tactus_federate *federate,
                                                          tactus_status status, const char *format,
                                                          ...);

#endif
