/* A DEVS model's ports as named signals. Each value that comes is an event, and each event on an
 * output is its signal's new value. */
#include "devs/federate/federate.h"

#include <tactus/encoding.h>

static tactus_status add_signal(tac_devs_federate *self, const tac_signal *signal, bool outgoing,
                                double lookahead)
{
    const tac_signal_plan *plan = &self->signals;
    tac_error *error = &self->simulator->error;
    const tactus_devs_model *root = self->simulator->tree->root;
    const tac_port *port = tac_port_find_below(root, outgoing, signal->name);
    if (!port)
        return TAC_FAIL(error, TACTUS_NAME_NOT_FOUND, "the file uses '%s', and %s has no such %s",
                        signal->name, root->name, outgoing ? "output" : "input");
    tac_value_class kind = tac_value_class_of(tac_port_declaration(port));
    if (kind < TAC_REAL || kind > TAC_BOOLEAN)
        return TAC_FAIL(error, TACTUS_INVALID_COUPLING,
                        "%s.%s is of the type %s, and a named signal is a number", root->name,
                        signal->name, tac_port_declaration(port)->type);
    if (signal->has_start)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "a DEVS model's ports carry events, so '%s' takes no 'start'",
                        signal->name);
    tactus_devs_binding binding = {.output = outgoing ? signal->name : NULL,
                                   .input = outgoing ? NULL : signal->name,
                                   .object_class = outgoing ? plan->class_name : signal->class_name,
                                   .object = outgoing ? plan->object : signal->object,
                                   .member = outgoing ? signal->name : signal->attribute};
    size_t position = self->channels.count;
    TAC_TRY(tac_channels_bind(self, &binding, lookahead));
    if (self->channels.count == position)
        return TAC_FAIL(error, TACTUS_INVALID_SPLIT,
                        "%s.%s belongs to another federate of the split", root->name, signal->name);
    self->channels.items[position]->signal = signal;
    return TACTUS_OK;
}

tactus_status tac_signals_bind(tac_devs_federate *self, double lookahead)
{
    const tac_signal_plan *plan = &self->signals;
    tac_error *error = &self->simulator->error;
    TAC_TRY(tac_signal_plan_read(&self->signals, error));
    if (plan->has_own_step)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "a DEVS model sends each event as it comes, so it takes no 'step'");
    if (plan->start_time > 0 && self->is_split)
        return TAC_FAIL(error, TACTUS_INVALID_SPLIT,
                        "a split DEVS model starts at zero, and cannot follow 'start_time'");
    for (size_t i = 0; i < plan->inputs.count; i++)
        TAC_TRY(add_signal(self, &plan->inputs.items[i], false, lookahead));
    for (size_t i = 0; i < plan->outputs.count; i++)
        TAC_TRY(add_signal(self, &plan->outputs.items[i], true, lookahead));
    return TACTUS_OK;
}

static bool is_double(const tac_field *field)
{
    return field->value_class == TAC_REAL && field->type.size == sizeof(double);
}

/* Other types go by way of their text, which has their checks. */
void tac_signals_encode(tac_buffer *encoded, const tac_field *field, tactus_bytes value)
{
    double number = 0;
    tac_buffer text = {0};
    if (is_double(field)) {
        memcpy(&number, value.data, sizeof number);
    } else if (field->value_class == TAC_BOOLEAN) {
        number = *(const uint8_t *)value.data != 0;
    } else {
        tac_append_value(&text, &field->type, value);
        (void)tac_parse_double((const char *)text.data, &number);
    }
    tac_buffer_release(&text);
    tactus_encoded bytes = tactus_encode_float64_be(number);
    tac_buffer_append(encoded, bytes.data, bytes.size);
}

bool tac_signals_decode(tac_buffer *value, const tac_devs_channel *channel, tactus_bytes encoded,
                        double *number)
{
    const tac_field *field = channel->fields;
    *number = NAN;
    if (!tac_signal_decode(channel->signal->format, encoded, 0, number))
        return false;
    *number = tac_convert(channel->signal->conversion, *number);
    if (is_double(field)) {
        tac_buffer_append(value, number, sizeof *number);
        return true;
    }
    char text[TAC_NUMBER_TEXT_SIZE];
    if (floor(*number) == *number && fabs(*number) < 1e20)
        (void)snprintf(text, sizeof text, "%.0f", *number + 0.0);
    else
        (void)tac_format_double(*number, text);
    return tac_parse_value(value, &field->type, text);
}
