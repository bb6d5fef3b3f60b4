/* Every call and callback of the protocol, with one test for each service group. */
#include "fedpro/script.h"

// NOLINTBEGIN(bugprone-suspicious-missing-comma): the long lines of a script are split

TestSuite(services, .timeout = SUITE_TIMEOUT, .init = begin_scripts, .fini = end_scripts);

static void create_in_every_way(void)
{
    give_name("mim", FIELD(1, text_field(1, "mim.xml"), text_field(2, "<objectModel/>")));
    SCRIPT("a list_federation_executions ! NotConnected", "a connect_with_credentials [] = []",
           "a connect ! AlreadyConnected",
           "a create_federation_execution_with_time g fom HLAinteger64Time",
           "a create_federation_execution_with_modules h [fom]",
           "a create_federation_execution_with_modules_and_time i [fom fom] HLAinteger64Time",
           "a create_federation_execution_with_mim j [fom] mim",
           "a create_federation_execution_with_mim_and_time k [fom] mim HLAinteger64Time",
           "a create_federation_execution_with_time l fom Other ! CouldNotCreateLogicalTimeFactory",
           "a create_federation_execution g fom ! FederationExecutionAlreadyExists",
           "a destroy_federation_execution j", "a list_federation_executions",
           "a < report_federation_executions [[g HLAinteger64Time] [h HLAfloat64Time] [i "
           "HLAinteger64Time] [k HLAinteger64Time]]",
           "a destroy_federation_execution - ! FederationExecutionDoesNotExist",
           "a join_federation_execution kind - ! FederationExecutionDoesNotExist",
           "a join_federation_execution kind g = [* HLAinteger64Time]", "a query_logical_time = 0i",
           "a disconnect ! FederateIsExecutionMember",
           "a resign_federation_execution 6 ! InvalidResignAction",
           "a resign_federation_execution 5",
           "a join_federation_execution_with_modules kind h [fom] = [* HLAfloat64Time]",
           "a resign_federation_execution 5", "a disconnect", "a disconnect");
}

Test(services, federation_management)
{
    create_in_every_way();
    join_two();
    SCRIPT(
        "c connect_with_configuration_and_credentials old [] = [0 0 2]", "c disconnect",
        "c connect_with_configuration [- - colour=red] = *", "c disconnect",
        "c connect_with_configuration old = [0 0 2]",
        "c join_federation_execution_with_name_and_modules C other f [fom] = [>C HLAfloat64Time]",
        "a list_federation_execution_members f",
        "a < report_federation_execution_members f [[A kind] [B kind] [C other]]",
        "a list_federation_execution_members none",
        "a < report_federation_execution_does_not_exist none",
        "a register_federation_synchronization_point_with_set p tag [A B]",
        "a < synchronization_point_registration_succeeded p",
        "a < announce_synchronization_point p tag", "b < announce_synchronization_point p tag",
        "b register_federation_synchronization_point p",
        "b < synchronization_point_registration_failed p 0",
        "b register_federation_synchronization_point_with_set q - [[junk]] ! InvalidFederateHandle",
        "c synchronization_point_achieved p 1 ! SynchronizationPointLabelNotAnnounced",
        "a synchronization_point_achieved p 1", "b synchronization_point_achieved p 0",
        "a < federation_synchronized p [B]", "b < federation_synchronized p [B]");
    SCRIPT("a get_interaction_class_handle HLAresignFederationExecution = >Resign",
           "a get_parameter_handle Resign HLAfederate = >who",
           "a get_parameter_handle Resign HLAresignAction = >how",
           "a publish_interaction_class Resign");
    /* Only to HLA 4 is zero a resign action. */
    for (const char *victim = "B"; victim; victim = *victim == 'B' ? "C" : NULL) {
        give_name("values",
                  MESSAGE(FIELD(1, FIELD(1, named("who")), FIELD(2, field_of(named(victim), 1))),
                          FIELD(1, FIELD(1, named("how")), FIELD(2, word_bytes(0)))));
        SCRIPT("a send_interaction Resign values");
    }
    SCRIPT("b < federate_resigned *", "b query_logical_time ! FederateNotExecutionMember",
           "c < connection_lost *", "c query_logical_time ! NotConnected",
           "a register_federation_synchronization_point_with_set q - [A B]",
           "a < synchronization_point_registration_failed q 1");
    expect_all_played(FEDERATION);
}

