/* The command line of a model's program. */
#include "devs/experiment/settings.h"
#include "hybrid/engine/simulator.h"
#include "hybrid/program/runner.h"
#include "support/command.h"
#include "support/output.h"

#include <errno.h>
#include <float.h>
#include <tactus/verify.h>

typedef struct number_option {
    tactus_hybrid_parameter parameter;
    char *text; /* as typed */
    char *help;
} number_option;

typedef struct command {
    tac_runner runner;
    tactus_devs_options devs;
    TAC_VECTOR(number_option) numbers;
    char *solver, *role, *signals, *csv, *plot, *trace, *seed, *draw;
    int federated;
} command;

static bool read_number(const number_option *option)
{
    const tactus_hybrid_parameter *rule = &option->parameter;
    return tac_read_parameter(rule->name, option->text, rule->least, rule->most, rule->value);
}

static bool read_solver(const char *text, tactus_hybrid_solver *solver)
{
    if (!text)
        return true;
    *solver = strcasecmp(text, "cvode") == 0 ? TACTUS_HYBRID_CVODE : TACTUS_HYBRID_RK4;
    return *solver == TACTUS_HYBRID_CVODE || strcasecmp(text, "rk4") == 0 ||
           tac_fail_with(false, "--solver is rk4 or cvode, not \"%s\"", text);
}

static bool read_role(command *self)
{
    tactus_hybrid_role *role = &self->runner.options.role;
    const char *name = getenv("TACTUS_NAME"), *preset = getenv("TACTUS_HYBRID_ROLE");
    if (self->role && self->federated)
        return tac_fail_with(false, "--federated runs both halves, so it takes no --role");
    if (self->role)
        return (*role = tac_role_named(self->role)) ||
               tac_fail_with(false, "--role is continuous, discrete or whole, not \"%s\"",
                             self->role);
    if (!*role && !(preset && *preset) && name && *name)
        *role = tac_role_named(name) ? tac_role_named(name) : TACTUS_HYBRID_WHOLE;
    return true;
}

static bool is_standard_output(const char *path)
{
    return path && strcmp(path, "-") == 0;
}

static bool read_files(command *self)
{
    tactus_hybrid_options *options = &self->runner.options;
    options->csv_file = self->csv ? self->csv : options->csv_file;
    options->plot_file = self->plot ? self->plot : options->plot_file;
    self->devs.trace_file = self->trace ? self->trace : self->devs.trace_file;
    int writers = is_standard_output(options->csv_file) + is_standard_output(self->devs.trace_file);
    self->runner.quiet = writers > 0;
    return writers + self->runner.json <= 1 ||
           tac_fail_with(false,
                         "only one of --json, --csv - and --trace - can have standard output");
}

static bool is_given(const command *self, const char *name)
{
    for (size_t i = 0; i < self->numbers.count; i++)
        if (strcmp(self->numbers.items[i].parameter.name, name) == 0)
            return self->numbers.items[i].text != NULL;
    return false;
}

/* The halves of a federation often share one command line, so these are no errors. */
static void warn_of_idle_options(const command *self)
{
    const tactus_hybrid_options *options = &self->runner.options;
    const char *preset = getenv("TACTUS_HYBRID_ROLE"), *period = getenv("TACTUS_HYBRID_PUBLISH");
    tactus_hybrid_role role = options->role || !preset ? options->role : tac_role_named(preset);
    bool alone = !self->federated && (!role || role == TACTUS_HYBRID_ALONE);
    bool discrete = !self->federated && role == TACTUS_HYBRID_DISCRETE;
    bool records = options->csv_file || options->plot_file || options->on_sample;
    bool publishes = !alone && (options->publish_period || (period && *period));
    const char *elsewhere = "in the discrete half: it is for the continuous one";
    const struct {
        const char *name;
        bool is_idle;
        const char *where;
    } checks[] = {
        {"sample", is_given(self, "sample") && !records, "without --csv or --plot"},
        {"signals", self->signals && !records && !publishes, "without --csv, --plot or --publish"},
        {"publish", is_given(self, "publish") && alone, "outside a federation"},
        {"csv", discrete && self->csv, elsewhere},
        {"plot", discrete && self->plot, elsewhere},
        {"publish", discrete && is_given(self, "publish"), elsewhere},
        {"solver", discrete && self->solver, elsewhere},
        {"step", discrete && is_given(self, "step"), elsewhere},
        {"tolerance", discrete && is_given(self, "tolerance"), elsewhere},
        {"trace", !self->federated && role == TACTUS_HYBRID_CONTINUOUS && self->trace,
         "in the continuous half: it is for the discrete one"}};
    for (size_t i = 0; i < TAC_COUNT(checks); i++)
        if (checks[i].is_idle)
            tac_say("warning: --%s has no effect %s", checks[i].name, checks[i].where);
}

