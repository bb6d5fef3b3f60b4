/* The federate's part in the cut algorithm, which rti/time/cut.c describes. A round ends before the
 * next starts, so at most two colours are in flight, and their parity tells them apart. */
#include "base/pack.h"
#include "federate/io/galt/algorithm.h"
#include "federate/io/hook.h"
#include "federate/services/time/time.h"

/* The messages to and from one peer that are not yet reported, by their colour's parity. */
typedef struct peer_counts {
    uint64_t sent[2], received[2];
} peer_counts;

typedef struct cut_state {
    uint64_t colour;
    bool has_stragglers; /* messages of the old colour have landed since the last report */
    tac_tag least_straggler;
    tac_buffer list; /* scratch */
} cut_state;

static cut_state *cut_of(const tac_membership *member)
{
    return tac_galt_of(member)->state;
}

static peer_counts *counts_of(tac_route *route)
{
    if (!route->for_algorithm)
        route->for_algorithm = TAC_NEW(peer_counts);
    return route->for_algorithm;
}

/* The counts keep time safe, and a notice serves only to keep an order: after a discovery, or among
 * messages that are received in receive order. */
static bool needs_notice(const tac_message_frame *message, bool all_constrained)
{
    return !(message->stamp == TAC_TIMESTAMP_ORDER && message->kind == TAC_INTERACTION &&
             all_constrained);
}

static void mark(tac_membership *member, const tac_message_frame *message, bool constrained,
                 tac_label_frame *label)
{
    label->colour = cut_of(member)->colour;
    if (message->stamp == TAC_TIMESTAMP_ORDER && constrained)
        label->flags |= TAC_COUNTED;
}

static void count_sent(tac_membership *member, tac_route *route, const tac_label_frame *label)
{
    (void)member;
    if (label->flags & TAC_COUNTED)
        counts_of(route)->sent[label->colour % 2]++;
}

static void count_landed(tac_membership *member, tac_route *route, tac_tag tag,
                         const tac_label_frame *label)
{
    cut_state *cut = cut_of(member);
    if (!(label->flags & TAC_COUNTED))
        return;
    counts_of(route)->received[label->colour % 2]++;
    if (label->colour >= cut->colour)
        return;
    cut->least_straggler = cut->has_stragglers ? tac_tag_min(cut->least_straggler, tag) : tag;
    cut->has_stragglers = true;
}

/* Reports the old colour's counts. */
static void report_counts(tactus_federate *federate)
{
    const tac_membership *member = federate->member;
    cut_state *cut = cut_of(member);
    uint64_t colour = cut->colour - 1;
    tac_buffer_clear(&cut->list);
    for (size_t i = 0; i < member->by_name.count; i++) {
        const tac_peer *peer = member->by_name.items[i];
        peer_counts *counts = peer->route ? peer->route->for_algorithm : NULL;
        if (!counts || (counts->sent[colour % 2] == 0 && counts->received[colour % 2] == 0))
            continue;
        tac_pack_uint(&cut->list, peer->handle);
        tac_pack_uint(&cut->list, counts->sent[colour % 2]);
        tac_pack_uint(&cut->list, counts->received[colour % 2]);
        counts->sent[colour % 2] = counts->received[colour % 2] = 0;
    }
    TAC_SAY(federate, counts, .colour = colour,
            .least = cut->has_stragglers ? cut->least_straggler : TAC_NEVER,
            .counts = tac_buffer_bytes(&cut->list));
    cut->has_stragglers = false;
}

static void report_stragglers(tactus_federate *federate)
{
    if (cut_of(federate->member)->has_stragglers)
        report_counts(federate);
}

static void take_cut(tactus_federate *federate, const tac_frame *frame)
{
    report_stragglers(federate); /* any were from a federate that has left since */
    cut_of(federate->member)->colour = frame->cut.colour;
    if (!frame->cut.answer)
        return;
    tac_report_time(federate);
    report_counts(federate);
    tac_hook_tell(federate->member, TACTUS_HOOK_CUT, TAC_NO_TIME);
}

static void release(tac_membership *member)
{
    tac_buffer_release(&cut_of(member)->list);
}

const tac_federate_algorithm tac_federate_cut = {
    .name = TACTUS_GALT_CUT,
    .state_size = sizeof(cut_state),
    .needs_notice = needs_notice,
    .settle = report_stragglers,
    .mark = mark,
    .sent = count_sent,
    .landed = count_landed,
    .take = take_cut,
    .release = release,
};
