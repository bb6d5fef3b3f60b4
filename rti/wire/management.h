/* What the frames of the management object model say. */
#ifndef TAC_WIRE_MANAGEMENT_H
#define TAC_WIRE_MANAGEMENT_H

#include <stdbool.h>

/* What a federate counts: X(CONSTANT, name, parameter). HLArequest<name> asks for HLAreport<name>,
 * which has the counts in that parameter. Messages are reported for each transportation type.
 */
#define TAC_TALLIES(X)                                                                             \
    X(UPDATES_SENT, "UpdatesSent", "HLAupdateCounts")                                              \
    X(REFLECTIONS_RECEIVED, "ReflectionsReceived", "HLAreflectCounts")                             \
    X(INTERACTIONS_SENT, "InteractionsSent", "HLAinteractionCounts")                               \
    X(INTERACTIONS_RECEIVED, "InteractionsReceived", "HLAinteractionCounts")                       \
    X(OBJECTS_UPDATED, "ObjectInstancesUpdated", "HLAobjectInstanceCounts")                        \
    X(OBJECTS_REFLECTED, "ObjectInstancesReflected", "HLAobjectInstanceCounts")                    \
    X(DIRECTED_SENT, "DirectedInteractionsSent", "HLAinteractionCounts")                           \
    X(DIRECTED_RECEIVED, "DirectedInteractionsReceived", "HLAinteractionCounts")

#define TAC_TALLY_CONSTANT(constant, name, parameter) TAC_##constant,
typedef enum tac_tally_kind { TAC_TALLIES(TAC_TALLY_CONSTANT) TAC_TALLY_KINDS } tac_tally_kind;

/* What the subscribers of HLAfederate need of each step. */
typedef enum tac_time_watch { TAC_WATCH_STATE = 1, TAC_WATCH_DURATIONS = 2 } tac_time_watch;

/* The parameters of an interaction that becomes a command, and the fields that they go in. */
typedef enum tac_mom_command_parameters {
    TAC_WITH_OBJECT = 1 << 0,
    TAC_WITH_OBJECT_CLASS = 1 << 1,
    TAC_WITH_INTERACTION_CLASS = 1 << 2,
    TAC_WITH_ATTRIBUTES = 1 << 3,
    TAC_WITH_STAMP = 1 << 4, /* these two in `time` */
    TAC_WITH_LOOKAHEAD = 1 << 5,
    TAC_WITH_ACTIVE = 1 << 6, /* these three in `flag` */
    TAC_WITH_SUCCESS = 1 << 7,
    TAC_WITH_ORDER = 1 << 8,
    TAC_WITH_LABEL = 1 << 9, /* these two in `data`, as UTF-8 */
    TAC_WITH_TRANSPORTATION = 1 << 10,
    TAC_WITH_REMOVAL = 1 << 11,     /* a tag in `data`, and a time; both are optional */
    TAC_WITH_OWNERSHIP = 1 << 12,   /* one attribute, and in `flag` whether it is to be owned */
    TAC_WITH_SAVING = 1 << 13,      /* no parameter: it travels as a saving_command */
    TAC_WITH_INTERACTIONS = 1 << 14 /* a list of those classes, in `attributes` */
} tac_mom_command_parameters;

#define TAC_MOM_SERVICE(name) "HLAfederate.HLAservice.HLA" name

/* What a federate does at a manager's request: X(CONSTANT, path, parameters). Saves hold their
 * numbers, so a new one goes at the end. */
