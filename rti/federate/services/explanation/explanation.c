#include "federate/services/explanation/explanation.h"

#include "base/number.h"
#include "base/setting.h"
#include "base/unicode.h"
#include "federate/core/checks.h"
#include "federate/core/instances.h"
#include "federate/core/io.h"
#include "fom/data/display.h"
#include "wire/report.h"
#include "wire/values.h"

typedef struct explainer {
    tactus_fom *fom;
    tactus_time_type time_type;
    tac_display display;
    json_t *whole;
} explainer;

json_t *tac_json_of_name(tactus_bytes name)
{
    const uint8_t *bytes = name.data;
    tac_buffer text = {0};
    tac_buffer_reserve(&text, 0);
    for (size_t i = 0, length; i < name.size; i += length ? length : 1) {
        uint32_t point;
        length = tac_utf8_read(bytes + i, name.size - i, &point);
        tac_buffer_append(&text, length ? bytes + i : (const uint8_t *)"\xef\xbf\xbd",
                          length ? length : 3);
    }
    json_t *string = json_stringn((const char *)text.data, text.size);
    tac_buffer_release(&text);
    return string;
}

json_t *tac_json_of_object(uint64_t handle, tactus_bytes name)
{
    if (!handle)
        return json_null();
    return name.size
               ? tac_json_of_name(name)
               : json_sprintf(TAC_MADE_UP_NAME, tac_object_producer(handle), (uint32_t)handle);
}

json_t *tac_json_of_class(const tac_fom_tree *tree, uint32_t class_id)
{
    const char *name = tree->classes.items[class_id].name, *below_root = strchr(name, '.');
    return tac_json_of_name(tac_text_bytes(below_root ? below_root + 1 : name));
}

static json_t *json_of_time(tactus_time_type type, tac_time time)
{
    if (time > tac_final_time(type))
        return json_null();
    if (time == tac_final_time(type))
        return json_string("final");
    return type == TACTUS_TIME_INT64 ? json_integer((json_int_t)time)
                                     : json_real(tac_time_double(time));
}

static bool take_save(explainer *self, const tac_pending_save_frame *save)
{
    static const char *const STAGES[TAC_SAVE_STAGES] = {"scheduled", "under_way", "being_written"};
    if (save->stage >= TAC_SAVE_STAGES)
        return false;
    json_t *names = json_array();
    for (tac_reader reader = tac_reader_of(save->waiting_for); reader.left;)
        json_array_append_new(names, tac_json_of_name(tac_read_text(&reader)));
    json_object_set_new(self->whole, "pending_save",
                        json_pack("{s:o, s:o, s:s, s:o}", "label", tac_json_of_name(save->label),
                                  "time", json_of_time(self->time_type, save->time), "stage",
                                  STAGES[save->stage], "waiting_for", names));
    return true;
}

/* `text` is for people: jansson would give a float 17 digits. */
static json_t *json_of_parameter(explainer *self, tac_value value)
{
    const tac_fom_member *member = &self->fom->interactions.members.items[value.handle];
    const char *json = tac_display_value(&self->display, self->fom, member, value.bytes);
    json_t *parameter = json_pack(
        "{s:o, s:o?, s:s?}", "name", tac_json_of_name(tac_text_bytes(member->name)), "value",
        json ? json_loads(json, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL) : NULL, "text", json);
    if (json)
        return parameter;
    tac_buffer digits = {0};
    tac_append_format(&digits, "%s", "");
    for (size_t i = 0; i < value.bytes.size; i++)
        tac_append_format(&digits, "%02x", ((const uint8_t *)value.bytes.data)[i]);
    json_object_set_new(parameter, "bytes", tac_json_of_name(tac_buffer_bytes(&digits)));
    tac_buffer_release(&digits);
    return parameter;
}

static bool take_interaction(explainer *self, const tac_recent_frame *recent)
{
    static const char *const STATES[TAC_RECENT_STATES] = {"kept", "too_large", "direct"};
    const tac_fom_tree *tree = &self->fom->interactions;
    if (recent->state >= TAC_RECENT_STATES || !tac_fom_has_class(tree, recent->class_id))
        return false;
    json_t *parameters = json_array();
    tac_reader reader = tac_reader_of(recent->values);
    for (tac_value value; tac_read_value(&reader, &value);)
        if (tac_fom_has_member(tree, recent->class_id, value.handle))
            json_array_append_new(parameters, json_of_parameter(self, value));
    /* clang-format off */
    json_array_append_new(json_object_get(self->whole, "last_interactions"), json_pack(
        "{s:I, s:o, s:o, s:o, s:o, s:s, s:I, s:s, s:o}",
        "number", (json_int_t)recent->number,
        "class", tac_json_of_class(tree, recent->class_id),
        "sender", tac_json_of_name(recent->sender),
        "object", tac_json_of_object(recent->object, recent->name),
        "time", json_of_time(self->time_type, recent->stamp ? recent->time : TAC_NO_TIME),
        "order", recent->stamp == TAC_TIMESTAMP_ORDER ? "timestamp" : "receive",
        "receivers", (json_int_t)recent->receivers,
        "state", STATES[recent->state],
        "parameters", parameters));
    /* clang-format on */
    return true;
}

static bool take_frames(explainer *self, tactus_bytes frames)
{
    tac_reader reader = tac_reader_of(frames);
    tac_frame frame;
    tac_error unused;
    if (!frames.data || !tac_read_frame(&reader, &frame) || frame.type != TAC_FRAME_EXPLAINED ||
        !tac_is_time_type(frame.explained.time_type) ||
        tac_fom_merge_packed(self->fom, frame.explained.fom, &unused) != TACTUS_OK)
        return false;
    self->time_type = frame.explained.time_type;
    while (reader.left)
        if (!tac_read_frame(&reader, &frame) ||
            (frame.type == TAC_FRAME_PENDING_SAVE && !take_save(self, &frame.pending_save)) ||
            (frame.type == TAC_FRAME_RECENT && !take_interaction(self, &frame.recent)))
            return false;
    return tac_explain_declarations(self->fom, frames, self->whole);
}

tactus_status tactus_explanation_to_json(tactus_federate *federate, tactus_bytes explanation,
                                         const char **json)
{
    if (!federate)
        return TACTUS_INVALID_ARGUMENT;
    TAC_REQUIRE(federate, json);
    explainer self = {.fom = tac_fom_new(),
                      .whole = json_pack("{s:n, s:[]}", "pending_save", "last_interactions")};
    char *text = take_frames(&self, explanation) ? json_dumps(self.whole, JSON_COMPACT) : NULL;
    json_decref(self.whole);
    tac_display_release(&self.display);
    tac_fom_free(self.fom);
    if (!text)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "the bytes are no executive's explanation");
    tac_report_free(federate->report);
    federate->report = TAC_NEW(tac_report);
    TAC_PUSH(federate->report->blocks, text);
    *json = text;
    return TACTUS_OK;
}

tactus_status tactus_explain_federation(tactus_federate *federate, const char *name,
                                        const char **json)
{
    TAC_TRY(tac_check_connected(federate));
    TAC_REQUIRE(federate, json);
    name = tac_setting(name, "TACTUS_FEDERATION", "tactus");
    TAC_TRY(tac_check_label(federate, name, "the federation's name"));
    TAC_SAY(federate, explain, .federation = tac_text_bytes(name));
    TAC_TRY(tac_call(federate));
    return tactus_explanation_to_json(federate, tac_buffer_bytes(&federate->reply.data), json);
}
