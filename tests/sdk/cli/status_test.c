#include "support/fleet.h"
#include "support/user.h"

#include <signal.h>

SUITE_IN_SCRATCH_FOLDER(status);

ROLE(asks_for_20_over_tcp)
{
    setenv("TACTUS_LINK", "tcp", 1);
    join(BOTH, T(0.5));
    advance(T(20));
}

ROLE(waits_for_a_message_in_shared_memory)
{
    setenv("TACTUS_LINK", "shm", 1);
    join(CONSTRAINED, tactus_no_time());
    OK(tactus_register_federation_synchronization_point(me.rti, "lunch", (tactus_bytes){0}, NULL,
                                                        0));
    while (tactus_synchronization_point_achieved(me.rti, "lunch", true))
        OK(tactus_evoke_callback(me.rti, PATIENCE));
    next_message(tactus_final_time());
}

SCENARIO(status, shows_who_is_holding_back_whom_and_who_has_not_reached_a_point)
{
    OPEN_STAGE("test", "eager", "listener");
    START(asks_for_20_over_tcp, "eager");
    START(waits_for_a_message_in_shared_memory, "listener");
    bool relayed = relay.pid; /* whose name makes its column wider */
    join(BOTH, T(2));
    await_blocked("eager", TACTUS_REQUEST_TIME_ADVANCE);
    await_blocked("listener", TACTUS_REQUEST_NEXT_MESSAGE);

    TACTUS(0, "status");
    EXPECT_PART(output,
                relayed
                    ? "  test      relay  both "
                    : "Federation 'tactus': float64 time, 3 federates, 0 objects\n"
                      "  FEDERATE  LINK  POLICY       TIME  REQUEST    LOOKAHEAD  GALT  HELD BY\n"
                      "  eager     tcp   both         0     TAR 20     0.5        2     test\n"
                      "  listener  shm   constrained  0     NMR final  -          2     ");
    EXPECT_PART(output, "  test is holding back eager, listener.\n"
                        "  Synchronization point 'lunch' is waiting for eager, test.\n");

    TACTUS(0, "status", "--json");
    expect_json(
        output,
        "{'federations': [{'name': 'tactus', 'time_type': 'float64', 'until': null, "
        "'not_ready': [], 'federates': ["
        "{'name': 'eager', 'link': 'tcp', 'regulating': true, 'constrained': true, "
        "'time': 0.0, 'request': 'TAR', 'requested': 20.0, 'lookahead': 0.5, 'galt': 2.0, "
        "'held_by': ['test']}, "
        "{'name': 'listener', 'link': 'shm', 'regulating': false, 'request': 'NMR', "
        "'requested': 'final', 'lookahead': null}, "
        "{'name': 'test', 'request': null, 'requested': null, 'galt': 20.5, 'held_by': []}], "
        "'synchronization_points': [{'label': 'lunch', 'waiting_for': ['eager', 'test']}]}]}");
}

SCENARIO(status, picks_a_federation_keeps_int64_times_exact_and_keeps_names_text)
{
    start_executive(NULL);
    TACTUS(0, "status");
    EXPECT_TEXT(output, "The executive has no federations.\n");
    create_federation((tactus_federation_options){.name = "other"});
    create_federation((tactus_federation_options){.name = "wanted",
                                                  .time_type = TACTUS_TIME_INT64,
                                                  .until = tactus_int64(9007199254740993),
                                                  .roster = WORDS("\033[2J\xff")});
    TACTUS(0, "status", "wanted");
    EXPECT_PART(output,
                "Federation 'wanted': int64 time until 9007199254740993, 0 federates, 0 objects\n");
    EXPECT_PART(output, "  The roster is waiting for \\x1b[2J\\xff.\n");
    EXPECT(!strstr(output, "'other'"));
    TACTUS(0, "status", "wanted", "--json");
    expect_json(output, "{'federations': [{'until': 9007199254740993, "
                        "'not_ready': ['\\u001b[2J\\ufffd']}]}");
    TACTUS(1, "status", "absent");
    EXPECT_PART(errors, "no federation 'absent'");
}

