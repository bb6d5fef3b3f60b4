#include "program.h"

TestSuite(workload, .timeout = 60);

static program run_well(const char *workload, int tcp)
{
    program run =
        expect_exit(0, start(BENCH " %s --json --link %s" BRIEFLY, workload, tcp ? "tcp" : "shm"));
    cr_assert(figure(&run, "ok"));
    cr_assert_gt(figure(&run, "rate"), 0);
    cr_assert_gt(figure(&run, "executive_peak_mib"), figure(&run, "executive_growth_mib"));
    cr_assert_str_empty(run.errors, "%s", run.errors);
    return run;
}

Test(workload, tar_delivers_every_message_to_all_the_others)
{
    for (int tcp = 0; tcp <= 1; tcp++) {
        program run = run_well("tar --federates 3 --messages 2", tcp);
        cr_assert_eq(figure(&run, "received"), figure(&run, "total") * 3 * 2 * 2);
        cr_assert(0 < figure(&run, "p50_us") && figure(&run, "p50_us") <= figure(&run, "p99_us"));
    }
}

Test(workload, tar_keeps_lock_step_at_both_ends_of_the_lookahead_range)
{
    run_well("tar --lookahead 0 --messages 1", false);
    run_well("tar --lookahead 20 --messages 1", false);
}

Test(workload, ring_makes_whole_laps_and_one_last_that_is_not_timed)
{
    for (int i = 0; i < 4; i++) {
        program run =
            run_well(i / 2 ? "ring --federates 3" : "ring --federates 3 --lookahead 0", i % 2);
        cr_assert_eq((int64_t)figure(&run, "count") % 3, 0);
        cr_assert_eq(figure(&run, "received"), figure(&run, "total") + 2);
    }
}

/* Past 16, the executive finds the rings through its board. */
Test(workload, federates_share_processes_and_the_last_has_the_rest)
{
    program run = run_well("tar --federates 20 --per-process 8 --messages 1 --bytes 8000", false);
    cr_assert_eq(figure(&run, "received"), figure(&run, "total") * 20 * 19);
    cr_assert_eq(figure(&run, "requests"), figure(&run, "count") * 20);
    cr_assert_eq(figure(&run, "per_process"), 8);
    cr_assert(figure(&run, "join_seconds") > 0 && figure(&run, "executive_us_per_request") > 0);
    run = run_well("ring --federates 20 --per-process 8", false);
    cr_assert_eq(figure(&run, "received"), figure(&run, "total") + 19);
    run = expect_exit(2, start(BENCH " ring --federates 10000"));
    expect_text(run.errors, "--per-process");
}

Test(workload, stream_of_a_given_count_warms_up_with_a_twentieth)
{
    for (int tcp = 0; tcp <= 1; tcp++) {
        program run = run_well("stream --messages 2000 --bytes 4096", tcp);
        cr_assert_eq(figure(&run, "count"), 2000);
        cr_assert_eq(figure(&run, "received"), 2100);
    }
}

Test(workload, stream_by_the_clock_reaches_every_receiver)
{
    program run = run_well("stream --federates 3", false);
    cr_assert_geq(figure(&run, "seconds"), 0.03);
    cr_assert_eq(figure(&run, "received"), 2 * figure(&run, "total"));
}

Test(workload, large_messages_are_compared_with_memcpy)
{
    program run =
        expect_exit(0, start(BENCH " large --federates 3 --bytes 2MiB --rounds 1 --json" BRIEFLY));
    cr_assert_eq(figure(&run, "bytes"), 2 << 20);
    cr_assert_gt(figure(&run, "gb_per_second"), 0);
    cr_assert_float_eq(figure(&run, "ratio"),
                       figure(&run, "gb_per_second") / figure(&run, "memcpy_gb_per_second"), 1e-9);
    expect_text(expect_exit(2, start(BENCH " large --rounds 0")).errors, "--rounds");
}

