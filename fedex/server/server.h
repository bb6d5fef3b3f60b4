/* The executive's event loop: it carries batches between the links and the state machine. */
#ifndef TAC_FEDEX_SERVER_SERVER_H
#define TAC_FEDEX_SERVER_SERVER_H

#include "base/log.h"
#include "server/settings.h"

#include <tactus/observation.h>

typedef struct tac_server tac_server;

/* Listens, and sets the address's port if it was zero. Fails with ConnectionFailed or SystemError.
 */
tactus_status tac_server_new(tac_address *address, const tac_settings *settings, tac_log log,
                             tac_server **server, tac_error *error);

/* As tac_fedex_set_store. */
struct tac_store;
void tac_server_set_store(tac_server *server, struct tac_store *store);

/* As tac_fedex_set_save_storage. */
struct tac_save_storage;
void tac_server_set_save_storage(tac_server *server, struct tac_save_storage *storage);

/* As tac_fedex_start_observing, before it serves. */
void tac_server_start_observing(tac_server *server, bool keep_values);
/* Before serving too. With a function, federates measure their steps for it. */
void tac_server_start_probes(tac_server *server, tactus_profile_function *function, void *context);

/* Null unless it observes. For any thread but the one that serves. */
tactus_observation *tac_server_observe(tac_server *server,
                                       const tactus_observation_options *options);

/* Closes every connection. Null is ignored. */
void tac_server_free(tac_server *server);

/* Serves until stopped. */
void tac_server_run(tac_server *server);

/* Safe from any thread and from a signal handler. */
void tac_server_stop(tac_server *server);

#endif
