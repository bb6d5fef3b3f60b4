/* The interactions of the management object model: requests, and the reports that answer them. */
#include "base/clock.h"
#include "core/credit.h"
#include "services/advisories.h"
#include "services/declaration.h"
#include "services/management/internal.h"
#include "services/objects/census.h"
#include "services/synchronization.h"
#include "wire/management.h"
#include "wire/values.h"

enum { MOVING_TO_POINT = 2, WAITING_FOR_THE_REST = 3 };

static const tac_set NONE;

/* One interaction that a federate has sent to the RTI. */
typedef struct request {
    tac_member *sender;
    tac_member *subject; /* the federate that it is about; the sender, if it names none */
    uint32_t class_id;
    tactus_bytes values;
} request;

void tac_send_report(tac_federation *federation, tac_member *cause, uint32_t class_id,
                     tactus_bytes values)
{
    const tac_fom_tree *tree = &federation->fom->interactions;
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_member *member = federation->members.items[i];
        if (!tac_fom_is_managed(
                tree, tac_closest_class(tree, &tac_declared_by(member)->interactions, class_id)))
            continue;
        TAC_TELL(member, message, .kind = TAC_INTERACTION, .target = class_id, .values = values);
        if (cause)
            tac_charge(cause->session, member->session);
    }
}

static tac_mom_draft start(const tac_member *subject, const char *path)
{
    const tac_fom_tree *tree = &subject->federation->fom->interactions;
    tac_mom_draft draft = {.tree = tree, .class_id = tac_mom_class(tree, path)};
    TAC_MOM_PUT(&draft, "HLAfederate", handle, subject->handle);
    return draft;
}

static void answer(const request *asked, tac_mom_draft *draft)
{
    tac_send_report(asked->subject->federation, asked->sender, draft->class_id,
                    tac_mom_finish(draft));
    tac_mom_release(draft);
}

static void refuse(const request *asked, bool parameter_error, const char *reason)
{
    tac_mom_draft draft = start(asked->sender, TAC_MOM_REPORT("MOMexception"));
    TAC_MOM_PUT(&draft, "HLAservice", text, draft.tree->classes.items[asked->class_id].name);
    TAC_MOM_PUT(&draft, "HLAexception", text, reason);
    TAC_MOM_PUT(&draft, "HLAparameterError", number, parameter_error);
    answer(asked, &draft);
}

void tac_report_loss(tac_member *lost)
{
    tac_mom_draft draft = start(lost, TAC_MOM_REPORT("FederateLost"));
    TAC_MOM_PUT(&draft, "HLAfederateName", text, lost->name);
    TAC_MOM_PUT(&draft, "HLAtimeStamp", time,
                lost->time.regulating ? tac_galt_time_of(&lost->time) : TAC_NO_TIME);
    TAC_MOM_PUT(&draft, "HLAfaultDescription", text, "its connection ended before it resigned");
    answer(&(request){.subject = lost}, &draft);
}

/* Reads a parameter that is a handle, or else a 32-bit number. If it is missing or malformed, the
 * request is refused. */
static bool read_parameter(const request *asked, const char *name, bool is_handle, uint64_t *number)
{
    static const uint8_t HANDLE_HEAD[] = {0, 0, 0, 8};
    uint32_t id =
        tac_mom_member(&asked->sender->federation->fom->interactions, asked->class_id, name);
    tactus_bytes bytes = {0};
    tac_reader reader = tac_reader_of(asked->values);
    for (tac_value value; tac_read_value(&reader, &value);)
        bytes = value.handle == id ? value.bytes : bytes;
    bool valid = is_handle ? bytes.size == 12 && memcmp(bytes.data, HANDLE_HEAD, 4) == 0
                           : bytes.size == 4 && *(const uint8_t *)bytes.data < 0x80;
    *number = 0;
    for (size_t i = is_handle ? 4 : 0; valid && i < bytes.size; i++)
        *number = *number << 8 | ((const uint8_t *)bytes.data)[i];
    if (valid)
        return true;
    char *reason = tac_format("the parameter %s is missing, or is not %s", name,
                              is_handle ? "an HLAhandle" : "an HLAinteger32BE of zero or more");
    refuse(asked, true, reason);
    free(reason);
    return false;
}

static void set_timing(const request *asked)
{
    uint64_t period = 0;
    if (!read_parameter(asked, "HLAreportPeriod", false, &period))
        return;
    tac_set_report_period(asked->subject, (uint32_t)period);
}