/* clang-format off */
#define TAC_COMMANDS(X) \
    X(ACHIEVE_POINT, TAC_MOM_SERVICE("synchronizationPointAchieved"), TAC_WITH_LABEL) \
    X(BEGIN_SAVE, TAC_MOM_SERVICE("federateSaveBegun"), TAC_WITH_SAVING) \
    X(END_SAVE, TAC_MOM_SERVICE("federateSaveComplete"), TAC_WITH_SAVING | TAC_WITH_SUCCESS) \
    X(END_RESTORE, TAC_MOM_SERVICE("federateRestoreComplete"), TAC_WITH_SAVING | TAC_WITH_SUCCESS) \
    X(PUBLISH_OBJECT, TAC_MOM_SERVICE("publishObjectClassAttributes"), \
      TAC_WITH_OBJECT_CLASS | TAC_WITH_ATTRIBUTES) \
    X(UNPUBLISH_OBJECT, TAC_MOM_SERVICE("unpublishObjectClassAttributes"), \
      TAC_WITH_OBJECT_CLASS | TAC_WITH_ATTRIBUTES) \
    X(PUBLISH_INTERACTION, TAC_MOM_SERVICE("publishInteractionClass"), TAC_WITH_INTERACTION_CLASS) \
    X(UNPUBLISH_INTERACTION, TAC_MOM_SERVICE("unpublishInteractionClass"), \
      TAC_WITH_INTERACTION_CLASS) \
    X(SUBSCRIBE_OBJECT, TAC_MOM_SERVICE("subscribeObjectClassAttributes"), \
      TAC_WITH_OBJECT_CLASS | TAC_WITH_ATTRIBUTES | TAC_WITH_ACTIVE) \
    X(UNSUBSCRIBE_OBJECT, TAC_MOM_SERVICE("unsubscribeObjectClassAttributes"), \
      TAC_WITH_OBJECT_CLASS | TAC_WITH_ATTRIBUTES) \
    X(SUBSCRIBE_INTERACTION, TAC_MOM_SERVICE("subscribeInteractionClass"), \
      TAC_WITH_INTERACTION_CLASS | TAC_WITH_ACTIVE) \
    X(UNSUBSCRIBE_INTERACTION, TAC_MOM_SERVICE("unsubscribeInteractionClass"), \
      TAC_WITH_INTERACTION_CLASS) \
    X(DELETE, TAC_MOM_SERVICE("deleteObjectInstance"), TAC_WITH_OBJECT | TAC_WITH_REMOVAL) \
    X(DELETE_LOCALLY, TAC_MOM_SERVICE("localDeleteObjectInstance"), TAC_WITH_OBJECT) \
    X(TRANSPORT_ATTRIBUTES, TAC_MOM_SERVICE("requestAttributeTransportationTypeChange"), \
      TAC_WITH_OBJECT | TAC_WITH_ATTRIBUTES | TAC_WITH_TRANSPORTATION) \
    X(TRANSPORT_INTERACTION, TAC_MOM_SERVICE("requestInteractionTransportationTypeChange"), \
      TAC_WITH_INTERACTION_CLASS | TAC_WITH_TRANSPORTATION) \
    X(DIVEST, TAC_MOM_SERVICE("unconditionalAttributeOwnershipDivestiture"), \
      TAC_WITH_OBJECT | TAC_WITH_ATTRIBUTES) \
    X(REGULATE, TAC_MOM_SERVICE("enableTimeRegulation"), TAC_WITH_LOOKAHEAD) \
    X(STOP_REGULATING, TAC_MOM_SERVICE("disableTimeRegulation"), 0) \
    X(CONSTRAIN, TAC_MOM_SERVICE("enableTimeConstrained"), 0) \
    X(UNCONSTRAIN, TAC_MOM_SERVICE("disableTimeConstrained"), 0) \
    X(ADVANCE, TAC_MOM_SERVICE("timeAdvanceRequest"), TAC_WITH_STAMP) \
    X(ADVANCE_AVAILABLE, TAC_MOM_SERVICE("timeAdvanceRequestAvailable"), TAC_WITH_STAMP) \
    X(NEXT_MESSAGE, TAC_MOM_SERVICE("nextMessageRequest"), TAC_WITH_STAMP) \
    X(NEXT_MESSAGE_AVAILABLE, TAC_MOM_SERVICE("nextMessageRequestAvailable"), TAC_WITH_STAMP) \
    X(FLUSH, TAC_MOM_SERVICE("flushQueueRequest"), TAC_WITH_STAMP) \
    X(DELIVER_AT_ONCE, TAC_MOM_SERVICE("enableAsynchronousDelivery"), 0) \
    X(DELIVER_IN_ADVANCES, TAC_MOM_SERVICE("disableAsynchronousDelivery"), 0) \
    X(MODIFY_LOOKAHEAD, TAC_MOM_SERVICE("modifyLookahead"), TAC_WITH_LOOKAHEAD) \
    X(ORDER_ATTRIBUTES, TAC_MOM_SERVICE("changeAttributeOrderType"), \
      TAC_WITH_OBJECT | TAC_WITH_ATTRIBUTES | TAC_WITH_ORDER) \
    X(ORDER_INTERACTION, TAC_MOM_SERVICE("changeInteractionOrderType"), \
      TAC_WITH_INTERACTION_CLASS | TAC_WITH_ORDER) \
    X(MODIFY_OWNERSHIP, "HLAfederate.HLAadjust.HLAmodifyAttributeState", \
      TAC_WITH_OBJECT | TAC_WITH_OWNERSHIP) \
    X(PUBLISH_DIRECTED, TAC_MOM_SERVICE("publishObjectClassDirectedInteractions"), \
      TAC_WITH_OBJECT_CLASS | TAC_WITH_INTERACTIONS) \
    X(UNPUBLISH_DIRECTED, TAC_MOM_SERVICE("unpublishObjectClassDirectedInteractions"), \
      TAC_WITH_OBJECT_CLASS | TAC_WITH_INTERACTIONS) \
    X(SUBSCRIBE_DIRECTED, TAC_MOM_SERVICE("subscribeObjectClassDirectedInteractions"), \
      TAC_WITH_OBJECT_CLASS | TAC_WITH_INTERACTIONS) \
    X(UNSUBSCRIBE_DIRECTED, TAC_MOM_SERVICE("unsubscribeObjectClassDirectedInteractions"), \
      TAC_WITH_OBJECT_CLASS | TAC_WITH_INTERACTIONS) \
    /* `object` is a tactus_switch, and `flag` its value; or `flag` is an HLAresignAction */ \
    X(SET_SWITCH, "HLAfederate.HLAadjust.HLAsetSwitches", 0) \
    X(SET_RESIGN_ACTION, "HLAfederate.HLAadjust.HLAsetSwitches", 0)