static int draw(const command *self)
{
    const tactus_hybrid_program *program = &self->runner.program;
    tactus_devs_model *model = program->build(program->context);
    tactus_status status = tactus_devs_export_structure(model, self->draw);
    if (status != TACTUS_OK)
        tac_say("%s", tactus_devs_model_error_message(model));
    tactus_devs_model_free(model);
    return tac_exit_status(status);
}

static int run(const tac_arguments *arguments, void *context)
{
    command *self = context;
    tac_runner *runner = &self->runner;
    runner->json = arguments->json;
    tac_print_results_as_json(arguments->json);
    for (size_t i = 0; i < self->numbers.count; i++)
        if (!read_number(&self->numbers.items[i]))
            return TAC_EXIT_USAGE;
    if (!read_solver(self->solver, &runner->options.solver) ||
        !tac_read_seed(self->seed, &self->devs.seed) || !read_role(self) || !read_files(self))
        return TAC_EXIT_USAGE;
    if (self->draw)
        return draw(self);
    warn_of_idle_options(self);
    TAC_VECTOR(const char *) signals = {0};
    for (char *rest = self->signals; rest;)
        TAC_PUSH(signals, strsep(&rest, ","));
    TAC_PUSH(signals, NULL);
    runner->options.signals = self->signals ? signals.items : runner->options.signals;
    int status = self->federated ? tac_runner_run_federated(runner) : tac_runner_run(runner);
    TAC_RELEASE(signals);
    return status;
}

static void add_number(command *self, tactus_hybrid_parameter parameter, bool shows_default,
                       double usual)
{
    const char *help = parameter.help ? parameter.help : "a number";
    char *text = shows_default ? tac_format("%s (default: %g)", help, usual) : tac_copy_text(help);
    TAC_PUSH(self->numbers, (number_option){parameter, NULL, text});
}

static void list_numbers(command *self)
{
    tac_runner *runner = &self->runner;
    tactus_hybrid_options *options = &runner->options;
    for (const tactus_hybrid_parameter *own = runner->program.parameters; own && own->name; own++)
        add_number(self, *own, true, *own->value);
    add_number(
        self,
        (tactus_hybrid_parameter){"until", "T", "end after this time", &runner->until, 0, HUGE_VAL},
        runner->program.until > 0, runner->program.until);
    const tactus_hybrid_parameter positive[] = {
        {"step", "H", "RK4's step, usually 0.01, or CVODE's longest", &options->step},
        {"tolerance", "R", "CVODE's relative tolerance", &options->relative_tolerance},
        {"sample", "PERIOD", "record at this period, and not each step", &options->sample_period},
        {"publish", "PERIOD", "as a federate, publish the signals", &options->publish_period}};
    for (size_t i = 0; i < TAC_COUNT(positive); i++) {
        tactus_hybrid_parameter parameter = positive[i];
        parameter.least = DBL_MIN;
        parameter.most = HUGE_VAL;
        double usual = *parameter.value;
        if (usual == 0 && parameter.value == &options->relative_tolerance)
            usual = runner->program.cvode_tolerance;
        add_number(self, parameter, usual > 0, usual);
    }
}

