#include "services/ownership.h"

#include "base/pack.h"
#include "core/credit.h"
#include "core/image.h"
#include "core/peers.h"
#include "services/declaration.h"
#include "services/objects/census.h"
#include "wire/ownership.h"

/* A pending acquisition. Each of its attributes has an owner. */
typedef struct tac_claim {
    tac_member *member;
    bool if_available;
    tac_set attributes;
    tac_buffer user_tag;
} tac_claim;

/* Attributes that look for a new owner. Those that still have one are being negotiated. */
typedef struct tac_offer {
    tac_set attributes;
    tac_buffer user_tag;
} tac_offer;

/* What is under way for one object. Between frames, no item has an empty set. */
typedef struct tac_transfers {
    TAC_VECTOR(tac_claim) claims; /* oldest first */
    TAC_VECTOR(tac_offer) offers;
} tac_transfers;

/* Most objects never have any, and share an empty record, to which nothing may be added. */
static tac_transfers *transfers_of(const tac_instance *instance)
{
    static tac_transfers none;
    return instance->transfers ? instance->transfers : &none;
}

static tac_transfers *open_transfers(tac_instance *instance)
{
    if (!instance->transfers)
        instance->transfers = TAC_NEW(tac_transfers);
    return instance->transfers;
}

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
    tac_buffer *list = &member->federation->fedex->list;
    tac_buffer_clear(list);
    for (uint32_t id = tac_set_next(a, 0); id; id = tac_set_next(a, id))
        if (tac_set_has(b, id))
            tac_pack_uint(list, id);
    if (list->size)
        TAC_TELL(member, ownership_news, .news = news, .object = instance->id,
                 .attributes = tac_buffer_bytes(list), .user_tag = user_tag);
}

/* Drops the holdings, claims and offers that have become empty; or all of them. */
static void sweep(tac_instance *instance, bool all)
{
    tac_transfers *transfers = transfers_of(instance);
    tac_holdings_sweep(instance, all);
    for (size_t i = transfers->claims.count; i-- > 0;) {
        tac_claim *claim = &transfers->claims.items[i];
        if (all || tac_set_is_empty(&claim->attributes)) {
            TAC_RELEASE(claim->attributes);
            tac_buffer_release(&claim->user_tag);
            TAC_REMOVE(transfers->claims, i);
        }
    }
    for (size_t i = transfers->offers.count; i-- > 0;) {
        tac_offer *offer = &transfers->offers.items[i];
        if (all || tac_set_is_empty(&offer->attributes)) {
            TAC_RELEASE(offer->attributes);
            tac_buffer_release(&offer->user_tag);
            TAC_REMOVE(transfers->offers, i);
        }
    }
}

/* What the member claims; with no member, what anyone does. The caller releases it. */
static tac_set claimed_by(const tac_transfers *transfers, const tac_member *member)
{
    tac_set claimed = {0};
    for (size_t i = 0; i < transfers->claims.count; i++)
        if (!member || transfers->claims.items[i].member == member)
            tac_set_add_all(&claimed, &transfers->claims.items[i].attributes);
    return claimed;
}

static void drop_claims(tac_transfers *transfers, const tac_member *member,
                        const tac_set *attributes)
{
    for (size_t i = 0; i < transfers->claims.count; i++)
        if (transfers->claims.items[i].member == member)
            tac_set_remove_all(&transfers->claims.items[i].attributes, attributes);
}

static void drop_offers(tac_transfers *transfers, const tac_set *attributes)
{
    for (size_t i = 0; i < transfers->offers.count; i++)
        tac_set_remove_all(&transfers->offers.items[i].attributes, attributes);
}

static void turn_down(const tac_instance *instance, tac_claim *claim, const tac_set *attributes,
                      tactus_bytes user_tag)
{
    tell(claim->member, instance, claim->if_available ? TAC_UNAVAILABLE : TAC_DENIED,
         &claim->attributes, attributes, user_tag);
    tac_set_remove_all(&claim->attributes, attributes);
}

static void tell_owners(const tac_instance *instance, tac_ownership_news news,
                        const tac_set *attributes, tactus_bytes user_tag)
{
    for (size_t i = 0; i < instance->holdings.count; i++) {
        const tac_holding *holding = &instance->holdings.items[i];
        tell(holding->member, instance, news, &holding->owned, attributes, user_tag);
    }
}

