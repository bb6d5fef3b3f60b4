#ifndef CIRCUIT_CHECK_H
#define CIRCUIT_CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <tactus/tactus.h>

/* False at the end of the run. Any other failure ends the program. */
static inline bool check(tactus_federate *self, tactus_status status)
{
    if (status == TACTUS_OK || status == TACTUS_END_OF_RUN)
        return status == TACTUS_OK;
    fprintf(stderr, "%s\n", tactus_error_message(self));
    exit(1);
}

/* The programs keep no state beside their logical time, which the RTI saves. */
static inline void save_nothing(tactus_federate *self, const char *label, tactus_time time,
                                void *context)
{
    (void)label, (void)time, (void)context;
    check(self, tactus_federate_save_begun(self));
    check(self, tactus_federate_save_complete(self, (tactus_bytes){0}));
}

#endif
