/* Ownership management, by the state charts of IEEE 1516.1-2010 clause 7. */
#include "federate/fixture.h"

SUITE(ownership);

#define TAG(literal) ((tactus_bytes){literal, sizeof(literal) - 1})
#define BOTH (tactus_attribute[]){position, label}, 2
#define ONLY(attribute) &(attribute), 1
#define ALL NULL, 0

#define DIVEST(who, ...) tactus_unconditional_attribute_ownership_divestiture(who, bus, __VA_ARGS__)
#define OFFER(who, ...) tactus_negotiated_attribute_ownership_divestiture(who, bus, __VA_ARGS__)
#define CONFIRM(who, ...) tactus_confirm_divestiture(who, bus, __VA_ARGS__)
#define RETRACT(who, ...)                                                                          \
    tactus_cancel_negotiated_attribute_ownership_divestiture(who, bus, __VA_ARGS__)
#define IF_WANTED(who, ...) tactus_attribute_ownership_divestiture_if_wanted(who, bus, __VA_ARGS__)
#define DENY(who, ...) tactus_attribute_ownership_release_denied(who, bus, __VA_ARGS__)
#define ACQUIRE(who, ...) tactus_attribute_ownership_acquisition(who, bus, __VA_ARGS__)
#define IF_AVAILABLE(who, ...)                                                                     \
    tactus_attribute_ownership_acquisition_if_available(who, bus, __VA_ARGS__)
#define CANCEL(who, ...) tactus_cancel_attribute_ownership_acquisition(who, bus, __VA_ARGS__)
#define RESIGN(who, action) tactus_resign_federation_execution(who, TACTUS_RESIGN_##action)

static tactus_federate *a, *b, *c;
static tactus_object bus;

/* All three publish and subscribe, and `a` owns the bus. */
static void set_scene_with(unsigned roles)
{
    a = joined("a", PUBLISHES | SUBSCRIBES | roles);
    b = joined("b", PUBLISHES | SUBSCRIBES | roles);
    c = joined("c", PUBLISHES | SUBSCRIBES | roles);
    bus = named_object(a, vehicle, "bus");
    HEARS(b, "a:new Vehicle bus");
    HEARS(c, "a:new Vehicle bus");
}

static void set_scene(void)
{
    set_scene_with(0);
}

static bool owns(tactus_federate *federate, tactus_attribute attribute)
{
    bool owned = false;
    OK(tactus_is_attribute_owned_by_federate(federate, bus, attribute, &owned));
    return owned;
}

/* Lets the executive handle a call before the next is made. */
#define THEN(call) (OK(call), world_settle(the_world))

static void hand(tactus_federate *from, tactus_federate *to, tactus_attribute attribute)
{
    THEN(ACQUIRE(to, ONLY(attribute), NO_TAG));
    OK(DIVEST(from, ONLY(attribute)));
    HAS(heard(to), "acquired bus");
}

Test(ownership, a_divested_attribute_is_offered_and_goes_to_the_first_who_asks)
{
    set_scene();
    OK(DIVEST(a, ONLY(position)));
    FAILS(a, ATTRIBUTE_NOT_OWNED, update(a, bus, position, "x", UNTIMED), "position", "'bus'");
    HEARS(b, "offered bus position");
    HEARS(c, "offered bus position");
    THEN(IF_AVAILABLE(b, BOTH));
    THEN(IF_AVAILABLE(c, ONLY(position)));
    CHECK(!owns(b, position));
    HEARS(b, "acquired bus position; unavailable bus label");
    HEARS(c, "unavailable bus position");
    CHECK(owns(b, position) && !owns(a, position) && owns(a, label));
    OK(update(b, bus, position, "x", UNTIMED));
    HEARS(a, "b:bus(position=x) RO");
    HEARS(c, "b:bus(position=x) RO");
    HEARS(b, "");
}

Test(ownership, an_offer_reaches_those_who_publish_or_discover_later)
{
    set_scene();
    OK(tactus_unpublish_object_class_attributes(b, vehicle, ONLY(label)));
    THEN(OFFER(a, BOTH, TAG("take")));
    HEARS(b, "offered bus position #take");
    OK(tactus_publish_object_class_attributes(b, vehicle, ALL));
    HEARS(b, "offered bus label #take");
    HEARS(joined("late", PUBLISHES | SUBSCRIBES),
          "a:new Vehicle bus; offered bus position label #take");
    HEARS(joined("watcher", SUBSCRIBES), "a:new Vehicle bus");
    OK(RETRACT(a, ALL));
    world_settle(the_world);
    HEARS(joined("later", PUBLISHES | SUBSCRIBES), "a:new Vehicle bus");
}

