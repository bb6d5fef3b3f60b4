#include "time/tag.h"

tac_time tac_time_gap(tactus_time_type type, const tac_resolution *resolution, tac_time from,
                      tac_time to)
{
    if (to <= from)
        return 0;
    if (type == TACTUS_TIME_INT64)
        return to - from;
    /* The difference is exact unless it is at least half of `to`, so this takes a step or two. */
    tac_time gap =
        tac_time_round(resolution, tac_double_time(tac_time_double(to) - tac_time_double(from)));
    while (tac_time_sum(type, resolution, from, tac_time_round(resolution, gap)) < to)
        gap = tac_time_next(resolution, gap);
    return tac_time_round(resolution, gap);
}

bool tac_resolution_read(tactus_time_type type, uint64_t bits, tac_resolution *resolution)
{
    if (!tac_is_resolution(tac_time_double(bits)) || (bits && type != TACTUS_TIME_FLOAT64))
        return false;
    *resolution = tac_resolution_of(tac_time_double(bits));
    return true;
}

void tac_image_tag(tac_image *image, tac_tag *tag)
{
    TAC_IMAGE(image, tag->time);
    TAC_IMAGE(image, tag->step);
}
