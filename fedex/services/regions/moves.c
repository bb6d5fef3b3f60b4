/* Commits: regions move, and the objects whose scope that may change are reviewed. */
#include "services/regions/internal.h"

/* How many more moves of the same length a region's leeway has room for. */
enum { LEEWAY_MOVES = 16 };

/* Lists the subscribed objects that a region lies over now, each once for a `mark`. */
static void note_passed(tac_distribution *distribution, const tac_region *region, uint64_t mark)
{
    tac_instances *passed = &distribution->passed;
    size_t kept = passed->count;
    for (size_t i = 0; i < region->subscriptions.uses.count; i++)
        if (region->subscriptions.uses.items[i]->kind == TAC_IN_OBJECTS)
            tac_list_near(region, region->subscriptions.uses.items[i]->class_id, passed);
    for (size_t i = kept; i < passed->count; i++) {
        tac_scope *scope = passed->items[i]->scope;
        if (scope && scope->mark != mark) {
            scope->mark = mark;
            passed->items[kept++] = passed->items[i];
        }
    }
    passed->count = kept;
}

static bool read_ranges(tac_reader *reader, size_t count, tactus_range *ranges)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t lower = tac_read_uint(reader), size = tac_read_uint(reader);
        if (size == 0 || size > TACTUS_LARGEST_BOUND || lower > TACTUS_LARGEST_BOUND - size)
            return false;
        ranges[i] = (tactus_range){lower, lower + size};
    }
    return true;
}

static bool holds(const tactus_range *outer, const tactus_range *inner, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (inner[i].lower < outer[i].lower || inner[i].upper > outer[i].upper)
            return false;
    return true;
}

/* The range, with room for the move that led to it to go on. */
static tactus_range room_around(tactus_range from, tactus_range to)
{
    uint64_t down = from.lower > to.lower ? from.lower - to.lower : 0;
    uint64_t up = to.upper > from.upper ? to.upper - from.upper : 0;
    return (tactus_range){down > to.lower / LEEWAY_MOVES ? 0 : to.lower - down * LEEWAY_MOVES,
                          up > (TACTUS_LARGEST_BOUND - to.upper) / LEEWAY_MOVES
                              ? TACTUS_LARGEST_BOUND
                              : to.upper + up * LEEWAY_MOVES};
}

/* Whether each subscription region either holds all of the box, or is apart from it. */
static bool is_calm(tac_distribution *distribution, const tac_box *box)
{
    tac_box_index_find(&distribution->subscriptions, box, &distribution->found);
    for (size_t i = 0; i < distribution->found.count; i++) {
        const tac_box *other = &((tac_region *)distribution->found.items[i])->box;
        if (other->count != box->count ||
            memcmp(other->dimensions, box->dimensions, box->count * sizeof *box->dimensions) != 0 ||
            !holds(other->ranges, box->ranges, box->count))
            return false;
    }
    return true;
}

/* Returns whether the region, which has yet to move to `ranges`, will overlap what it does now.
 * Among subscriptions that keep changing a leeway would be wasted, so none is looked for. */
static bool stays_in_leeway(tac_distribution *distribution, tac_region *region,
                            const tactus_range *ranges)
{
    size_t count = region->box.count;
    bool current = region->leeway_version == distribution->version;
    if (current && holds(region->leeway, ranges, count))
        return true;
    region->leeway_version = distribution->version;
    for (size_t i = 0; i < count; i++)
        region->leeway[i] = room_around(region->box.ranges[i], ranges[i]);
    if (!current ||
        !is_calm(distribution, &(tac_box){count, region->box.dimensions, region->leeway}))
        region->leeway[0] = (tactus_range){0};
    return false;
}

static void move(tac_distribution *distribution, tac_region *region, const tactus_range *ranges,
                 uint64_t mark)
{
    bool subscribed = region->subscriptions.uses.count;
    if (region->updates.uses.count) {
        tac_box_index_move(&region->updates.spot, ranges);
        if (!stays_in_leeway(distribution, region, ranges) || subscribed)
            TAC_PUSH(distribution->moved, region);
    } else {
        region->leeway[0] = (tactus_range){0};
    }
    if (subscribed)
        note_passed(distribution, region, mark);
    for (size_t i = 0; i < region->box.count; i++)
        region->box.ranges[i] = ranges[i];
    if (subscribed) {
        distribution->version++;
        tac_box_index_move(&region->subscriptions.spot, ranges);
        note_passed(distribution, region, mark);
    }
}

/* All move before any is judged, so that no state in between shows. */
void tac_on_commit_regions(tac_member *member, const tac_commit_regions_frame *frame)
{
    const tac_interest *interest = tac_ensure_interest(member);
    tac_distribution *distribution = tac_distribution_of(member->federation);
    uint64_t mark = ++distribution->stamps;
    distribution->moved.count = distribution->passed.count = 0;
    for (tac_reader reader = tac_reader_of(frame->ranges); reader.left;) {
        tactus_range ranges[TAC_FOM_MOST_DIMENSIONS];
        uint64_t number = tac_read_uint(&reader);
        __builtin_prefetch(tac_region_of(interest, number + 4)); /* they mostly come in order */
        tac_region *region = tac_region_of(interest, number);
        if (!region || !read_ranges(&reader, region->box.count, ranges)) {
            tac_reject(member->session, "it commits a region that it lacks, or an empty range");
            return;
        }
        move(distribution, region, ranges, mark);
    }
    uint64_t followed = ++distribution->stamps;
    for (size_t i = 0; i < distribution->moved.count; i++) {
        const tac_uses *uses = &distribution->moved.items[i]->updates.uses;
        for (size_t use = 0; use < uses->count; use++) {
            tac_instance *instance = uses->items[use]->instance;
            if (instance->scope->mark != followed) /* several of its regions may have moved */
                tac_scope_follow_move(member, instance);
            instance->scope->mark = followed;
        }
    }
    for (size_t i = 0; i < distribution->passed.count; i++)
        tac_scope_review_for(member, distribution->passed.items[i]);
}
