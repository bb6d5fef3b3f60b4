/* tactus draw: a specification as a picture. */
#include "cli/commands.h"
#include "cli/verify.h"
#include "support/command.h"
#include "support/output.h"
#include "support/process.h"
#include "tools/editor/editor.h"

#include <stdlib.h>
#include <string.h>

typedef struct request {
    char *output;
    char **traces;
    int edit, port;
} request;

/* A violation is drawn, and is no failure of the drawing. */
static tactus_status mark_run(tactus_verifier *verifier, const request *self)
{
    tactus_status status =
        tactus_verifier_check_traces(verifier, (const char *const *)self->traces);
    if (status != TACTUS_SPECIFICATION_VIOLATED)
        return status;
    tac_say("the picture marks a violation: %s", tactus_verifier_error_message(verifier));
    return TACTUS_OK;
}

static tactus_status write_picture(tactus_verifier *verifier, const char *output)
{
    if (strcmp(output, "-") != 0)
        return tactus_verifier_draw(verifier, output);
    tactus_bytes picture;
    tactus_status status = tactus_verifier_render(verifier, "svg", &picture);
    if (status == TACTUS_OK)
        (void)fwrite(picture.data, 1, picture.size, stdout);
    return status;
}

static int draw_file(tactus_verifier *verifier, const request *self, const tac_arguments *arguments)
{
    const char *path = arguments->operands[0];
    tactus_status loaded = tactus_verifier_load_file(verifier, path);
    if (loaded == TACTUS_COULD_NOT_OPEN_FILE)
        return tac_fail_with(TAC_EXIT_USAGE, "%s", tactus_verifier_error_message(verifier));
    cli_print_problems(verifier, path, stderr);
    if (loaded == TACTUS_ERROR_READING_FILE || (loaded != TACTUS_OK && self->traces))
        return TAC_EXIT_USAGE;
    tactus_status status = self->traces ? mark_run(verifier, self) : TACTUS_OK;
    if (status == TACTUS_OK)
        status = write_picture(verifier, self->output);
    if (status != TACTUS_OK)
        return tac_fail_with(tac_exit_status(status), "%s",
                             tactus_verifier_error_message(verifier));
    if (arguments->json)
        puts(tactus_verifier_report_json(verifier));
    return tac_exit_status(loaded);
}

/* Until a signal ends it. */
static int edit(const request *self, const tac_arguments *arguments)
{
    tool_editor editor = {arguments->operands[0], (const char *const *)self->traces};
    tac_error error;
    if (tool_editor_check(&editor, &error) != TACTUS_OK)
        return tac_fail_with(TAC_EXIT_USAGE, "%s", error.message);
    sigset_t signals = tac_stop_signals();
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    tactus_status status = tool_editor_start(&editor, self->port, &error);
    if (status != TACTUS_OK)
        return tac_fail_with(tac_exit_status(status), "%s", error.message);
    const char *url = tac_page_server_url(editor.server);
    if (arguments->json)
        tac_print_json(json_pack("{ss ss}", "event", "listening", "url", url));
    else
        printf("editing at %s\n", url);
    (void)fflush(stdout);
    int received;
    sigwait(&signals, &received);
    tac_page_server_stop(editor.server);
    return TAC_EXIT_OK;
}

static int draw(const tac_arguments *arguments, void *context)
{
    const request *self = context;
    if (!self->edit == !self->output)
        return tac_fail_with(TAC_EXIT_USAGE, "give either -o FILE for a picture, or --edit");
    if (self->edit)
        return edit(self, arguments);
    if (self->port)
        return tac_fail_with(TAC_EXIT_USAGE, "--port goes with --edit");
    if (arguments->json && strcmp(self->output, "-") == 0)
        return tac_fail_with(TAC_EXIT_USAGE,
                             "--json leaves no room for a picture on standard output");
    tactus_verifier *verifier = tactus_verifier_new();
    int status = draw_file(verifier, self, arguments);
    tactus_verifier_free(verifier);
    return status;
}

int cli_draw(int argc, const char **argv)
{
    request self = {0};
    const struct poptOption options[] = {
        {"output", 'o', POPT_ARG_STRING, &self.output, 0,
         "the picture: .svg, .png, .pdf or .dot; - is SVG on standard output", "FILE"},
        {"trace", 0, POPT_ARG_ARGV, &self.traces, 0,
         "mark this run's coverage and violation; once for each federate", "FILE"},
        {"edit", 0, POPT_ARG_NONE, &self.edit, 0,
         "serve a page with the text beside its live picture, until Ctrl-C"},
        {"port", 0, POPT_ARG_INT, &self.port, 0, "of that page on 127.0.0.1 (default: a free one)",
         "N"},
        POPT_TABLEEND};
    const tac_syntax syntax = {.name = "tactus draw",
                               .operands = "SPEC",
                               .least = 1,
                               .most = 1,
                               .summary = "Draws a specification through Graphviz, or edits it.",
                               .example = "tactus draw examples/bank/bank.yaml -o bank.svg",
                               .options = options};
    return tac_parse_and_run(&syntax, argc, argv, draw, &self);
}
