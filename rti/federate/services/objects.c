#include "federate/services/objects.h"
#include "federate/services/default_types.h"

#include "base/pack.h"
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/core/succession.h"
#include "federate/services/management.h"
#include "federate/services/ownership.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct objects_state {
    tac_map reservations; /* labels */
    tac_helper_wait naming;
    uint32_t gone; /* at least so many of those that it has registered have been deleted */
} objects_state;

static objects_state *state_of(const tac_membership *member)
{
    return member->states[TAC_OBJECTS_SLOT];
}

tac_helper_wait *tac_naming_wait(const tac_membership *member)
{
    return &state_of(member)->naming;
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
    *label = tac_map_get_name(&state_of(federate->member)->reservations, tac_text_bytes(name));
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
    free(tac_map_remove_name(&state_of(federate->member)->reservations, name));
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
        if (tac_map_get_name(&state_of(federate->member)->reservations, tac_text_bytes(names[i])))
            TAC_TRY(tactus_release_object_instance_name(federate, names[i]));
    return TACTUS_OK;
}

tactus_status tactus_get_convey_producing_federate_switch(tactus_federate *federate, bool *on)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, on);
    *on = tac_switch_is_on(federate->member->fom, federate->member->switches,
                           TAC_SWITCH_CONVEY_PRODUCER);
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
    if (member->registered - state_of(member)->gone < federate->limits.objects)
        return TACTUS_OK;
    TAC_SAY(federate, count_objects, 0);
    TAC_TRY(tac_call(federate));
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&federate->reply.data));
    uint32_t live = tac_read_uint32(&reader);
    state_of(member)->gone = live < member->registered ? member->registered - live : 0;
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
    tac_object_make_known(member, created);
    tac_buffer_clear(&member->list);
    tac_set_pack(published, &member->list);
    tac_put_any_regions(federate);
    TAC_SAY(federate, register_object, .object = object->id, .class_id = object_class.id,
            .name = tac_text_bytes(name), .attributes = tac_buffer_bytes(&member->list));
    tac_apply_default_types(federate, created, &created->owned);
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
    TAC_TRY(tac_look_up_object(federate, object, &known));
    TAC_REQUIRE(federate, name);
    *name = tac_object_name(known);
    return TACTUS_OK;
}

tactus_status tactus_get_known_object_class_handle(tactus_federate *federate, tactus_object object,
                                                   tactus_object_class *object_class)
{
    tac_object *known = NULL;
    TAC_TRY(tac_look_up_object(federate, object, &known));
    TAC_REQUIRE(federate, object_class);
    object_class->id = known->class_id;
    return TACTUS_OK;
}

static bool deliver_reservation(tactus_federate *federate, const tac_frame *whole)
{
    const tac_name_reserved_frame *frame = &whole->name_reserved;
    char *name = tac_copy_bytes(frame->name.data, frame->name.size);
    if (frame->status == TACTUS_OK)
        tac_label_add(&state_of(federate->member)->reservations, frame->name);
    if (frame->status == TACTUS_LIMIT_EXCEEDED)
        tac_announce_limit(federate, false,
                           state_of(federate->member)->naming.label ||
                               federate->callbacks.object_instance_name_reservation);
    tac_helper_wait_finish(&state_of(federate->member)->naming, name, frame->status);
    TAC_CALL_BACK(federate, object_instance_name_reservation, name, (tactus_status)frame->status);
    free(name);
    return true;
}

static bool deliver_reservations(tactus_federate *federate, const tac_frame *whole)
{
    const tac_names_reserved_frame *frame = &whole->names_reserved;
    TAC_VECTOR(char *) names = {0};
    for (tac_reader reader = tac_reader_of(frame->names); reader.left;) {
        tactus_bytes name = tac_read_text(&reader);
        TAC_PUSH(names, tac_copy_bytes(name.data, name.size));
        if (frame->status == TACTUS_OK)
            tac_label_add(&state_of(federate->member)->reservations, name);
    }
    if (frame->status == TACTUS_LIMIT_EXCEEDED)
        tac_announce_limit(federate, false,
                           federate->callbacks.multiple_object_instance_name_reservation);
    TAC_CALL_BACK(federate, multiple_object_instance_name_reservation,
                  (const char *const *)names.items, names.count, (tactus_status)frame->status);
    for (size_t i = 0; i < names.count; i++)
        free(names.items[i]);
    TAC_RELEASE(names);
    return true;
}

static bool take_discovery(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    const tac_discover_frame *discover = &frame->discover;
    if (!tac_fom_has_class(&member->fom->objects, discover->class_id) ||
        (tac_object_producer(discover->object) == member->handle &&
         (uint32_t)discover->object > member->registered) ||
        tac_map_get(&member->objects, discover->object))
        return false;
    tac_object_add(member, discover->object, discover->class_id, discover->name);
    tac_line_push(&member->notices, tac_keep(member, frame, NULL));
    return true;
}

static uint64_t discovered_object(const tac_frame *frame)
{
    return frame->discover.object;
}

static bool deliver_discovery(tactus_federate *federate, const tac_frame *frame)
{
    tac_object *object = tac_map_get(&federate->member->objects, frame->discover.object);
    if (!object)
        return true;
    tac_object_make_known(federate->member, object);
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
    return true;
}

static bool deliver_update_request(tactus_federate *federate, const tac_frame *whole)
{
    const tac_provide_update_frame *frame = &whole->provide_update;
    const tac_object *object = tac_map_get(&federate->member->objects, frame->object);
    if (!object) /* it may have been deleted since the request */
        return true;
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
    return true;
}

/* A name that the federate has reserved for the object can be used again. */
static void free_name(tac_membership *member, const tac_object *object)
{
    tactus_bytes name = tac_text_bytes(object->name);
    tac_label *reservation = tac_map_get_name(&state_of(member)->reservations, name);
    if (reservation && tac_map_get_name(&member->objects_by_name, name) == object)
        reservation->used = false;
}

static void take_name_again(tac_membership *member, const tac_object *object)
{
    tac_label *reservation =
        tac_map_get_name(&state_of(member)->reservations, tac_text_bytes(object->name));
    if (reservation)
        reservation->used = true;
    state_of(member)->gone = 0; /* the executive may have counted it among those */
}

static void image_reservations(tac_image *image, tac_membership *member)
{
    tac_image_labels(image, &state_of(member)->reservations);
}

static void carry_over(const tac_handover *handover)
{
    tac_helper_wait_carry_over(tac_naming_wait(handover->from), tac_naming_wait(handover->to));
}

static void release(tac_membership *member)
{
    tac_map_release(&state_of(member)->reservations, free);
    free(state_of(member)->naming.label);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_DISCOVER, take_discovery, deliver_discovery, discovered_object},
    {TAC_FRAME_NAME_RESERVED, .deliver = deliver_reservation},
    {TAC_FRAME_NAMES_RESERVED, .deliver = deliver_reservations},
    {TAC_FRAME_PROVIDE_UPDATE, .deliver = deliver_update_request},
    {0},
};

static const tac_image_handler PARTS[] = {
    {TAC_PART_RESERVATIONS, image_reservations},
    {0},
};

const tac_service tac_objects_service = {
    .slot = TAC_OBJECTS_SLOT,
    .state_size = sizeof(objects_state),
    .release = release,
    .carry_over = carry_over,
    .deleting = free_name,
    .reconstituted = take_name_again,
    .frames = FRAMES,
    .parts = PARTS,
};
