#include "federate/services/advisories.h"

#include "federate/core/checks.h"
#include "federate/core/instances.h"
#include "federate/core/io.h"
#include "federate/services/list.h"
#include "federate/services/management.h"
#include "wire/saving.h"

typedef struct advisories_state {
    tac_sets passive; /* attributes by object class; item zero has the interaction classes */
    uint64_t switchings[TAC_RELEVANCES];
} advisories_state;

static advisories_state *state_of(const tac_membership *member)
{
    return member->states[TAC_ADVISORIES_SLOT];
}

static void turn(tactus_federate *federate, tac_relevance relevance)
{
    state_of(federate->member)->switchings[relevance]++;
    TAC_SAY(federate, advisory_switch, .relevance = relevance);
}

static void turn_on_as_in_fom(tactus_federate *federate)
{
    for (tac_relevance relevance = 0; relevance < TAC_RELEVANCES; relevance++)
        if (federate->member->fom->switches[TAC_SWITCH_CLASS_RELEVANCE + relevance])
            turn(federate, relevance);
}

static tactus_status set_switch(tactus_federate *federate, tac_relevance relevance, bool on,
                                tactus_status already)
{
    static const char *const NAMES[TAC_RELEVANCES] = {"object class", "attribute", "interaction"};
    static const char *const ATTRIBUTES[TAC_RELEVANCES] = {"HLAobjectClassRelevanceAdvisory",
                                                           "HLAattributeRelevanceAdvisory",
                                                           "HLAinteractionRelevanceAdvisory"};
    TAC_TRY(tac_check_joined(federate));
    if (state_of(federate->member)->switchings[relevance] % 2 == on)
        return TAC_FAIL(&federate->error, already, "the %s relevance advisory switch is %s already",
                        NAMES[relevance], on ? "on" : "off");
    turn(federate, relevance);
    tac_account_for_switch(federate, ATTRIBUTES[relevance]);
    return tac_commit(federate);
}

tactus_status tactus_enable_object_class_relevance_advisory_switch(tactus_federate *federate)
{
    return set_switch(federate, TAC_CLASS_RELEVANCE, true,
                      TACTUS_OBJECT_CLASS_RELEVANCE_ADVISORY_SWITCH_IS_ON);
}

tactus_status tactus_disable_object_class_relevance_advisory_switch(tactus_federate *federate)
{
    return set_switch(federate, TAC_CLASS_RELEVANCE, false,
                      TACTUS_OBJECT_CLASS_RELEVANCE_ADVISORY_SWITCH_IS_OFF);
}

tactus_status tactus_enable_attribute_relevance_advisory_switch(tactus_federate *federate)
{
    return set_switch(federate, TAC_ATTRIBUTE_RELEVANCE, true,
                      TACTUS_ATTRIBUTE_RELEVANCE_ADVISORY_SWITCH_IS_ON);
}

tactus_status tactus_disable_attribute_relevance_advisory_switch(tactus_federate *federate)
{
    return set_switch(federate, TAC_ATTRIBUTE_RELEVANCE, false,
                      TACTUS_ATTRIBUTE_RELEVANCE_ADVISORY_SWITCH_IS_OFF);
}

tactus_status tactus_enable_interaction_relevance_advisory_switch(tactus_federate *federate)
{
    return set_switch(federate, TAC_INTERACTION_RELEVANCE, true,
                      TACTUS_INTERACTION_RELEVANCE_ADVISORY_SWITCH_IS_ON);
}

tactus_status tactus_disable_interaction_relevance_advisory_switch(tactus_federate *federate)
{
    return set_switch(federate, TAC_INTERACTION_RELEVANCE, false,
                      TACTUS_INTERACTION_RELEVANCE_ADVISORY_SWITCH_IS_OFF);
}

void tac_mark_passive(tactus_federate *federate, uint32_t class_id, bool passive)
{
    tac_membership *member = federate->member;
    tac_set *marked = tac_sets_at(&state_of(member)->passive, class_id);
    if (!passive && !tac_set_intersects(marked, &member->attributes))
        return;
    (passive ? tac_set_add_all : tac_set_remove_all)(marked, &member->attributes);
    TAC_SAY(federate, passive, .class_id = class_id, .members = tac_packed(member, marked));
}

