/* Time management: its frames, to and from rti/time. */
#ifndef TAC_FEDEX_SERVICES_TIME_H
#define TAC_FEDEX_SERVICES_TIME_H

#include "core/member.h"

extern tac_fedex_service tac_fedex_time_service;

typedef struct tac_time_events {
    /* Only while the federation has `meters`, and not for a request that is only restated. */
    void (*requested)(tac_member *member);
    void (*regulation_changed)(tac_member *member);
    void (*constraint_changed)(tac_member *member);
    /* Its request, promise or bound is changing. Only while the federation's time is `followed`. */
    void (*changing)(tac_member *member);
} tac_time_events;

/* An item of a service's `listens`. */
#define TAC_TIME_EVENTS(...)                                                                       \
    {                                                                                              \
        &tac_fedex_time_service, &(const tac_time_events)                                          \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

/* For one that makes these calls on a member's behalf. */
void tac_on_request(tac_member *member, const tac_request_frame *frame);
void tac_on_enable_regulation(tac_member *member, const tac_enable_regulation_frame *frame);
void tac_on_disable_regulation(tac_member *member, const tac_disable_regulation_frame *frame);

#endif
