/* Splits: the link table, lookahead, written links, and how a split run fails. */
#include "devs/crew.h"

#include <stdlib.h>
#include <string.h>
#include <tactus/tactus.h>

DEVS_SUITE(split);

/* a and box.b feed each other. */
static tactus_devs_model *pair(relay a, relay b)
{
    tactus_devs_model *top = tactus_devs_model_new("m");
    add_relay(top, "a", a);
    tactus_devs_model *box = add_box(top, "box");
    add_relay(box, "b", b);
    tactus_devs_couple(top, "a.out", "box.in");
    tactus_devs_couple(box, "in", "b.in");
    tactus_devs_couple(box, "b.out", "out");
    tactus_devs_couple(top, "box.out", "a.in");
    return top;
}

#define PAIR_SPLIT NAMES("m", "left", "m.box", "right")

static void make_pair(member members[2], relay a, relay b, const tactus_devs_split *split)
{
    members[0] = (member){pair(a, b), .federate = {.name = "left", .split = split}};
    members[1] = (member){pair(a, b), .federate = {.name = "right", .split = split}};
}

static int value_of(const member *self, const char *path)
{
    return ((const relay *)tactus_devs_state(self->simulator,
                                             tactus_devs_model_find(self->model, path)))
        ->value;
}

Test(split, file_gives_the_link_table_and_a_fom_that_loads)
{
    write_file("f.yaml",
               "federates:\n"
               "  - {name: left, components: m, lookahead: 2}\n"
               "  - name: right\n"
               "    Components: [m.box]\n"
               "    lookahead: {m.box.b.out: 0.5}\n"
               "  - name: <far>\n"
               "links:\n"
               "  - {from: <far>, output: n.x&y.out, to: left, input: m.a.in, delay: 3}\n");
    tactus_devs_model *top = pair((relay){0}, (relay){0});
    tactus_devs_split *split = tactus_devs_split_new();
    OK(tactus_devs_split_load_file(split, "f.yaml"));
    const char *text = NULL;
    OK(tactus_devs_split_format_links(split, top, &text));
    cr_assert_str_eq(text,
                     "from   source event  to     object   event  delay  lookahead  origin\n"
                     "left   m.a.out       right  m.box.b  in     0      2          cut\n"
                     "right  m.box.b.out   left   m.a      in     0      0.5        cut\n"
                     "<far>  n.x&y.out     left   m.a      in     3      3          written\n");
    const tactus_devs_link *const *links = NULL;
    OK(tactus_devs_split_get_links(split, top, &links));
    cr_assert(links[1]->derived && !links[2]->derived && !links[3]);
    cr_assert_str_eq(links[0]->input, "m.box.b.in");

    OK(tactus_devs_split_format_fom(split, top, &text));
    tactus_fom *fom = tactus_fom_new();
    OK(tactus_fom_load_text(fom, text, strlen(text), "links"));
    tactus_fom_counts counts = {.size = sizeof counts};
    OK(tactus_fom_get_counts(fom, &counts));
    cr_assert_eq(counts.interaction_classes, 4 + 3);
    tactus_fom_free(fom);
    tactus_devs_split_free(split);
    tactus_devs_model_free(top);
}

/* The federate "left" must be refused before it looks for an executive. */
static void expect_refusal(tactus_devs_model *top, const char *file, tactus_status status,
                           const char *part)
{
    write_file("f.yaml", file);
    setenv("TACTUS_FEDERATION_FILE", "f.yaml", 1);
    member left = {top, {.formalism = TACTUS_DEVS_CLASSIC}, {.name = "left"}};
    run_members(&left, 1, NULL);
    expect_outcome(&left, status, part);
    free_members(&left, 1);
}

