/* Object instances: their names, registration, discovery and removal. */
#include "accounting.h"
#include "census.h"
#include "management.h"

#include "base/pack.h"

static void free_if_unused(tac_federation *federation, tac_reservation *reservation)
{
    if (reservation->holder || reservation->used)
        return;
    tac_map_remove_name(&federation->reservations, reservation->name);
    free(reservation->name);
    free(reservation);
}

static bool may_reserve(tac_seat *seat, tactus_bytes name)
{
    if (tac_is_reserved_for_rti(name))
        tac_reject(seat->session, "it reserves a name that starts with HLA");
    return tac_check_name(seat->session, name);
}

void tac_hold_name(tac_seat *seat, tac_reservation *reservation)
{
    reservation->holder = seat;
    reservation->place = seat->names.count;
    TAC_PUSH(seat->names, reservation);
}

static void release_name(tac_seat *seat, tac_reservation *reservation)
{
    tac_reservation *last = seat->names.items[--seat->names.count];
    seat->names.items[reservation->place] = last;
    last->place = reservation->place;
    reservation->holder = NULL;
    free_if_unused(seat->federation, reservation);
}

static tactus_status reserve(tac_seat *seat, tactus_bytes name)
{
    tac_map *reservations = &seat->federation->reservations;
    if (tac_map_get_name(reservations, name))
        return TACTUS_OBJECT_INSTANCE_NAME_IN_USE;
    if (reservations->count >= seat->session->fedex->limits.names)
        return TACTUS_LIMIT_EXCEEDED;
    tac_reservation *reservation = TAC_NEW(tac_reservation);
    reservation->name = tac_copy_bytes(name.data, name.size);
    tac_hold_name(seat, reservation);
    tac_map_put_name(reservations, reservation->name, reservation);
    return TACTUS_OK;
}

void tac_on_reserve_name(tac_seat *seat, const tac_reserve_name_frame *frame)
{
    if (!may_reserve(seat, frame->name))
        return;
    tactus_status status = reserve(seat, frame->name);
    /* A stand-in hears no answer, so its replay would stop later, and for no clear reason. */
    if (status == TACTUS_LIMIT_EXCEEDED && seat->session->tap.driver)
        tac_reject(seat->session, "it reserves a name past the executive's limit names");
    else
        TAC_TELL(seat, name_reserved, .name = frame->name, .status = status);
}

void tac_on_reserve_names(tac_seat *seat, const tac_reserve_names_frame *frame)
{
    tactus_status status = TACTUS_OK;
    for (tac_reader reader = tac_reader_of(frame->names); reader.left;) {
        tactus_bytes name = tac_read_text(&reader);
        if (!may_reserve(seat, name))
            return;
        if (tac_map_get_name(&seat->federation->reservations, name))
            status = TACTUS_OBJECT_INSTANCE_NAME_IN_USE;
    }
    size_t held = seat->names.count;
    for (tac_reader reader = tac_reader_of(frame->names); reader.left && status == TACTUS_OK;)
        if (reserve(seat, tac_read_text(&reader)) == TACTUS_LIMIT_EXCEEDED) /* one may repeat */
            status = TACTUS_LIMIT_EXCEEDED;
    while (status != TACTUS_OK && seat->names.count > held)
        release_name(seat, seat->names.items[seat->names.count - 1]);
    TAC_TELL(seat, names_reserved, .names = frame->names, .status = status);
}

static tac_reservation *held_name(tac_seat *seat, tactus_bytes name)
{
    tac_reservation *reservation = tac_map_get_name(&seat->federation->reservations, name);
    if (reservation && reservation->holder == seat)
        return reservation;
    tac_reject(seat->session, "it has not reserved the name '%.*s'", TAC_TEXT(name));
    return NULL;
}

void tac_on_release_name(tac_seat *seat, const tac_release_name_frame *frame)
{
    tac_reservation *reservation = held_name(seat, frame->name);
    if (reservation)
        release_name(seat, reservation);
}

