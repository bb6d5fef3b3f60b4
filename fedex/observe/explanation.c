#include "observe/explanation.h"

#include "base/pack.h"
#include "services/declaration.h"
#include "services/directed.h"
#include "services/recent.h"
#include "services/regions/regions.h"
#include "services/save/save.h"
#include "wire/explanation.h"

static bool is_narrowed(const tac_member *member, const tac_declared_frame *frame, uint32_t id)
{
    const tac_sets *universal = &tac_directed_by(member)->universal;
    if (frame->kind == TAC_DECLARED_DIRECTED)
        return frame->class_id >= universal->count ||
               !tac_set_has(&universal->items[frame->class_id], id);
    return frame->kind == TAC_DECLARED_OBJECT ? tac_is_narrowed(member, frame->class_id, id)
                                              : tac_is_narrowed(member, 0, frame->class_id);
}

static void put_declaration(const tac_member *member, tac_declared_frame frame, const tac_set *set,
                            tac_buffer *frames)
{
    tac_buffer members = {0}, narrowed = {0}, regions = {0};
    tac_set_pack(set, &members);
    for (uint32_t id = 0; frame.subscribes && (id = tac_set_next(set, id));)
        if (is_narrowed(member, &frame, id))
            tac_pack_uint(&narrowed, id);
    if (frame.kind == TAC_DECLARED_OBJECT)
        frame.region_count = tac_put_used_regions(
            member, frame.subscribes ? TAC_IN_OBJECTS : TAC_ASSOCIATION, frame.class_id, &regions);
    else if (frame.kind == TAC_DECLARED_INTERACTION && frame.subscribes)
        frame.region_count =
            tac_put_used_regions(member, TAC_IN_INTERACTIONS, frame.class_id, &regions);
    frame.federate = tac_text_bytes(member->name);
    frame.members = tac_buffer_bytes(&members);
    frame.narrowed = tac_buffer_bytes(&narrowed);
    frame.regions = tac_buffer_bytes(&regions);
    tac_put_declared(frames, &frame);
    tac_buffer_release(&members);
    tac_buffer_release(&narrowed);
    tac_buffer_release(&regions);
}

static void put_by_class(const tac_member *member, tac_declared_frame frame, const tac_sets *sets,
                         tac_buffer *frames)
{
    for (frame.class_id = 1; frame.class_id < sets->count; frame.class_id++)
        if (!tac_set_is_empty(&sets->items[frame.class_id]))
            put_declaration(member, frame, &sets->items[frame.class_id], frames);
}

static void put_role(const tac_member *member, bool subscribes, tac_buffer *frames)
{
    const tac_declarations *declared = tac_declared_by(member);
    const tac_directed *directed = tac_directed_by(member);
    tac_declared_frame frame = {.kind = TAC_DECLARED_OBJECT, .subscribes = subscribes};
    put_by_class(member, frame,
                 subscribes ? &declared->attributes : &declared->published_attributes, frames);
    frame.kind = TAC_DECLARED_DIRECTED;
    put_by_class(member, frame, subscribes ? &directed->subscribed : &directed->published, frames);
    frame.kind = TAC_DECLARED_INTERACTION;
    const tac_set *classes =
        subscribes ? &declared->interactions : &declared->published_interactions;
    tac_set whole = {0};
    tac_set_add(&whole, TAC_WHOLE_CLASS);
    while ((frame.class_id = tac_set_next(classes, frame.class_id)))
        put_declaration(member, frame, &whole, frames);
    TAC_RELEASE(whole);
}

void tac_put_explanation(const tac_federation *federation, tac_buffer *frames)
{
    tac_buffer fom = {0};
    tac_fom_pack(federation->fom, &fom);
    TAC_PUT(frames, explained, .time_type = federation->time.type, .fom = tac_buffer_bytes(&fom));
    tac_buffer_release(&fom);
    tac_put_awaited_save(federation, frames);
    for (size_t i = 0; i < federation->members.count; i++) {
        put_role(federation->members.items[i], false, frames);
        put_role(federation->members.items[i], true, frames);
    }
    tac_put_recent_interactions(federation, frames);
}

static void on_explain(tac_session *session, const tac_explain_frame *frame)
{
    const tac_federation *federation = tac_existing_federation(session, frame->federation);
    if (!federation)
        return;
    tac_buffer frames = {0};
    tac_put_explanation(federation, &frames);
    tac_reply(session, tac_buffer_bytes(&frames));
    tac_buffer_release(&frames);
}

tac_fedex_service tac_fedex_explanation_service = {
    .handlers = {.explain = on_explain},
};
