/* What a federation file says of one program's named signals. `tactus run` hands it over as JSON in
 * $TACTUS_SIGNALS, which the Python package reads too. */
#ifndef TAC_SUPPORT_SIGNAL_PLAN_H
#define TAC_SUPPORT_SIGNAL_PLAN_H

#include "base/error.h"
#include "base/memory.h"
#include "support/conversion.h"

#include <jansson.h>

/* The steps of an instant that are left to a program before its readers act. A DEVS or a hybrid
 * model may need several to answer an input. */
enum { TAC_SIGNAL_STEPS = 1000 };

typedef struct tac_signal {
    const char *name;
    double start;
    bool has_start;
    /* Of an input. */
    const char *label, *class_name, *attribute, *object;
    char format; /* as tac_signal_format gives it */
    tac_conversion conversion;
    bool waits; /* its source acts earlier in each instant */
} tac_signal;

/* Empty when zeroed. The texts belong to `json`. */
typedef struct tac_signal_plan {
    json_t *json;
    const char *class_name, *object;
    double start_time, step; /* the step is zero if the file has none to offer */
    bool has_own_step;
    /* It acts after this step of each instant; at the start time after the second or, if an input
     * for which it waits has not come by then, after the third. */
    uint32_t turn, first_turn, late_turn;
    TAC_VECTOR(tac_signal) inputs, outputs;
} tac_signal_plan;

/* Leaves the plan empty if this federate has none. Fails with InvalidArgument. */
tactus_status tac_signal_plan_read(tac_signal_plan *plan, tac_error *error);
void tac_signal_plan_release(tac_signal_plan *plan);

/* The time of a communication point, to the bit as an FMU with that step has it. */
double tac_signal_plan_time(const tac_signal_plan *plan, uint64_t index);

/* The letter of Python's `struct` for a big-endian HLA encoding; zero if it is not a number's. */
char tac_signal_format(const char *encoding);
/* False if the bytes have no such element. */
bool tac_signal_decode(char format, tactus_bytes encoded, size_t element, double *value);

#endif
