/* Connecting and disconnecting. */
#include "fedpro/calls/values.h"

enum { SETTINGS_IGNORED = 0, SETTINGS_APPLIED = 2 };

/* Settings come one to a line. Gives whether the only one that counts here is all that there is. */
static bool read_settings(tool_ambassador *self, const char *settings)
{
    static const char KEY[] = "API.version=";
    bool known = false;
    bool unknown = false;
    self->of_2010 = false;
    while (*(settings += strspn(settings, " \r\n"))) {
        size_t length = strcspn(settings, "\r\n");
        bool is_version = strncmp(settings, KEY, strlen(KEY)) == 0;
        if (is_version)
            self->of_2010 = memmem(settings, length, "2010", 4) != NULL;
        known |= is_version;
        unknown |= !is_version;
        settings += length;
    }
    return known && !unknown;
}

static tactus_status authorize(tool_ambassador *self, const Pb__Blob *credentials)
{
    const tool_ambassador_options *options = &self->options;
    if (!options->authorize ||
        options->authorize(options->context, credentials ? credentials->name : "",
                           credentials ? tool_bytes(credentials->data) : (tactus_bytes){0},
                           &self->error) == TACTUS_OK)
        return TACTUS_OK;
    self->exception = self->of_2010 ? "ConnectionFailed" : "Unauthorized";
    return TACTUS_UNAUTHORIZED;
}

static tactus_status open_connection(tool_ambassador *self, const Pb__Configuration *configuration,
                                     const Pb__Blob *credentials)
{
    if (self->connected)
        return TOOL_REFUSE(self, AlreadyConnected, "the federate is connected already");
    bool applied = read_settings(self, configuration ? configuration->settings : "");
    TAC_TRY(authorize(self, credentials));
    if (tactus_connect(self->federate, &self->options.connect) != TACTUS_OK)
        return TOOL_REFUSE(self, ConnectionFailed, "%s", tactus_error_message(self->federate));
    self->connected = true;
    bool ignored = configuration && (*configuration->name || *configuration->address ||
                                     (*configuration->settings && !applied));
    Pb__Connected *result = TOOL_MESSAGE(
        Connected, connected, .settings = applied ? SETTINGS_APPLIED : SETTINGS_IGNORED,
        .remark = tool_text(self, ignored ? "this server has one executive, and reads no setting "
                                            "but API.version"
                                          : ""));
    return tool_reply(self, &TOOL_MESSAGE(ConnectResult, connect_result, .result = result)->base);
}

TOOL_CALL(connect)
{
    return open_connection(self, NULL, NULL);
}

TOOL_CALL(connect_with_credentials)
{
    return open_connection(self, NULL, in->credentials);
}

TOOL_CALL(connect_with_configuration)
{
    return open_connection(self, in->configuration, NULL);
}

TOOL_CALL(connect_with_configuration_and_credentials)
{
    return open_connection(self, in->configuration, in->credentials);
}

TOOL_CALL(disconnect)
{
    if (self->connected)
        TAC_TRY(tactus_disconnect(self->federate));
    self->connected = false;
    tool_forget_time(self);
    return TACTUS_OK;
}

static void connection_lost(TOOL_HEARING(const char *reason))
{
    TOOL_TELL(self, connection_lost, .text = tool_text(self, reason));
}

static void resigned(TOOL_HEARING(const char *reason))
{
    tool_ambassador *ambassador = self;
    ambassador->stays_connected = !ambassador->of_2010;
    if (ambassador->of_2010)
        TOOL_TELL(self, connection_lost, .text = tool_text(self, reason));
    else
        TOOL_TELL(self, federate_resigned, .text = tool_text(self, reason));
}

void tool_take_loss(tool_ambassador *self)
{
    tool_call_disconnect(self, NULL);
    if (!self->stays_connected)
        return;
    self->stays_connected = false;
    self->connected = tactus_connect(self->federate, &self->options.connect) == TACTUS_OK;
    if (!self->connected)
        connection_lost(self->federate, tactus_error_message(self->federate), self);
}

void tool_hear_connection(tactus_callbacks *callbacks)
{
    callbacks->connection_lost = connection_lost;
    callbacks->federate_resigned = resigned;
}
