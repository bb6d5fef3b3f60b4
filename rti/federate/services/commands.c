/* The services that a manager invokes on this federate's behalf. Each is called in its turn among
 * the callbacks, as one of those might call it. */
#include "federate/services/management.h"
#include "federate/services/ownership.h"
#include "federate/services/save/save.h"
#include "wire/management.h"

#define PATH_ROW(constant, path, parameters) path,
static const char *const PATHS[] = {TAC_COMMANDS(PATH_ROW)};

typedef struct command {
    const tac_command_frame *frame;
    tactus_object object;
    tactus_object_class object_class;
    tactus_interaction_class interaction_class;
    const tactus_attribute *attributes; /* never null, which would mean all */
    size_t count;
    tactus_time time;
    const char *text;
} command;

static tactus_status change_transportation(tactus_federate *federate, const command *it)
{
    tactus_transportation type;
    TAC_TRY(tactus_get_transportation_type(federate, it->text, &type));
    if (it->frame->kind == TAC_COMMAND_TRANSPORT_INTERACTION)
        return tactus_request_interaction_transportation_type_change(federate,
                                                                     it->interaction_class, type);
    return tactus_request_attribute_transportation_type_change(federate, it->object, it->attributes,
                                                               it->count, type);
}

static tactus_status modify_ownership(tactus_federate *federate, const command *it)
{
    if (it->frame->flag)
        return tac_seize(federate, it->object, *it->attributes);
    tac_object *object = NULL;
    TAC_TRY(tac_find_object(federate, it->object, &object));
    if (!tac_set_has(&object->owned, it->attributes->id))
        return TACTUS_OK;
    return tactus_unconditional_attribute_ownership_divestiture(federate, it->object,
                                                                it->attributes, 1);
}

static tactus_status run_time_command(tactus_federate *federate, const command *it)
{
    tactus_order order = it->frame->flag ? TACTUS_ORDER_TIMESTAMP : TACTUS_ORDER_RECEIVE;
    switch (it->frame->kind) {
    case TAC_COMMAND_REGULATE: return tactus_enable_time_regulation(federate, it->time);
    case TAC_COMMAND_STOP_REGULATING: return tactus_disable_time_regulation(federate);
    case TAC_COMMAND_CONSTRAIN: return tactus_enable_time_constrained(federate);
    case TAC_COMMAND_UNCONSTRAIN: return tactus_disable_time_constrained(federate);
    case TAC_COMMAND_ADVANCE: return tactus_time_advance_request(federate, it->time);
    case TAC_COMMAND_ADVANCE_AVAILABLE:
        return tactus_time_advance_request_available(federate, it->time);
    case TAC_COMMAND_NEXT_MESSAGE: return tactus_next_message_request(federate, it->time);
    case TAC_COMMAND_NEXT_MESSAGE_AVAILABLE:
        return tactus_next_message_request_available(federate, it->time);
    case TAC_COMMAND_FLUSH: return tactus_flush_queue_request(federate, it->time);
    case TAC_COMMAND_DELIVER_AT_ONCE: return tactus_enable_asynchronous_delivery(federate);
    case TAC_COMMAND_DELIVER_IN_ADVANCES: return tactus_disable_asynchronous_delivery(federate);
    case TAC_COMMAND_MODIFY_LOOKAHEAD: return tactus_modify_lookahead(federate, it->time);
    case TAC_COMMAND_ORDER_ATTRIBUTES:
        return tactus_change_attribute_order_type(federate, it->object, it->attributes, it->count,
                                                  order);
    default: return tactus_change_interaction_order_type(federate, it->interaction_class, order);
    }
}

static tactus_status declare_directed(tactus_federate *federate, const command *it)
{
    tactus_interaction_class *classes = tac_allocate(it->count + 1, sizeof *classes);
    for (size_t i = 0; i < it->count; i++)
        classes[i].id = it->attributes[i].id;
    uint32_t kind = it->frame->kind;
    tactus_status status =
        (kind == TAC_COMMAND_PUBLISH_DIRECTED ? tactus_publish_object_class_directed_interactions
         : kind == TAC_COMMAND_UNPUBLISH_DIRECTED
             ? tactus_unpublish_object_class_directed_interactions
         : kind == TAC_COMMAND_SUBSCRIBE_DIRECTED
             ? tactus_subscribe_object_class_directed_interactions
             : tactus_unsubscribe_object_class_directed_interactions)(federate, it->object_class,
                                                                      classes, it->count);
    free(classes);
    return status;
}

