/* Pairs of doubles, which every 64-bit processor adds and multiplies at once. Each lane rounds as a
 * lone double does. */
#ifndef TAC_HYBRID_LANES_H
#define TAC_HYBRID_LANES_H

typedef double tac_pair __attribute__((vector_size(16), aligned(8), may_alias));
typedef long long tac_pair_mask __attribute__((vector_size(16)));

/* The absolute values. */
static inline tac_pair tac_pair_size(tac_pair pair)
{
    return (tac_pair)((tac_pair_mask)pair & ~(tac_pair_mask)(tac_pair){-0.0, -0.0});
}

#endif
