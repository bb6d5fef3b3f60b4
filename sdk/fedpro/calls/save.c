/* Save and restore. */
#include "fedpro/calls/values.h"

TOOL_CALL(request_federation_save)
{
    return tactus_request_federation_save(self->federate, in->text, tactus_no_time());
}

TOOL_CALL(request_federation_save_with_time)
{
    tactus_time time;
    TAC_TRY(tool_read_time(self, in->time, TACTUS_INVALID_LOGICAL_TIME, &time));
    return tactus_request_federation_save(self->federate, in->label, time);
}

TOOL_CALL(federate_save_begun)
{
    return tactus_federate_save_begun(self->federate);
}

/* The standard's federate keeps its own state. */
TOOL_CALL(federate_save_complete)
{
    return tactus_federate_save_complete(self->federate, (tactus_bytes){0});
}

TOOL_CALL(federate_save_not_complete)
{
    return tactus_federate_save_not_complete(self->federate, NULL);
}

TOOL_CALL(abort_federation_save)
{
    return tactus_abort_federation_save(self->federate);
}

TOOL_CALL(query_federation_save_status)
{
    const tactus_federate_save_status *statuses;
    size_t count;
    return tactus_query_federation_save_status(self->federate, &statuses, &count);
}

TOOL_CALL(request_federation_restore)
{
    return tactus_request_federation_restore(self->federate, in->text);
}

TOOL_CALL(federate_restore_complete)
{
    return tactus_federate_restore_complete(self->federate);
}

TOOL_CALL(federate_restore_not_complete)
{
    return tactus_federate_restore_not_complete(self->federate, NULL);
}

TOOL_CALL(abort_federation_restore)
{
    return tactus_abort_federation_restore(self->federate);
}

TOOL_CALL(query_federation_restore_status)
{
    const tactus_federate_restore_status *statuses;
    size_t count;
    return tactus_query_federation_restore_status(self->federate, &statuses, &count);
}

/* The other reasons, and the statuses of a save, have the C API's numbers. */
enum { SAVE_ABORTED = 5, RESTORE_ABORTED = 4 };

static const uint32_t RESTORE_STATUSES[] = {[TACTUS_NO_RESTORE_IN_PROGRESS] = 0,
                                            [TACTUS_FEDERATE_RESTORE_REQUEST_PENDING] = 1,
                                            [TACTUS_FEDERATE_PREPARED_TO_RESTORE] = 3,
                                            [TACTUS_FEDERATE_RESTORING] = 4,
                                            [TACTUS_FEDERATE_WAITING_FOR_FEDERATION_TO_RESTORE] =
                                                5};

static void initiate_save(TOOL_HEARING(const char *label, tactus_time time))
{
    if (time.type)
        TOOL_TELL(self, initiate_federate_save_with_time, .label = tool_text(self, label),
                  .time = tool_time(self, time));
    else
        TOOL_TELL(self, initiate_federate_save, .text = tool_text(self, label));
}

static void saved(TOOL_HEARING(const char *label))
{
    (void)label;
    TOOL_TELL(self, federation_saved, );
}

static void not_saved(TOOL_HEARING(const char *label, tactus_save_failure reason, const char *why))
{
    (void)label, (void)why;
    TOOL_TELL(self, federation_not_saved,
              .number = reason == TACTUS_SAVE_ABORTED ? SAVE_ABORTED : (uint32_t)reason);
}

static void save_statuses(TOOL_HEARING(const tactus_federate_save_status *found, size_t count))
{
    Pb__SaveStatuses list = PB__SAVE_STATUSES__INIT;
    TOOL_SIZE_LIST(self, &list, count);
    for (size_t i = 0; i < count; i++)
        list.items[i] = TOOL_KEPT(self, SaveStatus, save_status,
                                  .federate = tool_handle(self, found[i].federate.id),
                                  .status = found[i].status);
    TOOL_TELL(self, federation_save_status_response, .statuses = &list);
}

static void confirm_restoration(TOOL_HEARING(const char *label, tactus_status result))
{
    if (result == TACTUS_OK)
        TOOL_TELL(self, request_federation_restore_succeeded, .text = tool_text(self, label));
    else
        TOOL_TELL(self, request_federation_restore_failed, .text = tool_text(self, label));
}

static void restore_begun(TOOL_HEARING(const char *label))
{
    (void)label;
    TOOL_TELL(self, federation_restore_begun, );
}

static void initiate_restore(TOOL_HEARING(const tactus_restoration *past))
{
    TOOL_TELL(self, initiate_federate_restore, .label = tool_text(self, past->label),
              .name = tool_text(self, past->name), .federate = tool_handle(self, past->handle.id));
}

static void restored(TOOL_HEARING(const tactus_restoration *past))
{
    (void)past;
    TOOL_TELL(self, federation_restored, );
}

static void not_restored(TOOL_HEARING(const char *label, tactus_restore_failure reason,
                                      const char *why))
{
    (void)label, (void)why;
    TOOL_TELL(self, federation_not_restored,
              .number = reason == TACTUS_RESTORE_ABORTED ? RESTORE_ABORTED : (uint32_t)reason);
}

static void restore_statuses(TOOL_HEARING(const tactus_federate_restore_status *found,
                                          size_t count))
{
    Pb__RestoreStatuses list = PB__RESTORE_STATUSES__INIT;
    TOOL_SIZE_LIST(self, &list, count);
    for (size_t i = 0; i < count; i++)
        list.items[i] = TOOL_KEPT(self, RestoreStatus, restore_status,
                                  .before = tool_handle(self, found[i].federate.id),
                                  .after = tool_handle(self, found[i].restored.id),
                                  .status = RESTORE_STATUSES[found[i].status]);
    TOOL_TELL(self, federation_restore_status_response, .statuses = &list);
}

void tool_hear_saves(tactus_callbacks *callbacks)
{
    callbacks->initiate_federate_save = initiate_save;
    callbacks->federation_saved = saved;
    callbacks->federation_not_saved = not_saved;
    callbacks->federation_save_status_response = save_statuses;
    callbacks->confirm_federation_restoration_request = confirm_restoration;
    callbacks->federation_restore_begun = restore_begun;
    callbacks->initiate_federate_restore = initiate_restore;
    callbacks->federation_restored = restored;
    callbacks->federation_not_restored = not_restored;
    callbacks->federation_restore_status_response = restore_statuses;
}
