/* modelDescription.xml of FMI 2.0 and 3.0, read into one form. */
#ifndef TAC_FMI_DESCRIPTION_H
#define TAC_FMI_DESCRIPTION_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/map.h"

#include <tactus/fmi.h>

/* Of an array, and of all states or event indicators. */
enum { TAC_MOST_ELEMENTS = 1 << 22 };

typedef enum tac_causality {
    TAC_LOCAL,
    TAC_INPUT,
    TAC_OUTPUT,
    TAC_PARAMETER,
    TAC_CALCULATED_PARAMETER,
    TAC_STRUCTURAL_PARAMETER,
    TAC_INDEPENDENT
} tac_causality;

typedef enum tac_variability {
    TAC_CONTINUOUS,
    TAC_DISCRETE,
    TAC_TUNABLE,
    TAC_FIXED,
    TAC_CONSTANT
} tac_variability;

typedef struct tac_enumeration_item {
    const char *name;
    int64_t value;
} tac_enumeration_item;

typedef struct tac_range {
    double least, most; /* NaN if there is none */
} tac_range;

typedef enum tac_clock_kind {
    TAC_CLOCK_CONSTANT, /* this and the next two are periodic */
    TAC_CLOCK_FIXED,
    TAC_CLOCK_TUNABLE,
    TAC_CLOCK_CHANGING,
    TAC_CLOCK_COUNTDOWN,
    TAC_CLOCK_TRIGGERED
} tac_clock_kind;

typedef struct tac_clock_timing {
    tac_clock_kind kind;
    double interval, shift; /* the first is NaN if there is none */
} tac_clock_timing;

typedef struct tac_declared_type {
    const char *unit;
    bool is_relative;
    tac_range range;
    double nominal; /* NaN if it has none */
    tac_clock_timing timing;
    TAC_VECTOR(tac_enumeration_item) items;
} tac_declared_type;

typedef struct tac_variable tac_variable;

typedef struct tac_dimension {
    uint64_t size;
    tac_variable *given_by; /* null if the size is fixed */
} tac_dimension;

/* What <ModelStructure> says that a variable is computed from. */
typedef struct tac_dependencies {
    bool is_listed;  /* the variable has an entry */
    bool is_limited; /* to `known`; otherwise it may depend on anything */
    TAC_VECTOR(const tac_variable *) known;
} tac_dependencies;

struct tac_variable {
    tactus_fmu_variable public; /* first, so that one converts to the other */
    uint32_t reference;
    tac_causality causality;
    tac_variability variability;
    bool is_clocked;
    TAC_VECTOR(const tac_variable *) clocks; /* with which it ticks */
    tac_clock_timing timing;                 /* of a clock */
    uint32_t line;
    const tac_declared_type *declared;
    tac_range range;
    TAC_VECTOR(tac_dimension) dimensions;
    uint64_t extent; /* its value, if it gives an array's size */
    size_t state_uses, indicator_uses;
    tac_dependencies running, initial;
    double nominal;            /* NaN if it has none */
    const tac_variable *state; /* that it is the derivative of, if it says */
    bool is_state;

    /* One element of an array is a scalar of its own, made when it is first named. */
    const tac_variable *array;
    size_t position, array_count; /* the latter as it was then */
    bool is_assigned;
};

typedef struct tac_interface {
    const char *identifier; /* null if the FMU is not of this kind */
    bool varies_step, needs_completed_step, needs_tool, restores, serializes;
    bool has_event_mode;
    double internal_step;
} tac_interface;

typedef struct tac_description {
    tactus_fmu_description public;
    const char *token;
    tac_interface co_simulation, model_exchange;
    bool is_scheduled; /* it has the interface for Scheduled Execution */
    TAC_VECTOR(const char *) log_categories;
    tac_variable *variables;
    TAC_VECTOR(const tac_variable *) derivatives; /* in the order of the states */
    TAC_VECTOR(tac_variable *) elements;
    tac_map by_name, by_reference, types, units;
    TAC_VECTOR(char *) texts; /* all that the others point to */
} tac_description;

/* Fails with ErrorReadingFile and "LABEL:LINE: ". Release the description even then. */
tactus_status tac_description_read(tac_description *description, tactus_bytes bytes,
                                   const char *label, tac_error *error);
void tac_description_release(tac_description *description);

/* Counts elements, states and indicators anew, after an `extent` has changed. Gives a variable that
 * would then be absurdly large, or null. */
const tac_variable *tac_description_resize(tac_description *description);

/* Fails with NameNotFound, and offers a near name. */
tactus_status tac_description_find(tac_description *description, const char *name,
                                   tac_variable **variable, tac_error *error);

/* Enters a variable under its value reference. */
void tac_description_refer(tac_description *description, tac_variable *variable);
/* The variable with this value reference, or null. Only FMI 2.0 needs the type, and has aliases
 * that are variables of their own; of those it gives the one that has the start value. */
tac_variable *tac_description_referred(const tac_description *description, tactus_fmu_type type,
                                       uint32_t reference);
/* The variable through which this one is set: itself, or the alias that has its start value. */
tac_variable *tac_description_holder(const tac_description *description, tac_variable *variable);

static inline const tac_variable *tac_whole_of(const tac_variable *variable)
{
    return variable->array ? variable->array : variable;
}

/* Whether the two have an element in common. */
static inline bool tac_overlap(const tac_variable *a, const tac_variable *b)
{
    return tac_whole_of(a) == tac_whole_of(b) &&
           (!a->array || !b->array || a->position == b->position);
}

static inline bool tac_is_real(tactus_fmu_type type)
{
    return type <= TACTUS_FMU_FLOAT64;
}

/* A clock's value is the count of its ticks. */
static inline bool tac_is_numeric(tactus_fmu_type type)
{
    return type <= TACTUS_FMU_ENUMERATION || type == TACTUS_FMU_CLOCK;
}

/* Whether the FMU has its value at any time, and not only while a clock ticks. */
static inline bool tac_has_value(const tac_variable *variable)
{
    return variable->public.type != TACTUS_FMU_CLOCK && !variable->is_clocked;
}

/* Whether it can be given values during a run. */
static inline bool tac_can_be_fed(const tac_variable *variable)
{
    return (variable->public.type != TACTUS_FMU_CLOCK ||
            variable->timing.kind == TAC_CLOCK_TRIGGERED) &&
           (variable->causality == TAC_INPUT ||
            (variable->causality == TAC_PARAMETER && variable->variability == TAC_TUNABLE));
}

#endif
