/* Who owns which attributes of an object. */
#include "services/objects/objects.h"

const tac_holding *tac_holding_with(const tac_instance *instance, uint32_t attribute)
{
    for (size_t i = 0; i < instance->holdings.count; i++)
        if (tac_set_has(&instance->holdings.items[i].owned, attribute))
            return &instance->holdings.items[i];
    return NULL;
}

void tac_holdings_add(tac_instance *instance, tac_member *member, const tac_set *attributes)
{
    if (tac_set_is_empty(attributes))
        return;
    /* Most objects only ever have one owner, and room for more would be half of their memory. */
    if (!instance->holdings.items) {
        instance->holdings.items = TAC_NEW(tac_holding);
        instance->holdings.capacity = 1;
    }
    if (!tac_holding_of(instance, member))
        TAC_PUSH(instance->holdings, (tac_holding){.member = member});
    instance->newly_owned = true;
    tac_set_add_all(&tac_holding_of(instance, member)->owned, attributes);
}

void tac_holdings_sweep(tac_instance *instance, bool all)
{
    for (size_t i = instance->holdings.count; i-- > 0;) {
        tac_holding *holding = &instance->holdings.items[i];
        if (all || tac_set_is_empty(&holding->owned)) {
            TAC_RELEASE(holding->owned);
            TAC_RELEASE(holding->turned_on);
            tac_overrides_release(&holding->best_effort);
            TAC_REMOVE(instance->holdings, i);
        }
    }
}
