/* Scripts of calls and callbacks, which clients a, b and c play against a server. A line is one of:
 *
 *     a call ARGUMENTS [= RESULT]
 *     a call ARGUMENTS ! Exception
 *     a < callback ARGUMENTS          the very next one, which is then acknowledged
 *     a << callback ARGUMENTS         the same, but it waits for acknowledge_kept
 *
 * Arguments are the fields of the schema's message in order, and those left out must be empty. An
 * inner message stands in brackets, a time is a number (5, or 5i as an integer), and - is empty. A
 * message may also be a name that stands for its bytes. In a result or a callback, >name gives a
 * field's bytes that name, and * takes any. */
#ifndef TESTS_FEDPRO_SCRIPT_H
#define TESTS_FEDPRO_SCRIPT_H

#include "fedpro/served.h"

#define SCRIPT(...) play_script((const char *const[]){__VA_ARGS__, NULL})
void play_script(const char *const *lines);
void acknowledge_kept(char client);

void give_name(const char *name, tactus_bytes bytes);
tactus_bytes named(const char *name);

/* The CallRequest that "call ARGUMENTS" stands for. */
tactus_bytes request_of(const char *text);

/* A suite's .init and .fini. The first starts the server, and names these:
 * - `fom`, a module with Car (x, y), Horn (pitch), Order, the dimension Lane and the rate Slow;
 * - `old`, the configuration of a client of 2010;
 * - `reliable` and `best_effort`. */
void begin_scripts(void);
void end_scripts(void);
extern const char CAR_MODULE[];

/* a and b join the federation f as A and B, and all that is in `fom` gets its name. */
void join_two(void);

/* The client ends its session without resigning. */
void lose_client(char client);

typedef enum service_group {
    FEDERATION,
    SAVES,
    DECLARATIONS,
    OBJECTS,
    OWNERSHIP,
    TIME,
    REGIONS,
    SUPPORT
} service_group;

/* Every call of the group has succeeded in this test, and every callback has come. The last group
 * reaches to the schema's end. */
void expect_all_played(service_group group);

#endif
