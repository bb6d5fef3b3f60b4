/* State events: which side of zero each guard is on, and when it first leaves that side. */
#include "base/number.h"
#include "hybrid/engine/flow.h"

#include <float.h>

/* These three are shares of the time. Crossings within the first are one event. */
static const double simultaneous_share = 1e-12;
static const double zeno_share = 1e-11;
static const double first_probe_share = 4 * DBL_EPSILON;

static const double probe_growth = 8;
/* A guard that moves by more than this share of its scale between neighbouring times has jumped. */
static const double jump_share = 1e-6;

static int8_t side_of(const tac_guard *guard, double value)
{
    if (value == 0 && guard->crossing != TACTUS_HYBRID_SIGN_CHANGE)
        return 0;
    return value > 0 ? 1 : -1;
}

/* 1 if the value shows that the guard has fired rising, -1 if falling, or 0. */
static int8_t firing(const tac_guard *guard, double value)
{
    if (!guard->side || side_of(guard, value) == guard->side)
        return 0;
    if (guard->side < 0)
        return guard->crossing != TACTUS_HYBRID_FALLING ? 1 : 0;
    return guard->crossing != TACTUS_HYBRID_RISING ? -1 : 0;
}

static void learn(tac_guard *guard, double value)
{
    double size = fabs(value);
    guard->scale = size > guard->scale ? size : guard->scale;
    if (!guard->leaving || size > guard->band) {
        guard->side = side_of(guard, value);
        guard->leaving = value == 0;
        guard->band = 0;
    } else if (guard->crossing == TACTUS_HYBRID_SIGN_CHANGE) {
        guard->side = side_of(guard, value);
    }
}

void tac_guards_start(tac_flow *flow)
{
    for (size_t i = 0; i < flow->reactive.count; i++) {
        const tac_block *block = flow->reactive.items[i];
        for (size_t k = 0; k < block->kind->guard_count; k++)
            flow->watch.guards[block->guard + k] = (tac_guard){
                .crossing = (uint8_t)block->kind->crossings[k], .fired_at = {-HUGE_VAL, -HUGE_VAL}};
    }
}

/* Loads the time, with its guards. Gives whether all values are finite. */
static bool evaluate(tac_flow *flow, double time)
{
    tac_system *system = flow->system;
    tac_flow_load(flow, time);
    tac_system_guards(system, time);
    return tac_all_finite(system->values, system->output_end) &&
           tac_all_finite(system->guards, system->guard_count);
}

static size_t count_firing(const tac_flow *flow)
{
    size_t count = 0;
    for (size_t i = 0; i < flow->system->guard_count; i++)
        count += firing(&flow->watch.guards[i], flow->system->guards[i]) != 0;
    return count;
}

static void keep_guards(const tac_flow *flow, double *copy)
{
    memcpy(copy, flow->system->guards, flow->system->guard_count * sizeof *copy);
}

/* The share of the span at which the first of the firing guards' chords meets zero. */
static double chord_share(const tac_flow *flow)
{
    double share = 1;
    for (size_t i = 0; i < flow->system->guard_count; i++)
        if (firing(&flow->watch.guards[i], flow->high[i]))
            share = fmin(share, flow->low[i] / (flow->low[i] - flow->high[i]));
    /* Staying off the ends makes both of them move, which the plain chord method fails to do. */
    return fmin(fmax(share, 0x1p-10), 1 - 0x1p-10);
}

static void predict_failure(tac_flow *flow, double time)
{
    tac_solver *solver = flow->solver;
    solver->culprit = (tac_culprit){0};
    solver->blaming = true;
    (void)evaluate(flow, time);
    solver->blaming = false;
    tac_system_blame(flow->system, false, true, &solver->culprit);
    tac_flow_blame(flow, time, &solver->culprit);
    flow->outlook = TAC_FAILURE;
}

/* Guards that cross together on paper may be a few roundings apart here. */
static double gather_simultaneous(tac_flow *flow, double time)
{
    double later =
        fmin(time * (1 + simultaneous_share), flow->solver->one_step ? flow->next_time : flow->end);
    if (flow->system->guard_count < 2 || !evaluate(flow, time))
        return time;
    size_t count = count_firing(flow);
    if (!evaluate(flow, later) || count_firing(flow) <= count)
        return time;
    keep_guards(flow, flow->high);
    return later;
}

/* Narrows the span to neighbouring doubles: by chords, and by halving whenever two of those in a
 * row have not halved it. A NaN is located as an event is, since a guard may fire before it. */
static void locate(tac_flow *flow, double early, double late, bool finite)
{
    double resolution = (late - early) * DBL_EPSILON / 16;
    for (int slow = 0; late - early > resolution;) {
        double width = late - early, time = early + width / 2;
        if (time <= early || time >= late)
            break;
        if (finite && slow < 2)
            time = fmin(fmax(early + width * chord_share(flow), nextafter(early, late)),
                        nextafter(late, early));
        bool finite_here = evaluate(flow, time);
        if (!finite_here || count_firing(flow)) {
            late = time;
            finite = finite_here;
            keep_guards(flow, flow->high);
        } else {
            early = time;
            keep_guards(flow, flow->low);
        }
        slow = late - early > width / 2 && slow < 2 ? slow + 1 : 0;
    }
    flow->outlook = TAC_CROSSING;
    if (!finite)
        predict_failure(flow, late);
    flow->end = finite ? gather_simultaneous(flow, late) : late;
}

