/* SELECT: which of several imminent models fires in classic DEVS. */
#ifndef TAC_DEVS_SELECT_H
#define TAC_DEVS_SELECT_H

#include "devs/model/model.h"

typedef TAC_VECTOR(const tactus_devs_model *) tac_model_list;

/* Gives every model its rank. */
void tac_tree_rank(tac_tree *tree);

/* Whether an atomic model is `scope`, or lies inside it. */
static inline bool tac_model_holds(const tactus_devs_model *scope, const tactus_devs_model *atomic)
{
    if (scope->form == TAC_ATOMIC)
        return scope == atomic;
    return atomic->rank >= scope->rank && atomic->rank <= scope->coupled->last_rank;
}

/* The outermost model with a SELECT function that holds `model` and is `scope` or inside it. */
const tactus_devs_model *tac_select_arbiter(const tactus_devs_model *scope,
                                            const tactus_devs_model *model);

/* The rank with which an atomic model competes against those outside its arbiter. */
uint64_t tac_select_turn(const tactus_devs_model *atomic);

void tac_models_sort_by_rank(tac_model_list *models);

/* The component of `coupled` that its SELECT picks, from models inside it in order of rank. A wrong
 * answer fails the run. */
const tactus_devs_model *tac_select_component(tactus_devs_simulator *simulator,
                                              const tactus_devs_model *coupled,
                                              const tac_model_list *imminent);

/* The atomic model that fires, from imminent ones in order of rank, if `scope` has the turn. It
 * uses up the list. */
const tactus_devs_model *tac_select_atomic(tactus_devs_simulator *simulator,
                                           const tactus_devs_model *scope,
                                           tac_model_list *imminent);

#endif
