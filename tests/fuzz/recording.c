/* Recordings, read as export, diff and replay read them. */
#include "fuzz.h"

#include "base/folder.h"
#include "tools/recorder/description.h"
#include "tools/recorder/writer.h"

#include <stdio.h>

static bool read_events(const tool_recording *recording, const char *clauses, tac_error *error)
{
    tool_cursor cursor;
    tool_codec codec = {recording->fom};
    tactus_status status = tool_cursor_open(&cursor, recording, clauses, true, error);
    while (status == TACTUS_OK && (status = tool_cursor_next(&cursor, error)) == TACTUS_OK) {
        const tactus_tap_event *event = &cursor.event;
        fuzz_touch(event->data.data, event->data.size);
        if (event->kind < TACTUS_TAP_REGISTRATION || event->kind > TACTUS_TAP_DELETION)
            continue;
        json_t *json = tool_event_json(recording, &codec, event);
        FUZZ_CHECK(json);
        json_decref(json);
        free(tool_event_text(recording, &codec, event, false));
    }
    tool_cursor_close(&cursor);
    tool_codec_release(&codec);
    return status == TACTUS_END_OF_RUN;
}

/* SQLite needs a file with a name, and may make others beside it. */
static char *make_place(char **folder)
{
    tac_error error;
    FUZZ_CHECK(tac_make_temporary_folder("tactus-fuzz", folder, &error) == TACTUS_OK);
    return tac_format("%s/run.db", *folder);
}

static void remove_place(char *folder, char *path)
{
    tac_remove_folder(folder);
    free(folder);
    free(path);
}

bool fuzz_recording(tactus_bytes input)
{
    char *folder, *path = make_place(&folder);
    FILE *file = fopen(path, "wbe");
    FUZZ_CHECK(file && (!input.size || fwrite(input.data, input.size, 1, file) == 1));
    FUZZ_CHECK(fclose(file) == 0);
    tool_recording recording;
    tac_error error;
    bool accepted =
        tool_recording_open(&recording, path, &error) == TACTUS_OK &&
        read_events(&recording, "ORDER BY id", &error) &&
        read_events(&recording, "WHERE " TOOL_OBJECTS_AND_MESSAGES " ORDER BY " TOOL_SENDERS_NAME,
                    &error);
    FUZZ_CHECK(accepted || strstr(error.message, path));
    tool_recording_close(&recording);
    remove_place(folder, path);
    return accepted;
}

static const char MODULE[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'>"
    "<objects><objectClass><name>HLAobjectRoot</name><objectClass><name>Shelf</name>"
    "<attribute><name>stock</name><dataType>HLAinteger32BE</dataType></attribute>"
    "</objectClass></objectClass></objects>"
    "<interactions><interactionClass><name>HLAinteractionRoot</name><interactionClass>"
    "<name>Order</name><parameter><name>item</name><dataType>HLAASCIIstring</dataType></parameter>"
    "</interactionClass></interactionClass></interactions></objectModel>";

static void write_run(const char *path)
{
    tactus_fom *fom = tactus_fom_new();
    FUZZ_CHECK(tactus_fom_load_text(fom, MODULE, strlen(MODULE), "shop") == TACTUS_OK);
    const tactus_tap_value stock = {2, {"\0\0\0\7", 4}}, item = {1, {"\0\0\0\3tea", 7}};
    const tactus_object top = {UINT64_C(1) << 32 | 1};
    const tactus_time time = tactus_float64(2.5);
    tactus_tap_event events[] = {
        {.kind = TACTUS_TAP_FEDERATION, .name = "shop", .resolution = 0.5},
        {.kind = TACTUS_TAP_MODEL, .fom = fom},
        {.kind = TACTUS_TAP_JOIN, .name = "till", .type = ""},
        {.kind = TACTUS_TAP_REGISTRATION, .name = "top", .object = top, .class_id = 2},
        {.kind = TACTUS_TAP_UPDATE, .number = 1, .object = top, .values = &stock, .count = 1},
        {.kind = TACTUS_TAP_INTERACTION, .number = 2, .class_id = 2, .values = &item, .count = 1},
        {.kind = TACTUS_TAP_RETRACTION, .number = 1},
        {.kind = TACTUS_TAP_DELETION, .object = top, .order = TACTUS_ORDER_TIMESTAMP, .time = time},
        {.kind = TACTUS_TAP_RESIGN}};
    tool_writer *writer;
    tac_error error;
    FUZZ_CHECK(tool_writer_open(path, &writer, &error) == TACTUS_OK);
    for (size_t i = 0; i < TAC_COUNT(events); i++) {
        events[i].federate.id = 1;
        events[i].promise = tactus_float64(1);
        FUZZ_CHECK(tool_writer_add(writer, &events[i], &error) == TACTUS_OK);
    }
    FUZZ_CHECK(tool_writer_finish(writer, &error) == TACTUS_OK);
    tool_writer_close(writer, TACTUS_OK, &error);
    tactus_fom_free(fom);
}

/* Small pages leave little that no reader looks at. Version 1 has no checksums, which would stop
 * nearly every change at the door. */
void sow_recording(fuzz_sink *sink)
{
    static const char *const changes[] = {"PRAGMA page_size = 512; VACUUM",
                                          "DROP TABLE checksums; PRAGMA user_version = 1; VACUUM"};
    char *folder, *path = make_place(&folder);
    write_run(path);
    for (size_t i = 0; i < TAC_COUNT(changes); i++) {
        sqlite3 *database;
        FUZZ_CHECK(sqlite3_open(path, &database) == SQLITE_OK &&
                   sqlite3_exec(database, changes[i], NULL, NULL, NULL) == SQLITE_OK);
        sqlite3_close(database);
        fuzz_sow_file(sink, path);
    }
    remove_place(folder, path);
}
