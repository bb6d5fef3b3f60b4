/* What the DEVS tests share. Whatever goes wrong here fails the test. */
#ifndef TESTS_DEVS_SUPPORT_H
#define TESTS_DEVS_SUPPORT_H

#include <criterion/criterion.h>
#include <tactus/devs.h>
#include <tactus/executive.h>

#define NEVER TACTUS_DEVS_NEVER
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define INT_PORT(name) TACTUS_DEVS_PORT(name, int)
#define OK(call) cr_assert_eq((call), TACTUS_OK)

/* A suite's fixtures: an empty working folder for each test, and its removal. */
void enter_scratch_folder(void);
void leave_scratch_folder(void);
#define DEVS_SUITE(name)                                                                           \
    TestSuite(name, .init = enter_scratch_folder, .fini = leave_scratch_folder, .timeout = 120)

void write_file(const char *path, const char *text);
/* The caller frees it. */
char *read_file(const char *path);
void expect_file(const char *path, const char *expected);
void expect_text(const char *text, const char *part);

/* An atomic model with the int ports "in" and "out". It emits its value when `sigma` has passed and
 * goes passive. An input sets `sigma` to `reaction` and is added to the value. */
typedef struct relay {
    double sigma, reaction;
    int value;
    double delay; /* of its outputs */
} relay;

extern const tactus_devs_atomic relay_kind;
tactus_devs_model *add_relay(tactus_devs_model *parent, const char *name, relay state);

/* A coupled model with the int ports "in" and "out". */
tactus_devs_model *add_box(tactus_devs_model *parent, const char *name);

tactus_devs_simulator *start(tactus_devs_model *model, tactus_devs_options options);
tactus_devs_statistics statistics_of(tactus_devs_simulator *simulator);

/* Starts and runs the model, which must fail with this status and message, and frees it. */
void expect_run_failure(tactus_devs_model *model, tactus_devs_options options, tactus_status status,
                        const char *part);

/* An executive on a thread of its own and a free port. `store_file` may be null. */
tactus_executive *serve(const char *store_file);

#endif
