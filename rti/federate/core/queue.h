/* Frames that wait for their callbacks, and the queues that hold them. */
#ifndef TAC_FEDERATE_QUEUE_H
#define TAC_FEDERATE_QUEUE_H

#include "wire/frames.h"
#include "wire/ledger.h"

typedef struct tac_peer tac_peer;

/* A frame with its own copy of its bytes. */
typedef struct tac_event {
    struct tac_event *next;
    uint64_t arrival;       /* its place among all the federate's events */
    tac_peer *sender;       /* of a message */
    struct tac_event *body; /* of an announced message, once it has landed */
    struct tac_loan *loan;  /* holds a large message's bytes, in place of `bytes` */
    tac_frame_type type;
    uint8_t size_class;
    bool missing, cancelled; /* an announced message whose body has not landed, or never will */
    bool retractable;        /* it has an entry in its sender's ledger */
    size_t size;
    tac_message_frame message; /* if it is one; it points into `bytes`, the loan or the body */
    uint8_t bytes[];
} tac_event;

/* Used events are kept by size, in powers of two, so that the steady state allocates nothing. */
enum { TAC_SIZE_CLASSES = 48 };
typedef struct tac_pool {
    tac_event *spare[TAC_SIZE_CLASSES];
    size_t spare_bytes;
    size_t used_bytes;
    uint64_t arrivals;
} tac_pool;

tac_event *tac_event_new(tac_pool *pool, const tac_frame *frame);
/* Frees its body too. */
void tac_event_free(tac_pool *pool, tac_event *event);
void tac_pool_release(tac_pool *pool);

/* First in, first out; empty when zeroed. */
typedef struct tac_line {
    tac_event *first, *last;
} tac_line;

static inline void tac_line_push(tac_line *line, tac_event *event)
{
    event->next = NULL;
    *(line->first ? &line->last->next : &line->first) = event;
    line->last = event;
}

static inline void tac_line_push_first(tac_line *line, tac_event *event)
{
    if (!line->first)
        line->last = event;
    event->next = line->first;
    line->first = event;
}

static inline tac_event *tac_line_pop(tac_line *line)
{
    tac_event *event = line->first;
    if (event)
        line->first = event->next;
    return event;
}

/* The key is copied out of the event, since most comparisons are ties on the tag. */
typedef struct tac_heap_entry {
    tac_time time;
    uint64_t step_and_rank;
    uint64_t sequence;
    tac_event *event;
} tac_heap_entry;

/* Messages by (tag, sender's name, sender's sequence number); empty when zeroed. */
typedef TAC_VECTOR(tac_heap_entry) tac_heap;

struct tac_peer {
    uint32_t handle;
    uint32_t rank;           /* rises in order of name */
    size_t mentions;         /* by events, plus one while it is joined */
    struct tac_route *route; /* in a federation with direct routes, while it is joined */
    tac_ledger retractable;  /* its messages to this federate */
    bool has_withdrawn;      /* false if no entry there is TAC_WITHDRAWN */
    bool left;
    char name[];
};

void tac_heap_push(tac_heap *heap, tac_event *event);
tac_event *tac_heap_pop(tac_heap *heap);

/* Takes up the peers' new ranks, which must be in the same order as the old ones. */
void tac_heap_rerank(tac_heap *heap);

/* Empties the heap into the line, and leaves the whole line in order of arrival. */
void tac_heap_spill(tac_heap *heap, tac_line *line);

static inline tac_event *tac_heap_first(const tac_heap *heap)
{
    return heap->count ? heap->items[0].event : NULL;
}

#endif
