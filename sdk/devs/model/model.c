/* Builds and frees the tree of models. */
#include "devs/model/model.h"

#include "devs/dynamic/dynamic.h"
#include "support/hash.h"

enum { LONGEST_NAME = 4096 };

tactus_status tac_tree_refused(tac_tree *tree, tactus_status status)
{
    if (tree->refusal == TACTUS_OK) {
        tree->refusal = status;
        tree->first_error = tree->error;
    }
    return status;
}

/* What is wrong with a name, to follow it in a message; null if nothing is. */
static const char *name_fault(const char *name)
{
    if (!name || !*name)
        return "is empty";
    for (const unsigned char *next = (const unsigned char *)name; *next; next++) {
        if ((const char *)next - name == LONGEST_NAME)
            return "is longer than 4096 bytes";
        if (*next == '.')
            return "has a dot, which separates the names in a path";
        if (*next < ' ' || *next == 0x7f)
            return "has a control character";
    }
    return NULL;
}

tactus_status tac_model_check_name(const tactus_devs_model *owner, const char *name)
{
    const char *fault = name_fault(name);
    if (fault)
        return TAC_REFUSE(tac_tree_of(owner), TACTUS_ILLEGAL_NAME, "%s: the name \"%.80s\" %s",
                          tactus_devs_model_path(owner), name ? name : "", fault);
    return TACTUS_OK;
}

tactus_status tac_model_check_open(tactus_devs_model *model)
{
    if (!model)
        return TACTUS_INVALID_ARGUMENT;
    tac_tree *tree = tac_tree_of(model);
    /* This one is not remembered: it says nothing against the model's next run. */
    if (tree->simulator && !tree->changing)
        return TAC_FAIL(&tree->error, TACTUS_INVALID_MODEL,
                        "%s cannot be changed until its simulator is freed",
                        tactus_devs_model_path(model));
    if (model->form != TAC_COUPLED)
        return TAC_REFUSE(tree, TACTUS_INVALID_MODEL, "%s is not a coupled model",
                          tactus_devs_model_path(model));
    return tree->changing ? tac_change_check(model) : TACTUS_OK;
}

tactus_status tac_model_check_addition(tactus_devs_model *parent, const char *name,
                                       tactus_devs_model **added)
{
    if (added)
        *added = NULL;
    TAC_TRY(tac_model_check_open(parent));
    return tac_model_check_name(parent, name);
}

static tactus_devs_model *allocate_model(tac_tree *tree, const char *name, tac_model_form form,
                                         const tac_kind *kind)
{
    size_t name_size = strlen(name) + 1;
    uint32_t port_count = kind ? kind->input_count + kind->output_count : 0;
    tac_port *ports =
        tac_slab_take(&tree->slab, port_count * sizeof *ports + tac_model_head_size(name_size) +
                                       (kind ? kind->atomic.state_size : 0));
    for (uint32_t i = 0; i < port_count; i++)
        ports[i] = (tac_port){.distance = port_count - i, .is_output = i >= kind->input_count};
    tactus_devs_model *model = (tactus_devs_model *)(ports + port_count);
    model->kind = kind;
    model->form = (uint8_t)form;
    model->name_size = (uint16_t)name_size;
    memcpy(model->name, name, name_size);
    if (form == TAC_COUPLED) {
        model->coupled = tac_slab_take(&tree->slab, sizeof(tac_coupled));
        model->coupled->tree = tree;
    }
    return model;
}

tactus_status tac_model_create(tactus_devs_model *parent, const char *name, tac_model_form form,
                               const tac_kind *kind, tactus_devs_model **created)
{
    tac_tree *tree = tac_tree_of(parent);
    tactus_devs_model **slot = tac_names_claim(parent, tac_text_bytes(name));
    if (!slot)
        return TAC_REFUSE(tree, TACTUS_INVALID_MODEL, "%s already has a component named \"%s\"",
                          tactus_devs_model_path(parent), name);
    *slot = *created = allocate_model(tree, name, form, kind);
    (*created)->parent = parent;
    if (form == TAC_GROUP) {
        (*created)->next = parent->coupled->groups;
        parent->coupled->groups = *created;
    }
    return TACTUS_OK;
}

void tac_model_destroy(tactus_devs_model *model)
{
    tac_tree *tree = tac_tree_of(model);
    size_t head = tac_model_head_size(model->name_size);
    if (tree->paths.count)
        free(tac_map_remove(&tree->paths, (uintptr_t)model));
    if (tree->groups.count)
        (void)tac_map_remove(&tree->groups, (uintptr_t)model);
    if (model->form == TAC_ATOMIC) {
        const tac_kind *kind = model->kind;
        size_t ports = ((size_t)kind->input_count + kind->output_count) * sizeof(tac_port);
        if (kind->atomic.release)
            kind->atomic.release(tac_initial_state(model));
        tree->atomic_count--;
        tac_slab_give(&tree->slab, tac_atomic_ports(model), ports + head + kind->atomic.state_size);
        return;
    }
    if (model->form == TAC_COUPLED) {
        for (tactus_devs_model *group = model->coupled->groups, *next; group; group = next) {
            next = group->next;
            tac_model_unname(group);
            tac_model_destroy(group);
        }
        TAC_RELEASE(model->coupled->inputs);
        TAC_RELEASE(model->coupled->outputs);
        tac_slab_give(&tree->slab, model->coupled, sizeof *model->coupled);
    }
    tac_slab_give(&tree->slab, model, head);
}

