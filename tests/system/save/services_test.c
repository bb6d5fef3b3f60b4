/* The services of save and restore, one rule at a time. */
#include "save/support.h"

#include <stdio.h>

SAVE_SUITE(services);

#define PART(name, roles) taking_part(joined((name), (roles)))
#define NOTHING ((tactus_bytes){0})

static const char *save_statuses(tactus_federate *federate)
{
    static char shown[64];
    const tactus_federate_save_status *list;
    size_t count;
    world_settle(the_world);
    OK(tactus_query_federation_save_status(federate, &list, &count));
    for (size_t i = 0; i < count; i++)
        (void)snprintf(shown + 4 * i, 8, "%u:%d ", list[i].federate.id % 10, list[i].status & 7);
    return shown;
}

static const char *restore_statuses(tactus_federate *federate)
{
    static char shown[64];
    const tactus_federate_restore_status *list;
    size_t count;
    world_settle(the_world);
    OK(tactus_query_federation_restore_status(federate, &list, &count));
    for (size_t i = 0; i < count; i++)
        (void)snprintf(shown + 6 * i, 8, "%u>%u:%d ", list[i].federate.id % 10,
                       list[i].restored.id % 10, list[i].status & 7);
    return shown;
}

static tactus_federate *of_type(const char *name, const char *type)
{
    tactus_federate *federate = connected();
    OK(tactus_join(federate, OPTIONS(tactus_setup, .name = name, .type = type, .fom = the_model),
                   TACTUS_FOREVER));
    return taking_part(federate);
}

Test(services, a_save_goes_through_its_statuses)
{
    tactus_federate *a = PART("a", 0), *b = PART("b", 0);
    IS(save_statuses(a), "1:0 2:0 ");
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    IS(told(a), "save one");
    IS(save_statuses(a), "1:1 2:1 ");
    OK(tactus_federate_save_begun(a));
    IS(save_statuses(b), "1:2 2:1 ");
    OK(tactus_federate_save_complete(a, NOTHING));
    IS(save_statuses(b), "1:3 2:1 ");
    IS(told(a), "");
    IS(told(b), "save one");
    hand_over(b, "b");
    IS(outcome(ALL(a, b)), "saved one");
    IS(save_statuses(a), "1:0 2:0 ");
}

Test(services, the_steps_come_once_and_in_order)
{
    tactus_federate *a = PART("a", 0);
    FAILS(a, SAVE_NOT_INITIATED, tactus_federate_save_begun(a), "initiate_federate_save");
    GIVES(SAVE_NOT_IN_PROGRESS, tactus_abort_federation_save(a));
    GIVES(RESTORE_NOT_IN_PROGRESS, tactus_abort_federation_restore(a));
    GIVES(RESTORE_NOT_REQUESTED, tactus_federate_restore_complete(a));
    GIVES(RESTORE_NOT_REQUESTED, tactus_federate_restore_not_complete(a, NULL));
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    IS(told(a), "save one");
    GIVES(FEDERATE_HAS_NOT_BEGUN_SAVE, tactus_federate_save_complete(a, NOTHING));
    GIVES(FEDERATE_HAS_NOT_BEGUN_SAVE, tactus_federate_save_not_complete(a, NULL));
    OK(tactus_federate_save_begun(a));
    GIVES(SAVE_NOT_INITIATED, tactus_federate_save_begun(a));
    GIVES(INVALID_ARGUMENT, tactus_federate_save_complete(a, (tactus_bytes){NULL, 1}));
    GIVES(LIMIT_EXCEEDED, tactus_federate_save_complete(a, (tactus_bytes){"", 1U << 30}));
    GIVES(SAVE_IN_PROGRESS, tactus_federate_restore_complete(a));
    OK(tactus_federate_save_complete(a, NOTHING));
    GIVES(FEDERATE_HAS_NOT_BEGUN_SAVE, tactus_federate_save_complete(a, NOTHING));
    IS(told(a), "saved one");
}

