/* A federate for check.py, whose work is known.
 *
 * Usage: model stepped|events|ring computes|sleeps MICROSECONDS LOOKAHEAD
 *
 * stepped: takes steps of 1, and sends a message in each.
 * events:  has events of its own, 1 apart on average, and sends a message at each.
 * ring:    works only on a message, which it passes on. It is for two, and "a" starts it.
 * A message is stamped 8 ahead. The work of a step is from half to one and a half of the mean, or
 * with a negative number just that much. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tactus/tactus.h>
#include <time.h>

#define DISTANCE 8.0

typedef struct model {
    tactus_federate *rti;
    tactus_interaction_class message;
    bool sleeps;
    double work, now;
    unsigned short seed[3];
    int received;
} model;

static double processor_time(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* It counts its own time on a core, so that the work is the same however many share one. */
static tactus_status work_and_send(model *self)
{
    double seconds =
        (self->work < 0 ? -self->work : self->work * (0.5 + erand48(self->seed))) / 1e6;
    if (self->sleeps)
        nanosleep(&(struct timespec){0, (long)(seconds * 1e9)}, NULL);
    for (double end = processor_time() + seconds; !self->sleeps && processor_time() < end;)
        continue;
    return tactus_send_interaction(self->rti, self->message, NULL, 0,
                                   tactus_float64(self->now + DISTANCE), NULL);
}

static void count(tactus_federate *rti, const tactus_interaction *message, void *context)
{
    (void)rti, (void)message;
    ((model *)context)->received++;
}

static tactus_status advance_to_message(model *self, double until)
{
    tactus_time granted = tactus_float64(0);
    tactus_status status =
        tactus_advance_to_next_message(self->rti, tactus_float64(until), TACTUS_FOREVER, &granted);
    self->now = granted.f64;
    return status;
}

static tactus_status run(model *self, const char *kind, bool is_first)
{
    tactus_status status = TACTUS_OK;
    if (strcmp(kind, "stepped") == 0)
        while (!status && !(status = work_and_send(self)))
            status = tactus_advance_to(self->rti, tactus_float64(++self->now), TACTUS_FOREVER);
    if (strcmp(kind, "events") == 0)
        for (double next = 1; !(status = advance_to_message(self, next));) {
            if (self->now < next)
                continue;
            if ((status = work_and_send(self)))
                break;
            next += 2 * erand48(self->seed);
        }
    if (strcmp(kind, "ring") == 0)
        for (status = is_first ? work_and_send(self) : TACTUS_OK;
             !status && !(status = advance_to_message(self, 1e12));)
            status = work_and_send(self);
    return status;
}

int main(int argc, char **argv)
{
    const char *name = getenv("TACTUS_NAME");
    if (argc != 5 || !name)
        return 2;
    model self = {.rti = tactus_federate_new(),
                  .sleeps = strcmp(argv[2], "sleeps") == 0,
                  .work = strtod(argv[3], NULL),
                  .seed = {1, (unsigned short)name[0]}};
    tactus_callbacks callbacks = {
        .size = sizeof callbacks, .context = &self, .receive_interaction = count};
    tactus_setup setup = {.size = sizeof setup,
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_float64(strtod(argv[4], NULL))};
    tactus_federate *rti = self.rti;
    tactus_status status = tactus_join(rti, &setup, TACTUS_FOREVER);
    status = status ? status : tactus_get_interaction_class_handle(rti, "Hello", &self.message);
    status = status ? status : tactus_publish_interaction_class(rti, self.message);
    status = status ? status : tactus_subscribe_interaction_class(rti, self.message);
    status = status ? status : tactus_wait_until_ready(rti, TACTUS_FOREVER);
    status = status ? status : run(&self, argv[1], name[0] == 'a');
    if (status == TACTUS_END_OF_RUN)
        printf("received %d\n", self.received);
    else
        (void)fprintf(stderr, "%s\n", tactus_error_message(rti));
    tactus_federate_free(rti);
    return status != TACTUS_END_OF_RUN;
}