Test(services, save_and_restore)
{
    join_two();
    SCRIPT("a request_federation_save s", "a < initiate_federate_save s",
           "b < initiate_federate_save s", "a publish_interaction_class Horn ! SaveInProgress",
           "a federate_save_begun", "b federate_save_begun", "a federate_save_complete",
           "a query_federation_save_status", "a < federation_save_status_response *",
           "b federate_save_complete", "a < federation_saved", "b < federation_saved",
           "a query_federation_save_status", "a < federation_save_status_response [[A 0] [B 0]]",
           "a request_federation_save_with_time t 3", "a < initiate_federate_save_with_time t 3",
           "b < initiate_federate_save_with_time t 3", "b federate_save_begun",
           "b federate_save_not_complete", "a < federation_not_saved 1",
           "b < federation_not_saved 1", "a request_federation_save u",
           "a < initiate_federate_save u", "b < initiate_federate_save u",
           "b abort_federation_save", "a < federation_not_saved 5", "b < federation_not_saved 5",
           "a request_federation_restore none", "a < request_federation_restore_failed none");
    const char *const ENDS[][4] = {
        {"b federate_restore_not_complete", "a < federation_not_restored 1",
         "b < federation_not_restored 1"},
        {"b abort_federation_restore", "a < federation_not_restored 4",
         "b < federation_not_restored 4"},
        {"b federate_restore_complete", "a < federation_restored", "b < federation_restored"}};
    for (size_t i = 0; i < TAC_COUNT(ENDS); i++) {
        SCRIPT("a request_federation_restore s", "a < request_federation_restore_succeeded s",
               "a < federation_restore_begun", "b < federation_restore_begun",
               "a < initiate_federate_restore s A A", "b < initiate_federate_restore s B B",
               "a federate_restore_complete", "a query_federation_restore_status",
               "a < federation_restore_status_response *");
        play_script(ENDS[i]);
    }
    SCRIPT("a query_federation_restore_status", "a < federation_restore_status_response [[A] [B]]");
    expect_all_played(SAVES);
}

