/* The management object model. Values are decoded by their data types, with <tactus/value.h>. */
#include "federate/fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

SUITE(management);

#define SECOND INT64_C(1000000000)

static tactus_federate *manager;
static char diary[8192];

#define WRITE(...) (void)snprintf(diary + strlen(diary), sizeof diary - strlen(diary), __VA_ARGS__)

/* As JSON with no quotes or spaces. A handle, which has 16 digits there, reads #N. */
static void write_value(const char *name, tactus_value *value, const void *data, size_t size)
{
    const char *json = NULL;
    OK(tactus_value_decode(value, data, size));
    OK(tactus_value_get_json(value, "", &json));
    WRITE(" %s=", name + 3);
    if (strstr("HLAlogicalTime HLAlookahead HLAGALT HLALITS HLAtimeStamp", name)) {
        tactus_decoder decoder = tactus_decoder_start(data, size);
        tactus_time time = tactus_read_logical_time(&decoder, TACTUS_TIME_FLOAT64);
        OK(tactus_decoder_finish(&decoder));
        WRITE("%g", time.type ? time.f64 : NAN);
        json = "";
    }
    for (char *end = NULL; *json; json++) {
        if (strspn(json, "0123456789abcdef") == 16) {
            WRITE("#%llx", strtoull(json, &end, 16));
            json = end;
        } else if (!strchr("\" ", *json)) {
            WRITE("%c", *json);
        }
    }
    tactus_value_free(value);
}

static void on_discovery(tactus_federate *self, const tactus_discovery *it, void *context)
{
    (void)self, (void)context;
    WRITE("new %s by %u; ", it->name, it->producer.id);
}

static void on_removal(tactus_federate *self, const tactus_removal *it, void *context)
{
    (void)self, (void)context;
    WRITE("remove %s; ", it->name);
}

static void on_reflection(tactus_federate *self, const tactus_reflection *it, void *context)
{
    (void)context;
    CHECK(it->sender.id == 0 && it->received_order == TACTUS_ORDER_RECEIVE && !it->time.type);
    WRITE("%d:", (int)it->object.id);
    for (const tactus_attribute_value *each = it->values; each < it->values + it->count; each++) {
        const char *name = NULL;
        tactus_value *value = NULL;
        OK(tactus_get_attribute_name(self, it->object_class, each->attribute, &name));
        OK(tactus_value_new_for_attribute(self, it->object_class, each->attribute, &value));
        write_value(name, value, each->data, each->size);
    }
    WRITE("; ");
}

static void on_report(tactus_federate *self, const tactus_interaction *it, void *context)
{
    (void)context;
    const char *name = NULL;
    OK(tactus_get_interaction_class_name(self, it->interaction_class, &name));
    WRITE("%s:", strrchr(name, '.') + strlen(".HLAreport"));
    for (const tactus_parameter_value *each = it->values; each < it->values + it->count; each++) {
        tactus_value *value = NULL;
        OK(tactus_get_parameter_name(self, it->interaction_class, each->parameter, &name));
        OK(tactus_value_new_for_parameter(self, it->interaction_class, each->parameter, &value));
        write_value(name, value, each->data, each->size);
    }
    WRITE("; ");
}

static void add_manager(void)
{
    manager = joined("manager", 0);
    OK(tactus_set_callbacks(manager,
                            OPTIONS(tactus_callbacks, .discover_object_instance = on_discovery,
                                    .remove_object_instance = on_removal,
                                    .reflect_attribute_values = on_reflection,
                                    .receive_interaction = on_report)));
}

/* What the manager gets, once `subject` (if any) has read its link. */
static const char *seen(tactus_federate *subject)
{
    if (subject)
        flush(subject);
    *diary = '\0';
    heard(manager);
    return diary;
}

/* Null `names` means all attributes. */
static tactus_object_class watch(const char *class_name, const char *const *names)
{
    tactus_object_class handle;
    OK(tactus_get_object_class_handle(manager, class_name, &handle));
    if (!names)
        OK(tactus_subscribe_object_class_attributes(manager, handle, NULL, 0));
    for (tactus_attribute attribute; names && *names; names++) {
        OK(tactus_get_attribute_handle(manager, handle, *names, &attribute));
        OK(tactus_subscribe_object_class_attributes(manager, handle, &attribute, 1));
    }
    return handle;
}

