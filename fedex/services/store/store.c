#include "services/store/store.h"

#include "core/job.h"
#include "core/member.h"
#include "services/store/database.h"

#include <inttypes.h>

enum { STORE_LANE = 0 };

typedef struct executive_part {
    tac_store *store;
} executive_part;

typedef struct federation_part {
    tac_store_run *run; /* null until it needs one */
} federation_part;

typedef struct member_part {
    uint64_t last_data_id;
} member_part;

static executive_part *executive_part_of(const tac_fedex *fedex)
{
    return TAC_PART(tac_fedex_store_service, executive, fedex);
}

static federation_part *federation_part_of(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_store_service, federation, federation);
}

static member_part *member_part_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_store_service, member, member);
}

typedef struct store_job {
    tac_job job;
    tac_store *store;
    tac_store_run *run;
    tac_buffer asked, answer; /* frames */
    uint32_t handle;          /* for a put: these two make its data id, if it has none */
    uint64_t last_data_id;
    tac_records_done *done;
    void *context;
} store_job;

void tac_fedex_set_store(tac_fedex *fedex, tac_store *store)
{
    executive_part_of(fedex)->store = store;
}

static tac_store_run *run_of(tac_federation *federation)
{
    if (!federation_part_of(federation)->run) {
        federation_part_of(federation)->run = TAC_NEW(tac_store_run);
        federation_part_of(federation)->run->federation = tac_copy_text(federation->name);
        federation_part_of(federation)->run->time_type = federation->time.type;
    }
    return federation_part_of(federation)->run;
}

static store_job *new_job(const tac_fedex *fedex, tac_federation *federation, tac_job job)
{
    store_job *self = TAC_NEW(store_job);
    *self = (store_job){job, executive_part_of(fedex)->store, run_of(federation)};
    self->job.lane = STORE_LANE;
    return self;
}

static void start(tac_fedex *fedex, store_job *self)
{
    tac_job_start(fedex, &self->job, self->store->in_file);
}

static tac_frame asked_of(const store_job *self)
{
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&self->asked));
    tac_frame frame;
    tac_read_frame(&reader, &frame);
    return frame;
}

static void release(tac_job *job)
{
    tac_buffer_release(&((store_job *)job)->asked);
    tac_buffer_release(&((store_job *)job)->answer);
}

static void reply(tac_job *job)
{
    if (job->caller && job->status == TACTUS_OK)
        tac_reply(job->caller, tac_buffer_bytes(&((store_job *)job)->answer));
    else if (job->caller)
        tac_refuse(job->caller, job->status, "%s", job->error.message);
    release(job);
}

static bool may_call(tac_session *session)
{
    if (!executive_part_of(session->fedex)->store)
        tac_refuse(session, TACTUS_STORE_FAILED, "this executive keeps no model store");
    return executive_part_of(session->fedex)->store && tac_check_no_job(session);
}

static tactus_status put(tac_job *job)
{
    store_job *self = (store_job *)job;
    tac_stored_frame record = asked_of(self).stored;
    bool has_id = record.data_id;
    tactus_status status;
    do {
        if (!has_id)
            record.data_id = ((uint64_t)self->handle << 32) + ++self->last_data_id;
        status = self->store->put(self->store, self->run, &record, &job->error);
    } while (status == TACTUS_DATA_ID_IN_USE && !has_id);
    if (status == TACTUS_DATA_ID_IN_USE)
        tac_error_set(&job->error, "the model store already has data with the id %" PRIu64,
                      record.data_id);
    TAC_PUT(&self->answer, stored, .data_id = record.data_id);
    return status;
}

static void finish_put(tac_job *job)
{
    if (job->caller && job->caller->member)
        member_part_of(job->caller->member)->last_data_id = ((store_job *)job)->last_data_id;
    reply(job);
}

static void on_store_put(tac_member *member, const tac_store_put_frame *frame)
{
    tac_session *session = member->session;
    const tactus_limits *limits = &session->fedex->limits;
    if (frame->object_name.size > limits->name_size || frame->data.size > limits->message_size ||
        (frame->time != TAC_NO_TIME &&
         frame->time > tac_final_time(member->federation->time.type))) {
        tac_reject(session, "its record has a name, a time or data outside the limits");
        return;
    }
    if (!may_call(session))
        return;
    store_job *job =
        new_job(session->fedex, member->federation, (tac_job){put, finish_put, .caller = session});
    job->handle = member->handle;
    job->last_data_id = member_part_of(member)->last_data_id;
    TAC_PUT(&job->asked, stored, .data_id = frame->data_id, .object_id = frame->object_id,
            .object_name = frame->object_name, .federate = tac_text_bytes(member->name),
            .time = frame->time, .data = frame->data);
    start(session->fedex, job);
}

