/* What a manager can do beyond watching: read the modules, and act for other federates. */
#include "federate/services/manager.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

SUITE(managing);

typedef struct given {
    const char *name;
    tactus_bytes value;
} given;

#define BYTES(text) ((tactus_bytes){(text), sizeof(text) - 1})
#define YES BYTES("\0\0\0\1")
#define NO BYTES("\0\0\0\0")
#define TWO BYTES("\0\0\0\10\x40\0\0\0\0\0\0\0") /* as a time */
#define ORDER(name, subject, ...) order((name), (subject), (given[]){__VA_ARGS__, {0}})
#define ONLY(id) only((uint8_t[16]){0, 0, 0, 1}, (id))
#define NOTHING                                                                                    \
    {                                                                                              \
        0                                                                                          \
    }

static tactus_bytes only(uint8_t list[16], uint64_t id)
{
    encoded(list + 4, id);
    return (tactus_bytes){list, 16};
}

static void order(const char *name, tactus_federate *subject, const given *parameters)
{
    tactus_interaction_class handle;
    OK(tactus_get_interaction_class_handle(manager, name, &handle));
    OK(tactus_publish_interaction_class(manager, handle));
    tactus_bytes id = HANDLE(subject ? handle_of(subject).id : 0);
    tactus_parameter_value values[5] = {{{0}, id.data, id.size}};
    size_t count = subject != NULL;
    if (subject)
        OK(tactus_get_parameter_handle(manager, handle, "HLAfederate", &values[0].parameter));
    for (; parameters->name; parameters++, count++) {
        values[count] =
            (tactus_parameter_value){{0}, parameters->value.data, parameters->value.size};
        OK(tactus_get_parameter_handle(manager, handle, parameters->name,
                                       &values[count].parameter));
    }
    OK(tactus_send_interaction(manager, handle, values, count, UNTIMED, NULL));
    world_settle(the_world);
}

static void start(void)
{
    add_manager();
    listen_to(NAMES("HLAreportMOMexception"));
}

static bool owns(tactus_federate *federate, tactus_object object, tactus_attribute attribute)
{
    bool owned = false;
    OK(tactus_is_attribute_owned_by_federate(federate, object, attribute, &owned));
    return owned;
}

Test(managing, the_rest_of_the_mim_takes_handles_after_those_for_watching)
{
    start();
    tactus_interaction_class last, further;
    tactus_dimension dimension;
    OK(tactus_get_interaction_class_handle(manager, "HLAreportSynchronizationPointStatus", &last));
    GIVES(NAME_NOT_FOUND, tactus_get_dimension_handle(manager, "HLAserviceGroup", &dimension));
    OK(tactus_get_interaction_class_handle(manager, "HLAmodifyAttributeState", &further));
    CHECK(further.id == last.id + 1);
    OK(tactus_get_dimension_handle(manager, "HLAserviceGroup", &dimension));
}

Test(managing, declarations_are_made_for_a_federate)
{
    tactus_federate *a = joined("a", 0), *b = joined("b", PUBLISHES);
    start();
    ORDER("HLApublishInteractionClass", a, {"HLAinteractionClass", HANDLE(chat.id)});
    ORDER("HLAsubscribeInteractionClass", a, {"HLAinteractionClass", HANDLE(chat.id)},
          {"HLAactive", YES});
    ORDER("HLAsubscribeObjectClassAttributes", a, {"HLAobjectClass", HANDLE(tree.id)},
          {"HLAattributeList", ONLY(height.id)}, {"HLAactive", NO});
    ORDER("HLApublishObjectClassAttributes", a, {"HLAobjectClass", HANDLE(tree.id)},
          {"HLAattributeList", ONLY(height.id)});
    HEARS(a, "");
    OK(send_chat(a, "x", UNTIMED));
    named_object(a, tree, "elm");
    OK(send_chat(b, "y", UNTIMED));
    named_object(b, tree, "oak");
    const char *news = heard(a);
    HAS(news, "Chat(words=y)");
    HAS(news, "oak");
    ORDER("HLAunpublishInteractionClass", a, {"HLAinteractionClass", HANDLE(chat.id)});
    ORDER("HLAunsubscribeInteractionClass", a, {"HLAinteractionClass", HANDLE(chat.id)});
    ORDER("HLAunpublishObjectClassAttributes", a, {"HLAobjectClass", HANDLE(tree.id)},
          {"HLAattributeList", ONLY(height.id)});
    ORDER("HLAunsubscribeObjectClassAttributes", a, {"HLAobjectClass", HANDLE(tree.id)},
          {"HLAattributeList", ONLY(height.id)});
    heard(a);
    GIVES(INTERACTION_CLASS_NOT_PUBLISHED, send_chat(a, "x", UNTIMED));
    tactus_object object;
    GIVES(OBJECT_CLASS_NOT_PUBLISHED, tactus_register_object_instance(a, tree, NULL, &object));
    OK(send_chat(b, "z", UNTIMED));
    named_object(b, tree, "ash");
    HEARS(a, "");
    IS(seen(NULL), "");
}

