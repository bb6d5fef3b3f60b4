#include "tools/recorder/checksum.h"

#include "base/memory.h"

#include <stdbool.h>

#define EVENT_COLUMNS                                                                              \
    "id, kind, federate, number, class, object, time, step, ordered, promise, promise_step, "      \
    "user_tag, data"
#define EVENT_TYPES "itIiIINiiniBB"

typedef struct table_shape {
    const char *name, *columns;
    const char *types; /* integer, number, text or bytes; in upper case if it may be null */
} table_shape;

static const table_shape TABLES[TOOL_STORED_TABLES] = {
    {"recording", "federation, time_type, until, late, finished, tactus_version, fom", "ttNiitB"},
    {"classes", "tree, id, name, parent", "titI"},
    {"members", "tree, id, name, class, data_type", "titiT"},
    {"federates", "handle, name, type, has_left", "itti"},
    {"objects", "handle, name, class, producer", "itii"},
    {"events", EVENT_COLUMNS ", wall_time", EVENT_TYPES "i"},
    {"event_values", "event, position, member, value", "iiib"},
    {"settings", "name, value", "tn"}};

const char *tool_stored_table_name(tool_stored_table table)
{
    return TABLES[table].name;
}

static bool is_allowed(int type, char letter)
{
    switch (type) {
    case SQLITE_INTEGER: return strchr("iInN", letter);
    case SQLITE_FLOAT: return strchr("nN", letter);
    case SQLITE_TEXT: return strchr("tTbB", letter);
    case SQLITE_BLOB: return strchr("bB", letter);
    default: return letter < 'a';
    }
}

static uint64_t hash_cell(uint64_t hash, sqlite3_value *cell, int type)
{
    if (type == SQLITE_TEXT || type == SQLITE_BLOB) {
        const void *data = sqlite3_value_blob(cell);
        return tool_hash_bytes_cell(hash, type,
                                    (tactus_bytes){data, (size_t)sqlite3_value_bytes(cell)});
    }
    uint64_t bits = (uint64_t)sqlite3_value_int64(cell);
    if (type == SQLITE_FLOAT)
        memcpy(&bits, &(double){sqlite3_value_double(cell)}, sizeof bits);
    return tool_hash_number_cell(hash, type, bits);
}

static bool add_row(tool_checksum *checksum, sqlite3_stmt *row, const char *types)
{
    uint64_t hash = 0;
    for (int i = 0; types[i]; i++) {
        sqlite3_value *cell = sqlite3_column_value(row, i);
        int type = sqlite3_value_type(cell);
        if (!is_allowed(type, types[i]))
            return false;
        hash = hash_cell(hash, cell, type);
    }
    tool_checksum_add(checksum, hash);
    return true;
}

static int sum_table(sqlite3 *database, const table_shape *table, tool_checksum *checksum)
{
    *checksum = (tool_checksum){0};
    char *query = tac_format("SELECT %s FROM %s", table->columns, table->name);
    sqlite3_stmt *row = NULL;
    int code = sqlite3_prepare_v2(database, query, -1, &row, NULL);
    free(query);
    if (code != SQLITE_OK)
        return code;
    while ((code = sqlite3_step(row)) == SQLITE_ROW && add_row(checksum, row, table->types))
        continue;
    sqlite3_finalize(row);
    return code == SQLITE_DONE ? SQLITE_OK : code == SQLITE_ROW ? SQLITE_MISMATCH : code;
}

int tool_checksum_table(sqlite3 *database, tool_stored_table table, tool_checksum *checksum)
{
    return sum_table(database, &TABLES[table], checksum);
}

int tool_checksum_untimed_events(sqlite3 *database, tool_checksum *checksum)
{
    return sum_table(database, &(table_shape){"events", EVENT_COLUMNS, EVENT_TYPES}, checksum);
}
