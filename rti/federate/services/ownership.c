/* Ownership management. The executive decides who gets an attribute. The federate keeps the state
 * that its own calls and callbacks have shown it, and checks each call against that. News that a
 * later call has overtaken is dropped. */
#include "federate/services/ownership.h"

#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/default_types.h"
#include "federate/services/list.h"
#include "wire/ownership.h"
#include "wire/saving.h"

typedef struct ownership_state {
    tac_attribute_list divested; /* the answer to the last divestiture if wanted */
} ownership_state;

static ownership_state *state_of(const tac_membership *member)
{
    return member->states[TAC_OWNERSHIP_SLOT];
}

static const tactus_bytes NO_TAG;

void tac_disown(tac_membership *member, tac_object *object, const tac_set *attributes)
{
    TAC_TELL(member->services->of_objects, disowning, member, object, attributes);
    tac_set_remove_all(&object->owned, attributes);
    if (!object->transfers)
        return;
    tac_set_remove_all(&object->transfers->divesting, attributes);
    tac_overrides_keep_only(&object->transfers->timestamp_order, &object->owned);
}

tactus_status tac_check_not_acquiring(tactus_federate *federate, tac_object *object,
                                      const tac_set *attributes, const char *action)
{
    for (int i = 0; object->transfers && i < 2; i++) {
        const tac_set *pending = i ? &object->transfers->willing : &object->transfers->acquiring;
        for (uint32_t id = tac_set_next(pending, 0); id; id = tac_set_next(pending, id))
            if (!attributes || tac_set_has(attributes, id))
                return TAC_REFUSE(federate, OWNERSHIP_ACQUISITION_PENDING,
                                  "the federate cannot %s while it is acquiring the attribute %s "
                                  "of the object '%s'",
                                  action, federate->member->fom->objects.members.items[id].name,
                                  tac_object_name(object));
    }
    return TACTUS_OK;
}

static void say(tactus_federate *federate, tac_ownership_action action, const tac_object *object,
                const tac_set *attributes, tactus_bytes user_tag)
{
    TAC_SAY(federate, ownership, .action = action, .object = object->id,
            .attributes = tac_packed(federate->member, attributes), .user_tag = user_tag);
}

/* A call that is being checked. Its attributes are the member's scratch set. */
typedef struct deal {
    tactus_federate *federate;
    tac_object *object;
    tac_transfers *transfers;
    tac_set *attributes;
    bool all; /* the caller named none, and means those that are allowed */
} deal;

static tactus_status open_deal(tactus_federate *federate, tactus_object object,
                               const tactus_attribute *attributes, size_t count,
                               tactus_bytes user_tag, deal *result)
{
    tac_object *known = NULL;
    TAC_TRY(tac_find_object(federate, object, &known));
    TAC_TRY(tac_gather_attributes(federate, known->class_id, attributes, count));
    TAC_TRY(tac_check_user_tag(federate, user_tag));
    *result = (deal){federate, known, tac_transfers_of(known), &federate->member->attributes,
                     !attributes};
    return TACTUS_OK;
}

enum { OUTSIDE, INSIDE };

/* Each attribute must be on this `side` of the set. `fault` stands between "the federate" and "the
 * attribute". */
static tactus_status require(const deal *call, bool side, const tac_set *set, tactus_status status,
                             const char *fault)
{
    for (uint32_t id = 0; (id = tac_set_next(call->attributes, id));) {
        if (tac_set_has(set, id) == side)
            continue;
        if (!call->all)
            return TAC_FAIL(&call->federate->error, status,
                            "the federate %s the attribute %s of the object '%s'", fault,
                            call->federate->member->fom->objects.members.items[id].name,
                            tac_object_name(call->object));
        tac_set_remove(call->attributes, id);
    }
    return TACTUS_OK;
}

static tactus_status open_as_owner(tactus_federate *federate, tactus_object object,
                                   const tactus_attribute *attributes, size_t count,
                                   tactus_bytes user_tag, deal *call)
{
    TAC_TRY(open_deal(federate, object, attributes, count, user_tag, call));
    return require(call, INSIDE, &call->object->owned, TACTUS_ATTRIBUTE_NOT_OWNED, "does not own");
}

