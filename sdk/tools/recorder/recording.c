#include "tools/recorder/recording.h"

#include "fom/model.h"
#include "tools/recorder/checksum.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

static const char *const KIND_NAMES[] = {[TACTUS_TAP_JOIN] = "join",
                                         [TACTUS_TAP_RESIGN] = "resign",
                                         [TACTUS_TAP_LOSS] = "loss",
                                         [TACTUS_TAP_READY] = "ready",
                                         [TACTUS_TAP_ALL_READY] = "all_ready",
                                         [TACTUS_TAP_ADVANCE] = "advance",
                                         [TACTUS_TAP_REGISTRATION] = "register",
                                         [TACTUS_TAP_INTERACTION] = "interaction",
                                         [TACTUS_TAP_UPDATE] = "update",
                                         [TACTUS_TAP_DELETION] = "delete",
                                         [TACTUS_TAP_POINT] = "point",
                                         [TACTUS_TAP_CALL] = "call",
                                         [TACTUS_TAP_RETRACTION] = "retract",
                                         [TACTUS_TAP_FLUSH] = "flush",
                                         [TACTUS_TAP_RETRACTABLE] = "retractable"};

const char *tool_event_kind_name(tactus_tap_kind kind)
{
    return (size_t)kind < TAC_COUNT(KIND_NAMES) ? KIND_NAMES[kind] : NULL;
}

static tactus_status damaged(const tool_recording *recording, const char *how, tac_error *error)
{
    return TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "%s: the recording is damaged: %s",
                    recording->path, how);
}

static tactus_status unreadable(const tool_recording *recording, tac_error *error)
{
    int code = sqlite3_errcode(recording->database);
    if (code == SQLITE_NOTADB)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "%s: this is not a Tactus recording",
                        recording->path);
    if (code == SQLITE_CORRUPT || code == SQLITE_ERROR || code == SQLITE_TOOBIG)
        return damaged(recording, sqlite3_errmsg(recording->database), error);
    return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "%s: cannot be read: %s", recording->path,
                    sqlite3_errmsg(recording->database));
}

static const char *text_at(sqlite3_stmt *row, int column)
{
    const unsigned char *text = sqlite3_column_text(row, column);
    return text ? (const char *)text : "";
}

static tactus_bytes bytes_at(sqlite3_stmt *row, int column)
{
    const void *data = sqlite3_column_blob(row, column);
    return (tactus_bytes){data, (size_t)sqlite3_column_bytes(row, column)};
}

static uint32_t id_at(sqlite3_stmt *row, int column)
{
    return (uint32_t)sqlite3_column_int64(row, column);
}

static tactus_time time_at(const tool_recording *recording, sqlite3_stmt *row, int column)
{
    if (sqlite3_column_type(row, column) == SQLITE_NULL)
        return tactus_no_time();
    return recording->time_type == TACTUS_TIME_INT64
               ? tactus_int64(sqlite3_column_int64(row, column))
               : tactus_float64(sqlite3_column_double(row, column));
}

typedef tactus_status row_reader(tool_recording *recording, sqlite3_stmt *row, tac_error *error);

static tactus_status read_rows(tool_recording *recording, const char *query, row_reader *take,
                               tac_error *error)
{
    sqlite3_stmt *row = NULL;
    int code = sqlite3_prepare_v2(recording->database, query, -1, &row, NULL);
    tactus_status status = TACTUS_OK;
    while (row && status == TACTUS_OK && (code = sqlite3_step(row)) == SQLITE_ROW)
        status = take(recording, row, error);
    if (status == TACTUS_OK && code != SQLITE_DONE)
        status = unreadable(recording, error);
    sqlite3_finalize(row);
    return status;
}

static tactus_status take_version(tool_recording *recording, sqlite3_stmt *row, tac_error *error)
{
    if (sqlite3_column_int(row, 0) != TOOL_RECORDING_ID)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "%s: this is not a Tactus recording",
                        recording->path);
    recording->version = sqlite3_column_int(row, 1);
    if (recording->version < 1 || recording->version > TOOL_RECORDING_VERSION)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FILE,
                        "%s: the recording has format version %d, and this Tactus reads 1 to %d",
                        recording->path, recording->version, TOOL_RECORDING_VERSION);
    return TACTUS_OK;
}

