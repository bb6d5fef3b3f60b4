/* Null and stale arguments to splits, federates, whole programs and the merging of traces. */
#include "crew.h"

#include <criterion/redirect.h>
#include <math.h>

DEVS_SUITE(misuse);

static tactus_devs_model *lone_relay(void)
{
    tactus_devs_model *top = tactus_devs_model_new("m");
    add_relay(top, "a", (relay){1, NEVER});
    return top;
}

Test(misuse, null_argument_is_refused)
{
    tactus_devs_split *split = split_of(NAMES("m", "all"));
    tactus_devs_model *top = lone_relay();
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    const tactus_devs_link link = {sizeof link, "a", "m.a.out", "b", "n.a.in"};
    const tactus_devs_link *const *links = NULL;
    const char *text = NULL;
    tactus_status statuses[] = {
        tactus_devs_split_assign(NULL, "m", "a"),
        tactus_devs_split_assign(split, NULL, "a"),
        tactus_devs_split_assign(split, "m.a", NULL),
        tactus_devs_split_declare_lookahead(NULL, "a", NULL, 1),
        tactus_devs_split_declare_lookahead(split, NULL, NULL, 1),
        tactus_devs_split_add_link(NULL, &link),
        tactus_devs_split_add_link(split, NULL),
        tactus_devs_split_add_link(split, &(tactus_devs_link){sizeof link}),
        tactus_devs_split_load_file(NULL, "f.yaml"),
        tactus_devs_split_load_file(split, NULL),
        tactus_devs_split_get_links(NULL, top, &links),
        tactus_devs_split_get_links(split, NULL, &links),
        tactus_devs_split_get_links(split, top, NULL),
        tactus_devs_split_format_links(NULL, top, &text),
        tactus_devs_split_format_links(split, NULL, &text),
        tactus_devs_split_format_links(split, top, NULL),
        tactus_devs_split_format_fom(NULL, top, &text),
        tactus_devs_split_format_fom(split, NULL, &text),
        tactus_devs_split_format_fom(split, top, NULL),
        tactus_devs_join(NULL, top, NULL, NULL),
        tactus_devs_join(simulator, NULL, NULL, NULL),
        tactus_devs_set_timeout(NULL, 1),
        tactus_devs_merge_traces(simulator, NULL, "out.csv"),
        tactus_devs_merge_traces(simulator, NAMES("in.csv"), NULL),
        tactus_devs_add_buffer(NULL, "a", NULL, NULL),
        tactus_devs_add_processor(NULL, "a", NULL, NULL),
        tactus_devs_add_transducer(NULL, "a", NULL, NULL),
        tactus_devs_add_csv_sink(NULL, "a", NULL, NULL, NULL),
        tactus_devs_emit_after(NULL, 1, 0, NULL, 0),
    };
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++)
        cr_expect_eq(statuses[i], TACTUS_INVALID_ARGUMENT, "call %zu", i);
    OK(tactus_devs_split_get_links(split, top, &links));
    cr_assert_null(links[0]);
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(top);
    tactus_devs_split_free(split);
}

Test(misuse, query_of_null_gives_nothing)
{
    const void *found[] = {
        tactus_devs_get_federate(NULL),    tactus_devs_self(NULL),
        tactus_devs_model_find(NULL, "a"), tactus_devs_model_group(NULL),
        tactus_devs_model_input(NULL, 0),  tactus_devs_model_output(NULL, 0),
        tactus_devs_model_kind(NULL),      tactus_devs_model_name(NULL),
        tactus_devs_model_parent(NULL),    tactus_devs_model_next_component(NULL, NULL),
    };
    for (size_t i = 0; i < sizeof found / sizeof *found; i++)
        cr_expect_null(found[i], "call %zu", i);
    cr_assert_not_null(tactus_devs_split_error_message(NULL));
    cr_assert_not_null(tactus_devs_error_message(NULL));
    cr_assert_not_null(tactus_devs_model_error_message(NULL));
    cr_assert_not(tactus_devs_model_is_atomic(NULL));
    cr_assert(isnan(tactus_devs_now(NULL)));
    cr_assert_eq(tactus_devs_next_time(NULL), NEVER);
    cr_assert(tactus_devs_random(NULL) == 0 && tactus_devs_uniform(NULL) == 0);
    cr_assert(tactus_devs_exponential(NULL, 1) == 0 && tactus_devs_normal(NULL, 3, 1) == 3);
    tactus_devs_fail(NULL, "%s", "nobody");
    tactus_devs_pause(NULL);
    tactus_devs_model_clear_error(NULL);
    tactus_devs_split_free(NULL);
}