tactus_status tac_gather_owned(tactus_federate *federate, tactus_object object,
                               const tactus_attribute *attributes, size_t count, tac_object **known)
{
    deal call;
    TAC_TRY(open_as_owner(federate, object, attributes, count, NO_TAG, &call));
    *known = call.object;
    return TACTUS_OK;
}

static tactus_status require_divesting(const deal *call)
{
    return require(call, INSIDE, &call->transfers->divesting,
                   TACTUS_ATTRIBUTE_DIVESTITURE_WAS_NOT_REQUESTED,
                   "has no negotiated divestiture of");
}

static tactus_status open_as_acquirer(tactus_federate *federate, tactus_object object,
                                      const tactus_attribute *attributes, size_t count,
                                      tactus_bytes user_tag, deal *call)
{
    TAC_TRY(open_deal(federate, object, attributes, count, user_tag, call));
    tac_membership *member = federate->member;
    const tac_set *published = tac_sets_at(&member->published_attributes, call->object->class_id);
    if (tac_set_is_empty(published))
        return TAC_REFUSE(federate, OBJECT_CLASS_NOT_PUBLISHED,
                          "the federate knows the object '%s' as a %s, and must publish that class "
                          "before it acquires attributes",
                          tac_object_name(call->object),
                          member->fom->objects.classes.items[call->object->class_id].name);
    TAC_TRY(require(call, INSIDE, published, TACTUS_ATTRIBUTE_NOT_PUBLISHED, "does not publish"));
    return require(call, OUTSIDE, &call->object->owned, TACTUS_FEDERATE_OWNS_ATTRIBUTES,
                   "already owns");
}

/* The caller changes its state only after this, since a wait for credit can time out. */
static tactus_status send_deal(const deal *call, tac_ownership_action action, tactus_bytes user_tag)
{
    if (tac_set_is_empty(call->attributes))
        return TACTUS_OK;
    TAC_TRY(tac_wait_for_credit(call->federate));
    say(call->federate, action, call->object, call->attributes, user_tag);
    return tac_commit(call->federate);
}

/* Leaves in the scratch set what the executive has taken. */
static tactus_status call_to_divest(const deal *call, tac_ownership_action action,
                                    tactus_bytes user_tag)
{
    if (tac_set_is_empty(call->attributes))
        return TACTUS_OK;
    say(call->federate, action, call->object, call->attributes, user_tag);
    TAC_TRY(tac_call(call->federate));
    tac_read_attribute_list(call->federate->member, call->object,
                            tac_buffer_bytes(&call->federate->reply.data));
    tac_disown(call->federate->member, call->object, call->attributes);
    return TACTUS_OK;
}

tactus_status tactus_unconditional_attribute_ownership_divestiture_with_tag(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, tactus_bytes user_tag)
{
    deal call;
    TAC_TRY(open_as_owner(federate, object, attributes, count, user_tag, &call));
    TAC_TRY(send_deal(&call, TAC_DIVEST, user_tag));
    tac_disown(federate->member, call.object, call.attributes);
    return TACTUS_OK;
}

tactus_status tactus_unconditional_attribute_ownership_divestiture(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count)
{
    return tactus_unconditional_attribute_ownership_divestiture_with_tag(federate, object,
                                                                         attributes, count, NO_TAG);
}

tactus_status tactus_negotiated_attribute_ownership_divestiture(tactus_federate *federate,
                                                                tactus_object object,
                                                                const tactus_attribute *attributes,
                                                                size_t count, tactus_bytes user_tag)
{
    deal call;
    TAC_TRY(open_as_owner(federate, object, attributes, count, user_tag, &call));
    TAC_TRY(require(&call, OUTSIDE, &call.transfers->divesting,
                    TACTUS_ATTRIBUTE_ALREADY_BEING_DIVESTED, "is already divesting"));
    TAC_TRY(send_deal(&call, TAC_NEGOTIATE, user_tag));
    tac_set_add_all(&call.transfers->divesting, call.attributes);
    if (federate->standard)
        tac_set_add_all(&call.transfers->unasked, call.attributes);
    return TACTUS_OK;
}