static void refresh(tactus_object_class of)
{
    OK(tactus_request_class_attribute_value_update(manager, of, NULL, 0, NO_TAG));
    world_settle(the_world);
}

static void listen_to(const char *const *reports)
{
    for (tactus_interaction_class handle; *reports; reports++) {
        OK(tactus_get_interaction_class_handle(manager, *reports, &handle));
        OK(tactus_subscribe_interaction_class(manager, handle));
    }
}

static tactus_bytes encoded(uint8_t bytes[TACTUS_ENCODED_HANDLE_SIZE], uint64_t id)
{
    tactus_encoder encoder = tactus_encoder_start(bytes, TACTUS_ENCODED_HANDLE_SIZE);
    tactus_write_handle(&encoder, id);
    OK(tactus_encoder_finish(&encoder, NULL));
    return (tactus_bytes){bytes, encoder.size};
}

#define HANDLE(id) encoded((uint8_t[TACTUS_ENCODED_HANDLE_SIZE]){0}, (id))

/* `about` is a federate's id, or zero for none; `other` is one more parameter, or null. */
static void ask_with(const char *request, uint32_t about, const char *other, tactus_bytes value)
{
    tactus_interaction_class handle;
    OK(tactus_get_interaction_class_handle(manager, request, &handle));
    OK(tactus_publish_interaction_class(manager, handle));
    tactus_bytes subject = HANDLE(about);
    tactus_parameter_value values[] = {{{0}, subject.data, subject.size},
                                       {{0}, value.data, value.size}};
    if (about)
        OK(tactus_get_parameter_handle(manager, handle, "HLAfederate", &values[0].parameter));
    if (other)
        OK(tactus_get_parameter_handle(manager, handle, other, &values[1].parameter));
    OK(tactus_send_interaction(manager, handle, values, (about > 0) + (other != NULL), UNTIMED,
                               NULL));
    world_settle(the_world);
}

static const char *answer_to(const char *request, tactus_federate *subject)
{
    ask_with(request, subject ? handle_of(subject).id : 0, NULL, NO_TAG);
    return seen(subject);
}

static size_t classes_of(tactus_federate *federate)
{
    tactus_fom *fom = NULL;
    tactus_fom_counts counts = {.size = sizeof counts};
    flush(federate);
    OK(tactus_copy_fom(federate, &fom));
    OK(tactus_fom_get_counts(fom, &counts));
    tactus_fom_free(fom);
    return counts.object_classes;
}

Test(management, is_absent_until_looked_up_and_then_leaves_the_others_alone)
{
    tactus_federate *a = joined("a", SUBSCRIBES);
    OK(tactus_subscribe_object_class_attributes(a, (tactus_object_class){1}, &privilege, 1));
    OK(tactus_subscribe_interaction_class(a, (tactus_interaction_class){1}));
    tactus_object_class found;
    GIVES(NAME_NOT_FOUND, tactus_get_object_class_handle(a, "HLAfederal", &found));
    CHECK(classes_of(a) == 3);
    add_manager();
    CHECK(watch("HLAfederate", NULL).id > tree.id && classes_of(a) == 6);
    OK(tactus_get_object_class_handle(a, "Tree", &found));
    CHECK(found.id == tree.id);
    listen_to(NAMES("HLAreportFederateLost"));
    world_kill(link_of(joined("b", 0)));
    HAS(seen(NULL), "FederateLost: federate=#3 federateName=b timeStamp=nan faultDescription=");
    HEARS(a, "lost b");
    const tactus_report *report = NULL;
    OK(tactus_list_federation_executions(a, &report));
    CHECK(report->federations[0]->object_count == 0);
}

Test(management, objects_follow_the_federates_and_changes_come_unasked)
{
    tactus_federate *a = joined("a", 0);
    add_manager();
    watch("HLAfederation", NAMES("HLAfederatesInFederation"));
    watch("HLAmanager.HLAfederate",
          NAMES("HLAtimeRegulating", "HLAtimeConstrained", "HLAasynchronousDelivery"));
    IS(seen(NULL), "new HLAobject-0-1 by 0; new HLAobject-0-2 by 0; new HLAobject-0-3 by 0; ");
    tactus_federate *b = joined("b", REGULATES);
    IS(seen(NULL), "new HLAobject-0-4 by 0; 1: federatesInFederation=[#1,#2,#3]; "
                   "4: timeRegulating=true; ");
    OK(tactus_enable_time_constrained(b));
    OK(tactus_disable_time_regulation(b));
    OK(tactus_enable_asynchronous_delivery(b));
    IS(seen(b), "4: timeConstrained=true; 4: timeRegulating=false; 4: asynchronousDelivery=true; ");
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_NO_ACTION));
    IS(seen(NULL), "remove HLAobject-0-2; 1: federatesInFederation=[#2,#3]; ");
}

