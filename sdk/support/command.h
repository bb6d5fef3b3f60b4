/* Command lines: subcommands, options, --help and exit statuses. */
#ifndef TAC_SUPPORT_COMMAND_H
#define TAC_SUPPORT_COMMAND_H

#include <popt.h>
#include <stdbool.h>
#include <stddef.h>
#include <tactus/status.h>

enum {
    TAC_EXIT_OK = 0,
    TAC_EXIT_FAILED = 1, /* the run or the check failed */
    TAC_EXIT_USAGE = 2   /* wrong usage, or input that cannot be read */
};

/* The exit status for a call that was given the user's arguments. */
static inline int tac_exit_status(tactus_status status)
{
    bool bad_input = status == TACTUS_INVALID_ARGUMENT || status == TACTUS_COULD_NOT_OPEN_FILE ||
                     status == TACTUS_ERROR_READING_FILE;
    return status == TACTUS_OK ? TAC_EXIT_OK : bad_input ? TAC_EXIT_USAGE : TAC_EXIT_FAILED;
}

/* Reads a whole number of bytes, which B, KiB, MiB or GiB may follow. */
bool tac_parse_size(const char *text, size_t *size);

/* `argv[0]` is the subcommand's own name. It returns the exit status. */
typedef struct tac_command {
    const char *name;
    int (*run)(int argc, const char **argv);
    const char *summary;
} tac_command;

/* A command that only leads to others. */
typedef struct tac_menu {
    const char *name; /* as typed: "tactus fom" */
    const char *summary;
    const char *example;
    const tac_command *commands; /* ended by one with no name */
} tac_menu;

/* Runs the subcommand that `argv[1]` names, or answers --help, or reports wrong usage. */
int tac_dispatch_command(const tac_menu *menu, int argc, const char **argv);

/* What is left of a command line once the command's own options are stored. */
typedef struct tac_arguments {
    const char *const *operands; /* ended by null */
    size_t count;
    bool json;
} tac_arguments;

typedef struct tac_syntax {
    const char *name;     /* as typed: "tactus fom check" */
    const char *operands; /* as shown: "FILE..."; null for none */
    size_t least, most;   /* how many operands; `most` may be SIZE_MAX */
    const char *summary;
    const char *example;
    /* Null, or a table whose entries all store through `arg`; its strings start as null. --json and
     * --help are added. */
    const struct poptOption *options;
} tac_syntax;

/* Parses the command line and returns what `action` does, unless it asks for help or is wrong. The
 * arguments and the stored strings and lists are freed when `action` returns. */
int tac_parse_and_run(const tac_syntax *syntax, int argc, const char **argv,
                      int (*action)(const tac_arguments *arguments, void *context), void *context);

#endif