/* Gives whether the span from `early`, whose guards are in `low`, is clear. */
static bool check(tac_flow *flow, double early, double late)
{
    bool finite = evaluate(flow, late), clear = finite && !count_firing(flow);
    const double *values = flow->system->guards;
    for (size_t i = 0; i < flow->system->guard_count && finite; i++) {
        tac_guard *guard = &flow->watch.guards[i];
        if (clear)
            learn(guard, values[i]);
        else
            guard->scale = fmax(guard->scale, fabs(values[i]));
    }
    keep_guards(flow, clear ? flow->low : flow->high);
    if (!clear)
        locate(flow, early, late, finite);
    return clear;
}

static bool any_is_leaving(const tac_flow *flow)
{
    for (size_t i = 0; i < flow->system->guard_count; i++)
        if (flow->watch.guards[i].leaving)
            return true;
    return false;
}

/* A guard on its threshold may leave it and come back within one step, as a ball does in its last
 * bounces. So until it has left, it is also probed at growing delays after the last event. */
void tac_guards_scan(tac_flow *flow)
{
    tac_guard_watch *watch = &flow->watch;
    double early = flow->begin;
    memcpy(flow->guards_at_begin, watch->guards, flow->system->guard_count * sizeof(tac_guard));
    if (watch->probe_delay == 0)
        watch->probe_delay = fmax(first_probe_share * flow->end, DBL_MIN);
    while (watch->probe_origin + watch->probe_delay < flow->end && any_is_leaving(flow)) {
        double probe = watch->probe_origin + watch->probe_delay;
        watch->probe_delay *= probe_growth;
        if (probe > early && !check(flow, early, probe))
            return;
        early = fmax(early, probe);
    }
    (void)check(flow, early, flow->end);
}

static void note_firing(tac_flow *flow, const tac_block *block, size_t index)
{
    double time = flow->end, least = flow->options->zeno_interval;
    double *fired_at =
        &flow->watch.guards[block->guard + index].fired_at[flow->crossed[block->guard + index] > 0];
    double interval = time - *fired_at;
    *fired_at = time;
    /* An adaptive solver's own first step could span all of a bounce that is within its tolerance.
     */
    flow->watch.first_step = first_probe_share * time;
    if (interval <= (least ? least : zeno_share * time))
        tac_flow_fail(flow, TACTUS_ZENO_BEHAVIOUR, block, time,
                      "Zeno behaviour: events are piling up, and guard %zu has fired again after "
                      "only %.3g",
                      index, interval);
}

/* A guard that crosses here in the direction that it ignores is on its threshold too. */
static void cross(tac_guard *guard, double low, double high)
{
    bool passes = guard->side && side_of(guard, low) != side_of(guard, high);
    if (!passes || fabs(high - low) > jump_share * guard->scale) {
        learn(guard, high);
        return;
    }
    guard->side = (int8_t)(guard->crossing == TACTUS_HYBRID_SIGN_CHANGE ? side_of(guard, high) : 0);
    guard->leaving = true;
    guard->band = fmax(fabs(low), fabs(high));
    guard->scale = 0;
}

void tac_guards_cross(tac_flow *flow)
{
    for (size_t b = 0; b < flow->reactive.count; b++) {
        const tac_block *block = flow->reactive.items[b];
        for (size_t k = 0, i = block->guard; k < block->kind->guard_count; k++, i++) {
            flow->crossed[i] = firing(&flow->watch.guards[i], flow->high[i]);
            if (flow->crossed[i])
                note_firing(flow, block, k);
            cross(&flow->watch.guards[i], flow->low[i], flow->high[i]);
        }
    }
}

/* A guard that rounding shows as crossed already keeps its side, and so fires as a jump. */
void tac_guards_rewind(tac_flow *flow, double time)
{
    if (flow->begin == flow->end)
        return;
    (void)evaluate(flow, time);
    for (size_t i = 0; i < flow->system->guard_count; i++) {
        tac_guard *guard = &flow->watch.guards[i];
        *guard = flow->guards_at_begin[i];
        if (!firing(guard, flow->system->guards[i]))
            learn(guard, flow->system->guards[i]);
    }
}

bool tac_guards_jump(tac_flow *flow, double time)
{
    bool any = false;
    const double *values = flow->system->guards;
    for (size_t b = 0; b < flow->reactive.count; b++) {
        const tac_block *block = flow->reactive.items[b];
        for (size_t i = block->guard; i < block->guard + block->kind->guard_count; i++) {
            tac_guard *guard = &flow->watch.guards[i];
            bool own_doing = block->handled && guard->crossing == TACTUS_HYBRID_SIGN_CHANGE;
            flow->crossed[i] = (int8_t)(own_doing ? 0 : firing(guard, values[i]));
            any |= flow->crossed[i] != 0;
            learn(guard, values[i]);
        }
    }
    keep_guards(flow, flow->low);
    flow->watch.probe_origin = time;
    flow->watch.probe_delay = first_probe_share * time;
    return any;
}
