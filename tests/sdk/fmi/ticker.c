/* A Co-Simulation of FMI 3.0 with clocks, which refuses any call that its mode does not allow.
 *
 *   der(x) = u gear, where gear is discrete
 *   `pulse` ticks whenever x has risen by `level`, and `stamp` is then the time
 *   `timer` and `trigger` set sum = keep sum + gain s, and `last` to the time
 *
 * It gives `period` as the timer's interval, and multiplies that by `growth` at each tick. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { OK, ERROR = 3 };
enum { U, X, GEAR, LEVEL, STAMP, S, SUM, LAST, KEEP, GAIN, PERIOD, GROWTH, TIMER, TRIGGER, PULSE };
typedef enum mode { INSTANTIATED, INITIALIZING, EVENT, STEP } mode;

typedef struct ticker {
    mode mode;
    double time, pulses, at[TIMER];
    bool ticks[PULSE + 1], has_summed, is_told, may_return_early;
} ticker;

ticker *fmi3InstantiateCoSimulation(const char *name, const char *token, const char *resources,
                                    bool visible, bool logging, bool event_mode, bool early_return)
{
    (void)name, (void)token, (void)resources, (void)visible, (void)logging;
    ticker *self = event_mode ? malloc(sizeof *self) : NULL;
    if (self)
        *self = (ticker){.at = {[GEAR] = 1, [LEVEL] = 1e9, [KEEP] = 1, [GAIN] = 1, [GROWTH] = 1},
                         .may_return_early = early_return};
    return self;
}

void fmi3FreeInstance(ticker *self)
{
    free(self);
}

static int change_mode(ticker *self, mode from, mode to)
{
    bool is_allowed = self->mode == from;
    self->mode = to;
    return is_allowed ? OK : ERROR;
}

int fmi3EnterInitializationMode(ticker *self, bool has_tolerance, double tolerance, double start)
{
    (void)has_tolerance, (void)tolerance;
    self->time = start;
    return change_mode(self, INSTANTIATED, INITIALIZING);
}

int fmi3ExitInitializationMode(ticker *self)
{
    return change_mode(self, INITIALIZING, EVENT);
}

int fmi3EnterEventMode(ticker *self)
{
    return change_mode(self, STEP, EVENT);
}

int fmi3EnterStepMode(ticker *self)
{
    return change_mode(self, EVENT, STEP);
}

int fmi3Terminate(const ticker *self)
{
    return self->mode >= EVENT ? OK : ERROR;
}

static bool sums(const ticker *self)
{
    return self->ticks[TIMER] || self->ticks[TRIGGER];
}

static bool is_in_reach(const ticker *self, uint32_t reference)
{
    if (self->mode <= INITIALIZING || reference < STAMP || reference > LAST)
        return true;
    return self->mode == EVENT && (reference == STAMP ? self->ticks[PULSE] : sums(self));
}

static void add_sample(ticker *self)
{
    if (!sums(self) || self->has_summed)
        return;
    self->has_summed = true;
    self->at[SUM] = self->at[KEEP] * self->at[SUM] + self->at[GAIN] * self->at[S];
    self->at[LAST] = self->time;
}

int fmi3GetFloat64(ticker *self, const uint32_t *reference, size_t count, double *value)
{
    add_sample(self);
    *value = self->at[*reference];
    return count == 1 && is_in_reach(self, *reference) ? OK : ERROR;
}

int fmi3SetFloat64(ticker *self, const uint32_t *reference, size_t count, const double *value)
{
    self->at[*reference] = *value;
    return count == 1 && is_in_reach(self, *reference) && (self->mode != STEP || *reference == U)
               ? OK
               : ERROR;
}

int fmi3SetClock(ticker *self, const uint32_t *reference, size_t count, const bool *value)
{
    bool was_active = self->ticks[*reference];
    self->ticks[*reference] = *value;
    return count == 1 && self->mode == EVENT && !was_active ? OK : ERROR;
}

int fmi3GetClock(const ticker *self, const uint32_t *reference, size_t count, bool *value)
{
    *value = self->ticks[*reference];
    return count == 1 && self->mode == EVENT ? OK : ERROR;
}

int fmi3GetIntervalDecimal(ticker *self, const uint32_t *reference, size_t count, double *interval,
                           int *qualifier)
{
    *interval = self->at[PERIOD];
    *qualifier = self->is_told ? 1 : 2;
    self->is_told = true;
    return count == 1 && *reference == TIMER && self->mode != STEP ? OK : ERROR;
}

int fmi3UpdateDiscreteStates(ticker *self, bool *again, bool *terminate, bool *nominals,
                             bool *states, bool *has_next_time)
{
    *again = *terminate = *nominals = *states = *has_next_time = false;
    add_sample(self);
    if (self->ticks[TIMER]) {
        self->at[PERIOD] *= self->at[GROWTH];
        self->is_told = false;
    }
    self->has_summed = false;
    memset(self->ticks, 0, sizeof self->ticks);
    return self->mode == EVENT ? OK : ERROR;
}

int fmi3DoStep(ticker *self, double time, double step, bool no_return, bool *wants_event,
               bool *terminate, bool *early, double *reached)
{
    (void)no_return;
    if (self->mode != STEP || self->ticks[PULSE] || !(step > 0) || fabs(time - self->time) > 1e-12)
        return ERROR;
    double rate = self->at[U] * self->at[GEAR];
    double wait = rate > 0 ? ((self->pulses + 1) * self->at[LEVEL] - self->at[X]) / rate : HUGE_VAL;
    *terminate = false;
    *wants_event = self->ticks[PULSE] = wait <= step;
    *early = wait < step && self->may_return_early;
    step = *early ? wait : step;
    self->at[X] += rate * step;
    *reached = self->time = time + step;
    self->pulses += *wants_event;
    self->at[STAMP] = *wants_event ? self->time : self->at[STAMP];
    return OK;
}

int fmi3DeserializeFMUState(const ticker *self, const void *bytes, size_t size, ticker **state)
{
    if (size != sizeof *self || !(*state = malloc(size)))
        return ERROR;
    memcpy(*state, bytes, size);
    return OK;
}

int fmi3GetFMUState(const ticker *self, ticker **state)
{
    return fmi3DeserializeFMUState(self, self, sizeof *self, state);
}

int fmi3SetFMUState(ticker *self, const ticker *state)
{
    *self = *state;
    return OK;
}

int fmi3FreeFMUState(const ticker *self, ticker **state)
{
    (void)self;
    free(*state);
    *state = NULL;
    return OK;
}

int fmi3SerializedFMUStateSize(const ticker *self, const ticker *state, size_t *size)
{
    (void)self;
    *size = sizeof *state;
    return OK;
}

int fmi3SerializeFMUState(const ticker *self, const ticker *state, void *bytes)
{
    memcpy(bytes, state, sizeof *self);
    return OK;
}