Test(managing, time_is_managed_for_a_federate_which_gets_the_callbacks)
{
    static const char *const ADVANCES[] = {
        "HLAtimeAdvanceRequest", "HLAtimeAdvanceRequestAvailable", "HLAnextMessageRequest",
        "HLAnextMessageRequestAvailable", "HLAflushQueueRequest"};
    tactus_federate *a = joined("a", 0);
    start();
    ORDER("HLAenableTimeRegulation", a, {"HLAlookahead", TWO});
    heard(a);
    IS(queried(a, tactus_query_lookahead), "2");
    ORDER("HLAenableTimeConstrained", a, NOTHING);
    ORDER("HLAenableAsynchronousDelivery", a, NOTHING);
    ORDER("HLAmodifyLookahead", a, {"HLAlookahead", BYTES("\x40\x10\0\0\0\0\0\0")});
    heard(a);
    IS(queried(a, tactus_query_lookahead), "4");
    GIVES(ASYNCHRONOUS_DELIVERY_ALREADY_ENABLED, tactus_enable_asynchronous_delivery(a));
    for (size_t i = 0; i < sizeof ADVANCES / sizeof *ADVANCES; i++) {
        ORDER(ADVANCES[i], a, {"HLAtimeStamp", TWO});
        HAS(heard(a), "grant 2");
    }
    ORDER("HLAdisableTimeRegulation", a, NOTHING);
    ORDER("HLAdisableTimeConstrained", a, NOTHING);
    ORDER("HLAdisableAsynchronousDelivery", a, NOTHING);
    heard(a);
    GIVES(TIME_REGULATION_IS_NOT_ENABLED, tactus_disable_time_regulation(a));
    GIVES(TIME_CONSTRAINED_IS_NOT_ENABLED, tactus_disable_time_constrained(a));
    GIVES(ASYNCHRONOUS_DELIVERY_ALREADY_DISABLED, tactus_disable_asynchronous_delivery(a));
    IS(seen(NULL), "");
}

Test(managing, objects_and_points_are_handled_for_a_federate)
{
    tactus_federate *a = joined("a", PUBLISHES), *b = joined("b", SUBSCRIBES);
    start();
    tactus_object one = named_object(a, vehicle, "one"), two = named_object(a, vehicle, "two");
    heard(b);
    ORDER("HLAunconditionalAttributeOwnershipDivestiture", a, {"HLAobjectInstance", HANDLE(two.id)},
          {"HLAattributeList", ONLY(label.id)});
    ORDER("HLArequestInteractionTransportationTypeChange", a,
          {"HLAinteractionClass", HANDLE(chat.id)},
          {"HLAtransportation", BYTES("\0\0\0\13\0H\0L\0A\0r\0e\0l\0i\0a\0b\0l\0e")});
    ORDER("HLAchangeAttributeOrderType", a, {"HLAobjectInstance", HANDLE(two.id)},
          {"HLAattributeList", ONLY(position.id)}, {"HLAsendOrder", NO});
    ORDER("HLAdeleteObjectInstance", a, {"HLAobjectInstance", HANDLE(one.id)},
          {"HLAtag", BYTES("\0\0\0\3bye")});
    heard(a);
    CHECK(!owns(a, two, label) && owns(a, two, position));
    HAS(heard(b), "#bye");
    ORDER("HLAlocalDeleteObjectInstance", b, {"HLAobjectInstance", HANDLE(two.id)});
    HAS(heard(b), "new Vehicle two"); /* anew, since it still subscribes */
    OK(tactus_register_federation_synchronization_point(
        a, "\xc3\xa9", NO_TAG, (tactus_federate_handle[]){handle_of(b)}, 1));
    heard(b);
    ORDER("HLAsynchronizationPointAchieved", b, {"HLAlabel", BYTES("\0\0\0\1\0\xe9")});
    HAS(heard(b), "synchronized \xc3\xa9");
    IS(seen(NULL), "");
}