Test(ownership, a_negotiating_owner_keeps_the_attribute_until_it_confirms)
{
    set_scene();
    OK(OFFER(a, ONLY(position), TAG("why")));
    FAILS(a, ATTRIBUTE_ALREADY_BEING_DIVESTED, OFFER(a, BOTH, NO_TAG), "position");
    HEARS(b, "offered bus position #why");
    OK(IF_AVAILABLE(b, ONLY(position)));
    HEARS(b, "");
    HEARS(a, "confirm bus position");
    OK(update(a, bus, position, "last", UNTIMED));
    FAILS(a, ATTRIBUTE_DIVESTITURE_WAS_NOT_REQUESTED, CONFIRM(a, BOTH, NO_TAG), "label");
    OK(CONFIRM(a, ONLY(position), TAG("yours")));
    CHECK(!owns(a, position));
    HEARS(b, "a:bus(position=last) RO; acquired bus position #yours");
}

Test(ownership, a_confirmation_that_nobody_wants_any_more_divests_nothing)
{
    set_scene();
    THEN(ACQUIRE(b, BOTH, NO_TAG));
    OK(OFFER(a, BOTH, NO_TAG));
    HEARS(a, "confirm bus position label");
    OK(CANCEL(b, ONLY(label)));
    HEARS(b, "withdrawn bus label");
    FAILS(a, NO_ACQUISITION_PENDING, CONFIRM(a, BOTH, NO_TAG), "label");
    CHECK(owns(a, position) && owns(a, label));
    OK(IF_AVAILABLE(c, ONLY(label)));
    HEARS(a, "confirm bus label");
    OK(CONFIRM(a, ALL, NO_TAG));
    HEARS(b, "acquired bus position");
    HEARS(c, "offered bus position; acquired bus label");
}

Test(ownership, a_cancelled_offer_turns_claims_into_requests_or_refusals)
{
    set_scene();
    FAILS(a, ATTRIBUTE_DIVESTITURE_WAS_NOT_REQUESTED, RETRACT(a, ONLY(label)), "label");
    THEN(OFFER(a, ONLY(position), NO_TAG));
    THEN(IF_AVAILABLE(b, ONLY(position)));
    THEN(ACQUIRE(c, ONLY(position), TAG("please")));
    OK(RETRACT(a, ONLY(position)));
    HEARS(a, "release bus position #please");
    HEARS(b, "unavailable bus position");
    HEARS(c, "");
}

Test(ownership, divesting_if_wanted_gives_just_what_is_claimed_to_the_oldest_claim)
{
    set_scene();
    THEN(ACQUIRE(c, ONLY(label), TAG("first")));
    THEN(ACQUIRE(c, ONLY(label), TAG("again")));
    THEN(ACQUIRE(b, ONLY(label), TAG("second")));
    HEARS(a, "release bus label #first; release bus label #second");
    const tactus_attribute *divested = NULL;
    size_t count = 0;
    OK(IF_WANTED(a, BOTH, &divested, &count));
    CHECK(count == 1 && divested[0].id == label.id && owns(a, position) && !owns(a, label));
    HEARS(c, "acquired bus label; release bus label #second");
    OK(IF_WANTED(a, ALL, NULL, &count));
    CHECK(count == 0);
    OK(DENY(c, ONLY(label)));
    HEARS(b, "unavailable bus label");
    OK(IF_WANTED(c, ALL, NULL, NULL));
    CHECK(owns(c, label));
}

Test(ownership, a_cancellation_gets_exactly_one_answer_for_each_attribute)
{
    set_scene();
    THEN(ACQUIRE(b, ONLY(position), NO_TAG));
    THEN(DIVEST(a, ONLY(position)));
    OK(CANCEL(b, ONLY(position)));
    HEARS(b, "acquired bus position");
    FAILS(b, ATTRIBUTE_ALREADY_OWNED, CANCEL(b, ONLY(position)), "position");
    FAILS(b, ATTRIBUTE_ACQUISITION_WAS_NOT_REQUESTED, CANCEL(b, ONLY(label)), "label");
    THEN(ACQUIRE(b, ALL, NO_TAG));
    THEN(DENY(a, ALL));
    OK(CANCEL(b, ONLY(label)));
    HEARS(b, "withdrawn bus label; unavailable bus HLAprivilegeToDeleteObject");
}

