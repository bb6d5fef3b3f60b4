#include "services/best_effort.h"

#include "core/routing.h"
#include "services/objects/objects.h"
#include "wire/annex.h"
#include "wire/directed.h"

/* Well under the backlog at which senders wait, and well over what a receipt may lag by. */
enum { BEHIND = TAC_CREDIT_WINDOW };

/* What is kept of one object for one receiver: message frames, oldest first, no two of which have
 * the same attribute. */
typedef struct kept_object {
    struct kept_object *next, *previous;
    uint64_t id;
    tac_buffer frames;
} kept_object;

typedef struct receiver_part {
    tac_map objects;
    kept_object *first, *last; /* the order in which they are passed on */
    bool listed;               /* among the federation's `behind` */
    bool unread;               /* it says that much has arrived and is not yet delivered */
    uint32_t congested;        /* the peer on a direct route for which it waits, or zero */
} receiver_part;

typedef struct federation_part {
    tactus_best_effort rule;
    bool relayed; /* its federates have been told to keep such messages off direct routes */
    tac_members behind;
} federation_part;

typedef struct scratch_part {
    tac_buffer values, frames;
    tac_set attributes;
} scratch_part;

static receiver_part *part_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_best_effort_service, member, member);
}

static federation_part *part_in(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_best_effort_service, federation, federation);
}

static scratch_part *scratch_of(const tac_fedex *fedex)
{
    return TAC_PART(tac_fedex_best_effort_service, executive, fedex);
}

/* The session's, so that a restore keeps the count. */
static uint64_t *dropped_for(const tac_member *member)
{
    return TAC_PART(tac_fedex_best_effort_service, session, member->session);
}

uint64_t tac_dropped_for(const tac_member *member)
{
    return *dropped_for(member);
}

/* A save must find every message in a queue, so nothing is kept back during one. */
static bool is_behind(const tac_member *member)
{
    return (tac_backlog(member->session) > BEHIND || part_of(member)->unread) &&
           !member->federation->logs_output;
}

/* Appends the message with only those of its values that are in the set, or with only the others,
 * unless that leaves none. Returns how many it has left out. */
static size_t put_part(tac_buffer *out, scratch_part *scratch, tac_message_frame message,
                       const tac_set *attributes, bool inside)
{
    size_t taken = 0, left_out = 0;
    tac_buffer_clear(&scratch->values);
    tac_reader reader = tac_reader_of(message.values);
    for (tac_value value; tac_read_value(&reader, &value);) {
        if (value.handle && tac_set_has(attributes, value.handle) != inside) {
            left_out++;
            continue;
        }
        taken += value.handle != 0; /* the annex goes with every part */
        tac_put_value(&scratch->values, value);
    }
    message.values = tac_buffer_bytes(&scratch->values);
    if (taken)
        tac_put_message(out, &message);
    return left_out;
}

static void forget(receiver_part *self, kept_object *kept)
{
    *(kept->previous ? &kept->previous->next : &self->first) = kept->next;
    *(kept->next ? &kept->next->previous : &self->last) = kept->previous;
    tac_map_remove(&self->objects, kept->id);
    tac_buffer_release(&kept->frames);
    free(kept);
}

/* The receiver may have acquired an attribute meanwhile, and then has a newer value of its own. */
static void pass_on(tac_member *receiver, kept_object *kept)
{
    const tac_instance *instance = tac_find_instance(receiver->federation, kept->id);
    const tac_holding *holding = instance ? tac_holding_of(instance, receiver) : NULL;
    const tac_set *owned = holding ? &holding->owned : &(const tac_set){0};
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&kept->frames));
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);)
        *dropped_for(receiver) +=
            put_part(tac_outbox(receiver->session), scratch_of(receiver->federation->fedex),
                     frame.message, owned, false);
    forget(part_of(receiver), kept);
}

/* Drops the kept values of these attributes. */
static void supersede(tac_member *receiver, kept_object *kept, const tac_set *attributes)
{
    scratch_part *scratch = scratch_of(receiver->federation->fedex);
    tac_buffer_clear(&scratch->frames);
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&kept->frames));
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);)
        *dropped_for(receiver) +=
            put_part(&scratch->frames, scratch, frame.message, attributes, false);
    tac_buffer_clear(&kept->frames);
    tac_buffer_append(&kept->frames, scratch->frames.data, scratch->frames.size);
}

