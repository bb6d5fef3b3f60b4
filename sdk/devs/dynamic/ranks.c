/* Ranks for a tree that changes. Each outermost network owns a span of ranks, and inside it a walk
 * numbers each atomic model once and each coupled model on the way in and on the way out, with
 * gaps. When a gap is used up, the smallest aligned stretch around it that is sparse enough is
 * spread out again, which takes logarithmic time on average. That keeps the order, so no heap
 * notices, and nothing outside the network ever does. */
#include "devs/dynamic/dynamic.h"

/* All ranks stay below 2^53, since traces are read as doubles. */
enum { SPAN_BITS = 52, STRIDE = 1 << 16 };
/* A stretch twice as wide may hold this many times as much. */
static const double growth = 1.6;

typedef struct mark {
    tactus_devs_model *model;
    bool closes;
} mark;

static uint64_t rank_at(mark at)
{
    return at.closes ? at.model->coupled->last_rank : at.model->rank;
}

static mark last_of(tactus_devs_model *model)
{
    return (mark){model, model->form == TAC_COUPLED};
}

static mark after(mark at)
{
    tactus_devs_model *model = at.model;
    if (model->form == TAC_COUPLED && !at.closes)
        return model->coupled->first ? (mark){model->coupled->first, false} : (mark){model, true};
    return model->next ? (mark){model->next, false} : (mark){model->parent, true};
}

static mark before(mark at)
{
    tactus_devs_model *model = at.model;
    if (at.closes)
        return model->coupled->last ? last_of(model->coupled->last) : (mark){model, false};
    return model->previous ? last_of(model->previous) : (mark){model->parent, false};
}

static uint64_t count_marks(const tactus_devs_model *top)
{
    uint64_t count = 0;
    for (const tactus_devs_model *model = top; model; model = tac_walk_next(top, model))
        count += 1 + (model->form == TAC_COUPLED);
    return count;
}

/* Numbers the `count` marks that follow `at`. */
static void number(mark at, uint64_t count, uint64_t start, uint64_t gap)
{
    for (uint64_t i = 1; i <= count; i++) {
        at = after(at);
        *(at.closes ? &at.model->coupled->last_rank : &at.model->rank) = start + i * gap;
        if (at.model->context)
            at.model->context->scheduled.rank = at.model->rank;
    }
}

static bool is_edge(mark at)
{
    return at.model->form == TAC_COUPLED && at.model->coupled->owns_ranks;
}

/* The `count` marks between `low` and `high` have no ranks yet, and no room for them. */
static void spread_around(mark low, mark high, uint64_t count)
{
    uint64_t centre = rank_at(low);
    double room = 1;
    for (uint64_t width = 2;; width *= 2) {
        uint64_t start = centre & ~(width - 1);
        for (; !is_edge(low) && rank_at(low) >= start; low = before(low))
            count++;
        for (; !is_edge(high) && rank_at(high) < start + width; high = after(high))
            count++;
        uint64_t gap = (rank_at(high) - rank_at(low)) / (count + 1);
        room *= growth;
        if (((double)count <= room && gap > 1) || (is_edge(low) && is_edge(high))) {
            number(low, count, rank_at(low), gap);
            return;
        }
    }
}

void tac_ranks_place(tactus_devs_model *model)
{
    mark low = before((mark){model, false}), high = after(last_of(model));
    uint64_t count = count_marks(model), gap = (rank_at(high) - rank_at(low)) / (count + 1);
    uint64_t stride = gap < STRIDE ? gap : STRIDE;
    if (!gap)
        spread_around(low, high, count);
    else if (!model->previous && model->next) /* leaves the room in front, for the next to come */
        number(low, count, rank_at(high) - (count + 1) * stride, stride);
    else
        number(low, count, rank_at(low), stride);
}

static bool is_network(const tactus_devs_model *model)
{
    return model->form == TAC_COUPLED && model->coupled->executive;
}

void tac_ranks_spread(tac_tree *tree)
{
    tactus_devs_model *root = tree->root, *model;
    uint64_t networks = 0, rank = 0;
    for (model = root; model;
         model = (is_network(model) ? tac_walk_past : tac_walk_next)(root, model))
        networks += is_network(model);
    uint64_t span = (UINT64_C(1) << SPAN_BITS) / (networks ? networks : 1);
    for (mark at = {root, false}; at.model; at = after(at)) {
        model = at.model;
        if (at.closes) {
            model->coupled->last_rank = rank;
            continue;
        }
        model->rank = model->form == TAC_ATOMIC ? ++rank : rank + 1;
        if (model->form == TAC_COUPLED)
            model->coupled->owns_ranks = is_network(model);
        if (is_network(model)) {
            uint64_t count = count_marks(model) - 2;
            number(at, count, model->rank, span / (count + 1));
            rank = model->coupled->last_rank = model->rank + span;
            at.closes = true;
        }
    }
}
