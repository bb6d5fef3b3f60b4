/* Federates with named signals. The first argument chooses one.
 *
 *   control  a program: u = 10 e + 10 times the sum of e h over the earlier points, with e = 1 - x
 *   plant    a hybrid model: der(x) = u - x, and y = u / 2
 *   clock    a DEVS model: `count` is 1, 2, ... at every 0.25, and `twice` answers the int `in` */
#include <string.h>
#include <tactus/devs.h>
#include <tactus/hybrid.h>
#include <tactus/signals.h>

static int control(void)
{
    double integral = 0;
    tactus_signals *signals = tactus_signals_new();
    tactus_signals_keep(signals, &integral, sizeof integral);
    while (tactus_signals_next(signals, NULL)) {
        double error = 1 - tactus_signals_get(signals, "x");
        tactus_signals_set(signals, "u", 10 * error + 10 * integral);
        integral += error * tactus_signals_step(signals);
    }
    return tactus_signals_finish(signals);
}

static tactus_devs_model *build_plant(void *context)
{
    (void)context;
    static const tactus_devs_port inputs[] = {TACTUS_SIGNAL_PORT("u"), TACTUS_DEVS_END};
    static const tactus_devs_port outputs[] = {TACTUS_SIGNAL_PORT("x"), TACTUS_SIGNAL_PORT("y"),
                                               TACTUS_DEVS_END};
    static const char *const couplings[][2] = {{"u", "rate.in1"},        {"state.out", "rate.in2"},
                                               {"rate.out", "state.in"}, {"state.out", "x"},
                                               {"u", "half.in"},         {"half.out", "y"}};
    tactus_devs_model *model = tactus_devs_model_new("plant");
    tactus_devs_add_ports(model, inputs, outputs);
    tactus_hybrid_add_sum(model, "rate", (double[]){1, -1}, 2, NULL);
    tactus_hybrid_add_integrator(model, "state", 0, NULL);
    tactus_hybrid_add_gain(model, "half", 0.5, NULL);
    for (size_t i = 0; i < sizeof couplings / sizeof *couplings; i++)
        tactus_devs_couple(model, couplings[i][0], couplings[i][1]);
    return model;
}

typedef struct ticker {
    double left;
    int count, answer;
    bool answers;
} ticker;

static double ticker_advance(const void *state)
{
    const ticker *self = state;
    return self->answers ? 0 : self->left;
}

static void ticker_output(const void *state, tactus_devs_context *context)
{
    const ticker *self = state;
    tactus_devs_emit(context, self->answers, &(int){self->answers ? self->answer : self->count + 1},
                     sizeof(int));
}

static void ticker_internal(void *state, tactus_devs_context *context)
{
    (void)context;
    ticker *self = state;
    self->count += !self->answers;
    self->left = self->answers ? self->left : 0.25;
    self->answers = false;
}

static void ticker_external(void *state, double elapsed, const tactus_devs_message *inputs,
                            size_t count, tactus_devs_context *context)
{
    (void)context;
    ticker *self = state;
    self->left -= elapsed;
    self->answer = 2 * TACTUS_DEVS_VALUE(inputs[count - 1], int);
    self->answers = true;
}

static tactus_devs_model *build_clock(void)
{
    static const tactus_devs_port inputs[] = {TACTUS_DEVS_PORT("in", int), TACTUS_DEVS_END};
    static const tactus_devs_port outputs[] = {TACTUS_DEVS_PORT("count", int),
                                               TACTUS_DEVS_PORT("twice", int), TACTUS_DEVS_END};
    static const tactus_devs_atomic kind = {sizeof kind,   "ticker",        inputs,
                                            outputs,       sizeof(ticker),  ticker_advance,
                                            ticker_output, ticker_internal, ticker_external};
    tactus_devs_model *model = tactus_devs_model_new("clock");
    tactus_devs_add_ports(model, inputs, outputs);
    tactus_devs_add_atomic(model, "ticker", &kind, &(ticker){.left = 0.25}, NULL);
    tactus_devs_couple(model, "in", "ticker.in");
    tactus_devs_couple(model, "ticker.count", "count");
    tactus_devs_couple(model, "ticker.twice", "twice");
    return model;
}

int main(int argc, char **argv)
{
    tactus_hybrid_program plant = {.size = sizeof plant, .build = build_plant};
    if (argc < 2 || strcmp(argv[1], "control") == 0)
        return control();
    return strcmp(argv[1], "plant") == 0
               ? tactus_hybrid_main(&plant, argc - 1, argv + 1)
               : tactus_devs_main(build_clock(), NULL, argc - 1, argv + 1);
}
