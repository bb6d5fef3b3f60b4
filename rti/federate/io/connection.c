/* The federate's life, and how it finds its executive and chooses a link. */
#include "federate/core/member.h"

#include "link/pulse.h"
#include "link/shm/local.h"
#include "link/shortage.h"
#include "link/tcp/dealer.h"
#include "link/tcp/mesh.h"

#include <poll.h>
#include <strings.h>
#include <unistd.h>

#define DEFAULT_CONNECT_TIMEOUT "10"
/* An executive that has answered at all gets this long to finish the greeting. */
#define GREETING_SECONDS 5.0
#define RETRY_MILLISECONDS 20

tactus_federate *tactus_federate_new(void)
{
    tactus_federate *federate = TAC_NEW(tactus_federate);
    federate->descriptor = federate->bell = -1;
    federate->call_timeout = federate->send_timeout = TACTUS_FOREVER;
    return federate;
}

const char *tac_host_name(char name[TAC_HOST_NAME_SIZE])
{
    return gethostname(name, TAC_HOST_NAME_SIZE) == 0 ? name : "";
}

static bool is_inherited(const tactus_federate *federate)
{
    return federate->link && federate->process != getpid();
}

tactus_status tac_check_own_process(tactus_federate *federate)
{
    if (!is_inherited(federate))
        return TACTUS_OK;
    return TAC_REFUSE(federate, NOT_CONNECTED,
                      "the connection belongs to the process %d, and a forked child cannot use it",
                      federate->process);
}

static void close_connection(tactus_federate *federate)
{
    tac_membership_free(federate->member);
    if (federate->link)
        federate->link->operations->close(federate->link);
    if (federate->descriptor >= 0) {
        close(federate->descriptor);
        close(federate->bell);
    }
}

/* A forked child shares the rings and sockets with its parent, and lacks the threads that closing
 * them would wait for. It leaves them, and what refers to them, to its exit. */
static void detach(tactus_federate *federate)
{
    if (!is_inherited(federate))
        close_connection(federate);
    free(federate->executive_address);
    free(federate->direct_address);
    tac_terms_release(&federate->terms);
    tac_tap_free(federate->tap);
    tac_buffer_release(&federate->outbox);
    tac_buffer_release(&federate->reply.data);
    *federate = (tactus_federate){.callbacks = federate->callbacks,
                                  .descriptor = -1,
                                  .bell = -1,
                                  .call_timeout = federate->call_timeout,
                                  .send_timeout = federate->send_timeout,
                                  .interrupt_check = federate->interrupt_check,
                                  .interrupt_context = federate->interrupt_context,
                                  .report = federate->report,
                                  .callbacks_disabled = federate->callbacks_disabled,
                                  .error = federate->error};
}

void tactus_federate_free(tactus_federate *federate)
{
    if (!federate || federate->in_callback)
        return;
    if (federate->member)
        tactus_resign_federation_execution(federate, TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST);
    detach(federate);
    tac_report_free(federate->report);
    free(federate);
}

const char *tactus_error_message(const tactus_federate *federate)
{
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
    federate->process = getpid();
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
    if ((unsigned)*kind > TACTUS_LINK_SHARED_MEMORY)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "%d is not a tactus_link_kind", *kind);
    const char *name = tac_setting(*kind ? "auto" : NULL, "TACTUS_LINK", "auto");
    if (strcasecmp(name, "tcp") == 0)
        *kind = TACTUS_LINK_TCP;
    else if (strcasecmp(name, "shm") == 0)
        *kind = TACTUS_LINK_SHARED_MEMORY;
    else if (strcasecmp(name, "auto") != 0)
        return TAC_REFUSE(federate, INVALID_ARGUMENT,
                          "TACTUS_LINK is '%s', and must be tcp, shm or auto", name);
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

static tactus_status connect_over_tcp(tactus_federate *federate,
                                      const tactus_connect_options *options, const tac_keys *keys)
{
    tac_address address;
    TAC_TRY(tac_address_resolve(options->address, &address, &federate->error));
    if (address.port == 0)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "the address '%s' needs the executive's port",
                          options->address);
    int64_t deadline = tac_deadline_after(options->connect_timeout);
    tactus_status status = TACTUS_OK;
    /* An executive that is out of descriptors cuts some callers off before it can tell them so. */
    bool cut_off = false;
    do {
        if (cut_off)
            poll(NULL, 0, RETRY_MILLISECONDS);
        tac_link *link = NULL;
        status = tac_dealer_connect(&address, keys, deadline, &link, &federate->error);
        if (status == TACTUS_TIMED_OUT)
            return TAC_REFUSE(federate, CONNECTION_FAILED,
                              "no executive answered at %s within %g s: start one with `tactus "
                              "serve`, or set TACTUS_ADDRESS",
                              address.endpoint, options->connect_timeout);
        TAC_TRY(status);
        double patience = fmax(options->connect_timeout, GREETING_SECONDS);
        status = greet(federate, link, tac_deadline_after(patience), &cut_off);
    } while (status != TACTUS_OK && cut_off && !tac_deadline_passed(deadline));
    if (status == TACTUS_OK)
        return status;
    return TAC_FAIL(&federate->error, status, "cannot connect to %s: %s", address.endpoint,
                    federate->error.message);
}

