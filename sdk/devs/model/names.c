/* A tree's table of names, with linear probing. */
#include "devs/model/model.h"
#include "support/hash.h"

enum { FIRST_CAPACITY = 16 };

/* FNV-1a and one round of mixing: it shows in no result, and names are short. */
static uint32_t hash_of(const tactus_devs_model *parent, tactus_bytes name)
{
    uint64_t hash = parent->coupled->path_hash;
    for (size_t i = 0; i < name.size; i++)
        hash = (hash ^ ((const uint8_t *)name.data)[i]) * UINT64_C(0x100000001b3);
    uint32_t mixed = (uint32_t)tac_hash_word(0, hash);
    return mixed ? mixed : 1;
}

static tactus_bytes name_of(const tactus_devs_model *model)
{
    return (tactus_bytes){model->name, model->name_size - 1U};
}

/* The slot that has the name, or else the free one that would. */
static size_t find(const tac_names *names, uint32_t hash, const tactus_devs_model *parent,
                   tactus_bytes name)
{
    size_t mask = names->capacity - 1, at = hash & mask;
    while (names->hashes[at] && (names->hashes[at] != hash || names->models[at]->parent != parent ||
                                 !tac_bytes_equal(name, name_of(names->models[at]))))
        at = (at + 1) & mask;
    return at;
}

static void grow(tac_names *names)
{
    tac_names old = *names;
    names->capacity = old.capacity ? 2 * old.capacity : FIRST_CAPACITY;
    names->hashes = tac_allocate(names->capacity, sizeof *names->hashes);
    names->models = tac_reallocate(NULL, names->capacity, sizeof *names->models);
    tac_prefault(names->hashes, names->capacity * sizeof *names->hashes);
    tac_prefault((void *)names->models, names->capacity * sizeof *names->models);
    size_t mask = names->capacity - 1;
    for (size_t from = 0; from < old.capacity; from++) {
        if (!old.hashes[from])
            continue;
        size_t at = old.hashes[from] & mask;
        while (names->hashes[at])
            at = (at + 1) & mask;
        names->hashes[at] = old.hashes[from];
        names->models[at] = old.models[from];
    }
    free(old.hashes);
    free(old.models);
}

tactus_devs_model **tac_names_claim(const tactus_devs_model *parent, tactus_bytes name)
{
    tac_names *names = &parent->coupled->tree->names;
    if (4 * (names->count + 1) > 3 * names->capacity)
        grow(names);
    uint32_t hash = hash_of(parent, name);
    size_t at = find(names, hash, parent, name);
    if (names->hashes[at])
        return NULL;
    names->count++;
    names->hashes[at] = hash;
    return &names->models[at];
}

void tac_model_name(tactus_devs_model *model)
{
    tactus_devs_model **slot = tac_names_claim(model->parent, name_of(model));
    if (slot)
        *slot = model;
}

/* Later entries of the same run move up, unless that would put them before their own slot. */
void tac_model_unname(tactus_devs_model *model)
{
    tac_names *names = &tac_tree_of(model)->names;
    size_t mask = names->capacity - 1;
    size_t gap = find(names, hash_of(model->parent, name_of(model)), model->parent, name_of(model));
    for (size_t at = (gap + 1) & mask; names->hashes[at]; at = (at + 1) & mask) {
        if (((at - names->hashes[at]) & mask) < ((at - gap) & mask))
            continue;
        names->hashes[gap] = names->hashes[at];
        names->models[gap] = names->models[at];
        gap = at;
    }
    names->hashes[gap] = 0;
    names->count--;
}

tactus_devs_model *tac_model_child(const tactus_devs_model *parent, tactus_bytes name)
{
    if (parent->form != TAC_COUPLED || !parent->coupled->tree->names.count)
        return NULL;
    const tac_names *names = &parent->coupled->tree->names;
    size_t at = find(names, hash_of(parent, name), parent, name);
    return names->hashes[at] ? names->models[at] : NULL;
}
