#include "cli/commands.h"
#include "support/command.h"
#include "support/layout.h"
#include "support/output.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <tactus/status.h>

bool tac_is_tactus = true;

static const tac_command commands[] = {
    {"new", cli_new, "write a small federation to start from"},
    {"run", cli_run, "start the federation that a file describes"},
    {"sweep", cli_sweep, "run it for many parameter values and seeds, and sum up the results"},
    {"profile", cli_profile, "show where a federation's time goes, and what would speed it up"},
    {"serve", cli_serve, "run an executive"},
    {"relay", cli_relay, "join this host's federates to an executive by one connection"},
    {"status", cli_status, "show where each federate is, and who is holding back whom"},
    {"control", cli_control, "pause, pace or save a running federation, or remove a federate"},
    {"record", cli_record, "write a running federation's messages to a file"},
    {"replay", cli_replay, "stand in for the federates of a recording"},
    {"diff", cli_diff, "show the first difference between two recordings"},
    {"export", cli_export, "write a recording as CSV"},
    {"play", cli_play, "send timed interactions from a CSV table"},
    {"lines", cli_lines, "be the federate for a program that reads and writes lines"},
    {"keygen", cli_keygen, "make a key for an executive or a federate"},
    {"fom", cli_fom, "check FOM modules, or show their classes"},
    {"fmu", cli_fmu, "list an FMU's variables, or simulate it"},
    {"merge-traces", cli_merge_traces, "merge the traces of a split DEVS run"},
    {"verify", cli_verify, "check a DEVS specification, or a run against it"},
    {"draw", cli_draw, "draw a DEVS specification, or edit it beside its picture"},
    {NULL},
};

static const tac_menu menu = {
    .name = "tactus",
    .summary = "Runs and inspects federations of simulators. --version prints the version.",
    .example = "tactus run examples/hello/federation.yaml",
    .commands = commands,
};

static void do_nothing(int number)
{
    (void)number;
}

int main(int argc, char **argv)
{
    /* A limit on file sizes is then a write's error. SIG_IGN would pass on to the federates. */
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = do_nothing, .sa_flags = SA_RESTART}, NULL);
    if (argc == 2 && strcmp(argv[1], "--version") == 0) {
        printf("tactus %s\n", tactus_version());
        return tac_finish_output(TAC_EXIT_OK);
    }
    return tac_finish_output(tac_dispatch_command(&menu, argc, (const char **)argv));
}
