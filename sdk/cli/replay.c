/* tactus replay: its options, its executive and its federation. */
#include "base/number.h"
#include "base/setting.h"
#include "cli/commands.h"
#include "cli/connection_flags.h"
#include "support/command.h"
#include "support/output.h"
#include "support/process.h"
#include "time/pace.h"
#include "tools/launcher/relays.h"
#include "tools/recorder/playback.h"

#include <inttypes.h>
#include <strings.h>
#include <tactus/executive.h>

typedef struct replayer {
    char *only, *except, *wait_for, *listen, *federation, *speed, *clock, *from;
    cli_connection_flags flags;
    bool json;
    tool_recording recording;
    tool_roles roles;
    tactus_executive *executive; /* null if it is another's */
    tactus_connect_options connection;
    tool_playback playback;
} replayer;

static void show_start(void *context)
{
    const replayer *self = context;
    const char *federation = self->playback.federation;
    const tac_words *awaited = &self->roles.awaited;
    if (self->json) {
        tac_print_json(json_pack(
            "{s:s, s:o, s:o, s:o}", "event", "started", "federation", tac_json_text(federation),
            "address", tac_json_text(self->connection.address), "waiting_for",
            tac_json_list((const char *const *)awaited->items, awaited->count)));
        return;
    }
    tac_say("replaying '%s' at %s", federation, self->connection.address);
    for (size_t i = 0; i < awaited->count; i++)
        tac_say("waiting for a federate with TACTUS_ADDRESS=%s TACTUS_FEDERATION=%s TACTUS_NAME=%s",
                self->connection.address, federation, awaited->items[i]);
}

static void show_warning(const char *message, void *context)
{
    const replayer *self = context;
    if (self->json)
        tac_print_json(
            json_pack("{s:s, s:o}", "event", "warning", "message", tac_json_text(message)));
    else
        tac_say("warning: %s", message);
}

/* A guest may sit in a debugger for as long as it likes. */
static tactus_status host(replayer *self, tac_error *error)
{
    tactus_executive_options options = {.size = sizeof options,
                                        .address = self->listen,
                                        .key_file = self->flags.key_file,
                                        .heartbeat = TACTUS_FOREVER,
                                        .stall_warning = TACTUS_FOREVER};
    tac_prepare_descriptors();
    self->executive = tactus_executive_new();
    tactus_status status = tactus_executive_listen(self->executive, &options);
    if (status || (status = tactus_executive_start(self->executive)))
        return TAC_FAIL(error, status, "%s%s", tactus_executive_error_message(self->executive),
                        status == TACTUS_CONNECTION_FAILED
                            ? "; give --listen another port, or --address a running executive"
                            : "");
    self->connection.address = tactus_executive_address(self->executive);
    self->connection.executive_key_file = "";
    self->connection.link = tool_own_link();
    return TACTUS_OK;
}

static tactus_status create_federation(replayer *self, tac_error *error)
{
    tactus_federate *tap = self->playback.tap;
    tactus_federation_options options = {.size = sizeof options,
                                         .name = self->playback.federation,
                                         .fom = self->recording.fom,
                                         .time_type = self->recording.time_type,
                                         .roster = (const char *const *)self->roles.roster.items,
                                         .until = self->recording.until,
                                         .resolution = self->recording.resolution,
                                         .speed = self->playback.speed};
    tactus_status status = tactus_connect(tap, &self->connection);
    if (status || (status = tactus_create_federation_execution(tap, &options)) ||
        (status = tactus_open_tap(tap, options.name)))
        tac_error_set(
            error, "%s%s", tactus_error_message(tap),
            status == TACTUS_FEDERATION_EXECUTION_ALREADY_EXISTS
                ? ": start the replay before its federates, or give --federation a new name"
                : "");
    return status;
}

