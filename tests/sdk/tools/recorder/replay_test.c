/* The oracle is each federate's own log of its callbacks, from a run that nothing records. */
#include "tools/recorder/studio.h"

#include <signal.h>

SUITE_IN_SCRATCH_FOLDER(replay);

enum { END = 6 };

static uint64_t digest; /* of all that the federate has been told, which decides what it does */
static FILE *diary;

static uint32_t draw(uint32_t range)
{
    digest = digest * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(digest >> 33) % range;
}

static void note(const char *what, tactus_federate_handle sender, tactus_time time,
                 const void *data, size_t size)
{
    const char *name = "";
    char text[TACTUS_TIME_TEXT_SIZE];
    if (sender.id)
        OK(tactus_get_federate_name(me.rti, sender, &name));
    fprintf(diary, "%s from %s (%u) at %s:", what, name, sender.id, tactus_time_format(time, text));
    for (size_t i = 0; i < size; i++) {
        fprintf(diary, " %02x", ((const uint8_t *)data)[i]);
        digest = digest * 31 + ((const uint8_t *)data)[i];
    }
    fputc('\n', diary);
}

static void on_interaction(const tactus_interaction *message)
{
    if (message->received_order == TACTUS_ORDER_TIMESTAMP)
        note("interaction", message->sender, message->time, message->values[0].data,
             message->values[0].size);
}

static void on_reflection(const tactus_reflection *reflection)
{
    const char *name;
    OK(tactus_get_object_instance_name(me.rti, reflection->object, &name));
    note(name, reflection->sender, reflection->time, reflection->values[0].data,
         reflection->values[0].size);
}

static void open_diary(void)
{
    const char *name = getenv("TACTUS_NAME");
    char path[64];
    EXPECT(name);
    snprintf(path, sizeof path, "%s.log", name);
    EXPECT((diary = fopen(path, "we")));
    digest = (uint8_t)name[0] + (getenv("SEED") ? 1000U : 0);
    me.on_interaction = on_interaction;
    me.on_reflection = on_reflection;
}

static void update(tactus_object object, tactus_time time)
{
    tactus_attribute_value value = {.data = &digest, .size = sizeof digest};
    OK(tactus_get_attribute_handle(me.rti, me.thing, "state", &value.attribute));
    OK(tactus_update_attribute_values(me.rti, object, &value, 1, time, NULL));
}

/* With no lookahead, it answers in the next step, or at a later time and out of order. */
ROLE(chatters)
{
    open_diary();
    join(BOTH, T(0));
    tactus_object thing;
    OK(tactus_register_object_instance(me.rti, me.thing, NULL, &thing));
    for (int sent = 0; sent < 4; sent++)
        OK(send_bytes(&sent, sizeof sent, T(2 - sent % 3)));
    for (int budget = 60;; budget--) {
        tactus_time now;
        uint32_t step;
        OK(tactus_next_step_request(me.rti, T(END + 1), 0));
        tactus_status status = tactus_wait_for_grant(me.rti, PATIENCE, &now);
        if (status == TACTUS_END_OF_RUN)
            break;
        OK(status);
        OK(tactus_query_step(me.rti, &step));
        note("grant", (tactus_federate_handle){0}, now, &step, sizeof step);
        for (uint32_t count = budget > 0 ? 1 + draw(2) : 0; count > 0; count--) {
            tactus_time time = T(now.f64 + (draw(2) ? 0 : draw(4)));
            if (draw(3))
                OK(send_bytes(&digest, sizeof digest, time));
            else
                update(thing, time);
        }
        if (draw(8) == 0)
            OK(send_bytes("", 0, tactus_no_time()));
    }
    EXPECT(fclose(diary) == 0);
}

static void write_chatters(const char *settings)
{
    write_federation("until: %d\n%s\nfederates:\n"
                     "  - {name: zed, command: ./player --role chatters}\n"
                     "  - {name: amy, command: ./player --role chatters}\n"
                     "  - {name: max, command: ./player --role chatters}\n",
                     END, settings);
}

static void expect_diary(const char *path, const char *expected)
{
    char *text = read_text(path);
    EXPECT(strcmp(text, expected) == 0, "%s differs:\n%.700s\nwanted\n%.700s", path, text,
           expected);
    free(text);
}

