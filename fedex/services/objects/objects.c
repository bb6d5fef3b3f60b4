/* Object instances: their names, registration, discovery and removal. */
#include "observe/accounting.h"
#include "services/objects/census.h"
#include "services/management/management.h"

#include "base/pack.h"

static void free_if_unused(tac_federation *federation, tac_reservation *reservation)
{
    if (reservation->holder || reservation->used)
        return;
    tac_map_remove_name(&federation->reservations, reservation->name);
    free(reservation->name);
    free(reservation);
}

static bool may_reserve(tac_member *member, tactus_bytes name)
{
    if (tac_is_reserved_for_rti(name))
        tac_reject(member->session, "it reserves a name that starts with HLA");
    return tac_check_name(member->session, name);
}

void tac_hold_name(tac_member *member, tac_reservation *reservation)
{
    reservation->holder = member;
    reservation->place = member->names.count;
    TAC_PUSH(member->names, reservation);
}

static void release_name(tac_member *member, tac_reservation *reservation)
{
    tac_reservation *last = member->names.items[--member->names.count];
    member->names.items[reservation->place] = last;
    last->place = reservation->place;
    reservation->holder = NULL;
    free_if_unused(member->federation, reservation);
}

static tactus_status reserve(tac_member *member, tactus_bytes name)
{
    tac_map *reservations = &member->federation->reservations;
    if (tac_map_get_name(reservations, name))
        return TACTUS_OBJECT_INSTANCE_NAME_IN_USE;
    if (reservations->count >= member->session->fedex->limits.names)
        return TACTUS_LIMIT_EXCEEDED;
    tac_reservation *reservation = TAC_NEW(tac_reservation);
    reservation->name = tac_copy_bytes(name.data, name.size);
    tac_hold_name(member, reservation);
    tac_map_put_name(reservations, reservation->name, reservation);
    return TACTUS_OK;
}

void tac_on_reserve_name(tac_member *member, const tac_reserve_name_frame *frame)
{
    if (!may_reserve(member, frame->name))
        return;
    tactus_status status = reserve(member, frame->name);
    /* A stand-in hears no answer, so its replay would stop later, and for no clear reason. */
    if (status == TACTUS_LIMIT_EXCEEDED && member->session->tap.driver)
        tac_reject(member->session, "it reserves a name past the executive's limit names");
    else
        TAC_TELL(member, name_reserved, .name = frame->name, .status = status);
}

void tac_on_reserve_names(tac_member *member, const tac_reserve_names_frame *frame)
{
    tactus_status status = TACTUS_OK;
    for (tac_reader reader = tac_reader_of(frame->names); reader.left;) {
        tactus_bytes name = tac_read_text(&reader);
        if (!may_reserve(member, name))
            return;
        if (tac_map_get_name(&member->federation->reservations, name))
            status = TACTUS_OBJECT_INSTANCE_NAME_IN_USE;
    }
    size_t held = member->names.count;
    for (tac_reader reader = tac_reader_of(frame->names); reader.left && status == TACTUS_OK;)
        if (reserve(member, tac_read_text(&reader)) == TACTUS_LIMIT_EXCEEDED) /* one may repeat */
            status = TACTUS_LIMIT_EXCEEDED;
    while (status != TACTUS_OK && member->names.count > held)
        release_name(member, member->names.items[member->names.count - 1]);
    TAC_TELL(member, names_reserved, .names = frame->names, .status = status);
}

static tac_reservation *held_name(tac_member *member, tactus_bytes name)
{
    tac_reservation *reservation = tac_map_get_name(&member->federation->reservations, name);
    if (reservation && reservation->holder == member)
        return reservation;
    tac_reject(member->session, "it has not reserved the name '%.*s'", TAC_TEXT(name));
    return NULL;
}

void tac_on_release_name(tac_member *member, const tac_release_name_frame *frame)
{
    tac_reservation *reservation = held_name(member, frame->name);
    if (reservation)
        release_name(member, reservation);
}

/* The member's index among the knowers, or their count. */
static size_t find_knower(const tac_instance *instance, const tac_member *member)
{
    size_t i = 0;
    while (i < instance->knowers.count && instance->knowers.items[i].member != member)
        i++;
    return i;
}

