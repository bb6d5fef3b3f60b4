/* The federate's part in the cut algorithm, which fedex/cut.c describes. A round ends before the
 * next starts, so at most two colours are in flight, and their parity tells them apart. */
#include "federate/io/direct/direct.h"

#include "base/pack.h"
#include "federate/io/hook.h"

void tac_count_received(tac_membership *member, tac_route *route, uint64_t colour, tac_tag tag)
{
    route->received[colour % 2]++;
    if (colour >= member->colour)
        return;
    member->least_straggler =
        member->has_stragglers ? tac_tag_min(member->least_straggler, tag) : tag;
    member->has_stragglers = true;
}

void tac_report_counts(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    uint64_t colour = member->colour - 1;
    tac_buffer *counts = &member->counts;
    tac_buffer_clear(counts);
    for (size_t i = 0; i < member->by_name.count; i++) {
        tac_route *route = member->by_name.items[i]->route;
        if (!route || (route->sent[colour % 2] == 0 && route->received[colour % 2] == 0))
            continue;
        tac_pack_uint(counts, member->by_name.items[i]->handle);
        tac_pack_uint(counts, route->sent[colour % 2]);
        tac_pack_uint(counts, route->received[colour % 2]);
        route->sent[colour % 2] = route->received[colour % 2] = 0;
    }
    TAC_SAY(federate, counts, .colour = colour,
            .least = member->has_stragglers ? member->least_straggler : TAC_NEVER,
            .counts = tac_buffer_bytes(counts));
    member->has_stragglers = false;
}

void tac_take_cut(tactus_federate *federate, const tac_cut_frame *frame)
{
    tac_membership *member = federate->member;
    if (member->has_stragglers) /* they were from a federate that has left since */
        tac_report_counts(federate);
    member->colour = frame->colour;
    if (!frame->answer)
        return;
    tac_report_time(federate);
    tac_report_counts(federate);
    tac_hook_tell(member, TACTUS_HOOK_CUT, TAC_NO_TIME);
}
