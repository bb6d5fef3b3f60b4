#include "server/settings.h"

#include "base/clock.h"
#include "base/limit_table.h"
#include "base/setting.h"
#include "base/time_text.h"

#include <strings.h>

#define DEFAULT_SECONDS "10"
#define LEAST_SECONDS 0.05
#define AS_GOOD_AS_NEVER 1e6

static bool parse_seconds(const char *text, double *seconds)
{
    tactus_time value;
    if (tac_time_parse(text, &value) != TACTUS_OK)
        return false;
    *seconds = value.type == TACTUS_TIME_INT64 ? (double)value.i64 : value.f64;
    if (*seconds == 0)
        *seconds = TACTUS_FOREVER;
    return *seconds >= LEAST_SECONDS;
}

static tactus_status read_wait(double seconds, const char *what, const char *variable,
                               int64_t *wait, tac_error *error)
{
    const char *text = tac_setting(NULL, variable, DEFAULT_SECONDS);
    if (seconds == 0 && !parse_seconds(text, &seconds))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "%s is '%s', and must be a number of seconds from %g up, or 0 for never",
                        variable, text, LEAST_SECONDS);
    if (!(seconds >= LEAST_SECONDS))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "%s is %g s, and must be at least %g s",
                        what, seconds, LEAST_SECONDS);
    *wait = seconds > AS_GOOD_AS_NEVER ? 0 : (int64_t)(seconds * TAC_SECOND);
    return TACTUS_OK;
}

static tactus_status read_keys(const tactus_executive_options *options, tac_terms *terms,
                               tac_error *error)
{
    const char *allowed = tac_setting(options->allowed_keys_file, "TACTUS_ALLOWED_KEYS_FILE", "");
    TAC_TRY(tac_keys_load(tac_setting(options->key_file, "TACTUS_KEY_FILE", NULL), NULL,
                          &terms->keys, error));
    if (*allowed && !terms->keys.present)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "allowed keys are given, and the executive has no key of its own: make one "
                        "with `tactus keygen`, and give it with --key");
    if (terms->keys.present)
        tac_buffer_append(&terms->allowed, &terms->keys.own.public_key, sizeof(tac_key));
    return *allowed ? tac_read_public_keys(allowed, &terms->allowed, error) : TACTUS_OK;
}

static tactus_status read_controllers(const tactus_executive_options *options,
                                      tac_settings *settings, tac_error *error)
{
    const char *path =
        tac_setting(options->controller_keys_file, "TACTUS_CONTROLLER_KEYS_FILE", "");
    tac_terms *terms = &settings->terms;
    if (!*path)
        return TACTUS_OK;
    if (!terms->keys.present)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "controllers' keys are given, and the executive has no key of its own: "
                        "make one with `tactus keygen`, and give it with --key");
    TAC_TRY(tac_read_public_keys(path, &settings->controllers, error));
    tac_buffer_append(&terms->allowed, settings->controllers.data, settings->controllers.size);
    tac_buffer_append(&settings->controllers, &terms->keys.own.public_key, sizeof(tac_key));
    return TACTUS_OK;
}

static tactus_status read_stream_port(int port, const tac_address *address, tac_terms *terms,
                                      tac_error *error)
{
    const char *text = port ? "0" : tac_setting(NULL, "TACTUS_STREAM_PORT", "0");
    size_t digits = strspn(text, "0123456789");
    if (strcasecmp(text, "none") == 0)
        port = TACTUS_NO_STREAM_PORT;
    else if (text[digits] || digits > 5)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "TACTUS_STREAM_PORT is '%s', and must be a port or none", text);
    else if (!port)
        port = (int)strtol(text, NULL, 10);
    if (port < TACTUS_NO_STREAM_PORT || port > UINT16_MAX || (port && port == (int)address->port))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "the stream port is %d, and must be a port up to 65535 other than the one "
                        "in the executive's address",
                        port);
    terms->stream_port = port;
    return TACTUS_OK;
}

tactus_status tac_settings_read(const tactus_executive_options *options, const tac_address *address,
                                tac_settings *settings, tac_error *error)
{
    *settings = (tac_settings){.terms.insecure = options->insecure};
    TAC_TRY(read_wait(options->heartbeat, "the heartbeat", "TACTUS_HEARTBEAT",
                      &settings->terms.silence, error));
    TAC_TRY(read_wait(options->stall_warning, "the wait before a stall warning",
                      "TACTUS_STALL_WARNING", &settings->stall_warning, error));
    TAC_TRY(tac_copy_options(&settings->limits, sizeof settings->limits, options->limits,
                             "tactus_limits", error));
    TAC_TRY(tac_limits_complete(&settings->limits, error));
    TAC_TRY(read_stream_port(options->stream_port, address, &settings->terms, error));
    TAC_TRY(read_keys(options, &settings->terms, error));
    TAC_TRY(read_controllers(options, settings, error));
    if (tac_terms_let_listen(&settings->terms, address))
        return TACTUS_OK;
    return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                    "%s is beyond loopback, where anyone who reaches it could read and change "
                    "every federation: give a key from `tactus keygen` with --key, or accept that "
                    "with --insecure",
                    address->host);
}