const tac_knower *tac_knower_of(const tac_instance *instance, const tac_member *member)
{
    size_t index = find_knower(instance, member);
    return index < instance->knowers.count ? &instance->knowers.items[index] : NULL;
}

bool tac_instance_discover(tac_instance *instance, tac_member *member)
{
    uint32_t class_id = tac_closest_object_class(&member->federation->fom->objects,
                                                 &member->attributes, instance->class_id);
    if (!class_id || instance->deleted || tac_knower_of(instance, member))
        return false;
    /* A subscription to the root is not taken as interest in the RTI's own objects. */
    if (!tac_object_producer(instance->id) &&
        !tac_fom_is_managed(&member->federation->fom->objects, class_id))
        return false;
    tac_knower_add(instance, member, class_id);
    TAC_TELL(member, discover, .object = instance->id, .class_id = class_id,
             .name = tac_text_bytes(instance->name ? instance->name->name : NULL));
    if (class_id != instance->class_id)
        TAC_TELL(member, registered_class, .object = instance->id, .class_id = instance->class_id);
    if (instance->ownership.offers.count)
        tac_ownership_show_offers(instance, member,
                                  tac_sets_at(&member->published_attributes, class_id));
    return true;
}

/* An object with regions is offered by scope.c instead. */
static bool offer(tac_instance *instance, tac_member *member)
{
    return !tac_is_regional(instance) && tac_is_shown_without_regions(instance, member) &&
           tac_instance_discover(instance, member);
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
    for (size_t i = 0; i < federation->members.count; i++)
        offer(instance, federation->members.items[i]);
}

void tac_on_count_objects(tac_member *member, const tac_count_objects_frame *frame)
{
    (void)frame;
    tac_buffer *count = &member->session->fedex->list;
    tac_buffer_clear(count);
    tac_pack_uint(count, member->live_objects);
    tac_reply(member->session, tac_buffer_bytes(count));
}

