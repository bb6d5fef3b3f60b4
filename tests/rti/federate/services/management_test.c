/* The management object model. Values are decoded by their data types, with <tactus/value.h>. */
#include "federate/services/manager.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

SUITE(management);

#define SECOND INT64_C(1000000000)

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
    watch("HLAfederation", NAMES("HLAFOMmoduleDesignatorList"));
    expect_the_whole_mim_and_no_more();
    join_with_the_mim();
    expect_the_whole_mim_and_no_more();
}

Test(management, the_standard_mim_serves_in_place_of_what_is_built_in)
{
    add_manager();
    join_with_the_mim();
    expect_the_whole_mim_and_no_more();
    listen_to(NAMES("HLAreportMOMexception"));
    HAS(answer_to("HLAdisableTimeRegulation", manager), "TimeRegulationIsNotEnabled");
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