/* The caller frees the table. */
static struct poptOption *make_table(command *self)
{
    const struct poptOption others[] = {
        {"solver", 0, POPT_ARG_STRING, &self->solver, 0, "rk4 or cvode", "NAME"},
        {"federated", 0, POPT_ARG_NONE, &self->federated, 0,
         "run the continuous part and the DEVS part as two federates", NULL},
        {"role", 0, POPT_ARG_STRING, &self->role, 0,
         "join a federation as continuous, discrete or whole", "ROLE"},
        {"signals", 0, POPT_ARG_STRING, &self->signals, 0, "those to record and publish", "A,B"},
        {"csv", 0, POPT_ARG_STRING, &self->csv, 0, "write the signals; - is standard output",
         "FILE"},
        {"plot", 0, POPT_ARG_STRING, &self->plot, 0, "draw the signals, with the events marked",
         "FILE.svg"},
        {"trace", 0, POPT_ARG_STRING, &self->trace, 0, "write the DEVS part's events as CSV",
         "FILE"},
        {"draw", 0, POPT_ARG_STRING, &self->draw, 0,
         "only export the structure: .svg, .png, .pdf, .dot or .yaml", "FILE"},
        {"seed", 0, POPT_ARG_STRING, &self->seed, 0, "of the DEVS models' random streams", "N"},
        POPT_TABLEEND,
    };
    struct poptOption *table = tac_allocate(self->numbers.count + TAC_COUNT(others), sizeof *table);
    for (size_t i = 0; i < self->numbers.count; i++) {
        number_option *number = &self->numbers.items[i];
        table[i] = (struct poptOption){
            .longName = number->parameter.name,
            .argInfo = POPT_ARG_STRING,
            .arg = &number->text,
            .descrip = number->help,
            .argDescrip = number->parameter.symbol ? number->parameter.symbol : "X"};
    }
    memcpy(table + self->numbers.count, others, sizeof others);
    return table;
}

static int parse_and_run(command *self, int argc, char **argv)
{
    const char *summary = self->runner.program.summary;
    list_numbers(self);
    struct poptOption *table = make_table(self);
    char *example = tac_format("%s --until 60 --plot run.svg", program_invocation_short_name);
    const tac_syntax syntax = {.name = program_invocation_short_name,
                               .summary = summary ? summary : "Runs a hybrid model.",
                               .example = example,
                               .options = table};
    const char *repeated = tac_repeated_option(table);
    int status = repeated ? tac_fail_with(TAC_EXIT_FAILED,
                                          "the parameter --%s has another option's name", repeated)
                          : tac_parse_and_run(&syntax, argc, (const char **)argv, run, self);
    free(example);
    free(table);
    for (size_t i = 0; i < self->numbers.count; i++)
        free(self->numbers.items[i].help);
    TAC_RELEASE(self->numbers);
    return status;
}

static tactus_status read_program(command *self, const tactus_hybrid_program *given,
                                  tac_error *error)
{
    tactus_hybrid_program *program = &self->runner.program;
    tactus_hybrid_options *options = &self->runner.options;
    TAC_TRY(tac_copy_options(program, sizeof *program, given, "tactus_hybrid_program", error));
    if (!program->build)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "the program has no build function");
    for (const tactus_hybrid_parameter *own = program->parameters; own && own->name; own++)
        if (!own->value)
            return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "the parameter --%s has no value",
                            own->name);
    TAC_TRY(tac_copy_options(options, sizeof *options, program->options, "tactus_hybrid_options",
                             error));
    TAC_TRY(tac_copy_options(&self->devs, sizeof self->devs, options->devs, "tactus_devs_options",
                             error));
    self->devs.size = sizeof self->devs;
    options->size = sizeof *options;
    options->devs = &self->devs;
    return TACTUS_OK;
}

int tactus_hybrid_main(const tactus_hybrid_program *program, int argc, char **argv)
{
    command self = {.runner.until = -1};
    tac_error error = {"there is no command line"};
    if (argc < 1 || !argv || read_program(&self, program, &error) != TACTUS_OK)
        return tac_fail_with(TAC_EXIT_FAILED, "%s", error.message);
    return tac_finish_output(parse_and_run(&self, argc, argv));
}
