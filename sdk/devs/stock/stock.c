/* The generator, the buffer, the processor and the transducer. */
#include "devs/engine/simulator.h"

#include <tactus/devs_draws.h>
#include <tactus/devs_stock.h>

#define JOB_PORT(name) TACTUS_DEVS_PORT(name, tactus_devs_job)

__attribute__((noinline)) static double draw_shaped(const tactus_devs_duration *duration,
                                                    tactus_devs_context *self)
{
    double mean = duration->mean, spread = duration->spread;
    if (duration->distribution == TACTUS_DEVS_TRIANGULAR)
        return tactus_devs_triangular(self, mean - spread, mean, mean + spread);
    if (duration->distribution == TACTUS_DEVS_WEIBULL)
        return tactus_devs_weibull(self, spread, mean / tgamma(1 + 1 / spread));
    double relative_variance = (spread / mean) * (spread / mean);
    if (duration->distribution == TACTUS_DEVS_GAMMA)
        return tactus_devs_gamma(self, 1 / relative_variance, mean * relative_variance);
    double variance = log1p(relative_variance);
    return tactus_devs_lognormal(self, log(mean) - variance / 2, sqrt(variance));
}

static double draw(const tactus_devs_duration *duration, tactus_devs_context *self)
{
    if (duration->distribution == TACTUS_DEVS_EXPONENTIAL)
        return tactus_devs_exponential(self, duration->mean);
    if (duration->distribution == TACTUS_DEVS_UNIFORM)
        return duration->mean + duration->spread * (2 * tactus_devs_uniform(self) - 1);
    return duration->distribution == TACTUS_DEVS_CONSTANT ? duration->mean
                                                          : draw_shaped(duration, self);
}

/* The states of all but the buffer start with the time of their next internal transition, which
 * an input that is ignored must leave exactly as it is. */
static double first_member(const void *state)
{
    return *(const double *)state;
}

static double now(const tactus_devs_context *self)
{
    return self->kernel->simulator->now;
}

typedef struct generator {
    double next_time;
    uint64_t made, count;
    tactus_devs_duration interval;
} generator;

static void generator_start(void *state, tactus_devs_context *self)
{
    generator *g = state;
    g->next_time = now(self) + draw(&g->interval, self);
}

static void generator_lambda(const void *state, tactus_devs_context *self)
{
    const generator *g = state;
    tactus_devs_job job = {g->made + 1, g->next_time};
    tactus_devs_emit(self, 0, &job, sizeof job);
}

static void generator_delta_int(void *state, tactus_devs_context *self)
{
    generator *g = state;
    if (++g->made == g->count)
        g->next_time = TACTUS_DEVS_NEVER;
    else
        g->next_time += draw(&g->interval, self);
}

static void generator_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                                size_t count, tactus_devs_context *self)
{
    (void)elapsed, (void)inputs, (void)count, (void)self;
    ((generator *)state)->next_time = TACTUS_DEVS_NEVER;
}

static const tactus_devs_atomic generator_kind = {
    .size = sizeof generator_kind,
    .name = "generator",
    .inputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_EVENT_PORT("stop")),
    .outputs = TACTUS_DEVS_PORTS(JOB_PORT("out")),
    .state_size = sizeof(generator),
    .next_time = first_member,
    .lambda = generator_lambda,
    .delta_int = generator_delta_int,
    .delta_ext = generator_delta_ext,
    .start = generator_start,
};

enum { BUFFER_IN, BUFFER_DONE };

typedef struct buffer {
    tactus_devs_job *ring; /* of a power of two; job n is at n modulo that */
    uint64_t room;
    uint64_t arrived, solved, dropped;
    uint64_t capacity, servers, busy;
} buffer;

static double buffer_ta(const void *state)
{
    const buffer *b = state;
    return b->busy < b->servers && b->arrived != b->solved ? 0 : TACTUS_DEVS_NEVER;
}

static void buffer_lambda(const void *state, tactus_devs_context *self)
{
    const buffer *b = state;
    tactus_devs_emit(self, 0, &b->ring[b->solved & (b->room - 1)], sizeof *b->ring);
}

static void buffer_delta_int(void *state, tactus_devs_context *self)
{
    (void)self;
    buffer *b = state;
    b->solved++;
    b->busy++;
}

/* With the old jobs in both halves, each is where either size of ring looks for it. */
__attribute__((noinline)) static void double_ring(buffer *b)
{
    uint64_t room = b->room;
    b->room = room ? 2 * room : 16;
    b->ring = tac_reallocate(b->ring, b->room, sizeof *b->ring);
    memcpy(b->ring + room, b->ring, room * sizeof *b->ring);
}

