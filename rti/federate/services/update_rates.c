/* Update rates. Each receiver thins its own reflections, so that holds on every route. */
#include "federate/core/checks.h"
#include "federate/core/instances.h"
#include "federate/core/io.h"
#include "federate/services/advisories.h"
#include "federate/services/list.h"
#include "wire/rates.h"
#include "wire/saving.h"

typedef struct last_reflection {
    uint32_t attribute;
    int64_t time;
} last_reflection;

typedef TAC_VECTOR(last_reflection) last_reflections;

typedef struct rates_state {
    tac_rates rates; /* by class and attribute */
    tac_map last;    /* last_reflections by object; a save leaves the wall clock out */
} rates_state;

static rates_state *state_of(const tac_membership *member)
{
    return member->states[TAC_UPDATE_RATES_SLOT];
}

static bool thins(tactus_federate *federate, const tac_object *object, uint32_t attribute)
{
    const tac_membership *member = federate->member;
    rates_state *state = state_of(member);
    uint32_t rate = tac_rate_at(&state->rates, tac_rate_key(object->class_id, attribute));
    if (!rate)
        return false;
    last_reflections *all = tac_map_get(&state->last, object->id);
    if (!all)
        tac_map_put(&state->last, object->id, all = TAC_NEW(last_reflections));
    int64_t now = federate->io->now();
    for (size_t i = 0; i < all->count; i++) {
        last_reflection *last = &all->items[i];
        if (last->attribute != attribute)
            continue;
        if ((double)(now - last->time) * tac_rate_hertz(member->fom, rate) < 1e9)
            return true;
        last->time = now;
        return false;
    }
    TAC_PUSH(*all, (last_reflection){attribute, now});
    return false;
}

static tactus_status find_rate(tactus_federate *federate, const char *name, uint32_t *rate)
{
    *rate = 0;
    if (!name || !name[0])
        return TACTUS_OK;
    if (!tac_rate_named(federate->member->fom, tac_text_bytes(name)) &&
        strcmp(name, "HLAdefault") != 0)
        TAC_TRY(tac_catch_up(federate)); /* another federate may just have brought its module */
    *rate = tac_rate_named(federate->member->fom, tac_text_bytes(name));
    if (*rate || strcmp(name, "HLAdefault") == 0)
        return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_UPDATE_RATE_DESIGNATOR, "the FOM has no update rate '%s'",
                      name);
}

/* Says it for the attributes in the scratch set. */
static void say_rate(tactus_federate *federate, uint32_t class_id, uint32_t rate)
{
    tac_membership *member = federate->member;
    TAC_SAY(federate, set_rate, .class_id = class_id,
            .attributes = tac_packed(member, &member->attributes),
            .rate = tac_rate_name(member->fom, rate));
}

tactus_status tactus_set_update_rate(tactus_federate *federate, tactus_object_class object_class,
                                     const tactus_attribute *attributes, size_t count,
                                     const char *rate)
{
    TAC_TRY(tac_check_joined(federate));
    uint32_t found = 0;
    TAC_TRY(find_rate(federate, rate, &found));
    TAC_TRY(tac_gather_attributes(federate, object_class.id, attributes, count));
    tac_membership *member = federate->member;
    bool changed = false;
    for (uint32_t id = 0; (id = tac_set_next(&member->attributes, id));)
        changed |= tac_set_rate(&state_of(member)->rates, tac_rate_key(object_class.id, id), found);
    if (!changed)
        return TACTUS_OK;
    member->thins = state_of(member)->rates.count ? thins : NULL;
    say_rate(federate, object_class.id, found);
    return tac_commit(federate);
}

tactus_status tactus_get_update_rate_value(tactus_federate *federate, const char *rate,
                                           double *hertz)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, hertz);
    uint32_t found = 0;
    TAC_TRY(find_rate(federate, rate, &found));
    *hertz = tac_rate_hertz(federate->member->fom, found);
    return TACTUS_OK;
}

