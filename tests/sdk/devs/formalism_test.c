/* Small cases worked out on paper from the two formalisms. Each must hold on both engines. */
#include "support.h"

DEVS_SUITE(formalism);

#define HEADER "time,model,event,port,value,next,turn,round,rank\n"

static void expect_trace(tactus_devs_model *model, tactus_devs_formalism formalism,
                         const char *expected)
{
    for (int engine = TACTUS_DEVS_COMPOSED; engine <= TACTUS_DEVS_HIERARCHICAL; engine++) {
        tactus_devs_simulator *simulator =
            start(model, (tactus_devs_options){
                             .formalism = formalism, .engine = engine, .trace_file = "trace.csv"});
        OK(tactus_devs_run(simulator, NEVER));
        OK(tactus_devs_finish(simulator));
        tactus_devs_simulator_free(simulator);
        expect_file("trace.csv", expected);
    }
    tactus_devs_model_free(model);
}

/* Both are due at 1, and a feeds b. */
static tactus_devs_model *collision(void)
{
    tactus_devs_model *top = tactus_devs_model_new("m");
    add_relay(top, "a", (relay){1, NEVER, 10});
    add_relay(top, "b", (relay){1, 2, 5});
    OK(tactus_devs_couple(top, "a.out", "b.in"));
    return top;
}

Test(formalism, parallel_models_emit_before_any_transition_and_a_collision_is_confluent)
{
    expect_trace(collision(), TACTUS_DEVS_PARALLEL,
                 HEADER "1,m.a,output,out,10,,0,0,1\n"
                        "1,m.b,output,out,5,,0,0,2\n"
                        "1,m.a,internal,,,inf,0,0,1\n"
                        "1,m.b,input,in,10,,0,0,2\n"
                        "1,m.b,confluent,,,3,0,0,2\n"
                        "3,m.b,output,out,15,,0,0,2\n"
                        "3,m.b,internal,,,inf,0,0,2\n");
}

Test(formalism, classic_input_preempts_an_imminent_model_of_lower_priority)
{
    expect_trace(collision(), TACTUS_DEVS_CLASSIC,
                 HEADER "1,m.a,output,out,10,,1,0,1\n"
                        "1,m.a,internal,,,inf,1,0,1\n"
                        "1,m.b,input,in,10,,1,0,2\n"
                        "1,m.b,external,,,3,1,0,2\n"
                        "3,m.b,output,out,15,,2,0,2\n"
                        "3,m.b,internal,,,inf,2,0,2\n");
}

Test(formalism, classic_order_of_priority_lets_the_receiver_fire_first)
{
    tactus_devs_model *top = collision();
    OK(tactus_devs_set_priority(top, NAMES("b")));
    expect_trace(top, TACTUS_DEVS_CLASSIC,
                 HEADER "1,m.b,output,out,5,,1,0,1\n"
                        "1,m.b,internal,,,inf,1,0,1\n"
                        "1,m.a,output,out,10,,2,0,2\n"
                        "1,m.b,input,in,10,,2,0,1\n"
                        "1,m.b,external,,,3,2,0,1\n"
                        "1,m.a,internal,,,inf,2,0,2\n"
                        "3,m.b,output,out,15,,1,0,1\n"
                        "3,m.b,internal,,,inf,1,0,1\n");
}

/* No order of priority does this: the middle one of three, and then the last of two. */
static size_t pick_second(const tactus_devs_model *const *imminent, size_t count, void *context)
{
    (void)context;
    cr_assert_str_eq(tactus_devs_model_name(imminent[0]), "a");
    cr_assert_geq(count, 2);
    return 1;
}

