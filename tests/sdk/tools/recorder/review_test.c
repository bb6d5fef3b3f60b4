/* After the run: wall times, a replay's speed and start, and what a viewer gets of it. */
#include "support/fleet.h"
#include "tools/recorder/studio.h"

#include <time.h>

SUITE_IN_SCRATCH_FOLDER(review);

static fleet_handles fleet;

static void set(tactus_object ship, tactus_attribute attribute, uint8_t number, tactus_time time)
{
    OK(tactus_update_attribute_values(
        me.rti, ship, &(tactus_attribute_value){attribute, &number, 1}, 1, time, NULL));
}

static tactus_object launch(const char *name)
{
    tactus_object ship;
    OK(tactus_register_named_object(me.rti, fleet.ship, name, PATIENCE, &ship));
    return ship;
}

static void join_fleet(enum policy policy)
{
    join_bare(policy, policy & REGULATING ? T(1) : tactus_no_time());
    fleet = find_fleet();
}

static void send_and_retract(tactus_object ship)
{
    tactus_retraction retraction;
    tactus_send_options options = {.size = sizeof options, .retraction = &retraction};
    OK(tactus_update_attribute_values(me.rti, ship, &(tactus_attribute_value){fleet.miles, "c", 1},
                                      1, T(6), &options));
    OK(tactus_retract(me.rti, retraction));
}

/* Argo has 9 for a crew from time 1, and ten miles for each unit of time; its update for time 3 is
 * sent first. Wreck lasts from 1 to 2, and Late begins at 6. There is a hail at 2 and at 4. */
ROLE(sails)
{
    join_fleet(BOTH);
    OK(tactus_publish_object_class_attributes(me.rti, fleet.ship, NULL, 0));
    OK(tactus_publish_interaction_class(me.rti, fleet.hail));
    OK(tactus_wait_until_ready(me.rti, PATIENCE));
    tactus_object argo = launch("Argo"), wreck = launch("Wreck");
    set(argo, fleet.crew, 9, T(1));
    set(argo, fleet.miles, 30, T(3));
    set(wreck, fleet.miles, 1, T(1));
    OK(tactus_delete_object_instance(me.rti, wreck, T(2), NULL));
    for (uint8_t time = 1; time <= 6; time++) {
        uint8_t caller[] = {'=', 'A', 0, 0, time, 7};
        if (time != 3)
            set(argo, fleet.miles, 10 * time, T(time));
        if (time == 2 || time == 4)
            OK(tactus_send_interaction(
                me.rti, fleet.hail,
                &(tactus_parameter_value){fleet.caller, caller, time == 2 ? 6 : 5}, 1, T(time),
                NULL));
        if (time == 5)
            send_and_retract(argo);
        if (time == 6)
            set(launch("Late"), fleet.crew, 2, T(6));
        advance(T(time));
    }
}

static void record_voyage(void)
{
    FILE *file = fopen("f.yaml", "we");
    EXPECT(file);
    fprintf(file,
            "federation: tactus\nfom_modules: ['%s']\nfederates: [{name: fleet, command: ./player "
            "--role sails}]\n",
            FLEET_MODULE);
    EXPECT(fclose(file) == 0);
    TACTUS(0, "run", "f.yaml", "--record", "run.db");
}

static char seen[512];

static void see_values(const tactus_reflection *reflection)
{
    const char *name;
    OK(tactus_get_object_instance_name(me.rti, reflection->object, &name));
    for (size_t i = 0; i < reflection->count; i++)
        snprintf(seen + strlen(seen), sizeof seen - strlen(seen), "%s %s %d; ", name,
                 reflection->values[i].attribute.id == fleet.miles.id ? "miles" : "crew",
                 *(const uint8_t *)reflection->values[i].data);
}

static void see_hail(const tactus_interaction *hail)
{
    snprintf(seen + strlen(seen), sizeof seen - strlen(seen), "hail %g; ", hail->time.f64);
}

static void expect_seen(size_t messages, const char *expected)
{
    await_received(me.received + messages);
    EXPECT_TEXT(seen, expected);
    seen[0] = '\0';
}

