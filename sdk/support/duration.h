/* Wall time as text, read the same way in every locale. */
#ifndef TAC_SUPPORT_DURATION_H
#define TAC_SUPPORT_DURATION_H

#include <stdbool.h>

/* Three digits and a unit, such as "1.25 ms". The caller frees it. */
char *tac_format_duration(double seconds);

/* Reads a text that is a number from zero up and a unit. Only zero may go without one. */
bool tac_parse_duration(const char *text, double *seconds);

/* The rest move `*text` past what they have read, or give false (or zero) and leave it. */

/* A finite decimal number from zero up. */
bool tac_scan_number(const char **text, double *value);

/* The nanoseconds in a unit (ns, us, µs, ms, s, or one of these in full), after any blanks. */
double tac_scan_unit(const char **text);

/* A number and its unit, in nanoseconds. `usual_unit` stands in for a missing one, unless it is
 * zero: then only a zero may go without. */
bool tac_scan_duration(const char **text, double usual_unit, double *nanoseconds);

#endif