Test(split, wrong_split_is_refused_with_its_line)
{
#define LEFT "federates:\n- name: left\n"
#define RIGHT "- name: right\n"
    static const struct {
        tactus_status status;
        const char *file, *message;
    } cases[] = {
        {TACTUS_INVALID_SPLIT, LEFT "  components: [m, m.bocks]\n",
         "f.yaml:3: the model has no component \"m.bocks\""},
        {TACTUS_INVALID_SPLIT, LEFT "  components: [box]\n", "(a path starts with \"m\")"},
        {TACTUS_INVALID_SPLIT, LEFT "  components: [m.a]\n", "no federate runs m.box.b"},
        {TACTUS_INVALID_SPLIT, LEFT RIGHT "  components: m\n", "\"left\" is given no components"},
        {TACTUS_INVALID_SPLIT, LEFT "  lookahead: {m.a.out: 1}\n", "f.yaml:3: m.a.out has a look"},
        {TACTUS_INVALID_SPLIT,
         LEFT RIGHT "links: {from: left, output: m.a.in, to: right, input: n.x}",
         "f.yaml:4: the model of \"left\" has no output \"m.a.in\""},
        {TACTUS_ERROR_READING_FILE, LEFT "  components: m\n" RIGHT "  components: m\n",
         "f.yaml:5: m is assigned to the federate \"left\" already"},
        {TACTUS_ERROR_READING_FILE, LEFT "  lookahead: -1\n", "f.yaml:3: a lookahead must be"},
        {TACTUS_ERROR_READING_FILE, LEFT "  lookahead: 1,5\n", "f.yaml:3: a lookahead is a number"},
        {TACTUS_ERROR_READING_FILE, LEFT "links: {from: left, output: m.x, to: lfet, input: m.y}",
         "f.yaml:3: the file has no federate 'lfet'; did you mean 'left'?"},
        {TACTUS_ERROR_READING_FILE, LEFT "links: {from: left, output: m.x, to: left, input: m.y}",
         "f.yaml:3: the link leads from \"left\" to itself"},
        {TACTUS_ERROR_READING_FILE, LEFT "links: {from: left}",
         "f.yaml:3: this link has no 'output'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_refusal(pair((relay){0}, (relay){0}), cases[i].file, cases[i].status,
                       cases[i].message);
}

static size_t pick_first(const tactus_devs_model *const *imminent, size_t count, void *context)
{
    (void)imminent, (void)count, (void)context;
    return 0;
}

Test(split, select_function_that_spans_federates_is_refused_with_the_reason)
{
    tactus_devs_model *top = pair((relay){0}, (relay){0});
    tactus_devs_set_select(top, pick_first, NULL);
    expect_refusal(top, LEFT "  components: m\n" RIGHT "  components: m.box\n",
                   TACTUS_INVALID_SPLIT,
                   "the SELECT function of m spans federates (m.a runs in \"left\" and m.box.b in "
                   "\"right\")");
}

Test(split, broken_lookahead_fails_its_federate_and_the_others_learn_why)
{
    tactus_devs_split *split = split_of(PAIR_SPLIT);
    OK(tactus_devs_split_declare_lookahead(split, "left", NULL, 2));
    member members[2];
    make_pair(members, (relay){1, NEVER, .delay = 1.5}, (relay){NEVER, NEVER}, split);
    run_members(members, 2, NULL);
    const char *cause = "m.a at time 1: its event on \"out\" leaves the federate to arrive at 2.5, "
                        "within the declared lookahead of 2";
    expect_outcome(&members[0], TACTUS_LOOKAHEAD_VIOLATED, cause);
    expect_outcome(&members[1], TACTUS_FEDERATE_FAILED, cause);
    free_members(members, 2);
    tactus_devs_split_free(split);
}

/* The left federate joins, and then stays at time zero until the right one has been looked at. */
static pthread_barrier_t stall;

static void wait_at_barrier(tactus_devs_simulator *simulator, unsigned seed)
{
    (void)simulator, (void)seed;
    pthread_barrier_wait(&stall);
}

Test(split, lookahead_lets_a_federate_run_ahead_and_no_further)
{
    tactus_executive *executive = serve(NULL);
    tactus_devs_split *split = split_of(PAIR_SPLIT);
    OK(tactus_devs_split_declare_lookahead(split, "left", NULL, 5));
    OK(tactus_devs_split_declare_lookahead(split, "right", NULL, 5));
    pthread_barrier_init(&stall, NULL, 2);
    for (int formalism = TACTUS_DEVS_PARALLEL; formalism <= TACTUS_DEVS_CLASSIC; formalism++) {
        member members[2], *right = &members[1];
        make_pair(members, (relay){0, NEVER, 7, 5}, (relay){4.5, NEVER, 1, 5}, split);
        members[0].prepare = wait_at_barrier;
        members[0].options.formalism = formalism;
        start_member(&members[0], executive);
        right->simulator = tactus_devs_simulator_new();
        tactus_devs_federate_options federate = members[0].federate;
        federate.name = "right";
        OK(tactus_devs_join(right->simulator, right->model, &members[0].options, &federate));
        OK(tactus_devs_step(right->simulator));
        cr_assert_eq(tactus_devs_time(right->simulator), 4.5);
        OK(tactus_devs_set_timeout(right->simulator, 0));
        cr_assert_eq(tactus_devs_step(right->simulator), TACTUS_TIMED_OUT);
        pthread_barrier_wait(&stall);
        OK(tactus_devs_set_timeout(right->simulator, PATIENCE));
        OK(tactus_devs_run(right->simulator, NEVER));
        OK(tactus_devs_finish(right->simulator));
        await_member(&members[0]);
        cr_assert(value_of(right, "box.b") == 8 && value_of(&members[0], "a") == 8);
        free_members(members, 2);
    }
    tactus_devs_split_free(split);
    tactus_executive_free(executive);
}

Test(split, zero_delay_loop_across_federates_names_all_its_members)
{
    tactus_devs_split *split = split_of(PAIR_SPLIT);
    for (int formalism = TACTUS_DEVS_PARALLEL; formalism <= TACTUS_DEVS_CLASSIC; formalism++) {
        member members[2];
        make_pair(members, (relay){2, 0}, (relay){NEVER, 0}, split);
        members[0].options = members[1].options =
            (tactus_devs_options){.formalism = formalism, .zero_delay_limit = 40};
        run_members(members, 2, NULL);
        cr_assert(members[0].status == TACTUS_ZERO_DELAY_LOOP ||
                  members[1].status == TACTUS_ZERO_DELAY_LOOP);
        for (int i = 0; i < 2; i++)
            expect_text(tactus_devs_error_message(members[i].simulator), "through m.a, m.box.b");
        free_members(members, 2);
    }
    tactus_devs_split_free(split);
}

Test(split, federates_that_differ_in_their_seed_do_not_run)
{
    tactus_devs_split *split = split_of(PAIR_SPLIT);
    member members[2];
    make_pair(members, (relay){1, NEVER}, (relay){1, NEVER}, split);
    members[1].options.seed = 1;
    run_members(members, 2, NULL);
    for (int i = 0; i < 2; i++)
        expect_outcome(&members[i], TACTUS_INVALID_SPLIT,
                       "differ in the model, the split, the seed");
    free_members(members, 2);
    tactus_devs_split_free(split);
}

Test(split, federate_does_not_run_on_without_one_that_stopped_early)
{
    tactus_devs_split *split = split_of(PAIR_SPLIT);
    member members[2];
    make_pair(members, (relay){1, 1}, (relay){NEVER, 1}, split);
    members[0].until = 3.5;
    run_members(members, 2, NULL);
    expect_outcome(&members[0], TACTUS_OK, "");
    expect_outcome(&members[1], TACTUS_FEDERATE_FAILED, "\"left\" stopped at time 3.5");
    free_members(members, 2);
    tactus_devs_split_free(split);
}

static tactus_devs_model *wrapped(const char *name, relay state)
{
    tactus_devs_model *top = tactus_devs_model_new(name);
    tactus_devs_add_ports(top, relay_kind.inputs, relay_kind.outputs);
    add_relay(top, "r", state);
    tactus_devs_couple(top, "in", "r.in");
    tactus_devs_couple(top, "r.out", "out");
    return top;
}

static tactus_devs_split *link_both_ways(const char *mill_input, double delay)
{
    tactus_devs_split *split = tactus_devs_split_new();
    tactus_devs_link there = {sizeof there, "F", "farm.out", "M", mill_input, delay};
    tactus_devs_link back = {sizeof back, "M", "mill.r.out", "F", "farm.r.in"};
    OK(tactus_devs_split_add_link(split, &there));
    OK(tactus_devs_split_add_link(split, &back));
    cr_assert_eq(tactus_devs_split_add_link(split, &back), TACTUS_INVALID_SPLIT);
    return split;
}

Test(split, written_links_join_separately_built_models_in_either_formalism)
{
    tactus_devs_split *split = link_both_ways("mill.in", 2.5);
    for (int run = 0; run < 4; run++) {
        member members[] = {
            {wrapped("farm", (relay){1, NEVER, 3}),
             {.formalism = run % 2},
             {.name = "F", .split = split}},
            {wrapped("mill", (relay){NEVER, 0, 10}),
             {.formalism = run / 2},
             {.name = "M", .split = split}},
        };
        run_members(members, 2, NULL);
        expect_outcome(&members[0], TACTUS_OK, "");
        expect_outcome(&members[1], TACTUS_OK, "");
        cr_assert(value_of(&members[1], "r") == 10 + 3 && value_of(&members[0], "r") == 3 + 13);
        cr_assert_eq(tactus_devs_time(members[0].simulator), 1 + 2.5);
        free_members(members, 2);
    }
    tactus_devs_split_free(split);
}

Test(split, equal_ranks_of_separately_built_classic_models_go_by_federate_name)
{
    tactus_devs_split *split = link_both_ways("mill.in", 0);
    tactus_devs_options classic = {.formalism = TACTUS_DEVS_CLASSIC};
    member members[] = {
        {wrapped("mill", (relay){1, NEVER, 10}), classic, {.name = "M", .split = split}},
        {wrapped("farm", (relay){1, NEVER, 3}), classic, {.name = "F", .split = split}},
    };
    run_members(members, 2, NULL);
    cr_assert(value_of(&members[0], "r") == 13 && value_of(&members[1], "r") == 3);
    free_members(members, 2);
    tactus_devs_split_free(split);
}

Test(split, written_link_between_different_types_fails_at_its_first_event)
{
    tactus_devs_split *split = link_both_ways("mill.level", 0);
    member members[] = {
        {wrapped("farm", (relay){1, NEVER}), .federate = {.name = "F", .split = split}},
        {wrapped("mill", (relay){NEVER}), .federate = {.name = "M", .split = split}},
    };
    tactus_devs_add_ports(members[1].model, TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("level", float)),
                          NULL);
    run_members(members, 2, NULL);
    expect_outcome(&members[1], TACTUS_INVALID_COUPLING,
                   "takes float, but the link to it carries int");
    free_members(members, 2);
    tactus_devs_split_free(split);
}

