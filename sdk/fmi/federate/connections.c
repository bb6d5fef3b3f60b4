/* A group's connections: as attributes of the federation, and as links between its members. */
#include "fmi/federate/group.h"
#include "support/signal_names.h"

static tactus_status failure_of(const tac_fmu_group *self)
{
    TAC_EACH_MEMBER (member, self)
        TAC_TRY(member->fmu->failure);
    return self->failure;
}

tactus_status tac_group_served(tac_fmu_group *self, tactus_status status)
{
    if (status != TACTUS_OK && failure_of(self) == TACTUS_OK)
        self->failure = TAC_FAIL(&self->reason, status, "%s", tactus_error_message(self->federate));
    return failure_of(self);
}

tactus_time tac_group_time(const tac_fmu_group *self, double time)
{
    return self->time_type == TACTUS_TIME_INT64 ? tactus_int64((int64_t)ceil(time))
                                                : tactus_float64(time);
}

tactus_status tac_group_blame(const tac_fmu_connection *connection, tactus_status status,
                              const char *cause)
{
    tac_error reason;
    const tac_fmu_connection *source = connection->source;
    tac_error_set(&reason, "at time %.15g, \"%.200s\" %s %.200s.%.200s: %s", connection->fmu->time,
                  connection->variable->public.name, connection->is_input ? "from" : "to",
                  source ? source->member->name : connection->class_name,
                  source ? source->variable->public.name : connection->attribute_name, cause);
    return tac_fmu_fail(connection->fmu, status, reason.message);
}

static tactus_status find_source(tac_fmu_group *self, tac_fmu_connection *link)
{
    for (size_t i = 0; i < self->connections.count; i++) {
        tac_fmu_connection *output = self->connections.items[i];
        if (output->is_input || output->member == link->member || !output->member->name ||
            strcmp(output->member->name, link->source_member) != 0 ||
            strcmp(output->attribute_name, link->attribute_name) != 0)
            continue;
        if (!link->source || strcmp(output->class_name, link->class_name) == 0)
            link->source = output;
    }
    if (!link->source)
        return tac_group_blame(link, TACTUS_INVALID_COUPLING,
                               "no other member of that name has this output");
    /* In the order of the start-up. */
    size_t at = self->links.count;
    TAC_PUSH(self->links, link);
    for (; at && self->links.items[at - 1]->source->first_round > link->source->first_round; at--)
        self->links.items[at] = self->links.items[at - 1];
    self->links.items[at] = link;
    return TACTUS_OK;
}

tactus_status tac_group_link(tac_fmu_group *self)
{
    TAC_EACH_MEMBER (member, self)
        for (size_t i = 0; i < member->fmu->connections.count; i++) {
            member->fmu->connections.items[i].member = member;
            TAC_PUSH(self->connections, &member->fmu->connections.items[i]);
        }
    for (size_t i = 0; i < self->connections.count; i++)
        if (self->connections.items[i]->source_member)
            TAC_TRY(find_source(self, self->connections.items[i]));
    return TACTUS_OK;
}

static tactus_status encode(tac_fmu_group *self, const tac_fmu_connection *output)
{
    tac_error cause;
    if (tac_fmu_connection_encode(output, tac_buffer_bytes(&output->fmu->value), &self->scratch,
                                  &cause))
        return tac_group_blame(output, TACTUS_COULD_NOT_ENCODE, cause.message);
    return TACTUS_OK;
}

static tactus_status decode(tac_fmu_connection *input, tactus_bytes encoded)
{
    tac_error cause;
    input->has_travelled = true;
    if (tac_fmu_connection_decode(input, encoded, &input->value, &cause))
        return tac_group_blame(input, TACTUS_COULD_NOT_DECODE, cause.message);
    input->is_new = true;
    return TACTUS_OK;
}

/* By way of its encoding, so that a value is the same whether or not it leaves the process. */
tactus_status tac_group_convey(tac_fmu_group *self, tac_fmu_connection *link)
{
    TAC_TRY(encode(self, link->source));
    return decode(link, tac_buffer_bytes(&self->scratch));
}

tactus_status tac_group_carry(tac_fmu_group *self, tac_fmu_connection *link)
{
    TAC_TRY(tac_group_carry_ticks(self, link));
    TAC_TRY(tac_fmu_read(link->source->fmu, link->source->variable));
    return tac_group_convey(self, link);
}

void tac_group_take(tac_fmu_connection *input)
{
    if (!input->is_new)
        return;
    input->is_new = false;
    if (tac_events_are_sampled(input))
        tac_events_receive(input, (tac_moment){input->fmu->time}, true);
    else
        tac_fmu_queue(input->fmu, input->variable, tac_buffer_bytes(&input->value));
    tac_copy_value(&input->taken, &input->value);
}

