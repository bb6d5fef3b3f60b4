/* Relevance advisories, their switches, and passive subscription. */
#include "federate/fixture.h"

SUITE(advisories);

Test(advisories, registration_is_relevant_while_another_wants_a_published_attribute)
{
    tactus_federate *a = joined("a", SUBSCRIBES);
    tactus_federate *b = joined("b", 0);
    OK(tactus_enable_object_class_relevance_advisory_switch(a));
    OK(tactus_publish_object_class_attributes(a, car, &position, 1));
    OK(tactus_subscribe_object_class_attributes(b, car, &wheels, 1));
    HEARS(a, "");
    OK(tactus_subscribe_object_class_attributes(b, vehicle, &position, 1));
    HEARS(a, "start Car");
    OK(tactus_subscribe_object_class_attributes_passively(b, vehicle, &position, 1));
    HEARS(a, "stop Car");
    OK(tactus_publish_object_class_attributes(a, car, &wheels, 1));
    HEARS(a, "start Car");
    free_early(b);
    HEARS(a, "stop Car");
}

Test(advisories, interactions_are_relevant_while_another_actively_wants_the_class_or_one_above)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", 0);
    OK(tactus_enable_interaction_relevance_advisory_switch(a));
    OK(tactus_subscribe_interaction_class_passively(b, event));
    HEARS(a, "");
    OK(send_event(a, "x", UNTIMED));
    HEARS(b, "a:Event(text=x) RO");
    OK(tactus_subscribe_interaction_class(b, event));
    HEARS(a, "send Event; send Blast");
    OK(tactus_subscribe_interaction_class(b, blast));
    OK(tactus_unsubscribe_interaction_class(b, event));
    HEARS(a, "hush Event");
    OK(tactus_unpublish_interaction_class(a, blast));
    OK(tactus_publish_interaction_class(a, blast));
    HEARS(a, "send Blast");
}

Test(advisories, updates_are_relevant_by_the_known_class_and_the_advice_follows_the_owner)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", PUBLISHES);
    tactus_federate *c = joined("c", 0);
    OK(tactus_enable_attribute_relevance_advisory_switch(a));
    OK(tactus_enable_attribute_relevance_advisory_switch(b));
    OK(tactus_subscribe_object_class_attributes_passively(b, vehicle, NULL, 0));
    tactus_object taxi = named_object(a, car, "taxi");
    OK(update(a, taxi, label, "x", UNTIMED));
    HEARS(b, "a:new Vehicle taxi; a:taxi(label=x) RO");
    HEARS(a, "");
    OK(tactus_subscribe_object_class_attributes(c, vehicle, NULL, 0));
    OK(tactus_subscribe_object_class_attributes(c, car, &wheels, 1));
    HEARS(a, "on taxi position label");
    OK(tactus_attribute_ownership_acquisition(b, taxi, &label, 1, NO_TAG));
    OK(tactus_unconditional_attribute_ownership_divestiture(a, taxi, &label, 1));
    HEARS(b, "acquired taxi label; on taxi label");
    heard(c);
    OK(tactus_local_delete_object_instance(c, taxi));
    HEARS(a, "off taxi position; on taxi wheels");
    HEARS(b, "off taxi label");
    free_early(c);
    HEARS(a, "off taxi wheels");
}

Test(advisories, a_switch_silences_at_once_and_tells_the_whole_state_when_turned_on)
{
    static const struct {
        tactus_status (*enable)(tactus_federate *federate), (*disable)(tactus_federate *federate);
        tactus_status is_on, is_off;
        const char *state;
    } SWITCHES[] = {
#define SWITCH(name, constant, state)                                                              \
    {tactus_enable_##name##_relevance_advisory_switch,                                             \
     tactus_disable_##name##_relevance_advisory_switch,                                            \
     TACTUS_##constant##_RELEVANCE_ADVISORY_SWITCH_IS_ON,                                          \
     TACTUS_##constant##_RELEVANCE_ADVISORY_SWITCH_IS_OFF, state}
        SWITCH(object_class, OBJECT_CLASS, "start Vehicle; start Car"),
        SWITCH(attribute, ATTRIBUTE, "on bus position label"),
        SWITCH(interaction, INTERACTION, "send Event; send Blast; send Chat")};
    tactus_federate *a = joined("a", PUBLISHES);
    joined("b", SUBSCRIBES);
    named_object(a, vehicle, "bus");
    for (size_t i = 0; i < 3; i++) {
        GIVES(INVALID_ARGUMENT, SWITCHES[i].enable(NULL));
        GIVES(NOT_CONNECTED, SWITCHES[i].disable(unconnected()));
        CHECK(SWITCHES[i].disable(a) == SWITCHES[i].is_off);
        OK(SWITCHES[i].enable(a));
        CHECK(SWITCHES[i].enable(a) == SWITCHES[i].is_on);
        OK(SWITCHES[i].disable(a));
        HEARS(a, "");
        OK(SWITCHES[i].enable(a));
        OK(SWITCHES[i].disable(a));
        OK(SWITCHES[i].enable(a));
        HEARS(a, SWITCHES[i].state);
    }
}

Test(advisories, the_model_sets_the_switches_of_those_who_join)
{
    tactus_fom *switches = model_of("<objectModel><switches>"
                                    "<objectClassRelevanceAdvisory isEnabled='false'/>"
                                    "<interactionRelevanceAdvisory isEnabled='true'/>"
                                    "</switches></objectModel>",
                                    "switches.xml");
    joined("b", SUBSCRIBES);
    OK(tactus_join(connected(), OPTIONS(tactus_setup, .fom = switches), 1));
    tactus_federate *a = joined("a", PUBLISHES);
    HEARS(a, "send Event; send Blast; send Chat");
    GIVES(INVALID_ARGUMENT, tactus_subscribe_interaction_class_passively(NULL, chat));
    GIVES(OBJECT_CLASS_NOT_DEFINED, tactus_subscribe_object_class_attributes_passively(
                                        a, (tactus_object_class){99}, NULL, 0));
}