Test(management, the_executive_answers_for_a_busy_federate_which_adds_the_rest_later)
{
    tactus_federate *a = joined("a\xc3\xa9\xf0\x9f\x9a\x80", SENDER | RECEIVER);
    tactus_federate *b = joined("b", SENDER);
    OK(tactus_advance_to(b, AT(4), 1));
    OK(send_event(b, "x", AT(9)));
    OK(send_chat(b, "y", UNTIMED));
    OK(tactus_advance_to(a, AT(2), 1));
    OK(send_chat(b, "z", UNTIMED));
    OK(tactus_time_advance_request(a, AT(20)));
    add_manager();
    tactus_object_class federates = watch("HLAfederate", NULL);
    tactus_object_class federations = watch("HLAfederation", NULL);
    seen(NULL);
    refresh(federates);
    HAS(seen(NULL), "2: federateHandle=#1 federateName=a\xc3\xa9\xf0\x9f\x9a\x80 federateType= "
                    "timeConstrained=true timeRegulating=true federateState=ActiveFederate "
                    "timeManagerState=TimeAdvancing logicalTime=2 lookahead=1 GALT=5 ");
    HAS(diary, "4: federateHandle=#3 federateName=manager federateType= timeConstrained=false "
               "timeRegulating=false federateState=ActiveFederate timeManagerState=TimeGranted "
               "logicalTime=0 lookahead=nan GALT=5 ");
    char host[300] = "2: federateHost=";
    CHECK(gethostname(host + strlen(host), 256) == 0 && !strstr(diary, host));
    HAS(seen(a), host);
    HAS(diary, "LITS=5 ROlength=1 TSOlength=1 reflectionsReceived=0 updatesSent=0 "
               "interactionsReceived=1 interactionsSent=0 ");
    refresh(federations);
    HAS(seen(NULL), "1: federationName=tactus federatesInFederation=[#1,#2,#3] "
                    "MIMdesignator=HLAstandardMIM timeImplementationName=HLAfloat64Time "
                    "autoProvide=Disabled lastSaveName= lastSaveTime= nextSaveName= nextSaveTime= "
                    "RTIversion=Tactus");
}

Test(management, periodic_attributes_come_once_in_each_period_until_it_is_zero)
{
    tactus_federate *a = joined("a", SENDER);
    add_manager();
    watch("HLAfederate", NAMES("HLAfederateName", "HLAlogicalTime", "HLAinteractionsSent"));
    seen(NULL);
    ask_with("HLAsetTiming", 1, "HLAreportPeriod", (tactus_bytes){"\0\0\0\2", 4});
    world_report(the_world, 10 * SECOND);
    IS(seen(a), "2: logicalTime=0; 2: interactionsSent=0; ");
    OK(send_chat(a, "x", UNTIMED));
    OK(tactus_advance_to(a, AT(7), 1));
    world_settle(the_world);
    world_report(the_world, 12 * SECOND - 1);
    IS(seen(a), "");
    world_report(the_world, 12 * SECOND);
    IS(seen(a), "2: logicalTime=7; 2: interactionsSent=1; ");
    ask_with("HLAsetTiming", 1, "HLAreportPeriod", (tactus_bytes){"\0\0\0\0", 4});
    world_report(the_world, 99 * SECOND);
    IS(seen(a), "");
}

