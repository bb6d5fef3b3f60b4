/* The `tactus` program as a user meets it, in a scratch folder that is the current one. */
#ifndef TESTS_CLI_USER_H
#define TESTS_CLI_USER_H

#include "support/player.h"

#include <jansson.h>

/* In it, "build" leads to the build folder and "player" to this program, whose roles can thus be
 * federates: "./player --role NAME". */
void enter_scratch_folder(void);
void remove_scratch_folder(void);

#define SUITE_IN_SCRATCH_FOLDER(name)                                                              \
    TestSuite(name, .timeout = SUITE_TIMEOUT, .init = enter_scratch_folder,                        \
              .fini = remove_scratch_folder)

void write_bytes(const char *path, const void *data, size_t size);
void write_file(const char *path, const char *text);

/* The last `tactus` that was started, and what it printed once it has ended. */
extern child tactus;
extern char output[sizeof tactus.text], errors[sizeof tactus.text];

#define START_TACTUS(...) child_start(&tactus, WORDS(build_path("tactus"), __VA_ARGS__), NULL)

/* Waits for it to end, which it must do with this status. */
void expect_exit(int status);

#define TACTUS(status, ...) (START_TACTUS(__VA_ARGS__), expect_exit(status))

#define EXPECT_PART(text, part) EXPECT(strstr((text), (part)), "'%s' in: %s", (part), (text))

/* Checks that the JSON has all that `pattern` has. In the pattern, ' stands for ". */
void expect_json(const char *text, const char *pattern);

#endif
