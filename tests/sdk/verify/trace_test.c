/* Each rule, on traces that are written out here. */
#include "checks.h"

#include <stdio.h>
#include <string.h>

DEVS_SUITE(trace);

static const char line_spec[] = "version: 1\n"
                                "behaviour:\n"
                                "  press:\n"
                                "    inputs: [job, poke]\n"
                                "    outputs: [done, scrap]\n"
                                "    phases: {idle: infinite, busy: 1..2}\n"
                                "    transitions:\n"
                                "      - idle ?job -> busy / clamp\n"
                                "      - busy ?poke -> continue\n"
                                "      - busy !done -> idle\n"
                                "structure:\n"
                                "  line:\n"
                                "    components: {a: press, b: press}\n"
                                "    couplings: [a.done -> b.job]\n"
                                "    select: [a, b]\n";

#define LINE                                                                                       \
    "0,0,0,add,line,,\n0,0,0,add,line.a,press,\n0,0,0,add,line.b,press,\n"                         \
    "0,0,0,couple,line,a.done,b.job\n"
#define START(name) "0,0,0,start,line." name ",idle,inf\n"
#define JOB "1,0,1,input,line.a,job,outside\n"
#define CLAMP "1,0,1,call,line.a,clamp,\n"
#define IDLE LINE START("a") START("b")
#define BUSY JOB CLAMP "1,0,1,external,line.a,busy,3\n"
#define DONE "3,0,1,output,line.a,done,\n3,0,1,internal,line.a,idle,inf\n"
#define TAKEN "3,0,1,input,line.b,job,\n3,0,1,call,line.b,clamp,\n3,0,1,external,line.b,busy,4\n"
#define END "3,0,1,end,line,,4\n"

typedef struct example {
    const char *rows;
    const char *rule; /* null for a pass */
    double time;
    const char *part;
} example;

static void expect_verdicts(const char *spec, const example *examples)
{
    for (; examples->rows; examples++)
        expect_verdict(check_rows(spec, examples->rows), examples->rule, examples->time,
                       examples->part);
}

Test(trace, each_departure_from_a_graph_is_named)
{
    static const example examples[] = {
        {IDLE BUSY DONE TAKEN END, NULL, 0,
         "never reached: press: busy ?poke -> continue (line 9)"},
        {LINE "0,0,0,start,line.a,busy,1\n", "phase", 0, "to start in idle"},
        {IDLE JOB "1,0,1,external,line.a,busy,3\n", "call", 1, "does not call clamp"},
        {IDLE JOB CLAMP "1,0,1,external,line.a,idle,inf\n", "phase", 1, "idle ?job -> busy"},
        {IDLE JOB CLAMP "1,0,1,external,line.a,busy,3.01\n", "timing", 1, "of 1..2 in busy"},
        {IDLE JOB CLAMP "1,0,1,external,line.a,busy,1.99\n", "timing", 1, "advance of 0.99"},
        {IDLE BUSY "2,0,1,input,line.a,poke,outside\n2,0,1,external,line.a,busy,3\n", NULL, 0,
         "cut short"},
        {IDLE BUSY "2,0,1,input,line.a,poke,outside\n2,0,1,external,line.a,busy,4\n", "timing", 2,
         "with 1 left"},
        {IDLE BUSY "2,0,1,input,line.a,job,outside\n2,0,1,external,line.a,busy,3\n", "input", 2,
         "no transition takes ?job"},
        {IDLE BUSY "3,0,1,internal,line.a,idle,inf\n", "output", 3, "emits nothing"},
        {IDLE BUSY "3,0,1,output,line.a,scrap,\n", "output", 3, "emits !scrap"},
        {IDLE BUSY "3,0,1,output,line.a,done,\n" DONE, "output", 3, "!done more than once"},
        {IDLE BUSY "2,0,1,output,line.a,done,\n2,0,1,internal,line.a,idle,inf\n", "timing", 2,
         "before its time advance is over"},
        {IDLE BUSY "9,0,1,input,line.b,job,outside\n", "timing", 3, "stays in busy"},
        {IDLE BUSY DONE END, "delivery", 3, "never takes the ?job"},
        {IDLE TAKEN, "delivery", 3, "which no model has emitted"},
        {NULL}};
    expect_verdicts(line_spec, examples);
}

Test(trace, a_confluent_transition_is_the_internal_one_and_then_each_input)
{
    tactus_verifier *verifier = check_rows(
        line_spec, IDLE BUSY "3,0,1,output,line.a,done,\n3,0,1,input,line.a,job,outside\n"
                             "3,0,1,input,line.a,poke,outside\n3,0,1,call,line.a,clamp,\n"
                             "3,0,1,confluent,line.a,busy,5\n" TAKEN END);
    const uint64_t visits[] = {3, 1, 1};
    for (size_t i = 0; i < 3; i++)
        cr_assert_eq(tactus_verifier_coverage(verifier, 2 + i)->visits, visits[i]);
    expect_verdict(verifier, NULL, 0, "3 of 3 transitions");
}