Test(services, declaration_management)
{
    join_two();
    SCRIPT(
        "a set_object_class_relevance_advisory_switch 1",
        "a set_interaction_relevance_advisory_switch 1",
        "a publish_object_class_attributes Car [x y]", "a publish_interaction_class Horn",
        "b subscribe_object_class_attributes Car [x]",
        "a < start_registration_for_object_class Car",
        "b subscribe_object_class_attributes_passively Car [x]",
        "a < stop_registration_for_object_class Car",
        "b subscribe_object_class_attributes_with_rate Car [x] Slow",
        "a < start_registration_for_object_class Car",
        "b subscribe_object_class_attributes_passively_with_rate Car [x] Slow",
        "a < stop_registration_for_object_class Car",
        "b subscribe_object_class_attributes_with_rate Car [x] Fast ! InvalidUpdateRateDesignator",
        "b subscribe_object_class_attributes Car []", "b subscribe_interaction_class Horn",
        "a < turn_interactions_on Horn", "b subscribe_interaction_class_passively Horn",
        "a < turn_interactions_off Horn", "b subscribe_interaction_class Horn",
        "a < turn_interactions_on Horn", "b unsubscribe_interaction_class Horn",
        "a < turn_interactions_off Horn", "b subscribe_object_class_attributes Car [x]",
        "a < start_registration_for_object_class Car",
        "b unsubscribe_object_class_attributes Car [x]",
        "a < stop_registration_for_object_class Car", "b subscribe_object_class_attributes Car [y]",
        "a < start_registration_for_object_class Car", "b unsubscribe_object_class Car",
        "a < stop_registration_for_object_class Car", "a unpublish_interaction_class Horn",
        "a send_interaction Horn ! InteractionClassNotPublished",
        "a unpublish_object_class_attributes Car [x]", "a register_object_instance Car = >car",
        "a is_attribute_owned_by_federate car x = 0", "a is_attribute_owned_by_federate car y = 1",
        "b subscribe_object_class_attributes_passively Car [y]",
        "b < discover_object_instance car Car * A");
    SCRIPT("a publish_object_class_directed_interactions Car [Order]",
           "b subscribe_object_class_directed_interactions Car [Order]",
           "a send_directed_interaction Order car [] unowned",
           "b subscribe_object_class_directed_interactions_universally Car [Order]",
           "b unsubscribe_object_class_directed_interactions Car",
           "b unsubscribe_object_class_directed_interactions_with_set Car [Order]",
           "a unpublish_object_class_directed_interactions_with_set Car [Order]",
           "a send_directed_interaction Order car ! InteractionClassNotPublished",
           "a publish_object_class_directed_interactions Car [Order]",
           "a unpublish_object_class_directed_interactions Car",
           "a send_directed_interaction Order car ! InteractionClassNotPublished",
           "a unpublish_object_class Car",
           "a register_object_instance Car ! ObjectClassNotPublished",
           "a publish_object_class_attributes [junk] [x] ! ObjectClassNotDefined",
           "a publish_object_class_attributes Car [[junk]] ! AttributeNotDefined");
    expect_all_played(DECLARATIONS);
}

static void reserve_names(void)
{
    SCRIPT("a reserve_object_instance_name van",
           "a < object_instance_name_reservation_succeeded van",
           "b reserve_object_instance_name van", "b < object_instance_name_reservation_failed van",
           "b reserve_object_instance_name HLAvan ! IllegalName",
           "b reserve_multiple_object_instance_names ! NameSetWasEmpty",
           "b reserve_multiple_object_instance_names m van",
           "b < multiple_object_instance_name_reservation_failed m van",
           "b reserve_multiple_object_instance_names m n o",
           "b < multiple_object_instance_name_reservation_succeeded m n o",
           "b release_multiple_object_instance_names m n", "b release_object_instance_name o",
           "b release_object_instance_name n ! ObjectInstanceNameNotReserved");
}

static void change_transportation(void)
{
    SCRIPT("a request_attribute_transportation_type_change van [x] best_effort",
           "a < confirm_attribute_transportation_type_change van [x] best_effort",
           "b query_attribute_transportation_type van x",
           "b < report_attribute_transportation_type van x best_effort",
           "a request_interaction_transportation_type_change Horn best_effort",
           "a < confirm_interaction_transportation_type_change Horn best_effort",
           "b query_interaction_transportation_type A Horn",
           "b < report_interaction_transportation_type A Horn best_effort",
           "a request_interaction_transportation_type_change Horn [junk] ! "
           "InvalidTransportationTypeHandle",
           "a change_default_attribute_transportation_type Car [y] best_effort",
           "a register_object_instance Car = >car", "b < discover_object_instance car Car * A",
           "a update_attribute_values car [[y 1]]",
           "b < reflect_attribute_values car [[y 1]] - best_effort A");
}

