/* The interactions of the management object model: requests, and the reports that answer them. */
#include "base/c_locale.h"
#include "core/credit.h"
#include "services/advisories.h"
#include "services/declaration.h"
#include "services/directed.h"
#include "services/management/internal.h"
#include "services/objects/census.h"
#include "services/regions/regions.h"
#include "services/synchronization.h"
#include "services/update_rates.h"
#include "wire/management.h"

#include <stdarg.h>

enum { MOVING_TO_POINT = 2, WAITING_FOR_THE_REST = 3 };

static const tac_set NONE;

typedef tac_mom_request request;

/* Where a report lies in the dimensions that its class has. Returns how many those are. */
static size_t locate(const tactus_fom *fom, const tac_account_frame *report,
                     tac_coordinate point[2])
{
    const tac_set *available = &fom->interactions.classes.items[report->report].dimensions;
    size_t count = 0;
    for (uint32_t id = 0; count < 2 && (id = tac_set_next(available, id));) {
        const char *name = fom->dimensions.items[id].name;
        if (strcmp(name, TAC_MOM_FEDERATE_DIMENSION) == 0)
            point[count++] = (tac_coordinate){id, report->subject};
        else if (strcmp(name, TAC_MOM_GROUP_DIMENSION) == 0)
            point[count++] = (tac_coordinate){id, report->group};
    }
    return count;
}

void tac_send_report(tac_federation *federation, tac_member *cause, const tac_account_frame *report)
{
    const tac_fom_tree *tree = &federation->fom->interactions;
    tac_coordinate point[2];
    size_t dimensions = locate(federation->fom, report, point);
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_member *member = federation->members.items[i];
        uint32_t known =
            tac_closest_class(tree, &tac_declared_by(member)->interactions, report->report);
        if (!tac_fom_is_managed(tree, known) ||
            !tac_subscribes_at(member, known, point, dimensions))
            continue;
        TAC_TELL(member, message, .kind = TAC_INTERACTION, .target = report->report,
                 .values = report->values);
        if (cause)
            tac_charge(cause->session, member->session);
    }
}

tac_mom_draft tac_start_report(const tac_member *subject, const char *path)
{
    const tac_fom_tree *tree = &subject->federation->fom->interactions;
    tac_mom_draft draft = {.tree = tree, .class_id = tac_mom_class(tree, path)};
    TAC_MOM_PUT(&draft, "HLAfederate", handle, subject->handle);
    return draft;
}

void tac_answer(const request *asked, tac_mom_draft *draft)
{
    tac_send_report(asked->subject->federation, asked->sender,
                    &(tac_account_frame){.report = draft->class_id,
                                         .subject = asked->subject->handle,
                                         .values = tac_mom_finish(draft)});
    tac_mom_release(draft);
}

void tac_refuse_request(const request *asked, bool parameter_error, const char *format, ...)
{
    tac_error reason;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(reason.message, sizeof reason.message, format, arguments);
    va_end(arguments);
    tac_mom_draft draft = tac_mom_exception(asked->sender->federation->fom, asked->sender->handle,
                                            asked->class_id, reason.message, parameter_error);
    tac_answer(&(request){asked->sender, asked->sender}, &draft);
}

void tac_report_loss(tac_member *lost)
{
    tac_mom_draft draft = tac_start_report(lost, TAC_MOM_REPORT("FederateLost"));
    TAC_MOM_PUT(&draft, "HLAfederateName", text, lost->name);
    TAC_MOM_PUT(&draft, "HLAtimeStamp", time,
                lost->time.regulating ? tac_galt_time_of(&lost->time) : TAC_NO_TIME);
    TAC_MOM_PUT(&draft, "HLAfaultDescription", text, "its connection ended before it resigned");
    tac_answer(&(request){.subject = lost}, &draft);
}

static void set_timing(const request *asked)
{
    uint32_t period = 0;
    if (tac_read_number_parameter(asked, "HLAreportPeriod", INT32_MAX, &period))
        tac_set_report_period(asked->subject, period);
}

