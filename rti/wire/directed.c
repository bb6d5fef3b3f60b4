#include "wire/directed.h"

static bool holds(const tac_sets *sets, const tactus_fom *fom, uint32_t object_class, uint32_t id)
{
    for (; object_class; object_class = fom->objects.classes.items[object_class].parent)
        if (object_class < sets->count && tac_set_has(&sets->items[object_class], id))
            return true;
    return false;
}

bool tac_may_direct(const tac_directed *directed, const tactus_fom *fom, uint32_t object_class,
                    uint32_t interaction_class)
{
    return holds(&directed->published, fom, object_class, interaction_class);
}

bool tac_publishes_directed(const tac_directed *directed, uint32_t interaction_class)
{
    for (size_t i = 0; i < directed->published.count; i++)
        if (tac_set_has(&directed->published.items[i], interaction_class))
            return true;
    return false;
}

uint32_t tac_directed_as(const tac_directed *directed, const tactus_fom *fom, uint32_t known_class,
                         bool owns, uint32_t interaction_class)
{
    const tac_sets *sets = owns ? &directed->subscribed : &directed->universal;
    uint32_t id = tac_fom_has_class(&fom->interactions, interaction_class) ? interaction_class : 0;
    while (id && !holds(sets, fom, known_class, id))
        id = fom->interactions.classes.items[id].parent;
    return id;
}

void tac_keep_published(tac_overrides *overrides, const tac_set *plain,
                        const tac_directed *directed)
{
    tac_set all = {0};
    tac_set_add_all(&all, plain);
    for (size_t i = 0; i < directed->published.count; i++)
        tac_set_add_all(&all, &directed->published.items[i]);
    tac_overrides_keep_only(overrides, &all);
    TAC_RELEASE(all);
}

void tac_directed_release(tac_directed *directed)
{
    tac_sets_release(&directed->published);
    tac_sets_release(&directed->subscribed);
    tac_sets_release(&directed->universal);
}
