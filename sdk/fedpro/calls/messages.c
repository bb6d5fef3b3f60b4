/* Object management: the callbacks. */
#include "fedpro/calls/values.h"

static void name_reservation(TOOL_HEARING(const char *name, tactus_status result))
{
    if (result == TACTUS_OK)
        TOOL_TELL(self, object_instance_name_reservation_succeeded, .text = tool_text(self, name));
    else
        TOOL_TELL(self, object_instance_name_reservation_failed, .text = tool_text(self, name));
}

static void names_reservation(TOOL_HEARING(const char *const *names, size_t count,
                                           tactus_status result))
{
    char **texts = TOOL_TAKE(self, char *, count);
    for (size_t i = 0; i < count; i++)
        texts[i] = tool_text(self, names[i]);
    if (result == TACTUS_OK)
        TOOL_TELL(self, multiple_object_instance_name_reservation_succeeded, .n_items = count,
                  .items = texts);
    else
        TOOL_TELL(self, multiple_object_instance_name_reservation_failed, .n_items = count,
                  .items = texts);
}

static void discover(TOOL_HEARING(const tactus_discovery *found))
{
    TOOL_TELL(self, discover_object_instance, .object = tool_handle(self, found->object.id),
              .object_class = tool_handle(self, found->object_class.id),
              .name = tool_text(self, found->name),
              .producer = tool_handle(self, found->producer.id));
}

/* The protocol conveys a region's ranges, and not its handle. */
static Pb__Region *conveyed_region(tool_ambassador *self, tactus_region region)
{
    size_t count = 0;
    tactus_get_dimension_handle_set(self->federate, region, NULL, 0, &count);
    tactus_dimension *dimensions = TOOL_TAKE(self, tactus_dimension, count);
    tactus_get_dimension_handle_set(self->federate, region, dimensions, count, &count);
    Pb__Region *conveyed = TOOL_KEPT(self, Region, region, );
    TOOL_SIZE_LIST(self, conveyed, count);
    for (size_t i = 0; i < count; i++) {
        tactus_range range = {0};
        tactus_get_range_bounds(self->federate, region, dimensions[i], &range);
        Pb__Range *bounds = TOOL_KEPT(self, Range, range, .lower = tool_bound(range.lower),
                                      .upper = tool_bound(range.upper));
        conveyed->items[i] = TOOL_KEPT(self, Extent, extent, .range = bounds,
                                       .dimension = tool_handle(self, dimensions[i].id));
    }
    return conveyed;
}

static Pb__Regions *conveyed_regions(tool_ambassador *self, const tactus_region *regions,
                                     size_t count)
{
    if (!count)
        return NULL;
    Pb__Regions *conveyed = TOOL_KEPT(self, Regions, regions, );
    TOOL_SIZE_LIST(self, conveyed, count);
    for (size_t i = 0; i < count; i++)
        conveyed->items[i] = conveyed_region(self, regions[i]);
    return conveyed;
}

static Pb__Value *value_of(tool_ambassador *self, uint32_t member, const void *data, size_t size)
{
    return TOOL_KEPT(self, Value, value, .member = tool_handle(self, member),
                     .data = tool_data(data, size));
}

static Pb__Values *parameters_of(tool_ambassador *self, const tactus_interaction *message)
{
    Pb__Values *values = TOOL_KEPT(self, Values, values, );
    TOOL_SIZE_LIST(self, values, message->count);
    for (size_t i = 0; i < message->count; i++) {
        const tactus_parameter_value *value = &message->values[i];
        values->items[i] = value_of(self, value->parameter.id, value->data, value->size);
    }
    return values;
}

/* The fields that every message has. Without a time, the last four are empty. */
#define SENT(message)                                                                              \
    .tag = tool_data((message)->user_tag.data, (message)->user_tag.size),                          \
    .producer = tool_handle(self, (message)->sender.id), .time = tool_time(self, (message)->time), \
    .sent_order = tool_order_number((message)->sent_order),                                        \
    .received_order = tool_order_number((message)->received_order),                                \
    .retraction = tool_retraction_handle(self, (message)->retraction)

/* The form with a time has the next number. */
#define TELL_MESSAGE(name, message, ...)                                                           \
    tool_tell(self, TOOL_CALLBACK_##name + ((message)->time.type != TACTUS_TIME_NONE),             \
              &(__typeof__(*((Pb__CallbackRequest *)0)->name)){SENT(message), __VA_ARGS__}.base)

static void reflect(TOOL_HEARING(const tactus_reflection *message))
{
    Pb__Values values = PB__VALUES__INIT;
    TOOL_SIZE_LIST(self, &values, message->count);
    for (size_t i = 0; i < message->count; i++) {
        const tactus_attribute_value *value = &message->values[i];
        values.items[i] = value_of(self, value->attribute.id, value->data, value->size);
    }
    TELL_MESSAGE(reflect_attribute_values, message, .of = tool_handle(self, message->object.id),
                 .values = &values,
                 .transportation = tool_transportation_handle(self, message->transportation),
                 .regions = conveyed_regions(self, message->regions, message->region_count));
}