tactus_status tactus_confirm_divestiture(tactus_federate *federate, tactus_object object,
                                         const tactus_attribute *attributes, size_t count,
                                         tactus_bytes user_tag)
{
    deal call;
    TAC_TRY(open_as_owner(federate, object, attributes, count, user_tag, &call));
    TAC_TRY(require_divesting(&call));
    if (federate->standard)
        TAC_TRY(require(&call, OUTSIDE, &call.transfers->unasked, TACTUS_NO_ACQUISITION_PENDING,
                        "has not been asked to confirm the divestiture of"));
    return call_to_divest(&call, TAC_CONFIRM_DIVESTITURE, user_tag);
}

tactus_status tactus_cancel_negotiated_attribute_ownership_divestiture(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count)
{
    deal call;
    TAC_TRY(open_as_owner(federate, object, attributes, count, NO_TAG, &call));
    TAC_TRY(require_divesting(&call));
    TAC_TRY(send_deal(&call, TAC_CANCEL_DIVESTITURE, NO_TAG));
    tac_set_remove_all(&call.transfers->divesting, call.attributes);
    return TACTUS_OK;
}

tactus_status tactus_attribute_ownership_divestiture_if_wanted_with_tag(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, tactus_bytes user_tag, const tactus_attribute **divested, size_t *divested_count)
{
    deal call;
    TAC_TRY(open_as_owner(federate, object, attributes, count, user_tag, &call));
    TAC_TRY(call_to_divest(&call, TAC_DIVEST_IF_WANTED, user_tag));
    tac_list_attributes(call.attributes, &state_of(federate->member)->divested);
    if (divested)
        *divested = state_of(federate->member)->divested.items;
    if (divested_count)
        *divested_count = state_of(federate->member)->divested.count;
    return TACTUS_OK;
}

tactus_status tactus_attribute_ownership_divestiture_if_wanted(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, const tactus_attribute **divested, size_t *divested_count)
{
    return tactus_attribute_ownership_divestiture_if_wanted_with_tag(
        federate, object, attributes, count, NO_TAG, divested, divested_count);
}

tactus_status tactus_attribute_ownership_release_denied_with_tag(tactus_federate *federate,
                                                                 tactus_object object,
                                                                 const tactus_attribute *attributes,
                                                                 size_t count,
                                                                 tactus_bytes user_tag)
{
    deal call;
    TAC_TRY(open_as_owner(federate, object, attributes, count, user_tag, &call));
    return send_deal(&call, TAC_DENY_RELEASE, user_tag);
}

tactus_status tactus_attribute_ownership_release_denied(tactus_federate *federate,
                                                        tactus_object object,
                                                        const tactus_attribute *attributes,
                                                        size_t count)
{
    return tactus_attribute_ownership_release_denied_with_tag(federate, object, attributes, count,
                                                              NO_TAG);
}

tactus_status tactus_attribute_ownership_acquisition(tactus_federate *federate,
                                                     tactus_object object,
                                                     const tactus_attribute *attributes,
                                                     size_t count, tactus_bytes user_tag)
{
    deal call;
    TAC_TRY(open_as_acquirer(federate, object, attributes, count, user_tag, &call));
    for (uint32_t id = 0; (id = tac_set_next(call.attributes, id));)
        if (tac_set_has(&call.transfers->acquiring, id))
            tac_set_remove(&call.transfers->willing, id); /* now it awaits a seizure's outcome */
    tac_set_remove_all(call.attributes, &call.transfers->acquiring);
    TAC_TRY(send_deal(&call, TAC_ACQUIRE, user_tag));
    tac_set_add_all(&call.transfers->acquiring, call.attributes);
    tac_set_remove_all(&call.transfers->willing, call.attributes);
    return TACTUS_OK;
}

