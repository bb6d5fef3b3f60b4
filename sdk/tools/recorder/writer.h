/* Writes a tap's events into a recording. */
#ifndef TOOL_RECORDER_WRITER_H
#define TOOL_RECORDER_WRITER_H

#include "base/error.h"

#include <tactus/tap.h>

typedef struct tool_writer tool_writer;

/* Takes the place of an earlier recording, but of no other file. That one is kept until this one
 * is closed. Fails with CouldNotOpenFile, or as the others do. `path` is borrowed. */
tactus_status tool_writer_open(const char *path, tool_writer **writer, tac_error *error);

/* Goes on with a recording, which it first cuts back to so many events. Close the writer
 * on failure too. */
struct tool_resumption;
tactus_status tool_writer_reopen(const char *path, uint64_t events,
                                 struct tool_resumption *resumption, tool_writer **writer,
                                 tac_error *error);
/* Commits to the disk itself, and gives the count of events. */
tactus_status tool_writer_sync(tool_writer *writer, uint64_t *events, tac_error *error);

/* Fails as tool_writer_open would for a file that exists, and changes nothing. */
tactus_status tool_writer_check(const char *path, tac_error *error);

/* These three fail with SystemError. The file then keeps what was last committed. An event of the
 * kind FEDERATION starts the recording afresh. */
tactus_status tool_writer_add(tool_writer *writer, const tactus_tap_event *event, tac_error *error);
tactus_status tool_writer_commit(tool_writer *writer, tac_error *error);
/* Commits, and marks the recording as finished. */
tactus_status tool_writer_finish(tool_writer *writer, tac_error *error);

/* Frees the writer, which may be null. With an `outcome` that is OK, the earlier recording goes. It
 * comes back if this one could not be written or never began, and the message in `error` says so.
 */
void tool_writer_close(tool_writer *writer, tactus_status outcome, tac_error *error);
/* Frees it too, and brings the earlier recording back, if there was one. */
void tool_writer_withdraw(tool_writer *writer, tac_error *error);

#endif
