/* The life of the joined state, and its table of the other federates. */
#include "federate/core/member.h"

#include "federate/core/deletions.h"
#include "federate/core/envelope.h"
#include "federate/core/service.h"
#include "federate/core/succession.h"

tac_membership *tac_membership_new(const tac_services *services, const tac_joined_frame *frame)
{
    tac_membership *member = TAC_NEW(tac_membership);
    member->handle = frame->handle;
    member->fom = tac_fom_new();
    member->time.type = frame->time_type;
    member->time.resolution = tac_resolution_of(tac_time_double(frame->resolution));
    member->time.until = frame->until;
    member->services = services;
    for (const tac_service *const *each = services->all; *each; each++)
        if ((*each)->state_size)
            member->states[(*each)->slot] = tac_allocate(1, (*each)->state_size);
    TAC_TELL(services->all, init, member, frame);
    return member;
}

static void free_line(tac_pool *pool, tac_line *line)
{
    for (tac_event *event; (event = tac_line_pop(line));)
        tac_event_free(pool, event);
}

static void free_peer(void *peer)
{
    TAC_RELEASE(((tac_peer *)peer)->retractable);
    free(peer);
}

void tac_membership_free(tac_membership *member)
{
    if (!member)
        return;
    TAC_TELL(member->services->all, release, member);
    for (size_t slot = 0; slot < TAC_MOST_SERVICES; slot++)
        free(member->states[slot]);
    tac_deletions_free(member);
    tac_buffer_release(&member->converted);
    tac_envelopes_release(&member->envelopes);
    TAC_RELEASE(member->retyped_objects);
    TAC_RELEASE(member->retyped_interactions);
    tac_successions_free(member);
    free_line(&member->pool, &member->notices);
    free_line(&member->pool, &member->received);
    for (size_t i = 0; i < member->ordered.count; i++)
        tac_event_free(&member->pool, member->ordered.items[i].event);
    TAC_RELEASE(member->ordered);
    tac_pool_release(&member->pool);
    tac_map_release(&member->peers, free_peer);
    TAC_RELEASE(member->retractable);
    TAC_RELEASE(member->tallies.by_class);
    tac_map_release(&member->objects, tac_object_free);
    tac_map_release(&member->objects_by_name, NULL);
    for (size_t id = 0; id < member->objects_by_class.count; id++)
        tac_map_release(&member->objects_by_class.items[id], NULL);
    TAC_RELEASE(member->objects_by_class);
    tac_sets_release(&member->published_attributes);
    tac_sets_release(&member->subscribed_attributes);
    TAC_RELEASE(member->published_interactions);
    TAC_RELEASE(member->subscribed_interactions);
    TAC_RELEASE(member->by_name);
    TAC_RELEASE(member->parameter_values);
    TAC_RELEASE(member->attribute_values);
    TAC_RELEASE(member->shown);
    tac_overrides_release(&member->timestamp_order);
    TAC_RELEASE(member->attributes);
    tac_buffer_release(&member->list);
    tac_fom_free(member->fom);
    free(member);
}

void tac_membership_replace(tac_membership *member, tac_membership *restored,
                            tactus_bytes route_key)
{
    for (const tac_service *const *each = member->services->all; *each; each++) {
        if (!(*each)->survives_restore)
            continue;
        void *unused = restored->states[(*each)->slot];
        restored->states[(*each)->slot] = member->states[(*each)->slot];
        member->states[(*each)->slot] = unused;
    }
    TAC_TELL(member->services->all, carry_over, &(tac_handover){member, restored, route_key});
    tac_membership past = *member;
    *member = *restored;
    *restored = past;
    tac_membership_free(restored);
}

/* The place in `by_name` after every peer whose name is not greater. */
static size_t place_after(const tac_membership *member, const char *name)
{
    size_t low = 0;
    for (size_t high = member->by_name.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (strcmp(member->by_name.items[middle]->name, name) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Ranks have gaps, so that a new peer mostly changes neither the others' nor the queue. */
static void give_rank(tac_membership *member, size_t place)
{
    enum { WIDEST_STRIDE = 1 << 12 }; /* names often come in order, and then last */
    tac_peer **peers = member->by_name.items;
    size_t count = member->by_name.count;
    uint32_t below = place ? peers[place - 1]->rank : 0;
    uint32_t half = ((place + 1 < count ? peers[place + 1]->rank : UINT32_MAX) - below) / 2;
    if (half) {
        peers[place]->rank = below + (half > 16 * WIDEST_STRIDE ? WIDEST_STRIDE : half);
        return;
    }
    for (size_t i = 0; i < count; i++)
        peers[i]->rank = (uint32_t)((i + 1) * (UINT32_MAX / (count + 1)));
    tac_heap_rerank(&member->ordered);
}

/* One that joins again under its name comes after its former self. */
bool tac_peer_add(tac_membership *member, uint32_t handle, tactus_bytes name)
{
    if (tac_map_get(&member->peers, handle))
        return false;
    tac_peer *peer = tac_allocate(1, sizeof *peer + name.size + 1);
    memcpy(peer->name, name.data, name.size);
    peer->handle = handle;
    peer->mentions = 1;
    tac_map_put(&member->peers, handle, peer);
    size_t place = place_after(member, peer->name);
    TAC_PUSH(member->by_name, peer);
    tac_peer **peers = member->by_name.items;
    memmove(peers + place + 1, peers + place,
            (member->by_name.count - 1 - place) * sizeof(tac_peer *));
    peers[place] = peer;
    give_rank(member, place);
    return true;
}

void tac_peer_free(tac_membership *member, tac_peer *peer)
{
    size_t place = place_after(member, peer->name) - 1;
    while (member->by_name.items[place] != peer)
        place--;
    TAC_REMOVE(member->by_name, place);
    free_peer(tac_map_remove(&member->peers, peer->handle));
}

const tac_peer *tac_joined_peer(const tac_membership *member, const char *name)
{
    size_t place = place_after(member, name);
    const tac_peer *last = place ? member->by_name.items[place - 1] : NULL;
    return last && !last->left && strcmp(last->name, name) == 0 ? last : NULL;
}

const char *tac_own_name(const tac_membership *member)
{
    const tac_peer *self = tac_map_get(&member->peers, member->handle);
    return self ? self->name : "";
}
