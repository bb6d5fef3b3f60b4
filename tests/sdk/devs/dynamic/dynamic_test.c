/* The rules of dynamic structure, one by one. */
#include "devs/crew.h"

#include <stdio.h>
#include <stdlib.h>
#include <tactus/hybrid_model.h>

DEVS_SUITE(dynamic);

typedef void change(tactus_devs_model *network);

/* An executive that makes its change at time 1, or whenever an input comes. */
typedef struct boss {
    change *make;
    double sigma;
    bool due;
} boss;

static double boss_ta(const void *state)
{
    return ((const boss *)state)->sigma;
}

static void boss_delta_int(void *state, tactus_devs_context *self)
{
    (void)self;
    boss *me = state;
    me->sigma = NEVER;
    me->due = true;
}

static void boss_restructure(void *state, tactus_devs_model *network, tactus_devs_context *self)
{
    (void)self;
    boss *me = state;
    if (me->due)
        me->make(network);
    me->due = false;
}

static const tactus_devs_atomic boss_kind = {.size = sizeof boss_kind,
                                             .name = "boss",
                                             .state_size = sizeof(boss),
                                             .ta = boss_ta,
                                             .delta_int = boss_delta_int,
                                             .restructure = boss_restructure};

static void add(tactus_devs_model *parent, const char *name, relay state)
{
    tactus_devs_add_atomic(parent, name, &relay_kind, &state, NULL);
}

/* top: source -> net -> sink, and inside net: in -> old -> out. The source emits 5 at time 2. */
static tactus_devs_model *make_top(change *make)
{
    tactus_devs_model *top = tactus_devs_model_new("top");
    add(top, "source", (relay){2, NEVER, 5});
    tactus_devs_model *net = add_box(top, "net");
    add(top, "sink", (relay){NEVER, NEVER});
    OK(tactus_devs_add_atomic(net, "boss", &boss_kind, &(boss){make, 1}, NULL));
    add(net, "old", (relay){NEVER, 1, 10});
    OK(tactus_devs_couple(net, "in", "old.in"));
    OK(tactus_devs_couple(net, "old.out", "out"));
    OK(tactus_devs_couple(top, "source.out", "net.in"));
    OK(tactus_devs_couple(top, "net.out", "sink.in"));
    return top;
}

static int value_of(const tactus_devs_simulator *simulator, const tactus_devs_model *top,
                    const char *path)
{
    const relay *state = tactus_devs_state(simulator, tactus_devs_model_find(top, path));
    cr_assert_not_null(state, "%s does not run", path);
    return state->value;
}

static void free_run(tactus_devs_simulator *simulator, tactus_devs_model *top)
{
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(top);
}

static void add_newcomer(tactus_devs_model *net)
{
    add(net, "new", (relay){0.5, NEVER, 100});
    tactus_devs_couple(net, "new.out", "old.in");
}

Test(dynamic, old_components_keep_their_elapsed_time_and_new_ones_start_now)
{
    tactus_devs_model *top = make_top(add_newcomer);
    tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
    OK(tactus_devs_run(simulator, 1));
    cr_assert_eq(tactus_devs_elapsed(simulator, tactus_devs_model_find(top, "net.old")), 1);
    cr_assert_eq(tactus_devs_elapsed(simulator, tactus_devs_model_find(top, "net.new")), 0);
    cr_assert_eq(tactus_devs_next_time(simulator), 1.5);
    OK(tactus_devs_run(simulator, NEVER));
    cr_assert_eq(value_of(simulator, top, "sink"), 115);
    tactus_devs_simulator_free(simulator);

    simulator = tactus_devs_simulator_new();
    cr_assert_eq(tactus_devs_start(simulator, top, NULL), TACTUS_INVALID_MODEL);
    expect_text(tactus_devs_error_message(simulator), "build it again");
    free_run(simulator, top);
}

static void remove_old(tactus_devs_model *net)
{
    tactus_devs_remove(net, "old");
}

Test(dynamic, an_input_on_its_way_to_a_removed_component_is_dropped)
{
    tactus_devs_model *top = make_top(remove_old);
    tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
    OK(tactus_devs_inject(simulator, 7, "net.old.in", &(int){1}, sizeof(int)));
    OK(tactus_devs_run(simulator, NEVER));
    cr_assert_eq(tactus_devs_time(simulator), 2);
    cr_assert_eq(statistics_of(simulator).atomics, 3);
    free_run(simulator, top);
}

static int chosen_blunder;

