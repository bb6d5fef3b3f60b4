/* The model store in SQLite. docs/modelling/devs-store.md describes the schema. */
#include "server/sqlite.h"

#include <sqlite3.h>

/* A change to the schema raises the version, and adds a step here from the one before. */
#define APPLICATION_ID 1413563220 /* "TACT" */
#define SCHEMA_VERSION 1
#define QUOTED(text) #text
#define NUMBER(macro) QUOTED(macro)

enum { BUSY_MILLISECONDS = 2000 };

/* clang-format off */
static const char schema[] =
    "CREATE TABLE runs ("
    "  run INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  federation TEXT NOT NULL,"
    "  first_put TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ', 'now')));"
    "CREATE TABLE records ("
    "  position INTEGER PRIMARY KEY,"
    "  run INTEGER NOT NULL REFERENCES runs,"
    "  data_id INTEGER NOT NULL,"
    "  object_id INTEGER NOT NULL,"
    "  object_name TEXT,"
    "  federate TEXT NOT NULL,"
    "  time," /* with no type, so that each kind of time stays exactly as it is */
    "  data BLOB NOT NULL,"
    "  UNIQUE (run, data_id));"
    "CREATE INDEX records_by_name ON records (run, object_name);"
    "PRAGMA application_id = " NUMBER(APPLICATION_ID) ";"
    "PRAGMA user_version = " NUMBER(SCHEMA_VERSION) ";";
/* clang-format on */

#define COLUMNS "data_id, object_id, object_name, federate, time, data"

enum { ADD_RUN, PUT, FETCH, FIND, LIST, DROP_RECORDS, DROP_RUN, STATEMENTS };

static const char *const statement_texts[STATEMENTS] = {
    [ADD_RUN] = "INSERT INTO runs (federation) VALUES (?)",
    [PUT] = ("INSERT INTO records (run, " COLUMNS ") VALUES (?, ?, ?, ?, ?, ?, ?)"),
    [FETCH] = ("SELECT " COLUMNS " FROM records WHERE run = ? AND data_id = ?"),
    [FIND] = ("SELECT " COLUMNS " FROM records WHERE run = ? AND object_name = ?"
              " ORDER BY position DESC LIMIT 1"),
    [LIST] = ("SELECT " COLUMNS " FROM records WHERE run = ? ORDER BY position"),
    [DROP_RECORDS] = "DELETE FROM records WHERE run = ?",
    [DROP_RUN] = "DELETE FROM runs WHERE run = ?",
};

typedef struct sqlite_store {
    tac_store interface;
    char *path; /* null in memory */
    sqlite3 *database;
    sqlite3_stmt *statements[STATEMENTS];
} sqlite_store;

static tactus_status fail(const sqlite_store *self, tac_error *error)
{
    return TAC_FAIL(error, TACTUS_STORE_FAILED, "%s: %s",
                    self->path ? self->path : "the model store", sqlite3_errmsg(self->database));
}

static tactus_status execute(const sqlite_store *self, const char *text, tac_error *error)
{
    return sqlite3_exec(self->database, text, NULL, NULL, NULL) == SQLITE_OK ? TACTUS_OK
                                                                             : fail(self, error);
}

static tactus_status query_number(const sqlite_store *self, const char *text, int *number,
                                  tac_error *error)
{
    sqlite3_stmt *statement = NULL;
    bool found = sqlite3_prepare_v2(self->database, text, -1, &statement, NULL) == SQLITE_OK &&
                 sqlite3_step(statement) == SQLITE_ROW;
    tactus_status status = found ? TACTUS_OK : fail(self, error);
    *number = found ? sqlite3_column_int(statement, 0) : 0;
    sqlite3_finalize(statement);
    return status;
}