Test(ownership, a_plain_acquisition_takes_the_place_of_one_if_available)
{
    set_scene();
    THEN(IF_AVAILABLE(b, ONLY(position)));
    OK(ACQUIRE(b, ONLY(position), NO_TAG));
    FAILS(b, ATTRIBUTE_ALREADY_BEING_ACQUIRED, IF_AVAILABLE(b, ONLY(position)), "position");
    HEARS(b, "");
    HEARS(a, "release bus position");
    THEN(DIVEST(a, BOTH));
    THEN(IF_AVAILABLE(b, ONLY(label)));
    OK(ACQUIRE(b, ONLY(label), NO_TAG));
    HEARS(b, "acquired bus position; acquired bus label");
}

Test(ownership, acquiring_needs_publication_and_holds_it_in_place)
{
    set_scene();
    tactus_federate *watcher = joined("watcher", SUBSCRIBES);
    heard(watcher);
    FAILS(watcher, OBJECT_CLASS_NOT_PUBLISHED, ACQUIRE(watcher, BOTH, NO_TAG), "Vehicle");
    OK(tactus_publish_object_class_attributes(watcher, vehicle, ONLY(position)));
    FAILS(watcher, ATTRIBUTE_NOT_PUBLISHED, IF_AVAILABLE(watcher, BOTH), "label");
    FAILS(a, FEDERATE_OWNS_ATTRIBUTES, ACQUIRE(a, BOTH, NO_TAG), "position");
    OK(ACQUIRE(watcher, ONLY(privilege), NO_TAG));
    FAILS(watcher, OWNERSHIP_ACQUISITION_PENDING,
          tactus_unpublish_object_class_attributes(watcher, vehicle, ONLY(position)),
          "HLAprivilegeToDeleteObject");
    GIVES(OWNERSHIP_ACQUISITION_PENDING, tactus_local_delete_object_instance(watcher, bus));
    world_settle(the_world);
    OK(tactus_unpublish_object_class_attributes(a, vehicle, ALL));
    HEARS(watcher, "acquired bus HLAprivilegeToDeleteObject; offered bus position");
}

Test(ownership, queries_and_update_requests_follow_the_owners)
{
    set_scene();
    hand(a, b, position);
    THEN(DIVEST(a, ONLY(privilege)));
    heard(c);
    OK(tactus_query_attribute_ownership(c, bus, position));
    OK(tactus_query_attribute_ownership(c, bus, label));
    OK(tactus_query_attribute_ownership(c, bus, privilege));
    HEARS(c, "b bus position; a bus label; nobody bus HLAprivilegeToDeleteObject");
    OK(tactus_request_attribute_value_update(c, bus, ALL, NO_TAG));
    HEARS(a, "provide bus label");
    HAS(heard(b), "provide bus position");
}

Test(ownership, the_privilege_to_delete_moves_and_the_name_can_be_used_again)
{
    set_scene();
    hand(a, b, privilege);
    GIVES(DELETE_PRIVILEGE_NOT_HELD, tactus_delete_object_instance(a, bus, UNTIMED, NULL));
    THEN(tactus_delete_object_instance(b, bus, UNTIMED, NULL));
    OK(update(a, bus, position, "in flight", UNTIMED));
    OK(OFFER(a, ONLY(label), NO_TAG));
    GIVES(NO_ACQUISITION_PENDING, CONFIRM(a, ONLY(label), NO_TAG));
    OK(DIVEST(a, ONLY(label)));
    OK(ACQUIRE(c, BOTH, NO_TAG));
    HEARS(a, "b:remove bus RO");
    HEARS(c, "b:remove bus RO");
    OK(tactus_register_object_instance(a, vehicle, "bus", &bus));
    HEARS(b, "a:new Vehicle bus");
    IS(world_warning(the_world), "");
}

Test(ownership, updates_due_before_a_removal_arrive_though_they_are_sent_after_it)
{
    set_scene_with(REGULATES | CONSTRAINED);
    hand(a, b, position);
    OK(tactus_delete_object_instance(a, bus, AT(5), NULL));
    THEN(tactus_time_advance_request(a, AT(9)));
    OK(ACQUIRE(c, ONLY(label), NO_TAG));
    HEARS(c, "unavailable bus label");
    OK(update(b, bus, position, "early", AT(3)));
    OK(update(b, bus, position, "late", AT(7)));
    OK(tactus_time_advance_request(b, AT(9)));
    OK(tactus_time_advance_request(c, AT(9)));
    HEARS(c, "b:bus(position=early)@3 TSO; a:remove bus@5 TSO; grant 9");
    HEARS(b, "a:remove bus@5 TSO; grant 9");
}

