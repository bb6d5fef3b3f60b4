/* Arguments that the model has no use for are left off the ends of the lists. */
#include "block.h"

#include <stdbool.h>
#include <stdlib.h>

enum { OK, ERROR = 3 };

static double *make_block(void)
{
    double *self = calloc(BLOCK_VALUES, sizeof *self);
    if (self) {
        self[BLOCK_X] = self[BLOCK_GAIN] = self[BLOCK_K] = self[BLOCK_NOMINAL] = 1;
        self[BLOCK_SHRINK_AT] = 1e9;
    }
    return self;
}

static int get(double *self, const unsigned *references, size_t count, double *values)
{
    if (self[BLOCK_INVERTS] != 0 && self[BLOCK_U] == 0)
        return ERROR;
    self[BLOCK_Y] = self[BLOCK_INVERTS] != 0
                        ? 1 / self[BLOCK_U]
                        : self[BLOCK_GAIN] * self[BLOCK_U] + self[BLOCK_OFFSET];
    self[BLOCK_C] = self[BLOCK_OFFSET];
    for (size_t i = 0; i < count; i++)
        values[i] = self[references[i]];
    return OK;
}

static int set(double *self, const unsigned *references, size_t count, const double *values)
{
    for (size_t i = 0; i < count; i++)
        self[references[i]] = values[i];
    return OK;
}

/* Gives whether the nominal value has changed. */
static bool update(double *self)
{
    if (self[BLOCK_CROSSED] == 0 && self[BLOCK_X] <= self[BLOCK_LEVEL])
        self[BLOCK_CROSSED] = self[BLOCK_TIME];
    if (self[BLOCK_TIME] < self[BLOCK_SHRINK_AT])
        return false;
    self[BLOCK_X] *= 1e-9;
    self[BLOCK_NOMINAL] *= 1e-9;
    self[BLOCK_SHRINK_AT] = 1e9;
    return true;
}

#define FUNCTION(name, parameters, result)                                                         \
    int name parameters                                                                            \
    {                                                                                              \
        return (result), OK;                                                                       \
    }
#define IDLE(name) FUNCTION(name, (void), (void)0)

#define BOTH_VERSIONS(fmi, real, derivatives)                                                      \
    IDLE(fmi##EnterInitializationMode)                                                             \
    IDLE(fmi##ExitInitializationMode)                                                              \
    IDLE(fmi##EnterEventMode)                                                                      \
    IDLE(fmi##EnterContinuousTimeMode)                                                             \
    IDLE(fmi##Terminate)                                                                           \
    IDLE(fmi##DoStep)                                                                              \
    FUNCTION(fmi##SetTime, (double *self, double time), self[BLOCK_TIME] = time)                   \
    FUNCTION(fmi##SetContinuousStates, (double *self, const double *x), self[BLOCK_X] = *x)        \
    FUNCTION(fmi##GetContinuousStates, (const double *self, double *x), *x = self[BLOCK_X])        \
    FUNCTION(derivatives, (const double *self, double *rate),                                      \
             *rate = -self[BLOCK_K] * self[BLOCK_X])                                               \
    FUNCTION(fmi##GetEventIndicators, (const double *self, double *z),                             \
             *z = 1e-20 * (self[BLOCK_X] - self[BLOCK_LEVEL]))                                     \
    int fmi##GetNominalsOfContinuousStates(const double *self, double *nominal)                    \
    {                                                                                              \
        *nominal = self[BLOCK_NOMINAL];                                                            \
        return *nominal < 0 ? ERROR : OK;                                                          \
    }                                                                                              \
    int fmi##Get##real(double *self, const unsigned *at, size_t count, double *values)             \
    {                                                                                              \
        return get(self, at, count, values);                                                       \
    }                                                                                              \
    int fmi##Set##real(double *self, const unsigned *at, size_t count, const double *values)       \
    {                                                                                              \
        return set(self, at, count, values);                                                       \
    }                                                                                              \
    void fmi##FreeInstance(double *self)                                                           \
    {                                                                                              \
        free(self);                                                                                \
    }

BOTH_VERSIONS(fmi2, Real, fmi2GetDerivatives)
BOTH_VERSIONS(fmi3, Float64, fmi3GetContinuousStateDerivatives)
IDLE(fmi2SetupExperiment)

double *fmi2Instantiate(void)
{
    return make_block();
}

double *fmi3InstantiateModelExchange(void)
{
    return make_block();
}

double *fmi3InstantiateCoSimulation(void)
{
    return make_block();
}

typedef struct event_news {
    int again, terminate, nominals_changed, states_changed, has_next_time;
    double next_time;
} event_news;

int fmi2NewDiscreteStates(double *self, event_news *news)
{
    bool changed = update(self);
    *news = (event_news){false, false, changed, changed, true, self[BLOCK_SHRINK_AT]};
    return OK;
}

int fmi3UpdateDiscreteStates(double *self, bool *again, bool *terminate, bool *nominals_changed,
                             bool *states_changed, bool *has_next_time, double *next_time)
{
    *again = *terminate = false;
    *nominals_changed = *states_changed = update(self);
    *has_next_time = true;
    *next_time = self[BLOCK_SHRINK_AT];
    return OK;
}
