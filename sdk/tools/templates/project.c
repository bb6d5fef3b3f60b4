#include "tools/templates/project.h"

#include "support/layout.h"
#include "support/output.h"
#include "support/paths.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

char *tool_project_build_file(const tool_project_kind *kind)
{
    char *text = tac_format("project('%s', 'c', default_options: ['c_std=c11', "
                            "'buildtype=debugoptimized'])\n\ntactus = dependency('%s')\n\n",
                            kind->name, kind->package);
    for (const tool_template *file = kind->files; file->name; file++) {
        int stem = (int)strcspn(file->name, ".");
        if (strcmp(file->name + stem, ".c") != 0)
            continue;
        char *longer = tac_format("%sexecutable('%.*s', '%s', dependencies: tactus)\n", text, stem,
                                  file->name, file->name);
        free(text);
        text = longer;
    }
    return text;
}

static bool make_folder(const char *folder, tac_error *error)
{
    char *path = tac_format("%s/", folder);
    bool made = true;
    for (char *slash = path; made && (slash = strchr(slash + 1, '/')); *slash = '/') {
        struct stat facts;
        *slash = '\0';
        if (stat(path, &facts) == 0)
            made = S_ISDIR(facts.st_mode) || TAC_FAIL(error, false, "%s is not a folder", path);
        else if (mkdir(path, 0777) != 0)
            made = TAC_FAIL(error, false, "cannot make %s: %s", path, strerror(errno));
    }
    free(path);
    return made;
}

static bool write_new_file(const char *path, const char *text, tac_error *error)
{
    FILE *file = fopen(path, "wxe");
    if (!file && errno == EEXIST)
        return TAC_FAIL(error, false, "%s is there already, so nothing was written", path);
    bool written = file && fputs(text, file) >= 0;
    if (file && fclose(file) == 0 && written)
        return true;
    tac_error_set(error, "cannot write %s: %s", path, strerror(errno));
    if (file)
        unlink(path);
    return false;
}

bool tool_project_write(const char *folder, const tool_template *files, tac_error *error)
{
    tac_words written = {0};
    bool ok = make_folder(folder, error);
    for (; ok && files->name; files++) {
        char *path = tac_path_from(folder, files->name);
        if ((ok = write_new_file(path, files->text, error)))
            tac_words_add(&written, path);
        else
            free(path);
    }
    for (size_t index = 0; !ok && index < written.count; index++)
        unlink(written.items[index]);
    tac_words_release(&written);
    return ok;
}

/* Adds a command in which a POSIX shell takes `word` as it is. */
static void add_command(tac_words *commands, const char *before, const char *word,
                        const char *after)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+./";
    const char *quote = word[strspn(word, plain)] ? "'" : "";
    char *inside = tac_allocate(4 * strlen(word) + 1, 1), *end = inside;
    for (; *word; word++)
        end = *word == '\'' ? stpcpy(end, "'\\''") : mempcpy(end, word, 1);
    *end = '\0';
    tac_words_add(commands, tac_format("%s%s%s%s%s", before, quote, inside, quote, after));
    free(inside);
}

/* pip keeps this program inside the package, and its own `tactus` puts `python` on the PATH. */
static bool is_from_pip(void)
{
    tac_error ignored;
    char *entry = tac_find_own("_command.py", TAC_INSTALLED_LIBRARIES, "_command.py", &ignored);
    bool found = entry != NULL;
    free(entry);
    return found;
}

/* "tactus" if the PATH leads to this program, and otherwise its path. */
static char *own_name(void)
{
    tac_error ignored;
    char *own = realpath("/proc/self/exe", NULL);
    char *found = tac_find_program("/proc/self", "tactus", getenv("PATH"), &ignored);
    char *real = found ? realpath(found, NULL) : NULL;
    bool on_path = !own || (real && strcmp(own, real) == 0) || is_from_pip();
    char *name = tac_copy_text(on_path ? "tactus" : own);
    free(real);
    free(found);
    free(own);
    return name;
}

static bool add_build_commands(tac_words *commands, tac_error *error)
{
    char *package = tac_find_own("packaging/tactus-uninstalled.pc", TAC_INSTALLED_LIBRARIES,
                                 "pkgconfig/tactus.pc", error);
    if (!package && is_from_pip())
        tac_error_set(error, "pip installs no C headers: use --kind python or --kind python-devs, "
                             "or install Tactus itself");
    if (!package)
        return false;
    *strrchr(package, '/') = '\0';
    if (strncmp(package, "/usr/lib", strlen("/usr/lib")) == 0)
        tac_words_add(commands, tac_copy_text("meson setup build"));
    else
        add_command(commands, "PKG_CONFIG_PATH=", package, " meson setup build");
    tac_words_add(commands, tac_copy_text("ninja -C build"));
    free(package);
    return true;
}

/* The package comes with a `python` that finds it. Without them, the user's own must do. */
static void add_python_command(tac_words *commands)
{
    tac_error error;
    char *python =
        tac_find_own("sdk/python/python", TAC_INSTALLED_LIBRARIES, "tactus/python/python", &error);
    if (!python) {
        if (is_from_pip())
            return;
        tac_say("warning: this Tactus was built without its Python package, so the federation "
                "needs a `python` for which pip has installed it");
        return;
    }
    *strrchr(python, '/') = '\0';
    add_command(commands, "export PATH=", python, ":\"$PATH\"");
    free(python);
}

bool tool_project_commands(const char *folder, const tool_project_kind *kind, tac_words *commands,
                           tac_error *error)
{
    add_command(commands, folder[0] == '-' ? "cd ./" : "cd ", folder, "");
    if (!kind->package)
        add_python_command(commands);
    else if (!add_build_commands(commands, error))
        return false;
    char *tactus = own_name();
    add_command(commands, "", tactus, " run federation.yaml");
    free(tactus);
    return true;
}