Test(managing, a_failure_is_reported_to_the_manager_with_its_cause)
{
    tactus_federate *a = joined("a", 0);
    start();
    ORDER("HLAdisableTimeRegulation", a, NOTHING);
    HEARS(a, "");
    HAS(seen(NULL), "federate=#2 service=HLAinteractionRoot.HLAmanager.HLAfederate.HLAservice."
                    "HLAdisableTimeRegulation exception=TimeRegulationIsNotEnabled:");
    HAS(diary, "parameterError=false");
    ORDER("HLAtimeAdvanceRequest", a, {"HLAtimeStamp", YES});
    HAS(seen(NULL), "HLAtimeStampismissing,orisnotatimeofzeroormore parameterError=true");
    ORDER("HLApublishInteractionClass", a, {"HLAinteractionClass", HANDLE(UINT64_C(1) << 32 | 2)});
    HAS(seen(NULL), "nosuchclass");
    ORDER("HLAsynchronizationPointAchieved", a, {"HLAlabel", BYTES("\0\0\0\1\xd8\0")});
    HAS(seen(NULL), "HLAunicodeString");
    ORDER("HLAfederateSaveBegun", a, NOTHING);
    heard(a);
    HAS(seen(NULL), "exception=SaveNotInitiated");
}

Test(managing, a_federate_that_hangs_is_resigned_and_not_lost)
{
    tactus_federate *a = joined("a", SENDER), *b = joined("b", RECEIVER);
    start();
    named_object(a, vehicle, "one");
    OK(tactus_time_advance_request(b, AT(5)));
    heard(b);
    ORDER("HLAresignFederationExecution", a, {"HLAresignAction", BYTES("\0\0\0\6")});
    HAS(seen(NULL), "exception=FederateOwnsAttributes");
    ORDER("HLAresignFederationExecution", a, {"HLAresignAction", BYTES("\0\0\0\2")});
    const char *news = heard(b);
    CHECK(strstr(news, "grant 5") && strstr(news, "remove") && !strstr(news, "lost"));
    heard(a);
    FAILS(a, CONNECTION_LOST, tactus_enable_time_constrained(a), "manager has resigned it");
}

Test(managing, an_attribute_changes_hands_with_no_callback)
{
    tactus_federate *a = joined("a", PUBLISHES), *b = joined("b", PUBLISHES | SUBSCRIBES);
    tactus_federate *c = joined("c", SUBSCRIBES);
    start();
    tactus_object one = named_object(a, vehicle, "one");
    heard(a), heard(b), heard(c);
    given change[] = {{"HLAobjectInstance", HANDLE(one.id)},
                      {"HLAattribute", HANDLE(label.id)},
                      {"HLAattributeState", YES},
                      {0}};
    order("HLAmodifyAttributeState", c, change);
    HEARS(c, "");
    HAS(seen(NULL), "exception=ObjectClassNotPublished");
    order("HLAmodifyAttributeState", b, change);
    HEARS(b, "");
    HEARS(a, "");
    HEARS(b, "");
    CHECK(owns(b, one, label) && !owns(a, one, label));
    OK(update(b, one, label, "mine", UNTIMED));
    HAS(heard(c), "label=mine");
    change[2].value = NO;
    order("HLAmodifyAttributeState", b, change);
    HEARS(b, "");
    CHECK(!owns(b, one, label));
}

static char *last_text;

/* Keeps the last parameter of a report, which is an HLAunicodeString of ASCII. */
static void keep(const uint8_t *data, size_t size)
{
    free(last_text);
    last_text = calloc(size, 1);
    for (size_t i = 5; i < size; i += 2)
        last_text[(i - 5) / 2] = (char)data[i];
}

static void keep_report(tactus_federate *self, const tactus_interaction *it, void *context)
{
    (void)self, (void)context;
    keep(it->values[it->count - 1].data, it->values[it->count - 1].size);
}

static void keep_value(tactus_federate *self, const tactus_reflection *it, void *context)
{
    (void)self, (void)context;
    keep(it->values->data, it->values->size);
}

static tactus_fom_counts counts_of_last_text(void)
{
    heard(manager);
    tactus_fom *fom = tactus_fom_new();
    tactus_fom_counts counts = {.size = sizeof counts};
    OK(tactus_fom_load_text(fom, last_text, strlen(last_text), "reported"));
    OK(tactus_fom_get_counts(fom, &counts));
    tactus_fom_free(fom);
    return counts;
}