static tactus_status settle_schema(const sqlite_store *self, tac_error *error)
{
    int application, version, tables;
    TAC_TRY(execute(self, "BEGIN IMMEDIATE", error));
    TAC_TRY(query_number(self, "PRAGMA application_id", &application, error));
    TAC_TRY(query_number(self, "PRAGMA user_version", &version, error));
    TAC_TRY(query_number(self, "SELECT count(*) FROM sqlite_master", &tables, error));
    if (!application && !version && !tables)
        TAC_TRY(execute(self, schema, error));
    else if (application != APPLICATION_ID)
        return TAC_FAIL(error, TACTUS_STORE_FAILED, "%s: this database is not a model store",
                        self->path);
    else if (version != SCHEMA_VERSION)
        return TAC_FAIL(error, TACTUS_STORE_FAILED,
                        "%s: the store has version %d, and Tactus " TAC_VERSION " reads version %d",
                        self->path, version, SCHEMA_VERSION);
    return execute(self, "COMMIT", error);
}

static void disconnect(sqlite_store *self)
{
    for (size_t i = 0; i < STATEMENTS; i++) {
        sqlite3_finalize(self->statements[i]);
        self->statements[i] = NULL;
    }
    sqlite3_close(self->database);
    self->database = NULL;
}

static tactus_status open_database(sqlite_store *self, tac_error *error)
{
    /* "./" keeps SQLite from reading a name as a URI or as ":memory:". */
    char *name = self->path ? tac_format("%s%s", *self->path == '/' ? "" : "./", self->path)
                            : tac_copy_text(":memory:");
    int opened =
        sqlite3_open_v2(name, &self->database, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, NULL);
    free(name);
    if (opened != SQLITE_OK)
        return fail(self, error);
    sqlite3_busy_timeout(self->database, BUSY_MILLISECONDS);
    TAC_TRY(settle_schema(self, error));
    /* A put then survives the executive's death with no wait for the disk, and a reader of the
     * file holds nobody up. */
    TAC_TRY(execute(self, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL", error));
    for (size_t i = 0; i < STATEMENTS; i++)
        if (sqlite3_prepare_v2(self->database, statement_texts[i], -1, &self->statements[i],
                               NULL) != SQLITE_OK)
            return fail(self, error);
    return TACTUS_OK;
}

static tactus_status ensure_open(sqlite_store *self, tac_error *error)
{
    tactus_status status = self->database ? TACTUS_OK : open_database(self, error);
    if (status != TACTUS_OK)
        disconnect(self);
    return status;
}

/* Runs a statement that gives no rows. */
static tactus_status change(const sqlite_store *self, sqlite3_stmt *statement, tac_error *error)
{
    tactus_status status = sqlite3_step(statement) == SQLITE_DONE ? TACTUS_OK
                           : sqlite3_extended_errcode(self->database) == SQLITE_CONSTRAINT_UNIQUE
                               ? TACTUS_DATA_ID_IN_USE
                               : fail(self, error);
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
    return status;
}

static void bind_name(sqlite3_stmt *statement, int position, tactus_bytes name)
{
    if (name.size)
        sqlite3_bind_text64(statement, position, name.data, name.size, SQLITE_STATIC, SQLITE_UTF8);
}

static tactus_status put(tac_store *store, tac_store_run *run, const tac_stored_frame *record,
                         tac_error *error)
{
    sqlite_store *self = (sqlite_store *)store;
    TAC_TRY(ensure_open(self, error));
    if (!run->id) {
        bind_name(self->statements[ADD_RUN], 1, tac_text_bytes(run->federation));
        TAC_TRY(change(self, self->statements[ADD_RUN], error));
        run->id = sqlite3_last_insert_rowid(self->database);
    }
    sqlite3_stmt *statement = self->statements[PUT];
    sqlite3_bind_int64(statement, 1, run->id);
    sqlite3_bind_int64(statement, 2, (int64_t)record->data_id);
    sqlite3_bind_int64(statement, 3, (int64_t)record->object_id);
    bind_name(statement, 4, record->object_name);
    bind_name(statement, 5, record->federate);
    tactus_time time = tac_time_export(run->time_type, record->time);
    if (time.type == TACTUS_TIME_FLOAT64)
        sqlite3_bind_double(statement, 6, time.f64);
    else if (time.type == TACTUS_TIME_INT64)
        sqlite3_bind_int64(statement, 6, time.i64);
    sqlite3_bind_blob64(statement, 7, record->data.size ? record->data.data : "", record->data.size,
                        SQLITE_STATIC);
    return change(self, statement, error);
}

static tactus_bytes column_bytes(sqlite3_stmt *statement, int column)
{
    const void *data = sqlite3_column_blob(statement, column);
    return (tactus_bytes){data ? data : "", (size_t)sqlite3_column_bytes(statement, column)};
}

/* A tac_time is the bits of its number. */
static tac_time column_time(sqlite3_stmt *statement, int column, tactus_time_type type)
{
    if (sqlite3_column_type(statement, column) == SQLITE_NULL)
        return TAC_NO_TIME;
    if (type == TACTUS_TIME_INT64)
        return (tac_time)sqlite3_column_int64(statement, column);
    double number = sqlite3_column_double(statement, column);
    tac_time time;
    memcpy(&time, &number, sizeof time);
    return time;
}

static void append_record(sqlite3_stmt *statement, const tac_store_run *run, tac_buffer *answer)
{
    TAC_PUT(answer, stored, .data_id = (uint64_t)sqlite3_column_int64(statement, 0),
            .object_id = (uint64_t)sqlite3_column_int64(statement, 1),
            .object_name = column_bytes(statement, 2), .federate = column_bytes(statement, 3),
            .time = column_time(statement, 4, run->time_type), .data = column_bytes(statement, 5));
}

static tactus_status fetch(tac_store *store, const tac_store_run *run,
                           const tac_store_fetch_frame *key, tac_buffer *answer, tac_error *error)
{
    const sqlite_store *self = (sqlite_store *)store;
    sqlite3_stmt *statement = self->statements[key->object_name.size ? FIND : FETCH];
    sqlite3_bind_int64(statement, 1, run->id);
    sqlite3_bind_int64(statement, 2, (int64_t)key->data_id);
    bind_name(statement, 2, key->object_name);
    int result = sqlite3_step(statement);
    if (result == SQLITE_ROW)
        append_record(statement, run, answer);
    tactus_status status = result == SQLITE_ROW    ? TACTUS_OK
                           : result == SQLITE_DONE ? TACTUS_DATA_NOT_FOUND
                                                   : fail(self, error);
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
    return status;
}

static tactus_status list(tac_store *store, const tac_store_run *run, tac_buffer *answer,
                          tac_error *error)
{
    const sqlite_store *self = (sqlite_store *)store;
    sqlite3_stmt *statement = self->statements[LIST];
    sqlite3_bind_int64(statement, 1, run->id);
    int result;
    while ((result = sqlite3_step(statement)) == SQLITE_ROW)
        append_record(statement, run, answer);
    tactus_status status = result == SQLITE_DONE ? TACTUS_OK : fail(self, error);
    sqlite3_reset(statement);
    return status;
}

static void end_run(tac_store *store, int64_t run)
{
    const sqlite_store *self = (sqlite_store *)store;
    tac_error ignored;
    for (int i = DROP_RECORDS; i <= DROP_RUN && !self->path; i++) {
        sqlite3_bind_int64(self->statements[i], 1, run);
        (void)change(self, self->statements[i], &ignored);
    }
}

/* A database in memory is made at the first put, since most federations make none. */
tactus_status tac_sqlite_store_open(const char *path, tac_store **store, tac_error *error)
{
    sqlite_store *self = TAC_NEW(sqlite_store);
    self->interface = (tac_store){put, fetch, list, end_run, .in_file = path};
    self->path = path ? tac_copy_text(path) : NULL;
    if (path && ensure_open(self, error) != TACTUS_OK) {
        tac_sqlite_store_close(&self->interface);
        return TACTUS_COULD_NOT_OPEN_FILE;
    }
    *store = &self->interface;
    return TACTUS_OK;
}

void tac_sqlite_store_close(tac_store *store)
{
    sqlite_store *self = (sqlite_store *)store;
    if (!self)
        return;
    disconnect(self);
    free(self->path);
    free(self);
}
