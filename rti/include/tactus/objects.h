/* Object management: instances, updates and interactions. <tactus/federate.h> has the rules that
 * all calls share.
 *
 * An update, an interaction or a deletion takes a time, or tactus_no_time(). It is sent in
 * timestamp order if that is preferred (by the FOM, or see <tactus/transport.h>), the federate
 * regulates and a time is given. A time below the federate's promise then gives InvalidLogicalTime.
 * Such a message leaves with the next request or waiting call; all others leave at once. A send
 * waits while a receiver is too far behind, runs no callback meanwhile, and may give TimedOut (see
 * send_timeout) or LimitExceeded. */
#ifndef TACTUS_OBJECTS_H
#define TACTUS_OBJECTS_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

typedef struct tactus_send_options {
    size_t size;
    tactus_bytes user_tag; /* handed to the receivers as it is */
    /* If not null, the message can be retracted, and this takes its handle. The id is zero where
     * nothing is sent in timestamp order, and without the option `standard` for a deletion. */
    tactus_retraction *retraction;
} tactus_send_options;

/* Asks for the sole use of an object name. The outcome comes as the callback
 * object_instance_name_reservation, with LimitExceeded past the executive's limit `names`. A name
 * that starts with "HLA" gives IllegalName. */
TACTUS_API tactus_status tactus_reserve_object_instance_name(tactus_federate *federate,
                                                             const char *name);

/* Gives a reserved name back; it is free once no object has it. Fails with
 * ObjectInstanceNameNotReserved. */
TACTUS_API tactus_status tactus_release_object_instance_name(tactus_federate *federate,
                                                             const char *name);

/* Asks for all of the names or none. The outcome comes as the callback
 * multiple_object_instance_name_reservation. Fails with NameSetWasEmpty or IllegalName, or with
 * LimitExceeded past 256 MiB of names. */
TACTUS_API tactus_status tactus_reserve_multiple_object_instance_names(tactus_federate *federate,
                                                                       const char *const *names,
                                                                       size_t count);

/* Gives all of the names back, or fails with ObjectInstanceNameNotReserved and keeps them all. */
TACTUS_API tactus_status tactus_release_multiple_object_instance_names(tactus_federate *federate,
                                                                       const char *const *names,
                                                                       size_t count);

/* Creates an object, and owns its published attributes. `name` is a reserved one, or null for one
 * that the RTI makes up. Fails with ObjectClassNotPublished, ObjectInstanceNameNotReserved,
 * LimitExceeded or ObjectInstanceNameInUse. A deleted object keeps its name until this federate has
 * had its removal or, if it sent the deletion, can no longer send before that. */
TACTUS_API tactus_status tactus_register_object_instance(tactus_federate *federate,
                                                         tactus_object_class object_class,
                                                         const char *name, tactus_object *object);

/* Sends new values. Attributes whose preferred orders differ travel as two messages. Fails with
 * ObjectInstanceNotKnown, AttributeNotDefined or AttributeNotOwned. */
TACTUS_API tactus_status tactus_update_attribute_values(tactus_federate *federate,
                                                        tactus_object object,
                                                        const tactus_attribute_value *values,
                                                        size_t count, tactus_time time,
                                                        const tactus_send_options *options);

/* Deletes an object; its handle is stale from here on. A receiver that has timestamp-ordered
 * updates of the object queued gets them before a receive-ordered removal. Fails with
 * ObjectInstanceNotKnown or DeletePrivilegeNotHeld. */
TACTUS_API tactus_status tactus_delete_object_instance(tactus_federate *federate,
                                                       tactus_object object, tactus_time time,
                                                       const tactus_send_options *options);

/* Forgets an object here alone, with all its undelivered callbacks. While the federate's
 * subscriptions cover the object, it is discovered anew, at the class that is now closest. Fails
 * with ObjectInstanceNotKnown, FederateOwnsAttributes or OwnershipAcquisitionPending. */
TACTUS_API tactus_status tactus_local_delete_object_instance(tactus_federate *federate,
                                                             tactus_object object);

/* Sends an interaction to every other federate that subscribes. Fails with
 * InteractionClassNotDefined, InteractionClassNotPublished or InteractionParameterNotDefined. */
TACTUS_API tactus_status tactus_send_interaction(tactus_federate *federate,
                                                 tactus_interaction_class interaction_class,
                                                 const tactus_parameter_value *values, size_t count,
                                                 tactus_time time,
                                                 const tactus_send_options *options);

/* Asks the owner for the attributes' current values, through its provide_attribute_value_update.
 * Null `attributes` with a count of zero means all of the known class. Fails with
 * ObjectInstanceNotKnown or AttributeNotDefined. */
TACTUS_API tactus_status tactus_request_attribute_value_update(tactus_federate *federate,
                                                               tactus_object object,
                                                               const tactus_attribute *attributes,
                                                               size_t count, tactus_bytes user_tag);

/* The same for every object of the class and its subclasses. */
TACTUS_API tactus_status tactus_request_class_attribute_value_update(
    tactus_federate *federate, tactus_object_class object_class, const tactus_attribute *attributes,
    size_t count, tactus_bytes user_tag);

/* A registered or discovered object, by name. Fails with ObjectInstanceNotKnown, as do the next
 * two. */
TACTUS_API tactus_status tactus_get_object_instance_handle(tactus_federate *federate,
                                                           const char *name, tactus_object *object);

/* An object's name, which lives as long as the handle is valid. */
TACTUS_API tactus_status tactus_get_object_instance_name(tactus_federate *federate,
                                                         tactus_object object, const char **name);

/* The class at which this federate registered or discovered the object. */
TACTUS_API tactus_status tactus_get_known_object_class_handle(tactus_federate *federate,
                                                              tactus_object object,
                                                              tactus_object_class *object_class);

/* Whether the FOM turns on conveyProducingFederate. The callbacks here name the producer either
 * way; the standard's interfaces choose their form of a discovery by it. */
TACTUS_API tactus_status tactus_get_convey_producing_federate_switch(tactus_federate *federate,
                                                                     bool *on);

TACTUS_END_DECLARATIONS

#endif