Test(managing, modules_are_listed_once_and_their_text_is_given_out)
{
    static const char MORE[] = "(FED (objects (class ObjectRoot (class Boat&Co))))";
    start();
    tactus_object_class federation = watch("HLAfederation", NAMES("HLAFOMmoduleDesignatorList"));
    tactus_object_class federates = watch("HLAfederate", NAMES("HLAFOMmoduleDesignatorList"));
    tactus_federate *a = connected();
    OK(tactus_join(a, OPTIONS(tactus_setup, .fom = model_of(MORE, "more.fed")), 1));
    HAS(seen(NULL), ",more.fed]");
    OK(tactus_join(connected(), OPTIONS(tactus_setup, .fom = model_of(MORE, "copy.fed")), 1));
    refresh(federation);
    CHECK(!strstr(seen(NULL), "copy.fed"));
    refresh(federates);
    HAS(seen(NULL), "3: FOMmoduleDesignatorList=[more.fed]; 4: FOMmoduleDesignatorList=[copy.fed]");
    ORDER("HLAmanager.HLAfederate.HLArequest.HLArequestFOMmoduleData", a,
          {"HLAFOMmoduleIndicator", YES});
    HAS(seen(NULL), "thereare1module");

    listen_to(NAMES("HLAmanager.HLAfederate.HLAreport.HLAreportFOMmoduleData", "HLAreportMIMdata",
                    "HLAmanager.HLAfederation.HLAreport.HLAreportFOMmoduleData"));
    OK(tactus_set_callbacks(manager, OPTIONS(tactus_callbacks, .receive_interaction = keep_report,
                                             .reflect_attribute_values = keep_value)));
    ORDER("HLAmanager.HLAfederate.HLArequest.HLArequestFOMmoduleData", a,
          {"HLAFOMmoduleIndicator", NO});
    heard(manager);
    IS(last_text, MORE);
    ORDER("HLArequestMIMdata", NULL, NOTHING);
    tactus_fom_counts counts = counts_of_last_text();
    CHECK(counts.attributes == 44 && counts.interaction_classes == 84 && counts.parameters == 101);
    ORDER("HLAmanager.HLAfederation.HLArequest.HLArequestFOMmoduleData", NULL,
          {"HLAFOMmoduleIndicator", YES});
    heard(manager);
    IS(last_text, MORE);
    OK(tactus_unsubscribe_object_class_attributes(manager, federation, NULL, 0));
    refresh(watch("HLAfederation", NAMES("HLAcurrentFDD")));
    counts = counts_of_last_text();
    CHECK(counts.object_classes == 3 + 3 + 1 && counts.parameters == 3 + 101);
    HAS(last_text, "Boat&amp;Co");
    free(last_text);
}

Test(managing, reports_come_only_for_the_federates_in_a_region)
{
    tactus_federate *a = joined("a", 0), *b = joined("b", 0);
    add_manager();
    tactus_interaction_class report;
    tactus_dimension dimension;
    tactus_region region;
    OK(tactus_get_interaction_class_handle(manager, "HLArequestMIMdata", &report));
    OK(tactus_get_interaction_class_handle(manager, "HLAreportInteractionPublication", &report));
    OK(tactus_get_dimension_handle(manager, "HLAfederate", &dimension));
    OK(tactus_create_region(manager, &dimension, 1, &region));
    OK(tactus_set_range_bounds(manager, region, dimension, (tactus_range){2, 3}));
    OK(tactus_commit_region_modifications(manager, &region, 1));
    OK(tactus_subscribe_interaction_class_with_regions(manager, report, &region, 1));
    IS(answer_to("HLArequestPublications", a), "");
    HAS(answer_to("HLArequestPublications", b), "federate=#2");
}

Test(managing, a_federate_does_not_both_report_its_services_and_subscribe_to_the_reports)
{
    tactus_federate *a = joined("a", 0);
    start();
    tactus_interaction_class report;
    OK(tactus_get_interaction_class_handle(a, "HLAreportServiceInvocation", &report));
    ORDER("HLAsetServiceReporting", a, {"HLAreportingState", YES});
    GIVES(FEDERATE_SERVICE_INVOCATIONS_ARE_BEING_REPORTED_VIA_MOM,
          tactus_subscribe_interaction_class(a, report));
    ORDER("HLAsetServiceReporting", a, {"HLAreportingState", NO});
    OK(tactus_subscribe_interaction_class(a, report));
    ORDER("HLAsetServiceReporting", a, {"HLAreportingState", YES});
    HAS(seen(a), "HLAsetServiceReporting exception=thefederatesubscribesto");
}

Test(managing, wall_time_is_counted_for_the_state_that_a_federate_is_in)
{
    tactus_federate *a = joined("a", RECEIVER);
    joined("b", SENDER);
    add_manager();
    OK(tactus_time_advance_request(a, AT(5)));
    tactus_object_class federates =
        watch("HLAfederate", NAMES("HLAtimeGrantedTime", "HLAtimeAdvancingTime"));
    do {
        refresh(federates);
        HAS(seen(a), "2: timeGrantedTime=0 timeAdvancingTime=");
    } while (strstr(diary, "2: timeGrantedTime=0 timeAdvancingTime=0"));
}

