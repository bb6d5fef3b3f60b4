/* Wakes a paced federate when its grant is due. A timer's descriptor is exact, whereas the kernel
 * may add slack to the timeout of a poll. Only a federate that has been paced has one. */
#ifndef TAC_FEDERATE_IO_ALARM_H
#define TAC_FEDERATE_IO_ALARM_H

#include "base/clock.h"
#include "federate/io/connection.h"
#include "federate/services/time/pacing.h"

/* After a look for callbacks has found none. */
static inline int64_t tac_next_wake_up(const tactus_federate *federate)
{
    return federate->member && federate->member->paced ? tac_take_wake_up(federate->member)
                                                       : TAC_NO_DEADLINE;
}

/* The timer is readable from that moment, and not before. TAC_NO_DEADLINE stops it. */
void tac_set_alarm(tactus_federate *federate, int64_t moment);

/* As tac_progress, to the nanosecond and with no yielding first. */
bool tac_progress_until_alarm(tactus_federate *federate, int64_t moment);

#endif
