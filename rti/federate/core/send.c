/* Sending: interactions, updates and deletions. */
#include "federate/core/checks.h"
#include "federate/core/deletions.h"
#include "federate/core/envelope.h"
#include "federate/core/io.h"
#include "federate/core/large.h"
#include "federate/core/retractable.h"
#include "federate/core/succession.h"
#include "fom/management.h"
#include "wire/values.h"

/* Starts a message from what all three kinds share. */
static inline tactus_status prepare(tactus_federate *federate, tactus_time time,
                                    const tactus_send_options *options, tac_message_frame *message,
                                    tactus_retraction **retraction)
{
    if (options) {
        tactus_send_options known;
        if (options->size == sizeof known)
            known = *options;
        else
            TAC_TRY(tac_copy_options(&known, sizeof known, options, "tactus_send_options",
                                     &federate->error));
        TAC_TRY(tac_check_user_tag(federate, known.user_tag));
        message->user_tag = known.user_tag;
        *retraction = known.retraction;
    }
    message->sender = federate->member->handle;
    if (time.type == TACTUS_TIME_NONE)
        return TACTUS_OK;
    if (federate->member->before_stamping)
        TAC_TRY(federate->member->before_stamping(federate));
    message->stamp = TAC_STAMPED;
    return tac_import_time(federate, time, TACTUS_INVALID_LOGICAL_TIME, "the timestamp",
                           &message->tag.time);
}

static tactus_status refuse_early(tactus_federate *federate, tac_time stamp, tac_tag floor)
{
    const tac_timeline *time = &federate->member->time;
    if (time->phase == TAC_ENDED)
        return TAC_REFUSE(federate, END_OF_RUN,
                          "the run has ended, and nothing more can be timestamped");
    bool advancing = federate->standard ? tac_is_advancing(time) : time->phase == TAC_WAITING;
    return TAC_REFUSE(
        federate, INVALID_LOGICAL_TIME,
        "the timestamp %s is too early: %s %s with lookahead %s, the federate may send %s %s%s",
        TAC_SHOW(tac_public_time(time, stamp)), advancing ? "advancing to" : "at time",
        TAC_SHOW(
            tac_public_time(time, advancing ? time->requested.time : tac_lookahead_origin(time))),
        TAC_SHOW(tac_public_time(time, tac_lookahead_in_force(time))),
        floor.step == TAC_LAST_STEP ? "only after" : "from",
        TAC_SHOW(tac_public_time(time, floor.time)),
        tac_is_near_miss(time->type, &time->resolution, stamp, floor.time)
            ? " (the two differ by a rounding error: give the federation a resolution)"
            : "");
}

static bool can_order(const tactus_federate *federate, const tac_message_frame *message)
{
    return message->stamp == TAC_STAMPED && federate->member->time.regulation == TAC_ON;
}

/* Makes it a timestamp-ordered message, in the first step that the promise allows. */
static inline tactus_status order(tactus_federate *federate, tac_message_frame *message)
{
    tac_tag floor = tac_floor_of(federate);
    tac_tag tag = tac_tag_max(message->tag, floor);
    if (tag.time != message->tag.time || tag.step == TAC_LAST_STEP)
        return refuse_early(federate, message->tag.time, floor);
    message->tag = tag;
    message->stamp = TAC_TIMESTAMP_ORDER;
    return TACTUS_OK;
}

/* Counts a value into the message. */
static inline tactus_status measure(tactus_federate *federate, tac_value value,
                                    tac_message_frame *message, size_t *payload)
{
    if (value.bytes.size && !value.bytes.data)
        return TAC_REFUSE(federate, INVALID_ARGUMENT,
                          "the value for the handle %u has %zu bytes and null data", value.handle,
                          value.bytes.size);
    size_t most = federate->limits.message_size;
    /* The second limit stops a great many empty values. */
    if (value.bytes.size > most - *payload ||
        message->values.size + tac_value_size(value) + message->user_tag.size >
            tac_largest_body(&federate->limits))
        return TAC_REFUSE(federate, LIMIT_EXCEEDED,
                          "a message's values and user tag may have %zu bytes, and a value of %zu "
                          "goes past that (the executive's limit message_size)",
                          most, value.bytes.size);
    *payload += value.bytes.size;
    message->values.size += tac_value_size(value);
    return TACTUS_OK;
}

