/* Saves as SQLite files. docs/reference/save-and-restore.md describes the schema. */
#include "base/fnv.h"
#include "base/replace_file.h"
#include "server/sqlite.h"

#include <endian.h>
#include <errno.h>
#include <limits.h>
#include <sqlite3.h>
#include <stdio.h>
#include <sys/stat.h>

enum {
    APPLICATION_ID = 0x54414356, /* "TACV" */
    VERSION = 2,                 /* of the schema, and of every image in it */
    OLDEST_VERSION = 1,          /* a federate tells such an image by its first byte */
    LONGEST_FILE_NAME = 200      /* which leaves room for a draft's suffix */
};

/* clang-format off */
static const char schema[] =
    "CREATE TABLE federation ("
    "  name TEXT NOT NULL,"
    "  label TEXT NOT NULL,"
    "  time_type TEXT NOT NULL,"
    "  time," /* with no type, so that each kind of time stays exactly as it is */
    "  fom BLOB NOT NULL,"
    "  rti_state BLOB NOT NULL,"
    "  model_store BLOB NOT NULL,"
    "  checksum INTEGER NOT NULL);"
    "CREATE TABLE federates ("
    "  position INTEGER PRIMARY KEY,"
    "  handle INTEGER NOT NULL,"
    "  name TEXT NOT NULL,"
    "  type TEXT NOT NULL,"
    "  time NOT NULL,"
    "  rti_state BLOB NOT NULL,"
    "  own_state BLOB NOT NULL);";
/* clang-format on */

typedef struct sqlite_save_storage {
    tac_save_storage interface;
    char *folder;
} sqlite_save_storage;

/* Nothing that is left can be a separator, a dot or a control character. */
static void append_escaped(tac_buffer *name, const char *text)
{
    for (const unsigned char *next = (const unsigned char *)text; *next; next++) {
        char escape[4];
        bool plain = (*next >= 'a' && *next <= 'z') || (*next >= 'A' && *next <= 'Z') ||
                     (*next >= '0' && *next <= '9') || *next == '-' || *next == '_' ||
                     *next >= 0x80;
        (void)snprintf(escape, sizeof escape, plain ? "%c" : "%%%02X", *next);
        tac_buffer_append(name, escape, strlen(escape));
    }
    tac_buffer_append(name, ".", 1);
}

/* Null if the names are too long for a file. */
static char *path_of(const tac_save_storage *storage, const char *federation, const char *label,
                     tac_error *error)
{
    tac_buffer name = {0};
    append_escaped(&name, federation);
    append_escaped(&name, label);
    char *path = NULL;
    if (name.size <= LONGEST_FILE_NAME)
        path = tac_format("%s/%.*ssave", ((const sqlite_save_storage *)storage)->folder,
                          (int)name.size, (const char *)name.data);
    else
        tac_error_set(error,
                      "the federation's name and the save's label take %zu bytes of a file's "
                      "name, and the limit is %d",
                      name.size, LONGEST_FILE_NAME);
    tac_buffer_release(&name);
    return path;
}

static tactus_status check_names(tac_save_storage *storage, const char *federation,
                                 const char *label, tac_error *error)
{
    char *path = path_of(storage, federation, label, error);
    tactus_status status = path ? TACTUS_OK : TACTUS_ILLEGAL_NAME;
    free(path);
    return status;
}

/* A number counts as its eight bytes, least first, and bytes as their count and then themselves. */
static void sum_number(uint64_t *sum, uint64_t number)
{
    *sum = tac_fnv(*sum, &(uint64_t){htole64(number)}, sizeof number);
}

static void sum_bytes(uint64_t *sum, tactus_bytes bytes)
{
    sum_number(sum, bytes.size);
    *sum = tac_fnv(*sum, bytes.data, bytes.size);
}

static int64_t checksum(const tac_save *save)
{
    uint64_t sum = TAC_FNV_START;
    sum_bytes(&sum, tac_text_bytes(tac_time_type_name(save->time_type)));
    sum_number(&sum, save->time);
    sum_bytes(&sum, tac_buffer_bytes(&save->fom));
    sum_bytes(&sum, tac_buffer_bytes(&save->image));
    sum_bytes(&sum, tac_buffer_bytes(&save->records));
    for (size_t i = 0; i < save->federates.count; i++) {
        const tac_saved_federate *federate = &save->federates.items[i];
        sum_number(&sum, federate->handle);
        sum_bytes(&sum, tac_text_bytes(federate->name));
        sum_bytes(&sum, tac_text_bytes(federate->type));
        sum_number(&sum, federate->time);
        sum_bytes(&sum, tac_buffer_bytes(&federate->image));
        sum_bytes(&sum, tac_buffer_bytes(&federate->state));
    }
    return (int64_t)sum;
}

