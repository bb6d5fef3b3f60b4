/* Wall time is handed to the state machine, so each figure here follows from the test's clock. */
#include "fedex/server/assembly.h"

/* After that, since its handles would be shadowed by the parameters there. */
#include "federate/fixture.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static tactus_observation *seen;

static void open_observed_world(void)
{
    open_world();
    tac_fedex_start_observing(world_fedex(the_world), true);
}

static void close_observed_world(void)
{
    tactus_observation_free(seen);
    close_world();
}

TestSuite(accounting, .init = open_observed_world, .fini = close_observed_world, .timeout = 60);

#define NEAR(given, expected) CHECK(fabs((given) - (expected)) <= 1e-8)
#define WITHIN_A_BUCKET(given, expected) CHECK(fabs((given) - (expected)) <= 0.004 * (expected))

enum { BOTH = REGULATES | CONSTRAINED };

static int64_t clock_at(double seconds)
{
    return llround((1 + seconds) * 1e9);
}

/* All that has been sent reaches the executive at this time. */
static void turn_at(double seconds)
{
    world_settle(the_world);
    tac_fedex_tick(world_fedex(the_world), clock_at(seconds));
}

static const tactus_federation_observation *look_with(double seconds,
                                                      tactus_observation_options options)
{
    world_settle(the_world);
    tactus_observation_free(seen);
    seen = tac_fedex_observe(world_fedex(the_world), clock_at(seconds), &options);
    tac_observation_unpack(seen);
    return seen->federations[0];
}

static const tactus_federation_observation *look_at(double seconds)
{
    return look_with(seconds, (tactus_observation_options){.most_objects = 10});
}

static const tactus_federate_observation *of(const char *name)
{
    for (const tactus_federate_observation *const *each = seen->federations[0]->federates; *each;
         each++)
        if (strcmp((*each)->name, name) == 0)
            return *each;
    cr_assert_fail("no account for %s", name);
    abort();
}

static void ask_at(double seconds, tactus_federate *federate, double time)
{
    heard(federate);
    OK(tactus_time_advance_request(federate, AT(time)));
    flush(federate);
    turn_at(seconds);
}

Test(accounting, federates_that_tie_split_the_time_and_the_last_takes_the_rest)
{
    tactus_federate *a = joined("a", BOTH), *b = joined("b", BOTH), *c = joined("c", BOTH);
    turn_at(0);
    ask_at(1, a, 10);
    ask_at(3, b, 10);
    look_at(5);
    CHECK(of("c")->is_bottleneck && !of("a")->is_bottleneck && !of("b")->is_bottleneck);
    ask_at(9, c, 10);
    NEAR(look_at(10)->seconds, 10);
    NEAR(of("a")->bottleneck_seconds, 0);
    NEAR(of("b")->bottleneck_seconds, 1);
    NEAR(of("c")->bottleneck_seconds, 1 + 6);
    NEAR(of("a")->blocked_seconds, 8);
    NEAR(of("b")->blocked_seconds, 6);
    NEAR(of("c")->blocked_seconds, 0);
    CHECK(!of("c")->is_bottleneck);
}

Test(accounting, only_the_least_promise_is_blamed_and_never_a_blocked_federate)
{
    tactus_federate *viewer = joined("viewer", CONSTRAINED), *relay = joined("relay", BOTH);
    tactus_federate *ahead = joined("ahead", REGULATES);
    joined("behind", REGULATES);
    ask_at(0, ahead, 5);
    OK(tactus_next_message_request(viewer, AT(100)));
    OK(tactus_next_message_request(relay, AT(100)));
    turn_at(0);
    look_at(4);
    NEAR(of("behind")->bottleneck_seconds, 4);
    NEAR(of("ahead")->bottleneck_seconds + of("relay")->bottleneck_seconds, 0);
    IS(of("viewer")->report->held_by.names[0], "ahead");
}

Test(accounting, clock_starts_when_the_roster_is_ready)
{
    create((tactus_federation_options){.roster = NAMES("a", "late")});
    tactus_federate *a = joined("a", BOTH);
    ask_at(0, a, 10);
    NEAR(look_at(50)->seconds, 0);
    tactus_federate *late = joined("late", BOTH);
    ask_at(60, late, 0);
    NEAR(look_at(62)->seconds, 2);
    NEAR(of("late")->bottleneck_seconds, 2);
    NEAR(of("a")->blocked_seconds, 2);
}

Test(accounting, a_request_counts_once_under_cuts_and_without_a_constraint)
{
    create((tactus_federation_options){.galt = TACTUS_GALT_CUT});
    tactus_federate *a = joined("a", BOTH), *b = joined("b", REGULATES);
    for (int step = 1; step <= 5; step++) {
        ask_at(step, a, 10 * step);
        ask_at(step, b, 10 * step);
        for (int turn = 0; turn < 3; turn++)
            heard(a), heard(b), turn_at(step);
    }
    look_at(6);
    CHECK(of("a")->requests.total == 5 && of("b")->requests.total == 5);
}

