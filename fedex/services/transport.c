#include "services/transport.h"

#include "base/pack.h"
#include "services/declaration.h"
#include "services/directed.h"
#include "services/objects/objects.h"
#include "wire/saving.h"

/* By interaction class. Those of attributes go with their holdings. */
static tac_overrides *overrides_of(const tac_member *member)
{
    return &tac_transport_of(member)->interactions;
}

/* Returns whether the member may make the change. */
static bool change_attributes(tac_member *member, const tac_change_transport_frame *frame)
{
    const tac_instance *instance = tac_find_instance(member->federation, frame->object);
    tac_holding *holding = instance ? tac_holding_of(instance, member) : NULL;
    const tac_set *attributes =
        holding ? tac_read_attributes(member, instance->class_id, frame->attributes) : NULL;
    if (!attributes || !tac_set_includes(&holding->owned, attributes))
        return false;
    for (uint32_t id = 0; (id = tac_set_next(attributes, id));)
        tac_override(&holding->best_effort, id, frame->best_effort);
    return true;
}

static void on_default_transport(tac_member *member, const tac_default_transport_frame *frame)
{
    if (change_attributes(member, &(tac_change_transport_frame){.object = frame->object,
                                                                .attributes = frame->attributes,
                                                                .best_effort = frame->best_effort}))
        tac_transport_of(member)->changed = true;
    else
        tac_reject(member->session, "it changes the transportation of what is not its own to send");
}

static void on_change_transport(tac_member *member, const tac_change_transport_frame *frame)
{
    if (frame->object
            ? !change_attributes(member, frame)
            : !tac_set_has(&tac_declared_by(member)->published_interactions, frame->member) &&
                  !tac_publishes_directed(tac_directed_by(member), frame->member)) {
        tac_reject(member->session, "it changes the transportation of what is not its own to send");
        return;
    }
    tac_transport_of(member)->changed = true;
    if (!frame->object)
        tac_override(overrides_of(member), frame->member, frame->best_effort);
    TAC_TELL(member, transport, .object = frame->object, .member = frame->member,
             .attributes = frame->attributes, .best_effort = frame->best_effort);
}

/* The object or the sender may have gone since the question was asked. */
static void on_query_transport(tac_member *member, const tac_query_transport_frame *frame)
{
    const tac_federation *federation = member->federation;
    const tactus_fom *fom = federation->fom;
    uint32_t id = frame->member;
    if (id == 0 ||
        id >= (frame->object ? fom->objects.members.count : fom->interactions.classes.count)) {
        tac_reject(member->session, "it asks about the transportation of what the FOM lacks");
        return;
    }
    bool best_effort =
        tac_fom_is_best_effort(frame->object ? &fom->objects.members.items[id].facts
                                             : &fom->interactions.classes.items[id].facts);
    const tac_instance *instance = tac_find_instance(federation, frame->object);
    const tac_holding *holding = instance ? tac_holding_with(instance, id) : NULL;
    const tac_member *sender = tac_map_get(&federation->members_by_handle, frame->sender);
    if (holding)
        best_effort = tac_overridden(&holding->best_effort, id, best_effort);
    else if (sender && !frame->object)
        best_effort = tac_overridden(overrides_of(sender), id, best_effort);
    TAC_TELL(member, transport, .answer = true, .object = frame->object, .member = id,
             .sender = frame->sender, .best_effort = best_effort);
}

void tac_list_retyped(const tac_member *sender, const tac_message_frame *message, tac_buffer *list)
{
    const tactus_fom *fom = sender->federation->fom;
    if (message->kind != TAC_UPDATE) {
        uint32_t id = message->kind == TAC_DIRECTED ? tac_directed_class_of(message->values)
                                                    : (uint32_t)message->target;
        bool stated = tac_fom_is_best_effort(&fom->interactions.classes.items[id].facts);
        if (tac_overridden(overrides_of(sender), id, stated) != stated)
            tac_pack_uint(list, TAC_WHOLE_CLASS);
        return;
    }
    const tac_holding *holding =
        tac_holding_of(tac_find_instance(sender->federation, message->target), sender);
    if (!holding->best_effort.on.count && !holding->best_effort.off.count)
        return;
    for (uint32_t id = 0; (id = tac_set_next(&sender->federation->fedex->attributes, id));) {
        bool stated = tac_fom_is_best_effort(&fom->objects.members.items[id].facts);
        if (tac_overridden(&holding->best_effort, id, stated) != stated)
            tac_pack_uint(list, id);
    }
}

static void unpublished(tac_member *member)
{
    tac_keep_published(overrides_of(member), &tac_declared_by(member)->published_interactions,
                       tac_directed_by(member));
}

static void published(tac_member *member, uint32_t class_id, const tac_set *added, bool shrunk)
{
    (void)added;
    if (!class_id && shrunk)
        unpublished(member);
}

static void free_member(tac_member *member)
{
    tac_overrides_release(overrides_of(member));
}

static void image_member(tac_image *image, tac_member *member)
{
    tac_image_overrides(image, TAC_INTERACTION_CLASS_ID, overrides_of(member));
    tac_transport_of(member)->changed |= tac_image_loads(image);
}

tac_fedex_service tac_fedex_transport_service = {
    .sizes = {.member = sizeof(tac_member_transport)},
    .handlers =
        {
            .change_transport = on_change_transport,
            .default_transport = on_default_transport,
            .query_transport = on_query_transport,
        },
    .listens = {TAC_DECLARATION_EVENTS(.published = published),
                TAC_DIRECTED_EVENTS(.unpublished = unpublished)},
    .free_member = free_member,
    .image_member = image_member,
};
