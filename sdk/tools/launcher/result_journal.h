/* The samples of a run's results so far, in a file from which a restart takes them up. The ledger
 * beside it has the version, and says how many of them precede each save. */
#ifndef TOOL_LAUNCHER_RESULT_JOURNAL_H
#define TOOL_LAUNCHER_RESULT_JOURNAL_H

#include "base/error.h"

#include <stdint.h>
#include <stdio.h>

/* The file has these as they are in memory. */
typedef struct tool_journal_entry {
    double time, value;
    uint32_t column, is_held;
} tool_journal_entry;

/* When zeroed it keeps nothing. */
typedef struct tool_result_journal {
    const char *path;
    FILE *stream;
    uint64_t count;
} tool_result_journal;

/* Hands the first `count` entries to `take`, which may refuse one as damaged, and drops the rest.
 * Borrows `path`. Close it even on failure. */
tactus_status tool_journal_open(tool_result_journal *journal, const char *path, uint64_t count,
                                bool (*take)(const tool_journal_entry *entry, void *context),
                                void *context, tac_error *error);
/* A failure shows at the next sync. */
void tool_journal_add(tool_result_journal *journal, const tool_journal_entry *entry);
tactus_status tool_journal_sync(tool_result_journal *journal, tac_error *error);
void tool_journal_close(tool_result_journal *journal);

#endif
