/* Object instances: their names, registration and discovery, and requests for their values. */
#include "federate/core/succession.h"

#include "base/pack.h"

#include <inttypes.h>
#include <stdio.h>

static tac_map *class_index(tac_membership *member, uint32_t class_id)
{
    TAC_EXTEND(member->objects_by_class, (size_t)class_id + 1);
    return &member->objects_by_class.items[class_id];
}

const tac_map *tac_objects_of_class(tac_membership *member, uint32_t class_id)
{
    size_t position = 0;
    if (member->objects_by_class.count == 0)
        for (tac_object *object; (object = tac_map_next(&member->objects, &position));)
            tac_map_put(class_index(member, object->class_id), object->id, object);
    return class_index(member, class_id);
}

tac_object *tac_object_add(tac_membership *member, uint64_t id, uint32_t class_id,
                           tactus_bytes name)
{
    tac_object *object = TAC_NEW(tac_object);
    object->id = id;
    object->class_id = class_id;
    object->since = member->pool.arrivals;
    object->name = name.size ? tac_copy_bytes(name.data, name.size) : NULL;
    tac_map_put(&member->objects, id, object);
    if (member->objects_by_class.count)
        tac_map_put(class_index(member, class_id), id, object);
    return object;
}

/* Only given names are indexed; a made-up one spells out its id. */
static void make_known(tac_membership *member, tac_object *object)
{
    object->known = true;
    if (object->name)
        tac_map_put_name(&member->objects_by_name, object->name, object);
}

const char *tac_object_name(tac_object *object)
{
    if (!object->name)
        object->name =
            tac_format(TAC_MADE_UP_NAME, tac_object_producer(object->id), (uint32_t)object->id);
    return object->name;
}

void tac_object_free(void *object)
{
    tac_object *self = object;
    TAC_RELEASE(self->owned);
    tac_transfers_free(self->transfers);
    free(self->removal);
    free(self->name);
    free(self);
}

void tac_object_remove(tac_membership *member, tac_object *object)
{
    /* The callback of its removal may have given the name to a new object. */
    if (tac_map_get_name(&member->objects_by_name, tac_text_bytes(object->name)) == object) {
        tac_map_remove_name(&member->objects_by_name, object->name);
        tac_release_name(member, object->name);
    }
    tac_map_remove(&member->objects, object->id);
    if (member->objects_by_class.count)
        tac_map_remove(class_index(member, object->class_id), object->id);
    tac_regions_dissociate(member, object, NULL);
    if (object->removal)
        tac_discard(member, object->removal);
    object->removal = NULL;
    object->known = false;
    if (object != member->in_view)
        tac_object_free(object);
}

tac_object *tac_end_view(tac_membership *member)
{
    tac_object *object = member->in_view;
    member->in_view = NULL;
    if (object->known)
        return object;
    tac_object_free(object);
    return NULL;
}

void tac_object_delete(tac_membership *member, tac_object *object)
{
    tactus_bytes name = tac_text_bytes(object->name);
    tac_label *reservation = tac_map_get_name(&member->reservations, name);
    if (reservation && tac_map_get_name(&member->objects_by_name, name) == object)
        reservation->used = false;
    tac_object_remove(member, object);
}

static tactus_status look_up(tactus_federate *federate, tactus_object handle, tac_object **object)
{
    TAC_TRY(tac_check_member(federate));
    *object = tac_map_get(&federate->member->objects, handle.id);
    if (*object && (*object)->known)
        return TACTUS_OK;
    return TAC_REFUSE(federate, OBJECT_INSTANCE_NOT_KNOWN,
                      "the federate knows no object with the handle %#" PRIx64
                      ": it was never discovered, or has been deleted",
                      handle.id);
}

tactus_status tac_find_object(tactus_federate *federate, tactus_object handle, tac_object **object)
{
    TAC_TRY(tac_check_joined(federate));
    return look_up(federate, handle, object);
}

static tactus_status check_name(tactus_federate *federate, const char *name)
{
    TAC_TRY(tac_check_label(federate, name, "the object's name"));
    if (tac_is_reserved_for_rti(tac_text_bytes(name)))
        return TAC_REFUSE(federate, ILLEGAL_NAME,
                          "the name '%s' starts with HLA, and such names are the RTI's", name);
    return TACTUS_OK;
}

tactus_status tactus_reserve_object_instance_name(tactus_federate *federate, const char *name)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_TRY(check_name(federate, name));
    TAC_SAY(federate, reserve_name, .name = tac_text_bytes(name));
    return tac_commit(federate);
}

