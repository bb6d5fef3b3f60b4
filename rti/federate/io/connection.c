#include "federate/io/connection.h"

#include "base/setting.h"
#include "federate/core/checks.h"
#include "federate/io/modules.h"
#include "federate/io/pump.h"
#include "federate/io/threads/threads.h"
#include "federate/io/trace.h"
#include "federate/services/hosted.h"
#include "federate/services/report.h"
#include "federate/services/tap.h"
#include "link/pulse.h"
#include "link/shm/local.h"
#include "link/shortage.h"
#include "link/stream/client.h"
#include "link/tcp/dealer.h"
#include "link/tcp/mesh.h"
#include "wire/report.h"

#include <poll.h>
#include <strings.h>
#include <unistd.h>

#define DEFAULT_CONNECT_TIMEOUT "10"
/* An executive that has answered at all gets this long to finish the greeting. */
#define GREETING_SECONDS 5.0
#define RETRY_MILLISECONDS 20

static tac_client unconnected(void)
{
    return (tac_client){.federate = {.io = &tac_pump, .services = tac_all_services()},
                        .descriptor = -1,
                        .bell = -1,
                        .alarm = -1,
                        .alarm_moment = TAC_NO_DEADLINE,
                        .call_timeout = TACTUS_FOREVER,
                        .send_timeout = TACTUS_FOREVER};
}

tactus_federate *tactus_federate_new(void)
{
    tac_client *connection = TAC_NEW(tac_client);
    *connection = unconnected();
    tac_trace_start(&connection->federate);
    return &connection->federate;
}

const char *tac_host_name(char name[TAC_HOST_NAME_SIZE])
{
    return gethostname(name, TAC_HOST_NAME_SIZE) == 0 ? name : "";
}

static bool is_inherited(tactus_federate *federate)
{
    return federate->link && tac_client_of(federate)->process != getpid();
}

tactus_status tac_check_own_process(tactus_federate *federate)
{
    if (!is_inherited(federate))
        return TACTUS_OK;
    return TAC_REFUSE(federate, NOT_CONNECTED,
                      "the connection belongs to the process %d, and a forked child cannot use it",
                      tac_client_of(federate)->process);
}

static void close_connection(tactus_federate *federate)
{
    tac_membership_free(federate->member);
    if (federate->link)
        federate->link->operations->close(federate->link);
    tac_client *connection = tac_client_of(federate);
    if (connection->alarm >= 0)
        close(connection->alarm);
    if (connection->descriptor >= 0) {
        close(connection->descriptor);
        close(connection->bell);
    }
}

/* A forked child shares the rings and sockets with its parent, and lacks the threads that closing
 * them would wait for. It leaves them, and what refers to them, to its exit. */
static void detach(tactus_federate *federate)
{
    if (!is_inherited(federate))
        close_connection(federate);
    tac_client *connection = tac_client_of(federate);
    free(connection->executive_address);
    free(connection->direct_address);
    tac_terms_release(&connection->terms);
    tac_tap_free(federate->tap);
    tac_environment_free(federate->environment);
    tac_drop_listings(federate);
    tac_buffer_release(&federate->outbox);
    tac_buffer_release(&federate->reply.data);
    tac_client fresh = unconnected();
    fresh.federate.callbacks = federate->callbacks;
    fresh.federate.callbacks_disabled = federate->callbacks_disabled;
    fresh.federate.report = federate->report;
    fresh.federate.error = federate->error;
    fresh.federate.trace = federate->trace;
    fresh.federate.reporting = federate->reporting & TAC_TRACES;
    fresh.federate.standard = federate->standard;
    fresh.news = true;
    fresh.call_timeout = connection->call_timeout;
    fresh.send_timeout = connection->send_timeout;
    fresh.interrupt_check = connection->interrupt_check;
    fresh.interrupt_context = connection->interrupt_context;
    /* Other threads read the pointer to the lock before they have it. */
    size_t kept = offsetof(tactus_federate, member);
    memcpy((char *)connection + kept, (char *)&fresh + kept, sizeof fresh - kept);
}