static inline tactus_status make_room(tactus_federate *federate)
{
    /* A direct message is routed here, by the latest subscriptions that have arrived. */
    if (federate->member->direct)
        federate->io->peek(federate);
    return tac_wait_for_credit(federate);
}

static bool is_retyped(const tac_membership *member, const tac_message_frame *message)
{
    if (message->kind == TAC_INTERACTION)
        return tac_set_has(&member->retyped_interactions, (uint32_t)message->target);
    if (message->kind == TAC_DIRECTED) /* its class is not in its head */
        return member->retyped_interactions.count;
    const tac_object *object =
        member->retyped_objects.count ? tac_map_get(&member->objects, message->target) : NULL;
    return object && tac_set_has(&member->retyped_objects, object->class_id);
}

/* Only the executive can drop a message for one receiver. This errs towards relaying. */
static bool may_be_dropped(tac_membership *member, const tac_message_frame *message)
{
    if (!member->relays_best_effort || message->stamp == TAC_TIMESTAMP_ORDER)
        return false;
    if (!member->envelopes.fresh)
        tac_read_transportations(member);
    if (message->kind == TAC_INTERACTION)
        return tac_set_has(&member->envelopes.best_effort_interactions, (uint32_t)message->target);
    if (message->kind == TAC_DIRECTED)
        return member->envelopes.best_effort_interactions.count;
    const tac_object *object = tac_map_get(&member->objects, message->target);
    return object && tac_set_intersects(&object->owned, &member->envelopes.best_effort_attributes);
}

/* Writes all but the values, and returns where they go. The executive must see a deletion, and it
 * alone knows whom a retraction concerns, so those messages are always relayed. */
static inline tac_buffer *begin_message(tactus_federate *federate, tac_message_frame *message,
                                        size_t payload, tactus_retraction *retraction)
{
    tac_membership *member = federate->member;
    tac_buffer *out = NULL;
    message->sequence = ++member->sequence;
    size_t start = federate->outbox.size;
    bool retractable = retraction && tac_make_retractable(federate, message, retraction);
    if (member->direct && !retractable && message->kind != TAC_DELETION &&
        !is_retyped(member, message) && !may_be_dropped(member, message) &&
        !(member->must_relay && member->must_relay(member, message)))
        out = federate->io->begin_direct(federate, message, payload);
    if (!out && federate->least_large && message->values.size >= federate->least_large)
        tac_begin_large(federate, start);
    out = out ? out : &federate->outbox;
    tac_put_any_regions(federate);
    tac_put_message(out, message);
    return out;
}

static inline void put_value(tactus_federate *federate, tac_buffer *out, tac_value value)
{
    if (__builtin_expect(federate->large.begun, 0))
        tac_put_large_value(federate, value);
    else
        tac_put_value(out, value);
}

static inline tactus_status end_message(tactus_federate *federate, const tac_message_frame *message,
                                        const tac_buffer *written)
{
    if (written != &federate->outbox)
        federate->io->send_direct(federate);
    else if (federate->large.begun)
        tac_end_large(federate);
    TAC_PROBE(federate, TAC_PROBE_SEND, message);
    federate->urgent |=
        message->stamp != TAC_TIMESTAMP_ORDER || federate->outbox.size >= TAC_FULL_BATCH;
    return tac_commit(federate);
}

static tac_value parameter_value(const tactus_parameter_value *value)
{
    return (tac_value){value->parameter.id, {value->data, value->size}};
}

/* The RTI is one more receiver of an interaction under HLAmanager. */
static void copy_to_rti(tactus_federate *federate, uint32_t class_id,
                        const tactus_parameter_value *values, size_t count)
{
    const tac_membership *member = federate->member;
    tac_buffer given = {0}, converted = {0};
    for (size_t i = 0; i < count; i++)
        tac_put_value(&given, parameter_value(&values[i]));
    bool converts = member->hla4_management || tac_mom_has_hla4_types(member->fom);
    if (converts)
        tac_mom_from_hla4(&member->fom->interactions, tac_buffer_bytes(&given), &converted);
    TAC_SAY(federate, manage, .class_id = class_id,
            .values = tac_buffer_bytes(converts ? &converted : &given));
    tac_buffer_release(&given);
    tac_buffer_release(&converted);
}