static void receive(TOOL_HEARING(const tactus_interaction *message))
{
    TELL_MESSAGE(receive_interaction, message,
                 .of = tool_handle(self, message->interaction_class.id),
                 .values = parameters_of(self, message),
                 .transportation = tool_transportation_handle(self, message->transportation),
                 .regions = conveyed_regions(self, message->regions, message->region_count));
}

static void receive_directed(TOOL_HEARING(tactus_object object, const tactus_interaction *message))
{
    TELL_MESSAGE(receive_directed_interaction, message,
                 .of = tool_handle(self, message->interaction_class.id),
                 .object = tool_handle(self, object.id), .values = parameters_of(self, message),
                 .transportation = tool_transportation_handle(self, message->transportation));
}

static void remove_object(TOOL_HEARING(const tactus_removal *message))
{
    TELL_MESSAGE(remove_object_instance, message, .object = tool_handle(self, message->object.id));
    tool_ambassador *ambassador = self;
    TAC_PUSH(ambassador->removed,
             (tool_removed_object){ambassador->made, message->object, message->object_class,
                                   tac_copy_text(message->name)});
}

void tool_forget_removed(tool_ambassador *self, uint64_t callback)
{
    tool_removed_object *items = self->removed.items;
    size_t first = self->first_removed;
    for (; first < self->removed.count && items[first].callback <= callback; first++)
        free(items[first].name);
    if (first > self->removed.count / 2) {
        self->removed.count -= first;
        memmove(items, items + first, self->removed.count * sizeof *items);
        first = 0;
    }
    self->first_removed = first;
}

TOOL_FORWARD_ATTRIBUTES(provide_attribute_value_update, tactus_update_request)
TOOL_FORWARD_UNTAGGED(attributes_in_scope)
TOOL_FORWARD_UNTAGGED(attributes_out_of_scope)
TOOL_FORWARD_UNTAGGED(turn_updates_on_for_object_instance)
TOOL_FORWARD_UNTAGGED(turn_updates_off_for_object_instance)

static void turn_updates_on_at(TOOL_HEARING(const tactus_object_attributes *about,
                                            const char *rate))
{
    TOOL_TELL(self, turn_updates_on_for_object_instance_with_rate, TOOL_ABOUT(about),
              .rate = tool_text(self, rate));
}

static void confirm_attributes(TOOL_HEARING(const tactus_object_attributes *about,
                                            tactus_transportation type))
{
    TOOL_TELL(self, confirm_attribute_transportation_type_change, TOOL_ABOUT(about),
              .handle = tool_transportation_handle(self, type));
}

static void report_attribute(TOOL_HEARING(tactus_object object, tactus_attribute attribute,
                                          tactus_transportation type))
{
    TOOL_TELL(self, report_attribute_transportation_type, .first = tool_handle(self, object.id),
              .second = tool_handle(self, attribute.id),
              .third = tool_transportation_handle(self, type));
}

static void confirm_interaction(TOOL_HEARING(tactus_interaction_class of,
                                             tactus_transportation type))
{
    TOOL_TELL(self, confirm_interaction_transportation_type_change,
              .first = tool_handle(self, of.id), .second = tool_transportation_handle(self, type));
}

static void report_interaction(TOOL_HEARING(tactus_federate_handle sender,
                                            tactus_interaction_class of,
                                            tactus_transportation type))
{
    TOOL_TELL(self, report_interaction_transportation_type, .first = tool_handle(self, sender.id),
              .second = tool_handle(self, of.id), .third = tool_transportation_handle(self, type));
}

void tool_hear_objects(tactus_callbacks *callbacks)
{
    callbacks->object_instance_name_reservation = name_reservation;
    callbacks->multiple_object_instance_name_reservation = names_reservation;
    callbacks->discover_object_instance = discover;
    callbacks->reflect_attribute_values = reflect;
    callbacks->receive_interaction = receive;
    callbacks->receive_directed_interaction = receive_directed;
    callbacks->remove_object_instance = remove_object;
    callbacks->provide_attribute_value_update = provide_attribute_value_update;
    callbacks->attributes_in_scope = attributes_in_scope;
    callbacks->attributes_out_of_scope = attributes_out_of_scope;
    callbacks->turn_updates_on_for_object_instance = turn_updates_on_for_object_instance;
    callbacks->turn_updates_on_at_rate = turn_updates_on_at;
    callbacks->turn_updates_off_for_object_instance = turn_updates_off_for_object_instance;
    callbacks->confirm_attribute_transportation_type_change = confirm_attributes;
    callbacks->report_attribute_transportation_type = report_attribute;
    callbacks->confirm_interaction_transportation_type_change = confirm_interaction;
    callbacks->report_interaction_transportation_type = report_interaction;
}
