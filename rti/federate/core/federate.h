/* A federate as its state machine sees it: the frames that it has to send, and its callbacks. */
#ifndef TAC_FEDERATE_CORE_FEDERATE_H
#define TAC_FEDERATE_CORE_FEDERATE_H

#include "base/log.h"
#include "wire/frames.h"

#include <tactus/tactus.h>

typedef struct tac_membership tac_membership;

/* Why calls and callbacks are described. A manager or the FOM turns on the first two. */
typedef enum tac_reporting {
    TAC_REPORTS_SERVICES = 1,
    TAC_REPORTS_EXCEPTIONS = 2,
    TAC_TRACES = 4 /* TACTUS_TRACE is set */
} tac_reporting;

typedef struct tac_reply {
    bool arrived;
    tactus_status status;
    tac_buffer data;
} tac_reply;

/* Bytes that belong at a place in the outbox. */
typedef struct tac_gap {
    size_t place;
    tactus_bytes bytes;
} tac_gap;

/* While one is being written (large.h). */
typedef struct tac_large_message {
    bool begun;
    size_t start; /* in the outbox */
    TAC_VECTOR(tac_gap) gaps;
} tac_large_message;

/* The places at which a federate that is being profiled tells its probe, in io/probe. */
typedef enum tac_probe_point {
    TAC_PROBE_CALL,
    TAC_PROBE_RETURN,
    TAC_PROBE_CALLBACK,
    TAC_PROBE_CALLBACK_RETURN,
    TAC_PROBE_ROUND_TRIP,
    TAC_PROBE_WAIT,
    TAC_PROBE_WAKING,
    TAC_PROBE_TIMEOUT,
    TAC_PROBE_REQUEST,
    TAC_PROBE_GRANT, /* or the end of the run */
    /* These come with a message. */
    TAC_PROBE_SEND,
    TAC_PROBE_DELIVERY,
    TAC_PROBE_ORDERED_DELIVERY
} tac_probe_point;

typedef void tac_probe_function(tactus_federate *federate, tac_probe_point point,
                                const tac_message_frame *message);

#define TAC_PROBE(federate, point, message)                                                        \
    (__builtin_expect((federate)->probe != NULL, 0)                                                \
         ? (federate)->probe((federate), (point), (message))                                       \
         : (void)0)

/* It is the head of a larger struct, the rest of which is known only to io. */
struct tactus_federate {
    struct tac_threads *threads; /* io's; null unless threads share the federate. It stays first. */
    tac_membership *member;      /* null unless joined */
    tac_probe_function *probe;   /* null unless it is joined and being profiled */
    const struct tac_io *io;
    const struct tac_services *services;
    struct tac_link *link;    /* null unless connected */
    tactus_status lost;       /* OK while the connection holds */
    bool resigned_by_manager; /* that is why it is lost */
    bool in_callback;         /* of the thread that has the lock */
    bool standard;            /* the option of that name */
    uint8_t reporting;        /* of tac_reporting */
    bool callbacks_disabled;
    bool urgent; /* the outbox holds something that must not wait for the next request */

    tac_buffer outbox;
    uint64_t flushed, credited; /* bytes to the executive */
    uint64_t read, receipted;   /* bytes from it */
    size_t least_large;         /* as the link has it */
    tac_large_message large;
    struct tac_loan *loan; /* that the batch which is being read lies in, if any */
    tactus_callbacks callbacks;

    double speed; /* these two: of the federation that it has joined or taps */
    bool paused;
    tactus_limits limits; /* the executive's */
    tac_reply reply;
    /* Of the two services that need no membership. */
    struct tac_report *report;
    TAC_VECTOR(struct tac_report *) listings; /* reports that wait for their callback */
    struct tac_tap *tap;                      /* null until one is opened */
    struct tac_environment *environment;      /* null unless the connect option gave one */
    struct tac_trace *trace;                  /* null unless it has TAC_TRACES */
    tac_error loss, error;
};