Test(trace, a_violation_has_its_model_line_and_last_events)
{
    tactus_verifier *verifier = check_rows(line_spec, IDLE BUSY "3,0,1,internal,line.a,idle,inf\n");
    const tactus_violation *found = tactus_verifier_violation(verifier);
    cr_assert_str_eq(found->model, "line.a");
    cr_assert_eq(found->line, 10);
    cr_assert_str_eq(found->allowed[0], "busy !done -> idle");
    cr_assert_str_eq(found->history[7], "1: line.a goes from idle to busy");
    cr_assert_null(found->history[8]);
    tactus_verifier_free(verifier);
}

static const char yard_spec[] = "version: 1\n"
                                "behaviour:\n"
                                "  boss:\n"
                                "    phases: {shut: 1, open: infinite}\n"
                                "    transitions: [shut -> open]\n"
                                "  cart: {inputs: [in], outputs: [out]}\n"
                                "  guest:\n"
                                "    phases: {here: infinite, gone: infinite}\n"
                                "    final: [gone]\n"
                                "structure:\n"
                                "  yard:\n"
                                "    executive: boss\n"
                                "    components: {boss: boss, 'guest[0..1]': guest}\n"
                                "    phases:\n"
                                "      open:\n"
                                "        inputs: [gate]\n"
                                "        components: {'a[1..2]': cart, 'b[0..]': cart}\n"
                                "        couplings:\n"
                                "          - a[i].out -> b[i].in\n"
                                "          - gate -> a[?].in\n"
                                "        select: [boss, a]\n";

#define AT "1,0,1,"
#define YARD(phase)                                                                                \
    "0,0,0,add,yard,,\n0,0,0,add,yard.boss,boss,\n0,0,0,start,yard.boss,shut,1\n" AT               \
    "internal,yard.boss," phase ",inf\n"
#define GATE AT "add_input,yard,gate,\n"
#define CART(name) AT "add,yard." name ",cart,\n"
#define TIE(from, to) AT "couple,yard," from "," to "\n"
#define PAIR(index)                                                                                \
    CART("a[" index "]") CART("b[" index "]") TIE("a[" index "].out", "b[" index "].in")
#define OPEN YARD("open") GATE PAIR("1")
#define CLOSE AT "end,yard,,inf\n"

Test(trace, each_departure_from_a_structure_is_named)
{
    static const example examples[] = {
        {OPEN PAIR("7") TIE("gate", "a[7].in") CLOSE, NULL, 0, "conforms"},
        {YARD("") GATE PAIR("1") CLOSE, NULL, 0, "conforms"},
        {YARD("open") GATE CLOSE, "component", 1, "it has 0 of the family a"},
        {OPEN PAIR("2") PAIR("3") CLOSE, "component", 1, "a[1..2] while boss is in the phase open"},
        {OPEN CART("c"), "component", 1, "has no such component"},
        {OPEN AT "add,yard.a[2],boss,\n", "component", 1, "of the kind boss"},
        {YARD("open") PAIR("1") CLOSE, "port", 1, "lacks the input gate"},
        {OPEN AT "add_output,yard,gate,\n", "port", 1, "which is not specified"},
        {OPEN CART("a[2]") CART("b[2]") CLOSE, "coupling", 1,
         "lacks the coupling a[2].out -> b[2].in"},
        {OPEN PAIR("2") TIE("a[1].out", "b[2].in") CLOSE, "coupling", 1,
         "has the coupling a[1].out -> b[2].in"},
        {OPEN TIE("b[1].out", "a[1].in"), "coupling", 1, "couples b[1].out -> a[1].in"},
        {OPEN AT "priority,yard.a[1],,\n" CLOSE, "select", 1, "a comes too early"},
        {OPEN AT "add,yard.guest[1],guest,\n" AT
                 "start,yard.guest[1],here,inf\n2,0,1,remove,yard.guest[1],,\n",
         "removal", 2, "in the phase here, which is not final"},
        {NULL}};
    expect_verdicts(yard_spec, examples);
}

/* With no phases told, "the third event from the end was ?a" takes a node for each of 2^3 pasts. */
static const char guessing_spec[] = "version: 1\n"
                                    "behaviour:\n"
                                    "  guess:\n"
                                    "    inputs: [a, b, stop]\n"
                                    "    phases: {p: inf, q: inf, r: inf, s: inf}\n"
                                    "    transitions:\n"
                                    "      - p ?a -> p | q\n"
                                    "      - p ?b -> p\n"
                                    "      - q ?a -> r\n"
                                    "      - q ?b -> r\n"
                                    "      - r ?a -> s\n"
                                    "      - r ?b -> s\n"
                                    "      - s ?stop -> p\n";

static void write_guesses(unsigned word, int length)
{
    char rows[2048] = "0,0,0,add,m,,\n0,0,0,add,m.g,guess,\n0,0,0,start,m.g,,inf\n";
    for (int i = 0; i <= length; i++)
        (void)snprintf(rows + strlen(rows), 100,
                       "%d,0,1,input,m.g,%s,outside\n%d,0,1,external,m.g,,inf\n", i + 1,
                       i == length     ? "stop"
                       : word >> i & 1 ? "a"
                                       : "b",
                       i + 1);
    write_events("events.csv", rows);
}

