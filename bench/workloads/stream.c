#include "harness/federate.h"
#include "harness/measure.h"
#include "workloads/commands.h"
#include "workloads/workloads.h"

#include "base/clock.h"

enum { WARM_UP, MEASUREMENT, PHASES };

/* So many bytes of payload go out between two looks at the clock. */
enum { BATCH_BYTES = 16384 };
enum { PAGE_BYTES = 4096 };

typedef struct marks {
    /* The number of a phase's last message, which is set before it is sent; zero until then. */
    _Atomic uint64_t last[PHASES];
    atomic_int receivers_done;
} marks;

static void receive(bench_federate *federate, const tactus_interaction *interaction,
                    bench_label label)
{
    /* A large payload is not copied on its way in, so its pages are mapped only if they are read.
     */
    for (size_t at = PAGE_BYTES; at < interaction->values->size; at += PAGE_BYTES)
        if (((const char *)interaction->values->data)[at] != 'x')
            BENCH_FAIL(federate->member, "a payload is wrong at byte %zu", at);
    bench_check_sequence(federate, label);
}

/* Sends `count` more messages or, if that is zero, sends for `seconds`. Gives the new total. */
static uint64_t send_phase(bench_federate *sender, bench_channel plain, int phase, uint64_t sent,
                           uint64_t count, double seconds)
{
    marks *shared = sender->member->context;
    uint64_t batch = BATCH_BYTES / sender->member->settings->bytes + 1;
    uint64_t last = count ? sent + count : 0, next_look = sent + batch;
    int64_t deadline = tac_deadline_after(seconds);
    tactus_time no_time = tactus_no_time();
    shared->last[phase] = last;
    do {
        if (++sent == next_look) {
            next_look += batch;
            bench_note_progress(sender->member);
            if (!last && tac_deadline_passed(deadline))
                shared->last[phase] = last = sent;
        }
        bench_send(sender, plain, sent, no_time);
    } while (sent != last);
    return sent;
}

static void run_sender(bench_federate *sender)
{
    bench_member *member = sender->member;
    uint64_t count = (uint64_t)member->settings->messages;
    bench_channel plain = bench_publish(sender, "Plain");
    bench_start(sender);
    uint64_t sent =
        send_phase(sender, plain, WARM_UP, 0, (count + 19) / 20, member->settings->warm_up);
    bench_require(sender, tactus_synchronize(sender->rti, "warm", TACTUS_FOREVER));
    bench_end_warm_up(member);
    bench_begin_measurement(member, sent);
    send_phase(sender, plain, MEASUREMENT, sent, count, member->settings->seconds);
}

static void receive_phase(bench_federate *receiver, int phase)
{
    bench_member *member = receiver->member;
    marks *shared = member->context;
    while (!shared->last[phase] || member->tally->received < shared->last[phase]) {
        bench_require(receiver, tactus_evoke_multiple_callbacks(receiver->rti, TACTUS_FOREVER));
        bench_note_progress(member);
    }
}

static void run_receiver(bench_federate *receiver)
{
    bench_member *member = receiver->member;
    marks *shared = member->context;
    bench_subscribe(receiver, "Plain");
    bench_start(receiver);
    receive_phase(receiver, WARM_UP);
    bench_require(receiver, tactus_synchronize(receiver->rti, "warm", TACTUS_FOREVER));
    receive_phase(receiver, MEASUREMENT);
    if (++shared->receivers_done == member->settings->federates - 1)
        bench_end_measurement(member, shared->last[MEASUREMENT]);
}

static void run_federate(bench_member *member)
{
    bench_federate federate = {member, receive};
    bench_join(&federate);
    bench_require(&federate, tactus_enable_asynchronous_delivery(federate.rti));
    (member->index == 0 ? run_sender : run_receiver)(&federate);
    bench_leave(&federate);
}

void bench_run_stream(const bench_settings *settings, bench_result *result)
{
    marks *shared = bench_share(sizeof *shared);
    bench_run_federation(run_federate, shared, settings, result);
    bench_unshare(shared, sizeof *shared);
}

const bench_measurement BENCH_STREAM = {
    .name = "stream",
    .summary = "Times receive-ordered interactions from one federate to the others, from the\n"
               "first send to the last receipt.",
    .example = "tactus-bench stream --bytes 4096 --link tcp",
    .unit = "messages",
    .run = bench_run_stream,
    .federates = 2,
    .messages_help = "send so many, after M/20 to warm up (default 0: go by the clock)",
    .most_lookahead = BENCH_RING_DELAY,
};

int bench_stream(int argc, const char **argv)
{
    return bench_measure(&BENCH_STREAM, argc, argv);
}
