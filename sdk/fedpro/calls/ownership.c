/* Ownership management. */
#include "fedpro/calls/values.h"

#define ATTRIBUTES(in) self->federate, tool_object((in)->of), TOOL_SET(attributes, (in)->set)

TOOL_CALL(unconditional_attribute_ownership_divestiture)
{
    return tactus_unconditional_attribute_ownership_divestiture_with_tag(ATTRIBUTES(in),
                                                                         tool_bytes(in->tag));
}

TOOL_CALL(negotiated_attribute_ownership_divestiture)
{
    return tactus_negotiated_attribute_ownership_divestiture(ATTRIBUTES(in), tool_bytes(in->tag));
}

TOOL_CALL(confirm_divestiture)
{
    return tactus_confirm_divestiture(ATTRIBUTES(in), tool_bytes(in->tag));
}

TOOL_CALL(attribute_ownership_acquisition)
{
    return tactus_attribute_ownership_acquisition(ATTRIBUTES(in), tool_bytes(in->tag));
}

TOOL_CALL(attribute_ownership_acquisition_if_available)
{
    return tactus_attribute_ownership_acquisition_if_available_with_tag(ATTRIBUTES(in),
                                                                        tool_bytes(in->tag));
}

TOOL_CALL(attribute_ownership_release_denied)
{
    return tactus_attribute_ownership_release_denied_with_tag(ATTRIBUTES(in), tool_bytes(in->tag));
}

TOOL_CALL(attribute_ownership_divestiture_if_wanted)
{
    const tactus_attribute *divested = NULL;
    size_t count = 0;
    TAC_TRY(tactus_attribute_ownership_divestiture_if_wanted_with_tag(
        ATTRIBUTES(in), tool_bytes(in->tag), &divested, &count));
    return tool_reply_set(self, tool_set_of_attributes(self, divested, count));
}

TOOL_CALL(cancel_negotiated_attribute_ownership_divestiture)
{
    return tactus_cancel_negotiated_attribute_ownership_divestiture(ATTRIBUTES(in));
}

TOOL_CALL(cancel_attribute_ownership_acquisition)
{
    return tactus_cancel_attribute_ownership_acquisition(ATTRIBUTES(in));
}

/* Each attribute gets an answer of its own, which is all that the clients of 2010 can take. */
TOOL_CALL(query_attribute_ownership)
{
    tactus_object object = tool_object(in->of);
    const tactus_attribute *attributes = tool_attributes(self, in->set);
    /* A call that is refused has no answer at all. */
    TAC_TRY(
        tactus_get_known_object_class_handle(self->federate, object, &(tactus_object_class){0}));
    for (size_t i = 0; i < TOOL_COUNT(in->set); i++)
        TAC_TRY(tactus_is_attribute_owned_by_federate(self->federate, object, attributes[i],
                                                      &(bool){0}));
    for (size_t i = 0; i < TOOL_COUNT(in->set); i++)
        TAC_TRY(tactus_query_attribute_ownership(self->federate, object, attributes[i]));
    return TACTUS_OK;
}

TOOL_CALL(is_attribute_owned_by_federate)
{
    bool owned;
    TAC_TRY(tactus_is_attribute_owned_by_federate(self->federate, tool_object(in->first),
                                                  tool_attribute(in->second), &owned));
    return tool_reply_flag(self, owned);
}

TOOL_FORWARD_ATTRIBUTES(request_attribute_ownership_assumption, tactus_object_attributes)
TOOL_FORWARD_ATTRIBUTES(request_divestiture_confirmation, tactus_object_attributes)
TOOL_FORWARD_ATTRIBUTES(attribute_ownership_acquisition_notification, tactus_object_attributes)
TOOL_FORWARD_ATTRIBUTES(attribute_ownership_unavailable, tactus_object_attributes)
TOOL_FORWARD_ATTRIBUTES(request_attribute_ownership_release, tactus_object_attributes)
TOOL_FORWARD_UNTAGGED(confirm_attribute_ownership_acquisition_cancellation)

static void inform(TOOL_HEARING(tactus_object object, tactus_attribute attribute,
                                tactus_federate_handle owner))
{
    tactus_object_attributes about = {.object = object, .attributes = &attribute, .count = 1};
    if (owner.id)
        TOOL_TELL(self, inform_attribute_ownership, TOOL_ABOUT(&about),
                  .handle = tool_handle(self, owner.id));
    else
        TOOL_TELL(self, attribute_is_not_owned, TOOL_ABOUT(&about));
}

static void owned_by_rti(TOOL_HEARING(tactus_object object, tactus_attribute attribute))
{
    tactus_object_attributes about = {.object = object, .attributes = &attribute, .count = 1};
    TOOL_TELL(self, attribute_is_owned_by_rti, TOOL_ABOUT(&about));
}

void tool_hear_ownership(tactus_callbacks *callbacks)
{
    callbacks->request_attribute_ownership_assumption = request_attribute_ownership_assumption;
    callbacks->request_divestiture_confirmation = request_divestiture_confirmation;
    callbacks->attribute_ownership_acquisition_notification =
        attribute_ownership_acquisition_notification;
    callbacks->attribute_ownership_unavailable = attribute_ownership_unavailable;
    callbacks->request_attribute_ownership_release = request_attribute_ownership_release;
    callbacks->confirm_attribute_ownership_acquisition_cancellation =
        confirm_attribute_ownership_acquisition_cancellation;
    callbacks->inform_attribute_ownership = inform;
    callbacks->attribute_is_owned_by_rti = owned_by_rti;
}
