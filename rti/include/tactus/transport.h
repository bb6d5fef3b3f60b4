/* Changes of order type and transportation type. <tactus/federate.h> has the rules that all calls
 * share.
 *
 * A change holds for what this federate sends from then on. It lasts while the federate owns the
 * attribute or publishes the interaction class; after that the FOM's type holds again. Best effort
 * is named on each message, and is lost only to an update rate.
 *
 * The calls on an object fail with ObjectInstanceNotKnown or AttributeNotDefined, and those on a
 * class with InteractionClassNotDefined. Null `attributes` with a count of zero means all that the
 * federate owns. */
#ifndef TACTUS_TRANSPORT_H
#define TACTUS_TRANSPORT_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

/* Sets the preferred order; that of the privilege to delete is the deletion's. Fails with
 * AttributeNotOwned or InvalidOrderType. */
TACTUS_API tactus_status tactus_change_attribute_order_type(tactus_federate *federate,
                                                            tactus_object object,
                                                            const tactus_attribute *attributes,
                                                            size_t count, tactus_order order);

/* Fails with InteractionClassNotPublished or InvalidOrderType. */
TACTUS_API tactus_status tactus_change_interaction_order_type(
    tactus_federate *federate, tactus_interaction_class interaction_class, tactus_order order);

/* The answer is the callback confirm_attribute_transportation_type_change. Fails with
 * AttributeNotOwned, AttributeAlreadyBeingChanged or InvalidTransportationType. */
TACTUS_API tactus_status tactus_request_attribute_transportation_type_change(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, tactus_transportation transportation);

/* Asks for the type that the attribute's owner uses, which is the FOM's if it has none. The answer
 * is the callback report_attribute_transportation_type. */
TACTUS_API tactus_status tactus_query_attribute_transportation_type(tactus_federate *federate,
                                                                    tactus_object object,
                                                                    tactus_attribute attribute);

/* The answer is the callback confirm_interaction_transportation_type_change. Fails with
 * InteractionClassNotPublished, InteractionClassAlreadyBeingChanged or InvalidTransportationType.
 */
TACTUS_API tactus_status tactus_request_interaction_transportation_type_change(
    tactus_federate *federate, tactus_interaction_class interaction_class,
    tactus_transportation transportation);

/* Asks for the type that the federate `sender` uses for the class. The answer is the callback
 * report_interaction_transportation_type. Fails with InvalidFederateHandle. */
TACTUS_API tactus_status tactus_query_interaction_transportation_type(
    tactus_federate *federate, tactus_federate_handle sender,
    tactus_interaction_class interaction_class);

/* Sets the order that the attributes prefer in each object of the class, or of a subclass, in which
 * the federate comes to own them from now on. The default of the closest class holds. Null
 * `attributes` with a count of zero means all. Fails with ObjectClassNotDefined,
 * AttributeNotDefined or InvalidOrderType. */
TACTUS_API tactus_status tactus_change_default_attribute_order_type(
    tactus_federate *federate, tactus_object_class object_class, const tactus_attribute *attributes,
    size_t count, tactus_order order);

/* The same for their transportation, with InvalidTransportationType. No callback confirms it. */
TACTUS_API tactus_status tactus_change_default_attribute_transportation_type(
    tactus_federate *federate, tactus_object_class object_class, const tactus_attribute *attributes,
    size_t count, tactus_transportation transportation);

/* The order named "Receive" or "TimeStamp". Fails with InvalidOrderName. */
TACTUS_API tactus_status tactus_get_order_type(tactus_federate *federate, const char *name,
                                               tactus_order *order);

/* The reverse; the name lives forever. Fails with InvalidOrderType. */
TACTUS_API tactus_status tactus_get_order_name(tactus_federate *federate, tactus_order order,
                                               const char **name);

/* The type named "HLAreliable" or "HLAbestEffort". Fails with InvalidTransportationName. */
TACTUS_API tactus_status tactus_get_transportation_type(tactus_federate *federate, const char *name,
                                                        tactus_transportation *transportation);

/* The reverse; the name lives forever. Fails with InvalidTransportationType. */
TACTUS_API tactus_status tactus_get_transportation_name(tactus_federate *federate,
                                                        tactus_transportation transportation,
                                                        const char **name);

TACTUS_END_DECLARATIONS

#endif
