/* The units that a federation file can name for a program's signals. */
#ifndef TOOL_LAUNCHER_UNIT_NAMES_H
#define TOOL_LAUNCHER_UNIT_NAMES_H

#include "support/conversion.h"

/* Defines a name such as "kW", "degC" or "kg.m/s2". Any other, or null, stays a mere name. The
 * result borrows it. */
tac_unit tool_unit_named(const char *name);

#endif
