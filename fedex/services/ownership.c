/* Ownership management.
 *
 * An attribute leaves its owner only by a frame of the owner's, or with the owner itself. Its
 * updates take the same ordered link, so an honest one always comes while its sender still owns it.
 */
#include "core/state.h"

#include "base/pack.h"
#include "wire/ownership.h"

static const tactus_bytes NO_TAG;

static tac_set copy_of(const tac_set *set)
{
    tac_set copy = {0};
    tac_set_add_all(&copy, set);
    return copy;
}

static tac_set common(const tac_set *a, const tac_set *b)
{
    tac_set both = copy_of(a);
    tac_set_keep_only(&both, b);
    return both;
}

static tac_buffer copy_tag(tactus_bytes user_tag)
{
    tac_buffer copy = {0};
    tac_buffer_append(&copy, user_tag.data, user_tag.size);
    return copy;
}

/* Tells the member about the attributes that are in both sets, if there are any. */
static void tell(tac_member *member, const tac_instance *instance, tac_ownership_news news,
                 const tac_set *a, const tac_set *b, tactus_bytes user_tag)
{
    tac_buffer *list = &member->session->fedex->list;
    tac_buffer_clear(list);
    for (uint32_t id = tac_set_next(a, 0); id; id = tac_set_next(a, id))
        if (tac_set_has(b, id))
            tac_pack_uint(list, id);
    if (list->size)
        TAC_TELL(member, ownership_news, .news = news, .object = instance->id,
                 .attributes = tac_buffer_bytes(list), .user_tag = user_tag);
}

const tac_holding *tac_holding_with(const tac_ownership *ownership, uint32_t attribute)
{
    for (size_t i = 0; i < ownership->holdings.count; i++)
        if (tac_set_has(&ownership->holdings.items[i].owned, attribute))
            return &ownership->holdings.items[i];
    return NULL;
}

void tac_ownership_give(tac_ownership *ownership, tac_member *member, const tac_set *attributes)
{
    if (tac_set_is_empty(attributes))
        return;
    /* Most objects only ever have one owner, and room for more would be half of their memory. */
    if (!ownership->holdings.items) {
        ownership->holdings.items = TAC_NEW(tac_holding);
        ownership->holdings.capacity = 1;
    }
    if (!tac_holding_of(ownership, member))
        TAC_PUSH(ownership->holdings, (tac_holding){.member = member});
    tac_set_add_all(&tac_holding_of(ownership, member)->owned, attributes);
}

/* Drops the holdings, claims and offers that have become empty; or all of them. */
static void sweep(tac_ownership *ownership, bool all)
{
    for (size_t i = ownership->holdings.count; i-- > 0;) {
        tac_holding *holding = &ownership->holdings.items[i];
        if (all || tac_set_is_empty(&holding->owned)) {
            TAC_RELEASE(holding->owned);
            TAC_RELEASE(holding->turned_on);
            tac_overrides_release(&holding->best_effort);
            TAC_REMOVE(ownership->holdings, i);
        }
    }
    for (size_t i = ownership->claims.count; i-- > 0;) {
        tac_claim *claim = &ownership->claims.items[i];
        if (all || tac_set_is_empty(&claim->attributes)) {
            TAC_RELEASE(claim->attributes);
            tac_buffer_release(&claim->user_tag);
            TAC_REMOVE(ownership->claims, i);
        }
    }
    for (size_t i = ownership->offers.count; i-- > 0;) {
        tac_offer *offer = &ownership->offers.items[i];
        if (all || tac_set_is_empty(&offer->attributes)) {
            TAC_RELEASE(offer->attributes);
            tac_buffer_release(&offer->user_tag);
            TAC_REMOVE(ownership->offers, i);
        }
    }
}

void tac_ownership_release(tac_ownership *ownership)
{
    sweep(ownership, true);
    TAC_RELEASE(ownership->holdings);
    TAC_RELEASE(ownership->claims);
    TAC_RELEASE(ownership->offers);
}

/* What the member claims; with no member, what anyone does. The caller releases it. */
static tac_set claimed_by(const tac_ownership *ownership, const tac_member *member)
{
    tac_set claimed = {0};
    for (size_t i = 0; i < ownership->claims.count; i++)
        if (!member || ownership->claims.items[i].member == member)
            tac_set_add_all(&claimed, &ownership->claims.items[i].attributes);
    return claimed;
}

static void drop_claims(tac_ownership *ownership, const tac_member *member,
                        const tac_set *attributes)
{
    for (size_t i = 0; i < ownership->claims.count; i++)
        if (ownership->claims.items[i].member == member)
            tac_set_remove_all(&ownership->claims.items[i].attributes, attributes);
}

