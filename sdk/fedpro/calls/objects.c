/* Object management: the calls. messages.c has the callbacks. */
#include "fedpro/calls/values.h"

#define ATTRIBUTES(in) self->federate, tool_object((in)->of), TOOL_SET(attributes, (in)->set)

TOOL_CALL(reserve_object_instance_name)
{
    return tool_rename(self, TACTUS_ILLEGAL_NAME, "IllegalName",
                       tactus_reserve_object_instance_name(self->federate, in->text));
}

TOOL_CALL(release_object_instance_name)
{
    return tactus_release_object_instance_name(self->federate, in->text);
}

TOOL_CALL(reserve_multiple_object_instance_names)
{
    return tool_rename(self, TACTUS_ILLEGAL_NAME, "IllegalName",
                       tactus_reserve_multiple_object_instance_names(
                           self->federate, (const char *const *)in->items, in->n_items));
}

TOOL_CALL(release_multiple_object_instance_names)
{
    return tactus_release_multiple_object_instance_names(
        self->federate, (const char *const *)in->items, in->n_items);
}

static tactus_status register_object(tool_ambassador *self, const Pb__Handle *of, const char *name)
{
    tactus_object object;
    TAC_TRY(tactus_register_object_instance(self->federate, tool_object_class(of), name, &object));
    return tool_reply_handle(self, object.id);
}

TOOL_CALL(register_object_instance)
{
    return register_object(self, in->handle, NULL);
}

TOOL_CALL(register_object_instance_with_name)
{
    return register_object(self, in->of, in->name);
}

static tactus_status update(tool_ambassador *self, const Pb__Send *in, bool timed)
{
    tool_send send;
    TAC_TRY(tool_begin_send(self, timed, in->time, in->tag, &send));
    size_t count = TOOL_COUNT(in->values);
    tactus_attribute_value *values = TOOL_TAKE(self, tactus_attribute_value, count);
    for (size_t i = 0; i < count; i++) {
        const Pb__Value *value = in->values->items[i];
        values[i] = (tactus_attribute_value){tool_attribute(value->member), value->data.data,
                                             value->data.len};
    }
    TAC_TRY(tactus_update_attribute_values(self->federate, tool_object(in->of), values, count,
                                           send.time, &send.options));
    return tool_reply_sent(self, &send);
}

TOOL_CALL(update_attribute_values)
{
    return update(self, in, false);
}

TOOL_CALL(update_attribute_values_with_time)
{
    return update(self, in, true);
}

static tactus_status interact(tool_ambassador *self, const Pb__Send *in, bool timed)
{
    tool_send send;
    TAC_TRY(tool_begin_send(self, timed, in->time, in->tag, &send));
    TAC_TRY(tactus_send_interaction(self->federate, tool_interaction_class(in->of),
                                    TOOL_SET(parameter_values, in->values), send.time,
                                    &send.options));
    return tool_reply_sent(self, &send);
}

TOOL_CALL(send_interaction)
{
    return interact(self, in, false);
}

TOOL_CALL(send_interaction_with_time)
{
    return interact(self, in, true);
}

static tactus_status direct(tool_ambassador *self, const Pb__DirectedSend *in, bool timed)
{
    tool_send send;
    TAC_TRY(tool_begin_send(self, timed, in->time, in->tag, &send));
    TAC_TRY(tactus_send_directed_interaction(
        self->federate, tool_interaction_class(in->of), tool_object(in->object),
        TOOL_SET(parameter_values, in->values), send.time, &send.options));
    return tool_reply_sent(self, &send);
}

TOOL_CALL(send_directed_interaction)
{
    return direct(self, in, false);
}

TOOL_CALL(send_directed_interaction_with_time)
{
    return direct(self, in, true);
}

static tactus_status delete_object(tool_ambassador *self, const Pb__Deletion *in, bool timed)
{
    tool_send send;
    TAC_TRY(tool_begin_send(self, timed, in->time, in->tag, &send));
    TAC_TRY(tactus_delete_object_instance(self->federate, tool_object(in->object), send.time,
                                          &send.options));
    return tool_reply_sent(self, &send);
}

TOOL_CALL(delete_object_instance)
{
    return delete_object(self, in, false);
}

TOOL_CALL(delete_object_instance_with_time)
{
    return delete_object(self, in, true);
}

TOOL_CALL(local_delete_object_instance)
{
    return tactus_local_delete_object_instance(self->federate, tool_object(in->handle));
}

TOOL_CALL(request_instance_attribute_value_update)
{
    return tactus_request_attribute_value_update(ATTRIBUTES(in), tool_bytes(in->tag));
}

TOOL_CALL(request_class_attribute_value_update)
{
    return tactus_request_class_attribute_value_update(self->federate, tool_object_class(in->of),
                                                       TOOL_SET(attributes, in->set),
                                                       tool_bytes(in->tag));
}

TOOL_CALL(request_attribute_transportation_type_change)
{
    return tactus_request_attribute_transportation_type_change(ATTRIBUTES(in),
                                                               tool_transportation(in->handle));
}

TOOL_CALL(change_default_attribute_transportation_type)
{
    return tactus_change_default_attribute_transportation_type(
        self->federate, tool_object_class(in->of), TOOL_SET(attributes, in->set),
        tool_transportation(in->handle));
}

TOOL_CALL(query_attribute_transportation_type)
{
    return tactus_query_attribute_transportation_type(self->federate, tool_object(in->first),
                                                      tool_attribute(in->second));
}

TOOL_CALL(request_interaction_transportation_type_change)
{
    return tactus_request_interaction_transportation_type_change(
        self->federate, tool_interaction_class(in->first), tool_transportation(in->second));
}

TOOL_CALL(query_interaction_transportation_type)
{
    return tactus_query_interaction_transportation_type(self->federate, tool_federate(in->first),
                                                        tool_interaction_class(in->second));
}
