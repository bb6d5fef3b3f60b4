#include "tools/recorder/table.h"

#include "base/map.h"
#include "base/time_value.h"
#include "support/csv.h"
#include "wire/values.h"

#include <strings.h>

#define FAIL(self, ...) TAC_CSV_FAIL(&(self)->csv, (self)->error, __VA_ARGS__)
#define SHOWN(cell) tac_csv_shown(cell), (cell)

const char *const tool_fixed_column_names[TOOL_FIXED_COLUMNS] = {
    "time", "step", "order", "sender", "kind", "class", "object", "user_tag"};

tool_fixed_column tool_fixed_column_named(const char *name)
{
    if (strcasecmp(name, "interaction") == 0)
        return TOOL_CLASS_COLUMN;
    size_t column = 0;
    while (column < TOOL_FIXED_COLUMNS && strcasecmp(name, tool_fixed_column_names[column]) != 0)
        column++;
    return (tool_fixed_column)column;
}

typedef struct heading {
    char *name;
    bool is_fixed;
    uint32_t class_id, parameter; /* what it last meant */
} heading;

typedef struct reader {
    tool_table *table;
    tac_csv csv;
    tool_codec codec;
    const char *class_name;
    tactus_time_type time_type;
    TAC_VECTOR(heading) columns;
    tac_map names;
    TAC_VECTOR(size_t) given_in;      /* the last line with a value for each parameter */
    size_t fixed[TOOL_FIXED_COLUMNS]; /* where each is; SIZE_MAX if it is not there */
    tac_buffer bytes;
    tac_error *error;
} reader;

static char *fixed_cell(const reader *self, tool_fixed_column column)
{
    return tac_csv_cell(&self->csv, self->fixed[column]);
}

static char *without_apostrophe(char *cell)
{
    return cell + (*cell == '\'');
}

static tactus_status read_header(reader *self)
{
    for (size_t i = 0; i < TOOL_FIXED_COLUMNS; i++)
        self->fixed[i] = SIZE_MAX;
    for (size_t i = 0; i < self->csv.cells.count; i++) {
        const char *name = without_apostrophe(tac_csv_cell(&self->csv, i));
        tool_fixed_column fixed = tool_fixed_column_named(name);
        bool is_fixed = fixed != TOOL_FIXED_COLUMNS;
        if ((is_fixed && self->fixed[fixed] != SIZE_MAX) ||
            (*name && tac_map_get_name(&self->names, tac_text_bytes(name))))
            return FAIL(self,
                        "the column \"%.*s\" is there twice; for a parameter of that name, write "
                        "CLASS.NAME",
                        SHOWN(name));
        if (is_fixed)
            self->fixed[fixed] = i;
        char *copy = tac_copy_text(name);
        TAC_PUSH(self->columns, (heading){copy, is_fixed});
        tac_map_put_name(&self->names, copy, copy);
    }
    if (self->fixed[TOOL_CLASS_COLUMN] == SIZE_MAX && !self->class_name)
        return FAIL(self, "%s", "there is no column \"class\": add one, or give --class");
    return TACTUS_OK;
}

static tactus_status read_time(reader *self, tactus_time *time)
{
    char *cell = fixed_cell(self, TOOL_TIME_COLUMN);
    TAC_TRY(tac_csv_settle_decimal_mark(&self->csv, cell, self->error));
    if (tactus_time_parse(cell, time) != TACTUS_OK)
        return FAIL(self, "the time \"%.*s\" is not a number of zero or more", SHOWN(cell));
    tac_time value;
    const char *fault = self->time_type ? tac_time_import(self->time_type, *time, &value) : NULL;
    return fault ? FAIL(self, "the time %.*s %s", SHOWN(cell), fault) : TACTUS_OK;
}

