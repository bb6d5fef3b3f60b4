/* What a command that hosts an executive needs of its own process. */
#ifndef TAC_SUPPORT_PROCESS_H
#define TAC_SUPPORT_PROCESS_H

#include <signal.h>

/* The signals that ask a command to stop: SIGINT, SIGTERM and, except under nohup, SIGHUP. */
sigset_t tac_stop_signals(void);

/* Makes room for the descriptors of many federates, and keeps new ones from being taken for a
 * standard stream that was closed. */
void tac_prepare_descriptors(void);

/* For a process that starts no program which a high limit could slow down. */
void tac_take_every_descriptor(void);

#endif
