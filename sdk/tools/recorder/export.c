#include "tools/recorder/export.h"

#include "base/number.h"
#include "base/output_file.h"
#include "support/output.h"
#include "support/paths.h"
#include "tools/recorder/description.h"
#include "tools/recorder/table.h"

#include <inttypes.h>

/* Members of one name share a column, unless one class has both. */
typedef struct column {
    char *name;
    const tactus_tap_value *value; /* in the current row */
} column;

typedef struct exporter {
    const char *output, *class_name;
    tool_recording recording;
    tool_codec codec;
    uint32_t classes[2]; /* of objects and of interactions, if only those are wanted */
    TAC_VECTOR(column *) columns;
    tac_map by_name;
    TAC_VECTOR(column *) places[2]; /* of each member */
    tac_buffer row;
    tac_output *file;
    tac_error error;
} exporter;

static bool is_wanted(const exporter *self, const tactus_tap_event *event)
{
    tactus_fom_tree tree = tool_tree_of(event);
    tactus_fom_class facts = {.size = sizeof facts, .parent = event->class_id};
    while (self->class_name && facts.parent != self->classes[tree == TACTUS_FOM_INTERACTIONS])
        if (tactus_fom_get_class(self->recording.fom, tree, facts.parent, &facts) != TACTUS_OK)
            return false;
    return !self->class_name || facts.parent;
}

static tactus_status choose_classes(exporter *self)
{
    tactus_fom *fom = self->recording.fom;
    if (!self->class_name)
        return TACTUS_OK;
    (void)tactus_fom_find_class(fom, TACTUS_FOM_OBJECTS, self->class_name, &self->classes[0]);
    tac_error_set(&self->error, "--class: %s", tactus_fom_error_message(fom));
    (void)tactus_fom_find_class(fom, TACTUS_FOM_INTERACTIONS, self->class_name, &self->classes[1]);
    if (self->classes[0] || self->classes[1])
        return TACTUS_OK;
    return TAC_FAIL(&self->error, TACTUS_INVALID_ARGUMENT, "%s; %s", self->error.message,
                    tactus_fom_error_message(fom));
}

/* One that has the name of a fixed column, or hides another, is named with its class. */
static char *column_name(tactus_fom *fom, tactus_fom_tree tree, uint32_t member)
{
    tactus_fom_member facts = {.size = sizeof facts};
    tactus_fom_class owner = {.size = sizeof owner};
    uint32_t hidden;
    (void)tactus_fom_get_member(fom, tree, member, &facts);
    (void)tactus_fom_get_class(fom, tree, facts.owner, &owner);
    if (tool_fixed_column_named(facts.name) != TOOL_FIXED_COLUMNS ||
        tactus_fom_find_member(fom, tree, owner.parent, facts.name, &hidden) == TACTUS_OK)
        return tac_format("%s.%s", tool_class_name(fom, tree, facts.owner), facts.name);
    return tac_copy_text(facts.name);
}

static tactus_status find_columns(exporter *self, const tactus_tap_event *event)
{
    tactus_fom_tree tree = tool_tree_of(event);
    size_t index = tree == TACTUS_FOM_INTERACTIONS;
    for (size_t i = 0; event->kind != TACTUS_TAP_REGISTRATION && i < event->count; i++) {
        uint32_t member = event->values[i].member;
        TAC_EXTEND(self->places[index], (size_t)member + 1);
        if (self->places[index].items[member])
            continue;
        char *name = column_name(self->recording.fom, tree, member);
        column *place = tac_map_get_name(&self->by_name, tac_text_bytes(name));
        if (place) {
            free(name);
        } else {
            place = TAC_NEW(column);
            place->name = name;
            TAC_PUSH(self->columns, place);
            tac_map_put_name(&self->by_name, name, place);
        }
        self->places[index].items[member] = place;
    }
    return TACTUS_OK;
}

static tactus_status end_row(exporter *self)
{
    self->row.data[self->row.size - 1] = '\n';
    tactus_status status = tac_output_write(self->file, tac_buffer_bytes(&self->row), &self->error);
    tac_buffer_clear(&self->row);
    return status;
}

static void append_name(exporter *self, const char *name)
{
    char *printable = tac_printable(name ? name : "");
    (*printable ? tool_append_text_cell : tool_append_cell)(&self->row, printable);
    free(printable);
}

static tactus_status write_header(exporter *self)
{
    for (size_t i = 0; i < TOOL_FIXED_COLUMNS; i++)
        tool_append_cell(&self->row, tool_fixed_column_names[i]);
    for (size_t i = 0; i < self->columns.count; i++)
        append_name(self, self->columns.items[i]->name);
    return end_row(self);
}

