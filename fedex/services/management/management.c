/* The objects of the management object model. */
#include "base/clock.h"
#include "core/credit.h"
#include "services/declaration.h"
#include "services/management/internal.h"
#include "services/management/timer.h"
#include "services/objects/objects.h"
#include "services/save/save.h"
#include "services/time.h"
#include "wire/values.h"

#define ANNOUNCE(...)                                                                              \
    TAC_CALL_EACH(tac_management_events, tac_fedex_management_service.listeners, __VA_ARGS__)

/* An executive's part. */
typedef struct timer {
    bool is_set;  /* a report period has been set */
    int64_t next; /* then the earliest report of any member */
} timer;

/* A federation's part: what was last saved or restored. */
typedef struct last_save {
    char *label; /* null if there is none */
    tac_time time;
} last_save;

/* A member's part. */
typedef struct timing {
    uint32_t report_period;
    int64_t next_report;
} timing;

static timer *timer_of(const tac_fedex *fedex)
{
    return TAC_PART(tac_fedex_management_service, executive, fedex);
}

static last_save *last_save_of(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_management_service, federation, federation);
}

static timing *timing_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_management_service, member, member);
}

enum { FEDERATION_OBJECT = 1 }; /* a federate's object has this id plus its handle */
enum { ACTIVE_FEDERATE = 1 };   /* no callback runs in any other state */

static tac_instance *object_of(const tac_federation *federation, uint32_t handle)
{
    return tac_find_instance(federation, FEDERATION_OBJECT + (uint64_t)handle);
}

static void on_declare_management(tac_member *member, const tac_declare_management_frame *frame)
{
    (void)frame;
    tac_federation *federation = member->federation;
    tactus_fom *fom = federation->fom;
    tac_buffer before = {0};
    tac_buffer after = {0};
    tac_fom_pack(fom, &before);
    tac_restore_share_model(federation);
    if (!tac_mom_declare(fom))
        tac_log_line(member->federation->fedex->log, TACTUS_LOG_WARNING,
                     "the FOM of %s has no room for the management object model", federation->name);
    tac_fom_pack(fom, &after);
    for (size_t i = 0; after.size != before.size && i < federation->members.count; i++)
        TAC_TELL(federation->members.items[i], model, .fom = tac_buffer_bytes(&after));
    ANNOUNCE(declared, federation, tac_buffer_bytes(&after));
    tac_buffer_release(&before);
    tac_buffer_release(&after);
}

static void add_object(tac_federation *federation, uint32_t handle)
{
    uint32_t class_id =
        tac_mom_class(&federation->fom->objects, handle ? "HLAfederate" : "HLAfederation");
    if (class_id && !object_of(federation, handle))
        tac_instance_add_unowned(federation, FEDERATION_OBJECT + (uint64_t)handle, class_id);
}

/* The first subscription to a class under HLAmanager makes the objects. */
static void start(tac_member *member, uint32_t class_id, bool fresh)
{
    tac_federation *federation = member->federation;
    if (!fresh || !tac_fom_is_managed(&federation->fom->objects, class_id))
        return;
    add_object(federation, 0);
    for (size_t i = 0; i < federation->members.count; i++)
        add_object(federation, federation->members.items[i]->handle);
}

size_t tac_count_management_objects(const tac_federation *federation)
{
    size_t count = object_of(federation, 0) != NULL;
    for (size_t i = 0; i < federation->members.count; i++)
        count += object_of(federation, federation->members.items[i]->handle) != NULL;
    return count;
}

static const tac_set *subscribed(const tac_knower *knower)
{
    return tac_sets_at(&tac_declared_by(knower->member)->attributes, knower->class_id);
}

static void reflect(const tac_instance *instance, tac_member *cause, tactus_bytes values)
{
    for (size_t i = 0; i < instance->knowers.count; i++) {
        const tac_knower *knower = &instance->knowers.items[i];
        bool wanted = false;
        tac_reader reader = tac_reader_of(values);
        for (tac_value value; !wanted && tac_read_value(&reader, &value);)
            wanted = tac_set_has(subscribed(knower), value.handle);
        if (!wanted)
            continue;
        TAC_TELL(knower->member, message, .kind = TAC_UPDATE, .target = instance->id,
                 .values = values);
        if (cause)
            tac_charge(cause->session, knower->member->session);
    }
}