/* Puts the claims from the index `first` on to the owners of attributes that are not on offer. */
static void press_claims(tac_instance *instance, size_t first, const tac_set *attributes)
{
    for (size_t i = first; i < transfers_of(instance)->claims.count; i++) {
        tac_claim *claim = &transfers_of(instance)->claims.items[i];
        tac_set wanted = common(&claim->attributes, attributes);
        if (claim->if_available)
            turn_down(instance, claim, &wanted, tac_buffer_bytes(&claim->user_tag));
        else
            tell_owners(instance, TAC_RELEASE_WANTED, &wanted, tac_buffer_bytes(&claim->user_tag));
        TAC_RELEASE(wanted);
    }
}

/* Hands attributes that have no owner to their oldest claims, and leaves the others in `vacant`. */
static void award(tac_instance *instance, tac_set *vacant, tactus_bytes user_tag)
{
    tac_transfers *transfers = transfers_of(instance);
    tac_set awarded = {0};
    for (size_t i = 0; i < transfers->claims.count; i++) {
        tac_claim *claim = &transfers->claims.items[i];
        tac_set won = common(&claim->attributes, vacant);
        tac_holdings_add(instance, claim->member, &won);
        tell(claim->member, instance, TAC_ACQUIRED, &won, &won, user_tag);
        tac_set_remove_all(&claim->attributes, &won);
        tac_set_remove_all(vacant, &won);
        tac_set_add_all(&awarded, &won);
        TAC_RELEASE(won);
    }
    drop_offers(transfers, &awarded);
    press_claims(instance, 0, &awarded);
    TAC_RELEASE(awarded);
}

static void show_offer(const tac_instance *instance, tac_member *member, const tac_offer *offer,
                       const tac_set *attributes)
{
    tac_set eligible = copy_of(attributes);
    tac_set claimed = claimed_by(transfers_of(instance), member);
    tac_set_remove_all(&eligible, &claimed);
    tell(member, instance, TAC_OFFERED, &offer->attributes, &eligible,
         tac_buffer_bytes(&offer->user_tag));
    TAC_RELEASE(claimed);
    TAC_RELEASE(eligible);
}

/* Tells the member, which knows the object, which of these attributes are on offer. */
static void show_offers(const tac_instance *instance, tac_member *member, const tac_set *attributes)
{
    for (size_t i = 0; i < transfers_of(instance)->offers.count; i++)
        show_offer(instance, member, &transfers_of(instance)->offers.items[i], attributes);
}

/* Offers those of the attributes that are not on offer yet to all who could own them. */
static void make_offer(tac_instance *instance, const tac_member *from, const tac_set *attributes,
                       tactus_bytes user_tag)
{
    if (instance->deleted)
        return;
    tac_offer offer = {copy_of(attributes), copy_tag(user_tag)};
    for (size_t i = 0; i < transfers_of(instance)->offers.count; i++)
        tac_set_remove_all(&offer.attributes, &transfers_of(instance)->offers.items[i].attributes);
    tac_transfers *transfers = open_transfers(instance);
    TAC_PUSH(transfers->offers, offer);
    for (size_t i = 0; i < instance->knowers.count && !tac_set_is_empty(&offer.attributes); i++) {
        const tac_knower *knower = &instance->knowers.items[i];
        if (knower->member != from)
            show_offer(instance, knower->member, &offer,
                       tac_sets_at(&tac_declared_by(knower->member)->published_attributes,
                                   knower->class_id));
    }
}

/* The member gives up those of the attributes that it owns. */
static void divest(tac_instance *instance, tac_member *member, const tac_set *attributes,
                   tactus_bytes user_tag)
{
    tac_holding *holding = tac_holding_of(instance, member);
    if (!holding)
        return;
    tac_set vacant = common(&holding->owned, attributes);
    tac_set_remove_all(&holding->owned, &vacant);
    tac_set_remove_all(&holding->turned_on, &vacant);
    tac_overrides_keep_only(&holding->best_effort, &holding->owned);
    award(instance, &vacant, user_tag);
    if (!member->offers_nothing ||
        tac_map_get(&member->federation->members_by_handle, member->handle))
        make_offer(instance, member, &vacant, user_tag);
    TAC_RELEASE(vacant);
}

