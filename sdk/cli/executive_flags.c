#include "cli/executive_flags.h"

#include "base/memory.h"
#include "support/output.h"
#include "tools/launcher/limit_keys.h"

#include <strings.h>
#include <tactus/logical_time.h>

bool cli_read_seconds(const char *flag, const char *text, double *seconds)
{
    tactus_time value;
    if (!text)
        return true;
    if (tactus_time_parse(text, &value) != TACTUS_OK)
        return tac_fail_with(false, "%s is a number of seconds, or 0 for never, not '%s'", flag,
                             text);
    *seconds = tactus_time_to_double(value) == 0 ? TACTUS_FOREVER : tactus_time_to_double(value);
    return true;
}

static bool read_stream_port(const char *text, int *port)
{
    if (!text)
        return true;
    size_t digits = strspn(text, "0123456789");
    bool none = strcasecmp(text, "none") == 0;
    *port = none ? TACTUS_NO_STREAM_PORT : digits <= 5 ? (int)strtol(text, NULL, 10) : 0;
    return none || (!text[digits] && *port > 0 && *port <= UINT16_MAX) ||
           tac_fail_with(false, "--stream-port is a port from 1 to 65535, or none, not '%s'", text);
}

static bool read_limits(cli_executive_flags *flags)
{
    bool ok = true;
    tac_error error;
    flags->limits.size = sizeof flags->limits;
    for (size_t i = 0; i < TAC_LIMIT_COUNT && ok; i++) {
        char *flag = tac_format("--%s", TAC_LIMIT_TABLE[i].flag);
        ok = !flags->limit_texts[i] || tool_parse_limit(&TAC_LIMIT_TABLE[i], flags->limit_texts[i],
                                                        flag, &flags->limits, &error);
        free(flag);
    }
    return ok || tac_fail_with(false, "%s", error.message);
}

bool cli_apply_executive_flags(cli_executive_flags *flags, tactus_executive_options *options)
{
    options->key_file = flags->key_file;
    options->allowed_keys_file = flags->allowed_keys_file;
    options->controller_keys_file = flags->controller_keys_file;
    options->save_folder = flags->save_folder;
    options->insecure = flags->insecure;
    options->limits = &flags->limits;
    return read_limits(flags) && read_stream_port(flags->stream_port, &options->stream_port) &&
           cli_read_seconds("--heartbeat", flags->heartbeat, &options->heartbeat) &&
           cli_read_seconds("--stall-warning", flags->stall_warning, &options->stall_warning);
}
