#include "tools/recorder/writer.h"

#include "base/previous_file.h"
#include "base/time_value.h"
#include "fom/model.h"
#include "support/output.h"
#include "tools/recorder/checksum.h"
#include "tools/recorder/recording.h"
#include "tools/recorder/resume.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* The times have no declared type, so that SQLite keeps an int64 and a double just as they are. */
static const char SCHEMA[] =
    "CREATE TABLE recording (federation TEXT NOT NULL, time_type TEXT NOT NULL, until,"
    " late INTEGER NOT NULL, finished INTEGER NOT NULL, tactus_version TEXT NOT NULL, fom BLOB);"
    "CREATE TABLE classes (tree TEXT, id INTEGER, name TEXT NOT NULL, parent INTEGER,"
    " PRIMARY KEY (tree, id));"
    "CREATE TABLE members (tree TEXT, id INTEGER, name TEXT NOT NULL, class INTEGER NOT NULL,"
    " data_type TEXT, PRIMARY KEY (tree, id));"
    "CREATE TABLE federates (handle INTEGER PRIMARY KEY, name TEXT NOT NULL, type TEXT NOT NULL,"
    " has_left INTEGER NOT NULL);"
    "CREATE TABLE objects (handle INTEGER PRIMARY KEY, name TEXT NOT NULL, class INTEGER NOT NULL,"
    " producer INTEGER NOT NULL);"
    "CREATE TABLE events (id INTEGER PRIMARY KEY, kind TEXT NOT NULL, federate INTEGER,"
    " number INTEGER NOT NULL, class INTEGER, object INTEGER, time, step INTEGER NOT NULL,"
    " ordered INTEGER NOT NULL, promise NOT NULL, promise_step INTEGER NOT NULL, user_tag BLOB,"
    " data BLOB, wall_time INTEGER NOT NULL);"
    "CREATE TABLE event_values (event INTEGER, position INTEGER, member INTEGER NOT NULL,"
    " value BLOB NOT NULL, PRIMARY KEY (event, position)) WITHOUT ROWID;"
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value NOT NULL) WITHOUT ROWID;"
    "CREATE TABLE checksums (name TEXT PRIMARY KEY, row_count INTEGER NOT NULL,"
    " checksum INTEGER NOT NULL) WITHOUT ROWID;";

/* SQLite's files beside a database. */
static const char *const COMPANIONS[] = {"-wal", "-shm", "-journal", NULL};

enum {
    HEAD,
    MODEL,
    CLASS,
    MEMBER,
    FEDERATE,
    DEPARTURE,
    OBJECT,
    EVENT,
    VALUE,
    SETTING,
    CHECKSUM,
    STATEMENTS
};

static const char *const SQL[STATEMENTS] = {
    [HEAD] = ("INSERT INTO recording VALUES (?, ?, ?, ?, 0, '" TAC_VERSION "', NULL)"),
    [MODEL] = "UPDATE recording SET fom = ?",
    [CLASS] = "REPLACE INTO classes VALUES (?, ?, ?, ?)",
    [MEMBER] = "REPLACE INTO members VALUES (?, ?, ?, ?, ?)",
    [FEDERATE] = "INSERT INTO federates VALUES (?, ?, ?, 0)",
    [DEPARTURE] = "UPDATE federates SET has_left = 1 WHERE handle = ?",
    [OBJECT] = "INSERT INTO objects VALUES (?, ?, ?, ?)",
    [EVENT] = "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
    [VALUE] = "INSERT INTO event_values VALUES (?, ?, ?, ?)",
    [SETTING] = "INSERT INTO settings VALUES (?, ?)",
    [CHECKSUM] = "REPLACE INTO checksums VALUES (?, ?, ?)"};

struct tool_writer {
    const char *path;
    int lock; /* the file, which stays open so that no second recorder takes it */
    sqlite3 *database;
    sqlite3_stmt *statements[STATEMENTS];
    sqlite3_stmt *current;
    int bound;     /* of its parameters */
    uint64_t hash; /* of those */
    tool_checksum checksums[TOOL_STORED_TABLES];
    bool rewritten[TOOL_STORED_TABLES]; /* rows have changed, so the table is to be summed afresh */
    tac_previous previous;
    bool is_reopened, has_begun, has_failed;
};

