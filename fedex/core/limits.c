/* The limits on what sessions may ask of the executive. */
#include "core/limits.h"

#include <inttypes.h>

void tac_fedex_set_limits(tac_fedex *fedex, const tactus_limits *limits)
{
    fedex->limits = *limits;
}

static bool is_crowded(const tac_fedex *fedex)
{
    return fedex->sessions.count - fedex->joined > fedex->limits.unjoined;
}

void tac_limit_unjoined(tac_session *session)
{
    tac_fedex *fedex = session->fedex;
    bool crowded = is_crowded(fedex);
    if (crowded) {
        char *reason = tac_format("%zu connections have not joined, which is the executive's limit "
                                  "unjoined",
                                  fedex->limits.unjoined);
        if (!fedex->crowded) /* strangers must not be able to fill the log */
            tac_log_line(fedex->log, TACTUS_LOG_WARNING, "refusing connections: %s", reason);
        tac_dismiss(session, TACTUS_CONNECTION_LOST, reason);
        free(reason);
    }
    fedex->crowded = crowded;
}

void tac_reject_for_backlog(tac_session *session)
{
    if (session->rejected)
        return;
    uint64_t backlog = tac_backlog(session);
    tac_buffer_clear(&session->outbox);
    tac_reject(session,
               "it has left %" PRIu64
               " bytes unread, and the executive's limit queued_bytes is %zu",
               backlog, session->fedex->limits.queued_bytes);
}

/* Beside a message's bytes, a frame may have a name, and lists of attributes or of federates. Those
 * that carry a model are refused with a reply instead. */
bool tac_check_size(tac_session *session, const tac_frame *frame)
{
    const tactus_limits *limits = &session->fedex->limits;
    size_t size = frame->raw.size, most = tac_largest_body(limits) + TAC_MIB(4);
    if (frame->type == TAC_FRAME_MESSAGE) {
        size = frame->message.values.size + frame->message.user_tag.size;
        most = tac_largest_body(limits);
    }
    if (size > most && !tac_frame_is(frame->type, TAC_ANY_SIZE))
        tac_reject(session, "it sent a %s frame of %zu bytes, and the limit message_size is %zu",
                   tac_frame_name(frame->type), frame->raw.size, limits->message_size);
    return !session->rejected;
}

static unsigned depth_of(const tac_fom_tree *tree)
{
    unsigned depth = 0;
    for (size_t id = TAC_ROOT_CLASS; id < tree->classes.count; id++)
        depth = tree->classes.items[id].depth > depth ? tree->classes.items[id].depth : depth;
    return depth;
}

static tactus_status check_model(const tactus_limits *limits, const tactus_fom *fom,
                                 tac_error *error)
{
    tac_buffer packed = {0};
    tac_fom_pack(fom, &packed);
    size_t size = packed.size;
    tac_buffer_release(&packed);
    if (size > limits->fom_size)
        return TAC_FAIL(error, TACTUS_LIMIT_EXCEEDED,
                        "the federation's FOM would have %zu bytes, and the executive's limit "
                        "fom_size is %zu",
                        size, limits->fom_size);
    unsigned objects = depth_of(&fom->objects), interactions = depth_of(&fom->interactions);
    if (objects > limits->fom_depth || interactions > limits->fom_depth)
        return TAC_FAIL(
            error, TACTUS_LIMIT_EXCEEDED,
            "the FOM's classes nest %u deep, and the executive's limit fom_depth is %zu",
            objects > interactions ? objects : interactions, limits->fom_depth);
    return TACTUS_OK;
}

tactus_status tac_merge_within_limits(const tactus_limits *limits, tactus_fom *fom, size_t size,
                                      tactus_bytes modules, tac_error *error)
{
    if (modules.size > limits->fom_size)
        return TAC_FAIL(error, TACTUS_LIMIT_EXCEEDED,
                        "the FOM has %zu bytes, and the executive's limit fom_size is %zu",
                        modules.size, limits->fom_size);
    /* A merge cannot be undone, so one that comes near a limit is tried on a copy first. Ids grow
     * in a merge, but never enough to double the size. */
    if (2 * (size + modules.size) > limits->fom_size || limits->fom_depth < TAC_FOM_DEEPEST_CLASS) {
        tactus_fom *trial = tac_fom_new();
        tactus_status status = tac_fom_merge(trial, fom, error);
        if (status == TACTUS_OK)
            status = tac_fom_merge_packed(trial, modules, error);
        if (status == TACTUS_OK)
            status = check_model(limits, trial, error);
        tac_fom_free(trial);
        TAC_TRY(status);
    }
    return tac_fom_merge_packed(fom, modules, error);
}
