/* Arguments that the model has no use for are left off the ends of the lists. */
#include "linear.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { OK, ERROR = 3, SUBSTEPS = 8 };

typedef struct linear {
    double at[LINEAR_VALUES], time;
    bool steps, is_stepping;
} linear;

static linear *make_linear(bool steps)
{
    linear *self = calloc(1, sizeof *self);
    if (self) {
        self->at[LINEAR_LIMIT] = self->at[LINEAR_END_AT] = self->at[LINEAR_FAIL_AT] = HUGE_VAL;
        self->steps = steps;
    }
    return self;
}

static void find_rates(const double *at, double x, double v, double *rates)
{
    rates[0] = at[LINEAR_XX] * x + at[LINEAR_XV] * v + at[LINEAR_XU] * at[LINEAR_U] + at[LINEAR_X1];
    rates[1] = at[LINEAR_VX] * x + at[LINEAR_VU] * at[LINEAR_U];
}

static void renew_output(double *at)
{
    double y = at[LINEAR_YX] * at[LINEAR_X] + at[LINEAR_YU] * at[LINEAR_U] + at[LINEAR_Y1];
    at[LINEAR_Y] = fabs(y) > at[LINEAR_LIMIT] ? copysign(at[LINEAR_LIMIT], y) : y;
}

static int get(linear *self, const unsigned *references, size_t count, double *values)
{
    if (!self->is_stepping)
        renew_output(self->at);
    for (size_t i = 0; i < count; i++)
        values[i] = self->at[references[i]];
    return OK;
}

static int set(linear *self, const unsigned *references, size_t count, const double *values)
{
    for (size_t i = 0; i < count; i++)
        self->at[references[i]] = values[i];
    return OK;
}

/* It also fails a step that does not start where it stands, as after a state was not restored. */
static int step(linear *self, double time, double length)
{
    double *at = self->at, *x = &at[LINEAR_X], *v = &at[LINEAR_V], h = length / SUBSTEPS;
    if (fabs(time - self->time) > 1e-9 || time + length > at[LINEAR_FAIL_AT])
        return ERROR;
    for (int i = 0; i < SUBSTEPS; i++) {
        double a[2], b[2], c[2], d[2];
        find_rates(at, *x, *v, a);
        find_rates(at, *x + h / 2 * a[0], *v + h / 2 * a[1], b);
        find_rates(at, *x + h / 2 * b[0], *v + h / 2 * b[1], c);
        find_rates(at, *x + h * c[0], *v + h * c[1], d);
        *x += h / 6 * (a[0] + 2 * b[0] + 2 * c[0] + d[0]);
        *v += h / 6 * (a[1] + 2 * b[1] + 2 * c[1] + d[1]);
    }
    self->time = time + length;
    renew_output(at);
    return OK;
}

#define FUNCTION(name, parameters, result)                                                         \
    int name parameters                                                                            \
    {                                                                                              \
        return (result), OK;                                                                       \
    }
#define IDLE(name) FUNCTION(name, (void), (void)0)

