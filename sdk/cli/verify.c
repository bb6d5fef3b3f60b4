/* tactus verify: checks a specification, or a run's traces against it. */
#include "cli/verify.h"

#include "cli/commands.h"
#include "support/command.h"
#include "support/output.h"

#include <stdio.h>
#include <stdlib.h>

/* Errors come first, since a warning often only follows from one. */
void cli_print_problems(const tactus_verifier *verifier, const char *path, FILE *stream)
{
    char *file = tac_printable(path);
    const tactus_spec_problem *problem;
    for (int warnings = 0; warnings < 2; warnings++) {
        for (size_t i = 0; (problem = tactus_verifier_problem(verifier, i)); i++) {
            if ((problem->severity == TACTUS_SPEC_WARNING) != warnings)
                continue;
            char *message = tac_printable(problem->message);
            (void)fprintf(stream, "%s:%zu: %s: %s\n", file, problem->line,
                          warnings ? "warning" : "error", message);
            free(message);
        }
    }
    free(file);
}

static int check_specification(tactus_verifier *verifier, const tac_arguments *arguments)
{
    const char *path = arguments->operands[0];
    bool has_problems = tactus_verifier_problem(verifier, 0);
    if (arguments->json) {
        puts(tactus_verifier_report_json(verifier));
    } else if (has_problems) {
        cli_print_problems(verifier, path, stdout);
    } else {
        const tactus_verifier_summary *counts = tactus_verifier_summarize(verifier);
        char *file = tac_printable(path);
        printf("%s: no problems in %zu phases and %zu transitions\n", file, counts->phases,
               counts->transitions);
        free(file);
    }
    return has_problems ? TAC_EXIT_FAILED : TAC_EXIT_OK;
}

static int check_run(tactus_verifier *verifier, const tac_arguments *arguments)
{
    if (!arguments->json)
        cli_print_problems(verifier, arguments->operands[0], stderr);
    tactus_status status = tactus_verifier_check_traces(verifier, arguments->operands + 1);
    bool has_verdict = status == TACTUS_OK || status == TACTUS_SPECIFICATION_VIOLATED;
    if (!has_verdict)
        tac_say("%s", tactus_verifier_error_message(verifier));
    if (arguments->json)
        puts(tactus_verifier_report_json(verifier));
    else if (has_verdict)
        (void)fputs(tactus_verifier_report(verifier), stdout);
    return tac_exit_status(status);
}

static int check(tactus_verifier *verifier, const tac_arguments *arguments)
{
    tactus_status status = tactus_verifier_load_file(verifier, arguments->operands[0]);
    if (status == TACTUS_COULD_NOT_OPEN_FILE)
        return tac_fail_with(TAC_EXIT_USAGE, "%s", tactus_verifier_error_message(verifier));
    if (arguments->count == 1 && status != TACTUS_ERROR_READING_FILE)
        return check_specification(verifier, arguments);
    if (status == TACTUS_OK)
        return check_run(verifier, arguments);
    if (arguments->json)
        puts(tactus_verifier_report_json(verifier));
    cli_print_problems(verifier, arguments->operands[0], stderr);
    return TAC_EXIT_USAGE;
}

static int verify(const tac_arguments *arguments, void *context)
{
    const int *node_limit = context;
    if (*node_limit < 1)
        return tac_fail_with(TAC_EXIT_USAGE, "--node-limit is 1 or more, not %d", *node_limit);
    tactus_verifier *verifier = tactus_verifier_new();
    (void)tactus_verifier_set_node_limit(verifier, (size_t)*node_limit);
    int status = check(verifier, arguments);
    tactus_verifier_free(verifier);
    return status;
}

int cli_verify(int argc, const char **argv)
{
    int node_limit = TACTUS_VERIFY_NODE_LIMIT;
    const struct poptOption options[] = {{"node-limit", 0, POPT_ARG_INT, &node_limit, 0,
                                          "the cap on the reachability graph (default: 100000)",
                                          "N"},
                                         POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus verify",
        .operands = "SPEC [TRACE...]",
        .least = 1,
        .most = SIZE_MAX,
        .summary = "Checks a run against a specification, from the traces that --events wrote: one "
                   "from each\nfederate. With no trace it checks the specification itself.",
        .example = "tactus verify examples/bank/bank.yaml events.csv",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, verify, &node_limit);
}
