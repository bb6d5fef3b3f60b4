/* A recording's checksums, one a table. SQLite has none: it reads a changed value as it finds it.
 * Each is the sum of its rows' hashes, so a writer can keep it up as it appends. */
#ifndef TOOL_RECORDER_CHECKSUM_H
#define TOOL_RECORDER_CHECKSUM_H

#include "support/hash.h"

#include <sqlite3.h>
#include <tactus/types.h>

typedef enum tool_stored_table {
    TOOL_HEAD_TABLE,
    TOOL_CLASS_TABLE,
    TOOL_MEMBER_TABLE,
    TOOL_FEDERATE_TABLE,
    TOOL_OBJECT_TABLE,
    TOOL_EVENT_TABLE,
    TOOL_VALUE_TABLE,
    TOOL_SETTING_TABLE, /* from version 2 */
    TOOL_STORED_TABLES
} tool_stored_table;

const char *tool_stored_table_name(tool_stored_table table);

typedef struct tool_checksum {
    uint64_t rows, sum;
} tool_checksum;

/* A row's hash starts at zero, and takes each cell's SQLite type and value. A null's is zero, and a
 * real's is its bits. */
static inline uint64_t tool_hash_number_cell(uint64_t hash, int type, uint64_t bits)
{
    return tac_hash_word(tac_hash_word(hash, (uint64_t)type), bits);
}

static inline uint64_t tool_hash_bytes_cell(uint64_t hash, int type, tactus_bytes bytes)
{
    return tac_hash_bytes(tac_hash_word(hash, (uint64_t)type), bytes.data, bytes.size);
}

static inline void tool_checksum_add(tool_checksum *checksum, uint64_t row_hash)
{
    checksum->rows++;
    checksum->sum += row_hash;
}

/* Reads a whole table. Gives SQLITE_OK, SQLITE_MISMATCH for a cell of a type that its column never
 * has, or the database's failure. */
int tool_checksum_table(sqlite3 *database, tool_stored_table table, tool_checksum *checksum);
/* The same for the events of a file that has no wall times. */
int tool_checksum_untimed_events(sqlite3 *database, tool_checksum *checksum);

#endif
