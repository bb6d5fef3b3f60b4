#include "wire/saving.h"

void tac_image_id(tac_image *image, tac_id_kind kind, uint32_t *id)
{
    *id = tac_image_place(image, kind, tac_image_number(image, *id, UINT32_MAX));
    if (!tac_image_check(image, *id))
        *id = 1;
}

void tac_image_ids(tac_image *image, tac_id_kind kind, tac_set *set)
{
    for (uint64_t id = 0;;) {
        uint32_t next = tac_image_loads(image) ? 0 : tac_set_next(set, (uint32_t)id);
        id = tac_image_number(image, next, UINT32_MAX);
        if (!id || !tac_image_check(image, tac_image_place(image, kind, id)))
            return;
        tac_set_add(set, tac_image_place(image, kind, id));
    }
}

size_t tac_image_class_count(tac_image *image, tac_id_kind kind, size_t count)
{
    return tac_image_number(image, count,
                            tac_image_loads(image) ? image->renumbering->ids[kind].count : count);
}

void tac_image_by_class(tac_image *image, tac_sets *sets)
{
    size_t count = tac_image_class_count(image, TAC_OBJECT_CLASS_ID, sets->count);
    for (size_t i = 0; i < count; i++)
        tac_image_ids(image, i ? TAC_ATTRIBUTE_ID : TAC_INTERACTION_CLASS_ID,
                      tac_sets_at(sets, tac_image_place(image, TAC_OBJECT_CLASS_ID, i)));
}

void tac_image_use(tac_image *image, tac_use_kind kind, tac_set *attributes)
{
    if (kind == TAC_IN_INTERACTIONS)
        tac_image_set(image, attributes, TAC_WHOLE_CLASS + 1);
    else
        tac_image_attributes(image, attributes);
}

void tac_image_overrides(tac_image *image, tac_id_kind kind, tac_overrides *overrides)
{
    tac_image_ids(image, kind, &overrides->on);
    tac_image_ids(image, kind, &overrides->off);
}

void tac_image_ledger(tac_image *image, tac_ledger *ledger)
{
    TAC_IMAGE_LENGTH(image, *ledger);
    for (size_t i = 0; i < ledger->count; i++) {
        TAC_IMAGE(image, ledger->items[i].sequence);
        tac_image_tag(image, &ledger->items[i].tag);
        TAC_IMAGE(image, ledger->items[i].receiver);
        TAC_IMAGE_UP_TO(image, ledger->items[i].fate, TAC_WITHDRAWN);
    }
}
