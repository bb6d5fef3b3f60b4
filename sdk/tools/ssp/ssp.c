#include "tools/ssp/system.h"

#include "base/number.h"
#include "support/paths.h"

#include <errno.h>
#include <strings.h>
#include <unistd.h>

static bool ends_with(const char *text, size_t length, const char *end)
{
    return length >= strlen(end) && strncasecmp(text + length - strlen(end), end, strlen(end)) == 0;
}

static void replace(char **text, const char *from, const char *to)
{
    tac_buffer result = {0};
    const char *rest = *text;
    for (const char *at; (at = strstr(rest, from)); rest = at + strlen(from))
        tac_append_format(&result, "%.*s%s", (int)(at - rest), rest, to);
    tac_append_format(&result, "%s", rest);
    free(*text);
    *text = (char *)result.data;
}

/* The user knows neither the folders of packages nor the keys of a federation file. */
static void reword(const ssp_system *self, char **text)
{
    for (size_t i = self->packages.count; i--;)
        replace(text, self->packages.items[i].folder.path, self->packages.items[i].label);
    replace(text, "'coupling: ", "'--coupling ");
}

static tool_federation_file *read_system(ssp_system *self, const char *path, const char *variant,
                                         const tool_ssp_options *options)
{
    char *folder = tac_folder_of(path);
    if (!folder || access(path, R_OK) != 0) {
        tac_error_set(self->error, "%s: %s", path, strerror(errno));
        free(folder);
        return NULL;
    }
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    ssp_place place = {ssp_keep(self, tac_path_from(ssp_keep(self, folder), name)), .label = path};
    tac_yaml yaml;
    if ((ends_with(path, strlen(path), ".ssp") &&
         !ssp_enter_package(self, NULL, variant, &place)) ||
        !ssp_read(self, &place) || !ssp_translate(self, options, &yaml))
        return NULL;
    tool_federation_file *file = tool_federation_file_take(yaml, path, options->wanted);
    if (!file)
        return NULL;
    for (size_t i = 0; i < self->warnings.count; i++)
        tac_words_add(&file->warnings, tac_copy_text(self->warnings.items[i]));
    for (size_t i = 0; i < file->warnings.count; i++)
        reword(self, &file->warnings.items[i]);
    for (size_t i = 0; i < self->packages.count; i++)
        TAC_PUSH(file->unpacked, self->packages.items[i].folder);
    self->packages.count = 0;
    return file;
}

tool_federation_file *tool_read_federation(const char *path, const tool_ssp_options *options,
                                           tac_error *error)
{
    const char *mark = access(path, F_OK) == 0 ? NULL : strrchr(path, '#');
    mark = mark && ends_with(path, (size_t)(mark - path), ".ssp") ? mark : NULL;
    size_t length = mark ? (size_t)(mark - path) : strlen(path);
    if (!ends_with(path, length, ".ssp") && !ends_with(path, length, ".ssd")) {
        if (!options->step && !options->coupling)
            return tool_federation_file_read_with(path, options->wanted, error);
        tac_error_set(error, "--step and --coupling are for a .ssp or an .ssd; a federation file "
                             "has the keys 'step' and 'coupling'");
        return NULL;
    }
    ssp_system self = {error};
    tool_federation_file *file = read_system(&self, ssp_keep(&self, tac_copy_bytes(path, length)),
                                             mark ? mark + 1 : NULL, options);
    if (!file) {
        char *message = tac_copy_text(error->message);
        reword(&self, &message);
        tac_error_set(error, "%s", message);
        free(message);
    }
    ssp_release(&self);
    return file;
}
