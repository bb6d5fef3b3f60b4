/* The calls whose results the standard gives as callbacks. Each returns its result, and queues it
 * too if the callback is set. */
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/save/save.h"

static tac_save_notice *queue_result(tac_membership *member, tac_frame_type call, tactus_bytes data)
{
    tac_federate_save *saving = tac_saving_of(member);
    tac_save_notice notice = {.arrival = member->pool.arrivals, .call = call};
    tac_buffer_append(&notice.frame, data.data, data.size);
    TAC_PUSH(saving->notices, notice);
    return &saving->notices.items[saving->notices.count - 1];
}

/* Whether the request was understood and turned down, as against a call that was wrong. */
static bool is_denial(tactus_status status)
{
    return status == TACTUS_ILLEGAL_NAME || status == TACTUS_COULD_NOT_OPEN_FILE ||
           status == TACTUS_ERROR_READING_FILE || status == TACTUS_COULD_NOT_INITIATE_RESTORE;
}

static void settle_request(tac_federate_save *saving, tactus_status status)
{
    for (size_t i = 0; i < saving->notices.count; i++) {
        tac_save_notice *notice = &saving->notices.items[i];
        if (!notice->awaited)
            continue;
        notice->awaited = false;
        notice->result = status;
        if (status != TACTUS_OK && !is_denial(status)) {
            tac_buffer_release(&notice->frame);
            TAC_REMOVE(saving->notices, i);
        }
        return;
    }
}

tactus_status tactus_request_federation_restore(tactus_federate *federate, const char *label)
{
    TAC_TRY(tac_check_joined(federate));
    /* The confirmation takes its place first, since the restore begins before the call returns. */
    bool confirms = federate->callbacks.confirm_federation_restoration_request && label;
    if (confirms)
        queue_result(federate->member, TAC_FRAME_REQUEST_RESTORE, tac_text_bytes(label))->awaited =
            true;
    tactus_status status = tac_check_label(federate, label, "the save's label");
    if (status == TACTUS_OK) {
        TAC_SAY(federate, request_restore, .label = tac_text_bytes(label));
        status = tac_call(federate);
    }
    if (!confirms || !federate->member)
        return status;
    settle_request(tac_saving_of(federate->member), status);
    /* The standard tells of a denial only by the callback, which has no room for the reason. */
    if (federate->standard && is_denial(status)) {
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING, "%s", federate->error.message);
        status = TACTUS_OK;
    }
    TAC_TRY(tac_commit(federate));
    return status;
}

/* Leaves each federate's handle, status and restored handle in the reply. */
static tactus_status query(tactus_federate *federate, bool restore)
{
    TAC_SAY(federate, query_saving, .restore = restore);
    TAC_TRY(tac_call(federate));
    tac_federate_save *saving = tac_saving_of(federate->member);
    saving->save_statuses.count = saving->restore_statuses.count = 0;
    return TACTUS_OK;
}

static tactus_status queue_statuses(tactus_federate *federate, bool restore, tactus_bytes statuses)
{
    queue_result(federate->member, TAC_FRAME_QUERY_SAVING, statuses)->of_restore = restore;
    return tac_commit(federate);
}

tactus_status tactus_query_federation_save_status(tactus_federate *federate,
                                                  const tactus_federate_save_status **statuses,
                                                  size_t *count)
{
    TAC_TRY(tac_check_not_in(federate, TACTUS_RESTORE_IN_PROGRESS));
    TAC_REQUIRE(federate, statuses);
    TAC_REQUIRE(federate, count);
    TAC_TRY(query(federate, false));
    tac_federate_save *saving = tac_saving_if_any(federate->member);
    for (tac_reader reader = tac_reader_of(tac_buffer_bytes(&federate->reply.data)); reader.left;) {
        tactus_federate_save_status item = {{tac_read_uint32(&reader)}};
        item.status = tac_read_uint32(&reader);
        TAC_PUSH(saving->save_statuses, item);
    }
    *statuses = saving->save_statuses.items;
    *count = saving->save_statuses.count;
    if (!federate->callbacks.federation_save_status_response)
        return TACTUS_OK;
    return queue_statuses(federate, false, (tactus_bytes){*statuses, *count * sizeof **statuses});
}

static bool is_request_pending(const tac_federate_save *saving)
{
    for (size_t i = 0; i < saving->notices.count; i++)
        if (saving->notices.items[i].call == TAC_FRAME_REQUEST_RESTORE)
            return true;
    return false;
}

tactus_status tactus_query_federation_restore_status(
    tactus_federate *federate, const tactus_federate_restore_status **statuses, size_t *count)
{
    TAC_TRY(tac_check_not_in(federate, TACTUS_SAVE_IN_PROGRESS));
    TAC_REQUIRE(federate, statuses);
    TAC_REQUIRE(federate, count);
    TAC_TRY(query(federate, true));
    tac_federate_save *saving = tac_saving_if_any(federate->member);
    for (tac_reader reader = tac_reader_of(tac_buffer_bytes(&federate->reply.data)); reader.left;) {
        tactus_federate_restore_status item = {{tac_read_uint32(&reader)}};
        item.status = tac_read_uint32(&reader);
        item.restored.id = tac_read_uint32(&reader);
        if (item.federate.id == federate->member->handle && is_request_pending(saving))
            item.status = TACTUS_FEDERATE_RESTORE_REQUEST_PENDING;
        TAC_PUSH(saving->restore_statuses, item);
    }
    *statuses = saving->restore_statuses.items;
    *count = saving->restore_statuses.count;
    if (!federate->callbacks.federation_restore_status_response)
        return TACTUS_OK;
    return queue_statuses(federate, true, (tactus_bytes){*statuses, *count * sizeof **statuses});
}

void tac_deliver_save_result(tactus_federate *federate, const tac_save_notice *notice)
{
    const void *data = notice->frame.data;
    size_t size = notice->frame.size;
    if (notice->call == TAC_FRAME_REQUEST_RESTORE) {
        char *label = tac_copy_bytes(size ? data : "", size);
        TAC_CALL_BACK(federate, confirm_federation_restoration_request, label, notice->result);
        free(label);
    } else if (notice->of_restore) {
        TAC_CALL_BACK(federate, federation_restore_status_response, data,
                      size / sizeof(tactus_federate_restore_status));
    } else {
        TAC_CALL_BACK(federate, federation_save_status_response, data,
                      size / sizeof(tactus_federate_save_status));
    }
}
