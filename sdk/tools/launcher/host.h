/* The executive of one run, with the file's federation in it. */
#ifndef TOOL_LAUNCHER_HOST_H
#define TOOL_LAUNCHER_HOST_H

#include "tools/launcher/federation_file.h"

#include <tactus/executive.h>
#include <tactus/report.h>

typedef struct tool_host {
    const tool_federation_file *file;
    tactus_executive *executive;
    tactus_federate *client; /* connected, and no member */
    int warnings[2];         /* [0] is readable when the executive has warned of something */
    char *key_file;          /* the executive's, as an absolute path; empty if it has none */
    char *saved_line;        /* what the executive logs when it has made the run's save */
    _Atomic bool saved;
    _Atomic bool destroyed; /* by an operator */
} tool_host;

/* Starts the executive on its own thread, and creates the federation. The host stays where it is,
 * and is closed whether this succeeds or not. */
tactus_status tool_host_open(tool_host *host, const tool_federation_file *file,
                             tactus_executive_options options, tac_error *error);
void tool_host_close(tool_host *host);

/* Takes the executive's next warning, if there is one. */
bool tool_host_next_warning(tool_host *host, tac_error *warning);

/* The federation's state, until the next call; null if a federate has destroyed it. */
const tactus_federation_report *tool_host_report(tool_host *host);

/* Whether a federate of this name is joined. */
bool tool_report_has_federate(const tactus_federation_report *report, const char *name);

/* Whether the roster has a federate of this name that is not ready. */
bool tool_report_awaits(const tactus_federation_report *report, const tool_federation_file *file,
                        const tool_federate_entry *federate);

/* If the roster waits for a federate that has not joined, ends that wait and gives true. */
bool tool_host_excuse(tool_host *host, const char *name);

#endif
