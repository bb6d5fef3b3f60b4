#include "relay/uplink.h"

#include "base/setting.h"
#include "base/time_text.h"
#include "link/shortage.h"
#include "link/stream/client.h"
#include "link/tcp/dealer.h"
#include "wire/frames.h"

#include <stdio.h>
#include <strings.h>
#include <tactus/federate.h>

#define GREETING_SECONDS 10.0

static tactus_status fail_to_connect(const tac_uplink *uplink, tactus_bytes reason,
                                     tac_error *error)
{
    return TAC_FAIL(error, TACTUS_CONNECTION_FAILED, "cannot connect to %s: %.*s",
                    uplink->address.endpoint, TAC_TEXT(reason));
}

tactus_status tac_uplink_await(tac_uplink *uplink, tactus_bytes *batch, tac_error *error)
{
    tac_link *link = uplink->link;
    int64_t deadline = tac_deadline_after(GREETING_SECONDS);
    while (!link->operations->receive(link, batch))
        if (link->lost || !link->operations->wait(link, deadline, -1))
            return fail_to_connect(
                uplink,
                tac_text_bytes(link->lost ? link->lost : "the executive did not answer in time"),
                error);
    return TACTUS_OK;
}

/* The limits come last. */
static tactus_status take_greeting(tac_uplink *uplink, tactus_bytes batch, tac_error *error)
{
    tac_reader reader = tac_reader_of(batch);
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);) {
        if (frame.type == TAC_FRAME_CLOSE)
            return fail_to_connect(uplink, frame.close.reason, error);
        if (frame.type == TAC_FRAME_WELCOME)
            (void)snprintf(uplink->local_socket, sizeof uplink->local_socket, "%.*s",
                           TAC_TEXT(frame.welcome.local_socket));
        if (frame.type == TAC_FRAME_TERMS && frame.terms.silence <= INT64_MAX / 2)
            uplink->silence = (int64_t)frame.terms.silence;
        if (frame.type == TAC_FRAME_LIMITS)
            uplink->largest_batch = tac_largest_batch(&(tactus_limits){
                .message_size = frame.limits.message_size, .fom_size = frame.limits.fom_size});
    }
    return reader.failed
               ? fail_to_connect(uplink, tac_text_bytes("its greeting is malformed"), error)
               : TACTUS_OK;
}

static tactus_status greet(tac_uplink *uplink, tac_error *error)
{
    tac_buffer hello = {0};
    TAC_PUT(&hello, hello, .protocol = tac_text_bytes(TAC_PROTOCOL_NAME),
            .version = TAC_PROTOCOL_VERSION);
    uplink->link->operations->send(uplink->link, tac_buffer_bytes(&hello));
    tac_buffer_release(&hello);
    for (uplink->largest_batch = 0; !uplink->largest_batch;) {
        tactus_bytes batch;
        TAC_TRY(tac_uplink_await(uplink, &batch, error));
        TAC_TRY(take_greeting(uplink, batch, error));
    }
    return TACTUS_OK;
}

static tactus_status resolve(const char *text, tac_address *address, tac_error *error)
{
    TAC_TRY(tac_address_resolve(text, address, error));
    return address->port ? TACTUS_OK
                         : TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                                    "the address '%s' needs the executive's port", text);
}

tactus_status tac_uplink_open(tac_uplink *uplink, const tac_relay_options *options,
                              tac_error *error)
{
    *uplink = (tac_uplink){0};
    const char *text = tac_setting(NULL, "TACTUS_CONNECT_TIMEOUT", "10");
    tactus_time patience;
    if (tactus_time_parse(text, &patience) != TACTUS_OK || tactus_time_to_double(patience) == 0)
        return TAC_FAIL(
            error, TACTUS_INVALID_ARGUMENT,
            "TACTUS_CONNECT_TIMEOUT is '%s', and must be a number of seconds above zero", text);
    TAC_TRY(tac_check_room_to_start(error));
    TAC_TRY(resolve(tac_setting(options->address, "TACTUS_ADDRESS", TACTUS_DEFAULT_ADDRESS),
                    &uplink->address, error));
    tac_keys keys;
    TAC_TRY(tac_keys_load(
        tac_setting(options->key_file, "TACTUS_KEY_FILE", NULL),
        tac_setting(options->executive_key_file, "TACTUS_EXECUTIVE_KEY_FILE", NULL), &keys, error));
    uplink->encrypted = keys.present;
    tactus_status status = tac_dealer_connect(&uplink->address, &keys,
                                              tac_deadline_after(tactus_time_to_double(patience)),
                                              &uplink->link, error);
    explicit_bzero(&keys, sizeof keys);
    if (status == TACTUS_TIMED_OUT)
        return TAC_FAIL(
            error, TACTUS_CONNECTION_FAILED,
            "no executive answered at %s within %s s: start one with `tactus serve`, or "
            "give its address",
            uplink->address.endpoint, text);
    TAC_TRY(status);
    return greet(uplink, error);
}

static tactus_status move_to_stream(tac_uplink *uplink, tac_log log, tac_error *error)
{
    const char *forwarded = tac_setting(NULL, "TACTUS_STREAM_ADDRESS", "");
    tac_address address;
    if (*forwarded && resolve(forwarded, &address, error) != TACTUS_OK)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "TACTUS_STREAM_ADDRESS: %s",
                        error->message);
    tac_link *stream = NULL;
    tac_error obstacle;
    tac_stream_target target = {&uplink->address, *forwarded ? &address : NULL, uplink->encrypted};
    if (tac_stream_connect(uplink->link, target, tac_deadline_after(GREETING_SECONDS), &stream,
                           &obstacle) == TACTUS_OK) {
        tac_uplink_close(uplink);
        uplink->link = stream;
        return greet(uplink, error);
    }
    if (uplink->link->lost)
        return fail_to_connect(uplink, tac_text_bytes(obstacle.message), error);
    tac_log_line(log, TACTUS_LOG_INFO, "staying on ZeroMQ: %s", obstacle.message);
    return TACTUS_OK;
}

tactus_status tac_uplink_settle(tac_uplink *uplink, tac_log log, tac_error *error)
{
    if (strcasecmp(tac_setting(NULL, "TACTUS_LINK", "auto"), "zmq") != 0)
        TAC_TRY(move_to_stream(uplink, log, error));
    if (uplink->silence && !uplink->link->operations->keep_pulse(uplink->link, uplink->silence))
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "cannot start the heartbeat: %s",
                        TAC_EXPLAIN(errno));
    return TACTUS_OK;
}

void tac_uplink_close(tac_uplink *uplink)
{
    if (uplink->link)
        uplink->link->operations->close(uplink->link);
    uplink->link = NULL;
}