static const char *object_name(const tac_fmu_group *self, tactus_object object)
{
    const char *name = "";
    (void)tactus_get_object_instance_name(self->federate, object, &name);
    return name;
}

/* An inherited attribute has one handle in all the classes that share it. */
static bool listens_to(const tac_fmu_group *self, const tac_fmu_connection *input,
                       const tactus_reflection *reflection)
{
    const char *wanted = "", *known = "";
    if (input->object.id == reflection->object.id)
        return true;
    if (input->object_name &&
        strcmp(input->object_name, object_name(self, reflection->object)) != 0)
        return false;
    (void)tactus_get_object_class_name(self->federate, input->object_class, &wanted);
    (void)tactus_get_object_class_name(self->federate, reflection->object_class, &known);
    size_t length = strlen(wanted);
    return strncmp(known, wanted, length) == 0 && (!known[length] || known[length] == '.');
}

static void feed(tac_fmu_group *self, tac_fmu_connection *input,
                 const tactus_reflection *reflection, tactus_bytes encoded)
{
    tactus_object object = reflection->object;
    tac_error cause;
    if (input->object.id && input->object.id != object.id && *object_name(self, input->object)) {
        tac_error_set(&cause, "both \"%.200s\" and \"%.200s\" update it; name one as the 'object'",
                      object_name(self, input->object), object_name(self, object));
        (void)tac_group_blame(input, TACTUS_INVALID_COUPLING, cause.message);
        return;
    }
    input->object = object;
    self->has_lost_source |=
        input->timing != TACTUS_FMU_STEP_START &&
        tac_bytes_equal(reflection->user_tag, tac_text_bytes(TAC_SIGNALS_ENDED_TAG));
    if (input->has_travelled && tac_bytes_equal(encoded, tac_buffer_bytes(&input->encoded)))
        return;
    if (reflection->received_order == TACTUS_ORDER_TIMESTAMP)
        self->restless = input;
    input->encoded.size = 0;
    tac_buffer_append(&input->encoded, encoded.data, encoded.size);
    if (decode(input, encoded) == TACTUS_OK)
        tac_group_hear_tick(input, reflection->user_tag);
}

static void reflect(tactus_federate *federate, const tactus_reflection *reflection, void *context)
{
    (void)federate;
    tac_fmu_group *self = context;
    for (size_t i = 0; i < reflection->count; i++) {
        const tactus_attribute_value *value = &reflection->values[i];
        for (tac_fmu_connection *input = tac_map_get(&self->inputs, value->attribute.id); input;
             input = input->next)
            if (listens_to(self, input, reflection)) {
                input->sender = reflection->sender;
                feed(self, input, reflection, (tactus_bytes){value->data, value->size});
            }
    }
}

/* Rows from here on would rest on an input that only seems to have stopped changing. */
static void federate_lost(tactus_federate *federate, tactus_federate_handle lost, const char *name,
                          void *context)
{
    (void)federate;
    tac_fmu_group *self = context;
    tac_error cause;
    tac_error_set(&cause, "its source, the federate '%.200s', was lost", name);
    for (size_t i = 0; i < self->connections.count; i++)
        if (self->connections.items[i]->sender.id == lost.id)
            (void)tac_group_blame(self->connections.items[i], TACTUS_FEDERATE_FAILED,
                                  cause.message);
}

/* Outputs of one class that name no object share one. The first such has the federate's name. */
static void place_output(tac_fmu_group *self, tac_fmu_connection *output)
{
    const char *name = output->member->name;
    bool name_is_taken = false;
    for (size_t i = 0; i < self->objects.count; i++) {
        const tac_fmu_connection *first = self->objects.items[i];
        name_is_taken |= first->object_class.id != output->object_class.id &&
                         strcmp(first->object_name, name) == 0;
    }
    if (!output->object_name)
        output->object_name =
            name_is_taken ? tac_format("%s.%s", name, output->class_name) : tac_copy_text(name);
    for (size_t i = 0; i < self->objects.count; i++) {
        tac_fmu_connection *last = self->objects.items[i];
        if (last->member != output->member || last->object_class.id != output->object_class.id ||
            strcmp(last->object_name, output->object_name) != 0)
            continue;
        while (last->next)
            last = last->next;
        last->next = output;
        return;
    }
    TAC_PUSH(self->objects, output);
}