/* Ends the member's claims to all but the `kept` attributes, and divests it of all but those. */
static void restrict_to(tac_instance *instance, tac_member *member, const tac_set *kept)
{
    tac_set lost = claimed_by(transfers_of(instance), member);
    const tac_holding *holding = tac_holding_of(instance, member);
    if (holding)
        tac_set_add_all(&lost, &holding->owned);
    tac_set_remove_all(&lost, kept);
    drop_claims(transfers_of(instance), member, &lost);
    divest(instance, member, &lost, NO_TAG);
    sweep(instance, false);
    TAC_RELEASE(lost);
}

static void deny(tac_instance *instance, const tac_set *attributes, tactus_bytes user_tag)
{
    for (size_t i = 0; i < transfers_of(instance)->claims.count; i++)
        turn_down(instance, &transfers_of(instance)->claims.items[i], attributes, user_tag);
}

/* Turns down every claim and ends every offer. */
static void deleted(tac_instance *instance)
{
    tac_set claimed = claimed_by(transfers_of(instance), NULL);
    deny(instance, &claimed, NO_TAG);
    for (size_t i = 0; i < transfers_of(instance)->offers.count; i++)
        transfers_of(instance)->offers.items[i].attributes.count = 0;
    sweep(instance, false);
    TAC_RELEASE(claimed);
}

static void negotiate(tac_instance *instance, tac_member *member, const tac_set *attributes,
                      tactus_bytes user_tag)
{
    tac_set claimed = claimed_by(transfers_of(instance), NULL);
    make_offer(instance, member, attributes, user_tag);
    tactus_bytes oldest = NO_TAG;
    for (size_t i = transfers_of(instance)->claims.count; i-- > 0;)
        if (tac_set_intersects(&transfers_of(instance)->claims.items[i].attributes, attributes))
            oldest = tac_buffer_bytes(&transfers_of(instance)->claims.items[i].user_tag);
    tell(member, instance, TAC_CONFIRMATION_WANTED, attributes, &claimed, oldest);
    TAC_RELEASE(claimed);
}

/* Divests the member of the attributes that are claimed; with `all`, of none unless each one is. */
static void divest_claimed(tac_instance *instance, tac_member *member, const tac_set *attributes,
                           bool all, tactus_bytes user_tag)
{
    tac_set wanted = claimed_by(transfers_of(instance), NULL);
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
        tac_buffer *list = &member->federation->fedex->list;
        tac_buffer_clear(list);
        tac_set_pack(&wanted, list);
        tac_reply(member->session, tac_buffer_bytes(list));
    }
    TAC_RELEASE(wanted);
}

static void acquire(tac_instance *instance, tac_member *member, const tac_set *attributes,
                    bool if_available, tactus_bytes user_tag)
{
    tac_transfers *transfers = open_transfers(instance);
    tac_claim claim = {member, if_available, copy_of(attributes), copy_tag(user_tag)};
    /* It may follow up an acquisition if available, which is pending or has just been won. */
    if (tac_holding_of(instance, member))
        tac_set_remove_all(&claim.attributes, &tac_holding_of(instance, member)->owned);
    tac_set claimed = claimed_by(transfers, NULL);
    drop_claims(transfers, member, attributes);
    tac_set vacant = copy_of(&claim.attributes);
    for (size_t i = 0; i < instance->holdings.count; i++)
        tac_set_remove_all(&vacant, &instance->holdings.items[i].owned);
    tac_set held = copy_of(&claim.attributes);
    tac_set_remove_all(&held, &vacant);
    TAC_PUSH(transfers->claims, claim);
    award(instance, &vacant, NO_TAG);

    tac_set negotiated = copy_of(&held);
    for (size_t i = 0; i < transfers->offers.count; i++)
        tac_set_remove_all(&held, &transfers->offers.items[i].attributes);
    tac_set_remove_all(&negotiated, &held);
    tac_set_remove_all(&negotiated, &claimed); /* the owner has been asked about those */
    tell_owners(instance, TAC_CONFIRMATION_WANTED, &negotiated, user_tag);
    press_claims(instance, transfers->claims.count - 1, &held);
    TAC_RELEASE(negotiated);
    TAC_RELEASE(held);
    TAC_RELEASE(vacant);
    TAC_RELEASE(claimed);
}

