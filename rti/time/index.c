#include "time/index.h"

#include "time/algorithm.h"

/* What is known of the participants below a node. */
typedef struct summary {
    tac_tag base;  /* the least */
    tac_tag need;  /* the least of those that are blocked */
    tac_tag bound; /* the greatest */
    /* The rest is of the relays: those that an earlier message would make promise less. */
    tac_tag promise;                    /* the least */
    tac_time lookahead, next_lookahead; /* the least two that differ */
    tactus_request_kind kind; /* the one that promises least, of those with the least lookahead */
    bool flushing;            /* of any participant */
} summary;

static const summary NOBODY = {.base = {TAC_NO_TIME, TAC_LAST_STEP},
                               .need = {TAC_NO_TIME, TAC_LAST_STEP},
                               .promise = {TAC_NO_TIME, TAC_LAST_STEP},
                               .lookahead = TAC_NO_TIME,
                               .next_lookahead = TAC_NO_TIME};

/* Node 1 is the root, node i has the children 2i and 2i + 1, and place p is the node width + p.
 * Places are given out in order of joining, and one that is left stays empty. */
struct tac_galt_index {
    summary *nodes;
    tac_participant **places;
    size_t width, used;
    tac_time horizon;             /* that the needs were worked out for */
    TAC_VECTOR(uint32_t) changed; /* places */
};

enum { MOST_LEVELS = 40 };

static summary summary_of(const tac_participant *participant)
{
    summary made = NOBODY;
    if (!participant)
        return made;
    const tac_time_state *state = &participant->state;
    made.base = state->base;
    made.need = tac_is_blocked(participant) ? tac_need(participant) : TAC_NEVER;
    made.bound = participant->bound;
    made.flushing = participant->flush.pending;
    if (tac_is_next_message(state->kind) && tac_tag_before(state->promise, state->base)) {
        made.promise = state->promise;
        made.lookahead = state->lookahead;
        made.kind = state->kind;
    }
    return made;
}

/* From one tag and with one lookahead, a request of a lower rank promises no more. */
static int rank_of(tactus_request_kind kind)
{
    return kind == TACTUS_REQUEST_FLUSH_QUEUE              ? 0
           : kind == TACTUS_REQUEST_NEXT_MESSAGE_AVAILABLE ? 1
           : kind == TACTUS_REQUEST_NEXT_STEP              ? 2
                                                           : 3;
}

static summary combined(const summary *a, const summary *b)
{
    const summary *low = b->lookahead < a->lookahead ? b : a, *high = low == a ? b : a;
    bool tie = a->lookahead == b->lookahead;
    tac_time next = tie ? high->next_lookahead : high->lookahead;
    return (summary){.base = tac_tag_min(a->base, b->base),
                     .need = tac_tag_min(a->need, b->need),
                     .bound = tac_tag_max(a->bound, b->bound),
                     .promise = tac_tag_min(a->promise, b->promise),
                     .lookahead = low->lookahead,
                     .next_lookahead = next < low->next_lookahead ? next : low->next_lookahead,
                     .kind =
                         tie && rank_of(high->kind) < rank_of(low->kind) ? high->kind : low->kind,
                     .flushing = a->flushing || b->flushing};
}

static bool same_tag(tac_tag a, tac_tag b)
{
    return a.time == b.time && a.step == b.step;
}

static bool same(const summary *a, const summary *b)
{
    return same_tag(a->base, b->base) && same_tag(a->need, b->need) &&
           same_tag(a->bound, b->bound) && same_tag(a->promise, b->promise) &&
           a->lookahead == b->lookahead && a->next_lookahead == b->next_lookahead &&
           a->kind == b->kind && a->flushing == b->flushing;
}

/* It stops at the first node that stays as it was, so N changes in lock step cost about 2N. */
static void update_place(struct tac_galt_index *index, size_t place)
{
    summary fresh = summary_of(index->places[place]);
    for (size_t node = index->width + place; !same(&index->nodes[node], &fresh); node /= 2) {
        index->nodes[node] = fresh;
        if (node == 1)
            return;
        fresh = combined(&index->nodes[node & ~(size_t)1], &index->nodes[node | 1]);
    }
}