static void blunder(tactus_devs_model *net)
{
    add_newcomer(net);
    switch (chosen_blunder) {
    case 0: tactus_devs_remove(net, "boss"); break;
    case 1: tactus_devs_remove(tactus_devs_model_parent(net), "sink"); break;
    case 2: tactus_devs_uncouple(net, "old.out", "new.in"); break;
    case 3: tactus_devs_couple(net, "in", "old.in"); break;
    case 4: tactus_devs_remove_input(net, "in"); break;
    case 5: tactus_devs_remove_output(net, NULL); break;
    case 6: add(net, "old", (relay){0}); break;
    case 7: tactus_devs_add_atomic(net, "rival", &boss_kind, NULL, NULL); break;
    case 8: {
        tactus_devs_model *stale = tactus_devs_model_find(net, "old");
        remove_old(net);
        tactus_devs_couple_models(net, stale, "out", net, "out");
        break;
    }
    case 9:
        tactus_devs_add_ports(net, TACTUS_DEVS_PORTS(TACTUS_SIGNAL_PORT("level")), NULL);
        tactus_devs_add_ports(add_box(net, "box"), TACTUS_DEVS_PORTS(TACTUS_SIGNAL_PORT("level")),
                              NULL);
        tactus_devs_couple(net, "level", "box.level");
        break;
    default: tactus_devs_remove(net, NULL);
    }
}

Test(dynamic, an_invalid_change_fails_the_run_with_its_cause_and_changes_nothing)
{
    static const char *const causes[] = {"top.net.boss is an executive",
                                         "top is outside the executive's network",
                                         "top.net.old.out is not coupled to top.net.new.in",
                                         "top.net.in is already coupled to top.net.old.in",
                                         "top.net.in is coupled in top",
                                         "top.net has no output",
                                         "already has a component named \"old\"",
                                         "its network already has one",
                                         "top.net.old has been removed",
                                         "top.net.level is a signal",
                                         "top.net has no component"};
    for (chosen_blunder = 0; chosen_blunder < 11; chosen_blunder++) {
        tactus_devs_model *top = make_top(blunder);
        tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
        cr_assert_neq(tactus_devs_run(simulator, NEVER), TACTUS_OK);
        expect_text(tactus_devs_error_message(simulator), "the structure stays as it was");
        expect_text(tactus_devs_error_message(simulator), causes[chosen_blunder]);
        cr_assert_null(tactus_devs_model_find(top, "net.new"));
        cr_assert_eq(value_of(simulator, top, "net.old"), 10);
        free_run(simulator, top);
    }
}

static void try_then_add(tactus_devs_model *net)
{
    if (tactus_devs_remove(net, "nobody") == TACTUS_NAME_NOT_FOUND)
        tactus_devs_model_clear_error(net);
    add_newcomer(net);
}

Test(dynamic, an_executive_that_clears_a_refusal_goes_on)
{
    tactus_devs_model *top = make_top(try_then_add);
    tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
    OK(tactus_devs_run(simulator, NEVER));
    cr_assert_eq(value_of(simulator, top, "sink"), 115);
    free_run(simulator, top);
}

Test(dynamic, only_an_executive_may_remove)
{
    tactus_devs_model *top = make_top(remove_old);
    tactus_devs_model *const targets[] = {NULL, top};
    const tactus_status statuses[] = {TACTUS_INVALID_ARGUMENT, TACTUS_INVALID_MODEL};
    for (size_t i = 0; i < 2; i++) {
        cr_assert_eq(tactus_devs_remove(targets[i], "sink"), statuses[i]);
        cr_assert_eq(tactus_devs_uncouple(targets[i], "net.out", "sink.in"), statuses[i]);
        cr_assert_eq(tactus_devs_remove_input(targets[i], "in"), statuses[i]);
        cr_assert_eq(tactus_devs_remove_output(targets[i], "out"), statuses[i]);
    }
    tactus_devs_mark_call(NULL, "function");
    free_run(start(top, (tactus_devs_options){0}), top);
}

static void breed(tactus_devs_model *net)
{
    tactus_devs_model *inner = NULL;
    tactus_devs_add_coupled(net, "inner", &inner);
    tactus_devs_add_atomic(inner, "boss", &boss_kind, &(boss){breed, 0}, NULL);
}

Test(dynamic, endless_changes_in_no_time_are_a_zero_delay_loop)
{
    for (tactus_devs_formalism formalism = 0; formalism <= TACTUS_DEVS_CLASSIC; formalism++)
        expect_run_failure(make_top(breed),
                           (tactus_devs_options){.formalism = formalism, .zero_delay_limit = 40},
                           TACTUS_ZERO_DELAY_LOOP, "at time 1");
}

enum { CROWD = 3000 };

/* Far more come to one place than there are ranks to spare there. */
static void add_crowd(tactus_devs_model *net)
{
    tactus_devs_model *hall = add_box(net, "hall");
    add(net, "last", (relay){0.5, NEVER});
    char name[16];
    for (int i = 0; i < CROWD; i++) {
        (void)snprintf(name, sizeof name, "%d", i);
        add(hall, name, (relay){0.5, NEVER});
        if (i % 2)
            tactus_devs_set_priority(hall, NAMES(name));
    }
}