static tactus_status find_reservation(tactus_federate *federate, const char *name,
                                      tac_label **label)
{
    *label = tac_map_get_name(&federate->member->reservations, tac_text_bytes(name));
    if (*label)
        return TACTUS_OK;
    return TAC_REFUSE(federate, OBJECT_INSTANCE_NAME_NOT_RESERVED,
                      "the federate has not been told that the name '%s' is reserved for it", name);
}

tactus_status tactus_release_object_instance_name(tactus_federate *federate, const char *name)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_REQUIRE(federate, name);
    tac_label *reservation = NULL;
    TAC_TRY(find_reservation(federate, name, &reservation));
    TAC_SAY(federate, release_name, .name = tac_text_bytes(name));
    free(tac_map_remove_name(&federate->member->reservations, name));
    return tac_commit(federate);
}

tactus_status tactus_reserve_multiple_object_instance_names(tactus_federate *federate,
                                                            const char *const *names, size_t count)
{
    TAC_TRY(tac_check_joined(federate));
    if (count == 0)
        return TAC_REFUSE(federate, NAME_SET_WAS_EMPTY, "there are no names to reserve");
    TAC_REQUIRE(federate, names);
    tac_buffer *list = &federate->member->list;
    tac_buffer_clear(list);
    for (size_t i = 0; i < count; i++) {
        TAC_TRY(check_name(federate, names[i]));
        tac_pack_text(list, tac_text_bytes(names[i]));
        if (list->size > federate->limits.message_size)
            return TAC_REFUSE(federate, LIMIT_EXCEEDED, "the names have more than %zu bytes in all",
                              federate->limits.message_size);
    }
    TAC_SAY(federate, reserve_names, .names = tac_buffer_bytes(list));
    return tac_commit(federate);
}

tactus_status tactus_release_multiple_object_instance_names(tactus_federate *federate,
                                                            const char *const *names, size_t count)
{
    TAC_TRY(tac_check_joined(federate));
    if (count)
        TAC_REQUIRE(federate, names);
    for (size_t i = 0; i < count; i++) {
        tac_label *reservation = NULL;
        TAC_REQUIRE(federate, names[i]);
        TAC_TRY(find_reservation(federate, names[i], &reservation));
    }
    for (size_t i = 0; i < count; i++) /* a name may be there twice */
        if (tac_map_get_name(&federate->member->reservations, tac_text_bytes(names[i])))
            TAC_TRY(tactus_release_object_instance_name(federate, names[i]));
    return TACTUS_OK;
}

/* Others may have deleted its objects unseen, so near the limit the executive is asked. */
static tactus_status check_room(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    if (member->registered == UINT32_MAX)
        return TAC_REFUSE(federate, LIMIT_EXCEEDED,
                          "a federate can register %" PRIu32 " objects each time it joins",
                          UINT32_MAX);
    if (member->registered - member->gone < federate->limits.objects)
        return TACTUS_OK;
    TAC_SAY(federate, count_objects, 0);
    TAC_TRY(tac_call(federate));
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&federate->reply.data));
    uint32_t live = tac_read_uint32(&reader);
    member->gone = live < member->registered ? member->registered - live : 0;
    if (live < federate->limits.objects)
        return TACTUS_OK;
    return TAC_REFUSE(federate, LIMIT_EXCEEDED,
                      "the federate has registered %" PRIu32 " object(s) that still exist, and the "
                      "executive's limit objects is %zu",
                      live, federate->limits.objects);
}

tactus_status tactus_register_object_instance(tactus_federate *federate,
                                              tactus_object_class object_class, const char *name,
                                              tactus_object *object)
{
    TAC_TRY(tac_check_object_class(federate, object_class.id));
    TAC_REQUIRE(federate, object);
    tac_membership *member = federate->member;
    const tac_set *published = tac_sets_at(&member->published_attributes, object_class.id);
    if (tac_set_is_empty(published))
        return TAC_REFUSE(
            federate, OBJECT_CLASS_NOT_PUBLISHED,
            "the federate must publish attributes of %s before it registers an object",
            member->fom->objects.classes.items[object_class.id].name);
    tac_label *reservation = NULL;
    if (name)
        TAC_TRY(find_reservation(federate, name, &reservation));
    if (reservation && reservation->used)
        return TAC_REFUSE(federate, OBJECT_INSTANCE_NAME_IN_USE,
                          "an object has the name '%s' already", name);
    if (name)
        TAC_TRY(tac_check_name_has_passed(federate, name));
    TAC_TRY(check_room(federate));
    TAC_TRY(tac_wait_for_credit(federate));
    if (reservation)
        reservation->used = true;
    object->id = (uint64_t)member->handle << 32 | ++member->registered;
    tac_object *created = tac_object_add(member, object->id, object_class.id, tac_text_bytes(name));
    tac_set_add_all(&created->owned, published);
    make_known(member, created);
    tac_buffer_clear(&member->list);
    tac_set_pack(published, &member->list);
    tac_put_any_regions(federate);
    TAC_SAY(federate, register_object, .object = object->id, .class_id = object_class.id,
            .name = tac_text_bytes(name), .attributes = tac_buffer_bytes(&member->list));
    return tac_commit(federate);
}

