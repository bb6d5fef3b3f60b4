/* A whole program for a model: its command line, its run and its exit status. */
#include "devs/engine/simulator.h"
#include "devs/experiment/settings.h"
#include "support/command.h"
#include "support/output.h"
#include "support/value_text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <tactus/devs_federate.h>
#include <tactus/time_management.h>
#include <tactus/verify.h>

typedef struct runner {
    tactus_devs_model *model;
    tactus_devs_program program;
    tactus_devs_options options;
    const char *federate_name; /* null when it runs alone */
    char *until, *seed, *formalism, *engine, *trace, *speed, *zero_delay_limit, *links, *fom;
    char *events, *verify, *draw;
    size_t parameter_count;
    char **parameter_texts; /* as typed */
} runner;

static bool read_amount(const char *option, const char *text, double *amount)
{
    if (!text || (tac_parse_double(text, amount) && *amount >= 0))
        return true;
    return tac_fail_with(false, "%s is a number of zero or more, not \"%s\"", option, text);
}

static bool read_count(const char *option, const char *text, uint64_t *count)
{
    tac_buffer value = {0};
    bool read =
        !text || tac_parse_value(&value, &(tactus_devs_port)TACTUS_DEVS_PORT("", uint64_t), text);
    if (text && read)
        memcpy(count, value.data, sizeof *count);
    tac_buffer_release(&value);
    return read ||
           tac_fail_with(false, "%s is a whole number of zero or more, not \"%s\"", option, text);
}

static bool read_choice(const char *option, const char *text, const char *first, const char *second,
                        unsigned *choice)
{
    if (!text)
        return true;
    *choice = strcasecmp(text, second) == 0;
    return *choice || strcasecmp(text, first) == 0 ||
           tac_fail_with(false, "%s is %s or %s, not \"%s\"", option, first, second, text);
}

static bool read_options(runner *self)
{
    tactus_devs_options *options = &self->options;
    for (size_t i = 0; i < self->parameter_count; i++) {
        const tactus_devs_parameter *own = &self->program.parameters[i];
        if (!tac_read_parameter(own->name, self->parameter_texts[i], own->least, own->most,
                                own->value))
            return false;
    }
    return read_amount("--until", self->until, &self->program.until) &&
           read_amount("--speed", self->speed, &options->speed) &&
           (self->seed ? read_count("--seed", self->seed, &options->seed)
                       : tac_read_seed(NULL, &options->seed)) &&
           read_count("--zero-delay-limit", self->zero_delay_limit, &options->zero_delay_limit) &&
           read_choice("--formalism", self->formalism, "parallel", "classic",
                       &options->formalism) &&
           read_choice("--engine", self->engine, "composed", "hierarchical", &options->engine);
}

static int describe_split(const runner *self, bool json)
{
    tactus_devs_split *split = tactus_devs_split_new();
    const tactus_devs_link *const *links = NULL;
    const char *text = NULL;
    tactus_status status = tactus_devs_split_load_file(split, self->fom ? self->fom : self->links);
    if (status == TACTUS_OK)
        status = self->fom ? tactus_devs_split_format_fom(split, self->model, &text)
                 : json    ? tactus_devs_split_get_links(split, self->model, &links)
                           : tactus_devs_split_format_links(split, self->model, &text);
    if (status != TACTUS_OK)
        tac_say("%s", tactus_devs_split_error_message(split));
    else if (text && json)
        tac_print_json(json_pack("{so}", "fom", tac_json_text(text)));
    else if (text)
        (void)fputs(text, stdout);
    for (; links && *links; links++)
        tac_print_json(json_pack("{so so so so sf sf sb}", "from", tac_json_text((*links)->from),
                                 "output", tac_json_text((*links)->output), "to",
                                 tac_json_text((*links)->to), "input",
                                 tac_json_text((*links)->input), "delay", (*links)->delay,
                                 "lookahead", (*links)->lookahead, "derived", (*links)->derived));
    tactus_devs_split_free(split);
    return status == TACTUS_OK ? TAC_EXIT_OK : TAC_EXIT_USAGE;
}

/* The federates of a split share a command line, so each puts its name before the extension. */
static char *trace_path(const char *path, const char *federate)
{
    if (!federate || strcmp(path, "-") == 0 || strncmp(path, "/dev/", strlen("/dev/")) == 0)
        return tac_copy_text(path);
    const char *slash = strrchr(path, '/'), *dot = strrchr(slash ? slash : path, '.');
    int stem = (int)(dot ? (size_t)(dot - path) : strlen(path));
    char *named = tac_format("%.*s.%s%s", stem, path, federate, path + stem);
    for (char *next = named + stem; (next = strchr(next, '/'));)
        *next = '_';
    return named;
}

