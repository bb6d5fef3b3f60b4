/* tactus fmu federate. */
#include "base/output_file.h"
#include "cli/fmu.h"
#include "cli/fmu_run.h"
#include "support/held_lines.h"
#include "support/output.h"
#include "support/quarantine.h"
#include "tools/launcher/fmu_lines.h"
#include "tools/sweep/named_results.h"

typedef struct federate_command federate_command;

typedef struct member_command {
    cli_fmu_runner runner; /* first, so that one converts to the other */
    federate_command *whole;
    char *name;
    json_t *labels; /* of the inputs' sources, by variable */
} member_command;

struct federate_command {
    int argc; /* of the words that are yet to be parsed */
    const char **argv;
    TAC_VECTOR(member_command *) members;
    char *start_time, *tolerance;
    int rounds, level, iterations, joint, marks;
    tactus_fmu_coupling coupling;
};

static const char *read_timing(const char *text, tactus_fmu_timing *timing)
{
    static const char *const words[] = {"start", "end", "mean"};
    for (size_t i = 0; i < TAC_COUNT(words); i++)
        if (strcmp(text, words[i]) == 0) {
            *timing = (tactus_fmu_timing)i;
            return NULL;
        }
    return "\"timing\" is start, end or mean";
}

static bool connect_variable(member_command *self, const char *text)
{
    tactus_fmu *fmu = self->runner.fmu;
    double factor = 1;
    tactus_fmu_connection connection = {.size = sizeof connection, .factor = &factor};
    const char *input = NULL, *output = NULL, *timing = "start", *label = NULL;
    int first_round = 0;
    json_error_t reason;
    json_t *object = json_loads(text, 0, &reason);
    bool read =
        object &&
        json_unpack_ex(object, &reason, JSON_STRICT,
                       "{s?s, s?s, s:s, s:s, s?s, s?s, s?i, s?F, s?F, s?s, s?s, s?s, s?s}", "input",
                       &input, "output", &output, "class", &connection.object_class, "attribute",
                       &connection.attribute, "object", &connection.object, "encoding",
                       &connection.encoding, "first_round", &first_round, "factor", &factor,
                       "offset", &connection.offset, "timing", &timing, "member",
                       &connection.source_member, "label", &label, "map", &connection.map) == 0;
    connection.first_round = (uint32_t)first_round;
    connection.variable = input ? input : output;
    connection.is_input = input != NULL;
    const char *fault = !read               ? reason.text
                        : !input == !output ? "it needs either \"input\" or \"output\""
                        : first_round < 0   ? "\"first_round\" is a whole number from zero up"
                                            : read_timing(timing, &connection.timing);
    if (!fault && tactus_fmu_connect(fmu, &connection))
        fault = tactus_fmu_error_message(fmu);
    if (fault)
        tac_say("--connect %s: %s", text, fault);
    else if (input)
        json_object_set_new(
            self->labels, tactus_fmu_find_variable(fmu, input)->name,
            label ? json_string(label)
                  : json_sprintf("%s.%s", connection.object_class, connection.attribute));
    json_decref(object);
    return !fault;
}

static json_t *json_of_number(double number)
{
    return isfinite(number) ? json_real(number) : json_null();
}

/* Without marks only a warning is shown, since nothing else was asked for. */
static void on_estimate(tactus_fmu *fmu, const tactus_fmu_estimate *estimate, void *context)
{
    member_command *self = context;
    const char *name = self->name ? self->name : getenv("TACTUS_NAME");
    char *target = tac_format("%s%s%s", name ? name : "", name ? "." : "", estimate->variable);
    json_t *object =
        json_pack("{s:s, s:O, s:o, s:o, s:s?, s:f, s:o, s:b}", "event", "coupling_error", "from",
                  json_object_get(self->labels, estimate->variable), "to", tac_json_text(target),
                  "error", json_of_number(estimate->error), "unit",
                  tactus_fmu_find_variable(fmu, estimate->variable)->unit, "time", estimate->time,
                  "range", json_of_number(estimate->range), "grows", estimate->grows);
    char *text =
        self->whole->marks ? json_dumps(object, JSON_COMPACT) : tool_warning_of_estimate(object);
    if (text && self->whole->marks)
        fprintf(stderr, "%c%zu=%s\n", TOOL_LINE_MARK, self->runner.position, text);
    else if (text)
        cli_fmu_say(&self->runner, "warning: %s", text);
    free(text);
    free(target);
    json_decref(object);
}

/* If a file cannot be marked, a restart from this save fails, and says so. */
static size_t save_rows(const void *state, void *bytes, size_t capacity)
{
    (void)state;
    tac_buffer marks = {0};
    tac_error error;
    tac_held_lines_flush();
    if (tac_outputs_mark(&marks, &error) != TACTUS_OK)
        tac_say("warning: %s", error.message);
    size_t size = marks.size;
    if (size && size <= capacity)
        memcpy(bytes, marks.data, size);
    tac_buffer_release(&marks);
    return size;
}

static bool restore_rows(void *state, const void *bytes, size_t size)
{
    (void)state;
    tac_error error;
    return tac_outputs_resume((tactus_bytes){bytes, size}, &error) == TACTUS_OK ||
           tac_fail_with(false, "%s", error.message);
}