Test(status, shows_the_routes_and_the_algorithm_that_the_file_chose)
{
    write_file(
        "f.yaml",
        "routes: direct\ngalt: cut\nfederates:\n"
        "  - {name: a, command: [sh, -c, 'build/tactus status; build/tactus status --json']}\n");
    TACTUS(0, "run", "f.yaml");
    EXPECT_PART(output, "Routes are direct, and GALT is by cut.");
    EXPECT_PART(output, "\"galt_algorithm\"");
}

Test(status, executive_that_does_not_answer_is_a_failure_that_names_the_address)
{
    const char *address = child_serve(&executive, "127.0.0.1:0");
    kill(executive.pid, SIGSTOP);
    TACTUS(1, "status", "--address", address, "--timeout", "0.2", "--json");
    EXPECT_PART(errors, address);
    EXPECT_TEXT(output, "");
    kill_outright(&executive);
}

ROLE(watches_the_north)
{
    join_bare(NEITHER, tactus_no_time());
    watch_the_north(find_fleet());
    tell("subscribed");
    await_cue();
}

static void tells_why_a_message_does_not_arrive(void)
{
    child_start(&executive,
                WORDS(build_path("tactus"), "serve", "--listen", "127.0.0.1:0", "--saves", "."),
                NULL);
    setenv("TACTUS_ADDRESS", child_line(&executive) + strlen("listening on "), 1);
    observer = tactus_federate_new();
    EXPECT(tactus_connect(observer, NULL) == TACTUS_OK);
    create_federation((tactus_federation_options){.fom_modules = WORDS(FLEET_MODULE)});
    child *watcher = start_role("watches_the_north", "coast\033");
    await_line(watcher);
    join_bare(NEITHER, tactus_no_time());
    hail_from_the_south(find_fleet(), "Argo");
    OK(tactus_request_federation_save(me.rti, "noon", tactus_no_time()));

    TACTUS(0, "status");
    EXPECT_PART(output,
                "  FEDERATE   LINK  OUT/S  IN/S  QUEUED BYTES  DROPPED\n  coast\\x1b  shm   ");
    EXPECT_PART(output, "  The save 'noon' is under way, and is waiting for coast\\x1b, test.\n"
                        "  Declarations:\n"
                        "    object Ship\n"
                        "      test publishes: miles, crew\n"
                        "        Argo in Sea [0, 10): miles\n"
                        "      coast\\x1b subscribes: miles, only in regions\n"
                        "        in Sea [50, 60): miles\n"
                        "    interaction Hail\n"
                        "      coast\\x1b subscribes\n"
                        "    directed at Ship\n"
                        "      test publishes: Hail\n"
                        "  Published, and no other federate subscribes:\n"
                        "    object Ship (crew), by test\n"
                        "    directed at Ship (Hail), by test\n"
                        "  Subscribed, and no other federate publishes:\n"
                        "    interaction Hail, by coast\\x1b\n"
                        "  Last interactions, the latest first:\n"
                        "    Hail for Argo from test to nobody: caller = "
                        "{\"marking\":\"<b>\",\"place\":{\"x\":1,\"y\":2}}\n");
    TACTUS(0, "status", "--json");
    expect_json(
        output,
        "{'federations': [{'pending_save': {'label': 'noon', 'time': null, 'stage': 'under_way'}, "
        "'last_interactions': [{'object': 'Argo', 'receivers': 0, 'parameters': [{'value': "
        "{'place': {'y': 2}}}]}], "
        "'federates': [{'out_per_second': 0.0}, {'name': 'test'}]}]}");
    kill_outright(watcher);
}
WAY(status, tells_why_a_message_does_not_arrive, on_shared_memory, "shm", RELAY, NOTICE)