/* `message` has its kind and its target, and the class is published. */
static inline __attribute__((always_inline)) tactus_status send_interaction(
    tactus_federate *federate, tac_message_frame message, uint32_t class_id,
    const tactus_parameter_value *values, size_t count, tactus_time time,
    const tactus_send_options *options)
{
    const tac_fom_tree *tree = &federate->member->fom->interactions;
    bool directed = message.kind == TAC_DIRECTED;
    tactus_retraction *retraction = NULL;
    TAC_TRY(prepare(federate, time, options, &message, &retraction));
    size_t payload = message.user_tag.size;
    if (directed)
        message.values.size = tac_value_size((tac_value){class_id});
    for (size_t i = 0; i < count; i++) {
        TAC_TRY(tac_check_parameter(federate, class_id, values[i].parameter.id));
        TAC_TRY(measure(federate, parameter_value(&values[i]), &message, &payload));
    }
    if (tac_overridden(&federate->member->timestamp_order, class_id,
                       tree->classes.items[class_id].timestamp_order) &&
        can_order(federate, &message))
        TAC_TRY(order(federate, &message));
    TAC_TRY(make_room(federate));
    tac_tally(&federate->member->tallies, TAC_INTERACTIONS_SENT, class_id);
    if (directed) {
        tac_tally(&federate->member->tallies, TAC_DIRECTED_SENT, class_id);
    } else if (tree->classes.items[class_id].managed) {
        copy_to_rti(federate, class_id, values, count);
        TAC_TRY(tac_commit(federate)); /* the two together may be too much for one batch */
    }
    tac_buffer *out = begin_message(federate, &message, payload, retraction);
    if (directed)
        tac_put_value(out, (tac_value){class_id});
    for (size_t i = 0; i < count; i++)
        put_value(federate, out, parameter_value(&values[i]));
    return end_message(federate, &message, out);
}

tactus_status tactus_send_interaction(tactus_federate *federate,
                                      tactus_interaction_class interaction_class,
                                      const tactus_parameter_value *values, size_t count,
                                      tactus_time time, const tactus_send_options *options)
{
    uint32_t class_id = interaction_class.id;
    TAC_TRY(tac_check_joined(federate));
    if (!tac_set_has(&federate->member->published_interactions, class_id)) {
        TAC_TRY(tac_check_interaction_class(federate, class_id));
        return TAC_REFUSE(federate, INTERACTION_CLASS_NOT_PUBLISHED,
                          "the federate must publish %s before it sends one",
                          federate->member->fom->interactions.classes.items[class_id].name);
    }
    if (count)
        TAC_REQUIRE(federate, values);
    return send_interaction(federate,
                            (tac_message_frame){.kind = TAC_INTERACTION, .target = class_id},
                            class_id, values, count, time, options);
}

tactus_status tactus_send_directed_interaction(tactus_federate *federate,
                                               tactus_interaction_class interaction_class,
                                               tactus_object object,
                                               const tactus_parameter_value *values, size_t count,
                                               tactus_time time, const tactus_send_options *options)
{
    uint32_t class_id = interaction_class.id;
    tac_object *known = NULL;
    TAC_TRY(tac_check_interaction_class(federate, class_id));
    TAC_TRY(tac_find_object(federate, object, &known));
    const tactus_fom *fom = federate->member->fom;
    if (!tac_may_direct(&federate->member->directed, fom, known->class_id, class_id))
        return TAC_REFUSE(federate, INTERACTION_CLASS_NOT_PUBLISHED,
                          "the federate knows the object '%s' as a %s, and must publish %s as a "
                          "directed interaction of that class before it sends one",
                          tac_object_name(known), fom->objects.classes.items[known->class_id].name,
                          fom->interactions.classes.items[class_id].name);
    if (count)
        TAC_REQUIRE(federate, values);
    return send_interaction(federate,
                            (tac_message_frame){.kind = TAC_DIRECTED, .target = object.id},
                            class_id, values, count, time, options);
}

static tac_value attribute_value(const tactus_attribute_value *value)
{
    return (tac_value){value->attribute.id, {value->data, value->size}};
}