Test(services, every_call_refuses_a_federate_that_is_null_or_not_joined)
{
    const tactus_federate_save_status *saves;
    const tactus_federate_restore_status *restores;
    size_t count;
    tactus_federate *outsiders[] = {NULL, unconnected(), connected()};
    tactus_status expected[] = {TACTUS_INVALID_ARGUMENT, TACTUS_NOT_CONNECTED,
                                TACTUS_FEDERATE_NOT_EXECUTION_MEMBER};
    for (size_t i = 0; i < 3; i++) {
        tactus_federate *it = outsiders[i];
        tactus_status given[] = {tactus_request_federation_save(it, "one", UNTIMED),
                                 tactus_federate_save_begun(it),
                                 tactus_federate_save_complete(it, NOTHING),
                                 tactus_federate_save_not_complete(it, NULL),
                                 tactus_abort_federation_save(it),
                                 tactus_query_federation_save_status(it, &saves, &count),
                                 tactus_request_federation_restore(it, "one"),
                                 tactus_federate_restore_complete(it),
                                 tactus_federate_restore_not_complete(it, NULL),
                                 tactus_abort_federation_restore(it),
                                 tactus_query_federation_restore_status(it, &restores, &count)};
        for (size_t call = 0; call < sizeof given / sizeof *given; call++)
            cr_assert_eq(given[call], expected[i], "call %zu on federate %zu", call, i);
    }
    tactus_federate *a = PART("a", 0);
    GIVES(INVALID_ARGUMENT, tactus_request_federation_save(a, NULL, UNTIMED));
    GIVES(ILLEGAL_NAME, tactus_request_federation_save(a, "", UNTIMED));
    GIVES(INVALID_LOGICAL_TIME, tactus_request_federation_save(a, "one", AT(-1)));
    GIVES(INVALID_ARGUMENT, tactus_request_federation_restore(a, NULL));
    GIVES(INVALID_ARGUMENT, tactus_query_federation_save_status(a, NULL, &count));
    GIVES(INVALID_ARGUMENT, tactus_query_federation_save_status(a, &saves, NULL));
    GIVES(INVALID_ARGUMENT, tactus_query_federation_restore_status(a, NULL, &count));
    GIVES(INVALID_ARGUMENT, tactus_query_federation_restore_status(a, &restores, NULL));
}

Test(services, a_save_stops_the_services_and_the_other_callbacks)
{
    tactus_federate *a = PART("a", PUBLISHES | SUBSCRIBES), *b = PART("b", PUBLISHES);
    tactus_object mine = named_object(a, car, "mine");
    const char *name;
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    IS(told(a), "save one");
    written(a);
    FAILS(a, SAVE_IN_PROGRESS, send_chat(a, "no", UNTIMED), "'one'");
    GIVES(SAVE_IN_PROGRESS, update(a, mine, wheels, "4", UNTIMED));
    GIVES(SAVE_IN_PROGRESS, tactus_time_advance_request(a, AT(1)));
    GIVES(SAVE_IN_PROGRESS, tactus_unsubscribe_interaction_class(a, chat));
    GIVES(SAVE_IN_PROGRESS, tactus_synchronize(a, "point", 0));
    GIVES(SAVE_IN_PROGRESS, tactus_request_federation_save(a, "two", UNTIMED));
    FAILS(b, SAVE_IN_PROGRESS, tactus_request_federation_restore(b, "two"), "'one'");
    OK(tactus_get_object_instance_name(a, mine, &name));
    OK(tactus_get_attribute_name(a, car, wheels, &name));
    OK(send_chat(b, "late", UNTIMED)); /* it has not heard yet */
    HEARS(a, "");
    IS(told(b), "save one");
    hand_over(a, "");
    hand_over(b, "");
    IS(outcome(ALL(a, b)), "saved one");
    IS(written(a), "b:Chat(words=late) RO");
    restore_all("one", ALL(a, b));
    IS(written(a), "b:Chat(words=late) RO");
}

Test(services, a_join_is_refused_by_name_during_a_save_and_a_restore)
{
    tactus_federate *a = PART("a", 0), *late = connected();
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    IS(told(a), "save one");
    FAILS(late, SAVE_IN_PROGRESS, tactus_join_federation_execution(late, NULL), "the save 'one'");
    hand_over(a, "");
    IS(told(a), "saved one");
    OK(tactus_request_federation_restore(a, "one"));
    FAILS(late, RESTORE_IN_PROGRESS, tactus_join_federation_execution(late, NULL), "'one'");
    OK(tactus_abort_federation_restore(a));
    OK(tactus_join_federation_execution(late, NULL));
}

