/* Checks of callers' arguments and of the federate's state, which the services share. */
#ifndef TAC_FEDERATE_CORE_CHECKS_H
#define TAC_FEDERATE_CORE_CHECKS_H

#include "federate/core/member.h"

tactus_status tac_check_connected(tactus_federate *federate);
__attribute__((cold)) void tac_explain_not_joined(tactus_federate *federate);

/* For the few calls that work during a save or a restore. */
static inline tactus_status tac_check_member(tactus_federate *federate)
{
    if (!federate)
        return TACTUS_INVALID_ARGUMENT;
    if (__builtin_expect(federate->member && !federate->lost, 1))
        return TACTUS_OK;
    tac_explain_not_joined(federate);
    return federate->lost   ? TACTUS_CONNECTION_LOST
           : federate->link ? TACTUS_FEDERATE_NOT_EXECUTION_MEMBER
                            : TACTUS_NOT_CONNECTED;
}

__attribute__((cold)) tactus_status tac_explain_frozen(tactus_federate *federate);

static inline tactus_status tac_check_joined(tactus_federate *federate)
{
    TAC_TRY(tac_check_member(federate));
    return federate->member->frozen ? tac_explain_frozen(federate) : TACTUS_OK;
}

/* Returns from the enclosing function if the pointer is null. */
#define TAC_REQUIRE(federate, pointer)                                                             \
    do {                                                                                           \
        if (!(pointer))                                                                            \
            return TAC_REFUSE(federate, INVALID_ARGUMENT, "%s: `" #pointer "` is null", __func__); \
    } while (0)

tactus_status tac_check_outside_callback(tactus_federate *federate, const char *function);
tactus_status tac_check_timeout(tactus_federate *federate, double timeout);
/* `what` is such as "the federate's name". */
tactus_status tac_check_label(tactus_federate *federate, const char *text, const char *what);
tactus_status tac_check_user_tag(tactus_federate *federate, tactus_bytes user_tag);
tactus_status tac_check_object_class(tactus_federate *federate, uint32_t class_id);
tactus_status tac_check_interaction_class(tactus_federate *federate, uint32_t class_id);
/* The same two, with tac_check_member. */
tactus_status tac_look_up_object_class(tactus_federate *federate, uint32_t class_id);
tactus_status tac_look_up_interaction_class(tactus_federate *federate, uint32_t class_id);
tactus_status tac_check_attribute(tactus_federate *federate, uint32_t class_id, uint32_t attribute);
tactus_status tac_check_parameter(tactus_federate *federate, uint32_t class_id, uint32_t parameter);
/* Checks a caller's attributes and puts them in the scratch set; null and zero means all. */
tactus_status tac_gather_attributes(tactus_federate *federate, uint32_t class_id,
                                    const tactus_attribute *attributes, size_t count);

/* Fails with `status`, and calls the value `what`. */
tactus_status tac_import_time(tactus_federate *federate, tactus_time given, tactus_status status,
                              const char *what, tac_time *time);

/* A time as text, which lasts to the end of the enclosing block. */
#define TAC_SHOW(time) tactus_time_format((time), (char[TACTUS_TIME_TEXT_SIZE]){0})

/* For the support services. With the option standard, a handle that the FOM lacks is invalid, and a
 * member is "not defined" only if another class has it. */
tactus_status tac_check_class_handle(tactus_federate *federate, bool of_objects, uint32_t class_id);
tactus_status tac_check_member_handle(tactus_federate *federate, bool of_objects, uint32_t class_id,
                                      uint32_t id);

#endif