/* In step k the slow one asks k milliseconds after the quick one, which asks 1 ms after its grant.
 */
Test(accounting, percentiles_are_those_of_the_waits_and_the_steps)
{
    tactus_federate *quick = joined("quick", BOTH), *slow = joined("slow", BOTH);
    double now = 0;
    for (int step = 1; step <= 100; step++) {
        ask_at(now += 0.001, quick, 10 * step);
        ask_at(now += 0.001 * step, slow, 10 * step);
    }
    look_at(now);
    tactus_latency waits = of("quick")->grant_latency;
    CHECK(waits.count == 100 && of("quick")->requests.total == 100);
    WITHIN_A_BUCKET(waits.p50, 0.051);
    WITHIN_A_BUCKET(waits.p90, 0.091);
    WITHIN_A_BUCKET(waits.p99, 0.100);
    NEAR(waits.longest, 0.100);
    NEAR(waits.total, 5.050);
    CHECK(of("slow")->grant_latency.count == 100 && of("slow")->grant_latency.longest == 0);
    WITHIN_A_BUCKET(of("quick")->step_latency.p99, 0.001);
    NEAR(of("slow")->step_latency.longest, 0.101);
}

Test(accounting, messages_count_once_for_the_sender_and_for_each_receiver)
{
    tactus_federate *sender = joined("sender", PUBLISHES | SUBSCRIBES);
    joined("one", SUBSCRIBES);
    joined("two", SUBSCRIBES);
    joined("deaf", 0);
    turn_at(0);
    for (int i = 0; i < 30; i++)
        OK(send_chat(sender, "0123456789", UNTIMED));
    look_at(2);
    CHECK(of("sender")->sent.total == 30 && of("sender")->received.total == 0);
    CHECK(of("one")->received.total == 30 && of("two")->received.total == 30);
    CHECK(of("deaf")->received.total == 0 && of("sender")->bytes_sent.total > 300);
    NEAR(of("sender")->sent.per_second, 15);
    look_at(3);
    NEAR(of("sender")->sent.per_second, 0);
}

Test(accounting, receiver_that_does_not_read_is_the_bottleneck_of_its_sender)
{
    static char large[1 << 19];
    memset(large, 'x', sizeof large - 1);
    tactus_federate *sender = joined("sender", PUBLISHES);
    world_hold_down(link_of(joined("stalled", SUBSCRIBES)), true);
    turn_at(0);
    for (int i = 0; i < 20 && !(look_at(0), of("stalled")->is_bottleneck); i++)
        OK(send_chat(sender, large, UNTIMED));
    look_at(3);
    NEAR(of("stalled")->bottleneck_seconds, 3);
}

Test(accounting, point_is_blamed_only_while_a_federate_idles_at_it)
{
    tactus_federate *early = joined("early", PUBLISHES), *late = joined("late", 0);
    OK(tactus_register_federation_synchronization_point(early, "lunch", NO_TAG, NULL, 0));
    heard(early);
    heard(late);
    turn_at(0);
    OK(tactus_synchronization_point_achieved(early, "lunch", true));
    turn_at(1);
    OK(send_chat(early, "it goes on", UNTIMED));
    turn_at(4);
    look_at(9);
    NEAR(of("late")->bottleneck_seconds, 3);
}

Test(accounting, accounts_outlast_a_resignation_a_return_and_the_federation)
{
    tactus_federate *a = joined("a", BOTH), *b = joined("b", BOTH);
    ask_at(0, a, 10);
    OK(tactus_resign_federation_execution(b, 0));
    look_at(2);
    CHECK(!of("b")->report && of("a")->report);
    b = joined("b", BOTH);
    ask_at(2, a, 50);
    OK(tactus_resign_federation_execution(b, 0));
    turn_at(5);
    OK(tactus_resign_federation_execution(a, 0));
    tactus_destroy_federation_execution(a, NULL);
    turn_at(6);
    const tactus_federation_observation *federation = look_at(99);
    CHECK(!federation->report && federation->federate_count == 2);
    NEAR(federation->seconds, 6);
    NEAR(of("b")->bottleneck_seconds, 2 + 3);
    CHECK(of("a")->time.f64 == 50);
    joined("a", BOTH);
    CHECK(look_at(100)->federate_count == 1 && seen->federation_count == 1);
}

Test(accounting, only_the_last_eight_destroyed_federations_are_remembered)
{
    tactus_federate *client = connected();
    for (char name[] = "a"; name[0] <= 'l'; name[0]++) {
        OK(tactus_create_federation_execution(client,
                                              OPTIONS(tactus_federation_options, .name = name)));
        OK(tactus_destroy_federation_execution(client, name));
    }
    IS(look_at(0)->name, "e");
    CHECK(seen->federation_count == 8);
}

static bool holds(const tactus_attribute_observation *attribute, const char *value)
{
    return attribute->state == TACTUS_VALUE_KEPT && attribute->bytes.size == strlen(value) &&
           memcmp(attribute->bytes.data, value, strlen(value)) == 0;
}

