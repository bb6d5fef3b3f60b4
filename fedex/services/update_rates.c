#include "services/update_rates.h"

#include "services/declaration.h"
#include "services/objects/census.h"
#include "services/regions/regions.h"
#include "wire/annex.h"
#include "wire/rates.h"

typedef struct member_rates {
    tac_rates asked; /* by class and attribute */
    tac_map told;    /* by object: tac_rates, by the attributes that it owns */
} member_rates;

static member_rates *rates_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_update_rates_service, member, member);
}

static bool *is_used_in(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_update_rates_service, federation, federation);
}

bool tac_has_rates(const tac_federation *federation)
{
    return *is_used_in(federation);
}

uint32_t tac_rate_asked(const tac_member *member, uint32_t class_id, uint32_t attribute)
{
    return tac_rate_at(&rates_of(member)->asked, tac_rate_key(class_id, attribute));
}

static bool gets(const tac_instance *instance, tac_knower knower, uint32_t attribute)
{
    if (!tac_is_regional(instance))
        return tac_set_has(&tac_declared_by(knower.member)->attributes.items[knower.class_id],
                           attribute);
    for (size_t i = 0; i < instance->scope->sights.count; i++)
        if (instance->scope->sights.items[i].member == knower.member)
            return tac_set_has(&instance->scope->sights.items[i].overlapping, attribute);
    return false;
}

/* Of those that get the attribute, but for `owner` and those that fail `wants`. Both may be null.
 */
static uint32_t highest_rate(const tac_instance *instance, uint32_t attribute,
                             const tac_member *owner, tac_wanting *wants)
{
    uint32_t highest = 0;
    for (size_t i = 0; i < instance->knowers.count; i++) {
        tac_knower knower = instance->knowers.items[i];
        if (knower.member == owner || !gets(instance, knower, attribute) ||
            (wants && !wants(knower.member, knower.class_id, attribute,
                             tac_is_regional(instance) ? instance : NULL)))
            continue;
        const tactus_fom *fom = knower.member->federation->fom;
        uint32_t rate =
            tac_rate_at(&rates_of(knower.member)->asked, tac_rate_key(knower.class_id, attribute));
        if (!rate)
            return 0;
        if (tac_rate_hertz(fom, rate) > tac_rate_hertz(fom, highest))
            highest = rate;
    }
    return highest;
}

/* One advisory for each rate among the attributes, which it uses up. */
static void tell(const tac_instance *instance, tac_member *owner, tac_set *attributes,
                 tac_rate_advisory_frame frame)
{
    const tac_rates *told = tac_map_get(&rates_of(owner)->told, instance->id);
    tac_buffer list = {0};
    for (uint32_t first; (first = tac_set_next(attributes, 0));) {
        uint32_t rate = tac_rate_at(told, first);
        tac_buffer_clear(&list);
        for (uint32_t id = 0; (id = tac_set_next(attributes, id));) {
            if (tac_rate_at(told, id) == rate) {
                tac_pack_uint(&list, id);
                tac_set_remove(attributes, id);
            }
        }
        frame.attributes = tac_buffer_bytes(&list);
        frame.rate = tac_rate_name(owner->federation->fom, rate);
        tac_put_rate_advisory(tac_outbox(owner->session), &frame);
    }
    tac_buffer_release(&list);
    TAC_RELEASE(*attributes);
}

void tac_advise_rates(const tac_instance *instance, const tac_holding *holding, tactus_bytes fresh,
                      uint64_t switchings, tac_wanting *wants)
{
    tac_member *owner = holding->member;
    tac_rates *told = tac_map_get(&rates_of(owner)->told, instance->id);
    if (!told)
        tac_map_put(&rates_of(owner)->told, instance->id, told = TAC_NEW(tac_rates));
    tac_set turned = {0}, changed = {0};
    for (uint32_t id = 0; (id = tac_set_next(&holding->turned_on, id));) {
        bool is_new = tac_set_rate(told, id, highest_rate(instance, id, owner, wants));
        if (tac_list_has(fresh, id))
            tac_set_add(&turned, id);
        else if (is_new)
            tac_set_add(&changed, id);
    }
    tac_rate_advisory_frame frame = {.switchings = switchings, .object = instance->id};
    tell(instance, owner, &turned, frame);
    frame.again = true;
    tell(instance, owner, &changed, frame);
}

static void on_set_rate(tac_member *member, const tac_set_rate_frame *frame)
{
    uint32_t rate = tac_rate_named(member->federation->fom, frame->rate);
    if (frame->rate.size && !rate) {
        tac_reject(member->session, "it names an update rate that the FOM lacks");
        return;
    }
    const tac_set *attributes = tac_read_attributes(member, frame->class_id, frame->attributes);
    if (!attributes)
        return;
    *is_used_in(member->federation) = true;
    for (uint32_t id = 0; (id = tac_set_next(attributes, id));)
        tac_set_rate(&rates_of(member)->asked, tac_rate_key(frame->class_id, id), rate);
    tac_instances known = {0};
    tac_list_known(member, frame->class_id, &known);
    tac_put_in_order(&known);
    for (size_t i = 0; i < known.count; i++)
        tac_audience_changed(known.items[i]);
    TAC_RELEASE(known);
}

/* The object may have gone since the question was asked. */
static void on_query_rate(tac_member *member, const tac_query_rate_frame *frame)
{
    const tac_instance *instance = tac_find_instance(member->federation, frame->object);
    tac_reply(member->session,
              tac_rate_name(member->federation->fom,
                            instance ? highest_rate(instance, frame->attribute, NULL, NULL) : 0));
}

static void free_told(void *told)
{
    if (told)
        tac_map_release(told, free);
    free(told);
}

static void parted(tac_instance *instance, tac_member *member)
{
    free_told(tac_map_remove(&rates_of(member)->told, instance->id));
}

static void free_member(tac_member *member)
{
    tac_map_release(&rates_of(member)->asked, free);
    tac_map_release(&rates_of(member)->told, free_told);
}

tac_fedex_service tac_fedex_update_rates_service = {
    .sizes = {.federation = sizeof(bool), .member = sizeof(member_rates)},
    .handlers =
        {
            .set_rate = on_set_rate,
            .query_rate = on_query_rate,
        },
    .listens = {TAC_OBJECT_EVENTS(.parted = parted)},
    .free_member = free_member,
};