static void drop_offers(tac_ownership *ownership, const tac_set *attributes)
{
    for (size_t i = 0; i < ownership->offers.count; i++)
        tac_set_remove_all(&ownership->offers.items[i].attributes, attributes);
}

static void turn_down(const tac_instance *instance, tac_claim *claim, const tac_set *attributes)
{
    tell(claim->member, instance, claim->if_available ? TAC_UNAVAILABLE : TAC_DENIED,
         &claim->attributes, attributes, NO_TAG);
    tac_set_remove_all(&claim->attributes, attributes);
}

static void tell_owners(const tac_instance *instance, tac_ownership_news news,
                        const tac_set *attributes, tactus_bytes user_tag)
{
    for (size_t i = 0; i < instance->ownership.holdings.count; i++) {
        const tac_holding *holding = &instance->ownership.holdings.items[i];
        tell(holding->member, instance, news, &holding->owned, attributes, user_tag);
    }
}

/* Puts the claims from the index `first` on to the owners of attributes that are not on offer. */
static void press_claims(tac_instance *instance, size_t first, const tac_set *attributes)
{
    for (size_t i = first; i < instance->ownership.claims.count; i++) {
        tac_claim *claim = &instance->ownership.claims.items[i];
        tac_set wanted = common(&claim->attributes, attributes);
        if (claim->if_available)
            turn_down(instance, claim, &wanted);
        else
            tell_owners(instance, TAC_RELEASE_WANTED, &wanted, tac_buffer_bytes(&claim->user_tag));
        TAC_RELEASE(wanted);
    }
}

/* Hands attributes that have no owner to their oldest claims, and leaves the others in `vacant`. */
static void award(tac_instance *instance, tac_set *vacant, tactus_bytes user_tag)
{
    tac_ownership *ownership = &instance->ownership;
    tac_set awarded = {0};
    for (size_t i = 0; i < ownership->claims.count; i++) {
        tac_claim *claim = &ownership->claims.items[i];
        tac_set won = common(&claim->attributes, vacant);
        tac_ownership_give(ownership, claim->member, &won);
        tell(claim->member, instance, TAC_ACQUIRED, &won, &won, user_tag);
        tac_set_remove_all(&claim->attributes, &won);
        tac_set_remove_all(vacant, &won);
        tac_set_add_all(&awarded, &won);
        TAC_RELEASE(won);
    }
    drop_offers(ownership, &awarded);
    press_claims(instance, 0, &awarded);
    TAC_RELEASE(awarded);
}

static void show_offer(const tac_instance *instance, tac_member *member, const tac_offer *offer,
                       const tac_set *attributes)
{
    tac_set eligible = copy_of(attributes);
    tac_set claimed = claimed_by(&instance->ownership, member);
    tac_set_remove_all(&eligible, &claimed);
    tell(member, instance, TAC_OFFERED, &offer->attributes, &eligible,
         tac_buffer_bytes(&offer->user_tag));
    TAC_RELEASE(claimed);
    TAC_RELEASE(eligible);
}

void tac_ownership_show_offers(const tac_instance *instance, tac_member *member,
                               const tac_set *attributes)
{
    for (size_t i = 0; i < instance->ownership.offers.count; i++)
        show_offer(instance, member, &instance->ownership.offers.items[i], attributes);
}

/* Offers those of the attributes that are not on offer yet to all who could own them. */
static void make_offer(tac_instance *instance, const tac_member *from, const tac_set *attributes,
                       tactus_bytes user_tag)
{
    if (instance->deleted)
        return;
    tac_offer offer = {copy_of(attributes), copy_tag(user_tag)};
    for (size_t i = 0; i < instance->ownership.offers.count; i++)
        tac_set_remove_all(&offer.attributes, &instance->ownership.offers.items[i].attributes);
    TAC_PUSH(instance->ownership.offers, offer);
    for (size_t i = 0; i < instance->knowers.count && !tac_set_is_empty(&offer.attributes); i++) {
        const tac_knower *knower = &instance->knowers.items[i];
        if (knower->member != from)
            show_offer(instance, knower->member, &offer,
                       tac_sets_at(&knower->member->published_attributes, knower->class_id));
    }
}