Test(ownership, a_resign_action_must_cover_what_is_owned_and_pending)
{
    set_scene();
    hand(a, b, position);
    THEN(ACQUIRE(b, ONLY(label), NO_TAG));
    THEN(ACQUIRE(c, ONLY(position), NO_TAG));
    GIVES(OWNERSHIP_ACQUISITION_PENDING, RESIGN(c, NO_ACTION));
    GIVES(OWNERSHIP_ACQUISITION_PENDING, RESIGN(b, DELETE_OBJECTS_THEN_DIVEST));
    GIVES(FEDERATE_OWNS_ATTRIBUTES, RESIGN(b, CANCEL_PENDING_OWNERSHIP_ACQUISITIONS));
    OK(RESIGN(b, CANCEL_THEN_DELETE_THEN_DIVEST));
    HEARS(c, "acquired bus position");
    GIVES(FEDERATE_OWNS_ATTRIBUTES, RESIGN(c, DELETE_OBJECTS));
    OK(RESIGN(a, UNCONDITIONALLY_DIVEST_ATTRIBUTES));
    HEARS(c, "offered bus HLAprivilegeToDeleteObject label");
}

Test(ownership, a_resigner_does_not_delete_by_a_privilege_that_it_has_not_heard_of)
{
    set_scene();
    THEN(ACQUIRE(b, ONLY(privilege), NO_TAG));
    THEN(DIVEST(a, ONLY(privilege)));
    OK(RESIGN(b, CANCEL_THEN_DELETE_THEN_DIVEST));
    HEARS(a, "offered bus HLAprivilegeToDeleteObject");
}

static void die(tactus_federate *federate)
{
    world_kill(link_of(federate));
    free_early(federate);
    world_settle(the_world);
}

Test(ownership, an_owner_that_dies_in_a_hand_over_leaves_the_attribute_to_the_claim)
{
    set_scene();
    hand(a, b, position);
    THEN(OFFER(b, ONLY(position), NO_TAG));
    THEN(IF_AVAILABLE(c, ONLY(position)));
    die(b);
    HEARS(c, "acquired bus position; lost b");
}

Test(ownership, the_automatic_resign_directive_lets_objects_outlive_a_death)
{
    set_scene();
    tactus_resign_action action = TACTUS_RESIGN_NO_ACTION;
    OK(tactus_get_automatic_resign_directive(a, &action));
    CHECK(action == TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST);
    GIVES(INVALID_RESIGN_ACTION, tactus_set_automatic_resign_directive(a, 99));
    GIVES(INVALID_ARGUMENT, tactus_set_automatic_resign_directive(NULL, action));
    GIVES(INVALID_ARGUMENT, tactus_get_automatic_resign_directive(a, NULL));
    OK(tactus_set_automatic_resign_directive(a, TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES));
    OK(tactus_get_automatic_resign_directive(a, &action));
    CHECK(action == TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES);
    die(a);
    HEARS(b, "offered bus HLAprivilegeToDeleteObject position label; lost a");
}

Test(ownership, an_acquirer_that_dies_before_the_confirmation_gets_nothing)
{
    set_scene();
    THEN(OFFER(a, ONLY(position), NO_TAG));
    OK(ACQUIRE(b, ONLY(position), NO_TAG));
    HEARS(a, "confirm bus position");
    die(b);
    GIVES(NO_ACQUISITION_PENDING, CONFIRM(a, ONLY(position), NO_TAG));
    OK(update(a, bus, position, "x", UNTIMED));
}

Test(ownership, an_acquirer_that_dies_after_the_confirmation_leaves_an_offer)
{
    set_scene();
    THEN(ACQUIRE(b, ONLY(position), NO_TAG));
    OK(IF_WANTED(a, ALL, NULL, NULL));
    die(b);
    HEARS(a, "offered bus position; lost b");
}

Test(ownership, a_local_delete_drops_what_is_queued_and_rediscovers_at_the_closest_class)
{
    set_scene();
    tactus_object taxi = named_object(a, car, "taxi");
    HEARS(b, "a:new Vehicle taxi");
    OK(tactus_subscribe_object_class_attributes(b, car, ALL));
    THEN(update(a, taxi, position, "old", UNTIMED));
    GIVES(FEDERATE_OWNS_ATTRIBUTES, tactus_local_delete_object_instance(a, taxi));
    THEN(tactus_local_delete_object_instance(b, taxi));
    GIVES(OBJECT_INSTANCE_NOT_KNOWN, tactus_local_delete_object_instance(b, taxi));
    OK(update(a, taxi, wheels, "4", UNTIMED));
    HEARS(b, "a:new Car taxi; a:taxi(wheels=4) RO");
    OK(tactus_unsubscribe_object_class_attributes(b, vehicle, ALL));
    THEN(tactus_local_delete_object_instance(b, bus));
    OK(tactus_delete_object_instance(a, bus, UNTIMED, NULL));
    HEARS(b, "");
}

