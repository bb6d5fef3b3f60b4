/* Directed interactions, which are sent to one object. <tactus/federate.h> has the rules that all
 * calls share, and <tactus/objects.h> those of sending.
 *
 * The FOM says which interaction classes may be directed at an object class. That covers the
 * subclasses of both, and so does a subscription. A publication covers the object class's
 * subclasses. A federate goes by the class at which it knows the object. These declarations are
 * apart from those of plain interactions, and make no object be discovered.
 *
 * In a declaration, null `interactions` with a count of zero means all that the FOM directs at the
 * class. One fails with ObjectClassNotDefined, or with InteractionClassNotDefined, also for a class
 * that the FOM does not direct there. */
#ifndef TACTUS_DIRECTED_H
#define TACTUS_DIRECTED_H

#include <tactus/objects.h>

TACTUS_BEGIN_DECLARATIONS

/* Adds to the classes that the federate may send to objects of the class. */
TACTUS_API tactus_status tactus_publish_object_class_directed_interactions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_interaction_class *interactions, size_t count);

/* The reverse; nothing for those that are not published. */
TACTUS_API tactus_status tactus_unpublish_object_class_directed_interactions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_interaction_class *interactions, size_t count);

/* Receives those that are sent to an object of which the federate owns an attribute, through the
 * callback receive_directed_interaction. It takes a round trip. */
TACTUS_API tactus_status tactus_subscribe_object_class_directed_interactions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_interaction_class *interactions, size_t count);

/* The same for every object that the federate knows. For each pair of classes, the latest of these
 * two calls holds. */
TACTUS_API tactus_status tactus_subscribe_object_class_directed_interactions_universally(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_interaction_class *interactions, size_t count);

/* Stops their delivery at once, queued interactions included. */
TACTUS_API tactus_status tactus_unsubscribe_object_class_directed_interactions(
    tactus_federate *federate, tactus_object_class object_class,
    const tactus_interaction_class *interactions, size_t count);

/* Sends an interaction to an object. Its order and transportation are those of its class. Fails
 * with ObjectInstanceNotKnown, InteractionClassNotDefined, InteractionClassNotPublished or
 * InteractionParameterNotDefined. */
TACTUS_API tactus_status tactus_send_directed_interaction(
    tactus_federate *federate, tactus_interaction_class interaction_class, tactus_object object,
    const tactus_parameter_value *values, size_t count, tactus_time time,
    const tactus_send_options *options);

TACTUS_END_DECLARATIONS

#endif