/* The only class whose name, or a last part of it, is this in some letter case; zero if none is. */
static uint32_t class_in_any_case(tactus_fom *fom, const char *name)
{
    uint32_t found = 0;
    tactus_fom_class facts = {.size = sizeof facts};
    for (uint32_t id = 1; !tactus_fom_get_class(fom, TACTUS_FOM_INTERACTIONS, id, &facts); id++) {
        if (strcasecmp(name, facts.name) != 0 && strcasecmp(name, facts.last_name) != 0 &&
            strcasecmp(name, tool_class_name(fom, TACTUS_FOM_INTERACTIONS, id)) != 0)
            continue;
        if (found)
            return 0;
        found = id;
    }
    return found;
}

static tactus_status find_class(reader *self, const char *name, uint32_t *id)
{
    tactus_fom *fom = self->codec.fom;
    if (tactus_fom_find_class(fom, TACTUS_FOM_INTERACTIONS, name, id) == TACTUS_OK)
        return TACTUS_OK;
    (void)FAIL(self, "%s", tactus_fom_error_message(fom));
    return (*id = class_in_any_case(fom, name)) ? TACTUS_OK : TACTUS_ERROR_READING_FILE;
}

static uint32_t parameter_in_any_case(tactus_fom *fom, uint32_t class_id, const char *name)
{
    uint32_t found = 0;
    tactus_fom_class facts = {.size = sizeof facts, .parent = class_id};
    tactus_fom_member member = {.size = sizeof member};
    while (tactus_fom_get_class(fom, TACTUS_FOM_INTERACTIONS, facts.parent, &facts) == TACTUS_OK) {
        for (uint32_t id = facts.first_member;
             tactus_fom_get_member(fom, TACTUS_FOM_INTERACTIONS, id, &member) == TACTUS_OK;
             id = member.next_member) {
            if (strcasecmp(name, member.name) == 0 && found)
                return 0;
            found = strcasecmp(name, member.name) == 0 ? id : found;
        }
    }
    return found;
}

static bool is_a(tactus_fom *fom, uint32_t class_id, uint32_t ancestor)
{
    tactus_fom_class facts = {.size = sizeof facts, .parent = class_id};
    while (facts.parent != ancestor)
        if (tactus_fom_get_class(fom, TACTUS_FOM_INTERACTIONS, facts.parent, &facts) != TACTUS_OK)
            return false;
    return true;
}

/* A column is named NAME, or CLASS.NAME. */
static tactus_status find_parameter(reader *self, uint32_t class_id, const char *column,
                                    uint32_t *id)
{
    tactus_fom *fom = self->codec.fom;
    const char *dot = strrchr(column, '.');
    if (dot) {
        char *name = tac_copy_bytes(column, (size_t)(dot - column));
        uint32_t owner = 0;
        if (find_class(self, name, &owner) == TACTUS_OK && is_a(fom, class_id, owner)) {
            class_id = owner;
            column = dot + 1;
        }
        free(name);
    }
    if (tactus_fom_find_member(fom, TACTUS_FOM_INTERACTIONS, class_id, column, id) == TACTUS_OK)
        return TACTUS_OK;
    (void)FAIL(self, "%s", tactus_fom_error_message(fom));
    return (*id = parameter_in_any_case(fom, class_id, column)) ? TACTUS_OK
                                                                : TACTUS_ERROR_READING_FILE;
}

/* A unit after the name, as in "price [EUR]", is a label: the FOM's units are free text. */
static tactus_status settle_parameter(reader *self, uint32_t class_id, heading *column)
{
    if (column->class_id == class_id)
        return TACTUS_OK;
    tactus_status status = find_parameter(self, class_id, column->name, &column->parameter);
    tactus_bytes unit;
    size_t length = status ? tac_csv_split_heading(column->name, &unit) : 0;
    if (length) {
        char *name = tac_copy_bytes(column->name, length);
        status = find_parameter(self, class_id, name, &column->parameter);
        free(name);
    }
    column->class_id = class_id;
    return status;
}