Test(accounting, keeps_each_attributes_last_value_and_asks_no_federate_for_anything)
{
    static char large[4098];
    tactus_federate *owner = joined("owner", SENDER);
    tactus_object bus = named_object(owner, vehicle, "bus");
    heard(owner);
    OK(update(owner, bus, position, "a longer one", AT(1)));
    OK(update(owner, bus, position, "north", AT(2)));
    flush(owner);
    const tactus_object_observation *object = look_at(0)->objects[0];
    IS(object->class_name, "HLAobjectRoot.Vehicle");
    CHECK(object->attribute_count == 2 && holds(object->attributes[0], "north"));
    CHECK(object->attributes[0]->updates == 2 && object->attributes[0]->time.f64 == 2);
    IS(object->attributes[1]->owner, "owner");
    CHECK(object->attributes[1]->state == TACTUS_VALUE_UNSENT && seen->federations[0]->fom);
    HEARS(owner, "");

    OK(update(owner, bus, label, memset(large, 'x', 4096), UNTIMED));
    CHECK(holds(look_at(0)->objects[0]->attributes[1], large));
    OK(update(owner, bus, label, memset(large, 'x', 4097), UNTIMED));
    CHECK(look_at(0)->objects[0]->attributes[1]->state == TACTUS_VALUE_TOO_LARGE);
    OK(update(owner, bus, label, "", UNTIMED));
    CHECK(holds(look_at(0)->objects[0]->attributes[1], ""));
}

Test(accounting, room_for_values_is_bounded_and_a_deletion_gives_it_back)
{
    enum { OBJECTS = 4100 };
    static char value[4097];
    memset(value, 'x', sizeof value - 1);
    tactus_federate *owner = joined("owner", PUBLISHES);
    tactus_object first = {0}, last = {0};
    for (int i = 0; i < OBJECTS; i++) {
        OK(tactus_register_object_instance(owner, vehicle, NULL, &last));
        OK(update(owner, last, label, value, UNTIMED));
        first = i ? first : last;
    }
    tactus_observation_options tail = {.most_objects = 1, .skipped_objects = OBJECTS - 1};
    CHECK(look_with(0, tail)->objects[0]->attributes[1]->state == TACTUS_VALUE_NOT_KEPT);
    OK(tactus_delete_object_instance(owner, first, UNTIMED, NULL));
    OK(update(owner, last, label, value, UNTIMED));
    tail.skipped_objects--;
    CHECK(holds(look_with(0, tail)->objects[0]->attributes[1], value));
}

Test(accounting, objects_come_in_pages_and_by_a_part_of_their_name_or_class)
{
    tactus_federate *owner = joined("owner", PUBLISHES);
    named_object(owner, vehicle, "bus");
    named_object(owner, tree, "oak");
    named_object(owner, car, "taxi");
    tactus_object nameless;
    const char *made_up;
    OK(tactus_register_object_instance(owner, tree, NULL, &nameless));
    OK(tactus_get_object_instance_name(owner, nameless, &made_up));
    flush(owner);
    const tactus_federation_observation *page =
        look_with(0, (tactus_observation_options){.most_objects = 2, .skipped_objects = 1});
    CHECK(page->object_count == 2 && page->has_more_objects && !page->fom);
    IS(page->objects[1]->name, "taxi");
    page = look_with(0, (tactus_observation_options){.most_objects = 2, .object_filter = "TREE"});
    CHECK(page->object_count == 2 && !page->has_more_objects);
    IS(page->objects[1]->name, made_up);
    page = look_with(0, (tactus_observation_options){.most_objects = 9, .object_filter = "ax"});
    CHECK(page->object_count == 1);
}

static void lose(tactus_federate *federate)
{
    world_kill(link_of(federate));
    free_early(federate);
    world_settle(the_world);
}

Test(accounting, a_lost_federate_differs_from_one_that_resigned_until_it_joins_again)
{
    joined("stays", 0);
    OK(tactus_resign_federation_execution(joined("resigns", 0), TACTUS_RESIGN_NO_ACTION));
    lose(joined("crashes", 0));
    look_at(1);
    CHECK(of("stays")->departure == TACTUS_DEPARTURE_NONE);
    CHECK(of("resigns")->departure == TACTUS_DEPARTURE_RESIGNED);
    CHECK(of("crashes")->departure == TACTUS_DEPARTURE_LOST);
    joined("crashes", 0);
    look_at(2);
    CHECK(of("crashes")->departure == TACTUS_DEPARTURE_NONE);
}

Test(accounting, an_abort_blames_only_the_federate_that_was_lost)
{
    create((tactus_federation_options){.on_loss = TACTUS_ON_LOSS_ABORT});
    tactus_federate *bystander = joined("bystander", 0);
    lose(joined("crashes", 0));
    heard(bystander);
    free_early(bystander);
    look_at(1);
    CHECK(of("crashes")->departure == TACTUS_DEPARTURE_LOST);
    CHECK(of("bystander")->departure == TACTUS_DEPARTURE_DISMISSED);
}
