/* Federation files, as `tactus run` and a split model read them. The paths of FOM modules and FMUs
 * would open whatever file an input names, so they are left to those formats' own targets. */
#include "fuzz.h"

#include "base/text_file.h"
#include "tools/launcher/federation_file.h"
#include "tools/launcher/fmu_federates.h"

#include <tactus/devs_split.h>

/* These four take the place of the importer. */

bool tool_fmu_federates_add(tool_fmu_federates *self, tool_federate_entry *entry,
                            yaml_node_t *const *values)
{
    for (size_t key = 0; key < TOOL_FMU_KEY_COUNT; key++)
        if (values[key])
            return TAC_YAML_FAIL(self->yaml, values[key], "'%s' is an FMU", entry->name);
    return true;
}

bool tool_fmu_federates_configure(tool_fmu_federates *self, yaml_node_t *const *values)
{
    (void)self, (void)values;
    return true;
}

bool tool_fmu_federates_connect(tool_fmu_federates *self)
{
    (void)self;
    return true;
}

void tool_fmu_federates_release(tool_fmu_federates *self)
{
    (void)self;
}

static bool names_modules(tactus_bytes input)
{
    tac_text text;
    tac_error error;
    bool found = tac_decode_text(input, "input", &text, &error) == TACTUS_OK &&
                 strcasestr(text.data, "fom_");
    free(text.data);
    return found;
}

static void check_federate(const tool_federation_file *file, const tool_federate_entry *entry)
{
    FUZZ_CHECK(*entry->name && entry->line && entry->command.count);
    FUZZ_CHECK(entry->program[0] == '/' && entry->directory[0] == '/');
    FUZZ_CHECK(!entry->command.items[entry->command.count]);
    for (const tool_federate_entry *other = file->federates.items; other < entry; other++)
        FUZZ_CHECK(strcmp(other->name, entry->name) != 0);
    /* A variable that was there twice would be found at its first place. */
    for (size_t i = 0; i < entry->environment.count; i++) {
        const char *assignment = entry->environment.items[i];
        char *name = tac_copy_bytes(assignment, strcspn(assignment, "="));
        FUZZ_CHECK(tac_words_get(&entry->environment, name) == assignment + strlen(name) + 1);
        free(name);
    }
}

bool fuzz_federation_file(tactus_bytes input)
{
    const char *path = fuzz_file(0, input);
    tactus_devs_split *split = tactus_devs_split_new();
    FUZZ_CHECK(tactus_devs_split_load_file(split, path) == TACTUS_OK ||
               strstr(tactus_devs_split_error_message(split), path));
    tactus_devs_split_free(split);
    if (names_modules(input))
        return false;

    tac_error error;
    tool_federation_file *file = tool_federation_file_read(path, &error);
    if (!file) {
        FUZZ_CHECK(strncmp(error.message, path, strlen(path)) == 0);
        return false;
    }
    FUZZ_CHECK(*file->federation && file->federates.count);
    for (size_t i = 0; i < file->federates.count; i++)
        check_federate(file, &file->federates.items[i]);
    tool_federation_file_free(file);
    return true;
}

void sow_federation_file(fuzz_sink *sink)
{
    fuzz_sow_text(sink, "version: 1\nfederation: harbour\ntime_type: float64\nuntil: 2.5\n"
                        "resolution: 1e-9\nroutes: direct\nleast_direct_size: 4 KiB\ngalt: cut\n"
                        "on_loss: abort\nstore: models.db\nlimits: {message_size: 1 MiB}\n"
                        "environment: &shared {SEED: 7, MODE: 'a b'}\n"
                        "federates:\n"
                        "  - name: ships # the first\n"
                        "    command: &shell /bin/sh -c \"echo 'hi'\"\n"
                        "    environment: {SEED: 8}\n"
                        "  - {name: pilot, command: *shell, directory: /, environment: *shared}\n");
    fuzz_sow_text(sink, "%TAG !t! tag:a\n---\nfederates:\n"
                        "  - {name: a, command: [/bin/sh], components: [top.x], lookahead: 1}\n"
                        "  - {name: !t!x b, command: /bin/sh, lookahead: {out: 0.5}}\n"
                        "links:\n  - {from: a, output: out, to: b, input: in, delay: 2}\n");
}
