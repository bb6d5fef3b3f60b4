/* Driving a run, and how one fails. */
#include "support.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

DEVS_SUITE(run);

static tactus_devs_model *lone(const tactus_devs_atomic *kind, relay state)
{
    tactus_devs_model *top = tactus_devs_model_new("m"), *box = add_box(top, "box");
    tactus_devs_add_ports(top, relay_kind.inputs, relay_kind.outputs);
    tactus_devs_add_atomic(box, "a", kind, &state, NULL);
    tactus_devs_couple(top, "in", "box.in");
    tactus_devs_couple(box, "in", "a.in");
    tactus_devs_couple(box, "a.out", "out");
    tactus_devs_couple(top, "box.out", "out");
    return top;
}

typedef struct results {
    tactus_devs_simulator *simulator;
    double times[4];
    int values[4];
    size_t count;
} results;

static void keep_result(const tactus_devs_event *event, void *context)
{
    results *kept = context;
    cr_assert_eq(tactus_devs_step(kept->simulator), TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK);
    kept->times[kept->count] = event->time;
    kept->values[kept->count++] = *(const int *)event->value.data;
    tactus_devs_pause(kept->simulator);
}

Test(run, injected_inputs_come_out_as_results_and_an_observer_can_pause)
{
    for (int engine = TACTUS_DEVS_COMPOSED; engine <= TACTUS_DEVS_HIERARCHICAL; engine++) {
        tactus_devs_model *top = lone(&relay_kind, (relay){NEVER, 2});
        results kept = {start(top, (tactus_devs_options){.engine = engine})};
        tactus_devs_simulator *simulator = kept.simulator;
        OK(tactus_devs_observe(simulator, TACTUS_DEVS_ON_RESULT, keep_result, &kept));
        OK(tactus_devs_inject(simulator, 5, "box.a.in", &(int){20}, sizeof(int)));
        OK(tactus_devs_inject(simulator, 1, "in", &(int){3}, sizeof(int)));
        cr_assert_eq(tactus_devs_next_time(simulator), 1);
        OK(tactus_devs_run(simulator, NEVER));
        cr_assert(kept.count == 1 && kept.times[0] == 3 && kept.values[0] == 3);
        OK(tactus_devs_run(simulator, 6.5));
        cr_assert(kept.count == 1 && tactus_devs_time(simulator) == 5);
        OK(tactus_devs_step(simulator));
        cr_assert(kept.count == 2 && kept.times[1] == 7 && kept.values[1] == 23);
        cr_assert_eq(tactus_devs_step(simulator), TACTUS_END_OF_RUN);
        tactus_devs_simulator_free(simulator);
        tactus_devs_model_free(top);
    }
}

Test(run, wrong_input_is_refused_and_the_run_goes_on)
{
    tactus_devs_model *top = lone(&relay_kind, (relay){4, NEVER});
    tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
    OK(tactus_devs_run(simulator, 4));
    int one = 1;
    cr_assert_eq(tactus_devs_inject(simulator, 3, "in", &one, sizeof one),
                 TACTUS_LOGICAL_TIME_ALREADY_PASSED);
    cr_assert_eq(tactus_devs_inject(simulator, NAN, "in", &one, sizeof one),
                 TACTUS_INVALID_LOGICAL_TIME);
    cr_assert_eq(tactus_devs_inject(simulator, 4, "out", &one, sizeof one), TACTUS_NAME_NOT_FOUND);
    cr_assert_eq(tactus_devs_inject(simulator, 4, "in", &one, 2), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_devs_run(simulator, -1), TACTUS_INVALID_LOGICAL_TIME);
    OK(tactus_devs_inject(simulator, 4, "in", &one, sizeof one));
    OK(tactus_devs_step(simulator));
    OK(tactus_devs_finish(simulator));
    cr_assert_eq(tactus_devs_step(simulator), TACTUS_INVALID_ARGUMENT);
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(top);
}