/* These reports are sent once the model has HLA 4's classes. */
static void report_directed(const request *asked, const char *path, const tac_sets *by_class)
{
    if (!tac_mom_class(&asked->subject->federation->fom->interactions, path))
        return;
    uint32_t count = 0;
    for (uint32_t id = 1; id < by_class->count; id++)
        count += !tac_set_is_empty(&by_class->items[id]);
    for (uint32_t id = count > 0; id == 0 || id < by_class->count; id++) {
        if (id && tac_set_is_empty(&by_class->items[id]))
            continue;
        tac_mom_draft draft = tac_start_report(asked->subject, path);
        TAC_MOM_PUT(&draft, "HLAnumberOfClasses", number, count);
        if (id)
            TAC_MOM_PUT(&draft, "HLAobjectClass", handle, id);
        tac_mom_put_handles(&draft, "HLAinteractionClassList", id ? &by_class->items[id] : &NONE);
        tac_answer(asked, &draft);
    }
}

static void report_publications(const request *asked)
{
    const tac_member *member = asked->subject;
    tac_mom_draft draft = tac_start_report(member, TAC_MOM_REPORT("InteractionPublication"));
    tac_mom_put_handles(&draft, "HLAinteractionClassList",
                        &tac_declared_by(member)->published_interactions);
    tac_answer(asked, &draft);
    const tac_sets *published = &tac_declared_by(member)->published_attributes;
    uint32_t count = 0;
    for (uint32_t id = 1; id < published->count; id++)
        count += !tac_set_is_empty(&published->items[id]);
    /* Class zero stands for the one report that says there is nothing. */
    for (uint32_t id = count > 0; id == 0 || id < published->count; id++) {
        if (id && tac_set_is_empty(&published->items[id]))
            continue;
        draft = tac_start_report(member, TAC_MOM_REPORT("ObjectClassPublication"));
        TAC_MOM_PUT(&draft, "HLAnumberOfClasses", number, count);
        if (id) {
            TAC_MOM_PUT(&draft, "HLAobjectClass", handle, id);
            tac_mom_put_handles(&draft, "HLAattributeList", &published->items[id]);
        }
        tac_answer(asked, &draft);
    }
    report_directed(asked, TAC_MOM_REPORT("DirectedInteractionPublication"),
                    &tac_directed_by(member)->published);
}

/* Attributes of one class that are subscribed in the same way. */
typedef struct subscription {
    uint32_t class_id, rate;
    bool active;
    tac_set attributes;
} subscription;

typedef TAC_VECTOR(subscription) subscriptions;

static void list_by_rate(const tac_member *member, uint32_t class_id, bool active,
                         subscriptions *all)
{
    tac_set rest = {0};
    tac_set_add_all(&rest, &tac_declared_by(member)->attributes.items[class_id]);
    (active ? tac_set_remove_all : tac_set_keep_only)(&rest, tac_passive_of(member, class_id));
    for (uint32_t first; (first = tac_set_next(&rest, 0));) {
        subscription it = {class_id, tac_rate_asked(member, class_id, first), active};
        for (uint32_t id = first; id; id = tac_set_next(&rest, id))
            if (tac_rate_asked(member, class_id, id) == it.rate)
                tac_set_add(&it.attributes, id);
        tac_set_remove_all(&rest, &it.attributes);
        TAC_PUSH(*all, it);
    }
    TAC_RELEASE(rest);
}

static void report_object_subscriptions(const request *asked)
{
    const tac_member *member = asked->subject;
    subscriptions all = {0};
    for (uint32_t id = 1; id < tac_declared_by(member)->attributes.count; id++) {
        list_by_rate(member, id, true, &all);
        list_by_rate(member, id, false, &all);
    }
    for (size_t i = 0; i == 0 || i < all.count; i++) {
        tac_mom_draft draft = tac_start_report(member, TAC_MOM_REPORT("ObjectClassSubscription"));
        TAC_MOM_PUT(&draft, "HLAnumberOfClasses", number, all.count);
        if (all.count) {
            subscription *it = &all.items[i];
            TAC_MOM_PUT(&draft, "HLAobjectClass", handle, it->class_id);
            TAC_MOM_PUT(&draft, "HLAactive", number, it->active);
            TAC_MOM_PUT(&draft, "HLAmaxUpdateRate", text,
                        it->rate ? member->federation->fom->rates.items[it->rate - 1].name
                                 : "HLAdefault");
            tac_mom_put_handles(&draft, "HLAattributeList", &it->attributes);
            TAC_RELEASE(it->attributes);
        }
        tac_answer(asked, &draft);
    }
    TAC_RELEASE(all);
}