tactus_status tactus_attribute_ownership_acquisition_if_available_with_tag(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count, tactus_bytes user_tag)
{
    deal call;
    TAC_TRY(open_as_acquirer(federate, object, attributes, count, user_tag, &call));
    TAC_TRY(require(&call, OUTSIDE, &call.transfers->acquiring,
                    TACTUS_ATTRIBUTE_ALREADY_BEING_ACQUIRED, "is already acquiring"));
    tac_set_remove_all(call.attributes, &call.transfers->willing);
    TAC_TRY(send_deal(&call, TAC_ACQUIRE_IF_AVAILABLE, user_tag));
    tac_set_add_all(&call.transfers->willing, call.attributes);
    return TACTUS_OK;
}

tactus_status tactus_attribute_ownership_acquisition_if_available(
    tactus_federate *federate, tactus_object object, const tactus_attribute *attributes,
    size_t count)
{
    return tactus_attribute_ownership_acquisition_if_available_with_tag(federate, object,
                                                                        attributes, count, NO_TAG);
}

/* An attribute that is seized and was not asked for is both `acquiring` and `willing`, as no other
 * is. Its outcome has no callback. */
tactus_status tac_seize(tactus_federate *federate, tactus_object object, tactus_attribute attribute)
{
    deal call;
    tac_object *known = NULL;
    TAC_TRY(tac_find_object(federate, object, &known));
    if (tac_set_has(&known->owned, attribute.id))
        return TACTUS_OK;
    TAC_TRY(open_as_acquirer(federate, object, &attribute, 1, NO_TAG, &call));
    TAC_TRY(send_deal(&call, TAC_SEIZE, NO_TAG));
    if (!tac_set_has(&call.transfers->acquiring, attribute.id))
        (tac_set_has(&call.transfers->willing, attribute.id) ? tac_set_remove : tac_set_add)(
            &call.transfers->willing, attribute.id);
    tac_set_add(&call.transfers->acquiring, attribute.id);
    return TACTUS_OK;
}

/* Takes the attributes that were seized out of the news. */
static void end_seizures(tac_object *object, tac_set *attributes, bool won)
{
    tac_transfers *transfers = tac_transfers_of(object);
    for (uint32_t id = 0; (id = tac_set_next(attributes, id));) {
        if (!tac_set_has(&transfers->acquiring, id) || !tac_set_has(&transfers->willing, id))
            continue;
        if (won)
            tac_set_add(&object->owned, id);
        tac_set_remove(&transfers->acquiring, id);
        tac_set_remove(&transfers->willing, id);
        tac_set_remove(&transfers->cancelling, id);
        tac_set_remove(attributes, id);
    }
}

tactus_status tactus_cancel_attribute_ownership_acquisition(tactus_federate *federate,
                                                            tactus_object object,
                                                            const tactus_attribute *attributes,
                                                            size_t count)
{
    deal call;
    TAC_TRY(open_deal(federate, object, attributes, count, NO_TAG, &call));
    TAC_TRY(require(&call, OUTSIDE, &call.object->owned, TACTUS_ATTRIBUTE_ALREADY_OWNED,
                    "already owns"));
    TAC_TRY(require(&call, INSIDE, &call.transfers->acquiring,
                    TACTUS_ATTRIBUTE_ACQUISITION_WAS_NOT_REQUESTED,
                    "has no acquisition to cancel for"));
    tac_set_remove_all(call.attributes, &call.transfers->cancelling);
    TAC_TRY(send_deal(&call, TAC_CANCEL_ACQUISITION, NO_TAG));
    tac_set_add_all(&call.transfers->cancelling, call.attributes);
    return TACTUS_OK;
}

tactus_status tactus_query_attribute_ownership(tactus_federate *federate, tactus_object object,
                                               tactus_attribute attribute)
{
    deal call;
    TAC_TRY(open_deal(federate, object, &attribute, 1, NO_TAG, &call));
    return send_deal(&call, TAC_QUERY_OWNER, NO_TAG);
}