/* The member gives up those of the attributes that it owns. */
static void divest(tac_instance *instance, tac_member *member, const tac_set *attributes,
                   tactus_bytes user_tag)
{
    tac_holding *holding = tac_holding_of(&instance->ownership, member);
    if (!holding)
        return;
    tac_set vacant = common(&holding->owned, attributes);
    tac_set_remove_all(&holding->owned, &vacant);
    tac_set_remove_all(&holding->turned_on, &vacant);
    tac_overrides_keep_only(&holding->best_effort, &holding->owned);
    award(instance, &vacant, user_tag);
    make_offer(instance, member, &vacant, NO_TAG);
    TAC_RELEASE(vacant);
}

void tac_ownership_restrict(tac_instance *instance, tac_member *member, const tac_set *kept)
{
    tac_set lost = claimed_by(&instance->ownership, member);
    const tac_holding *holding = tac_holding_of(&instance->ownership, member);
    if (holding)
        tac_set_add_all(&lost, &holding->owned);
    tac_set_remove_all(&lost, kept);
    drop_claims(&instance->ownership, member, &lost);
    divest(instance, member, &lost, NO_TAG);
    sweep(&instance->ownership, false);
    TAC_RELEASE(lost);
}

static void deny(tac_instance *instance, const tac_set *attributes)
{
    for (size_t i = 0; i < instance->ownership.claims.count; i++)
        turn_down(instance, &instance->ownership.claims.items[i], attributes);
}

void tac_ownership_close(tac_instance *instance)
{
    tac_set claimed = claimed_by(&instance->ownership, NULL);
    deny(instance, &claimed);
    for (size_t i = 0; i < instance->ownership.offers.count; i++)
        instance->ownership.offers.items[i].attributes.count = 0;
    sweep(&instance->ownership, false);
    TAC_RELEASE(claimed);
}

static void negotiate(tac_instance *instance, tac_member *member, const tac_set *attributes,
                      tactus_bytes user_tag)
{
    tac_set claimed = claimed_by(&instance->ownership, NULL);
    make_offer(instance, member, attributes, user_tag);
    tell(member, instance, TAC_CONFIRMATION_WANTED, attributes, &claimed, NO_TAG);
    TAC_RELEASE(claimed);
}

/* Divests the member of the attributes that are claimed; with `all`, of none unless each one is. */
static void divest_claimed(tac_instance *instance, tac_member *member, const tac_set *attributes,
                           bool all, tactus_bytes user_tag)
{
    tac_set wanted = claimed_by(&instance->ownership, NULL);
    tac_set_keep_only(&wanted, attributes);
    uint32_t unwanted = tac_set_next(attributes, 0);
    while (tac_set_has(&wanted, unwanted))
        unwanted = tac_set_next(attributes, unwanted);
    if (all && unwanted) {
        tac_refuse(member->session, TACTUS_NO_ACQUISITION_PENDING,
                   "no federate is trying to acquire the attribute %s, so nothing was divested",
                   member->federation->fom->objects.members.items[unwanted].name);
    } else {
        divest(instance, member, &wanted, user_tag);
        tac_buffer *list = &member->session->fedex->list;
        tac_buffer_clear(list);
        tac_set_pack(&wanted, list);
        tac_reply(member->session, tac_buffer_bytes(list));
    }
    TAC_RELEASE(wanted);
}

static void acquire(tac_instance *instance, tac_member *member, const tac_set *attributes,
                    bool if_available, tactus_bytes user_tag)
{
    tac_ownership *ownership = &instance->ownership;
    tac_claim claim = {member, if_available, copy_of(attributes), copy_tag(user_tag)};
    /* It may follow up an acquisition if available, which is pending or has just been won. */
    if (tac_holding_of(ownership, member))
        tac_set_remove_all(&claim.attributes, &tac_holding_of(ownership, member)->owned);
    tac_set claimed = claimed_by(ownership, NULL);
    drop_claims(ownership, member, attributes);
    tac_set vacant = copy_of(&claim.attributes);
    for (size_t i = 0; i < ownership->holdings.count; i++)
        tac_set_remove_all(&vacant, &ownership->holdings.items[i].owned);
    tac_set held = copy_of(&claim.attributes);
    tac_set_remove_all(&held, &vacant);
    TAC_PUSH(ownership->claims, claim);
    award(instance, &vacant, NO_TAG);

    tac_set negotiated = copy_of(&held);
    for (size_t i = 0; i < ownership->offers.count; i++)
        tac_set_remove_all(&held, &ownership->offers.items[i].attributes);
    tac_set_remove_all(&negotiated, &held);
    tac_set_remove_all(&negotiated, &claimed); /* the owner has been asked about those */
    tell_owners(instance, TAC_CONFIRMATION_WANTED, &negotiated, NO_TAG);
    press_claims(instance, ownership->claims.count - 1, &held);
    TAC_RELEASE(negotiated);
    TAC_RELEASE(held);
    TAC_RELEASE(vacant);
    TAC_RELEASE(claimed);
}

