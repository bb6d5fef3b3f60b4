/* The model store, which the executive keeps. */
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/list.h"

/* The state: the last record that was fetched, with all that it points to, in one block. */
typedef struct tac_fetched {
    tactus_store_record record;
    _Alignas(max_align_t) char bytes[];
} tac_fetched;

/* Calls, and reads the record in the reply. */
static tactus_status call(tactus_federate *federate, tac_stored_frame *stored)
{
    TAC_TRY(tac_call(federate));
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&federate->reply.data));
    tac_frame frame;
    if (!tac_read_frame(&reader, &frame) || frame.type != TAC_FRAME_STORED)
        return TAC_REFUSE(federate, STORE_FAILED, "the executive's answer holds no record");
    *stored = frame.stored;
    return TACTUS_OK;
}

tactus_status tactus_store_put(tactus_federate *federate, const tactus_store_record *record,
                               uint64_t *data_id)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_REQUIRE(federate, record);
    tactus_store_record known;
    TAC_TRY(
        tac_copy_options(&known, sizeof known, record, "tactus_store_record", &federate->error));
    if (known.data.size)
        TAC_REQUIRE(federate, known.data.data);
    if (known.data.size > federate->limits.message_size)
        return TAC_REFUSE(federate, LIMIT_EXCEEDED, "a record's data may have %zu bytes, not %zu",
                          federate->limits.message_size, known.data.size);
    if (known.object_name)
        TAC_TRY(tac_check_label(federate, known.object_name, "the record's object name"));
    tac_time time = TAC_NO_TIME;
    if (known.time.type != TACTUS_TIME_NONE)
        TAC_TRY(tac_import_time(federate, known.time, TACTUS_INVALID_LOGICAL_TIME,
                                "the record's time", &time));
    TAC_SAY(federate, store_put, .data_id = known.data_id, .object_id = known.object_id,
            .object_name = tac_text_bytes(known.object_name), .time = time, .data = known.data);
    tac_stored_frame stored;
    TAC_TRY(call(federate, &stored));
    if (data_id)
        *data_id = stored.data_id;
    return TACTUS_OK;
}

/* Copies the bytes and a terminator to `*next`, and moves that past them. */
static const char *keep(char **next, tactus_bytes bytes)
{
    const char *copy = memcpy(*next, bytes.data, bytes.size);
    *next += bytes.size + 1;
    return copy;
}

static tactus_status fetch(tactus_federate *federate, uint64_t data_id, const char *object_name,
                           const tactus_store_record **record)
{
    TAC_SAY(federate, store_fetch, .data_id = data_id, .object_name = tac_text_bytes(object_name));
    tac_stored_frame stored;
    TAC_TRY(call(federate, &stored));
    tac_membership *member = federate->member;
    free(member->states[TAC_STORE_SLOT]);
    tac_fetched *fetched = tac_allocate(1, sizeof(tac_fetched) + stored.data.size +
                                               stored.object_name.size + stored.federate.size + 3);
    member->states[TAC_STORE_SLOT] = fetched;
    char *next = fetched->bytes;
    tactus_store_record *kept = &fetched->record;
    *kept = (tactus_store_record){.size = sizeof *kept,
                                  .data_id = stored.data_id,
                                  .object_id = stored.object_id,
                                  .time = tac_public_time(&member->time, stored.time),
                                  .data = {keep(&next, stored.data), stored.data.size}};
    kept->federate = keep(&next, stored.federate);
    kept->object_name = stored.object_name.size ? keep(&next, stored.object_name) : NULL;
    *record = kept;
    return TACTUS_OK;
}

tactus_status tactus_store_fetch(tactus_federate *federate, uint64_t data_id,
                                 const tactus_store_record **record)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_REQUIRE(federate, record);
    return fetch(federate, data_id, NULL, record);
}

tactus_status tactus_store_find(tactus_federate *federate, const char *object_name,
                                const tactus_store_record **record)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_REQUIRE(federate, record);
    TAC_TRY(tac_check_label(federate, object_name, "the object name"));
    return fetch(federate, 0, object_name, record);
}

const tac_service tac_store_service = {
    .slot = TAC_STORE_SLOT,
    .survives_restore = true,
};
