#include "fmi/loader/binary.h"

#if defined __x86_64__
#define FOLDER "binaries/x86_64-linux/"
#define OLD_FOLDER "binaries/linux64/"
#elif defined __aarch64__
#define FOLDER "binaries/aarch64-linux/"
#define OLD_FOLDER "binaries/linux64/"
#else
#define FOLDER "binaries/x86-linux/"
#define OLD_FOLDER "binaries/linux32/"
#endif

enum { MOST_LISTED = 4 };

typedef TAC_VECTOR(const char *) entries;

static bool is_named(const char *entry, const char *identifier,
                     int (*compare)(const char *, const char *, size_t))
{
    const char *name = basename(entry);
    size_t length = identifier ? strlen(identifier) : 0;
    return identifier && compare(name, identifier, length) == 0 &&
           compare(name + length, ".so", sizeof ".so") == 0;
}

bool tac_is_named_after(const char *binary, const tac_interface *interface)
{
    return is_named(binary, interface->identifier, strncmp);
}

static void list_libraries(const tac_archive *archive, const char *folder, entries *found)
{
    for (size_t i = 0; i < archive->names.count; i++) {
        const char *entry = archive->names.items[i], *name = basename(entry);
        if (name == entry + strlen(folder) && strncasecmp(entry, folder, strlen(folder)) == 0 &&
            strcasestr(name, ".so") && !tac_archive_repeats(archive, i))
            TAC_PUSH(*found, entry);
    }
}

static const char *choose(const entries *found, const tac_description *description,
                          const tac_interface *interface)
{
    for (int any_case = 0; any_case < 2; any_case++)
        for (size_t i = 0; i < found->count; i++)
            if (is_named(found->items[i], interface->identifier, any_case ? strncasecmp : strncmp))
                return found->items[i];
    bool is_alone = found->count == 1 &&
                    !tac_is_named_after(found->items[0], &description->co_simulation) &&
                    !tac_is_named_after(found->items[0], &description->model_exchange);
    return is_alone ? found->items[0] : NULL;
}

static void explain_names(const tac_archive *archive, const entries *found,
                          const tac_interface *interface, tac_error *error)
{
    tac_error_set(error,
                  "%s: its modelIdentifier asks for the binary %.100s.so, and for this "
                  "platform it has only",
                  archive->path, interface->identifier);
    for (size_t i = 0; i < found->count && i < MOST_LISTED; i++)
        tac_error_set(error, "%s%s %.120s", error->message, i ? "," : "", found->items[i]);
    if (found->count > MOST_LISTED)
        tac_error_set(error, "%s and %zu more", error->message, found->count - MOST_LISTED);
}

static void explain_platforms(const tac_archive *archive, const tac_description *description,
                              const tac_interface *interface, tac_error *error)
{
    tac_error_set(error, "%s: it has no binary for this platform (%s%.200s.so)", archive->path,
                  description->public.version == 2 ? OLD_FOLDER : FOLDER, interface->identifier);
    for (size_t i = 0; archive->platforms.items[i]; i++)
        tac_error_set(error, "%s%s %.40s", error->message, i ? "," : "; it has binaries under",
                      archive->platforms.items[i]);
    tac_error_set(error, "%s; export it for Linux", error->message);
}

tactus_status tac_find_binary(const tac_archive *archive, const tac_description *description,
                              const tac_interface *interface, const char **binary, tac_error *error)
{
    /* Some tools use FMI 3.0's folders for FMI 2.0. */
    entries found = {0};
    list_libraries(archive, FOLDER, &found);
    list_libraries(archive, OLD_FOLDER, &found);
    *binary = choose(&found, description, interface);
    if (!*binary && found.count)
        explain_names(archive, &found, interface, error);
    else if (!*binary)
        explain_platforms(archive, description, interface, error);
    TAC_RELEASE(found);
    return *binary ? TACTUS_OK : TACTUS_ERROR_READING_FILE;
}