tactus_status tactus_is_attribute_owned_by_federate(tactus_federate *federate, tactus_object object,
                                                    tactus_attribute attribute, bool *owned)
{
    tac_object *known = NULL;
    TAC_TRY(tac_find_object(federate, object, &known));
    TAC_TRY(tac_check_attribute(federate, known->class_id, attribute.id));
    TAC_REQUIRE(federate, owned);
    *owned = tac_set_has(&known->owned, attribute.id);
    return TACTUS_OK;
}

/* Narrows the attributes to those for which the news still holds, changes their state, and returns
 * the callback. */
static tactus_attributes_callback *const *take_news(tactus_federate *federate, tac_object *object,
                                                    tac_ownership_news news, tac_set *attributes)
{
    const tactus_callbacks *callbacks = &federate->callbacks;
    tac_transfers *transfers = tac_transfers_of(object);
    switch (news) {
    case TAC_OFFERED:
        tac_set_keep_only(attributes,
                          tac_sets_at(&federate->member->published_attributes, object->class_id));
        tac_set_remove_all(attributes, &object->owned);
        tac_set_remove_all(attributes, &transfers->acquiring);
        tac_set_remove_all(attributes, &transfers->willing);
        return &callbacks->request_attribute_ownership_assumption;
    case TAC_CONFIRMATION_WANTED:
        tac_set_keep_only(attributes, &transfers->divesting);
        tac_set_remove_all(&transfers->unasked, attributes);
        return &callbacks->request_divestiture_confirmation;
    case TAC_RELEASE_WANTED:
        tac_set_keep_only(attributes, &object->owned);
        tac_set_remove_all(attributes, &transfers->divesting);
        return &callbacks->request_attribute_ownership_release;
    case TAC_ACQUIRED:
        tac_set_add_all(&object->owned, attributes);
        tac_set_remove_all(&transfers->acquiring, attributes);
        tac_set_remove_all(&transfers->cancelling, attributes);
        tac_set_remove_all(&transfers->willing, attributes);
        return &callbacks->attribute_ownership_acquisition_notification;
    case TAC_UNAVAILABLE:
        tac_set_keep_only(attributes, &transfers->willing);
        tac_set_remove_all(&transfers->willing, attributes);
        return &callbacks->attribute_ownership_unavailable;
    case TAC_SEIZED:
        tac_set_keep_only(attributes, &object->owned);
        if (!tac_set_is_empty(attributes))
            say(federate, TAC_DIVEST, object, attributes, NO_TAG);
        tac_disown(federate->member, object, attributes);
        attributes->count = 0;
        return NULL;
    default: attributes->count = 0; return NULL;
    }
}

/* A cancellation that has crossed a refusal counts as confirmed. If only some of the attributes
 * were being cancelled, the refusal of the others goes back to the head of the line, so that each
 * evoke runs one callback. */
static bool deliver_denial(tactus_federate *federate, tac_object *object, tac_set *attributes,
                           const tac_frame *frame)
{
    tac_membership *member = federate->member;
    tac_transfers *transfers = tac_transfers_of(object);
    tac_set_keep_only(attributes, &transfers->acquiring);
    bool cancelled = tac_set_intersects(attributes, &transfers->cancelling);
    if (cancelled && !tac_set_includes(&transfers->cancelling, attributes)) {
        tac_buffer rest = {0};
        tac_set others = {0};
        tac_set_add_all(&others, attributes);
        tac_set_remove_all(&others, &transfers->cancelling);
        TAC_PUT(&rest, ownership_news, .news = TAC_DENIED, .object = object->id,
                .attributes = tac_packed(member, &others),
                .user_tag = frame->ownership_news.user_tag);
        tac_event *event = tac_keep(
            member, &(tac_frame){.type = frame->type, .raw = tac_buffer_bytes(&rest)}, NULL);
        event->arrival = 0;
        tac_line_push_first(&member->notices, event);
        tac_set_remove_all(attributes, &others);
        TAC_RELEASE(others);
        tac_buffer_release(&rest);
    }
    tac_set_remove_all(&transfers->acquiring, attributes);
    tac_set_remove_all(&transfers->cancelling, attributes);
    return tac_show_attributes(
        federate,
        cancelled ? &federate->callbacks.confirm_attribute_ownership_acquisition_cancellation
                  : &federate->callbacks.attribute_ownership_unavailable,
        object->id, attributes, cancelled ? NO_TAG : frame->ownership_news.user_tag);
}

