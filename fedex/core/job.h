/* Work that may wait for a disk. The state machine hands it to a worker of the event loop's side,
 * serves on meanwhile, and is called back. */
#ifndef TAC_FEDEX_CORE_JOB_H
#define TAC_FEDEX_CORE_JOB_H

#include "core/fedex.h"

#include "base/error.h"

/* The first field of a block from the heap. */
typedef struct tac_job tac_job;
struct tac_job {
    /* On any thread. It touches only the job, and the store or the storage. */
    tactus_status (*work)(tac_job *job);
    /* Between two turns, and then the block is freed. Whatever the job is about may have gone. */
    void (*finish)(tac_job *job);
    uint64_t lane; /* the jobs of one lane are worked and finished one by one, in order */
    tac_fedex *fedex;
    tac_session *caller; /* who waits for a reply; null if nobody does, or not any more */
    bool done;
    tactus_status status;
    tac_error error;
};

typedef struct tac_worker tac_worker;
struct tac_worker {
    /* Sees to it that tac_job_work is called, and then tac_job_finish. */
    void (*take)(tac_worker *worker, tac_job *job);
};

/* With no worker, each job is done on the spot. Every job must be finished before the state machine
 * is freed. */
void tac_fedex_set_worker(tac_fedex *fedex, tac_worker *worker);

void tac_job_work(tac_job *job);
void tac_job_finish(tac_job *job);

/* The rest is for the state machine. */

/* Rejects a session that calls again before its last job has been answered. */
bool tac_check_no_job(tac_session *session);
/* The job may be finished and freed before this returns, and is unless it `may_wait`. */
void tac_job_start(tac_fedex *fedex, tac_job *job, bool may_wait);

#endif
