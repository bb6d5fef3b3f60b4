#include "fmi/run/inputs.h"

#include "base/number.h"
#include "support/csv.h"

typedef struct reader {
    tac_csv csv;
    tac_description *description;
    tac_inputs *inputs;
    tac_error *error;
    size_t time_cell;
    TAC_VECTOR(bool) named; /* for each cell of the header */
} reader;

#define FAIL(self, ...) TAC_CSV_FAIL(&(self)->csv, (self)->error, __VA_ARGS__)

/* The one input that has this name in another letter case; otherwise null. */
static tac_variable *find_in_any_case(const tac_description *description, const char *name)
{
    tac_variable *found = NULL;
    for (size_t i = 0; i < description->public.variable_count; i++) {
        tac_variable *variable = &description->variables[i];
        if (!tac_can_be_fed(variable) || strcasecmp(variable->public.name, name) != 0)
            continue;
        if (found)
            return NULL;
        found = variable;
    }
    return found;
}

/* For a heading such as "power [W]". `error` tells why no variable has all of it as its name. */
static tactus_status find_with_unit(reader *self, const char *heading, tac_variable **variable)
{
    tactus_bytes unit = {0};
    tac_error unheeded;
    char *name = tac_copy_bytes(heading, tac_csv_split_heading(heading, &unit));
    if (tac_description_find(self->description, name, variable, &unheeded) != TACTUS_OK)
        *variable = find_in_any_case(self->description, name);
    free(name);
    if (!*variable)
        return FAIL(self, "%s", self->error->message);
    const char *own = (*variable)->public.unit;
    if (own && *own && !tac_bytes_equal(unit, tac_text_bytes(own)))
        return FAIL(self, "the column \"%.200s\" is in %.40s in the FMU, and no unit is converted",
                    heading, own);
    return TACTUS_OK;
}

static tactus_status add_column(reader *self, size_t cell)
{
    const char *name = tac_csv_cell(&self->csv, cell);
    TAC_TRY(tac_csv_check_encoding(&self->csv, name, self->error));
    tac_variable *variable;
    if (tac_description_find(self->description, name, &variable, self->error) != TACTUS_OK &&
        !(variable = find_in_any_case(self->description, name)))
        TAC_TRY(find_with_unit(self, name, &variable));
    variable = tac_description_holder(self->description, variable);
    if (!tac_can_be_fed(variable))
        return FAIL(self, "the column \"%.200s\" is neither an input nor a tunable parameter",
                    name);
    for (size_t i = 0; i < self->inputs->count; i++)
        if (tac_overlap(self->inputs->items[i].variable, variable))
            return FAIL(self, "there are two columns \"%.200s\"", name);
    TAC_PUSH(*self->inputs, (tac_input_column){variable, cell, variable->public.count});
    return TACTUS_OK;
}

static tactus_status read_cell(reader *self, tac_input_column *column, double time)
{
    const tactus_fmu_variable *variable = &column->variable->public;
    char *text = tac_csv_cell(&self->csv, column->cell);
    if (!*text)
        return TACTUS_OK;
    TAC_TRY(tac_csv_check_encoding(&self->csv, text, self->error));
    if (variable->type < TACTUS_FMU_BOOLEAN && !variable->is_array)
        TAC_TRY(tac_csv_settle_decimal_mark(&self->csv, text, self->error));
    size_t start = column->values.size;
    tac_buffer_reserve(&column->values, 1);
    if (tac_value_parse(column->variable, text, &column->values, self->error) != TACTUS_OK)
        return FAIL(self, "%s", self->error->message);
    for (size_t i = 0; tac_is_real(variable->type) && i < variable->count; i++)
        if (isnan(tac_number_at(variable->type, column->values.data + start, i)))
            return FAIL(self, "\"%.200s\" is not a number here; leave the cell empty to skip it",
                        variable->name);
    TAC_PUSH(column->points, (tac_input_point){time, start, column->values.size - start});
    return TACTUS_OK;
}