static tactus_status fail(tool_writer *writer, tac_error *error)
{
    int number = errno;
    writer->has_failed = true;
    int code = sqlite3_errcode(writer->database);
    bool system = (code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && number;
    return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "%s: cannot be written: %s", writer->path,
                    code == SQLITE_FULL ? "the disk is full"
                    : system            ? strerror(number)
                                        : sqlite3_errmsg(writer->database));
}

static tactus_status execute(tool_writer *writer, const char *sql, tac_error *error)
{
    return sqlite3_exec(writer->database, sql, NULL, NULL, NULL) == SQLITE_OK ? TACTUS_OK
                                                                              : fail(writer, error);
}

static void begin_row(tool_writer *writer, size_t statement)
{
    writer->current = writer->statements[statement];
    writer->bound = 0;
    writer->hash = 0;
}

static void put_null(tool_writer *writer)
{
    sqlite3_bind_null(writer->current, ++writer->bound);
    writer->hash = tool_hash_number_cell(writer->hash, SQLITE_NULL, 0);
}

static void put_number(tool_writer *writer, uint64_t number)
{
    sqlite3_bind_int64(writer->current, ++writer->bound, (int64_t)number);
    writer->hash = tool_hash_number_cell(writer->hash, SQLITE_INTEGER, number);
}

static void put_handle(tool_writer *writer, uint64_t handle)
{
    if (handle)
        put_number(writer, handle);
    else
        put_null(writer);
}

static void put_text(tool_writer *writer, const char *text)
{
    if (!text) {
        put_null(writer);
        return;
    }
    sqlite3_bind_text(writer->current, ++writer->bound, text, -1, SQLITE_STATIC);
    writer->hash = tool_hash_bytes_cell(writer->hash, SQLITE_TEXT, tac_text_bytes(text));
}

/* With no bytes, it is null unless `required`. */
static void put_bytes(tool_writer *writer, tactus_bytes bytes, bool required)
{
    if (!bytes.size && !required) {
        put_null(writer);
        return;
    }
    sqlite3_bind_blob64(writer->current, ++writer->bound, bytes.size ? bytes.data : "", bytes.size,
                        SQLITE_STATIC);
    writer->hash = tool_hash_bytes_cell(writer->hash, SQLITE_BLOB, bytes);
}

static void put_time(tool_writer *writer, tactus_time time)
{
    if (time.type == TACTUS_TIME_INT64) {
        put_number(writer, (uint64_t)time.i64);
    } else if (time.type == TACTUS_TIME_FLOAT64) {
        sqlite3_bind_double(writer->current, ++writer->bound, time.f64);
        writer->hash = tool_hash_number_cell(writer->hash, SQLITE_FLOAT, (uint64_t)time.i64);
    } else {
        put_null(writer);
    }
}

static tactus_status end_row(tool_writer *writer, tac_error *error)
{
    tactus_status status =
        sqlite3_step(writer->current) == SQLITE_DONE ? TACTUS_OK : fail(writer, error);
    sqlite3_reset(writer->current);
    return status;
}

/* For a statement whose parameters are all the cells of a new row. */
static tactus_status append_row(tool_writer *writer, tool_stored_table table, tac_error *error)
{
    tool_checksum_add(&writer->checksums[table], writer->hash);
    return end_row(writer, error);
}

static tactus_status put_checksums(tool_writer *writer, tac_error *error)
{
    for (tool_stored_table table = 0; table < TOOL_STORED_TABLES; table++) {
        tool_checksum *checksum = &writer->checksums[table];
        if (writer->rewritten[table] && tool_checksum_table(writer->database, table, checksum))
            return fail(writer, error);
        writer->rewritten[table] = false;
        begin_row(writer, CHECKSUM);
        put_text(writer, tool_stored_table_name(table));
        put_number(writer, checksum->rows);
        put_number(writer, checksum->sum);
        TAC_TRY(end_row(writer, error));
    }
    return TACTUS_OK;
}

