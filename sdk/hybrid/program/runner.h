/* What a model's program does once it has read its command line. */
#ifndef TAC_HYBRID_RUNNER_H
#define TAC_HYBRID_RUNNER_H

#include <tactus/hybrid_program.h>

typedef struct tac_runner {
    tactus_hybrid_program program;
    tactus_hybrid_options options;
    double until; /* negative unless the command line gives it */
    bool json;
    bool quiet; /* standard output is a CSV file's */
} tac_runner;

/* Each gives the exit status, and has said what went wrong. */
int tac_runner_run(const tac_runner *runner);
/* The continuous half and an executive here, and the discrete half in a child process. */
int tac_runner_run_federated(const tac_runner *runner);

#endif
