/* Two federations take the same random events. One goes by the index and the other by the pass,
 * which is the oracle, and all that they say must be the same. */
#include "time/index.h"

#include <criterion/criterion.h>

enum { MOST = 70, SEEDS = 240, EVENTS = 500 };

typedef struct side {
    tac_galt galt;
    tac_participant participants[MOST];
    uint64_t said; /* a hash of its output, in order */
    size_t bounds;
} side;

static side indexed, oracle;
static bool present[MOST];
static uint64_t randomness;

static uint64_t below(uint64_t count)
{
    randomness = randomness * 6364136223846793005U + 1442695040888963407U;
    return (randomness >> 33) % count;
}

static void note(tac_participant *to, uint64_t kind)
{
    side *self = (side *)to->galt;
    const uint64_t words[] = {kind, to->handle, to->bound.time, to->bound.step};
    for (size_t i = 0; i < TAC_COUNT(words); i++)
        self->said = (self->said ^ words[i]) * 1099511628211U + (self->said >> 29);
}

static void bound(tac_participant *to)
{
    ((side *)to->galt)->bounds++;
    note(to, 1);
}

static void flushed(tac_participant *to, bool spared)
{
    note(to, 2 + spared);
}

static void holder(tac_participant *participant, void *context)
{
    (void)context;
    note(participant, 4);
}

static const tac_galt_output OUTPUT = {bound, flushed};

static tac_time interval(uint64_t units)
{
    return oracle.galt.type == TACTUS_TIME_INT64 ? units : tac_double_time((double)units / 10);
}

static tac_time after(tac_time time, uint64_t units)
{
    return tac_time_sum(oracle.galt.type, &oracle.galt.resolution, time, interval(units));
}

/* Some differ by so little that their sums with a time are the same. */
static tac_time some_lookahead(void)
{
    tac_time lookahead = interval(below(3) ? below(3) : below(40));
    return oracle.galt.type == TACTUS_TIME_FLOAT64 ? lookahead + below(2) : lookahead;
}

#define BOTH(call)                                                                                 \
    for (side *each = &indexed; each; each = each == &indexed ? &oracle : NULL) {                  \
        tac_participant *it = &each->participants[who];                                            \
        call;                                                                                      \
    }

static void ask(size_t who)
{
    const tac_participant *asker = &oracle.participants[who];
    tac_time now = tac_galt_time_of(asker);
    tac_time_state request = {.kind = 1 + below(TACTUS_REQUEST_FLUSH_QUEUE),
                              .head = {after(now, below(4) ? below(9) : 500), below(4) ? 0 : 2},
                              .lookahead = below(9) ? asker->state.lookahead : some_lookahead()};
    tac_tag from = tac_is_next_message(request.kind) ? (tac_tag){now, 0} : request.head;
    request.promise = tac_promise_after(oracle.galt.type, &oracle.galt.resolution, request.kind,
                                        from, request.lookahead);
    if (request.kind == TACTUS_REQUEST_FLUSH_QUEUE)
        BOTH(tac_galt_flush(it, 1))
    BOTH(tac_galt_read(it, UINT64_MAX); tac_galt_request(it, &request, now, request.head.time))
}

static void act(size_t who)
{
    const tac_participant *actor = &oracle.participants[who];
    uint64_t choice = below(100);
    tac_time lookahead = some_lookahead();
    tac_tag tag = {after(actor->bound.time, below(6)), below(2)};
    if (!present[who]) {
        present[who] = true;
        BOTH(*it = (tac_participant){0}; tac_galt_admit(&each->galt, it, who + 1))
    } else if (choice < 3) {
        present[who] = false;
        BOTH(tac_galt_leave(it))
    } else if (choice < 5) {
        BOTH(tac_galt_stop_regulating(it))
    } else if (choice < 60 && !actor->regulating) {
        BOTH(tac_galt_regulate(it, (tac_tag){it->now, 0}, lookahead))
    } else if (choice < 6) {
        BOTH(it->galt->pause = it->galt->pause == TAC_NO_TIME ? tag.time : TAC_NO_TIME)
    } else if (choice < 10) {
        BOTH(tac_galt_query(it, true); note(it, 5))
    } else if (choice < 16) {
        BOTH(tac_galt_survey(it->galt); tac_galt_list_holders(it, holder, NULL))
    } else if (choice < 30) {
        BOTH(tac_galt_routed(it, tag, 1))
    } else if (!tac_is_blocked(actor) || choice < 35) {
        ask(who);
    }
}

static bool is_same(tac_tag a, tac_tag b)
{
    return a.time == b.time && a.step == b.step;
}

static bool do_sides_agree(size_t count)
{
    tac_least fast = tac_galt_outputs(&indexed.galt), plain = tac_galt_survey(&oracle.galt);
    bool agree = indexed.said == oracle.said;
    for (size_t who = 0; who < count; who++) {
        const tac_participant *a = &indexed.participants[who], *b = &oracle.participants[who];
        agree &= !present[who] ||
                 (is_same(tac_least_of_others(&fast, a), tac_least_of_others(&plain, b)) &&
                  is_same(a->state.promise, b->state.promise));
    }
    size_t who = below(count);
    return agree && (!present[who] ||
                     is_same(tac_galt_greatest_bound(&indexed.galt, &indexed.participants[who]),
                             tac_galt_greatest_bound(&oracle.galt, &oracle.participants[who])));
}

Test(galt_index, says_just_what_the_pass_says, .timeout = 60)
{
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        randomness = seed;
        tac_galt_settings settings = {.type = seed % 2 ? TACTUS_TIME_FLOAT64 : TACTUS_TIME_INT64,
                                      .until = TAC_NO_TIME};
        tac_galt_init(&indexed.galt, settings, &OUTPUT);
        tac_galt_init(&oracle.galt, settings, &OUTPUT);
        indexed.galt.few = below(3);
        oracle.galt.few = SIZE_MAX;
        size_t count = 2 + below(seed % 4 ? 8 : MOST - 1);
        for (size_t event = 0; event < EVENTS + 20 * count; event++) {
            act(below(count));
            if (below(2))
                continue;
            tac_galt_settle(&indexed.galt);
            tac_galt_settle(&oracle.galt);
            if (!do_sides_agree(count))
                cr_assert_fail("seed %d, event %zu", (int)seed, event);
        }
        for (size_t who = 0; who < count; who++) {
            if (present[who])
                BOTH(tac_galt_leave(it))
            present[who] = false;
        }
        tac_galt_release(&indexed.galt);
        tac_galt_release(&oracle.galt);
    }
    cr_assert_gt(oracle.bounds, (size_t)SEEDS * 20, "the runs stand still");
}