/* The handles: Vehicle 2 (position 2, label 3), Car 3, Tree 4 (height 5); Event 2, Chat 4. */
Test(management, declarations_are_reported_by_class)
{
    tactus_federate *a = joined("a", 0);
    add_manager();
    listen_to(NAMES("HLAreportObjectClassPublication", "HLAreportInteractionPublication",
                    "HLAreportObjectClassSubscription", "HLAreportInteractionSubscription"));
    IS(answer_to("HLArequestPublications", a),
       "InteractionPublication: federate=#1 interactionClassList=[]; "
       "ObjectClassPublication: federate=#1 numberOfClasses=0; ");
    IS(answer_to("HLArequestSubscriptions", a),
       "InteractionSubscription: federate=#1 interactionClassList=[]; "
       "ObjectClassSubscription: federate=#1 numberOfClasses=0; ");
    OK(tactus_publish_interaction_class(a, chat));
    OK(tactus_publish_object_class_attributes(a, vehicle, &label, 1));
    OK(tactus_publish_object_class_attributes(a, tree, &height, 1));
    OK(tactus_subscribe_interaction_class(a, event));
    OK(tactus_subscribe_interaction_class_passively(a, chat));
    OK(tactus_subscribe_object_class_attributes(a, car, &position, 1));
    OK(tactus_subscribe_object_class_attributes_passively(a, car, &label, 1));
    IS(answer_to("HLArequestPublications", a),
       "InteractionPublication: federate=#1 interactionClassList=[#4]; "
       "ObjectClassPublication: federate=#1 numberOfClasses=2 objectClass=#2 "
       "attributeList=[#1,#3]; "
       "ObjectClassPublication: federate=#1 numberOfClasses=2 objectClass=#4 "
       "attributeList=[#1,#5]; ");
    IS(answer_to("HLArequestSubscriptions", a),
       "InteractionSubscription: federate=#1 interactionClassList=["
       "{HLAinteractionClass:#2,HLAactive:true},{HLAinteractionClass:#4,HLAactive:false}]; "
       "ObjectClassSubscription: federate=#1 numberOfClasses=2 objectClass=#3 active=true "
       "maxUpdateRate=HLAdefault attributeList=[#2]; "
       "ObjectClassSubscription: federate=#1 numberOfClasses=2 objectClass=#3 active=false "
       "maxUpdateRate=HLAdefault attributeList=[#3]; ");
}

Test(management, counts_are_by_class_and_run_from_the_join)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", SUBSCRIBES);
    tactus_object van = named_object(a, car, "van");
    named_object(a, car, "bus");
    for (int i = 0; i < 3; i++)
        OK(update(a, van, label, "x", UNTIMED));
    OK(send_chat(a, "y", UNTIMED));
    heard(b);
    add_manager();
    listen_to(NAMES("HLAreportUpdatesSent", "HLAreportReflectionsReceived",
                    "HLAreportInteractionsSent", "HLAreportInteractionsReceived",
                    "HLAreportObjectInstancesUpdated", "HLAreportObjectInstancesReflected",
                    "HLAreportObjectInstancesThatCanBeDeleted",
                    "HLAreportObjectInstanceInformation"));
    IS(answer_to("HLArequestUpdatesSent", a),
       "UpdatesSent: federate=#1 transportation=HLAreliable "
       "updateCounts=[{HLAobjectClass:#3,HLAcount:3}]; "
       "UpdatesSent: federate=#1 transportation=HLAbestEffort updateCounts=[]; ");
    HAS(answer_to("HLArequestReflectionsReceived", b), "=[{HLAobjectClass:#3,HLAcount:3}]");
    HAS(answer_to("HLArequestInteractionsSent", a), "Class:#4,HLAinteractionCount:1}]");
    HAS(answer_to("HLArequestInteractionsReceived", b), "Class:#4,HLAinteractionCount:1}]");
    HAS(answer_to("HLArequestObjectInstancesUpdated", a), "=[{HLAobjectClass:#3,HLAcount:1}]");
    HAS(answer_to("HLArequestObjectInstancesReflected", b), "=[{HLAobjectClass:#3,HLAcount:1}]");
    HAS(answer_to("HLArequestObjectInstancesThatCanBeDeleted", a), "Class:#3,HLAcount:2}]");
    HAS(answer_to("HLArequestObjectInstancesThatCanBeDeleted", b), "Counts=[]");
    for (uint32_t id = 1; id <= 3; id++)
        ask_with("HLArequestObjectInstanceInformation", id, "HLAobjectInstance", HANDLE(van.id));
    IS(seen(NULL), "ObjectInstanceInformation: federate=#1 objectInstance=#100000001 "
                   "ownedInstanceAttributeList=[#1,#2,#3,#4] registeredClass=#3 knownClass=#3; "
                   "ObjectInstanceInformation: federate=#2 objectInstance=#100000001 "
                   "ownedInstanceAttributeList=[] registeredClass=#3 knownClass=#2; "
                   "ObjectInstanceInformation: federate=#3 objectInstance=#100000001 "
                   "ownedInstanceAttributeList=[]; ");
}

