/* The model inside the tests' FMUs, of either version and either kind. pack.c describes it.
 *
 *   der(x) = u - k x       Co-Simulation takes one Euler step
 *   y = 2 u
 *   der(h) = v, der(v) = -g; at h = 0 the ball bounces with half its speed, and rests after four
 *   ticks                  counts the multiples of `period` since the start
 *   each *_out             is its *_in, and `text_out` starts with the resource greeting.txt
 *
 * It ends the run at `end_at`, and refuses every call that the standard's state machine forbids. */
#ifndef TESTS_FMI_PROBE_H
#define TESTS_FMI_PROBE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { OK, WARNING, DISCARD, ERROR };

/* Value references. Those from WIDE_IN on are for FMI 3.0 alone. */
/* clang-format off */
enum {
    X, DER_X, H, DER_H, V, DER_V, U, Y, K, G, PERIOD, END_AT, FAULT, TICKS,
    COUNT_IN, COUNT_OUT, FLAG_IN, FLAG_OUT, MODE_IN, MODE_OUT, TEXT_IN, TEXT_OUT,
    WIDE_IN, WIDE_OUT, BLOB_IN, BLOB_OUT, SIZE, ROW_IN, ROW_OUT, REFERENCES
};
/* clang-format on */

/* What it does once the time is past 1. Those from RETURNS_EARLY to LAGS hold from the start. */
/* clang-format off */
enum {
    NO_FAULT, FAILS, CRASHES, EXITS, CHATS, HANGS, GRUMBLES, RETURNS_EARLY, LAGS, DISCARDS,
    NEEDS_STOP, WARNS_MUTELY
};
/* clang-format on */

enum { INSTANTIATED = 1, CONFIGURING = 2, INITIALIZING = 4, STEPPING = 8, EVENT = 16 };
enum { CONTINUOUS = 32, TERMINATED = 64 };

typedef struct probe {
    bool steps, set_since_step, ended, logging;
    bool returned_early;
    const char *references; /* a message with some, as its version spells them */
    int mode, bounces;
    double start, stop, time, completed, numbers[REFERENCES], row[8];
    uint64_t wide;
    char text[256], greeting[64], joined[320];
    uint8_t blob[64];
    size_t blob_size;
    void (*say)(const struct probe *self, int status, const char *message);
    const void *callbacks;
    void *environment;
} probe;

probe *probe_new(bool steps, const char *token, const char *resource_folder);
int probe_set_logging(probe *self, bool on, size_t count, const char *const *categories);
int probe_switch(probe *self, int from, int to);
int probe_may_get(probe *self);
int probe_may_set(probe *self, uint32_t reference);
double probe_get(const probe *self, uint32_t reference);
const char *probe_text(probe *self, uint32_t reference);
int probe_step(probe *self, double time, double step);
int probe_update(probe *self, double *next_time);
int probe_complete(probe *self);

#define TRY(call)                                                                                  \
    do {                                                                                           \
        if (call)                                                                                  \
            return ERROR;                                                                          \
    } while (0)

/* The functions that are alike in both versions, under their names there. */
int probe_set_time(probe *self, double time);
int probe_set_states(probe *self, const double *states, size_t count);
int probe_get_vector(probe *self, uint32_t first, double *values, size_t count);

#define COMMON_FUNCTIONS(prefix, derivatives)                                                      \
    void prefix##FreeInstance(probe *self)                                                         \
    {                                                                                              \
        free(self);                                                                                \
    }                                                                                              \
    int prefix##ExitInitializationMode(probe *self)                                                \
    {                                                                                              \
        self->set_since_step = false;                                                              \
        return probe_switch(self, INITIALIZING, self->steps ? STEPPING : EVENT);                   \
    }                                                                                              \
    int prefix##EnterEventMode(probe *self)                                                        \
    {                                                                                              \
        return probe_switch(self, CONTINUOUS, EVENT);                                              \
    }                                                                                              \
    int prefix##EnterContinuousTimeMode(probe *self)                                               \
    {                                                                                              \
        return probe_switch(self, self->ended ? 0 : EVENT, CONTINUOUS);                            \
    }                                                                                              \
    int prefix##Terminate(probe *self)                                                             \
    {                                                                                              \
        return probe_switch(self, STEPPING | EVENT | CONTINUOUS, TERMINATED);                      \
    }                                                                                              \
    int prefix##SetTime(probe *self, double time)                                                  \
    {                                                                                              \
        return probe_set_time(self, time);                                                         \
    }                                                                                              \
    int prefix##SetContinuousStates(probe *self, const double *states, size_t count)               \
    {                                                                                              \
        return probe_set_states(self, states, count);                                              \
    }                                                                                              \
    int prefix##GetContinuousStates(probe *self, double *states, size_t count)                     \
    {                                                                                              \
        return probe_get_vector(self, X, states, count);                                           \
    }                                                                                              \
    int derivatives(probe *self, double *rates, size_t count)                                      \
    {                                                                                              \
        return probe_get_vector(self, DER_X, rates, count);                                        \
    }                                                                                              \
    int prefix##GetEventIndicators(probe *self, double *indicators, size_t count)                  \
    {                                                                                              \
        return probe_get_vector(self, H, indicators, count);                                       \
    }

#endif
