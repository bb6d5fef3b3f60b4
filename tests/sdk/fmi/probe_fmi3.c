/* The probe behind FMI 3.0. It shares no declaration with the importer. */
#include "probe.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef void logger(void *environment, int status, const char *category, const char *message);

static void say(const probe *self, int status, const char *message)
{
    if (self->logging)
        ((logger *)self->callbacks)(self->environment, status, "all", message);
}

static probe *with_logger(probe *self, bool logging, void *environment, logger *log)
{
    if (self) {
        self->say = say;
        self->logging = logging;
        self->references = "#2# is low, in channel ##4 of #99#";
        self->callbacks = (const void *)log;
        self->environment = environment;
    }
    return self;
}

probe *fmi3InstantiateModelExchange(const char *name, const char *token, const char *resources,
                                    bool visible, bool logging, void *environment, logger *log)
{
    (void)name, (void)visible;
    return with_logger(probe_new(false, token, resources), logging, environment, log);
}

probe *fmi3InstantiateCoSimulation(const char *name, const char *token, const char *resources,
                                   bool visible, bool logging, bool event_mode, bool early_return,
                                   const uint32_t *wanted, size_t count, void *environment,
                                   logger *log, void *update)
{
    (void)name, (void)visible, (void)early_return, (void)wanted, (void)count;
    (void)update;
    return event_mode ? NULL
                      : with_logger(probe_new(true, token, resources), logging, environment, log);
}

int fmi3SetDebugLogging(probe *self, bool on, size_t count, const char *const *categories)
{
    return probe_set_logging(self, on, count, categories);
}

int fmi3EnterConfigurationMode(probe *self)
{
    return probe_switch(self, INSTANTIATED, CONFIGURING);
}

int fmi3ExitConfigurationMode(probe *self)
{
    return probe_switch(self, CONFIGURING, INSTANTIATED);
}

int fmi3EnterInitializationMode(probe *self, bool has_tolerance, double tolerance, double start,
                                bool has_stop, double stop)
{
    (void)has_tolerance, (void)tolerance;
    self->start = self->time = self->completed = start;
    self->stop = has_stop ? stop : self->stop;
    return probe_switch(self, INSTANTIATED, INITIALIZING);
}

COMMON_FUNCTIONS(fmi3, fmi3GetContinuousStateDerivatives)

static bool is_one_variable(const probe *self, uint32_t reference, size_t count, size_t elements)
{
    return count == 1 && elements == (reference >= ROW_IN ? (size_t)self->numbers[SIZE] : 1);
}

#define ACCESSORS(name, type)                                                                      \
    int fmi3Get##name(probe *self, const uint32_t *at, size_t count, type values[], size_t size)   \
    {                                                                                              \
        TRY(!is_one_variable(self, *at, count, size));                                             \
        for (size_t i = 0; i < size; i++)                                                          \
            values[i] = (type)(*at >= ROW_IN ? self->row[i] : probe_get(self, *at));               \
        return probe_may_get(self);                                                                \
    }                                                                                              \
    int fmi3Set##name(probe *self, const uint32_t *at, size_t count, const type values[],          \
                      size_t size)                                                                 \
    {                                                                                              \
        TRY(!is_one_variable(self, *at, count, size));                                             \
        for (size_t i = 0; i < size; i++)                                                          \
            *(*at >= ROW_IN ? &self->row[i] : &self->numbers[*at]) = (double)values[i];            \
        return probe_may_set(self, *at);                                                           \
    }
ACCESSORS(Float32, float)
ACCESSORS(Float64, double)
ACCESSORS(Int32, int32_t)
ACCESSORS(Int64, int64_t)
ACCESSORS(Boolean, bool)

int fmi3GetUInt64(probe *self, const uint32_t *at, size_t count, uint64_t *values, size_t size)
{
    *values = self->wide;
    return is_one_variable(self, *at, count, size) ? probe_may_get(self) : ERROR;
}

int fmi3SetUInt64(probe *self, const uint32_t *at, size_t count, const uint64_t *values,
                  size_t size)
{
    if (*at == SIZE)
        self->numbers[SIZE] = (double)*values;
    else
        self->wide = *values;
    return is_one_variable(self, *at, count, size) ? probe_may_set(self, *at) : ERROR;
}

int fmi3GetString(probe *self, const uint32_t *at, size_t count, const char **values, size_t size)
{
    *values = probe_text(self, *at);
    return is_one_variable(self, *at, count, size) ? probe_may_get(self) : ERROR;
}

int fmi3SetString(probe *self, const uint32_t *at, size_t count, const char *const *values,
                  size_t size)
{
    (void)snprintf(self->text, sizeof self->text, "%s", *values);
    return is_one_variable(self, *at, count, size) ? probe_may_set(self, *at) : ERROR;
}

int fmi3GetBinary(probe *self, const uint32_t *at, size_t count, size_t *sizes,
                  const uint8_t **values, size_t size)
{
    *sizes = self->blob_size;
    *values = self->blob;
    return is_one_variable(self, *at, count, size) ? probe_may_get(self) : ERROR;
}

int fmi3SetBinary(probe *self, const uint32_t *at, size_t count, const size_t *sizes,
                  const uint8_t *const *values, size_t size)
{
    TRY(*sizes > sizeof self->blob);
    memcpy(self->blob, *values, self->blob_size = *sizes);
    return is_one_variable(self, *at, count, size) ? probe_may_set(self, *at) : ERROR;
}

int fmi3DoStep(probe *self, double time, double step, bool no_return, bool *wants_event,
               bool *terminate, bool *early, double *reached)
{
    (void)no_return;
    int status = probe_step(self, time, step);
    *wants_event = false;
    *early = self->returned_early;
    *terminate = self->ended;
    *reached = self->numbers[FAULT] == LAGS ? (int)self->time : self->time;
    return status;
}

int fmi3UpdateDiscreteStates(probe *self, bool *again, bool *terminate, bool *nominals_changed,
                             bool *states_changed, bool *has_next_time, double *next_time)
{
    TRY(probe_update(self, next_time));
    *again = *nominals_changed = false;
    *states_changed = *has_next_time = true;
    *terminate = self->ended;
    return OK;
}

int fmi3CompletedIntegratorStep(probe *self, bool no_return, bool *wants_event, bool *terminate)
{
    (void)no_return;
    *wants_event = *terminate = false;
    return probe_complete(self);
}
