/* The injector's entry point: chooses the victims, and what becomes of each. */
#include "base/buffer.h"
#include "base/clock.h"
#include "base/map.h"
#include "injector/delay_queue.h"
#include "injector/plan.h"
#include "injector/thread.h"

#include <errno.h>
#include <stdio.h>

/* A second copy leaves after this long at the latest, since its sender may never request again. */
#define RESEND_LIMIT TAC_SECOND

/* About what a body's frame, ZeroMQ, TCP and IP add to its values. */
enum { OVERHEAD_BYTES = 80 };

/* Each receiver has draws of its own, so that they do not depend on how the sends interleave. */
typedef struct receiver {
    char *name;
    bool targeted;
    uint64_t step, victims; /* the last step that had a victim, and how many it had */
    bench_random chance;
    bench_delay_stream delays;
    bench_wan_path path;
} receiver;

typedef struct injector {
    bench_plan plan;
    char *texts[BENCH_PLAN_KEYS]; /* copies, since the federate may change its environment */
    bool withholds, watches;
    bench_recorder recorder;
    bench_delay_queue *delay_queue; /* null if nothing is to be held */
    tac_map receivers;
    uint64_t step;
    uint64_t confirms_asked, confirms_heard;
    bool awaits_request; /* a second copy does */
} injector;

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static void complain(const tactus_hook_event *event, const char *message)
{
    (void)fprintf(stderr, "tactus injector in '%s': %s\n", event->federate, message);
}

static injector *start(const tactus_hook_event *event)
{
    injector *self = TAC_NEW(injector);
    for (size_t key = 0; key < BENCH_PLAN_KEYS; key++) {
        const char *text = variable(BENCH_PLAN_VARIABLES[key]);
        self->plan.texts[key] = self->texts[key] = text ? tac_copy_text(text) : NULL;
    }
    self->withholds = variable(BENCH_WITHHOLD_VARIABLE);
    self->watches = variable(BENCH_WATCH_VARIABLE);
    tac_error error;
    if (!bench_recorder_open(&self->recorder, variable(BENCH_RECORDS_VARIABLE), event->federate,
                             &error))
        complain(event, error.message);
    if (!bench_plan_read(&self->plan, &error)) {
        complain(event, error.message);
    } else if (self->plan.model != BENCH_MODEL_NONE &&
               bench_lists_federate(self->plan.texts[BENCH_PLAN_SENDER], event->federate)) {
        self->delay_queue = bench_delay_queue_new(&self->recorder.record->holds);
        if (!self->delay_queue)
            complain(event, strerror(errno));
    }
    return self;
}

static void free_receiver(void *value)
{
    free(((receiver *)value)->name);
    free(value);
}

/* The routes close next. On a real path the peers would see that only a good while after the
 * executive's word of the resignation, and here they would take it for a fault. */
static void delay_closing(const bench_wan_profile *profile)
{
    double milliseconds = profile->latency_ms + 10 * profile->jitter_ms;
    struct timespec time = bench_timespec((int64_t)(milliseconds * TAC_MILLISECOND));
    nanosleep(&time, NULL);
}

static void finish(injector *self)
{
    if (self->delay_queue)
        bench_delay_queue_free(self->delay_queue);
    if (self->plan.profile)
        delay_closing(self->plan.profile);
    bench_recorder_close(&self->recorder);
    tac_map_release(&self->receivers, free_receiver);
    bench_plan_release(&self->plan);
    for (size_t key = 0; key < BENCH_PLAN_KEYS; key++)
        free(self->texts[key]);
    free(self);
}

static receiver *receiver_of(injector *self, const tactus_hook_event *event)
{
    receiver *peer = tac_map_get_name(&self->receivers, tac_text_bytes(event->peer));
    if (peer)
        return peer;
    bench_random seeds = {
        bench_digest_text(bench_digest_text(self->plan.seed, event->federate), event->peer)};
    peer = TAC_NEW(receiver);
    peer->name = tac_copy_text(event->peer);
    peer->targeted = bench_lists_federate(self->plan.texts[BENCH_PLAN_RECEIVER], event->peer);
    peer->chance.state = bench_random_next(&seeds);
    peer->delays.random.state = bench_random_next(&seeds);
    peer->path = (bench_wan_path){self->plan.profile, {bench_random_next(&seeds)}};
    tac_map_put_name(&self->receivers, peer->name, peer);
    return peer;
}

static bool is_victim(injector *self, receiver *peer, const tactus_hook_event *event)
{
    const bench_plan *plan = &self->plan;
    if (peer->step != self->step)
        peer->victims = 0;
    if (!peer->targeted || peer->victims >= plan->per_step ||
        !bench_lists_class(plan->texts[BENCH_PLAN_CLASS], event->class_name) ||
        bench_random_unit(&peer->chance) > plan->fraction)
        return false;
    peer->step = self->step;
    peer->victims++;
    return true;
}

static unsigned treat_body(injector *self, const tactus_hook_event *event)
{
    bench_holds *holds = &self->recorder.record->holds;
    receiver *peer = receiver_of(self, event);
    bool victim = is_victim(self, peer, event);
    /* On a wide-area path, a message that is spared still cannot overtake one that is not. */
    if (!victim && !peer->path.last_arrival)
        return 0;
    int64_t now = tac_clock();
    bench_parcel parcel = {event->body, event->pass_on, now, .victim = victim};
    holds->victims += victim;
    if (!victim) {
        parcel.due = peer->path.last_arrival;
    } else if (self->plan.model == BENCH_MODEL_WAN) {
        uint64_t losses = peer->path.losses;
        parcel.due = bench_wan_send(&peer->path, now,
                                    event->values.size + event->user_tag.size + OVERHEAD_BYTES);
        holds->losses += peer->path.losses - losses;
    } else if (self->plan.model == BENCH_MODEL_DELAY) {
        parcel.due = now + bench_delay_draw(&self->plan.delay, &peer->delays);
    } else {
        parcel.due = now + RESEND_LIMIT;
        parcel.ticket = self->confirms_asked + 1;
        self->awaits_request = !event->cut;
    }
    bench_delay_queue_hold(self->delay_queue, parcel);
    return TACTUS_HOOK_HOLD | (parcel.ticket ? TACTUS_HOOK_DECOY : 0);
}

static unsigned treat_request(injector *self)
{
    self->step++;
    if (!self->awaits_request)
        return 0;
    self->awaits_request = false;
    self->confirms_asked++;
    return TACTUS_HOOK_CONFIRM;
}

unsigned tactus_hook(const tactus_hook_event *event)
{
    if (!*event->state)
        *event->state = start(event);
    injector *self = *event->state;
    if (self->watches)
        bench_recorder_watch(&self->recorder, event);
    switch (event->kind) {
    case TACTUS_HOOK_BODY:
        self->recorder.record->holds.messages++;
        return (self->delay_queue ? treat_body(self, event) : 0) |
               (self->withholds ? TACTUS_HOOK_WITHHOLD_NOTICE : 0);
    case TACTUS_HOOK_REQUEST: return treat_request(self);
    case TACTUS_HOOK_HANDLED:
    case TACTUS_HOOK_CUT:
        if (self->delay_queue)
            bench_delay_queue_release(self->delay_queue, event->kind == TACTUS_HOOK_CUT
                                                             ? UINT64_MAX
                                                             : ++self->confirms_heard);
        return 0;
    case TACTUS_HOOK_LEFT:
        finish(self);
        *event->state = NULL;
        return 0;
    default: return 0;
    }
}
