/* A CSV table of timed interactions, read and checked against a model. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "tools/recorder/cells.h"

/* The columns that `tactus export` always writes. All others hold members. */
typedef enum cli_fixed_column {
    CLI_TIME_COLUMN,
    CLI_STEP_COLUMN,
    CLI_ORDER_COLUMN,
    CLI_SENDER_COLUMN,
    CLI_KIND_COLUMN,
    CLI_CLASS_COLUMN,
    CLI_OBJECT_COLUMN,
    CLI_USER_TAG_COLUMN,
    CLI_FIXED_COLUMNS
} cli_fixed_column;

extern const char *const cli_fixed_column_names[CLI_FIXED_COLUMNS];

/* In any letter case; CLI_FIXED_COLUMNS if the name is none of theirs. */
cli_fixed_column cli_fixed_column_named(const char *name);

typedef struct cli_row {
    size_t line;
    tactus_time time;
    uint32_t class_id;
    size_t start, size; /* of its user tag and its values, in `packed` */
} cli_row;

typedef struct cli_table {
    TAC_VECTOR(cli_row) rows; /* by time, and then by line */
    size_t passed_over;       /* rows that are about objects */
    tac_buffer packed;
    TAC_VECTOR(tactus_parameter_value) values;
} cli_table;

/* `class_name`, which may be null, is for rows that name no class. Times must suit `time_type`,
 * unless that is none. Fails with CouldNotOpenFile or ErrorReadingFile, which names the line.
 * Release the table even then. */
tactus_status cli_table_read(cli_table *table, const char *path, tactus_fom *fom,
                             const char *class_name, tactus_time_type time_type, tac_error *error);
void cli_table_release(cli_table *table);

/* Sets `table->values` to the row's, and gives its user tag. */
tactus_bytes cli_table_unpack(cli_table *table, const cli_row *row);

#endif