static void replay_to(const char *role, const char *name, const char *option, const char *names)
{
    char path[64];
    snprintf(path, sizeof path, "%s.log", name);
    char *expected = read_text(path);
    EXPECT(remove(path) == 0);
    start_replay("run.db", option, names);
    finish(start_role(role, name));
    expect_exit(0);
    EXPECT(!strstr(output, "warning"), "%s", output);
    expect_diary(path, expected);
    free(expected);
}

static void record_and_replay(const char *link, const char *settings)
{
    write_chatters("");
    TACTUS(0, "run", "f.yaml");
    char *amy = read_text("amy.log"), *zed = read_text("zed.log");
    EXPECT(strlen(amy) > 5000 && strstr(amy, ": 03 00 00 00\n") && strstr(amy, "HLAobject-1-1"));
    TACTUS(0, "run", "f.yaml", "--record", "plain.db");

    setenv("TACTUS_LINK", link, 1);
    write_chatters(settings);
    TACTUS(0, "run", "f.yaml", "--record", "run.db");
    expect_diary("amy.log", amy);
    expect_diary("zed.log", zed);
    EXPECT_TEXT(sql("run.db", "SELECT max(step) > 2 FROM events"), "1");
    TACTUS(0, "diff", "plain.db", "run.db");
    replay_to("chatters", "amy", "--only", "zed, max");
    replay_to("chatters", "zed", "--except", "zed");
    free(amy);
    free(zed);
}

