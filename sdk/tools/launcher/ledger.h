/* What a run that saves as it goes knows of its saves. It keeps that in a file beside them, from
 * which a later process goes on. docs/guides/long-runs.md has the rules. */
#ifndef TOOL_LAUNCHER_LEDGER_H
#define TOOL_LAUNCHER_LEDGER_H

#include "tools/launcher/federation_file.h"

#include <tactus/save_series.h>

typedef struct tool_ledger tool_ledger;

typedef struct tool_ledger_options {
    const char *folder, *record; /* borrowed; `record` is null if the run is not recorded */
    tactus_time period;
    bool resumes; /* from the ledger of an unfinished run, if there is one */
} tool_ledger_options;

/* Changes no file. It sets the federation file's `series`, and its `restore_label` if there is a
 * save to go on from. Null, with a cause, if the ledger is damaged or of another run. */
tool_ledger *tool_ledger_open(tool_federation_file *file, tool_ledger_options options,
                              tac_error *cause);

/* Whether the run goes on from a save, and if so how many events its recording then had. */
bool tool_ledger_resumes(const tool_ledger *ledger, uint64_t *events);

/* For the one process that has the executive, once the folder exists. Fails if another run has. */
tactus_status tool_ledger_claim(tool_ledger *ledger, tac_error *cause);

/* For any rank, once they have all met: whether the one that has the executive resumes. */
bool tool_ledger_has_resumed(const tool_ledger *ledger);

/* From any thread. A federate has exited with success; the recording has reached a save. */
void tool_ledger_note_finished(tool_ledger *ledger, const char *federate);
void tool_ledger_note_recorded(const char *label, uint64_t events, void *ledger);

/* The same for the samples of --csv and --plot, which go to a file at this path. The second gives
 * how many of those precede the save that the run goes on from; zero if there is none. */
void tool_ledger_note_sampled(tool_ledger *ledger, const char *label, uint64_t samples);
uint64_t tool_ledger_samples(const tool_ledger *ledger);
const char *tool_ledger_samples_path(const tool_ledger *ledger);

/* Once the run has succeeded: removes the ledger, so that the next run starts afresh. False, with a
 * cause, if saves were due and none was made. */
bool tool_ledger_finish(tool_ledger *ledger, tac_error *cause);
/* Whether it knows of no save, made or failed, in a run that has the executive here. */
bool tool_ledger_is_blank(const tool_ledger *ledger);
/* The run counts as finished, so that it is not started again. Its saves stay. */
void tool_ledger_give_up(tool_ledger *ledger);
bool tool_ledger_is_finished(const tool_ledger *ledger);

/* Null is ignored. */
void tool_ledger_free(tool_ledger *ledger);

#endif