/* The command line wins over the federation's end time, and that over the program's own. */
static double end_time(const runner *self, const tactus_devs_simulator *simulator)
{
    tactus_federate *federate = tactus_devs_get_federate(simulator);
    tactus_time end = tactus_no_time();
    if (federate)
        (void)tactus_query_end_time(federate, &end);
    if (self->until || (self->program.until > 0 && end.type == TACTUS_TIME_NONE))
        return self->program.until;
    return TACTUS_DEVS_NEVER;
}

static void report_pace(const tactus_devs_statistics *counted, bool json)
{
    if (json)
        tac_print_json(json_pack("{sI sI sf}", "deadlines", (json_int_t)counted->deadlines,
                                 "missed_deadlines", (json_int_t)counted->missed_deadlines,
                                 "worst_lateness_s", counted->worst_lateness));
    else
        tac_say("missed %" PRIu64 " of %" PRIu64 " deadlines; at worst %.1f ms late",
                counted->missed_deadlines, counted->deadlines, counted->worst_lateness * 1e3);
}

static tactus_status report_verdict(tactus_verifier *verifier, bool json)
{
    tactus_status status = tactus_verifier_finish(verifier);
    if (json)
        (void)puts(tactus_verifier_report_json(verifier));
    else
        (void)fputs(tactus_verifier_report(verifier), stdout);
    return status;
}

/* `verifier` is null, or attached. */
static int simulate(const runner *self, tactus_devs_simulator *simulator, tactus_verifier *verifier,
                    bool json)
{
    tactus_status status =
        self->federate_name
            ? tactus_devs_join(simulator, self->model, &self->options, self->program.federate)
            : tactus_devs_start(simulator, self->model, &self->options);
    if (status == TACTUS_OK)
        status = tactus_devs_run(simulator, end_time(self, simulator));
    if (status == TACTUS_OK)
        status = tactus_devs_finish(simulator);
    if (status != TACTUS_OK)
        tac_say("%s", tactus_devs_error_message(simulator));
    else if (self->program.report)
        self->program.report(simulator, self->model, json, self->program.context);
    if (status == TACTUS_OK && self->options.speed > 0)
        report_pace(&simulator->statistics, json);
    if (verifier && (status == TACTUS_OK || status == TACTUS_SPECIFICATION_VIOLATED))
        status = report_verdict(verifier, json);
    return tac_exit_status(status);
}

static int verify_and_simulate(const runner *self, bool json)
{
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    tactus_verifier *verifier = self->verify ? tactus_verifier_new() : NULL;
    bool ready = !verifier || (tactus_verifier_load_file(verifier, self->verify) == TACTUS_OK &&
                               tactus_verifier_attach(verifier, simulator) == TACTUS_OK);
    int status = ready
                     ? simulate(self, simulator, verifier, json)
                     : tac_fail_with(TAC_EXIT_USAGE, "%s", tactus_verifier_error_message(verifier));
    tactus_devs_simulator_free(simulator);
    tactus_verifier_free(verifier);
    return status;
}

static int draw(const runner *self)
{
    tactus_status status = tactus_devs_export_structure(self->model, self->draw);
    if (status != TACTUS_OK)
        tac_say("%s", tactus_devs_model_error_message(self->model));
    return tac_exit_status(status);
}

static int run(const tac_arguments *arguments, void *context)
{
    runner *self = context;
    tac_print_results_as_json(arguments->json);
    if (!read_options(self))
        return TAC_EXIT_USAGE;
    if (self->program.build)
        self->model = self->program.build(self->program.context);
    if (self->program.build && !self->model)
        return tac_fail_with(TAC_EXIT_FAILED, "the build function has made no model");
    if (self->links || self->fom)
        return describe_split(self, arguments->json);
    if (self->draw)
        return draw(self);
    if (self->federate_name && self->options.engine == TACTUS_DEVS_HIERARCHICAL)
        tac_say("warning: a federate always runs the composed engine, and not the hierarchical");
    const char *trace = self->trace ? self->trace : self->options.trace_file;
    const char *events = self->events ? self->events : self->options.event_file;
    if (arguments->json &&
        ((trace && strcmp(trace, "-") == 0) || (events && strcmp(events, "-") == 0)))
        return tac_fail_with(TAC_EXIT_USAGE,
                             "--json leaves no room for a trace on standard output");
    char *path = trace ? trace_path(trace, self->federate_name) : NULL;
    char *event_path = events ? trace_path(events, self->federate_name) : NULL;
    self->options.trace_file = path;
    self->options.event_file = event_path;
    int status = verify_and_simulate(self, arguments->json);
    free(path);
    free(event_path);
    return status;
}