tactus_status tactus_local_delete_object_instance(tactus_federate *federate, tactus_object object)
{
    tac_object *known = NULL;
    TAC_TRY(tac_find_object(federate, object, &known));
    if (!tac_set_is_empty(&known->owned))
        return TAC_REFUSE(federate, FEDERATE_OWNS_ATTRIBUTES,
                          "the federate must divest its attributes of the object '%s' before it "
                          "deletes it locally",
                          tac_object_name(known));
    TAC_TRY(tac_check_not_acquiring(federate, known, NULL, "delete an object locally"));
    TAC_SAY(federate, forget_object, .object = object.id);
    tac_tally_forget(federate->member, known);
    tac_object_remove(federate->member, known);
    return tac_commit(federate);
}

static tactus_status request_update(tactus_federate *federate, uint64_t object, uint32_t class_id,
                                    const tactus_attribute *attributes, size_t count,
                                    tactus_bytes user_tag)
{
    TAC_TRY(tac_gather_attributes(federate, class_id, attributes, count));
    TAC_TRY(tac_check_user_tag(federate, user_tag));
    TAC_TRY(tac_wait_for_credit(federate));
    tac_membership *member = federate->member;
    if (!attributes) /* the privilege has no value to provide */
        tac_set_remove(&member->attributes, TAC_PRIVILEGE_TO_DELETE);
    tac_buffer_clear(&member->list);
    tac_set_pack(&member->attributes, &member->list);
    TAC_SAY(federate, request_update, .object = object, .class_id = class_id,
            .attributes = tac_buffer_bytes(&member->list), .user_tag = user_tag);
    return tac_commit(federate);
}

tactus_status tactus_request_attribute_value_update(tactus_federate *federate, tactus_object object,
                                                    const tactus_attribute *attributes,
                                                    size_t count, tactus_bytes user_tag)
{
    tac_object *known = NULL;
    TAC_TRY(tac_find_object(federate, object, &known));
    return request_update(federate, object.id, known->class_id, attributes, count, user_tag);
}

tactus_status tactus_request_class_attribute_value_update(tactus_federate *federate,
                                                          tactus_object_class object_class,
                                                          const tactus_attribute *attributes,
                                                          size_t count, tactus_bytes user_tag)
{
    return request_update(federate, 0, object_class.id, attributes, count, user_tag);
}

static tac_object *find_by_name(const tac_membership *member, const char *name)
{
    if (!tac_is_reserved_for_rti(tac_text_bytes(name)))
        return tac_map_get_name(&member->objects_by_name, tac_text_bytes(name));
    const char *first = strchr(name, '-');
    if (!first)
        return NULL;
    uint64_t id = strtoull(first + 1, NULL, 10) << 32 | strtoull(strrchr(name, '-') + 1, NULL, 10);
    tac_object *object = tac_map_get(&member->objects, id);
    return object && object->known && strcmp(tac_object_name(object), name) == 0 ? object : NULL;
}

tactus_status tactus_get_object_instance_handle(tactus_federate *federate, const char *name,
                                                tactus_object *object)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, name);
    TAC_REQUIRE(federate, object);
    const tac_object *known = find_by_name(federate->member, name);
    if (!known)
        return TAC_REFUSE(federate, OBJECT_INSTANCE_NOT_KNOWN,
                          "the federate knows no object named '%s'", name);
    object->id = known->id;
    return TACTUS_OK;
}

tactus_status tactus_get_object_instance_name(tactus_federate *federate, tactus_object object,
                                              const char **name)
{
    tac_object *known = NULL;
    TAC_TRY(look_up(federate, object, &known));
    TAC_REQUIRE(federate, name);
    *name = tac_object_name(known);
    return TACTUS_OK;
}

