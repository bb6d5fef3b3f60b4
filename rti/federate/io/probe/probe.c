/* The probe of `tactus profile`: it cuts a federate's life into the segments of wire/probe.h, and
 * sends them to the executive with the federate's other frames.
 *
 * It follows one thread, the one that made the last request. Of other threads it sees only what
 * they send, and their callbacks. */
#include "wire/probe.h"

#include "federate/io/connection.h"
#include "federate/io/modules.h"
#include "federate/io/probe/usage.h"
#include "federate/io/threads/lock.h"
#include "federate/services/federation.h"
#include "federate/services/synchronization.h"

#include <sched.h>

/* Receive-ordered messages that are closer than this share a segment, so that a flood is cheap. */
#define MESSAGE_INTERVAL (50 * TAC_MICROSECOND)
/* A program that comes back this soon after finding nothing is only polling. */
#define POLL_INTERVAL (10 * TAC_MICROSECOND)
#define SENDING_INTERVAL (10 * TAC_MILLISECOND)
enum { FULL_BATCH = 4096, LEAST_CLOCK_SAMPLES = 3, MOST_CLOCK_SAMPLES = 8 };

typedef enum activity {
    OUTSIDE, /* the library, and any callback */
    IN_CALL,
    IN_WAIT,
    IN_CALLBACK
} activity;

typedef struct probe {
    tactus_federate *federate; /* null unless it measures */
    bool wanted;
    tac_usage usage;
    activity doing, outside_callback, outside_wait;
    int64_t since, segment_start, sent_at;
    tac_segment segment;
    tac_buffer segments, frame;
    uint64_t headroom; /* as in a segment */
    uint64_t told_flags, told_lookahead;

    bool awaits_grant, has_looked, has_received; /* these three: since the request */
    size_t achieved;                             /* points that have yet to be passed */
    bool awaits_point; /* it has achieved one, and has made no request since */
    bool in_callback, in_foreign_callback;
    bool timed_out, woken; /* how the segment's last wait ended */
    bool served;           /* another thread has ended the wait that the followed one is in */
    bool in_round_trip;
} probe;

static probe *probe_of(const tac_membership *member)
{
    return member->states[TAC_PROBE_SLOT];
}

static bool is_followed(const probe *self)
{
    return !self->federate->threads || pthread_equal(self->usage.thread, pthread_self());
}

/* Work between a request, or an achieved point, and the first look for the answer overlaps the
 * wait. A program that is told of the answer in another way never looks. */
static bool is_idle_outside(const probe *self, int64_t elapsed)
{
    tactus_federate *federate = self->federate;
    if (!self->awaits_grant && !self->awaits_point)
        return self->timed_out && elapsed < POLL_INTERVAL;
    return self->has_looked || tac_client_of(federate)->descriptor >= 0 ||
           (federate->threads && (federate->threads->immediate || !is_followed(self)));
}

/* Where the time since the last event belongs. */
static uint64_t *account_for(probe *self, int64_t elapsed)
{
    tac_segment *segment = &self->segment;
    if (self->in_foreign_callback || self->doing == IN_CALLBACK)
        return &segment->computing;
    if (self->doing == OUTSIDE)
        return is_idle_outside(self, elapsed) ? &segment->waiting : &segment->computing;
    if (self->doing == IN_WAIT)
        return self->served || self->in_round_trip ? &segment->in_rti : &segment->waiting;
    return self->timed_out && elapsed < POLL_INTERVAL ? &segment->waiting : &segment->in_rti;
}

static void end_span(probe *self, int64_t now, bool is_wait)
{
    tac_off_core part = tac_usage_end_span(&self->usage, now, is_wait);
    if (is_wait) {
        self->segment.wait_queued += (uint64_t)part.queued;
    } else {
        self->segment.work_asleep += (uint64_t)part.asleep;
        self->segment.work_queued += (uint64_t)part.queued;
    }
}

/* Accounts for the time up to now. */
static void advance(probe *self)
{
    int64_t now = tac_clock();
    uint64_t *account = account_for(self, now - self->since);
    *account += (uint64_t)(now - self->since);
    /* A span takes in the short stretches before its end, whatever they were. */
    if (now - self->since >= POLL_INTERVAL || now - self->usage.span_start >= MESSAGE_INTERVAL)
        end_span(self, now, account == &self->segment.waiting);
    self->since = now;
}

