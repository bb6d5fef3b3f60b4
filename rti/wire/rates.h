/* What both sides keep of update rates. A rate is its place among the FOM's, counted from 1, and
 * zero is no limit. Frames and saves give its name. */
#ifndef TAC_WIRE_RATES_H
#define TAC_WIRE_RATES_H

#include "base/map.h"
#include "fom/model.h"

typedef struct tac_rate_entry {
    uint64_t key;
    uint32_t rate;
} tac_rate_entry;

/* Of tac_rate_entry, none of them zero. Release it with `free`. */
typedef tac_map tac_rates;

static inline uint64_t tac_rate_key(uint32_t class_id, uint32_t attribute)
{
    return (uint64_t)class_id << 32 | attribute;
}

uint32_t tac_rate_at(const tac_rates *rates, uint64_t key);
/* Returns whether that is a change. */
bool tac_set_rate(tac_rates *rates, uint64_t key, uint32_t rate);

/* Zero if the FOM has none of this name. */
uint32_t tac_rate_named(const tactus_fom *fom, tactus_bytes name);
/* For no limit these give an empty name, and zero. */
tactus_bytes tac_rate_name(const tactus_fom *fom, uint32_t rate);
double tac_rate_hertz(const tactus_fom *fom, uint32_t rate);

#endif