Test(managing, a_standard_federate_has_the_mim_at_its_join_and_sees_each_change_of_time_state)
{
    tactus_federate *a = joined("a", 0);
    add_manager_as(STANDARD);
    tactus_dimension dimension;
    OK(tactus_get_dimension_handle(manager, "HLAserviceGroup", &dimension));
    tactus_object_class federates = watch("HLAfederate", NAMES("HLAtimeManagerState"));
    seen(a);
    OK(tactus_time_advance_request(a, AT(1)));
    IS(seen(NULL), "2: timeManagerState=TimeAdvancing; ");
    heard(a);
    IS(seen(NULL), "2: timeManagerState=TimeGranted; ");
    OK(tactus_unsubscribe_object_class_attributes(manager, federates, NULL, 0));
    OK(tactus_advance_to(a, AT(2), 1));
    IS(seen(a), "");
}

Test(managing, switches_are_set_and_reflected)
{
    tactus_federate *a = joined("a", PUBLISHES);
    start();
    watch("HLAfederation", NAMES("HLAautoProvide"));
    watch("HLAfederate", NAMES("HLAconveyRegionDesignatorSets", "HLAconveyProducingFederate"));
    seen(NULL);
    ORDER("HLAmanager.HLAfederate.HLAadjust.HLAsetSwitches", a, {"HLAconveyProducingFederate", NO});
    IS(seen(NULL), "2: conveyProducingFederate=Disabled; ");
    ORDER("HLAmanager.HLAfederate.HLAadjust.HLAsetSwitches", a,
          {"HLAconveyProducingFederate", YES});
    bool on = false;
    heard(a);
    OK(tactus_get_convey_producing_federate_switch(a, &on));
    CHECK(on);
    ORDER("HLAmanager.HLAfederate.HLAadjust.HLAsetSwitches", a, NOTHING);
    HAS(seen(NULL), "ithasneither");
    named_object(a, vehicle, "one");
    ORDER("HLAmanager.HLAfederation.HLAadjust.HLAsetSwitches", NULL, {"HLAautoProvide", YES});
    IS(seen(NULL), "1: autoProvide=Enabled; ");
    heard(a);
    joined("b", SUBSCRIBES);
    HAS(heard(a), "provide");
    ORDER("HLAmanager.HLAfederation.HLAadjust.HLAsetSwitches", NULL, {"HLAautoProvide", NO});
    joined("c", SUBSCRIBES);
    HEARS(a, "");
}

Test(managing, services_and_callbacks_are_reported_with_their_arguments_until_that_is_turned_off)
{
    tactus_federate *a = joined("a", PUBLISHES);
    add_manager();
    listen_to(NAMES("HLAreportServiceInvocation"));
    ORDER("HLAsetServiceReporting", a, {"HLAreportingState", YES});
    heard(a);
    seen(NULL);
    tactus_object_class found;
    OK(tactus_get_object_class_handle(a, "Vehicle", &found));
    IS(seen(NULL), "ServiceInvocation: federate=#1 service=getObjectClassHandle exception= "
                   "successIndicator=true suppliedArguments=[name=Vehicle] "
                   "returnedArguments=[handle=2] serialNumber=0; ");
    GIVES(TIME_REGULATION_IS_NOT_ENABLED, tactus_disable_time_regulation(a));
    HAS(seen(NULL), "service=disableTimeRegulation exception=TimeRegulationIsNotEnabled:");
    HAS(diary, "successIndicator=false suppliedArguments=[] returnedArguments=[] serialNumber=1");
    OK(send_chat(a, "abc", UNTIMED));
    HAS(seen(NULL), ":3bytes]");
    OK(tactus_time_advance_request(a, AT(1.5)));
    heard(a);
    HAS(seen(NULL),
        "timeAdvanceGrant exception= successIndicator=true suppliedArguments=[time=1.5]");
    ORDER("HLAsetServiceReporting", a, {"HLAreportingState", NO});
    heard(a);
    seen(NULL);
    OK(send_chat(a, "abc", UNTIMED));
    IS(seen(a), "");
}

Test(managing, exceptions_are_reported_apart_from_services)
{
    tactus_federate *a = joined("a", 0);
    add_manager();
    listen_to(NAMES("HLAreportException", "HLAreportServiceInvocation"));
    ORDER("HLAsetExceptionReporting", a, {"HLAreportingState", YES});
    heard(a);
    OK(tactus_enable_asynchronous_delivery(a));
    IS(seen(NULL), "");
    FAILS(a, INTERACTION_CLASS_NOT_PUBLISHED, send_chat(a, "x", UNTIMED), "Chat");
    HAS(seen(NULL), "Exception: federate=#1 service=sendInteraction "
                    "exception=InteractionClassNotPublished:");
    CHECK(!strstr(diary, "ServiceInvocation"));
}