/* START_TACTUS for `tactus replay run.db`, with more options. */
#define REPLAY(...)                                                                                \
    (START_TACTUS("replay", "run.db", "--listen", "127.0.0.1:0", "--json", __VA_ARGS__),           \
     point_at_replay())

static void view(enum policy policy)
{
    setenv("TACTUS_NAME", "viewer", 1);
    join_fleet(policy);
    me.on_reflection = see_values;
    me.on_interaction = see_hail;
    OK(tactus_subscribe_object_class_attributes(me.rti, fleet.ship, NULL, 0));
    OK(tactus_subscribe_interaction_class(me.rti, fleet.hail));
}

static void ask_for_miles(void)
{
    OK(tactus_request_class_attribute_value_update(me.rti, fleet.ship, &fleet.miles, 1,
                                                   (tactus_bytes){0}));
}

#define REST "Argo miles 40; hail 4; Argo miles 50; Argo miles 60; Late crew 2; "

/* The answers show how far the replay has come: so slow a one has not moved, nor has a paused one.
 */
Test(review, viewer_with_no_time_gets_the_values_of_the_moment_and_the_replay_obeys_control)
{
    record_voyage();
    REPLAY("--wait-for", "viewer", "--from", "3.5", "--speed", "1e-12", "--clock", "logical");
    view(NEITHER);
    expect_seen(2, "Argo crew 9; Argo miles 30; ");
    OK(tactus_pause_federation(me.rti, NULL));
    OK(tactus_set_federation_speed(me.rti, NULL, 0));
    for (int round = 0; round < 2; round++) {
        ask_for_miles();
        expect_seen(1, "Argo miles 30; ");
    }
    OK(tactus_resume_federation(me.rti, NULL));
    expect_seen(5, REST);
    leave();
    expect_exit(0);
    EXPECT(!strstr(output, "warning"), "%s", output);
}

Test(review, constrained_viewer_gets_the_rest_in_timestamp_order)
{
    record_voyage();
    REPLAY("--wait-for", "viewer", "--from", "4", "--speed", "1000", "--clock", "logical");
    view(CONSTRAINED);
    advance(T(7));
    EXPECT_TEXT(seen,
                "Argo crew 9; Argo miles 40; hail 4; Argo miles 50; Argo miles 60; Late crew 2; ");
    leave();
    expect_exit(0);
}

/* A second apart, with a year before the update for time 5. */
static void space_out_events(void)
{
    sql("run.db",
        "PRAGMA user_version = 1; UPDATE events SET wall_time = 1000000000 * "
        "iif(id < (SELECT min(id) FROM events WHERE time = 5 AND ordered), id, 31536000)");
}

Test(review, wall_times_set_the_pace_and_the_start_and_a_late_viewer_is_answered)
{
    record_voyage();
    space_out_events();
    REPLAY("--from", "1000s", "--speed", "1");
    view(NEITHER);
    while (!strstr(seen, "miles")) { /* it may have come before the objects, or after */
        ask_for_miles();
        (void)tactus_evoke_callback(me.rti, 0.05);
    }
    EXPECT_PART(seen, "Argo miles 40; ");
    EXPECT(!strstr(seen, "50") && !strstr(seen, "hail"), "%s", seen);
    OK(tactus_set_federation_speed(me.rti, NULL, 1e12));
    while (!strstr(seen, "Argo miles 50; Argo miles 60; Late crew 2; "))
        OK(tactus_evoke_callback(me.rti, PATIENCE));
    leave();
    expect_exit(0);
}

Test(review, retraction_finds_its_message_after_an_answer_has_come_between)
{
    record_voyage();
    space_out_events();
    REPLAY("--wait-for", "viewer", "--speed", "1e4");
    view(CONSTRAINED);
    OK(tactus_enable_asynchronous_delivery(me.rti));
    advance(T(4));
    seen[0] = '\0';
    ask_for_miles();
    expect_seen(1, "Argo miles 40; ");
    OK(tactus_set_federation_speed(me.rti, NULL, 0));
    advance(T(7));
    EXPECT_TEXT(seen, "Argo miles 50; Argo miles 60; Late crew 2; ");
    leave();
    expect_exit(0);
}