/* With room for half as many again, so that many joins share the cost of the next one. */
static void build(tac_galt *galt)
{
    struct tac_galt_index *index = galt->index = TAC_NEW(struct tac_galt_index);
    index->used = galt->participants.count;
    for (index->width = 2; index->width < index->used + index->used / 2;)
        index->width *= 2;
    index->horizon = tac_horizon(galt);
    index->nodes = tac_allocate(2 * index->width, sizeof(summary));
    index->places = tac_allocate(index->width, sizeof(tac_participant *));
    for (size_t place = 0; place < index->used; place++) {
        tac_participant *each = index->places[place] = galt->participants.items[place];
        each->place = (uint32_t)place;
        each->outdated = false;
    }
    for (size_t place = 0; place < index->width; place++)
        index->nodes[index->width + place] = summary_of(index->places[place]);
    for (size_t node = index->width - 1; node > 0; node--)
        index->nodes[node] = combined(&index->nodes[2 * node], &index->nodes[2 * node + 1]);
}

void tac_index_drop(tac_galt *galt)
{
    if (!galt->index)
        return;
    free(galt->index->nodes);
    free(galt->index->places);
    TAC_RELEASE(galt->index->changed);
    free(galt->index);
    galt->index = NULL;
}

void tac_index_update(tac_galt *galt)
{
    if (galt->index && galt->index->horizon != tac_horizon(galt))
        tac_index_drop(galt);
    if (!galt->index)
        build(galt);
    struct tac_galt_index *index = galt->index;
    for (size_t i = 0; i < index->changed.count; i++) {
        size_t place = index->changed.items[i];
        if (index->places[place])
            index->places[place]->outdated = false;
        update_place(index, place);
    }
    index->changed.count = 0;
}

void tac_index_note_change(tac_participant *participant)
{
    if (!participant->outdated)
        TAC_PUSH(participant->galt->index->changed, participant->place);
    participant->outdated = true;
}

void tac_index_add(tac_participant *participant)
{
    struct tac_galt_index *index = participant->galt->index;
    if (index->used == index->width) {
        tac_index_drop(participant->galt);
        return;
    }
    participant->place = (uint32_t)index->used++;
    index->places[participant->place] = participant;
}

void tac_index_remove(tac_participant *participant)
{
    tac_index_note_change(participant);
    participant->galt->index->places[participant->place] = NULL;
}

/* A search for the least two of one tag for each participant. */
typedef struct search {
    const tac_galt *galt;
    enum { FOR_BASES, FOR_BASES_WITH_FLUSHES, FOR_OUTPUTS } goal;
    tac_least bases; /* what the search before this one has found */
} search;

static tac_tag tag_of(const search *self, const tac_participant *participant)
{
    if (self->goal == FOR_OUTPUTS)
        return tac_output_of(self->galt, &participant->state,
                             tac_least_of_others(&self->bases, participant));
    return self->goal == FOR_BASES
               ? participant->state.base
               : tac_base_with_flush(participant, &participant->state, self->bases.first);
}

/* No participant below the node has a lower tag. One of them has this very tag, unless the relay
 * with the least lookahead is itself ahead of the least base. */
static tac_tag least_possible(const search *self, const summary *node)
{
    if (self->goal == FOR_BASES_WITH_FLUSHES && node->flushing)
        return (tac_tag){0, 0};
    if (self->goal != FOR_OUTPUTS || node->lookahead == TAC_NO_TIME)
        return node->base;
    const tac_galt *galt = self->galt;
    tac_tag from = self->bases.first;
    tac_tag relayed =
        tac_promise_after(galt->type, &galt->resolution, node->kind, from, node->lookahead);
    /* A greater lookahead may round to the same sum. No kind promises less than a flush. */
    if (node->next_lookahead != TAC_NO_TIME)
        relayed = tac_tag_min(relayed, tac_promise_after(galt->type, &galt->resolution,
                                                         TACTUS_REQUEST_FLUSH_QUEUE, from,
                                                         node->next_lookahead));
    return tac_tag_min(node->base, tac_tag_max(node->promise, relayed));
}

