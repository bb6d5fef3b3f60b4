/* Transportation types. They are kept so that any federate can ask; routing does not look at them.
 */
#include "core/state.h"

static bool is_best_effort(const tac_fom_facts *facts)
{
    const char *name = facts->traits[TAC_FOM_TRANSPORT].value;
    return name && strcmp(name, "HLAbestEffort") == 0;
}

/* Returns whether the member may make the change. */
static bool change_attributes(tac_member *member, const tac_change_transport_frame *frame)
{
    const tac_instance *instance = tac_map_get(&member->federation->instances, frame->object);
    tac_holding *holding = instance ? tac_holding_of(&instance->ownership, member) : NULL;
    const tac_set *attributes =
        holding ? tac_read_attributes(member, instance->class_id, frame->attributes) : NULL;
    if (!attributes || !tac_set_includes(&holding->owned, attributes))
        return false;
    for (uint32_t id = 0; (id = tac_set_next(attributes, id));)
        tac_override(&holding->best_effort, id, frame->best_effort);
    return true;
}

void tac_on_change_transport(tac_member *member, const tac_change_transport_frame *frame)
{
    if (frame->object ? !change_attributes(member, frame)
                      : !tac_set_has(&member->published_interactions, frame->member)) {
        tac_reject(member->session, "it changes the transportation of what is not its own to send");
        return;
    }
    if (!frame->object)
        tac_override(&member->best_effort, frame->member, frame->best_effort);
    TAC_TELL(member, transport, .object = frame->object, .member = frame->member,
             .attributes = frame->attributes, .best_effort = frame->best_effort);
}

/* The object or the sender may have gone since the question was asked. */
void tac_on_query_transport(tac_member *member, const tac_query_transport_frame *frame)
{
    const tac_federation *federation = member->federation;
    const tactus_fom *fom = federation->fom;
    uint32_t id = frame->member;
    if (id == 0 ||
        id >= (frame->object ? fom->objects.members.count : fom->interactions.classes.count)) {
        tac_reject(member->session, "it asks about the transportation of what the FOM lacks");
        return;
    }
    bool best_effort = is_best_effort(frame->object ? &fom->objects.members.items[id].facts
                                                    : &fom->interactions.classes.items[id].facts);
    const tac_instance *instance = tac_map_get(&federation->instances, frame->object);
    const tac_holding *holding = instance ? tac_holding_with(&instance->ownership, id) : NULL;
    const tac_member *sender = tac_map_get(&federation->members_by_handle, frame->sender);
    if (holding)
        best_effort = tac_overridden(&holding->best_effort, id, best_effort);
    else if (sender && !frame->object)
        best_effort = tac_overridden(&sender->best_effort, id, best_effort);
    TAC_TELL(member, transport, .answer = true, .object = frame->object, .member = id,
             .sender = frame->sender, .best_effort = best_effort);
}