Test(run, negative_or_nan_time_advance_names_the_model)
{
    for (int engine = TACTUS_DEVS_COMPOSED; engine <= TACTUS_DEVS_HIERARCHICAL; engine++) {
        tactus_devs_options options = {.engine = engine};
        expect_run_failure(lone(&relay_kind, (relay){NAN}), options, TACTUS_INVALID_TIME_ADVANCE,
                           "m.box.a at time 0: the time advance is nan");
        tactus_devs_model *top = lone(&relay_kind, (relay){NEVER, -1e-300});
        add_relay(top, "b", (relay){2.5, NEVER});
        tactus_devs_couple(top, "b.out", "box.in");
        expect_run_failure(top, options, TACTUS_INVALID_TIME_ADVANCE,
                           "m.box.a at time 2.5: the time advance is -1e-300");
        expect_run_failure(lone(&relay_kind, (relay){1, .delay = -1}), options,
                           TACTUS_INVALID_TIME_ADVANCE, "the delay on \"out\" is -1");
    }
}

static void emit_wrongly(const void *state, tactus_devs_context *self)
{
    double value = 0;
    switch (((const relay *)state)->value) {
    case 0: tactus_devs_emit(self, 0, &value, sizeof value); break;
    case 1: tactus_devs_emit(self, 1, &value, sizeof(int)); break;
    case 2: tactus_devs_emit(self, 0, NULL, sizeof(int)); break;
    case 3: tactus_devs_fail(self, "jammed at %d%%", 40); break;
    case 4: tactus_devs_fetch(self, 77, &(tactus_bytes){0}); break;
    default: break;
    }
}

static void emit_in_transition(void *state, tactus_devs_context *self)
{
    tactus_devs_emit(self, 0, &((relay *)state)->value, sizeof(int));
}

Test(run, misbehaving_model_fails_the_run_by_name)
{
    static const struct {
        tactus_status status;
        const char *message;
    } cases[] = {
        {TACTUS_INVALID_MODEL, "m.box.a at time 1: it emits 8 bytes on \"out\""},
        {TACTUS_INVALID_MODEL, "it emits on output 1, but has 1"},
        {TACTUS_INVALID_MODEL, "it emits a null value"},
        {TACTUS_MODEL_FAILED, "m.box.a at time 1: jammed at 40%"},
        {TACTUS_DATA_NOT_FOUND, "no data with the id 77"},
        {TACTUS_INVALID_MODEL, "it emits outside its output function"},
    };
    tactus_devs_atomic kind = relay_kind;
    kind.lambda = emit_wrongly;
    kind.delta_int = emit_in_transition;
    for (int i = 0; i < (int)(sizeof cases / sizeof *cases); i++)
        expect_run_failure(lone(&kind, (relay){1, NEVER, i}), (tactus_devs_options){0},
                           cases[i].status, cases[i].message);
}

static size_t pick_none(const tactus_devs_model *const *imminent, size_t count, void *context)
{
    (void)imminent, (void)context;
    return count;
}

Test(run, select_that_picks_nobody_fails_the_run)
{
    tactus_devs_model *top = lone(&relay_kind, (relay){1});
    add_relay(top, "b", (relay){1});
    tactus_devs_set_select(top, pick_none, NULL);
    expect_run_failure(top, (tactus_devs_options){.formalism = TACTUS_DEVS_CLASSIC},
                       TACTUS_INVALID_MODEL, "m at time 1: SELECT picked position 2 of 2");
}