static void seize(tac_instance *instance, tac_member *member, const tac_set *attributes)
{
    tac_transfers *transfers = open_transfers(instance);
    tac_claim claim = {.member = member, .attributes = copy_of(attributes)};
    if (tac_holding_of(instance, member))
        tac_set_remove_all(&claim.attributes, &tac_holding_of(instance, member)->owned);
    drop_claims(transfers, member, attributes);
    tell_owners(instance, TAC_SEIZED, &claim.attributes, NO_TAG);
    tac_set vacant = copy_of(&claim.attributes);
    for (size_t i = 0; i < instance->holdings.count; i++)
        tac_set_remove_all(&vacant, &instance->holdings.items[i].owned);
    TAC_PUSH(transfers->claims, claim);
    memmove(transfers->claims.items + 1, transfers->claims.items,
            (transfers->claims.count - 1) * sizeof claim);
    transfers->claims.items[0] = claim;
    award(instance, &vacant, NO_TAG);
    TAC_RELEASE(vacant);
}

bool tac_is_acquiring(const tac_instance *instance, const tac_member *member)
{
    for (size_t i = 0; i < transfers_of(instance)->claims.count; i++)
        if (transfers_of(instance)->claims.items[i].member == member)
            return true;
    return false;
}

/* What it no longer claims has been answered already. */
static void cancel_acquisition(tac_instance *instance, const tac_member *member,
                               const tac_set *attributes)
{
    for (size_t i = 0; i < transfers_of(instance)->claims.count; i++)
        if (transfers_of(instance)->claims.items[i].member == member)
            turn_down(instance, &transfers_of(instance)->claims.items[i], attributes, NO_TAG);
}

static void act(tac_instance *instance, tac_member *member, const tac_set *attributes,
                const tac_ownership_frame *frame)
{
    switch (frame->action) {
    case TAC_DIVEST: divest(instance, member, attributes, frame->user_tag); break;
    case TAC_NEGOTIATE: negotiate(instance, member, attributes, frame->user_tag); break;
    case TAC_CONFIRM_DIVESTITURE:
    case TAC_DIVEST_IF_WANTED:
        divest_claimed(instance, member, attributes, frame->action == TAC_CONFIRM_DIVESTITURE,
                       frame->user_tag);
        break;
    case TAC_CANCEL_DIVESTITURE:
        drop_offers(transfers_of(instance), attributes);
        press_claims(instance, 0, attributes);
        break;
    case TAC_DENY_RELEASE: deny(instance, attributes, frame->user_tag); break;
    case TAC_CANCEL_ACQUISITION: cancel_acquisition(instance, member, attributes); break;
    case TAC_SEIZE: seize(instance, member, attributes); break;
    case TAC_WITHDRAW:
        drop_claims(transfers_of(instance), member, attributes);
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
    const tac_holding *holding = instance ? tac_holding_with(instance, attribute) : NULL;
    if (holding)
        tac_introduce(member, holding->member);
    TAC_TELL(member, ownership_news, .news = TAC_OWNER_IS, .object = frame->object,
             .attributes = frame->attributes, .owner = holding ? holding->member->handle : 0);
}

static bool is_acquisition(uint32_t action)
{
    return action == TAC_ACQUIRE || action == TAC_ACQUIRE_IF_AVAILABLE || action == TAC_SEIZE;
}

/* The frame's attributes; null if the member has been rejected for them. */
static const tac_set *read_allowed(tac_member *member, const tac_instance *instance,
                                   const tac_ownership_frame *frame)
{
    const tac_knower *knower = instance ? tac_knower_of(instance, member) : NULL;
    const tac_holding *holding = knower ? tac_holding_of(instance, member) : NULL;
    const tac_set *allowed = holding ? &holding->owned : NULL;
    if (knower && frame->action >= TAC_ACQUIRE)
        allowed = tac_sets_at(&tac_declared_by(member)->published_attributes, knower->class_id);
    const tac_set *attributes =
        allowed ? tac_read_attributes(member, knower->class_id, frame->attributes) : NULL;
    if (attributes && frame->action <= TAC_SEIZE && tac_set_includes(allowed, attributes))
        return attributes;
    tac_reject(member->session, "it deals in attributes that are not its own to give or to take");
    return NULL;
}

static void on_ownership(tac_member *member, const tac_ownership_frame *frame)
{
    tac_instance *instance = tac_find_instance(member->federation, frame->object);
    /* Its removal may be on the way to the member. The RTI's own objects are as far out of reach.
     */
    bool gone = !instance || instance->deleted || !tac_object_producer(instance->id);
    if (frame->action == TAC_QUERY_OWNER) {
        tell_owner(member, instance, frame);
    } else if (gone && is_acquisition(frame->action)) {
        TAC_TELL(member, ownership_news, .object = frame->object, .attributes = frame->attributes,
                 .news = frame->action == TAC_ACQUIRE_IF_AVAILABLE ? TAC_UNAVAILABLE : TAC_DENIED);
    } else if (!gone ||
               (frame->action != TAC_CANCEL_ACQUISITION && frame->action != TAC_WITHDRAW)) {
        const tac_set *attributes = read_allowed(member, instance, frame);
        if (!attributes)
            return;
        act(instance, member, attributes, frame);
        sweep(instance, false);
        for (size_t i = 0; i < instance->knowers.count; i++)
            tac_charge(member->session, instance->knowers.items[i].member->session);
        tac_instance_settle(member->federation, instance);
    }
}

static void published(tac_member *member, uint32_t class_id, const tac_set *added, bool shrunk)
{
    if (!class_id)
        return;
    tac_instances known = {0};
    if (shrunk || !tac_set_is_empty(added))
        tac_list_known(member, class_id, &known);
    size_t concerned = 0;
    for (size_t i = 0; i < known.count; i++) {
        const tac_transfers *transfers = transfers_of(known.items[i]);
        if (transfers->offers.count ||
            (shrunk && (transfers->claims.count || tac_holding_of(known.items[i], member))))
            known.items[concerned++] = known.items[i];
    }
    known.count = concerned;
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++) {
        show_offers(known.items[i], member, added);
        restrict_to(known.items[i], member,
                    &tac_declared_by(member)->published_attributes.items[class_id]);
        tac_instance_settle(member->federation, known.items[i]);
    }
    TAC_RELEASE(known);
}

