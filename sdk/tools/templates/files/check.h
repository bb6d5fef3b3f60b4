#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <tactus/tactus.h>

/* Ends the program if a call has failed, and gives false at the federation's end time. */
static inline bool check(tactus_federate *self, tactus_status status)
{
    if (status != TACTUS_OK && status != TACTUS_END_OF_RUN) {
        fprintf(stderr, "%s\n", tactus_error_message(self));
        exit(EXIT_FAILURE);
    }
    return status == TACTUS_OK;
}

#endif
