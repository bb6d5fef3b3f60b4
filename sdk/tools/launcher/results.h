/* The table and the figure of a run's signals. A tap gathers them, so no federate waits for it, and
 * it has no place on the roster or in a save. */
#ifndef TOOL_LAUNCHER_RESULTS_H
#define TOOL_LAUNCHER_RESULTS_H

#include "tools/launcher/ledger.h"

#include <tactus/federate.h>

typedef struct tool_results tool_results;

/* Either path may be null. False if they, or the file's choice of signals, cannot serve.
 * `others` are the paths of the federation file and of the recording, which may be null. */
bool tool_results_check(const tool_federation_file *file, const char *csv, const char *plot,
                        const char *const others[2], tac_error *error);

/* Borrows its arguments. The calls below do nothing for null. */
tool_results *tool_results_new(const tool_federation_file *file, const char *csv, const char *plot);

/* Opens the files, and taps the federation. With a ledger, which is otherwise null, the samples are
 * kept for a restart, and those of earlier attempts are taken up. If the tap later fails, it sends
 * this process SIGTERM. */
tactus_status tool_results_attach(tool_results *self, const tactus_connect_options *connection,
                                  tool_ledger *ledger, tac_error *error);
tactus_status tool_results_detach(tool_results *self, tac_error *error);

/* Writes the files, if it has attached, and frees it. Takes the run's exit status and cause,
 * and gives them as they then stand. */
int tool_results_finish(tool_results *self, int exit_status,
                        void (*warn)(const char *message, void *context), void *context,
                        tac_error *cause);

#endif
