/* Carries an executive's log to a thread of its own, so that an output which blocks, on a slow disk
 * or a full pipe, does not stop the heartbeat. */
#ifndef CLI_LOG_QUEUE_H
#define CLI_LOG_QUEUE_H

#include <tactus/executive.h>

typedef struct cli_log_queue cli_log_queue;

/* Takes the place of the options' log function, which it calls. Null, with the options as they
 * were, if it has no thread. */
cli_log_queue *cli_log_queue_start(tactus_executive_options *options);

/* Once the executive is freed: waits until every line is out. Null is ignored. */
void cli_log_queue_finish(cli_log_queue *queue);

#endif