/* Two headings can lead to one parameter, as "price" and "Price [EUR]" do. */
static tactus_status claim_parameter(reader *self, const heading *column)
{
    TAC_EXTEND(self->given_in, (size_t)column->parameter + 1);
    if (self->given_in.items[column->parameter] == self->csv.line)
        return FAIL(self, "the column \"%.*s\" gives a parameter that another has given",
                    SHOWN(column->name));
    self->given_in.items[column->parameter] = self->csv.line;
    return TACTUS_OK;
}

static const char *after(const char *prefix, const char *cell)
{
    return strncasecmp(cell, prefix, strlen(prefix)) == 0 ? cell + strlen(prefix) : NULL;
}

static tactus_status read_bytes(reader *self, const char *column, const char *cell,
                                tactus_bytes *bytes)
{
    const char *digits = after(TOOL_HEX, cell) ? after(TOOL_HEX, cell) : after("0x", cell);
    tac_buffer_clear(&self->bytes);
    bool parsed = digits && tool_parse_hex(digits, &self->bytes);
    *bytes = tac_buffer_bytes(&self->bytes);
    if (parsed)
        return TACTUS_OK;
    return FAIL(self, "%s: \"%.*s\" is not bytes, such as " TOOL_HEX "00ff%s", column, SHOWN(cell),
                after(TOOL_HEX, cell) ? "" : ", and the FOM gives it no data type");
}

static tactus_status encode(reader *self, uint32_t parameter, const char *column, char *cell,
                            tactus_bytes *bytes)
{
    tactus_value *value = tool_codec_value(&self->codec, TACTUS_FOM_INTERACTIONS, parameter);
    if (!value || after(TOOL_HEX, cell))
        return read_bytes(self, column, cell, bytes);
    TAC_TRY(tac_csv_check_encoding(&self->csv, cell, self->error));
    double number;
    if (strpbrk(cell, "0123456789") && tactus_value_get_double(value, NULL, &number) == TACTUS_OK)
        TAC_TRY(tac_csv_settle_decimal_mark(&self->csv, cell, self->error));
    if (tactus_value_set_text(value, NULL, without_apostrophe(cell)) != TACTUS_OK ||
        tactus_value_encode(value, bytes) != TACTUS_OK)
        return FAIL(self, "%s: %s", column, tactus_value_error_message(value));
    return TACTUS_OK;
}

static tactus_status read_value(reader *self, uint32_t class_id, size_t position)
{
    char *cell = tac_csv_cell(&self->csv, position);
    heading *column = position < self->columns.count ? &self->columns.items[position] : NULL;
    if (!*cell || (column && column->is_fixed))
        return TACTUS_OK;
    if (!column || !*column->name)
        return FAIL(self, "\"%.*s\" is in column %zu, which has no name", SHOWN(cell),
                    position + 1);
    if (strcmp(column->name, TOOL_WALL_TIME_COLUMN) == 0 &&
        !parameter_in_any_case(self->codec.fom, class_id, column->name))
        return TACTUS_OK;
    TAC_TRY(settle_parameter(self, class_id, column));
    TAC_TRY(claim_parameter(self, column));
    tac_value value = {.handle = column->parameter};
    TAC_TRY(encode(self, value.handle, column->name, cell, &value.bytes));
    tac_put_value(&self->table->packed, value);
    return TACTUS_OK;
}

/* A cell under "sender", say, must not be dropped if it was meant for a parameter of that name. An
 * exported table has every fixed column, and there they are what they say. */
static tactus_status check_fixed_cells(reader *self, uint32_t class_id)
{
    size_t present = 0;
    for (size_t i = 0; i < TOOL_FIXED_COLUMNS; i++)
        present += self->fixed[i] != SIZE_MAX;
    for (size_t i = TOOL_STEP_COLUMN; present < TOOL_FIXED_COLUMNS && i < TOOL_FIXED_COLUMNS; i++) {
        if (i == TOOL_CLASS_COLUMN || !*fixed_cell(self, i))
            continue;
        const char *name = self->columns.items[self->fixed[i]].name;
        if (parameter_in_any_case(self->codec.fom, class_id, name))
            return FAIL(self, "the column \"%s\" is not for parameters: name it \"%s.%s\"", name,
                        tool_class_name(self->codec.fom, TACTUS_FOM_INTERACTIONS, class_id), name);
    }
    return TACTUS_OK;
}

