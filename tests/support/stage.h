/* End-to-end scenarios. The executive is `tactus serve`. The test's own process is one federate,
 * and each of the others is this program again, started in a role. */
#ifndef TESTS_E2E_STAGE_H
#define TESTS_E2E_STAGE_H

#include "support/child.h"

#include <criterion/criterion.h>
#include <string.h>
#include <tactus/tactus.h>

/* Defines a scenario, and a test of it on each link. */
#define LINK_SCENARIO(suite, rule)                                                                 \
    static void rule(void);                                                                        \
    WAY(suite, rule, on_tcp, "tcp", RELAY, NOTICE)                                                 \
    WAY(suite, rule, on_shared_memory, "shm", RELAY, NOTICE)                                       \
    WAY(suite, rule, through_a_relay, "relay", RELAY, NOTICE)                                      \
    static void rule(void)

/* The same, and under each GALT algorithm on direct routes, with bodies delayed and reordered.
 * One of those is on ZeroMQ, which would otherwise take a run of its own. */
#define SCENARIO(suite, rule)                                                                      \
    static void rule(void);                                                                        \
    WAY(suite, rule, direct_with_notices, "shm", DIRECT, NOTICE)                                   \
    WAY(suite, rule, direct_with_cuts, "zmq", DIRECT, CUT)                                         \
    LINK_SCENARIO(suite, rule)

#define WAY(suite, rule, way, link, routes, galt)                                                  \
    Test(suite, rule##_##way)                                                                      \
    {                                                                                              \
        play(rule, link, TACTUS_ROUTES_##routes, TACTUS_GALT_##galt);                              \
    }

/* Defines what another process does. It exits with status 0 if the function returns. */
#define ROLE(role)                                                                                 \
    static void role(void);                                                                        \
    __attribute__((constructor)) static void register_##role(void)                                 \
    {                                                                                              \
        register_role(#role, role);                                                                \
    }                                                                                              \
    static void role(void)

void play(void (*scenario)(void), const char *link, tactus_routes routes,
          tactus_galt_algorithm galt);
void register_role(const char *name, void (*role)(void));

/* Checks that work in a test and in a role, and cost nothing in a loop. */
#define EXPECT(condition, ...)                                                                     \
    ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, #condition, " " __VA_ARGS__))
#define EXPECT_TEXT(text, expected) expect_text_at(__FILE__, __LINE__, (text), (expected))
__attribute__((noreturn, format(printf, 4, 5))) void fail_at(const char *file, int line,
                                                             const char *condition,
                                                             const char *format, ...);
void expect_text_at(const char *file, int line, const char *text, const char *expected);

/* For the test's process. */

extern child executive, relay;
extern tactus_federate *observer; /* connected, and no member */

/* Starts the executive at `address`, or on a free port, and points all federates at it. */
void start_executive(const char *address);

/* Starts `tactus relay` for it. The second, which the above calls, does so only in a scenario
 * through a relay. */
void start_relay(void);
void start_any_relay(void);

bool scenario_uses_cuts(void);

/* Gives the federates that join from now on the hook of shuffle_hook.c. */
void shuffle_bodies(void);

/* Creates a federation, of test.xml unless the options name modules. */
void create_federation(tactus_federation_options options);

/* Both of these, with a roster. */
#define OPEN_STAGE(...)                                                                            \
    (start_executive(NULL),                                                                        \
     create_federation((tactus_federation_options){.roster = WORDS(__VA_ARGS__)}))

/* Starts a federate of this name in a role. The scenario's end waits for it to succeed. */
#define START(role, name) ((void)(role), start_role(#role, (name)))
child *start_role(const char *role, const char *name);

/* The next line that the role tells. */
const char *await_line(child *role);

/* Lets a role go on from await_cue. */
void cue(child *role);
void finish(child *role);
void kill_outright(child *process);

/* The executive's view of a federate; null if it is not joined. */
const tactus_federate_report *report_on(const char *name);
const tactus_federate_report *await_blocked(const char *name, tactus_request_kind request);

/* For a role. */

void await_cue(void);

/* Writes a line for the test's await_line. */
void tell(const char *line);

#endif