static tactus_status read_row(reader *self, double *time)
{
    for (size_t i = 0; i < self->csv.cells.count; i++)
        if (*tac_csv_cell(&self->csv, i) && (i >= self->named.count || !self->named.items[i]))
            return FAIL(self, "cell %zu has a value, and no name in the header", i + 1);
    char *text = tac_csv_cell(&self->csv, self->time_cell);
    double before = *time;
    TAC_TRY(tac_csv_settle_decimal_mark(&self->csv, text, self->error));
    if (!tac_parse_double(text, time) || !isfinite(*time))
        return FAIL(self, "the time \"%.40s\" is not a number", text);
    if (*time < before)
        return FAIL(self, "the time %.40s is before the row above: sort the rows by time", text);
    for (size_t i = 0; i < self->inputs->count; i++)
        TAC_TRY(read_cell(self, &self->inputs->items[i], *time));
    return TACTUS_OK;
}

static tactus_status read_table(reader *self)
{
    size_t header = self->csv.line;
    self->time_cell = tac_csv_find(&self->csv, "time");
    for (size_t cell = 0; cell < self->csv.cells.count; cell++) {
        TAC_PUSH(self->named, *tac_csv_cell(&self->csv, cell) != '\0');
        if (cell != self->time_cell && self->named.items[cell])
            TAC_TRY(add_column(self, cell));
    }
    tactus_status status;
    for (double time = -HUGE_VAL; (status = tac_csv_next(&self->csv, self->error)) == TACTUS_OK;)
        TAC_TRY(read_row(self, &time));
    if (status != TACTUS_END_OF_RUN)
        return status;
    self->csv.line = header;
    for (size_t i = 0; i < self->inputs->count; i++)
        if (!self->inputs->items[i].points.count)
            return FAIL(self, "the column \"%.200s\" has no value",
                        self->inputs->items[i].variable->public.name);
    return TACTUS_OK;
}

tactus_status tac_inputs_read(tac_inputs *inputs, tac_description *description, const char *path,
                              tac_error *error)
{
    reader self = {.description = description, .inputs = inputs, .error = error};
    tactus_status status = tac_csv_open(&self.csv, path, TAC_CSV_LARGEST_TABLE, error);
    status = status ? status : read_table(&self);
    tac_csv_close(&self.csv);
    TAC_RELEASE(self.named);
    if (status != TACTUS_OK)
        tac_inputs_release(inputs);
    return status;
}

void tac_inputs_release(tac_inputs *inputs)
{
    for (size_t i = 0; i < inputs->count; i++) {
        TAC_RELEASE(inputs->items[i].points);
        tac_buffer_release(&inputs->items[i].values);
    }
    TAC_RELEASE(*inputs);
}

bool tac_input_pass(tac_input_column *column, double time)
{
    size_t before = column->passed;
    while (column->passed < column->points.count &&
           column->points.items[column->passed].time <= time)
        column->passed++;
    return column->passed > before;
}

double tac_inputs_next_time(const tac_inputs *inputs)
{
    double next = HUGE_VAL;
    for (size_t i = 0; i < inputs->count; i++) {
        const tac_input_column *column = &inputs->items[i];
        if (column->passed < column->points.count)
            next = fmin(next, column->points.items[column->passed].time);
    }
    return next;
}

tactus_bytes tac_input_value(const tac_input_column *column, double time, tac_buffer *scratch)
{
    const tac_input_point *from = &column->points.items[column->passed ? column->passed - 1 : 0];
    const uint8_t *values = column->values.data;
    if (column->variable->variability != TAC_CONTINUOUS || column->passed == 0 ||
        column->passed == column->points.count || time <= from->time)
        return (tactus_bytes){values + from->start, from->size};
    const tac_input_point *to = from + 1;
    tactus_fmu_type type = column->variable->public.type;
    tac_number share = fminl(((tac_number)time - from->time) / (to->time - from->time), 1);
    scratch->size = 0;
    for (size_t i = 0; i < column->element_count; i++) {
        tac_number a = tac_number_at(type, values + from->start, i);
        tac_number b = tac_number_at(type, values + to->start, i);
        if (!tac_append_number(scratch, type, a == b ? a : a + share * (b - a)))
            tac_append_number(scratch, type, b); /* it was rounded past the type's last value */
    }
    return tac_buffer_bytes(scratch);
}