#define RECORDED(way, link, settings)                                                              \
    Test(replay, recording_changes_nothing_and_replays_the_same_steps_and_ties_##way)              \
    {                                                                                              \
        record_and_replay(link, settings);                                                         \
    }

RECORDED(on_shared_memory, "shm", "")
RECORDED(on_tcp, "tcp", "")
RECORDED(direct_with_notices, "shm", "routes: direct\nleast_direct_size: 5")
RECORDED(direct_with_cuts, "tcp", "routes: direct\ngalt: cut")

Test(replay, two_federates_can_be_left_out_together)
{
    write_chatters("");
    TACTUS(0, "run", "f.yaml", "--record", "run.db");
    char *expected = read_text("max.log");
    start_replay("run.db", "--only", "amy");
    child *zed = START(chatters, "zed");
    finish(START(chatters, "max"));
    finish(zed);
    expect_exit(0);
    expect_diary("max.log", expected);
    free(expected);
}

Test(replay, changed_federate_is_named_and_gets_the_rest_and_diff_finds_the_change)
{
    write_chatters("");
    TACTUS(0, "run", "f.yaml", "--record", "run.db");
    setenv("SEED", "1", 1);
    TACTUS(0, "run", "f.yaml", "--record", "other.db");
    TACTUS(1, "diff", "run.db", "other.db");
    EXPECT_PART(output, "The first difference is in event ");

    start_replay("run.db", "--except", "amy");
    setenv("TACTUS_NAME", "amy", 1);
    make_federate();
    open_diary();
    join(BOTH, T(0));
    GIVES(TACTUS_END_OF_RUN, tactus_advance_to(me.rti, T(END + 1), PATIENCE));
    leave();
    EXPECT(fclose(diary) == 0);
    expect_exit(0);
    EXPECT_PART(output, "'amy' does not do what it did in the recording");
    char *text = read_text("amy.log"), lines[32];
    size_t count = 0;
    for (const char *at = text; (at = strchr(at, '\n')); at++)
        count++;
    snprintf(lines, sizeof lines, "%zu", count);
    EXPECT_TEXT(lines, sql("run.db", "SELECT count(*) FROM events WHERE ordered AND time <= 6 "
                                     "AND federate != 2"));
    free(text);
}

static tactus_region aisles(uint64_t lower, uint64_t upper)
{
    tactus_dimension aisle;
    tactus_region region;
    OK(tactus_get_dimension_handle(me.rti, "Aisle", &aisle));
    OK(tactus_create_region(me.rti, &aisle, 1, &region));
    OK(tactus_set_range_bounds(me.rti, region, aisle, (tactus_range){lower, upper}));
    OK(tactus_commit_region_modifications(me.rti, &region, 1));
    return region;
}

static tactus_interaction_class order_class(void)
{
    tactus_interaction_class order;
    OK(tactus_get_interaction_class_handle(me.rti, "Order", &order));
    return order;
}

ROLE(gives_away_and_sends_to_regions)
{
    open_diary();
    join(BOTH, T(1));
    tactus_object crate;
    OK(tactus_register_named_object(me.rti, me.thing, "crate", PATIENCE, &crate));
    update(crate, T(1));
    OK(tactus_unconditional_attribute_ownership_divestiture(me.rti, crate, NULL, 0));
    OK(tactus_synchronize(me.rti, "round", PATIENCE));
    OK(tactus_synchronize(me.rti, "round", PATIENCE));
    OK(tactus_publish_interaction_class(me.rti, order_class()));
    for (uint8_t aisle = 0; aisle < 6; aisle++) {
        tactus_region region = aisles(aisle, aisle + 1U);
        tactus_parameter_value value = {.data = &aisle, .size = 1};
        OK(tactus_get_parameter_handle(me.rti, order_class(), "blob", &value.parameter));
        OK(tactus_send_interaction_with_regions(me.rti, order_class(), &value, 1, &region, 1, T(2),
                                                NULL));
    }
    advance(T(5));
    EXPECT(fclose(diary) == 0);
}

static void take_over_and_listen(bool standard)
{
    open_diary();
    make_federate();
    OK(tactus_connect(me.rti, &(tactus_connect_options){.size = sizeof(tactus_connect_options),
                                                        .standard = standard}));
    join(BOTH, T(1));
    OK(tactus_synchronize(me.rti, "round", PATIENCE));
    tactus_region region = aisles(2, 4);
    OK(tactus_subscribe_interaction_class_with_regions(me.rti, order_class(), &region, 1));
    tactus_object crate;
    OK(tactus_get_object_instance_handle(me.rti, "crate", &crate));
    OK(tactus_attribute_ownership_acquisition_if_available(me.rti, crate, NULL, 0));
    OK(tactus_synchronize(me.rti, "round", PATIENCE));
    advance(T(2));
    update(crate, T(4));
    advance(T(5));
    EXPECT(fclose(diary) == 0);
}

ROLE(takes_over_and_listens_to_a_region)
{
    take_over_and_listen(false);
}

ROLE(takes_over_and_listens_by_the_standard)
{
    take_over_and_listen(true);
}

Test(replay, a_federate_with_the_option_standard_is_played_too)
{
    write_federation(
        "federates:\n"
        "  - {name: giver, command: ./player --role gives_away_and_sends_to_regions}\n"
        "  - {name: taker, command: ./player --role takes_over_and_listens_by_the_standard}\n");
    TACTUS(0, "run", "f.yaml", "--record", "run.db");
    replay_to("takes_over_and_listens_by_the_standard", "taker", "--except", "taker");
    replay_to("gives_away_and_sends_to_regions", "giver", "--except", "giver");
}

static char reflections[128];

static void log_reflection(const tactus_reflection *reflection)
{
    const char *sender;
    size_t length = strlen(reflections);
    OK(tactus_get_federate_name(me.rti, reflection->sender, &sender));
    snprintf(reflections + length, sizeof reflections - length, "%s%g from %s", length ? "; " : "",
             reflection->time.f64, sender);
}

Test(replay, object_that_changed_owners_has_its_values_from_the_middle)
{
    static const char *const cases[][2] = {{"3", "1 from giver; 4 from giver"},
                                           {"4", "4 from giver"}};
    write_federation(
        "federates:\n"
        "  - {name: giver, command: ./player --role gives_away_and_sends_to_regions}\n"
        "  - {name: taker, command: ./player --role takes_over_and_listens_to_a_region}\n");
    TACTUS(0, "run", "f.yaml", "--record", "run.db");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        START_TACTUS("replay", "run.db", "--listen", "127.0.0.1:0", "--json", "--wait-for",
                     "viewer", "--from", cases[i][0]);
        point_at_replay();
        setenv("TACTUS_NAME", "viewer", 1);
        join(CONSTRAINED, tactus_no_time());
        me.on_reflection = log_reflection;
        reflections[0] = '\0';
        advance(T(6));
        EXPECT_TEXT(reflections, cases[i][1]);
        leave();
        expect_exit(0);
        EXPECT(!strstr(output, "warning"), "%s", output);
    }
}

