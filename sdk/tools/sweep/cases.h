/* The points of a sweep: every row of a table, with every combination of the varied values. */
#ifndef TOOL_SWEEP_CASES_H
#define TOOL_SWEEP_CASES_H

#include "support/words.h"

enum { TOOL_MOST_RUNS = 1000000 };

typedef struct tool_case_column {
    char *name;
    tac_words values; /* a null one stands for the default */
    size_t stride;    /* so many cases in a row have the same value */
} tool_case_column;

/* With `count` 1 and the rest zero, it has one case, of the defaults. What is added later changes
 * faster. */
typedef struct tool_cases {
    size_t count;
    TAC_VECTOR(tool_case_column) columns;
} tool_cases;

/* Takes NAME=ITEM,ITEM..., where an item is a value or FROM:TO:STEP. */
bool tool_cases_vary(tool_cases *cases, const char *text, tac_error *error);

/* Takes a CSV file with a column for each parameter that it sets. It must come first. */
bool tool_cases_read(tool_cases *cases, const char *path, tac_error *error);

static inline const char *tool_case_value(const tool_case_column *column, size_t index)
{
    return column->values.items[index / column->stride % column->values.count];
}

void tool_cases_release(tool_cases *cases);

#endif
