/* The objects of the management object model. */
#include "wire/management.h"
#include "base/clock.h"
#include "core/credit.h"
#include "core/peers.h"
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

/* A member's part. */
typedef struct settings {
    uint32_t report_period;
    int64_t next_report;
    tac_switches switches;
} settings;

static timer *timer_of(const tac_fedex *fedex)
{
    return TAC_PART(tac_fedex_management_service, executive, fedex);
}

static settings *settings_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_management_service, member, member);
}

tac_switches *tac_switches_of(const tac_member *member)
{
    return &settings_of(member)->switches;
}

enum { FEDERATION_OBJECT = 1 }; /* a federate's object has this id plus its handle */

static tac_instance *object_of(const tac_federation *federation, uint32_t handle)
{
    return tac_find_instance(federation, FEDERATION_OBJECT + (uint64_t)handle);
}

static void declare(tac_member *member, tac_mom_extent extent)
{
    tac_federation *federation = member->federation;
    tactus_fom *fom = federation->fom;
    tac_buffer before = {0};
    tac_buffer after = {0};
    tac_fom_pack(fom, &before);
    tac_restore_share_model(federation);
    if (!tac_mom_declare(fom, extent))
        tac_log_line(member->federation->fedex->log, TACTUS_LOG_WARNING,
                     "the FOM of %s has no room for the management object model", federation->name);
    tac_fom_pack(fom, &after);
    for (size_t i = 0; after.size != before.size && i < federation->members.count; i++)
        TAC_TELL(federation->members.items[i], model, .fom = tac_buffer_bytes(&after));
    ANNOUNCE(declared, federation, tac_buffer_bytes(&after));
    if (after.size != before.size)
        tac_announce_change(federation, 0, TAC_NAMES("HLAcurrentFDD"));
    tac_buffer_release(&before);
    tac_buffer_release(&after);
}

static void on_declare_management(tac_member *member, const tac_declare_management_frame *frame)
{
    if (frame->extent > TAC_MOM_HLA4)
        tac_reject(member->session,
                   "it asks for more of the management object model than there is");
    else
        declare(member, frame->extent);
}

static bool subscribes_to(const tac_member *member, const char *attribute)
{
    const tac_fom_tree *tree = &member->federation->fom->objects;
    const tac_sets *subscribed = &tac_declared_by(member)->attributes;
    uint32_t class_id = tac_mom_class(tree, "HLAfederate");
    return class_id && class_id < subscribed->count &&
           tac_set_has(&subscribed->items[class_id], tac_mom_member(tree, class_id, attribute));
}

/* Only a federate knows when it is granted. It keeps track while a subscriber needs that. */
static void review_watch(tac_federation *federation)
{
    unsigned watch = 0;
    for (size_t i = 0; i < federation->members.count; i++) {
        const tac_member *member = federation->members.items[i];
        if (member->standard && subscribes_to(member, "HLAtimeManagerState"))
            watch |= TAC_WATCH_STATE;
        if (subscribes_to(member, "HLAtimeGrantedTime") ||
            subscribes_to(member, "HLAtimeAdvancingTime"))
            watch |= TAC_WATCH_DURATIONS;
    }
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_member *member = federation->members.items[i];
        tac_follower *part = tac_follower_of(member->session);
        if (part->watch == watch)
            continue;
        if (!(part->watch & TAC_WATCH_STATE))
            part->advancing = tac_is_advance_blocked(member);
        part->watch = watch;
        TAC_TELL(member, watch_time, .watch = watch);
    }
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
    if (!tac_fom_is_managed(&federation->fom->objects, class_id))
        return;
    review_watch(federation);
    if (!fresh)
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

static void reflect(const tac_instance *instance, tac_member *cause, tactus_bytes values,
                    bool to_standard_only)
{
    for (size_t i = 0; i < instance->knowers.count; i++) {
        const tac_knower *knower = &instance->knowers.items[i];
        bool wanted = false;
        tac_reader reader = tac_reader_of(values);
        for (tac_value value; !wanted && tac_read_value(&reader, &value);)
            wanted = tac_set_has(subscribed(knower), value.handle);
        if (!wanted || (to_standard_only && !knower->member->standard))
            continue;
        TAC_TELL(knower->member, message, .kind = TAC_UPDATE, .target = instance->id,
                 .values = values);
        if (cause)
            tac_charge(cause->session, knower->member->session);
    }
}

