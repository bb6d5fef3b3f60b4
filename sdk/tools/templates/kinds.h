/* The kinds of project that `tactus new` writes. */
#ifndef TOOL_TEMPLATES_KINDS_H
#define TOOL_TEMPLATES_KINDS_H

enum { TOOL_MOST_TEMPLATES = 6 };

typedef struct tool_template {
    const char *name, *text;
} tool_template;

typedef struct tool_project_kind {
    const char *name;
    const char *package; /* that each C file is built with, into a program; null for Python */
    tool_template files[TOOL_MOST_TEMPLATES + 1]; /* ended by one with no name */
} tool_project_kind;

/* Ended by one with no name. The first is the default. */
extern const tool_project_kind tool_project_kinds[];

#endif