/* What it no longer claims has been answered already. */
static void cancel_acquisition(tac_instance *instance, const tac_member *member,
                               const tac_set *attributes)
{
    for (size_t i = 0; i < instance->ownership.claims.count; i++)
        if (instance->ownership.claims.items[i].member == member)
            turn_down(instance, &instance->ownership.claims.items[i], attributes);
}

static void act(tac_instance *instance, tac_member *member, const tac_set *attributes,
                const tac_ownership_frame *frame)
{
    switch (frame->action) {
    case TAC_DIVEST: divest(instance, member, attributes, NO_TAG); break;
    case TAC_NEGOTIATE: negotiate(instance, member, attributes, frame->user_tag); break;
    case TAC_CONFIRM_DIVESTITURE:
    case TAC_DIVEST_IF_WANTED:
        divest_claimed(instance, member, attributes, frame->action == TAC_CONFIRM_DIVESTITURE,
                       frame->user_tag);
        break;
    case TAC_CANCEL_DIVESTITURE:
        drop_offers(&instance->ownership, attributes);
        press_claims(instance, 0, attributes);
        break;
    case TAC_DENY_RELEASE: deny(instance, attributes); break;
    case TAC_CANCEL_ACQUISITION: cancel_acquisition(instance, member, attributes); break;
    case TAC_WITHDRAW:
        drop_claims(&instance->ownership, member, attributes);
        divest(instance, member, attributes, NO_TAG);
        break;
    default:
        acquire(instance, member, attributes, frame->action == TAC_ACQUIRE_IF_AVAILABLE,
                frame->user_tag);
    }
}

static void tell_owner(tac_member *member, const tac_instance *instance,
                       const tac_ownership_frame *frame)
{
    tac_reader reader = tac_reader_of(frame->attributes);
    uint32_t attribute = tac_read_uint32(&reader);
    const tac_holding *holding =
        instance ? tac_holding_with(&instance->ownership, attribute) : NULL;
    TAC_TELL(member, ownership_news, .news = TAC_OWNER_IS, .object = frame->object,
             .attributes = frame->attributes, .owner = holding ? holding->member->handle : 0);
}

static bool is_acquisition(uint32_t action)
{
    return action == TAC_ACQUIRE || action == TAC_ACQUIRE_IF_AVAILABLE;
}

/* The frame's attributes; null if the member has been rejected for them. */
static const tac_set *read_allowed(tac_member *member, const tac_instance *instance,
                                   const tac_ownership_frame *frame)
{
    const tac_knower *knower = instance ? tac_knower_of(instance, member) : NULL;
    const tac_holding *holding = knower ? tac_holding_of(&instance->ownership, member) : NULL;
    const tac_set *allowed = holding ? &holding->owned : NULL;
    if (knower && frame->action >= TAC_ACQUIRE)
        allowed = tac_sets_at(&member->published_attributes, knower->class_id);
    const tac_set *attributes =
        allowed ? tac_read_attributes(member, knower->class_id, frame->attributes) : NULL;
    if (attributes && frame->action < TAC_QUERY_OWNER && tac_set_includes(allowed, attributes))
        return attributes;
    tac_reject(member->session, "it deals in attributes that are not its own to give or to take");
    return NULL;
}

void tac_on_ownership(tac_member *member, const tac_ownership_frame *frame)
{
    tac_instance *instance = tac_map_get(&member->federation->instances, frame->object);
    /* Its removal may be on the way to the member. The RTI's own objects are as far out of reach.
     */
    bool gone = !instance || instance->deleted || !tac_object_producer(instance->id);
    if (frame->action == TAC_QUERY_OWNER) {
        tell_owner(member, instance, frame);
    } else if (gone && is_acquisition(frame->action)) {
        TAC_TELL(member, ownership_news, .object = frame->object, .attributes = frame->attributes,
                 .news = frame->action == TAC_ACQUIRE ? TAC_DENIED : TAC_UNAVAILABLE);
    } else if (!gone ||
               (frame->action != TAC_CANCEL_ACQUISITION && frame->action != TAC_WITHDRAW)) {
        const tac_set *attributes = read_allowed(member, instance, frame);
        if (!attributes)
            return;
        act(instance, member, attributes, frame);
        sweep(&instance->ownership, false);
        for (size_t i = 0; i < instance->knowers.count; i++)
            tac_charge(member->session, instance->knowers.items[i].member->session);
        tac_instance_settle(member->federation, instance);
    }
}