static void report_publications(const request *asked)
{
    const tac_member *member = asked->subject;
    tac_mom_draft draft = start(member, TAC_MOM_REPORT("InteractionPublication"));
    tac_mom_put_handles(&draft, "HLAinteractionClassList",
                        &tac_declared_by(member)->published_interactions);
    answer(asked, &draft);
    const tac_sets *published = &tac_declared_by(member)->published_attributes;
    uint32_t count = 0;
    for (uint32_t id = 1; id < published->count; id++)
        count += !tac_set_is_empty(&published->items[id]);
    /* Class zero stands for the one report that says there is nothing. */
    for (uint32_t id = count > 0; id == 0 || id < published->count; id++) {
        if (id && tac_set_is_empty(&published->items[id]))
            continue;
        draft = start(member, TAC_MOM_REPORT("ObjectClassPublication"));
        TAC_MOM_PUT(&draft, "HLAnumberOfClasses", number, count);
        if (id) {
            TAC_MOM_PUT(&draft, "HLAobjectClass", handle, id);
            tac_mom_put_handles(&draft, "HLAattributeList", &published->items[id]);
        }
        answer(asked, &draft);
    }
}

/* Sets `part` to the attributes that are subscribed in that way. Returns whether there are any. */
static bool find_subscribed(const tac_member *member, uint32_t class_id, bool active, tac_set *part)
{
    part->count = 0;
    tac_set_add_all(part, &tac_declared_by(member)->attributes.items[class_id]);
    (active ? tac_set_remove_all : tac_set_keep_only)(part, tac_passive_of(member, class_id));
    return !tac_set_is_empty(part);
}

/* Each class has a report for its active attributes, and one for its passive ones. */
static void report_object_subscriptions(const request *asked)
{
    const tac_member *member = asked->subject;
    tac_set part = {0};
    uint32_t count = 0;
    for (uint32_t i = 2; i < 2 * tac_declared_by(member)->attributes.count; i++)
        count += find_subscribed(member, i / 2, i % 2 == 0, &part);
    for (uint32_t i = 2; i < 2 * tac_declared_by(member)->attributes.count; i++) {
        if (!find_subscribed(member, i / 2, i % 2 == 0, &part))
            continue;
        tac_mom_draft draft = start(member, TAC_MOM_REPORT("ObjectClassSubscription"));
        TAC_MOM_PUT(&draft, "HLAnumberOfClasses", number, count);
        TAC_MOM_PUT(&draft, "HLAobjectClass", handle, i / 2);
        TAC_MOM_PUT(&draft, "HLAactive", number, i % 2 == 0);
        TAC_MOM_PUT(&draft, "HLAmaxUpdateRate", text, "HLAdefault");
        tac_mom_put_handles(&draft, "HLAattributeList", &part);
        answer(asked, &draft);
    }
    TAC_RELEASE(part);
    if (count)
        return;
    tac_mom_draft draft = start(member, TAC_MOM_REPORT("ObjectClassSubscription"));
    TAC_MOM_PUT(&draft, "HLAnumberOfClasses", number, 0);
    answer(asked, &draft);
}

static void report_subscriptions(const request *asked)
{
    const tac_member *member = asked->subject;
    tac_mom_draft draft = start(member, TAC_MOM_REPORT("InteractionSubscription"));
    tac_mom_list(&draft, "HLAinteractionClassList");
    for (uint32_t id = 0; (id = tac_set_next(&tac_declared_by(member)->interactions, id));) {
        tac_mom_item(&draft);
        tac_mom_handle(&draft, id);
        tac_mom_number(&draft, !tac_set_has(tac_passive_of(member, 0), id));
    }
    answer(asked, &draft);
    report_object_subscriptions(asked);
}

static void report_deletable(const request *asked)
{
    const tac_member *member = asked->subject;
    tac_mom_draft draft = start(member, TAC_MOM_REPORT("ObjectInstancesThatCanBeDeleted"));
    tac_mom_list(&draft, "HLAobjectInstanceCounts");
    for (uint32_t id = 1; id < member->federation->fom->objects.classes.count; id++)
        if (tac_is_populated(member->federation, id))
            tac_mom_count_item(&draft, id, tac_count_deletable(member, id));
    answer(asked, &draft);
}

