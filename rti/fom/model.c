/* The model's storage. */
#include "fom/declare.h"
#include "fom/remarks.h"

static void *id_as_value(uint32_t id)
{
    return (void *)(uintptr_t)id; /* NOLINT(performance-no-int-to-ptr) */
}

uint32_t tac_fom_child(const tac_fom_tree *tree, uint32_t parent, tactus_bytes name)
{
    return (uint32_t)(uintptr_t)tac_map_get_name(&tree->classes.items[parent].children, name);
}

uint32_t tac_fom_own_member(const tac_fom_tree *tree, uint32_t owner, const char *name)
{
    return (uint32_t)(uintptr_t)tac_map_get_name(&tree->classes.items[owner].members,
                                                 tac_text_bytes(name));
}

const char *tac_fom_keep_text(tac_fom_tree *tree, const char *text)
{
    if (!text)
        return NULL;
    char *kept = tac_map_get_name(&tree->texts, tac_text_bytes(text));
    if (!kept) {
        kept = tac_copy_text(text);
        tac_map_put_name(&tree->texts, kept, kept);
    }
    return kept;
}

tac_fom_place tac_fom_keep_place(tac_fom_tree *tree, tac_fom_place place)
{
    return (tac_fom_place){tac_fom_keep_text(tree, place.file), place.line};
}

static void fill_in(tac_fom_tree *tree, tac_fom_facts *known, const tac_fom_facts *given,
                    bool *timestamp_order)
{
    for (int trait = 0; trait < TAC_FOM_TRAIT_COUNT; trait++) {
        tac_fom_statement statement = given->traits[trait];
        if (known->traits[trait].value || !statement.value)
            continue;
        known->traits[trait] = (tac_fom_statement){tac_fom_keep_text(tree, statement.value),
                                                   tac_fom_keep_place(tree, statement.place)};
        if (trait == TAC_FOM_ORDER)
            *timestamp_order = strcmp(statement.value, TAC_FOM_TIMESTAMP) == 0;
    }
}

static uint32_t add_class(tac_fom_tree *tree, uint32_t parent_id, const char *name,
                          tac_fom_place place)
{
    uint32_t id = (uint32_t)tree->classes.count;
    TAC_EXTEND(tree->classes, id + 1);
    tac_fom_class *classes = tree->classes.items, *added = &classes[id];
    tac_fom_class *parent = &classes[parent_id];
    added->name = parent_id ? tac_format("%s.%s", parent->name, name) : tac_copy_text(name);
    added->last_name = added->name + strlen(added->name) - strlen(name);
    added->parent = parent_id;
    added->managed =
        parent->managed || (parent_id == TAC_ROOT_CLASS && strcmp(name, TAC_MANAGER) == 0);
    added->depth = parent_id ? (uint8_t)(parent->depth + 1) : 0;
    added->facts.place = tac_fom_keep_place(tree, place);
    *(parent->last_child ? &classes[parent->last_child].next_sibling : &parent->first_child) = id;
    parent->last_child = id;
    tac_map_put_name(&parent->children, added->last_name, id_as_value(id));
    return id;
}

uint32_t tac_fom_put_class(tac_fom_tree *tree, uint32_t parent, const char *name,
                           const tac_fom_facts *facts)
{
    uint32_t id = tac_fom_child(tree, parent, tac_text_bytes(name));
    if (!id)
        id = add_class(tree, parent, name, facts->place);
    tac_fom_class *item = &tree->classes.items[id];
    fill_in(tree, &item->facts, facts, &item->timestamp_order);
    return id;
}

static uint32_t add_member(tac_fom_tree *tree, uint32_t owner_id, const char *name,
                           tac_fom_place place)
{
    uint32_t id = (uint32_t)tree->members.count;
    TAC_EXTEND(tree->members, id + 1);
    tac_fom_member *members = tree->members.items, *added = &members[id];
    tac_fom_class *owner = &tree->classes.items[owner_id];
    added->name = tac_copy_text(name);
    added->owner = owner_id;
    added->facts.place = tac_fom_keep_place(tree, place);
    *(owner->last_member ? &members[owner->last_member].next_member : &owner->first_member) = id;
    owner->last_member = id;
    tac_map_put_name(&owner->members, added->name, id_as_value(id));
    return id;
}

uint32_t tac_fom_put_member(tac_fom_tree *tree, uint32_t owner, const char *name,
                            const tac_fom_facts *facts)
{
    uint32_t id = tac_fom_own_member(tree, owner, name);
    if (!id)
        id = add_member(tree, owner, name, facts->place);
    tac_fom_member *item = &tree->members.items[id];
    fill_in(tree, &item->facts, facts, &item->timestamp_order);
    return id;
}

static void plant(tac_fom_tree *tree, const char *root)
{
    TAC_EXTEND(tree->classes, 1);
    TAC_EXTEND(tree->members, 1);
    add_class(tree, 0, root, (tac_fom_place){0});
}

tactus_fom *tac_fom_new(void)
{
    tactus_fom *fom = TAC_NEW(tactus_fom);
    fom->objects.of_objects = true;
    TAC_EXTEND(fom->dimensions, 1);
    plant(&fom->objects, "HLAobjectRoot");
    plant(&fom->interactions, "HLAinteractionRoot");
    add_member(&fom->objects, TAC_ROOT_CLASS, "HLAprivilegeToDeleteObject", (tac_fom_place){0});
    fom->objects.members.items[TAC_PRIVILEGE_TO_DELETE].timestamp_order = true;
    return fom;
}

static void release_tree(tac_fom_tree *tree)
{
    for (size_t id = 0; id < tree->classes.count; id++) {
        free(tree->classes.items[id].name);
        tac_map_release(&tree->classes.items[id].children, NULL);
        tac_map_release(&tree->classes.items[id].members, NULL);
        TAC_RELEASE(tree->classes.items[id].dimensions);
        TAC_RELEASE(tree->classes.items[id].directed);
    }
    for (size_t id = 0; id < tree->members.count; id++) {
        free(tree->members.items[id].name);
        TAC_RELEASE(tree->members.items[id].dimensions);
    }
    TAC_RELEASE(tree->classes);
    TAC_RELEASE(tree->members);
    tac_map_release(&tree->texts, free);
}

void tac_fom_free(tactus_fom *fom)
{
    if (!fom)
        return;
    release_tree(&fom->objects);
    release_tree(&fom->interactions);
    tac_data_table_release(&fom->data_types);
    TAC_RELEASE(fom->dimensions);
    TAC_RELEASE(fom->rates);
    tac_map_release(&fom->dimension_ids, NULL);
    for (size_t i = 0; i < fom->modules.count; i++) {
        free(fom->modules.items[i].designator);
        free(fom->modules.items[i].text);
    }
    TAC_RELEASE(fom->modules);
    tac_fom_release_remarks(&fom->remarks);
    tac_fom_release_warnings(fom);
    TAC_RELEASE(fom->defaulted_dimensions);
    free(fom);
}
