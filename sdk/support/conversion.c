#include "support/conversion.h"

#include <math.h>
#include <string.h>

/* Tools write one definition with different numbers of digits. */
static bool is_same_number(double a, double b)
{
    return fabs(a - b) <= 1e-14 * fabs(a);
}

tac_unit_match tac_match_units(const tac_unit *from, const tac_unit *to, tac_conversion *conversion)
{
    *conversion = TAC_NO_CONVERSION;
    if (!from->name || !*from->name || !to->name || !*to->name)
        return TAC_UNITS_AGREE;
    if (!from->is_defined || !to->is_defined)
        return strcmp(from->name, to->name) == 0 ? TAC_UNITS_AGREE : TAC_UNITS_UNDEFINED;
    if (memcmp(from->exponents, to->exponents, sizeof to->exponents) != 0)
        return TAC_UNITS_INCOMPATIBLE;
    tac_conversion a = from->to_base, b = to->to_base;
    if (!is_same_number(a.factor, b.factor))
        conversion->factor = a.factor / b.factor;
    if (!from->is_relative && !to->is_relative && !is_same_number(a.offset, b.offset))
        conversion->offset = (a.offset - b.offset) / b.factor;
    return tac_converts(*conversion) ? TAC_UNITS_CONVERTIBLE : TAC_UNITS_AGREE;
}