static bool set_up(member_command *self)
{
    self->runner.marks = self->whole->marks && self->whole->members.count > 1;
    self->labels = json_object();
    if (tool_results_are_wanted())
        self->runner.result_prefix = self->name ? self->name : getenv("TACTUS_NAME");
    if (!cli_fmu_set_up(&self->runner))
        return false;
    for (char **text = self->runner.connections; text && *text; text++)
        if (!connect_variable(self, *text))
            return false;
    return cli_fmu_open_rows(&self->runner);
}

static int simulate(void *context)
{
    federate_command *self = context;
    size_t count = self->members.count;
    tactus_fmu_member *members = tac_allocate(count, sizeof *members);
    int status = TAC_EXIT_OK;
    for (size_t i = 0; i < count && status == TAC_EXIT_OK; i++) {
        member_command *member = self->members.items[i];
        status = set_up(member) ? TAC_EXIT_OK : TAC_EXIT_USAGE;
        members[i] = (tactus_fmu_member){member->runner.fmu, member->name, &member->runner.options};
    }
    cli_fmu_divert_output();
    if (status == TAC_EXIT_OK &&
        (status = tac_exit_status(tactus_fmu_run_coupled(members, count, &self->coupling, NULL))))
        tac_say("%s", tactus_fmu_error_message(members->fmu));
    for (size_t i = 0; i < count; i++) {
        status = cli_fmu_close(&self->members.items[i]->runner, status);
        json_decref(self->members.items[i]->labels);
    }
    free(members);
    return status;
}

static int run_members(federate_command *self)
{
    if (self->rounds < 0 || self->level < 0 || self->iterations < 0)
        return tac_fail_with(TAC_EXIT_USAGE, "--%s is a whole number from zero up",
                             self->rounds < 0  ? "rounds"
                             : self->level < 0 ? "level"
                                               : "coupling-iterations");
    tactus_fmu_coupling *coupling = &self->coupling;
    *coupling = (tactus_fmu_coupling){.size = sizeof *coupling,
                                      .initial_rounds = (uint32_t)self->rounds,
                                      .level = (uint32_t)self->level,
                                      .shares_solver = self->joint,
                                      .most_iterations = (uint32_t)self->iterations,
                                      .on_estimate = on_estimate,
                                      .save = save_rows,
                                      .restore = restore_rows};
    const double *unused;
    if (!cli_fmu_read_number("start-time", self->start_time, &coupling->start_time, &unused) ||
        !cli_fmu_read_number("coupling-tolerance", self->tolerance, &coupling->tolerance, &unused))
        return TAC_EXIT_USAGE;
    return tac_quarantine(self->members.count > 1 ? "one of its FMUs"
                                                  : self->members.items[0]->runner.path,
                          simulate, self);
}

static int parse_member(federate_command *self);

/* A member's options live only while this runs, so the next is parsed from within it. */
static int take_member(const tac_arguments *arguments, void *context)
{
    member_command *member = context;
    federate_command *self = member->whole;
    if (!cli_fmu_read_options(&member->runner, arguments))
        return TAC_EXIT_USAGE;
    TAC_PUSH(self->members, member);
    return self->argc ? parse_member(self) : run_members(self);
}

static int parse_member(federate_command *self)
{
    member_command member = {{.federated = true, .position = self->members.count}, self};
    const struct poptOption own[] = {
        {"connect", 0, POPT_ARG_ARGV, &member.runner.connections, 0,
         "ties a variable to an attribute; may be repeated", "JSON"},
        {"rounds", 0, POPT_ARG_INT, &self->rounds, 0,
         "how often values go round while the FMUs initialize (default: 0)", "N"},
        {"start-time", 0, POPT_ARG_STRING, &self->start_time, 0, "when the FMUs start (default: 0)",
         "T"},
        {"level", 0, POPT_ARG_INT, &self->level, 0,
         "step after the federates of lower levels (default: 0)", "N"},
        {"member", 0, POPT_ARG_STRING, &member.name, 0, "this FMU's name among several", "NAME"},
        {"joint", 0, POPT_ARG_NONE, &self->joint, 0, "the FMUs share a solver, and do not iterate"},
        {"coupling-tolerance", 0, POPT_ARG_STRING, &self->tolerance, 0,
         "of the iteration (default: 1e-9)", "R"},
        {"coupling-iterations", 0, POPT_ARG_INT, &self->iterations, 0,
         "the most in a step (default: 100)", "N"},
        {"marks", 0, POPT_ARG_NONE, &self->marks, 0, "mark lines as `tactus run` reads them"},
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus fmu federate",
        .summary = "Runs an FMU as the federate $TACTUS_NAME of $TACTUS_FEDERATION, at\n"
                   "$TACTUS_ADDRESS. `tactus run` starts one for each 'fmu' of a federation file.\n"
                   "The word --and starts another FMU of the same federate, with its own options.",
        .example = "tactus fmu federate room.fmu --connect "
                   "'{\"output\": \"temperature\", \"class\": \"Room\", \"attribute\": \"Heat\"}'",
        .options = own};
    const char **argv = self->argv;
    int argc = 1;
    while (argc < self->argc && strcmp(argv[argc], "--and") != 0)
        argc++;
    self->argv += argc;
    self->argc -= argc;
    return cli_fmu_parse_and_run(&member.runner, syntax, argc, argv, take_member);
}

int cli_fmu_federate(int argc, const char **argv)
{
    federate_command self = {argc, argv};
    int status = parse_member(&self);
    TAC_RELEASE(self.members);
    return status;
}