Test(services, object_management)
{
    join_two();
    reserve_names();
    SCRIPT("a publish_object_class_attributes Car [x y]", "a publish_interaction_class Horn",
           "a publish_object_class_directed_interactions Car [Order]",
           "b subscribe_interaction_class Horn",
           "b subscribe_object_class_directed_interactions_universally Car [Order]",
           "b subscribe_object_class_attributes Car [x y]",
           "a register_object_instance_with_name Car van = >van",
           "b < discover_object_instance van Car van A",
           "a update_attribute_values van [[x 1] [y]] tag",
           "b < reflect_attribute_values van [[x 1] [y]] tag reliable A",
           "a send_interaction Horn [[pitch high]] tag",
           "b < receive_interaction Horn [[pitch high]] tag reliable A",
           "a send_directed_interaction Order van [] tag",
           "b < receive_directed_interaction Order van [] tag reliable A",
           "a update_attribute_values_with_time van [[x 2]] - 3 = []",
           "b < reflect_attribute_values_with_time van [[x 2]] - reliable A - 3",
           "a enable_time_regulation 1", "a < time_regulation_enabled 0",
           "a send_interaction_with_time Horn [] - 4 = [1 >sent]",
           "b < receive_interaction_with_time Horn [] - reliable A - 4 1 0 sent",
           "a send_directed_interaction_with_time Order van [] - 5 = [1 >sent]",
           "b < receive_directed_interaction_with_time Order van [] - reliable A 5 1 0 sent",
           "b request_instance_attribute_value_update van [x] why",
           "a < provide_attribute_value_update van [x] why",
           "b request_class_attribute_value_update Car [y] why",
           "a < provide_attribute_value_update van [y] why",
           "a set_attribute_relevance_advisory_switch 1",
           "a < turn_updates_on_for_object_instance van [x y]",
           "b set_attribute_scope_advisory_switch 1", "b < attributes_in_scope van [x y]",
           "b subscribe_object_class_attributes_with_rate Car [x] Slow",
           "a < turn_updates_on_for_object_instance_with_rate van [x] Slow",
           "a set_attribute_relevance_advisory_switch 0",
           "a unconditional_attribute_ownership_divestiture van [y]",
           "b < attributes_out_of_scope van [y]", "b set_attribute_scope_advisory_switch 0",
           "a set_attribute_relevance_advisory_switch 1",
           "a < turn_updates_on_for_object_instance_with_rate van [x] Slow",
           "b subscribe_object_class_attributes_passively_with_rate Car [x] Slow",
           "a < turn_updates_off_for_object_instance van [x]",
           "b subscribe_object_class_attributes_with_rate Car [x] Slow",
           "a < turn_updates_on_for_object_instance_with_rate van [x] Slow",
           "b subscribe_object_class_attributes_passively_with_rate Car [x] Daily "
           "! InvalidUpdateRateDesignator",
           "b subscribe_object_class_attributes_passively Car [x]",
           "a < turn_updates_off_for_object_instance van [x]",
           "a set_attribute_relevance_advisory_switch 0");
    change_transportation();
    SCRIPT("b local_delete_object_instance van", "b < discover_object_instance van Car van A",
           "a delete_object_instance car gone", "b < remove_object_instance car gone A",
           "a delete_object_instance_with_time van late 9 = [1 >sent]",
           "b < remove_object_instance_with_time van late A 9 1 0 sent");
    expect_all_played(OBJECTS);
}

