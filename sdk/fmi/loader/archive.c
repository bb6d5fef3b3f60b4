#include "fmi/loader/archive.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zip.h>

enum { MOST_ENTRIES = 200000, DEEPEST_ENTRY = 64, CHUNK = 1 << 16 };
enum { GROWTH = 100, LEAST_LIMIT_MIB = 256, GREATEST_LIMIT_MIB = 4096 };

#define REFUSE(archive, error, format, ...)                                                        \
    TAC_FAIL((error), TACTUS_ERROR_READING_FILE, "%s: " format, (archive)->path, __VA_ARGS__)

/* Null if the path could lead out of the folder. Some Windows tools write backslashes. */
static char *clean_path(const char *raw, size_t *depth)
{
    if (*raw == '/' || *raw == '\\' || (*raw && raw[1] == ':'))
        return NULL;
    char *path = tac_allocate(strlen(raw) + 1, 1), *end = path;
    for (*depth = 0; *raw; raw += strspn(raw, "/\\")) {
        size_t length = strcspn(raw, "/\\");
        if (length == 2 && memcmp(raw, "..", 2) == 0) {
            free(path);
            return NULL;
        }
        if (length != 1 || *raw != '.') {
            end = mempcpy(end, raw, length);
            if (raw[length])
                *end++ = '/';
            ++*depth;
        }
        raw += length;
    }
    return path;
}

static mode_t mode_of(const tac_archive *archive, size_t entry)
{
    zip_uint8_t system;
    zip_uint32_t attributes;
    if (zip_file_get_external_attributes(archive->zip, entry, 0, &system, &attributes) != 0)
        return 0;
    return system == ZIP_OPSYS_UNIX ? attributes >> 16 : 0;
}

static tactus_status cannot_write(const tac_archive *archive, size_t entry, tac_error *error)
{
    bool clashes = errno == EEXIST || errno == ENOTDIR || errno == ELOOP || errno == ENAMETOOLONG;
    return TAC_FAIL(error, clashes ? TACTUS_ERROR_READING_FILE : TACTUS_SYSTEM_ERROR,
                    "%s: \"%.200s\" cannot be unpacked into %s: %s", archive->path,
                    archive->names.items[entry], archive->folder.path, strerror(errno));
}

/* Appends the entry to `bytes`, or passes it through them to `file`. The declared sizes are within
 * the limit, and libzip does not hold an entry to its own, so this does. */
static tactus_status inflate_entry(tac_archive *archive, size_t entry, tac_buffer *bytes,
                                   FILE *file, tac_error *error)
{
    const char *name = archive->names.items[entry];
    zip_stat_t facts;
    zip_file_t *source = zip_stat_index(archive->zip, entry, 0, &facts) == 0
                             ? zip_fopen_index(archive->zip, entry, 0)
                             : NULL;
    if (!source)
        return REFUSE(archive, error, "\"%.200s\" cannot be read: %s", name,
                      zip_strerror(archive->zip));
    tactus_status status = TACTUS_OK;
    for (uint64_t total = 0; status == TACTUS_OK;) {
        uint8_t *chunk = tac_buffer_reserve(bytes, CHUNK);
        zip_int64_t size = zip_fread(source, chunk, CHUNK);
        if (size == 0)
            break;
        total += (uint64_t)size;
        if (size < 0)
            status = REFUSE(archive, error, "\"%.200s\" is damaged: %s", name,
                            zip_file_strerror(source));
        else if (total > facts.size)
            status =
                REFUSE(archive, error,
                       "\"%.200s\" unpacks to more than the %" PRIu64 " bytes that it declares",
                       name, (uint64_t)facts.size);
        else if (!file)
            bytes->size += (size_t)size;
        else if (fwrite(chunk, (size_t)size, 1, file) != 1)
            status = cannot_write(archive, entry, error);
    }
    zip_fclose(source);
    return status;
}

tactus_status tac_archive_read(tac_archive *archive, size_t entry, tac_buffer *bytes,
                               tac_error *error)
{
    return inflate_entry(archive, entry, bytes, NULL, error);
}

/* Libraries come with links such as libm.so -> libm.so.6. A link to a neighbour stays inside the
 * folder however many are chained, which is not so for any other. */
static tactus_status read_link(tac_archive *archive, size_t entry, tac_buffer *target,
                               tac_error *error)
{
    TAC_TRY(tac_archive_read(archive, entry, target, error));
    tac_buffer_append(target, "", 1);
    const char *text = (const char *)target->data;
    if (!*text || strchr(text, '/') || strcmp(text, "..") == 0 || strcmp(text, ".") == 0)
        return REFUSE(archive, error, "the link \"%.200s\" leaves its folder, for \"%.200s\"",
                      archive->names.items[entry], text);
    return TACTUS_OK;
}

