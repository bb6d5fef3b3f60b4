/* The file itself: its format, and what can go wrong with it. */
#include "tools/recorder/studio.h"

#include <signal.h>
#include <sys/stat.h>

SUITE_IN_SCRATCH_FOLDER(file);

Test(file, format_version_1_opens_and_replays)
{
    make_version_1("old.db");
    TACTUS(0, "export", "old.db");
    EXPECT_TEXT(output, "time,step,order,sender,kind,class,object,user_tag,stock,item,price\n"
                        ",,receive,shop,register,Shelf,top,,,,\n"
                        "1,0,timestamp,shop,update,Shelf,top,,7,,\n"
                        "2.5,0,timestamp,shop,interaction,Order,,hex:61,,tea,1.5\n"
                        "3,0,timestamp,shop,delete,Shelf,top,,,,\n");
    TACTUS(0, "export", "old.db", "--class", "Order", "--json");
    expect_json(output, "{'time': 2.5, 'kind': 'interaction', 'object': null, 'user_tag': '61', "
                        "'values': {'item': 'tea', 'price': 1.5}}");

    start_replay("old.db", "--wait-for", "viewer");
    setenv("TACTUS_NAME", "viewer", 1);
    join_bare(CONSTRAINED, tactus_no_time());
    tactus_interaction_class order;
    OK(tactus_get_interaction_class_handle(me.rti, "Order", &order));
    OK(tactus_subscribe_interaction_class(me.rti, order));
    advance(T(4));
    EXPECT_TEXT(take_log(), "2.5 from shop; grant 4");
    leave();
    expect_exit(0);
}

Test(file, new_recording_has_the_tables_of_version_1)
{
    static const char columns[] =
        "SELECT sum(length(t.name || c.name || c.type) * (c.cid + 1)) || ' ' || count(*) "
        "FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' "
        "AND t.name NOT IN ('checksums', 'settings') AND c.name != 'wall_time'";
    make_version_1("old.db");
    write_federation("federates: [{name: a, command: 'true'}]\n");
    TACTUS(0, "run", "f.yaml", "--record", "new.db");
    char *old = strdup(sql("old.db", columns));
    EXPECT_TEXT(sql("new.db", columns), old);
    EXPECT_TEXT(sql("new.db", "PRAGMA user_version"), "3");
    EXPECT_TEXT(sql("new.db", "PRAGMA journal_mode"), "delete");
    free(old);
}

Test(file, diff_shows_the_earliest_difference_as_values)
{
    static const char *const cases[][2] = {
        {"UPDATE event_values SET value = x'4004000000000000' WHERE value = x'3ff8000000000000'",
         "event 3 of 'shop' (price):\n"
         "  a.db: interaction Order at 2.5, item = tea, price = 1.5, user tag = hex:61\n"
         "  b.db: interaction Order at 2.5, item = tea, price = 2.5, user tag = hex:61\n"},
        {"UPDATE event_values SET value = x'07' WHERE length(value) > 0",
         "  b.db: update Shelf 'top' at 1, stock = hex:07\n"},
        {"UPDATE events SET step = 1 WHERE kind = 'update'", "event 2 of 'shop' (step)"},
        {"UPDATE events SET time = 2 WHERE kind = 'update'", "(time)"},
        {"UPDATE events SET ordered = 0 WHERE kind = 'update'", "(order)"},
        {"UPDATE events SET user_tag = NULL", "(user_tag)"},
        {"UPDATE objects SET name = 'low'", "event 1 of 'shop' (object)"},
        {"DELETE FROM event_values WHERE position = 1", "(members)"},
        {"DELETE FROM events WHERE kind = 'delete'", "  b.db: nothing\n"},
        {"UPDATE federates SET name = 'store'", "(presence)"},
    };
    make_version_1("a.db");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        make_version_1("b.db");
        sql("b.db", cases[i][0]);
        TACTUS(1, "diff", "a.db", "b.db");
        EXPECT_PART(output, cases[i][1]);
    }
    TACTUS(1, "diff", "a.db", "b.db", "--json");
    expect_json(output, "{'same': false, 'difference': {'federate': 'shop', 'position': 1, "
                        "'a': {'kind': 'register'}, 'b': null}}");
}

