/* The experiment of Hong and Kim: lock step on direct routes, with some messages held back. */
#include "harness/federate.h"
#include "harness/injection.h"
#include "harness/lockstep.h"
#include "harness/measure.h"
#include "workloads/commands.h"
#include "workloads/workloads.h"

#include <inttypes.h>

typedef struct ledger {
    bench_lockstep loop;
    double asked, granted;
    uint64_t out_of_order;
    uint64_t sums[BENCH_MOST_PROCESSES]; /* of the numbers that came, by sender */
} ledger;

static double stamp_of(const bench_settings *settings, uint64_t step)
{
    return (double)(step - 1 + (uint64_t)settings->steps_ahead) * BENCH_TAR_STEP;
}

/* The federate judges lateness from its own grants, and takes no word of the RTI for it. */
static void receive(bench_federate *federate, const tactus_interaction *interaction,
                    bench_label label)
{
    ledger *books = federate->state;
    bench_member *member = federate->member;
    double stamp =
        stamp_of(member->settings, (label.number - 1) / (uint64_t)member->settings->messages + 1);
    if (interaction->time.f64 <= books->granted)
        member->tally->violations++;
    else
        bench_check_stamp(federate, interaction, label, stamp);
    if (stamp > books->asked)
        BENCH_FAIL(member, "a message stamped %.17g came while it asked for %.17g", stamp,
                   books->asked);
    books->out_of_order += label.number != federate->last_number[label.sender] + 1;
    federate->last_number[label.sender] = label.number;
    books->sums[label.sender] += label.number;
}

static void advance(bench_federate *federate, double time)
{
    ledger *books = federate->state;
    tactus_time granted;
    books->asked = time;
    bench_require(federate, tactus_time_advance_request(federate->rti, tactus_float64(time)));
    bench_require(federate, tactus_wait_for_grant(federate->rti, TACTUS_FOREVER, &granted));
    if (granted.f64 != time)
        BENCH_FAIL(federate->member, "asked for %.17g and was granted %.17g", time, granted.f64);
    books->granted = time;
}

/* Takes in all that is still on its way, and checks that each message came once. */
static void settle(bench_federate *federate, uint64_t sent)
{
    ledger *books = federate->state;
    bench_member *member = federate->member;
    const bench_settings *settings = member->settings;
    uint64_t due = sent * (uint64_t)(settings->federates - 1);
    advance(federate, stamp_of(settings, books->loop.step));
    if (member->tally->received < due)
        bench_require(federate, tactus_disable_time_constrained(federate->rti));
    while (member->tally->received < due) {
        bench_require(federate, tactus_evoke_multiple_callbacks(federate->rti, TACTUS_FOREVER));
        bench_note_progress(member);
    }
    uint64_t sum = sent % 2 ? (sent + 1) / 2 * sent : sent / 2 * (sent + 1);
    for (int sender = 0; sender < settings->federates; sender++)
        if (sender != member->index && books->sums[sender] != sum)
            BENCH_FAIL(member, "a message of federate %d is missing, or came twice", sender);
    if (books->out_of_order && !member->tally->violations)
        BENCH_FAIL(member, "%" PRIu64 " messages came out of order", books->out_of_order);
}

static void run_federate(bench_member *member)
{
    const bench_settings *settings = member->settings;
    const bench_injection *injection = member->context;
    for (size_t i = 0; i < injection->environment.count; i++)
        putenv(injection->environment.items[i]);
    ledger books = {{member}};
    bench_federate federate = {member, receive, &books};
    bench_join(&federate);
    bench_channel stamped = bench_publish(&federate, "Stamped");
    bench_subscribe(&federate, "Stamped");
    bench_start(&federate);
    uint64_t sent = 0;
    while (bench_lockstep_next(&books.loop)) {
        tactus_time stamp = tactus_float64(stamp_of(settings, books.loop.step));
        for (int64_t i = 0; i < settings->messages; i++)
            bench_send(&federate, stamped, ++sent, stamp);
        bench_lockstep_ask(&books.loop);
        advance(&federate, (double)books.loop.step * BENCH_TAR_STEP);
        bench_lockstep_granted(&books.loop);
    }
    settle(&federate, sent);
    bench_leave(&federate);
}

static bool gather_holds(const bench_injection *injection, const bench_settings *settings,
                         bench_result *result)
{
    bench_histories histories = {0};
    bool ok = bench_histories_read(injection->folder, &histories, &result->error);
    if (ok && histories.count != (size_t)settings->federates)
        ok = TAC_FAIL(&result->error, false, "only %zu of %d federates loaded the injector",
                      histories.count, settings->federates);
    for (size_t i = 0; i < histories.count; i++)
        bench_holds_merge(&result->holds, &histories.items[i]->record.holds);
    bench_histories_release(&histories);
    return ok;
}

void bench_run_transient(const bench_settings *settings, bench_result *result)
{
    bool none = settings->galt == BENCH_GALT_NONE;
    bool hooked =
        none || settings->plan.profile || (settings->plan.model && settings->plan.per_step);
    bench_injection injection = {0};
    *result = (bench_result){BENCH_FAILED};
    if (!hooked || bench_injection_open(&injection, &settings->plan, none ? BENCH_WITHHOLD : 0,
                                        &result->error))
        bench_run_federation(run_federate, &injection, settings, result);
    if (result->outcome == BENCH_COMPLETED && hooked && !gather_holds(&injection, settings, result))
        result->outcome = BENCH_FAILED;
    if (result->outcome == BENCH_COMPLETED && result->violations && !none)
        result->outcome = TAC_FAIL(&result->error, BENCH_FAILED,
                                   "%" PRIu64 " messages came in a receiver's past under %s",
                                   result->violations, BENCH_GALT_NAMES[settings->galt]);
    bench_injection_close(&injection);
}

const bench_measurement BENCH_TRANSIENT = {
    .name = "transient",
    .summary = "Times what transient messages cost. In each step of 20, each federate sends M\n"
               "timestamped interactions straight to all the others, and makes a time advance\n"
               "request. The injector holds K of the M back. Latency is from the request to its\n"
               "grant, and a violation is a message that came in its receiver's past.",
    .example = "tactus-bench transient --delay fixed:5ms --due later --against galt=cut",
    .unit = "steps",
    .run = bench_run_transient,
    .federates = 4,
    .messages_help = "that each federate sends in a step (default 2)",
    .messages = 2,
    .most_lookahead = BENCH_TAR_STEP,
    .injects = true,
};

int bench_transient(int argc, const char **argv)
{
    return bench_measure(&BENCH_TRANSIENT, argc, argv);
}
