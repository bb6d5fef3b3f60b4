/* Conditions on the values of events. */
#include "checks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

DEVS_SUITE(values);

/* A queue that serves a job in one unit of time. */
typedef struct shelf {
    enum { SOUND, CORRUPTS, REORDERS } flaw;
    tactus_devs_job jobs[8];
    size_t first, end;
    double left;
} shelf;

static double shelf_ta(const void *state)
{
    const shelf *self = state;
    return self->first < self->end ? self->left : NEVER;
}

static void shelf_lambda(const void *state, tactus_devs_context *context)
{
    const shelf *self = state;
    tactus_devs_job job = self->jobs[self->first + (self->flaw == REORDERS && self->first == 2)];
    job.created += self->flaw == CORRUPTS && job.id == 3;
    tactus_devs_emit(context, 0, &job, sizeof job);
}

static void shelf_delta_int(void *state, tactus_devs_context *context)
{
    (void)context;
    ((shelf *)state)->first++;
    ((shelf *)state)->left = 1;
}

static void shelf_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                            size_t count, tactus_devs_context *context)
{
    (void)context;
    shelf *self = state;
    self->left = self->first < self->end ? self->left - elapsed : 1;
    for (size_t i = 0; i < count; i++)
        self->jobs[self->end++] = TACTUS_DEVS_VALUE(inputs[i], tactus_devs_job);
}

static const tactus_devs_atomic shelf_kind = {
    .size = sizeof shelf_kind,
    .name = "shelf",
    .inputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("in", tactus_devs_job)),
    .outputs = TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("out", tactus_devs_job)),
    .state_size = sizeof(shelf),
    .ta = shelf_ta,
    .lambda = shelf_lambda,
    .delta_int = shelf_delta_int,
    .delta_ext = shelf_delta_ext,
};

#define SHELF(version)                                                                             \
    "version: " version "\nbehaviour:\n  shelf:\n    inputs: [in]\n    outputs: [out, log]\n"      \
    "    phases: {open: 0..infinite}\n"
/* The first transition is on line 10. */
#define WITH_MEMORY                                                                                \
    SHELF("2") "    variables: {count: 0, held: }\n    queues: [jobs]\n    transitions:\n"

static const char blind[] = SHELF("1") "    transitions: [open ?in -> open, open !out -> open]\n";
static const char in_order[] =
    WITH_MEMORY "      - open ?in -> open then add ?in to jobs\n"
                "      - open !out -> open when !out == jobs.first then remove !out from jobs\n";

/* Gives the live verifier, whose report the trace must give too. */
static tactus_verifier *check_shelf(const char *spec, shelf initial, unsigned way)
{
    tactus_devs_model *top = tactus_devs_model_new("top");
    tactus_devs_generator_options jobs = {sizeof jobs, {.mean = 0.5}, 6};
    OK(tactus_devs_add_generator(top, "source", &jobs, NULL));
    OK(tactus_devs_add_atomic(top, "shelf", &shelf_kind, &initial, NULL));
    OK(tactus_devs_couple(top, "source.out", "shelf.in"));
    tactus_verifier *live = load_text(spec, TACTUS_OK), *later = load_text(spec, TACTUS_OK);
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    OK(tactus_verifier_attach(live, simulator));
    tactus_devs_options options = {sizeof options, way % 2, way / 2, .event_file = "events.csv"};
    OK(tactus_devs_start(simulator, top, &options));
    (void)tactus_devs_run(simulator, NEVER);
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(top);
    (void)tactus_verifier_check_traces(later, NAMES("events.csv"));
    cr_assert_str_eq(tactus_verifier_report(live), tactus_verifier_report(later), "%s\n%s",
                     tactus_verifier_report(live), tactus_verifier_report(later));
    tactus_verifier_free(later);
    return live;
}

Test(values, a_model_that_corrupts_its_jobs_passes_only_without_the_condition)
{
    for (unsigned way = 0; way < 4; way++) {
        expect_verdict(check_shelf(blind, (shelf){CORRUPTS}, way), NULL, 0, "conforms");
        expect_verdict(check_shelf(in_order, (shelf){SOUND}, way), NULL, 0, "2 of 2 transitions");
        expect_verdict(check_shelf(in_order, (shelf){CORRUPTS}, way), "value", 3.5,
                       "emits !out, but '!out == jobs.first' does not hold: !out is job 3 of 2.5; "
                       "jobs.first is job 3 of 1.5");
        expect_verdict(check_shelf(in_order, (shelf){REORDERS}, way), "value", 3.5,
                       "!out is job 4 of 2;");
    }
}

