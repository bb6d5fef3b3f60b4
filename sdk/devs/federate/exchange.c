/* Events as interactions and updates, and back. */
#include "devs/federate/federate.h"

#include "support/signal_names.h"

/* Fails the run in the name of the channel's model. */
#define FAIL(self, channel, status, ...)                                                           \
    tac_run_fail((self)->simulator, TACTUS_##status, tac_port_model((channel)->port), __VA_ARGS__)

static const char *port_name(const tac_devs_channel *channel)
{
    return tac_port_declaration(channel->port)->name;
}

static bool keeps_lookahead(tac_devs_federate *self, const tac_devs_channel *channel, double time)
{
    double now = self->simulator->now;
    const tac_resolution *resolution = &self->simulator->resolution;
    double least = tac_rounded(resolution, now + tac_rounded(resolution, channel->lookahead));
    if (channel->lookahead == 0 || (time > now && time >= least))
        return true;
    char arrival[TAC_NUMBER_TEXT_SIZE], lookahead[TAC_NUMBER_TEXT_SIZE];
    FAIL(self, channel, LOOKAHEAD_VIOLATED,
         "its event on \"%s\" leaves the federate to arrive at %s, within the declared lookahead "
         "of %s: schedule it later with tactus_devs_emit_after, or declare less",
         port_name(channel), tac_format_double(time, arrival),
         tac_format_double(channel->lookahead, lookahead));
    return false;
}

/* Fills `parameters`, which also stand for attributes. */
static bool encode(tac_devs_federate *self, const tac_devs_channel *channel, tactus_bytes value)
{
    self->encoded.size = self->parameters.count = 0;
    for (size_t i = 0; i < channel->field_count; i++) {
        const tac_field *field = &channel->fields[i];
        tactus_bytes part = value;
        if (field->type.size && field->type.size != TACTUS_DEVS_ANY_SIZE)
            part = (tactus_bytes){(const char *)value.data + field->offset, field->type.size};
        size_t start = self->encoded.size;
        if (channel->signal) {
            tac_signals_encode(&self->encoded, field, part);
        } else if (!tac_encode_field(&self->encoded, field, channel->encoding, part)) {
            FAIL(self, channel, COULD_NOT_ENCODE,
                 "its text on \"%s\" does not fit the encoding of %s", port_name(channel),
                 field->name);
            return false;
        }
        TAC_PUSH(self->parameters,
                 (tactus_parameter_value){{field->handle}, NULL, self->encoded.size - start});
    }
    const uint8_t *next = tac_buffer_reserve(&self->encoded, 0) - self->encoded.size;
    for (size_t i = 0; i < self->parameters.count; next += self->parameters.items[i++].size)
        self->parameters.items[i].data = next;
    return true;
}

static tactus_status transmit(tac_devs_federate *self, const tac_devs_channel *channel,
                              tactus_time time)
{
    const tactus_parameter_value *values = self->parameters.items;
    size_t count = self->parameters.count;
    if (!channel->is_object) {
        /* Separately built models can compare their ports' types only as an event crosses. */
        tactus_send_options typed = {sizeof typed,
                                     tac_text_bytes(tac_port_declaration(channel->port)->type)};
        return tactus_send_interaction(self->rti, (tactus_interaction_class){channel->class_id},
                                       values, count, time,
                                       channel->is_written_link ? &typed : NULL);
    }
    self->attributes.count = 0;
    for (size_t i = 0; i < count; i++)
        TAC_PUSH(self->attributes, (tactus_attribute_value){
                                       {values[i].parameter.id}, values[i].data, values[i].size});
    return tactus_update_attribute_values(self->rti, channel->object, self->attributes.items, count,
                                          time, NULL);
}

void tac_exchange_send(tac_devs_federate *self, uint32_t tap, double time, tactus_bytes value)
{
    const tac_devs_channel *channel = tap < self->by_tap.count ? self->by_tap.items[tap] : NULL;
    for (; channel && self->simulator->failure == TACTUS_OK; channel = channel->next) {
        double arrival = tac_rounded(&self->simulator->resolution, time + channel->delay);
        if (keeps_lookahead(self, channel, arrival) && encode(self, channel, value) &&
            tac_federate_check(self, transmit(self, channel, tactus_float64(arrival))) == TACTUS_OK)
            self->simulator->statistics.federation_messages++;
    }
}

/* A value that has waited on the agenda was sent when it was emitted. */
void tac_exchange_send_outputs(tac_devs_federate *self)
{
    const tactus_devs_context *boundary = &self->simulator->kernel->boundary;
    for (size_t i = 0; i < boundary->count; i++) {
        const tactus_devs_message *output = &boundary->bag[i];
        if (tac_seal_of(output->value)->sequence % 2 == 0)
            tac_exchange_send(self, output->port, self->simulator->now,
                              (tactus_bytes){output->value, output->size});
    }
}

/* What interactions and reflections have in common. */
typedef struct arrival {
    const tactus_interaction *interaction;
    const tactus_reflection *reflection;
    tactus_time time;
    tactus_order order;
} arrival;

static bool find_value(const arrival *message, uint32_t handle, tactus_bytes *value)
{
    for (size_t i = 0; message->interaction && i < message->interaction->count; i++) {
        const tactus_parameter_value *given = &message->interaction->values[i];
        *value = (tactus_bytes){given->data, given->size};
        if (given->parameter.id == handle)
            return true;
    }
    for (size_t i = 0; message->reflection && i < message->reflection->count; i++) {
        const tactus_attribute_value *given = &message->reflection->values[i];
        *value = (tactus_bytes){given->data, given->size};
        if (given->attribute.id == handle)
            return true;
    }
    return false;
}

/* Memory for a value of a fixed size: the object's last one, or zeros. */
static char *value_to_fill(tac_devs_federate *self, tac_devs_channel *channel,
                           const arrival *message, size_t size)
{
    if (!message->reflection)
        return memset(tac_buffer_reserve(&self->text, size), 0, size);
    uint64_t object = message->reflection->object.id;
    if (!tac_map_get(&channel->last_values, object))
        tac_map_put(&channel->last_values, object, tac_allocate(1, size));
    return tac_map_get(&channel->last_values, object);
}

/* Gives false if the message holds no event for the channel. */
static bool decode(tac_devs_federate *self, tac_devs_channel *channel, const arrival *message,
                   tactus_bytes *value)
{
    size_t size = tac_port_declaration(channel->port)->size;
    char *whole = size == TACTUS_DEVS_ANY_SIZE ? NULL : value_to_fill(self, channel, message, size);
    bool found = message->interaction != NULL;
    self->decoded.size = 0;
    for (size_t i = 0; i < channel->field_count; i++) {
        const tac_field *field = &channel->fields[i];
        tactus_bytes encoded;
        if (!find_value(message, field->handle, &encoded))
            continue;
        found = true;
        self->decoded.size = 0;
        double number;
        if (channel->signal && !tac_signals_decode(&self->decoded, channel, encoded, &number)) {
            FAIL(self, channel, COULD_NOT_DECODE,
                 "%.15g came from %s for \"%s\", whose type %s cannot hold it", number,
                 channel->signal->label, port_name(channel), field->type.type);
            return false;
        }
        if (!channel->signal && size &&
            !tac_decode_field(&self->decoded, field, channel->encoding, encoded)) {
            FAIL(self, channel, COULD_NOT_DECODE,
                 "%zu bytes came in %s of %s for \"%s\", which are not a value of the type %s",
                 encoded.size, field->name, channel->class_name, port_name(channel),
                 field->type.type);
            return false;
        }
        if (whole && self->decoded.size)
            memcpy(whole + field->offset, self->decoded.data, self->decoded.size);
    }
    *value = whole ? (tactus_bytes){whole, size} : tac_buffer_bytes(&self->decoded);
    return found;
}

static bool has_right_type(tac_devs_federate *self, const tac_devs_channel *channel,
                           tactus_bytes given)
{
    const tactus_devs_port *wanted = tac_port_declaration(channel->port);
    if (tac_value_class_of(wanted) == TAC_EVENT ||
        tac_bytes_equal(given, tac_text_bytes(wanted->type)))
        return true;
    FAIL(self, channel, INVALID_COUPLING,
         "its input \"%s\" takes %s, but the link to it carries %.*s", wanted->name, wanted->type,
         (int)(given.size < 200 ? given.size : 200), given.size ? (const char *)given.data : "");
    return false;
}

static void take(tac_devs_federate *self, tac_devs_channel *channel, const arrival *message)
{
    tactus_bytes value;
    if ((channel->is_written_link && message->interaction &&
         !has_right_type(self, channel, message->interaction->user_tag)) ||
        !decode(self, channel, message, &value))
        return;
    if (message->order != TACTUS_ORDER_TIMESTAMP) {
        FAIL(
            self, channel, INVALID_LOGICAL_TIME,
            "%s came for \"%s\" in receive order, which has no place in logical time: the FOM must "
            "order it by timestamp, and its sender must regulate and give a time",
            channel->class_name, port_name(channel));
        return;
    }
    uint64_t rank = channel->port->is_output ? tac_port_model(channel->port)->rank : 0;
    tac_agenda_add(self->simulator, tactus_time_to_double(message->time), channel->port, rank,
                   value);
}

void tac_exchange_take_interaction(tac_devs_federate *self, const tactus_interaction *interaction)
{
    uint32_t id = interaction->interaction_class.id;
    arrival message = {interaction, NULL, interaction->time, interaction->received_order};
    for (tac_devs_channel *channel =
             id < self->by_interaction_class.count ? self->by_interaction_class.items[id] : NULL;
         channel; channel = channel->next)
        take(self, channel, &message);
}

void tac_exchange_take_reflection(tac_devs_federate *self, const tactus_reflection *reflection)
{
    uint32_t id = reflection->object_class.id;
    arrival message = {NULL, reflection, reflection->time, reflection->received_order};
    const char *name = "";
    for (tac_devs_channel *channel =
             id < self->by_object_class.count ? self->by_object_class.items[id] : NULL;
         channel; channel = channel->next) {
        if (channel->signal &&
            tac_bytes_equal(reflection->user_tag, tac_text_bytes(TAC_SIGNALS_ENDED_TAG)))
            continue;
        if (channel->object_name)
            (void)tactus_get_object_instance_name(self->rti, reflection->object, &name);
        if (!channel->object_name || strcmp(channel->object_name, name) == 0)
            take(self, channel, &message);
    }
}
