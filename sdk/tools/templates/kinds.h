/* The kinds of project that `tactus new` writes. */
#ifndef CLI_NEW_KINDS_H
#define CLI_NEW_KINDS_H

enum { CLI_MOST_TEMPLATES = 6 };

typedef struct cli_template {
    const char *name, *text;
} cli_template;

typedef struct cli_kind {
    const char *name;
    const char *package; /* that each C file is built with, into a program; null for Python */
    cli_template files[CLI_MOST_TEMPLATES + 1]; /* ended by one with no name */
} cli_kind;

/* Ended by one with no name. The first is the default. */
extern const cli_kind cli_kinds[];

#endif
