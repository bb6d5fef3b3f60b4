/* Runs the federation of a file: its executive, and a process for each federate. */
#ifndef TOOL_LAUNCHER_LAUNCH_H
#define TOOL_LAUNCHER_LAUNCH_H

#include "fedpro/server/server.h"
#include "tools/launcher/federation_file.h"

#include <jansson.h>
#include <tactus/executive.h>
#include <tactus/federate.h>
#include <tactus/report.h>

/* Zero in any field means its default. The functions run on the caller's thread. */
typedef struct tool_launch_options {
    const char *address; /* default: a free port on loopback */
    /* Its keys and waits; the launch sets the rest. The federates get the executive's own key. */
    tactus_executive_options executive;
    tool_protocol_settings protocol; /* its address wins over the file's */
    /* "NAME=VALUE", ended by null, for every federate. They win over the file's. */
    const char *const *environment;
    /* Under mpirun or srun, be one rank of the run. Only rank 0 calls `started` and `progress`, and
     * a rank that stops for another's fault leaves the cause empty. */
    bool may_be_rank;
    const char *shared_folder;  /* where the ranks meet; default: the current one */
    struct tool_ledger *ledger; /* of a run that saves as it goes */
    /* If set, it takes the path of the executive's key before `opened`. The launch may make one. */
    const char **key_file_in_use;

    void *context; /* the last argument of each function */
    /* Runs before any federate starts. A failure ends the run. `connection` reaches the executive.
     */
    tactus_status (*attach)(const tactus_connect_options *connection, void *context,
                            tac_error *error);
    /* Follows it once the federates have ended. A failure takes the place of any other cause. */
    tactus_status (*detach)(bool run_failed, void *context, tac_error *error);
    /* The executive serves. False, with a cause, ends the launch before any federate starts. */
    bool (*opened)(tactus_executive *executive, tac_error *cause, void *context);
    /* If that succeeded: the federates have ended, and the executive is about to be freed. */
    void (*closing)(tactus_executive *executive, void *context);
    /* Follows it once the outcome is known. `cause` is null unless the run has failed, and
     * `stopped` names the federates of this rank that were ended for it. */
    void (*closed)(const char *cause, tactus_names stopped, void *context);
    /* The federation exists, and the federates are about to start. The second address is the
     * Federate Protocol's, or null. */
    void (*started)(const char *address, const char *protocol_address, void *context);
    /* One line, without its ending, of a federate's standard output or error. */
    void (*output)(const tool_federate_entry *federate, bool is_error, tactus_bytes line,
                   void *context);
    /* A federate's process has ended, as waitpid describes it. */
    void (*ended)(const tool_federate_entry *federate, int wait_status, void *context);
    /* Something is amiss, and the run goes on. */
    void (*warning)(const char *message, void *context);
    /* An FMU has ended, with this estimate of one input's coupling error. */
    void (*estimate)(const json_t *estimate, void *context);
    /* Runs about twice a second. */
    void (*progress)(const tactus_federation_report *report, void *context);
} tool_launch_options;

/* Returns once every federate has exited with status 0, or one has failed, or SIGINT, SIGTERM,
 * SIGHUP or SIGPIPE has come; no process of the run is left by then. It blocks those signals
 * meanwhile, so any other thread must block them too. Gives an exit status of cli/command.h and,
 * unless that is TAC_EXIT_OK, the cause. */
int tool_launch(const tool_federation_file *file, const tool_launch_options *options,
                tac_error *cause);

#endif
