#include "federate/core/checks.h"

#include "federate/core/delivery.h"

void tac_explain_not_joined(tactus_federate *federate)
{
    if (federate->lost)
        federate->error = federate->loss;
    else if (!federate->link)
        tac_error_set(&federate->error,
                      "the federate is not connected: call tactus_join or tactus_connect first");
    else
        tac_error_set(&federate->error, "the federate has not joined a federation");
}

tactus_status tac_check_connected(tactus_federate *federate)
{
    return federate && federate->link && !federate->lost ? TACTUS_OK : tac_check_member(federate);
}

tactus_status tac_check_outside_callback(tactus_federate *federate, const char *function)
{
    if (!federate)
        return TACTUS_INVALID_ARGUMENT;
    if (federate->in_callback)
        return TAC_REFUSE(federate, CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK,
                          "a callback may not call %s", function);
    return TACTUS_OK;
}

tactus_status tac_check_timeout(tactus_federate *federate, double timeout)
{
    if (timeout >= 0)
        return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_ARGUMENT,
                      "the timeout %g is not zero or more seconds; TACTUS_FOREVER means none",
                      timeout);
}

tactus_status tac_check_label(tactus_federate *federate, const char *text, const char *what)
{
    if (!text)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "%s is null", what);
    if (!*text || strlen(text) > federate->limits.name_size)
        return TAC_REFUSE(federate, ILLEGAL_NAME, "%s has %zu bytes, and must have from 1 to %zu",
                          what, strlen(text), federate->limits.name_size);
    return TACTUS_OK;
}

tactus_status tac_check_user_tag(tactus_federate *federate, tactus_bytes user_tag)
{
    if (user_tag.size && !user_tag.data)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "the user tag has %zu bytes and null data",
                          user_tag.size);
    if (user_tag.size > federate->limits.message_size)
        return TAC_REFUSE(federate, LIMIT_EXCEEDED,
                          "the user tag has %zu bytes, and the limit is %zu", user_tag.size,
                          federate->limits.message_size);
    return TACTUS_OK;
}

tactus_status tac_check_object_class(tactus_federate *federate, uint32_t class_id)
{
    TAC_TRY(tac_check_joined(federate));
    return tac_look_up_object_class(federate, class_id);
}

tactus_status tac_look_up_object_class(tactus_federate *federate, uint32_t class_id)
{
    TAC_TRY(tac_check_member(federate));
    if (tac_fom_has_class(&federate->member->fom->objects, class_id))
        return TACTUS_OK;
    return TAC_REFUSE(federate, OBJECT_CLASS_NOT_DEFINED,
                      "the FOM has no object class with the handle %u", class_id);
}

tactus_status tac_check_interaction_class(tactus_federate *federate, uint32_t class_id)
{
    TAC_TRY(tac_check_joined(federate));
    return tac_look_up_interaction_class(federate, class_id);
}

tactus_status tac_look_up_interaction_class(tactus_federate *federate, uint32_t class_id)
{
    TAC_TRY(tac_check_member(federate));
    if (tac_fom_has_class(&federate->member->fom->interactions, class_id))
        return TACTUS_OK;
    return TAC_REFUSE(federate, INTERACTION_CLASS_NOT_DEFINED,
                      "the FOM has no interaction class with the handle %u", class_id);
}

static tactus_status check_belonging(tac_error *error, const tac_fom_tree *tree, uint32_t class_id,
                                     uint32_t member, tactus_status status, const char *kind)
{
    if (tac_fom_has_member(tree, class_id, member))
        return TACTUS_OK;
    const char *class_name = tree->classes.items[class_id].name;
    if (member == 0 || member >= tree->members.count)
        return TAC_FAIL(error, status, "%s has no %s with the handle %u", class_name, kind, member);
    return TAC_FAIL(error, status, "%s has no %s %s, which belongs to %s", class_name, kind,
                    tree->members.items[member].name,
                    tree->classes.items[tree->members.items[member].owner].name);
}

tactus_status tac_check_attribute(tactus_federate *federate, uint32_t class_id, uint32_t attribute)
{
    return check_belonging(&federate->error, &federate->member->fom->objects, class_id, attribute,
                           TACTUS_ATTRIBUTE_NOT_DEFINED, "attribute");
}

tactus_status tac_check_parameter(tactus_federate *federate, uint32_t class_id, uint32_t parameter)
{
    return check_belonging(&federate->error, &federate->member->fom->interactions, class_id,
                           parameter, TACTUS_INTERACTION_PARAMETER_NOT_DEFINED, "parameter");
}

tactus_status tac_check_class_handle(tactus_federate *federate, bool of_objects, uint32_t class_id)
{
    TAC_TRY(tac_check_member(federate));
    tactus_status status = of_objects ? tac_look_up_object_class(federate, class_id)
                                      : tac_look_up_interaction_class(federate, class_id);
    if (status == TACTUS_OK || !federate->standard)
        return status;
    return of_objects ? TACTUS_INVALID_OBJECT_CLASS_HANDLE
                      : TACTUS_INVALID_INTERACTION_CLASS_HANDLE;
}

tactus_status tac_check_member_handle(tactus_federate *federate, bool of_objects, uint32_t class_id,
                                      uint32_t id)
{
    TAC_TRY(tac_check_class_handle(federate, of_objects, class_id));
    const tactus_fom *fom = federate->member->fom;
    tactus_status status = of_objects ? tac_check_attribute(federate, class_id, id)
                                      : tac_check_parameter(federate, class_id, id);
    if (!federate->standard ||
        (id && id < (of_objects ? &fom->objects : &fom->interactions)->members.count))
        return status;
    return of_objects ? TACTUS_INVALID_ATTRIBUTE_HANDLE : TACTUS_INVALID_PARAMETER_HANDLE;
}

tactus_status tac_gather_attributes(tactus_federate *federate, uint32_t class_id,
                                    const tactus_attribute *attributes, size_t count)
{
    TAC_TRY(tac_check_object_class(federate, class_id));
    if (count && !attributes)
        return TAC_REFUSE(federate, INVALID_ARGUMENT, "`attributes` is null, and `count` is %zu",
                          count);
    tac_membership *member = federate->member;
    member->attributes.count = 0;
    for (uint32_t id = 1; !attributes && id < member->fom->objects.members.count; id++)
        if (tac_fom_has_member(&member->fom->objects, class_id, id))
            tac_set_add(&member->attributes, id);
    for (size_t i = 0; i < count; i++) {
        TAC_TRY(tac_check_attribute(federate, class_id, attributes[i].id));
        tac_set_add(&member->attributes, attributes[i].id);
    }
    return TACTUS_OK;
}

tactus_status tac_explain_frozen(tactus_federate *federate)
{
    return federate->member->gate->explain_frozen(federate);
}

tactus_status tac_import_time(tactus_federate *federate, tactus_time given, tactus_status status,
                              const char *what, tac_time *time)
{
    tactus_time_type type = federate->member->time.type;
    *time = (tac_time)given.i64;
    if (given.type != type || *time > tac_final_time(type)) {
        const char *fault = tac_time_import(type, given, time);
        if (fault)
            return TAC_FAIL(&federate->error, status, "%s %s %s", what, TAC_SHOW(given), fault);
    }
    *time = tac_time_round(&federate->member->time.resolution, *time);
    return TACTUS_OK;
}