static void note_platform(tac_archive *archive, const char *name)
{
    static const char prefix[] = "binaries/";
    if (strncmp(name, prefix, strlen(prefix)) != 0)
        return;
    name += strlen(prefix);
    size_t length = strcspn(name, "/");
    if (!name[length] || !name[length + 1] || archive->platforms.count >= 32)
        return;
    for (size_t i = 0; i < archive->platforms.count; i++)
        if (tac_bytes_equal(tac_text_bytes(archive->platforms.items[i]),
                            (tactus_bytes){name, length}))
            return;
    TAC_PUSH(archive->platforms, tac_copy_bytes(name, length));
}

static tactus_status find_limit(uint64_t archive_size, double *mebibytes, tac_error *error)
{
    const char *given = getenv("TACTUS_FMU_MAX_MIB");
    *mebibytes = floor((double)archive_size * GROWTH / 0x1p20);
    *mebibytes = fmin(fmax(*mebibytes, LEAST_LIMIT_MIB), GREATEST_LIMIT_MIB);
    if (!given || !*given)
        return TACTUS_OK;
    if (given[strspn(given, "0123456789")])
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "TACTUS_FMU_MAX_MIB is \"%.40s\", which is not a whole number", given);
    *mebibytes = (double)strtoull(given, NULL, 10);
    return TACTUS_OK;
}

static tactus_status list_entry(tac_archive *archive, size_t entry, double *total, tac_error *error)
{
    zip_stat_t facts;
    size_t depth;
    if (zip_stat_index(archive->zip, entry, 0, &facts) != 0)
        return REFUSE(archive, error, "it is damaged: %s", zip_strerror(archive->zip));
    char *name = clean_path(facts.name, &depth);
    if (!name)
        return REFUSE(archive, error, "the path \"%.200s\" leaves the archive's folder",
                      facts.name);
    TAC_PUSH(archive->names, name);
    if (depth > DEEPEST_ENTRY)
        return REFUSE(archive, error, "\"%.200s\" is more than %d folders deep", name,
                      DEEPEST_ENTRY);
    note_platform(archive, name);
    /* Each folder on the way may take a block of its own. */
    *total += (double)facts.size + 1024 * (double)depth;
    return TACTUS_OK;
}

static tactus_status check_entries(tac_archive *archive, uint64_t size, tac_error *error)
{
    size_t count = (size_t)zip_get_num_entries(archive->zip, 0);
    if (count > MOST_ENTRIES)
        return REFUSE(archive, error, "it has %zu entries, and the limit is %d", count,
                      MOST_ENTRIES);
    double total = 0, limit;
    for (size_t entry = 0; entry < count; entry++)
        TAC_TRY(list_entry(archive, entry, &total, error));
    for (char **name = archive->names.items; count && name < archive->names.items + count; name++)
        if (!tac_map_get_name(&archive->first_entries, tac_text_bytes(*name)))
            tac_map_put_name(&archive->first_entries, *name, name);
    TAC_TRY(find_limit(size, &limit, error));
    if (total / 0x1p20 > limit)
        return REFUSE(archive, error,
                      "it would unpack to %.0f MiB, and the limit is %.0f MiB; if you trust it, "
                      "raise that with TACTUS_FMU_MAX_MIB",
                      ceil(total / 0x1p20), limit);
    tactus_status status = TACTUS_OK;
    for (size_t entry = 0; entry < count && status == TACTUS_OK; entry++) {
        tac_buffer target = {0};
        if (S_ISLNK(mode_of(archive, entry)))
            status = read_link(archive, entry, &target, error);
        tac_buffer_release(&target);
    }
    return status;
}

static tactus_status open_zip(tac_archive *archive, tac_error *error)
{
    const char *path = archive->path, *kind = archive->is_package ? "an SSP package" : "an FMU";
    struct stat facts;
    if (stat(path, &facts) != 0 || access(path, R_OK) != 0)
        return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE, "%s: %s", path, strerror(errno));
    if (!S_ISREG(facts.st_mode))
        return REFUSE(archive, error, "it is a %s, and %s is a ZIP archive in a file",
                      S_ISDIR(facts.st_mode) ? "folder" : "pipe or a device", kind);
    int code = 0;
    if (!(archive->zip = zip_open(path, ZIP_RDONLY, &code))) {
        zip_error_t reason;
        zip_error_init_with_code(&reason, code);
        tac_error_set(error, "%s: it is not %s, or is cut short: %s", path, kind,
                      zip_error_strerror(&reason));
        zip_error_fini(&reason);
        return TACTUS_ERROR_READING_FILE;
    }
    TAC_TRY(check_entries(archive, (uint64_t)facts.st_size, error));
    TAC_PUSH(archive->platforms, NULL);
    return TACTUS_OK;
}

tactus_status tac_archive_open(tac_archive *archive, const char *path, tac_error *error)
{
    *archive = (tac_archive){.path = tac_copy_text(path)};
    return open_zip(archive, error);
}

