/* A recording's registrations and messages, for people and as JSON. */
#ifndef CLI_DESCRIPTION_H
#define CLI_DESCRIPTION_H

#include "tools/recorder/cells.h"
#include "tools/recorder/recording.h"

#include <jansson.h>

/* The caller releases it. Values that do not decode are under "bytes", in hexadecimal. */
json_t *cli_event_json(const cli_recording *recording, cli_codec *codec,
                       const tactus_tap_event *event);

/* One line, which the caller frees. With `as_bytes` it decodes nothing. */
char *cli_event_text(const cli_recording *recording, cli_codec *codec,
                     const tactus_tap_event *event, bool as_bytes);

void cli_warn_if_unfinished(const cli_recording *recording);

#endif
