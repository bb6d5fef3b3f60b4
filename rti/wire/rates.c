#include "wire/rates.h"

uint32_t tac_rate_at(const tac_rates *rates, uint64_t key)
{
    const tac_rate_entry *entry = tac_map_get(rates, key);
    return entry ? entry->rate : 0;
}

bool tac_set_rate(tac_rates *rates, uint64_t key, uint32_t rate)
{
    if (tac_rate_at(rates, key) == rate)
        return false;
    free(tac_map_remove(rates, key));
    if (rate) {
        tac_rate_entry *entry = TAC_NEW(tac_rate_entry);
        *entry = (tac_rate_entry){key, rate};
        tac_map_put(rates, key, entry);
    }
    return true;
}

uint32_t tac_rate_named(const tactus_fom *fom, tactus_bytes name)
{
    for (uint32_t rate = 1; rate <= fom->rates.count; rate++) {
        tactus_bytes each = tac_rate_name(fom, rate);
        if (name.size && each.size == name.size && memcmp(each.data, name.data, name.size) == 0)
            return rate;
    }
    return 0;
}

tactus_bytes tac_rate_name(const tactus_fom *fom, uint32_t rate)
{
    return tac_text_bytes(rate ? fom->rates.items[rate - 1].name : "");
}

double tac_rate_hertz(const tactus_fom *fom, uint32_t rate)
{
    return rate ? fom->rates.items[rate - 1].hertz : 0;
}
