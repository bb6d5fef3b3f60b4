/* Says which models are to run as one atomic model. The tree keeps its shape, so paths, ranks and
 * SELECT cannot change; the atomic model itself is a kernel (kernel.h), made at the start. */
#include "devs/model/model.h"

tactus_status tactus_devs_compose(tactus_devs_model *model)
{
    if (tactus_devs_model_is_atomic(model))
        return TACTUS_OK;
    TAC_TRY(tac_model_check_open(model));
    model->coupled->composed = true;
    return TACTUS_OK;
}

tactus_devs_model *tactus_devs_model_group(const tactus_devs_model *model)
{
    return model ? tac_map_get(&tac_tree_of(model)->groups, (uintptr_t)model) : NULL;
}

const tactus_devs_model *tac_model_placing_group(const tactus_devs_model *model)
{
    for (tactus_devs_model *group; !model->place && (group = tactus_devs_model_group(model));)
        model = group;
    return model;
}

void tac_model_place(tactus_devs_model *model, uint32_t place)
{
    for (; place && model && !model->place; model = tactus_devs_model_group(model))
        model->place = place;
}

void tac_tree_unplace_groups(tac_tree *tree)
{
    size_t position = 0;
    for (tactus_devs_model *group; (group = tac_map_next(&tree->groups, &position));)
        group->place = 0;
}

static tactus_status check_member(tactus_devs_model *coupled, const char *name)
{
    tac_tree *tree = tac_tree_of(coupled);
    const tactus_devs_model *member = tac_model_child(coupled, tac_text_bytes(name));
    if (!member)
        return TAC_REFUSE(tree, TACTUS_NAME_NOT_FOUND, "%s has no component \"%s\"",
                          tactus_devs_model_path(coupled), name);
    const tactus_devs_model *group = tactus_devs_model_group(member);
    if (group)
        return TAC_REFUSE(tree, TACTUS_INVALID_MODEL,
                          "%s is already a part of \"%s\": compose that instead",
                          tactus_devs_model_path(member), group->name);
    return TACTUS_OK;
}

tactus_status tactus_devs_compose_group(tactus_devs_model *coupled, const char *name,
                                        const char *const *members, tactus_devs_model **composed)
{
    TAC_TRY(tac_model_check_addition(coupled, name, composed));
    tac_tree *tree = tac_tree_of(coupled);
    if (!members || !*members)
        return TAC_REFUSE(tree, TACTUS_INVALID_MODEL, "%s: a group needs a member",
                          tactus_devs_model_path(coupled));
    for (const char *const *member = members; *member; member++)
        TAC_TRY(check_member(coupled, *member));
    tactus_devs_model *group = NULL;
    TAC_TRY(tac_model_create(coupled, name, TAC_GROUP, NULL, &group));
    for (const char *const *member = members; *member; member++)
        tac_map_put(&tree->groups, (uintptr_t)tac_model_child(coupled, tac_text_bytes(*member)),
                    group);
    if (composed)
        *composed = group;
    return TACTUS_OK;
}