#define TAC_COMMAND_CONSTANT(constant, path, parameters) TAC_COMMAND_##constant,
typedef enum tac_mom_command_kind { TAC_COMMANDS(TAC_COMMAND_CONSTANT) TAC_COMMAND_KINDS } tac_mom_command_kind;

/* The switches of a federate that HLA 4 has added to the MOM: X(name, CONSTANT of tactus_switch). */
#define TAC_HLA4_SWITCHES(X) \
    X("HLAobjectClassRelevanceAdvisory", OBJECT_CLASS_RELEVANCE_ADVISORY) \
    X("HLAattributeRelevanceAdvisory", ATTRIBUTE_RELEVANCE_ADVISORY) \
    X("HLAattributeScopeAdvisory", ATTRIBUTE_SCOPE_ADVISORY) \
    X("HLAinteractionRelevanceAdvisory", INTERACTION_RELEVANCE_ADVISORY) \
    X("HLAserviceReporting", SERVICE_REPORTING) \
    X("HLAexceptionReporting", EXCEPTION_REPORTING) \
    X("HLAsendServiceReportsToFile", SEND_SERVICE_REPORTS_TO_FILE)
/* clang-format on */

static inline bool tac_command_lists_interactions(unsigned kind)
{
    return kind >= TAC_COMMAND_PUBLISH_DIRECTED && kind <= TAC_COMMAND_UNSUBSCRIBE_DIRECTED;
}

#endif
