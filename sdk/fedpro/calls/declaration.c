/* Declaration management. */
#include "fedpro/calls/values.h"

#define ATTRIBUTES(in) self->federate, tool_object_class((in)->of), TOOL_SET(attributes, (in)->set)

TOOL_CALL(publish_object_class_attributes)
{
    return tactus_publish_object_class_attributes(ATTRIBUTES(in));
}

TOOL_CALL(unpublish_object_class)
{
    return tactus_unpublish_object_class_attributes(self->federate, tool_object_class(in->handle),
                                                    NULL, 0);
}

TOOL_CALL(unpublish_object_class_attributes)
{
    return tactus_unpublish_object_class_attributes(ATTRIBUTES(in));
}

TOOL_CALL(publish_interaction_class)
{
    return tactus_publish_interaction_class(self->federate, tool_interaction_class(in->handle));
}

TOOL_CALL(unpublish_interaction_class)
{
    return tactus_unpublish_interaction_class(self->federate, tool_interaction_class(in->handle));
}

TOOL_CALL(subscribe_object_class_attributes)
{
    TAC_TRY(tactus_set_update_rate(ATTRIBUTES(in), NULL));
    return tactus_subscribe_object_class_attributes(ATTRIBUTES(in));
}

TOOL_CALL(subscribe_object_class_attributes_with_rate)
{
    TAC_TRY(tactus_set_update_rate(ATTRIBUTES(in), in->rate));
    return tactus_subscribe_object_class_attributes(ATTRIBUTES(in));
}

/* The rate comes last, or owners would hear of it while the subscription was still active. */
TOOL_CALL(subscribe_object_class_attributes_passively)
{
    TAC_TRY(tactus_subscribe_object_class_attributes_passively(ATTRIBUTES(in)));
    return tactus_set_update_rate(ATTRIBUTES(in), NULL);
}

TOOL_CALL(subscribe_object_class_attributes_passively_with_rate)
{
    TAC_TRY(tactus_get_update_rate_value(self->federate, in->rate, &(double){0}));
    TAC_TRY(tactus_subscribe_object_class_attributes_passively(ATTRIBUTES(in)));
    return tactus_set_update_rate(ATTRIBUTES(in), in->rate);
}

TOOL_CALL(unsubscribe_object_class)
{
    return tactus_unsubscribe_object_class_attributes(self->federate, tool_object_class(in->handle),
                                                      NULL, 0);
}

TOOL_CALL(unsubscribe_object_class_attributes)
{
    return tactus_unsubscribe_object_class_attributes(ATTRIBUTES(in));
}

TOOL_CALL(subscribe_interaction_class)
{
    return tactus_subscribe_interaction_class(self->federate, tool_interaction_class(in->handle));
}

TOOL_CALL(subscribe_interaction_class_passively)
{
    return tactus_subscribe_interaction_class_passively(self->federate,
                                                        tool_interaction_class(in->handle));
}

TOOL_CALL(unsubscribe_interaction_class)
{
    return tactus_unsubscribe_interaction_class(self->federate, tool_interaction_class(in->handle));
}

#define DIRECTED(in)                                                                               \
    self->federate, tool_object_class((in)->of), TOOL_SET(interaction_classes, (in)->set)

TOOL_CALL(publish_object_class_directed_interactions)
{
    return tactus_publish_object_class_directed_interactions(DIRECTED(in));
}

TOOL_CALL(unpublish_object_class_directed_interactions)
{
    return tactus_unpublish_object_class_directed_interactions(
        self->federate, tool_object_class(in->handle), NULL, 0);
}

TOOL_CALL(unpublish_object_class_directed_interactions_with_set)
{
    return tactus_unpublish_object_class_directed_interactions(DIRECTED(in));
}

TOOL_CALL(subscribe_object_class_directed_interactions)
{
    return tactus_subscribe_object_class_directed_interactions(DIRECTED(in));
}

TOOL_CALL(subscribe_object_class_directed_interactions_universally)
{
    return tactus_subscribe_object_class_directed_interactions_universally(DIRECTED(in));
}

TOOL_CALL(unsubscribe_object_class_directed_interactions)
{
    return tactus_unsubscribe_object_class_directed_interactions(
        self->federate, tool_object_class(in->handle), NULL, 0);
}

TOOL_CALL(unsubscribe_object_class_directed_interactions_with_set)
{
    return tactus_unsubscribe_object_class_directed_interactions(DIRECTED(in));
}

#define FORWARD_CLASS(name, type)                                                                  \
    static void name(TOOL_HEARING(type relevant))                                                  \
    {                                                                                              \
        TOOL_TELL(self, name, .handle = tool_handle(self, relevant.id));                           \
    }

FORWARD_CLASS(start_registration_for_object_class, tactus_object_class)
FORWARD_CLASS(stop_registration_for_object_class, tactus_object_class)
FORWARD_CLASS(turn_interactions_on, tactus_interaction_class)
FORWARD_CLASS(turn_interactions_off, tactus_interaction_class)

void tool_hear_declarations(tactus_callbacks *callbacks)
{
    callbacks->start_registration_for_object_class = start_registration_for_object_class;
    callbacks->stop_registration_for_object_class = stop_registration_for_object_class;
    callbacks->turn_interactions_on = turn_interactions_on;
    callbacks->turn_interactions_off = turn_interactions_off;
}
