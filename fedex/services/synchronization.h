/* Synchronization points. */
#ifndef TAC_FEDEX_SERVICES_SYNCHRONIZATION_H
#define TAC_FEDEX_SERVICES_SYNCHRONIZATION_H

#include "core/member.h"

extern tac_fedex_service tac_fedex_synchronization_service;

typedef struct tac_point {
    char *label;
    tac_buffer user_tag;
    bool open;     /* federates that join later are added */
    bool withheld; /* it is announced once the whole roster has joined */
    tac_members members, waiting;
    tac_buffer failed; /* a list of handles */
    struct tac_point *previous, *next;
} tac_point;

/* A federation's part. */
typedef struct tac_points {
    tac_map by_label;
    tac_point *first, *last; /* in order of registration */
} tac_points;

/* A member's part. */
typedef struct tac_point_progress {
    const tac_point *last_achieved; /* null once that has been passed */
    uint64_t passed;
} tac_point_progress;

static inline tac_points *tac_points_in(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_synchronization_service, federation, federation);
}

static inline tac_point_progress *tac_point_progress_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_synchronization_service, member, member);
}

typedef struct tac_point_events {
    /* The frame has made a point, which has been announced. */
    void (*registered)(tac_member *member, const tac_register_point_frame *frame);
    void (*achieved)(tac_member *member);
} tac_point_events;

/* An item of a service's `listens`. */
#define TAC_POINT_EVENTS(...)                                                                      \
    {                                                                                              \
        &tac_fedex_synchronization_service, &(const tac_point_events)                              \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

/* Takes the member out of every point, or out of the last that was registered. */
void tac_points_forget(tac_member *member);
void tac_points_forget_newest(tac_member *member);

#endif
