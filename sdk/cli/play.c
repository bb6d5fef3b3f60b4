/* tactus play: a table of interactions, as a federate. */
#include "cli/commands.h"
#include "cli/connection_flags.h"
#include "support/command.h"
#include "support/output.h"
#include "tools/recorder/description.h"
#include "tools/recorder/player.h"

typedef struct request {
    tool_player player;
    cli_connection_flags connection;
    int check;
} request;

static void show_table(tool_player *self, bool json)
{
    tool_recording model = {.fom = self->fom};
    tool_codec codec = {self->fom};
    TAC_VECTOR(tactus_tap_value) values = {0};
    for (size_t i = 0; i < self->table.rows.count; i++) {
        const tool_row *row = &self->table.rows.items[i];
        tactus_fom_class facts = {.size = sizeof facts};
        (void)tactus_fom_get_class(self->fom, TACTUS_FOM_INTERACTIONS, row->class_id, &facts);
        tactus_tap_event event = {.kind = TACTUS_TAP_INTERACTION,
                                  .class_id = row->class_id,
                                  .time = row->time,
                                  .order = facts.order,
                                  .user_tag = tool_table_unpack(&self->table, row)};
        for (values.count = 0; values.count < self->table.values.count;) {
            tactus_parameter_value value = self->table.values.items[values.count];
            TAC_PUSH(values, (tactus_tap_value){value.parameter.id, {value.data, value.size}});
        }
        event.values = values.items;
        event.count = values.count;
        char *text = json ? NULL : tool_event_text(&model, &codec, &event, false);
        if (text)
            puts(text);
        else
            tac_print_json(tool_event_json(&model, &codec, &event));
        free(text);
    }
    TAC_RELEASE(values);
    tool_codec_release(&codec);
}

static tactus_status play_file(tool_player *self, bool check, bool json)
{
    TAC_TRY(tool_player_open(self, !check));
    if (self->table.passed_over)
        tac_say("warning: %zu rows are about objects, and are passed over",
                self->table.passed_over);
    if (check) {
        show_table(self, json);
        return TACTUS_OK;
    }
    TAC_TRY(tool_player_send(self));
    size_t left = self->table.rows.count - self->sent;
    if (json)
        tac_print_json(json_pack("{s:I, s:I}", "sent", (json_int_t)self->sent, "past_the_end",
                                 (json_int_t)left));
    else if (left)
        tac_say("the run has ended, with %zu of %zu rows sent", self->sent, self->sent + left);
    return TACTUS_OK;
}

static int play(const tac_arguments *arguments, void *context)
{
    request *asked = context;
    tool_player *self = &asked->player;
    if (asked->check && !self->module)
        return tac_fail_with(TAC_EXIT_USAGE, "--check joins no federation, so it needs --fom");
    self->path = arguments->operands[0];
    self->connection = cli_connection_of(&asked->connection);
    tactus_status status = play_file(self, asked->check, arguments->json);
    tool_player_release(self);
    return status ? tac_fail_with(tac_exit_status(status), "%s", self->error.message) : TAC_EXIT_OK;
}

int cli_play(int argc, const char **argv)
{
    request self = {0};
    const struct poptOption options[] = {
        {"class", 0, POPT_ARG_STRING, &self.player.class_name, 0,
         "the class of rows that name none", "NAME"},
        {"fom", 0, POPT_ARG_STRING, &self.player.module, 0,
         "a FOM module to bring to the federation", "FILE"},
        {"check", 0, POPT_ARG_NONE, &self.check, 0,
         "read the table against --fom, show what it would send, and join nothing"},
        {"name", 0, POPT_ARG_STRING, &self.player.name, 0,
         "the federate's name (default: $TACTUS_NAME, then play)", "NAME"},
        {"federation", 0, POPT_ARG_STRING, &self.player.federation, 0,
         "the one to join (default: $TACTUS_FEDERATION, then tactus)", "NAME"},
        CLI_CONNECTION_FLAGS(self.connection, TACTUS_DEFAULT_ADDRESS),
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus play",
        .operands = "FILE.csv",
        .least = 1,
        .most = 1,
        .summary = "Joins a federation and sends a table's interactions, each at its time. The\n"
                   "columns are time, class, and one for each parameter.",
        .example = "tactus play orders.csv --check --fom shop.xml",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, play, &self);
}