static uint64_t flags_of(const tac_membership *member)
{
    const tac_timeline *time = &member->time;
    const tac_federation_state *federation = tac_federation_of(member);
    return (time->regulation >= TAC_PENDING ? TAC_SEGMENT_REGULATING : 0) |
           (time->constraint == TAC_ON ? TAC_SEGMENT_CONSTRAINED : 0) |
           (federation->said_ready || federation->asked_ready ? TAC_SEGMENT_READY : 0);
}

static void end_segment(probe *self, tac_segment_end end, uint64_t flags)
{
    const tac_membership *member = self->federate->member;
    const tac_timeline *time = &member->time;
    tac_tag tag = end == TAC_ENDS_IN_REQUEST ? time->requested : time->now, bound = time->promise;
    if (end == TAC_AWAITS_GRANT) {
        tag = time->grant;
        bound = tac_needed_until(time->kind, time->grant, time->until);
        flags |= time->grant.time > time->until ? TAC_SEGMENT_PAST_THE_END : 0;
    }
    tac_segment *segment = &self->segment;
    self->told_flags = flags_of(member);
    segment->end = end;
    segment->flags = flags | self->told_flags | (self->awaits_grant ? TAC_SEGMENT_ADVANCING : 0);
    segment->sent_at_end = member->sequence;
    segment->kind = time->kind;
    segment->time = tag.time;
    segment->step = tag.step;
    segment->bound_time = bound.time;
    segment->bound_step = bound.step;
    segment->lookahead = self->told_lookahead = time->lookahead;
    tac_pack_numbers(&self->segments, segment, sizeof *segment);
    *segment = (tac_segment){0};
    self->segment_start = self->since;
    self->timed_out = self->woken = false;
    self->served |= end >= TAC_AWAITS_GRANT && self->doing == IN_WAIT;
}

/* `clock` is zero unless the outbox is about to leave. */
static void send_frame(probe *self, bool is_start, int64_t clock)
{
    tac_probe_head head = {is_start, self->federate->member->handle, (uint64_t)clock};
    tac_pack_numbers(&self->frame, &head, sizeof head);
    tac_buffer_append(&self->frame, self->segments.data, self->segments.size);
    TAC_SAY(self->federate, probed, .measurements = tac_buffer_bytes(&self->frame));
    tac_buffer_clear(&self->frame);
    tac_buffer_clear(&self->segments);
    self->sent_at = self->since;
}

static void send_if_due(probe *self, bool leaves_now)
{
    if (self->segments.size >= FULL_BATCH ||
        (leaves_now && self->segments.size && self->since - self->sent_at >= SENDING_INTERVAL))
        send_frame(self, false, leaves_now ? self->since : 0);
}

/* Returns whether a point that it waited for has been passed. */
static bool count_points(probe *self)
{
    const tac_map *points = &tac_synchronization_of(self->federate->member)->points;
    size_t before = self->achieved, position = 0;
    self->achieved = 0;
    for (const tac_label *point; points->count && (point = tac_map_next(points, &position));)
        self->achieved += point->used;
    bool passed = self->awaits_point && self->achieved < before;
    if (self->achieved != before && !self->awaits_grant) {
        self->awaits_point = self->achieved > before;
        self->has_looked = false;
    }
    return passed;
}

/* Something other than a grant or a message may have ended a wait. */
static void end_other_wait(probe *self)
{
    if (count_points(self) || (self->woken && !self->awaits_grant && self->segment.waiting))
        end_segment(self, TAC_AWAITS_OTHERS, 0);
}

static void on_return(probe *self)
{
    const tac_membership *member = self->federate->member;
    end_other_wait(self);
    if (self->told_flags != flags_of(member) || self->told_lookahead != member->time.lookahead)
        end_segment(self, TAC_ENDS_PLAINLY, 0);
    send_if_due(self, false);
    self->doing = self->in_callback ? IN_CALLBACK : OUTSIDE;
    self->served = self->in_round_trip = false;
}

