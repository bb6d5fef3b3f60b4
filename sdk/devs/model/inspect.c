/* Reads the tree of models: names, paths, walks and couplings. */
#include "devs/model/model.h"
#include "support/hash.h"

const char *tactus_devs_model_name(const tactus_devs_model *model)
{
    return model ? model->name : NULL;
}

/* Paths are made on demand: all of them together would be quadratic in the depth. */
const char *tactus_devs_model_path(const tactus_devs_model *model)
{
    if (!model || !model->parent)
        return tactus_devs_model_name(model);
    tac_map *paths = &tac_tree_of(model)->paths;
    char *path = tac_map_get(paths, (uintptr_t)model);
    if (path)
        return path;
    size_t size = 0;
    for (const tactus_devs_model *level = model; level; level = level->parent)
        size += level->name_size;
    path = tac_allocate(size, 1);
    for (const tactus_devs_model *level = model; level; level = level->parent) {
        path[size - 1] = level == model ? '\0' : '.';
        size -= level->name_size;
        memcpy(path + size, level->name, level->name_size - 1U);
    }
    tac_map_put(paths, (uintptr_t)model, path);
    return path;
}

uint64_t tac_model_path_hash(const tactus_devs_model *model)
{
    if (model->form == TAC_COUPLED)
        return model->coupled->path_hash;
    return tac_hash_text(model->parent->coupled->path_hash, model->name);
}

tactus_devs_model *tac_model_find(const tactus_devs_model *model, tactus_bytes path)
{
    const char *next = path.data, *end = next + path.size;
    for (;;) {
        const char *dot = memchr(next, '.', (size_t)(end - next));
        size_t size = (size_t)((dot ? dot : end) - next);
        tactus_devs_model *child = tac_model_child(model, (tactus_bytes){next, size});
        if (!child || !dot)
            return child;
        model = child;
        next = dot + 1;
    }
}

tactus_devs_model *tac_model_at_path(const tactus_devs_model *root, tactus_bytes path)
{
    const char *text = path.data;
    size_t length = root->name_size - 1U;
    if (path.size < length || memcmp(text, root->name, length) != 0)
        return NULL;
    if (path.size == length)
        return tac_tree_of(root)->root;
    if (text[length] != '.')
        return NULL;
    return tac_model_find(root, (tactus_bytes){text + length + 1, path.size - length - 1});
}

tactus_devs_model *tactus_devs_model_find(const tactus_devs_model *model, const char *path)
{
    return model && path ? tac_model_find(model, tac_text_bytes(path)) : NULL;
}

tactus_devs_model *tactus_devs_model_parent(const tactus_devs_model *model)
{
    return model ? model->parent : NULL;
}

tactus_devs_model *tactus_devs_model_next_component(const tactus_devs_model *coupled,
                                                    const tactus_devs_model *previous)
{
    if (!coupled || coupled->form != TAC_COUPLED)
        return NULL;
    if (!previous)
        return coupled->coupled->first;
    return previous->parent == coupled ? previous->next : NULL;
}

bool tactus_devs_model_is_atomic(const tactus_devs_model *model)
{
    return model && (model->form != TAC_COUPLED || model->coupled->composed);
}

const tactus_devs_atomic *tactus_devs_model_kind(const tactus_devs_model *model)
{
    return model && model->form == TAC_ATOMIC ? &model->kind->atomic : NULL;
}

static const tactus_devs_port *declaration_at(const tactus_devs_model *model, bool output,
                                              size_t position)
{
    if (!model || position >= tac_port_count(model, output))
        return NULL;
    return tac_port_declaration(tac_port_at(model, output, position));
}

const tactus_devs_port *tactus_devs_model_input(const tactus_devs_model *model, size_t position)
{
    return declaration_at(model, false, position);
}

const tactus_devs_port *tactus_devs_model_output(const tactus_devs_model *model, size_t position)
{
    return declaration_at(model, true, position);
}

static void visit_from(const tactus_devs_model *model, bool outputs,
                       tactus_devs_coupling_visitor *visit, void *context)
{
    for (size_t i = 0; i < tac_port_count(model, outputs); i++) {
        const tac_port *from = tac_port_at(model, outputs, i);
        for (size_t j = 0; j < from->target_count; j++) {
            const tac_port *to = tac_port_targets(from)[j];
            visit(model, tac_port_declaration(from), tac_port_model(to), tac_port_declaration(to),
                  context);
        }
    }
}

void tactus_devs_model_visit_couplings(const tactus_devs_model *coupled,
                                       tactus_devs_coupling_visitor *visit, void *context)
{
    if (!coupled || coupled->form != TAC_COUPLED || !visit)
        return;
    visit_from(coupled, false, visit, context);
    for (const tactus_devs_model *model = coupled->coupled->first; model; model = model->next)
        visit_from(model, true, visit, context);
}

tactus_devs_model *tac_walk_past(const tactus_devs_model *top, const tactus_devs_model *model)
{
    while (model != top && !model->next)
        model = model->parent;
    return model == top ? NULL : model->next;
}

tactus_devs_model *tac_walk_next(const tactus_devs_model *top, const tactus_devs_model *model)
{
    if (model->form == TAC_COUPLED && model->coupled->first)
        return model->coupled->first;
    return tac_walk_past(top, model);
}

tactus_devs_model *tac_walk_upward_first(const tactus_devs_model *top)
{
    while (top->form == TAC_COUPLED && top->coupled->first)
        top = top->coupled->first;
    return (tactus_devs_model *)top;
}

tactus_devs_model *tac_walk_upward_next(const tactus_devs_model *top,
                                        const tactus_devs_model *model)
{
    if (model == top)
        return NULL;
    return model->next ? tac_walk_upward_first(model->next) : model->parent;
}