/* A tree whose keys are out of order can hide from a search what a scan still finds. */
static tactus_status take_verdict(tool_recording *recording, sqlite3_stmt *row, tac_error *error)
{
    const char *verdict = text_at(row, 0), *last_line = strrchr(verdict, '\n');
    if (strcmp(verdict, "ok") == 0)
        return TACTUS_OK;
    return damaged(recording, last_line ? last_line + 1 : verdict, error);
}

static tactus_status check_table(tool_recording *recording, tool_stored_table table,
                                 tac_error *error)
{
    const char *name = tool_stored_table_name(table);
    tool_checksum found;
    int code = table == TOOL_EVENT_TABLE && !recording->has_wall_times
                   ? tool_checksum_untimed_events(recording->database, &found)
                   : tool_checksum_table(recording->database, table, &found);
    if (code == SQLITE_MISMATCH) {
        tac_error_set(error, "the table '%s' has a cell of the wrong type", name);
        return damaged(recording, error->message, error);
    }
    if (code != SQLITE_OK || recording->version == 1)
        return code ? unreadable(recording, error) : TACTUS_OK;
    sqlite3_stmt *row = NULL;
    if (sqlite3_prepare_v2(recording->database,
                           "SELECT row_count, checksum FROM checksums WHERE name = ?", -1, &row,
                           NULL) != SQLITE_OK)
        return unreadable(recording, error);
    sqlite3_bind_text(row, 1, name, -1, SQLITE_STATIC);
    bool same = sqlite3_step(row) == SQLITE_ROW &&
                (uint64_t)sqlite3_column_int64(row, 0) == found.rows &&
                (uint64_t)sqlite3_column_int64(row, 1) == found.sum;
    sqlite3_finalize(row);
    if (same)
        return TACTUS_OK;
    tac_error_set(error, "the table '%s' does not match its checksum", name);
    return damaged(recording, error->message, error);
}

/* The packed model is what is read, and these tables repeat its names. They may also hold rows of a
 * larger model, from before a restore. */
static tactus_status take_name(tool_recording *recording, sqlite3_stmt *row, tac_error *error)
{
    const tac_fom_tree *tree = strcmp(text_at(row, 0), "object") == 0
                                   ? &recording->fom->objects
                                   : &recording->fom->interactions;
    bool is_class = sqlite3_column_int(row, 1);
    uint32_t id = id_at(row, 2);
    if (id == 0 || id >= (is_class ? tree->classes.count : tree->members.count))
        return TACTUS_OK;
    const char *name = is_class ? tree->classes.items[id].name : tree->members.items[id].name;
    const char *type =
        is_class ? NULL : tree->members.items[id].facts.traits[TAC_FOM_DATA_TYPE].value;
    if (strcmp(name, text_at(row, 3)) == 0 && strcmp(type ? type : "", text_at(row, 4)) == 0)
        return TACTUS_OK;
    return damaged(recording, "its model does not match its tables of classes and members", error);
}

static tactus_status take_resolution(tool_recording *recording, sqlite3_stmt *row, tac_error *error)
{
    (void)error;
    recording->resolution = sqlite3_column_double(row, 0);
    return TACTUS_OK;
}

static tactus_status take_head(tool_recording *recording, sqlite3_stmt *row, tac_error *error)
{
    recording->federation = tac_copy_text(text_at(row, 0));
    if (strcmp(text_at(row, 1), "int64") != 0 && strcmp(text_at(row, 1), "float64") != 0)
        return damaged(recording, "it has an unknown time type", error);
    recording->time_type =
        strcmp(text_at(row, 1), "int64") == 0 ? TACTUS_TIME_INT64 : TACTUS_TIME_FLOAT64;
    recording->until = time_at(recording, row, 2);
    recording->late = sqlite3_column_int(row, 3);
    recording->finished = sqlite3_column_int(row, 4);
    if (tac_fom_merge_packed(recording->fom, bytes_at(row, 5), error) != TACTUS_OK)
        return damaged(recording, error->message, error);
    return TACTUS_OK;
}

static tactus_status take_federate(tool_recording *recording, sqlite3_stmt *row, tac_error *error)
{
    if (id_at(row, 0) == 0 || id_at(row, 0) != sqlite3_column_int64(row, 0))
        return damaged(recording, "a federate has an impossible handle", error);
    tool_recorded_federate *federate = TAC_NEW(tool_recorded_federate);
    *federate =
        (tool_recorded_federate){id_at(row, 0), tac_copy_text(text_at(row, 1)),
                                 tac_copy_text(text_at(row, 2)), sqlite3_column_int(row, 3)};
    TAC_PUSH(recording->federates, federate);
    tac_map_put(&recording->by_handle, federate->handle, federate);
    if (!tac_map_get_name(&recording->by_name, tac_text_bytes(federate->name)))
        tac_map_put_name(&recording->by_name, federate->name, federate);
    return TACTUS_OK;
}

