#include "tools/recorder/description.h"

#include "base/number.h"
#include "support/output.h"

#include <inttypes.h>

enum { MOST_SHOWN = 200 }; /* bytes of one value's text */

static json_t *hex_json(tool_codec *codec, tactus_bytes bytes)
{
    return json_string(tool_codec_hex(codec, bytes) + strlen(TOOL_HEX));
}

static json_t *value_json(tool_codec *codec, tactus_fom_tree tree, tactus_tap_value value)
{
    tactus_value *typed = tool_codec_value(codec, tree, value.member);
    const char *text;
    if (!typed || tactus_value_decode(typed, value.bytes.data, value.bytes.size) != TACTUS_OK ||
        tactus_value_get_json(typed, NULL, &text) != TACTUS_OK)
        return NULL;
    return json_loads(text, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
}

json_t *tool_event_json(const tool_recording *recording, tool_codec *codec,
                        const tactus_tap_event *event)
{
    tactus_fom_tree tree = tool_tree_of(event);
    json_t *values = json_object(), *bytes = json_object();
    for (size_t i = 0; event->kind != TACTUS_TAP_REGISTRATION && i < event->count; i++) {
        json_t *name =
            tac_json_text(tool_member_name(recording->fom, tree, event->values[i].member));
        json_t *value = value_json(codec, tree, event->values[i]);
        json_object_set_new(value ? values : bytes, json_string_value(name),
                            value ? value : hex_json(codec, event->values[i].bytes));
        json_decref(name);
    }
    bool ordered = event->order == TACTUS_ORDER_TIMESTAMP;
    return json_pack("{s:o, s:o, s:s, s:o, s:s, s:o, s:o, s:o, s:o, s:o}", "time",
                     tac_json_time(event->time), "step",
                     ordered ? json_integer(event->step) : json_null(), "order",
                     ordered ? "timestamp" : "receive", "sender",
                     tac_json_text(tool_recorded_name(recording, event->federate.id)), "kind",
                     tool_event_kind_name(event->kind), "class",
                     tac_json_text(tool_class_name(recording->fom, tree, event->class_id)),
                     "object", tac_json_text(event->name), "user_tag",
                     hex_json(codec, event->user_tag), "values", values, "bytes", bytes);
}

static void append_shortened(tac_buffer *line, const char *name, const char *text)
{
    size_t length = strnlen(text, MOST_SHOWN);
    while (length && (text[length] & 0xc0) == 0x80)
        length--;
    tac_append_format(line, ", %s = %.*s%s", name, (int)length, text, text[length] ? "..." : "");
}

char *tool_event_text(const tool_recording *recording, tool_codec *codec,
                      const tactus_tap_event *event, bool as_bytes)
{
    tactus_fom_tree tree = tool_tree_of(event);
    char time[TACTUS_TIME_TEXT_SIZE];
    tac_buffer line = {0};
    tac_append_format(&line, "%s %s", tool_event_kind_name(event->kind),
                      tool_class_name(recording->fom, tree, event->class_id));
    if (event->name)
        tac_append_format(&line, " '%s'", event->name);
    if (event->time.type)
        tac_append_format(&line, " at %s", tactus_time_format(event->time, time));
    if (event->step)
        tac_append_format(&line, " step %" PRIu32, event->step);
    if (event->time.type && event->order != TACTUS_ORDER_TIMESTAMP)
        tac_append_format(&line, " in receive order");
    for (size_t i = 0; event->kind != TACTUS_TAP_REGISTRATION && i < event->count; i++) {
        const char *text = as_bytes ? NULL : tool_codec_decode(codec, tree, event->values[i]);
        append_shortened(&line, tool_member_name(recording->fom, tree, event->values[i].member),
                         text ? text : tool_codec_hex(codec, event->values[i].bytes));
    }
    if (event->user_tag.size)
        append_shortened(&line, "user tag", tool_codec_hex(codec, event->user_tag));
    char *printable = tac_printable((const char *)line.data);
    tac_buffer_release(&line);
    return printable;
}

void tool_warn_if_unfinished(const tool_recording *recording)
{
    if (!recording->finished)
        tac_say("warning: %s breaks off: its recorder was cut off, or is still writing",
                recording->path);
}
