/* The probe behind FMI 2.0. It shares no declaration with the importer. */
#include "probe.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct callbacks {
    void (*log)(void *, const char *, int, const char *, const char *, ...);
    void *unused[3];
    void *environment;
} callbacks;

static void say(const probe *self, int status, const char *message)
{
    const callbacks *given = self->callbacks;
    /* Some FMUs leave out the environment. */
    if (self->logging)
        given->log(status == WARNING ? NULL : given->environment, "probe", status, "all", "%s\n",
                   message);
}

probe *fmi2Instantiate(const char *name, int kind, const char *guid, const char *uri,
                       const callbacks *given, int visible, int logging)
{
    (void)name, (void)visible;
    char folder[4096], *end = folder;
    if (strncmp(uri, "file:///", 8) != 0 || strchr(uri, ' '))
        return NULL;
    for (uri += 7; *uri; uri += *uri == '%' ? 3 : 1)
        *end++ = (char)(*uri == '%' ? strtol((char[]){uri[1], uri[2], 0}, NULL, 16) : *uri);
    memcpy(end, "/", 2);
    probe *self = probe_new(kind == 1, guid, folder);
    if (self) {
        self->say = say;
        self->logging = logging;
        self->references = "#r2# is low, in channel ##4 of #99#";
        self->callbacks = given;
    }
    return self;
}

int fmi2SetDebugLogging(probe *self, int on, size_t count, const char *const *categories)
{
    return probe_set_logging(self, on, count, categories);
}

int fmi2SetupExperiment(probe *self, int has_tolerance, double tolerance, double start,
                        int has_stop, double stop)
{
    (void)has_tolerance, (void)tolerance;
    self->start = self->time = self->completed = start;
    self->stop = has_stop ? stop : self->stop;
    return probe_switch(self, INSTANTIATED, INSTANTIATED);
}

int fmi2EnterInitializationMode(probe *self)
{
    return probe_switch(self, INSTANTIATED, INITIALIZING);
}

COMMON_FUNCTIONS(fmi2, fmi2GetDerivatives)

#define ACCESSORS(name, type)                                                                      \
    int fmi2Get##name(probe *self, const unsigned *references, size_t count, type values[])        \
    {                                                                                              \
        for (size_t i = 0; i < count; i++)                                                         \
            values[i] = (type)probe_get(self, references[i]);                                      \
        return probe_may_get(self);                                                                \
    }                                                                                              \
    int fmi2Set##name(probe *self, const unsigned *references, size_t count, const type values[])  \
    {                                                                                              \
        for (size_t i = 0; i < count; i++) {                                                       \
            TRY(probe_may_set(self, references[i]));                                               \
            self->numbers[references[i]] = values[i];                                              \
        }                                                                                          \
        return OK;                                                                                 \
    }
ACCESSORS(Real, double)
ACCESSORS(Integer, int)
ACCESSORS(Boolean, int)

int fmi2GetString(probe *self, const unsigned *references, size_t count, const char **values)
{
    *values = probe_text(self, *references);
    return count == 1 ? probe_may_get(self) : ERROR;
}

int fmi2SetString(probe *self, const unsigned *references, size_t count, const char *const *values)
{
    (void)snprintf(self->text, sizeof self->text, "%s", *values);
    return count == 1 ? probe_may_set(self, *references) : ERROR;
}

int fmi2DoStep(probe *self, double time, double step, int no_return)
{
    (void)no_return;
    int status = probe_step(self, time, step);
    return status == OK && self->ended ? DISCARD : status;
}

int fmi2GetBooleanStatus(const probe *self, int question, int *answer)
{
    *answer = self->ended;
    return question == 3 ? OK : DISCARD;
}

int fmi2GetRealStatus(const probe *self, int question, double *answer)
{
    *answer = self->time;
    return question == 2 ? OK : DISCARD;
}

typedef struct event_news {
    int again, terminate, nominals_changed, states_changed, has_next_time;
    double next_time;
} event_news;

int fmi2NewDiscreteStates(probe *self, event_news *news)
{
    double next_time;
    TRY(probe_update(self, &next_time));
    *news = (event_news){false, self->ended, false, true, true, next_time};
    return OK;
}

int fmi2CompletedIntegratorStep(probe *self, int no_return, int *wants_event, int *terminate)
{
    (void)no_return;
    *wants_event = *terminate = false;
    return probe_complete(self);
}
