#include "tools/profiler/timeline.h"

#include <math.h>

enum { DETAIL_WAITS = 12, MOST_DETAIL = 4000 };

tool_stretch tool_stretch_of(size_t federate, const tool_span *span, tool_cause cause)
{
    int64_t started = span->is_startup ? span->end : span->start;
    int64_t computed = span->work_end - (int64_t)span->segment.in_rti;
    return (tool_stretch){
        federate,
        {span->start, started, computed > started ? computed : started, span->work_end, span->end},
        cause};
}

void tool_timeline_open(tool_timeline *timeline, const tool_measurements *run)
{
    int64_t first = run->first_grant < run->last_departure ? run->first_grant : 0;
    bool is_short = first > 0;
    for (size_t i = 0; i < run->tracks.count; i++)
        is_short &= run->tracks.items[i]->requests <= 2 * DETAIL_WAITS;
    *timeline = (tool_timeline){
        .length = run->length,
        .slices = tac_allocate(run->federates.count, sizeof *timeline->slices),
        .detail_from = is_short ? first : first + (run->last_departure - first) / 2,
        .detail_to = run->last_departure,
        .detail_waits = tac_allocate(run->federates.count, sizeof *timeline->detail_waits)};
}

void tool_timeline_add(tool_timeline *timeline, const tool_stretch *stretch, bool awaits)
{
    double scale = (double)TOOL_SLICES / (double)timeline->length;
    for (size_t activity = 0; activity < TOOL_ACTIVITIES; activity++) {
        double from = (double)stretch->at[activity] * scale;
        double to = (double)stretch->at[activity + 1] * scale;
        for (size_t slice = (size_t)from; slice < TOOL_SLICES && (double)slice < to; slice++)
            timeline->slices[stretch->federate][slice][activity] +=
                fmin(to, (double)slice + 1) - fmax(from, (double)slice);
    }
    int64_t end = stretch->at[TOOL_ACTIVITIES];
    if (end <= timeline->detail_from || stretch->at[0] >= timeline->detail_to)
        return;
    TAC_PUSH(timeline->detail, *stretch);
    unsigned waits = timeline->detail_waits[stretch->federate] += awaits;
    if ((waits > DETAIL_WAITS || timeline->detail.count > MOST_DETAIL) && end < timeline->detail_to)
        timeline->detail_to = end;
}

void tool_timeline_release(tool_timeline *timeline)
{
    free(timeline->slices);
    free(timeline->detail_waits);
    TAC_RELEASE(timeline->detail);
}
