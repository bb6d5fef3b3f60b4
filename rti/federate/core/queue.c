#include "federate/core/queue.h"

#include "base/heap.h"
#include "base/loan.h"

enum { MOST_SPARE_BYTES = 32 << 20 };

static const void *moved(const void *pointer, const tac_frame *frame, const tac_event *event)
{
    return event->bytes + ((const uint8_t *)pointer - (const uint8_t *)frame->raw.data);
}

tac_event *tac_event_new(tac_pool *pool, const tac_frame *frame)
{
    size_t needed = sizeof(tac_event) + frame->raw.size;
    uint32_t size_class = 64 - (uint32_t)__builtin_clzll(needed - 1);
    size_t capacity = (size_t)1 << size_class;
    tac_event *event = pool->spare[size_class];
    if (event) {
        pool->spare[size_class] = event->next;
        pool->spare_bytes -= capacity;
    } else {
        event = tac_reallocate(NULL, 1, capacity > MOST_SPARE_BYTES ? needed : capacity);
    }
    pool->used_bytes += capacity;
    event->arrival = pool->arrivals++;
    event->sender = NULL;
    event->body = NULL;
    event->loan = NULL;
    event->missing = event->cancelled = event->retractable = false;
    event->type = frame->type;
    event->size_class = (uint8_t)size_class;
    event->size = frame->raw.size;
    memcpy(event->bytes, frame->raw.data, frame->raw.size);
    if (frame->type == TAC_FRAME_MESSAGE) {
        event->message = frame->message;
        event->message.user_tag.data = moved(frame->message.user_tag.data, frame, event);
        event->message.values.data = moved(frame->message.values.data, frame, event);
    }
    return event;
}

void tac_event_free(tac_pool *pool, tac_event *event)
{
    if (event->body)
        tac_event_free(pool, event->body);
    if (event->loan) {
        pool->used_bytes -= event->loan->size;
        event->loan->end(event->loan);
    }
    size_t capacity = (size_t)1 << event->size_class;
    pool->used_bytes -= capacity;
    if (pool->spare_bytes + capacity > MOST_SPARE_BYTES) {
        free(event);
        return;
    }
    event->next = pool->spare[event->size_class];
    pool->spare[event->size_class] = event;
    pool->spare_bytes += capacity;
}

void tac_pool_release(tac_pool *pool)
{
    for (size_t i = 0; i < TAC_SIZE_CLASSES; i++) {
        while (pool->spare[i]) {
            tac_event *event = pool->spare[i];
            pool->spare[i] = event->next;
            free(event);
        }
    }
}

static inline bool before(const tac_heap_entry *a, const tac_heap_entry *b)
{
    if (a->time != b->time)
        return a->time < b->time;
    if (a->step_and_rank != b->step_and_rank)
        return a->step_and_rank < b->step_and_rank;
    return a->sequence < b->sequence;
}

static tac_heap_entry entry_for(tac_event *event)
{
    const tac_message_frame *message = &event->message;
    return (tac_heap_entry){message->tag.time,
                            (uint64_t)message->tag.step << 32 | event->sender->rank,
                            message->sequence, event};
}

TAC_DEFINE_HEAP(entries, tac_heap_entry, before, TAC_HEAP_UNINDEXED)

void tac_heap_push(tac_heap *heap, tac_event *event)
{
    TAC_RESERVE(*heap, heap->count + 1);
    entries_rise(heap->items, heap->count++, entry_for(event));
}

tac_event *tac_heap_pop(tac_heap *heap)
{
    return entries_take_first(heap->items, --heap->count).event;
}

void tac_heap_rerank(tac_heap *heap)
{
    for (size_t i = 0; i < heap->count; i++)
        heap->items[i] = entry_for(heap->items[i].event);
}

static int by_arrival(const void *a, const void *b)
{
    uint64_t x = ((const tac_heap_entry *)a)->event->arrival;
    uint64_t y = ((const tac_heap_entry *)b)->event->arrival;
    return (x > y) - (x < y);
}

void tac_heap_spill(tac_heap *heap, tac_line *line)
{
    if (heap->count == 0)
        return;
    for (tac_event *event; (event = tac_line_pop(line));)
        TAC_PUSH(*heap, (tac_heap_entry){.event = event});
    qsort(heap->items, heap->count, sizeof *heap->items, by_arrival);
    for (size_t i = 0; i < heap->count; i++)
        tac_line_push(line, heap->items[i].event);
    heap->count = 0;
}
