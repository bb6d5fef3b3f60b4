#include "services/directed.h"

#include "services/declaration.h"
#include "services/objects/objects.h"

#define ANNOUNCE(...)                                                                              \
    TAC_CALL_EACH(tac_directed_events, tac_fedex_directed_service.listeners, __VA_ARGS__)

/* Replaces the object class's set. False if the member is rejected. */
static bool read_set(tac_member *member, tac_sets *sets, uint32_t class_id, tactus_bytes list)
{
    if (!tac_read_attributes(member, class_id, (tactus_bytes){0}))
        return false;
    tac_set *set = tac_sets_at(sets, class_id);
    set->count = 0;
    for (tac_reader reader = tac_reader_of(list); reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        if (!tac_check_interactions(member, id))
            return false;
        tac_set_add(set, id);
    }
    return true;
}

static void on_publish_directed(tac_member *member, const tac_publish_directed_frame *frame)
{
    tac_sets *published = &tac_directed_by(member)->published;
    tac_set before = {0};
    if (frame->class_id < published->count)
        tac_set_add_all(&before, &published->items[frame->class_id]);
    if (read_set(member, published, frame->class_id, frame->interactions) &&
        !tac_set_includes(&published->items[frame->class_id], &before))
        ANNOUNCE(unpublished, member);
    TAC_RELEASE(before);
}

static void on_subscribe_directed(tac_member *member, const tac_subscribe_directed_frame *frame)
{
    tac_directed *directed = tac_directed_by(member);
    if (read_set(member, &directed->subscribed, frame->class_id, frame->interactions) &&
        read_set(member, &directed->universal, frame->class_id, frame->universal))
        ANNOUNCE(subscribed, member);
}

const tac_members *tac_directed_receivers(tac_federation *federation, uint64_t object,
                                          uint32_t class_id)
{
    const tac_instance *instance = tac_find_instance(federation, object);
    tac_members *receivers = &federation->fedex->receivers;
    receivers->count = 0;
    for (size_t i = 0; instance && i < instance->knowers.count; i++) {
        const tac_knower *knower = &instance->knowers.items[i];
        if (tac_directed_as(tac_directed_by(knower->member), federation->fom, knower->class_id,
                            tac_holding_of(instance, knower->member), class_id))
            TAC_PUSH(*receivers, knower->member);
    }
    return receivers;
}

static void free_member(tac_member *member)
{
    tac_directed_release(tac_directed_by(member));
}

/* It has no share of a save, since each federate declares again when it is restored. */
tac_fedex_service tac_fedex_directed_service = {
    .sizes = {.member = sizeof(tac_directed)},
    .handlers =
        {
            .publish_directed = on_publish_directed,
            .subscribe_directed = on_subscribe_directed,
        },
    .free_member = free_member,
};
