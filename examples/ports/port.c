/* A port, driven by events. Ships come at random, each takes some planning, and every fourth sails
 * on to the other port. The one argument is the lookahead. */
#include <stdio.h>
#include <stdlib.h>
#include <tactus/tactus.h>

#define CROSSING_HOURS 36.0

static unsigned short seed[3];
static int arrivals;

/* Stands for a real model's work: the best of many random stowage plans. */
static double plan_stowage(void)
{
    double best = 0;
    for (int plan = 0; plan < 100000; plan++) {
        double score = erand48(seed);
        best = score > best ? score : best;
    }
    return best;
}

static void arrived(tactus_federate *self, const tactus_interaction *ship, void *context)
{
    (void)self, (void)ship, (void)context;
    arrivals++;
}

int main(int argc, char **argv)
{
    tactus_federate *self = tactus_federate_new();
    tactus_callbacks callbacks = {.size = sizeof callbacks, .receive_interaction = arrived};
    tactus_setup setup = {.size = sizeof setup,
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_float64(argc > 1 ? strtod(argv[1], NULL) : 0)};
    tactus_interaction_class ship;
    const char *name = "";
    tactus_federate_handle own;
    tactus_status status = tactus_join(self, &setup, TACTUS_FOREVER);
    status = status ? status : tactus_get_federate_handle(self, NULL, &own);
    status = status ? status : tactus_get_federate_name(self, own, &name);
    status = status ? status : tactus_get_interaction_class_handle(self, "Ship", &ship);
    status = status ? status : tactus_publish_interaction_class(self, ship);
    status = status ? status : tactus_subscribe_interaction_class(self, ship);
    status = status ? status : tactus_wait_until_ready(self, TACTUS_FOREVER);
    seed[1] = (unsigned short)name[0];

    int planned = 0;
    double score = 0;
    for (double next = erand48(seed); status == TACTUS_OK;) {
        tactus_time now;
        status = tactus_advance_to_next_message(self, tactus_float64(next), TACTUS_FOREVER, &now);
        if (status != TACTUS_OK || now.f64 < next)
            continue;
        score += plan_stowage();
        if (++planned % 4 == 0)
            status = tactus_send_interaction(self, ship, NULL, 0,
                                             tactus_float64(now.f64 + CROSSING_HOURS), NULL);
        next += 2 * erand48(seed);
    }
    if (status == TACTUS_END_OF_RUN)
        printf("planned %d ships, with a score of %.3f; %d came over\n", planned, score, arrivals);
    else
        fprintf(stderr, "%s\n", tactus_error_message(self));
    tactus_federate_free(self);
    return status != TACTUS_END_OF_RUN;
}