Test(run, zero_delay_loop_is_stopped_and_only_its_members_are_named)
{
    for (int run = 0; run < 8; run++) {
        tactus_devs_model *top = lone(&relay_kind, (relay){NEVER, 0});
        add_relay(top, "echo", (relay){NEVER, 0});
        add_relay(top, "listener", (relay){NEVER, NEVER});
        add_relay(top, "starter", (relay){3, NEVER});
        tactus_devs_couple(top, "starter.out", "box.in");
        tactus_devs_couple(top, "box.out", "echo.in");
        tactus_devs_couple(top, "echo.out", "box.in");
        tactus_devs_couple(top, "echo.out", "listener.in");
        tactus_devs_simulator *simulator =
            start(top, (tactus_devs_options){.engine = run % 2,
                                             .formalism = run / 2 % 2,
                                             .zero_delay_limit = run < 4 ? 50 : 0});
        cr_assert_eq(tactus_devs_run(simulator, 10), TACTUS_ZERO_DELAY_LOOP);
        cr_assert_eq(statistics_of(simulator).steps, run < 4 ? 50 : 100040);
        cr_assert_eq(tactus_devs_step(simulator), TACTUS_ZERO_DELAY_LOOP);
        expect_text(tactus_devs_error_message(simulator), "m at time 3: a zero-delay loop");
        cr_assert_str_eq(strstr(tactus_devs_error_message(simulator), "through"),
                         "through m.box.a, m.echo");
        tactus_devs_simulator_free(simulator);
        tactus_devs_model_free(top);
    }
}

typedef struct moments {
    double uniform[2], exponential[2], normal[2];
} moments;

static void take_moments(void *state, tactus_devs_context *self)
{
    enum { DRAWS = 200000 };
    moments *m = state;
    for (int i = 0; i < DRAWS; i++) {
        double draws[] = {tactus_devs_uniform(self), tactus_devs_exponential(self, 3),
                          tactus_devs_normal(self, 1, 2)};
        double *sums[] = {m->uniform, m->exponential, m->normal};
        for (int j = 0; j < 3; j++) {
            sums[j][0] += draws[j] / DRAWS;
            sums[j][1] += draws[j] * draws[j] / DRAWS;
        }
    }
}

static moments moments_of(const char *name, bool with_neighbour)
{
    tactus_devs_atomic kind = {sizeof kind, .state_size = sizeof(moments), .start = take_moments};
    tactus_devs_model *top = tactus_devs_model_new("m"), *drawer = NULL;
    if (with_neighbour)
        tactus_devs_add_atomic(top, "neighbour", &kind, NULL, NULL);
    tactus_devs_add_atomic(top, name, &kind, NULL, &drawer);
    tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
    moments result = *(const moments *)tactus_devs_state(simulator, drawer);
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(top);
    return result;
}

Test(run, random_stream_follows_the_path_alone_and_has_the_right_moments)
{
    moments m = moments_of("a", false);
    cr_assert_eq(moments_of("a", true).uniform[0], m.uniform[0]);
    cr_assert_neq(moments_of("b", false).uniform[0], m.uniform[0]);
    cr_assert(fabs(m.uniform[0] - 0.5) < 0.003 && fabs(m.uniform[1] - 1.0 / 3) < 0.003);
    cr_assert(fabs(m.exponential[0] - 3) < 0.03 && fabs(m.exponential[1] - 18) < 0.4);
    cr_assert(fabs(m.normal[0] - 1) < 0.02 && fabs(m.normal[1] - 5) < 0.08);
}

enum { INVERTED_DRAWS = 12, INTERRUPTION = 8 };

typedef struct inversion {
    bool by_hand;
    double draws[INVERTED_DRAWS];
} inversion;

static void invert(void *state, tactus_devs_context *self)
{
    inversion *s = state;
    for (int i = 0; i < INVERTED_DRAWS; i++)
        s->draws[i] = s->by_hand || i == INTERRUPTION
                          ? (i + 1) * -log(1 - tactus_devs_uniform(self))
                          : tactus_devs_exponential(self, i + 1);
}

