/* What an executive knows of its federations. The structs here may grow at their ends, so every
 * list is a list of pointers. Each list has a count, and is also ended by null. */
#ifndef TACTUS_REPORT_H
#define TACTUS_REPORT_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

typedef enum tactus_request_kind {
    TACTUS_REQUEST_NONE = 0,
    TACTUS_REQUEST_TIME_ADVANCE = 1,
    TACTUS_REQUEST_TIME_ADVANCE_AVAILABLE = 2,
    TACTUS_REQUEST_NEXT_MESSAGE = 3,
    TACTUS_REQUEST_NEXT_MESSAGE_AVAILABLE = 4,
    TACTUS_REQUEST_NEXT_STEP = 5,
    TACTUS_REQUEST_TIME_POLICY = 6, /* waiting to become constrained or regulating */
    TACTUS_REQUEST_FLUSH_QUEUE = 7
} tactus_request_kind;

typedef struct tactus_names {
    const char *const *names;
    size_t count;
} tactus_names;

typedef struct tactus_federate_report {
    tactus_federate_handle handle;
    const char *name;
    const char *type;
    tactus_link_kind link;
    bool regulating;
    bool constrained;
    tactus_time time;            /* as far as the executive knows that it has been allowed */
    tactus_request_kind request; /* the one that it is blocked on, if any */
    tactus_time requested;       /* no time unless it is blocked */
    tactus_time lookahead;       /* no time unless it regulates */
    tactus_time galt;            /* no time where undefined */
    /* Those that must move before the request is granted. One that is itself only waiting for its
     * next message is passed over for the federates that it waits for. */
    tactus_names held_by;
    uint64_t frames_received;  /* by the executive from this federate, since it joined */
    uint64_t frames_sent;      /* by the executive to it */
    uint64_t queued_bytes;     /* sent to it and not known to be read */
    uint64_t overruns;         /* its paced grants that came over 5 ms late */
    double worst_overrun;      /* the greatest lateness of those, in seconds */
    bool drops;                /* best-effort messages, when it falls behind */
    uint64_t dropped;          /* the interactions and attribute values that it has lost so */
    const char *sends_held_by; /* the receiver for which its next send has to wait, or null */
} tactus_federate_report;

typedef struct tactus_point_report {
    const char *label;
    tactus_names waiting_for;
} tactus_point_report;

typedef struct tactus_federation_report {
    const char *name;
    tactus_time_type time_type;
    tactus_time until;
    uint64_t object_count;
    tactus_names not_ready;                         /* of the roster, joined or not */
    const tactus_federate_report *const *federates; /* in order of name */
    size_t federate_count;
    const tactus_point_report *const *points; /* synchronization points not yet passed */
    size_t point_count;
    tactus_routes routes;
    tactus_galt_algorithm galt;
    double resolution; /* zero if it has none */
    double speed;      /* zero if it has none */
    bool paused;
    bool no_catch_up;
    tactus_names removed; /* by an operator, and not joined again */
} tactus_federation_report;

typedef struct tactus_report {
    const tactus_federation_report *const *federations; /* in order of creation */
    size_t federation_count;
} tactus_report;

/* Asks the executive for its federations and their state. It needs a connection and no membership,
 * and has no effect on any run. The report lives until the next such call, or until the federate is
 * freed. */
TACTUS_API tactus_status tactus_list_federation_executions(tactus_federate *federate,
                                                           const tactus_report **report);

/* The same for one federation, whose `federates` are its members. A null name means the default
 * one. It counts as such a call too. Fails with FederationExecutionDoesNotExist. */
TACTUS_API tactus_status tactus_list_federation_execution_members(
    tactus_federate *federate, const char *name, const tactus_federation_report **federation);

/* Tells why messages do or do not arrive, as a JSON object: who publishes and subscribes to each
 * class and in which regions, what has no counterpart, the last interactions with their values, and
 * whom a save waits for. `tactus status --json` has the same keys. Otherwise it is as the call
 * above. */
TACTUS_API tactus_status tactus_explain_federation(tactus_federate *federate, const char *name,
                                                   const char **json);

/* The same text for the `explanation` of an observation (<tactus/observation.h>). It counts as such
 * a call too, but needs no connection. Fails with InvalidArgument. */
TACTUS_API tactus_status tactus_explanation_to_json(tactus_federate *federate,
                                                    tactus_bytes explanation, const char **json);

TACTUS_END_DECLARATIONS

#endif