enum { PICTURE = 300000 };

static void send_picture(const void *state, tactus_devs_context *self)
{
    static _Thread_local unsigned char picture[PICTURE];
    memset(picture, ((const relay *)state)->value, sizeof picture);
    tactus_devs_data_id id;
    tactus_devs_put(self, picture, sizeof picture, &id);
    tactus_devs_emit(self, 0, &id, sizeof id);
}

static void add_up_picture(void *state, double elapsed, const tactus_devs_message *inputs,
                           size_t count, tactus_devs_context *self)
{
    (void)elapsed, (void)count;
    tactus_bytes picture;
    tactus_devs_fetch(self, TACTUS_DEVS_VALUE(inputs[0], tactus_devs_data_id), &picture);
    for (size_t i = 0; i < picture.size; i++)
        ((relay *)state)->value += ((const unsigned char *)picture.data)[i];
}

static tactus_devs_model *camera_and_viewer(void)
{
    tactus_devs_atomic kind = relay_kind;
    kind.inputs = kind.outputs =
        TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("picture", tactus_devs_data_id));
    kind.lambda = send_picture;
    kind.delta_ext = add_up_picture;
    tactus_devs_model *top = tactus_devs_model_new("m");
    tactus_devs_add_atomic(top, "camera", &kind, &(relay){1, NEVER, 3}, NULL);
    tactus_devs_add_atomic(top, "viewer", &kind, &(relay){NEVER}, NULL);
    tactus_devs_couple(top, "camera.picture", "viewer.picture");
    return top;
}