Test(services, a_constrained_federate_is_saved_only_while_it_advances)
{
    tactus_federate *a = PART("a", 0), *b = PART("b", CONSTRAINED);
    world_settle(the_world); /* the constraint takes no round trip */
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    IS(outcome(ALL(b, a)), "");
    written(b);
    OK(tactus_time_advance_request(b, AT(3)));
    IS(told(b), "save one");
    IS(told(a), "save one");
    hand_over(a, "");
    hand_over(b, "");
    IS(written(b), "");
    IS(outcome(ALL(b, a)), "saved one");
    IS(written(b), "grant 3");
}

Test(services, a_timed_save_follows_all_up_to_its_time_and_precedes_the_rest)
{
    tactus_federate *a = PART("a", SENDER), *b = PART("b", RECEIVER);
    OK(tactus_request_federation_save(a, "never", AT(4)));
    OK(tactus_request_federation_save(a, "one", AT(5)));
    OK(send_event(a, "x", AT(5)));
    OK(send_event(a, "y", AT(6)));
    OK(tactus_time_advance_request(a, AT(4)));
    OK(tactus_time_advance_request(b, AT(9)));
    IS(outcome(ALL(b, a)), ""); /* a may still send at 5 */
    IS(written(b), "");
    OK(tactus_time_advance_request(a, AT(4.5)));
    IS(outcome(ALL(b, a)), "save one at 5");
    IS(written(b), "a:Event(text=x)@5 TSO");
    hand_over(a, "");
    hand_over(b, "");
    IS(outcome(ALL(b, a)), "saved one");
    for (int life = 0; life < 2; life++) {
        OK(tactus_advance_to(a, AT(20), TACTUS_FOREVER));
        HEARS(b, "a:Event(text=y)@6 TSO; grant 9");
        restore_all("one", ALL(a, b));
        IS(queried(a, tactus_query_logical_time), "4.5");
    }
}

Test(services, a_federate_that_joins_before_a_timed_save_is_held_too)
{
    tactus_federate *a = PART("a", CONSTRAINED);
    OK(tactus_request_federation_save(a, "one", AT(5)));
    tactus_federate *b = PART("b", CONSTRAINED);
    OK(tactus_time_advance_request(b, AT(6)));
    HEARS(b, "");
    OK(tactus_advance_to(a, AT(5), TACTUS_FOREVER));
    OK(tactus_time_advance_request_available(a, AT(6)));
    IS(outcome(ALL(b, a)), "save one at 5");
}

Test(services, a_federate_that_flushes_its_queue_is_held_too)
{
    tactus_federate *a = PART("a", CONSTRAINED);
    OK(tactus_request_federation_save(a, "one", AT(5)));
    written(a);
    OK(tactus_flush_queue_request(a, AT(9)));
    IS(told(a), "save one at 5");
    IS(written(a), "");
    hand_over(a, "");
    HEARS(a, "grant 9");
}

Test(services, a_save_time_must_lie_ahead_of_everyone)
{
    create((tactus_federation_options){.until = AT(50)});
    tactus_federate *a = PART("a", SENDER), *b = PART("b", RECEIVER), *c = PART("c", 0);
    OK(tactus_advance_to(a, AT(10), TACTUS_FOREVER));
    OK(tactus_advance_to(b, AT(2), TACTUS_FOREVER));
    FAILS(a, LOGICAL_TIME_ALREADY_PASSED, tactus_request_federation_save(a, "x", AT(10)), "11");
    GIVES(LOGICAL_TIME_ALREADY_PASSED, tactus_request_federation_save(b, "x", AT(1)));
    FAILS(c, FEDERATE_UNABLE_TO_USE_TIME, tactus_request_federation_save(c, "x", AT(5)), "b may");
    FAILS(c, INVALID_LOGICAL_TIME, tactus_request_federation_save(c, "x", AT(51)), "ends at 50");
    OK(tactus_request_federation_save(b, "x", AT(5))); /* it holds itself back */
    OK(tactus_time_advance_request(b, AT(8)));
    IS(told(b), "save x at 5");
}

