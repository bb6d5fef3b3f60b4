/* A federate that threads share. One lock guards all of it. A call holds that from its entry to its
 * return, except while it waits for callbacks or for credit, and while the user's code runs. */
#ifndef TAC_FEDERATE_IO_THREADS_LOCK_H
#define TAC_FEDERATE_IO_THREADS_LOCK_H

#include "base/memory.h"
#include "federate/core/delivery.h"
#include "link/shm/patience.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct tac_log_entry {
    tactus_log_level level;
    char *line;
} tac_log_entry;

typedef struct tac_thread_error {
    pthread_t thread;
    tac_error *error;
} tac_thread_error;

/* What stands in the federate's place while a delivery ends for a member that has resigned. */
typedef struct tac_displaced {
    tac_membership *member;
    tactus_status lost;
    bool urgent;
    tac_buffer outbox;
    tactus_callbacks callbacks;
} tac_displaced;

/* Why a service has given up, to be called again. */
typedef enum tac_lack { TAC_LACKS_NOTHING, TAC_LACKS_CREDIT, TAC_LACKS_INPUT } tac_lack;

/* It lasts until the federate is freed. */
typedef struct tac_threads {
    pthread_mutex_t mutex;
    _Atomic(pthread_t) owner; /* zero while nobody has the lock */
    unsigned depth;
    _Atomic int process; /* the one that connected; zero before */
    pthread_t last_caller;
    bool several;                  /* threads have called since the join */
    unsigned away;                 /* calls that have let go of the lock, and will take it again */
    TAC_VECTOR(pthread_t) in_user; /* the threads that are inside a callback */
    TAC_VECTOR(tac_thread_error) errors;
    TAC_VECTOR(tac_log_entry) lines; /* that wait for the lock to be let go */
    tac_lack lack;

    /* delivery.c: callbacks run one at a time. */
    bool delivering, calling_back;
    unsigned callback_depth;
    uint64_t deliveries, resignations;
    tac_membership *delivered, *retired;
    tac_displaced displaced;

    /* wait.c: one waiter watches the link, and the others follow `changed`. */
    pthread_cond_t changed;
    unsigned followers;
    bool watched, asleep, rung;
    int bell; /* -1 until the first connection */
    tac_rest rest;
    unsigned closing;       /* so many calls wait for the others to leave the connection */
    bool naming, gathering; /* a thread is in tactus_register_named_object, tactus_synchronize */

    /* background.c */
    pthread_t courier, callback_thread;
    bool has_courier, has_callback_thread;
    pthread_cond_t posted;
    bool courier_parked;
    bool immediate, ending;
} tac_threads;

/* Does nothing if the federate has its lock already. */
void tac_threads_new(tactus_federate *federate);
/* The lock is held, and no other call is under way. */
void tac_threads_free(tactus_federate *federate);

/* These nest. */
void tac_enter(tactus_federate *federate);
void tac_leave(tactus_federate *federate);
/* Leaves with a service's status, or returns false if the service is to be called again. */
bool tac_end_call(tactus_federate *federate, tactus_status *status);

/* Lets go of the lock in the middle of a call, however often it is held. Anything may have changed
 * when tac_step_in returns, except that the link is still open. */
unsigned tac_step_out(tactus_federate *federate);
void tac_step_in(tactus_federate *federate, unsigned depth);
/* The same around the user's code, in which the thread is inside a callback. */
unsigned tac_step_out_to_user(tactus_federate *federate);
void tac_step_in_from_user(tactus_federate *federate, unsigned depth);
/* Lets go of the lock until the condition is signalled. False if the deadline came first. */
bool tac_sleep(tactus_federate *federate, pthread_cond_t *condition, int64_t deadline);

/* The calling thread's. */
const char *tac_thread_error_message(tactus_federate *federate);

/* The log function of a shared federate, whose context is the federate. */
void tac_defer_log(tactus_log_level level, const char *line, void *context);
/* Gives the deferred lines to the user, outside the lock. */
void tac_tell_log(tactus_federate *federate);

/* In a forked child, forgets the threads that it lacks. Returns whether it did. */
bool tac_forget_parent(tac_threads *threads);

#endif
