#include "cli/long_run.h"

#include "base/setting.h"
#include "base/time_value.h"
#include "support/command.h"
#include "support/output.h"
#include "tools/launcher/restart.h"

#include <ctype.h>

enum { MOST_RESTARTS = 1000000 };

typedef struct long_action {
    cli_long_run *run;
    bool checks, json;
    int (*function)(void *context, bool json);
    void *context;
} long_action;

static bool read_period(cli_long_run *self)
{
    const tool_federation_file *file = self->file;
    tactus_time *period = &self->options.period;
    if (tactus_time_parse(self->period, period) != TACTUS_OK ||
        !(tactus_time_to_double(*period) > 0) ||
        tactus_time_compare(*period, tactus_final_time()) == 0)
        return tac_fail_with(
            false, "--save-every: '%s' is not a logical time above zero, such as 600 or 2.5",
            self->period);
    const char *fault = tac_time_import(file->time_type, *period, &(tac_time){0});
    if (!fault && tactus_time_to_double(*period) < file->resolution)
        fault = "is below the federation's resolution";
    if (fault)
        return tac_fail_with(false, "--save-every: %s %s", self->period, fault);
    return !file->save_label ||
           tac_fail_with(false, "--save-at and --save-every exclude each other, since a federation "
                                "waits for one save at a time");
}

static bool read_restarts(cli_long_run *self)
{
    char *end;
    unsigned long count = strtoul(self->restarts, &end, 10);
    if (!isdigit((unsigned char)*self->restarts) || *end || count > MOST_RESTARTS)
        return tac_fail_with(false, "--restart: '%s' is not a whole number from 0 to %d",
                             self->restarts, MOST_RESTARTS);
    self->most_restarts = (unsigned)count;
    return self->period ||
           tac_fail_with(false, "--restart needs --save-every, for saves to start again from");
}

bool cli_long_run_prepare(cli_long_run *self, tool_federation_file *file, const char *folder,
                          const char *record)
{
    self->file = file;
    self->options = (tool_ledger_options){tac_setting(folder, "TACTUS_SAVE_FOLDER", "saves"),
                                          record, .resumes = self->restarts != NULL};
    if ((self->period && !read_period(self)) || (self->restarts && !read_restarts(self)))
        return false;
    if (!self->period && !file->save_label && !file->restore_label)
        return true;
    for (size_t index = 0; index < file->unsavable.count; index++)
        tac_say("%s", file->unsavable.items[index]);
    return file->unsavable.count == 0;
}

static int attempt(bool *is_final, void *context)
{
    const long_action *action = context;
    cli_long_run *self = action->run;
    tac_error cause;
    if (!(self->ledger = tool_ledger_open(self->file, self->options, &cause)))
        return tac_fail_with(TAC_EXIT_USAGE, "%s", cause.message);
    bool tells = !action->checks && tool_ledger_resumes(self->ledger, &(uint64_t){0});
    if (tells && action->json)
        tac_print_json(json_pack("{s:s, s:o}", "event", "resumed", "label",
                                 tac_json_text(self->file->restore_label)));
    else if (tells)
        tac_say("going on from the save '%s'", self->file->restore_label);
    int status = action->function(action->context, action->json);
    if (status == TAC_EXIT_OK && tool_ledger_is_blank(self->ledger))
        tac_say("warning: --save-every made no save, since no constrained federate passed the time "
                "%s",
                self->period);
    *is_final = tool_ledger_is_finished(self->ledger);
    tool_ledger_free(self->ledger);
    self->ledger = NULL;
    return status;
}

static void tell_of_kill(const char *cause, void *context)
{
    tac_say("%s", cause);
    if (((const long_action *)context)->json)
        tac_print_json(json_pack("{s:s, s:b, s:s, s:n, s:n}", "event", "finished", "ok", false,
                                 "cause", cause, "seconds", "summary"));
}

static void tell_of_restart(unsigned number, void *context)
{
    const long_action *action = context;
    if (action->json)
        tac_print_json(json_pack("{s:s, s:i}", "event", "restart", "number", (int)number));
    else
        tac_say("restart %u of %u", number, action->run->most_restarts);
}

int cli_long_run_act(cli_long_run *self, bool checks, bool json,
                     int (*action)(void *context, bool json), void *context)
{
    long_action whole = {self, checks, json, action, context};
    if (!self->period)
        return action(context, json);
    if (checks || !self->most_restarts)
        return attempt(&(bool){false}, &whole);
    return tool_run_attempts(
        &(tool_attempts){self->most_restarts, attempt, tell_of_kill, tell_of_restart, &whole});
}
