/* A federation's time as the executive keeps it: what each federate has asked and promised, and the
 * bounds that follow. It reads no frame and sends none: events come as calls, and bounds leave
 * through a table. The rules are numbered as in docs/reference/time-management.md.
 *
 * Others may read these structs. Only this folder writes a promise or a bound. */
#ifndef TAC_TIME_GALT_H
#define TAC_TIME_GALT_H

#include "base/image.h"
#include "base/memory.h"
#include "time/tag.h"

typedef struct tac_galt tac_galt;

/* What a federate has asked and promised. */
typedef struct tac_time_state {
    tactus_request_kind kind; /* of its last request, which may since have been granted */
    tac_tag head;             /* where that grant is, or will be unless an earlier message comes */
    tac_tag promise;          /* TAC_NEVER unless it regulates */
    tac_tag base;             /* its promise if no earlier message comes */
    tac_tag output;           /* its promise whatever comes, as of the last survey */
    tac_time lookahead;
} tac_time_state;

typedef struct tac_unread {
    uint64_t end; /* where the message ends in the link's bytes */
    tac_tag tag;
} tac_unread;

/* A federate's last flush queue request. */
typedef struct tac_flush {
    bool pending;
    bool deferred; /* the algorithm has yet to take it in */
    uint64_t serial;
} tac_flush;

/* One federate's part in it. It must not move between tac_galt_admit and tac_galt_leave. */
typedef struct tac_participant {
    tac_galt *galt;
    tac_time_state state;
    tac_tag bound; /* the greatest that it has been given */
    tac_time now, requested;
    bool regulating, constrained;
    /* Messages that it may not have read. Tags rise from `unread_start` on: one that is no earlier
     * than a later message can never be the least. */
    TAC_VECTOR(tac_unread) unread;
    size_t unread_start;
    tac_flush flush;
    uint32_t handle;
    uint32_t place; /* in the index */
    bool outdated;  /* the index has yet to take in a change */
    void *algorithm_part;
} tac_participant;

/* What is to be told to a federate. */
typedef struct tac_galt_output {
    void (*bound)(tac_participant *to);
    /* The answer to its flush. `spared`: the bound stops short of GALT. */
    void (*flushed)(tac_participant *to, bool spared);
    /* A round has begun. With `answer`, the federate is to report for it. */
    void (*round)(tac_participant *to, uint64_t round, bool answer);
    /* Its state or its bound is changing, in a federation that is `followed`. */
    void (*changing)(tac_participant *participant);
} tac_galt_output;

/* For so few participants, a pass over them all is quicker than the index. */
enum { TAC_FEW_PARTICIPANTS = 16 };

struct tac_galt {
    TAC_VECTOR(tac_participant *) participants; /* in order of joining */
    tactus_time_type type;
    bool changed; /* since it last settled */
    bool followed;
    size_t few; /* TAC_FEW_PARTICIPANTS, except in tests */
    struct tac_galt_index *index;
    tac_resolution resolution;
    tac_time until;
    tac_time pause;        /* no grant goes past it for now; TAC_NO_TIME if there is none */
    tac_tag highest_bound; /* no participant's is greater */
    const tac_galt_output *output;
    const struct tac_galt_algorithm *algorithm;
    void *algorithm_state;
    const tac_participant *relays[2]; /* the least two of the last survey, or null */
};

/* The least two of some tags, from which each participant's "least of the others" follows. */
typedef struct tac_least {
    tac_tag first, second;
    const tac_participant *holder; /* of the first */
} tac_least;

typedef struct tac_galt_settings {
    tactus_galt_algorithm algorithm;
    tactus_time_type type;
    double resolution;
    tac_time until;
} tac_galt_settings;

void tac_galt_init(tac_galt *galt, tac_galt_settings settings, const tac_galt_output *output);
/* All participants must have left. */
void tac_galt_release(tac_galt *galt);
tactus_galt_algorithm tac_galt_algorithm_of(const tac_galt *galt);

