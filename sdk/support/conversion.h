/* What happens to a number on a connection: a change of unit, then a factor and an offset. */
#ifndef TAC_SUPPORT_CONVERSION_H
#define TAC_SUPPORT_CONVERSION_H

#include <stdbool.h>

typedef struct tac_conversion {
    double factor, offset;
} tac_conversion;

#define TAC_NO_CONVERSION ((tac_conversion){1, 0})

static inline bool tac_converts(tac_conversion conversion)
{
    return conversion.factor != 1 || conversion.offset != 0;
}

static inline double tac_convert(tac_conversion conversion, double value)
{
    return tac_converts(conversion) ? conversion.factor * value + conversion.offset : value;
}

static inline tac_conversion tac_conversion_then(tac_conversion first, tac_conversion second)
{
    return (tac_conversion){second.factor * first.factor, tac_convert(second, first.offset)};
}

enum { TAC_BASE_UNIT_COUNT = 8 };

/* The unit at one end of a connection. Zeroed, it is none. */
typedef struct tac_unit {
    const char *name;
    bool is_defined;                    /* by the next two; otherwise it is only a name */
    int exponents[TAC_BASE_UNIT_COUNT]; /* of kg, m, s, A, K, mol, cd and rad */
    tac_conversion to_base;
    bool is_relative; /* the value is a difference, to which no offset applies */
} tac_unit;

typedef enum tac_unit_match {
    TAC_UNITS_AGREE, /* or an end has none */
    TAC_UNITS_CONVERTIBLE,
    TAC_UNITS_UNDEFINED, /* the names differ, and one has no definition */
    TAC_UNITS_INCOMPATIBLE
} tac_unit_match;

/* `*conversion` changes nothing unless the units are convertible. */
tac_unit_match tac_match_units(const tac_unit *from, const tac_unit *to,
                               tac_conversion *conversion);

#endif