Test(managing, a_region_picks_the_reports_of_one_service_group)
{
    tactus_federate *a = joined("a", 0);
    add_manager();
    tactus_interaction_class report;
    tactus_dimension dimension;
    tactus_region region;
    OK(tactus_get_interaction_class_handle(manager, "HLAreportServiceInvocation", &report));
    OK(tactus_get_dimension_handle(manager, "HLAserviceGroup", &dimension));
    OK(tactus_create_region(manager, &dimension, 1, &region));
    OK(tactus_set_range_bounds(manager, region, dimension, (tactus_range){4, 5}));
    OK(tactus_commit_region_modifications(manager, &region, 1));
    OK(tactus_subscribe_interaction_class_with_regions(manager, report, &region, 1));
    ORDER("HLAsetServiceReporting", a, {"HLAreportingState", YES});
    heard(a);
    OK(tactus_publish_interaction_class(a, chat));
    IS(seen(NULL), "");
    OK(tactus_enable_asynchronous_delivery(a));
    HAS(seen(NULL), "service=enableAsynchronousDelivery");
}

static const char SETTINGS[] =
    "<objectModel><objects><objectClass name='Buoy'>"
    "<attribute name='drift' dimensions='X' order='Receive'/><attribute name='light'/>"
    "</objectClass></objects><dimensions><dimension name='X' upperBound='100'/></dimensions>"
    "<time><timeStamp dataType='HLAfloat64Time'/></time><switches exceptionReporting='Enabled'/>"
    "<updateRates><updateRate><name>Slow</name><rate>2</rate></updateRate></updateRates>"
    "<dataTypes><enumeratedDataTypes><enumeratedData name='Hue' representation='HLAoctet'>"
    "<enumerator name='Red' value='7'/></enumeratedData></enumeratedDataTypes></dataTypes>"
    "</objectModel>";

static tactus_object_class add_buoys(void)
{
    tactus_federate *bringer = connected();
    tactus_object_class buoy;
    OK(tactus_join(bringer, OPTIONS(tactus_setup, .fom = model_of(SETTINGS, "buoy.xml")), 1));
    OK(tactus_get_object_class_handle(bringer, "Buoy", &buoy));
    return buoy;
}

Test(managing, subscriptions_are_reported_for_each_update_rate)
{
    tactus_object_class buoy = add_buoys();
    tactus_federate *a = joined("a", 0);
    tactus_attribute drift;
    add_manager();
    listen_to(NAMES("HLAreportObjectClassSubscription"));
    OK(tactus_get_attribute_handle(a, buoy, "drift", &drift));
    OK(tactus_set_update_rate(a, buoy, &drift, 1, "Slow"));
    OK(tactus_subscribe_object_class_attributes(a, buoy, NULL, 0));
    HAS(answer_to("HLArequestSubscriptions", a), "maxUpdateRate=Slow attributeList=[#2];");
    HAS(diary, "numberOfClasses=2 objectClass=#2 active=true maxUpdateRate=HLAdefault");
}

Test(managing, the_models_switch_has_exceptions_reported_for_a_standard_federate_only)
{
    add_buoys();
    tactus_federate *a = joined("a", 0), *b = joined("b", STANDARD);
    add_manager();
    listen_to(NAMES("HLAreportException"));
    GIVES(TIME_REGULATION_IS_NOT_ENABLED, tactus_disable_time_regulation(a));
    IS(seen(a), "");
    GIVES(TIME_REGULATION_IS_NOT_ENABLED, tactus_disable_time_regulation(b));
    HAS(seen(NULL), "federate=#3 service=disableTimeRegulation");
}

static void note_regions(tactus_federate *self, const tactus_reflection *it, void *context)
{
    (void)self;
    *(size_t *)context = it->region_count;
}