/* Checks rows that follow the shelf's start against these transitions. */
static tactus_verifier *check_data(const char *transitions, const char *rows)
{
    char text[2048];
    (void)snprintf(text, sizeof text,
                   "time,turn,step,event,model,name,value,data\n0,0,0,version,,tactus-events,2,\n"
                   "0,0,0,add,m,,,\n0,0,0,add,m.s,shelf,,\n0,0,0,start,m.s,,1,\n%s",
                   rows);
    write_file("events.csv", text);
    (void)snprintf(text, sizeof text, WITH_MEMORY "%s", transitions);
    tactus_verifier *verifier = load_text(text, TACTUS_OK);
    (void)tactus_verifier_check_traces(verifier, NAMES("events.csv"));
    return verifier;
}

#define LINE(text) "      - open " text "\n"
#define IN(data) "1,0,1,input,m.s,in,outside," data "\n"
#define OUT(data) "1,0,1,output,m.s,out,," data "\n"
#define THEN(kind) "1,0,1," kind ",m.s,,inf,\n"

Test(values, comparisons_read_numbers_text_and_fields)
{
    static const struct {
        const char *data, *holds, *fails;
    } cases[] = {
        {"2", "?in == 2.0 and ?in <= 2 and ?in >= 2 and ?in > -1e3", "?in < 2"},
        {"2", "?in - 3 == count - 1", "?in != 2"},
        {"18446744073709551615", "?in != 18446744073709551614", "?in == 18446744073709551614"},
        {"0x0000000000000001", "?in == '0x0000000000000001'", "?in == 1"},
        {"nan", "?in != 1", "?in >= 1"},
        {"a b", "?in == 'a b'", "?in > 1"},
        {"True", "?in == true", "?in == false"},
        {"job 7 of 1.5", "?in.id == 7 and ?in.created == 1.5", "?in.size != 1"},
        {"id=7 name=big box size=2", "?in.name == 'big box' and ?in.size == 2", "?in.id > 7"},
        {"Order(note='a, id=1)', part=Part(id=2), id=3)",
         "?in.id == 3 and ?in.part.id == 2 and ?in.note == 'a, id=1)'", "?in.id == 1"},
        {"{'id': 4, 'at': (5, [6, 7])}", "?in.id == 4 and ?in.at.1.0 == 6", "?in.at.2 != 0"},
        {"1", "?in not in jobs and jobs.size == 0", "?in in jobs"},
        {"1", "count == 0", "?in != held"},
        {"1", "jobs.size < 1", "?in != jobs.last"},
    };
    for (size_t i = 0; i < 2 * (sizeof cases / sizeof *cases); i++) {
        char line[256], rows[256];
        const char *condition = i % 2 ? cases[i / 2].fails : cases[i / 2].holds;
        (void)snprintf(line, sizeof line, LINE("?in -> open when %s"), condition);
        (void)snprintf(rows, sizeof rows, IN("\"%s\"") THEN("external"), cases[i / 2].data);
        expect_verdict(check_data(line, rows), i % 2 ? "value" : NULL, 1,
                       i % 2 ? condition : "conforms");
    }
}

Test(values, each_value_of_a_step_is_judged_after_the_actions_of_the_one_before)
{
    const char *lines = LINE("!out* -> open when !out == count + 1 then count = !out")
        LINE("?in -> open when ?in == count + 1 then count = count + 1");
    expect_verdict(check_data(lines, OUT("1") OUT("2") IN("3") IN("4") THEN("confluent")), NULL, 0,
                   "conforms");
    expect_verdict(check_data(lines, IN("1") THEN("confluent")), NULL, 0, "conforms");
    expect_verdict(check_data(lines, OUT("1") OUT("3") THEN("internal")), "value", 1,
                   "!out is 3; count is 1");
    expect_verdict(check_data(lines, IN("1") IN("1") THEN("external")), "value", 1,
                   "?in is 1; count is 1");
    expect_verdict(
        check_data(LINE("!out -> open then remove !out from jobs"), OUT("1") THEN("internal")),
        "value", 1, "!out is 1, which is not in jobs");
}

