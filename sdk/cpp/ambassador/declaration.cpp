/* Declaration management. */
#include "ambassador/ambassador.h"

namespace tac {

void Ambassador::publishObjectClassAttributes(ObjectClassHandle objectClass,
                                              const AttributeHandleSet &attributes)
{
    Array set(attributes);
    session.check(
        tactus_publish_object_class_attributes(federate, to_c(objectClass), set.data, set.count));
}

void Ambassador::unpublishObjectClass(ObjectClassHandle objectClass)
{
    session.check(
        tactus_unpublish_object_class_attributes(federate, to_c(objectClass), nullptr, 0));
}

void Ambassador::unpublishObjectClassAttributes(ObjectClassHandle objectClass,
                                                const AttributeHandleSet &attributes)
{
    Array set(attributes);
    session.check(
        tactus_unpublish_object_class_attributes(federate, to_c(objectClass), set.data, set.count));
}

void Ambassador::publishInteractionClass(InteractionClassHandle interactionClass)
{
    session.check(tactus_publish_interaction_class(federate, to_c(interactionClass)));
}

void Ambassador::unpublishInteractionClass(InteractionClassHandle interactionClass)
{
    session.check(tactus_unpublish_interaction_class(federate, to_c(interactionClass)));
}

void Ambassador::subscribeObjectClassAttributes(ObjectClassHandle objectClass,
                                                const AttributeHandleSet &attributes, bool active,
                                                const std::wstring &updateRate)
{
    Array set(attributes);
    tactus_object_class of = to_c(objectClass);
    std::string rate = narrow(updateRate);
    /* The rate changes while the subscription is not active, so that owners get one advisory. */
    if (!active) {
        double hertz = 0;
        session.check(tactus_get_update_rate_value(federate, rate.c_str(), &hertz));
        session.check(
            tactus_subscribe_object_class_attributes_passively(federate, of, set.data, set.count));
    }
    session.check(tactus_set_update_rate(federate, of, set.data, set.count, rate.c_str()));
    if (active)
        session.check(tactus_subscribe_object_class_attributes(federate, of, set.data, set.count));
}

void Ambassador::unsubscribeObjectClass(ObjectClassHandle objectClass)
{
    session.check(
        tactus_unsubscribe_object_class_attributes(federate, to_c(objectClass), nullptr, 0));
}

void Ambassador::unsubscribeObjectClassAttributes(ObjectClassHandle objectClass,
                                                  const AttributeHandleSet &attributes)
{
    Array set(attributes);
    session.check(tactus_unsubscribe_object_class_attributes(federate, to_c(objectClass), set.data,
                                                             set.count));
}

void Ambassador::subscribeInteractionClass(InteractionClassHandle interactionClass, bool active)
{
    auto subscribe =
        active ? tactus_subscribe_interaction_class : tactus_subscribe_interaction_class_passively;
    session.check(subscribe(federate, to_c(interactionClass)));
}

void Ambassador::unsubscribeInteractionClass(InteractionClassHandle interactionClass)
{
    session.check(tactus_unsubscribe_interaction_class(federate, to_c(interactionClass)));
}

} // namespace tac