static tactus_status run(tactus_federate *federate, const command *it)
{
    static const char REFUSAL[] = "a manager has said so";
    bool flag = it->frame->flag;
    switch (it->frame->kind) {
    case TAC_COMMAND_ACHIEVE_POINT:
        return tactus_synchronization_point_achieved(federate, it->text, true);
    case TAC_COMMAND_BEGIN_SAVE: return tactus_federate_save_begun(federate);
    case TAC_COMMAND_END_SAVE:
        return flag ? tactus_federate_save_complete(federate, (tactus_bytes){0})
                    : tactus_federate_save_not_complete(federate, REFUSAL);
    case TAC_COMMAND_END_RESTORE:
        return flag ? tactus_federate_restore_complete(federate)
                    : tactus_federate_restore_not_complete(federate, REFUSAL);
    case TAC_COMMAND_PUBLISH_OBJECT:
        return tactus_publish_object_class_attributes(federate, it->object_class, it->attributes,
                                                      it->count);
    case TAC_COMMAND_UNPUBLISH_OBJECT:
        return tactus_unpublish_object_class_attributes(federate, it->object_class, it->attributes,
                                                        it->count);
    case TAC_COMMAND_PUBLISH_INTERACTION:
        return tactus_publish_interaction_class(federate, it->interaction_class);
    case TAC_COMMAND_UNPUBLISH_INTERACTION:
        return tactus_unpublish_interaction_class(federate, it->interaction_class);
    case TAC_COMMAND_SUBSCRIBE_OBJECT:
        return (flag ? tactus_subscribe_object_class_attributes
                     : tactus_subscribe_object_class_attributes_passively)(
            federate, it->object_class, it->attributes, it->count);
    case TAC_COMMAND_UNSUBSCRIBE_OBJECT:
        return tactus_unsubscribe_object_class_attributes(federate, it->object_class,
                                                          it->attributes, it->count);
    case TAC_COMMAND_SUBSCRIBE_INTERACTION:
        return flag ? tactus_subscribe_interaction_class(federate, it->interaction_class)
                    : tactus_subscribe_interaction_class_passively(federate, it->interaction_class);
    case TAC_COMMAND_UNSUBSCRIBE_INTERACTION:
        return tactus_unsubscribe_interaction_class(federate, it->interaction_class);
    case TAC_COMMAND_DELETE:
        return tactus_delete_object_instance(
            federate, it->object, it->time,
            &(tactus_send_options){sizeof(tactus_send_options), .user_tag = it->frame->data});
    case TAC_COMMAND_DELETE_LOCALLY:
        return tactus_local_delete_object_instance(federate, it->object);
    case TAC_COMMAND_TRANSPORT_ATTRIBUTES:
    case TAC_COMMAND_TRANSPORT_INTERACTION: return change_transportation(federate, it);
    case TAC_COMMAND_DIVEST:
        return tactus_unconditional_attribute_ownership_divestiture(federate, it->object,
                                                                    it->attributes, it->count);
    case TAC_COMMAND_MODIFY_OWNERSHIP: return modify_ownership(federate, it);
    case TAC_COMMAND_SET_SWITCH:
        return tactus_set_switch(federate, (tactus_switch)it->frame->object, flag);
    case TAC_COMMAND_SET_RESIGN_ACTION:
        return tactus_set_automatic_resign_directive(federate,
                                                     tac_resign_action_of(it->frame->flag));
    default:
        return tac_command_lists_interactions(it->frame->kind) ? declare_directed(federate, it)
                                                               : run_time_command(federate, it);
    }
}

static void do_command(tactus_federate *federate, const tac_command_frame *frame)
{
    if (frame->kind >= TAC_COMMAND_KINDS)
        return;
    tac_attribute_list attributes = {0};
    for (tac_reader reader = tac_reader_of(frame->attributes); reader.left;)
        TAC_PUSH(attributes, (tactus_attribute){tac_read_uint32(&reader)});
    TAC_PUSH(attributes, (tactus_attribute){0});
    char *text = tac_copy_bytes(frame->data.data, frame->data.size);
    federate->in_callback = true;
    tactus_status status =
        run(federate, &(command){frame,
                                 {frame->object},
                                 {frame->object_class},
                                 {frame->interaction_class},
                                 attributes.items,
                                 attributes.count - 1,
                                 tac_public_time(&federate->member->time, frame->time),
                                 text});
    federate->in_callback = false;
    federate->urgent = true; /* the federate itself may make no call that would send it */
    free(text);
    TAC_RELEASE(attributes);
    if (status == TACTUS_OK)
        return;
    char *reason = tac_format("%s: %s", tactus_status_name(status), federate->error.message);
    tac_account_for_failure(federate, frame->sender, PATHS[frame->kind], reason);
    free(reason);
}

static bool deliver(tactus_federate *federate, const tac_frame *frame)
{
    do_command(federate, &frame->command);
    return false;
}

static bool deliver_in_save(tactus_federate *federate, const tac_frame *whole)
{
    const tac_saving_command_frame *frame = &whole->saving_command;
    do_command(federate,
               &(tac_command_frame){frame->kind, frame->sender, .time = TAC_NO_TIME, frame->flag});
    return false;
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_COMMAND, .deliver = deliver},
    {TAC_FRAME_SAVING_COMMAND, tac_keep_save_notice, deliver_in_save},
    {0},
};

const tac_service tac_commands_service = {
    .frames = FRAMES,
};
