/* Real time: the federate holds each grant that its bound allows until the wall clock does too. */
#ifndef TAC_FEDERATE_SERVICES_TIME_PACING_H
#define TAC_FEDERATE_SERVICES_TIME_PACING_H

#include "federate/core/member.h"

/* All three need `member->paced`. The first two are for a grant that nothing else holds. */

/* Whether it may be given now. If so, it counts as given. */
bool tac_pace_allows(tactus_federate *federate, tac_tag grant);
/* Whether that call would do anything. */
bool tac_pace_may_proceed(const tac_membership *member, tac_tag grant);
/* When to look again, by the federate's own clock, if one of those has said no since the last call.
 * Otherwise, or if only a frame can change the answer, TAC_NO_DEADLINE. */
int64_t tac_take_wake_up(const tac_membership *member);

#endif
