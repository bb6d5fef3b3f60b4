#include "probe.h"

#include <float.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int refuse(const probe *self, const char *message)
{
    self->say(self, ERROR, message);
    return ERROR;
}

probe *probe_new(bool steps, const char *token, const char *resource_folder)
{
    char path[4096];
    (void)snprintf(path, sizeof path, "%sgreeting.txt", resource_folder);
    FILE *file = strcmp(token, "probe") == 0 ? fopen(path, "re") : NULL;
    probe *self = file ? malloc(sizeof *self) : NULL;
    if (self) {
        *self = (probe){.steps = steps, .mode = INSTANTIATED, .stop = HUGE_VAL};
        self->numbers[X] = self->numbers[H] = self->numbers[K] = self->numbers[MODE_IN] = 1;
        self->numbers[END_AT] = self->numbers[PERIOD] = 1e9;
        self->numbers[SIZE] = 2;
        self->greeting[fread(self->greeting, 1, sizeof self->greeting - 1, file)] = '\0';
    }
    if (file)
        (void)fclose(file);
    return self;
}

int probe_set_logging(probe *self, bool on, size_t count, const char *const *categories)
{
    for (size_t i = 0; on && i < count; i++)
        (void)fprintf(stderr, "logging %s\n", categories[i]);
    self->logging = on;
    return OK;
}

int probe_switch(probe *self, int from, int to)
{
    if (!(self->mode & from))
        return refuse(self, "the call is not allowed in this mode");
    if (to == EVENT && self->mode == CONTINUOUS && self->completed != self->time)
        return refuse(self, "an event comes before its step is completed");
    self->mode = to;
    return OK;
}

int probe_may_get(probe *self)
{
    if (self->mode == STEPPING && self->set_since_step)
        return refuse(self, "a get follows a set with no step between");
    return probe_switch(self, ~(INSTANTIATED | CONFIGURING), self->mode);
}

int probe_may_set(probe *self, uint32_t reference)
{
    int modes = INSTANTIATED | INITIALIZING;
    if (reference == U || reference == ROW_IN)
        modes = INITIALIZING | STEPPING | EVENT | CONTINUOUS;
    else if (reference == SIZE)
        modes = CONFIGURING;
    else if (reference >= COUNT_IN)
        modes = INITIALIZING | STEPPING | EVENT;
    else if (reference == K)
        modes |= STEPPING | EVENT;
    self->set_since_step = true;
    return probe_switch(self, modes, self->mode);
}

double probe_get(const probe *self, uint32_t reference)
{
    const double *n = self->numbers;
    switch (reference) {
    case DER_X: return n[U] - n[K] * n[X];
    case DER_H: return n[V];
    case DER_V: return self->bounces < 4 ? -n[G] : 0;
    case Y: return 2 * n[U];
    case COUNT_OUT:
    case FLAG_OUT:
    case MODE_OUT: return n[reference - 1];
    default: return n[reference];
    }
}

const char *probe_text(probe *self, uint32_t reference)
{
    (void)snprintf(self->joined, sizeof self->joined, "%s%s",
                   reference == TEXT_OUT ? self->greeting : "", self->text);
    return self->joined;
}

static int grumble(probe *self)
{
    char warning[2100];
    size_t length = strlen(self->references);
    (void)snprintf(warning, sizeof warning, "%s%*s", self->references, 2000 - (int)length,
                   "at length");
    self->say(self, OK, "all is well");
    self->say(self, WARNING, warning);
    self->say(self, ERROR, "a retry was needed");
    self->numbers[FAULT] = NO_FAULT;
    return OK;
}

static int misbehave(probe *self)
{
    switch (self->time > 1 ? (int)self->numbers[FAULT] : NO_FAULT) {
    case FAILS: return refuse(self, "the valve is 100% stuck");
    case CRASHES: (void)signal(SIGSEGV, SIG_DFL); return raise(SIGSEGV);
    case EXITS: _exit(0);
    case CHATS:
        puts("chatter");
        self->say(self, WARNING, "it is getting late");
        self->numbers[FAULT] = NO_FAULT;
        return OK;
    case HANGS: return pause();
    case GRUMBLES: return grumble(self);
    case DISCARDS: self->say(self, OK, "too stiff"); return DISCARD;
    case NEEDS_STOP: return isfinite(self->stop) ? OK : refuse(self, "there is no stop time");
    case WARNS_MUTELY: return WARNING;
    default: return OK;
    }
}

static double next_tick(const probe *self)
{
    return self->start + (self->numbers[TICKS] + 1) * self->numbers[PERIOD];
}

int probe_step(probe *self, double time, double step)
{
    TRY(probe_switch(self, self->ended ? 0 : STEPPING, STEPPING));
    if (fabs(time - self->time) > 1e-9 || !(step > 0) || time + step > self->stop)
        return refuse(self, "the step is not the next one, or passes the stop time");
    self->returned_early = self->numbers[FAULT] == RETURNS_EARLY && !self->returned_early;
    step /= 1 + self->returned_early;
    self->ended = time + step >= self->numbers[END_AT];
    step = self->ended ? self->numbers[END_AT] - time : step;
    self->numbers[X] += step * probe_get(self, DER_X);
    self->time = self->ended ? self->numbers[END_AT] : time + step;
    while (next_tick(self) <= self->time + 1e-9)
        self->numbers[TICKS]++;
    self->set_since_step = false;
    return misbehave(self);
}

/* A time event is seen only at its exact time. */
int probe_update(probe *self, double *next_time)
{
    double *n = self->numbers;
    TRY(probe_switch(self, EVENT, EVENT));
    n[TICKS] += self->time == next_tick(self);
    self->ended = self->time == n[END_AT];
    if (n[H] <= 0) {
        n[H] = DBL_MIN;
        n[V] = ++self->bounces < 4 ? -n[V] / 2 : 0;
    }
    *next_time = fmin(next_tick(self), n[END_AT]);
    return OK;
}

int probe_complete(probe *self)
{
    self->completed = self->time;
    return probe_switch(self, CONTINUOUS, CONTINUOUS);
}

int probe_set_time(probe *self, double time)
{
    TRY(probe_switch(self, CONTINUOUS, CONTINUOUS));
    if (time < self->completed - 1e-12 || time > self->stop)
        return refuse(self, "the time is before the last completed step, or past the stop time");
    self->time = time;
    return misbehave(self);
}

int probe_set_states(probe *self, const double *states, size_t count)
{
    TRY(probe_switch(self, count == 3 ? CONTINUOUS : 0, CONTINUOUS));
    for (size_t i = 0; i < count; i++)
        self->numbers[X + 2 * i] = states[i];
    return OK;
}

int probe_get_vector(probe *self, uint32_t first, double *values, size_t count)
{
    TRY(probe_switch(self, count == (first == H ? 1 : 3) ? EVENT | CONTINUOUS : 0, self->mode));
    for (uint32_t i = 0; i < count; i++)
        values[i] = probe_get(self, first + 2 * i);
    return OK;
}
