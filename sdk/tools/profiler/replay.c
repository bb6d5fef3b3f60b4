#include "tools/profiler/replay.h"

void tool_replay_open(tool_replay *replay, const tac_time *lookaheads)
{
    replay->count = replay->run->tracks.count;
    replay->actors = tac_allocate(replay->count, sizeof *replay->actors);
    for (size_t i = 0; i < replay->count; i++) {
        tool_actor *actor = &replay->actors[i];
        actor->track = replay->run->tracks.items[i];
        actor->holds_all = actor->track->holds_start;
        actor->changed_lookahead = lookaheads ? lookaheads[actor->track->federate] : TAC_NO_TIME;
        tool_span_reader_open(&actor->cursor, replay->run, actor->track);
        actor->has_next = tool_span_reader_next(&actor->cursor, &actor->next);
    }
}

void tool_replay_close(tool_replay *replay)
{
    free(replay->actors);
}

static tac_tag tag_of(const tac_segment *segment)
{
    return (tac_tag){segment->time, (uint32_t)segment->step};
}

static tac_tag bound_of(const tac_segment *segment)
{
    return (tac_tag){segment->bound_time, (uint32_t)segment->bound_step};
}

static tac_tag promise_at(const tool_replay *replay, const tool_actor *actor,
                          tactus_request_kind kind, tac_tag tag)
{
    const tool_measurements *run = replay->run;
    return tac_tag_max(actor->promise, tac_promise_after(run->time_type, &run->resolution, kind,
                                                         tag, actor->lookahead));
}

/* The least two of some tags, from which each actor's least of the others follows. */
typedef struct least_tags {
    tac_tag first, second;
    size_t holder;
} least_tags;

static void offer(least_tags *least, size_t index, tac_tag tag)
{
    if (tac_tag_before(tag, least->first))
        *least = (least_tags){tag, least->first, index};
    else
        least->second = tac_tag_min(least->second, tag);
}

static tac_tag least_of_others(const least_tags *least, size_t index)
{
    return least->holder == index ? least->second : least->first;
}

static tac_tag base_of(const tool_actor *actor)
{
    return actor->holds_all ? (tac_tag){0, 0} : actor->regulating ? actor->base : TAC_NEVER;
}

void tool_replay_force(tool_replay *replay, size_t index, tool_wait_kind kind)
{
    replay->other_waits -= kind == TOOL_OTHER_WAIT && replay->actors[index].blocked[kind];
    replay->actors[index].blocked[kind] = false;
}

static void free_actor(tool_replay *replay, size_t index, tool_wait_kind kind, size_t by)
{
    tool_replay_force(replay, index, kind);
    replay->freed(replay->context, index, kind, by);
}

static void give_bounds(tool_replay *replay, size_t by)
{
    least_tags bases = {TAC_NEVER, TAC_NEVER, TOOL_NOBODY}, outputs = bases;
    for (size_t i = 0; i < replay->count; i++)
        offer(&bases, i, base_of(&replay->actors[i]));
    for (size_t i = 0; i < replay->count; i++) {
        const tool_actor *actor = &replay->actors[i];
        tac_tag output = base_of(actor), earliest = least_of_others(&bases, i);
        if (actor->regulating && actor->relays && tac_tag_before(earliest, output))
            output = tac_tag_min(output, promise_at(replay, actor, actor->kind, earliest));
        offer(&outputs, i, output);
    }
    for (size_t i = 0; i < replay->count; i++) {
        tool_actor *actor = &replay->actors[i];
        tac_tag galt = least_of_others(&outputs, i);
        if (!actor->blocked[TOOL_GRANT_WAIT] || tac_tag_before(galt, actor->need))
            continue;
        actor->bound = galt.time == TAC_NO_TIME ? actor->need : galt;
        free_actor(replay, i, TOOL_GRANT_WAIT, by);
    }
}

/* A wait whose cause is not known lasts until the others have done all that they did before its
 * end. That is exact for a barrier. */
static bool is_over(const tool_replay *replay, size_t index)
{
    const tool_span *span = &replay->actors[index].span;
    if (span->segment.end == TAC_AWAITS_MESSAGE) {
        const tool_track *track = tac_map_get(&replay->run->by_handle, span->segment.sender);
        const tool_actor *sender = track ? &replay->actors[track->index] : NULL;
        return !sender || sender->gone || sender->sent >= span->segment.message;
    }
    /* By clocks that differ, an act that follows the wait may seem to come before its end. */
    int64_t end = span->end - replay->actors[index].track->clock.error;
    for (size_t i = 0; i < replay->count; i++) {
        const tool_actor *other = &replay->actors[i];
        if (i != index && !other->gone && other->next_act + other->track->clock.error < end)
            return false;
    }
    return true;
}

static void end_other_waits(tool_replay *replay, size_t by)
{
    for (size_t i = 0; replay->other_waits && i < replay->count; i++)
        if (replay->actors[i].blocked[TOOL_OTHER_WAIT] && is_over(replay, i))
            free_actor(replay, i, TOOL_OTHER_WAIT, by);
}

