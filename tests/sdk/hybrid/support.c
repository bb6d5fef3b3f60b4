#include "hybrid/support.h"

#include <stdlib.h>

tactus_hybrid_options cvode_or_skip(void)
{
    if (!tactus_hybrid_has_solver(TACTUS_HYBRID_CVODE))
        cr_skip_test("this build has no CVODE");
    return (tactus_hybrid_options){.solver = TACTUS_HYBRID_CVODE, .relative_tolerance = 1e-11};
}

static void keep_notice(const tactus_hybrid_notice *notice, void *context)
{
    trial *self = context;
    if (self->count < MOST_NOTICES)
        self->notices[self->count++] = *notice;
}

trial *begin_trial(tactus_devs_model *model, tactus_hybrid_options options)
{
    trial *self = calloc(1, sizeof *self);
    self->model = model;
    self->simulator = tactus_hybrid_simulator_new();
    options.size = sizeof options;
    options.on_event = keep_notice;
    options.context = self;
    self->started = tactus_hybrid_start(self->simulator, model, &options);
    return self;
}

tactus_status try_run(trial *self, double until)
{
    return self->started != TACTUS_OK ? self->started : tactus_hybrid_run(self->simulator, until);
}

void run_to(trial *self, double until)
{
    tactus_status status = try_run(self, until);
    cr_assert_eq(status, TACTUS_OK, "%s", tactus_hybrid_error_message(self->simulator));
}

double signal_of(const trial *self, const char *name)
{
    double value = NAN;
    OK(tactus_hybrid_get_signal(self->simulator, name, &value));
    return value;
}

tactus_hybrid_statistics statistics_of(const trial *self)
{
    tactus_hybrid_statistics statistics = {.size = sizeof statistics};
    OK(tactus_hybrid_get_statistics(self->simulator, &statistics));
    return statistics;
}

void end_trial(trial *self)
{
    tactus_hybrid_simulator_free(self->simulator);
    tactus_devs_model_free(self->model);
    free(self);
}

void expect_text(const char *text, const char *part)
{
    cr_assert(strstr(text, part), "\"%.2000s\" lacks \"%s\"", text, part);
}

double expect_failure(tactus_devs_model *model, tactus_hybrid_options options, tactus_status status,
                      const char *part)
{
    trial *run = begin_trial(model, options);
    tactus_status given = try_run(run, 100);
    const char *message = tactus_hybrid_error_message(run->simulator);
    cr_assert_eq(given, status, "%s: %s", tactus_status_name(given), message);
    expect_text(message, part);
    const char *time = strstr(message, " at time ");
    double named = time ? strtod(time + strlen(" at time "), NULL) : NAN;
    end_trial(run);
    return named;
}

const char *read_text(const char *path)
{
    static char text[1 << 20];
    FILE *file = fopen(path, "r");
    cr_assert(file, "there is no %s", path);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    (void)fclose(file);
    return text;
}

void couple_all(tactus_devs_model *model, const char *const *ports)
{
    for (; *ports; ports += 2)
        OK(tactus_devs_couple(model, ports[0], ports[1]));
}

void add_equation(tactus_devs_model *parent, const char *name, tactus_hybrid_function *rate,
                  double initial)
{
    tactus_hybrid_atomic kind = {.size = sizeof kind,
                                 .inputs = TACTUS_DEVS_PORTS(SIGNAL("in")),
                                 .outputs = TACTUS_DEVS_PORTS(SIGNAL("out")),
                                 .default_inputs = &(double){0},
                                 .state_count = 1,
                                 .derivatives = rate};
    OK(tactus_hybrid_add_atomic(parent, name, &kind, NULL, &initial, NULL));
}

void add_wave(tactus_devs_model *parent, const char *name, tactus_hybrid_function *output)
{
    tactus_hybrid_atomic kind = {
        .size = sizeof kind, .outputs = TACTUS_DEVS_PORTS(SIGNAL("out")), .output = output};
    OK(tactus_hybrid_add_atomic(parent, name, &kind, NULL, NULL, NULL));
}

void time_itself(const tactus_hybrid_point *at, double *result)
{
    *result = at->time;
}

void sine_of_time(const tactus_hybrid_point *at, double *result)
{
    *result = sin(at->time);
}

static double script_next_time(const void *state)
{
    const cue *next = *(const cue *const *)state;
    return next->time < 0 ? TACTUS_DEVS_NEVER : next->time;
}

static void script_lambda(const void *state, tactus_devs_context *self)
{
    tactus_devs_emit(self, 0, &(*(const cue *const *)state)->value, sizeof(double));
}

static void script_delta_int(void *state, tactus_devs_context *self)
{
    (void)self;
    ++*(const cue **)state;
}