Test(services, ownership_management)
{
    join_two();
    SCRIPT(
        "a publish_object_class_attributes Car [x y]",
        "b publish_object_class_attributes Car [x y]",
        "b subscribe_object_class_attributes Car [x y]", "a register_object_instance Car = >car",
        "b < discover_object_instance car Car * A",
        "b attribute_ownership_acquisition_if_available car [x] any",
        "b < attribute_ownership_unavailable car [x] any",
        "b attribute_ownership_acquisition car [x] please",
        "a < request_attribute_ownership_release car [x] please",
        "a attribute_ownership_release_denied car [x] no",
        "b < attribute_ownership_unavailable car [x] no",
        "b attribute_ownership_acquisition car [x]",
        "a < request_attribute_ownership_release car [x]",
        "b cancel_attribute_ownership_acquisition car [x]",
        "b < confirm_attribute_ownership_acquisition_cancellation car [x]",
        "b attribute_ownership_acquisition car [x]",
        "a < request_attribute_ownership_release car [x]",
        "a attribute_ownership_divestiture_if_wanted car [x y] here = [x]",
        "b < attribute_ownership_acquisition_notification car [x] here",
        "b is_attribute_owned_by_federate car x = 1",
        "a negotiated_attribute_ownership_divestiture car [y] offer",
        "b < request_attribute_ownership_assumption car [y] offer",
        "a cancel_negotiated_attribute_ownership_divestiture car [y]",
        "a confirm_divestiture car [y] ! AttributeDivestitureWasNotRequested",
        "b negotiated_attribute_ownership_divestiture car [x] back",
        "a < request_attribute_ownership_assumption car [x] back",
        "a attribute_ownership_acquisition car [x] mine",
        "b < request_divestiture_confirmation car [x] mine", "b confirm_divestiture car [x] yours",
        "a < attribute_ownership_acquisition_notification car [x] yours",
        "a unconditional_attribute_ownership_divestiture car [y] free",
        "b < request_attribute_ownership_assumption car [y] free",
        "b query_attribute_ownership car [y [junk]] ! AttributeNotDefined",
        "b query_attribute_ownership car [x y]", "b < inform_attribute_ownership car [x] A",
        "b < attribute_is_not_owned car [y]",
        "b get_object_class_handle HLAmanager.HLAfederation = >Whole",
        "b get_attribute_handle Whole HLAfederationName = >title",
        "b subscribe_object_class_attributes Whole [title]",
        "b < discover_object_instance >whole Whole *", "b query_attribute_ownership whole [title]",
        "b < attribute_is_owned_by_rti whole [title]");
    expect_all_played(OWNERSHIP);
}

Test(services, time_management)
{
    join_two();
    SCRIPT(
        "a publish_object_class_attributes Car [x y]", "a publish_interaction_class Horn",
        "b subscribe_interaction_class Horn", "b subscribe_object_class_attributes Car [x y]",
        "b query_galt = []", "a enable_time_regulation [short] ! InvalidLookahead",
        "a enable_time_regulation 1", "b enable_time_constrained", "a < time_regulation_enabled 0",
        "b < time_constrained_enabled 0", "a modify_lookahead 2", "a query_lookahead = 2",
        "a send_interaction_with_time Horn [] - 1 ! InvalidLogicalTime",
        "a send_interaction_with_time Horn [] - 3 = [1 >first]",
        "a send_interaction_with_time Horn [] - 20 = [1 >second]",
        "a time_advance_request [short] ! InvalidLogicalTime", "a time_advance_request 8",
        "a < time_advance_grant 8", "b query_galt = [1 10]", "b query_lits = [1 3]",
        "b next_message_request 9",
        "b < receive_interaction_with_time Horn [] - reliable A - 3 1 1 first",
        "b < time_advance_grant 3", "b query_logical_time = 3",
        "b time_advance_request 2 ! LogicalTimeAlreadyPassed", "b next_message_request_available 4",
        "b < time_advance_grant 4", "b time_advance_request_available 10",
        "b < time_advance_grant 10", "b flush_queue_request 30",
        "b < receive_interaction_with_time Horn [] - reliable A - 20 1 1 second",
        "b < flush_queue_grant 10 20", "b enable_asynchronous_delivery",
        "a retract first ! MessageCanNoLongerBeRetracted",
        "a retract A ! InvalidMessageRetractionHandle", "a retract second",
        "b < request_retraction second",
        "a change_interaction_order_type Horn 2 ! InvalidOrderType",
        "a change_interaction_order_type Horn 0", "a send_interaction_with_time Horn [] - 1 = []",
        "b < receive_interaction_with_time Horn [] - reliable A - 1",
        "a change_default_attribute_order_type Car [x] 0", "a register_object_instance Car = >car",
        "b < discover_object_instance car Car * A", "a change_attribute_order_type car [y] 0",
        "a update_attribute_values_with_time car [[x 1] [y 2]] - 1 = []",
        "b < reflect_attribute_values_with_time car [[x 1] [y 2]] - reliable A - 1",
        "b disable_asynchronous_delivery",
        "b disable_asynchronous_delivery ! AsynchronousDeliveryAlreadyDisabled",
        "b disable_time_constrained", "b disable_time_constrained ! TimeConstrainedIsNotEnabled",
        "a disable_time_regulation", "a query_lookahead ! TimeRegulationIsNotEnabled");
    expect_all_played(TIME);
}

