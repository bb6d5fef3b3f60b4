/* The model store, through libtactus. */
#include "devs/support.h"

#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tactus/tactus.h>

DEVS_SUITE(store);

static tactus_federate *join(const tactus_executive *executive, const char *federation,
                             const char *name, tactus_time_type time_type)
{
    tactus_federate *federate = tactus_federate_new();
    tactus_setup setup = {.size = sizeof setup,
                          .address = tactus_executive_address(executive),
                          .federation = federation,
                          .name = name,
                          .time_type = time_type};
    OK(tactus_join(federate, &setup, 60));
    return federate;
}

static tactus_status put(tactus_federate *federate, tactus_store_record record, uint64_t *id)
{
    record.size = sizeof record;
    return tactus_store_put(federate, &record, id);
}

Test(store, any_federate_fetches_what_one_has_put_even_after_it_has_left)
{
    enum { LARGE = 5 << 20 };
    tactus_executive *executive = serve(NULL);
    tactus_federate *writer = join(executive, "f", "writer", 0);
    tactus_federate *reader = join(executive, "f", "reader", 0);
    unsigned char *payload = malloc(LARGE);
    for (size_t i = 0; i < LARGE; i++)
        payload[i] = (unsigned char)(i % 251);
    const char *name = "tank'); DROP TABLE records; --";
    uint64_t large = 0, empty = 0;
    OK(put(writer,
           (tactus_store_record){.object_id = UINT64_MAX,
                                 .object_name = name,
                                 .time = tactus_float64(0.1),
                                 .data = {payload, LARGE}},
           &large));
    OK(put(writer, (tactus_store_record){.object_name = name}, &empty));
    tactus_federate_free(writer);

    const tactus_store_record *record = NULL;
    OK(tactus_store_fetch(reader, large, &record));
    cr_assert(record->data_id == large && record->object_id == UINT64_MAX);
    cr_assert(record->time.type == TACTUS_TIME_FLOAT64 && record->time.f64 == 0.1);
    cr_assert_str_eq(record->object_name, name);
    cr_assert_str_eq(record->federate, "writer");
    cr_assert(record->data.size == LARGE && memcmp(record->data.data, payload, LARGE) == 0);
    OK(tactus_store_find(reader, name, &record));
    cr_assert(record->data_id == empty && !record->data.size && !record->time.type);
    free(payload);
    tactus_federate_free(reader);
    tactus_executive_free(executive);
}

Test(store, data_id_is_unique_and_known_only_in_its_federation)
{
    tactus_executive *executive = serve(NULL);
    tactus_federate *a = join(executive, "one", "a", 0), *b = join(executive, "two", "b", 0);
    const tactus_store_record *record = NULL;
    uint64_t first = 0, third = 0;
    OK(put(a, (tactus_store_record){0}, &first));
    OK(put(a, (tactus_store_record){.data_id = first + 1}, NULL));
    OK(put(a, (tactus_store_record){0}, &third));
    cr_assert_eq(third, first + 2);
    cr_assert_eq(put(a, (tactus_store_record){.data_id = first}, NULL), TACTUS_DATA_ID_IN_USE);
    cr_assert_eq(tactus_store_fetch(b, first, &record), TACTUS_DATA_NOT_FOUND);
    OK(put(b, (tactus_store_record){.data_id = first}, NULL));
    cr_assert_eq(tactus_store_fetch(b, third, &record), TACTUS_DATA_NOT_FOUND);
    cr_assert_eq(tactus_store_find(a, "tank", &record), TACTUS_DATA_NOT_FOUND);
    expect_text(tactus_error_message(a), "no record of the object 'tank'");
    tactus_federate_free(a);
    a = join(executive, "one", "a", 0);
    cr_assert_eq(tactus_store_fetch(a, first, &record), TACTUS_DATA_NOT_FOUND);
    tactus_federate_free(a);
    tactus_federate_free(b);
    tactus_executive_free(executive);
}

