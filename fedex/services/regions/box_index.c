#include "services/regions/box_index.h"

enum {
    LEAF_SIZE = 2,
    BUILD_COST = 8 /* of one box on one level, in comparisons */
};

/* It overlaps nothing, and widens nothing. */
static const tactus_range NOWHERE = {UINT64_MAX, 0};

/* Some boxes that have the same dimensions. Node 1 is the root, node n has the children 2n and
 * 2n + 1, and node `leaves` + i bounds the LEAF_SIZE boxes from position i * LEAF_SIZE. */
typedef struct tac_space {
    size_t width;                 /* the count of dimensions, and of ranges in each box and node */
    TAC_VECTOR(tac_spot *) spots; /* null where a box has been removed */
    TAC_VECTOR(tactus_range) boxes, nodes;
    size_t leaves, levels;
    size_t built; /* how many boxes the nodes hold: all, or none while it is a list */
    size_t removed;
    bool changed;         /* since the tree was built */
    uint64_t comparisons; /* likewise */
    uint32_t dimensions[];
} tac_space;

static inline tactus_range *box_at(const tac_space *space, size_t position)
{
    return space->boxes.items + position * space->width;
}

static inline tactus_range *node_at(const tac_space *space, size_t node)
{
    return space->nodes.items + node * space->width;
}

/* Returns whether it had to. */
static inline bool widen(tactus_range *bounds, const tactus_range *box, size_t width)
{
    bool widened = false;
    for (size_t i = 0; i < width; i++) {
        widened |= box[i].lower < bounds[i].lower || box[i].upper > bounds[i].upper;
        bounds[i].lower = box[i].lower < bounds[i].lower ? box[i].lower : bounds[i].lower;
        bounds[i].upper = box[i].upper > bounds[i].upper ? box[i].upper : bounds[i].upper;
    }
    return widened;
}

static void swap(tac_space *space, size_t a, size_t b)
{
    tac_spot *spot = space->spots.items[a];
    space->spots.items[a] = space->spots.items[b];
    space->spots.items[b] = spot;
    tactus_range *first = box_at(space, a), *second = box_at(space, b);
    for (size_t i = 0; i < space->width; i++) {
        tactus_range range = first[i];
        first[i] = second[i];
        second[i] = range;
    }
}

static inline uint64_t middle_of(const tac_space *space, size_t position, size_t axis)
{
    tactus_range range = box_at(space, position)[axis];
    return range.lower + (range.upper - range.lower) / 2;
}

/* Orders the boxes just so far that none before `cut` lies past one from `cut` on. */
static void divide(tac_space *space, size_t start, size_t cut, size_t end, size_t axis)
{
    while (end - start > 1) {
        uint64_t pick = (start * 31 + end) * UINT64_C(0x9e3779b97f4a7c15) >> 32;
        uint64_t pivot = middle_of(space, start + pick % (end - start), axis);
        size_t below = start, above = end;
        for (size_t next = start; next < above;) {
            uint64_t middle = middle_of(space, next, axis);
            if (middle < pivot)
                swap(space, below++, next++);
            else if (middle > pivot)
                swap(space, next, --above);
            else
                next++;
        }
        if (cut >= below && cut <= above)
            return;
        *(cut < below ? &end : &start) = cut < below ? below : above;
    }
}

/* The axis in which the boxes are smallest beside their bounds, whatever its scale. */
static size_t best_axis(const tac_space *space, const tactus_range *bounds, size_t start,
                        size_t end)
{
    size_t best = 0;
    double least = HUGE_VAL;
    for (size_t axis = 0; axis < space->width; axis++) {
        double sizes = 0;
        for (size_t i = start; i < end; i++)
            sizes += (double)(box_at(space, i)[axis].upper - box_at(space, i)[axis].lower);
        double share = sizes / (double)(bounds[axis].upper - bounds[axis].lower);
        if (share < least) {
            least = share;
            best = axis;
        }
    }
    return best;
}

