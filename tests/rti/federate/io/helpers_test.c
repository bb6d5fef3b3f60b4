#include "federate/fixture.h"

SUITE(helpers);

#define JOIN(federate, ...) tactus_join(federate, OPTIONS(tactus_setup, __VA_ARGS__), 1)

Test(helpers, join_waits_for_the_policy_and_lookahead_defaults_to_zero)
{
    tactus_federate *a = connected();
    OK(JOIN(a, .regulating = true, .constrained = true));
    HAS(written(a), "regulating 0");
    IS(queried(a, tactus_query_lookahead), "0");
    GIVES(TIME_CONSTRAINED_ALREADY_ENABLED, tactus_enable_time_constrained(a));
    GIVES(FEDERATE_ALREADY_EXECUTION_MEMBER, JOIN(a, .regulating = true, .constrained = true));
}

Test(helpers, a_federation_made_by_join_goes_with_its_last_federate)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = joined("b", 0);
    free_early(a);
    GIVES(FEDERATES_CURRENTLY_JOINED, tactus_destroy_federation_execution(b, NULL));
    OK(tactus_resign_federation_execution(b, TACTUS_RESIGN_NO_ACTION));
    GIVES(FEDERATION_EXECUTION_DOES_NOT_EXIST, tactus_destroy_federation_execution(b, NULL));
}

Test(helpers, a_refused_join_leaves_the_federate_outside)
{
    tactus_federate *a = connected();
    tactus_federate *b = connected();
    OK(JOIN(a, .time_type = TACTUS_TIME_INT64));
    FAILS(b, COULD_NOT_CREATE_LOGICAL_TIME_FACTORY, JOIN(b, .time_type = TACTUS_TIME_FLOAT64),
          "'tactus'", "int64", "float64");
    FAILS(b, INVALID_LOOKAHEAD, JOIN(b, .name = "b", .regulating = true, .lookahead = AT(0.5)),
          "0.5", "int64");
    OK(JOIN(b, .name = "b"));
}

Test(helpers, join_goes_on_after_a_timeout)
{
    tactus_federate *a = connected();
    tactus_setup setup = {.size = sizeof setup, .regulating = true};
    GIVES(TIMED_OUT, tactus_join(a, &setup, 0));
    OK(tactus_join(a, &setup, 1));
    HEARS(a, "regulating 0");
}

static void count_grant(tactus_federate *federate, tactus_time time, void *count)
{
    (void)federate, (void)time;
    ++*(int *)count;
}

Test(helpers, join_sets_the_callbacks_that_it_is_given)
{
    int count = 0;
    tactus_federate *a = connected();
    OK(JOIN(a, .callbacks = OPTIONS(tactus_callbacks, .context = &count,
                                    .time_advance_grant = count_grant)));
    OK(tactus_advance_to(a, AT(1), 1));
    OK(tactus_set_callbacks(a, NULL));
    OK(tactus_advance_to(a, AT(2), 1));
    CHECK(count == 1);
    HEARS(a, "");
}

Test(helpers, nobody_is_ready_or_granted_before_the_whole_roster)
{
    tactus_federate *a = connected();
    OK(JOIN(a, .name = "a", .roster = NAMES("a", "waits", "advances", "leaves")));
    tactus_federate *guest = joined("guest", CONSTRAINED);
    OK(tactus_time_advance_request(guest, AT(5)));
    GIVES(TIMED_OUT, tactus_wait_until_ready(a, 1));
    tactus_federate *waits = joined("waits", 0);
    GIVES(TIMED_OUT, tactus_wait_until_ready(waits, 1));
    OK(tactus_time_advance_request(joined("advances", 0), AT(1)));
    tactus_federate *leaves = joined("leaves", 0);
    GIVES(TIMED_OUT, tactus_wait_until_ready(a, 1));
    HEARS(guest, "");
    IS(queried(guest, tactus_query_galt), "0");
    free_early(leaves);
    OK(tactus_wait_until_ready(a, 1));
    OK(tactus_wait_until_ready(waits, 1));
    OK(tactus_wait_until_ready(waits, 0));
    HEARS(guest, "grant 5");
}

Test(helpers, with_no_roster_a_federate_is_ready_at_once)
{
    joined("other", 0);
    OK(tactus_wait_until_ready(joined("a", 0), 1));
}

Test(helpers, an_advance_goes_on_after_a_timeout_with_the_same_arguments_only)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    GIVES(TIMED_OUT, tactus_advance_to(b, AT(5), 1));
    GIVES(TIMED_OUT, tactus_advance_to(b, tactus_int64(5), 0));
    GIVES(IN_TIME_ADVANCING_STATE, tactus_advance_to(b, AT(6), 1));
    GIVES(IN_TIME_ADVANCING_STATE, tactus_advance_to_next_message(b, AT(5), 1, NULL));
    OK(tactus_advance_to(a, AT(5), 1));
    OK(tactus_advance_to(b, AT(5), 1));
    HEARS(b, "grant 5");

    tactus_time granted = {0};
    GIVES(TIMED_OUT, tactus_advance_to_next_message(b, AT(9), 1, &granted));
    OK(send_event(a, "x", AT(7)));
    OK(tactus_advance_to(a, AT(7), 1));
    OK(tactus_advance_to_next_message(b, AT(9), 1, &granted));
    CHECK(granted.f64 == 7);
    HEARS(b, "a:Event(text=x)@7 TSO; grant 7");
}