static tactus_status take_object(tool_recording *recording, sqlite3_stmt *row, tac_error *error)
{
    uint64_t handle = (uint64_t)sqlite3_column_int64(row, 0);
    if (!tac_fom_has_class(&recording->fom->objects, id_at(row, 1)) ||
        tac_map_get(&recording->objects, handle))
        return damaged(recording, "an object is there twice, or has no class", error);
    size_t size = strlen(text_at(row, 2)) + 1;
    tool_recorded_object *object = tac_allocate(1, sizeof *object + size);
    object->class_id = id_at(row, 1);
    memcpy(object->name, text_at(row, 2), size);
    tac_map_put(&recording->objects, handle, object);
    return TACTUS_OK;
}

static int compare_retractions(const void *a, const void *b)
{
    const tool_retraction *x = a, *y = b;
    if (x->federate != y->federate)
        return x->federate < y->federate ? -1 : 1;
    return (x->number > y->number) - (x->number < y->number);
}

static bool has_retraction(const tool_recording *recording, tool_retraction key)
{
    return recording->retractions.count &&
           bsearch(&key, recording->retractions.items, recording->retractions.count, sizeof key,
                   compare_retractions);
}

bool tool_is_retracted(const tool_recording *recording, const tactus_tap_event *event)
{
    return tool_is_message(event) &&
           has_retraction(recording, (tool_retraction){event->federate.id, (int64_t)event->number});
}

/* For SQL. Its own NOT IN, with two columns, goes through the whole list for each miss. */
static void is_retracted(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    const tool_recording *recording = sqlite3_user_data(context);
    tool_retraction key = {sqlite3_value_int64(arguments[0]), sqlite3_value_int64(arguments[1])};
    sqlite3_result_int(context, has_retraction(recording, key));
}

/* A cursor checks each event that it meets, and a query would pass over one of no known kind. */
static tactus_status survey_events(tool_recording *recording, tac_error *error)
{
    tool_cursor cursor;
    const char *clauses = recording->version == 1 ? "" : "WHERE kind = 'retract'";
    tactus_status status = tool_cursor_open(&cursor, recording, clauses, false, error);
    while (status == TACTUS_OK && (status = tool_cursor_next(&cursor, error)) == TACTUS_OK)
        if (cursor.event.kind == TACTUS_TAP_RETRACTION)
            TAC_PUSH(recording->retractions,
                     (tool_retraction){cursor.event.federate.id, (int64_t)cursor.event.number});
    tool_cursor_close(&cursor);
    if (recording->retractions.count)
        qsort(recording->retractions.items, recording->retractions.count, sizeof(tool_retraction),
              compare_retractions);
    return status == TACTUS_END_OF_RUN ? TACTUS_OK : status;
}

