#include "tools/profiler/clock_map.h"

#include "base/clock.h"

#define FIRST_WINDOW (250 * TAC_MILLISECOND)
/* Two clocks part by at most one in so many. A greater change of the gap is a delay. */
#define DRIFT 5000

static void keep(tool_clock_map *map, tool_clock_sample sample)
{
    int64_t window = FIRST_WINDOW << map->doublings;
    tool_clock_sample *last = map->count ? &map->samples[map->count - 1] : NULL;
    if (!last || sample.sent / window > last->sent / window)
        map->samples[map->count++] = sample;
    else if (sample.gap < last->gap && sample.sent >= last->sent)
        *last = sample;
}

void tool_clock_map_add(tool_clock_map *map, int64_t sent, int64_t arrived)
{
    while (map->count == TOOL_MOST_CLOCK_SAMPLES) {
        map->doublings++;
        map->count = 0;
        for (size_t i = 0; i < TOOL_MOST_CLOCK_SAMPLES; i++)
            keep(map, map->samples[i]);
    }
    keep(map, (tool_clock_sample){sent, arrived - sent});
}

static void limit_by(tool_clock_sample *sample, int64_t neighbours_gap, int64_t distance)
{
    if (sample->gap > neighbours_gap + distance / DRIFT)
        sample->gap = neighbours_gap + distance / DRIFT;
}

void tool_clock_map_finish(tool_clock_map *map, int64_t round_trip)
{
    tool_clock_sample *samples = map->samples;
    int64_t least = INT64_MAX;
    for (size_t i = 0; i < map->count; i++)
        least = samples[i].gap < least ? samples[i].gap : least;
    /* Nothing came before it was sent, and something within a round trip: it is our own clock. */
    if (!map->count || (least >= 0 && least <= round_trip)) {
        map->count = 0;
        return;
    }
    for (size_t i = 1; i < map->count; i++)
        limit_by(&samples[i], samples[i - 1].gap, samples[i].sent - samples[i - 1].sent);
    for (size_t i = map->count - 1; i > 0; i--)
        limit_by(&samples[i - 1], samples[i].gap, samples[i].sent - samples[i - 1].sent);
    for (size_t i = 0; i < map->count; i++)
        samples[i].gap -= round_trip / 2;
    map->error = round_trip / 2 + 100 * TAC_MICROSECOND;
}

int64_t tool_clock_map_convert(const tool_clock_map *map, int64_t reading)
{
    if (!map->count)
        return reading;
    const tool_clock_sample *before = map->samples, *after = before + map->count - 1;
    if (before->sent == after->sent)
        return reading + before->gap;
    /* Outside the samples, the drift is that from the first to the last. */
    bool is_inside = reading > before->sent && reading < after->sent;
    while (is_inside && after - before > 1) {
        const tool_clock_sample *middle = before + (after - before) / 2;
        *(middle->sent <= reading ? &before : &after) = middle;
    }
    double share = (double)(reading - before->sent) / (double)(after->sent - before->sent);
    return reading + before->gap + (int64_t)(share * (double)(after->gap - before->gap));
}
