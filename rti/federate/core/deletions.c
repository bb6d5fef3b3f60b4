#include "federate/core/deletions.h"

#include "federate/core/service.h"

static void note_own(tac_membership *member, const tac_open_deletion *open)
{
    if (open->sender == member->handle &&
        (!member->earliest_deletion || open->time < member->earliest_deletion))
        member->earliest_deletion = open->time;
}

tac_open_deletion *tac_open_deletion_add(tac_membership *member, const tac_message_frame *deletion)
{
    tac_open_deletion *open = tac_map_get(&member->open_deletions, deletion->target);
    if (!open)
        tac_map_put(&member->open_deletions, deletion->target, open = TAC_NEW(tac_open_deletion));
    *open = (tac_open_deletion){deletion->target, deletion->sender, deletion->sequence,
                                deletion->tag.time, open->object};
    note_own(member, open);
    return open;
}

bool tac_set_aside(tac_membership *member, tac_object *object)
{
    tac_open_deletion *open = tac_map_get(&member->open_deletions, object->id);
    if (!open || open->object)
        return false;
    TAC_TELL(member->services->of_objects, deleting, member, object);
    tac_object_unlist(member, object);
    open->object = object;
    return true;
}

static void reconstitute(tac_membership *member, tac_object *object)
{
    tac_object_list(member, object);
    if (object->name && !tac_map_get_name(&member->objects_by_name, tac_text_bytes(object->name)))
        tac_object_make_known(member, object);
    if (object->name)
        free(tac_map_remove_name(&member->retired_names, object->name));
    tac_set_keep_only(&object->owned, tac_sets_at(&member->published_attributes, object->class_id));
    object->ordered_removal = NULL;
    object->queued = 0;
    for (size_t i = 0; i < member->ordered.count; i++) {
        const tac_event *event = member->ordered.items[i].event;
        object->queued += event->message.kind != TAC_INTERACTION &&
                          event->message.target == object->id && event->arrival >= object->since;
    }
    TAC_TELL(member->services->all, reconstituted, member, object);
}

void tac_close_deletion(tactus_federate *federate, uint64_t id, bool retracted)
{
    tac_membership *member = federate->member;
    tac_open_deletion *open = tac_map_remove(&member->open_deletions, id);
    if (!open)
        return;
    tac_object *kept = tac_map_get(&member->objects, id);
    if (open->object && retracted && !kept) {
        reconstitute(member, kept = open->object);
    } else if (open->object) {
        if (open->sender != member->handle && !tac_set_is_empty(&open->object->owned))
            TAC_SAY(federate, forget_object, .object = id);
        tac_object_end(member, open->object);
    }
    if (kept && retracted) {
        kept->reprieved = true;
        if (kept->transfers) /* the executive ended all offers at the deletion */
            kept->transfers->divesting.count = 0;
    }
    free(open);
}

void tac_close_deletions(tactus_federate *federate, uint32_t sender, tac_time until)
{
    tac_membership *member = federate->member;
    TAC_VECTOR(uint64_t) final = {0};
    member->earliest_deletion = 0;
    size_t position = 0;
    for (const tac_open_deletion *open;
         (open = tac_map_next(&member->open_deletions, &position));) {
        if (open->sender == sender && open->time <= until)
            TAC_PUSH(final, open->id);
        else
            note_own(member, open);
    }
    for (size_t i = 0; i < final.count; i++) {
        if (sender == member->handle)
            TAC_SAY(federate, settle_deletion, .object = final.items[i]);
        tac_close_deletion(federate, final.items[i], false);
    }
    TAC_RELEASE(final);
}

const tac_open_deletion *tac_find_own_deletion(const tac_membership *member, uint64_t sequence)
{
    size_t position = 0;
    for (const tac_open_deletion *open; (open = tac_map_next(&member->open_deletions, &position));)
        if (open->sender == member->handle && open->sequence == sequence && open->object)
            return open;
    return NULL;
}

static void free_open(void *item)
{
    tac_open_deletion *open = item;
    if (open->object)
        tac_object_free(open->object);
    free(open);
}

void tac_deletions_free(tac_membership *member)
{
    tac_map_release(&member->open_deletions, free_open);
}
