/* What the hybrid tests share. Whatever goes wrong here fails the test. */
#ifndef TESTS_HYBRID_SUPPORT_H
#define TESTS_HYBRID_SUPPORT_H

#include "support/child.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <string.h>
#include <tactus/hybrid.h>

#define OK(call) cr_assert_eq((call), TACTUS_OK)
#define SIGNAL(name) TACTUS_SIGNAL_PORT(name)
#define NEAR(value, expected, tolerance)                                                           \
    cr_assert_leq(fabs((value) - (expected)), (tolerance), "%.17g, and not %.17g",                 \
                  (double)(value), (double)(expected))
#define HYBRID_SUITE(name)                                                                         \
    TestSuite(name, .init = enter_scratch_folder, .fini = remove_scratch_folder,                   \
              .timeout = SUITE_TIMEOUT)

/* Defines a test that runs with each solver, which is in `options`. */
#define WITH_EACH_SOLVER(suite, rule)                                                              \
    static void rule(tactus_hybrid_options options);                                               \
    Test(suite, rule##_with_rk4)                                                                   \
    {                                                                                              \
        rule((tactus_hybrid_options){0});                                                          \
    }                                                                                              \
    Test(suite, rule##_with_cvode)                                                                 \
    {                                                                                              \
        rule(cvode_or_skip());                                                                     \
    }                                                                                              \
    static void rule(tactus_hybrid_options options)

tactus_hybrid_options cvode_or_skip(void);

enum { MOST_NOTICES = 4096 };

/* A run, and the continuous part's events in it. */
typedef struct trial {
    tactus_hybrid_simulator *simulator;
    tactus_devs_model *model;
    tactus_status started;
    tactus_hybrid_notice notices[MOST_NOTICES];
    size_t count;
} trial;

/* Takes the model, and starts it. A failure to start shows in the next two. */
trial *begin_trial(tactus_devs_model *model, tactus_hybrid_options options);
/* The status of the start, if that failed, or else of the run. */
tactus_status try_run(trial *self, double until);
void run_to(trial *self, double until);
double signal_of(const trial *self, const char *name);
tactus_hybrid_statistics statistics_of(const trial *self);
void end_trial(trial *self);

/* Runs the model, which must fail with this status and message, and frees it. Gives the time. */
double expect_failure(tactus_devs_model *model, tactus_hybrid_options options, tactus_status status,
                      const char *part);
void expect_text(const char *text, const char *part);
/* The text lasts until the next call. */
const char *read_text(const char *path);

/* Couples the first port to the second, the third to the fourth, and so on. */
void couple_all(tactus_devs_model *model, const char *const *ports);

/* A part with the state and output "out", and the input "in", which is zero if it has no source. */
void add_equation(tactus_devs_model *parent, const char *name, tactus_hybrid_function *rate,
                  double initial);
/* A part with no state, whose output "out" is a function of the time. */
void add_wave(tactus_devs_model *parent, const char *name, tactus_hybrid_function *output);
void time_itself(const tactus_hybrid_point *at, double *result);
void sine_of_time(const tactus_hybrid_point *at, double *result);

/* A DEVS atomic that emits each value on "out" at its time. The list ends with a negative time, and
 * must outlive the run. */
typedef struct cue {
    double time, value;
} cue;
void add_script(tactus_devs_model *parent, const char *name, const cue *cues);

/* A DEVS atomic that answers a double on "in" with `offset + factor * it` on "out", `delay` later.
 */
typedef struct echo {
    double offset, factor, delay;
    double sigma, last;
    size_t heard;
} echo;
void add_echo(tactus_devs_model *parent, const char *name, echo settings);
const echo *echo_state(const trial *self, const char *path);

/* "world.ball", dropped from 1 m, with the outputs "height" and "speed". */
#define GRAVITY 9.81
tactus_devs_model *ball_model(double restitution);

/* The water tank, with a controller that takes `delay` to act. */
tactus_devs_model *tank_model(double leak, double delay);
/* Its switching time number `index`, from zero, when the controller acts at once. */
double tank_switch(double leak, size_t index);

#endif