Test(managing, regions_are_conveyed_only_to_the_federate_whose_switch_is_set)
{
    tactus_object_class buoy = add_buoys();
    tactus_federate *a = joined("a", 0), *receivers[] = {joined("b", 0), joined("c", 0)};
    size_t counts[] = {9, 9};
    tactus_attribute_region use = {.count = 1};
    tactus_attribute drift;
    tactus_dimension x;
    tactus_object object;
    start();
    ORDER("HLAmanager.HLAfederate.HLAadjust.HLAsetSwitches", receivers[0],
          {"HLAconveyRegionDesignatorSets", YES});
    for (size_t i = 0; i < 2; i++) {
        OK(tactus_set_callbacks(receivers[i], OPTIONS(tactus_callbacks, .context = &counts[i],
                                                      .reflect_attribute_values = note_regions)));
        OK(tactus_subscribe_object_class_attributes(receivers[i], buoy, NULL, 0));
    }
    OK(tactus_get_attribute_handle(a, buoy, "drift", &drift));
    OK(tactus_get_dimension_handle(a, "X", &x));
    OK(tactus_create_region(a, &x, 1, &use.region));
    OK(tactus_set_range_bounds(a, use.region, x, (tactus_range){1, 2}));
    OK(tactus_commit_region_modifications(a, &use.region, 1));
    use.attributes = &drift;
    OK(tactus_publish_object_class_attributes(a, buoy, NULL, 0));
    OK(tactus_register_object_instance_with_regions(a, buoy, &use, 1, NULL, &object));
    OK(update(a, object, drift, "x", UNTIMED));
    heard(receivers[0]);
    heard(receivers[1]);
    CHECK(counts[0] == 1 && counts[1] == 0);
}

Test(managing, the_current_fdd_reads_back_with_its_settings_and_types)
{
    add_buoys();
    add_manager();
    OK(tactus_set_callbacks(manager,
                            OPTIONS(tactus_callbacks, .reflect_attribute_values = keep_value)));
    refresh(watch("HLAfederation", NAMES("HLAcurrentFDD")));
    heard(manager);
    tactus_federate *a = connected();
    OK(tactus_join(
        a, OPTIONS(tactus_setup, .federation = "copy", .fom = model_of(last_text, "fdd")), 1));
    HAS(last_text, "<exceptionReporting isEnabled=\"true\"/>");
    HAS(last_text, "<value>7</value>");
    free(last_text);
    double hertz = 0;
    uint64_t bound = 0;
    tactus_dimension x;
    OK(tactus_get_update_rate_value(a, "Slow", &hertz));
    OK(tactus_get_dimension_handle(a, "X", &x));
    OK(tactus_get_dimension_upper_bound(a, x, &bound));
    CHECK(hertz == 2 && bound == 100);
}

Test(managing, a_standard_creator_may_bring_its_own_mim)
{
    static const char MIM[] =
        "<objectModel><objects><objectClass name='HLAmanager'><objectClass name='HLAfederation'>"
        "<attribute name='HLAMIMdesignator'/></objectClass></objectClass></objects></objectModel>";
    tactus_federate *creator = joined("creator", STANDARD);
    OK(tactus_resign_federation_execution(creator, TACTUS_RESIGN_NO_ACTION));
    OK(tactus_create_federation_execution(
        creator, OPTIONS(tactus_federation_options, .fom = model_of(MIM, "mine.xml"))));
    add_manager_as(STANDARD);
    refresh(watch("HLAfederation", NAMES("HLAMIMdesignator")));
    HAS(seen(NULL), "MIMdesignator=mine.xml");
    listen_to(NAMES("HLAreportMIMdata"));
    HAS(answer_to("HLArequestMIMdata", NULL), "MIMdata=<objectModel><objects><objectClassname=");
}

static const char DIRECTING[] =
    "<objectModel><objects><objectClass><name>Tree</name><directedInteraction><name>Chat</name>"
    "</directedInteraction></objectClass></objects></objectModel>";

Test(managing, directed_interactions_are_declared_counted_and_reported)
{
    OK(tactus_fom_load_text(the_model, DIRECTING, strlen(DIRECTING), "directing.xml"));
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_object elm = named_object(a, tree, "elm");
    start();
    listen_to(NAMES("HLAreportDirectedInteractionPublication",
                    "HLAreportDirectedInteractionSubscription",
                    "HLAreportDirectedInteractionsSent"));
    ORDER("HLApublishObjectClassDirectedInteractions", a, {"HLAobjectClass", HANDLE(tree.id)},
          {"HLAinteractionClassList", ONLY(chat.id)});
    heard(a);
    OK(tactus_send_directed_interaction(a, chat, elm, NULL, 0, UNTIMED, NULL));
    OK(send_chat(a, "plain", UNTIMED));
    IS(answer_to("HLArequestPublications", a),
       "DirectedInteractionPublication: federate=#1 numberOfClasses=1 objectClass=#4 "
       "interactionClassList=[#4]; ");
    IS(answer_to("HLArequestSubscriptions", a),
       "DirectedInteractionSubscription: federate=#1 numberOfClasses=0 interactionClassList=[]; ");
    HAS(answer_to("HLArequestDirectedInteractionsSent", a),
        "=[{HLAinteractionClass:#4,HLAinteractionCount:1}]");
}