static tactus_status read_row(reader *self)
{
    tool_table *table = self->table;
    const char *kind = fixed_cell(self, TOOL_KIND_COLUMN);
    if (*fixed_cell(self, TOOL_OBJECT_COLUMN) &&
        (!strcasecmp(kind, "register") || !strcasecmp(kind, "update") ||
         !strcasecmp(kind, "delete"))) {
        table->passed_over++;
        return TACTUS_OK;
    }
    tool_row row = {.line = self->csv.line, .start = table->packed.size};
    const char *name = without_apostrophe(fixed_cell(self, TOOL_CLASS_COLUMN));
    TAC_TRY(read_time(self, &row.time));
    if (!*name && !self->class_name)
        return FAIL(self, "%s", "the row names no class");
    TAC_TRY(find_class(self, *name ? name : self->class_name, &row.class_id));
    TAC_TRY(check_fixed_cells(self, row.class_id));
    char *tag = fixed_cell(self, TOOL_USER_TAG_COLUMN);
    tactus_bytes user_tag = tac_text_bytes(without_apostrophe(tag));
    TAC_TRY(after(TOOL_HEX, tag) ? read_bytes(self, "user_tag", tag, &user_tag)
                                 : tac_csv_check_encoding(&self->csv, tag, self->error));
    tac_pack_bytes(&table->packed, user_tag);
    for (size_t i = 0; i < self->csv.cells.count; i++)
        TAC_TRY(read_value(self, row.class_id, i));
    row.size = table->packed.size - row.start;
    TAC_PUSH(table->rows, row);
    return TACTUS_OK;
}

static int by_time(const void *a, const void *b)
{
    const tool_row *x = a, *y = b;
    int order = tactus_time_compare(x->time, y->time);
    return order ? order : (x->line > y->line) - (x->line < y->line);
}

tactus_status tool_table_read(tool_table *table, const char *path, tactus_fom *fom,
                              const char *class_name, tactus_time_type time_type, tac_error *error)
{
    *table = (tool_table){0};
    reader self = {.table = table,
                   .codec = {fom},
                   .class_name = class_name,
                   .time_type = time_type,
                   .error = error};
    tactus_status status = tac_csv_open(&self.csv, path, TAC_CSV_LARGEST_TABLE, error);
    if (status == TACTUS_OK)
        status = read_header(&self);
    while (status == TACTUS_OK && (status = tac_csv_next(&self.csv, error)) == TACTUS_OK)
        status = read_row(&self);
    if (table->rows.count)
        qsort(table->rows.items, table->rows.count, sizeof *table->rows.items, by_time);
    tac_map_release(&self.names, NULL);
    for (size_t i = 0; i < self.columns.count; i++)
        free(self.columns.items[i].name);
    TAC_RELEASE(self.columns);
    TAC_RELEASE(self.given_in);
    tac_buffer_release(&self.bytes);
    tool_codec_release(&self.codec);
    tac_csv_close(&self.csv);
    return status == TACTUS_END_OF_RUN ? TACTUS_OK : status;
}

void tool_table_release(tool_table *table)
{
    TAC_RELEASE(table->rows);
    TAC_RELEASE(table->values);
    tac_buffer_release(&table->packed);
}

tactus_bytes tool_table_unpack(tool_table *table, const tool_row *row)
{
    tac_reader cursor = tac_reader_of((tactus_bytes){table->packed.data + row->start, row->size});
    tactus_bytes user_tag = tac_read_bytes(&cursor);
    table->values.count = 0;
    for (tac_value value; tac_read_value(&cursor, &value);)
        TAC_PUSH(table->values,
                 (tactus_parameter_value){{value.handle}, value.bytes.data, value.bytes.size});
    return user_tag;
}
