/* A fuzz target for each parser. They are plain functions, so that libFuzzer (main.c) and the test
 * suite (seeds_test.c) run the same code. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "base/buffer.h"

/* Takes one seed, which is valid during the call. */
typedef void fuzz_sink(tactus_bytes seed);

typedef struct fuzz_target {
    const char *name;
    /* Aborts if a rule is broken. Returns whether the parser accepted the input. */
    bool (*run)(tactus_bytes input);
    void (*sow)(fuzz_sink *sink);
} fuzz_target;

#define FUZZ_TARGETS(X)                                                                            \
    X(executive)                                                                                   \
    X(federate)                                                                                    \
    X(session)                                                                                     \
    X(calls)                                                                                       \
    X(keys)                                                                                        \
    X(save)                                                                                        \
    X(images)                                                                                      \
    X(ring)                                                                                        \
    X(records)                                                                                     \
    X(greeting)                                                                                    \
    X(relay)                                                                                       \
    X(relayed)                                                                                     \
    X(fed)                                                                                         \
    X(xml)                                                                                         \
    X(packed)                                                                                      \
    X(value)                                                                                       \
    X(trace)                                                                                       \
    X(events)                                                                                      \
    X(fmu)                                                                                         \
    X(ssp)                                                                                         \
    X(federation_file)                                                                             \
    X(specification)                                                                               \
    X(delays)                                                                                      \
    X(csv)                                                                                         \
    X(recording)                                                                                   \
    X(words)

#define FUZZ_DECLARE(name)                                                                         \
    bool fuzz_##name(tactus_bytes input);                                                          \
    void sow_##name(fuzz_sink *sink);
FUZZ_TARGETS(FUZZ_DECLARE)

/* Ended by one with no name. */
extern const fuzz_target FUZZ_ALL[];

__attribute__((noreturn)) void fuzz_fail(const char *file, int line, const char *rule);
#define FUZZ_CHECK(rule) ((rule) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #rule))

/* Takes up to `size` bytes off the front of the input. */
tactus_bytes fuzz_take(tactus_bytes *input, size_t size);
/* A little-endian number of `width` bytes; those that are missing count as zero. */
uint64_t fuzz_take_number(tactus_bytes *input, size_t width);
void fuzz_put_number(tac_buffer *seed, uint64_t number, size_t width);

/* Reads every byte, for the sanitizer to judge. */
void fuzz_touch(const void *data, size_t size);

/* The path of one of two files in memory, which now holds `content`. */
const char *fuzz_file(unsigned which, tactus_bytes content);
/* Gives what such a file holds as a seed. */
void fuzz_sow_file(fuzz_sink *sink, const char *path);
/* Gives ASCII text as it is, and as Windows saves it: UTF-16 with CRLF. */
void fuzz_sow_text(fuzz_sink *sink, const char *text);

/* A module with every kind of class, dimension and data type. */
extern const char FUZZ_MODULE[];

#endif
