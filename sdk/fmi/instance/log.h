/* An FMU's messages. An error is kept for the failure of the call that logged it. Warnings go to
 * the user at once, and the rest only to one who has asked for all. */
#ifndef TAC_FMI_LOG_H
#define TAC_FMI_LOG_H

#include "fmi/description/description.h"

typedef struct tac_fmu_log {
    const tac_description *description;
    const char *name;            /* for lines that go to standard error */
    tactus_log_function *reader; /* null for standard error */
    void *context;
    bool shows_all;
    bool has_warned, has_withheld; /* during this call */
    tac_error complaint;           /* what the FMU has logged as errors during this call */
} tac_fmu_log;

/* The callbacks of FMI 2.0 and 3.0. The environment is the log. */
__attribute__((format(printf, 5, 6))) void tac_fmu_log_old(void *environment, const char *name,
                                                           int status, const char *category,
                                                           const char *format, ...);
void tac_fmu_log_new(void *environment, int status, const char *category, const char *message);

/* These two go around each call of the FMU. The complaint of a call that has not failed becomes a
 * warning. */
void tac_fmu_log_begin(tac_fmu_log *log);
void tac_fmu_log_end(tac_fmu_log *log, bool failed);

/* A warning of the importer's about the FMU. */
__attribute__((format(printf, 2, 3))) void tac_fmu_log_warn(tac_fmu_log *log, const char *format,
                                                            ...);

#endif
