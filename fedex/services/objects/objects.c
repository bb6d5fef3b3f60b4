/* Object instances: their registration, discovery and removal. */
#include "base/pack.h"
#include "core/credit.h"
#include "core/peers.h"
#include "services/declaration.h"
#include "services/objects/internal.h"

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

bool tac_is_owned_by_others(const tac_instance *instance, const tac_member *member,
                            const tac_set *attributes)
{
    for (size_t i = 0; i < instance->holdings.count; i++)
        if (instance->holdings.items[i].member != member &&
            tac_set_intersects(&instance->holdings.items[i].owned, attributes))
            return true;
    return false;
}

/* Asks the owners for the values that a member has just come to see. It takes the option standard
 * on one of the two sides. */
static void provide_automatically(const tac_instance *instance, const tac_member *member,
                                  const tac_set *shown)
{
    tac_buffer *list = &member->federation->fedex->list;
    bool by_manager = member->federation->switches.set >> TAC_SWITCH_AUTO_PROVIDE & 1;
    for (size_t i = 0; i < instance->holdings.count; i++) {
        const tac_holding *holding = &instance->holdings.items[i];
        if (!member->standard && !holding->member->standard && !by_manager)
            continue;
        tac_buffer_clear(list);
        /* The privilege to delete has no value to provide. */
        for (uint32_t id = TAC_PRIVILEGE_TO_DELETE; (id = tac_set_next(&holding->owned, id));)
            if (tac_set_has(shown, id))
                tac_pack_uint(list, id);
        if (list->size)
            TAC_TELL(holding->member, provide_update, .object = instance->id,
                     .attributes = tac_buffer_bytes(list));
    }
}

bool tac_instance_discover(tac_instance *instance, tac_member *member, const tac_set *shown)
{
    uint32_t class_id =
        tac_closest_object_class(&member->federation->fom->objects,
                                 &tac_declared_by(member)->attributes, instance->class_id);
    if (!class_id || instance->deleted || tac_knower_of(instance, member))
        return false;
    /* A subscription to the root is not taken as interest in the RTI's own objects. */
    if (!tac_object_producer(instance->id) &&
        !tac_fom_is_managed(&member->federation->fom->objects, class_id))
        return false;
    if (!shown)
        shown = &tac_declared_by(member)->attributes.items[class_id];
    if (member->standard && tac_object_producer(instance->id) &&
        !tac_is_owned_by_others(instance, member, shown))
        return false;
    tac_knower_add(instance, member, class_id);
    tac_introduce_handle(member, tac_object_producer(instance->id));
    TAC_TELL(member, discover, .object = instance->id, .class_id = class_id,
             .name = tac_text_bytes(instance->name ? instance->name->name : NULL));
    if (class_id != instance->class_id)
        TAC_TELL(member, registered_class, .object = instance->id, .class_id = instance->class_id);
    if (tac_switch_is_on(member->federation->fom, member->federation->switches,
                         TAC_SWITCH_AUTO_PROVIDE))
        provide_automatically(instance, member, shown);
    TAC_ANNOUNCE_OBJECT(discovered, instance, member, class_id);
    return true;
}

static bool offer(tac_instance *instance, tac_member *member)
{
    const tac_object_events *events;
    for (size_t i = 0; (events = tac_fedex_objects_service.listeners[i]); i++)
        if (events->withholds && events->withholds(instance, member))
            return false;
    return tac_instance_discover(instance, member, NULL);
}

/* The `cause`, if there is one, is charged for the discoveries. */
static void offer_to_subscribers(tac_federation *federation, tac_instance *instance,
                                 const tac_member *cause, bool only_standard)
{
    const tac_members subscribers = *tac_object_subscribers(federation, instance->class_id);
    for (size_t i = 0; i < subscribers.count; i++) {
        tac_member *each = subscribers.items[i];
        if ((each->standard || !only_standard) && offer(instance, each) && cause)
            tac_charge(cause->session, each->session);
    }
}

