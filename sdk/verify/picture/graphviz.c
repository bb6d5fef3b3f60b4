/* Runs Graphviz's dot. */
#include "support/subprocess.h"
#include "verify/picture/picture.h"

#include <errno.h>
#include <stdio.h>

enum { PATIENCE_SECONDS = 60 };

tactus_status tac_graphviz(tactus_bytes dot, const char *format, tac_buffer *picture,
                           tac_error *error)
{
    char option[16];
    (void)snprintf(option, sizeof option, "-T%s", format);
    int64_t deadline = tac_clock() + PATIENCE_SECONDS * (int64_t)TAC_SECOND;
    tac_filter_failure failure;
    if (tac_run_filter((char *[]){"dot", option, NULL}, dot, deadline, picture, &failure) &&
        picture->size)
        return TACTUS_OK;
    if (failure.start_error)
        return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "Graphviz's dot cannot be run: %s",
                        failure.start_error == ENOENT
                            ? "it is not on the PATH; install the package graphviz"
                            : strerror(failure.start_error));
    if (failure.timed_out)
        return TAC_FAIL(error, TACTUS_TIMED_OUT,
                        "Graphviz did not lay the picture out in %d s; write a .dot file instead",
                        PATIENCE_SECONDS);
    failure.said[strcspn(failure.said, "\n")] = '\0';
    return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "Graphviz's dot failed: %s",
                    *failure.said ? failure.said : "it gave no reason");
}