void tactus_federate_free(tactus_federate *federate)
{
    if (tactus_lock_federate(federate) != TACTUS_OK)
        return;
    if (federate->in_callback) {
        tactus_unlock_federate(federate);
        return;
    }
    if (federate->threads)
        tac_evict(federate);
    /* The resignation holds the lock, so no callback can begin between here and the end. */
    if (federate->member && !tac_client_of(federate)->lost_if_freed) {
        tactus_resign_federation_execution(federate, TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST);
    } else if (federate->member && !federate->lost && !is_inherited(federate)) {
        federate->urgent = true;
        tac_commit(federate);
    }
    detach(federate);
    if (federate->threads)
        tac_threads_free(federate);
    tac_report_free(federate->report);
    tac_trace_end(federate);
    free(federate);
}

const char *tactus_error_message(const tactus_federate *federate)
{
    if (federate && federate->threads)
        return tac_thread_error_message((tactus_federate *)federate);
    return federate ? federate->error.message : "the federate is null";
}

tactus_status tactus_set_callbacks(tactus_federate *federate, const tactus_callbacks *callbacks)
{
    if (!federate)
        return TACTUS_INVALID_ARGUMENT;
    tactus_callbacks known;
    TAC_TRY(
        tac_copy_options(&known, sizeof known, callbacks, "tactus_callbacks", &federate->error));
    federate->callbacks = known;
    return TACTUS_OK;
}

/* `*cut_off` tells whether the link ended with no word from the executive. */
static tactus_status greet(tactus_federate *federate, tac_link *link, int64_t deadline,
                           bool *cut_off)
{
    federate->link = link;
    federate->least_large = link->least_large;
    tac_client_of(federate)->process = getpid();
    federate->limits = TAC_DEFAULT_LIMITS;
    TAC_SAY(federate, hello, .protocol = tac_text_bytes(TAC_PROTOCOL_NAME),
            .version = TAC_PROTOCOL_VERSION);
    if (tac_call_until(federate, deadline) == TACTUS_OK)
        return TACTUS_OK;
    tactus_status status = federate->lost;
    *cut_off = federate->read == 0 && link->lost && strcmp(link->lost, TAC_EXECUTIVE_GONE) == 0;
    detach(federate);
    return status == TACTUS_PROTOCOL_VERSION_MISMATCH ? status : TACTUS_CONNECTION_FAILED;
}

tactus_status tac_federate_attach(tactus_federate *federate, tac_link *link, int64_t deadline)
{
    return greet(federate, link, deadline, &(bool){false});
}

static tactus_status choose_link(tactus_federate *federate, tactus_link_kind *kind)
{
    if ((unsigned)*kind > TACTUS_LINK_RELAY)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "%d is not a tactus_link_kind", *kind);
    const char *name = tac_setting(*kind ? "auto" : NULL, "TACTUS_LINK", "auto");
    if (strcasecmp(name, "tcp") == 0)
        *kind = TACTUS_LINK_TCP;
    else if (strcasecmp(name, "zmq") == 0)
        *kind = TACTUS_LINK_ZEROMQ;
    else if (strcasecmp(name, "shm") == 0)
        *kind = TACTUS_LINK_SHARED_MEMORY;
    else if (strcasecmp(name, "relay") == 0)
        *kind = TACTUS_LINK_RELAY;
    else if (strcasecmp(name, "auto") != 0)
        return TAC_REFUSE(federate, INVALID_ARGUMENT,
                          "TACTUS_LINK is '%s', and must be tcp, zmq, shm, relay or auto", name);
    return TACTUS_OK;
}