static void discovered(tac_instance *instance, tac_member *member, uint32_t class_id)
{
    if (transfers_of(instance)->offers.count)
        show_offers(instance, member,
                    tac_sets_at(&tac_declared_by(member)->published_attributes, class_id));
}

static void parted(tac_instance *instance, tac_member *member)
{
    restrict_to(instance, member, &(tac_set){0});
}

static void freed(tac_federation *federation, tac_instance *instance)
{
    (void)federation;
    tac_transfers *transfers = instance->transfers;
    if (!transfers)
        return;
    sweep(instance, true);
    TAC_RELEASE(transfers->claims);
    TAC_RELEASE(transfers->offers);
    free(transfers);
}

static void image_transfers(tac_image *image, tac_federation *federation, tac_instance *instance)
{
    tac_transfers read = {0};
    tac_transfers *transfers = instance->transfers ? instance->transfers : &read;
    TAC_IMAGE_LENGTH(image, transfers->claims);
    for (size_t i = 0; i < transfers->claims.count; i++) {
        tac_claim *claim = &transfers->claims.items[i];
        tac_image_member_handle(image, federation, &claim->member);
        tac_image_check(image, tac_knower_of(instance, claim->member));
        TAC_IMAGE(image, claim->if_available);
        tac_image_attributes(image, &claim->attributes);
        tac_image_buffer(image, &claim->user_tag);
    }
    TAC_IMAGE_LENGTH(image, transfers->offers);
    for (size_t i = 0; i < transfers->offers.count; i++) {
        tac_image_attributes(image, &transfers->offers.items[i].attributes);
        tac_image_buffer(image, &transfers->offers.items[i].user_tag);
    }
    if (read.claims.count || read.offers.count)
        *open_transfers(instance) = read;
}

tac_fedex_service tac_fedex_ownership_service = {
    .handlers =
        {
            .ownership = on_ownership,
        },
    .listens =
        {
            TAC_DECLARATION_EVENTS(.published = published),
            TAC_OBJECT_EVENTS(.discovered = discovered, .parted = parted, .deleted = deleted,
                              .image = image_transfers, .freed = freed),
        },
};
