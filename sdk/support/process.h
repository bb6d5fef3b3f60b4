/* What a command that hosts an executive needs of its own process. */
#ifndef CLI_PROCESS_H
#define CLI_PROCESS_H

#include <signal.h>

/* The signals that ask a command to stop: SIGINT, SIGTERM and, except under nohup, SIGHUP. */
sigset_t cli_stop_signals(void);

/* Makes room for the descriptors of many federates, and keeps new ones from being taken for a
 * standard stream that was closed. */
void cli_prepare_descriptors(void);

#endif