static void report_subscriptions(const request *asked)
{
    const tac_member *member = asked->subject;
    tac_mom_draft draft = tac_start_report(member, TAC_MOM_REPORT("InteractionSubscription"));
    tac_mom_list(&draft, "HLAinteractionClassList");
    for (uint32_t id = 0; (id = tac_set_next(&tac_declared_by(member)->interactions, id));) {
        tac_mom_item(&draft);
        tac_mom_handle(&draft, id);
        tac_mom_number(&draft, !tac_set_has(tac_passive_of(member, 0), id));
    }
    tac_answer(asked, &draft);
    report_object_subscriptions(asked);
    report_directed(asked, TAC_MOM_REPORT("DirectedInteractionSubscription"),
                    &tac_directed_by(member)->subscribed);
}

static void report_deletable(const request *asked)
{
    const tac_member *member = asked->subject;
    tac_mom_draft draft =
        tac_start_report(member, TAC_MOM_REPORT("ObjectInstancesThatCanBeDeleted"));
    tac_mom_list(&draft, "HLAobjectInstanceCounts");
    for (uint32_t id = 1; id < member->federation->fom->objects.classes.count; id++)
        if (tac_is_populated(member->federation, id))
            tac_mom_count_item(&draft, id, tac_count_deletable(member, id));
    tac_answer(asked, &draft);
}

static void report_object(const request *asked)
{
    uint64_t id = 0;
    if (!tac_read_handle_parameter(asked, "HLAobjectInstance", &id))
        return;
    const tac_member *member = asked->subject;
    const tac_instance *instance = tac_find_instance(member->federation, id);
    const tac_knower *knower = instance ? tac_knower_of(instance, member) : NULL;
    const tac_holding *holding = knower ? tac_holding_of(instance, member) : NULL;
    tac_mom_draft draft = tac_start_report(member, TAC_MOM_REPORT("ObjectInstanceInformation"));
    TAC_MOM_PUT(&draft, "HLAobjectInstance", handle, id);
    tac_mom_put_handles(&draft, "HLAownedInstanceAttributeList", holding ? &holding->owned : &NONE);
    if (knower) {
        TAC_MOM_PUT(&draft, "HLAregisteredClass", handle, instance->class_id);
        TAC_MOM_PUT(&draft, "HLAknownClass", handle, knower->class_id);
    }
    tac_answer(asked, &draft);
}

static void report_points(const request *asked)
{
    const tac_federation *federation = asked->sender->federation;
    tac_mom_draft draft =
        tac_start_report(asked->sender, "HLAfederation.HLAreport.HLAreportSynchronizationPoints");
    tac_mom_list(&draft, "HLAsyncPoints");
    for (const tac_point *point = tac_points_in(federation)->first; point; point = point->next) {
        tac_mom_item(&draft);
        tac_mom_text(&draft, point->label);
    }
    tac_answer(asked, &draft);
}

static void report_point_status(const request *asked)
{
    const tac_federation *federation = asked->sender->federation;
    tac_buffer label = {0};
    bool is_named = tac_has_parameter(asked, "HLAsyncPointName");
    bool valid = !is_named || tac_read_text_parameter(asked, "HLAsyncPointName", &label);
    for (const tac_point *point = tac_points_in(federation)->first; valid && point;
         point = point->next) {
        if (is_named && !tac_bytes_equal(tac_buffer_bytes(&label), tac_text_bytes(point->label)))
            continue;
        tac_mom_draft draft = tac_start_report(
            asked->sender, "HLAfederation.HLAreport.HLAreportSynchronizationPointStatus");
        TAC_MOM_PUT(&draft, "HLAsyncPointName", text, point->label);
        tac_mom_list(&draft, "HLAsyncPointFederates");
        for (size_t j = 0; j < point->members.count; j++) {
            const tac_member *each = point->members.items[j];
            tac_mom_item(&draft);
            tac_mom_handle(&draft, each->handle);
            tac_mom_number(&draft, tac_members_have(&point->waiting, each) ? MOVING_TO_POINT
                                                                           : WAITING_FOR_THE_REST);
        }
        tac_answer(asked, &draft);
    }
    tac_buffer_release(&label);
}

