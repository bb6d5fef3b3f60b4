/* Turns links and bindings into channels, and declares them to the RTI. */
#include "devs/federate/federate.h"

static const char *keep(tac_devs_federate *self, const char *text)
{
    return text ? tac_slab_copy_text(&self->simulator->slab, text) : NULL;
}

static tac_devs_channel *add_channel(tac_devs_federate *self, tac_devs_channel channel,
                                     size_t field_count)
{
    tac_slab *slab = &self->simulator->slab;
    tac_devs_channel *added = tac_slab_take(slab, sizeof *added);
    *added = channel;
    added->fields = tac_slab_take(slab, field_count * sizeof *added->fields);
    added->field_count = field_count;
    TAC_PUSH(self->channels, added);
    TAC_PUSH(self->simulator->bound_ports, added->port);
    if (added->outgoing) {
        tac_routes_tap(self->simulator, added->port);
        size_t tap = tac_routes_tap_number(self->simulator, added->port);
        TAC_EXTEND(self->by_tap, tap + 1);
        added->next = self->by_tap.items[tap];
        self->by_tap.items[tap] = added;
    }
    return added;
}

static tac_field field_of(const char *name, size_t offset, const tactus_devs_port *type)
{
    return (tac_field){name, 0, offset, *type, tac_value_class_of(type)};
}

static void add_link(tac_devs_federate *self, const tac_devs_link *link, bool outgoing)
{
    char *class_name = tac_format(TAC_EVENT_CLASS ".%s", link->class_name);
    tac_devs_channel channel = {.port = outgoing || link->row.derived ? link->source : link->target,
                                .outgoing = outgoing,
                                .is_written_link = !link->row.derived,
                                .class_name = keep(self, class_name),
                                .encoding = TACTUS_DEVS_RAW,
                                .delay = link->row.delay,
                                .lookahead = link->row.lookahead};
    free(class_name);
    *add_channel(self, channel, 1)->fields =
        field_of("Value", 0, tac_port_declaration(channel.port));
}

/* An event crosses once, however many targets it has. */
static void add_links(tac_devs_federate *self, const tac_plan *plan)
{
    tac_map classes = {0};
    for (size_t i = 0; i < plan->links.count; i++) {
        const tac_devs_link *link = &plan->links.items[i];
        bool outgoing = strcmp(link->row.from, self->name) == 0;
        if ((!outgoing && strcmp(link->row.to, self->name) != 0) ||
            ((outgoing || link->row.derived) &&
             tac_map_get_name(&classes, tac_text_bytes(link->class_name))))
            continue;
        tac_map_put_name(&classes, link->class_name, &classes);
        add_link(self, link, outgoing);
    }
    tac_map_release(&classes, NULL);
}

static const char *binding_fault(const tactus_devs_binding *binding, const tactus_devs_port *port)
{
    bool has_fields = binding->fields && binding->fields->member;
    if (!binding->interaction_class == !binding->object_class)
        return "needs either an interaction_class or an object_class";
    if (binding->member && has_fields)
        return "has both a member and fields";
    if (!binding->member && !has_fields && (port->size || binding->object_class))
        return "needs a member or fields, to carry the value";
    if ((unsigned)binding->encoding > TACTUS_DEVS_RAW)
        return "has no known encoding";
    if (!(binding->delay >= 0) || isinf(binding->delay) || (binding->input && binding->delay > 0))
        return "has a delay that is not finite and zero or more, or is on an input";
    for (const tactus_devs_field *field = binding->fields; field && field->member; field++)
        if (!field->type || port->size == TACTUS_DEVS_ANY_SIZE || field->size > port->size ||
            field->offset > port->size - field->size)
            return "has a field with no type, or one that lies outside the port's value";
    return NULL;
}

tactus_status tac_channels_bind(tac_devs_federate *self, const tactus_devs_binding *binding,
                                double lookahead)
{
    tac_error *error = &self->simulator->error;
    const tactus_devs_model *root = self->simulator->tree->root;
    bool outgoing = binding->output != NULL;
    const char *name = outgoing ? binding->output : binding->input;
    if (!name || (outgoing && binding->input))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "a binding has an output or an input");
    tac_port *port = tac_port_find_below(root, outgoing, name);
    if (!port)
        return TAC_FAIL(error, TACTUS_NAME_NOT_FOUND, "%s has no %s \"%s\" to bind", root->name,
                        outgoing ? "output" : "input", name);
    const char *fault = binding_fault(binding, tac_port_declaration(port));
    if (fault)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "the binding of %s.%s %s", root->name, name,
                        fault);
    const tactus_devs_model *model = tac_port_model(port);
    if (model->form == TAC_ATOMIC && model->place != self->place)
        return TACTUS_OK;
    size_t count = 0;
    while (binding->fields && binding->fields[count].member)
        count++;
    const char *class_name =
        binding->object_class ? binding->object_class : binding->interaction_class;
    tac_devs_channel *channel =
        add_channel(self,
                    (tac_devs_channel){.port = port,
                                       .outgoing = outgoing,
                                       .is_object = binding->object_class != NULL,
                                       .class_name = keep(self, class_name),
                                       .object_name = keep(self, binding->object),
                                       .encoding = binding->encoding,
                                       .delay = binding->delay,
                                       .lookahead = fmax(lookahead, binding->delay)},
                    binding->member ? 1 : count);
    if (binding->member)
        *channel->fields = field_of(keep(self, binding->member), 0, tac_port_declaration(port));
    for (size_t i = 0; i < count; i++) {
        const tactus_devs_field *field = &binding->fields[i];
        channel->fields[i] =
            field_of(keep(self, field->member), field->offset,
                     &(tactus_devs_port){NULL, keep(self, field->type), field->size});
    }
    return TACTUS_OK;
}

