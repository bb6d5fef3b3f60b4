#include "tools/launcher/result_journal.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static tactus_status fail_to_write(const tool_result_journal *journal, tac_error *error)
{
    return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "%s: cannot be written: %s", journal->path,
                    strerror(errno));
}

tactus_status tool_journal_open(tool_result_journal *journal, const char *path, uint64_t count,
                                bool (*take)(const tool_journal_entry *entry, void *context),
                                void *context, tac_error *error)
{
    *journal = (tool_result_journal){path, fopen(path, "a+e"), count};
    if (!journal->stream)
        return fail_to_write(journal, error);
    tool_journal_entry entry;
    for (uint64_t i = 0; i < count; i++)
        if (fread(&entry, sizeof entry, 1, journal->stream) != 1 || !take(&entry, context))
            return TAC_FAIL(error, TACTUS_ERROR_READING_FILE,
                            "%s: the results up to the save are missing or damaged", path);
    if (ftruncate(fileno(journal->stream), (off_t)(count * sizeof entry)) != 0 ||
        fseeko(journal->stream, 0, SEEK_END) != 0)
        return fail_to_write(journal, error);
    return TACTUS_OK;
}

void tool_journal_add(tool_result_journal *journal, const tool_journal_entry *entry)
{
    if (journal->stream)
        journal->count += fwrite(entry, sizeof *entry, 1, journal->stream);
}

tactus_status tool_journal_sync(tool_result_journal *journal, tac_error *error)
{
    errno = EIO;
    return fflush(journal->stream) || ferror(journal->stream) || fsync(fileno(journal->stream))
               ? fail_to_write(journal, error)
               : TACTUS_OK;
}

void tool_journal_close(tool_result_journal *journal)
{
    if (journal->stream)
        (void)fclose(journal->stream);
    journal->stream = NULL;
}
