/* Support services, apart from the switches. */
#include "fedpro/calls/values.h"

/* The two calls between a handle that stands alone and its name. */
#define LOOK_UP(kind, type)                                                                        \
    TOOL_CALL(get_##kind##_handle)                                                                 \
    {                                                                                              \
        type handle;                                                                               \
        TAC_TRY(tactus_get_##kind##_handle(self->federate, in->text, &handle));                    \
        return tool_reply_handle(self, handle.id);                                                 \
    }                                                                                              \
    TOOL_CALL(get_##kind##_name)                                                                   \
    {                                                                                              \
        const char *name;                                                                          \
        TAC_TRY(tactus_get_##kind##_name(self->federate, tool_##kind(in->handle), &name));         \
        return tool_reply_text(self, name);                                                        \
    }

LOOK_UP(federate, tactus_federate_handle)
LOOK_UP(object_class, tactus_object_class)
LOOK_UP(interaction_class, tactus_interaction_class)
LOOK_UP(dimension, tactus_dimension)

/* The same for a member of a class. */
#define LOOK_UP_MEMBER(kind, owner)                                                                \
    TOOL_CALL(get_##kind##_handle)                                                                 \
    {                                                                                              \
        tactus_##kind handle;                                                                      \
        TAC_TRY(                                                                                   \
            tactus_get_##kind##_handle(self->federate, tool_##owner(in->of), in->name, &handle));  \
        return tool_reply_handle(self, handle.id);                                                 \
    }                                                                                              \
    TOOL_CALL(get_##kind##_name)                                                                   \
    {                                                                                              \
        const char *name;                                                                          \
        TAC_TRY(tactus_get_##kind##_name(self->federate, tool_##owner(in->first),                  \
                                         (tactus_##kind){tool_id(in->second)}, &name));            \
        return tool_reply_text(self, name);                                                        \
    }

LOOK_UP_MEMBER(attribute, object_class)
LOOK_UP_MEMBER(parameter, interaction_class)

/* To a client, an object is known until it has run the callback that removes it. */
static const tool_removed_object *find_removed(const tool_ambassador *self, tactus_status status,
                                               tactus_object object, const char *name)
{
    for (size_t i = self->first_removed;
         status == TACTUS_OBJECT_INSTANCE_NOT_KNOWN && i < self->removed.count; i++) {
        const tool_removed_object *removed = &self->removed.items[i];
        if (name ? strcmp(name, removed->name) == 0 : removed->object.id == object.id)
            return removed;
    }
    return NULL;
}

TOOL_CALL(get_known_object_class_handle)
{
    tactus_object object = tool_object(in->handle);
    tactus_object_class known;
    tactus_status status = tactus_get_known_object_class_handle(self->federate, object, &known);
    const tool_removed_object *removed = find_removed(self, status, object, NULL);
    if (removed)
        return tool_reply_handle(self, removed->object_class.id);
    return status == TACTUS_OK ? tool_reply_handle(self, known.id) : status;
}

TOOL_CALL(get_object_instance_handle)
{
    tactus_object object = {0};
    tactus_status status = tactus_get_object_instance_handle(self->federate, in->text, &object);
    const tool_removed_object *removed = find_removed(self, status, object, in->text);
    if (removed)
        return tool_reply_handle(self, removed->object.id);
    return status == TACTUS_OK ? tool_reply_handle(self, object.id) : status;
}

TOOL_CALL(get_object_instance_name)
{
    tactus_object object = tool_object(in->handle);
    const char *name;
    tactus_status status = tactus_get_object_instance_name(self->federate, object, &name);
    const tool_removed_object *removed = find_removed(self, status, object, NULL);
    if (removed)
        return tool_reply_text(self, removed->name);
    return status == TACTUS_OK ? tool_reply_text(self, name) : status;
}

TOOL_CALL(get_update_rate_value)
{
    Pb__Real hertz = PB__REAL__INIT;
    TAC_TRY(tactus_get_update_rate_value(self->federate, in->text, &hertz.real));
    return tool_reply(self, &hertz.base);
}

TOOL_CALL(get_update_rate_value_for_attribute)
{
    Pb__Real hertz = PB__REAL__INIT;
    TAC_TRY(tactus_get_update_rate_value_for_attribute(self->federate, tool_object(in->first),
                                                       tool_attribute(in->second), &hertz.real));
    return tool_reply(self, &hertz.base);
}

TOOL_CALL(get_order_type)
{
    tactus_order order;
    TAC_TRY(tactus_get_order_type(self->federate, in->text, &order));
    return tool_reply_number(self, tool_order_number(order));
}

TOOL_CALL(get_order_name)
{
    const char *name;
    TAC_TRY(tactus_get_order_name(self->federate, tool_order(in->number), &name));
    return tool_reply_text(self, name);
}

TOOL_CALL(get_transportation_type_handle)
{
    tactus_transportation type;
    TAC_TRY(tactus_get_transportation_type(self->federate, in->text, &type));
    Pb__Handle *handle = tool_transportation_handle(self, type);
    return tool_reply(self, &TOOL_MESSAGE(OneHandle, one_handle, .handle = handle)->base);
}

TOOL_CALL(get_transportation_type_name)
{
    const char *name;
    TAC_TRY(tactus_get_transportation_name(self->federate, tool_transportation(in->handle), &name));
    return tool_reply_text(self, name);
}

/* The service runs once to count the dimensions. */
#define LIST_DIMENSIONS(name, kind)                                                                \
    TOOL_CALL(name)                                                                                \
    {                                                                                              \
        size_t count = 0;                                                                          \
        TAC_TRY(tactus_##name(self->federate, tool_##kind(in->handle), NULL, 0, &count));          \
        tactus_dimension *list = TOOL_TAKE(self, tactus_dimension, count);                         \
        TAC_TRY(                                                                                   \
            tactus_##name(self->federate, tool_##kind(in->handle), list, count, &(size_t){0}));    \
        return tool_reply_set(self, tool_set_of_dimensions(self, list, count));                    \
    }

LIST_DIMENSIONS(get_available_dimensions_for_object_class, object_class)
LIST_DIMENSIONS(get_available_dimensions_for_interaction_class, interaction_class)
LIST_DIMENSIONS(get_dimension_handle_set, region)

TOOL_CALL(get_dimension_upper_bound)
{
    uint64_t bound;
    TAC_TRY(tactus_get_dimension_upper_bound(self->federate, tool_dimension(in->handle), &bound));
    return tool_reply_number(self, tool_bound(bound));
}

TOOL_CALL(get_range_bounds)
{
    tactus_range range;
    TAC_TRY(tactus_get_range_bounds(self->federate, tool_region(in->first),
                                    tool_dimension(in->second), &range));
    Pb__Range *bounds = TOOL_MESSAGE(Range, range, .lower = tool_bound(range.lower),
                                     .upper = tool_bound(range.upper));
    return tool_reply(self, &TOOL_MESSAGE(RangeResult, range_result, .range = bounds)->base);
}

TOOL_CALL(set_range_bounds)
{
    tactus_range range = {in->range ? in->range->lower : 0, in->range ? in->range->upper : 0};
    return tactus_set_range_bounds(self->federate, tool_region(in->region),
                                   tool_dimension(in->dimension), range);
}

TOOL_CALL(normalize_service_group)
{
    uint64_t value;
    TAC_TRY(
        tactus_normalize_service_group(self->federate, (tactus_service_group)in->number, &value));
    return tool_reply_number(self, tool_bound(value));
}

/* Only an object's value has more than 32 bits. */
#define NORMALIZE(name, kind)                                                                      \
    TOOL_CALL(name)                                                                                \
    {                                                                                              \
        uint64_t value;                                                                            \
        TAC_TRY(tactus_##name(self->federate, tool_##kind(in->handle), &value));                   \
        return tool_reply_number(self, tool_fold(value >> 32, value));                             \
    }

NORMALIZE(normalize_federate_handle, federate)
NORMALIZE(normalize_object_class_handle, object_class)
NORMALIZE(normalize_interaction_class_handle, interaction_class)
NORMALIZE(normalize_object_instance_handle, object)
