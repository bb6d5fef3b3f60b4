#include "harness/options.h"

#include "harness/compare.h"
#include "support/command.h"
#include "support/output.h"

#include <unistd.h>

enum { USUAL_ROUNDS = 5 };

typedef struct command_line {
    const bench_measurement *measurement;
    bench_options options;
    char *against, *rounds;
} command_line;

static int run_and_print(const bench_measurement *measurement, const bench_settings *settings,
                         bool json)
{
    bench_result result = {0};
    measurement->run(settings, &result);
    if (json)
        tac_print_json(bench_result_json(measurement, settings, &result));
    if (result.outcome != BENCH_COMPLETED)
        return tac_fail_with(TAC_EXIT_FAILED, "%s", result.error.message);
    if (!json)
        bench_print_result(measurement, settings, &result);
    return TAC_EXIT_OK;
}

static int run_alone(const command_line *line, bench_settings *settings, bool json)
{
    if (line->rounds)
        return tac_fail_with(TAC_EXIT_USAGE, "--rounds goes with --against");
    settings->show_progress = isatty(STDERR_FILENO);
    int status = run_and_print(line->measurement, settings, json);
    if (status != TAC_EXIT_OK || line->options.texts[BENCH_LINK] || !line->measurement->bare)
        return status;
    settings->link = TACTUS_LINK_TCP;
    return run_and_print(line->measurement, settings, json);
}

static int run_against(const command_line *line, const bench_settings *settings, bool json)
{
    double rounds = USUAL_ROUNDS;
    bench_options changed = line->options;
    bench_settings other = {0};
    char *changes = tac_copy_text(line->against);
    int status = TAC_EXIT_USAGE;
    if (bench_read_number(&(bench_number_rule){"rounds", line->rounds, &rounds, 1,
                                               BENCH_MOST_ROUNDS, .whole = true}) &&
        bench_options_change(line->measurement, &changed, changes) &&
        bench_read_settings(line->measurement, &changed, &other))
        status = bench_compare(
            &(bench_comparison){line->measurement, {settings, &other}, line->against, (int)rounds},
            json);
    bench_plan_release(&other.plan);
    free(changes);
    return status;
}

static int act(const tac_arguments *arguments, void *context)
{
    const command_line *line = context;
    bench_settings settings;
    int status = !bench_read_settings(line->measurement, &line->options, &settings) ? TAC_EXIT_USAGE
                 : line->against ? run_against(line, &settings, arguments->json)
                                 : run_alone(line, &settings, arguments->json);
    bench_plan_release(&settings.plan);
    return status;
}

/* Null where the usual help holds. */
static const char *help_for(const bench_measurement *measurement, bench_option option)
{
    if (!bench_uses_option(measurement, option))
        return "not used";
    if (option == BENCH_MESSAGES)
        return measurement->messages_help;
    if (option == BENCH_LINK && measurement->bare)
        return "default: one, then the other";
    if (option == BENCH_ROUTES && measurement->injects)
        return "of the payloads (default direct)";
    if (option == BENCH_GALT && measurement->injects)
        return "notice, cut, or none to ignore transient messages (default notice)";
    return NULL;
}

int bench_measure(const bench_measurement *measurement, int argc, const char **argv)
{
    command_line line = {measurement};
    char *name = tac_format("tactus-bench %s", measurement->name);
    char *federates = tac_format("how many, each a process (default %d)", measurement->federates);
    struct poptOption options[BENCH_OPTION_COUNT + 3] = {
        bench_option_entry(&line.options, BENCH_FEDERATES, federates)};
    bench_option count = BENCH_MESSAGES;
    for (; count < (measurement->injects ? BENCH_OPTION_COUNT : BENCH_DUE); count++)
        options[count] = bench_option_entry(&line.options, count, help_for(measurement, count));
    options[count] = (struct poptOption){
        "against",     0, POPT_ARG_STRING,
        &line.against, 0, "alternate with a run that differs so, and give the ratio",
        "NAME=VALUE"};
    options[count + 1] = (struct poptOption){
        "rounds", 0, POPT_ARG_STRING, &line.rounds, 0, "runs of each side of that (default 5)",
        "R"};
    tac_syntax syntax = {.name = name,
                         .summary = measurement->summary,
                         .example = measurement->example,
                         .options = options};
    int status = tac_parse_and_run(&syntax, argc, argv, act, &line);
    free(federates);
    free(name);
    return status;
}