tactus_status tac_archive_open_package(tac_archive *archive, const char *path, tac_error *error)
{
    *archive = (tac_archive){.path = tac_copy_text(path), .is_package = true};
    return open_zip(archive, error);
}

static size_t first_of_name(const tac_archive *archive, size_t entry)
{
    char **first =
        tac_map_get_name(&archive->first_entries, tac_text_bytes(archive->names.items[entry]));
    return (size_t)(first - archive->names.items);
}

bool tac_archive_repeats(const tac_archive *archive, size_t entry)
{
    return first_of_name(archive, entry) != entry;
}

static bool is_in(const char *name, const char *folder)
{
    return strncasecmp(name, folder, strlen(folder)) == 0;
}

static bool are_alike(const tac_archive *archive, size_t entry, size_t other)
{
    zip_stat_t a, b;
    return zip_stat_index(archive->zip, entry, 0, &a) == 0 &&
           zip_stat_index(archive->zip, other, 0, &b) == 0 && a.size == b.size && a.crc == b.crc;
}

tactus_status tac_archive_check_repeats(const tac_archive *archive, tac_error *error)
{
    for (size_t entry = 0; entry < archive->names.count; entry++) {
        const char *name = archive->names.items[entry];
        bool is_read = archive->is_package || is_in(name, "binaries/") ||
                       is_in(name, "resources/") || strcasecmp(name, "modelDescription.xml") == 0;
        if (is_read && tac_archive_repeats(archive, entry) &&
            !are_alike(archive, entry, first_of_name(archive, entry)))
            return REFUSE(archive, error,
                          "\"%.200s\" cannot be unpacked: it is there twice, with different "
                          "contents; pack the %s anew with the one that is meant",
                          name, archive->is_package ? "system" : "FMU");
    }
    return TACTUS_OK;
}

static tactus_status write_entry(tac_archive *archive, size_t entry, char *path,
                                 tac_buffer *scratch, tac_error *error)
{
    for (char *slash = path + strlen(archive->folder.path); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        bool made = mkdir(path, 0700) == 0 || errno == EEXIST;
        *slash = '/';
        if (!made)
            return cannot_write(archive, entry, error);
    }
    if (path[strlen(path) - 1] == '/')
        return TACTUS_OK;
    mode_t mode = mode_of(archive, entry);
    if (S_ISLNK(mode)) {
        TAC_TRY(read_link(archive, entry, scratch, error));
        return symlink((const char *)scratch->data, path) ? cannot_write(archive, entry, error)
                                                          : TACTUS_OK;
    }
    FILE *file = fopen(path, "wxe");
    if (!file)
        return cannot_write(archive, entry, error);
    if (mode & S_IXUSR)
        (void)fchmod(fileno(file), 0700);
    tactus_status status = inflate_entry(archive, entry, scratch, file, error);
    return fclose(file) != 0 && !status ? cannot_write(archive, entry, error) : status;
}

/* FMI 2.0 has no way to tell an FMU that the folder is missing, and many of FMI 3.0 do not expect
 * to be told. On Windows its name may have been in any case. */
static void provide_resources(const tac_archive *archive)
{
    char *path = tac_format("%s/resources", archive->folder.path);
    for (size_t entry = 0; entry < archive->names.count; entry++)
        if (is_in(archive->names.items[entry], "resources/")) {
            char *name = tac_copy_bytes(archive->names.items[entry], strlen("resources"));
            (void)!symlink(name, path);
            free(name);
            break;
        }
    (void)mkdir(path, 0700);
    free(path);
}

tactus_status tac_archive_unpack(tac_archive *archive, tac_error *error)
{
    TAC_TRY(tac_claim_folder(&archive->folder, "tactus-fmu", error));
    tactus_status status = TACTUS_OK;
    tac_buffer scratch = {0};
    for (size_t entry = 0; entry < archive->names.count && status == TACTUS_OK; entry++) {
        if (tac_archive_repeats(archive, entry))
            continue;
        char *path = tac_format("%s/%s", archive->folder.path, archive->names.items[entry]);
        scratch.size = 0;
        status = write_entry(archive, entry, path, &scratch, error);
        free(path);
    }
    tac_buffer_release(&scratch);
    provide_resources(archive);
    return status;
}

void tac_archive_clean(tac_archive *archive)
{
    tac_remove_claimed_folder(&archive->folder);
}

void tac_archive_close(tac_archive *archive)
{
    tac_archive_clean(archive);
    if (archive->zip)
        zip_discard(archive->zip);
    for (size_t i = 0; i < archive->names.count; i++)
        free(archive->names.items[i]);
    for (size_t i = 0; i < archive->platforms.count; i++)
        free(archive->platforms.items[i]);
    tac_map_release(&archive->first_entries, NULL);
    TAC_RELEASE(archive->names);
    TAC_RELEASE(archive->platforms);
    free(archive->path);
    *archive = (tac_archive){0};
}
