/* Who subscribes to each class of one tree, so that nobody has to ask every member. */
#ifndef TAC_FEDEX_CORE_AUDIENCE_H
#define TAC_FEDEX_CORE_AUDIENCE_H

#include "core/member.h"

typedef struct tac_audience {
    tac_members members; /* with those of the classes above, worked out when first needed */
    uint64_t version;    /* that they were worked out at */
    tac_set handles;     /* of those that subscribe to this very class */
} tac_audience;

/* It starts zeroed, with the version 1. */
typedef struct tac_audiences {
    TAC_VECTOR(tac_audience) by_class;
    uint64_t version; /* rises with each change */
} tac_audiences;

void tac_audiences_enter(tac_audiences *all, uint32_t class_id, const tac_member *member, bool on);
void tac_audiences_release(tac_audiences *all);

/* The subscribers of the class and of those above it, in order of handle. The items hold until a
 * subscription changes, and the list itself until the next call. */
const tac_members *tac_audience_of(tac_audiences *all, const tac_federation *federation,
                                   const tac_fom_tree *tree, uint32_t class_id);

#endif