Test(replay, points_regions_and_hand_overs_are_played_too)
{
    write_federation(
        "federates:\n"
        "  - {name: giver, command: ./player --role gives_away_and_sends_to_regions}\n"
        "  - {name: taker, command: ./player --role takes_over_and_listens_to_a_region}\n");
    TACTUS(0, "run", "f.yaml", "--record", "run.db");
    expect_diary("taker.log", "crate from giver (1) at 1: 67 00 00 00 00 00 00 00\n"
                              "interaction from giver (1) at 2: 02\n"
                              "interaction from giver (1) at 2: 03\n");
    replay_to("takes_over_and_listens_to_a_region", "taker", "--except", "taker");
    replay_to("gives_away_and_sends_to_regions", "giver", "--except", "giver");
}

static void start_recorder(const char *path)
{
    START_TACTUS("record", path, "--json");
    expect_json(child_line(&tactus), "{'event': 'started', 'federation': 'tactus'}");
}

ROLE(sends_and_waits)
{
    join(REGULATING, T(1));
    tactus_object thing;
    OK(tactus_register_named_object(me.rti, me.thing, "crate", PATIENCE, &thing));
    OK(send_at(T(3)));
    advance(T(5));
    tell("sent");
    await_cue();
}

ROLE(comes_back)
{
    join(REGULATING, T(1));
    OK(send_at(T(8)));
}

static void kill_and_restart(child *sender)
{
    await_line(sender);
    kill_outright(sender);
    while (report_on("sender"))
        let_others_run();
    finish(START(comes_back, "sender"));
}

/* With no `sender`, a replay plays it. When the loss is told is then a matter of timing. */
static void see_a_death_and_a_return(child *sender)
{
    join(CONSTRAINED, tactus_no_time());
    advance(T(4));
    if (sender)
        kill_and_restart(sender);
    advance(T(9));
    const char *log = take_log();
    EXPECT_PART(log, "3 from sender");
    EXPECT_PART(log, "removed crate");
    EXPECT_PART(log, "lost sender");
    EXPECT_PART(log, "8 from sender");
    leave();
}

LINK_SCENARIO(replay, death_and_return_of_a_federate_are_played_on_a_running_executive)
{
    OPEN_STAGE("test", "sender");
    start_recorder("run.db");
    see_a_death_and_a_return(START(sends_and_waits, "sender"));
    expect_exit(0);
    expect_json(output, "{'event': 'finished', 'messages': 3}");

    TACTUS(1, "replay", "run.db");
    EXPECT_PART(errors, "the federation 'tactus' exists already");
    setenv("TACTUS_FEDERATION", "again", 1);
    START_TACTUS("replay", "run.db", "--only", "sender", "--json");
    expect_json(child_line(&tactus), "{'federation': 'again', 'waiting_for': ['test']}");
    see_a_death_and_a_return(NULL);
    expect_exit(0);
}

ROLE(speaks_last)
{
    join(NEITHER, tactus_no_time());
    await_cue();
    OK(send_bytes("z", 1, tactus_no_time()));
}

static void send_advance_and_leave(void)
{
    join(BOTH, T(1));
    OK(send_at(T(3)));
    advance(T(5));
    advance(T(6));
    leave();
}

SCENARIO(replay, what_is_done_after_a_guest_has_left_does_not_hold_it_back)
{
    OPEN_STAGE("test", "last");
    start_recorder("run.db");
    child *last = START(speaks_last, "last");
    send_advance_and_leave();
    cue(last);
    finish(last);
    expect_exit(0);
    TACTUS(0, "export", "run.db");
    EXPECT_TEXT(output, "time,step,order,sender,kind,class,object,user_tag,data\n"
                        "3,0,timestamp,test,interaction,Stamped,,,hex:78\n"
                        ",,receive,last,interaction,Plain,,,hex:7a\n");

    start_replay("run.db", "--except", "test");
    send_advance_and_leave();
    expect_exit(0);
    EXPECT(!strstr(output, "warning"), "%s", output);
}

