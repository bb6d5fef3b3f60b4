/* A hybrid model: water warms by a differential equation, and a DEVS switch cuts the power when it
 * boils. federation.yaml runs each half as a federate, and `build/kettle` runs both. */
#include <stdio.h>
#include <tactus/hybrid.h>

/* The water. With no output function, its output is its state: the temperature. */
static void warming(const tactus_hybrid_point *at, double *rate)
{
    const double room = 20, loss = 0.01;
    rate[0] = at->input[0] - loss * (at->state[0] - room);
}

static const tactus_hybrid_atomic water_kind = {
    .size = sizeof water_kind,
    .name = "water",
    .inputs = TACTUS_DEVS_PORTS(TACTUS_SIGNAL_PORT("heat")),
    .outputs = TACTUS_DEVS_PORTS(TACTUS_SIGNAL_PORT("temperature")),
    .state_count = 1,
    .derivatives = warming,
};

/* The switch. Its state is whether it is about to trip. */
static double ta(const void *tripping)
{
    return *(const bool *)tripping ? 0 : TACTUS_DEVS_NEVER;
}

static void lambda(const void *tripping, tactus_devs_context *context)
{
    (void)tripping;
    double power = 0;
    printf("time %.1f: the water boils, and the switch trips\n", tactus_devs_now(context));
    tactus_devs_emit(context, 0, &power, sizeof power);
}

static void delta_int(void *tripping, tactus_devs_context *context)
{
    (void)context;
    *(bool *)tripping = false;
}

static void delta_ext(void *tripping, double elapsed, const tactus_devs_message *inputs,
                      size_t count, tactus_devs_context *context)
{
    (void)elapsed, (void)inputs, (void)count, (void)context;
    *(bool *)tripping = true;
}

static const tactus_devs_atomic switch_kind = {
    .size = sizeof switch_kind,
    .name = "switch",
    .inputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_EVENT_PORT("steam")),
    .outputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("power", double)),
    .state_size = sizeof(bool),
    .ta = ta,
    .lambda = lambda,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
};

/* A call that is refused keeps the model from starting, so none needs a check here. */
static tactus_devs_model *build(void *context)
{
    (void)context;
    tactus_devs_model *kettle = tactus_devs_model_new("kettle");
    tactus_devs_add_ports(kettle, NULL, TACTUS_DEVS_PORTS(TACTUS_SIGNAL_PORT("temperature")));
    tactus_hybrid_add_hold(kettle, "element", 1, NULL);
    tactus_hybrid_add_atomic(kettle, "water", &water_kind, NULL, &(double){20}, NULL);
    tactus_hybrid_add_threshold(kettle, "boiling", 100, TACTUS_HYBRID_RISING, NULL);
    tactus_devs_add_atomic(kettle, "switch", &switch_kind, NULL, NULL);
    tactus_devs_couple(kettle, "element.out", "water.heat");
    tactus_devs_couple(kettle, "water.temperature", "boiling.in");
    tactus_devs_couple(kettle, "water.temperature", "temperature");
    tactus_devs_couple(kettle, "boiling.out", "switch.steam");
    tactus_devs_couple(kettle, "switch.power", "element.in");
    return kettle;
}

int main(int argc, char **argv)
{
    tactus_hybrid_program program = {
        .size = sizeof program, .summary = "Boils a kettle.", .build = build, .until = 300};
    return tactus_hybrid_main(&program, argc, argv);
}
