#include "support/galt_audit.h"

#include "fedex/core/federation.h"
#include "time/algorithm.h"

#include <stdio.h>

static bool agrees_with_pass(tac_galt *galt)
{
    tac_index_update(galt);
    tac_least fast = tac_index_outputs(galt), plain = tac_galt_survey(galt);
    const tac_participant *due = tac_index_next_due(galt, &fast, NULL);
    for (size_t i = 0; i < galt->participants.count; i++) {
        const tac_participant *each = galt->participants.items[i];
        tac_tag found = tac_least_of_others(&fast, each), right = tac_least_of_others(&plain, each);
        if (found.time != right.time || found.step != right.step ||
            (each == due) != (each->flush.pending || tac_is_freed_by(each, right)))
            return false;
        if (each == due)
            due = tac_index_next_due(galt, &fast, due);
    }
    return !due;
}

void world_audit_galt(tac_fedex *fedex)
{
    for (size_t i = 0; i < fedex->federations.count; i++) {
        tac_galt *galt = &fedex->federations.items[i]->time;
        galt->few = 0;
        if (galt->changed && !agrees_with_pass(galt)) {
            (void)fputs("the index of GALT and the pass disagree\n", stderr);
            abort();
        }
    }
}
