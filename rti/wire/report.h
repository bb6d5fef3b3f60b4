/* The executive's answer to a list, as the public report. */
#ifndef TAC_WIRE_REPORT_H
#define TAC_WIRE_REPORT_H

#include "base/memory.h"

#include <tactus/report.h>

typedef TAC_VECTOR(const void *) tac_pointers;

typedef struct tac_report {
    tactus_report view;
    const char *asked;         /* the one federation that it is for; null if it is for all */
    TAC_VECTOR(void *) blocks; /* all that the view points to */
} tac_report;

/* Reads a run of report frames. The caller frees the result. */
tac_report *tac_report_read(tactus_bytes frames);

/* Null is ignored. */
void tac_report_free(tac_report *report);

/* A copy of the bytes, and a terminator, that lives as long as the report. */
void *tac_report_keep(tac_report *report, const void *data, size_t size);

/* Ends the list with null, hands it to the report, and empties `list`. */
const void *tac_report_keep_list(tac_report *report, tac_pointers *list, size_t *count);

#endif