static tac_member *subject_of(const tac_federation *federation, const tac_instance *instance)
{
    return tac_map_get(&federation->members_by_handle, instance->id - FEDERATION_OBJECT);
}

static void describe(const tac_federation *federation, const tac_instance *instance,
                     tac_member *cause, const tac_set *attributes)
{
    bool wanted = false;
    for (size_t i = 0; !wanted && i < instance->knowers.count; i++)
        wanted = tac_set_intersects(subscribed(&instance->knowers.items[i]), attributes);
    if (!wanted)
        return;
    tac_mom_draft draft = {
        .tree = &federation->fom->objects, .class_id = instance->class_id, .wanted = attributes};
    const tac_member *subject = subject_of(federation, instance);
    if (subject)
        tac_describe_federate(subject, &draft);
    else
        tac_describe_federation(federation, &draft);
    tac_describe_modules(federation, subject, &draft);
    TAC_MOM_PUT(&draft, "HLARTIversion", text, "Tactus " TAC_VERSION);
    reflect(instance, cause, tac_mom_finish(&draft), false);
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
             .galt = tac_shown_galt(subject));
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

void tac_announce_change(const tac_federation *federation, uint32_t handle,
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
    tac_announce_change(member->federation, member->handle, TAC_NAMES("HLAtimeRegulating"));
}

static void constraint_changed(tac_member *member)
{
    tac_announce_change(member->federation, member->handle, TAC_NAMES("HLAtimeConstrained"));
}

static void schedule_changed(tac_federation *federation)
{
    tac_announce_change(federation, 0, TAC_NAMES("HLAnextSaveName", "HLAnextSaveTime"));
}

static void completed(tac_federation *federation, const tac_save *save)
{
    tac_last_save *last = tac_last_save_of(federation);
    free(last->label);
    *last = (tac_last_save){tac_copy_text(save->label), save->time};
    tac_announce_change(federation, 0, TAC_NAMES("HLAlastSaveName", "HLAlastSaveTime"));
}

static void joined(tac_member *member, tactus_bytes model)
{
    (void)model;
    *tac_follower_of(member->session) = (tac_follower){0};
    if (member->standard)
        declare(member, TAC_MOM_WHOLE);
    /* Every federate has its object, or none has. */
    if (!object_of(member->federation, 0) &&
        !object_of(member->federation, member->federation->members.items[0]->handle))
        return;
    review_watch(member->federation);
    add_object(member->federation, member->handle);
    tac_announce_change(member->federation, 0, TAC_NAMES("HLAfederatesInFederation"));
}

/* By now the member knows no object. */
static void left(tac_member *member, tac_departure departure)
{
    if (departure.lost)
        tac_report_loss(member);
    tac_instance *instance = object_of(member->federation, member->handle);
    if (instance) {
        tac_instance_remove_unowned(member->federation, instance);
        review_watch(member->federation);
    }
    tac_announce_change(member->federation, 0, TAC_NAMES("HLAfederatesInFederation"));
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
        tac_send_report(federation, member, frame);
    else if (instance)
        reflect(instance, member, frame->values, false);
}

static void on_time_state(tac_member *member, const tac_time_state_frame *frame)
{
    const tac_instance *instance = object_of(member->federation, member->handle);
    tac_follower *part = tac_follower_of(member->session);
    if (!instance || part->advancing == (frame->advancing != 0))
        return;
    part->advancing = frame->advancing;
    tac_mom_draft draft = {.tree = &member->federation->fom->objects,
                           .class_id = instance->class_id};
    TAC_MOM_PUT(&draft, "HLAtimeManagerState", number, part->advancing);
    reflect(instance, member, tac_mom_finish(&draft), true);
    tac_mom_release(&draft);
}

/* The member may be in use until the turn ends, which is when its session closes. */
void tac_resign_for(tac_member *member, const tac_member *manager, bool delete_objects)
{
    tac_follower_of(member->session)->is_resigned = true;
    tac_follower_of(member->session)->deletes_objects = delete_objects;
    char *reason = tac_format("the manager %s has resigned it", manager->name);
    tac_dismiss(member->session, TACTUS_FEDERATE_NOT_EXECUTION_MEMBER, reason);
    free(reason);
}