Test(services, data_distribution_management)
{
    join_two();
    SCRIPT("a create_region [Lane] = >near", "a create_region [Lane] = >far",
           "b create_region [Lane] = >view", "a set_range_bounds near Lane [0 10]",
           "a set_range_bounds far Lane [50 60]", "b set_range_bounds view Lane [5 20]",
           "a commit_region_modifications [near far]", "b commit_region_modifications [view]",
           "b get_range_bounds near Lane ! InvalidRegion",
           "b get_dimension_handle_set near ! InvalidRegion",
           "b delete_region near ! RegionNotCreatedByThisFederate",
           "b set_convey_region_designator_sets_switch 1",
           "a publish_object_class_attributes Car [x y]", "a publish_interaction_class Horn",
           "b subscribe_object_class_attributes_with_regions Car [[[x] [view]]] 1",
           "b subscribe_object_class_attributes_with_regions_and_rate Car [[[y] [view]]] 1 Fast ! "
           "InvalidUpdateRateDesignator",
           "b subscribe_object_class_attributes_with_regions_and_rate Car [[[y] [view]]] 1 Slow",
           "b subscribe_interaction_class_with_regions Horn 1 [view]",
           "a register_object_instance_with_regions Car [[[x y] [far]]] = >car",
           "a reserve_object_instance_name van",
           "a < object_instance_name_reservation_succeeded van",
           "a register_object_instance_with_name_and_regions Car [[[x y] [near]]] van = >van",
           "b < discover_object_instance van Car van A",
           "b get_update_rate_value_for_attribute van y = 2",
           "b request_attribute_value_update_with_regions Car [[[x] [view]]] why",
           "a < provide_attribute_value_update van [x] why",
           "a associate_regions_for_updates car [[[x] [near]]]",
           "b < discover_object_instance car Car * A",
           "a unassociate_regions_for_updates car [[[x] [near]]]",
           "a update_attribute_values car [[x unseen]]", "a update_attribute_values van [[x 1]]",
           "b < reflect_attribute_values van [[x 1]] - reliable A [[[Lane [0 10]]]]",
           "a send_interaction_with_regions Horn [] [far] unseen",
           "a send_interaction_with_regions Horn [] [near] seen",
           "b < receive_interaction Horn [] seen reliable A [[[Lane [0 10]]]]",
           "a send_interaction_with_regions_and_time Horn [] [near] seen 4 = []",
           "b < receive_interaction_with_time Horn [] seen reliable A [[[Lane [0 10]]]] 4",
           "b unsubscribe_object_class_attributes_with_regions Car [[[x y] [view]]]",
           "b query_galt = *", "a set_attribute_relevance_advisory_switch 1", "a query_galt = *",
           "b subscribe_object_class_attributes_with_regions_and_rate Car [[[x] [view]]] 1 Slow",
           "a < turn_updates_on_for_object_instance_with_rate van [x] Slow",
           "a set_attribute_relevance_advisory_switch 0",
           "b unsubscribe_object_class_attributes_with_regions Car [[[x] [view]]]",
           "b delete_region view ! RegionInUseForUpdateOrSubscription",
           "b unsubscribe_interaction_class_with_regions Horn [view]", "b delete_region view");
    expect_all_played(REGIONS);
}

