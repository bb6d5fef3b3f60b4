#include <tactus/executive.h>

#include "base/memory.h"
#include "base/setting.h"
#include "link/shortage.h"
#include "link/thread.h"
#include "server/server.h"
#include "server/sqlite.h"
#include "services/save/series.h"

#include <stdatomic.h>
#include <unistd.h>

struct tactus_executive {
    /* A stop may come from elsewhere at any moment, even before there is a server. */
    tac_server *_Atomic server;
    atomic_bool stopped;
    tac_store *store;
    tac_save_storage *storage;
    tac_address address;
    tac_error error;
    pthread_t thread;
    bool has_thread;
    pid_t process; /* the one that listens */
};

tactus_executive *tactus_executive_new(void)
{
    return TAC_NEW(tactus_executive);
}

/* A forked child shares the descriptors and files with its parent, and has none of the threads. */
static bool is_inherited(const tactus_executive *executive)
{
    return executive->server && executive->process != getpid();
}

void tactus_executive_free(tactus_executive *executive)
{
    if (!executive || is_inherited(executive))
        return;
    if (executive->has_thread) {
        tac_server_stop(executive->server);
        pthread_join(executive->thread, NULL);
    }
    tac_server_free(executive->server);
    tac_sqlite_store_close(executive->store);
    tac_series_free(executive->storage);
    tac_sqlite_save_storage_close(executive->storage);
    free(executive);
}

const char *tactus_executive_error_message(const tactus_executive *executive)
{
    return executive ? executive->error.message : "the executive is null";
}

static tactus_status open_server(tactus_executive *executive,
                                 const tactus_executive_options *options, tac_settings *settings,
                                 tac_server **server)
{
    tac_error *error = &executive->error;
    TAC_TRY(tac_settings_read(options, &executive->address, settings, error));
    tac_sqlite_store_close(executive->store);
    executive->store = NULL;
    TAC_TRY(tac_sqlite_store_open(options->store_file, &executive->store, error));
    tac_sqlite_save_storage_close(executive->storage);
    executive->storage = NULL;
    const char *folder = tac_setting(options->save_folder, "TACTUS_SAVE_FOLDER", "");
    if (*folder)
        TAC_TRY(tac_sqlite_save_storage_open(folder, &executive->storage, error));
    return tac_server_new(&executive->address, settings,
                          (tac_log){options->log, options->log_context}, server, error);
}

tactus_status tactus_executive_listen(tactus_executive *executive,
                                      const tactus_executive_options *options)
{
    if (!executive)
        return TACTUS_INVALID_ARGUMENT;
    tac_error *error = &executive->error;
    if (executive->server)
        return TAC_FAIL(error, TACTUS_ALREADY_CONNECTED, "the executive is listening on %s already",
                        executive->address.endpoint);
    tactus_executive_options known;
    TAC_TRY(tac_copy_options(&known, sizeof known, options, "tactus_executive_options", error));
    if ((unsigned)known.observe > TACTUS_OBSERVE_VALUES)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "`observe` is %d, which is no level",
                        (int)known.observe);
    TAC_TRY(tac_check_room_to_start(error));
    TAC_TRY(tac_address_resolve(known.address ? known.address : TACTUS_DEFAULT_ADDRESS,
                                &executive->address, error));
    tac_settings settings;
    tac_server *server = NULL;
    tactus_status status = open_server(executive, &known, &settings, &server);
    tac_terms_release(&settings.terms);
    tac_buffer_release(&settings.controllers);
    TAC_TRY(status);
    tac_server_set_store(server, executive->store);
    tac_server_set_save_storage(server, executive->storage);
    tac_server_start_probes(server, known.profile, known.profile_context);
    if (known.observe)
        tac_server_start_observing(server, known.observe == TACTUS_OBSERVE_VALUES);
    executive->process = getpid();
    executive->server = server;
    if (executive->stopped)
        tac_server_stop(server);
    return TACTUS_OK;
}

const char *tactus_executive_address(const tactus_executive *executive)
{
    return executive && executive->server ? executive->address.endpoint : NULL;
}

static tactus_status check_can_serve(tactus_executive *executive)
{
    if (!executive)
        return TACTUS_INVALID_ARGUMENT;
    if (!executive->server)
        return TAC_FAIL(&executive->error, TACTUS_NOT_CONNECTED,
                        "the executive cannot serve before tactus_executive_listen");
    if (executive->has_thread)
        return TAC_FAIL(&executive->error, TACTUS_ALREADY_CONNECTED,
                        "the executive is serving on its own thread already");
    return TACTUS_OK;
}

tactus_status tactus_executive_save_every(tactus_executive *executive,
                                          const tactus_save_series *series)
{
    TAC_TRY(check_can_serve(executive));
    return tac_series_set(executive->storage, series, &executive->error);
}

tactus_status tactus_executive_run(tactus_executive *executive)
{
    TAC_TRY(check_can_serve(executive));
    tac_server_run(executive->server);
    return TACTUS_OK;
}

static void *serve(void *server)
{
    tac_server_run(server);
    return NULL;
}

tactus_status tactus_executive_start(tactus_executive *executive)
{
    TAC_TRY(check_can_serve(executive));
    if (!tac_thread_start(&executive->thread, serve, executive->server))
        return TAC_FAIL(&executive->error, TACTUS_SYSTEM_ERROR, "cannot start a thread: %s",
                        TAC_EXPLAIN(errno));
    executive->has_thread = true;
    return TACTUS_OK;
}

tactus_status tactus_executive_observe(tactus_executive *executive,
                                       const tactus_observation_options *options,
                                       tactus_observation **observation)
{
    if (observation)
        *observation = NULL;
    if (!executive)
        return TACTUS_INVALID_ARGUMENT;
    tac_error *error = &executive->error;
    if (!observation)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "`observation` is null");
    if (!executive->server)
        return TAC_FAIL(error, TACTUS_NOT_CONNECTED,
                        "the executive cannot be observed before tactus_executive_listen");
    tactus_observation_options known;
    TAC_TRY(tac_copy_options(&known, sizeof known, options, "tactus_observation_options", error));
    if (!(*observation = tac_server_observe(executive->server, &known)))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "the executive measures nothing, since its options did not say `observe`");
    return TACTUS_OK;
}

void tactus_executive_stop(tactus_executive *executive)
{
    if (!executive || is_inherited(executive))
        return;
    executive->stopped = true;
    if (executive->server)
        tac_server_stop(executive->server);
}
