/* tactus diff: the first difference between two recordings. */
#include "cli/commands.h"
#include "support/command.h"
#include "support/output.h"
#include "tools/recorder/comparison.h"

#include <inttypes.h>

static void print_json(const tool_comparison *self)
{
    json_t *difference =
        self->what ? json_pack("{s:o, s:I, s:o, s:O?, s:O?}", "federate",
                               tac_json_text(self->culprit), "position",
                               (json_int_t)self->culprit_position, "in", tac_json_text(self->what),
                               "a", self->sides[0].json, "b", self->sides[1].json)
                   : json_null();
    tac_print_json(json_pack("{s:b, s:I, s:o}", "same", !self->what, "compared",
                             (json_int_t)self->compared, "difference", difference));
}

static void print_text(const tool_comparison *self)
{
    if (!self->what) {
        printf("No difference in %" PRIu64 " registrations and messages.\n", self->compared);
        return;
    }
    char *culprit = tac_printable(self->culprit), *what = tac_printable(self->what);
    printf("The first difference is in event %" PRIu64 " of '%s' (%s):\n", self->culprit_position,
           culprit, what);
    for (size_t i = 0; i < 2; i++) {
        char *path = tac_printable(self->sides[i].recording.path);
        printf("  %s: %s\n", path, self->sides[i].text ? self->sides[i].text : "nothing");
        free(path);
    }
    free(culprit);
    free(what);
}

static int diff(const tac_arguments *arguments, void *context)
{
    (void)context;
    tool_comparison self = {0};
    tactus_status status = tool_compare(&self, arguments->operands);
    int result = status      ? tac_fail_with(TAC_EXIT_USAGE, "%s", self.error.message)
                 : self.what ? TAC_EXIT_FAILED
                             : TAC_EXIT_OK;
    if (status == TACTUS_OK)
        (arguments->json ? print_json : print_text)(&self);
    tool_comparison_release(&self);
    return result;
}

int cli_diff(int argc, const char **argv)
{
    const tac_syntax syntax = {
        .name = "tactus diff",
        .operands = "A B",
        .least = 2,
        .most = 2,
        .summary =
            "Compares what each federate registered and sent in two recordings, and shows\n"
            "the earliest difference. The exit status is 0 if there is none, and 1 if there is.",
        .example = "tactus diff before.db after.db"};
    return tac_parse_and_run(&syntax, argc, argv, diff, NULL);
}