static void report_object(const request *asked)
{
    uint64_t id = 0;
    if (!read_parameter(asked, "HLAobjectInstance", true, &id))
        return;
    const tac_member *member = asked->subject;
    const tac_instance *instance = tac_find_instance(member->federation, id);
    const tac_knower *knower = instance ? tac_knower_of(instance, member) : NULL;
    const tac_holding *holding = knower ? tac_holding_of(instance, member) : NULL;
    tac_mom_draft draft = start(member, TAC_MOM_REPORT("ObjectInstanceInformation"));
    TAC_MOM_PUT(&draft, "HLAobjectInstance", handle, id);
    tac_mom_put_handles(&draft, "HLAownedInstanceAttributeList", holding ? &holding->owned : &NONE);
    if (knower) {
        TAC_MOM_PUT(&draft, "HLAregisteredClass", handle, instance->class_id);
        TAC_MOM_PUT(&draft, "HLAknownClass", handle, knower->class_id);
    }
    answer(asked, &draft);
}

static void report_points(const request *asked)
{
    const tac_federation *federation = asked->sender->federation;
    tac_mom_draft draft =
        start(asked->sender, "HLAfederation.HLAreport.HLAreportSynchronizationPoints");
    tac_mom_list(&draft, "HLAsyncPoints");
    for (const tac_point *point = tac_points_in(federation)->first; point; point = point->next) {
        tac_mom_item(&draft);
        tac_mom_text(&draft, point->label);
    }
    answer(asked, &draft);
}

static void report_point_status(const request *asked)
{
    const tac_federation *federation = asked->sender->federation;
    for (const tac_point *point = tac_points_in(federation)->first; point; point = point->next) {
        tac_mom_draft draft =
            start(asked->sender, "HLAfederation.HLAreport.HLAreportSynchronizationPointStatus");
        TAC_MOM_PUT(&draft, "HLAsyncPointName", text, point->label);
        tac_mom_list(&draft, "HLAsyncPointFederates");
        for (size_t j = 0; j < point->members.count; j++) {
            const tac_member *each = point->members.items[j];
            tac_mom_item(&draft);
            tac_mom_handle(&draft, each->handle);
            tac_mom_number(&draft, tac_members_have(&point->waiting, each) ? MOVING_TO_POINT
                                                                           : WAITING_FOR_THE_REST);
        }
        answer(asked, &draft);
    }
}

#define REQUEST(name) "HLAfederate.HLArequest.HLArequest" name
#define TALLY_ROW(constant, name, parameter) {REQUEST(name), NULL, TAC_##constant},

/* With no function, the federate is asked for the tally. */
typedef struct service {
    const char *path;
    void (*serve)(const request *asked);
    tac_tally_kind tally;
} service;

static const service SERVICES[] = {
    {"HLAfederate.HLAadjust.HLAsetTiming", set_timing},
    {REQUEST("Publications"), report_publications},
    {REQUEST("Subscriptions"), report_subscriptions},
    {REQUEST("ObjectInstancesThatCanBeDeleted"), report_deletable},
    {REQUEST("ObjectInstanceInformation"), report_object},
    {"HLAfederation.HLArequest.HLArequestSynchronizationPoints", report_points},
    {"HLAfederation.HLArequest.HLArequestSynchronizationPointStatus", report_point_status},
    TAC_TALLIES(TALLY_ROW)};

static bool is_under(const request *asked, const char *path)
{
    const tac_fom_tree *tree = &asked->sender->federation->fom->interactions;
    uint32_t ancestor = tac_mom_class(tree, path);
    return ancestor && tac_fom_is_a(tree, asked->class_id, ancestor);
}

static void serve(request *asked, const service *wanted)
{
    uint64_t handle = asked->sender->handle;
    if (is_under(asked, "HLAfederate") && !read_parameter(asked, "HLAfederate", true, &handle))
        return;
    tac_member *subject = tac_map_get(&asked->sender->federation->members_by_handle, handle);
    if (!subject) {
        refuse(asked, true, "the parameter HLAfederate is the handle of no joined federate");
        return;
    }
    asked->subject = subject;
    if (wanted->serve) {
        wanted->serve(asked);
    } else {
        TAC_TELL(subject, ask_tally, .kind = wanted->tally);
        tac_charge(asked->sender->session, subject->session);
    }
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
        refuse(&asked, false, "Tactus does not act on this interaction");
}
