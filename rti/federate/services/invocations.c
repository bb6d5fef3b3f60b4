#include "federate/services/invocations.h"

#include "base/number.h"
#include "federate/core/checks.h"
#include "federate/core/io.h"
#include "federate/services/list.h"
#include "federate/services/management.h"
#include "fom/management.h"

#include <inttypes.h>

typedef struct invocations_state {
    uint8_t reporting;
    uint32_t serial;
} invocations_state;

static invocations_state *state_of(const tac_membership *member)
{
    return member->states[TAC_INVOCATIONS_SLOT];
}

uint64_t tac_unsigned_at(const void *item, size_t size)
{
    return size == sizeof(uint64_t)   ? *(const uint64_t *)item
           : size == sizeof(uint32_t) ? *(const uint32_t *)item
                                      : *(const uint8_t *)item;
}

/* A value's bytes are left out, since they may be many. */
char *tac_depict_item(const tac_argument *argument, const void *item)
{
    const tactus_attribute_value *attribute = item;
    const tactus_parameter_value *parameter = item;
    const tactus_retraction *retraction = item;
    const tactus_attribute_region *use = item;
    const tactus_range *range = item;
    const char *const *text = item;
    switch (argument->kind) {
    case TAC_ARGUMENT_BOOLEAN: return tac_copy_text(*(const bool *)item ? "true" : "false");
    case TAC_ARGUMENT_REAL:
        return tac_copy_text(
            tac_format_double(*(const double *)item, (char[TAC_NUMBER_TEXT_SIZE]){0}));
    case TAC_ARGUMENT_TEXT: return *text ? tac_format("%.256s", *text) : tac_copy_text("none");
    case TAC_ARGUMENT_TIME: return tac_copy_text(TAC_SHOW(*(const tactus_time *)item));
    case TAC_ARGUMENT_BYTES: return tac_format("%zu bytes", ((const tactus_bytes *)item)->size);
    case TAC_ARGUMENT_RANGE:
        return tac_format("[%" PRIu64 "..%" PRIu64 ")", range->lower, range->upper);
    case TAC_ARGUMENT_RETRACTION:
        return tac_format("%" PRIu32 "-%" PRIu64, retraction->sender.id, retraction->id);
    case TAC_ARGUMENT_ATTRIBUTE_VALUE:
        return tac_format("%" PRIu32 ": %zu bytes", attribute->attribute.id, attribute->size);
    case TAC_ARGUMENT_PARAMETER_VALUE:
        return tac_format("%" PRIu32 ": %zu bytes", parameter->parameter.id, parameter->size);
    case TAC_ARGUMENT_ATTRIBUTE_REGION:
        return tac_format("region %" PRIu64 ": %zu attribute(s)", use->region.id, use->count);
    case TAC_ARGUMENT_STATUS:
        return tac_copy_text(tactus_status_name(*(const tactus_status *)item));
    default: break;
    }
    return tac_format("%" PRIu64, tac_unsigned_at(item, argument->size));
}

static void append(tac_buffer *text, const char *part)
{
    tac_buffer_append(text, part, strlen(part));
}

static void depict(const tac_argument *argument, tac_buffer *text)
{
    enum { MOST_ITEMS = 64 };
    size_t count = !argument->items ? 0 : argument->is_list ? argument->count : 1;
    append(text, argument->name);
    append(text, !argument->items ? "=none" : argument->is_list ? "=[" : "=");
    for (size_t i = 0; i < count && i < MOST_ITEMS; i++) {
        char *item = tac_depict_item(argument, (const char *)argument->items + i * argument->size);
        append(text, i ? ", " : "");
        append(text, item);
        free(item);
    }
    append(text, count > MOST_ITEMS ? ", ...]" : argument->items && argument->is_list ? "]" : "");
    tac_buffer_append(text, "", 1);
}

static void put_arguments(tac_mom_draft *draft, const char *name, const tac_argument *arguments)
{
    tac_buffer text = {0};
    tac_mom_list(draft, name);
    for (; arguments && arguments->name; arguments++) {
        text.size = 0;
        depict(arguments, &text);
        tac_mom_item(draft);
        tac_mom_text(draft, (const char *)text.data);
    }
    tac_buffer_release(&text);
}

