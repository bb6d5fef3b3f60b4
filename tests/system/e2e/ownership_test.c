/* An attribute that passes to and fro between processes, with no pause. */
#include "support/player.h"

TestSuite(ownership, .timeout = SUITE_TIMEOUT);

enum { HAND_OVERS = 10000, FEWER_HAND_OVERS = 500, BEFORE_THE_DEATH = 40 };

static tactus_object baton;
static tactus_attribute state;
/* Each owner sends the next number, once. A second owner, or a lost or late update, breaks the run.
 */
static uint32_t last;
static uint32_t limit = FEWER_HAND_OVERS;
static bool owner, peer_lost, stalls_as_owner, stalls_as_acquirer;
static size_t advisories;

static void on_number(tactus_federate *rti, const tactus_reflection *reflection, void *context)
{
    (void)rti, (void)context;
    uint32_t number = 0;
    memcpy(&number, reflection->values[0].data, sizeof number);
    EXPECT(!owner && number == last + 1, "%u after %u", number, last);
    last = number;
}

static tactus_status send_next(void)
{
    uint32_t number = last + 1;
    tactus_attribute_value value = {state, &number, sizeof number};
    return tactus_update_attribute_values(me.rti, baton, &value, 1, tactus_no_time(), NULL);
}

static void ask(void)
{
    OK(tactus_attribute_ownership_acquisition(me.rti, baton, &state, 1, (tactus_bytes){0}));
}

static void stall_if(bool wanted)
{
    if (!wanted || last < BEFORE_THE_DEATH)
        return;
    tell("stalled");
    await_cue();
}

/* The update leaves just before the attribute does, so it is in flight during the hand-over. */
static void send_last_word(void)
{
    OK(send_next());
    last++;
    owner = false;
}

static void ask_again(void)
{
    GIVES(TACTUS_ATTRIBUTE_NOT_OWNED, send_next());
    if (last < limit)
        ask();
    stall_if(stalls_as_acquirer);
}

static void on_release(tactus_federate *rti, const tactus_object_attributes *about, void *context)
{
    (void)about, (void)context;
    if (last == limit)
        return;
    if (last % 3 == 0 || stalls_as_owner) {
        OK(tactus_negotiated_attribute_ownership_divestiture(rti, baton, &state, 1,
                                                             (tactus_bytes){0}));
        stall_if(stalls_as_owner);
        return;
    }
    size_t divested = 1;
    send_last_word();
    if (last % 3 == 0)
        OK(tactus_unconditional_attribute_ownership_divestiture(rti, baton, &state, 1));
    else
        OK(tactus_attribute_ownership_divestiture_if_wanted(rti, baton, &state, 1, NULL,
                                                            &divested));
    EXPECT(divested == 1);
    ask_again();
}

static void on_confirm(tactus_federate *rti, const tactus_object_attributes *about, void *context)
{
    (void)about, (void)context;
    if (last == limit)
        return;
    send_last_word();
    OK(tactus_confirm_divestiture(rti, baton, &state, 1, (tactus_bytes){0}));
    ask_again();
}

static void on_acquired(tactus_federate *rti, const tactus_object_attributes *about, void *context)
{
    (void)rti, (void)context;
    EXPECT(!owner && about->count == 1);
    owner = true;
}

static void on_relevant(tactus_federate *rti, const tactus_object_attributes *about, void *context)
{
    (void)rti, (void)about, (void)context;
    EXPECT(owner);
    advisories++;
}

static void on_discovery(tactus_federate *rti, const tactus_discovery *discovery, void *context)
{
    (void)rti, (void)context;
    baton = discovery->object;
    ask();
}

static void on_lost(tactus_federate *rti, tactus_federate_handle lost, const char *name,
                    void *context)
{
    (void)rti, (void)lost, (void)name, (void)context;
    peer_lost = true;
}

static void take_part(void)
{
    static const tactus_callbacks callbacks = {.size = sizeof callbacks,
                                               .discover_object_instance = on_discovery,
                                               .reflect_attribute_values = on_number,
                                               .request_attribute_ownership_release = on_release,
                                               .request_divestiture_confirmation = on_confirm,
                                               .attribute_ownership_acquisition_notification =
                                                   on_acquired,
                                               .turn_updates_on_for_object_instance = on_relevant,
                                               .federate_lost = on_lost};
    join(NEITHER, tactus_no_time());
    OK(tactus_get_attribute_handle(me.rti, me.thing, "state", &state));
    OK(tactus_set_callbacks(me.rti, &callbacks));
}

static void run_to_the_limit(void)
{
    while (last < limit)
        OK(tactus_evoke_callback(me.rti, PATIENCE));
}

static void start_the_run(void)
{
    take_part();
    OK(tactus_enable_attribute_relevance_advisory_switch(me.rti));
    OK(tactus_register_object_instance(me.rti, me.thing, NULL, &baton));
    owner = true;
}

ROLE(takes_turns)
{
    take_part();
    run_to_the_limit();
}

ROLE(takes_many_turns)
{
    limit = HAND_OVERS;
    takes_turns();
}

static void take_turns_with(child *other)
{
    start_the_run();
    run_to_the_limit();
    finish(other);
    EXPECT(last == limit && advisories > 0, "%u, %zu", last, advisories);
}

SCENARIO(ownership, hand_overs_never_give_two_owners)
{
    OPEN_STAGE("test", "other");
    take_turns_with(START(takes_turns, "other"));
}

/* The ways that use ZeroMQ would take seconds each. */
static void ten_thousand_hand_overs(void)
{
    OPEN_STAGE("test", "other");
    limit = HAND_OVERS;
    take_turns_with(START(takes_many_turns, "other"));
}
WAY(ownership, ten_thousand_hand_overs, on_shared_memory, "shm", RELAY, NOTICE)

ROLE(stalls_in_a_negotiation)
{
    stalls_as_owner = true;
    takes_turns();
}

ROLE(stalls_in_an_acquisition)
{
    stalls_as_acquirer = true;
    takes_turns();
}

static void outlive(child *victim)
{
    await_line(victim);
    kill_outright(victim);
    while (!peer_lost)
        OK(tactus_evoke_callback(me.rti, PATIENCE));
    size_t divested = 1;
    OK(tactus_attribute_ownership_divestiture_if_wanted(me.rti, baton, &state, 1, NULL, &divested));
    EXPECT(owner && divested == 0 && last == limit, "%u", last);
    OK(send_next());
    EXPECT(report_on("test"));
}

/* The test sends the odd numbers. It has given the attribute away, and asked for it again. */
SCENARIO(ownership, an_owner_that_dies_in_a_hand_over_leaves_the_attribute_to_the_acquirer)
{
    OPEN_STAGE("test", "victim");
    child *victim = START(stalls_in_a_negotiation, "victim");
    start_the_run();
    while (last <= BEFORE_THE_DEATH)
        OK(tactus_evoke_callback(me.rti, PATIENCE));
    limit = last;
    outlive(victim);
}

SCENARIO(ownership, an_acquirer_that_dies_in_a_hand_over_leaves_the_attribute_with_its_owner)
{
    OPEN_STAGE("test", "victim");
    child *victim = START(stalls_in_an_acquisition, "victim");
    start_the_run();
    limit = BEFORE_THE_DEATH;
    run_to_the_limit();
    outlive(victim);
}
