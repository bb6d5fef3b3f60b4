/* A binary heap of things that are due, by time and then by rank. Each knows its slot, so it can be
 * moved or removed in logarithmic time. */
#ifndef TAC_DEVS_SCHEDULE_H
#define TAC_DEVS_SCHEDULE_H

#include "base/heap.h"
#include "base/memory.h"

#include <tactus/devs_model.h>

#define TAC_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define TAC_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define TAC_INLINE __attribute__((always_inline)) static inline

/* The first member of whatever is scheduled. */
typedef struct tac_scheduled {
    uint64_t rank;
    uint32_t slot;     /* zero when it is not in the heap */
    uint32_t imminent; /* for the owner: it fires in the step that is under way, or comes next */
} tac_scheduled;

typedef struct tac_schedule_slot {
    double time;
    tac_scheduled *item;
} tac_schedule_slot;

/* Slots count from 1. The first is NEVER in an empty heap, so reading it needs no test. */
typedef struct tac_schedule {
    tac_schedule_slot *slots;
    size_t count, capacity;
} tac_schedule;

static inline void tac_schedule_init(tac_schedule *schedule)
{
    *schedule = (tac_schedule){0};
    schedule->slots = tac_grow(NULL, &schedule->capacity, 2, sizeof(tac_schedule_slot));
    schedule->slots[1] = (tac_schedule_slot){TACTUS_DEVS_NEVER, NULL};
}

TAC_INLINE double tac_schedule_time(const tac_schedule *schedule)
{
    return schedule->slots[1].time;
}

TAC_INLINE bool tac_slot_precedes(const tac_schedule_slot *a, const tac_schedule_slot *b)
{
    if (TAC_UNLIKELY(a->time == b->time))
        return a->item->rank < b->item->rank;
    return a->time < b->time;
}

TAC_INLINE void tac_slot_placed(const tac_schedule_slot *entry, size_t index)
{
    entry->item->slot = (uint32_t)index + 1;
}

TAC_DEFINE_HEAP(tac_slots, tac_schedule_slot, tac_slot_precedes, tac_slot_placed)

/* Fills the hole at `slot`, and lets the entry rise or sink to its place. */
TAC_INLINE void tac_schedule_settle(tac_schedule *schedule, size_t slot, tac_schedule_slot entry)
{
    tac_slots_settle(schedule->slots + 1, schedule->count, slot - 1, entry);
}

/* Adds the item, or moves it. */
TAC_INLINE void tac_schedule_set(tac_schedule *schedule, tac_scheduled *item, double time)
{
    size_t slot = item->slot;
    if (!slot) {
        slot = ++schedule->count;
        if (TAC_UNLIKELY(slot == schedule->capacity))
            schedule->slots =
                tac_grow(schedule->slots, &schedule->capacity, slot + 1, sizeof(tac_schedule_slot));
    }
    tac_schedule_settle(schedule, slot, (tac_schedule_slot){time, item});
}

/* Does nothing if the item is not in the heap. */
TAC_INLINE void tac_schedule_remove(tac_schedule *schedule, tac_scheduled *item)
{
    size_t slot = item->slot;
    if (!slot)
        return;
    item->slot = 0;
    size_t last = schedule->count--;
    if (slot != last)
        tac_schedule_settle(schedule, slot, schedule->slots[last]);
    schedule->slots[last].time = TACTUS_DEVS_NEVER;
}

#endif
