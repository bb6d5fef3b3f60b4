/* The union of two models: one pass finds every reason to refuse, and a second cannot fail. */
#include "fom/declare.h"
#include "fom/dimensions.h"
#include "fom/directed.h"
#include "fom/settings.h"

static tactus_status too_many(tac_fom_place place, int limit, const char *word, const char *plural,
                              tac_error *error)
{
    tac_error_set(error, "the modules together have more than %d %s%s", limit, word, plural);
    tac_fom_locate(error, place);
    return TACTUS_INCONSISTENT_FDD;
}

static tactus_status check_directed(const tac_fom_class *known, const tac_fom_class *item,
                                    tac_error *error)
{
    size_t count = known->directed.count;
    for (size_t i = 0; i < item->directed.count; i++)
        if (!tac_fom_names_directed(known, item->directed.items[i].value) &&
            ++count > TAC_FOM_MOST_DIRECTED)
            return too_many(item->directed.items[i].place, TAC_FOM_MOST_DIRECTED,
                            "directed interactions", " for one class", error);
    return TACTUS_OK;
}

/* `ids` takes the id in `tree` of each class of `other`, or zero for a new one. */
static tactus_status check_classes(const tac_fom_tree *tree, const tac_fom_tree *other,
                                   uint32_t *ids, tac_error *error)
{
    size_t count = tree->classes.count - 1;
    for (size_t id = 1; id < other->classes.count; id++) {
        const tac_fom_class *item = &other->classes.items[id];
        if (id == TAC_ROOT_CLASS || ids[item->parent])
            ids[id] = tac_fom_child(tree, ids[item->parent], tac_text_bytes(item->last_name));
        if (ids[id])
            TAC_TRY(check_directed(&tree->classes.items[ids[id]], item, error));
        if (ids[id])
            TAC_TRY(tac_fom_check_class(tree, ids[id], &item->facts, error));
        else if (++count > TAC_FOM_MOST_CLASSES)
            return too_many(item->facts.place, TAC_FOM_MOST_CLASSES, tac_fom_class_word(tree), "es",
                            error);
    }
    return TACTUS_OK;
}

static tactus_status check_members(const tac_fom_tree *tree, const tac_fom_tree *other,
                                   const uint32_t *ids, tac_error *error)
{
    size_t count = tree->members.count - 1;
    for (size_t id = 1; id < other->members.count; id++) {
        const tac_fom_member *item = &other->members.items[id];
        uint32_t known = tac_fom_own_member(tree, ids[item->owner], item->name);
        if (known)
            TAC_TRY(tac_fom_check_member(tree, known, &item->facts, error));
        else if (++count > TAC_FOM_MOST_MEMBERS)
            return too_many(item->facts.place, TAC_FOM_MOST_MEMBERS, tac_fom_member_word(tree), "s",
                            error);
    }
    return TACTUS_OK;
}

static tactus_status check_tree(const tac_fom_tree *tree, const tac_fom_tree *other,
                                tac_error *error)
{
    uint32_t *ids = tac_allocate(other->classes.count, sizeof *ids);
    tactus_status status = check_classes(tree, other, ids, error);
    if (status == TACTUS_OK)
        status = check_members(tree, other, ids, error);
    free(ids);
    return status;
}

static void add_tree(tac_fom_tree *tree, const tac_fom_tree *other)
{
    uint32_t *ids = tac_allocate(other->classes.count, sizeof *ids);
    for (size_t id = 1; id < other->classes.count; id++) {
        const tac_fom_class *item = &other->classes.items[id];
        ids[id] = tac_fom_put_class(tree, ids[item->parent], item->last_name, &item->facts);
        for (size_t i = 0; i < item->directed.count; i++)
            tac_fom_add_directed(tree, ids[id], item->directed.items[i]);
    }
    for (size_t id = 1; id < other->members.count; id++) {
        const tac_fom_member *item = &other->members.items[id];
        tac_fom_put_member(tree, ids[item->owner], item->name, &item->facts);
    }
    free(ids);
}

tactus_status tac_fom_merge(tactus_fom *fom, const tactus_fom *other, tac_error *error)
{
    TAC_TRY(check_tree(&fom->objects, &other->objects, error));
    TAC_TRY(check_tree(&fom->interactions, &other->interactions, error));
    TAC_TRY(tac_fom_check_dimensions(fom, other, error));
    if (!tac_data_table_fits(&fom->data_types, &other->data_types))
        return too_many((tac_fom_place){0}, TAC_DATA_LARGEST_TABLE, "bytes of data type", "s",
                        error);
    tac_data_table_merge(&fom->data_types, &other->data_types);
    add_tree(&fom->objects, &other->objects);
    add_tree(&fom->interactions, &other->interactions);
    tac_fom_add_dimensions(fom, other);
    tac_fom_add_settings(fom, other);
    return TACTUS_OK;
}