/* Its attributes give a federate's handle, of which the member may ask the name. */
static void discovered(tac_instance *instance, tac_member *member, uint32_t class_id)
{
    (void)class_id;
    if (!tac_object_producer(instance->id))
        tac_introduce_handle(member, (uint32_t)(instance->id - FEDERATION_OBJECT));
}

static void closing(tac_session *session)
{
    if (session->member && tac_follower_of(session)->is_resigned)
        tac_member_leave(session->member, tac_follower_of(session)->deletes_objects, false);
}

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
                                           "HLAdirectedInteractionsReceived",
                                           "HLAdirectedInteractionsSent",
                                           "HLAobjectInstancesThatCanBeDeleted",
                                           "HLAobjectInstancesUpdated",
                                           "HLAobjectInstancesReflected",
                                           "HLAobjectInstancesDeleted",
                                           "HLAobjectInstancesRemoved",
                                           "HLAobjectInstancesRegistered",
                                           "HLAobjectInstancesDiscovered",
                                           "HLAtimeGrantedTime",
                                           "HLAtimeAdvancingTime"};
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
        if (!member || !settings_of(member)->report_period)
            continue;
        if (settings_of(member)->next_report <= now) {
            report_periodically(member);
            settings_of(member)->next_report =
                now + settings_of(member)->report_period * TAC_SECOND;
        }
        if (settings_of(member)->next_report < timer_of(fedex)->next)
            timer_of(fedex)->next = settings_of(member)->next_report;
    }
}

void tac_set_report_period(tac_member *member, uint32_t period)
{
    settings_of(member)->report_period = period;
    settings_of(member)->next_report = TAC_AT_ONCE;
    *timer_of(member->federation->fedex) = (timer){true, TAC_AT_ONCE};
}

/* The first report after a restore is due at once. */
static void replaced(tac_federation *past, tac_federation *restored)
{
    for (size_t i = 0; i < restored->members.count; i++)
        if (settings_of(restored->members.items[i])->report_period)
            *timer_of(past->fedex) = (timer){true, 0};
}

static void free_federation(tac_federation *federation)
{
    free(tac_last_save_of(federation)->label);
}

static void image_switches(tac_image *image, tac_switches *switches)
{
    TAC_IMAGE(image, switches->set);
    TAC_IMAGE(image, switches->on);
}

/* A bit above the period, which version 1 never has, says that switches follow. Each member has a
 * copy of the federation's. */
static void image_member(tac_image *image, tac_member *member)
{
    settings *part = settings_of(member);
    uint64_t has_switches = part->switches.set || member->federation->switches.set;
    uint64_t head =
        tac_image_number(image, has_switches << 32 | part->report_period, UINT64_MAX >> 31);
    part->report_period = (uint32_t)head;
    if (head >> 32) {
        image_switches(image, &part->switches);
        image_switches(image, &member->federation->switches);
    }
}

tac_fedex_service tac_fedex_management_service = {
    .sizes = {.executive = sizeof(timer),
              .session = sizeof(tac_follower),
              .federation = sizeof(tac_last_save),
              .member = sizeof(settings)},
    .handlers =
        {
            .declare_management = on_declare_management,
            .account = on_account,
            .time_state = on_time_state,
            .manage = tac_on_manage,
            .convey_regions = tac_on_convey_regions,
            .query_auto_provide = tac_on_query_auto_provide,
        },
    .listens =
        {
            TAC_TIME_EVENTS(.regulation_changed = regulation_changed,
                            .constraint_changed = constraint_changed),
            TAC_DECLARATION_EVENTS(.subscribed = start),
            TAC_OBJECT_EVENTS(.asked_of_rti = asked_of_rti, .discovered = discovered),
            TAC_SAVE_EVENTS(.schedule_changed = schedule_changed, .completed = completed),
        },
    .joined = joined,
    .replaced = replaced,
    .restored = review_watch,
    .left = left,
    .closing = closing,
    .free_federation = free_federation,
    .image_member = image_member,
};