Test(run, exponential_draw_inverts_the_next_uniform_one_whatever_came_before)
{
    tactus_devs_atomic kind = {sizeof kind, .state_size = sizeof(inversion), .start = invert};
    inversion drawn[2];
    for (int by_hand = 0; by_hand < 2; by_hand++) {
        tactus_devs_model *top = tactus_devs_model_new("m"), *drawer = NULL;
        tactus_devs_add_atomic(top, "a", &kind, &(inversion){by_hand}, &drawer);
        tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
        drawn[by_hand] = *(const inversion *)tactus_devs_state(simulator, drawer);
        tactus_devs_simulator_free(simulator);
        tactus_devs_model_free(top);
    }
    for (int i = 0; i < INVERTED_DRAWS; i++)
        cr_assert_eq(drawn[0].draws[i], drawn[1].draws[i], "draw %d", i);
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void overrun(void *state, tactus_devs_context *self)
{
    for (double end = seconds() + 0.02; seconds() < end;)
        continue;
    relay_kind.delta_int(state, self);
}

/* Only lower bounds on wall time are asserted, so a busy machine cannot fail it. */
Test(run, pacing_waits_for_the_wall_clock_and_counts_what_it_misses)
{
    tactus_devs_atomic slow = relay_kind;
    slow.delta_int = overrun;
    for (int strict = 0; strict < 2; strict++) {
        tactus_devs_model *top = lone(&slow, (relay){1, NEVER});
        add_relay(top, "held", (relay){2, NEVER});
        add_relay(top, "last", (relay){50, NEVER});
        tactus_devs_simulator *simulator =
            start(top, (tactus_devs_options){.speed = 1000, .deadline = strict ? 0.01 : 1000});
        double started = seconds();
        OK(tactus_devs_run(simulator, NEVER));
        cr_assert_geq(seconds() - started, 0.05);
        tactus_devs_statistics counted = statistics_of(simulator);
        cr_assert_eq(counted.deadlines, 3);
        cr_assert_eq(counted.missed_deadlines > 0, strict);
        cr_assert_geq(counted.worst_lateness, 0.019);
        tactus_devs_simulator_free(simulator);
        tactus_devs_model_free(top);
    }
}

Test(run, trace_that_cannot_be_written_fails_the_run)
{
    expect_run_failure(lone(&relay_kind, (relay){1}),
                       (tactus_devs_options){.trace_file = "no/trace.csv"},
                       TACTUS_COULD_NOT_OPEN_FILE, "no/trace.csv: cannot be written");
    expect_run_failure(lone(&relay_kind, (relay){1}),
                       (tactus_devs_options){.trace_file = "/dev/full"}, TACTUS_SYSTEM_ERROR,
                       "No space left");
}

static int format_pair(char *text, size_t capacity, const void *value, size_t size)
{
    const char *pair = value;
    return snprintf(text, capacity, "%c+%c of %zu", pair[0], pair[1], size);
}

static void expect_value(tactus_devs_port port, const void *value, size_t size, const char *shown)
{
    char text[64];
    cr_assert_eq(tactus_devs_format_value(&port, (tactus_bytes){value, size}, text, sizeof text),
                 strlen(shown));
    cr_assert_str_eq(text, shown);
}

#define EXPECT_VALUE(type, value, shown)                                                           \
    expect_value((tactus_devs_port)TACTUS_DEVS_PORT("p", type), &(type){value}, sizeof(type), shown)

Test(run, values_are_shown_by_their_type_with_every_bit)
{
    EXPECT_VALUE(double, 0.1 + 0.2, "0.30000000000000004");
    EXPECT_VALUE(float, 0.1F, "0.1");
    EXPECT_VALUE(int16_t, -2, "-2");
    EXPECT_VALUE(uint64_t, UINT64_MAX, "18446744073709551615");
    EXPECT_VALUE(bool, true, "true");
    expect_value((tactus_devs_port)TACTUS_DEVS_TEXT_PORT("p"), "é\n\\\xff", 5, "é\\x0a\\\\\\xff");
    expect_value((tactus_devs_port){"p", "pair", 2, NULL}, "ab", 2, "0x6162");
    expect_value((tactus_devs_port){"p", "pair", 2, format_pair}, "ab", 2, "a+b of 2");
}
