/* tactus new: writes a small project, and says how to build and run it from here. */
#include "base/nearest.h"
#include "cli/commands.h"
#include "support/command.h"
#include "support/output.h"
#include "tools/templates/project.h"

#include <stdio.h>
#include <strings.h>

#define KINDS "stepped|event|devs|hybrid|python|python-devs"

static const tool_project_kind *find_kind(const char *name)
{
    tac_nearest nearest = {.typed = name};
    for (const tool_project_kind *kind = tool_project_kinds; kind->name; kind++) {
        if (strcasecmp(name, kind->name) == 0)
            return kind;
        tac_nearest_offer(&nearest, kind->name);
    }
    if (nearest.name)
        tac_say("there is no kind '%s'; did you mean '%s'?", name, nearest.name);
    else
        tac_say("there is no kind '%s'; --kind is one of " KINDS, name);
    return NULL;
}

static void announce(const char *folder, const tool_project_kind *kind, const tool_template *files,
                     const tac_words *commands, bool json)
{
    if (json) {
        json_t *names = json_array();
        for (; files->name; files++)
            json_array_append_new(names, json_string(files->name));
        tac_print_json(
            json_pack("{s:o, s:s, s:o, s:o}", "directory", tac_json_text(folder), "kind",
                      kind->name, "files", names, "commands",
                      tac_json_list((const char *const *)commands->items, commands->count)));
        return;
    }
    printf("Wrote");
    for (const tool_template *file = files; file->name; file++)
        printf("%s %s", file == files ? "" : file[1].name ? "," : " and", file->name);
    printf(".\nTo %srun the federation:\n\n", kind->package ? "build and " : "");
    for (size_t index = 0; index < commands->count; index++) {
        char *shown = tac_printable(commands->items[index]);
        printf("  %s\n", shown);
        free(shown);
    }
}

static int create(const tac_arguments *arguments, void *context)
{
    const char *folder = arguments->operands[0], *wanted = *(char **)context;
    const tool_project_kind *kind = wanted ? find_kind(wanted) : tool_project_kinds;
    if (!kind)
        return TAC_EXIT_USAGE;
    if (!*folder)
        return tac_fail_with(TAC_EXIT_USAGE, "the folder needs a name, such as 'harbour'");

    tool_template files[TOOL_MOST_TEMPLATES + 2] = {0};
    size_t count = 0;
    for (; kind->files[count].name; count++)
        files[count] = kind->files[count];
    char *build_file = kind->package ? tool_project_build_file(kind) : NULL;
    if (build_file)
        files[count] = (tool_template){"meson.build", build_file};

    tac_words commands = {0};
    tac_error error;
    int status = TAC_EXIT_OK;
    if (!tool_project_commands(folder, kind, &commands, &error))
        status = tac_fail_with(TAC_EXIT_FAILED, "%s", error.message);
    else if (!tool_project_write(folder, files, &error))
        status = tac_fail_with(TAC_EXIT_USAGE, "%s", error.message);
    else
        announce(folder, kind, files, &commands, arguments->json);
    tac_words_release(&commands);
    free(build_file);
    return status;
}

int cli_new(int argc, const char **argv)
{
    char *kind = NULL;
    const struct poptOption options[] = {
        {"kind", 0, POPT_ARG_STRING, &kind, 0, KINDS " (default: stepped)", "KIND"}, POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus new",
        .operands = "DIR",
        .least = 1,
        .most = 1,
        .summary = "Writes a small working federation into a folder, and prints the commands that\n"
                   "build and run it. It never replaces a file.",
        .example = "tactus new harbour --kind event",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, create, (void *)&kind);
}