void tac_audience_changed(tac_instance *instance)
{
    TAC_ANNOUNCE_OBJECT(audience_changed, instance);
}

bool tac_are_audiences_followed(const tac_federation *federation)
{
    const tac_object_events *events;
    for (size_t i = 0; (events = tac_fedex_objects_service.listeners[i]); i++)
        if (events->follows_audiences && events->follows_audiences(federation))
            return true;
    return false;
}

static tac_instance *add_instance(tac_federation *federation, uint64_t id, uint32_t class_id)
{
    tac_object_table *table = tac_objects_in(federation);
    tac_instance *instance = TAC_NEW(tac_instance);
    *instance = (tac_instance){.id = id, .class_id = class_id, .previous = table->last_instance};
    *(instance->previous ? &instance->previous->next : &table->first_instance) = instance;
    table->last_instance = instance;
    tac_map_put(&table->instances, id, instance);
    return instance;
}

void tac_instance_add_unowned(tac_federation *federation, uint64_t id, uint32_t class_id)
{
    tac_instance *instance = add_instance(federation, id, class_id);
    tac_census_add(federation, instance);
    offer_to_subscribers(federation, instance, NULL, false);
}

static void on_count_objects(tac_member *member, const tac_count_objects_frame *frame)
{
    (void)frame;
    tac_buffer *count = &member->federation->fedex->list;
    tac_buffer_clear(count);
    tac_pack_uint(count, tac_objects_of(member)->live_objects);
    tac_reply(member->session, tac_buffer_bytes(count));
}

static void on_register_object(tac_member *member, const tac_register_object_frame *frame)
{
    tac_federation *federation = member->federation;
    const tac_set *owned = tac_read_attributes(member, frame->class_id, frame->attributes);
    tac_reservation *name = frame->name.size ? tac_held_name(member, frame->name) : NULL;
    if (tac_object_producer(frame->object) != member->handle ||
        frame->object <= tac_objects_of(member)->last_object || (name && name->used))
        tac_reject(member->session,
                   "it registers an object under an id or a name that is not free");
    if (tac_objects_of(member)->live_objects >= member->federation->fedex->limits.objects)
        tac_reject(member->session, "it registers an object past the executive's limit objects");
    if (member->session->rejected)
        return;
    tac_instance *instance = add_instance(federation, frame->object, frame->class_id);
    instance->name = name;
    tac_holdings_add(instance, member, owned);
    instance->newly_owned = false; /* it is offered to all below */
    /* Routing looks there for every knower. */
    tac_sets_at(&tac_declared_by(member)->attributes, frame->class_id);
    tac_knower_add(instance, member, frame->class_id);
    tac_census_add(federation, instance);
    tac_objects_of(member)->live_objects++;
    if (name)
        name->used = true;
    tac_objects_of(member)->last_object = instance->id;
    TAC_ANNOUNCE_OBJECT(registered, member, instance);
    offer_to_subscribers(federation, instance, member, false);
    tac_audience_changed(instance);
}

static void unlist(tac_instance **first, tac_instance **last, tac_instance *instance)
{
    *(instance->previous ? &instance->previous->next : first) = instance->next;
    *(instance->next ? &instance->next->previous : last) = instance->previous;
}

/* From here on nobody discovers it, and its name is free. */
static void mark_deleted(tac_federation *federation, tac_instance *instance)
{
    tac_object_table *table = tac_objects_in(federation);
    unlist(&table->first_instance, &table->last_instance, instance);
    instance->deleted = true;
    tac_census_remove(instance);
    tac_member *producer =
        tac_map_get(&federation->members_by_handle, tac_object_producer(instance->id));
    if (producer)
        tac_objects_of(producer)->live_objects--;
    if (instance->name) {
        instance->name->used = false;
        tac_free_name_if_unused(federation, instance->name);
        instance->name = NULL;
    }
    instance->previous = NULL;
    instance->next = table->first_deleted;
    if (instance->next)
        instance->next->previous = instance;
    table->first_deleted = instance;
}