static tactus_status open_database(tool_recording *recording, tac_error *error)
{
    struct stat facts;
    const char *obstacle = stat(recording->path, &facts) != 0 ? strerror(errno)
                           : S_ISREG(facts.st_mode)           ? NULL
                                                              : "it is not a regular file";
    if (obstacle)
        return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "%s: cannot be read: %s",
                        recording->path, obstacle);
    /* SQLite gives some names a meaning of their own. If it may write, it folds in the log that a
     * killed recorder has left. */
    char *path = tac_format("%s%s", recording->path[0] == '/' ? "" : "./", recording->path);
    int code = sqlite3_open_v2(path, &recording->database,
                               SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    free(path);
    if (code != SQLITE_OK)
        return unreadable(recording, error);
    sqlite3_busy_timeout(recording->database, 5000);
    sqlite3_db_config(recording->database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_db_config(recording->database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_create_function(recording->database, "is_retracted", 2, SQLITE_UTF8, recording,
                            is_retracted, NULL, NULL);
    /* One transaction, so that a file which is still growing shows one state throughout. */
    if (sqlite3_exec(recording->database, "PRAGMA query_only = 1; BEGIN", NULL, NULL, NULL))
        return unreadable(recording, error);
    return TACTUS_OK;
}

static bool has_column(const tool_recording *recording, const char *table, const char *column)
{
    return sqlite3_table_column_metadata(recording->database, NULL, table, column, NULL, NULL, NULL,
                                         NULL, NULL) == SQLITE_OK;
}

tactus_status tool_recording_open(tool_recording *recording, const char *path, tac_error *error)
{
    *recording = (tool_recording){.path = path, .fom = tactus_fom_new()};
    TAC_TRY(open_database(recording, error));
    TAC_TRY(read_rows(recording, "SELECT * FROM pragma_application_id, pragma_user_version",
                      take_version, error));
    TAC_TRY(read_rows(recording, "PRAGMA integrity_check(1)", take_verdict, error));
    /* A file that a user has turned into version 1 still has its settings and wall times. */
    bool has_settings = recording->version > 1 || has_column(recording, "settings", "value");
    recording->has_wall_times =
        recording->version > 2 ||
        (recording->version == 1 && has_settings && has_column(recording, "events", "wall_time"));
    for (tool_stored_table table = 0; table < TOOL_STORED_TABLES; table++)
        if (has_settings || table != TOOL_SETTING_TABLE)
            TAC_TRY(check_table(recording, table, error));
    if (has_settings)
        TAC_TRY(read_rows(recording, "SELECT value FROM settings WHERE name = 'resolution'",
                          take_resolution, error));
    TAC_TRY(read_rows(recording,
                      "SELECT federation, time_type, until, late, finished, fom FROM recording "
                      "LIMIT 1",
                      take_head, error));
    if (!recording->federation)
        return damaged(recording, "it names no federation", error);
    TAC_TRY(read_rows(recording, "SELECT handle, name, type, has_left FROM federates ORDER BY 1",
                      take_federate, error));
    TAC_TRY(read_rows(recording, "SELECT handle, class, name FROM objects", take_object, error));
    if (recording->version == 1)
        TAC_TRY(read_rows(recording,
                          "SELECT tree, 1, id, name, NULL FROM classes UNION ALL "
                          "SELECT tree, 0, id, name, data_type FROM members",
                          take_name, error));
    return survey_events(recording, error);
}

void tool_recording_close(tool_recording *recording)
{
    for (size_t i = 0; i < recording->federates.count; i++) {
        free(recording->federates.items[i]->name);
        free(recording->federates.items[i]->type);
        free(recording->federates.items[i]);
    }
    TAC_RELEASE(recording->federates);
    TAC_RELEASE(recording->retractions);
    tac_map_release(&recording->by_handle, NULL);
    tac_map_release(&recording->by_name, NULL);
    tac_map_release(&recording->objects, free);
    tactus_fom_free(recording->fom);
    free(recording->federation);
    sqlite3_close(recording->database);
}

const char *tool_recorded_name(const tool_recording *recording, uint32_t handle)
{
    const tool_recorded_federate *federate = tac_map_get(&recording->by_handle, handle);
    return federate ? federate->name : "";
}

enum {
    ID,
    KIND,
    FEDERATE,
    NUMBER,
    CLASS,
    OBJECT,
    TIME,
    STEP,
    ORDERED,
    PROMISE,
    PROMISE_STEP,
    USER_TAG,
    DATA,
    WALL_TIME
};

tactus_status tool_cursor_open(tool_cursor *cursor, const tool_recording *recording,
                               const char *clauses, bool with_values, tac_error *error)
{
    *cursor = (tool_cursor){.recording = recording};
    char *query = tac_format("SELECT id, kind, federate, number, class, object, time, step, "
                             "ordered, promise, promise_step, user_tag, data, %s FROM events %s",
                             recording->has_wall_times ? "wall_time" : "0", clauses);
    int code = sqlite3_prepare_v2(recording->database, query, -1, &cursor->events, NULL);
    free(query);
    if (code == SQLITE_OK && with_values)
        code = sqlite3_prepare_v2(
            recording->database,
            "SELECT member, value FROM event_values WHERE event = ? ORDER BY position", -1,
            &cursor->values, NULL);
    return code == SQLITE_OK ? TACTUS_OK : unreadable(recording, error);
}

static tactus_status bad_event(const tool_cursor *cursor, const char *lack, tac_error *error)
{
    tac_error_set(error, "event %" PRId64 " has an unknown %s", cursor->id, lack);
    return damaged(cursor->recording, error->message, error);
}

static tactus_status read_values(tool_cursor *cursor, const tac_fom_tree *tree, tac_error *error)
{
    cursor->items.count = 0;
    tac_buffer_clear(&cursor->bytes);
    sqlite3_reset(cursor->values);
    sqlite3_bind_int64(cursor->values, 1, cursor->id);
    int code;
    while ((code = sqlite3_step(cursor->values)) == SQLITE_ROW) {
        tactus_tap_value value = {id_at(cursor->values, 0), bytes_at(cursor->values, 1)};
        if (!tac_fom_has_member(tree, cursor->event.class_id, value.member))
            return bad_event(cursor, "member", error);
        tac_buffer_append(&cursor->bytes, value.bytes.data, value.bytes.size);
        TAC_PUSH(cursor->items, value);
    }
    tac_buffer_reserve(&cursor->bytes, 0);
    const uint8_t *next = cursor->bytes.data;
    for (size_t i = 0; i < cursor->items.count; next += cursor->items.items[i++].bytes.size)
        cursor->items.items[i].bytes.data = next;
    cursor->event.values = cursor->items.items;
    cursor->event.count = cursor->items.count;
    return code == SQLITE_DONE ? TACTUS_OK : unreadable(cursor->recording, error);
}

static tactus_status complete_event(tool_cursor *cursor, tac_error *error)
{
    const tool_recording *recording = cursor->recording;
    tactus_tap_event *event = &cursor->event;
    if (event->order == TACTUS_ORDER_TIMESTAMP && !event->time.type)
        return bad_event(cursor, "time", error);
    if (event->kind == TACTUS_TAP_JOIN) {
        const tool_recorded_federate *federate =
            tac_map_get(&recording->by_handle, event->federate.id);
        if (!federate)
            return bad_event(cursor, "federate", error);
        event->name = federate->name;
        event->type = federate->type;
    }
    if (event->kind < TACTUS_TAP_REGISTRATION || event->kind > TACTUS_TAP_DELETION)
        return event->kind ? TACTUS_OK : bad_event(cursor, "kind", error);
    const tac_fom_tree *tree = &recording->fom->interactions;
    const tool_recorded_object *object = tac_map_get(&recording->objects, event->object.id);
    if (event->kind == TACTUS_TAP_INTERACTION) {
        /* A directed one may be for an object of the RTI's, or one gone before the recording. */
        event->name = object ? object->name : NULL;
    } else {
        if (!object)
            return bad_event(cursor, "object", error);
        event->class_id = object->class_id;
        event->name = object->name;
        tree = &recording->fom->objects;
    }
    if (!tac_fom_has_class(tree, event->class_id))
        return bad_event(cursor, "class", error);
    return cursor->values ? read_values(cursor, tree, error) : TACTUS_OK;
}

static tactus_tap_kind kind_named(const char *name)
{
    size_t kind = TAC_COUNT(KIND_NAMES) - 1;
    while (kind && !(KIND_NAMES[kind] && strcmp(KIND_NAMES[kind], name) == 0))
        kind--;
    return (tactus_tap_kind)kind;
}

tactus_status tool_cursor_next(tool_cursor *cursor, tac_error *error)
{
    const tool_recording *recording = cursor->recording;
    sqlite3_stmt *row = cursor->events;
    int code = sqlite3_step(row);
    if (code != SQLITE_ROW)
        return code == SQLITE_DONE ? TACTUS_END_OF_RUN : unreadable(recording, error);
    cursor->id = sqlite3_column_int64(row, ID);
    cursor->event = (tactus_tap_event){
        .size = sizeof cursor->event,
        .kind = kind_named(text_at(row, KIND)),
        .federate = {id_at(row, FEDERATE)},
        .number = (uint64_t)sqlite3_column_int64(row, NUMBER),
        .class_id = id_at(row, CLASS),
        .object = {(uint64_t)sqlite3_column_int64(row, OBJECT)},
        .time = time_at(recording, row, TIME),
        .step = id_at(row, STEP),
        .order = sqlite3_column_int(row, ORDERED) ? TACTUS_ORDER_TIMESTAMP : TACTUS_ORDER_RECEIVE,
        .promise = time_at(recording, row, PROMISE),
        .promise_step = id_at(row, PROMISE_STEP),
        .user_tag = bytes_at(row, USER_TAG),
        .data = bytes_at(row, DATA),
        .wall_time = sqlite3_column_int64(row, WALL_TIME)};
    return complete_event(cursor, error);
}

void tool_cursor_close(tool_cursor *cursor)
{
    sqlite3_finalize(cursor->events);
    sqlite3_finalize(cursor->values);
    TAC_RELEASE(cursor->items);
    tac_buffer_release(&cursor->bytes);
}
