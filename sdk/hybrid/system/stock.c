/* The stock parts. Those that large models have many of are evaluated in batches. */
#include "base/grid.h"
#include "devs/model/model.h"

#include <tactus/hybrid_stock.h>

enum { MOST_TERMS = 1 << 20 };

static const tactus_devs_port signal_in[] = {TACTUS_SIGNAL_PORT("in"), TACTUS_DEVS_END};
static const tactus_devs_port signal_out[] = {TACTUS_SIGNAL_PORT("out"), TACTUS_DEVS_END};
static const tactus_devs_port event_in[] = {TACTUS_DEVS_PORT("in", double), TACTUS_DEVS_END};
static const tactus_devs_port event_out[] = {TACTUS_DEVS_PORT("out", double), TACTUS_DEVS_END};

static tactus_status require(tactus_devs_model *parent, const char *name, tactus_devs_model **added,
                             bool holds, const char *rule)
{
    TAC_TRY(tac_model_check_addition(parent, name, added));
    return holds ? TACTUS_OK : tac_model_refuse(parent, name, TACTUS_INVALID_ARGUMENT, rule);
}

/* For a kind whose data, or else whose state, is one number. */
static tactus_status add(tactus_devs_model *parent, const char *name, tactus_hybrid_atomic kind,
                         double number, tactus_devs_model **added)
{
    TAC_TRY(require(parent, name, added, isfinite(number), "its number must be finite"));
    kind.size = sizeof kind;
    kind.data_size = kind.state_count ? 0 : sizeof number;
    return tactus_hybrid_add_atomic(parent, name, &kind, &number, &number, added);
}

static void threshold_guard(const tactus_hybrid_point *at, double *guard)
{
    *guard = at->input[0] - *(const double *)at->data;
}

static void threshold_event(const tactus_hybrid_event *event, tactus_hybrid_context *self)
{
    tactus_hybrid_emit(self, 0, &(double){event->crossed[0]}, sizeof(double));
}

tactus_status tactus_hybrid_add_threshold(tactus_devs_model *parent, const char *name, double level,
                                          tactus_hybrid_crossing crossing,
                                          tactus_devs_model **added)
{
    tactus_hybrid_atomic kind = {.name = "threshold",
                                 .inputs = signal_in,
                                 .outputs = event_out,
                                 .guard_count = 1,
                                 .guards = threshold_guard,
                                 .crossings = &crossing,
                                 .on_event = threshold_event};
    return add(parent, name, kind, level, added);
}

typedef struct sampler {
    tac_grid period;
    double taken;
} sampler;

static double sampler_next_time(const void *data)
{
    const sampler *self = data;
    return tac_grid_time(self->period, self->taken);
}

static void sampler_event(const tactus_hybrid_event *event, tactus_hybrid_context *self)
{
    ((sampler *)event->data)->taken++;
    tactus_hybrid_emit(self, 0, event->input, sizeof(double));
}

tactus_status tactus_hybrid_add_sampler(tactus_devs_model *parent, const char *name, double period,
                                        tactus_devs_model **added)
{
    static const tactus_hybrid_atomic kind = {.size = sizeof kind,
                                              .name = "sampler",
                                              .inputs = signal_in,
                                              .outputs = event_out,
                                              .data_size = sizeof(sampler),
                                              .next_time = sampler_next_time,
                                              .on_event = sampler_event};
    TAC_TRY(require(parent, name, added, period > 0 && isfinite(period),
                    "the period must be finite and above zero"));
    return tactus_hybrid_add_atomic(parent, name, &kind, &(sampler){tac_grid_of(period)}, NULL,
                                    added);
}

static void output_data(const tactus_hybrid_point *first, size_t count, double *outputs)
{
    memcpy(outputs, first->data, count * sizeof *outputs);
}

static void hold_event(const tactus_hybrid_event *event, tactus_hybrid_context *self)
{
    (void)self;
    *(double *)event->data = TACTUS_DEVS_VALUE(event->messages[event->count - 1], double);
}