static void note_firing(const tactus_devs_event *event, void *context)
{
    int *count = context, position = (*count)++;
    const char *name = tactus_devs_model_name(event->model);
    if (position < CROWD)
        cr_assert_eq(strtol(name, NULL, 10),
                     position < CROWD / 2 ? CROWD - 1 - 2 * position : 2 * position - CROWD);
    else
        cr_assert_str_eq(name, "last");
}

Test(dynamic, priority_holds_however_many_are_added_at_one_place)
{
    tactus_devs_model *top = make_top(add_crowd);
    tactus_devs_simulator *simulator =
        start(top, (tactus_devs_options){.formalism = TACTUS_DEVS_CLASSIC});
    int count = 0;
    OK(tactus_devs_run(simulator, 1));
    OK(tactus_devs_observe(simulator, TACTUS_DEVS_ON_INTERNAL, note_firing, &count));
    OK(tactus_devs_run(simulator, 1.5));
    cr_assert_eq(count, CROWD + 1);
    free_run(simulator, top);
}

/* Runs the network in one federate, and the source and the sink in another. */
static void run_split(member members[2], change *make, const char *const *pairs)
{
    tactus_devs_split *split = split_of(pairs);
    members[0] = (member){make_top(make), .federate = {.name = "inside", .split = split}};
    members[1] = (member){make_top(make), .federate = {.name = "outside", .split = split}};
    run_members(members, 2, NULL);
    tactus_devs_split_free(split);
}

#define NETWORK_APART NAMES("top", "outside", "top.net", "inside")

static void put_stage_in_front(tactus_devs_model *net)
{
    add(net, "stage", (relay){NEVER, 1, 100});
    tactus_devs_uncouple(net, "in", "old.in");
    tactus_devs_couple(net, "in", "stage.in");
    tactus_devs_couple(net, "stage.out", "old.in");
}

Test(dynamic, events_from_another_federate_can_be_led_elsewhere)
{
    member members[2];
    run_split(members, put_stage_in_front, NETWORK_APART);
    expect_outcome(&members[0], TACTUS_OK, "");
    expect_outcome(&members[1], TACTUS_OK, "");
    cr_assert_eq(value_of(members[1].simulator, members[1].model, "sink"), 115);
    free_members(members, 2);
}

static void add_sender(tactus_devs_model *net)
{
    add(net, "new", (relay){1, NEVER, 100});
    tactus_devs_couple(net, "new.out", "out");
}

Test(dynamic, a_newcomer_can_send_on_a_link_that_is_written_by_hand)
{
    tactus_devs_split *split = tactus_devs_split_new();
    tactus_devs_link link = {sizeof link, "near", "top.net.out", "far", "other.sink.in"};
    OK(tactus_devs_split_add_link(split, &link));
    member members[] = {
        {make_top(add_sender), .federate = {.name = "near", .split = split}},
        {tactus_devs_model_new("other"), .federate = {.name = "far", .split = split}}};
    add(members[1].model, "sink", (relay){NEVER, NEVER});
    run_members(members, 2, NULL);
    expect_outcome(&members[0], TACTUS_OK, "");
    cr_assert_eq(value_of(members[1].simulator, members[1].model, "sink"), 115);
    free_members(members, 2);
    tactus_devs_split_free(split);
}

static void cut_sender(tactus_devs_model *net)
{
    tactus_devs_uncouple(net, "old.out", "out");
}

Test(dynamic, a_change_to_what_leaves_for_another_federate_is_refused_with_the_reason)
{
    change *const changes[] = {add_sender, cut_sender, remove_old};
    const char *const reasons[] = {"cannot be added: top.sink.in is in another federate",
                                   "cannot be removed: top.sink.in is in another federate",
                                   "top.net.old.out cannot be removed: the federation uses it"};
    for (size_t i = 0; i < 3; i++) {
        member members[2];
        run_split(members, changes[i], NETWORK_APART);
        expect_outcome(&members[0], TACTUS_INVALID_SPLIT, reasons[i]);
        expect_outcome(&members[1], TACTUS_FEDERATE_FAILED, "");
        free_members(members, 2);
    }
}

Test(dynamic, a_network_cannot_be_split)
{
    member members[2];
    run_split(members, remove_old, NAMES("top", "outside", "top.net.old", "inside"));
    for (size_t i = 0; i < 2; i++)
        expect_outcome(&members[i], TACTUS_INVALID_SPLIT, "top.net cannot be split");
    free_members(members, 2);
}
