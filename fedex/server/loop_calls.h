/* Lets other threads have a function run between two turns of the event loop, so that the state
 * machine needs no lock. */
#ifndef TAC_FEDEX_SERVER_LOOP_CALLS_H
#define TAC_FEDEX_SERVER_LOOP_CALLS_H

#include <pthread.h>
#include <stdbool.h>

typedef void tac_loop_call(void *context);

typedef struct tac_loop_calls {
    pthread_mutex_t turn; /* held by the one caller that may post */
    pthread_mutex_t lock;
    pthread_cond_t done;
    bool attended;
    tac_loop_call *posted;
    void *context;
    int bell; /* readable when one has been posted; negative if there is no descriptor */
} tac_loop_calls;

void tac_loop_calls_open(tac_loop_calls *loop_calls);
void tac_loop_calls_close(tac_loop_calls *loop_calls);

/* Returns once the call has run: on the loop's thread, or on this one if the loop is not running.
 */
void tac_loop_calls_ask(tac_loop_calls *loop_calls, tac_loop_call *call, void *context);

/* For the loop: runs what is posted, and says whether it will go on doing so. */
void tac_loop_calls_attend(tac_loop_calls *loop_calls, bool from_now_on);

#endif
