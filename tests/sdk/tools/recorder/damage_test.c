/* A damaged recording is never taken for a sound one, and a sound one is never lost. */
#include "tools/recorder/studio.h"

#include <glob.h>

SUITE_IN_SCRATCH_FOLDER(damage);

typedef struct image {
    unsigned char bytes[1 << 17];
    size_t size;
} image;

static image file;

static void load(const char *path)
{
    FILE *stream = fopen(path, "rbe");
    EXPECT(stream, "%s", path);
    file.size = fread(file.bytes, 1, sizeof file.bytes, stream);
    EXPECT(feof(stream));
    fclose(stream);
}

/* version-1.db was written by release 0.1.0. Never change it. */
static void copy_released(const char *path)
{
    load(source_path("tests/sdk/tools/recorder/version-1.db"));
    write_bytes(path, file.bytes, file.size);
}

static void expect_released(const char *path)
{
    TACTUS(0, "export", path);
    EXPECT_TEXT(output, "time,step,order,sender,kind,class,object,user_tag,stock,item,price\n"
                        ",,receive,shop,register,Shelf,HLAobject-1-1,,,,\n"
                        "1,0,timestamp,shop,update,Shelf,HLAobject-1-1,,7,,\n"
                        "2,0,timestamp,shop,interaction,Order,,,,tea,0.0\n"
                        "4,0,timestamp,shop,interaction,Order,,,,\"a\rb\",1.0\n"
                        "5,0,timestamp,shop,interaction,Order,,,,jam,1.5\n"
                        "9,0,timestamp,shop,delete,Shelf,HLAobject-1-1,,,,\n");
}

static void record_orders(const char *path, int count)
{
    FILE *table = fopen("in.csv", "we");
    EXPECT(table);
    fputs("time,class,item,price\n", table);
    for (int i = 1; i <= count; i++)
        fprintf(table, "%d,Order,item %d,%d.25\n", i, i, i);
    fclose(table);
    write_federation("federates: [{name: feed, command: build/tactus play in.csv}]\n");
    TACTUS(0, "run", "f.yaml", "--record", path);
}

static size_t count_files(const char *pattern)
{
    glob_t names = {0};
    glob(pattern, 0, NULL, &names);
    size_t count = names.gl_pathc;
    globfree(&names);
    return count;
}

Test(damage, recording_of_the_first_release_opens_whole)
{
    copy_released("old.db");
    expect_released("old.db");
    TACTUS(0, "replay", "old.db", "--listen", "127.0.0.1:0");
    EXPECT_PART(errors, "replayed 6 messages");
}

/* version-2.db was written before there were wall times. Never change it. */
Test(damage, recording_of_version_2_opens_whole_and_is_played_by_logical_time)
{
    load(source_path("tests/sdk/tools/recorder/version-2.db"));
    write_bytes("old.db", file.bytes, file.size);
    TACTUS(0, "export", "old.db");
    EXPECT_TEXT(output, "time,step,order,sender,kind,class,object,user_tag,item,price\n"
                        "1,0,timestamp,feed,interaction,Order,,,tea,1.5\n"
                        "2,0,timestamp,feed,interaction,Order,,,jam,2.25\n");
    TACTUS(0, "replay", "old.db", "--listen", "127.0.0.1:0", "--speed", "1000", "--from", "2");
    EXPECT_PART(errors, "replayed 1 message");
    TACTUS(2, "export", "old.db", "--wall-time");
    EXPECT_PART(errors, "format version 2, which keeps no wall times");
    TACTUS(2, "replay", "old.db", "--listen", "127.0.0.1:0", "--from", "1s");
    EXPECT_PART(errors, "keeps no wall times");
    sql("old.db", "UPDATE events SET time = 3 WHERE time = 2");
    TACTUS(2, "export", "old.db");
    EXPECT_PART(errors, "does not match its checksum");
}

Test(damage, flipped_bit_is_reported_or_changes_nothing)
{
    record_orders("run.db", 40);
    sql("run.db", "PRAGMA page_size = 512; VACUUM"); /* so that few bytes are unused */
    TACTUS(0, "export", "run.db");
    char *sound = strdup(output);
    load("run.db");
    int reported = 0;
    unsigned seed = 12;
    for (int i = 0; i < 100; i++) {
        size_t bit = (size_t)rand_r(&seed) % (8 * file.size);
        file.bytes[bit / 8] ^= 1 << bit % 8;
        write_bytes("bad.db", file.bytes, file.size);
        file.bytes[bit / 8] ^= 1 << bit % 8;
        START_TACTUS("export", "bad.db");
        memcpy(output, child_output(&tactus), sizeof output);
        int status = child_wait(&tactus);
        EXPECT(status == 2 ? !*output : status == 0 && strcmp(output, sound) == 0, "bit %zu", bit);
        reported += status == 2;
    }
    EXPECT(reported > 30, "%d", reported);
    free(sound);
}