/* Null if the file, which is locked, may be overwritten. */
static const char *obstacle_in(int file)
{
    enum { ID_OFFSET = 68 }; /* in SQLite's header */
    struct stat facts;
    uint32_t id = 0;
    if (fstat(file, &facts) != 0 || !S_ISREG(facts.st_mode))
        return "it is not a regular file";
    if (flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return "another recorder is writing it";
    if (facts.st_size &&
        (pread(file, &id, sizeof id, ID_OFFSET) != sizeof id || be32toh(id) != TOOL_RECORDING_ID))
        return "it exists, and is not a recording";
    return NULL;
}

/* SQLite needs files beside it, and would say so only once the old recording was gone. */
static bool has_writable_folder(const char *path)
{
    char *place = realpath(path, NULL);
    bool writable = place && access(dirname(place), W_OK) == 0;
    free(place);
    return writable;
}

static tactus_status refuse(const tool_writer *writer, const char *obstacle, tac_error *error)
{
    return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "%s: cannot be written: %s", writer->path,
                    obstacle);
}

static tactus_status lock_file(tool_writer *writer, tac_error *error)
{
    writer->lock = open(writer->path, O_RDWR | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666);
    const char *obstacle = writer->lock < 0 ? strerror(errno) : obstacle_in(writer->lock);
    return obstacle ? refuse(writer, obstacle, error) : TACTUS_OK;
}

tactus_status tool_writer_check(const char *path, tac_error *error)
{
    int file = open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK);
    const char *obstacle = file < 0 ? strerror(errno) : obstacle_in(file);
    if (file >= 0)
        close(file);
    return obstacle ? refuse(&(tool_writer){.path = path}, obstacle, error) : TACTUS_OK;
}

static tactus_status claim_file(tool_writer *writer, tac_error *error)
{
    TAC_TRY(lock_file(writer, error));
    if (!has_writable_folder(writer->path))
        return refuse(writer, "its folder is read-only", error);
    TAC_TRY(tac_previous_keep(&writer->previous, writer->path, COMPANIONS, error));
    if (!writer->previous.place)
        return ftruncate(writer->lock, 0) == 0 ? TACTUS_OK : refuse(writer, strerror(errno), error);
    close(writer->lock);
    return lock_file(writer, error);
}