static void on_wait(probe *self)
{
    const tactus_federate *federate = self->federate;
    /* A wait outside any call is the join's, for its time policy to be confirmed. */
    self->in_round_trip = !federate->reply.arrived || self->doing == OUTSIDE;
    self->has_looked |= !self->in_round_trip;
    /* Once the grant is decided, only a body on a direct route can be missing. */
    self->served |= !self->awaits_grant && federate->member->time.phase == TAC_DELIVERING;
    if (self->doing != IN_WAIT)
        self->outside_wait = self->doing;
    self->doing = IN_WAIT;
}

static void on_wait_end(probe *self, bool woken)
{
    if (self->doing == IN_WAIT)
        self->doing = self->outside_wait;
    if (self->served || self->in_round_trip)
        return;
    self->woken = woken;
    self->timed_out = !woken;
}

static void on_request(probe *self)
{
    if (!is_followed(self)) {
        tac_usage_close(&self->usage);
        tac_usage_open(&self->usage, self->since);
        self->in_callback = self->in_foreign_callback && self->federate->in_callback;
        self->in_foreign_callback = false;
        self->doing = self->outside_callback = IN_CALL;
    }
    end_segment(self, TAC_ENDS_IN_REQUEST, 0);
    self->awaits_grant = true;
    self->awaits_point = self->has_looked = self->has_received = self->served = false;
    send_if_due(self, true);
}

static void end_wait_for_grant(probe *self)
{
    if (self->awaits_grant)
        end_segment(self, TAC_AWAITS_GRANT, self->has_received ? 0 : TAC_SEGMENT_EMPTY_GRANT);
    self->awaits_grant = false;
}

static void on_grant(probe *self)
{
    end_wait_for_grant(self);
    self->served &= !is_followed(self);
    if (self->federate->member->time.phase != TAC_ENDED)
        return;
    /* The program may exit without resigning. */
    end_segment(self, TAC_ENDS_PLAINLY, TAC_SEGMENT_PAST_THE_END);
    send_frame(self, false, 0);
}

static void note_headroom(probe *self, tac_time stamp)
{
    const tac_timeline *time = &self->federate->member->time;
    tac_time from = tac_lookahead_origin(time);
    tac_time gap = stamp <= from ? 0
                   : time->type == TACTUS_TIME_INT64
                       ? stamp - from
                       : tac_double_time(tac_time_double(stamp) - tac_time_double(from));
    if (!self->headroom || gap + 1 < self->headroom)
        self->segment.headroom = self->headroom = gap + 1;
}

static void on_send(probe *self, const tac_message_frame *message)
{
    if (message->stamp == TAC_TIMESTAMP_ORDER) {
        note_headroom(self, message->tag.time);
        return;
    }
    advance(self);
    end_other_wait(self);
    if (self->since - self->segment_start >= MESSAGE_INTERVAL)
        end_segment(self, TAC_ENDS_PLAINLY, 0);
    self->segment.sent_at_start = message->sequence;
    send_if_due(self, true);
}

static void on_delivery(probe *self, const tac_message_frame *message, bool ordered)
{
    self->has_received = true;
    if (ordered && !self->awaits_grant)
        return;
    advance(self);
    if (ordered) {
        end_wait_for_grant(self);
    } else if (self->segment.waiting ||
               (!self->awaits_grant && self->since - self->segment_start >= MESSAGE_INTERVAL)) {
        self->segment.sender = message->sender;
        self->segment.message = message->sequence;
        end_segment(self, TAC_AWAITS_MESSAGE, 0);
        send_if_due(self, false);
    }
}

static void on_callback(probe *self, bool begins)
{
    if (begins)
        end_other_wait(self);
    if (!is_followed(self)) {
        self->in_foreign_callback = begins;
        return;
    }
    if (begins)
        self->outside_callback = self->doing;
    self->in_callback = begins;
    self->doing = begins ? IN_CALLBACK : self->outside_callback;
}

