/* Inputs over time, from a CSV file. Each column has its own points, since cells may be empty. */
#ifndef TAC_FMI_INPUTS_H
#define TAC_FMI_INPUTS_H

#include "fmi/description/value.h"

typedef struct tac_input_point {
    double time;
    size_t start, size; /* in `values` */
} tac_input_point;

typedef struct tac_input_column {
    const tac_variable *variable;
    size_t cell, element_count;
    TAC_VECTOR(tac_input_point) points;
    tac_buffer values;
    size_t passed; /* how many of the points have come */
} tac_input_column;

typedef TAC_VECTOR(tac_input_column) tac_inputs;

/* Fills empty `inputs`, and leaves them empty on failure. Each column has a point at least. */
tactus_status tac_inputs_read(tac_inputs *inputs, tac_description *description, const char *path,
                              tac_error *error);
void tac_inputs_release(tac_inputs *inputs);

/* Passes the points up to and at `time`. Gives whether there were any. */
bool tac_input_pass(tac_input_column *column, double time);

/* The time of the first point of any column that has not been passed; infinity if none. */
double tac_inputs_next_time(const tac_inputs *inputs);

/* The value between the last point passed and the next. It may lie in `scratch`. */
tactus_bytes tac_input_value(const tac_input_column *column, double time, tac_buffer *scratch);

#endif