Test(services, a_failed_save_says_why_and_lets_the_run_go_on)
{
    tactus_federate *a = PART("a", CONSTRAINED), *b = PART("b", 0), *c = PART("c", 0);
    const char *expected[] = {"not saved one, reported: b could not complete it: disk full",
                              "not saved one, aborted: b aborted it",
                              "not saved one, resigned: b resigned meanwhile",
                              "not saved one, resigned: c was lost meanwhile"};
    for (int way = 0; way < 4; way++) {
        OK(tactus_request_federation_save(a, "one", UNTIMED));
        OK(tactus_time_advance_request(a, AT(way + 1)));
        IS(outcome(ALL(a, b, c)), "save one");
        hand_over(a, "");
        if (way == 0) {
            OK(tactus_federate_save_begun(b));
            OK(tactus_federate_save_not_complete(b, "disk full"));
        } else if (way == 1) {
            OK(tactus_abort_federation_save(b));
        } else if (way == 2) {
            OK(tactus_resign_federation_execution(b, 0));
        } else {
            world_kill(link_of(c));
        }
        IS(outcome(ALL(a, b, c)), expected[way]);
        HAS(written(a), "grant");
        GIVES(COULD_NOT_OPEN_FILE, tactus_request_federation_restore(a, "one"));
    }
}

Test(services, a_save_that_waits_for_its_time_can_be_aborted)
{
    tactus_federate *a = PART("a", CONSTRAINED);
    OK(tactus_request_federation_save(a, "one", AT(5)));
    OK(tactus_abort_federation_save(a));
    OK(tactus_advance_to(a, AT(6), TACTUS_FOREVER));
    IS(told(a), "not saved one, aborted: a aborted it");
}

Test(services, a_federate_without_the_callbacks_is_named_and_not_stopped)
{
    tactus_federate *a = PART("a", 0), *b = PART("b", 0);
    save_all("one", ALL(a, b));
    OK(tactus_resign_federation_execution(b, 0));
    b = joined("b", PUBLISHES);
    OK(tactus_request_federation_save(a, "two", UNTIMED));
    HAS(outcome(ALL(a, b)), "b could not complete it: it has no callback initiate_federate_save");
    OK(tactus_request_federation_restore(a, "one"));
    OK(tactus_evoke_callback(b, TACTUS_FOREVER));
    OK(send_chat(b, "on", UNTIMED));
    HAS(outcome(ALL(a, b)), "it has no callback initiate_federate_restore");
}

Test(services, an_executive_with_no_folder_refuses_at_once)
{
    tac_fedex_set_save_storage(world_fedex(the_world), NULL);
    tactus_federate *a = PART("a", 0);
    FAILS(a, COULD_NOT_OPEN_FILE, tactus_request_federation_save(a, "one", UNTIMED), "--saves");
    FAILS(a, COULD_NOT_OPEN_FILE, tactus_request_federation_restore(a, "one"), "--saves");
}

Test(services, federates_take_their_places_by_name_and_then_by_type)
{
    tactus_federate *a = of_type("a", "car"), *b = of_type("b", "car"), *c = of_type("c", "van");
    save_all("one", ALL(a, b, c));
    OK(tactus_resign_federation_execution(a, 0));
    FAILS(b, COULD_NOT_INITIATE_RESTORE, tactus_request_federation_restore(b, "one"),
          "the federate a of the type 'car'");
    a = of_type("z", "car");
    tactus_federate *extra = of_type("extra", "van");
    FAILS(b, COULD_NOT_INITIATE_RESTORE, tactus_request_federation_restore(b, "one"),
          "no place for the federate extra");
    OK(tactus_resign_federation_execution(extra, 0));
    IS(restore_statuses(b), "2>0:0 3>0:0 4>0:0 ");
    OK(tactus_request_federation_restore(b, "one"));
    IS(told(a), "begun one; restore one as a #1 at 0");
    IS(told(b), "begun one; restore one as b #2 at 0");
    OK(tactus_federate_restore_complete(b));
    GIVES(RESTORE_NOT_REQUESTED, tactus_federate_restore_complete(b));
    FAILS(a, RESTORE_IN_PROGRESS, tactus_publish_interaction_class(a, chat), "'one'");
    IS(restore_statuses(b), "2>2:3 3>3:1 4>1:2 ");
    told(c);
    OK(tactus_federate_restore_complete(a));
    OK(tactus_federate_restore_complete(c));
    IS(outcome(ALL(a, b, c)), "restored one with 'a'");
    CHECK(handle_of(a).id == 1);
    tactus_federate_handle gone;
    GIVES(NAME_NOT_FOUND, tactus_get_federate_handle(b, "z", &gone));
}