Test(damage, every_command_reports_a_change_to_any_table)
{
    static const char *const cases[][2] = {
        {"UPDATE recording SET until = 1.0", "'recording'"},
        {"UPDATE classes SET name = 'x'", "'classes'"},
        {"UPDATE members SET class = 1", "'members'"},
        {"UPDATE federates SET name = 'fees'", "'federates'"},
        {"INSERT INTO objects VALUES (1, 'x', 2, 1)", "'objects'"},
        {"DELETE FROM events WHERE time = 2", "'events'"},
        {"UPDATE events SET wall_time = wall_time + 1", "'events'"},
        {"UPDATE event_values SET position = 3 - position", "'event_values'"},
        {"INSERT INTO settings VALUES ('resolution', 2.0)", "'settings'"},
        {"DROP TABLE checksums", "checksums"}};
    record_orders("run.db", 3);
    load("run.db");
    write_file("out.csv", "kept");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_bytes("bad.db", file.bytes, file.size);
        sql("bad.db", cases[i][0]);
        TACTUS(2, "export", "bad.db", "-o", "out.csv");
        EXPECT_PART(errors, "bad.db: the recording is damaged");
        EXPECT_PART(errors, cases[i][1]);
        TACTUS(2, "diff", "run.db", "bad.db");
        TACTUS(2, "replay", "bad.db", "--listen", "127.0.0.1:0");
    }
    char *kept = read_text("out.csv");
    EXPECT_TEXT(kept, "kept");
    free(kept);
}

Test(damage, user_may_add_to_a_recording_and_may_edit_it_as_version_1)
{
    record_orders("run.db", 3);
    sql("run.db", "CREATE INDEX by_time ON events (time); CREATE TABLE notes (text);"
                  "ALTER TABLE events ADD COLUMN note; VACUUM");
    TACTUS(0, "diff", "run.db", "run.db");
    sql("run.db", "DELETE FROM events WHERE time = 2; PRAGMA user_version = 1");
    TACTUS(0, "diff", "run.db", "run.db");
    EXPECT_PART(output, "No difference in 2 ");
}

Test(damage, version_1_gets_the_checks_that_it_allows)
{
    static const char *const cases[][2] = {
        {"UPDATE events SET kind = 'updatu' WHERE kind = 'update'", "has an unknown kind"},
        {"UPDATE events SET time = NULL WHERE kind = 'update'", "has an unknown time"},
        {"UPDATE events SET step = x'00'", "'events' has a cell of the wrong type"},
        {"UPDATE recording SET time_type = 'int65'", "an unknown time type"},
        {"UPDATE recording SET fom = replace(fom, 'stock', 'stack')", "its model does not match"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        copy_released("bad.db");
        sql("bad.db", cases[i][0]);
        TACTUS(2, "export", "bad.db");
        EXPECT_PART(errors, cases[i][1]);
    }
}

static void run_with_limit(const char *command)
{
    child_start(&tactus, WORDS("sh", "-c", command), NULL);
    expect_exit(1);
    EXPECT_PART(errors, "cannot be written");
}

Test(damage, full_disk_leaves_the_earlier_recording_and_export)
{
    write_federation("federates: [{name: a, command: ./player --role sends_without_end}]\n");
    copy_released("run.db");
    run_with_limit("ulimit -f 1; TACTUS_LINK=tcp exec build/tactus run f.yaml --record run.db");
    expect_released("run.db");
    EXPECT(count_files("run.db*") == 1);

    run_with_limit("ulimit -f 4096; exec build/tactus run f.yaml --record run.db");
    EXPECT_PART(errors, "the earlier file is as it was, and this run's is ");
    expect_released("run.db");
    TACTUS(0, "diff", "run.db.partial~", "run.db.partial~");

    write_file("out", "kept");
    run_with_limit("ulimit -f 1; exec build/tactus export run.db --json -o out");
    char *kept = read_text("out");
    EXPECT_TEXT(kept, "kept");
    EXPECT(count_files("out*") == 1);
    free(kept);
}

Test(damage, run_that_fails_before_its_first_message_leaves_the_earlier_recording)
{
    write_federation("federates: [{name: a, command: 'false'}]\n");
    copy_released("run.db");
    TACTUS(1, "run", "f.yaml", "--record", "run.db");
    EXPECT_PART(errors, "run.db: no message was recorded; the earlier file is as it was");
    expect_released("run.db");
}

Test(damage, killed_run_has_the_name_and_the_earlier_recording_is_kept)
{
    write_federation("federates: [{name: a, command: ./player --role sends_without_end}]\n");
    setenv("SMALL", "1", 1);
    copy_released("run.db");
    for (int i = 0; i < 2; i++) {
        START_TACTUS("run", "f.yaml", "--record", "run.db", "--json");
        child_line(&tactus);
        kill_outright(&tactus);
    }
    expect_released("run.db.previous~");
    TACTUS(0, "export", "run.db.previous2~", "-o", "out.csv");
    EXPECT_PART(errors, "breaks off");
    TACTUS(0, "export", "run.db", "-o", "out.csv");
    EXPECT_PART(errors, "breaks off");
    record_orders("run.db", 1);
    EXPECT(count_files("run.db*") == 1);
}

/* To go through the retractions for each message would take ten billion steps, and outlast the
 * suite's timeout. */
Test(damage, many_retractions_cost_no_more_than_their_messages)
{
    make_version_1("run.db");
    sql("run.db",
        "WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n WHERE i < 140099) "
        "INSERT INTO events SELECT NULL, kind, 1, i, 3, NULL, NULL, 0, 0, 2.0, 0, NULL, NULL "
        "FROM n, (SELECT 'interaction' AS kind UNION ALL SELECT 'retract') "
        "WHERE kind = 'interaction' OR i % 2");
    TACTUS(0, "diff", "run.db", "run.db");
    EXPECT_PART(output, "No difference in 70004 ");
}