/* The MIM: objects count by their registered class, and interactions by their sent class. */
Test(management, counts_go_by_the_registered_and_the_sent_class_and_not_by_what_a_federate_knows)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", SUBSCRIBES);
    tactus_object van = named_object(a, car, "van");
    OK(tactus_send_interaction(a, blast, NULL, 0, UNTIMED, NULL));
    for (int i = 0; i < 2; i++) {
        OK(update(a, van, label, "x", UNTIMED));
        HAS(heard(b), "label=x");
        OK(tactus_local_delete_object_instance(b, van));
        HAS(heard(b), "van");
    }
    OK(tactus_publish_object_class_attributes(b, vehicle, NULL, 0));
    OK(tactus_unconditional_attribute_ownership_divestiture(a, van, &label, 1));
    flush(a);
    OK(tactus_attribute_ownership_acquisition_if_available(b, van, &label, 1));
    heard(b);
    OK(update(b, van, label, "y", UNTIMED));
    add_manager();
    listen_to(NAMES("HLAreportUpdatesSent", "HLAreportReflectionsReceived",
                    "HLAreportInteractionsReceived", "HLAreportObjectInstancesUpdated",
                    "HLAreportObjectInstancesReflected"));
    CHECK(car.id == 3 && blast.id == 3);
    HAS(answer_to("HLArequestReflectionsReceived", b), "=[{HLAobjectClass:#3,HLAcount:2}]");
    HAS(answer_to("HLArequestObjectInstancesReflected", b), "=[{HLAobjectClass:#3,HLAcount:1}]");
    HAS(answer_to("HLArequestUpdatesSent", b), "=[{HLAobjectClass:#3,HLAcount:1}]");
    HAS(answer_to("HLArequestObjectInstancesUpdated", b), "=[{HLAobjectClass:#3,HLAcount:1}]");
    HAS(answer_to("HLArequestInteractionsReceived", b), "Class:#3,HLAinteractionCount:1}]");
}

Test(management, synchronization_points_are_reported_with_who_has_achieved_them)
{
    tactus_federate *a = joined("a", 0);
    add_manager();
    listen_to(NAMES("HLAreportSynchronizationPoints", "HLAreportSynchronizationPointStatus"));
    OK(tactus_register_federation_synchronization_point(a, "odd", NO_TAG, NULL, 0));
    OK(tactus_register_federation_synchronization_point(a, "even", NO_TAG, NULL, 0));
    heard(a);
    OK(tactus_synchronization_point_achieved(a, "odd", true));
    flush(a);
    IS(answer_to("HLArequestSynchronizationPoints", NULL),
       "SynchronizationPoints: syncPoints=[odd,even]; ");
    HAS(answer_to("HLArequestSynchronizationPointStatus", NULL),
        "syncPointName=odd syncPointFederates=["
        "{HLAfederate:#1,HLAfederateSynchStatus:WaitingForRestOfFederation},"
        "{HLAfederate:#2,HLAfederateSynchStatus:MovingToSynchPoint}]; ");
    HAS(diary, "syncPointName=even");
}

Test(management, a_bad_request_is_answered_with_its_fault)
{
    add_manager();
    listen_to(NAMES("HLAreportMOMexception"));
    HAS(answer_to("HLArequestPublications", NULL),
        "HLArequestPublications exception=theparameterHLAfederateismissing");
    ask_with("HLArequestPublications", 7, NULL, NO_TAG);
    HAS(seen(NULL), "nojoinedfederate parameterError=true");
    ask_with("HLAsetTiming", 1, "HLAreportPeriod", (tactus_bytes){"\xff\0\0\0", 4});
    HAS(seen(NULL), "HLAreportPeriodismissing,orisnotanHLAinteger32BEofzeroormore");
    ask_with("HLArequestObjectInstanceInformation", 1, "HLAobjectInstance", (tactus_bytes){"x", 1});
    HAS(seen(NULL), "isnotanHLAhandle");
    HAS(answer_to("HLAmanager.HLAfederate.HLAadjust", manager),
        "doesnotactonthisinteraction parameterError=false");
}