/* The TCP connection has no state yet, so the local one simply takes its place. */
static tactus_status move_to_shared_memory(tactus_federate *federate, bool required)
{
    int64_t deadline = tac_deadline_after(GREETING_SECONDS);
    tac_link *local = NULL;
    tac_error obstacle;
    tactus_status status =
        tac_local_connect(tac_buffer_bytes(&federate->reply.data), deadline, &local, &obstacle);
    if (status != TACTUS_OK && !required) {
        tac_log_line(tac_log_of(federate), TACTUS_LOG_INFO, "staying on TCP: %s", obstacle.message);
        return TACTUS_OK;
    }
    detach(federate);
    if (status != TACTUS_OK)
        return TAC_FAIL(&federate->error, status, "%s", obstacle.message);
    return tac_federate_attach(federate, local, deadline);
}

/* By default a federate is open to its peers just where it is to the executive: on loopback, if
 * that is where the executive is. */
static tactus_status open_mesh(tactus_federate *federate, const char *key, tac_mesh **mesh,
                               tac_error *error)
{
    tac_address address;
    const char *chosen = federate->direct_address;
    TAC_TRY(tac_check_room_to_start(error));
    TAC_TRY(tac_address_resolve(chosen ? chosen : federate->executive_address, &address, error));
    if (!chosen)
        TAC_TRY(tac_address_of_interface(&address, error));
    return tac_mesh_open(&address, &federate->terms, key, federate->member->handle,
                         (int64_t)tac_largest_batch(&federate->limits), mesh, error);
}

static tactus_status start_heartbeat(tactus_federate *federate)
{
    tac_link *link = federate->link;
    if (!federate->terms.silence || link->operations->keep_pulse(link, federate->terms.silence))
        return TACTUS_OK;
    tac_error_set(&federate->error, "cannot start the heartbeat: %s", TAC_EXPLAIN(errno));
    detach(federate);
    return TACTUS_SYSTEM_ERROR;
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
    TAC_TRY(tac_check_room_to_start(&federate->error));
    TAC_TRY(complete_options(federate, &known));
    federate->call_timeout = known.call_timeout > 0 ? known.call_timeout : TACTUS_FOREVER;
    federate->send_timeout = known.send_timeout > 0 ? known.send_timeout : TACTUS_FOREVER;
    tac_keys keys;
    TAC_TRY(tac_keys_load(tac_setting(known.key_file, "TACTUS_KEY_FILE", NULL),
                          tac_setting(known.executive_key_file, "TACTUS_EXECUTIVE_KEY_FILE", NULL),
                          &keys, &federate->error));
    TAC_TRY(connect_over_tcp(federate, &known, &keys));
    if (known.link != TACTUS_LINK_TCP)
        TAC_TRY(move_to_shared_memory(federate, known.link == TACTUS_LINK_SHARED_MEMORY));
    TAC_TRY(start_heartbeat(federate));
    federate->terms.keys = keys;
    federate->open_mesh = open_mesh;
    federate->executive_address = tac_copy_text(known.address);
    federate->direct_address = known.direct_address ? tac_copy_text(known.direct_address) : NULL;
    return TACTUS_OK;
}

tactus_status tactus_disconnect(tactus_federate *federate)
{
    TAC_TRY(tac_check_outside_callback(federate, __func__));
    if (federate->member && !federate->lost && !is_inherited(federate))
        return TAC_REFUSE(federate, FEDERATE_IS_EXECUTION_MEMBER,
                          "the federate must resign before it disconnects");
    detach(federate);
    return TACTUS_OK;
}

tactus_status tactus_get_link(tactus_federate *federate, tactus_link_kind *link)
{
    TAC_TRY(tac_check_connected(federate));
    TAC_REQUIRE(federate, link);
    *link = federate->link->kind;
    return TACTUS_OK;
}