static void ask_for_tally(const request *asked, unsigned kind)
{
    TAC_TELL(asked->subject, ask_tally, .kind = kind);
    tac_charge(asked->sender->session, asked->subject->session);
}

#define ADJUST(name) "HLAfederate.HLAadjust.HLA" name
#define REQUEST(name) "HLAfederate.HLArequest.HLArequest" name
#define TALLY_ROW(constant, name, parameter) {REQUEST(name), NULL, ask_for_tally, TAC_##constant},
#define COMMAND_ROW(constant, path, parameters)                                                    \
    {path, NULL, tac_serve_command, TAC_COMMAND_##constant},

/* It has one of the two functions. */
typedef struct service {
    const char *path;
    void (*serve)(const request *asked);
    void (*serve_as)(const request *asked, unsigned variant);
    unsigned variant;
} service;

static const service SERVICES[] = {
    {ADJUST("setTiming"), set_timing},
    {ADJUST("setServiceReporting"), NULL, tac_serve_reporting, TAC_SWITCH_SERVICE_REPORTING},
    {ADJUST("setExceptionReporting"), NULL, tac_serve_reporting, TAC_SWITCH_EXCEPTION_REPORTING},
    {ADJUST("setSwitches"), tac_serve_federate_switches},
    {"HLAfederation.HLAadjust.HLAsetSwitches", tac_serve_federation_switches},
    {TAC_MOM_SERVICE("resignFederationExecution"), tac_serve_resignation},
    {REQUEST("Publications"), report_publications},
    {REQUEST("Subscriptions"), report_subscriptions},
    {REQUEST("ObjectInstancesThatCanBeDeleted"), report_deletable},
    {REQUEST("ObjectInstanceInformation"), report_object},
    {REQUEST("FOMmoduleData"), NULL, tac_serve_module, true},
    {"HLAfederation.HLArequest.HLArequestFOMmoduleData", NULL, tac_serve_module, false},
    {"HLAfederation.HLArequest.HLArequestMIMdata", tac_serve_mim},
    {"HLAfederation.HLArequest.HLArequestSynchronizationPoints", report_points},
    {"HLAfederation.HLArequest.HLArequestSynchronizationPointStatus", report_point_status},
    TAC_TALLIES(TALLY_ROW) TAC_COMMANDS(COMMAND_ROW)};

static bool is_under(const request *asked, const char *path)
{
    const tac_fom_tree *tree = &asked->sender->federation->fom->interactions;
    uint32_t ancestor = tac_mom_class(tree, path);
    return ancestor && tac_fom_is_a(tree, asked->class_id, ancestor);
}

static void serve(request *asked, const service *wanted)
{
    uint64_t handle = asked->sender->handle;
    if (is_under(asked, "HLAfederate") && !tac_read_handle_parameter(asked, "HLAfederate", &handle))
        return;
    tac_member *subject = tac_map_get(&asked->sender->federation->members_by_handle, handle);
    if (!subject) {
        tac_refuse_request(asked, true,
                           "the parameter HLAfederate is the handle of no joined federate");
        return;
    }
    asked->subject = subject;
    if (wanted->serve)
        wanted->serve(asked);
    else
        wanted->serve_as(asked, wanted->variant);
}

void tac_on_manage(tac_member *member, const tac_manage_frame *frame)
{
    const tac_fom_tree *tree = &member->federation->fom->interactions;
    if (!tac_fom_is_managed(tree, frame->class_id)) {
        tac_reject(member->session, "it sends the RTI an interaction that is not under HLAmanager");
        return;
    }
    request asked = {member, member, frame->class_id, frame->values};
    for (size_t i = 0; i < TAC_COUNT(SERVICES); i++) {
        if (is_under(&asked, SERVICES[i].path)) {
            serve(&asked, &SERVICES[i]);
            return;
        }
    }
    /* A class that a federation has added is its own affair. */
    if (tac_is_reserved_for_rti(tac_text_bytes(tree->classes.items[frame->class_id].last_name)))
        tac_refuse_request(&asked, false, "Tactus does not act on this interaction");
}