tactus_status tactus_hybrid_add_hold(tactus_devs_model *parent, const char *name, double initial,
                                     tactus_devs_model **added)
{
    tactus_hybrid_atomic kind = {.name = "hold",
                                 .inputs = event_in,
                                 .outputs = signal_out,
                                 .batch_output = output_data,
                                 .no_feedthrough = true,
                                 .on_event = hold_event};
    return add(parent, name, kind, initial, added);
}

tactus_status tactus_hybrid_add_constant(tactus_devs_model *parent, const char *name, double value,
                                         tactus_devs_model **added)
{
    tactus_hybrid_atomic kind = {
        .name = "constant", .outputs = signal_out, .batch_output = output_data};
    return add(parent, name, kind, value, added);
}

/* A sum's data is the number of its terms, and then their weights. */
static void sum_output(const tactus_hybrid_point *first, size_t count, double *outputs)
{
    const double *weight = first->data, *input = first->input;
    size_t terms = (size_t)*weight;
    for (size_t i = 0; i < count; i++, weight += terms + 1, input += terms) {
        double sum = 0;
        for (size_t k = 0; k < terms; k++)
            sum += weight[k + 1] * input[k];
        outputs[i] = sum;
    }
}

tactus_status tactus_hybrid_add_sum(tactus_devs_model *parent, const char *name,
                                    const double *weights, size_t count, tactus_devs_model **added)
{
    TAC_TRY(require(parent, name, added, count > 0 && count <= MOST_TERMS,
                    "a sum has from one to a million terms"));
    for (size_t i = 0; weights && i < count; i++)
        TAC_TRY(require(parent, name, added, isfinite(weights[i]), "a weight must be finite"));
    double *data = tac_allocate(count + 1, sizeof *data);
    tactus_devs_port *inputs = tac_allocate(count + 1, sizeof *inputs);
    data[0] = (double)count;
    for (size_t i = 0; i < count; i++) {
        data[i + 1] = weights ? weights[i] : 1;
        inputs[i] = (tactus_devs_port)TACTUS_SIGNAL_PORT(tac_format("in%zu", i + 1));
    }
    tactus_hybrid_atomic kind = {.size = sizeof kind,
                                 .name = "sum",
                                 .inputs = inputs,
                                 .outputs = signal_out,
                                 .data_size = (count + 1) * sizeof *data,
                                 .batch_output = sum_output};
    tactus_status status = tactus_hybrid_add_atomic(parent, name, &kind, data, NULL, added);
    for (size_t i = 0; i < count; i++)
        free((void *)inputs[i].name);
    free(inputs);
    free(data);
    return status;
}

static void gain_output(const tactus_hybrid_point *first, size_t count, double *outputs)
{
    const double *factors = first->data, *inputs = first->input;
    for (size_t i = 0; i < count; i++)
        outputs[i] = factors[i] * inputs[i];
}

tactus_status tactus_hybrid_add_gain(tactus_devs_model *parent, const char *name, double factor,
                                     tactus_devs_model **added)
{
    tactus_hybrid_atomic kind = {
        .name = "gain", .inputs = signal_in, .outputs = signal_out, .batch_output = gain_output};
    return add(parent, name, kind, factor, added);
}

static void integrator_rates(const tactus_hybrid_point *first, size_t count, double *rates)
{
    memcpy(rates, first->input, count * sizeof *rates);
}

tactus_status tactus_hybrid_add_integrator(tactus_devs_model *parent, const char *name,
                                           double initial, tactus_devs_model **added)
{
    tactus_hybrid_atomic kind = {.name = "integrator",
                                 .inputs = signal_in,
                                 .outputs = signal_out,
                                 .state_count = 1,
                                 .batch_derivatives = integrator_rates};
    return add(parent, name, kind, initial, added);
}
