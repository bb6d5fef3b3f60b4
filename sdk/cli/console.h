/* A run as text: the federates' lines under their names, warnings, and a line of progress. */
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include "tools/launcher/launch.h"

typedef struct cli_console {
    const tool_federation_file *file;
    size_t name_width;
    bool on_terminal;    /* progress can be shown */
    bool only_to_errors; /* standard output is kept for something else */
    bool progress_shown;
} cli_console;

cli_console cli_console_for(const tool_federation_file *file);
void cli_erase_progress(cli_console *self);

/* For tool_launch_options, whose context must begin with the console. */
void cli_show_progress(const tactus_federation_report *report, void *context);
void cli_show_output(const tool_federate_entry *federate, bool is_error, tactus_bytes line,
                     void *context);
void cli_show_warning(const char *message, void *context);

#endif
