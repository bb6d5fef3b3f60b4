/* Wall time as text, in seconds. */
#ifndef TAC_SUPPORT_DURATION_H
#define TAC_SUPPORT_DURATION_H

#include <stdbool.h>

/* Three digits and a unit, such as "1.25 ms". The caller frees it. */
char *tac_format_duration(double seconds);

/* Reads a number from zero up, and ns, us, µs, ms or s. Only zero may go without a unit. */
bool tac_parse_duration(const char *text, double *seconds);

#endif