Test(management, nobody_acquires_an_attribute_of_the_rti)
{
    tactus_federate *a = joined("a", 0);
    tactus_object_class federation;
    tactus_object object;
    OK(tactus_get_object_class_handle(a, "HLAfederation", &federation));
    OK(tactus_publish_object_class_attributes(a, federation, NULL, 0));
    OK(tactus_subscribe_object_class_attributes(a, federation, NULL, 0));
    heard(a);
    OK(tactus_get_object_instance_handle(a, "HLAobject-0-1", &object));
    OK(tactus_attribute_ownership_acquisition(a, object, &privilege, 1, NO_TAG));
    HAS(heard(a), "unavailable");
    GIVES(DELETE_PRIVILEGE_NOT_HELD, tactus_delete_object_instance(a, object, UNTIMED, NULL));
    OK(tactus_local_delete_object_instance(a, object));
    HAS(heard(a), "new HLAfederation HLAobject-0-1");
}

static void join_with_the_mim(void)
{
    char path[4096];
    const char *source = getenv("TACTUS_SOURCE_DIR");
    (void)snprintf(path, sizeof path, "%s/../shared/foms/ieee/HLAstandardMIM.xml",
                   source ? source : ".");
    if (access(path, R_OK) != 0)
        cr_skip_test("the standard MIM is not at hand");
    OK(tactus_join(connected(), OPTIONS(tactus_setup, .fom_modules = NAMES(path)), 1));
}

static void expect_the_whole_mim_and_no_more(void)
{
    tactus_fom *fom = NULL;
    tactus_fom_counts counts = {.size = sizeof counts};
    flush(manager);
    OK(tactus_copy_fom(manager, &fom));
    OK(tactus_fom_get_counts(fom, &counts));
    tactus_fom_free(fom);
    CHECK(counts.object_classes == 3 + 3 && counts.attributes == 4 + 44);
    CHECK(counts.interaction_classes == 3 + 84 && counts.parameters == 3 + 101);
    refresh(watch("HLAfederate", NULL));
    HAS(seen(NULL), "federateName=manager");
}

Test(management, the_standard_mim_agrees_with_all_that_is_built_in)
{
    add_manager();
    watch("HLAfederation", NULL);
    join_with_the_mim();
    expect_the_whole_mim_and_no_more();
}

Test(management, the_standard_mim_serves_in_place_of_what_is_built_in)
{
    add_manager();
    join_with_the_mim();
    expect_the_whole_mim_and_no_more();
    listen_to(NAMES("HLAreportMOMexception"));
    HAS(answer_to("HLAdisableTimeRegulation", manager), "doesnotact");
}

Test(management, handles_and_times_are_refused_unless_they_have_eight_bytes)
{
    CHECK(memcmp(HANDLE(0x0102).data, "\0\0\0\10\0\0\0\0\0\0\1\2", 12) == 0);
    tactus_decoder decoder = tactus_decoder_start("\0\0\0\10\0\0\0\0\0\0\1\2", 12);
    CHECK(tactus_read_logical_time(&decoder, TACTUS_TIME_INT64).i64 == 0x0102);
    decoder = tactus_decoder_start("\0\0\0\1x", 5);
    CHECK(tactus_read_handle(&decoder) == 0);
    GIVES(COULD_NOT_DECODE, tactus_decoder_finish(&decoder));
    decoder = tactus_decoder_start("\0\0\0\10\xff\0\0\0\0\0\0\0", 12);
    CHECK(!tactus_read_logical_time(&decoder, TACTUS_TIME_INT64).type);
    GIVES(COULD_NOT_DECODE, tactus_decoder_finish(&decoder));
    decoder = tactus_decoder_start("\0\0\0\0", 4);
    CHECK(!tactus_read_logical_time(&decoder, TACTUS_TIME_NONE).type);
    GIVES(INVALID_ARGUMENT, tactus_decoder_finish(&decoder));
    tactus_write_handle(NULL, 1);
    CHECK(tactus_read_handle(NULL) == 0 && !tactus_read_logical_time(NULL, 1).type);
}