static void append_values(exporter *self, const tactus_tap_event *event)
{
    tactus_fom_tree tree = tool_tree_of(event);
    column *const *places = self->places[tree == TACTUS_FOM_INTERACTIONS].items;
    for (size_t i = 0; event->kind != TACTUS_TAP_REGISTRATION && i < event->count; i++)
        places[event->values[i].member]->value = &event->values[i];
    for (size_t i = 0; i < self->columns.count; i++) {
        const tactus_tap_value *value = self->columns.items[i]->value;
        const char *text = value ? tool_codec_decode(&self->codec, tree, *value) : NULL;
        if (text)
            tool_append_text_cell(&self->row, text);
        else
            tool_append_cell(&self->row, value ? tool_codec_hex(&self->codec, value->bytes) : "");
        self->columns.items[i]->value = NULL;
    }
}

static tactus_status write_row(exporter *self, const tactus_tap_event *event)
{
    char time[TACTUS_TIME_TEXT_SIZE];
    tool_append_cell(&self->row, event->time.type ? tactus_time_format(event->time, time) : "");
    if (event->order == TACTUS_ORDER_TIMESTAMP)
        tac_append_format(&self->row, "%" PRIu32 ",timestamp,", event->step);
    else
        tac_append_format(&self->row, ",receive,");
    append_name(self, tool_recorded_name(&self->recording, event->federate.id));
    tool_append_cell(&self->row, tool_event_kind_name(event->kind));
    append_name(self, tool_class_name(self->recording.fom, tool_tree_of(event), event->class_id));
    append_name(self, event->name);
    tool_append_cell(&self->row,
                     event->user_tag.size ? tool_codec_hex(&self->codec, event->user_tag) : "");
    append_values(self, event);
    return end_row(self);
}

static tactus_status write_json(exporter *self, const tactus_tap_event *event)
{
    json_t *object = tool_event_json(&self->recording, &self->codec, event);
    char *line = json_dumps(object, JSON_COMPACT);
    json_decref(object);
    tac_append_format(&self->row, "%s\n", line);
    free(line);
    return end_row(self);
}

static tactus_status for_each(exporter *self, const char *clauses,
                              tactus_status (*take)(exporter *, const tactus_tap_event *))
{
    tool_cursor cursor;
    tactus_status status = tool_cursor_open(&cursor, &self->recording, clauses, true, &self->error);
    while (status == TACTUS_OK && (status = tool_cursor_next(&cursor, &self->error)) == TACTUS_OK)
        status = is_wanted(self, &cursor.event) ? take(self, &cursor.event) : TACTUS_OK;
    tool_cursor_close(&cursor);
    return status == TACTUS_END_OF_RUN ? TACTUS_OK : status;
}

static tactus_status write_table(exporter *self, const char *path, bool json)
{
    /* Timestamp-ordered messages come as a subscriber gets them, and the rest where they were sent.
     */
    static const char IN_ORDER[] =
        "WHERE " TOOL_OBJECTS_AND_MESSAGES " ORDER BY iif(ordered, time, promise), "
        "iif(ordered, step, promise_step), " TOOL_SENDERS_NAME ", id";
    TAC_TRY(tool_recording_open(&self->recording, path, &self->error));
    self->codec.fom = self->recording.fom;
    TAC_TRY(choose_classes(self));
    if (!json)
        TAC_TRY(for_each(self, IN_ORDER, find_columns));
    const char *output = self->output ? self->output : "-";
    if (tac_is_same_file(path, output))
        return TAC_FAIL(&self->error, TACTUS_INVALID_ARGUMENT,
                        "%s is the recording itself: give --output another file", output);
    TAC_TRY(tac_output_open(output, TAC_OUTPUT_WHOLE, &self->file, &self->error));
    tactus_status status = json ? TACTUS_OK : write_header(self);
    if (status == TACTUS_OK)
        status = for_each(self, IN_ORDER, json ? write_json : write_row);
    return tac_output_close(self->file, status, &self->error);
}

static void release(exporter *self)
{
    for (size_t i = 0; i < self->columns.count; i++)
        free(self->columns.items[i]->name);
    tac_map_release(&self->by_name, free);
    TAC_RELEASE(self->columns);
    TAC_RELEASE(self->places[0]);
    TAC_RELEASE(self->places[1]);
    tac_buffer_release(&self->row);
    tool_codec_release(&self->codec);
    tool_recording_close(&self->recording);
}

tactus_status tool_export(const char *recording, const tool_export_options *options,
                          tac_error *error)
{
    exporter self = {.output = options->output, .class_name = options->class_name};
    tactus_status status = write_table(&self, recording, options->json);
    if (status == TACTUS_OK)
        tool_warn_if_unfinished(&self.recording);
    else
        *error = self.error;
    release(&self);
    return status;
}
