#include "tools/recorder/export.h"

#include "base/clock.h"
#include "base/number.h"
#include "base/output_file.h"
#include "support/output.h"
#include "support/paths.h"
#include "tools/recorder/description.h"
#include "tools/recorder/fields.h"
#include "tools/recorder/table.h"

#include <inttypes.h>
#include <strings.h>

typedef struct field_column {
    char *path;
    tac_buffer cell; /* in the current row; empty if it has none */
} field_column;

/* Members of one name share a column, unless one class has both. */
typedef struct column {
    char *name;
    const tactus_tap_value *value; /* in the current row */
    /* With --fields these take its place. That of the empty path has what is not taken apart. */
    TAC_VECTOR(field_column *) fields;
    tac_map by_path;
} column;

typedef struct exporter {
    const char *output, *class_name;
    bool with_wall_time, with_fields;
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
static char *column_name(const exporter *self, tactus_fom_tree tree, uint32_t member)
{
    tactus_fom *fom = self->recording.fom;
    tactus_fom_member facts = {.size = sizeof facts};
    tactus_fom_class owner = {.size = sizeof owner};
    uint32_t hidden;
    (void)tactus_fom_get_member(fom, tree, member, &facts);
    (void)tactus_fom_get_class(fom, tree, facts.owner, &owner);
    if (tool_fixed_column_named(facts.name) != TOOL_FIXED_COLUMNS ||
        (self->with_wall_time && strcasecmp(facts.name, TOOL_WALL_TIME_COLUMN) == 0) ||
        tactus_fom_find_member(fom, tree, owner.parent, facts.name, &hidden) == TACTUS_OK)
        return tac_format("%s.%s", tool_class_name(fom, tree, facts.owner), facts.name);
    return tac_copy_text(facts.name);
}

static column *column_of(exporter *self, tactus_fom_tree tree, uint32_t member)
{
    size_t index = tree == TACTUS_FOM_INTERACTIONS;
    TAC_EXTEND(self->places[index], (size_t)member + 1);
    if (self->places[index].items[member])
        return self->places[index].items[member];
    char *name = column_name(self, tree, member);
    column *place = tac_map_get_name(&self->by_name, tac_text_bytes(name));
    if (place) {
        free(name);
    } else {
        place = TAC_NEW(column);
        place->name = name;
        TAC_PUSH(self->columns, place);
        tac_map_put_name(&self->by_name, name, place);
    }
    return self->places[index].items[member] = place;
}

static field_column *field_of(column *place, const char *path)
{
    field_column *field = tac_map_get_name(&place->by_path, tac_text_bytes(path));
    if (field)
        return field;
    field = TAC_NEW(field_column);
    field->path = tac_copy_text(path);
    TAC_PUSH(place->fields, field);
    tac_map_put_name(&place->by_path, field->path, field);
    return field;
}

static void find_field(const char *path, tactus_value *value, void *place)
{
    (void)value;
    field_of(place, path);
}

static tactus_status find_columns(exporter *self, const tactus_tap_event *event)
{
    tactus_fom_tree tree = tool_tree_of(event);
    for (size_t i = 0; event->kind != TACTUS_TAP_REGISTRATION && i < event->count; i++) {
        column *place = column_of(self, tree, event->values[i].member);
        if (self->with_fields &&
            !tool_visit_fields(&self->codec, tree, event->values[i], find_field, place))
            field_of(place, "");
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
    if (self->with_wall_time)
        tool_append_cell(&self->row, TOOL_WALL_TIME_COLUMN);
    for (size_t i = 0; i < self->columns.count; i++) {
        const column *place = self->columns.items[i];
        if (!self->with_fields)
            append_name(self, place->name);
        for (size_t j = 0; j < place->fields.count; j++) {
            const char *path = place->fields.items[j]->path;
            char *name = tac_format("%s%s%s", place->name, *path ? "." : "", path);
            append_name(self, name);
            free(name);
        }
    }
    return end_row(self);
}

/* Only JSON can show a string that holds a zero. */
static void fill_field(const char *path, tactus_value *value, void *place)
{
    tac_buffer *cell = &field_of(place, path)->cell;
    const char *text = "";
    if (tactus_value_get_text(value, path, &text) != TACTUS_OK)
        (void)tactus_value_get_json(value, path, &text);
    cell->size = 0;
    tool_append_text_cell(cell, text);
}

static void append_fields(exporter *self, tactus_fom_tree tree, column *place)
{
    if (place->value && !tool_visit_fields(&self->codec, tree, *place->value, fill_field, place))
        tool_append_cell(&field_of(place, "")->cell,
                         tool_codec_hex(&self->codec, place->value->bytes));
    for (size_t i = 0; i < place->fields.count; i++) {
        tac_buffer *cell = &place->fields.items[i]->cell;
        if (!cell->size)
            tool_append_cell(cell, "");
        tac_buffer_append(&self->row, cell->data, cell->size);
        cell->size = 0;
    }
}

static void append_whole(exporter *self, tactus_fom_tree tree, column *place)
{
    const tactus_tap_value *value = place->value;
    const char *text = value ? tool_codec_decode(&self->codec, tree, *value) : NULL;
    if (text)
        tool_append_text_cell(&self->row, text);
    else
        tool_append_cell(&self->row, value ? tool_codec_hex(&self->codec, value->bytes) : "");
}

static void append_wall_time(exporter *self, const tactus_tap_event *event)
{
    uint64_t microseconds = (uint64_t)event->wall_time / TAC_MICROSECOND;
    tac_append_format(&self->row, "%" PRIu64 ".%06" PRIu64, microseconds / 1000000,
                      microseconds % 1000000);
}

static void append_values(exporter *self, const tactus_tap_event *event)
{
    tactus_fom_tree tree = tool_tree_of(event);
    column *const *places = self->places[tree == TACTUS_FOM_INTERACTIONS].items;
    for (size_t i = 0; event->kind != TACTUS_TAP_REGISTRATION && i < event->count; i++)
        places[event->values[i].member]->value = &event->values[i];
    for (size_t i = 0; i < self->columns.count; i++) {
        (self->with_fields ? append_fields : append_whole)(self, tree, self->columns.items[i]);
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
    if (self->with_wall_time) {
        append_wall_time(self, event);
        tac_buffer_append(&self->row, ",", 1);
    }
    append_values(self, event);
    return end_row(self);
}

static tactus_status write_json(exporter *self, const tactus_tap_event *event)
{
    json_t *object = tool_event_json(&self->recording, &self->codec, event);
    char *line = json_dumps(object, JSON_COMPACT);
    json_decref(object);
    tac_buffer_append(&self->row, line, strlen(line) - 1);
    free(line);
    if (self->with_wall_time) { /* jansson would give it digits that mean nothing */
        tac_append_format(&self->row, ",\"" TOOL_WALL_TIME_COLUMN "\":");
        append_wall_time(self, event);
    }
    tac_append_format(&self->row, "}\n");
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
    if (self->with_wall_time && !self->recording.has_wall_times)
        return TAC_FAIL(&self->error, TACTUS_INVALID_ARGUMENT,
                        "--wall-time: %s has format version %d, which keeps no wall times", path,
                        self->recording.version);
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

static void free_column(void *item)
{
    column *place = item;
    for (size_t i = 0; i < place->fields.count; i++) {
        free(place->fields.items[i]->path);
        tac_buffer_release(&place->fields.items[i]->cell);
    }
    tac_map_release(&place->by_path, free);
    TAC_RELEASE(place->fields);
    free(place->name);
    free(place);
}

static void release(exporter *self)
{
    tac_map_release(&self->by_name, free_column);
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
    exporter self = {.output = options->output,
                     .class_name = options->class_name,
                     .with_wall_time = options->wall_time,
                     .with_fields = options->fields};
    tactus_status status = write_table(&self, recording, options->json);
    if (status == TACTUS_OK)
        tool_warn_if_unfinished(&self.recording);
    else
        *error = self.error;
    release(&self);
    return status;
}