static tactus_status complete_options(tactus_federate *federate, tactus_connect_options *options)
{
    options->address = tac_setting(options->address, "TACTUS_ADDRESS", TACTUS_DEFAULT_ADDRESS);
    options->direct_address = tac_setting(options->direct_address, "TACTUS_DIRECT_ADDRESS", NULL);
    tac_address direct;
    if (options->direct_address)
        TAC_TRY(tac_address_resolve(options->direct_address, &direct, &federate->error));
    TAC_TRY(tac_check_timeout(federate, options->connect_timeout));
    TAC_TRY(tac_check_timeout(federate, options->call_timeout));
    TAC_TRY(tac_check_timeout(federate, options->send_timeout));
    if (options->connect_timeout == 0) {
        const char *text = tac_setting(NULL, "TACTUS_CONNECT_TIMEOUT", DEFAULT_CONNECT_TIMEOUT);
        tactus_time seconds;
        if (tactus_time_parse(text, &seconds) != TACTUS_OK || tactus_time_to_double(seconds) == 0)
            return TAC_REFUSE(
                federate, INVALID_ARGUMENT,
                "TACTUS_CONNECT_TIMEOUT is '%s', and must be a number of seconds above "
                "zero",
                text);
        options->connect_timeout = tactus_time_to_double(seconds);
    }
    return choose_link(federate, &options->link);
}

static tactus_status resolve(tactus_federate *federate, const char *text, tac_address *address)
{
    TAC_TRY(tac_address_resolve(text, address, &federate->error));
    if (address->port == 0)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "the address '%s' needs the executive's port",
                          text);
    return TACTUS_OK;
}

static tactus_status come_in(tactus_federate *federate, const tactus_connect_options *options,
                             const tac_address *address, const tac_keys *keys)
{
    int64_t deadline = tac_deadline_after(options->connect_timeout);
    tactus_status status = TACTUS_OK;
    /* An executive that is out of descriptors cuts some callers off before it can tell them so. */
    bool cut_off = false;
    do {
        if (cut_off)
            poll(NULL, 0, RETRY_MILLISECONDS);
        tac_link *link = NULL;
        status = tac_dealer_connect(address, keys, deadline, &link, &federate->error);
        if (status == TACTUS_TIMED_OUT)
            return TAC_REFUSE(federate, CONNECTION_FAILED,
                              "no executive answered at %s within %g s: start one with `tactus "
                              "serve`, or set TACTUS_ADDRESS",
                              address->endpoint, options->connect_timeout);
        TAC_TRY(status);
        double patience = fmax(options->connect_timeout, GREETING_SECONDS);
        status = greet(federate, link, tac_deadline_after(patience), &cut_off);
    } while (status != TACTUS_OK && cut_off && !tac_deadline_passed(deadline));
    if (status == TACTUS_OK)
        return status;
    return TAC_FAIL(&federate->error, status, "cannot connect to %s: %s", address->endpoint,
                    federate->error.message);
}

/* The ZeroMQ connection has no state yet, so another simply takes its place. */
static tactus_status move_to_shared_memory(tactus_federate *federate, bool required)
{
    int64_t deadline = tac_deadline_after(GREETING_SECONDS);
    tac_link *local = NULL;
    tac_error obstacle;
    tactus_status status =
        tac_local_connect(tac_buffer_bytes(&federate->reply.data), deadline, &local, &obstacle);
    if (status != TACTUS_OK && !required) {
        tac_log_line(tac_log_of(federate), TACTUS_LOG_INFO, "%s", obstacle.message);
        return TACTUS_OK;
    }
    detach(federate);
    if (status != TACTUS_OK)
        return TAC_FAIL(&federate->error, status, "%s", obstacle.message);
    return tac_federate_attach(federate, local, deadline);
}

/* One that is asked for may start later than the federate, as an executive may. */
static tactus_status move_to_relay(tactus_federate *federate, const tactus_connect_options *options)
{
    bool required = options->link == TACTUS_LINK_RELAY;
    double patience = required ? options->connect_timeout : 0;
    tac_link *local = NULL;
    tac_error obstacle;
    tactus_status status = tac_local_connect_relay(
        tac_buffer_bytes(&federate->reply.data), tac_deadline_after(patience),
        tac_deadline_after(patience + GREETING_SECONDS), &local, &obstacle);
    if (status != TACTUS_OK && !required)
        return TACTUS_OK;
    detach(federate);
    if (status != TACTUS_OK)
        return TAC_FAIL(&federate->error, status, "%s", obstacle.message);
    return tac_federate_attach(federate, local, tac_deadline_after(GREETING_SECONDS));
}

