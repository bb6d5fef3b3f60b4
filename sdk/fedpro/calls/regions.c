/* Data distribution management. */
#include "fedpro/calls/values.h"

static size_t count_pairs(const Pb__Pairs *pairs)
{
    size_t count = 0;
    for (size_t i = 0; i < TOOL_COUNT(pairs); i++)
        count += TOOL_COUNT(pairs->items[i]->regions);
    return count;
}

/* The standard pairs a set of attributes with a set of regions, and the C API with one region. */
static const tactus_attribute_region *by_region(tool_ambassador *self, const Pb__Pairs *pairs)
{
    tactus_attribute_region *list = TOOL_TAKE(self, tactus_attribute_region, count_pairs(pairs));
    size_t count = 0;
    for (size_t i = 0; i < TOOL_COUNT(pairs); i++) {
        const Pb__Pair *pair = pairs->items[i];
        const tactus_attribute *attributes = tool_attributes(self, pair->attributes);
        for (size_t k = 0; k < TOOL_COUNT(pair->regions); k++)
            list[count++] = (tactus_attribute_region){tool_region(pair->regions->items[k]),
                                                      attributes, TOOL_COUNT(pair->attributes)};
    }
    return list;
}

#define PLACED(kind, in)                                                                           \
    self->federate, tool_##kind((in)->of), by_region(self, (in)->pairs), count_pairs((in)->pairs)

TOOL_CALL(create_region)
{
    tactus_region region;
    TAC_TRY(tactus_create_region(self->federate, TOOL_SET(dimensions, in->set), &region));
    return tool_reply_handle(self, region.id);
}

TOOL_CALL(commit_region_modifications)
{
    return tactus_commit_region_modifications(self->federate, TOOL_SET(regions, in->set));
}

TOOL_CALL(delete_region)
{
    return tactus_delete_region(self->federate, tool_region(in->handle));
}

TOOL_CALL(register_object_instance_with_regions)
{
    tactus_object object;
    TAC_TRY(tactus_register_object_instance_with_regions(PLACED(object_class, in), NULL, &object));
    return tool_reply_handle(self, object.id);
}

TOOL_CALL(register_object_instance_with_name_and_regions)
{
    tactus_object object;
    TAC_TRY(
        tactus_register_object_instance_with_regions(PLACED(object_class, in), in->name, &object));
    return tool_reply_handle(self, object.id);
}

TOOL_CALL(associate_regions_for_updates)
{
    return tactus_associate_regions_for_updates(PLACED(object, in));
}

TOOL_CALL(unassociate_regions_for_updates)
{
    return tactus_unassociate_regions_for_updates(PLACED(object, in));
}

TOOL_CALL(subscribe_object_class_attributes_with_regions)
{
    return tactus_subscribe_object_class_attributes_with_regions_at_rate(PLACED(object_class, in),
                                                                         in->active, NULL);
}

TOOL_CALL(subscribe_object_class_attributes_with_regions_and_rate)
{
    return tactus_subscribe_object_class_attributes_with_regions_at_rate(PLACED(object_class, in),
                                                                         in->active, in->rate);
}

TOOL_CALL(unsubscribe_object_class_attributes_with_regions)
{
    return tactus_unsubscribe_object_class_attributes_with_regions(PLACED(object_class, in));
}

TOOL_CALL(subscribe_interaction_class_with_regions)
{
    return (in->active ? tactus_subscribe_interaction_class_with_regions
                       : tactus_subscribe_interaction_class_passively_with_regions)(
        self->federate, tool_interaction_class(in->of), TOOL_SET(regions, in->regions));
}

TOOL_CALL(unsubscribe_interaction_class_with_regions)
{
    return tactus_unsubscribe_interaction_class_with_regions(
        self->federate, tool_interaction_class(in->of), TOOL_SET(regions, in->set));
}

static tactus_status interact(tool_ambassador *self, const Pb__RegionSend *in, bool timed)
{
    tool_send send;
    TAC_TRY(tool_begin_send(self, timed, in->time, in->tag, &send));
    TAC_TRY(tactus_send_interaction_with_regions(
        self->federate, tool_interaction_class(in->of), TOOL_SET(parameter_values, in->values),
        TOOL_SET(regions, in->regions), send.time, &send.options));
    return tool_reply_sent(self, &send);
}

TOOL_CALL(send_interaction_with_regions)
{
    return interact(self, in, false);
}

TOOL_CALL(send_interaction_with_regions_and_time)
{
    return interact(self, in, true);
}

TOOL_CALL(request_attribute_value_update_with_regions)
{
    return tactus_request_attribute_value_update_with_regions(PLACED(object_class, in),
                                                              tool_bytes(in->tag));
}