static kept_object *start_keeping(tac_member *receiver, uint64_t id)
{
    receiver_part *self = part_of(receiver);
    kept_object *kept = TAC_NEW(kept_object);
    *kept = (kept_object){.previous = self->last, .id = id};
    *(self->last ? &self->last->next : &self->first) = kept;
    self->last = kept;
    tac_map_put(&self->objects, id, kept);
    if (!self->listed) {
        self->listed = true;
        TAC_PUSH(part_in(receiver->federation)->behind, receiver);
        receiver->federation->attendants++;
    }
    return kept;
}

static tactus_bytes retyped_in(const tac_message_frame *message)
{
    tac_reader reader = tac_reader_of(tac_annex_of(message));
    return reader.left ? tac_read_bytes(&reader) : (tactus_bytes){0};
}

static bool is_best_effort_interaction(const tactus_fom *fom, const tac_message_frame *message)
{
    uint32_t id = message->kind == TAC_DIRECTED ? tac_directed_class_of(message->values)
                                                : (uint32_t)message->target;
    return tac_fom_is_best_effort(&fom->interactions.classes.items[id].facts) !=
           tac_list_has(retyped_in(message), TAC_WHOLE_CLASS);
}

/* Lists the update's attributes, or only the best-effort ones. Returns whether those are all. */
static bool list_attributes(const tactus_fom *fom, const tac_message_frame *message,
                            bool only_best_effort, tac_set *attributes)
{
    bool all = true;
    tactus_bytes retyped = retyped_in(message);
    attributes->count = 0;
    tac_reader reader = tac_reader_of(message->values);
    for (tac_value value; tac_read_value(&reader, &value);) {
        if (!value.handle)
            continue;
        bool best_effort =
            tac_fom_is_best_effort(&fom->objects.members.items[value.handle].facts) !=
            tac_list_has(retyped, value.handle);
        all &= best_effort;
        if (best_effort || !only_best_effort)
            tac_set_add(attributes, value.handle);
    }
    return all;
}

/* However large it is, its sender is not charged for it. */
static bool send_free(const tac_member *receiver, tactus_bytes frame)
{
    if (tac_backlog(receiver->session) + frame.size <= TAC_CONGESTED_BACKLOG ||
        receiver->federation->logs_output)
        return false;
    tac_buffer_append(tac_outbox(receiver->session), frame.data, frame.size);
    return true;
}

static bool take_update(tac_member *sender, tac_member *receiver, const tac_frame *frame,
                        kept_object *kept)
{
    const tac_message_frame *message = &frame->message;
    const tactus_fom *fom = receiver->federation->fom;
    scratch_part *scratch = scratch_of(receiver->federation->fedex);
    tac_set *attributes = &scratch->attributes;
    if (kept) {
        list_attributes(fom, message, false, attributes);
        supersede(receiver, kept, attributes);
    }
    bool all = list_attributes(fom, message, true, attributes);
    if (!is_behind(receiver) || tac_set_is_empty(attributes))
        return all && send_free(receiver, frame->raw);
    kept = kept ? kept : start_keeping(receiver, message->target);
    put_part(&kept->frames, scratch, *message, attributes, true);
    if (!all) {
        put_part(tac_outbox(receiver->session), scratch, *message, attributes, false);
        tac_note_routed(sender, receiver, message);
    }
    return true;
}

bool tac_may_drop(const tac_member *receiver, size_t size)
{
    const receiver_part *self = part_of(receiver);
    return tac_backlog(receiver->session) + size > BEHIND || self->first || self->unread;
}

bool tac_drop_or_keep(tac_member *sender, tac_member *receiver, tactus_bytes frame)
{
    const receiver_part *self = part_of(receiver);
    if (!tac_may_drop(receiver, frame.size))
        return false;
    tac_reader reader = tac_reader_of(frame);
    tac_frame whole;
    if (!tac_read_frame(&reader, &whole))
        return false;
    const tac_message_frame *message = &whole.message;
    bool ordered = message->stamp == TAC_TIMESTAMP_ORDER;
    if (message->kind == TAC_INTERACTION || message->kind == TAC_DIRECTED) {
        if (ordered || !is_best_effort_interaction(receiver->federation->fom, message))
            return false;
        if (!is_behind(receiver))
            return send_free(receiver, frame);
        ++*dropped_for(receiver);
        return true;
    }
    kept_object *kept = tac_map_get(&self->objects, message->target);
    if (message->kind == TAC_UPDATE && !ordered)
        return take_update(sender, receiver, &whole, kept);
    if (kept) /* or the older values would come last */
        pass_on(receiver, kept);
    return false;
}

static void unlist(tac_member *member)
{
    part_of(member)->listed = false;
    tac_members_remove(&part_in(member->federation)->behind, member);
    member->federation->attendants--;
}