/* The node has room for `room` boxes from `start`. */
static void build_node(tac_space *space, size_t node, size_t start, size_t room)
{
    size_t end = start + room < space->built ? start + room : space->built;
    tactus_range *bounds = node_at(space, node);
    for (size_t axis = 0; axis < space->width; axis++)
        bounds[axis] = NOWHERE;
    for (size_t i = start; i < end; i++)
        widen(bounds, box_at(space, i), space->width);
    if (node >= space->leaves)
        return;
    size_t cut = start + room / 2;
    if (cut < end)
        divide(space, start, cut, end, best_axis(space, bounds, start, end));
    build_node(space, 2 * node, start, room / 2);
    build_node(space, 2 * node + 1, cut, room / 2);
}

static void build(tac_space *space)
{
    size_t kept = 0;
    for (size_t i = 0; i < space->spots.count; i++)
        if (space->spots.items[i])
            swap(space, kept++, i);
    space->built = space->spots.count = kept;
    space->boxes.count = kept * space->width;
    for (space->leaves = space->levels = 1; space->leaves * LEAF_SIZE < kept; space->levels++)
        space->leaves *= 2;
    TAC_EXTEND(space->nodes, 2 * space->leaves * space->width);
    build_node(space, 1, 0, space->leaves * LEAF_SIZE);
    for (size_t i = 0; i < kept; i++)
        space->spots.items[i]->position = i;
    space->removed = space->comparisons = 0;
    space->changed = false;
}

static bool has_dimensions(const tac_space *space, const uint32_t *dimensions, size_t count)
{
    return space->width == count &&
           memcmp(space->dimensions, dimensions, count * sizeof *dimensions) == 0;
}

static tac_space *list_for(tac_box_index *index, const tac_box *box)
{
    size_t size = box->count * sizeof *box->dimensions;
    for (size_t i = 0; i < index->spaces.count; i++) {
        tac_space *space = index->spaces.items[i];
        if (space->built == 0 && has_dimensions(space, box->dimensions, box->count))
            return space;
    }
    tac_space *space = tac_allocate(1, sizeof *space + size);
    space->width = box->count;
    memcpy(space->dimensions, box->dimensions, size);
    TAC_PUSH(index->spaces, space);
    return space;
}

static void append(tac_space *space, tac_spot *spot, const tactus_range *ranges)
{
    spot->space = space;
    spot->position = space->spots.count;
    TAC_PUSH(space->spots, spot);
    TAC_EXTEND(space->boxes, space->spots.count * space->width);
    tac_box_index_move(spot, ranges);
}

void tac_box_index_add(tac_box_index *index, tac_spot *spot, const tac_box *box, void *item)
{
    spot->item = item;
    append(list_for(index, box), spot, box->ranges);
}

void tac_box_index_move(const tac_spot *spot, const tactus_range *ranges)
{
    tac_space *space = spot->space;
    tactus_range *box = box_at(space, spot->position);
    for (size_t axis = 0; axis < space->width; axis++)
        box[axis] = ranges[axis];
    space->changed = true;
    size_t node = spot->position < space->built ? space->leaves + spot->position / LEAF_SIZE : 0;
    while (node && widen(node_at(space, node), ranges, space->width))
        node /= 2;
}

static void drop_space(tac_box_index *index, tac_space *space)
{
    for (size_t i = index->spaces.count; i-- > 0;)
        if (index->spaces.items[i] == space)
            TAC_REMOVE(index->spaces, i);
    TAC_RELEASE(space->spots);
    TAC_RELEASE(space->boxes);
    TAC_RELEASE(space->nodes);
    free(space);
}

static void rebuild(tac_box_index *index, tac_space *space)
{
    for (size_t i = index->spaces.count; i-- > 0;) {
        tac_space *other = index->spaces.items[i];
        if (other == space || other->spots.count > 2 * space->spots.count ||
            !has_dimensions(other, space->dimensions, space->width))
            continue;
        for (size_t position = 0; position < other->spots.count; position++)
            if (other->spots.items[position])
                append(space, other->spots.items[position], box_at(other, position));
        drop_space(index, other);
        i = index->spaces.count; /* it may now be large enough for one that was passed over */
    }
    build(space);
}

