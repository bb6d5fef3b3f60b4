/* Conditions work on values as traces show them, which is the one form that a C model, a Python
 * model and a stored trace have in common. */
#ifndef TAC_VERIFY_SHOWN_VALUE_H
#define TAC_VERIFY_SHOWN_VALUE_H

#include "base/buffer.h"

/* Whether the value is a decimal number. A long double holds any integer of 64 bits. */
bool tac_shown_number(tactus_bytes value, long double *number);

/* Numbers are equal by value, truth values in any letter case, and others by their text. */
bool tac_shown_equal(tactus_bytes a, tactus_bytes b);

/* Narrows the value to a field of it, without any quotes; false if it has no such field. */
bool tac_shown_field(tactus_bytes *value, tactus_bytes name);

#endif