static bool deliver_news(tactus_federate *federate, const tac_frame *frame)
{
    const tac_ownership_news_frame *news = &frame->ownership_news;
    tac_membership *member = federate->member;
    tac_object *object = tac_map_get(&member->objects, news->object);
    if (!object || !object->known)
        return false;
    tac_read_attribute_list(member, object, news->attributes);
    tac_set *attributes = &member->attributes;
    if (news->news == TAC_ACQUIRED)
        tac_apply_default_types(federate, object, attributes);
    if (news->news == TAC_DENIED || news->news == TAC_ACQUIRED)
        end_seizures(object, attributes, news->news == TAC_ACQUIRED);
    if (news->news == TAC_DENIED)
        return deliver_denial(federate, object, attributes, frame);
    if (news->news == TAC_OWNER_IS && !tac_object_producer(object->id) &&
        federate->callbacks.attribute_is_owned_by_rti) {
        TAC_CALL_BACK(federate, attribute_is_owned_by_rti, (tactus_object){object->id},
                      (tactus_attribute){tac_set_next(attributes, 0)});
        return true;
    }
    if (news->news == TAC_OWNER_IS) {
        TAC_CALL_BACK(federate, inform_attribute_ownership, (tactus_object){object->id},
                      (tactus_attribute){tac_set_next(attributes, 0)},
                      (tactus_federate_handle){news->owner});
        return true;
    }
    tactus_attributes_callback *const *callback =
        take_news(federate, object, news->news, attributes);
    return tac_show_attributes(federate, callback, object->id, attributes, news->user_tag);
}

static uint64_t object_of_news(const tac_frame *frame)
{
    return frame->ownership_news.object;
}

static tactus_status withdraw_acquisitions(tactus_federate *federate)
{
    size_t position = 0;
    for (tac_object *object; (object = tac_map_next(&federate->member->objects, &position));) {
        if (object->transfers && !tac_set_is_empty(&object->transfers->acquiring))
            say(federate, TAC_WITHDRAW, object, &object->transfers->acquiring, NO_TAG);
        if (object->transfers && !tac_set_is_empty(&object->transfers->willing))
            say(federate, TAC_WITHDRAW, object, &object->transfers->willing, NO_TAG);
    }
    return TACTUS_OK;
}

/* A list of objects' ids, each followed by its set, and then zero. */
static void image_unasked(tac_image *image, tac_membership *member)
{
    size_t position = 0;
    for (;;) {
        tac_object *object = NULL;
        while (!tac_image_loads(image) && (object = tac_map_next(&member->objects, &position)))
            if (object->transfers && !tac_set_is_empty(&object->transfers->unasked))
                break;
        uint64_t id = tac_image_number(image, object ? object->id : 0, UINT64_MAX);
        object = id ? tac_map_get(&member->objects, id) : NULL;
        tac_image_check(image, object || !id);
        if (!object)
            return;
        tac_image_attributes(image, &tac_transfers_of(object)->unasked);
    }
}

static void release(tac_membership *member)
{
    TAC_RELEASE(state_of(member)->divested);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_OWNERSHIP_NEWS, .deliver = deliver_news, .subject = object_of_news},
    {0},
};

static const tac_image_handler PARTS[] = {
    {TAC_PART_UNASKED_DIVESTITURES, image_unasked},
    {0},
};

const tac_service tac_ownership_service = {
    .slot = TAC_OWNERSHIP_SLOT,
    .state_size = sizeof(ownership_state),
    .release = release,
    .resigning = withdraw_acquisitions,
    .frames = FRAMES,
    .parts = PARTS,
};
