#include "federate/core/tally.h"

void tac_extend_tallies(tac_tallies *tallies, uint32_t class_id)
{
    TAC_EXTEND(tallies->by_class, (size_t)class_id + 1);
}
