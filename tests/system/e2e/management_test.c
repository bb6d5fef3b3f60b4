/* A manager watches another process through the management object model. */
#include "support/player.h"

TestSuite(management, .timeout = SUITE_TIMEOUT);

enum { STEPS = 5 };

static tactus_attribute sent, logical_time;
static int32_t count_sent, periods;
static double time_seen;
static uint64_t lost;

ROLE(sends_and_then_waits)
{
    join(BOTH, T(1));
    for (int step = 1; step <= STEPS; step++) {
        OK(send_at(T(step)));
        advance(T(step));
    }
    tell("done");
    for (;;)
        OK(tactus_evoke_callback(me.rti, PATIENCE));
}

static void on_attributes(const tactus_reflection *reflection)
{
    const tactus_attribute_value *value = &reflection->values[0];
    tactus_decoder decoder = tactus_decoder_start(value->data, value->size);
    if (value->attribute.id == sent.id) {
        count_sent = tactus_read_integer32_be(&decoder);
        periods++;
    } else {
        time_seen = tactus_read_logical_time(&decoder, TACTUS_TIME_FLOAT64).f64;
    }
    OK(tactus_decoder_finish(&decoder));
}

static void on_report(const tactus_interaction *report)
{
    if (report->sender.id)
        return;
    tactus_decoder decoder = tactus_decoder_start(report->values[0].data, report->values[0].size);
    lost = tactus_read_handle(&decoder);
}

static void set_timing(tactus_federate_handle subject)
{
    uint8_t handle[TACTUS_ENCODED_HANDLE_SIZE];
    tactus_encoder encoder = tactus_encoder_start(handle, sizeof handle);
    tactus_write_handle(&encoder, subject.id);
    tactus_encoded period = tactus_encode_integer32_be(1);
    tactus_parameter_value values[] = {{{0}, handle, sizeof handle},
                                       {{0}, period.data, period.size}};
    tactus_interaction_class timing;
    OK(tactus_get_interaction_class_handle(me.rti, "HLAsetTiming", &timing));
    OK(tactus_get_parameter_handle(me.rti, timing, "HLAfederate", &values[0].parameter));
    OK(tactus_get_parameter_handle(me.rti, timing, "HLAreportPeriod", &values[1].parameter));
    OK(tactus_publish_interaction_class(me.rti, timing));
    OK(tactus_send_interaction(me.rti, timing, values, 2, tactus_no_time(), NULL));
}

static void watch_until_lost(int wanted_periods)
{
    OPEN_STAGE("test", "worker");
    child *worker = START(sends_and_then_waits, "worker");
    me.on_reflection = on_attributes;
    me.on_interaction = on_report;
    join(NEITHER, T(0));
    EXPECT_TEXT(await_line(worker), "done");
    tactus_object_class federates;
    tactus_interaction_class loss;
    tactus_federate_handle subject;
    OK(tactus_get_object_class_handle(me.rti, "HLAfederate", &federates));
    OK(tactus_get_attribute_handle(me.rti, federates, "HLAinteractionsSent", &sent));
    OK(tactus_get_attribute_handle(me.rti, federates, "HLAlogicalTime", &logical_time));
    OK(tactus_subscribe_object_class_attributes(me.rti, federates,
                                                (tactus_attribute[]){sent, logical_time}, 2));
    OK(tactus_get_interaction_class_handle(me.rti, "HLAreportFederateLost", &loss));
    OK(tactus_subscribe_interaction_class(me.rti, loss));
    OK(tactus_get_federate_handle(me.rti, "worker", &subject));
    set_timing(subject);
    while (periods < wanted_periods)
        OK(tactus_evoke_callback(me.rti, PATIENCE));
    EXPECT(count_sent == STEPS && time_seen == STEPS, "%d, %g", count_sent, time_seen);
    kill_outright(worker);
    while (!lost)
        OK(tactus_evoke_callback(me.rti, PATIENCE));
    EXPECT(lost == subject.id);
}

SCENARIO(management, late_manager_gets_true_counts_and_hears_of_a_death)
{
    watch_until_lost(1);
}

static void watch_two_periods(void)
{
    watch_until_lost(2);
}

Test(management, an_idle_executive_wakes_for_the_next_period)
{
    play(watch_two_periods, "shm", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}