/* The seat's index among the knowers, or their count. */
static size_t find_knower(const tac_instance *instance, const tac_seat *seat)
{
    size_t i = 0;
    while (i < instance->knowers.count && instance->knowers.items[i].seat != seat)
        i++;
    return i;
}

const tac_knower *tac_knower_of(const tac_instance *instance, const tac_seat *seat)
{
    size_t index = find_knower(instance, seat);
    return index < instance->knowers.count ? &instance->knowers.items[index] : NULL;
}

bool tac_instance_discover(tac_instance *instance, tac_seat *seat)
{
    uint32_t class_id = tac_closest_object_class(&seat->federation->fom->objects, &seat->attributes,
                                                 instance->class_id);
    if (!class_id || instance->deleted || tac_knower_of(instance, seat))
        return false;
    /* A subscription to the root is not taken as interest in the RTI's own objects. */
    if (!tac_object_producer(instance->id) &&
        !tac_fom_is_managed(&seat->federation->fom->objects, class_id))
        return false;
    tac_knower_add(instance, seat, class_id);
    TAC_TELL(seat, discover, .object = instance->id, .class_id = class_id,
             .name = tac_text_bytes(instance->name ? instance->name->name : NULL));
    if (class_id != instance->class_id)
        TAC_TELL(seat, registered_class, .object = instance->id, .class_id = instance->class_id);
    if (instance->ownership.offers.count)
        tac_ownership_show_offers(instance, seat,
                                  tac_sets_at(&seat->published_attributes, class_id));
    return true;
}

/* An object with regions is offered by scope.c instead. */
static bool offer(tac_instance *instance, tac_seat *seat)
{
    return !tac_is_regional(instance) && tac_is_shown_without_regions(instance, seat) &&
           tac_instance_discover(instance, seat);
}

static tac_instance *add_instance(tac_federation *federation, uint64_t id, uint32_t class_id)
{
    tac_instance *instance = TAC_NEW(tac_instance);
    *instance =
        (tac_instance){.id = id, .class_id = class_id, .previous = federation->last_instance};
    *(instance->previous ? &instance->previous->next : &federation->first_instance) = instance;
    federation->last_instance = instance;
    tac_map_put(&federation->instances, id, instance);
    return instance;
}

void tac_instance_add_unowned(tac_federation *federation, uint64_t id, uint32_t class_id)
{
    tac_instance *instance = add_instance(federation, id, class_id);
    tac_census_add(federation, instance);
    for (size_t i = 0; i < federation->seats.count; i++)
        offer(instance, federation->seats.items[i]);
}

void tac_on_count_objects(tac_seat *seat, const tac_count_objects_frame *frame)
{
    (void)frame;
    tac_buffer *count = &seat->session->fedex->list;
    tac_buffer_clear(count);
    tac_pack_uint(count, seat->live_objects);
    tac_reply(seat->session, tac_buffer_bytes(count));
}

void tac_on_register_object(tac_seat *seat, const tac_register_object_frame *frame)
{
    tac_federation *federation = seat->federation;
    const tac_set *owned = tac_read_attributes(seat, frame->class_id, frame->attributes);
    tac_reservation *name = frame->name.size ? held_name(seat, frame->name) : NULL;
    if (tac_object_producer(frame->object) != seat->handle || frame->object <= seat->last_object ||
        (name && name->used))
        tac_reject(seat->session, "it registers an object under an id or a name that is not free");
    if (seat->live_objects >= seat->session->fedex->limits.objects)
        tac_reject(seat->session, "it registers an object past the executive's limit objects");
    if (seat->session->rejected)
        return;
    tac_instance *instance = add_instance(federation, frame->object, frame->class_id);
    instance->name = name;
    tac_ownership_give(&instance->ownership, seat, owned);
    tac_sets_at(&seat->attributes, frame->class_id); /* routing looks there for every knower */
    tac_knower_add(instance, seat, frame->class_id);
    tac_census_add(federation, instance);
    seat->live_objects++;
    if (name)
        name->used = true;
    seat->last_object = instance->id;
    tac_regions_register(seat, instance);
    for (size_t i = 0; i < federation->seats.count; i++)
        if (offer(instance, federation->seats.items[i]))
            tac_charge(seat->session, federation->seats.items[i]->session);
    tac_advise_owners(instance);
}