tactus_status tac_channels_make(tac_devs_federate *self, const tac_plan *plan,
                                const tactus_devs_federate_options *options)
{
    add_links(self, plan);
    const tactus_devs_split *split = options->split;
    uint32_t place = tac_split_place(split, self->name);
    double lookahead = options->lookahead > 0 || !place
                           ? options->lookahead
                           : tac_split_lookahead(split, split->federates.items[place - 1], NULL);
    const char *next = (const char *)options->bindings;
    for (size_t i = 0; i < options->binding_count; i++, next += options->bindings->size) {
        tactus_devs_binding binding;
        if (!next)
            return TAC_FAIL(&self->simulator->error, TACTUS_INVALID_ARGUMENT,
                            "there is a binding_count, but the bindings are null");
        TAC_TRY(tac_copy_options(&binding, sizeof binding, next, "tactus_devs_binding",
                                 &self->simulator->error));
        TAC_TRY(tac_channels_bind(self, &binding, lookahead));
    }
    return tac_signals_bind(self, lookahead);
}

static tactus_status declare_interaction(tactus_federate *rti, tac_devs_channel *channel)
{
    tactus_interaction_class handle;
    TAC_TRY(tactus_get_interaction_class_handle(rti, channel->class_name, &handle));
    channel->class_id = handle.id;
    for (size_t i = 0; i < channel->field_count; i++) {
        tactus_parameter parameter;
        TAC_TRY(tactus_get_parameter_handle(rti, handle, channel->fields[i].name, &parameter));
        channel->fields[i].handle = parameter.id;
    }
    return channel->outgoing ? tactus_publish_interaction_class(rti, handle)
                             : tactus_subscribe_interaction_class(rti, handle);
}

static tactus_status declare_attributes(tactus_federate *rti, tac_devs_channel *channel)
{
    tactus_object_class handle;
    TAC_TRY(tactus_get_object_class_handle(rti, channel->class_name, &handle));
    channel->class_id = handle.id;
    for (size_t i = 0; i < channel->field_count; i++) {
        tactus_attribute attribute;
        TAC_TRY(tactus_get_attribute_handle(rti, handle, channel->fields[i].name, &attribute));
        channel->fields[i].handle = attribute.id;
        TAC_TRY(channel->outgoing
                    ? tactus_publish_object_class_attributes(rti, handle, &attribute, 1)
                    : tactus_subscribe_object_class_attributes(rti, handle, &attribute, 1));
    }
    return TACTUS_OK;
}

static tactus_status register_object(tac_devs_federate *self, size_t position)
{
    tac_devs_channel *channel = self->channels.items[position];
    const char *name = channel->object_name;
    for (size_t i = 0; i < position; i++) {
        const tac_devs_channel *other = self->channels.items[i];
        if (other->object.id && other->class_id == channel->class_id &&
            tac_bytes_equal(tac_text_bytes(other->object_name), tac_text_bytes(name))) {
            channel->object = other->object;
            return TACTUS_OK;
        }
    }
    tactus_object_class handle = {channel->class_id};
    return name ? tactus_register_named_object(self->rti, handle, name, self->timeout,
                                               &channel->object)
                : tactus_register_object_instance(self->rti, handle, NULL, &channel->object);
}

static void listen_on(tac_devs_federate *self, tac_devs_channel *channel)
{
    __typeof__(self->by_tap) *list =
        channel->is_object ? &self->by_object_class : &self->by_interaction_class;
    TAC_EXTEND(*list, (size_t)channel->class_id + 1);
    tac_devs_channel **end = &list->items[channel->class_id];
    while (*end)
        end = &(*end)->next;
    *end = channel;
}

/* Objects come last, so that each owns all that the federate publishes of its class. */
tactus_status tac_channels_open(tac_devs_federate *self)
{
    for (size_t i = 0; i < self->channels.count; i++) {
        tac_devs_channel *channel = self->channels.items[i];
        TAC_RTI(self, channel->is_object ? declare_attributes(self->rti, channel)
                                         : declare_interaction(self->rti, channel));
        if (!channel->outgoing)
            listen_on(self, channel);
    }
    for (size_t i = 0; i < self->channels.count; i++)
        if (self->channels.items[i]->outgoing && self->channels.items[i]->is_object)
            TAC_RTI(self, register_object(self, i));
    return TACTUS_OK;
}

void tac_channels_release(tac_devs_federate *self)
{
    for (size_t i = 0; i < self->channels.count; i++)
        tac_map_release(&self->channels.items[i]->last_values, free);
    tac_signal_plan_release(&self->signals);
    TAC_RELEASE(self->channels);
    TAC_RELEASE(self->by_tap);
    TAC_RELEASE(self->by_interaction_class);
    TAC_RELEASE(self->by_object_class);
    TAC_RELEASE(self->parameters);
    TAC_RELEASE(self->attributes);
    tac_buffer_release(&self->encoded);
    tac_buffer_release(&self->decoded);
    tac_buffer_release(&self->text);
}