void tac_on_register_object(tac_member *member, const tac_register_object_frame *frame)
{
    tac_federation *federation = member->federation;
    const tac_set *owned = tac_read_attributes(member, frame->class_id, frame->attributes);
    tac_reservation *name = frame->name.size ? held_name(member, frame->name) : NULL;
    if (tac_object_producer(frame->object) != member->handle ||
        frame->object <= member->last_object || (name && name->used))
        tac_reject(member->session,
                   "it registers an object under an id or a name that is not free");
    if (member->live_objects >= member->session->fedex->limits.objects)
        tac_reject(member->session, "it registers an object past the executive's limit objects");
    if (member->session->rejected)
        return;
    tac_instance *instance = add_instance(federation, frame->object, frame->class_id);
    instance->name = name;
    tac_ownership_give(&instance->ownership, member, owned);
    tac_sets_at(&member->attributes, frame->class_id); /* routing looks there for every knower */
    tac_knower_add(instance, member, frame->class_id);
    tac_census_add(federation, instance);
    member->live_objects++;
    if (name)
        name->used = true;
    member->last_object = instance->id;
    tac_regions_register(member, instance);
    for (size_t i = 0; i < federation->members.count; i++)
        if (offer(instance, federation->members.items[i]))
            tac_charge(member->session, federation->members.items[i]->session);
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
    tac_member *producer =
        tac_map_get(&federation->members_by_handle, tac_object_producer(instance->id));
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

/* The member no longer knows the object, and so neither owns nor claims anything of it. If it
 * stays in the federation, it may discover the object anew. */
static void part(tac_member *member, tac_instance *instance, bool stays)
{
    size_t index = find_knower(instance, member);
    if (index == instance->knowers.count)
        return;
    tac_knower_remove(instance, index);
    tac_scope_part(instance, member);
    tac_ownership_restrict(instance, member, &(tac_set){0});
    if (stays && !instance->deleted)
        offer(instance, member);
    tac_instance_settle(member->federation, instance);
}

void tac_instance_delete(tac_member *deleter, tac_instance *instance)
{
    mark_deleted(deleter->federation, instance);
    tac_ownership_close(instance);
    part(deleter, instance, false);
}

void tac_instance_remove_unowned(tac_federation *federation, tac_instance *instance)
{
    for (size_t i = 0; i < instance->knowers.count; i++)
        TAC_TELL(instance->knowers.items[i].member, message, .kind = TAC_DELETION,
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

void tac_on_forget_object(tac_member *member, const tac_forget_object_frame *frame)
{
    tac_instance *instance = tac_map_get(&member->federation->instances, frame->object);
    if (instance) /* its removal may be on the way to the member */
        part(member, instance, true);
}

void tac_instances_republish(tac_member *member, uint32_t class_id, const tac_set *fresh,
                             bool shrunk)
{
    tac_instances known = {0};
    if (shrunk || !tac_set_is_empty(fresh))
        tac_list_known(member, class_id, &known);
    size_t concerned = 0;
    for (size_t i = 0; i < known.count; i++) {
        const tac_ownership *ownership = &known.items[i]->ownership;
        if (ownership->offers.count ||
            (shrunk && (ownership->claims.count || tac_holding_of(ownership, member))))
            known.items[concerned++] = known.items[i];
    }
    known.count = concerned;
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++) {
        tac_ownership_show_offers(known.items[i], member, fresh);
        tac_ownership_restrict(known.items[i], member,
                               &member->published_attributes.items[class_id]);
        tac_instance_settle(member->federation, known.items[i]);
    }
    TAC_RELEASE(known);
}

static void abandon(tac_member *member, tac_instance *instance, bool delete_objects)
{
    const tac_holding *holding = tac_holding_of(&instance->ownership, member);
    if (!delete_objects || instance->deleted || !holding ||
        !tac_set_has(&holding->owned, TAC_PRIVILEGE_TO_DELETE)) {
        part(member, instance, false);
        return;
    }
    for (size_t i = 0; i < instance->knowers.count; i++)
        if (instance->knowers.items[i].member != member)
            TAC_TELL(instance->knowers.items[i].member, message, .kind = TAC_DELETION,
                     .sender = member->handle, .target = instance->id);
    tac_tap_removal(member, instance);
    tac_instance_delete(member, instance);
}

void tac_instances_forget(tac_member *member, bool delete_objects)
{
    while (member->names.count)
        release_name(member, member->names.items[member->names.count - 1]);
    TAC_RELEASE(member->names);
    tac_instances known = {0};
    tac_list_known(member, 0, &known);
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++)
        abandon(member, known.items[i], delete_objects);
    TAC_RELEASE(known);
    for (size_t id = 0; id < member->known.count; id++)
        TAC_RELEASE(member->known.items[id]);
    TAC_RELEASE(member->known);
    TAC_RELEASE(member->restated);
}

void tac_ask_owners(tac_member *asker, const tac_instance *instance, const tac_set *attributes,
                    tactus_bytes user_tag)
{
    if (!tac_object_producer(instance->id))
        tac_management_provide(asker, instance, attributes);
    for (size_t i = 0; i < instance->ownership.holdings.count; i++) {
        const tac_holding *holding = &instance->ownership.holdings.items[i];
        if (holding->member == asker || !tac_set_intersects(&holding->owned, attributes))
            continue;
        tac_buffer *list = &asker->session->fedex->list;
        tac_buffer_clear(list);
        tac_set_pack(attributes, list);
        TAC_TELL(holding->member, provide_update, .object = instance->id,
                 .attributes = tac_buffer_bytes(list), .user_tag = user_tag);
        tac_charge(asker->session, holding->member->session);
    }
}

void tac_on_request_update(tac_member *member, const tac_request_update_frame *frame)
{
    tac_federation *federation = member->federation;
    const tac_set *attributes = tac_read_attributes(member, frame->class_id, frame->attributes);
    if (!attributes)
        return;
    if (frame->object) {
        const tac_instance *instance = tac_map_get(&federation->instances, frame->object);
        if (instance) /* its removal may be on the way to the asker */
            tac_ask_owners(member, instance, attributes, frame->user_tag);
        return;
    }
    tac_instances asked = {0};
    tac_list_family(federation, frame->class_id, NULL, &asked);
    tac_put_in_order(&asked);
    for (size_t i = 0; i < asked.count; i++)
        tac_ask_owners(member, asked.items[i], attributes, frame->user_tag);
    TAC_RELEASE(asked);
}
