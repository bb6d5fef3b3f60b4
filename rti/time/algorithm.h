/* The GALT algorithms, and what they share. They differ in how they account for messages on direct
 * routes, and so in when the promises may be turned into bounds. Private to this folder. */
#ifndef TAC_TIME_ALGORITHM_H
#define TAC_TIME_ALGORITHM_H

#include "time/index.h"

/* All but `settle` may be null. */
typedef struct tac_galt_algorithm {
    tactus_galt_algorithm name;
    bool defers_flushes; /* it clears `deferred` itself */
    void (*settle)(tac_galt *galt);
    void (*init)(tac_galt *galt);
    void (*release)(tac_galt *galt);
    void (*admit)(tac_participant *participant);
    /* It has been taken out of the list. */
    void (*leave)(tac_participant *participant);
    /* It has become constrained, or regulating. */
    void (*enter)(tac_participant *participant, bool regulating);
    /* Its state has been read from a save. */
    void (*restored)(tac_participant *participant);
    void (*routed)(tac_participant *participant, tac_tag tag);
    /* What a query may be told, given the GALT that the promises make now. */
    tac_tag (*query)(tac_participant *participant, tac_tag promised);
    bool (*report)(tac_participant *participant, uint64_t round, tac_tag least,
                   tactus_bytes counts);
    bool (*awaits)(const tac_participant *participant);
    bool (*awaits_any)(const tac_galt *galt);
} tac_galt_algorithm;

extern const tac_galt_algorithm tac_notice_algorithm, tac_cut_algorithm;

/* Picks the state of a participant that a survey goes by. */
typedef tac_time_state *tac_state_picker(tac_participant *participant);

/* As tac_galt_survey, on states that the algorithm has kept. */
tac_least tac_survey_kept(tac_galt *galt, tac_state_picker *state_of);

/* The promise if the request is granted at `tag`. */
static inline tac_tag tac_promise_at(const tac_galt *galt, const tac_time_state *state, tac_tag tag)
{
    return tac_tag_max(state->promise, tac_promise_after(galt->type, &galt->resolution, state->kind,
                                                         tag, state->lookahead));
}

static inline void tac_note_least(tac_least *least, const tac_participant *participant, tac_tag tag)
{
    if (tac_tag_before(tag, least->first))
        *least = (tac_least){tag, least->first, participant};
    else if (tac_tag_before(tag, least->second))
        least->second = tag;
}

/* A flush may be granted at GALT, and then send from that instant's first step. With zero lookahead
 * that can be before `first`, the least base, so chains of messages may start there too. */
static inline tac_tag tac_base_with_flush(const tac_participant *participant,
                                          const tac_time_state *state, tac_tag first)
{
    tac_tag soonest =
        participant->flush.pending ? tac_promise_at(participant->galt, state, first) : first;
    return tac_tag_before(soonest, first) ? soonest : state->base;
}

/* Its promise whatever comes, if nothing can come before `earliest`. */
static inline tac_tag tac_output_of(const tac_galt *galt, const tac_time_state *state,
                                    tac_tag earliest)
{
    bool sooner = tac_is_next_message(state->kind) && tac_tag_before(earliest, state->head);
    return sooner ? tac_promise_at(galt, state, earliest) : state->base;
}

/* With every change of a participant's state, bound or flush. */
static inline void tac_note_change(tac_participant *participant)
{
    if (participant->galt->index)
        tac_index_note_change(participant);
    if (participant->galt->followed)
        participant->galt->output->changing(participant);
}

/* Whether there are enough participants to go by the index, which is then up to date. */
static inline bool tac_uses_index(tac_galt *galt)
{
    if (galt->participants.count <= galt->few)
        return false;
    tac_index_update(galt);
    return true;
}

static inline bool tac_is_freed_by(const tac_participant *participant, tac_tag galt)
{
    return tac_is_blocked(participant) && !tac_tag_before(galt, tac_need(participant));
}

/* Brings a next-message request forward to a message. Returns whether it moved. */
bool tac_lower_head(const tac_galt *galt, tac_time_state *state, tac_tag tag);
void tac_raise_bound(tac_participant *participant, tac_tag bound);
/* Gives a bound to each federate that these outputs free. */
void tac_give_bounds(tac_galt *galt, const tac_least *outputs);
/* Whether that would do anything, or some flush is deferred. */
bool tac_is_any_due(tac_galt *galt, const tac_least *outputs);

#endif