static tactus_status replay_file(replayer *self, const char *path, tac_error *error)
{
    TAC_TRY(tool_recording_open(&self->recording, path, error));
    TAC_TRY(tool_roles_choose(&self->roles, &self->recording, self->only, self->except,
                              self->wait_for, error));
    self->connection = cli_connection_of(&self->flags);
    self->connection.address = tac_setting(self->flags.address, "TACTUS_ADDRESS", NULL);
    if (self->listen || !self->connection.address)
        TAC_TRY(host(self, error));
    self->playback =
        (tool_playback){.recording = &self->recording,
                        .roles = &self->roles,
                        .federation = tac_setting(self->federation, "TACTUS_FEDERATION",
                                                  self->recording.federation),
                        .tap = tactus_federate_new(),
                        .speed = self->playback.speed,
                        .clock = self->playback.clock,
                        .from = self->from,
                        .started = show_start,
                        .warning = show_warning,
                        .context = self};
    TAC_TRY(create_federation(self, error));
    if (self->recording.late)
        show_warning("the recording began after federates had joined, and lacks what came before",
                     self);
    tactus_status status = tool_play_back(&self->playback, error);
    /* On another's executive, the name is then free for the next replay. */
    (void)tactus_close_tap(self->playback.tap);
    (void)tactus_destroy_federation_execution(self->playback.tap, self->playback.federation);
    return status;
}

static int replay(const tac_arguments *arguments, void *context)
{
    replayer *self = context;
    if (self->listen && self->flags.address)
        return tac_fail_with(TAC_EXIT_USAGE, "give --listen or --address, not both");
    double *speed = &self->playback.speed;
    if (self->speed && !(tac_parse_double(self->speed, speed) && tac_is_speed(*speed)))
        return tac_fail_with(TAC_EXIT_USAGE,
                             "--speed: '%s' is not a number above zero, or 0 for no limit",
                             self->speed);
    if (self->clock && strcasecmp(self->clock, "wall") == 0)
        self->playback.clock = TOOL_WALL_CLOCK;
    else if (self->clock && strcasecmp(self->clock, "logical") == 0)
        self->playback.clock = TOOL_LOGICAL_CLOCK;
    else if (self->clock)
        return tac_fail_with(TAC_EXIT_USAGE, "--clock is wall or logical, not '%s'", self->clock);
    self->json = arguments->json;
    tac_error error;
    tactus_status status = replay_file(self, arguments->operands[0], &error);
    uint64_t messages = self->playback.messages;
    if (status != TACTUS_OK)
        tac_say("%s", error.message);
    else if (self->json)
        tac_print_json(
            json_pack("{s:s, s:I}", "event", "finished", "messages", (json_int_t)messages));
    else
        tac_say("replayed %" PRIu64 " message%s", messages, messages == 1 ? "" : "s");
    tactus_federate_free(self->playback.tap);
    tactus_executive_free(self->executive);
    tool_roles_release(&self->roles);
    tool_recording_close(&self->recording);
    return tac_exit_status(status);
}

int cli_replay(int argc, const char **argv)
{
    replayer self = {0};
    const struct poptOption options[] = {
        {"only", 0, POPT_ARG_STRING, &self.only, 0, "stand in for these federates alone",
         "NAME,..."},
        {"except", 0, POPT_ARG_STRING, &self.except, 0, "stand in for all but these", "NAME,..."},
        {"wait-for", 0, POPT_ARG_STRING, &self.wait_for, 0,
         "the federates that you will start (default: the recorded ones with no stand-in)",
         "NAME,..."},
        {"speed", 0, POPT_ARG_STRING, &self.speed, 0,
         "1 is the pace of the recorded run (default: as fast as it goes)", "X"},
        {"clock", 0, POPT_ARG_STRING, &self.clock, 0,
         "with logical, the speed is in logical time a second (default: wall)", "wall|logical"},
        {"from", 0, POPT_ARG_STRING, &self.from, 0,
         "start at this logical time, or so far in, such as 90s", "TIME"},
        {"federation", 0, POPT_ARG_STRING, &self.federation, 0,
         "its name (default: $TACTUS_FEDERATION, then the recorded one)", "NAME"},
        {"listen", 0, POPT_ARG_STRING, &self.listen, 0,
         "run an executive of its own at this HOST:PORT", "ADDRESS"},
        CLI_CONNECTION_FLAGS(self.flags, "one of its own at " TACTUS_DEFAULT_ADDRESS),
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus replay",
        .operands = "FILE",
        .least = 1,
        .most = 1,
        .summary =
            "Stands in for the federates of a recording, and waits for you to start the rest.\n"
            "They get the timestamp-ordered callbacks that they got in the recorded run.",
        .example = "tactus replay run.db --except radar",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, replay, &self);
}
