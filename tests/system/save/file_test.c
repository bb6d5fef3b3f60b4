/* The save file: its name, its schema, and what becomes of a damaged one. */
#include "save/support.h"

#include "support/scratch.h"

#include <dirent.h>
#include <sqlite3.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

SAVE_SUITE(file);

#define PATH "saves/tactus.one.save"

static const char *listing(const char *folder)
{
    static char shown[1024];
    struct dirent **entries;
    int count = scandir(folder, &entries, NULL, alphasort);
    *shown = '\0';
    for (int i = 0; i < count; i++) {
        if (strspn(entries[i]->d_name, ".") < strlen(entries[i]->d_name))
            (void)snprintf(shown + strlen(shown), sizeof shown - strlen(shown), "%s ",
                           entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return shown;
}

/* The first column of the statement's first row. */
static const char *sql(const char *statement)
{
    static char shown[256];
    sqlite3 *database;
    sqlite3_stmt *row;
    CHECK(sqlite3_open(PATH, &database) == SQLITE_OK);
    CHECK(sqlite3_prepare_v2(database, statement, -1, &row, NULL) == SQLITE_OK);
    (void)snprintf(shown, sizeof shown, "%s",
                   sqlite3_step(row) == SQLITE_ROW ? (const char *)sqlite3_column_text(row, 0)
                                                   : "");
    sqlite3_finalize(row);
    sqlite3_close(database);
    return shown;
}

static size_t read_save(char *bytes, size_t capacity)
{
    FILE *file = fopen(PATH, "rb");
    size_t size = fread(bytes, 1, capacity, file);
    CHECK(fclose(file) == 0 && size < capacity);
    return size;
}

static void write_save(const char *bytes, size_t size)
{
    FILE *file = fopen(PATH, "wb");
    CHECK(fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

Test(file, a_label_cannot_name_a_path)
{
    tactus_federate *a = taking_part(joined("a", 0));
    const char *labels[] = {"../up", "/top", "..", "%2Ftop", "it's é\n"};
    for (size_t i = 0; i < sizeof labels / sizeof *labels; i++) {
        save_all(labels[i], ALL(a));
        restore_all(labels[i], ALL(a));
    }
    IS(listing("."), "saves ");
    IS(listing("saves"), "tactus.%252Ftop.save tactus.%2E%2E%2Fup.save tactus.%2E%2E.save "
                         "tactus.%2Ftop.save tactus.it%27s%20é%0A.save ");
    char endless[300] = {0};
    memset(endless, 'x', sizeof endless - 1);
    FAILS(a, ILLEGAL_NAME, tactus_request_federation_save(a, endless, UNTIMED), "limit is 200");
    GIVES(ILLEGAL_NAME, tactus_request_federation_restore(a, endless));
}

Test(file, the_schema_is_as_documented)
{
    tactus_federate *a = taking_part(joined("a", 0)), *b = taking_part(joined("b", 0));
    OK(tactus_advance_to(b, AT(2.5), TACTUS_FOREVER));
    save_all("one", ALL(a, b));
    IS(sql("PRAGMA application_id"), "1413563222");
    IS(sql("PRAGMA user_version"), "2");
    IS(sql("SELECT name || label || time_type || typeof(time) FROM federation"),
       "tactusonefloat64null");
    IS(sql("SELECT group_concat(handle || name || type || time || own_state) FROM federates"),
       "1a0.0a,2b2.5b");
}

Test(file, a_damaged_file_is_refused_and_changes_nothing)
{
    static char whole[1 << 16], harmed[sizeof whole];
    tactus_federate *a = taking_part(joined("a", PUBLISHES)), *b = taking_part(joined("b", 0));
    save_all("one", ALL(a, b));
    tactus_object newer = named_object(a, car, "newer");
    size_t size = read_save(whole, sizeof whole);
    const char *changes[] = {"UPDATE federates SET own_state = x'00' WHERE name = 'b'",
                             "UPDATE federates SET name = 'c' WHERE name = 'b'",
                             "UPDATE federation SET rti_state = substr(rti_state, 2)",
                             "DELETE FROM federates WHERE name = 'b'",
                             "DELETE FROM federation",
                             "DROP TABLE federates",
                             "PRAGMA application_id = 7"};
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
        sql(changes[i]);
        FAILS(a, ERROR_READING_FILE, tactus_request_federation_restore(a, "one"), PATH, "damaged");
        write_save(whole, size);
    }
    sql("PRAGMA user_version = 3");
    FAILS(a, ERROR_READING_FILE, tactus_request_federation_restore(a, "one"), "has version 3");
    for (size_t cut = 0; cut < size; cut += 1021) {
        write_save(whole, cut);
        GIVES(ERROR_READING_FILE, tactus_request_federation_restore(a, "one"));
    }
    /* A row lies at the end of its page, and the federates' page is the last. */
    for (size_t back = 1; back <= 40; back++) {
        memcpy(harmed, whole, size);
        harmed[size - back] ^= 1;
        write_save(harmed, size);
        GIVES(ERROR_READING_FILE, tactus_request_federation_restore(a, "one"));
    }
    IS(outcome(ALL(b, a)), "");
    OK(update(a, newer, wheels, "4", UNTIMED));
    write_save(whole, size);
    restore_all("one", ALL(a, b));
}

Test(file, a_save_that_fails_leaves_the_older_one_and_no_draft)
{
    static char before[1 << 16], after[sizeof before];
    tactus_federate *a = taking_part(joined("a", 0));
    save_all("one", ALL(a));
    size_t size = read_save(before, sizeof before);
    CHECK(rename("saves", "moved") == 0);
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    told(a);
    hand_over(a, "newer");
    HAS(told(a), "not saved one, unable: " PATH ": cannot be written");
    CHECK(rename("moved", "saves") == 0);
    CHECK(read_save(after, sizeof after) == size && memcmp(before, after, size) == 0);
    struct stat old, new;
    CHECK(link(PATH, "old") == 0);
    save_all("one", ALL(a));
    CHECK(stat("old", &old) == 0 && stat(PATH, &new) == 0 && old.st_ino != new.st_ino);
    IS(listing("saves"), "tactus.one.save ");
}

Test(file, the_folder_must_be_one)
{
    tac_save_storage *storage;
    tac_error error;
    write_file("plain", "");
    GIVES(COULD_NOT_OPEN_FILE, tac_sqlite_save_storage_open("plain", &storage, &error));
    IS(error.message, "plain: this is not a folder");
    GIVES(COULD_NOT_OPEN_FILE, tac_sqlite_save_storage_open("no/such", &storage, &error));
}

/* Returns whether the restore got as far as the user, and then aborts it. */
static bool is_accepted(tactus_federate *a, tactus_federate *b)
{
    if (tactus_request_federation_restore(a, "one") != TACTUS_OK)
        return false;
    told(a), told(b);
    bool accepted = tactus_abort_federation_restore(a) == TACTUS_OK;
    HAS(outcome(ALL(b, a)), accepted ? "aborted" : "");
    return accepted;
}

/* The checksum stops all of these in a file. */
Test(file, an_image_is_checked_as_it_is_read)
{
    memory_saves storage = memory_saves_new();
    tac_fedex_set_save_storage(world_fedex(the_world), &storage.interface);
    tactus_federate *a = taking_part(joined("a", SENDER));
    tactus_federate *b = taking_part(joined("b", RECEIVER | PUBLISHES));
    tactus_object object = named_object(a, car, "mine");
    OK(update(a, object, position, "x", AT(5)));
    OK(tactus_register_federation_synchronization_point(a, "point", NO_TAG, NULL, 0));
    heard(b);
    OK(tactus_attribute_ownership_acquisition(b, object, &position, 1, NO_TAG));
    OK(tactus_time_advance_request(b, AT(9)));
    save_all("one", ALL(a, b));
    tac_buffer *images[] = {&storage.kept.image, &storage.kept.federates.items[1].image};
    for (size_t i = 0; i < 2; i++) {
        size_t size = images[i]->size, refused = 0;
        for (size_t at = 0; at < size; at++) {
            uint8_t byte = images[i]->data[at];
            images[i]->data[at] = (uint8_t)(byte + 1 + world_random(the_world, 4));
            refused += !is_accepted(a, b);
            images[i]->data[at] = byte;
            images[i]->size = at;
            CHECK(!is_accepted(a, b));
            images[i]->size = size;
        }
        CHECK(refused > size / 3);
    }
    restore_all("one", ALL(a, b));
    tac_save_release(&storage.kept);
}
