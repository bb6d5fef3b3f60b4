/* Federation management, apart from the connection and saves. */
#include "fedpro/calls/modules.h"
#include "fedpro/calls/values.h"

#include <tactus/management.h>

/* Each of the protocol's resign actions, as the C API numbers it. */
static const tactus_resign_action RESIGN_ACTIONS[] = {
    TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES,     TACTUS_RESIGN_DELETE_OBJECTS,
    TACTUS_RESIGN_CANCEL_PENDING_OWNERSHIP_ACQUISITIONS, TACTUS_RESIGN_DELETE_OBJECTS_THEN_DIVEST,
    TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST,        TACTUS_RESIGN_NO_ACTION};

static tactus_resign_action resign_action(uint32_t number)
{
    return number < TAC_COUNT(RESIGN_ACTIONS) ? RESIGN_ACTIONS[number]
                                              : (tactus_resign_action)number;
}

#define MODULES(list) (list) ? (list)->items : NULL, TOOL_COUNT(list)

static tactus_status read_time_type(tool_ambassador *self, const char *name, tactus_time_type *type)
{
    for (*type = TACTUS_TIME_INT64; *type; --*type)
        if (strcmp(name, tool_time_type_name(*type)) == 0)
            return TACTUS_OK;
    if (!*name)
        return TACTUS_OK;
    return TOOL_REFUSE(self, CouldNotCreateLogicalTimeFactory,
                       "the time type '%s' is neither HLAfloat64Time nor HLAinteger64Time", name);
}

static tactus_status create(tool_ambassador *self, const char *name, const Pb__Module *mim,
                            Pb__Module *const *modules, size_t count, const char *time_type)
{
    self->is_in_cpp |= !*time_type; /* Java's client of 2010 always names one */
    tactus_fom *fom;
    tactus_status status = tool_read_modules(self, mim, modules, count, &fom);
    tactus_federation_options options = {.size = sizeof options, .name = name, .fom = fom};
    if (status == TACTUS_OK)
        status = read_time_type(self, time_type, &options.time_type);
    if (status == TACTUS_OK)
        status = tactus_create_federation_execution(self->federate, &options);
    tactus_fom_free(fom);
    return status;
}

TOOL_CALL(create_federation_execution)
{
    return create(self, in->federation, NULL, &in->module, 1, "");
}

TOOL_CALL(create_federation_execution_with_time)
{
    return create(self, in->federation, NULL, &in->module, 1, in->time_type);
}

TOOL_CALL(create_federation_execution_with_modules)
{
    return create(self, in->federation, NULL, MODULES(in->modules), "");
}

TOOL_CALL(create_federation_execution_with_modules_and_time)
{
    return create(self, in->federation, NULL, MODULES(in->modules), in->time_type);
}

TOOL_CALL(create_federation_execution_with_mim)
{
    return create(self, in->federation, in->mim, MODULES(in->modules), "");
}

TOOL_CALL(create_federation_execution_with_mim_and_time)
{
    return create(self, in->federation, in->mim, MODULES(in->modules), in->time_type);
}

TOOL_CALL(destroy_federation_execution)
{
    return tactus_destroy_federation_execution(self->federate, in->text);
}

TOOL_CALL(list_federation_executions)
{
    const tactus_report *report;
    return tactus_list_federation_executions(self->federate, &report);
}

TOOL_CALL(list_federation_execution_members)
{
    const tactus_federation_report *report;
    tactus_status status =
        tactus_list_federation_execution_members(self->federate, in->text, &report);
    return status == TACTUS_FEDERATION_EXECUTION_DOES_NOT_EXIST ? TACTUS_OK
                                                                : status; /* a callback says so */
}

static tactus_status join(tool_ambassador *self, const char *name, const char *type,
                          const char *federation, const Pb__Modules *modules)
{
    tactus_fom *fom;
    tactus_status status = tool_read_modules(self, NULL, MODULES(modules), &fom);
    tactus_join_options options = {.size = sizeof options,
                                   .federation = federation,
                                   .name = *name ? name : NULL,
                                   .type = *type ? type : NULL,
                                   .fom = fom};
    if (status == TACTUS_OK)
        status = tactus_join_federation_execution(self->federate, &options);
    tactus_fom_free(fom);
    TAC_TRY(status);
    if (!self->of_2010)
        TAC_TRY(tactus_use_hla4_management(self->federate));
    tactus_federate_handle handle;
    tactus_time now;
    TAC_TRY(tactus_get_federate_handle(self->federate, NULL, &handle));
    TAC_TRY(tactus_query_logical_time(self->federate, &now));
    self->time_type = now.type;
    tool_forget_removed(self, UINT64_MAX);
    Pb__Named *result = TOOL_MESSAGE(Named, named, .of = tool_handle(self, handle.id),
                                     .name = tool_time_type_name(now.type));
    return tool_reply(self, &TOOL_MESSAGE(JoinResult, join_result, .result = result)->base);
}

