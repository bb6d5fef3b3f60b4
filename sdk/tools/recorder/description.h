/* A recording's registrations and messages, for people and as JSON. */
#ifndef TOOL_RECORDER_DESCRIPTION_H
#define TOOL_RECORDER_DESCRIPTION_H

#include "tools/recorder/cells.h"
#include "tools/recorder/recording.h"

#include <jansson.h>

/* The caller releases it. Values that do not decode are under "bytes", in hexadecimal. */
json_t *tool_event_json(const tool_recording *recording, tool_codec *codec,
                        const tactus_tap_event *event);

/* One line, which the caller frees. With `as_bytes` it decodes nothing. */
char *tool_event_text(const tool_recording *recording, tool_codec *codec,
                      const tactus_tap_event *event, bool as_bytes);

void tool_warn_if_unfinished(const tool_recording *recording);

#endif