static void turn_switches(void)
{
    static const char *const OWN[] = {"object_class_relevance_advisory",
                                      "attribute_relevance_advisory",
                                      "attribute_scope_advisory",
                                      "interaction_relevance_advisory",
                                      "convey_region_designator_sets",
                                      "service_reporting",
                                      "exception_reporting"};
    for (size_t i = 0; i < TAC_COUNT(OWN); i++) {
        char *lines[] = {tac_format("b get_%s_switch = 0", OWN[i]),
                         tac_format("b set_%s_switch 1", OWN[i]),
                         tac_format("b get_%s_switch = 1", OWN[i]), NULL};
        play_script((const char *const *)lines);
        for (char **each = lines; *each; each++)
            free(*each);
    }
    SCRIPT("a set_send_service_reports_to_file_switch 0",
           "a set_send_service_reports_to_file_switch 1 ! RTIinternalError",
           "a get_send_service_reports_to_file_switch = 0", "a get_auto_provide_switch = 0",
           "a get_delay_subscription_evaluation_switch = 0",
           "a get_advisories_use_known_class_switch = 1", "a get_allow_relaxed_ddm_switch = 0",
           "a get_non_regulated_grant_switch = 1", "a set_automatic_resign_directive 1",
           "a get_automatic_resign_directive = 1", "a set_automatic_resign_directive 4",
           "a get_automatic_resign_directive = 4");
}

Test(services, support)
{
    join_two();
    SCRIPT(
        "a get_federate_handle B = B", "a get_federate_name B = B",
        "a get_federate_handle C ! NameNotFound",
        "a get_federate_name [junk] ! InvalidFederateHandle",
        "a get_object_class_name Car = HLAobjectRoot.Car",
        "a get_object_class_name [junk] ! InvalidObjectClassHandle",
        "a get_attribute_name Car y = y",
        "a get_interaction_class_name Horn = HLAinteractionRoot.Horn",
        "a get_parameter_name Horn pitch = pitch", "a publish_object_class_attributes Car [x]",
        "a reserve_object_instance_name van", "a < object_instance_name_reservation_succeeded van",
        "a register_object_instance_with_name Car van = >van",
        "a get_known_object_class_handle van = Car", "a get_object_instance_handle van = van",
        "a get_object_instance_name van = van", "a get_update_rate_value Slow = 2",
        "a get_update_rate_value_for_attribute van x", "a get_order_type TimeStamp = 1",
        "a get_order_name 0 = Receive", "a get_transportation_type_handle HLAreliable = reliable",
        "a get_transportation_type_name best_effort = HLAbestEffort",
        "a get_available_dimensions_for_object_class Car = [Lane]",
        "a get_available_dimensions_for_interaction_class Horn = [Lane]",
        "a get_dimension_name Lane = Lane", "a get_dimension_upper_bound Lane = 100",
        "a create_region [Lane] = >region", "a get_dimension_handle_set region = [Lane]",
        "a set_range_bounds region Lane [3 101] ! InvalidRangeBound",
        "a set_range_bounds region Lane [3 7]", "a get_range_bounds region Lane = [3 7]",
        "a normalize_service_group 4 = 4", "a normalize_service_group 7 ! InvalidServiceGroup",
        "a normalize_federate_handle B = 2", "a normalize_object_class_handle Car = 2",
        "a normalize_interaction_class_handle Horn = 2",
        "a normalize_object_instance_handle van = 2654435770",
        "a register_object_instance Car = >car",
        "a normalize_object_instance_handle car = 2654435771");
    turn_switches();
    give_name("stranger", FIELD(1, word_bytes(8), word_bytes(0), word_bytes(77)));
    SCRIPT("a get_federate_name stranger ! FederateHandleNotKnown",
           "a query_interaction_transportation_type stranger Horn ! InvalidFederateHandle");
    expect_all_played(SUPPORT);
}

// NOLINTEND(bugprone-suspicious-missing-comma)