void tac_box_index_remove(tac_box_index *index, tac_spot *spot)
{
    tac_space *space = spot->space;
    space->spots.items[spot->position] = NULL;
    *box_at(space, spot->position) = NOWHERE;
    *spot = (tac_spot){0};
    space->changed = true;
    if (++space->removed == space->spots.count)
        drop_space(index, space);
    else if (2 * space->removed > space->spots.count)
        rebuild(index, space);
}

static inline bool overlap(const tactus_range *a, const tactus_range *b, size_t width)
{
    for (size_t i = 0; i < width; i++)
        if (!tac_ranges_overlap(a[i], b[i]))
            return false;
    return true;
}

typedef struct hunt {
    const tactus_range *wanted;
    tac_box_visitor *visit;
    void *context;
    bool over;
} hunt;

static inline size_t scan(const tac_space *space, hunt *it, size_t start, size_t end)
{
    size_t i = start;
    for (; i < end && !it->over; i++)
        if (overlap(box_at(space, i), it->wanted, space->width))
            it->over = it->visit(space->spots.items[i]->item, it->context);
    return i - start;
}

/* Returns the count of comparisons. */
static size_t search(const tac_space *space, hunt *it)
{
    size_t comparisons = scan(space, it, space->built, space->spots.count);
    for (size_t node = space->built > 0; node && !it->over; comparisons++) {
        bool overlaps = overlap(node_at(space, node), it->wanted, space->width);
        if (overlaps && node < space->leaves) {
            node *= 2;
            continue;
        }
        if (overlaps) {
            size_t start = (node - space->leaves) * LEAF_SIZE, end = start + LEAF_SIZE;
            comparisons += scan(space, it, start, end < space->built ? end : space->built);
        }
        /* On to the right sibling of this node, or of the nearest above it that has one. */
        node = (node + 1) >> __builtin_ctzll(node + 1);
        node = node == 1 ? 0 : node;
    }
    return comparisons;
}

/* The box in the space's dimensions, with no limit in those that it lacks. */
static const tactus_range *project(tac_box_index *index, const tac_space *space, const tac_box *box)
{
    TAC_RESERVE(index->wanted, space->width);
    for (size_t axis = 0, next = 0; axis < space->width; axis++) {
        while (next < box->count && box->dimensions[next] < space->dimensions[axis])
            next++;
        index->wanted.items[axis] =
            next < box->count && box->dimensions[next] == space->dimensions[axis]
                ? box->ranges[next]
                : (tactus_range){0, UINT64_MAX};
    }
    return index->wanted.items;
}

void tac_box_index_visit(tac_box_index *index, const tac_box *box, tac_box_visitor *visit,
                         void *context)
{
    for (size_t i = index->spaces.count; i-- > 0;) {
        tac_space *space = index->spaces.items[i];
        if (space->changed &&
            space->comparisons > BUILD_COST * space->spots.count * (space->levels + 1)) {
            rebuild(index, space);
            i = index->spaces.count;
        }
    }
    hunt it = {.visit = visit, .context = context};
    for (size_t i = 0; i < index->spaces.count && !it.over; i++) {
        tac_space *space = index->spaces.items[i];
        it.wanted = project(index, space, box);
        size_t comparisons = search(space, &it);
        space->comparisons += comparisons;
        index->comparisons += comparisons;
    }
}

static bool keep(void *item, void *found)
{
    TAC_PUSH(*(tac_found *)found, item);
    return false;
}

void tac_box_index_find(tac_box_index *index, const tac_box *box, tac_found *found)
{
    found->count = 0;
    tac_box_index_visit(index, box, keep, found);
}

void tac_box_index_release(tac_box_index *index)
{
    TAC_RELEASE(index->spaces);
    TAC_RELEASE(index->wanted);
}