static void bind_time(sqlite3_stmt *row, int column, tactus_time_type type, tac_time time)
{
    if (time != TAC_NO_TIME && type == TACTUS_TIME_INT64)
        sqlite3_bind_int64(row, column, (int64_t)time);
    else if (time != TAC_NO_TIME)
        sqlite3_bind_double(row, column, tac_time_double(time));
}

static void bind_blob(sqlite3_stmt *row, int column, const tac_buffer *buffer)
{
    sqlite3_bind_blob64(row, column, buffer->size ? (const void *)buffer->data : "", buffer->size,
                        SQLITE_STATIC);
}

/* Null on failure, which the calls that follow take as one too. */
static sqlite3_stmt *prepare(sqlite3 *database, const char *text)
{
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(database, text, -1, &statement, NULL);
    return statement;
}

static bool insert(sqlite3_stmt *row)
{
    bool done = sqlite3_step(row) == SQLITE_DONE;
    return sqlite3_finalize(row) == SQLITE_OK && done;
}

static bool fill(sqlite3 *database, const tac_save *save)
{
    char *setup = tac_format("PRAGMA application_id = %d; PRAGMA user_version = %d; %s",
                             APPLICATION_ID, VERSION, schema);
    bool filled = sqlite3_exec(database, setup, NULL, NULL, NULL) == SQLITE_OK;
    free(setup);
    sqlite3_stmt *row = prepare(database, "INSERT INTO federation VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
    sqlite3_bind_text(row, 1, save->federation, -1, SQLITE_STATIC);
    sqlite3_bind_text(row, 2, save->label, -1, SQLITE_STATIC);
    sqlite3_bind_text(row, 3, tac_time_type_name(save->time_type), -1, SQLITE_STATIC);
    bind_time(row, 4, save->time_type, save->time);
    bind_blob(row, 5, &save->fom);
    bind_blob(row, 6, &save->image);
    bind_blob(row, 7, &save->records);
    sqlite3_bind_int64(row, 8, checksum(save));
    filled &= insert(row);
    for (size_t i = 0; filled && i < save->federates.count; i++) {
        const tac_saved_federate *federate = &save->federates.items[i];
        row = prepare(database, "INSERT INTO federates VALUES (NULL, ?, ?, ?, ?, ?, ?)");
        sqlite3_bind_int64(row, 1, federate->handle);
        sqlite3_bind_text(row, 2, federate->name, -1, SQLITE_STATIC);
        sqlite3_bind_text(row, 3, federate->type, -1, SQLITE_STATIC);
        bind_time(row, 4, save->time_type, federate->time);
        bind_blob(row, 5, &federate->image);
        bind_blob(row, 6, &federate->state);
        filled = insert(row);
    }
    return filled;
}

/* The database is made in memory, so the file appears whole or not at all. */
static tactus_status write_save(tac_save_storage *storage, const tac_save *save, tac_error *error)
{
    char *path = path_of(storage, save->federation, save->label, error);
    if (!path)
        return TACTUS_ILLEGAL_NAME;
    sqlite3 *database = NULL;
    sqlite3_int64 size = 0;
    unsigned char *bytes = sqlite3_open(":memory:", &database) == SQLITE_OK && fill(database, save)
                               ? sqlite3_serialize(database, "main", &size, 0)
                               : NULL;
    tactus_status status =
        bytes ? tac_replace_file(path, (tactus_bytes){bytes, (size_t)size}, error)
              : TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "%s: cannot be written: %s", path,
                         sqlite3_errcode(database) ? sqlite3_errmsg(database) : "it is too large");
    sqlite3_free(bytes);
    sqlite3_close(database);
    free(path);
    return status;
}

static char *column_text(sqlite3_stmt *row, int column)
{
    const char *text = (const char *)sqlite3_column_text(row, column);
    return tac_copy_text(text ? text : "");
}

static void column_blob(sqlite3_stmt *row, int column, tac_buffer *buffer)
{
    const void *data = sqlite3_column_blob(row, column);
    tac_buffer_append(buffer, data, data ? (size_t)sqlite3_column_bytes(row, column) : 0);
}

static tac_time column_time(sqlite3_stmt *row, int column, tactus_time_type type)
{
    if (sqlite3_column_type(row, column) == SQLITE_NULL)
        return TAC_NO_TIME;
    return type == TACTUS_TIME_INT64 ? (tac_time)sqlite3_column_int64(row, column)
                                     : tac_double_time(sqlite3_column_double(row, column));
}

/* -1 if the file is no database. */
static int pragma(sqlite3 *database, const char *text)
{
    sqlite3_stmt *row = prepare(database, text);
    int value = sqlite3_step(row) == SQLITE_ROW ? sqlite3_column_int(row, 0) : -1;
    sqlite3_finalize(row);
    return value;
}