static void describe_federation(const tac_federation *federation, tac_mom_draft *draft)
{
    TAC_MOM_PUT(draft, "HLAfederationName", text, federation->name);
    tac_mom_list(draft, "HLAfederatesInFederation");
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_mom_item(draft);
        tac_mom_handle(draft, federation->members.items[i]->handle);
    }
    TAC_MOM_PUT(draft, "HLAMIMdesignator", text, "HLAstandardMIM");
    TAC_MOM_PUT(draft, "HLAtimeImplementationName", text,
                federation->time.type == TACTUS_TIME_INT64 ? "HLAinteger64Time" : "HLAfloat64Time");
    TAC_MOM_PUT(draft, "HLAautoProvide", number, false);
    const char *last = last_save_of(federation)->label;
    const tac_save *next = tac_next_save(federation);
    TAC_MOM_PUT(draft, "HLAlastSaveName", text, last ? last : "");
    TAC_MOM_PUT(draft, "HLAlastSaveTime", time,
                last ? last_save_of(federation)->time : TAC_NO_TIME);
    TAC_MOM_PUT(draft, "HLAnextSaveName", text, next ? next->label : "");
    TAC_MOM_PUT(draft, "HLAnextSaveTime", time, next ? next->time : TAC_NO_TIME);
}

/* Unlike a query, this promises nothing, and so has no effect on the run. */
static tac_time galt_of(const tac_member *member)
{
    tac_least outputs = tac_galt_survey(&member->federation->time);
    return tac_least_of_others(&outputs, &member->time).time;
}

uint64_t tac_count_deletable(const tac_member *member, uint32_t class_id)
{
    uint64_t count = 0;
    for (size_t known = 0; known < tac_objects_of(member)->known.count; known++) {
        for (size_t i = 0; i < tac_objects_of(member)->known.items[known].count; i++) {
            const tac_instance *it = tac_objects_of(member)->known.items[known].items[i];
            const tac_holding *holding = tac_holding_of(it, member);
            count += !it->deleted && holding &&
                     tac_set_has(&holding->owned, TAC_PRIVILEGE_TO_DELETE) &&
                     (!class_id || it->class_id == class_id);
        }
    }
    return count;
}

/* What the executive knows, and so can tell however busy the federate is. */
static void describe_federate(const tac_member *member, tac_mom_draft *draft)
{
    TAC_MOM_PUT(draft, "HLAfederateHandle", handle, member->handle);
    TAC_MOM_PUT(draft, "HLAfederateName", text, member->name);
    TAC_MOM_PUT(draft, "HLAfederateType", text, member->type);
    TAC_MOM_PUT(draft, "HLAtimeConstrained", number, member->time.constrained);
    TAC_MOM_PUT(draft, "HLAtimeRegulating", number, member->time.regulating);
    TAC_MOM_PUT(draft, "HLAfederateState", number, ACTIVE_FEDERATE);
    TAC_MOM_PUT(draft, "HLAtimeManagerState", number,
                tac_is_blocked(&member->time) &&
                    member->time.state.kind != TACTUS_REQUEST_TIME_POLICY);
    TAC_MOM_PUT(draft, "HLAlogicalTime", time, tac_galt_time_of(&member->time));
    TAC_MOM_PUT(draft, "HLAlookahead", time,
                member->time.regulating ? member->time.state.lookahead : TAC_NO_TIME);
    TAC_MOM_PUT(draft, "HLAGALT", time, galt_of(member));
    TAC_MOM_PUT(draft, "HLAobjectInstancesThatCanBeDeleted", number,
                tac_count_deletable(member, 0));
    TAC_MOM_PUT(draft, "HLAconveyRegionDesignatorSets", number, false);
    TAC_MOM_PUT(draft, "HLAconveyProducingFederate", number, true);
}