static tactus_status move_to_stream(tactus_federate *federate, tac_stream_target target)
{
    tac_link *stream = NULL;
    tac_error obstacle;
    tactus_status status = tac_stream_connect(
        federate->link, target, tac_deadline_after(GREETING_SECONDS), &stream, &obstacle);
    if (status != TACTUS_OK && !federate->link->lost) {
        tac_log_line(tac_log_of(federate), TACTUS_LOG_INFO, "staying on ZeroMQ: %s",
                     obstacle.message);
        return TACTUS_OK;
    }
    detach(federate);
    if (status != TACTUS_OK)
        return TAC_FAIL(&federate->error, status, "cannot connect to %s: %s",
                        target.executive->endpoint, obstacle.message);
    return tac_federate_attach(federate, stream, tac_deadline_after(GREETING_SECONDS));
}

/* Every federate comes in through ZeroMQ, and moves to the best link that it may and can have. */
static tactus_status open_link(tactus_federate *federate, const tactus_connect_options *options,
                               const tac_keys *keys)
{
    tac_address executive;
    tac_address stream;
    const char *forwarded = tac_setting(options->stream_address, "TACTUS_STREAM_ADDRESS", "");
    TAC_TRY(resolve(federate, options->address, &executive));
    if (*forwarded && resolve(federate, forwarded, &stream) != TACTUS_OK)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "%s: %s",
                          options->stream_address ? "stream_address" : "TACTUS_STREAM_ADDRESS",
                          federate->error.message);
    TAC_TRY(come_in(federate, options, &executive, keys));
    if (options->link == TACTUS_LINK_AUTOMATIC || options->link == TACTUS_LINK_SHARED_MEMORY)
        TAC_TRY(move_to_shared_memory(federate, options->link == TACTUS_LINK_SHARED_MEMORY));
    if (options->link == TACTUS_LINK_RELAY ||
        (options->link == TACTUS_LINK_AUTOMATIC && federate->link->kind == TACTUS_LINK_ZEROMQ))
        TAC_TRY(move_to_relay(federate, options));
    if (options->link == TACTUS_LINK_ZEROMQ || federate->link->kind != TACTUS_LINK_ZEROMQ)
        return TACTUS_OK;
    return move_to_stream(
        federate, (tac_stream_target){&executive, *forwarded ? &stream : NULL, keys->present});
}

/* By default a federate is open to its peers just where it is to the executive: on loopback, if
 * that is where the executive is. */
static tactus_status open_mesh(tactus_federate *federate, const char *key, tac_mesh **mesh,
                               tac_error *error)
{
    tac_address address;
    tac_client *connection = tac_client_of(federate);
    const char *chosen = connection->direct_address;
    TAC_TRY(tac_check_room_to_start(error));
    TAC_TRY(tac_address_resolve(chosen ? chosen : connection->executive_address, &address, error));
    if (!chosen)
        TAC_TRY(tac_address_of_interface(&address, error));
    return tac_mesh_open(&address, &connection->terms, key, federate->member->handle,
                         (int64_t)tac_largest_batch(&federate->limits), mesh, error);
}

static tactus_status start_heartbeat(tactus_federate *federate)
{
    tac_link *link = federate->link;
    tac_client *connection = tac_client_of(federate);
    if (!connection->terms.silence || link->operations->keep_pulse(link, connection->terms.silence))
        return TACTUS_OK;
    tac_error_set(&federate->error, "cannot start the heartbeat: %s", TAC_EXPLAIN(errno));
    detach(federate);
    return TACTUS_SYSTEM_ERROR;
}

