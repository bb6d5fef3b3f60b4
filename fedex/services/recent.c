#include "services/recent.h"

#include "services/objects/objects.h"
#include "wire/directed.h"
#include "wire/explanation.h"

enum { KEPT_INTERACTIONS = 16, LARGEST_VALUES = 1024 };

typedef struct kept_interaction {
    const tac_member *sender; /* null once it has left, and its name is in the next */
    char *former_sender;
    uint32_t class_id, stamp;
    tac_recent_state state;
    uint64_t object, receivers;
    tac_time time;
    tac_buffer values, object_name;
} kept_interaction;

typedef struct recent_ring {
    uint64_t count; /* of all that have been noted */
    kept_interaction items[KEPT_INTERACTIONS];
} recent_ring;

static recent_ring *ring_of(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_recent_service, federation, federation);
}

/* The object may be gone by the time that anyone asks. */
__attribute__((noinline)) static tactus_bytes note_target(kept_interaction *kept,
                                                          const tac_message_frame *message)
{
    const tac_instance *instance = tac_find_instance(kept->sender->federation, message->target);
    tactus_bytes name = tac_text_bytes(instance && instance->name ? instance->name->name : NULL);
    kept->object = message->target;
    kept->object_name.size = 0;
    tac_buffer_append(&kept->object_name, name.data, name.size);
    tac_reader values = tac_reader_of(message->values);
    kept->class_id = tac_read_directed_class(&values);
    return (tactus_bytes){values.next, values.left};
}

void tac_note_interaction(const tac_member *sender, const tac_message_frame *message,
                          const tac_members *receivers, bool direct)
{
    recent_ring *ring = ring_of(sender->federation);
    kept_interaction *kept = &ring->items[ring->count++ % KEPT_INTERACTIONS];
    kept->sender = sender;
    kept->class_id = (uint32_t)message->target;
    kept->object = 0;
    kept->stamp = message->stamp;
    kept->time = message->tag.time;
    kept->receivers = receivers->count;
    for (size_t i = 0; i < receivers->count; i++)
        kept->receivers -= receivers->items[i] == sender;
    tactus_bytes values =
        message->kind == TAC_DIRECTED ? note_target(kept, message) : message->values;
    kept->state = direct                         ? TAC_RECENT_DIRECT
                  : values.size > LARGEST_VALUES ? TAC_RECENT_TOO_LARGE
                                                 : TAC_RECENT_KEPT;
    kept->values.size = 0;
    if (kept->state == TAC_RECENT_KEPT)
        tac_buffer_append(&kept->values, values.data, values.size);
}

void tac_put_recent_interactions(const tac_federation *federation, tac_buffer *frames)
{
    const recent_ring *ring = ring_of(federation);
    for (uint64_t number = ring->count; number && ring->count - number < KEPT_INTERACTIONS;
         number--) {
        const kept_interaction *kept = &ring->items[(number - 1) % KEPT_INTERACTIONS];
        TAC_PUT(frames, recent, .number = number,
                .sender = tac_text_bytes(kept->sender ? kept->sender->name : kept->former_sender),
                .class_id = kept->class_id, .object = kept->object,
                .name = tac_buffer_bytes(&kept->object_name), .stamp = kept->stamp,
                .time = kept->time, .receivers = kept->receivers, .state = kept->state,
                .values = tac_buffer_bytes(&kept->values));
    }
}

static void leaving(tac_member *member, tac_departure departure)
{
    (void)departure;
    for (size_t i = 0; i < KEPT_INTERACTIONS; i++) {
        kept_interaction *kept = &ring_of(member->federation)->items[i];
        if (kept->sender != member)
            continue;
        free(kept->former_sender);
        kept->former_sender = tac_copy_text(member->name);
        kept->sender = NULL;
    }
}

static void free_federation(tac_federation *federation)
{
    for (size_t i = 0; i < KEPT_INTERACTIONS; i++) {
        kept_interaction *kept = &ring_of(federation)->items[i];
        free(kept->former_sender);
        tac_buffer_release(&kept->values);
        tac_buffer_release(&kept->object_name);
    }
}

tac_fedex_service tac_fedex_recent_service = {
    .sizes = {.federation = sizeof(recent_ring)},
    .leaving = leaving,
    .free_federation = free_federation,
};
