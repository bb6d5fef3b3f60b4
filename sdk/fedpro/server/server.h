/* The server of the IEEE 1516.1-2025 Federate Protocol. Each session has a thread, and is one
 * federate of an executive. */
#ifndef TOOL_FEDPRO_SERVER_H
#define TOOL_FEDPRO_SERVER_H

#include "base/log.h"
#include "support/words.h"

#include <tactus/executive.h>

/* What a user chooses. Zero means the default, and TACTUS_FOREVER no limit on a time. */
typedef struct tool_protocol_settings {
    const char *address;                                    /* HOST:PORT */
    const char *certificate_file, *key_file, *clients_file; /* as tool_tls_load takes them */
    const char *credentials_file;
    size_t sessions;            /* at one time; default: 1024 */
    double first_frame_timeout; /* and to give credentials; default: 10 */
    double silence_timeout;     /* after which a connection counts as dropped; default: 180 */
    double resume_timeout;      /* after which a dropped session ends; default: 30 */
} tool_protocol_settings;

/* All that it points to outlives the server. The functions run on the sessions' threads. */
typedef struct tool_protocol_options {
    tool_protocol_settings settings;
    /* How to reach the executive. Its limits, which may be null, bound the size of a frame. */
    const char *executive_address, *executive_key_file;
    const tactus_limits *limits;
    bool insecure;
    tac_log log;

    /* For a run. If one of its federates is at the other end of the socket, this sets the variables
     * of tactus_connect_options.environment as that federate has them. */
    void (*identify)(int socket, tac_words *environment, void *context);
    /* That federate has had all its callbacks up to the end of the run, and has resigned. */
    void (*finished)(const char *name, void *context);
    void *context;
} tool_protocol_options;

typedef struct tool_protocol_server tool_protocol_server;

/* Listens, and serves on threads that block all signals. Fails with InvalidArgument (also beyond
 * loopback, unless it has both TLS and credentials or is `insecure`), CouldNotOpenFile,
 * ErrorReadingFile, ConnectionFailed or SystemError, and then the server is null. */
tactus_status tool_protocol_server_start(const tool_protocol_options *options,
                                         tool_protocol_server **server, tac_error *error);

/* Ends every session, and frees the server. The executive must still serve. Null is ignored. */
void tool_protocol_server_stop(tool_protocol_server *server);

/* As HOST:PORT, with the port that was picked. Null for a null server. */
const char *tool_protocol_server_address(const tool_protocol_server *server);

/* The settings that lead a client on this machine to the server, as $FEDPRO_CLIENT_OVERRIDES takes
 * them. The caller frees the text. */
char *tool_protocol_server_client_settings(const tool_protocol_server *server);

/* The process of this federate of a run has exited, so its sessions will not resume. */
void tool_protocol_server_forget(tool_protocol_server *server, const char *name);

#endif