/* A miss waits for the executive, and the restore's new model arrives in that wait. */
Test(services, a_look_up_outlasts_the_restore_that_ends_during_it)
{
    tactus_federate *a = PART("a", 0);
    save_all("one", ALL(a));
    for (int way = 0; way < 2; way++) {
        OK(tactus_request_federation_restore(a, "one"));
        HAS(outcome(ALL(a)), "; restore one");
        OK(tactus_federate_restore_complete(a));
        FAILS(a, NAME_NOT_FOUND,
              way ? tactus_get_dimension_handle(a, "Nothing", &(tactus_dimension){0})
                  : tactus_get_object_class_handle(a, "Nothing", &(tactus_object_class){0}),
              "Nothing");
        HAS(outcome(ALL(a)), "restored one");
    }
}

Test(services, a_failed_restore_changes_nothing)
{
    tactus_federate *a = PART("a", PUBLISHES | SUBSCRIBES), *b = PART("b", PUBLISHES);
    save_all("one", ALL(a, b));
    tactus_object newer = named_object(a, car, "newer");
    OK(tactus_advance_to(a, AT(7), TACTUS_FOREVER));
    const char *expected[] = {"not restored one, reported: b could not complete it",
                              "not restored one, aborted: b aborted it",
                              "not restored one, resigned: b resigned meanwhile"};
    for (int way = 0; way < 3; way++) {
        OK(tactus_request_federation_restore(a, "one"));
        OK(send_chat(b, "kept", UNTIMED));
        HAS(outcome(ALL(a, b)), "; restore one");
        written(a);
        OK(tactus_federate_restore_complete(a));
        OK(way == 0   ? tactus_federate_restore_not_complete(b, NULL)
           : way == 1 ? tactus_abort_federation_restore(b)
                      : tactus_resign_federation_execution(b, 0));
        IS(outcome(ALL(a, b)), expected[way]);
        IS(written(a), "b:Chat(words=kept) RO");
        IS(queried(a, tactus_query_logical_time), "7");
        OK(update(a, newer, wheels, "4", UNTIMED));
    }
}

Test(services, a_restore_brings_back_names_points_and_an_unfinished_transfer)
{
    tactus_federate *a = PART("a", PUBLISHES), *b = PART("b", PUBLISHES | SUBSCRIBES);
    tactus_object old = named_object(a, vehicle, "old"), found;
    OK(tactus_register_federation_synchronization_point(a, "point", NO_TAG, NULL, 0));
    outcome(ALL(a, b));
    OK(tactus_synchronization_point_achieved(a, "point", true));
    OK(tactus_attribute_ownership_acquisition(b, old, &position, 1, NO_TAG));
    save_all("one", ALL(a, b));
    OK(tactus_delete_object_instance(a, old, UNTIMED, NULL));
    named_object(a, vehicle, "new");
    OK(tactus_synchronization_point_achieved(b, "point", true));
    restore_all("one", ALL(a, b));
    written(a), written(b);
    GIVES(OBJECT_INSTANCE_NOT_KNOWN, tactus_get_object_instance_handle(b, "new", &found));
    GIVES(OBJECT_INSTANCE_NAME_IN_USE,
          tactus_register_named_object(b, vehicle, "old", TACTUS_FOREVER, &found));
    named_object(b, vehicle, "new");
    OK(tactus_unconditional_attribute_ownership_divestiture(a, old, &position, 1));
    heard(b);
    OK(update(b, old, position, "mine", UNTIMED));
    OK(tactus_synchronization_point_achieved(b, "point", true));
    HAS(heard(a), "synchronized");
}

