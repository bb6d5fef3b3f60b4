#include "federate/core/instances.h"

#include "base/loan.h"
#include "federate/core/checks.h"
#include "federate/core/service.h"
#include "federate/core/succession.h"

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

void tac_object_list(tac_membership *member, tac_object *object)
{
    tac_map_put(&member->objects, object->id, object);
    if (member->objects_by_class.count)
        tac_map_put(class_index(member, object->class_id), object->id, object);
}

tac_object *tac_object_add(tac_membership *member, uint64_t id, uint32_t class_id,
                           tactus_bytes name)
{
    tac_object *object = TAC_NEW(tac_object);
    object->id = id;
    object->class_id = class_id;
    object->since = member->pool.arrivals;
    object->name = name.size ? tac_copy_bytes(name.data, name.size) : NULL;
    tac_object_list(member, object);
    return object;
}

/* Only given names are indexed; a made-up one spells out its id. */
void tac_object_make_known(tac_membership *member, tac_object *object)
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

tac_transfers *tac_transfers_of(tac_object *object)
{
    if (!object->transfers)
        object->transfers = TAC_NEW(tac_transfers);
    return object->transfers;
}

static void free_transfers(tac_transfers *transfers)
{
    if (!transfers)
        return;
    TAC_RELEASE(transfers->divesting);
    TAC_RELEASE(transfers->unasked);
    TAC_RELEASE(transfers->acquiring);
    TAC_RELEASE(transfers->cancelling);
    TAC_RELEASE(transfers->willing);
    TAC_RELEASE(transfers->changing);
    tac_overrides_release(&transfers->timestamp_order);
    free(transfers);
}

void tac_object_free(void *object)
{
    tac_object *self = object;
    TAC_RELEASE(self->owned);
    free_transfers(self->transfers);
    if (self->removal && self->removal->loan)
        self->removal->loan->end(self->removal->loan);
    free(self->removal);
    free(self->name);
    free(self);
}

void tac_object_unlist(tac_membership *member, tac_object *object)
{
    /* The callback of its removal may have given the name to a new object. */
    if (tac_map_get_name(&member->objects_by_name, tac_text_bytes(object->name)) == object) {
        tac_map_remove_name(&member->objects_by_name, object->name);
        tac_release_name(member, object->name);
    }
    tac_map_remove(&member->objects, object->id);
    if (member->objects_by_class.count)
        tac_map_remove(class_index(member, object->class_id), object->id);
    if (object->removal)
        tac_discard(member, object->removal);
    object->removal = NULL;
}

void tac_object_end(tac_membership *member, tac_object *object)
{
    TAC_TELL(member->services->of_objects, disowning, member, object, NULL);
    object->known = false;
    if (object != member->in_view)
        tac_object_free(object);
}

void tac_object_remove(tac_membership *member, tac_object *object)
{
    tac_object_unlist(member, object);
    tac_object_end(member, object);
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
    TAC_TELL(member->services->of_objects, deleting, member, object);
    tac_object_remove(member, object);
}

tactus_status tac_look_up_object(tactus_federate *federate, tactus_object handle,
                                 tac_object **object)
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
    return tac_look_up_object(federate, handle, object);
}

tactus_bytes tac_packed(tac_membership *member, const tac_set *set)
{
    tac_buffer_clear(&member->list);
    tac_set_pack(set, &member->list);
    return tac_buffer_bytes(&member->list);
}

void tac_list_attributes(const tac_set *set, tac_attribute_list *list)
{
    list->count = 0;
    for (uint32_t id = 0; (id = tac_set_next(set, id));)
        TAC_PUSH(*list, (tactus_attribute){id});
}

void tac_read_attribute_list(tac_membership *member, const tac_object *object, tactus_bytes list)
{
    member->attributes.count = 0;
    for (tac_reader reader = tac_reader_of(list); reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        if (tac_fom_has_member(&member->fom->objects, object->class_id, id))
            tac_set_add(&member->attributes, id);
    }
}

bool tac_show_attributes(tactus_federate *federate, tactus_attributes_callback *const *callback,
                         uint64_t object, const tac_set *attributes, tactus_bytes user_tag)
{
    if (tac_set_is_empty(attributes))
        return false;
    tac_attribute_list *list = &federate->member->shown;
    tac_list_attributes(attributes, list);
    tactus_object_attributes about = {{object}, list->items, list->count, user_tag};
    if (federate->reporting)
        tac_describe_attributes_callback(federate, callback, &about);
    if (*callback)
        TAC_RUN_CALLBACK(federate, *callback, &about);
    return true;
}