/* Puts the parameters before the `count` options of `syntax`, which include the table's end. */
static int parse_with_parameters(runner *self, tac_syntax syntax, size_t count, int argc,
                                 char **argv)
{
    size_t added = self->parameter_count;
    struct poptOption *table = tac_allocate(added + count, sizeof *table);
    self->parameter_texts = tac_allocate(added + 1, sizeof *self->parameter_texts);
    for (size_t i = 0; i < added; i++) {
        const tactus_devs_parameter *own = &self->program.parameters[i];
        table[i] = (struct poptOption){
            .longName = own->name,
            .argInfo = POPT_ARG_STRING,
            .arg = &self->parameter_texts[i],
            .descrip =
                tac_format("%s (default: %g)", own->help ? own->help : "a number", *own->value),
            .argDescrip = own->symbol ? own->symbol : "X"};
    }
    memcpy(table + added, syntax.options, count * sizeof *table);
    syntax.options = table;
    const char *repeated = tac_repeated_option(table);
    int status = repeated ? tac_fail_with(TAC_EXIT_FAILED,
                                          "the parameter --%s has another option's name", repeated)
                          : tac_parse_and_run(&syntax, argc, (const char **)argv, run, self);
    for (size_t i = 0; i < added; i++)
        free((char *)table[i].descrip);
    free(self->parameter_texts);
    free(table);
    return status;
}

static int parse_and_run(runner *self, int argc, char **argv)
{
    const struct poptOption options[] = {
        {"until", 0, POPT_ARG_STRING, &self->until, 0, "end after this time", "TIME"},
        {"seed", 0, POPT_ARG_STRING, &self->seed, 0, "of the models' random streams", "N"},
        {"formalism", 0, POPT_ARG_STRING, &self->formalism, 0, "parallel or classic", "NAME"},
        {"engine", 0, POPT_ARG_STRING, &self->engine, 0, "composed or hierarchical", "NAME"},
        {"trace", 0, POPT_ARG_STRING, &self->trace, 0,
         "write every event as CSV; - is standard output", "FILE"},
        {"events", 0, POPT_ARG_STRING, &self->events, 0, "write the trace that tactus verify reads",
         "FILE"},
        {"verify", 0, POPT_ARG_STRING, &self->verify, 0, "check the run against a specification",
         "SPEC"},
        {"draw", 0, POPT_ARG_STRING, &self->draw, 0,
         "only export the structure: .svg, .png, .pdf, .dot or .yaml", "FILE"},
        {"speed", 0, POPT_ARG_STRING, &self->speed, 0, "pace the run: units of time a second",
         "FACTOR"},
        {"zero-delay-limit", 0, POPT_ARG_STRING, &self->zero_delay_limit, 0,
         "the steps that may pass with no time", "N"},
        {"links", 0, POPT_ARG_STRING, &self->links, 0,
         "only print the link table for a federation file", "FILE"},
        {"fom", 0, POPT_ARG_STRING, &self->fom, 0, "only print the FOM module for those links",
         "FILE"},
        POPT_TABLEEND,
    };
    char *example = tac_format("%s --until 1000 --trace trace.csv", program_invocation_short_name);
    const tac_syntax syntax = {
        .name = program_invocation_short_name,
        .summary = self->program.summary ? self->program.summary : "Runs a DEVS model.",
        .example = example,
        .options = options,
    };
    int status = parse_with_parameters(self, syntax, TAC_COUNT(options), argc, argv);
    free(example);
    return status;
}

static tactus_status count_parameters(runner *self, tac_error *error)
{
    const tactus_devs_program *program = &self->program;
    if (program->build && self->model)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "the program has both a model and a build function");
    for (const tactus_devs_parameter *own = program->parameters; own && own->name; own++) {
        if (!own->value || !program->build)
            return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "the parameter --%s has no %s",
                            own->name, own->value ? "build function to use it" : "value");
        self->parameter_count++;
    }
    return TACTUS_OK;
}

int tactus_devs_main(tactus_devs_model *model, const tactus_devs_program *program, int argc,
                     char **argv)
{
    const char *name = getenv("TACTUS_NAME");
    runner self = {.model = model, .federate_name = name && *name ? name : NULL};
    tac_error error;
    tactus_status status =
        argc > 0 && argv ? tac_copy_options(&self.program, sizeof self.program, program,
                                            "tactus_devs_program", &error)
                         : TAC_FAIL(&error, TACTUS_INVALID_ARGUMENT, "there is no command line");
    if (status == TACTUS_OK)
        status = tac_copy_options(&self.options, sizeof self.options, self.program.options,
                                  "tactus_devs_options", &error);
    if (status == TACTUS_OK)
        status = count_parameters(&self, &error);
    self.options.size = sizeof self.options;
    int exit_status = status == TACTUS_OK ? parse_and_run(&self, argc, argv)
                                          : tac_fail_with(TAC_EXIT_FAILED, "%s", error.message);
    tactus_devs_model_free(self.model);
    return tac_finish_output(exit_status);
}
