#include "core/job.h"

#include "core/session.h"

void tac_fedex_set_worker(tac_fedex *fedex, tac_worker *worker)
{
    fedex->worker = worker;
}

bool tac_check_no_job(tac_session *session)
{
    if (session->job)
        tac_reject(session, "it calls again before it has had an answer");
    return !session->rejected;
}

void tac_job_start(tac_fedex *fedex, tac_job *job, bool may_wait)
{
    job->fedex = fedex;
    if (job->caller)
        job->caller->job = job;
    if (may_wait && fedex->worker) {
        fedex->worker->take(fedex->worker, job);
    } else {
        tac_job_work(job);
        tac_job_finish(job);
    }
}

void tac_job_work(tac_job *job)
{
    job->status = job->work(job);
}

void tac_job_finish(tac_job *job)
{
    job->done = true;
    job->finish(job);
    if (job->caller)
        job->caller->job = NULL;
    free(job);
}