Test(services, bodies_that_never_land_are_in_the_save_and_old_ones_stay_out_of_a_restore)
{
    create((tactus_federation_options){.routes = TACTUS_ROUTES_DIRECT});
    tactus_federate *a = PART("a", PUBLISHES), *b = PART("b", SUBSCRIBES);
    outcome(ALL(a, b));
    world_slow_bodies(the_world, 0);
    OK(send_chat(a, "transient", UNTIMED));
    save_all("one", ALL(a, b));
    IS(written(b), "a:Chat(words=transient) RO");
    OK(send_chat(a, "given up", UNTIMED));
    restore_all("one", ALL(a, b));
    world_slow_bodies(the_world, 1);
    uint64_t landed = world_bodies_landed(the_world);
    OK(send_chat(a, "next", UNTIMED));
    HEARS(b, "a:Chat(words=transient) RO; a:Chat(words=next) RO");
    CHECK(world_bodies_landed(the_world) == landed + 1);
}

Test(services, a_restore_needs_the_same_time_type_and_a_model_that_agrees)
{
    tactus_federate *a = PART("a", 0), *other = connected();
    save_all("one", ALL(a));
    OK(tactus_resign_federation_execution(a, 0));
    OK(tactus_join(a, OPTIONS(tactus_setup, .time_type = TACTUS_TIME_INT64), TACTUS_FOREVER));
    FAILS(a, COULD_NOT_INITIATE_RESTORE, tactus_request_federation_restore(a, "one"), "float64");
    OK(tactus_resign_federation_execution(a, 0));
    tactus_fom *boats = model_of("(FED (objects (class ObjectRoot (class Boat))))", "boats.fed");
    tactus_fom *chats = model_of("(FED (interactions (class InteractionRoot reliable receive"
                                 "  (class Chat reliable timestamp))))",
                                 "chats.fed");
    OK(tactus_join(a, OPTIONS(tactus_setup, .fom = chats), TACTUS_FOREVER));
    FAILS(a, COULD_NOT_INITIATE_RESTORE, tactus_request_federation_restore(a, "one"), "another FOM",
          "Chat");
    OK(tactus_resign_federation_execution(a, 0));
    /* One that starts from the save takes its handles. */
    OK(tactus_create_federation_execution(
        other, OPTIONS(tactus_federation_options, .fom = boats, .restore_label = "one")));
    tactus_object_class found;
    OK(tactus_join(a, OPTIONS(tactus_setup, .name = "a"), TACTUS_FOREVER));
    OK(tactus_get_object_class_handle(a, "Vehicle", &found));
    CHECK(found.id == vehicle.id);
    OK(tactus_get_object_class_handle(a, "Boat", &found));
}

Test(services, a_federation_that_cannot_start_from_its_save_does_not_run)
{
    tactus_federate *a = PART("a", 0), *founder = connected();
    OK(tactus_request_federation_save(a, "one", AT(5)));
    told(a);
    hand_over(a, "");
    IS(told(a), "saved one");
    OK(tactus_resign_federation_execution(a, 0));
#define CREATE(...)                                                                                \
    tactus_create_federation_execution(founder, OPTIONS(tactus_federation_options, __VA_ARGS__))
    FAILS(founder, COULD_NOT_OPEN_FILE, CREATE(.restore_label = "two"), "no such save");
    FAILS(founder, COULD_NOT_INITIATE_RESTORE, CREATE(.restore_label = "one", .roster = NAMES("b")),
          "the federate a");
    GIVES(LOGICAL_TIME_ALREADY_PASSED,
          CREATE(.restore_label = "one", .save_label = "two", .save_time = AT(4)));
    GIVES(INVALID_LOGICAL_TIME, CREATE(.save_label = "two"));
    GIVES(INVALID_ARGUMENT, CREATE(.save_time = AT(4)));
    OK(CREATE(.restore_label = "one"));
    a = joined("a", 0);
    FAILS(a, CONNECTION_LOST, tactus_wait_until_ready(a, TACTUS_FOREVER),
          "not restored from 'one'");
}