static tactus_status fetch(tac_job *job)
{
    store_job *self = (store_job *)job;
    tac_store_fetch_frame key = asked_of(self).store_fetch;
    tactus_status status =
        self->run->id ? self->store->fetch(self->store, self->run, &key, &self->answer, &job->error)
                      : TACTUS_DATA_NOT_FOUND;
    if (status == TACTUS_DATA_NOT_FOUND && key.object_name.size)
        tac_error_set(&job->error, "the model store has no record of the object '%.*s'",
                      TAC_TEXT(key.object_name));
    else if (status == TACTUS_DATA_NOT_FOUND)
        tac_error_set(&job->error, "the model store has no data with the id %" PRIu64, key.data_id);
    return status;
}

static void on_store_fetch(tac_member *member, const tac_store_fetch_frame *frame)
{
    tac_session *session = member->session;
    if (!may_call(session))
        return;
    store_job *job =
        new_job(session->fedex, member->federation, (tac_job){fetch, reply, .caller = session});
    tac_put_store_fetch(&job->asked, frame);
    start(session->fedex, job);
}

static void tell_done(tac_job *job)
{
    store_job *self = (store_job *)job;
    self->done(job->fedex, self->context, &self->answer,
               job->status == TACTUS_OK ? NULL : job->error.message);
    release(job);
}

static tactus_status list(tac_job *job)
{
    store_job *self = (store_job *)job;
    return self->run->id ? self->store->list(self->store, self->run, &self->answer, &job->error)
                         : TACTUS_OK;
}

void tac_store_list(tac_fedex *fedex, tac_federation *federation, tac_records_done *done,
                    void *context)
{
    if (!federation_part_of(federation)->run) {
        done(fedex, context, &(tac_buffer){0}, NULL);
        return;
    }
    store_job *job = new_job(fedex, federation, (tac_job){list, tell_done});
    job->done = done;
    job->context = context;
    start(fedex, job);
}

static tactus_status fill(tac_job *job)
{
    store_job *self = (store_job *)job;
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&self->asked));
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);) {
        tactus_status status = self->store->put(self->store, self->run, &frame.stored, &job->error);
        if (status == TACTUS_DATA_ID_IN_USE)
            tac_error_set(&job->error, "the save is damaged: two records have one data id");
        TAC_TRY(status);
    }
    return TACTUS_OK;
}

void tac_store_fill(tac_fedex *fedex, tac_federation *federation, tac_buffer *records,
                    tac_records_done *done, void *context)
{
    if (!records->size || !executive_part_of(fedex)->store) {
        done(fedex, context, &(tac_buffer){0},
             records->size ? "this executive keeps no model store" : NULL);
        return;
    }
    store_job *job = new_job(fedex, federation, (tac_job){fill, tell_done});
    job->asked = *records;
    *records = (tac_buffer){0};
    job->done = done;
    job->context = context;
    start(fedex, job);
}

static tactus_status end_run(tac_job *job)
{
    const store_job *self = (store_job *)job;
    if (self->run->id)
        self->store->end_run(self->store, self->run->id);
    return TACTUS_OK;
}

static void free_run(tac_job *job)
{
    free(((store_job *)job)->run->federation);
    free(((store_job *)job)->run);
}

/* The run goes last in the lane, after the jobs that use it. */
static void free_federation(tac_federation *federation)
{
    tac_fedex *fedex = federation->fedex;
    if (federation_part_of(federation)->run)
        start(fedex, new_job(fedex, federation, (tac_job){end_run, free_run}));
}

static void image_member(tac_image *image, tac_member *member)
{
    TAC_IMAGE(image, member_part_of(member)->last_data_id);
}

tac_fedex_service tac_fedex_store_service = {
    .sizes = {.executive = sizeof(executive_part),
              .federation = sizeof(federation_part),
              .member = sizeof(member_part)},
    .handlers =
        {
            .store_put = on_store_put,
            .store_fetch = on_store_fetch,
        },
    .free_federation = free_federation,
    .image_member = image_member,
};