Test(store, wrong_arguments_are_refused)
{
    tactus_executive *executive = serve(NULL);
    tactus_federate *a = join(executive, "f", "a", 0);
    cr_assert_eq(tactus_store_put(NULL, NULL, NULL), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_store_put(a, NULL, NULL), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_store_fetch(a, 1, NULL), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(put(a, (tactus_store_record){.data = {NULL, 1}}, NULL), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(put(a, (tactus_store_record){.data = {"", 1 << 30}}, NULL), TACTUS_LIMIT_EXCEEDED);
    cr_assert_eq(put(a, (tactus_store_record){.object_name = ""}, NULL), TACTUS_ILLEGAL_NAME);
    cr_assert_eq(put(a, (tactus_store_record){.time = tactus_float64(-1)}, NULL),
                 TACTUS_INVALID_LOGICAL_TIME);
    tactus_federate_free(a);
    tactus_executive_free(executive);
}

static int append_row(void *text, int count, char **cells, char **names)
{
    (void)names;
    for (int i = 0; i < count; i++) {
        size_t used = strlen(text);
        (void)snprintf((char *)text + used, 256 - used, "%s%c", cells[i],
                       i + 1 < count ? '|' : ';');
    }
    return 0;
}

static void expect_rows(const char *path, const char *query, const char *expected)
{
    sqlite3 *database = NULL;
    char rows[256] = "";
    cr_assert_eq(sqlite3_open(path, &database), SQLITE_OK);
    cr_assert_eq(sqlite3_exec(database, query, append_row, rows, NULL), SQLITE_OK);
    sqlite3_close(database);
    cr_assert_str_eq(rows, expected);
}

Test(store, file_keeps_each_run_apart)
{
    for (int64_t run = 1; run <= 2; run++) {
        tactus_executive *executive = serve(":memory:");
        tactus_federate *a = join(executive, "f", "a", TACTUS_TIME_INT64);
        OK(put(a,
               (tactus_store_record){
                   0, 5, 9, "tank", NULL, tactus_int64(INT64_MAX - run), {"full", 4}},
               NULL));
        const tactus_store_record *record = NULL;
        OK(tactus_store_fetch(a, 5, &record));
        cr_assert_eq(record->time.i64, INT64_MAX - run);
        tactus_federate_free(a);
        tactus_executive_free(executive);
    }
    expect_rows("./:memory:",
                "SELECT run, federation, data_id, object_id, object_name, federate, time, data "
                "FROM records JOIN runs USING (run) ORDER BY position",
                "1|f|5|9|tank|a|9223372036854775806|full;2|f|5|9|tank|a|9223372036854775805|full;");
}

static void expect_refusal(const char *path, const char *cause)
{
    tactus_executive *executive = tactus_executive_new();
    tactus_executive_options options = {
        .size = sizeof options, .address = "tcp://127.0.0.1:0", .store_file = path};
    cr_assert_eq(tactus_executive_listen(executive, &options), TACTUS_COULD_NOT_OPEN_FILE);
    expect_text(tactus_executive_error_message(executive), cause);
    tactus_executive_free(executive);
}

Test(store, file_that_is_not_a_store_of_this_version_is_refused_and_left_alone)
{
    write_file("notes.txt", "These notes are long enough to be taken for a header, and are none.");
    expect_refusal("notes.txt", "notes.txt: file is not a database");
    expect_file("notes.txt", "These notes are long enough to be taken for a header, and are none.");
    expect_refusal("absent/store.db", "absent/store.db: unable to open");

    expect_rows("other.db", "CREATE TABLE mine (x)", "");
    expect_refusal("other.db", "other.db: this database is not a model store");
    expect_rows("other.db", "SELECT name FROM sqlite_master; PRAGMA journal_mode", "mine;delete;");

    tactus_executive_free(serve("newer.db"));
    expect_rows("newer.db", "PRAGMA user_version = 2", "");
    expect_refusal("newer.db", "newer.db: the store has version 2");
}