void tac_mark_interaction_passive(tactus_federate *federate, uint32_t class_id, bool passive)
{
    federate->member->attributes.count = 0;
    tac_set_add(&federate->member->attributes, class_id);
    tac_mark_passive(federate, 0, passive);
}

static bool turn_updates(tactus_federate *federate, const tac_advisory_frame *frame)
{
    tac_membership *member = federate->member;
    tactus_attributes_callback *const *callback =
        frame->on ? &federate->callbacks.turn_updates_on_for_object_instance
                  : &federate->callbacks.turn_updates_off_for_object_instance;
    const tac_object *object = tac_map_get(&member->objects, frame->target);
    if (!object || !*callback)
        return false;
    tac_read_attribute_list(member, object, frame->attributes);
    tac_set_keep_only(&member->attributes, &object->owned);
    return tac_show_attributes(federate, callback, object->id, &member->attributes,
                               (tactus_bytes){0});
}

static bool turn_registration(tactus_federate *federate, uint32_t class_id, bool on)
{
    const tac_sets *published = &federate->member->published_attributes;
    if (class_id >= published->count || tac_set_is_empty(&published->items[class_id]))
        return false;
    bool heard = on ? federate->callbacks.start_registration_for_object_class
                    : federate->callbacks.stop_registration_for_object_class;
    if (on)
        TAC_CALL_BACK(federate, start_registration_for_object_class,
                      (tactus_object_class){class_id});
    else
        TAC_CALL_BACK(federate, stop_registration_for_object_class,
                      (tactus_object_class){class_id});
    return heard;
}

static bool turn_interactions(tactus_federate *federate, uint32_t class_id, bool on)
{
    if (!tac_set_has(&federate->member->published_interactions, class_id))
        return false;
    bool heard =
        on ? federate->callbacks.turn_interactions_on : federate->callbacks.turn_interactions_off;
    if (on)
        TAC_CALL_BACK(federate, turn_interactions_on, (tactus_interaction_class){class_id});
    else
        TAC_CALL_BACK(federate, turn_interactions_off, (tactus_interaction_class){class_id});
    return heard;
}

bool tac_is_advised(const tac_membership *member, tac_relevance relevance)
{
    return state_of(member)->switchings[relevance] % 2;
}

bool tac_is_current_advice(const tac_membership *member, tac_relevance relevance,
                           uint64_t switchings)
{
    return switchings == state_of(member)->switchings[relevance];
}

static bool deliver_advisory(tactus_federate *federate, const tac_frame *whole)
{
    const tac_advisory_frame *frame = &whole->advisory;
    if (frame->relevance >= TAC_RELEVANCES ||
        !tac_is_current_advice(federate->member, frame->relevance, frame->switchings))
        return false;
    if (frame->relevance == TAC_ATTRIBUTE_RELEVANCE)
        return turn_updates(federate, frame);
    return (frame->relevance == TAC_CLASS_RELEVANCE ? turn_registration : turn_interactions)(
        federate, (uint32_t)frame->target, frame->on);
}

static void image_advisories(tac_image *image, tac_membership *member)
{
    advisories_state *state = state_of(member);
    tac_image_by_class(image, &state->passive);
    for (int i = 0; i < TAC_RELEVANCES; i++)
        TAC_IMAGE(image, state->switchings[i]);
}

static void release(tac_membership *member)
{
    tac_sets_release(&state_of(member)->passive);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_ADVISORY, .deliver = deliver_advisory},
    {0},
};

static const tac_image_handler PARTS[] = {
    {TAC_PART_ADVISORIES, image_advisories},
    {0},
};

const tac_service tac_advisories_service = {
    .slot = TAC_ADVISORIES_SLOT,
    .state_size = sizeof(advisories_state),
    .release = release,
    .joined = turn_on_as_in_fom,
    .frames = FRAMES,
    .parts = PARTS,
};