Test(file, damaged_or_foreign_file_is_refused_with_the_cause)
{
    static const char *const cases[][2] = {
        {"PRAGMA user_version = 4", "has format version 4, and this Tactus reads 1 to 3"},
        {"PRAGMA application_id = 0", "this is not a Tactus recording"},
        {"DROP TABLE events", "is damaged: no such table"},
        {"DELETE FROM recording", "it names no federation"},
        {"UPDATE recording SET fom = substr(fom, 1, 99)", "is damaged"},
        {"DELETE FROM objects", "has an unknown object"},
        {"UPDATE events SET class = 99", "has an unknown class"},
        {"UPDATE event_values SET member = 99", "has an unknown member"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        make_version_1("bad.db");
        sql("bad.db", cases[i][0]);
        TACTUS(2, "export", "bad.db");
        EXPECT_PART(errors, cases[i][1]);
    }
    write_file("notes.txt", "These are notes, and no database, though long enough to be one.\n");
    TACTUS(2, "diff", "notes.txt", "notes.txt");
    EXPECT_PART(errors, "notes.txt: this is not a Tactus recording");
    TACTUS(2, "replay", "absent.db", "--listen", "127.0.0.1:0");
    EXPECT_PART(errors, "absent.db: cannot be read: No such file");

    make_version_1("old.db");
    TACTUS(2, "replay", "old.db", "--only", "shpo", "--listen", "127.0.0.1:0");
    EXPECT_PART(errors, "old.db has no federate 'shpo'; it has 'shop'");
    sql("old.db", "DELETE FROM events WHERE kind = 'register'");
    TACTUS(1, "replay", "old.db", "--listen", "127.0.0.1:0");
    EXPECT_PART(errors, "its stand-in for 'shop' cannot go on: ");
}

Test(file, no_other_file_is_overwritten)
{
    write_federation("federates: [{name: a, command: touch started}]\n");
    char *before = read_text("f.yaml");
    TACTUS(2, "run", "f.yaml", "--record", "f.yaml");
    EXPECT_PART(errors, "f.yaml: cannot be written: it exists, and is not a recording");
    TACTUS(2, "run", "f.yaml", "--record", "absent/run.db");
    struct stat facts;
    EXPECT(stat("started", &facts) != 0);
    char *after = read_text("f.yaml");
    EXPECT_TEXT(after, before);
    make_version_1("old.db");
    TACTUS(2, "export", "old.db", "-o", "./old.db");
    TACTUS(1, "export", "old.db", "-o", "/dev/full");
    EXPECT_PART(errors, "No space left on device");
    TACTUS(0, "run", "f.yaml", "--record", "old.db");
    EXPECT_TEXT(sql("old.db", "SELECT group_concat(name) FROM federates"), "a");
    free(before);
    free(after);
}

ROLE(sends_without_end)
{
    static char payload[20000];
    join(REGULATING, T(1));
    for (int time = 1; time < 100000; time++) {
        OK(send_bytes(payload, getenv("SMALL") ? 1 : sizeof payload, T(time)));
        advance(T(time));
    }
    while (tactus_evoke_callback(me.rti, PATIENCE) == TACTUS_OK)
        continue;
}

Test(file, disk_that_fills_stops_the_run_with_an_error_and_the_file_opens)
{
    write_federation("federates: [{name: a, command: ./player --role sends_without_end}]\n");
    child_start(&tactus,
                WORDS("sh", "-c", "ulimit -f 4096; exec build/tactus run f.yaml --record run.db"),
                NULL);
    expect_exit(1);
    EXPECT_PART(errors, "run.db: cannot be written: ");
    TACTUS(0, "diff", "run.db", "run.db");
    EXPECT_PART(errors, "run.db breaks off");
}

Test(file, limit_that_is_met_at_once_is_an_error_too)
{
    write_federation("federates: [{name: a, command: ./player --role sends_without_end}]\n");
    make_version_1("old.db");
    static const char *const commands[] = {
        "ulimit -f 1; TACTUS_LINK=tcp exec build/tactus run f.yaml --record out",
        "ulimit -f 1; exec build/tactus export old.db --json -o out"};
    for (size_t i = 0; i < 2; i++) {
        child_start(&tactus, WORDS("sh", "-c", commands[i]), NULL);
        expect_exit(1);
        EXPECT_PART(errors, "out: cannot be written: File too large");
    }
}

Test(file, run_that_is_killed_while_it_writes_leaves_the_messages_up_to_some_point)
{
    write_federation("federates: [{name: a, command: ./player --role sends_without_end}]\n");
    setenv("SMALL", "1", 1);
    START_TACTUS("run", "f.yaml", "--record", "run.db", "--json");
    child_line(&tactus);
    for (const char *some = NULL; !some || strcmp(some, "1") != 0; let_others_run())
        some = try_sql("run.db", "SELECT count(*) > 0 FROM events WHERE kind = 'interaction'");
    kill_outright(&tactus);
    TACTUS(0, "export", "run.db", "-o", "out.csv");
    EXPECT_TEXT(sql("run.db", "PRAGMA integrity_check"), "ok");
    EXPECT_TEXT(sql("run.db", "SELECT count(*) = max(time) FROM events JOIN event_values "
                              "ON event = id"),
                "1");
}