#define BOTH_VERSIONS(fmi, real, derivatives, state, unpack)                                       \
    FUNCTION(fmi##ExitInitializationMode, (linear * self),                                         \
             (renew_output(self->at), self->is_stepping = self->steps))                            \
    IDLE(fmi##EnterEventMode)                                                                      \
    IDLE(fmi##EnterContinuousTimeMode)                                                             \
    IDLE(fmi##Terminate)                                                                           \
    FUNCTION(fmi##SetTime, (linear * self, double time), self->time = time)                        \
    FUNCTION(fmi##SetContinuousStates, (linear * self, const double *x),                           \
             memcpy(&self->at[LINEAR_X], x, 2 * sizeof *x))                                        \
    FUNCTION(fmi##GetContinuousStates, (const linear *self, double *x),                            \
             memcpy(x, &self->at[LINEAR_X], 2 * sizeof *x))                                        \
    FUNCTION(derivatives, (const linear *self, double *rates),                                     \
             find_rates(self->at, self->at[LINEAR_X], self->at[LINEAR_V], rates))                  \
    FUNCTION(fmi##GetNominalsOfContinuousStates, (const linear *self, double *nominals),           \
             ((void)self, nominals[0] = nominals[1] = 1))                                          \
    FUNCTION(fmi##Set##state, (linear * self, const linear *saved), *self = *saved)                \
    FUNCTION(fmi##Free##state, (const linear *self, linear **saved), ((void)self, free(*saved)))   \
    FUNCTION(fmi##Serialized##state##Size,                                                         \
             (const linear *self, const linear *saved, size_t *size),                              \
             ((void)self, *size = sizeof *saved))                                                  \
    FUNCTION(fmi##Serialize##state, (const linear *self, const linear *saved, void *bytes),        \
             ((void)self, memcpy(bytes, saved, sizeof *saved)))                                    \
    int fmi##unpack##state(const linear *self, const void *bytes, size_t size, linear **saved)     \
    {                                                                                              \
        if (!self || size != sizeof **saved || !(*saved = make_linear(false)))                     \
            return ERROR;                                                                          \
        memcpy(*saved, bytes, size);                                                               \
        return OK;                                                                                 \
    }                                                                                              \
    int fmi##Get##state(const linear *self, linear **saved)                                        \
    {                                                                                              \
        if (!(*saved = make_linear(false)))                                                        \
            return ERROR;                                                                          \
        **saved = *self;                                                                           \
        return OK;                                                                                 \
    }                                                                                              \
    int fmi##Get##real(linear *self, const unsigned *at, size_t count, double *values)             \
    {                                                                                              \
        return get(self, at, count, values);                                                       \
    }                                                                                              \
    int fmi##Set##real(linear *self, const unsigned *at, size_t count, const double *values)       \
    {                                                                                              \
        return set(self, at, count, values);                                                       \
    }                                                                                              \
    void fmi##FreeInstance(linear *self)                                                           \
    {                                                                                              \
        free(self);                                                                                \
    }

BOTH_VERSIONS(fmi2, Real, fmi2GetDerivatives, FMUstate, DeSerialize)
BOTH_VERSIONS(fmi3, Float64, fmi3GetContinuousStateDerivatives, FMUState, Deserialize)
IDLE(fmi2EnterInitializationMode)

int fmi2SetupExperiment(linear *self, int has_tolerance, double tolerance, double start)
{
    (void)has_tolerance, (void)tolerance;
    self->time = start;
    return OK;
}

int fmi3EnterInitializationMode(linear *self, bool has_tolerance, double tolerance, double start)
{
    return fmi2SetupExperiment(self, has_tolerance, tolerance, start);
}

linear *fmi2Instantiate(const char *name, int steps)
{
    (void)name;
    return make_linear(steps);
}

linear *fmi3InstantiateModelExchange(void)
{
    return make_linear(false);
}

linear *fmi3InstantiateCoSimulation(void)
{
    return make_linear(true);
}

int fmi2DoStep(linear *self, double time, double length)
{
    return step(self, time, length);
}

int fmi3DoStep(linear *self, double time, double length, bool no_return, bool *wants_event,
               bool *terminate, bool *early, double *reached)
{
    (void)no_return;
    *wants_event = *early = false;
    *terminate = time + length >= self->at[LINEAR_END_AT];
    int status = step(self, time, *terminate ? self->at[LINEAR_END_AT] - time : length);
    *reached = self->time;
    return status;
}

IDLE(fmi2NewDiscreteStates) /* its caller has zeroed the answers */

int fmi3UpdateDiscreteStates(const linear *self, bool *again, bool *terminate,
                             bool *nominals_changed, bool *states_changed, bool *has_next_time,
                             double *next_time)
{
    *again = *nominals_changed = *states_changed = false;
    *terminate = self->time >= self->at[LINEAR_END_AT];
    *has_next_time = true;
    *next_time = self->at[LINEAR_END_AT];
    return OK;
}