static void depart(tool_replay *replay, size_t index)
{
    tool_actor *actor = &replay->actors[index];
    actor->gone = true;
    actor->regulating = actor->holds_all = actor->blocked[TOOL_GRANT_WAIT] = false;
    give_bounds(replay, index);
    end_other_waits(replay, index);
}

bool tool_replay_begin(tool_replay *replay, size_t index)
{
    tool_actor *actor = &replay->actors[index];
    if (!actor->has_next) {
        depart(replay, index);
        return false;
    }
    actor->span = actor->next;
    actor->has_next = tool_span_reader_next(&actor->cursor, &actor->next);
    actor->next_act = actor->span.work_end;
    if (actor->span.segment.sent_at_start) {
        actor->sent = actor->span.segment.sent_at_start;
        end_other_waits(replay, index);
    }
    return true;
}

/* The grant that answers the request just made. False if the federate left first. */
static bool find_grant(const tool_actor *actor, tac_segment *grant)
{
    *grant = actor->next.segment;
    if (!actor->has_next || grant->end == TAC_AWAITS_GRANT)
        return actor->has_next;
    tool_span_reader cursor = actor->cursor;
    tool_span span;
    while (tool_span_reader_next(&cursor, &span) && span.segment.end != TAC_ENDS_IN_REQUEST)
        if (span.segment.end == TAC_AWAITS_GRANT) {
            *grant = span.segment;
            return true;
        }
    return false;
}

static void take_policy(tool_actor *actor, const tac_segment *segment)
{
    bool is_changed = actor->changed_lookahead != TAC_NO_TIME;
    bool goes_back = segment->time < actor->now; /* after a restore */
    if (goes_back)
        actor->bound = (tac_tag){0, 0};
    actor->promise = !is_changed                       ? bound_of(segment)
                     : actor->regulating && !goes_back ? actor->base
                                                       : (tac_tag){0, 0};
    actor->regulating = segment->flags & TAC_SEGMENT_REGULATING;
    actor->lookahead = is_changed ? actor->changed_lookahead : segment->lookahead;
    actor->relays = false;
}

static void take_request(const tool_replay *replay, tool_actor *actor, const tac_segment *segment)
{
    tac_segment grant;
    bool is_granted = find_grant(actor, &grant);
    bool constrained = segment->flags & TAC_SEGMENT_CONSTRAINED;
    take_policy(actor, segment);
    actor->kind = (tactus_request_kind)segment->kind;
    actor->relays = constrained && tac_is_next_message(actor->kind);
    actor->base = promise_at(replay, actor, actor->kind, tag_of(is_granted ? &grant : segment));
    actor->need = is_granted && constrained ? bound_of(&grant) : (tac_tag){0, 0};
    bool flushes = constrained && actor->kind == TACTUS_REQUEST_FLUSH_QUEUE;
    actor->needs_no_trip = !flushes && !tac_tag_before(actor->bound, actor->need);
    actor->blocked[TOOL_GRANT_WAIT] = !actor->needs_no_trip;
}

/* Between two requests, the promise follows from the time that it is at. */
static void take_state(const tool_replay *replay, tool_actor *actor, const tac_segment *segment)
{
    take_policy(actor, segment);
    actor->now = segment->time;
    if (actor->changed_lookahead != TAC_NO_TIME)
        actor->promise =
            segment->flags & TAC_SEGMENT_PAST_THE_END
                ? bound_of(segment)
                : promise_at(replay, actor, TACTUS_REQUEST_TIME_ADVANCE_AVAILABLE, tag_of(segment));
    actor->base = actor->promise;
}

void tool_replay_act(tool_replay *replay, size_t index)
{
    tool_actor *actor = &replay->actors[index];
    const tac_segment *segment = &actor->span.segment;
    bool held_all = actor->holds_all;
    actor->holds_all &= !(segment->flags & TAC_SEGMENT_READY);
    actor->sent = segment->sent_at_end;
    actor->next_act = actor->has_next ? actor->next.work_end : actor->span.end;
    if (segment->end == TAC_ENDS_IN_REQUEST)
        take_request(replay, actor, segment);
    else if (!(segment->flags & TAC_SEGMENT_ADVANCING))
        take_state(replay, actor, segment);
    else if (segment->end == TAC_AWAITS_GRANT && !(segment->flags & TAC_SEGMENT_PAST_THE_END))
        actor->now = segment->time;
    if (!(segment->flags & TAC_SEGMENT_ADVANCING) || held_all)
        give_bounds(replay, index);
    if (segment->end == TAC_AWAITS_MESSAGE || segment->end == TAC_AWAITS_OTHERS) {
        actor->blocked[TOOL_OTHER_WAIT] = true;
        replay->other_waits++;
    }
    end_other_waits(replay, index);
}