Test(ownership, a_queued_update_does_not_reach_the_rediscovered_object)
{
    set_scene_with(REGULATES | CONSTRAINED);
    OK(update(a, bus, position, "old", AT(2)));
    flush(a);
    HEARS(b, "");
    THEN(tactus_local_delete_object_instance(b, bus));
    OK(update(a, bus, position, "new", AT(3)));
    OK(tactus_time_advance_request(a, AT(9)));
    OK(tactus_time_advance_request(c, AT(9)));
    OK(tactus_time_advance_request(b, AT(9)));
    HEARS(b, "a:new Vehicle bus; a:bus(position=new)@3 TSO; grant 9");
}

static void forget_the_bus(tactus_federate *federate, const char *line)
{
    (void)line;
    after_callback = NULL;
    OK(tactus_local_delete_object_instance(federate, bus));
}

Test(ownership, a_producer_rediscovers_its_object_and_a_callback_may_delete_it_locally)
{
    set_scene();
    OK(DIVEST(a, ALL));
    OK(tactus_unpublish_object_class_attributes(a, vehicle, ALL));
    OK(tactus_local_delete_object_instance(a, bus));
    after_callback = forget_the_bus;
    HEARS(a, "a:new Vehicle bus; a:new Vehicle bus");
    OK(ACQUIRE(b, ALL, NO_TAG));
    heard(b);
    OK(tactus_delete_object_instance(b, bus, UNTIMED, NULL));
    after_callback = forget_the_bus;
    HEARS(a, "b:remove bus RO");
}

static void expect_all(int line, tactus_status expected, tactus_federate *who,
                       const tactus_attribute *attributes)
{
    const tactus_status given[] = {DIVEST(who, attributes, 1),
                                   OFFER(who, attributes, 1, NO_TAG),
                                   CONFIRM(who, attributes, 1, NO_TAG),
                                   RETRACT(who, attributes, 1),
                                   DENY(who, attributes, 1),
                                   IF_WANTED(who, attributes, 1, NULL, NULL),
                                   ACQUIRE(who, attributes, 1, NO_TAG),
                                   IF_AVAILABLE(who, attributes, 1),
                                   CANCEL(who, attributes, 1)};
    for (size_t i = 0; i < sizeof given / sizeof *given; i++)
        check_status(line, given[i], expected, NULL, NULL);
    if (!attributes)
        return;
    check_status(line, tactus_query_attribute_ownership(who, bus, *attributes), expected, NULL,
                 NULL);
    check_status(line, tactus_is_attribute_owned_by_federate(who, bus, *attributes, &(bool){0}),
                 expected, NULL, NULL);
}

Test(ownership, null_and_stale_arguments_are_refused)
{
    set_scene();
    expect_all(__LINE__, TACTUS_INVALID_ARGUMENT, NULL, &position);
    expect_all(__LINE__, TACTUS_INVALID_ARGUMENT, a, NULL);
    expect_all(__LINE__, TACTUS_NOT_CONNECTED, unconnected(), &position);
    expect_all(__LINE__, TACTUS_FEDERATE_NOT_EXECUTION_MEMBER, connected(), &position);
    expect_all(__LINE__, TACTUS_ATTRIBUTE_NOT_DEFINED, a, &wheels);
    GIVES(INVALID_ARGUMENT, tactus_is_attribute_owned_by_federate(a, bus, position, NULL));
    GIVES(INVALID_ARGUMENT, tactus_local_delete_object_instance(NULL, bus));
    GIVES(INVALID_ARGUMENT, OFFER(a, BOTH, (tactus_bytes){NULL, 1}));
    GIVES(ATTRIBUTE_NOT_OWNED, DIVEST(b, BOTH));
    GIVES(ATTRIBUTE_NOT_OWNED, DENY(b, BOTH));
    GIVES(ATTRIBUTE_NOT_OWNED, IF_WANTED(b, BOTH, NULL, NULL));
    OK(tactus_delete_object_instance(a, bus, UNTIMED, NULL));
    expect_all(__LINE__, TACTUS_OBJECT_INSTANCE_NOT_KNOWN, a, &position);
}
