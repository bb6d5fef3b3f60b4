/* Order types, which the federate keeps to itself, and transportation types, which others may ask
 * the executive about. */
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/federation.h"
#include "federate/services/ownership.h"
#include "wire/saving.h"

typedef struct transport_state {
    tac_set changing; /* the interaction classes whose transportation is not confirmed yet */
} transport_state;

static transport_state *state_of(const tac_membership *member)
{
    return member->states[TAC_TRANSPORT_SLOT];
}

enum { TYPES = 2 };
static const char *const ORDERS[TYPES] = {"Receive", "TimeStamp"};
static const char *const TRANSPORTATIONS[TYPES] = {"HLAreliable", "HLAbestEffort"};

static tactus_status check_order(tactus_federate *federate, tactus_order order)
{
    if (order == TACTUS_ORDER_RECEIVE || order == TACTUS_ORDER_TIMESTAMP)
        return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_ORDER_TYPE, "%d is not a tactus_order", order);
}

static tactus_status check_transportation(tactus_federate *federate, tactus_transportation type)
{
    if (type == TACTUS_TRANSPORTATION_RELIABLE || type == TACTUS_TRANSPORTATION_BEST_EFFORT)
        return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_TRANSPORTATION_TYPE, "%d is not a tactus_transportation",
                      type);
}

static tactus_status check_published(tactus_federate *federate, uint32_t class_id)
{
    TAC_TRY(tac_check_interaction_class(federate, class_id));
    if (tac_set_has(&federate->member->published_interactions, class_id) ||
        tac_publishes_directed(&federate->member->directed, class_id))
        return TACTUS_OK;
    return TAC_REFUSE(federate, INTERACTION_CLASS_NOT_PUBLISHED,
                      "the federate must publish %s before it changes how that is sent",
                      federate->member->fom->interactions.classes.items[class_id].name);
}

tactus_status tactus_change_attribute_order_type(tactus_federate *federate, tactus_object object,
                                                 const tactus_attribute *attributes, size_t count,
                                                 tactus_order order)
{
    tac_object *known = NULL;
    TAC_TRY(tac_gather_owned(federate, object, attributes, count, &known));
    TAC_TRY(check_order(federate, order));
    for (uint32_t id = 0; (id = tac_set_next(&federate->member->attributes, id));)
        tac_override(&tac_transfers_of(known)->timestamp_order, id,
                     order == TACTUS_ORDER_TIMESTAMP);
    return TACTUS_OK;
}

tactus_status tactus_change_interaction_order_type(tactus_federate *federate,
                                                   tactus_interaction_class interaction_class,
                                                   tactus_order order)
{
    TAC_TRY(check_published(federate, interaction_class.id));
    TAC_TRY(check_order(federate, order));
    tac_override(&federate->member->timestamp_order, interaction_class.id,
                 order == TACTUS_ORDER_TIMESTAMP);
    return TACTUS_OK;
}

tactus_status tactus_request_attribute_transportation_type_change(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, tactus_transportation transportation)
{
    tac_object *known = NULL;
    TAC_TRY(tac_gather_owned(federate, object, attributes, count, &known));
    TAC_TRY(check_transportation(federate, transportation));
    tac_membership *member = federate->member;
    tac_set *changing = &tac_transfers_of(known)->changing;
    for (uint32_t id = 0; (id = tac_set_next(changing, id));)
        if (tac_set_has(&member->attributes, id))
            return TAC_REFUSE(federate, ATTRIBUTE_ALREADY_BEING_CHANGED,
                              "the last change to the attribute %s of the object '%s' has yet to "
                              "be confirmed",
                              member->fom->objects.members.items[id].name, tac_object_name(known));
    if (tac_set_is_empty(&member->attributes))
        return TACTUS_OK;
    tac_set_add_all(changing, &member->attributes);
    tac_set_add(&member->retyped_objects, known->class_id);
    TAC_SAY(federate, change_transport, .object = object.id,
            .attributes = tac_packed(member, &member->attributes),
            .best_effort = transportation == TACTUS_TRANSPORTATION_BEST_EFFORT);
    return tac_commit(federate);
}

tactus_status tactus_query_attribute_transportation_type(tactus_federate *federate,
                                                         tactus_object object,
                                                         tactus_attribute attribute)
{
    tac_object *known = NULL;
    TAC_TRY(tac_find_object(federate, object, &known));
    TAC_TRY(tac_check_attribute(federate, known->class_id, attribute.id));
    TAC_SAY(federate, query_transport, .object = object.id, .member = attribute.id);
    return tac_commit(federate);
}

tactus_status tactus_request_interaction_transportation_type_change(
    tactus_federate *federate, tactus_interaction_class interaction_class,
    tactus_transportation transportation)
{
    TAC_TRY(check_published(federate, interaction_class.id));
    TAC_TRY(check_transportation(federate, transportation));
    tac_membership *member = federate->member;
    if (tac_set_has(&state_of(member)->changing, interaction_class.id))
        return TAC_REFUSE(federate, INTERACTION_CLASS_ALREADY_BEING_CHANGED,
                          "the last change to %s has yet to be confirmed",
                          member->fom->interactions.classes.items[interaction_class.id].name);
    tac_set_add(&state_of(member)->changing, interaction_class.id);
    tac_set_add(&member->retyped_interactions, interaction_class.id);
    TAC_SAY(federate, change_transport, .member = interaction_class.id,
            .best_effort = transportation == TACTUS_TRANSPORTATION_BEST_EFFORT);
    return tac_commit(federate);
}