Test(formalism, select_function_chooses_among_components_even_if_they_are_in_a_group)
{
    tactus_devs_model *top = tactus_devs_model_new("m");
    add_relay(top, "a", (relay){1, NEVER, 1});
    add_relay(add_box(top, "box"), "b", (relay){1, NEVER, 2});
    add_relay(top, "c", (relay){1, NEVER, 3});
    OK(tactus_devs_set_select(top, pick_second, NULL));
    OK(tactus_devs_compose_group(top, "ac", NAMES("a", "c"), NULL));
    expect_trace(top, TACTUS_DEVS_CLASSIC,
                 HEADER "1,m.box.b,output,out,2,,1,0,2\n"
                        "1,m.box.b,internal,,,inf,1,0,2\n"
                        "1,m.c,output,out,3,,1,1,3\n"
                        "1,m.c,internal,,,inf,1,1,3\n"
                        "1,m.a,output,out,1,,1,2,1\n"
                        "1,m.a,internal,,,inf,1,2,1\n");
}

/* a's output reaches b twice: straight, and by way of box's second input. */
static tactus_devs_model *two_ways(void)
{
    tactus_devs_model *top = tactus_devs_model_new("m");
    add_relay(top, "a", (relay){0.5, NEVER, 7});
    tactus_devs_model *box = add_box(top, "box");
    add_relay(box, "b", (relay){NEVER, 0, 0});
    tactus_devs_add_ports(top, NULL, relay_kind.outputs);
    tactus_devs_add_ports(box, TACTUS_DEVS_PORTS(INT_PORT("side")), NULL);
    tactus_devs_couple(top, "a.out", "box.in");
    tactus_devs_couple(top, "a.out", "box.side");
    tactus_devs_couple(box, "in", "b.in");
    tactus_devs_couple(box, "side", "b.in");
    tactus_devs_couple(box, "b.out", "out");
    tactus_devs_couple(top, "box.out", "out");
    return top;
}

Test(formalism, parallel_bag_holds_an_event_once_for_each_way_and_zero_time_is_a_new_round)
{
    expect_trace(two_ways(), TACTUS_DEVS_PARALLEL,
                 HEADER "0.5,m.a,output,out,7,,0,0,1\n"
                        "0.5,m.a,internal,,,inf,0,0,1\n"
                        "0.5,m.box.b,input,in,7,,0,0,2\n"
                        "0.5,m.box.b,input,in,7,,0,0,2\n"
                        "0.5,m.box.b,external,,,0.5,0,0,2\n"
                        "0.5,m.box.b,output,out,14,,0,1,2\n"
                        "0.5,m,result,out,14,,0,1,2\n"
                        "0.5,m.box.b,internal,,,inf,0,1,2\n");
}

Test(formalism, classic_transition_takes_one_input)
{
    expect_trace(two_ways(), TACTUS_DEVS_CLASSIC,
                 HEADER "0.5,m.a,output,out,7,,1,0,1\n"
                        "0.5,m.a,internal,,,inf,1,0,1\n"
                        "0.5,m.box.b,input,in,7,,1,0,2\n"
                        "0.5,m.box.b,external,,,0.5,1,0,2\n"
                        "0.5,m.box.b,input,in,7,,1,0,2\n"
                        "0.5,m.box.b,external,,,0.5,1,0,2\n"
                        "0.5,m.box.b,output,out,14,,2,0,2\n"
                        "0.5,m,result,out,14,,2,0,2\n"
                        "0.5,m.box.b,internal,,,inf,2,0,2\n");
}

/* b is due at 3, when a's output of time 1 arrives. */
static tactus_devs_model *delayed(void)
{
    tactus_devs_model *top = tactus_devs_model_new("m");
    add_relay(top, "b", (relay){3, NEVER, 1});
    add_relay(top, "a", (relay){1, NEVER, 4, .delay = 2});
    tactus_devs_couple(top, "a.out", "b.in");
    return top;
}

Test(formalism, delayed_event_joins_the_first_round_of_its_instant)
{
    expect_trace(delayed(), TACTUS_DEVS_PARALLEL,
                 HEADER "1,m.a,output,out,4,3,0,0,2\n"
                        "1,m.a,internal,,,inf,0,0,2\n"
                        "3,m.b,output,out,1,,0,0,1\n"
                        "3,m.b,input,in,4,,0,0,1\n"
                        "3,m.b,confluent,,,inf,0,0,1\n");
}