Test(review, wrong_start_or_speed_is_refused)
{
    static const char *const cases[][3] = {{"--from", "7", "ends at time 6"},
                                           {"--from", "9999s", "lasts only"},
                                           {"--from", "soon", "neither a logical time"},
                                           {"--speed", "-1", "not a number above zero"},
                                           {"--clock", "sun", "wall or logical"}};
    record_voyage();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        TACTUS(2, "replay", "run.db", "--listen", "127.0.0.1:0", cases[i][0], cases[i][1]);
        EXPECT_PART(errors, cases[i][2]);
    }
}

Test(review, export_gives_wall_times_and_a_column_for_each_field)
{
    time_t before = time(NULL);
    record_voyage();
    EXPECT_TEXT(sql("run.db", "SELECT count(*) FROM events a JOIN events b ON b.id = a.id + 1 "
                              "WHERE b.wall_time < a.wall_time"),
                "0");
    EXPECT_TEXT(sql("run.db", "SELECT count(DISTINCT wall_time) > 10 FROM events"), "1");
    double first = strtod(sql("run.db", "SELECT min(wall_time) / 1e9 FROM events"), NULL);
    EXPECT(first >= (double)before && first < (double)time(NULL) + 2, "%f", first);

    sql("run.db", "PRAGMA user_version = 1; UPDATE events SET wall_time = 1700000000000012999");
    TACTUS(0, "export", "run.db", "--class", "Hail", "--fields", "--wall-time");
    EXPECT_TEXT(output,
                "time,step,order,sender,kind,class,object,user_tag,wall_time,caller.marking,caller."
                "place.x,caller.place.y,caller\n"
                "2,0,timestamp,fleet,interaction,Hail,,,1700000000.000012,'=A,2,7,\n"
                "4,0,timestamp,fleet,interaction,Hail,,,1700000000.000012,,,,hex:3d41000004\n");
    TACTUS(0, "export", "run.db", "--class", "Hail", "--json", "--wall-time");
    EXPECT_PART(output, "{\"marking\":\"3d410000\",");
    EXPECT_PART(output, ",\"wall_time\":1700000000.000012}\n");

    TACTUS(0, "export", "run.db", "--class", "Hail", "--wall-time", "-o", "hails.csv");
    FILE *file = fopen("again.yaml", "we");
    EXPECT(file);
    fprintf(
        file,
        "fom_modules: ['%s']\nfederates: [{name: fleet, command: build/tactus play hails.csv}]\n",
        FLEET_MODULE);
    EXPECT(fclose(file) == 0);
    TACTUS(0, "run", "again.yaml");
}

static void provide(tactus_federate *federate, const tactus_update_request *request, void *context)
{
    (void)federate, (void)context;
    EXPECT(request->count == 2);
    set(request->object, fleet.miles, 77, tactus_no_time());
    me.received++;
}

static void late_recorder_asks_for_the_present_values(void)
{
    start_executive(NULL);
    create_federation((tactus_federation_options){.fom_modules = WORDS(FLEET_MODULE)});
    join_fleet(NEITHER);
    OK(tactus_publish_object_class_attributes(me.rti, fleet.ship, NULL, 0));
    set(launch("Argo"), fleet.miles, 76, tactus_no_time());
    OK(tactus_set_callbacks(me.rti,
                            &(tactus_callbacks){.size = sizeof(tactus_callbacks),
                                                .provide_attribute_value_update = provide}));
    OK(tactus_list_federation_executions(me.rti, &(const tactus_report *){NULL}));
    START_TACTUS("record", "late.db", "--request-values");
    await_received(1);
    leave();
    expect_exit(0);
    TACTUS(0, "export", "late.db");
    EXPECT_PART(output, ",update,Ship,Argo,,77\n");
}
WAY(review, late_recorder_asks_for_the_present_values, relayed, "shm", RELAY, NOTICE)
WAY(review, late_recorder_asks_for_the_present_values, direct, "tcp", DIRECT, NOTICE)