static inline bool prefers_order(const tac_membership *member, const tac_object *object,
                                 uint32_t attribute)
{
    bool stated = member->fom->objects.members.items[attribute].timestamp_order;
    return object->transfers
               ? tac_overridden(&object->transfers->timestamp_order, attribute, stated)
               : stated;
}

static tactus_status check_owned(tactus_federate *federate, tac_object *object, uint32_t attribute)
{
    if (tac_set_has(&object->owned, attribute))
        return TACTUS_OK;
    TAC_TRY(tac_check_attribute(federate, object->class_id, attribute));
    return TAC_REFUSE(federate, ATTRIBUTE_NOT_OWNED,
                      "the federate does not own the attribute %s of the object '%s'",
                      federate->member->fom->objects.members.items[attribute].name,
                      tac_object_name(object));
}

tactus_status tactus_update_attribute_values(tactus_federate *federate, tactus_object object,
                                             const tactus_attribute_value *values, size_t count,
                                             tactus_time time, const tactus_send_options *options)
{
    tac_object *known = NULL;
    TAC_TRY(tac_find_object(federate, object, &known));
    tac_map_prefetch(&federate->member->objects, object.id + 4); /* they mostly come in order */
    if (count)
        TAC_REQUIRE(federate, values);
    /* The receive-ordered part and the timestamp-ordered part. */
    tac_message_frame parts[2] = {{.kind = TAC_UPDATE, .target = object.id}};
    tactus_retraction *retraction = NULL;
    TAC_TRY(prepare(federate, time, options, &parts[0], &retraction));
    parts[1] = parts[0];
    tac_membership *member = federate->member;
    tac_set *ordered = &member->attributes;
    ordered->count = 0;
    size_t payload = parts[0].user_tag.size;
    for (size_t i = 0; i < count; i++) {
        uint32_t attribute = values[i].attribute.id;
        TAC_TRY(check_owned(federate, known, attribute));
        bool part = can_order(federate, &parts[1]) && prefers_order(member, known, attribute);
        if (part)
            tac_set_add(ordered, attribute);
        TAC_TRY(measure(federate, attribute_value(&values[i]), &parts[part], &payload));
    }
    if (parts[1].values.size)
        TAC_TRY(order(federate, &parts[1]));
    TAC_TRY(make_room(federate));
    if (retraction)
        *retraction = (tactus_retraction){0};
    tac_tally_object(member, known, TAC_UPDATES_SENT, TAC_OBJECTS_UPDATED, !known->updated);
    known->updated = true;
    for (int part = 0; part < 2; part++) {
        if (parts[part].values.size == 0)
            continue;
        tac_buffer *out = begin_message(federate, &parts[part], payload, retraction);
        for (size_t i = 0; i < count; i++)
            if (tac_set_has(ordered, values[i].attribute.id) == part)
                put_value(federate, out, attribute_value(&values[i]));
        TAC_TRY(end_message(federate, &parts[part], out));
    }
    return TACTUS_OK;
}

tactus_status tactus_delete_object_instance(tactus_federate *federate, tactus_object object,
                                            tactus_time time, const tactus_send_options *options)
{
    tac_object *known = NULL;
    TAC_TRY(tac_find_object(federate, object, &known));
    if (!tac_set_has(&known->owned, TAC_PRIVILEGE_TO_DELETE))
        return TAC_REFUSE(federate, DELETE_PRIVILEGE_NOT_HELD,
                          "the federate does not hold the privilege to delete the object '%s'",
                          tac_object_name(known));
    tac_membership *member = federate->member;
    tac_message_frame message = {.kind = TAC_DELETION, .target = object.id};
    tactus_retraction *retraction = NULL;
    TAC_TRY(prepare(federate, time, options, &message, &retraction));
    if (prefers_order(member, known, TAC_PRIVILEGE_TO_DELETE) && can_order(federate, &message))
        TAC_TRY(order(federate, &message));
    TAC_TRY(tac_wait_for_credit(federate));
    if (retraction)
        *retraction = (tactus_retraction){0};
    tac_buffer *out = begin_message(federate, &message, 0, federate->standard ? retraction : NULL);
    member->tallies.deleted++;
    tac_retire_name(member, known, &message);
    if (!tac_set_aside(member, known))
        tac_object_delete(member, known);
    return end_message(federate, &message, out);
}
