/* <tactus/tap.h> */
#include "tools/recorder/studio.h"

SUITE_IN_SCRATCH_FOLDER(tap);

#define EVENT(...) (&(tactus_tap_event){.size = sizeof(tactus_tap_event), __VA_ARGS__})
#define TAP_GIVES(status, call) EXPECT((call) == (status), "%s", tactus_error_message(observer))

static void expect_all_but_open(tactus_federate *federate, tactus_status status)
{
    const tactus_tap_event *event;
    EXPECT(tactus_read_tap(federate, 0, &event) == status);
    EXPECT(tactus_close_tap(federate) == status);
    EXPECT(tactus_hold_time(federate, T(0), 0) == status);
    EXPECT(tactus_reenact(federate, EVENT(.kind = TACTUS_TAP_ALL_READY)) == status);
}

LINK_SCENARIO(tap, null_and_wrong_arguments_are_refused)
{
    EXPECT(tactus_open_tap(NULL, NULL) == TACTUS_INVALID_ARGUMENT);
    expect_all_but_open(NULL, TACTUS_INVALID_ARGUMENT);
    make_federate();
    GIVES(TACTUS_NOT_CONNECTED, tactus_open_tap(me.rti, NULL));
    expect_all_but_open(me.rti, TACTUS_NOT_CONNECTED);
    OPEN_STAGE("test");
    join(NEITHER, tactus_no_time());
    GIVES(TACTUS_FEDERATE_ALREADY_EXECUTION_MEMBER, tactus_open_tap(me.rti, NULL));
    TAP_GIVES(TACTUS_FEDERATION_EXECUTION_DOES_NOT_EXIST, tactus_open_tap(observer, "absent"));
    expect_all_but_open(observer, TACTUS_INVALID_ARGUMENT);

    const tactus_tap_event *event;
    TAP_GIVES(TACTUS_OK, tactus_open_tap(observer, NULL));
    TAP_GIVES(TACTUS_ALREADY_CONNECTED, tactus_open_tap(observer, NULL));
    TAP_GIVES(TACTUS_INVALID_ARGUMENT, tactus_read_tap(observer, 0, NULL));
    TAP_GIVES(TACTUS_INVALID_ARGUMENT, tactus_read_tap(observer, NAN, &event));
    TAP_GIVES(TACTUS_INVALID_LOGICAL_TIME, tactus_hold_time(observer, T(-1), 0));
    TAP_GIVES(TACTUS_INVALID_ARGUMENT, tactus_reenact(observer, NULL));
    TAP_GIVES(TACTUS_INVALID_ARGUMENT, tactus_reenact(observer, &(tactus_tap_event){0}));
    TAP_GIVES(TACTUS_INVALID_ARGUMENT, tactus_reenact(observer, EVENT(.count = 1)));
    TAP_GIVES(TACTUS_INVALID_ARGUMENT, tactus_reenact(observer, EVENT(.data = {NULL, 1})));
    TAP_GIVES(TACTUS_ILLEGAL_NAME, tactus_reenact(observer, EVENT(.kind = TACTUS_TAP_JOIN)));

    TAP_GIVES(TACTUS_OK, tactus_close_tap(observer));
    TAP_GIVES(TACTUS_END_OF_RUN, tactus_hold_time(observer, T(0), 0));
    static const tactus_tap_kind kinds[] = {TACTUS_TAP_FEDERATION, TACTUS_TAP_MODEL,
                                            TACTUS_TAP_JOIN, TACTUS_TAP_READY,
                                            TACTUS_TAP_ALL_READY};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        TAP_GIVES(TACTUS_OK, tactus_read_tap(observer, 0, &event));
        EXPECT(event->kind == kinds[i]);
    }
    TAP_GIVES(TACTUS_END_OF_RUN, tactus_read_tap(observer, 0, &event));
}

static void expect_refusal(const tactus_tap_event *event, const char *reason)
{
    tactus_federate *tap = tactus_federate_new();
    EXPECT(!tactus_connect(tap, NULL) && !tactus_open_tap(tap, NULL));
    EXPECT(!tactus_hold_time(tap, T(5), 0));
    if (event->federate.id == 2)
        EXPECT(!tactus_reenact(tap, EVENT(.kind = TACTUS_TAP_JOIN, .federate = {2}, .name = "b")));
    EXPECT(!tactus_reenact(tap, event));
    EXPECT(tactus_close_tap(tap) == TACTUS_CONNECTION_LOST);
    EXPECT_PART(tactus_error_message(tap), reason);
    tactus_federate_free(tap);
}

LINK_SCENARIO(tap, stand_in_can_neither_pose_as_a_federate_nor_send_below_the_hold)
{
    OPEN_STAGE("test", "b");
    join_bare(NEITHER, tactus_no_time());
    OK(tactus_get_interaction_class_handle(me.rti, "Stamped", &me.stamped));
    tactus_tap_event *message =
        EVENT(.kind = TACTUS_TAP_INTERACTION, .federate = {1}, .number = 1,
              .class_id = me.stamped.id, .order = TACTUS_ORDER_TIMESTAMP, .time = T(4));
    expect_refusal(message, "it has no stand-in for the federate 1");
    expect_refusal(EVENT(.kind = TACTUS_TAP_JOIN, .federate = {1}, .name = "test"), "is taken");
    message->federate.id = 2;
    expect_refusal(message, "below its promise");
}

ROLE(floods)
{
    static char payload[1 << 16];
    join(NEITHER, tactus_no_time());
    for (int i = 0; i < 128; i++)
        OK(send_bytes(payload, sizeof payload, tactus_no_time()));
}

SCENARIO(tap, slow_tap_loses_nothing)
{
    OPEN_STAGE("test", "flood");
    TAP_GIVES(TACTUS_OK, tactus_open_tap(observer, NULL));
    START(floods, "flood");
    join_bare(NEITHER, tactus_no_time());
    OK(tactus_wait_until_ready(me.rti, PATIENCE));
    uint64_t count = 0;
    for (const tactus_tap_event *event = NULL; !event || event->kind != TACTUS_TAP_RESIGN;) {
        TAP_GIVES(TACTUS_OK, tactus_read_tap(observer, PATIENCE, &event));
        if (event->kind == TACTUS_TAP_INTERACTION)
            EXPECT(event->number == ++count && event->values[0].bytes.size == 1 << 16);
    }
    EXPECT(count == 128);
}