/* `participant` is zeroed. It neither regulates nor is constrained. */
void tac_galt_admit(tac_galt *galt, tac_participant *participant, uint32_t handle);
/* Its state can still be read afterwards. */
void tac_galt_leave(tac_participant *participant);

/* Takes the federate's request, of which `base` and `output` are not read. The caller has checked
 * the times, and has called tac_galt_read. */
void tac_galt_request(tac_participant *participant, const tac_time_state *request, tac_time now,
                      tac_time requested);
/* Comes before the request of a flush queue request. */
void tac_galt_flush(tac_participant *participant, uint64_t serial);
/* A timestamp-ordered message for it ends at this position of its link. */
void tac_galt_routed(tac_participant *participant, tac_tag tag, uint64_t end);
/* It has read its link up to this position. */
void tac_galt_read(tac_participant *participant, uint64_t position);
/* Its report for a round, in the algorithm's own form. False if that is malformed. */
bool tac_galt_report(tac_participant *participant, uint64_t round, tac_tag least,
                     tactus_bytes counts);

/* Rule 6. Afterwards `now` and the promise are where it starts. */
void tac_galt_regulate(tac_participant *participant, tac_tag now, tac_time lookahead);
/* `now`, or else the first time after one that is over for some federate. A regulator with no
 * lookahead that starts there may send at its own time. */
tac_tag tac_galt_open_start(tac_galt *galt, tac_tag now);
void tac_galt_stop_regulating(tac_participant *participant);
void tac_galt_constrain(tac_participant *participant, bool on);
/* Lets it send on the promise of `lender`, which holds the others back in its place. With null the
 * loan ends. */
void tac_galt_borrow_promise(tac_participant *participant, const tac_participant *lender);

/* Gives the bounds that can be given, or sets about it. */
void tac_galt_settle(tac_galt *galt);
/* What a query is told, which then binds as a bound does. Until `all_present`, a federate that is
 * yet to come may regulate from the start. */
tac_tag tac_galt_query(tac_participant *participant, bool all_present);
/* The least two outputs. */
tac_least tac_galt_outputs(tac_galt *galt);
/* The greatest bound of the participants other than `except`, which may be null. */
tac_tag tac_galt_greatest_bound(tac_galt *galt, const tac_participant *except);
/* Brings every `output` up to date in a pass over all, and returns the least two. */
tac_least tac_galt_survey(tac_galt *galt);

/* Whether the algorithm waits for a word from it, whatever it has promised. */
bool tac_galt_awaits(const tac_participant *participant);
bool tac_galt_awaits_any(const tac_galt *galt);
/* Shows each participant that must move before `blocked` is granted, in order of joining. It needs
 * a survey since the last change. */
void tac_galt_list_holders(const tac_participant *blocked,
                           void (*show)(tac_participant *holder, void *context), void *context);
/* The latest time that it is known to have been allowed. */
tac_time tac_galt_time_of(const tac_participant *participant);

/* Their shares of a save. A change here is a change of the file's version. */
void tac_image_galt(tac_image *image, tac_galt *galt, tac_time given_until);
void tac_image_participant(tac_image *image, tac_participant *participant);

static inline tac_tag tac_least_of_others(const tac_least *least,
                                          const tac_participant *participant)
{
    return least->holder == participant ? least->second : least->first;
}

/* No federate is granted a time past this for now. */
static inline tac_time tac_horizon(const tac_galt *galt)
{
    return galt->pause < galt->until ? galt->pause : galt->until;
}

/* The bound that its last request needs. */
static inline tac_tag tac_need(const tac_participant *participant)
{
    return tac_needed_until(participant->state.kind, participant->state.head,
                            tac_horizon(participant->galt));
}

static inline bool tac_is_blocked(const tac_participant *participant)
{
    return participant->state.kind != TACTUS_REQUEST_NONE &&
           tac_tag_before(participant->bound, tac_need(participant));
}

#endif