static void free_instance(tac_federation *federation, tac_instance *instance)
{
    TAC_ANNOUNCE_OBJECT(freed, federation, instance);
    tac_holdings_sweep(instance, true);
    TAC_RELEASE(instance->holdings);
    TAC_RELEASE(instance->knowers);
    free(instance);
}

/* With the option standard, a member discovers an object once what it subscribes to has an owner.
 */
static void offer_anew(tac_federation *federation, tac_instance *instance)
{
    if (instance->newly_owned)
        offer_to_subscribers(federation, instance, NULL, true);
    instance->newly_owned = false;
}

void tac_instance_settle(tac_federation *federation, tac_instance *instance)
{
    if (!instance->deleted) {
        TAC_ANNOUNCE_OBJECT(owners_changed, federation, instance);
        tac_census_refile(federation, instance);
        offer_anew(federation, instance);
    }
    tac_audience_changed(instance);
    if (!instance->deleted || instance->holdings.count)
        return;
    tac_instance *last = NULL;
    unlist(&tac_objects_in(federation)->first_deleted, &last, instance);
    tac_map_remove(&tac_objects_in(federation)->instances, instance->id);
    while (instance->knowers.count)
        tac_knower_remove(instance, instance->knowers.count - 1);
    free_instance(federation, instance);
}

/* The member no longer knows the object, and so neither owns nor claims anything of it. If it
 * stays in the federation, it may discover the object anew. */
static void part(tac_member *member, tac_instance *instance, bool stays)
{
    size_t index = find_knower(instance, member);
    if (index == instance->knowers.count)
        return;
    tac_knower_remove(instance, index);
    TAC_ANNOUNCE_OBJECT(parted, instance, member);
    if (stays && !instance->deleted)
        offer(instance, member);
    tac_instance_settle(member->federation, instance);
}

void tac_instance_delete(tac_member *deleter, tac_instance *instance)
{
    mark_deleted(deleter->federation, instance);
    TAC_ANNOUNCE_OBJECT(deleted, instance);
    part(deleter, instance, false);
}

void tac_instance_suspend(tac_federation *federation, tac_instance *instance)
{
    mark_deleted(federation, instance);
    TAC_ANNOUNCE_OBJECT(deleted, instance);
}

void tac_instance_confirm_deletion(tac_member *deleter, tac_instance *instance)
{
    part(deleter, instance, false);
}

void tac_instance_reconstitute(tac_federation *federation, tac_instance *instance,
                               tactus_bytes name)
{
    tac_object_table *table = tac_objects_in(federation);
    tac_instance *last = NULL;
    unlist(&table->first_deleted, &last, instance);
    instance->deleted = false;
    instance->next = NULL;
    instance->previous = table->last_instance;
    *(instance->previous ? &instance->previous->next : &table->first_instance) = instance;
    table->last_instance = instance;
    if (name.size)
        instance->name = tac_take_name_back(federation, name);
    tac_member *producer =
        tac_map_get(&federation->members_by_handle, tac_object_producer(instance->id));
    if (producer)
        tac_objects_of(producer)->live_objects++;
    tac_census_add(federation, instance);
    offer_to_subscribers(federation, instance, NULL, false);
    tac_instance_settle(federation, instance);
}

void tac_instance_remove_unowned(tac_federation *federation, tac_instance *instance)
{
    for (size_t i = 0; i < instance->knowers.count; i++)
        TAC_TELL(instance->knowers.items[i].member, message, .kind = TAC_DELETION,
                 .target = instance->id);
    mark_deleted(federation, instance);
    tac_instance_settle(federation, instance);
}

