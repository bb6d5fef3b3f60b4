#include "core/audience.h"

void tac_audiences_enter(tac_audiences *all, uint32_t class_id, const tac_member *member, bool on)
{
    TAC_EXTEND(all->by_class, (size_t)class_id + 1);
    tac_set *handles = &all->by_class.items[class_id].handles;
    all->version += tac_set_has(handles, member->handle) != on;
    (on ? tac_set_add : tac_set_remove)(handles, member->handle);
}

void tac_audiences_release(tac_audiences *all)
{
    for (size_t i = 0; i < all->by_class.count; i++) {
        TAC_RELEASE(all->by_class.items[i].members);
        TAC_RELEASE(all->by_class.items[i].handles);
    }
    TAC_RELEASE(all->by_class);
}

__attribute__((noinline)) static void gather(tac_audiences *all, const tac_federation *federation,
                                             const tac_fom_tree *tree, uint32_t class_id)
{
    TAC_EXTEND(all->by_class, (size_t)class_id + 1);
    tac_set handles = {0};
    for (uint32_t id = class_id; id; id = tree->classes.items[id].parent)
        if (id < all->by_class.count)
            tac_set_add_all(&handles, &all->by_class.items[id].handles);
    tac_audience *audience = &all->by_class.items[class_id];
    audience->version = all->version;
    audience->members.count = 0;
    for (uint32_t handle = 0; (handle = tac_set_next(&handles, handle));)
        TAC_PUSH(audience->members, tac_map_get(&federation->members_by_handle, handle));
    TAC_RELEASE(handles);
}

const tac_members *tac_audience_of(tac_audiences *all, const tac_federation *federation,
                                   const tac_fom_tree *tree, uint32_t class_id)
{
    if (class_id >= all->by_class.count || all->by_class.items[class_id].version != all->version)
        gather(all, federation, tree, class_id);
    return &all->by_class.items[class_id].members;
}
