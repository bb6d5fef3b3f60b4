/* The objects of the management object model. */
#include "services/management/management.h"

#include "base/clock.h"
#include "services/save/internal.h"
#include "core/state.h"
#include "wire/values.h"

enum { FEDERATION_OBJECT = 1 }; /* a federate's object has this id plus its handle */
enum { ACTIVE_FEDERATE = 1 };   /* no callback runs in any other state */

static tac_instance *object_of(const tac_federation *federation, uint32_t handle)
{
    return tac_map_get(&federation->instances, FEDERATION_OBJECT + (uint64_t)handle);
}

void tac_on_declare_management(tac_member *member, const tac_declare_management_frame *frame)
{
    (void)frame;
    tac_federation *federation = member->federation;
    tactus_fom *fom = federation->fom;
    tac_buffer before = {0};
    tac_buffer after = {0};
    tac_fom_pack(fom, &before);
    tac_restore_share_model(federation);
    if (!tac_mom_declare(fom))
        tac_log_line(member->session->fedex->log, TACTUS_LOG_WARNING,
                     "the FOM of %s has no room for the management object model", federation->name);
    tac_fom_pack(fom, &after);
    for (size_t i = 0; after.size != before.size && i < federation->members.count; i++)
        TAC_TELL(federation->members.items[i], model, .fom = tac_buffer_bytes(&after));
    tac_tap_model(federation, tac_buffer_bytes(&after));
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

void tac_management_start(tac_federation *federation)
{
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
    return tac_sets_at(&knower->member->attributes, knower->class_id);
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
    const char *last = federation->last_save;
    const tac_save *next = federation->saving ? &federation->saving->save : NULL;
    TAC_MOM_PUT(draft, "HLAlastSaveName", text, last ? last : "");
    TAC_MOM_PUT(draft, "HLAlastSaveTime", time, last ? federation->last_save_time : TAC_NO_TIME);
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
    for (size_t known = 0; known < member->known.count; known++) {
        for (size_t i = 0; i < member->known.items[known].count; i++) {
            const tac_instance *it = member->known.items[known].items[i];
            const tac_holding *holding = tac_holding_of(&it->ownership, member);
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

void tac_management_provide(tac_member *asker, const tac_instance *instance,
                            const tac_set *attributes)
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

void tac_management_changed(tac_member *member, const char *attribute)
{
    announce_change(member->federation, member->handle, NAMES(attribute));
}

void tac_management_saves_changed(tac_federation *federation, const tac_save *last)
{
    if (!last) {
        announce_change(federation, 0, NAMES("HLAnextSaveName", "HLAnextSaveTime"));
        return;
    }
    free(federation->last_save);
    federation->last_save = tac_copy_text(last->label);
    federation->last_save_time = last->time;
    announce_change(federation, 0, NAMES("HLAlastSaveName", "HLAlastSaveTime"));
}

void tac_management_admit(tac_member *member)
{
    if (tac_count_management_objects(member->federation) == 0)
        return;
    add_object(member->federation, member->handle);
    announce_change(member->federation, 0, NAMES("HLAfederatesInFederation"));
}

void tac_management_forget(tac_member *member, bool lost)
{
    if (lost)
        tac_report_loss(member);
    tac_instance *instance = object_of(member->federation, member->handle);
    if (instance)
        tac_instance_remove_unowned(member->federation, instance);
    announce_change(member->federation, 0, NAMES("HLAfederatesInFederation"));
}

void tac_on_account(tac_member *member, const tac_account_frame *frame)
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
    return fedex->has_reports ? fedex->next_report : TAC_NO_DEADLINE;
}

void tac_fedex_report(tac_fedex *fedex, int64_t now)
{
    fedex->has_reports = true;
    fedex->next_report = TAC_NO_DEADLINE;
    for (size_t i = 0; i < fedex->sessions.count; i++) {
        tac_member *member = fedex->sessions.items[i]->member;
        if (!member || !member->report_period)
            continue;
        if (member->next_report <= now) {
            report_periodically(member);
            member->next_report = now + member->report_period * TAC_SECOND;
        }
        if (member->next_report < fedex->next_report)
            fedex->next_report = member->next_report;
    }
}