Test(formalism, classic_delayed_event_arrives_before_anything_fires)
{
    expect_trace(delayed(), TACTUS_DEVS_CLASSIC,
                 HEADER "1,m.a,output,out,4,3,2,0,2\n"
                        "1,m.a,internal,,,inf,2,0,2\n"
                        "3,m.b,input,in,4,,0,0,1\n"
                        "3,m.b,external,,,inf,0,0,1\n");
}

static void expect_messages(tactus_devs_model *model, uint64_t internal, uint64_t external,
                            uint64_t done)
{
    for (int formalism = TACTUS_DEVS_PARALLEL; formalism <= TACTUS_DEVS_CLASSIC; formalism++) {
        tactus_devs_simulator *simulator =
            start(model, (tactus_devs_options){.formalism = formalism,
                                               .engine = TACTUS_DEVS_HIERARCHICAL});
        OK(tactus_devs_run(simulator, NEVER));
        tactus_devs_statistics counted = statistics_of(simulator);
        cr_assert_eq(counted.internal_messages, internal);
        cr_assert_eq(counted.external_messages, external);
        cr_assert_eq(counted.done_messages, done);
        tactus_devs_simulator_free(simulator);
    }
}

Test(formalism, coordinators_count_their_messages_and_composition_removes_them)
{
    tactus_devs_model *top = two_ways();
    /* Step 1: * to m and a; x from a, and twice to box and to b; done from a, b, box and m.
     * Step 2: * to m, box and b; x from b, box and m; done from b, box and m. */
    expect_messages(top, 2 + 3, 5 + 3, 4 + 3);
    OK(tactus_devs_compose(tactus_devs_model_find(top, "box")));
    expect_messages(top, 2 + 2, 3 + 2, 3 + 2);
    OK(tactus_devs_compose_group(top, "all", NAMES("a", "box"), NULL));
    expect_messages(top, 2 + 2, 0 + 2, 2 + 2);
    OK(tactus_devs_compose(top));
    expect_messages(top, 1 + 1, 0 + 1, 1 + 1);
    tactus_devs_model_free(top);
}

static void note_elapsed(void *state, double elapsed, const tactus_devs_message *inputs,
                         size_t count, tactus_devs_context *self)
{
    (void)inputs, (void)count, (void)self;
    ((relay *)state)->reaction = elapsed;
}

Test(formalism, composed_model_keeps_an_elapsed_time_for_each_part)
{
    tactus_devs_atomic watcher = relay_kind;
    watcher.delta_ext = note_elapsed;
    tactus_devs_model *top = tactus_devs_model_new("m"), *w = NULL;
    tactus_devs_model *a = add_relay(top, "a", (relay){2, NEVER});
    add_relay(top, "b", (relay){7, NEVER});
    OK(tactus_devs_add_atomic(top, "w", &watcher, &(relay){3}, &w));
    OK(tactus_devs_couple(top, "b.out", "w.in"));
    tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
    OK(tactus_devs_run(simulator, NEVER));
    cr_assert_eq(((const relay *)tactus_devs_state(simulator, w))->reaction, 7 - 3);
    cr_assert_eq(tactus_devs_elapsed(simulator, a), 7 - 2);
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(top);
}

static void input_first(void *state, const tactus_devs_message *inputs, size_t count,
                        tactus_devs_context *self)
{
    relay_kind.delta_ext(state, 0, inputs, count, self);
    relay_kind.delta_int(state, self);
}

Test(formalism, own_confluent_function_replaces_internal_then_external)
{
    tactus_devs_atomic kind = relay_kind;
    kind.delta_con = input_first;
    tactus_devs_model *top = tactus_devs_model_new("m");
    add_relay(top, "a", (relay){1, NEVER, 10});
    OK(tactus_devs_add_atomic(top, "b", &kind, &(relay){1, 2, 5}, NULL));
    OK(tactus_devs_couple(top, "a.out", "b.in"));
    expect_trace(top, TACTUS_DEVS_PARALLEL,
                 HEADER "1,m.a,output,out,10,,0,0,1\n"
                        "1,m.b,output,out,5,,0,0,2\n"
                        "1,m.a,internal,,,inf,0,0,1\n"
                        "1,m.b,input,in,10,,0,0,2\n"
                        "1,m.b,confluent,,,inf,0,0,2\n");
}