static tac_member *subject_of(const tac_federation *federation, const tac_instance *instance)
{
    return tac_map_get(&federation->members_by_handle, instance->id - FEDERATION_OBJECT);
}

static void describe(const tac_federation *federation, const tac_instance *instance,
                     tac_member *cause, const tac_set *attributes)
{
    tac_mom_draft draft = {
        .tree = &federation->fom->objects, .class_id = instance->class_id, .wanted = attributes};
    const tac_member *subject = subject_of(federation, instance);
    if (subject)
        describe_federate(subject, &draft);
    else
        describe_federation(federation, &draft);
    TAC_MOM_PUT(&draft, "HLARTIversion", text, "Tactus " TAC_VERSION);
    reflect(instance, cause, tac_mom_finish(&draft));
    tac_mom_release(&draft);
}

static void provide(const tac_federation *federation, const tac_instance *instance,
                    tac_member *cause, const tac_set *attributes)
{
    describe(federation, instance, cause, attributes);
    tac_member *subject = subject_of(federation, instance);
    if (!subject || instance->knowers.count == 0)
        return;
    tac_buffer list = {0};
    tac_set_pack(attributes, &list);
    TAC_TELL(subject, ask_attributes, .attributes = tac_buffer_bytes(&list),
             .galt = galt_of(subject));
    tac_buffer_release(&list);
    if (cause)
        tac_charge(cause->session, subject->session);
}

static void asked_of_rti(tac_member *asker, const tac_instance *instance, const tac_set *attributes)
{
    provide(asker->federation, instance, asker, attributes);
}

static void add_attribute(const tac_federation *federation, const tac_instance *instance,
                          const char *name, tac_set *attributes)
{
    uint32_t id = tac_mom_member(&federation->fom->objects, instance->class_id, name);
    if (id)
        tac_set_add(attributes, id);
}

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static void announce_change(const tac_federation *federation, uint32_t handle,
                            const char *const *names)
{
    const tac_instance *instance = object_of(federation, handle);
    if (!instance)
        return;
    tac_set changed = {0};
    for (; *names; names++)
        add_attribute(federation, instance, *names, &changed);
    describe(federation, instance, NULL, &changed);
    TAC_RELEASE(changed);
}

static void regulation_changed(tac_member *member)
{
    announce_change(member->federation, member->handle, NAMES("HLAtimeRegulating"));
}

static void constraint_changed(tac_member *member)
{
    announce_change(member->federation, member->handle, NAMES("HLAtimeConstrained"));
}

static void schedule_changed(tac_federation *federation)
{
    announce_change(federation, 0, NAMES("HLAnextSaveName", "HLAnextSaveTime"));
}

static void completed(tac_federation *federation, const tac_save *save)
{
    last_save *last = last_save_of(federation);
    free(last->label);
    *last = (last_save){tac_copy_text(save->label), save->time};
    announce_change(federation, 0, NAMES("HLAlastSaveName", "HLAlastSaveTime"));
}

static void joined(tac_member *member, tactus_bytes model)
{
    (void)model;
    if (tac_count_management_objects(member->federation) == 0)
        return;
    add_object(member->federation, member->handle);
    announce_change(member->federation, 0, NAMES("HLAfederatesInFederation"));
}

/* By now the member knows no object. */
static void left(tac_member *member, tac_departure departure)
{
    if (departure.lost)
        tac_report_loss(member);
    tac_instance *instance = object_of(member->federation, member->handle);
    if (instance)
        tac_instance_remove_unowned(member->federation, instance);
    announce_change(member->federation, 0, NAMES("HLAfederatesInFederation"));
}

static void on_account(tac_member *member, const tac_account_frame *frame)
{
    tac_federation *federation = member->federation;
    const tac_fom_tree *tree = &federation->fom->interactions;
    tac_reader reader = tac_reader_of(frame->values);
    for (tac_value value; tac_read_value(&reader, &value);)
        continue;
    const tac_instance *instance = object_of(federation, member->handle);
    if (reader.failed || (frame->report && !tac_fom_is_managed(tree, frame->report)))
        tac_reject(member->session, "its account of itself is malformed");
    else if (frame->report)
        tac_send_report(federation, member, frame->report, frame->values);
    else if (instance)
        reflect(instance, member, frame->values);
}