static void on_forget_object(tac_member *member, const tac_forget_object_frame *frame)
{
    tac_instance *instance = tac_find_instance(member->federation, frame->object);
    if (instance) /* its removal may be on the way to the member */
        part(member, instance, true);
}

static void abandon(tac_member *member, tac_instance *instance, bool delete_objects)
{
    const tac_holding *holding = tac_holding_of(instance, member);
    if (!delete_objects || instance->deleted || !holding ||
        !tac_set_has(&holding->owned, TAC_PRIVILEGE_TO_DELETE)) {
        part(member, instance, false);
        return;
    }
    for (size_t i = 0; i < instance->knowers.count; i++) {
        tac_member *knower = instance->knowers.items[i].member;
        if (knower == member)
            continue;
        tac_introduce(knower, member);
        TAC_TELL(knower, message, .kind = TAC_DELETION, .sender = member->handle,
                 .target = instance->id);
    }
    TAC_ANNOUNCE_OBJECT(abandoned, member, instance);
    tac_instance_delete(member, instance);
}

void tac_ask_owners(tac_member *asker, const tac_instance *instance, const tac_set *attributes,
                    tactus_bytes user_tag)
{
    if (!tac_object_producer(instance->id))
        TAC_ANNOUNCE_OBJECT(asked_of_rti, asker, instance, attributes);
    for (size_t i = 0; i < instance->holdings.count; i++) {
        const tac_holding *holding = &instance->holdings.items[i];
        if (holding->member == asker || !tac_set_intersects(&holding->owned, attributes))
            continue;
        tac_buffer *list = &asker->federation->fedex->list;
        tac_buffer_clear(list);
        tac_set_pack(attributes, list);
        TAC_TELL(holding->member, provide_update, .object = instance->id,
                 .attributes = tac_buffer_bytes(list), .user_tag = user_tag);
        tac_charge(asker->session, holding->member->session);
    }
}

static void on_request_update(tac_member *member, const tac_request_update_frame *frame)
{
    tac_federation *federation = member->federation;
    const tac_set *attributes = tac_read_attributes(member, frame->class_id, frame->attributes);
    if (!attributes)
        return;
    if (frame->object) {
        const tac_instance *instance = tac_find_instance(federation, frame->object);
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

static void left(tac_member *member, tac_departure departure)
{
    tac_names_forget(member);
    tac_instances known = {0};
    tac_list_known(member, 0, &known);
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++)
        abandon(member, known.items[i], departure.delete_objects);
    TAC_RELEASE(known);
}

static void free_federation(tac_federation *federation)
{
    tac_map *instances = &tac_objects_in(federation)->instances;
    tac_census_release(federation);
    size_t position = 0;
    for (tac_instance *instance; (instance = tac_map_next(instances, &position));)
        free_instance(federation, instance);
    tac_map_release(instances, NULL);
    tac_names_free(federation);
}

static void free_member(tac_member *member)
{
    tac_member_objects *objects = tac_objects_of(member);
    for (size_t id = 0; id < objects->known.count; id++)
        TAC_RELEASE(objects->known.items[id]);
    TAC_RELEASE(objects->known);
    TAC_RELEASE(objects->names);
}

static void image_member(tac_image *image, tac_member *member)
{
    TAC_IMAGE(image, tac_objects_of(member)->last_object);
}

tac_fedex_service tac_fedex_objects_service = {
    .sizes = {.federation = sizeof(tac_object_table), .member = sizeof(tac_member_objects)},
    .handlers =
        {
            .count_objects = on_count_objects,
            .register_object = on_register_object,
            .forget_object = on_forget_object,
            .request_update = on_request_update,
            .reserve_name = tac_on_reserve_name,
            .reserve_names = tac_on_reserve_names,
            .release_name = tac_on_release_name,
        },
    .left = left,
    .free_federation = free_federation,
    .free_member = free_member,
    .image_member = image_member,
    .image_body = tac_image_objects,
    .loaded = tac_census_take,
};
