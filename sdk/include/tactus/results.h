/* The named results of a run. Any program may report them. Link libtactus-sdk. */
#ifndef TACTUS_RESULTS_H
#define TACTUS_RESULTS_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

/* Appends the CSV line NAME,VALUE to the file that $TACTUS_RESULTS names, as under `tactus sweep`.
 * Without that it prints "NAME: VALUE" on standard output. Processes and threads may share the
 * file.
 *
 * Fails with InvalidArgument if the name is empty or has a control character, or if the value is
 * not finite, and with CouldNotOpenFile if the line cannot be written. It prints the cause. */
TACTUS_API tactus_status tactus_report_result(const char *name, double value);

TACTUS_END_DECLARATIONS

#endif