tactus_status tactus_query_interaction_transportation_type(
    tactus_federate *federate, tactus_federate_handle sender,
    tactus_interaction_class interaction_class)
{
    TAC_TRY(tac_check_interaction_class(federate, interaction_class.id));
    const char *name = NULL;
    tactus_status status = tactus_get_federate_name(federate, sender, &name);
    TAC_TRY(status == TACTUS_FEDERATE_HANDLE_NOT_KNOWN ? TACTUS_INVALID_FEDERATE_HANDLE : status);
    TAC_SAY(federate, query_transport, .member = interaction_class.id, .sender = sender.id);
    return tac_commit(federate);
}

/* Counts from 1, as both enumerations do. Zero if it is neither. */
static int position_of(const char *const names[TYPES], const char *name)
{
    return strcmp(name, names[0]) == 0 ? 1 : strcmp(name, names[1]) == 0 ? 2 : 0;
}

tactus_status tactus_get_order_type(tactus_federate *federate, const char *name,
                                    tactus_order *order)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, name);
    TAC_REQUIRE(federate, order);
    if (!position_of(ORDERS, name))
        return TAC_REFUSE(federate, INVALID_ORDER_NAME, "the order '%s' is neither %s nor %s", name,
                          ORDERS[0], ORDERS[1]);
    *order = (tactus_order)position_of(ORDERS, name);
    return TACTUS_OK;
}

tactus_status tactus_get_order_name(tactus_federate *federate, tactus_order order,
                                    const char **name)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, name);
    TAC_TRY(check_order(federate, order));
    *name = ORDERS[order == TACTUS_ORDER_TIMESTAMP];
    return TACTUS_OK;
}

tactus_status tactus_get_transportation_type(tactus_federate *federate, const char *name,
                                             tactus_transportation *transportation)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, name);
    TAC_REQUIRE(federate, transportation);
    if (!position_of(TRANSPORTATIONS, name))
        return TAC_REFUSE(federate, INVALID_TRANSPORTATION_NAME,
                          "the transportation '%s' is neither %s nor %s", name, TRANSPORTATIONS[0],
                          TRANSPORTATIONS[1]);
    *transportation = (tactus_transportation)position_of(TRANSPORTATIONS, name);
    return TACTUS_OK;
}

tactus_status tactus_get_transportation_name(tactus_federate *federate,
                                             tactus_transportation transportation,
                                             const char **name)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, name);
    TAC_TRY(check_transportation(federate, transportation));
    *name = TRANSPORTATIONS[transportation == TACTUS_TRANSPORTATION_BEST_EFFORT];
    return TACTUS_OK;
}

static bool confirm_attributes(tactus_federate *federate, tac_object *object, tactus_bytes list,
                               tactus_transportation type)
{
    tac_membership *member = federate->member;
    tac_read_attribute_list(member, object, list);
    tac_set_remove_all(&tac_transfers_of(object)->changing, &member->attributes);
    tac_set_keep_only(&member->attributes, &object->owned);
    tac_list_attributes(&member->attributes, &member->shown);
    tactus_object_attributes about = {{object->id}, member->shown.items, member->shown.count};
    if (about.count)
        TAC_CALL_BACK(federate, confirm_attribute_transportation_type_change, &about, type);
    return about.count;
}

static bool deliver_transport(tactus_federate *federate, const tac_frame *whole)
{
    const tac_transport_frame *frame = &whole->transport;
    tac_membership *member = federate->member;
    tactus_transportation type =
        frame->best_effort ? TACTUS_TRANSPORTATION_BEST_EFFORT : TACTUS_TRANSPORTATION_RELIABLE;
    if (frame->object) {
        tac_object *object = tac_map_get(&member->objects, frame->object);
        if (!object || !object->known)
            return false;
        if (!frame->answer)
            return confirm_attributes(federate, object, frame->attributes, type);
        TAC_CALL_BACK(federate, report_attribute_transportation_type, (tactus_object){object->id},
                      (tactus_attribute){frame->member}, type);
    } else if (frame->answer) {
        TAC_CALL_BACK(federate, report_interaction_transportation_type,
                      (tactus_federate_handle){frame->sender},
                      (tactus_interaction_class){frame->member}, type);
    } else {
        tac_set_remove(&state_of(member)->changing, frame->member);
        TAC_CALL_BACK(federate, confirm_interaction_transportation_type_change,
                      (tactus_interaction_class){frame->member}, type);
    }
    return true;
}

static void image_changes(tac_image *image, tac_membership *member)
{
    tac_image_interactions(image, &state_of(member)->changing);
}

static void image_retyped(tac_image *image, tac_membership *member)
{
    tac_image_ids(image, TAC_OBJECT_CLASS_ID, &member->retyped_objects);
    tac_image_interactions(image, &member->retyped_interactions);
}

static void release(tac_membership *member)
{
    TAC_RELEASE(state_of(member)->changing);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_TRANSPORT, .deliver = deliver_transport},
    {0},
};

static const tac_image_handler PARTS[] = {
    {TAC_PART_TRANSPORTATION, image_changes},
    {TAC_PART_RETYPED, image_retyped},
    {0},
};

const tac_service tac_transport_service = {
    .slot = TAC_TRANSPORT_SLOT,
    .state_size = sizeof(transport_state),
    .release = release,
    .frames = FRAMES,
    .parts = PARTS,
};
