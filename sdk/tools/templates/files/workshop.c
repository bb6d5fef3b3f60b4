/* A DEVS model: jobs arrive at a machine, which takes 3 units of time for each. federation.yaml
 * splits it in two federates, and `build/workshop --trace -` runs it whole. */
#include <stdio.h>
#include <tactus/devs.h>

typedef struct machine {
    int waiting, finished;
    double left; /* of the job in hand */
} machine;

static const double job_time = 3;

static double ta(const void *state)
{
    const machine *self = state;
    return self->waiting ? self->left : TACTUS_DEVS_NEVER;
}

static void lambda(const void *state, tactus_devs_context *context)
{
    int number = ((const machine *)state)->finished + 1;
    printf("time %g: job %d is done\n", tactus_devs_now(context), number);
    tactus_devs_emit(context, 0, &number, sizeof number);
}

static void delta_int(void *state, tactus_devs_context *context)
{
    (void)context;
    machine *self = state;
    *self = (machine){self->waiting - 1, self->finished + 1, job_time};
}

static void delta_ext(void *state, double elapsed, const tactus_devs_message *inputs, size_t count,
                      tactus_devs_context *context)
{
    (void)inputs, (void)context;
    machine *self = state;
    self->left = self->waiting ? self->left - elapsed : job_time;
    self->waiting += (int)count;
}

static const tactus_devs_atomic machine_kind = {
    .size = sizeof machine_kind,
    .name = "machine",
    .inputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_EVENT_PORT("job")),
    .outputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("done", int)),
    .state_size = sizeof(machine),
    .ta = ta,
    .lambda = lambda,
    .delta_int = delta_int,
    .delta_ext = delta_ext,
};

/* A call that is refused keeps the model from starting, so none needs a check here. */
int main(int argc, char **argv)
{
    tactus_devs_generator_options arrivals = {
        .size = sizeof arrivals, .interval = {.mean = 2}, .count = 4};
    tactus_devs_model *workshop = tactus_devs_model_new("workshop");
    tactus_devs_add_generator(workshop, "arrivals", &arrivals, NULL);
    tactus_devs_add_atomic(workshop, "machine", &machine_kind, NULL, NULL);
    tactus_devs_couple(workshop, "arrivals.out", "machine.job");
    return tactus_devs_main(workshop, NULL, argc, argv);
}
