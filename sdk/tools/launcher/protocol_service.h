/* The Federate Protocol's server in a run. It tells the run's federates apart by their processes,
 * and carries its news over to the launcher's thread. */
#ifndef TOOL_LAUNCHER_PROTOCOL_SERVICE_H
#define TOOL_LAUNCHER_PROTOCOL_SERVICE_H

#include "fedpro/server/server.h"
#include "tools/launcher/federation_file.h"

#include <pthread.h>

typedef struct tool_protocol_service {
    tool_protocol_server *server; /* null if the run serves no protocol */
    int bell;                     /* readable when there is news; -1 with no server */
    tactus_limits limits;
    pthread_mutex_t lock;
    tac_words warnings, finished;
} tool_protocol_service;

/* Starts a server if the settings or the file ask for one. `executive` has the run's limits and
 * `insecure`, and the next two reach it. The service stays where it is, and is closed whether this
 * succeeds or not. */
tactus_status tool_protocol_service_open(tool_protocol_service *self,
                                         const tool_federation_file *file,
                                         tool_protocol_settings settings,
                                         const tactus_executive_options *executive,
                                         const char *address, const char *key_file,
                                         tac_error *error);
void tool_protocol_service_close(tool_protocol_service *self);

/* Whether the file has the run serve the protocol. */
bool tool_file_needs_protocol(const tool_federation_file *file);

/* Adds the server's address to $FEDPRO_CLIENT_OVERRIDES, if there is a server. */
void tool_protocol_service_point(const tool_protocol_service *self, tac_words *environment);

/* Hands over the warnings, and the names of the federates that have reached the end of the run. */
void tool_protocol_service_take(tool_protocol_service *self, tac_words *warnings,
                                tac_words *finished);

#endif
