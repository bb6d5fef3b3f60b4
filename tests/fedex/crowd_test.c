/* An observed executive among thousands of members, who are only frames. What an event costs is
 * timed by this thread's CPU time, with a bound far from both a constant cost and a walk. */
#include "base/pack.h"
#include "fedex/core/member.h"
#include "fedex/observe/accounting.h"
#include "fedex/server/assembly.h"

#include <assert.h>
#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

TestSuite(crowd, .timeout = 60);

enum { FEW = 100, MANY = 4000, EVENTS = 2000, RUNS = 5 };

static tac_fedex *fedex;
static tac_session *sessions[MANY];
static tac_buffer batch;
static int64_t now;

static void drop(void *destination, tactus_bytes output, bool last)
{
    (void)destination, (void)output;
    if (last)
        cr_assert_fail("a member was rejected");
}

static void no_log(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)line, (void)context;
}

static void take_turn(size_t who)
{
    tac_fedex_receive(sessions[who], tac_buffer_bytes(&batch));
    tac_buffer_clear(&batch);
    tac_fedex_settle(fedex);
    tac_fedex_tick(fedex, now += 1000000);
}

static void join(size_t who)
{
    char name[24];
    (void)snprintf(name, sizeof name, "f%zu", who);
    sessions[who] = tac_fedex_open(fedex, sessions, TACTUS_LINK_SHARED_MEMORY);
    TAC_PUT(&batch, hello, tac_text_bytes(TAC_PROTOCOL_NAME), TAC_PROTOCOL_VERSION);
    TAC_PUT(&batch, join, .federation = tac_text_bytes("crowd"), .name = tac_text_bytes(name),
            .create = true, .time_type = TACTUS_TIME_INT64);
    TAC_PUT(&batch, enable_regulation, .lookahead = 1);
    TAC_PUT(&batch, constrain, .on = true);
    take_turn(who);
}

static void gather(size_t count)
{
    fedex = tac_fedex_new("", (tac_log){no_log}, drop);
    tac_fedex_start_observing(fedex, false);
    for (size_t who = 0; who < count; who++)
        join(who);
}

static void disband(void)
{
    tac_fedex_free(fedex);
    tac_buffer_release(&batch);
}

static const tac_participant *time_of(size_t who)
{
    return &sessions[who]->member->time;
}

static void ask(size_t who, tactus_request_kind kind, tac_time from, tac_time to)
{
    TAC_PUT(&batch, request, .kind = kind, .head = {to},
            .promise = {(tac_is_next_message(kind) ? from : to) + 1}, .lookahead = 1, .now = from,
            .requested = to, .read = sessions[who]->flushed, .fresh = true);
    take_turn(who);
}

static double cpu_time(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* Each has its next event ten after the one before it, so each request frees one other. */
static double cost_of_events(size_t count)
{
    assert(count > 0);
    gather(count);
    for (size_t who = 0; who < count; who++)
        ask(who, TACTUS_REQUEST_NEXT_MESSAGE, 0, 10 * (who + 1));
    double started = cpu_time();
    for (size_t event = 0; event < EVENTS; event++) {
        if (tac_is_blocked(time_of(event % count)) || !tac_is_blocked(time_of((event + 1) % count)))
            cr_assert_fail("event %zu is not the only one that is due", event);
        ask(event % count, TACTUS_REQUEST_NEXT_MESSAGE, 10 * (event + 1), 10 * (event + 1 + count));
    }
    double cost = cpu_time() - started;
    disband();
    return cost;
}

static double cost_of_joins(size_t count)
{
    gather(count - FEW / 2);
    double started = cpu_time();
    for (size_t who = count - FEW / 2; who < count; who++)
        join(who);
    double cost = cpu_time() - started;
    disband();
    return cost;
}

static void check_flat(double (*cost_of)(size_t count))
{
    const double most = 8;
    double small = HUGE_VAL, large = HUGE_VAL;
    for (int run = 0; run < RUNS && !(large < most * small); run++) {
        small = fmin(small, cost_of(FEW));
        large = fmin(large, cost_of(MANY));
    }
    cr_assert_lt(large, most * small, "%.5f s among %d, and %.5f s among %d", small, FEW, large,
                 MANY);
}

Test(crowd, a_request_costs_about_the_same_among_forty_times_as_many)
{
    check_flat(cost_of_events);
}

Test(crowd, a_join_costs_about_the_same_among_forty_times_as_many)
{
    check_flat(cost_of_joins);
}

/* The rule, applied to every member: those with the least promise that a blocked one needs more
 * than share the tick. */
static void charge_by_the_rule(size_t count, int64_t *bottleneck, int64_t *blocked)
{
    tac_tag least = TAC_NEVER, need = {0, 0};
    for (size_t who = 0; who < count; who++)
        if (tac_is_blocked(time_of(who)))
            need = tac_tag_max(need, tac_need(time_of(who)));
        else
            least = tac_tag_min(least, time_of(who)->state.base);
    bool blamed[MANY];
    int64_t ties = 0;
    for (size_t who = 0; who < count; who++)
        ties += blamed[who] = !tac_is_blocked(time_of(who)) && tac_tag_before(least, need) &&
                              !tac_tag_before(least, time_of(who)->state.base);
    for (size_t who = 0; who < count; who++) {
        bottleneck[who] += blamed[who] ? 1000000 / ties : 0;
        blocked[who] += tac_is_blocked(time_of(who)) ? 1000000 : 0;
    }
}

Test(crowd, accounts_are_those_of_a_look_at_everybody_in_each_turn)
{
    enum { COUNT = 24 };
    int64_t bottleneck[COUNT] = {0}, blocked[COUNT] = {0};
    unsigned seed = 1;
    gather(COUNT);
    for (int event = 0; event < 5000; event++) {
        size_t who = (size_t)rand_r(&seed) % COUNT;
        if (tac_is_blocked(time_of(who)))
            continue;
        charge_by_the_rule(COUNT, bottleneck, blocked);
        tac_time from = tac_galt_time_of(time_of(who));
        ask(who,
            rand_r(&seed) % 2 ? TACTUS_REQUEST_NEXT_MESSAGE : TACTUS_REQUEST_TIME_ADVANCE_AVAILABLE,
            from, from + (tac_time)(rand_r(&seed) % 3));
    }
    for (size_t who = 0; who < COUNT; who++) {
        tac_account *account = tac_account_of(sessions[who]->member);
        tac_book_bring_up_to_date(tac_book_of(account->member->federation), account);
        cr_assert_gt(bottleneck[who], 0);
        cr_assert_eq(account->bottleneck_time, bottleneck[who]);
        cr_assert_eq(account->blocked_time, blocked[who]);
    }
    disband();
}