Test(managing, switches_of_hla4_are_set_and_reflected)
{
    tactus_federate *a = joined("a", 0);
    start();
    watch("HLAmanager.HLAfederate", NAMES("HLAattributeScopeAdvisory", "HLAautomaticResignAction"));
    seen(NULL);
    ORDER("HLAmanager.HLAfederate.HLAadjust.HLAsetSwitches", a, {"HLAattributeScopeAdvisory", YES},
          {"HLAautomaticResignAction", YES});
    heard(a);
    tactus_resign_action action = TACTUS_RESIGN_NO_ACTION;
    OK(tactus_get_automatic_resign_directive(a, &action));
    CHECK(action == TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES);
    GIVES(ATTRIBUTE_SCOPE_ADVISORY_SWITCH_IS_ON, tactus_enable_attribute_scope_advisory_switch(a));
    IS(seen(a), "2: automaticResignAction=DivestOwnership; 2: attributeScopeAdvisory=Enabled; ");
}

static const char *wanted_parameter;
static uint8_t kept_value[128];
static size_t kept_size;

static void keep_parameter(tactus_federate *self, const tactus_interaction *it, void *context)
{
    (void)context;
    for (const tactus_parameter_value *each = it->values; each < it->values + it->count; each++) {
        const char *name = NULL;
        OK(tactus_get_parameter_name(self, it->interaction_class, each->parameter, &name));
        if (strcmp(name, wanted_parameter) == 0 && each->size <= sizeof kept_value)
            memcpy(kept_value, each->data, kept_size = each->size);
    }
}

/* Whether the last report that the manager now gets has this value. */
static bool last_reported(tactus_federate *subject, const char *parameter, tactus_bytes value)
{
    wanted_parameter = parameter;
    seen(subject);
    return kept_size == value.size && memcmp(kept_value, value.data, value.size) == 0;
}

Test(managing, a_manager_of_hla4_has_the_encodings_of_that_edition)
{
    tactus_federate *a = joined("a", PUBLISHES);
    start();
    OK(tactus_use_hla4_management(manager));
    OK(tactus_set_callbacks(manager,
                            OPTIONS(tactus_callbacks, .receive_interaction = keep_parameter)));
    ORDER("HLAmanager.HLAfederate.HLAadjust.HLAsetSwitches", a, {"HLAautomaticResignAction", YES});
    ORDER("HLArequestInteractionTransportationTypeChange", a,
          {"HLAinteractionClass", HANDLE(chat.id)}, {"HLAtransportation", HANDLE(2)});
    HEARS(a, "HLAbestEffort now Chat");
    tactus_resign_action action = TACTUS_RESIGN_NO_ACTION;
    OK(tactus_get_automatic_resign_directive(a, &action));
    CHECK(action == TACTUS_RESIGN_DELETE_OBJECTS);
    listen_to(NAMES("HLAreportInteractionsSent", "HLAreportServiceInvocation"));
    ORDER("HLArequestInteractionsSent", a, NOTHING);
    CHECK(last_reported(a, "HLAtransportation", HANDLE(TACTUS_TRANSPORTATION_BEST_EFFORT)));
    OK(tactus_set_switch(a, TACTUS_SWITCH_SERVICE_REPORTING, true));
    OK(tactus_reserve_object_instance_name(a, "x"));
    CHECK(last_reported(a, "HLAsuppliedArguments",
                        BYTES("\0\0\0\1"
                              "\0\0\0\65"
                              "\0\0\0\4\0n\0a\0m\0e"
                              "\0\0\0\1\0x")));
    OK(tactus_reserve_object_instance_name(a, "y"));
    CHECK(last_reported(a, "HLAserviceType", BYTES("\0\2")));
}

Test(managing, a_mim_of_hla4_gives_every_manager_its_encodings)
{
    static const char MIM[] =
        "<objectModel><interactions><interactionClass><name>HLAmanager</name><interactionClass>"
        "<name>HLAfederate</name><parameter><name>HLAfederate</name>"
        "<dataType>HLAfederateReference</dataType></parameter>"
        "</interactionClass></interactionClass></interactions></objectModel>";
    OK(tactus_fom_load_text(the_model, MIM, strlen(MIM), "mim.xml"));
    tactus_federate *a = joined("a", STANDARD);
    start();
    ORDER("HLAmanager.HLAfederate.HLAadjust.HLAsetSwitches", a, {"HLAautomaticResignAction", NO});
    heard(a);
    tactus_resign_action action = TACTUS_RESIGN_NO_ACTION;
    OK(tactus_get_automatic_resign_directive(a, &action));
    CHECK(action == TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES);
}