Test(misuse, simulator_has_no_federate_before_it_joins_or_after_it_finishes)
{
    tactus_devs_simulator *fresh = tactus_devs_simulator_new();
    member done = {lone_relay(), .federate = {.federation = "f", .name = "a"}};
    run_members(&done, 1, NULL);
    OK(done.status);
    tactus_devs_simulator *simulators[] = {fresh, done.simulator};
    for (size_t i = 0; i < 2; i++) {
        cr_assert_null(tactus_devs_get_federate(simulators[i]));
        cr_assert_eq(tactus_devs_set_timeout(simulators[i], 1),
                     TACTUS_FEDERATE_NOT_EXECUTION_MEMBER);
        cr_assert_neq(tactus_devs_step(simulators[i]), TACTUS_OK);
    }
    free_members(&done, 1);
    tactus_devs_simulator_free(fresh);
}

Test(misuse, program_with_no_model_or_no_command_line_fails, .init = cr_redirect_stderr)
{
    char *arguments[] = {"program", NULL};
    cr_assert_neq(tactus_devs_main(NULL, NULL, 1, arguments), 0);
    cr_assert_neq(tactus_devs_main(lone_relay(), NULL, 0, NULL), 0);
}

static void expect_merged(const char *trace, const char *expected)
{
    write_file("in.csv", trace);
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    cr_assert_eq(tactus_devs_merge_traces(simulator, NAMES("in.csv"), "out.csv"), TACTUS_OK, "%s",
                 tactus_devs_error_message(simulator));
    tactus_devs_simulator_free(simulator);
    expect_file("out.csv", expected);
}

Test(misuse, trace_with_decimal_commas_is_merged_with_points)
{
    const char *clean = "time,model,event,port,value,next,turn,round,rank\n"
                        "0,m.a,output,out,2.125,,0,0,1\n"
                        "1,m.a,output,out,\"tea, milk\",,0,0,1\n"
                        "1.5,m.a,internal,,,2.75,0,0,1\n";
    expect_merged("time;model;event;port;value;next;turn;round;rank\n"
                  "0;m.a;output;out;2,125;;0;0;1\n"
                  "1;m.a;output;out;tea, milk;;0;0;1\n"
                  "1,5;m.a;internal;;;2,75;0;0;1\n",
                  clean);
    expect_merged("time,model,event,port,value,next,turn,round,rank\n"
                  "0,m.a,output,out,\"2,125\",,0,0,1\n"
                  "1,m.a,output,out,\"tea, milk\",,0,0,1\n"
                  "\"1,5\",m.a,internal,,,\"2,75\",0,0,1\n",
                  clean);
    const char *text = "time,model,event,port,value,next,turn,round,rank\n"
                       "0,m.a,output,out,\"2,5\",,0,0,1\n";
    expect_merged(text, text);
}

Test(misuse, trace_in_a_legacy_code_page_is_not_merged)
{
    write_file("in.csv", "time,model,event,port,value,next,turn,round,rank\n"
                         "1,m.a,output,out,tea,,0,0,1\n"
                         "2,m.a,output,out,caf\xe9,,0,0,1\n");
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    cr_assert_eq(tactus_devs_merge_traces(simulator, NAMES("in.csv"), "out.csv"),
                 TACTUS_ERROR_READING_FILE);
    expect_text(tactus_devs_error_message(simulator), "in.csv:3: \"café\" is in a code page");
    tactus_devs_simulator_free(simulator);
}