static void unlist(tac_instance **first, tac_instance **last, tac_instance *instance)
{
    *(instance->previous ? &instance->previous->next : first) = instance->next;
    *(instance->next ? &instance->next->previous : last) = instance->previous;
}

/* From here on nobody discovers it, and its name is free. */
static void mark_deleted(tac_federation *federation, tac_instance *instance)
{
    unlist(&federation->first_instance, &federation->last_instance, instance);
    instance->deleted = true;
    tac_census_remove(instance);
    tac_seat *producer =
        tac_map_get(&federation->seats_by_handle, tac_object_producer(instance->id));
    if (producer)
        producer->live_objects--;
    if (instance->name) {
        instance->name->used = false;
        free_if_unused(federation, instance->name);
        instance->name = NULL;
    }
    instance->previous = NULL;
    instance->next = federation->first_deleted;
    if (instance->next)
        instance->next->previous = instance;
    federation->first_deleted = instance;
}

void tac_instance_settle(tac_federation *federation, tac_instance *instance)
{
    if (!instance->deleted)
        tac_scope_review(federation, instance, NULL);
    tac_advise_owners(instance);
    if (!instance->deleted || instance->ownership.holdings.count)
        return;
    tac_instance *last = NULL;
    unlist(&federation->first_deleted, &last, instance);
    tac_map_remove(&federation->instances, instance->id);
    tac_ownership_release(&instance->ownership);
    tac_scope_free(instance);
    tac_latest_free(federation, instance);
    while (instance->knowers.count)
        tac_knower_remove(instance, instance->knowers.count - 1);
    TAC_RELEASE(instance->knowers);
    free(instance);
}

/* The seat no longer knows the object, and so neither owns nor claims anything of it. If it
 * stays in the federation, it may discover the object anew. */
static void part(tac_seat *seat, tac_instance *instance, bool stays)
{
    size_t index = find_knower(instance, seat);
    if (index == instance->knowers.count)
        return;
    tac_knower_remove(instance, index);
    tac_scope_part(instance, seat);
    tac_ownership_restrict(instance, seat, &(tac_set){0});
    if (stays && !instance->deleted)
        offer(instance, seat);
    tac_instance_settle(seat->federation, instance);
}

void tac_instance_delete(tac_seat *deleter, tac_instance *instance)
{
    mark_deleted(deleter->federation, instance);
    tac_ownership_close(instance);
    part(deleter, instance, false);
}

void tac_instance_remove_unowned(tac_federation *federation, tac_instance *instance)
{
    for (size_t i = 0; i < instance->knowers.count; i++)
        TAC_TELL(instance->knowers.items[i].seat, message, .kind = TAC_DELETION,
                 .target = instance->id);
    mark_deleted(federation, instance);
    tac_instance_settle(federation, instance);
}

void tac_instances_free(tac_federation *federation)
{
    while (federation->first_instance) {
        tac_instance *instance = federation->first_instance;
        mark_deleted(federation, instance);
        tac_instance_settle(federation, instance);
    }
    tac_census_release(federation);
}

void tac_on_forget_object(tac_seat *seat, const tac_forget_object_frame *frame)
{
    tac_instance *instance = tac_map_get(&seat->federation->instances, frame->object);
    if (instance) /* its removal may be on the way to the seat */
        part(seat, instance, true);
}

