#include "devs/engine/select.h"

#include "devs/dynamic/dynamic.h"

tactus_status tactus_devs_set_priority(tactus_devs_model *coupled, const char *const *names)
{
    TAC_TRY(tac_model_check_open(coupled));
    size_t count = 0;
    for (; names && names[count]; count++) {
        const tactus_devs_model *model = tac_model_child(coupled, tac_text_bytes(names[count]));
        if (!model || model->form == TAC_GROUP)
            return TAC_REFUSE(tac_tree_of(coupled), TACTUS_NAME_NOT_FOUND,
                              "%s has no component \"%s\"%s", tactus_devs_model_path(coupled),
                              names[count], model ? ": name the members of that group" : "");
        if (tac_tree_of(coupled)->changing)
            TAC_TRY(tac_change_check_move(model));
    }
    while (count--) {
        tactus_devs_model *model = tac_model_child(coupled, tac_text_bytes(names[count]));
        if (tac_tree_of(coupled)->changing) {
            tac_change_move_to_front(model);
            continue;
        }
        tac_model_unlink(model);
        tac_model_link(model, NULL);
    }
    return TACTUS_OK;
}

tactus_status tactus_devs_set_select(tactus_devs_model *coupled, tactus_devs_select *select,
                                     void *context)
{
    TAC_TRY(tac_model_check_open(coupled));
    if (tac_tree_of(coupled)->changing)
        tac_change_note_select(coupled);
    coupled->coupled->select = select;
    coupled->coupled->select_context = context;
    coupled->coupled->tree->has_select |= select != NULL;
    return TACTUS_OK;
}

void tac_tree_rank(tac_tree *tree)
{
    if (tree->has_executive) {
        tac_ranks_spread(tree);
        return;
    }
    const tactus_devs_model *root = tree->root;
    uint64_t rank = 0;
    for (tactus_devs_model *model = tac_walk_upward_first(root); model;
         model = tac_walk_upward_next(root, model)) {
        if (model->form == TAC_ATOMIC) {
            model->rank = ++rank;
        } else {
            model->rank = model->coupled->first ? model->coupled->first->rank : rank + 1;
            model->coupled->last_rank = rank;
        }
    }
}

const tactus_devs_model *tac_select_arbiter(const tactus_devs_model *scope,
                                            const tactus_devs_model *model)
{
    const tactus_devs_model *arbiter = NULL;
    while (model != scope) {
        model = model->parent;
        if (model->coupled->select)
            arbiter = model;
    }
    return arbiter;
}

uint64_t tac_select_turn(const tactus_devs_model *atomic)
{
    const tactus_devs_model *arbiter = tac_select_arbiter(tac_tree_of(atomic)->root, atomic);
    return (arbiter ? arbiter : atomic)->rank;
}

static int compare_ranks(const void *left, const void *right)
{
    uint64_t a = (*(const tactus_devs_model *const *)left)->rank;
    uint64_t b = (*(const tactus_devs_model *const *)right)->rank;
    return (a > b) - (a < b);
}

void tac_models_sort_by_rank(tac_model_list *models)
{
    if (models->count > 1)
        qsort(models->items, models->count, sizeof *models->items, compare_ranks);
}

const tactus_devs_model *tac_select_component(tactus_devs_simulator *simulator,
                                              const tactus_devs_model *coupled,
                                              const tac_model_list *imminent)
{
    tac_model_list *components = &simulator->select_choices;
    components->count = 0;
    for (size_t i = 0; i < imminent->count; i++) {
        const tactus_devs_model *model = imminent->items[i];
        while (model->parent != coupled)
            model = model->parent;
        if (components->count == 0 || components->items[components->count - 1] != model)
            TAC_PUSH(*components, model);
    }
    const tac_coupled *chooser = coupled->coupled;
    size_t chosen = 0;
    if (chooser->select && components->count > 1)
        chosen = chooser->select(components->items, components->count, chooser->select_context);
    if (chosen >= components->count) {
        tac_run_fail(simulator, TACTUS_INVALID_MODEL, coupled,
                     "SELECT picked position %zu of %zu imminent components", chosen,
                     components->count);
        chosen = 0;
    }
    return components->items[chosen];
}

static void keep_inside(tac_model_list *models, const tactus_devs_model *scope)
{
    size_t kept = 0;
    for (size_t i = 0; i < models->count; i++)
        if (tac_model_holds(scope, models->items[i]))
            models->items[kept++] = models->items[i];
    models->count = kept;
}

/* A level with an order of priority always takes the way to the lowest rank, so only the levels
 * with a function need a look. */
const tactus_devs_model *tac_select_atomic(tactus_devs_simulator *simulator,
                                           const tactus_devs_model *scope, tac_model_list *imminent)
{
    keep_inside(imminent, scope);
    const tactus_devs_model *arbiter;
    while (imminent->count > 1 && (arbiter = tac_select_arbiter(scope, imminent->items[0]))) {
        keep_inside(imminent, arbiter);
        scope = tac_select_component(simulator, arbiter, imminent);
        keep_inside(imminent, scope);
    }
    return imminent->items[0];
}