static tactus_status declare(tac_fmu_group *self, tac_fmu_connection *connection)
{
    tactus_federate *federate = self->federate;
    tactus_attribute *attribute = &connection->attribute;
    TAC_TRY(tactus_get_object_class_handle(federate, connection->class_name,
                                           &connection->object_class));
    TAC_TRY(tactus_get_attribute_handle(federate, connection->object_class,
                                        connection->attribute_name, attribute));
    if (!connection->is_input) {
        place_output(self, connection);
        return tactus_publish_object_class_attributes(federate, connection->object_class, attribute,
                                                      1);
    }
    connection->next = tac_map_get(&self->inputs, attribute->id);
    tac_map_put(&self->inputs, attribute->id, connection);
    return tactus_subscribe_object_class_attributes(federate, connection->object_class, attribute,
                                                    1);
}

tactus_status tac_group_join(tac_fmu_group *self, tactus_setup *setup)
{
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = self,
                                  .reflect_attribute_values = reflect,
                                  .federate_lost = federate_lost};
    tac_group_take_part(&callbacks);
    setup->size = sizeof *setup;
    setup->callbacks = &callbacks;
    setup->type = setup->type ? setup->type : "FMU";
    setup->regulating = setup->constrained = true;
    setup->lookahead = tactus_no_time();
    tactus_status status = tactus_join(self->federate, setup, TACTUS_FOREVER);
    setup->callbacks = NULL;
    TAC_TRY(status);
    tactus_federate_handle handle;
    const char *name;
    TAC_TRY(tactus_get_federate_handle(self->federate, NULL, &handle));
    TAC_TRY(tactus_get_federate_name(self->federate, handle, &name));
    /* The executive makes up names that start so, and keeps them to itself. */
    TAC_EACH_MEMBER (member, self) {
        char *given = member->name;
        const char *own = given ? given : name;
        member->name = tac_format("%s%s", strncmp(own, "HLA", 3) ? "" : "FMU-", own);
        free(given);
    }
    for (size_t i = 0; i < self->connections.count; i++)
        if (!self->connections.items[i]->source)
            TAC_TRY(declare(self, self->connections.items[i]));
    for (size_t i = 0; i < self->objects.count; i++) {
        tac_fmu_connection *first = self->objects.items[i];
        TAC_TRY(tactus_register_named_object(self->federate, first->object_class,
                                             first->object_name, TACTUS_FOREVER, &first->object));
    }
    return TACTUS_OK;
}

tactus_status tac_group_gather(tac_fmu_group *self, tac_fmu_connection *output, bool only_changed)
{
    TAC_TRY(encode(self, output));
    if (only_changed && output->has_travelled &&
        tac_bytes_equal(tac_buffer_bytes(&self->scratch), tac_buffer_bytes(&output->encoded)))
        return TACTUS_OK;
    tac_buffer fresh = self->scratch;
    self->scratch = output->encoded;
    output->encoded = fresh;
    output->has_travelled = true;
    TAC_PUSH(self->values, (tactus_attribute_value){output->attribute, fresh.data, fresh.size});
    return TACTUS_OK;
}

tactus_status tac_group_publish(tac_fmu_group *self,
                                tactus_status (*gather)(tac_fmu_group *, tac_fmu_connection *),
                                const char *tag)
{
    tactus_send_options tagged = {sizeof tagged, tac_text_bytes(tag)};
    for (size_t i = 0; i < self->objects.count; i++) {
        self->values.count = 0;
        for (tac_fmu_connection *output = self->objects.items[i]; output; output = output->next)
            TAC_TRY(gather(self, output));
        if (!self->values.count)
            continue;
        tactus_status status = tactus_update_attribute_values(
            self->federate, self->objects.items[i]->object, self->values.items, self->values.count,
            tac_group_time(self, self->time), tag ? &tagged : NULL);
        if (status != TACTUS_OK)
            return tac_group_served(self, status);
    }
    return TACTUS_OK;
}

tactus_status tac_group_await(tac_fmu_group *self, double time, uint32_t step, bool any_step)
{
    tactus_time wanted = tac_group_time(self, time), granted;
    double instant = tac_rounded(&self->resolution, tactus_time_to_double(wanted));
    for (uint32_t reached = 0;;) {
        if (!self->resumes)
            TAC_TRY(tactus_next_step_request(self->federate, wanted, step));
        self->resumes = false;
        TAC_TRY(tactus_wait_for_grant(self->federate, TACTUS_FOREVER, &granted));
        if (self->resumes)
            return TACTUS_OK;
        TAC_TRY(tactus_query_step(self->federate, &reached));
        if (tactus_time_to_double(granted) >= instant && (any_step || reached >= step))
            return TACTUS_OK;
    }
}
