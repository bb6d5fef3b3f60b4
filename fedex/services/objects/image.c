/* The objects' and the names' share of a save. */
#include "core/image.h"
#include "services/declaration.h"
#include "services/objects/internal.h"

static void image_holdings(tac_image *image, const tac_federation *federation,
                           tac_instance *instance)
{
    TAC_IMAGE_LENGTH(image, instance->holdings);
    for (size_t i = 0; i < instance->holdings.count; i++) {
        tac_holding *holding = &instance->holdings.items[i];
        tac_image_member_handle(image, federation, &holding->member);
        tac_image_check_once(image, holding->member);
        tac_image_check(image, tac_knower_of(instance, holding->member));
        tac_image_attributes(image, &holding->owned);
        tac_image_attributes(image, &holding->turned_on);
        tac_image_overrides(image, TAC_ATTRIBUTE_ID, &holding->best_effort);
    }
    for (size_t i = 0; i < instance->holdings.count; i++)
        tac_image_end_list(image, instance->holdings.items[i].member);
}

static void image_instance(tac_image *image, tac_federation *federation, tac_instance *instance)
{
    tac_image_id(image, TAC_OBJECT_CLASS_ID, &instance->class_id);
    tactus_bytes name =
        tac_image_bytes(image, tac_text_bytes(instance->name ? instance->name->name : NULL));
    if (tac_image_loads(image) && name.size) {
        tac_reservation *reservation =
            tac_map_get_name(&tac_objects_in(federation)->reservations, name);
        if (tac_image_check(image, reservation && !reservation->used && !instance->deleted)) {
            instance->name = reservation;
            reservation->used = true;
        }
    }
    TAC_IMAGE_LENGTH(image, instance->knowers);
    for (size_t i = 0; i < instance->knowers.count; i++) {
        tac_knower *knower = &instance->knowers.items[i];
        tac_image_member_handle(image, federation, &knower->member);
        tac_image_id(image, TAC_OBJECT_CLASS_ID, &knower->class_id);
        tac_image_check(image,
                        knower->class_id < tac_declared_by(knower->member)->attributes.count &&
                            tac_knower_of(instance, knower->member) == knower);
    }
    image_holdings(image, federation, instance);
    TAC_ANNOUNCE_OBJECT(image, image, federation, instance);
}

/* Returns the last of the list. */
static tac_instance *image_instances(tac_image *image, tac_federation *federation,
                                     tac_instance **link, bool deleted)
{
    tac_instance *last = NULL;
    for (uint64_t id; (id = tac_image_number(image, *link ? (*link)->id : 0, UINT64_MAX));) {
        if (!*link && !tac_image_check(image, !tac_find_instance(federation, id)))
            break;
        if (!*link) {
            *link = TAC_NEW(tac_instance);
            **link = (tac_instance){.id = id, .deleted = deleted, .previous = last};
            tac_map_put(&tac_objects_in(federation)->instances, id, *link);
        }
        last = *link;
        image_instance(image, federation, last);
        link = &last->next;
    }
    return last;
}

static void image_reservations(tac_image *image, tac_federation *federation)
{
    tac_map *names = &tac_objects_in(federation)->reservations;
    size_t position = 0;
    for (size_t count = tac_image_count(image, names->count); count > 0; count--) {
        tac_reservation read = {0};
        tac_reservation *item = tac_image_loads(image) ? &read : tac_map_next(names, &position);
        tac_image_text(image, &item->name);
        if (tac_image_has(image, item->holder))
            tac_image_member_handle(image, federation, &item->holder);
        if (item != &read)
            continue;
        if (!tac_image_check(image, !tac_map_get_name(names, tac_text_bytes(read.name)))) {
            free(read.name);
            return;
        }
        item = TAC_NEW(tac_reservation);
        *item = read;
        tac_map_put_name(names, item->name, item);
    }
}

void tac_image_objects(tac_image *image, tac_federation *federation)
{
    tac_object_table *table = tac_objects_in(federation);
    image_reservations(image, federation);
    table->last_instance = image_instances(image, federation, &table->first_instance, false);
    image_instances(image, federation, &table->first_deleted, true);
}