static void on_point(tactus_federate *federate, tac_probe_point point,
                     const tac_message_frame *message)
{
    probe *self = federate->member ? probe_of(federate->member) : NULL;
    if (!self || !self->federate)
        return;
    bool of_any_thread = point >= TAC_PROBE_REQUEST || point == TAC_PROBE_CALLBACK ||
                         point == TAC_PROBE_CALLBACK_RETURN;
    if (!of_any_thread && !is_followed(self))
        return;
    if (!message)
        advance(self);
    switch (point) {
    case TAC_PROBE_CALL: self->doing = IN_CALL; break;
    case TAC_PROBE_RETURN: on_return(self); break;
    case TAC_PROBE_CALLBACK: on_callback(self, true); break;
    case TAC_PROBE_CALLBACK_RETURN: on_callback(self, false); break;
    case TAC_PROBE_ROUND_TRIP: self->segment.round_trips++; break;
    case TAC_PROBE_WAIT: on_wait(self); break;
    case TAC_PROBE_WAKING: on_wait_end(self, true); break;
    case TAC_PROBE_TIMEOUT: on_wait_end(self, false); break;
    case TAC_PROBE_REQUEST: on_request(self); break;
    case TAC_PROBE_GRANT: on_grant(self); break;
    case TAC_PROBE_SEND: on_send(self, message); break;
    case TAC_PROBE_DELIVERY: on_delivery(self, message, false); break;
    case TAC_PROBE_ORDERED_DELIVERY: on_delivery(self, message, true); break;
    }
}

/* Lets the profiler compare the two clocks, and gives the shortest round trip. */
static int64_t show_clock(probe *self)
{
    int64_t shortest = INT64_MAX, deadline = tac_clock() + TAC_MILLISECOND;
    for (int i = 0;
         i < MOST_CLOCK_SAMPLES && (i < LEAST_CLOCK_SAMPLES || !tac_deadline_passed(deadline));
         i++) {
        int64_t start = tac_clock();
        send_frame(self, false, start);
        if (tac_catch_up(self->federate) != TACTUS_OK)
            return 0;
        int64_t taken = tac_clock() - start;
        shortest = taken < shortest ? taken : shortest;
    }
    return shortest;
}

static void describe_cores(tac_probe_start *start)
{
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0)
        return;
    start->cores = (uint64_t)CPU_COUNT(&cores);
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        start->core_mask |= CPU_ISSET(core, &cores) ? UINT64_C(1) << core % 64 : 0;
}

static void joined(tactus_federate *federate)
{
    probe *self = probe_of(federate->member);
    if (!self->wanted)
        return;
    self->federate = federate;
    const tac_timeline *time = &federate->member->time;
    tac_probe_start start = {.round_trip = (uint64_t)show_clock(self),
                             .time_type = time->type,
                             .resolution = tac_double_time(time->resolution.value)};
    describe_cores(&start);
    self->since = self->segment_start = tac_clock();
    tac_usage_open(&self->usage, self->since);
    start.clock = (uint64_t)self->since;
    start.running = (uint64_t)self->usage.running;
    start.queued = (uint64_t)self->usage.queued;
    char host[TAC_HOST_NAME_SIZE];
    tac_pack_numbers(&self->segments, &start, sizeof start);
    tac_buffer_append(&self->segments, host, strlen(tac_host_name(host)));
    send_frame(self, true, 0);
    /* It stays OUTSIDE, since the entry of this call has seen no probe and will tell of no return.
     */
    federate->probe = on_point;
}

static void stop(tac_membership *member)
{
    probe *self = probe_of(member);
    if (!self->federate)
        return;
    self->federate->probe = NULL;
    tac_usage_close(&self->usage);
    tac_buffer_release(&self->segments);
    tac_buffer_release(&self->frame);
    *self = (probe){0};
}

static tactus_status resigning(tactus_federate *federate)
{
    probe *self = probe_of(federate->member);
    if (!self->federate)
        return TACTUS_OK;
    advance(self);
    end_segment(self, TAC_ENDS_IN_RESIGNATION, 0);
    send_frame(self, false, self->since);
    stop(federate->member);
    return TACTUS_OK;
}

static bool take_probe(tactus_federate *federate, const tac_frame *frame)
{
    (void)frame;
    probe_of(federate->member)->wanted = true;
    return true;
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_PROBE, take_probe},
    {0},
};

const tac_service tac_probe_service = {
    .frames = FRAMES,
    .slot = TAC_PROBE_SLOT,
    .state_size = sizeof(probe),
    .survives_restore = true,
    .release = stop,
    .joined = joined,
    .resigning = resigning,
};