SCENARIO(replay, time_starts_over_with_a_regulator_that_joins_after_the_others_have_left)
{
    OPEN_STAGE("test", "last");
    start_recorder("run.db");
    child *last = START(speaks_last, "last");
    send_advance_and_leave();
    send_advance_and_leave();
    cue(last);
    finish(last);
    expect_exit(0);
    EXPECT_TEXT(sql("run.db", "SELECT max(promise) <= 3 FROM events WHERE ordered"), "1");
}

ROLE(sends_on_cue)
{
    join(REGULATING, T(1));
    tactus_object thing;
    OK(tactus_register_named_object(me.rti, me.thing, "crate", PATIENCE, &thing));
    OK(send_at(T(1)));
    advance(T(1));
    tactus_time galt; /* a round trip, here and below */
    OK(tactus_query_galt(me.rti, &galt));
    tell("sent");
    await_cue();
    OK(tactus_query_galt(me.rti, &galt));
    OK(send_at(T(2)));
    OK(send_at(T(7)));
    advance(T(3));
    await_cue();
}

SCENARIO(replay, recorder_that_joins_late_and_is_killed_leaves_a_file_that_opens_and_replays)
{
    OPEN_STAGE("test", "sender");
    child *sender = START(sends_on_cue, "sender");
    join(CONSTRAINED, tactus_no_time());
    await_line(sender);
    start_recorder("run.db");
    cue(sender);
    advance(T(2));
    advance(T(3));
    for (const char *count = NULL; !count || strcmp(count, "1") != 0; let_others_run())
        count = try_sql("run.db", "SELECT count(*) FROM events WHERE kind = 'advance' AND "
                                  "federate = 1 AND time = 2");
    kill_outright(&tactus);
    cue(sender);
    finish(sender);
    leave();

    TACTUS(0, "export", "run.db");
    EXPECT_TEXT(output, "time,step,order,sender,kind,class,object,user_tag,data\n"
                        ",,receive,sender,register,Thing,crate,,\n"
                        "2,0,timestamp,sender,interaction,Stamped,,,hex:78\n"
                        "7,0,timestamp,sender,interaction,Stamped,,,hex:78\n");
    EXPECT_PART(errors, "run.db breaks off");

    start_replay("run.db", "--except", "test");
    join(CONSTRAINED, tactus_no_time());
    advance(T(2));
    GIVES(TACTUS_END_OF_RUN, tactus_advance_to(me.rti, T(9), PATIENCE));
    EXPECT_TEXT(take_log(), "discovered crate as Thing; 2 from sender; grant 2");
    leave();
    expect_exit(0);
    EXPECT_PART(output, "the recording breaks off, so the run ends at time 2");
}

Test(replay, retracted_messages_do_not_count_and_optimistic_federates_can_be_replayed_to)
{
    char federation[4096];
    snprintf(federation, sizeof federation,
             "federation: tactus\ntime_type: int64\nfom_modules: ['%s']\nfederates:\n"
             "  - {name: east, command: build/examples/time-warp-station optimistic}\n"
             "  - {name: north, command: build/examples/time-warp-station optimistic}\n"
             "  - {name: west, command: build/examples/time-warp-station conservative}\n",
             source_path("examples/time-warp/time-warp.xml"));
    write_file("f.yaml", federation);
    TACTUS(0, "run", "f.yaml", "--record", "other.db");
    TACTUS(0, "run", "f.yaml", "--record", "run.db");
    char *recorded = strdup(output);
    TACTUS(0, "diff", "run.db", "other.db");
    static const char *const stations[][3] = {{"west", "TACTUS_NAME=west", "conservative"},
                                              {"east", "TACTUS_NAME=east", "optimistic"}};
    for (size_t i = 0; i < 2; i++) {
        static child station;
        start_replay("run.db", "--except", stations[i][0]);
        child_start(&station, WORDS("build/examples/time-warp-station", stations[i][2]),
                    WORDS(stations[i][1]));
        const char *result = child_line(&station);
        EXPECT_PART(recorded, result);
        EXPECT(child_wait(&station) == 0, "%s", child_errors(&station));
        expect_exit(0);
    }
    free(recorded);
}
