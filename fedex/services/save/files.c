/* A save on its way to the storage, or back. */
#include "core/job.h"
#include "services/save/internal.h"
#include "services/save/series.h"
#include "services/store/store.h"

typedef struct storage_job {
    tac_job job;
    tac_save_storage *storage;
    tac_save save;
    uint64_t serial; /* of the save that is written */
    bool is_in_series;
    tac_save_read *read; /* the call that waits for one to be read, */
    tac_buffer call;     /* and its frame */
} storage_job;

/* A federation's saves are written and read in order, and wait for no other's. Two names with one
 * hash only share a lane. */
static uint64_t lane_of(const char *federation)
{
    uint64_t hash = 0;
    for (const unsigned char *next = (const unsigned char *)federation; *next; next++)
        hash = hash * 257 + *next;
    return hash | UINT64_C(1) << 63;
}

static void start(tac_fedex *fedex, storage_job *self)
{
    self->job.lane = lane_of(self->save.federation);
    tac_job_start(fedex, &self->job, true);
}

static tactus_status write_save(tac_job *job)
{
    storage_job *self = (storage_job *)job;
    return (self->is_in_series ? tac_series_write : self->storage->write)(self->storage,
                                                                          &self->save, &job->error);
}

static void end_writing(tac_fedex *fedex, storage_job *self, const char *failure)
{
    tac_save_written(fedex, self->serial, &self->save, failure);
    tac_save_release(&self->save);
}

static void finish_writing(tac_job *job)
{
    end_writing(job->fedex, (storage_job *)job,
                job->status == TACTUS_OK ? NULL : job->error.message);
}

static void take_records(tac_fedex *fedex, void *context, tac_buffer *records, const char *failure)
{
    storage_job *self = context;
    if (failure) {
        end_writing(fedex, self, failure);
        free(self);
        return;
    }
    self->save.records = *records;
    *records = (tac_buffer){0};
    start(fedex, self);
}

void tac_write_save(tac_fedex *fedex, tac_federation *federation)
{
    tac_federation_save *saving = tac_saving_of(federation);
    const tac_save *save = &saving->save;
    storage_job *self = TAC_NEW(storage_job);
    *self = (storage_job){{write_save, finish_writing},
                          tac_save_keeper_of(fedex)->storage,
                          *save,
                          saving->serial,
                          saving->is_in_series};
    saving->save = (tac_save){tac_copy_text(save->federation), tac_copy_text(save->label),
                              save->time_type, save->time};
    tac_store_list(fedex, federation, take_records, self);
}

static tactus_status read_save(tac_job *job)
{
    storage_job *self = (storage_job *)job;
    tac_save names = self->save;
    self->save = (tac_save){0};
    tactus_status status =
        self->storage->read(self->storage, names.federation, names.label, &self->save, &job->error);
    tac_save_release(&names);
    return status;
}

static void finish_reading(tac_job *job)
{
    storage_job *self = (storage_job *)job;
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&self->call));
    tac_frame call;
    tac_read_frame(&reader, &call);
    if (job->caller && job->status != TACTUS_OK)
        tac_refuse(job->caller, job->status, "%s", job->error.message);
    else if (job->caller && !job->caller->rejected)
        self->read(job->caller, &call);
    tac_save_release(&self->save);
    tac_buffer_release(&self->call);
}

void tac_read_save(tac_session *session, tactus_bytes federation, tactus_bytes label,
                   tac_buffer call, tac_save_read *read)
{
    tac_error error;
    tactus_status status = tac_check_save_storage(session->fedex, &error);
    if (status != TACTUS_OK)
        tac_refuse(session, status, "%s", error.message);
    if (status != TACTUS_OK || !tac_check_no_job(session)) {
        tac_buffer_release(&call);
        return;
    }
    storage_job *self = TAC_NEW(storage_job);
    *self = (storage_job){.job = {read_save, finish_reading, .caller = session},
                          .storage = tac_save_keeper_of(session->fedex)->storage,
                          .save = {tac_copy_bytes(federation.data, federation.size),
                                   tac_copy_bytes(label.data, label.size)},
                          .read = read,
                          .call = call};
    start(session->fedex, self);
}

tac_save *tac_save_in_hand(const tac_session *session)
{
    return session->job && session->job->done ? &((storage_job *)session->job)->save : NULL;
}