Test(split, event_carries_a_data_id_that_is_the_same_as_in_one_process)
{
    member whole = {camera_and_viewer()};
    whole.simulator = start(whole.model, (tactus_devs_options){.hash_trace = true});
    OK(tactus_devs_run(whole.simulator, NEVER));
    cr_assert_eq(value_of(&whole, "viewer"), 3 * PICTURE);

    tactus_devs_split *split = split_of(NAMES("m.camera", "C", "m.viewer", "V"));
    member members[] = {
        {camera_and_viewer(), {.hash_trace = true}, {.name = "C", .split = split}},
        {camera_and_viewer(), {.hash_trace = true}, {.name = "V", .split = split}},
    };
    run_members(members, 2, NULL);
    expect_outcome(&members[1], TACTUS_OK, "");
    cr_assert_eq(value_of(&members[1], "viewer"), 3 * PICTURE);
    cr_assert_eq(statistics_of(members[0].simulator).trace_hash +
                     statistics_of(members[1].simulator).trace_hash,
                 statistics_of(whole.simulator).trace_hash);
    free_members(members, 2);
    free_members(&whole, 1);
    tactus_devs_split_free(split);
}

Test(split, group_keeps_nothing_of_an_earlier_split)
{
    tactus_devs_model *top = tactus_devs_model_new("m");
    add_relay(top, "a", (relay){1, NEVER});
    add_relay(top, "b", (relay){NEVER, NEVER});
    tactus_devs_couple(top, "a.out", "b.in");
    tactus_devs_compose_group(top, "g", NAMES("b"), NULL);
    tactus_devs_split *cut = split_of(NAMES("m", "left", "m.g", "right"));
    tactus_devs_split *whole = split_of(NAMES("m", "all"));
    const tactus_devs_link *const *links = NULL;
    OK(tactus_devs_split_get_links(cut, top, &links));
    cr_assert_str_eq(links[0]->to, "right");
    OK(tactus_devs_split_get_links(whole, top, &links));
    cr_assert_null(links[0]);
    tactus_devs_split_free(cut);
    tactus_devs_split_free(whole);
    tactus_devs_model_free(top);
}