static void buffer_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                             size_t count, tactus_devs_context *self)
{
    (void)elapsed, (void)self;
    buffer *b = state;
    for (size_t i = 0; i < count; i++) {
        uint64_t held = b->arrived - b->solved;
        if (inputs[i].port == BUFFER_DONE) {
            b->busy -= b->busy > 0;
        } else if (b->capacity && held >= b->capacity &&
                   held - b->capacity >= b->servers - b->busy) {
            b->dropped++;
        } else {
            if (held == b->room)
                double_ring(b);
            b->ring[b->arrived++ & (b->room - 1)] = TACTUS_DEVS_VALUE(inputs[i], tactus_devs_job);
        }
    }
}

static void buffer_stop(void *state, tactus_devs_context *self)
{
    (void)self;
    free(((buffer *)state)->ring);
}

/* The buffer with no ring, and then the jobs that it holds. */
static size_t buffer_save(const void *state, void *bytes, size_t capacity)
{
    const buffer *b = state;
    size_t held = b->arrived - b->solved, size = sizeof *b + held * sizeof *b->ring;
    if (capacity < size)
        return size;
    buffer *head = bytes;
    *head = *b;
    head->ring = NULL;
    for (size_t i = 0; i < held; i++)
        ((tactus_devs_job *)(head + 1))[i] = b->ring[(b->solved + i) & (b->room - 1)];
    return size;
}

static bool buffer_restore(void *state, const void *bytes, size_t size)
{
    buffer *b = state;
    const buffer *head = bytes;
    if (size < sizeof *b || (size - sizeof *b) / sizeof *b->ring != head->arrived - head->solved)
        return false;
    size_t held = head->arrived - head->solved;
    while (b->room < held)
        double_ring(b);
    *b = (buffer){b->ring,       b->room,        head->arrived, head->solved,
                  head->dropped, head->capacity, head->servers, head->busy};
    for (size_t i = 0; i < held; i++)
        b->ring[(b->solved + i) & (b->room - 1)] = ((const tactus_devs_job *)(head + 1))[i];
    return true;
}

static const tactus_devs_atomic buffer_kind = {
    .size = sizeof buffer_kind,
    .name = "buffer",
    .inputs = TACTUS_DEVS_PORTS(JOB_PORT("in"), TACTUS_DEVS_EVENT_PORT("done")),
    .outputs = TACTUS_DEVS_PORTS(JOB_PORT("out")),
    .state_size = sizeof(buffer),
    .ta = buffer_ta,
    .lambda = buffer_lambda,
    .delta_int = buffer_delta_int,
    .delta_ext = buffer_delta_ext,
    .stop = buffer_stop,
    .save = buffer_save,
    .restore = buffer_restore,
};

typedef struct processor {
    double next_time;
    tactus_devs_job job;
    uint64_t arrived, solved, dropped;
    tactus_devs_duration service;
} processor;

static void processor_lambda(const void *state, tactus_devs_context *self)
{
    const processor *p = state;
    tactus_devs_emit(self, 0, &p->job, sizeof p->job);
}

static void processor_delta_int(void *state, tactus_devs_context *self)
{
    (void)self;
    processor *p = state;
    p->solved++;
    p->next_time = TACTUS_DEVS_NEVER;
}

static void processor_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                                size_t count, tactus_devs_context *self)
{
    (void)elapsed;
    processor *p = state;
    bool idle = p->arrived == p->solved;
    p->dropped += count - idle;
    if (idle) {
        p->arrived++;
        p->job = TACTUS_DEVS_VALUE(inputs[0], tactus_devs_job);
        p->next_time = now(self) + draw(&p->service, self);
    }
}

static const tactus_devs_atomic processor_kind = {
    .size = sizeof processor_kind,
    .name = "processor",
    .inputs = TACTUS_DEVS_PORTS(JOB_PORT("in")),
    .outputs = TACTUS_DEVS_PORTS(JOB_PORT("out")),
    .state_size = sizeof(processor),
    .next_time = first_member,
    .lambda = processor_lambda,
    .delta_int = processor_delta_int,
    .delta_ext = processor_delta_ext,
};

enum { TRANSDUCER_ARRIVED, TRANSDUCER_SOLVED };

typedef struct transducer {
    double next_time, end_time;
    uint64_t arrived, solved;
    double total, longest, last_solved;
} transducer;

