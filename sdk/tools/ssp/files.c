/* The files that a system names. A package has the limits of an FMU's archive. */
#include "base/text_file.h"
#include "fmi/loader/archive.h"
#include "tools/ssp/system.h"

#include <sys/stat.h>

enum { LARGEST_DOCUMENT = 512 << 20 };

static bool read_entry(ssp_system *self, tac_archive *archive, const char *name, tac_buffer *bytes)
{
    char **entry = tac_map_get_name(&archive->first_entries, tac_text_bytes(name));
    if (!entry)
        return TAC_FAIL(self->error, false, "%s: it has no \"%.200s\"", archive->path, name);
    return !tac_archive_read(archive, (size_t)(entry - archive->names.items), bytes, self->error);
}

bool ssp_read_bytes(ssp_system *self, const ssp_place *place, tac_buffer *bytes)
{
    struct stat facts;
    if (stat(place->path, &facts) == 0 && !S_ISREG(facts.st_mode))
        return TAC_FAIL(self->error, false, "%s: it is not a file", place->path);
    if (!place->entry)
        return !tac_read_file(place->path, LARGEST_DOCUMENT, bytes, self->error);
    tac_archive archive;
    bool read = !tac_archive_open(&archive, place->path, self->error) &&
                read_entry(self, &archive, place->entry, bytes);
    tac_archive_close(&archive);
    return read && (bytes->size <= LARGEST_DOCUMENT ||
                    TAC_FAIL(self->error, false, "%s: it is larger than 512 MiB", place->label));
}

bool ssp_unpack(ssp_system *self, const char *path, tac_claimed_folder *folder)
{
    tac_archive archive;
    bool unpacked = !tac_archive_open_package(&archive, path, self->error) &&
                    !tac_archive_check_repeats(&archive, self->error) &&
                    !tac_archive_unpack(&archive, self->error);
    if (unpacked) {
        *folder = archive.folder;
        archive.folder = (tac_claimed_folder){0};
    }
    tac_archive_close(&archive);
    return unpacked;
}

tactus_fmu *ssp_load_fmu(ssp_system *self, const char *path)
{
    tactus_fmu *fmu = tactus_fmu_new();
    if (tactus_fmu_load_file(fmu, path) == TACTUS_OK)
        return fmu;
    tac_error_set(self->error, "%s", tactus_fmu_error_message(fmu));
    tactus_fmu_free(fmu);
    return NULL;
}

void ssp_free_fmu(void *fmu)
{
    tactus_fmu_free(fmu);
}

const tactus_fmu_description *ssp_describe_fmu(const tactus_fmu *fmu)
{
    return tactus_fmu_describe(fmu);
}

const tactus_fmu_variable *ssp_find_variable(tactus_fmu *fmu, const char *name)
{
    return tactus_fmu_find_variable(fmu, name);
}