/* Depth first and the lower child first, past every node that cannot better the second. */
static tac_least find_least(const search *self)
{
    const struct tac_galt_index *index = self->galt->index;
    tac_least least = {TAC_NEVER, TAC_NEVER, NULL};
    struct branch {
        size_t node;
        tac_tag possible;
    } open[MOST_LEVELS];
    open[0] = (struct branch){1, least_possible(self, &index->nodes[1])};
    for (size_t count = 1; count;) {
        struct branch at = open[--count];
        if (!tac_tag_before(at.possible, least.second))
            continue;
        if (at.node >= index->width) {
            const tac_participant *each = index->places[at.node - index->width];
            tac_note_least(&least, each, tag_of(self, each));
            continue;
        }
        struct branch left = {2 * at.node, least_possible(self, &index->nodes[2 * at.node])};
        struct branch right = {left.node + 1, least_possible(self, &index->nodes[left.node + 1])};
        bool right_first = tac_tag_before(right.possible, left.possible);
        open[count++] = right_first ? left : right;
        open[count++] = right_first ? right : left;
    }
    return least;
}

tac_least tac_index_outputs(const tac_galt *galt)
{
    const summary *root = &galt->index->nodes[1];
    tac_least bases = root->flushing
                          ? find_least(&(search){galt, FOR_BASES_WITH_FLUSHES, {root->base}})
                          : find_least(&(search){galt, FOR_BASES});
    bool any_relay = root->lookahead != TAC_NO_TIME;
    return any_relay || root->flushing ? find_least(&(search){galt, FOR_OUTPUTS, bases}) : bases;
}

tac_tag tac_index_greatest_bound(const tac_galt *galt, const tac_participant *except)
{
    const struct tac_galt_index *index = galt->index;
    if (!except)
        return index->nodes[1].bound;
    tac_tag greatest = {0, 0};
    for (size_t node = index->width + except->place; node > 1; node /= 2)
        greatest = tac_tag_max(greatest, index->nodes[node ^ 1].bound);
    return greatest;
}

/* The next participant whose leaf passes a test, which a node passes just if a child does. */
__attribute__((always_inline)) static inline tac_participant *next_passing(
    const struct tac_galt_index *index, bool (*passes)(const summary *node, const void *context),
    const void *context, const tac_participant *after)
{
    size_t node = after ? index->width + after->place : 1;
    if (after) {
        while (node > 1 && (node % 2 || !passes(&index->nodes[node + 1], context)))
            node /= 2;
        if (node++ == 1)
            return NULL;
    } else if (!passes(&index->nodes[1], context)) {
        return NULL;
    }
    while (node < index->width)
        node = 2 * node + !passes(&index->nodes[2 * node], context);
    return index->places[node - index->width];
}

static bool is_due(const summary *node, const void *galt)
{
    return node->flushing ||
           (node->need.time != TAC_NO_TIME && !tac_tag_before(*(const tac_tag *)galt, node->need));
}

/* The holder of the least output has a GALT of its own. */
tac_participant *tac_index_next_due(const tac_galt *galt, const tac_least *outputs,
                                    const tac_participant *after)
{
    const struct tac_galt_index *index = galt->index;
    tac_participant *next = next_passing(index, is_due, &outputs->first, after);
    const tac_participant *holder = outputs->holder;
    if (holder && (!after || after->place < holder->place) &&
        (!next || holder->place < next->place) &&
        is_due(&index->nodes[index->width + holder->place], &outputs->second))
        return index->places[holder->place];
    return next;
}

typedef struct low_test {
    bool (*is_too_low)(tac_tag base, const void *context);
    const void *context;
} low_test;

static bool has_low_base(const summary *node, const void *context)
{
    const low_test *test = context;
    return node->base.time != TAC_NO_TIME && test->is_too_low(node->base, test->context);
}

tac_participant *tac_index_next_low(const tac_galt *galt,
                                    bool (*is_too_low)(tac_tag base, const void *context),
                                    const void *context, const tac_participant *after)
{
    return next_passing(galt->index, has_low_base, &(low_test){is_too_low, context}, after);
}