tactus_status tactus_get_known_object_class_handle(tactus_federate *federate, tactus_object object,
                                                   tactus_object_class *object_class)
{
    tac_object *known = NULL;
    TAC_TRY(look_up(federate, object, &known));
    TAC_REQUIRE(federate, object_class);
    object_class->id = known->class_id;
    return TACTUS_OK;
}

tactus_status tac_explain_limit(tactus_federate *federate, bool of_points)
{
    return TAC_REFUSE(federate, LIMIT_EXCEEDED,
                      "the federation may have %zu %s, which is the executive's limit %s",
                      of_points ? federate->limits.points : federate->limits.names,
                      of_points ? "open synchronization point(s)" : "object name(s) taken",
                      of_points ? "points" : "names");
}

void tac_announce_limit(tactus_federate *federate, bool of_points, bool heard)
{
    (void)tac_explain_limit(federate, of_points);
    if (!heard)
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING, "%s is refused: %s",
                     of_points ? "a point" : "a name", federate->error.message);
}

static void deliver_reservation(tactus_federate *federate, const tac_name_reserved_frame *frame)
{
    char *name = tac_copy_bytes(frame->name.data, frame->name.size);
    if (frame->status == TACTUS_OK)
        tac_label_add(&federate->member->reservations, frame->name);
    if (frame->status == TACTUS_LIMIT_EXCEEDED)
        tac_announce_limit(federate, false,
                           federate->member->naming.label ||
                               federate->callbacks.object_instance_name_reservation);
    tac_helper_wait_finish(&federate->member->naming, name, frame->status);
    TAC_CALL_BACK(federate, object_instance_name_reservation, name, (tactus_status)frame->status);
    free(name);
}

static void deliver_reservations(tactus_federate *federate, const tac_names_reserved_frame *frame)
{
    TAC_VECTOR(char *) names = {0};
    for (tac_reader reader = tac_reader_of(frame->names); reader.left;) {
        tactus_bytes name = tac_read_text(&reader);
        TAC_PUSH(names, tac_copy_bytes(name.data, name.size));
        if (frame->status == TACTUS_OK)
            tac_label_add(&federate->member->reservations, name);
    }
    if (frame->status == TACTUS_LIMIT_EXCEEDED)
        tac_announce_limit(federate, false,
                           federate->callbacks.multiple_object_instance_name_reservation);
    TAC_CALL_BACK(federate, multiple_object_instance_name_reservation,
                  (const char *const *)names.items, names.count, (tactus_status)frame->status);
    for (size_t i = 0; i < names.count; i++)
        free(names.items[i]);
    TAC_RELEASE(names);
}

static void deliver_discovery(tactus_federate *federate, tac_object *object)
{
    make_known(federate->member, object);
    tac_release_news(federate->member, object);
    federate->member->tallies.discovered++;
    tac_tally_recall(federate->member, object);
    federate->member->in_view = object;
    TAC_CALL_BACK(federate, discover_object_instance,
                  (&(tactus_discovery){.object = {object->id},
                                       .object_class = {object->class_id},
                                       .name = tac_object_name(object),
                                       .producer = {tac_object_producer(object->id)}}));
    tac_end_view(federate->member);
}

static void deliver_update_request(tactus_federate *federate, const tac_object *object,
                                   const tac_provide_update_frame *frame)
{
    TAC_VECTOR(tactus_attribute) owned = {0};
    for (tac_reader reader = tac_reader_of(frame->attributes); reader.left;) {
        uint32_t attribute = tac_read_uint32(&reader);
        if (tac_set_has(&object->owned, attribute))
            TAC_PUSH(owned, (tactus_attribute){attribute});
    }
    tactus_update_request request = {{object->id}, owned.items, owned.count, frame->user_tag};
    if (owned.count)
        TAC_CALL_BACK(federate, provide_attribute_value_update, &request);
    TAC_RELEASE(owned);
}

void tac_deliver_object_notice(tactus_federate *federate, const tac_frame *frame)
{
    if (frame->type == TAC_FRAME_NAME_RESERVED) {
        deliver_reservation(federate, &frame->name_reserved);
        return;
    }
    if (frame->type == TAC_FRAME_NAMES_RESERVED) {
        deliver_reservations(federate, &frame->names_reserved);
        return;
    }
    bool discovery = frame->type == TAC_FRAME_DISCOVER;
    tac_object *object =
        tac_map_get(&federate->member->objects,
                    discovery ? frame->discover.object : frame->provide_update.object);
    if (object && discovery)
        deliver_discovery(federate, object);
    else if (object) /* it may have been deleted since the request */
        deliver_update_request(federate, object, &frame->provide_update);
}