#define TAC_REFUSE(federate, status, ...) TAC_FAIL(&(federate)->error, TACTUS_##status, __VA_ARGS__)

void tac_unlock_for_callback(tactus_federate *federate);
void tac_lock_after_callback(tactus_federate *federate);

/* Runs a callback that is set, with up to five arguments between the federate and the context. All
 * are read first, since other threads may use the federate while it runs. An argument with a
 * comma between braces needs parentheses. */
#define TAC_RUN_CALLBACK(federate, callback, ...)                                                  \
    do {                                                                                           \
        TAC_SIXTH(__VA_ARGS__, TAC_HOLD_5, TAC_HOLD_4, TAC_HOLD_3, TAC_HOLD_2, TAC_HOLD_1, 0)      \
        (__VA_ARGS__);                                                                             \
        __auto_type held_callback = (callback);                                                    \
        void *held_context = (federate)->callbacks.context;                                        \
        TAC_PROBE(federate, TAC_PROBE_CALLBACK, NULL);                                             \
        (federate)->in_callback = true;                                                            \
        if ((federate)->threads)                                                                   \
            tac_unlock_for_callback(federate);                                                     \
        held_callback(                                                                             \
            (federate),                                                                            \
            TAC_SIXTH(__VA_ARGS__, TAC_HELD_5, TAC_HELD_4, TAC_HELD_3, TAC_HELD_2, TAC_HELD_1, 0), \
            held_context);                                                                         \
        if ((federate)->threads)                                                                   \
            tac_lock_after_callback(federate);                                                     \
        TAC_PROBE(federate, TAC_PROBE_CALLBACK_RETURN, NULL);                                      \
        (federate)->in_callback = false;                                                           \
    } while (0)

/* clang-format off */
#define TAC_SIXTH(a, b, c, d, e, sixth, ...) sixth
#define TAC_HOLD_1(first) __auto_type held_1 = (first)
#define TAC_HOLD_2(first, ...) __auto_type held_2 = (first); TAC_HOLD_1(__VA_ARGS__)
#define TAC_HOLD_3(first, ...) __auto_type held_3 = (first); TAC_HOLD_2(__VA_ARGS__)
#define TAC_HOLD_4(first, ...) __auto_type held_4 = (first); TAC_HOLD_3(__VA_ARGS__)
#define TAC_HOLD_5(first, ...) __auto_type held_5 = (first); TAC_HOLD_4(__VA_ARGS__)
#define TAC_HELD_1 held_1
#define TAC_HELD_2 held_2, TAC_HELD_1
#define TAC_HELD_3 held_3, TAC_HELD_2
#define TAC_HELD_4 held_4, TAC_HELD_3
#define TAC_HELD_5 held_5, TAC_HELD_4
/* clang-format on */

/* Runs a callback, if the user has set it. services/invocations.py writes its describer. */
#define TAC_CALL_BACK(federate, name, ...)                                                         \
    do {                                                                                           \
        extern __typeof__(*(federate)->callbacks.name) tac_describe_callback_##name;               \
        if (__builtin_expect((federate)->reporting, 0))                                            \
            tac_describe_callback_##name((federate), __VA_ARGS__, NULL);                           \
        if ((federate)->callbacks.name)                                                            \
            TAC_RUN_CALLBACK(federate, (federate)->callbacks.name, __VA_ARGS__);                   \
    } while (0)

/* Puts a frame in the outbox, to leave before the current call returns. */
#define TAC_SAY(federate, name, ...)                                                               \
    ((federate)->urgent = true, TAC_PUT(&(federate)->outbox, name, __VA_ARGS__))

tac_log tac_log_of(const tactus_federate *federate);

/* Marks the connection as lost. Only the first reason is kept. */
__attribute__((cold, format(printf, 3, 4))) void tac_lose(tactus_federate *federate,
                                                          tactus_status status, const char *format,
                                                          ...);

#endif
