/* A C component for a Python model: it passes each reading on at once, times a factor. */
#include <tactus/devs.h>

typedef struct reading {
    double value;
    uint8_t sensor;
} reading;

typedef struct scaler {
    double factor;
    reading held;
    bool holds;
} scaler;

static double ta(const void *state)
{
    return ((const scaler *)state)->holds ? 0 : TACTUS_DEVS_NEVER;
}

static void lambda(const void *state, tactus_devs_context *self)
{
    tactus_devs_emit(self, 0, &((const scaler *)state)->held, sizeof(reading));
}

static void delta_int(void *state, tactus_devs_context *self)
{
    (void)self;
    ((scaler *)state)->holds = false;
}

static void delta_ext(void *state, double elapsed, const tactus_devs_message *inputs, size_t count,
                      tactus_devs_context *self)
{
    (void)elapsed, (void)count, (void)self;
    scaler *me = state;
    me->held = TACTUS_DEVS_VALUE(inputs[0], reading);
    me->held.value *= me->factor;
    me->holds = true;
}

tactus_status add_scaler(tactus_devs_model *parent, const char *name, const double *numbers)
{
    const tactus_devs_atomic kind = {
        .size = sizeof kind,
        .inputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("in", reading)),
        .outputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("out", reading)),
        .state_size = sizeof(scaler),
        .ta = ta,
        .lambda = lambda,
        .delta_int = delta_int,
        .delta_ext = delta_ext,
    };
    return tactus_devs_add_atomic(parent, name, &kind, &(scaler){.factor = numbers[0]}, NULL);
}