void add_script(tactus_devs_model *parent, const char *name, const cue *cues)
{
    tactus_devs_atomic kind = {.size = sizeof kind,
                               .outputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("out", double)),
                               .state_size = sizeof(const cue *),
                               .next_time = script_next_time,
                               .lambda = script_lambda,
                               .delta_int = script_delta_int};
    OK(tactus_devs_add_atomic(parent, name, &kind, &cues, NULL));
}

static double echo_ta(const void *state)
{
    return ((const echo *)state)->sigma;
}

static void echo_lambda(const void *state, tactus_devs_context *self)
{
    const echo *e = state;
    tactus_devs_emit(self, 0, &(double){e->offset + e->factor * e->last}, sizeof(double));
}

static void echo_delta_int(void *state, tactus_devs_context *self)
{
    (void)self;
    ((echo *)state)->sigma = TACTUS_DEVS_NEVER;
}

static void echo_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                           size_t count, tactus_devs_context *self)
{
    (void)elapsed, (void)self;
    echo *e = state;
    e->last = TACTUS_DEVS_VALUE(inputs[count - 1], double);
    e->heard += count;
    e->sigma = e->delay;
}

void add_echo(tactus_devs_model *parent, const char *name, echo settings)
{
    tactus_devs_atomic kind = {.size = sizeof kind,
                               .inputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("in", double)),
                               .outputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("out", double)),
                               .state_size = sizeof settings,
                               .ta = echo_ta,
                               .lambda = echo_lambda,
                               .delta_int = echo_delta_int,
                               .delta_ext = echo_delta_ext};
    settings.sigma = TACTUS_DEVS_NEVER;
    OK(tactus_devs_add_atomic(parent, name, &kind, &settings, NULL));
}

const echo *echo_state(const trial *self, const char *path)
{
    return tactus_devs_state(tactus_hybrid_devs(self->simulator),
                             tactus_devs_model_find(self->model, path));
}

static void ball_rates(const tactus_hybrid_point *at, double *rates)
{
    rates[0] = at->state[1];
    rates[1] = -GRAVITY;
}

static void ball_height(const tactus_hybrid_point *at, double *guard)
{
    *guard = at->state[0];
}

static void ball_bounce(const tactus_hybrid_event *event, tactus_hybrid_context *self)
{
    (void)self;
    event->state[0] = 0;
    event->state[1] *= -*(const double *)event->data;
}

tactus_devs_model *ball_model(double restitution)
{
    tactus_hybrid_atomic kind = {.size = sizeof kind,
                                 .outputs = TACTUS_DEVS_PORTS(SIGNAL("height"), SIGNAL("speed")),
                                 .state_count = 2,
                                 .data_size = sizeof restitution,
                                 .derivatives = ball_rates,
                                 .guard_count = 1,
                                 .guards = ball_height,
                                 .crossings = &(tactus_hybrid_crossing){TACTUS_HYBRID_FALLING},
                                 .on_event = ball_bounce};
    tactus_devs_model *world = tactus_devs_model_new("world");
    OK(tactus_hybrid_add_atomic(world, "ball", &kind, &restitution, (double[]){1, 0}, NULL));
    return world;
}

tactus_devs_model *tank_model(double leak, double delay)
{
    tactus_devs_model *plant = tactus_devs_model_new("plant");
    tactus_hybrid_add_hold(plant, "valve", 1, NULL);
    tactus_hybrid_add_constant(plant, "drain", 0.1, NULL);
    tactus_hybrid_add_sum(plant, "flow", (double[]){0.3, -1, -leak}, 3, NULL);
    tactus_hybrid_add_integrator(plant, "level", 0, NULL);
    tactus_hybrid_add_threshold(plant, "full", 1, TACTUS_HYBRID_RISING, NULL);
    tactus_hybrid_add_threshold(plant, "empty", 0, TACTUS_HYBRID_FALLING, NULL);
    add_echo(plant, "controller", (echo){.offset = 0.5, .factor = -0.5, .delay = delay});
    const char *const couplings[][2] = {
        {"valve.out", "flow.in1"},     {"drain.out", "flow.in2"},
        {"level.out", "flow.in3"},     {"flow.out", "level.in"},
        {"level.out", "full.in"},      {"level.out", "empty.in"},
        {"full.out", "controller.in"}, {"empty.out", "controller.in"},
        {"controller.out", "valve.in"}};
    for (size_t i = 0; i < sizeof couplings / sizeof *couplings; i++)
        OK(tactus_devs_couple(plant, couplings[i][0], couplings[i][1]));
    return plant;
}

double tank_switch(double leak, size_t index)
{
    double filling = leak ? -log1p(-leak / 0.2) / leak : 5;
    double draining = leak ? log1p(leak / 0.1) / leak : 10;
    size_t fills = index / 2 + 1, drains = (index + 1) / 2;
    return (double)fills * filling + (double)drains * draining;
}
