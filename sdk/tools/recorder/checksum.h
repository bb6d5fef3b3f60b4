/* A recording's checksums, one a table. SQLite has none: it reads a changed value as it finds it.
 * Each is the sum of its rows' hashes, so a writer can keep it up as it appends. */
#ifndef CLI_CHECKSUM_H
#define CLI_CHECKSUM_H

#include "support/hash.h"

#include <sqlite3.h>
#include <tactus/types.h>

typedef enum cli_stored_table {
    CLI_HEAD_TABLE,
    CLI_CLASS_TABLE,
    CLI_MEMBER_TABLE,
    CLI_FEDERATE_TABLE,
    CLI_OBJECT_TABLE,
    CLI_EVENT_TABLE,
    CLI_VALUE_TABLE,
    CLI_SETTING_TABLE, /* from version 2 */
    CLI_STORED_TABLES
} cli_stored_table;

const char *cli_stored_table_name(cli_stored_table table);

typedef struct cli_checksum {
    uint64_t rows, sum;
} cli_checksum;

/* A row's hash starts at zero, and takes each cell's SQLite type and value. A null's is zero, and a
 * real's is its bits. */
static inline uint64_t cli_hash_number_cell(uint64_t hash, int type, uint64_t bits)
{
    return tac_hash_word(tac_hash_word(hash, (uint64_t)type), bits);
}

static inline uint64_t cli_hash_bytes_cell(uint64_t hash, int type, tactus_bytes bytes)
{
    return tac_hash_bytes(tac_hash_word(hash, (uint64_t)type), bytes.data, bytes.size);
}

static inline void cli_checksum_add(cli_checksum *checksum, uint64_t row_hash)
{
    checksum->rows++;
    checksum->sum += row_hash;
}

/* Reads a whole table. Gives SQLITE_OK, SQLITE_MISMATCH for a cell of a type that its column never
 * has, or the database's failure. */
int cli_checksum_table(sqlite3 *database, cli_stored_table table, cli_checksum *checksum);

#endif
