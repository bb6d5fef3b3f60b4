/* What a receiver is told of how a message came: its transportation, and its regions. */
#ifndef TAC_FEDERATE_CORE_ENVELOPE_H
#define TAC_FEDERATE_CORE_ENVELOPE_H

#include "federate/core/member.h"
#include "wire/annex.h"

typedef struct tac_envelope {
    const tac_set *best_effort; /* by the FOM */
    tactus_bytes retyped, regions;
} tac_envelope;

__attribute__((cold)) void tac_read_transportations(tac_membership *member);

static inline tac_envelope tac_envelope_of(tac_membership *member, const tac_message_frame *message)
{
    tac_envelopes *all = &member->envelopes;
    if (!all->fresh)
        tac_read_transportations(member);
    tac_envelope envelope = {message->kind != TAC_UPDATE ? &all->best_effort_interactions
                                                         : &all->best_effort_attributes};
    tac_reader reader = tac_reader_of(tac_annex_of(message));
    if (reader.left) {
        envelope.retyped = tac_read_bytes(&reader);
        envelope.regions = (tactus_bytes){reader.next, reader.left};
    }
    return envelope;
}

/* `id` is of an attribute or an interaction class, and `listed` is how an annex names that. */
static inline bool tac_is_best_effort(const tac_envelope *envelope, uint32_t id, uint32_t listed)
{
    return tac_set_has(envelope->best_effort, id) != tac_list_has(envelope->retyped, listed);
}

/* Fills `member->envelopes.regions`: for an update, with those of the values that are to be shown.
 * The caller empties it after the callback. */
void tac_convey_regions(tac_membership *member, tactus_bytes regions, bool of_update);

/* The list of a conveyed region's dimensions, each with its bounds. Empty for any other handle. */
tactus_bytes tac_conveyed_ranges(const tac_membership *member, tactus_region region);

void tac_envelopes_release(tac_envelopes *envelopes);

#endif