Test(values, a_confluent_line_acts_in_place_of_the_two_others)
{
    const char *lines = LINE("!out -> open then count = count + 10")
        LINE("!out ?in -> open when ?in == !out then count = count + 1")
            LINE("?in -> open when ?in == count");
    expect_verdict(check_data(lines, OUT("5") IN("5") IN("1") THEN("confluent")), NULL, 0,
                   "conforms");
    expect_verdict(check_data(lines, OUT("5") IN("10") THEN("confluent")), NULL, 0, "conforms");
    expect_verdict(check_data(lines, OUT("5") IN("5") IN("11") THEN("confluent")), "value", 1,
                   "count is 1");
}

static void expect_error(tactus_verifier *verifier, tactus_status status, const char *part)
{
    cr_assert_eq(tactus_verifier_finish(verifier), status, "%s", tactus_verifier_report(verifier));
    expect_text(tactus_verifier_error_message(verifier), part);
    tactus_verifier_free(verifier);
}

Test(values, conditions_choose_between_transitions_and_must_if_the_actions_differ)
{
    const char *lines = LINE("?in -> open when jobs.size < 2 then add ?in to jobs")
        LINE("?in -> open when jobs.size == 2 and jobs.last == 8");
    expect_verdict(check_data(lines, IN("7") IN("8") IN("9") IN("9") THEN("external")), NULL, 0,
                   "2 of 2 transitions");
    expect_error(check_data(LINE("?in -> open then held = ?in") LINE("?in -> open"),
                            IN("7") THEN("external")),
                 TACTUS_INVALID_SPECIFICATION, "spec.yaml:11: at time 1 both");
}

Test(values, a_trace_of_the_first_version_cannot_pass_a_condition)
{
    const char *rows = "0,0,0,add,m,,\n0,0,0,add,m.s,shelf,\n0,0,0,start,m.s,,inf\n"
                       "1,0,1,input,m.s,in,outside\n1,0,1,external,m.s,,inf\n";
    expect_verdict(check_rows(blind, rows), NULL, 0, "conforms");
    expect_error(check_rows(in_order, rows), TACTUS_ERROR_READING_FILE, "holds no values");
}

Test(values, a_bad_condition_is_refused_with_its_line)
{
#define BAD(text) WITH_MEMORY LINE("?in -> open " text)
    static const char *const cases[][2] = {
        {BAD("when"), ":10: expected a value at the end"},
        {BAD("when ?in = 1"), ":10: expected ==, !="},
        {BAD("when ?in == hold"),
         ":10: shelf has no variable or queue 'hold'; did you mean 'held'"},
        {BAD("when out == 1"), "the port's value is !out"},
        {BAD("when !out == 1"), ":10: this transition has no !out"},
        {BAD("when ?in < 'a'"), ":10: 'a' is not a number"},
        {BAD("when ?in == 'a"), ":10: expected a value at"},
        {BAD("when ?in. == 1"), ":10: expected the name of a field"},
        {BAD("when ?in == jobs"), ":10: expected a queue's .first"},
        {BAD("when ?in == 1 or ?in == 2"), ":10: expected 'and' or 'then' at 'or"},
        {BAD("then jobs = ?in"), ":10: 'jobs' is a queue"},
        {BAD("then add ?in to held"), ":10: 'held' is a variable"},
        {WITH_MEMORY LINE("!out+ !log+ -> open when !out == !log"), ":10: a transition can use"},
        {SHELF("2") "    variables: [a, a]\n", ":7: shelf already has"},
        {SHELF("2") "    variables: [a.b]\n", ":7: 'a.b' cannot be a name"},
        {SHELF("1") "    queues: [jobs]\n", ":7: variables and queues need 'version: 2'"},
        {SHELF("1") "    transitions:\n" LINE("?in -> open when ?in > 1"),
         ":8: 'when' and 'then' need 'version: 2'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tactus_verifier *verifier = tactus_verifier_new();
        cr_assert_neq(tactus_verifier_load_text(verifier, cases[i][0], strlen(cases[i][0]), "f"),
                      TACTUS_OK, "%s", cases[i][1]);
        expect_text(tactus_verifier_error_message(verifier), cases[i][1]);
        tactus_verifier_free(verifier);
    }
}

Test(values, a_picture_shows_a_condition_as_text)
{
    tactus_verifier *verifier = load_text(BAD("when ?in != '<b>'"), TACTUS_OK);
    tactus_bytes picture;
    OK(tactus_verifier_render(verifier, "dot", &picture));
    expect_text(picture.data, "when ?in != ");
    cr_assert_null(strstr(picture.data, "'<b>"));
    tactus_verifier_free(verifier);
}
