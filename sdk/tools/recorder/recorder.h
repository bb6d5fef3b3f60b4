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

/* A recorder's part in a run that saves as it goes. */
typedef struct tool_recorder_saves {
    /* On the recorder's thread: the disk has all of the `events` events before this save. */
    void (*reached)(const char *label, uint64_t events, void *context);
    void *context;
    bool resumes; /* the federation is about to be restored, and the file goes on from `events` */
    uint64_t events;
} tool_recorder_saves;

/* As tool_recorder_start, with no `until_empty`. */
tactus_status tool_recorder_start_saving(const char *path, const tactus_connect_options *connection,
                                         const char *federation, tool_recorder_saves saves,
                                         tool_recorder **recorder, tac_error *error);

/* Has the owners of the objects that there are asked for their values, without waiting. */
void tool_recorder_request_values(tool_recorder *recorder);

/* Writes what has happened so far, and frees the recorder. Gives its failure, if it had one, and
 * sets `messages`, which may be null, to how many it wrote. A null recorder is ignored. A run that
 * has failed before its first message replaces no recording, and its cause in `error` then says so.
 */
tactus_status tool_recorder_stop(tool_recorder *recorder, bool run_failed, uint64_t *messages,
                                 tac_error *error);

#endif
