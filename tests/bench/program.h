/* Runs tactus-bench as a user does. Whatever goes wrong fails the test. */
#ifndef TESTS_BENCH_PROGRAM_H
#define TESTS_BENCH_PROGRAM_H

#include "support/scratch.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <sys/types.h>

#define BENCH "tactus-bench"
#define BRIEFLY " --warm-up 0.01 --seconds 0.03"

typedef struct program {
    pid_t id; /* of its process group too */
    int files[2];
    /* Set once it has finished: */
    int status; /* its exit status, or 128 and the signal */
    char output[8192], errors[4096];
} program;

/* Starts a program of the build folder. The line is split at its spaces. */
__attribute__((format(printf, 1, 2))) program start(const char *format, ...);

/* The id of the program's child with this name, once there is one. */
pid_t await_child(const program *parent, const char *name);

/* Waits for the program and for all that it started. Gives the number that outlived it. */
int finish(program *started);

/* Finishes a program that must leave no process behind, and end with this status. */
program expect_exit(int status, program started);

/* A field of the one JSON object that the program printed; true and false give 1 and 0. */
double figure(const program *finished, const char *key);

void expect_text(const char *text, const char *part);

/* Finishes a run with --json that must fail, and give this cause on both streams. */
void expect_failure(program started, const char *cause);

/* The file's text, which the caller frees. */
char *read_file(const char *path);
int count_of(const char *text, const char *part);

/* Opens a page of the current folder in the browser, where each JavaScript claim must hold. So must
 * this: it loads nothing, has no script, and fits the window. */
void expect_page(const char *path, const char *const *claims);

/* A .fini for a suite that calls it. */
void close_page_and_remove_folder(void);

#endif
