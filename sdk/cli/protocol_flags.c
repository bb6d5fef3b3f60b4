#include "cli/protocol_flags.h"

#include "cli/executive_flags.h"
#include "support/output.h"
#include "tools/launcher/limit_keys.h"

static bool read_sessions(const char *text, size_t *sessions)
{
    /* It is spelled and checked as the executive's limits are. */
    static const tac_limit LIMIT = {"sessions", "max-sessions", false,
                                    1,          1000000,        offsetof(tactus_limits, federates)};
    tactus_limits limits = {0};
    tac_error error;
    if (text && !tool_parse_limit(&LIMIT, text, "--max-sessions", &limits, &error))
        return tac_fail_with(false, "%s", error.message);
    *sessions = limits.federates;
    return true;
}

static bool check_none_is_idle(cli_protocol_flags flags)
{
    const struct poptOption options[] = {CLI_PROTOCOL_FLAGS(flags)};
    for (size_t index = 0; index < TAC_COUNT(options); index++)
        if (*(char **)options[index].arg)
            return tac_fail_with(false, "--%s needs --federate-protocol", options[index].longName);
    return true;
}

bool cli_apply_protocol_flags(const cli_protocol_flags *flags, bool served,
                              tool_protocol_settings *settings)
{
    *settings = (tool_protocol_settings){.address = flags->address,
                                         .certificate_file = flags->certificate_file,
                                         .key_file = flags->key_file,
                                         .clients_file = flags->clients_file,
                                         .credentials_file = flags->credentials_file};
    return (served || flags->address || check_none_is_idle(*flags)) &&
           read_sessions(flags->sessions, &settings->sessions) &&
           cli_read_seconds("--first-frame-timeout", flags->first_frame_timeout,
                            &settings->first_frame_timeout) &&
           cli_read_seconds("--silence-timeout", flags->silence_timeout,
                            &settings->silence_timeout) &&
           cli_read_seconds("--resume-timeout", flags->resume_timeout, &settings->resume_timeout);
}
