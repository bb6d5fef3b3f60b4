/* Records a federation, on a thread of its own. */
#ifndef TOOL_RECORDER_H
#define TOOL_RECORDER_H

#include "base/error.h"

#include <tactus/federate.h>

typedef struct tool_recorder tool_recorder;

/* Taps the federation, and returns once the file has its beginning. If the recorder later fails, it
 * sends this process SIGTERM. With `until_empty`, it does the same once the last federate has left.
 * `path` is borrowed. */
tactus_status tool_recorder_start(const char *path, const tactus_connect_options *connection,
                                  const char *federation, bool until_empty,
                                  tool_recorder **recorder, tac_error *error);

/* Writes what has happened so far, and frees the recorder. Gives its failure, if it had one, and
 * sets `messages`, which may be null, to how many it wrote. A null recorder is ignored. A run that
 * has failed before its first message replaces no recording, and its cause in `error` then says so.
 */
tactus_status tool_recorder_stop(tool_recorder *recorder, bool run_failed, uint64_t *messages,
                                 tac_error *error);

#endif