Test(workload, relays_put_fewer_bytes_on_the_network)
{
    expect_text(expect_exit(2, start(BENCH " relay --hosts 1")).errors, "--hosts");
    program run = start(BENCH " relay --per-host 3 --bytes 2000 --rounds 1 --json" BRIEFLY);
    cr_assert_eq(finish(&run), 0);
    if (strstr(run.errors, "cannot make network namespaces") ||
        strstr(run.errors, "cannot lay the network"))
        cr_skip_test("%s", run.errors);
    cr_assert_eq(run.status, 0, "%s", run.errors);
    cr_assert_eq(figure(&run, "federates"), 6);
    /* A message crosses 3 times with relays, and 6 times without. */
    cr_assert(figure(&run, "bytes_ratio") > 0 && figure(&run, "bytes_ratio") < 1);
}

Test(workload, text_gives_rate_latency_and_memory)
{
    program run = expect_exit(0, start(BENCH " tar" BRIEFLY));
    expect_text(run.output, "tar over shared memory: 4 federates, M = 2");
    expect_text(run.output, "steps/s");
    expect_text(run.output, "p99");
    expect_text(run.output, "MiB at its peak");
}

Test(workload, spoiled_message_fails_the_run)
{
    static const char *const cases[][3] = {
        {"tar", "drop", "federate 1: had 3 messages at the grant of 40, not 4"},
        {"tar", "double", "message 4 of federate 0 came when 5 was due"},
        {"tar", "swap", "message 4 of federate 0 came when 3 was due"},
        {"tar", "early", "is stamped 39, not 40"},
        {"tar", "unstamped", "came in receive order"},
        {"tar", "truncate", "without its one value of 64 bytes"},
        {"tar", "untagged", "without its user tag"},
        {"ring", "drop", "without the token"},
        {"ring", "double", "a second token came with hop 7"},
        {"ring", "early", "is stamped 6999, not 7000"},
        {"stream", "drop", "message 5 of federate 0 came when 4 was due"},
        {"stream", "double", "message 4 of federate 0 came when 5 was due"},
        {"stream", "swap", "message 4 of federate 0 came when 3 was due"},
        {"stream --messages 3 --timeout 0.5", "drop", "no progress"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        setenv("BENCH_FAULT", cases[i][1], true);
        expect_failure(start("tests/bench/faulty-bench %s --federates 2 --json", cases[i][0]),
                       cases[i][2]);
    }
}

/* The run itself checks each federate's count of updates against brute force. */
Test(workload, regions_deliver_the_share_of_the_map_that_is_seen)
{
    for (int tcp = 0; tcp <= 1; tcp++) {
        program run = expect_exit(
            0, start(BENCH
                     " regions --json --federates 3 --objects 600 --view 25 --rounds 1 %s" BRIEFLY,
                     tcp ? "--link tcp --routes direct --galt cut" : "--link shm"));
        cr_assert_eq(figure(&run, "bytes_per_step_without"), 600 * 2 * 64);
        cr_assert_float_eq(figure(&run, "bytes_per_step") / (600 * 2 * 64), 0.25, 0.08);
    }
}

Test(workload, busy_federates_exchange_messages_only_on_the_side_that_keeps_in_step)
{
    program run =
        expect_exit(0, start(BENCH " busy --federates 3 --work 0.01 --steps 30 --rounds 1"));
    expect_text(run.output, "checked    600 messages received");
    const char *apart = strstr(run.output, ", apart\n");
    cr_assert(apart && !strstr(apart, "checked"), "%s", run.output);
    expect_text(apart, "(30 in ");
}

Test(workload, paced_grants_neither_drift_nor_come_early)
{
    program run = expect_exit(0, start(BENCH " pace --federates 3 --steps 30 --rounds 1"));
    expect_text(run.output, "p99 lateness: ");
}

Test(workload, the_protocol_is_timed_against_an_echo)
{
    program run = expect_exit(
        0, start(BENCH " protocol --federates 3 --seconds 0.01 --warm-up 0 --rounds 1 --json"));
    expect_text(run.output, "\"one_processor\"");
    cr_assert(figure(&run, "sends_per_second") > 0 && figure(&run, "steps_per_second") > 0);
}

Test(workload, objects_are_each_seen_by_all_the_others_in_whole_rounds)
{
    program run = run_well("objects --federates 3 --messages 500", false);
    cr_assert_eq((int64_t)figure(&run, "count") % 500, 0);
    cr_assert_eq(figure(&run, "received"), figure(&run, "total") * 2);
}
