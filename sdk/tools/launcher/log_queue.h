/* Carries an executive's log to a thread of its own, so that an output which blocks, on a slow disk
 * or a full pipe, does not stop the heartbeat. */
#ifndef TOOL_LAUNCHER_LOG_QUEUE_H
#define TOOL_LAUNCHER_LOG_QUEUE_H

#include <tactus/executive.h>

typedef struct tool_log_queue tool_log_queue;

/* Takes the place of the options' log function, which it calls. Null, with the options as they
 * were, if it has no thread. */
tool_log_queue *tool_log_queue_start(tactus_executive_options *options);

/* Once the executive is freed: waits until every line is out. Null is ignored. */
void tool_log_queue_finish(tool_log_queue *queue);

#endif