void tac_instances_republish(tac_seat *seat, uint32_t class_id, const tac_set *fresh, bool shrunk)
{
    tac_instances known = {0};
    if (shrunk || !tac_set_is_empty(fresh))
        tac_list_known(seat, class_id, &known);
    size_t concerned = 0;
    for (size_t i = 0; i < known.count; i++) {
        const tac_ownership *ownership = &known.items[i]->ownership;
        if (ownership->offers.count ||
            (shrunk && (ownership->claims.count || tac_holding_of(ownership, seat))))
            known.items[concerned++] = known.items[i];
    }
    known.count = concerned;
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++) {
        tac_ownership_show_offers(known.items[i], seat, fresh);
        tac_ownership_restrict(known.items[i], seat, &seat->published_attributes.items[class_id]);
        tac_instance_settle(seat->federation, known.items[i]);
    }
    TAC_RELEASE(known);
}

static void abandon(tac_seat *seat, tac_instance *instance, bool delete_objects)
{
    const tac_holding *holding = tac_holding_of(&instance->ownership, seat);
    if (!delete_objects || instance->deleted || !holding ||
        !tac_set_has(&holding->owned, TAC_PRIVILEGE_TO_DELETE)) {
        part(seat, instance, false);
        return;
    }
    for (size_t i = 0; i < instance->knowers.count; i++)
        if (instance->knowers.items[i].seat != seat)
            TAC_TELL(instance->knowers.items[i].seat, message, .kind = TAC_DELETION,
                     .sender = seat->handle, .target = instance->id);
    tac_tap_removal(seat, instance);
    tac_instance_delete(seat, instance);
}

void tac_instances_forget(tac_seat *seat, bool delete_objects)
{
    while (seat->names.count)
        release_name(seat, seat->names.items[seat->names.count - 1]);
    TAC_RELEASE(seat->names);
    tac_instances known = {0};
    tac_list_known(seat, 0, &known);
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++)
        abandon(seat, known.items[i], delete_objects);
    TAC_RELEASE(known);
    for (size_t id = 0; id < seat->known.count; id++)
        TAC_RELEASE(seat->known.items[id]);
    TAC_RELEASE(seat->known);
    TAC_RELEASE(seat->restated);
}

void tac_ask_owners(tac_seat *asker, const tac_instance *instance, const tac_set *attributes,
                    tactus_bytes user_tag)
{
    if (!tac_object_producer(instance->id))
        tac_management_provide(asker, instance, attributes);
    for (size_t i = 0; i < instance->ownership.holdings.count; i++) {
        const tac_holding *holding = &instance->ownership.holdings.items[i];
        if (holding->seat == asker || !tac_set_intersects(&holding->owned, attributes))
            continue;
        tac_buffer *list = &asker->session->fedex->list;
        tac_buffer_clear(list);
        tac_set_pack(attributes, list);
        TAC_TELL(holding->seat, provide_update, .object = instance->id,
                 .attributes = tac_buffer_bytes(list), .user_tag = user_tag);
        tac_charge(asker->session, holding->seat->session);
    }
}

void tac_on_request_update(tac_seat *seat, const tac_request_update_frame *frame)
{
    tac_federation *federation = seat->federation;
    const tac_set *attributes = tac_read_attributes(seat, frame->class_id, frame->attributes);
    if (!attributes)
        return;
    if (frame->object) {
        const tac_instance *instance = tac_map_get(&federation->instances, frame->object);
        if (instance) /* its removal may be on the way to the asker */
            tac_ask_owners(seat, instance, attributes, frame->user_tag);
        return;
    }
    tac_instances asked = {0};
    tac_list_family(federation, frame->class_id, NULL, &asked);
    tac_put_in_order(&asked);
    for (size_t i = 0; i < asked.count; i++)
        tac_ask_owners(seat, asked.items[i], attributes, frame->user_tag);
    TAC_RELEASE(asked);
}