void tac_model_link(tactus_devs_model *model, tactus_devs_model *previous)
{
    tac_coupled *parent = model->parent->coupled;
    tactus_devs_model **before = previous ? &previous->next : &parent->first;
    model->previous = previous;
    model->next = *before;
    *(model->next ? &model->next->previous : &parent->last) = model;
    *before = model;
}

void tac_model_unlink(tactus_devs_model *model)
{
    tac_coupled *parent = model->parent->coupled;
    *(model->previous ? &model->previous->next : &parent->first) = model->next;
    *(model->next ? &model->next->previous : &parent->last) = model->previous;
}

tactus_devs_model *tactus_devs_model_new(const char *name)
{
    tac_tree *tree = TAC_NEW(tac_tree);
    tree->root = allocate_model(tree, name_fault(name) ? "model" : name, TAC_COUPLED, NULL);
    tree->root->coupled->path_hash = tac_hash_text(0, tree->root->name);
    (void)tac_model_check_name(tree->root, name);
    return tree->root;
}

void tac_tree_destroy(tac_tree *tree)
{
    const tactus_devs_model *root = tree->root;
    for (tactus_devs_model *model = tree->root; model; model = tac_walk_next(root, model)) {
        if (model->form == TAC_COUPLED) {
            TAC_RELEASE(model->coupled->inputs);
            TAC_RELEASE(model->coupled->outputs);
        } else if (model->kind->atomic.release) {
            model->kind->atomic.release(tac_initial_state(model));
        }
    }
    tac_map_release(&tree->kinds, NULL);
    tac_map_release(&tree->paths, free);
    tac_map_release(&tree->groups, NULL);
    tac_slab_release(&tree->slab);
    free(tree->names.hashes);
    free(tree->names.models);
    free(tree);
}

void tactus_devs_model_free(tactus_devs_model *model)
{
    if (!model || model->parent)
        return;
    tac_tree *tree = tac_tree_of(model);
    if (tree->simulator)
        tree->abandoned = true;
    else
        tac_tree_destroy(tree);
}

const char *tactus_devs_model_error_message(const tactus_devs_model *model)
{
    return model ? tac_tree_of(model)->error.message : "the model is null";
}

void tactus_devs_model_clear_error(tactus_devs_model *model)
{
    if (!model)
        return;
    tac_tree_of(model)->refusal = TACTUS_OK;
    tac_tree_of(model)->error.message[0] = '\0';
}

tactus_status tactus_devs_add_atomic(tactus_devs_model *parent, const char *name,
                                     const tactus_devs_atomic *kind, const void *initial_state,
                                     tactus_devs_model **added)
{
    TAC_TRY(tac_model_check_addition(parent, name, added));
    const tac_kind *known = NULL;
    TAC_TRY(tac_kind_intern(parent, name, kind, &known));
    if (known->atomic.restructure && parent->coupled->executive)
        return tac_model_refuse(parent, name, TACTUS_INVALID_MODEL,
                                "it is an executive, and its network already has one");
    tactus_devs_model *model = NULL;
    TAC_TRY(tac_model_create(parent, name, TAC_ATOMIC, known, &model));
    if (initial_state)
        memcpy(tac_initial_state(model), initial_state, known->atomic.state_size);
    tac_model_link(model, parent->coupled->last);
    parent->coupled->tree->atomic_count++;
    if (known->atomic.restructure) {
        /* One kernel takes the whole network, so that no processor ever has to be added. */
        parent->coupled->executive = model;
        parent->coupled->composed = parent->coupled->tree->has_executive = true;
    }
    if (parent->coupled->tree->changing)
        tac_change_note_added(model);
    if (added)
        *added = model;
    return TACTUS_OK;
}

tactus_status tactus_devs_add_coupled(tactus_devs_model *parent, const char *name,
                                      tactus_devs_model **added)
{
    TAC_TRY(tac_model_check_addition(parent, name, added));
    tactus_devs_model *model = NULL;
    TAC_TRY(tac_model_create(parent, name, TAC_COUPLED, NULL, &model));
    model->coupled->path_hash = tac_hash_text(parent->coupled->path_hash, name);
    tac_model_link(model, parent->coupled->last);
    if (parent->coupled->tree->changing)
        tac_change_note_added(model);
    if (added)
        *added = model;
    return TACTUS_OK;
}