static void transducer_lambda(const void *state, tactus_devs_context *self)
{
    (void)state;
    tactus_devs_emit(self, 0, NULL, 0);
}

static void transducer_delta_int(void *state, tactus_devs_context *self)
{
    (void)self;
    ((transducer *)state)->next_time = TACTUS_DEVS_NEVER;
}

static void transducer_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                                 size_t count, tactus_devs_context *self)
{
    (void)elapsed;
    transducer *t = state;
    for (size_t i = 0; i < count && now(self) <= t->end_time; i++) {
        if (inputs[i].port == TRANSDUCER_ARRIVED) {
            t->arrived++;
            continue;
        }
        double in_system = now(self) - TACTUS_DEVS_VALUE(inputs[i], tactus_devs_job).created;
        t->solved++;
        t->total += in_system;
        t->longest = in_system > t->longest ? in_system : t->longest;
        t->last_solved = now(self);
    }
}

static const tactus_devs_atomic transducer_kind = {
    .size = sizeof transducer_kind,
    .name = "transducer",
    .inputs = TACTUS_DEVS_PORTS(JOB_PORT("arrived"), JOB_PORT("solved")),
    .outputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_EVENT_PORT("stop")),
    .state_size = sizeof(transducer),
    .next_time = first_member,
    .lambda = transducer_lambda,
    .delta_int = transducer_delta_int,
    .delta_ext = transducer_delta_ext,
};

/* A kind of its own, since saves hold a plain transducer's state byte for byte. */
typedef struct late_transducer {
    transducer counts;
    double warm_up;
} late_transducer;

static void late_transducer_delta_ext(void *state, double elapsed,
                                      const tactus_devs_message *inputs, size_t count,
                                      tactus_devs_context *self)
{
    if (now(self) >= ((const late_transducer *)state)->warm_up)
        transducer_delta_ext(state, elapsed, inputs, count, self);
}

static const tactus_devs_atomic late_transducer_kind = {
    .size = sizeof late_transducer_kind,
    .name = "transducer",
    .inputs = TACTUS_DEVS_PORTS(JOB_PORT("arrived"), JOB_PORT("solved")),
    .outputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_EVENT_PORT("stop")),
    .state_size = sizeof(late_transducer),
    .next_time = first_member,
    .lambda = transducer_lambda,
    .delta_int = transducer_delta_int,
    .delta_ext = late_transducer_delta_ext,
};

static tactus_status read_options(tactus_devs_model *parent, const char *name, void *known,
                                  size_t size, const void *given, const char *what)
{
    tac_error error;
    tactus_status status = tac_copy_options(known, size, given, what, &error);
    return status == TACTUS_OK ? status : tac_model_refuse(parent, name, status, error.message);
}

static const char *duration_fault(const tactus_devs_duration *duration)
{
    if ((unsigned)duration->distribution > TACTUS_DEVS_WEIBULL)
        return "the distribution is not constant, exponential, uniform, triangular, lognormal, "
               "gamma or Weibull";
    if (!(duration->mean >= 0) || isinf(duration->mean))
        return "the mean must be finite, and zero or more";
    if (duration->distribution >= TACTUS_DEVS_LOGNORMAL)
        return duration->mean > 0 && duration->spread > 0 && isfinite(duration->spread)
                   ? NULL
                   : "the mean, and the deviation or the shape, must be finite and above zero";
    if (!(duration->spread >= 0 && duration->spread <= duration->mean))
        return "the spread must be from zero to the mean";
    return NULL;
}

tactus_status tactus_devs_add_generator(tactus_devs_model *parent, const char *name,
                                        const tactus_devs_generator_options *options,
                                        tactus_devs_model **added)
{
    tactus_devs_generator_options known;
    TAC_TRY(tac_model_check_addition(parent, name, added));
    TAC_TRY(
        read_options(parent, name, &known, sizeof known, options, "tactus_devs_generator_options"));
    const char *fault = duration_fault(&known.interval);
    if (!fault && known.interval.mean == 0 && known.count == 0)
        fault = "a generator with no count needs an interval whose mean is more than zero";
    if (fault)
        return tac_model_refuse(parent, name, TACTUS_INVALID_ARGUMENT, fault);
    generator state = {.count = known.count, .interval = known.interval};
    return tactus_devs_add_atomic(parent, name, &generator_kind, &state, added);
}

