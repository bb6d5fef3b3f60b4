/* Who owns an object's attributes, who wants them, and which are on offer. */
#ifndef TAC_FEDEX_OWNERSHIP_H
#define TAC_FEDEX_OWNERSHIP_H

#include "wire/preferences.h"

struct tac_member;
struct tac_instance;

/* One federate's share of an object. No two holdings of an object have an attribute in common. */
typedef struct tac_holding {
    struct tac_member *member;
    tac_set owned;
    tac_set turned_on;         /* of those, the ones that it has been advised to update */
    tac_overrides best_effort; /* and the ones whose transportation it has changed */
} tac_holding;

/* A pending acquisition. Each of its attributes has an owner. */
typedef struct tac_claim {
    struct tac_member *member;
    bool if_available;
    tac_set attributes;
    tac_buffer user_tag;
} tac_claim;

/* Attributes that look for a new owner. Those that still have one are being negotiated. */
typedef struct tac_offer {
    tac_set attributes;
    tac_buffer user_tag;
} tac_offer;

/* Between frames, no item of these has an empty set. */
typedef struct tac_ownership {
    TAC_VECTOR(tac_holding) holdings;
    TAC_VECTOR(tac_claim) claims; /* oldest first */
    TAC_VECTOR(tac_offer) offers;
} tac_ownership;

/* Null if the member owns nothing of the object. */
static inline tac_holding *tac_holding_of(const tac_ownership *ownership,
                                          const struct tac_member *member)
{
    for (size_t i = 0; i < ownership->holdings.count; i++)
        if (ownership->holdings.items[i].member == member)
            return &ownership->holdings.items[i];
    return NULL;
}

/* Null if the attribute has no owner. */
const tac_holding *tac_holding_with(const tac_ownership *ownership, uint32_t attribute);
void tac_ownership_give(tac_ownership *ownership, struct tac_member *member,
                        const tac_set *attributes);
/* Tells the member, which knows the object, which of these attributes are on offer. */
void tac_ownership_show_offers(const struct tac_instance *instance, struct tac_member *member,
                               const tac_set *attributes);
/* Ends the member's claims to all but the `kept` attributes, and divests it of all but those. */
void tac_ownership_restrict(struct tac_instance *instance, struct tac_member *member,
                            const tac_set *kept);
/* Turns down every claim and ends every offer, since the object has been deleted. */
void tac_ownership_close(struct tac_instance *instance);
void tac_ownership_release(tac_ownership *ownership);

#endif