/* The two parameters that only HLA 4 has. */
static void put_type_and_result(tac_mom_draft *draft, uint32_t group, const tac_argument *returned)
{
    enum { NULL_ARGUMENT = 34, STRING_ARGUMENT = 53 };
    if (tac_mom_value(draft, "HLAserviceType"))
        tac_buffer_append(&draft->value, (uint8_t[]){0, (uint8_t)group}, 2);
    if (!tac_mom_value(draft, "HLAreturnedArgument"))
        return;
    tac_buffer text = {0};
    if (returned && returned->name)
        depict(returned, &text);
    tac_mom_number(draft, text.size ? STRING_ARGUMENT : NULL_ARGUMENT);
    tac_mom_text(draft, text.size ? returned->name : "");
    tac_mom_text(draft, text.size ? (const char *)text.data + strlen(returned->name) + 1 : "");
    tac_buffer_release(&text);
}

static tac_mom_draft start(const tactus_federate *federate, const char *path,
                           const tac_invocation *invocation)
{
    const tac_fom_tree *tree = &federate->member->fom->interactions;
    tac_mom_draft draft = {.tree = tree, .class_id = tac_mom_class(tree, path)};
    char *exception =
        invocation->status == TACTUS_OK
            ? tac_copy_text("")
            : tac_format("%s: %s", tactus_status_name(invocation->status), federate->error.message);
    TAC_MOM_PUT(&draft, "HLAfederate", handle, federate->member->handle);
    TAC_MOM_PUT(&draft, "HLAservice", text, invocation->service);
    TAC_MOM_PUT(&draft, "HLAexception", text, exception);
    free(exception);
    return draft;
}

static void give(tactus_federate *federate, tac_mom_draft *draft, uint32_t group)
{
    if (draft->class_id)
        TAC_SAY(federate, account, .report = draft->class_id, .subject = federate->member->handle,
                .group = group, .values = tac_mom_finish(draft));
    tac_mom_release(draft);
}

void tac_report_invocation(tactus_federate *federate, const tac_invocation *invocation)
{
    if (federate->trace && invocation->name)
        federate->trace->write(federate, invocation);
    if (!federate->member || federate->lost || invocation->only_traced ||
        invocation->status == TAC_BEFORE_CALL)
        return;
    bool succeeded = invocation->status == TACTUS_OK;
    if (federate->reporting & TAC_REPORTS_SERVICES) {
        tac_mom_draft draft = start(federate, TAC_MOM_REPORT("ServiceInvocation"), invocation);
        TAC_MOM_PUT(&draft, "HLAsuccessIndicator", number, succeeded);
        put_arguments(&draft, "HLAsuppliedArguments", invocation->supplied);
        put_arguments(&draft, "HLAreturnedArguments", succeeded ? invocation->returned : NULL);
        put_type_and_result(&draft, invocation->group, succeeded ? invocation->returned : NULL);
        TAC_MOM_PUT(&draft, "HLAserialNumber", number,
                    state_of(federate->member)->serial++ & INT32_MAX);
        give(federate, &draft, invocation->group);
    }
    if (federate->reporting & TAC_REPORTS_EXCEPTIONS && !succeeded) {
        tac_mom_draft draft = start(federate, TAC_MOM_REPORT("Exception"), invocation);
        give(federate, &draft, invocation->group);
    }
}

static uint32_t invocation_class(const tac_membership *member)
{
    return tac_mom_class(&member->fom->interactions, TAC_MOM_REPORT("ServiceInvocation"));
}

tactus_status tac_check_may_subscribe(tactus_federate *federate, uint32_t class_id)
{
    if (!tac_fom_is_managed(&federate->member->fom->interactions, class_id) ||
        class_id != invocation_class(federate->member))
        return TACTUS_OK;
    TAC_TRY(tac_catch_up(federate));
    if (!(federate->reporting & TAC_REPORTS_SERVICES))
        return TACTUS_OK;
    return TAC_REFUSE(federate, FEDERATE_SERVICE_INVOCATIONS_ARE_BEING_REPORTED_VIA_MOM,
                      "the federate cannot subscribe to HLAreportServiceInvocation while its own "
                      "services are reported: send HLAsetServiceReporting first");
}