tactus_status tactus_devs_add_buffer(tactus_devs_model *parent, const char *name,
                                     const tactus_devs_buffer_options *options,
                                     tactus_devs_model **added)
{
    tactus_devs_buffer_options known;
    TAC_TRY(tac_model_check_addition(parent, name, added));
    TAC_TRY(
        read_options(parent, name, &known, sizeof known, options, "tactus_devs_buffer_options"));
    buffer state = {.capacity = known.capacity, .servers = known.servers ? known.servers : 1};
    return tactus_devs_add_atomic(parent, name, &buffer_kind, &state, added);
}

tactus_status tactus_devs_add_processor(tactus_devs_model *parent, const char *name,
                                        const tactus_devs_processor_options *options,
                                        tactus_devs_model **added)
{
    tactus_devs_processor_options known;
    TAC_TRY(tac_model_check_addition(parent, name, added));
    TAC_TRY(
        read_options(parent, name, &known, sizeof known, options, "tactus_devs_processor_options"));
    const char *fault = duration_fault(&known.service);
    if (fault)
        return tac_model_refuse(parent, name, TACTUS_INVALID_ARGUMENT, fault);
    processor state = {.next_time = TACTUS_DEVS_NEVER, .service = known.service};
    return tactus_devs_add_atomic(parent, name, &processor_kind, &state, added);
}

tactus_status tactus_devs_add_transducer(tactus_devs_model *parent, const char *name,
                                         const tactus_devs_transducer_options *options,
                                         tactus_devs_model **added)
{
    tactus_devs_transducer_options known;
    TAC_TRY(tac_model_check_addition(parent, name, added));
    TAC_TRY(read_options(parent, name, &known, sizeof known, options,
                         "tactus_devs_transducer_options"));
    if (!(known.observation_time >= 0))
        return tac_model_refuse(parent, name, TACTUS_INVALID_ARGUMENT,
                                "the observation time must be zero or more");
    double end_time = known.observation_time > 0 ? known.observation_time : TACTUS_DEVS_NEVER;
    if (!(known.warm_up >= 0 && known.warm_up < end_time))
        return tac_model_refuse(
            parent, name, TACTUS_INVALID_ARGUMENT,
            "the warm-up time must be zero or more, and before the observation time");
    late_transducer state = {{.next_time = end_time, .end_time = end_time}, known.warm_up};
    return tactus_devs_add_atomic(
        parent, name, known.warm_up > 0 ? &late_transducer_kind : &transducer_kind, &state, added);
}

static bool summarize(const tactus_devs_atomic *kind, const void *state,
                      tactus_devs_job_summary *summary)
{
    const generator *g = state;
    const buffer *b = state;
    const processor *p = state;
    const transducer *t = state;
    double from = kind->delta_ext == late_transducer_delta_ext
                      ? ((const late_transducer *)state)->warm_up
                      : 0;
    if (kind->lambda == generator_lambda)
        *summary = (tactus_devs_job_summary){.solved = g->made};
    else if (kind->lambda == buffer_lambda)
        *summary = (tactus_devs_job_summary){0, b->arrived, b->solved, b->dropped};
    else if (kind->lambda == processor_lambda)
        *summary = (tactus_devs_job_summary){0, p->arrived, p->solved, p->dropped};
    else if (kind->lambda == transducer_lambda)
        *summary = (tactus_devs_job_summary){
            .arrived = t->arrived,
            .solved = t->solved,
            .mean_time_in_system = t->solved ? t->total / (double)t->solved : 0,
            .longest_time_in_system = t->longest,
            .throughput = t->last_solved > from ? (double)t->solved / (t->last_solved - from) : 0};
    else
        return false;
    return true;
}

tactus_status tactus_devs_get_job_summary(tactus_devs_simulator *simulator,
                                          const tactus_devs_model *model,
                                          tactus_devs_job_summary *summary)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    const tactus_devs_atomic *kind = tactus_devs_model_kind(model);
    const void *state = tactus_devs_state(simulator, model);
    if (kind && !state)
        return TAC_FAIL(&simulator->error, TACTUS_NAME_NOT_FOUND,
                        "%s does not run in this simulator", tactus_devs_model_path(model));
    tactus_devs_job_summary result;
    if (!kind || !summarize(kind, state, &result))
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_ARGUMENT,
                        "%s is not a stock generator, buffer, processor or transducer",
                        model ? tactus_devs_model_path(model) : "null");
    return tac_copy_result(summary, &result, sizeof result, "tactus_devs_job_summary",
                           &simulator->error);
}
