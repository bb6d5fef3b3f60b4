/* A recording that goes on after its run has started again from a save. */
#ifndef TOOL_RECORDER_RESUME_H
#define TOOL_RECORDER_RESUME_H

#include "base/error.h"
#include "base/map.h"

#include <sqlite3.h>
#include <tactus/tap.h>

/* Zeroed before its beginning. */
typedef struct tool_resumption {
    unsigned beginnings; /* of the federation: the second is the restored one's */
    bool has_caught_up;
    tac_map calls; /* each federate's count at the save, by handle */
    uint64_t points;
    tactus_tap_event event;
} tool_resumption;

/* Cuts the recording back to its first `events` events, and leaves that transaction open. Fails
 * with ErrorReadingFile if it has fewer, or is damaged. */
tactus_status tool_resumption_begin(tool_resumption *self, sqlite3 *database, const char *path,
                                    uint64_t events, tac_error *error);

/* Takes each event of the new run's tap, and gives it as the unbroken run's would have been, until
 * the next call. Null for those that only lead up to the restore, or repeat its state. */
const tactus_tap_event *tool_resumption_pass(tool_resumption *self, const tactus_tap_event *event);

void tool_resumption_release(tool_resumption *self);

#endif