tactus_status tactus_get_update_rate_value_for_attribute(tactus_federate *federate,
                                                         tactus_object object,
                                                         tactus_attribute attribute, double *hertz)
{
    tac_object *known = NULL;
    TAC_TRY(tac_find_object(federate, object, &known));
    TAC_TRY(tac_check_attribute(federate, known->class_id, attribute.id));
    TAC_REQUIRE(federate, hertz);
    TAC_SAY(federate, query_rate, .object = object.id, .attribute = attribute.id);
    TAC_TRY(tac_call(federate));
    const tactus_fom *fom = federate->member->fom;
    *hertz = tac_rate_hertz(fom, tac_rate_named(fom, tac_buffer_bytes(&federate->reply.data)));
    return TACTUS_OK;
}

static bool deliver_advisory(tactus_federate *federate, const tac_frame *whole)
{
    const tac_rate_advisory_frame *frame = &whole->rate_advisory;
    tac_membership *member = federate->member;
    const tac_object *object = tac_map_get(&member->objects, frame->object);
    bool hears_rates = federate->callbacks.turn_updates_on_at_rate;
    if (!object || (frame->again && !hears_rates) ||
        !tac_is_current_advice(member, TAC_ATTRIBUTE_RELEVANCE, frame->switchings))
        return false;
    tac_read_attribute_list(member, object, frame->attributes);
    tac_set_keep_only(&member->attributes, &object->owned);
    if (!hears_rates || !frame->rate.size)
        return federate->callbacks.turn_updates_on_for_object_instance &&
               tac_show_attributes(federate,
                                   &federate->callbacks.turn_updates_on_for_object_instance,
                                   object->id, &member->attributes, (tactus_bytes){0});
    tac_list_attributes(&member->attributes, &member->shown);
    tactus_object_attributes about = {{object->id}, member->shown.items, member->shown.count};
    char *rate = tac_copy_bytes(frame->rate.data, frame->rate.size);
    if (about.count)
        TAC_CALL_BACK(federate, turn_updates_on_at_rate, &about, rate);
    free(rate);
    return about.count;
}

static void image_rates(tac_image *image, tac_membership *member)
{
    tac_rates *rates = &state_of(member)->rates;
    size_t position = 0;
    for (size_t count = tac_image_count(image, rates->count); count > 0; count--) {
        const tac_map_slot *slot = tac_image_next(image, rates, &position);
        uint64_t key = slot ? slot->key : 0;
        uint32_t class_id = (uint32_t)(key >> 32), attribute = (uint32_t)key;
        tac_image_id(image, TAC_OBJECT_CLASS_ID, &class_id);
        tac_image_id(image, TAC_ATTRIBUTE_ID, &attribute);
        tactus_bytes name =
            tac_image_bytes(image, tac_rate_name(member->fom, slot ? tac_rate_at(rates, key) : 0));
        uint32_t rate = tac_rate_named(member->fom, name);
        if (!slot && tac_image_check(image, rate && tac_fom_has_member(&member->fom->objects,
                                                                       class_id, attribute)))
            tac_set_rate(rates, tac_rate_key(class_id, attribute), rate);
    }
    member->thins = rates->count ? thins : NULL;
}

/* The executive's share of a save leaves the rates out. */
static void restate(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    const tac_rates *rates = &state_of(member)->rates;
    size_t position = 0;
    for (const tac_rate_entry *entry; (entry = tac_map_next(rates, &position));) {
        member->attributes.count = 0;
        tac_set_add(&member->attributes, (uint32_t)entry->key);
        say_rate(federate, (uint32_t)(entry->key >> 32), entry->rate);
    }
}

static void free_last(void *all)
{
    if (all)
        TAC_RELEASE(*(last_reflections *)all);
    free(all);
}

static void forget(tac_membership *member, const tac_object *object, const tac_set *attributes)
{
    if (!attributes)
        free_last(tac_map_remove(&state_of(member)->last, object->id));
}

static void release(tac_membership *member)
{
    tac_map_release(&state_of(member)->rates, free);
    tac_map_release(&state_of(member)->last, free_last);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_RATE_ADVISORY, .deliver = deliver_advisory},
    {0},
};

static const tac_image_handler PARTS[] = {
    {TAC_PART_UPDATE_RATES, image_rates},
    {0},
};

const tac_service tac_update_rates_service = {
    .slot = TAC_UPDATE_RATES_SLOT,
    .state_size = sizeof(rates_state),
    .release = release,
    .restored = restate,
    .disowning = forget,
    .frames = FRAMES,
    .parts = PARTS,
};
