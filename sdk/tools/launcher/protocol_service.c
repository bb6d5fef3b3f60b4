#include "tools/launcher/protocol_service.h"

#include "tools/launcher/limit_keys.h"
#include "tools/launcher/peer_process.h"

#include <errno.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { MOST_WARNINGS = 10000 };

static void post(tool_protocol_service *self, tac_words *list, const char *text)
{
    pthread_mutex_lock(&self->lock);
    if (list != &self->warnings || list->count < MOST_WARNINGS)
        tac_words_add(list, tac_copy_text(text));
    eventfd_write(self->bell, 1);
    pthread_mutex_unlock(&self->lock);
}

static void note_warning(tactus_log_level level, const char *line, void *context)
{
    tool_protocol_service *self = context;
    if (level == TACTUS_LOG_WARNING)
        post(self, &self->warnings, line);
}

static void note_finished(const char *name, void *context)
{
    tool_protocol_service *self = context;
    post(self, &self->finished, name);
}

/* No client sends its environment, and the name that it joins with is of its own choosing. */
static void identify(int socket, tac_words *environment, void *context)
{
    (void)context;
    static const char *const NAMES[] = {"TACTUS_RUN",   "TACTUS_FEDERATION", "TACTUS_NAME",
                                        "TACTUS_READY", "TACTUS_RETRACTION", NULL};
    tool_read_peer_environment(socket, NAMES, environment);
}

bool tool_file_needs_protocol(const tool_federation_file *file)
{
    for (size_t index = 0; index < file->federates.count; index++)
        if (file->federates.items[index].speaks_protocol)
            return true;
    return file->federate_protocol != NULL;
}

tactus_status tool_protocol_service_open(tool_protocol_service *self,
                                         const tool_federation_file *file,
                                         tool_protocol_settings settings,
                                         const tactus_executive_options *executive,
                                         const char *address, const char *key_file,
                                         tac_error *error)
{
    *self = (tool_protocol_service){.bell = -1,
                                    .limits = tool_override_limits(file->limits, executive->limits),
                                    .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!settings.address && !tool_file_needs_protocol(file))
        return TACTUS_OK;
    if (!settings.address)
        settings.address = file->federate_protocol ? file->federate_protocol : "127.0.0.1:0";
    if ((self->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) < 0)
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "no descriptor: %s", strerror(errno));
    tool_protocol_options options = {.settings = settings,
                                     .executive_address = address,
                                     .executive_key_file = key_file,
                                     .limits = &self->limits,
                                     .insecure = executive->insecure,
                                     .log = {note_warning, self},
                                     .identify = identify,
                                     .finished = note_finished,
                                     .context = self};
    return tool_protocol_server_start(&options, &self->server, error);
}

void tool_protocol_service_close(tool_protocol_service *self)
{
    tool_protocol_server_stop(self->server);
    self->server = NULL;
    if (self->bell >= 0)
        close(self->bell);
    self->bell = -1;
    tac_words_release(&self->warnings);
    tac_words_release(&self->finished);
}

void tool_protocol_service_point(const tool_protocol_service *self, tac_words *environment)
{
    if (!self->server)
        return;
    /* Of two settings with one name, a client takes the last. */
    const char *others = tac_words_get(environment, "FEDPRO_CLIENT_OVERRIDES");
    char *own = tool_protocol_server_client_settings(self->server);
    char *assignment = tac_format("FEDPRO_CLIENT_OVERRIDES=%s%s%s", others ? others : "",
                                  others && *others ? "," : "", own);
    tac_words_set(environment, assignment);
    free(assignment);
    free(own);
}

void tool_protocol_service_take(tool_protocol_service *self, tac_words *warnings,
                                tac_words *finished)
{
    pthread_mutex_lock(&self->lock);
    eventfd_read(self->bell, &(eventfd_t){0});
    *warnings = self->warnings;
    *finished = self->finished;
    self->warnings = self->finished = (tac_words){0};
    pthread_mutex_unlock(&self->lock);
}