/* The standard reflects the time manager state at each change. That would be two messages a step,
 * so here it goes with the periodic attributes. */
static void report_periodically(tac_member *member)
{
    static const char *const PERIODIC[] = {"HLAtimeManagerState",
                                           "HLAlogicalTime",
                                           "HLAlookahead",
                                           "HLAGALT",
                                           "HLALITS",
                                           "HLAROlength",
                                           "HLATSOlength",
                                           "HLAreflectionsReceived",
                                           "HLAupdatesSent",
                                           "HLAinteractionsReceived",
                                           "HLAinteractionsSent",
                                           "HLAobjectInstancesThatCanBeDeleted",
                                           "HLAobjectInstancesUpdated",
                                           "HLAobjectInstancesReflected",
                                           "HLAobjectInstancesDeleted",
                                           "HLAobjectInstancesRemoved",
                                           "HLAobjectInstancesRegistered",
                                           "HLAobjectInstancesDiscovered"};
    const tac_instance *instance = object_of(member->federation, member->handle);
    tac_set attributes = {0};
    for (size_t i = 0; instance && i < TAC_COUNT(PERIODIC); i++)
        add_attribute(member->federation, instance, PERIODIC[i], &attributes);
    if (instance)
        provide(member->federation, instance, NULL, &attributes);
    TAC_RELEASE(attributes);
}

int64_t tac_fedex_next_report(const tac_fedex *fedex)
{
    return timer_of(fedex)->is_set ? timer_of(fedex)->next : TAC_NO_DEADLINE;
}

void tac_fedex_report(tac_fedex *fedex, int64_t now)
{
    timer_of(fedex)->is_set = true;
    timer_of(fedex)->next = TAC_NO_DEADLINE;
    for (size_t i = 0; i < fedex->sessions.count; i++) {
        tac_member *member = fedex->sessions.items[i]->member;
        if (!member || !timing_of(member)->report_period)
            continue;
        if (timing_of(member)->next_report <= now) {
            report_periodically(member);
            timing_of(member)->next_report = now + timing_of(member)->report_period * TAC_SECOND;
        }
        if (timing_of(member)->next_report < timer_of(fedex)->next)
            timer_of(fedex)->next = timing_of(member)->next_report;
    }
}

void tac_set_report_period(tac_member *member, uint32_t period)
{
    *timing_of(member) = (timing){period, TAC_AT_ONCE};
    *timer_of(member->federation->fedex) = (timer){true, TAC_AT_ONCE};
}

/* The first report after a restore is due at once. */
static void replaced(tac_federation *past, tac_federation *restored)
{
    for (size_t i = 0; i < restored->members.count; i++)
        if (timing_of(restored->members.items[i])->report_period)
            *timer_of(past->fedex) = (timer){true, 0};
}

static void free_federation(tac_federation *federation)
{
    free(last_save_of(federation)->label);
}

static void image_member(tac_image *image, tac_member *member)
{
    TAC_IMAGE(image, timing_of(member)->report_period);
}

tac_service tac_fedex_management_service = {
    .sizes = {.executive = sizeof(timer),
              .federation = sizeof(last_save),
              .member = sizeof(timing)},
    .handlers =
        {
            .declare_management = on_declare_management,
            .account = on_account,
            .manage = tac_on_manage,
        },
    .listens =
        {
            TAC_TIME_EVENTS(.regulation_changed = regulation_changed,
                            .constraint_changed = constraint_changed),
            TAC_DECLARATION_EVENTS(.subscribed = start),
            TAC_OBJECT_EVENTS(.asked_of_rti = asked_of_rti),
            TAC_SAVE_EVENTS(.schedule_changed = schedule_changed, .completed = completed),
        },
    .joined = joined,
    .replaced = replaced,
    .left = left,
    .free_federation = free_federation,
    .image_member = image_member,
};
