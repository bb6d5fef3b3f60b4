/* Synchronization points. */
#ifndef TAC_FEDERATE_SERVICES_SYNCHRONIZATION_H
#define TAC_FEDERATE_SERVICES_SYNCHRONIZATION_H

#include "federate/services/labels.h"
#include "federate/services/list.h"

typedef struct tac_synchronization {
    tac_map points; /* the labels that have been announced */
    tac_helper_wait barrier;
} tac_synchronization;

static inline tac_synchronization *tac_synchronization_of(const tac_membership *member)
{
    return member->states[TAC_SYNCHRONIZATION_SLOT];
}

#endif
