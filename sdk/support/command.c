#include "support/command.h"

#include "base/memory.h"
#include "base/nearest.h"
#include "support/output.h"

#include <errno.h>
#include <stdio.h>
#include <strings.h>

static int wrong_usage(const char *name)
{
    fprintf(stderr, "Try '%s --help'.\n", name);
    return TAC_EXIT_USAGE;
}

static void print_menu(const tac_menu *menu, FILE *stream)
{
    fprintf(stream, "Usage: %s COMMAND [ARGUMENT...]\n\n%s\n\nCommands:\n", menu->name,
            menu->summary);
    for (const tac_command *command = menu->commands; command->name; command++)
        fprintf(stream, "  %-13s %s\n", command->name, command->summary);
    fprintf(stream, "\nEach command has its own --help.\n\nExample:\n  %s\n", menu->example);
}

int tac_dispatch_command(const tac_menu *menu, int argc, const char **argv)
{
    if (argc < 2) {
        print_menu(menu, stderr);
        return TAC_EXIT_USAGE;
    }
    if (strcmp(argv[1], "help") == 0 && argc > 2)
        return tac_dispatch_command(menu, 3, (const char *[]){argv[0], argv[2], "--help", NULL});
    if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
        print_menu(menu, stdout);
        return TAC_EXIT_OK;
    }
    tac_nearest nearest = {.typed = argv[1]};
    for (const tac_command *command = menu->commands; command->name; command++) {
        if (strcmp(argv[1], command->name) == 0)
            return command->run(argc - 1, argv + 1);
        tac_nearest_offer(&nearest, command->name);
    }
    if (nearest.name)
        tac_say("there is no command '%s'; did you mean '%s'?", argv[1], nearest.name);
    else
        tac_say("there is no command '%s'", argv[1]);
    return wrong_usage(menu->name);
}

bool tac_parse_size(const char *text, size_t *size)
{
    static const char *const units[] = {"B", "KiB", "MiB", "GiB"};
    char *end;
    errno = 0;
    unsigned long long count = strtoull(text, &end, 10);
    if (*text < '0' || *text > '9' || errno)
        return false;
    const char *unit = *end ? end + strspn(end, " ") : "B";
    for (size_t index = 0; index < TAC_COUNT(units); index++)
        if (strcasecmp(unit, units[index]) == 0)
            return !__builtin_mul_overflow(count, (size_t)1 << 10 * index, size) &&
                   *size <= PTRDIFF_MAX;
    return false;
}

static void print_options(const struct poptOption *options)
{
    for (const struct poptOption *option = options; option->longName; option++) {
        const char letter[] = {option->shortName ? '-' : '\0', option->shortName, ',', ' ', '\0'};
        char *form = tac_format("%s--%s %s", letter, option->longName,
                                option->argDescrip ? option->argDescrip : "");
        printf("  %-23s %s\n", form, option->descrip);
        free(form);
    }
}

static void print_help(const tac_syntax *syntax, const struct poptOption *own,
                       const struct poptOption *shared)
{
    printf("Usage: %s [OPTION...]%s%s\n\n%s\n\nOptions:\n", syntax->name,
           syntax->operands ? " " : "", syntax->operands ? syntax->operands : "", syntax->summary);
    print_options(own);
    print_options(shared);
    printf("\nExample:\n  %s\n", syntax->example);
}

static bool operands_fit(const tac_syntax *syntax, const tac_arguments *arguments)
{
    if (arguments->count < syntax->least)
        tac_say("'%s' needs %s", syntax->name, syntax->operands);
    else if (arguments->count > syntax->most)
        tac_say("'%s' is one argument too many", arguments->operands[syntax->most]);
    else
        return true;
    return false;
}

static void release_strings(const struct poptOption *options)
{
    for (const struct poptOption *option = options; option->longName; option++) {
        if ((option->argInfo & POPT_ARG_MASK) == POPT_ARG_STRING) {
            free(*(char **)option->arg);
            *(char **)option->arg = NULL;
        } else if ((option->argInfo & POPT_ARG_MASK) == POPT_ARG_ARGV) {
            char ***list = option->arg;
            for (char **item = *list; item && *item; item++)
                free(*item);
            free(*list);
            *list = NULL;
        }
    }
}

int tac_parse_and_run(const tac_syntax *syntax, int argc, const char **argv,
                      int (*action)(const tac_arguments *arguments, void *context), void *context)
{
    static const struct poptOption no_options[] = {POPT_TABLEEND};
    static const char *const no_operands[] = {NULL};
    int json = 0, help = 0;
    const struct poptOption *own = syntax->options ? syntax->options : no_options;
    const struct poptOption shared[] = {
        {"json", 0, POPT_ARG_NONE, &json, 0, "print one JSON object a line, and nothing else"},
        {"help", 'h', POPT_ARG_NONE, &help, 0, "show this help"},
        POPT_TABLEEND};
    const struct poptOption table[] = {{NULL, 0, POPT_ARG_INCLUDE_TABLE, (void *)own},
                                       {NULL, 0, POPT_ARG_INCLUDE_TABLE, (void *)shared},
                                       POPT_TABLEEND};
    poptContext parser = poptGetContext(syntax->name, argc, argv, table, POPT_CONTEXT_NO_EXEC);
    int parsed = poptGetNextOpt(parser);

    const char **operands = poptGetArgs(parser);
    tac_arguments arguments = {.operands = operands ? operands : no_operands, .json = json};
    while (arguments.operands[arguments.count])
        arguments.count++;

    int status = TAC_EXIT_OK;
    if (parsed < -1) {
        tac_say("%s: %s", poptBadOption(parser, 0), poptStrerror(parsed));
        status = wrong_usage(syntax->name);
    } else if (help) {
        print_help(syntax, own, shared);
    } else {
        status = operands_fit(syntax, &arguments) ? action(&arguments, context)
                                                  : wrong_usage(syntax->name);
    }
    release_strings(own);
    poptFreeContext(parser);
    return status;
}
