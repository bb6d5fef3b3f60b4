/* Runs a federation for each case and replication. docs/reference/sweeps.md has the rules.
 *
 * Each run has a folder, and leaves a record there when it ends. The records are all the state that
 * there is: they let a sweep go on after a stop, and they are how ranks hand in their results. */
#ifndef TOOL_SWEEP_SWEEP_H
#define TOOL_SWEEP_SWEEP_H

#include "base/buffer.h"
#include "tools/launcher/federation_file.h"
#include "tools/launcher/placement.h"
#include "tools/sweep/cases.h"

#include <jansson.h>

typedef struct tool_sweep {
    /* The caller sets these, gives `lock` -1, and zeroes the rest. */
    const char *path, *folder, *until;
    const char *const *settings; /* for all cases; null, or ended by null */
    tool_cases cases;
    size_t replications, jobs; /* no jobs stands for the default */
    uint64_t seed;
    double timeout; /* of a run, in seconds; zero for none */
    /* A run has ended, or with SIZE_MAX none has yet. Only rank 0 calls it. */
    void (*progress)(const struct tool_sweep *sweep, size_t run, void *context);
    void *context;

    tool_placement placement;
    tac_buffer text;            /* of the file, so that an edit does not reach later runs */
    tool_federation_file *file; /* with only `settings` set */
    uint64_t model_hash;
    char *runs_folder; /* absolute */
    int lock;
    size_t count, done, failed, kept; /* runs; the last are those of earlier attempts */
    json_t **records;                 /* by run; null until it has ended */
} tool_sweep;

/* Checks all that can be checked, and reads the records that are there. Close it in any case. */
bool tool_sweep_open(tool_sweep *sweep, tac_error *error);
/* Makes this rank's runs, and in rank 0 waits for the others'. False if it was cut short. The
 * process must have no other thread. */
bool tool_sweep_run(tool_sweep *sweep, tac_error *error);
/* Writes runs.csv, summary.csv and index.html. All runs must have ended. */
bool tool_sweep_report(const tool_sweep *sweep, size_t *result_count, tac_error *error);
void tool_sweep_close(tool_sweep *sweep);

/* Runs are numbered from 0, by case and then by replication. */

/* It depends only on the replication, so that all cases meet the same random numbers. */
uint64_t tool_sweep_seed(const tool_sweep *sweep, size_t run);
/* Of the file's parameter at that position. */
const char *tool_sweep_value(const tool_sweep *sweep, size_t case_index, size_t parameter);
/* Why a run has failed, or null. */
const char *tool_sweep_cause(const tool_sweep *sweep, size_t run);

/* The rest is for the files of this folder. The caller frees each result. */

char *tool_sweep_run_folder(const tool_sweep *sweep, size_t run);
tool_federation_file *tool_sweep_read_file(const tool_sweep *sweep, size_t run, tac_error *error);
/* `results` has an object for each federate. Either that or `cause` is null. */
bool tool_sweep_write_record(const tool_sweep *sweep, size_t run, json_t *results,
                             const char *cause, tac_error *error);
/* Takes the run's record into `records`, if it is there and counts. */
bool tool_sweep_take_record(tool_sweep *sweep, size_t run);
/* The work of a run's own process. False if it leaves no record. */
bool tool_sweep_make_run(const tool_sweep *sweep, size_t run);

#endif