static void set_reporting(tactus_federate *federate, unsigned reporting)
{
    unsigned changed = federate->reporting ^ reporting;
    federate->reporting = (uint8_t)reporting;
    state_of(federate->member)->reporting = (uint8_t)(reporting & ~TAC_TRACES);
    if (changed & TAC_REPORTS_SERVICES)
        tac_account_for_switch(federate, "HLAserviceReporting");
    if (changed & TAC_REPORTS_EXCEPTIONS)
        tac_account_for_switch(federate, "HLAexceptionReporting");
}

tactus_status tac_switch_reporting(tactus_federate *federate, unsigned which, bool on)
{
    if (on && !invocation_class(federate->member)) {
        TAC_SAY(federate, declare_management, .extent = TAC_MOM_WHOLE);
        TAC_TRY(tac_catch_up(federate));
    }
    if (on && which == TAC_REPORTS_SERVICES &&
        tac_set_has(&federate->member->subscribed_interactions, invocation_class(federate->member)))
        return TAC_REFUSE(federate, REPORT_SERVICE_INVOCATIONS_ARE_SUBSCRIBED,
                          "the federate subscribes to HLAreportServiceInvocation, so its own "
                          "services cannot be reported");
    set_reporting(federate, (federate->reporting & ~which) | (on ? which : 0));
    return TACTUS_OK;
}

static bool take_set_switch(tactus_federate *federate, const tac_frame *whole)
{
    const tac_set_switch_frame *frame = &whole->set_switch;
    tac_membership *member = federate->member;
    unsigned which = frame->which == TAC_SWITCH_SERVICE_REPORTING     ? TAC_REPORTS_SERVICES
                     : frame->which == TAC_SWITCH_EXCEPTION_REPORTING ? TAC_REPORTS_EXCEPTIONS
                                                                      : 0;
    if (frame->which >= TAC_FOM_SWITCHES)
        return false;
    if (!which)
        tac_switch_set(&member->switches, frame->which, frame->on);
    else if (frame->on && which == TAC_REPORTS_SERVICES &&
             tac_set_has(&member->subscribed_interactions, invocation_class(member)))
        tac_account_for_failure(federate, frame->sender,
                                "HLAfederate.HLAadjust.HLAsetServiceReporting",
                                "the federate subscribes to HLAreportServiceInvocation, so its own "
                                "services cannot be reported");
    else
        set_reporting(federate, (federate->reporting & ~which) | (frame->on ? which : 0));
    return true;
}

static tactus_status joining(tactus_federate *federate)
{
    federate->reporting &= TAC_TRACES;
    return TACTUS_OK;
}

static void joined(tactus_federate *federate)
{
    const bool *switches = federate->member->fom->switches;
    if (federate->standard)
        set_reporting(federate,
                      federate->reporting |
                          (switches[TAC_SWITCH_SERVICE_REPORTING] ? TAC_REPORTS_SERVICES : 0) |
                          (switches[TAC_SWITCH_EXCEPTION_REPORTING] ? TAC_REPORTS_EXCEPTIONS : 0));
}

/* Once the call has returned, the federate can report nothing. */
static tactus_status resigning(tactus_federate *federate)
{
    tac_report_invocation(federate, &(tac_invocation){.service = "resignFederationExecution"});
    return TACTUS_OK;
}

static void restored(tactus_federate *federate)
{
    federate->reporting =
        (federate->reporting & TAC_TRACES) | state_of(federate->member)->reporting;
}

static void image_reporting(tac_image *image, tac_membership *member)
{
    TAC_IMAGE_UP_TO(image, state_of(member)->reporting,
                    TAC_REPORTS_SERVICES | TAC_REPORTS_EXCEPTIONS);
    TAC_IMAGE(image, state_of(member)->serial);
    TAC_IMAGE(image, member->switches.set);
    TAC_IMAGE(image, member->switches.on);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_SET_SWITCH, take_set_switch},
    {0},
};

static const tac_image_handler PARTS[] = {
    {TAC_PART_REPORTING, image_reporting},
    {0},
};

const tac_service tac_invocations_service = {
    .slot = TAC_INVOCATIONS_SLOT,
    .state_size = sizeof(invocations_state),
    .joining = joining,
    .joined = joined,
    .resigning = resigning,
    .restored = restored,
    .frames = FRAMES,
    .parts = PARTS,
};
