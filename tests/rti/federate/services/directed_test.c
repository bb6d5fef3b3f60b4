/* Directed interactions. Event and Chat may be directed at a Vehicle. */
#include "federate/fixture.h"
#include "federate/services/rewind.h"

#include <string.h>

SUITE(directed);

static const char MODULE[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2025'><objects><objectClass>"
    "<name>HLAobjectRoot</name><objectClass><name>Vehicle</name>"
    "<directedInteraction><name>HLAinteractionRoot.Event</name></directedInteraction>"
    "<directedInteraction><name>Chat</name></directedInteraction>"
    "</objectClass></objectClass></objects></objectModel>";

static tactus_federate *sender, *owner, *other;
static tactus_object van;

/* `owner` has the car `van`, which all three know. Both others subscribe by ownership. */
static void open_with(tactus_federation_options options, unsigned sends, unsigned receives)
{
    OK(tactus_fom_load_text(the_model, MODULE, strlen(MODULE), "directed.xml"));
    create(options);
    sender = joined("s", sends);
    owner = joined("o", PUBLISHES | receives);
    other = joined("p", PUBLISHES | receives);
    van = named_object(owner, car, "van");
    OK(tactus_subscribe_object_class_attributes(sender, vehicle, NULL, 0));
    OK(tactus_subscribe_object_class_attributes(other, vehicle, NULL, 0));
    OK(tactus_publish_object_class_directed_interactions(sender, vehicle, NULL, 0));
    OK(tactus_subscribe_object_class_directed_interactions(owner, vehicle, NULL, 0));
    OK(tactus_subscribe_object_class_directed_interactions(other, vehicle, NULL, 0));
    heard(sender);
    heard(other);
}

static const tactus_federation_options RELAYED = {.routes = TACTUS_ROUTES_RELAY};

static tactus_status tell_van(const char *value)
{
    return tactus_send_directed_interaction(sender, chat, van,
                                            &(tactus_parameter_value){words, value, strlen(value)},
                                            1, UNTIMED, NULL);
}

static tactus_status signal_van(double time, tactus_retraction *retraction)
{
    return tactus_send_directed_interaction(sender, event, van, NULL, 0, AT(time),
                                            OPTIONS(tactus_send_options, .retraction = retraction));
}

static void hand_over_the_label(void)
{
    OK(tactus_unconditional_attribute_ownership_divestiture(owner, van, &label, 1));
    OK(tactus_attribute_ownership_acquisition(other, van, &label, 1, NO_TAG));
    HAS(heard(other), "acquired van label");
    heard(owner);
}

static void reaches_owners_and_universal_subscribers(tactus_routes routes)
{
    open_with((tactus_federation_options){.routes = routes}, 0, 0);
    OK(tactus_subscribe_interaction_class(other, chat));
    OK(tell_van("1"));
    HEARS(owner, "s:Chat(words=1) to van RO");
    HEARS(other, "");
    OK(tactus_subscribe_object_class_directed_interactions_universally(other, vehicle, &chat, 1));
    heard(sender);
    OK(tell_van("2"));
    HEARS(other, "s:Chat(words=2) to van RO");
    HEARS(owner, "s:Chat(words=2) to van RO");
    OK(tactus_subscribe_object_class_directed_interactions(other, vehicle, &chat, 1));
    OK(tell_van("3"));
    HEARS(other, "");
    hand_over_the_label();
    OK(tactus_unconditional_attribute_ownership_divestiture(owner, van, NULL, 0));
    heard(other);
    heard(sender);
    OK(tell_van("4"));
    HEARS(sender, ""); /* on direct routes it is asked for the body */
    HEARS(other, "s:Chat(words=4) to van RO");
    HEARS(owner, "");
}

Test(directed, reaches_owners_and_universal_subscribers_when_relayed)
{
    reaches_owners_and_universal_subscribers(TACTUS_ROUTES_RELAY);
}

Test(directed, reaches_owners_and_universal_subscribers_on_direct_routes)
{
    reaches_owners_and_universal_subscribers(TACTUS_ROUTES_DIRECT);
    CHECK(world_bodies_landed(the_world) >= 4);
}

Test(directed, grant_waits_for_a_body_that_is_late)
{
    open_with((tactus_federation_options){.routes = TACTUS_ROUTES_DIRECT}, REGULATES, CONSTRAINED);
    world_slow_bodies(the_world, 0);
    OK(signal_van(5, NULL));
    OK(tactus_time_advance_request(sender, AT(20)));
    OK(tactus_next_message_request(owner, AT(10)));
    HEARS(owner, "");
    world_slow_bodies(the_world, 1);
    world_settle(the_world);
    HEARS(owner, "s:Event() to van@5 TSO; grant 5");
}

Test(directed, is_ordered_by_time_and_can_be_retracted)
{
    open_with(RELAYED, REGULATES, CONSTRAINED);
    tactus_retraction handle;
    OK(signal_van(7, NULL));
    OK(signal_van(5, &handle));
    OK(signal_van(3, NULL));
    GIVES(INVALID_LOGICAL_TIME, signal_van(0.5, NULL));
    OK(tactus_retract(sender, handle));
    OK(tactus_time_advance_request(sender, AT(20)));
    OK(tactus_time_advance_request(owner, AT(10)));
    HEARS(owner, "s:Event() to van@3 TSO; s:Event() to van@7 TSO; grant 10");
}

Test(directed, is_promoted_to_the_subscribed_class)
{
    open_with(RELAYED, 0, 0);
    tactus_parameter_value values[] = {{text, "t", 1}, {power, "9", 1}};
    GIVES(INTERACTION_CLASS_NOT_PUBLISHED,
          tactus_send_directed_interaction(sender, blast, van, values, 2, UNTIMED, NULL));
    OK(tactus_publish_object_class_directed_interactions(sender, vehicle, &blast, 1));
    OK(tactus_send_directed_interaction(sender, blast, van, values, 2, UNTIMED,
                                        OPTIONS(tactus_send_options, .user_tag = {"tag", 3})));
    HEARS(owner, "s:Event(text=t) to van RO #tag");
}

Test(directed, needs_the_fom_a_publication_and_a_known_object)
{
    open_with(RELAYED, 0, 0);
    FAILS(sender, INTERACTION_CLASS_NOT_DEFINED,
          tactus_publish_object_class_directed_interactions(sender, tree, &chat, 1), "Chat",
          "Tree");
    GIVES(OBJECT_CLASS_NOT_DEFINED, tactus_subscribe_object_class_directed_interactions(
                                        sender, (tactus_object_class){99}, NULL, 0));
    GIVES(OBJECT_INSTANCE_NOT_KNOWN,
          tactus_send_directed_interaction(sender, chat, (tactus_object){van.id + 1}, NULL, 0,
                                           UNTIMED, NULL));
    GIVES(INTERACTION_PARAMETER_NOT_DEFINED,
          tactus_send_directed_interaction(sender, chat, van, &(tactus_parameter_value){text}, 1,
                                           UNTIMED, NULL));
    GIVES(INTERACTION_CLASS_NOT_PUBLISHED, send_chat(sender, "plain", UNTIMED));
    OK(tactus_unpublish_object_class_directed_interactions(sender, vehicle, &chat, 1));
    FAILS(sender, INTERACTION_CLASS_NOT_PUBLISHED, tell_van("x"), "van", "Chat");
    OK(signal_van(1, NULL));
}

Test(directed, is_dropped_after_an_unsubscription_or_a_deletion)
{
    open_with(RELAYED, 0, 0);
    OK(tell_van("queued"));
    OK(tactus_unsubscribe_object_class_directed_interactions(owner, vehicle, NULL, 0));
    HEARS(owner, "");
    OK(tactus_subscribe_object_class_directed_interactions(owner, vehicle, NULL, 0));
    OK(tactus_delete_object_instance(owner, van, UNTIMED, NULL));
    OK(tell_van("late"));
    HEARS(owner, "");
    HEARS(sender, "o:remove van RO");
}

Test(directed, follows_the_changed_types_of_its_class)
{
    open_with(RELAYED, REGULATES, 0);
    OK(tactus_change_interaction_order_type(sender, event, TACTUS_ORDER_RECEIVE));
    OK(tactus_request_interaction_transportation_type_change(sender, event,
                                                             TACTUS_TRANSPORTATION_BEST_EFFORT));
    OK(tactus_unpublish_interaction_class(sender, event));
    OK(signal_van(5, NULL));
    HEARS(owner, "s:Event() to van best effort@5 RO");
    OK(tactus_unpublish_object_class_directed_interactions(sender, vehicle, NULL, 0));
    OK(tactus_publish_object_class_directed_interactions(sender, vehicle, NULL, 0));
    OK(signal_van(5, NULL));
    flush(sender);
    HEARS(owner, "s:Event() to van@5 TSO>RO");
}

static void undeclare(tactus_federate *first)
{
    OK(tactus_unpublish_object_class_directed_interactions(first, vehicle, NULL, 0));
    OK(tactus_unsubscribe_object_class_directed_interactions(owner, vehicle, NULL, 0));
}

Test(directed, comes_back_with_its_declarations_in_a_restore)
{
    hears_of_saves = true;
    open_with(RELAYED, REGULATES, CONSTRAINED);
    tactus_federate *all[] = {sender, owner, other, NULL};
    OK(tactus_time_advance_request(owner, AT(10)));
    OK(tactus_time_advance_request(other, AT(10)));
    OK(signal_van(5, NULL));
    do_and_rewind(all, undeclare);
    OK(signal_van(6, NULL));
    OK(tactus_time_advance_request(sender, AT(20)));
    HEARS(owner, "s:Event() to van@5 TSO; s:Event() to van@6 TSO; grant 10");
}
