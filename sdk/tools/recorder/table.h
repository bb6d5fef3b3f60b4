/* A CSV table of timed interactions, read and checked against a model. */
#ifndef TOOL_RECORDER_TABLE_H
#define TOOL_RECORDER_TABLE_H

#include "tools/recorder/cells.h"

/* The columns that `tactus export` always writes. All others hold members. */
/* `tactus export` may add this column. It is not played, unless a parameter has the name. */
#define TOOL_WALL_TIME_COLUMN "wall_time"

typedef enum tool_fixed_column {
    TOOL_TIME_COLUMN,
    TOOL_STEP_COLUMN,
    TOOL_ORDER_COLUMN,
    TOOL_SENDER_COLUMN,
    TOOL_KIND_COLUMN,
    TOOL_CLASS_COLUMN,
    TOOL_OBJECT_COLUMN,
    TOOL_USER_TAG_COLUMN,
    TOOL_FIXED_COLUMNS
} tool_fixed_column;

extern const char *const tool_fixed_column_names[TOOL_FIXED_COLUMNS];

/* In any letter case; TOOL_FIXED_COLUMNS if the name is none of theirs. */
tool_fixed_column tool_fixed_column_named(const char *name);

typedef struct tool_row {
    size_t line;
    tactus_time time;
    uint32_t class_id;
    size_t start, size; /* of its user tag and its values, in `packed` */
} tool_row;

typedef struct tool_table {
    TAC_VECTOR(tool_row) rows; /* by time, and then by line */
    size_t passed_over;        /* rows that are about objects */
    tac_buffer packed;
    TAC_VECTOR(tactus_parameter_value) values;
} tool_table;

/* `class_name`, which may be null, is for rows that name no class. Times must suit `time_type`,
 * unless that is none. Fails with CouldNotOpenFile or ErrorReadingFile, which names the line.
 * Release the table even then. */
tactus_status tool_table_read(tool_table *table, const char *path, tactus_fom *fom,
                              const char *class_name, tactus_time_type time_type, tac_error *error);
void tool_table_release(tool_table *table);

/* Sets `table->values` to the row's, and gives its user tag. */
tactus_bytes tool_table_unpack(tool_table *table, const tool_row *row);

#endif