static bool read_federates(sqlite3 *database, tac_save *save)
{
    sqlite3_stmt *row = prepare(database, "SELECT handle, name, type, time, rti_state, own_state "
                                          "FROM federates ORDER BY position");
    int result;
    while ((result = sqlite3_step(row)) == SQLITE_ROW) {
        tac_saved_federate federate = {(uint32_t)sqlite3_column_int64(row, 0), column_text(row, 1),
                                       column_text(row, 2), column_time(row, 3, save->time_type)};
        column_blob(row, 4, &federate.image);
        column_blob(row, 5, &federate.state);
        TAC_PUSH(save->federates, federate);
    }
    sqlite3_finalize(row);
    return result == SQLITE_DONE;
}

static bool read_rows(sqlite3 *database, tac_save *save)
{
    sqlite3_stmt *row = prepare(database, "SELECT time_type = 'int64', time, fom, rti_state, "
                                          "model_store, checksum FROM federation");
    bool found = sqlite3_step(row) == SQLITE_ROW;
    int64_t sum = 0;
    if (found) {
        save->time_type = sqlite3_column_int(row, 0) ? TACTUS_TIME_INT64 : TACTUS_TIME_FLOAT64;
        save->time = column_time(row, 1, save->time_type);
        column_blob(row, 2, &save->fom);
        column_blob(row, 3, &save->image);
        column_blob(row, 4, &save->records);
        sum = sqlite3_column_int64(row, 5);
    }
    sqlite3_finalize(row);
    return found && read_federates(database, save) && sum == checksum(save);
}

static tactus_status read_database(sqlite3 *database, const char *path, off_t size, tac_save *save,
                                   tac_error *error)
{
    /* A view in a table's place could run for ever, and a computed column fill the memory. */
    sqlite3_limit(database, SQLITE_LIMIT_LENGTH, size < INT_MAX ? (int)size : INT_MAX);
    sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    int application = pragma(database, "PRAGMA application_id");
    int version = pragma(database, "PRAGMA user_version");
    if (application != APPLICATION_ID)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "%s: this is not a save, or is damaged",
                        path);
    if (version < OLDEST_VERSION || version > VERSION)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FILE,
                        "%s: the save has version %d, and Tactus " TAC_VERSION
                        " reads versions %d to %d",
                        path, version, OLDEST_VERSION, VERSION);
    if (!read_rows(database, save))
        return TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "%s: the save is damaged", path);
    return TACTUS_OK;
}

static tactus_status read_file(const char *path, tac_save *save, tac_error *error)
{
    struct stat file;
    if (stat(path, &file) != 0)
        return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "%s: %s", path,
                        errno == ENOENT ? "there is no such save" : strerror(errno));
    if (!S_ISREG(file.st_mode))
        return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "%s: this is not a file", path);
    /* "./" keeps SQLite from reading a name as a URI. */
    char *name = tac_format("%s%s", *path == '/' ? "" : "./", path);
    sqlite3 *database = NULL;
    tactus_status status =
        sqlite3_open_v2(name, &database, SQLITE_OPEN_READONLY, NULL) == SQLITE_OK
            ? read_database(database, path, file.st_size, save, error)
            : TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "%s: %s", path, sqlite3_errmsg(database));
    sqlite3_close(database);
    free(name);
    return status;
}

/* The file's name says which save it is, so a copy under another name is one too. */
static tactus_status read_save(tac_save_storage *storage, const char *federation, const char *label,
                               tac_save *save, tac_error *error)
{
    *save = (tac_save){tac_copy_text(federation), tac_copy_text(label)};
    char *path = path_of(storage, federation, label, error);
    tactus_status status = path ? read_file(path, save, error) : TACTUS_ILLEGAL_NAME;
    free(path);
    return status;
}

tactus_status tac_sqlite_save_storage_open(const char *folder, tac_save_storage **storage,
                                           tac_error *error)
{
    struct stat found;
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "%s: the save folder cannot be made: %s",
                        folder, strerror(errno));
    if (stat(folder, &found) != 0 || !S_ISDIR(found.st_mode))
        return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "%s: this is not a folder", folder);
    tac_remove_dead_drafts(folder, ".save");
    sqlite_save_storage *self = TAC_NEW(sqlite_save_storage);
    *self =
        (sqlite_save_storage){{check_names, write_save, read_save, path_of}, tac_copy_text(folder)};
    *storage = &self->interface;
    return TACTUS_OK;
}

void tac_sqlite_save_storage_close(tac_save_storage *storage)
{
    if (storage)
        free(((sqlite_save_storage *)storage)->folder);
    free(storage);
}