static tactus_status open_connection(tactus_federate *federate, tactus_connect_options known)
{
    TAC_TRY(tac_check_room_to_start(&federate->error));
    if (federate->threads) {
        tac_forget_parent(federate->threads);
        TAC_TRY(tac_start_background(federate, known.immediate_callbacks));
    }
    TAC_TRY(complete_options(federate, &known));
    tac_client *connection = tac_client_of(federate);
    federate->standard = known.standard;
    connection->call_timeout = known.call_timeout > 0 ? known.call_timeout : TACTUS_FOREVER;
    connection->send_timeout = known.send_timeout > 0 ? known.send_timeout : TACTUS_FOREVER;
    tac_keys keys;
    TAC_TRY(tac_keys_load(tac_setting(known.key_file, "TACTUS_KEY_FILE", NULL),
                          tac_setting(known.executive_key_file, "TACTUS_EXECUTIVE_KEY_FILE", NULL),
                          &keys, &federate->error));
    TAC_TRY(open_link(federate, &known, &keys));
    TAC_TRY(start_heartbeat(federate));
    connection->terms.keys = keys;
    federate->environment = tac_environment_new(known.environment);
    connection->lost_if_freed = known.lost_if_freed;
    connection->open_mesh = open_mesh;
    connection->executive_address = tac_copy_text(known.address);
    connection->direct_address = known.direct_address ? tac_copy_text(known.direct_address) : NULL;
    return TACTUS_OK;
}

tactus_status tactus_connect(tactus_federate *federate, const tactus_connect_options *options)
{
    TAC_TRY(tac_check_outside_callback(federate, __func__));
    if (federate->link)
        return TAC_REFUSE(federate, ALREADY_CONNECTED,
                          "the federate has a connection: call tactus_disconnect first");
    tactus_connect_options known;
    TAC_TRY(tac_copy_options(&known, sizeof known, options, "tactus_connect_options",
                             &federate->error));
    if (federate->threads || !(known.standard || known.immediate_callbacks))
        return open_connection(federate, known);
    /* The call's entry found no lock to take. */
    tac_threads_new(federate);
    tac_enter(federate);
    tactus_status status = open_connection(federate, known);
    tac_end_call(federate, &status);
    return status;
}

static tactus_status check_has_resigned(tactus_federate *federate)
{
    if (federate->member && !federate->lost && !is_inherited(federate))
        return TAC_REFUSE(federate, FEDERATE_IS_EXECUTION_MEMBER,
                          "the federate must resign before it disconnects");
    return TACTUS_OK;
}

tactus_status tactus_disconnect(tactus_federate *federate)
{
    TAC_TRY(tac_check_outside_callback(federate, __func__));
    TAC_TRY(check_has_resigned(federate));
    if (federate->threads) {
        tac_evict(federate);
        TAC_TRY(check_has_resigned(federate)); /* another thread may have joined meanwhile */
    }
    detach(federate);
    return TACTUS_OK;
}

tactus_status tactus_get_link(tactus_federate *federate, tactus_link_kind *link)
{
    TAC_TRY(tac_check_connected(federate));
    TAC_REQUIRE(federate, link);
    *link = federate->link->kind == TACTUS_LINK_ZEROMQ ? TACTUS_LINK_TCP : federate->link->kind;
    return TACTUS_OK;
}

static bool take_terms(tactus_federate *federate, const tac_frame *frame)
{
    tac_terms *terms = &tac_client_of(federate)->terms;
    terms->silence = frame->terms.silence <= INT64_MAX / 2 ? (int64_t)frame->terms.silence : 0;
    terms->insecure = frame->terms.insecure;
    tac_buffer_clear(&terms->allowed);
    tac_buffer_append(&terms->allowed, frame->terms.allowed.data, frame->terms.allowed.size);
    return true;
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_TERMS, take_terms},
    {0},
};

const tac_service tac_connection_service = {
    .frames = FRAMES,
};