static tactus_status open_database(tool_writer *writer, tac_error *error)
{
    char *path = tac_format("%s%s", writer->path[0] == '/' ? "" : "./", writer->path);
    int code =
        sqlite3_open_v2(path, &writer->database, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    free(path);
    if (code != SQLITE_OK)
        return fail(writer, error);
    sqlite3_busy_timeout(writer->database, 5000);
    return TACTUS_OK;
}

static tactus_status prepare(tool_writer *writer, tac_error *error)
{
    for (size_t i = 0; i < STATEMENTS; i++)
        if (sqlite3_prepare_v2(writer->database, SQL[i], -1, &writer->statements[i], NULL))
            return fail(writer, error);
    return TACTUS_OK;
}

/* SQLite discards the log of an earlier recording, since the file is empty. The id is written
 * before the log begins, so that the file itself shows what it is. */
static tactus_status create(tool_writer *writer, tac_error *error)
{
    TAC_TRY(claim_file(writer, error));
    TAC_TRY(open_database(writer, error));
    char *start = tac_format("PRAGMA synchronous = OFF; PRAGMA application_id = %d;"
                             "PRAGMA user_version = %d; PRAGMA journal_mode = WAL;"
                             "PRAGMA synchronous = NORMAL; BEGIN; %s",
                             TOOL_RECORDING_ID, TOOL_RECORDING_VERSION, SCHEMA);
    tactus_status status = execute(writer, start, error);
    free(start);
    return status ? status : prepare(writer, error);
}

static tactus_status reopen(tool_writer *writer, uint64_t events, tool_resumption *resumption,
                            tac_error *error)
{
    TAC_TRY(tool_writer_check(writer->path, error));
    TAC_TRY(lock_file(writer, error));
    TAC_TRY(open_database(writer, error));
    TAC_TRY(tool_resumption_begin(resumption, writer->database, writer->path, events, error));
    for (tool_stored_table table = 0; table < TOOL_STORED_TABLES; table++)
        writer->rewritten[table] = true;
    return prepare(writer, error);
}

tactus_status tool_writer_reopen(const char *path, uint64_t events, tool_resumption *resumption,
                                 tool_writer **writer, tac_error *error)
{
    *writer = TAC_NEW(tool_writer);
    **writer = (tool_writer){path, -1, .is_reopened = true};
    TAC_TRY(reopen(*writer, events, resumption, error));
    return tool_writer_commit(*writer, error);
}

tactus_status tool_writer_open(const char *path, tool_writer **writer, tac_error *error)
{
    *writer = TAC_NEW(tool_writer);
    (*writer)->path = path;
    tactus_status status = create(*writer, error);
    if (status != TACTUS_OK) {
        tool_writer_close(*writer, status, error);
        *writer = NULL;
    }
    return status;
}

static tactus_status add_tree(tool_writer *writer, const tac_fom_tree *tree, tac_error *error)
{
    const char *name = tree->of_objects ? "object" : "interaction";
    for (size_t id = 1; id < tree->classes.count; id++) {
        begin_row(writer, CLASS);
        put_text(writer, name);
        put_number(writer, id);
        put_text(writer, tree->classes.items[id].name);
        put_handle(writer, tree->classes.items[id].parent);
        TAC_TRY(end_row(writer, error));
    }
    for (size_t id = 1; id < tree->members.count; id++) {
        begin_row(writer, MEMBER);
        put_text(writer, name);
        put_number(writer, id);
        put_text(writer, tree->members.items[id].name);
        put_number(writer, tree->members.items[id].owner);
        put_text(writer, tree->members.items[id].facts.traits[TAC_FOM_DATA_TYPE].value);
        TAC_TRY(end_row(writer, error));
    }
    return TACTUS_OK;
}

static tactus_status add_model(tool_writer *writer, const tactus_fom *fom, tac_error *error)
{
    writer->rewritten[TOOL_HEAD_TABLE] = true;
    writer->rewritten[TOOL_CLASS_TABLE] = writer->rewritten[TOOL_MEMBER_TABLE] = true;
    TAC_TRY(add_tree(writer, &fom->objects, error));
    TAC_TRY(add_tree(writer, &fom->interactions, error));
    tac_buffer packed = {0};
    tac_fom_pack(fom, &packed);
    begin_row(writer, MODEL);
    put_bytes(writer, tac_buffer_bytes(&packed), true);
    tactus_status status = end_row(writer, error);
    tac_buffer_release(&packed);
    return status;
}

static tactus_status add_settings(tool_writer *writer, const tactus_tap_event *event,
                                  tac_error *error)
{
    if (event->resolution == 0)
        return TACTUS_OK;
    begin_row(writer, SETTING);
    put_text(writer, "resolution");
    put_time(writer, tactus_float64(event->resolution));
    return end_row(writer, error);
}

/* Keeps the tables beside `events` up to date. */
static tactus_status add_facts(tool_writer *writer, const tactus_tap_event *event, tac_error *error)
{
    switch (event->kind) {
    case TACTUS_TAP_MODEL: return add_model(writer, event->fom, error);
    case TACTUS_TAP_FEDERATION:
        TAC_TRY(execute(writer,
                        "DELETE FROM recording; DELETE FROM federates; DELETE FROM objects;"
                        "DELETE FROM events; DELETE FROM event_values; DELETE FROM settings",
                        error));
        memset(writer->checksums, 0, sizeof writer->checksums);
        for (tool_stored_table table = 0; table < TOOL_STORED_TABLES; table++)
            writer->rewritten[table] = true;
        TAC_TRY(add_settings(writer, event, error));
        begin_row(writer, HEAD);
        put_text(writer, event->name);
        put_text(writer, tac_time_type_name(event->promise.type));
        put_time(writer, event->time);
        put_number(writer, event->number);
        break;
    case TACTUS_TAP_JOIN:
        writer->rewritten[TOOL_FEDERATE_TABLE] = true;
        begin_row(writer, FEDERATE);
        put_number(writer, event->federate.id);
        put_text(writer, event->name);
        put_text(writer, event->type);
        break;
    case TACTUS_TAP_RESIGN:
    case TACTUS_TAP_LOSS:
        writer->rewritten[TOOL_FEDERATE_TABLE] = true;
        begin_row(writer, DEPARTURE);
        put_number(writer, event->federate.id);
        break;
    case TACTUS_TAP_REGISTRATION:
        begin_row(writer, OBJECT);
        put_number(writer, event->object.id);
        put_text(writer, event->name);
        put_number(writer, event->class_id);
        put_number(writer, event->federate.id);
        return append_row(writer, TOOL_OBJECT_TABLE, error);
    default: return TACTUS_OK;
    }
    return end_row(writer, error);
}

tactus_status tool_writer_add(tool_writer *writer, const tactus_tap_event *event, tac_error *error)
{
    TAC_TRY(add_facts(writer, event, error));
    if (!tool_event_kind_name(event->kind))
        return TACTUS_OK;
    uint64_t id = writer->checksums[TOOL_EVENT_TABLE].rows + 1;
    begin_row(writer, EVENT);
    put_number(writer, id);
    put_text(writer, tool_event_kind_name(event->kind));
    put_handle(writer, event->federate.id);
    put_number(writer, event->number);
    put_handle(writer, event->class_id);
    put_handle(writer, event->object.id);
    put_time(writer, event->time);
    put_number(writer, event->step);
    put_number(writer, event->order == TACTUS_ORDER_TIMESTAMP);
    put_time(writer, event->promise);
    put_number(writer, event->promise_step);
    put_bytes(writer, event->user_tag, false);
    put_bytes(writer, event->data, false);
    put_number(writer, (uint64_t)event->wall_time);
    TAC_TRY(append_row(writer, TOOL_EVENT_TABLE, error));
    for (size_t i = 0; i < event->count; i++) {
        begin_row(writer, VALUE);
        put_number(writer, id);
        put_number(writer, i);
        put_number(writer, event->values[i].member);
        put_bytes(writer, event->values[i].bytes, true);
        TAC_TRY(append_row(writer, TOOL_VALUE_TABLE, error));
    }
    return TACTUS_OK;
}

tactus_status tool_writer_commit(tool_writer *writer, tac_error *error)
{
    TAC_TRY(put_checksums(writer, error));
    TAC_TRY(execute(writer, "COMMIT; BEGIN", error));
    writer->has_begun = true;
    return TACTUS_OK;
}

tactus_status tool_writer_sync(tool_writer *writer, uint64_t *events, tac_error *error)
{
    *events = writer->checksums[TOOL_EVENT_TABLE].rows;
    TAC_TRY(put_checksums(writer, error));
    return execute(writer, "COMMIT; PRAGMA wal_checkpoint; BEGIN", error);
}

tactus_status tool_writer_finish(tool_writer *writer, tac_error *error)
{
    TAC_TRY(execute(writer, "UPDATE recording SET finished = 1", error));
    writer->rewritten[TOOL_HEAD_TABLE] = true;
    TAC_TRY(put_checksums(writer, error));
    TAC_TRY(execute(writer, "COMMIT", error));
    /* With no log it is one file, which opens in a read-only folder too. A reader prevents that. */
    sqlite3_busy_timeout(writer->database, 0);
    int code = sqlite3_exec(writer->database, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
    if (code == SQLITE_BUSY) /* this at least syncs the log */
        code = sqlite3_wal_checkpoint(writer->database, NULL);
    return code == SQLITE_OK || code == SQLITE_BUSY ? TACTUS_OK : fail(writer, error);
}

/* Where the run has failed, and not the file, this recording is the one that is looked for. */
static void settle_previous(tool_writer *writer, tactus_status outcome, tac_error *error)
{
    if (outcome == TACTUS_OK && writer->is_reopened) /* a killed attempt may have kept one */
        writer->previous = (tac_previous){realpath(writer->path, NULL), NULL, COMPANIONS};
    if (outcome == TACTUS_OK)
        tac_previous_remove(&writer->previous);
    else if (writer->has_failed || !writer->has_begun)
        tac_previous_restore(&writer->previous, writer->has_begun, error);
    else if (writer->previous.name)
        tac_error_set(error, "%s; the earlier recording is now %s", error->message,
                      writer->previous.name);
    tac_previous_release(&writer->previous);
}

void tool_writer_close(tool_writer *writer, tactus_status outcome, tac_error *error)
{
    if (!writer)
        return;
    for (size_t i = 0; i < STATEMENTS; i++)
        sqlite3_finalize(writer->statements[i]);
    sqlite3_close(writer->database);
    settle_previous(writer, outcome, error);
    if (writer->lock >= 0) /* last, since to close it drops SQLite's locks */
        close(writer->lock);
    free(writer);
}

void tool_writer_withdraw(tool_writer *writer, tac_error *error)
{
    if (writer->previous.place)
        tac_error_set(error, "%s%s%s: no message was recorded", error->message,
                      *error->message ? "; " : "", writer->path);
    writer->has_failed = true;
    tool_writer_close(writer, TACTUS_SYSTEM_ERROR, error);
}
