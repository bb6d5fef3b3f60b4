/* Runs the water tank, and lists the times at which its valve switches:
 *
 *     build/examples/water-tank --leak 0.05 --plot tank.svg
 *     build/examples/water-tank --federated --json
 *     build/tactus run examples/water-tank/federation.yaml */
#include "model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct valve_switch {
    double time, opening;
} valve_switch;

typedef struct experiment {
    water_tank settings;
    valve_switch *switches;
    size_t count, capacity;
} experiment;

static tactus_devs_model *build(void *context)
{
    return water_tank_model(&((experiment *)context)->settings);
}

/* The only input of the continuous part is the valve's. */
static void note_switch(const tactus_hybrid_notice *notice, void *context)
{
    experiment *self = context;
    if (notice->cause != TACTUS_HYBRID_INPUT)
        return;
    if (self->count == self->capacity) {
        self->capacity = 2 * self->capacity + 64;
        self->switches = realloc(self->switches, self->capacity * sizeof *self->switches);
        if (!self->switches)
            abort();
    }
    valve_switch *next = &self->switches[self->count++];
    next->time = notice->time;
    memcpy(&next->opening, notice->value.data, sizeof next->opening);
}

static void report(tactus_hybrid_simulator *simulator, const tactus_devs_model *model, bool json,
                   void *context)
{
    (void)model;
    const experiment *self = context;
    double level, time = tactus_hybrid_time(simulator);
    if (tactus_hybrid_get_signal(simulator, "level", &level) != TACTUS_OK)
        return; /* the other federate has the tank */
    if (json) {
        printf("{\"switches\": [");
        for (size_t i = 0; i < self->count; i++)
            printf("%s%.17g", i ? ", " : "", self->switches[i].time);
        printf("], \"time\": %.17g, \"level\": %.17g}\n", time, level);
        return;
    }
    for (size_t i = 0; i < self->count; i++)
        printf("%14.9f s  %s\n", self->switches[i].time,
               self->switches[i].opening > 0 ? "empty: the valve opens" : "full: the valve closes");
    printf("%14.9f s  the level is %.6f m; switches: %zu\n", time, level, self->count);
}

int main(int argc, char **argv)
{
    experiment self = {.settings = {.inflow = 0.3, .outflow = 0.1}};
    const tactus_hybrid_parameter parameters[] = {
        {"inflow", "Q", "through the open valve, in m/s", &self.settings.inflow, 0, HUGE_VAL},
        {"outflow", "D", "in m/s", &self.settings.outflow, 0, HUGE_VAL},
        {"leak", "K", "the share of the level lost a second", &self.settings.leak, 0, HUGE_VAL},
        {NULL}};
    tactus_hybrid_options options = {
        .size = sizeof options, .on_event = note_switch, .context = &self};
    tactus_hybrid_program program = {
        .size = sizeof program,
        .summary = "Fills a tank to 1 m, lets it drain, and lists the times of the switches.",
        .parameters = parameters,
        .build = build,
        .options = &options,
        .until = 100,
        .report = report,
        .context = &self,
        .cvode_tolerance = 1e-12};
    int status = tactus_hybrid_main(&program, argc, argv);
    free(self.switches);
    return status;
}
