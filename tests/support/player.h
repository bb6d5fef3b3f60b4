/* The one federate of this process, be it the test's or a role's, and a log of its callbacks. */
#ifndef TESTS_E2E_PLAYER_H
#define TESTS_E2E_PLAYER_H

#include "support/stage.h"

/* Seconds after which a wait counts as a hang. */
#define PATIENCE 40.0

#define T(time) tactus_float64(time)

typedef struct player {
    tactus_federate *rti;
    /* These are set by `join`, from test.xml. */
    tactus_interaction_class stamped, plain;
    tactus_parameter stamped_data, plain_data;
    tactus_object_class thing;
    /* If set, these take the place of the log, and then grants are not logged either. */
    void (*on_interaction)(const tactus_interaction *interaction);
    void (*on_reflection)(const tactus_reflection *reflection);
    size_t received; /* interactions and reflections */
} player;

extern player me;

enum policy { NEITHER, REGULATING, CONSTRAINED, BOTH };

/* A call on `me.rti` that must give this status. */
#define GIVES(expected, call) expect_status_at(__FILE__, __LINE__, #call, (call), (expected))
#define OK(call) GIVES(TACTUS_OK, call)
void expect_status_at(const char *file, int line, const char *call, tactus_status status,
                      tactus_status expected);

/* Makes `me.rti`, with callbacks that log, unless it exists. */
void make_federate(void);

/* Joins, and checks that the link is the one under test. */
void join_bare(enum policy policy, tactus_time lookahead);

/* Also brings test.xml, publishes and subscribes all of it, and waits for the roster. */
void join(enum policy policy, tactus_time lookahead);

/* Resigns and frees the federate, if there is one. */
void leave(void);

/* Sends a Stamped interaction, or a Plain one if there is no time. */
tactus_status send_bytes(const void *data, size_t size, tactus_time time);
tactus_status send_at(tactus_time time);

/* TAR and NMR, each with its wait. The second gives the granted time. */
void advance(tactus_time time);
tactus_time next_message(tactus_time time);

/* Evokes until `me.received` is `count`. */
void await_received(size_t count);

/* The callbacks since the last call, such as "5 from a; grant 5". */
const char *take_log(void);

/* The same, after evoking until the log holds `text`. */
const char *await_log(const char *text);

double seconds_now(void);

#endif
