/* The server's worker: threads that wait for the disk, so that the event loop never does. None is
 * started until there is a job. */
#ifndef TAC_FEDEX_SERVER_DISK_THREADS_H
#define TAC_FEDEX_SERVER_DISK_THREADS_H

#include "core/fedex.h"
#include "server/loop_calls.h"

typedef struct tac_disk_threads tac_disk_threads;

/* Becomes the state machine's worker. Jobs are finished as loop_calls. */
tac_disk_threads *tac_disk_threads_new(tac_fedex *fedex, tac_loop_calls *loop_calls);

/* Once the loop has stopped: waits until every job is finished. Null is ignored. */
void tac_disk_threads_free(tac_disk_threads *threads);

#endif