static void request_more(tactus_federate *federate, const char *line)
{
    (void)line;
    after_callback = NULL;
    OK(tactus_time_advance_request(federate, AT(8)));
}

Test(helpers, a_wait_for_a_grant_ends_with_that_grant_or_at_once_without_a_request)
{
    tactus_federate *a = joined("a", 0);
    tactus_time granted = {0};
    after_callback = request_more;
    OK(tactus_time_advance_request_available(a, AT(3)));
    OK(tactus_wait_for_grant(a, 1, &granted));
    CHECK(granted.f64 == 3);
    OK(tactus_wait_for_grant(a, 1, NULL));
    OK(tactus_wait_for_grant(a, TACTUS_FOREVER, &granted));
    CHECK(granted.f64 == 8);
    HEARS(a, "grant 3; grant 8");
}

Test(helpers, a_barrier_goes_on_after_a_timeout_and_its_label_serves_again)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = joined("b", 0);
    for (int round = 0; round < 3; round++) {
        GIVES(TIMED_OUT, tactus_synchronize(a, "go", 0));
        GIVES(TIMED_OUT, tactus_synchronize(a, "go", 1));
        GIVES(TIMED_OUT, tactus_synchronize(a, "go", 1));
        OK(tactus_synchronize(b, "go", 1));
        if (round == 1)
            OK(tactus_evoke_callback(a, 1));
        OK(tactus_synchronize(a, "go", 1));
        HEARS(a, "announce go; synchronized go");
        HEARS(b, "announce go; synchronized go");
    }
}

Test(helpers, a_named_registration_goes_on_after_a_timeout)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", PUBLISHES | SUBSCRIBES);
    tactus_object van = {0};
    GIVES(TIMED_OUT, tactus_register_named_object(a, vehicle, "van", 0, &van));
    GIVES(TIMED_OUT, tactus_register_named_object(a, vehicle, "van", 0, &van));
    OK(tactus_register_named_object(a, vehicle, "van", 1, &van));
    HEARS(a, "name van OK");
    HEARS(b, "a:new Vehicle van");
    FAILS(b, OBJECT_INSTANCE_NAME_IN_USE, tactus_register_named_object(b, car, "van", 1, &van),
          "'van'");
    GIVES(OBJECT_INSTANCE_NAME_IN_USE, tactus_register_named_object(a, car, "van", 1, &van));
    GIVES(ILLEGAL_NAME, tactus_register_named_object(a, car, "HLAvan", 1, &van));
    GIVES(ILLEGAL_NAME, tactus_register_named_object(a, car, "HLAvan", 1, &van));
}

Test(helpers, an_unpublished_class_reserves_no_name)
{
    tactus_federate *a = joined("a", 0);
    GIVES(OBJECT_CLASS_NOT_PUBLISHED,
          tactus_register_named_object(a, vehicle, "van", 1, &(tactus_object){0}));
    named_object(joined("b", PUBLISHES), vehicle, "van");
}

Test(helpers, a_join_with_a_bad_lookahead_does_not_count_as_ready)
{
    create((tactus_federation_options){.roster = NAMES("a", "b"), .time_type = TACTUS_TIME_INT64});
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = connected();
    const double bad[] = {-1, 0.5, NAN};
    for (size_t i = 0; i < 3; i++)
        GIVES(INVALID_LOOKAHEAD, JOIN(b, .name = "b", .regulating = true, .lookahead = AT(bad[i])));
    GIVES(TIMED_OUT, tactus_wait_until_ready(a, 1));
    OK(JOIN(b, .name = "b", .regulating = true, .lookahead = AT(2)));
    CHECK(handle_of(b).id == 2);
}

Test(helpers, a_barrier_whose_label_leaves_the_caller_out_fails_at_once)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = joined("b", 0);
    tactus_federate_handle only = handle_of(a);
    OK(tactus_register_federation_synchronization_point(a, "ours", NO_TAG, &only, 1));
    heard(a);
    FAILS(b, SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED,
          tactus_synchronize(b, "ours", TACTUS_FOREVER), "'ours'", "leaves this one out");
    HEARS(b, "");
    OK(tactus_synchronize(a, "ours", 1));
    GIVES(TIMED_OUT, tactus_synchronize(b, "ours", 1));
    OK(tactus_synchronize(a, "ours", 1));
}