Test(trace, a_nondeterministic_graph_accepts_just_the_runs_that_have_a_path)
{
    for (unsigned word = 0; word < 32; word++) {
        write_guesses(word, 5);
        tactus_verifier *verifier = load_text(guessing_spec, TACTUS_OK);
        (void)tactus_verifier_check_traces(verifier, NAMES("events.csv"));
        expect_verdict(verifier, word & 4 ? NULL : "input", 6, "");
    }
}

Test(trace, the_graph_grows_on_demand_up_to_its_cap)
{
    write_guesses(7, 3);
    for (size_t limit = 6; limit <= 7; limit++) {
        tactus_verifier *verifier = load_text(guessing_spec, TACTUS_OK);
        cr_assert_eq(tactus_verifier_summarize(verifier)->nodes, 4);
        OK(tactus_verifier_set_node_limit(verifier, limit));
        cr_assert_eq(tactus_verifier_check_traces(verifier, NAMES("events.csv")),
                     limit == 7 ? TACTUS_OK : TACTUS_LIMIT_EXCEEDED);
        expect_text(tactus_verifier_report(verifier), limit == 7 ? "7 nodes" : "over 6 nodes");
        tactus_verifier_free(verifier);
    }
}

Test(trace, the_files_of_two_federates_merge_in_either_order)
{
    write_events("a.csv", LINE START("a") BUSY DONE END);
    write_events("b.csv", LINE START("b") TAKEN END);
    write_events("deaf.csv", LINE START("b") END);
    const char *const *const lists[] = {NAMES("a.csv", "b.csv"), NAMES("b.csv", "a.csv"),
                                        NAMES("b.csv"), NAMES("deaf.csv", "a.csv")};
    const char *const parts[] = {"checked:   15 events", "checked:   15 events", "unchecked: 1",
                                 "never takes"};
    for (size_t i = 0; i < 4; i++) {
        tactus_verifier *verifier = load_text(line_spec, TACTUS_OK);
        (void)tactus_verifier_check_traces(verifier, lists[i]);
        expect_verdict(verifier, i == 3 ? "delivery" : NULL, 3, parts[i]);
    }
}

Test(trace, a_spreadsheet_may_have_saved_it)
{
    write_file("events.csv", "\xef\xbb\xbfTime;Turn;Step;Event;Model;Name;Value\r\n"
                             "0;0;0;version;;tactus-events;1\r\n0;0;0;add;m;;\r\n"
                             "0;0;0;add;m.g;guess;\r\n0;0;0;start;m.g;p;inf\r\n"
                             "1,25;0;1;input;m.g;stop;outside\r\n1,25;0;1;external;m.g;p;inf\r\n");
    tactus_verifier *verifier = load_text(guessing_spec, TACTUS_OK);
    (void)tactus_verifier_check_traces(verifier, NAMES("events.csv"));
    expect_verdict(verifier, "input", 1.25, "takes ?stop");
}

Test(trace, a_run_of_some_other_model_does_not_pass)
{
    expect_verdict(check_rows(guessing_spec, IDLE END), "component", 0, "has no model that");
    expect_verdict(check_rows(line_spec, ""), "component", 0, "has no model that");
}

Test(trace, a_malformed_row_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {IDLE "soon,0,1,input,line.a,job,\n", "events.csv:9: the time \"soon\""},
        {IDLE "1,0,1,explode,line.a,,\n", "events.csv:9: there is no event \"explode\""},
        {IDLE "1,0,1,input,line.c,job,\n", "events.csv:9: no model \"line.c\""},
        {IDLE START("a"), "events.csv:9: \"line.a\" has already started"},
        {IDLE "1,0,1,remove,line,,\n", "events.csv:9: \"line\" is not a component"},
        {IDLE "1,0,1,couple,line,a.done,b.job\n", "events.csv:9: a.done -> b.job is already"},
        {IDLE BUSY START("a"), "events.csv:12: the time, turn and step go back"},
        {IDLE END JOB, "events.csv:10: this row follows the end"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tactus_verifier *verifier = check_rows(line_spec, cases[i][0]);
        cr_assert_eq(tactus_verifier_finish(verifier), TACTUS_ERROR_READING_FILE, "%s",
                     cases[i][1]);
        expect_text(tactus_verifier_error_message(verifier), cases[i][1]);
        tactus_verifier_free(verifier);
    }
}

Test(trace, a_good_run_that_is_cut_at_any_byte_is_no_violation)
{
    char rows[] = IDLE BUSY DONE TAKEN END;
    for (size_t size = strlen(rows) - 1; size >= strlen(IDLE); size--) {
        rows[size] = '\0';
        expect_verdict(check_rows(line_spec, rows), NULL, 0, "conforms");
    }
}