static void settle(tac_federation *federation)
{
    const tac_members *behind = &part_in(federation)->behind;
    for (size_t i = behind->count; i-- > 0;) {
        tac_member *member = behind->items[i];
        while (part_of(member)->first && !is_behind(member))
            pass_on(member, part_of(member)->first);
        if (!part_of(member)->first)
            unlist(member);
    }
}

static bool has_frame_from(const kept_object *kept, const tac_member *sender)
{
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&kept->frames));
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);)
        if (frame.message.sender == sender->handle)
            return true;
    return false;
}

/* No message may follow the news that its sender has left. */
static void leaving(tac_member *member, tac_departure departure)
{
    (void)departure;
    if (part_of(member)->listed)
        unlist(member);
    const tac_members *behind = &part_in(member->federation)->behind;
    for (size_t i = 0; i < behind->count; i++) {
        for (kept_object *kept = part_of(behind->items[i])->first, *next; kept; kept = next) {
            next = kept->next;
            if (has_frame_from(kept, member))
                pass_on(behind->items[i], kept);
        }
    }
}

const tac_member *tac_sends_held_by(const tac_member *member)
{
    return tac_waits_for_credit(member->session)
               ? member->session->held_by->member
               : tac_map_get(&member->federation->members_by_handle, part_of(member)->congested);
}

static void on_congested(tac_member *member, const tac_congested_frame *frame)
{
    part_of(member)->congested = frame->receiver;
}

static void on_undelivered(tac_member *member, const tac_undelivered_frame *frame)
{
    part_of(member)->unread = frame->much;
}

static tactus_status creating(tac_session *session, tac_federation *federation,
                              const tac_create_frame *frame, tac_error *error)
{
    (void)session;
    if (frame->best_effort > TACTUS_BEST_EFFORT_WAIT)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "%u is not a tactus_best_effort",
                        frame->best_effort);
    part_in(federation)->rule = frame->best_effort;
    return TACTUS_OK;
}

static void tell_rule(tac_member *member)
{
    TAC_TELL(member, dropping, .own = member->drops,
             .relayed = part_in(member->federation)->relayed);
}

/* Only the executive can drop for one receiver, so such messages then keep off direct routes. */
static void admitted(tac_member *member, const tac_join_frame *frame)
{
    tac_federation *federation = member->federation;
    federation_part *self = part_in(federation);
    uint32_t rule = frame->best_effort ? frame->best_effort : self->rule;
    member->drops = rule ? rule == TACTUS_BEST_EFFORT_DROP : member->standard;
    *dropped_for(member) = 0;
    if (member->drops && federation->routes == TACTUS_ROUTES_DIRECT && !self->relayed) {
        self->relayed = true;
        for (size_t i = 0; i < federation->members.count; i++)
            tell_rule(federation->members.items[i]);
    } else if (member->drops || self->relayed) {
        tell_rule(member);
    }
}

static void replaced(tac_federation *past, tac_federation *restored)
{
    part_in(restored)->rule = part_in(past)->rule;
    part_in(restored)->relayed = part_in(past)->relayed;
}

static void restored(tac_federation *federation)
{
    for (size_t i = 0; i < federation->members.count; i++)
        if (federation->members.items[i]->drops || part_in(federation)->relayed)
            tell_rule(federation->members.items[i]);
}

static void free_federation(tac_federation *federation)
{
    TAC_RELEASE(part_in(federation)->behind);
}

static void free_kept(void *kept)
{
    tac_buffer_release(&((kept_object *)kept)->frames);
    free(kept);
}

static void free_member(tac_member *member)
{
    tac_map_release(&part_of(member)->objects, free_kept);
}

static void free_executive(tac_fedex *fedex)
{
    tac_buffer_release(&scratch_of(fedex)->values);
    tac_buffer_release(&scratch_of(fedex)->frames);
    TAC_RELEASE(scratch_of(fedex)->attributes);
}

tac_fedex_service tac_fedex_best_effort_service = {
    .sizes = {.executive = sizeof(scratch_part),
              .session = sizeof(uint64_t),
              .federation = sizeof(federation_part),
              .member = sizeof(receiver_part)},
    .handlers =
        {
            .congested = on_congested,
            .undelivered = on_undelivered,
        },
    .creating = creating,
    .admitted = admitted,
    .settle = settle,
    .replaced = replaced,
    .restored = restored,
    .leaving = leaving,
    .free_federation = free_federation,
    .free_member = free_member,
    .free_executive = free_executive,
};