TOOL_CALL(join_federation_execution)
{
    return join(self, "", in->type, in->federation, NULL);
}

TOOL_CALL(join_federation_execution_with_modules)
{
    return join(self, "", in->type, in->federation, in->modules);
}

TOOL_CALL(join_federation_execution_with_name)
{
    return join(self, in->name, in->type, in->federation, NULL);
}

TOOL_CALL(join_federation_execution_with_name_and_modules)
{
    return join(self, in->name, in->type, in->federation, in->modules);
}

TOOL_CALL(resign_federation_execution)
{
    TAC_TRY(tactus_resign_federation_execution(self->federate, resign_action(in->number)));
    tool_forget_time(self);
    return TACTUS_OK;
}

TOOL_CALL(get_automatic_resign_directive)
{
    tactus_resign_action action;
    TAC_TRY(tactus_get_automatic_resign_directive(self->federate, &action));
    uint32_t number = 0;
    while (resign_action(number) != action)
        number++;
    return tool_reply_number(self, number);
}

TOOL_CALL(set_automatic_resign_directive)
{
    return tactus_set_automatic_resign_directive(self->federate, resign_action(in->number));
}

TOOL_CALL(register_federation_synchronization_point)
{
    return tactus_register_federation_synchronization_point(self->federate, in->label,
                                                            tool_bytes(in->tag), NULL, 0);
}

TOOL_CALL(register_federation_synchronization_point_with_set)
{
    return tactus_register_federation_synchronization_point(
        self->federate, in->label, tool_bytes(in->tag), TOOL_SET(federates, in->set));
}

TOOL_CALL(synchronization_point_achieved)
{
    return tactus_synchronization_point_achieved(self->federate, in->label, in->successfully);
}

static Pb__TwoTexts *listed(tool_ambassador *self, const char *name, const char *type)
{
    return TOOL_KEPT(self, TwoTexts, two_texts, .first = tool_text(self, name),
                     .second = tool_text(self, type));
}

static void report_federations(TOOL_HEARING(const tactus_report *report))
{
    Pb__Listing listing = PB__LISTING__INIT;
    TOOL_SIZE_LIST(self, &listing, report->federation_count);
    for (size_t i = 0; i < listing.n_items; i++)
        listing.items[i] = listed(self, report->federations[i]->name,
                                  tool_time_type_name(report->federations[i]->time_type));
    TOOL_TELL(self, report_federation_executions, .listing = &listing);
}

static void report_members(TOOL_HEARING(const tactus_federation_report *report))
{
    Pb__Listing listing = PB__LISTING__INIT;
    TOOL_SIZE_LIST(self, &listing, report->federate_count);
    for (size_t i = 0; i < listing.n_items; i++)
        listing.items[i] = listed(self, report->federates[i]->name, report->federates[i]->type);
    TOOL_TELL(self, report_federation_execution_members,
              .federation = tool_text(self, report->name), .listing = &listing);
}

static void report_absence(TOOL_HEARING(const char *name))
{
    TOOL_TELL(self, report_federation_execution_does_not_exist, .text = tool_text(self, name));
}

static void point_registration(TOOL_HEARING(const char *label, tactus_status result))
{
    if (result == TACTUS_OK)
        TOOL_TELL(self, synchronization_point_registration_succeeded,
                  .text = tool_text(self, label));
    else
        TOOL_TELL(self, synchronization_point_registration_failed, .label = tool_text(self, label),
                  .reason = result == TACTUS_SYNCHRONIZATION_SET_MEMBER_NOT_JOINED);
}

static void announce_point(TOOL_HEARING(const char *label, tactus_bytes tag))
{
    TOOL_TELL(self, announce_synchronization_point, .label = tool_text(self, label),
              .tag = tool_data(tag.data, tag.size));
}

static void synchronized(TOOL_HEARING(const char *label, const tactus_federate_handle *failed,
                                      size_t count))
{
    TOOL_TELL(self, federation_synchronized, .label = tool_text(self, label),
              .failed = tool_set_of_federates(self, failed, count));
}

void tool_hear_federation(tactus_callbacks *callbacks)
{
    callbacks->report_federation_execution_members = report_members;
    callbacks->report_federation_execution_does_not_exist = report_absence;
    callbacks->report_federation_executions = report_federations;
    callbacks->synchronization_point_registration = point_registration;
    callbacks->announce_synchronization_point = announce_point;
    callbacks->federation_synchronized = synchronized;
}
