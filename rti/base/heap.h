/* A binary heap in its owner's array, least item first. It is defined anew for each type of item,
 * since a comparison through a pointer would cost more than all the rest. */
#ifndef TAC_BASE_HEAP_H
#define TAC_BASE_HEAP_H

#include <stddef.h>

/* For items that need not know where they are. */
#define TAC_HEAP_UNINDEXED(item, index) ((void)0)

/* `precedes(a, b)` orders two items, given by address. `placed(item, index)` is told of each item's
 * new index. The functions fill a hole at an index, and the owner keeps the array and the count:
 *
 *   NAME_rise(items, hole, item)            adds an item, if the hole is a new last place
 *   NAME_settle(items, count, hole, item)   replaces any item
 *   NAME_take_first(items, count)           gives the first; `count` is how many will be left */
/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is a type. */
#define TAC_DEFINE_HEAP(name, type, precedes, placed)                                              \
    __attribute__((always_inline)) static inline void name##_put(type *items, size_t hole,         \
                                                                 type item)                        \
    {                                                                                              \
        items[hole] = item;                                                                        \
        placed(&item, hole);                                                                       \
    }                                                                                              \
                                                                                                   \
    /* Moves the hole up past the items that `item` precedes. */                                   \
    __attribute__((always_inline)) static inline size_t name##_lift(type *items, size_t hole,      \
                                                                    const type *item)              \
    {                                                                                              \
        for (; hole > 0 && precedes(item, &items[(hole - 1) / 2]); hole = (hole - 1) / 2)          \
            name##_put(items, hole, items[(hole - 1) / 2]);                                        \
        return hole;                                                                               \
    }                                                                                              \
                                                                                                   \
    __attribute__((always_inline)) static inline void name##_rise(type *items, size_t hole,        \
                                                                  type item)                       \
    {                                                                                              \
        name##_put(items, name##_lift(items, hole, &item), item);                                  \
    }                                                                                              \
                                                                                                   \
    __attribute__((always_inline)) static inline void name##_settle(type *items, size_t count,     \
                                                                    size_t hole, type item)        \
    {                                                                                              \
        hole = name##_lift(items, hole, &item);                                                    \
        for (size_t child; (child = 2 * hole + 1) < count; hole = child) {                         \
            if (child + 1 < count)                                                                 \
                child += precedes(&items[child + 1], &items[child]);                               \
            if (!precedes(&items[child], &item))                                                   \
                break;                                                                             \
            name##_put(items, hole, items[child]);                                                 \
        }                                                                                          \
        name##_put(items, hole, item);                                                             \
    }                                                                                              \
                                                                                                   \
    /* The hole sinks to a leaf before the last item fills it, which halves the comparisons. */    \
    __attribute__((always_inline)) static inline type name##_take_first(type *items, size_t count) \
    {                                                                                              \
        type first = items[0];                                                                     \
        size_t hole = 0;                                                                           \
        for (size_t child = 1; child < count; child = 2 * hole + 1) {                              \
            child += child + 1 < count && precedes(&items[child + 1], &items[child]);              \
            name##_put(items, hole, items[child]);                                                 \
            hole = child;                                                                          \
        }                                                                                          \
        name##_rise(items, hole, items[count]);                                                    \
        return first;                                                                              \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
