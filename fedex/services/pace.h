/* Real time and pauses. The executive only keeps the line (time/pace.h) and tells the federates of
 * each change. They hold their own grants, so bounds, and thus results, are those of a free run. */
#ifndef TAC_FEDEX_SERVICES_PACE_H
#define TAC_FEDEX_SERVICES_PACE_H

#include "core/member.h"
#include "time/pace.h"

extern tac_fedex_service tac_fedex_pace_service;

typedef struct tac_pace_events {
    void (*changed)(tac_federation *federation);
} tac_pace_events;

/* An item of a service's `listens`. */
#define TAC_PACE_EVENTS(...)                                                                       \
    {                                                                                              \
        &tac_fedex_pace_service, &(const tac_pace_events)                                          \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

/* What a federate has reported since it joined. */
typedef struct tac_overruns {
    uint64_t count;
    uint64_t worst; /* in nanoseconds */
} tac_overruns;

const tac_pace *tac_pace_of(const tac_federation *federation);
const tac_overruns *tac_overruns_of(const tac_member *member);

void tac_set_paused(tac_federation *federation, bool paused);
void tac_set_speed(tac_federation *federation, double speed);
/* A replay keeps to the speed itself, on a clock that need not be logical time. */
void tac_leave_speed_to_replay(tac_federation *federation);
void tac_tell_pace(tac_session *session, const tac_federation *federation);

/* Whether its bound allows its grant, and only the clock or a pause may be holding that. */
bool tac_waits_for_clock(const tac_member *member);

#endif
