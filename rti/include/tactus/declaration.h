/* Declaration management, and the FOM's names and handles. <tactus/federate.h> has the rules that
 * all calls share.
 *
 * A subscription is in force when its call returns, which takes a round trip.
 *
 * A handle that the FOM lacks gives ObjectClassNotDefined, AttributeNotDefined,
 * InteractionClassNotDefined or InteractionParameterNotDefined, and so does a member that is not
 * one of the given class. A name that it lacks gives NameNotFound. */
#ifndef TACTUS_DECLARATION_H
#define TACTUS_DECLARATION_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

/* The class of this full name, with or without its root ("Vehicle.Car"). The last part alone does
 * if just one class has it. */
TACTUS_API tactus_status tactus_get_object_class_handle(tactus_federate *federate, const char *name,
                                                        tactus_object_class *handle);

/* As tactus_get_object_class_handle, for an interaction class. */
TACTUS_API tactus_status tactus_get_interaction_class_handle(tactus_federate *federate,
                                                             const char *name,
                                                             tactus_interaction_class *handle);

/* An attribute that the class declares or inherits. It has the same handle in every subclass. */
TACTUS_API tactus_status tactus_get_attribute_handle(tactus_federate *federate,
                                                     tactus_object_class object_class,
                                                     const char *name, tactus_attribute *handle);

/* As tactus_get_attribute_handle, for a parameter. */
TACTUS_API tactus_status tactus_get_parameter_handle(tactus_federate *federate,
                                                     tactus_interaction_class interaction_class,
                                                     const char *name, tactus_parameter *handle);

/* The class's full name, with its root. This and the next three live until resignation. */
TACTUS_API tactus_status tactus_get_object_class_name(tactus_federate *federate,
                                                      tactus_object_class handle,
                                                      const char **name);

/* The interaction class's full name, with its root. */
TACTUS_API tactus_status tactus_get_interaction_class_name(tactus_federate *federate,
                                                           tactus_interaction_class handle,
                                                           const char **name);

/* The name of one of the class's attributes. */
TACTUS_API tactus_status tactus_get_attribute_name(tactus_federate *federate,
                                                   tactus_object_class object_class,
                                                   tactus_attribute handle, const char **name);

/* The name of one of the class's parameters. */
TACTUS_API tactus_status tactus_get_parameter_name(tactus_federate *federate,
                                                   tactus_interaction_class interaction_class,
                                                   tactus_parameter handle, const char **name);

/* Adds to the attributes published for the class. Here and in the next three, null `attributes`
 * with a count of zero means all that the class has. */
TACTUS_API tactus_status tactus_publish_object_class_attributes(tactus_federate *federate,
                                                                tactus_object_class object_class,
                                                                const tactus_attribute *attributes,
                                                                size_t count);

/* Stops publishing them, and gives them up in the federate's objects of that class. Fails with
 * OwnershipAcquisitionPending. */
TACTUS_API tactus_status tactus_unpublish_object_class_attributes(
    tactus_federate *federate, tactus_object_class object_class, const tactus_attribute *attributes,
    size_t count);

/* Adds to the attributes subscribed for the class. Objects that exist already are discovered. */
TACTUS_API tactus_status tactus_subscribe_object_class_attributes(
    tactus_federate *federate, tactus_object_class object_class, const tactus_attribute *attributes,
    size_t count);

/* Stops their reflection at once, queued updates included. Known objects stay known. */
TACTUS_API tactus_status tactus_unsubscribe_object_class_attributes(
    tactus_federate *federate, tactus_object_class object_class, const tactus_attribute *attributes,
    size_t count);

/* Lets the federate send interactions of exactly this class. */
TACTUS_API tactus_status tactus_publish_interaction_class(
    tactus_federate *federate, tactus_interaction_class interaction_class);

/* The reverse of publishing; nothing if the class is not published. */
TACTUS_API tactus_status tactus_unpublish_interaction_class(
    tactus_federate *federate, tactus_interaction_class interaction_class);

/* Receives the class, and its subclasses promoted to it. */
TACTUS_API tactus_status tactus_subscribe_interaction_class(
    tactus_federate *federate, tactus_interaction_class interaction_class);

/* Stops its delivery at once, queued interactions included. */
TACTUS_API tactus_status tactus_unsubscribe_interaction_class(
    tactus_federate *federate, tactus_interaction_class interaction_class);

/* Update rates. `rate` names one of the FOM's; null, "" and "HLAdefault" mean no limit. Any other
 * fails with InvalidUpdateRateDesignator. */

/* Sets the rate of attributes that are subscribed, or are about to be, with regions or without. It
 * lasts until it is set again. A best-effort value that was sent in receive
 * order is then dropped if the object's last value of that attribute was reflected less than a
 * period before, by the wall clock. Null `attributes` with a count of zero means all. */
TACTUS_API tactus_status tactus_set_update_rate(tactus_federate *federate,
                                                tactus_object_class object_class,
                                                const tactus_attribute *attributes, size_t count,
                                                const char *rate);

/* Gives zero for no limit. */
TACTUS_API tactus_status tactus_get_update_rate_value(tactus_federate *federate, const char *rate,
                                                      double *hertz);

/* The highest rate at which any federate that knows the object subscribes to the attribute; zero if
 * one has no limit, or none subscribes. Fails with ObjectInstanceNotKnown or AttributeNotDefined.
 */
TACTUS_API tactus_status tactus_get_update_rate_value_for_attribute(tactus_federate *federate,
                                                                    tactus_object object,
                                                                    tactus_attribute attribute,
                                                                    double *hertz);

TACTUS_END_DECLARATIONS

#endif
