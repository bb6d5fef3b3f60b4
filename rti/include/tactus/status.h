/* Status codes, and the macros that every public header shares. */
#ifndef TACTUS_STATUS_H
#define TACTUS_STATUS_H

#ifdef __cplusplus
#define TACTUS_BEGIN_DECLARATIONS extern "C" {
#define TACTUS_END_DECLARATIONS }
#else
#define TACTUS_BEGIN_DECLARATIONS
#define TACTUS_END_DECLARATIONS
#endif

#define TACTUS_API __attribute__((visibility("default")))

TACTUS_BEGIN_DECLARATIONS

/* X(number, constant, name). A name is that of the IEEE 1516.1 exception, where there is one.
 * Numbers never change. */
/* clang-format off */
#define TACTUS_STATUS_TABLE(X) \
    X(0, OK, "OK") \
    X(1, TIMED_OUT, "TimedOut") \
    X(2, END_OF_RUN, "EndOfRun") \
    X(3, INVALID_ARGUMENT, "InvalidArgument") \
    X(4, LIMIT_EXCEEDED, "LimitExceeded") \
    X(5, SYSTEM_ERROR, "SystemError") \
    X(6, CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK, "CallNotAllowedFromWithinCallback") \
    X(7, CALLBACKS_DISABLED, "CallbacksDisabled") \
    X(20, CONNECTION_FAILED, "ConnectionFailed") \
    X(21, CONNECTION_LOST, "ConnectionLost") \
    X(22, PROTOCOL_VERSION_MISMATCH, "ProtocolVersionMismatch") \
    X(23, NOT_CONNECTED, "NotConnected") \
    X(24, ALREADY_CONNECTED, "AlreadyConnected") \
    X(25, UNAUTHORIZED, "Unauthorized") \
    X(40, FEDERATION_EXECUTION_ALREADY_EXISTS, "FederationExecutionAlreadyExists") \
    X(41, FEDERATION_EXECUTION_DOES_NOT_EXIST, "FederationExecutionDoesNotExist") \
    X(42, FEDERATES_CURRENTLY_JOINED, "FederatesCurrentlyJoined") \
    X(43, FEDERATE_ALREADY_EXECUTION_MEMBER, "FederateAlreadyExecutionMember") \
    X(44, FEDERATE_NOT_EXECUTION_MEMBER, "FederateNotExecutionMember") \
    X(45, FEDERATE_IS_EXECUTION_MEMBER, "FederateIsExecutionMember") \
    X(46, FEDERATE_NAME_ALREADY_IN_USE, "FederateNameAlreadyInUse") \
    X(47, FEDERATE_OWNS_ATTRIBUTES, "FederateOwnsAttributes") \
    X(48, INVALID_RESIGN_ACTION, "InvalidResignAction") \
    X(49, INVALID_FEDERATE_HANDLE, "InvalidFederateHandle") \
    X(50, SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED, "SynchronizationPointLabelNotAnnounced") \
    X(51, SYNCHRONIZATION_POINT_LABEL_NOT_UNIQUE, "SynchronizationPointLabelNotUnique") \
    X(52, SYNCHRONIZATION_SET_MEMBER_NOT_JOINED, "SynchronizationSetMemberNotJoined") \
    X(53, COULD_NOT_CREATE_LOGICAL_TIME_FACTORY, "CouldNotCreateLogicalTimeFactory") \
    X(54, SAVE_IN_PROGRESS, "SaveInProgress") \
    X(55, SAVE_NOT_IN_PROGRESS, "SaveNotInProgress") \
    X(56, SAVE_NOT_INITIATED, "SaveNotInitiated") \
    X(57, FEDERATE_HAS_NOT_BEGUN_SAVE, "FederateHasNotBegunSave") \
    X(58, FEDERATE_UNABLE_TO_USE_TIME, "FederateUnableToUseTime") \
    X(59, RESTORE_IN_PROGRESS, "RestoreInProgress") \
    X(60, RESTORE_NOT_IN_PROGRESS, "RestoreNotInProgress") \
    X(61, RESTORE_NOT_REQUESTED, "RestoreNotRequested") \
    X(62, COULD_NOT_INITIATE_RESTORE, "CouldNotInitiateRestore") \
    X(63, FEDERATE_HANDLE_NOT_KNOWN, "FederateHandleNotKnown") \
    X(70, COULD_NOT_OPEN_FDD, "CouldNotOpenFDD") \
    X(71, ERROR_READING_FDD, "ErrorReadingFDD") \
    X(72, INCONSISTENT_FDD, "InconsistentFDD") \
    X(73, COULD_NOT_ENCODE, "CouldNotEncode") \
    X(74, COULD_NOT_DECODE, "CouldNotDecode") \
    X(90, NAME_NOT_FOUND, "NameNotFound") \
    X(91, ILLEGAL_NAME, "IllegalName") \
    X(92, OBJECT_CLASS_NOT_DEFINED, "ObjectClassNotDefined") \
    X(93, ATTRIBUTE_NOT_DEFINED, "AttributeNotDefined") \
    X(94, INTERACTION_CLASS_NOT_DEFINED, "InteractionClassNotDefined") \
    X(95, INTERACTION_PARAMETER_NOT_DEFINED, "InteractionParameterNotDefined") \
    X(96, OBJECT_CLASS_NOT_PUBLISHED, "ObjectClassNotPublished") \
    X(97, INTERACTION_CLASS_NOT_PUBLISHED, "InteractionClassNotPublished") \
    X(98, OBJECT_CLASS_RELEVANCE_ADVISORY_SWITCH_IS_ON, "ObjectClassRelevanceAdvisorySwitchIsOn") \
    X(99, OBJECT_CLASS_RELEVANCE_ADVISORY_SWITCH_IS_OFF, "ObjectClassRelevanceAdvisorySwitchIsOff") \
    X(100, ATTRIBUTE_RELEVANCE_ADVISORY_SWITCH_IS_ON, "AttributeRelevanceAdvisorySwitchIsOn") \
    X(101, ATTRIBUTE_RELEVANCE_ADVISORY_SWITCH_IS_OFF, "AttributeRelevanceAdvisorySwitchIsOff") \
    X(102, INTERACTION_RELEVANCE_ADVISORY_SWITCH_IS_ON, "InteractionRelevanceAdvisorySwitchIsOn") \
    X(103, INTERACTION_RELEVANCE_ADVISORY_SWITCH_IS_OFF, "InteractionRelevanceAdvisorySwitchIsOff") \
    X(104, INVALID_OBJECT_CLASS_HANDLE, "InvalidObjectClassHandle") \
    X(105, INVALID_ATTRIBUTE_HANDLE, "InvalidAttributeHandle") \
    X(106, INVALID_INTERACTION_CLASS_HANDLE, "InvalidInteractionClassHandle") \
    X(107, INVALID_PARAMETER_HANDLE, "InvalidParameterHandle") \
    X(110, OBJECT_INSTANCE_NOT_KNOWN, "ObjectInstanceNotKnown") \
    X(111, OBJECT_INSTANCE_NAME_NOT_RESERVED, "ObjectInstanceNameNotReserved") \
    X(112, OBJECT_INSTANCE_NAME_IN_USE, "ObjectInstanceNameInUse") \
    X(113, ATTRIBUTE_NOT_OWNED, "AttributeNotOwned") \
    X(114, DELETE_PRIVILEGE_NOT_HELD, "DeletePrivilegeNotHeld") \
    X(115, ATTRIBUTE_NOT_PUBLISHED, "AttributeNotPublished") \
    X(116, ATTRIBUTE_ALREADY_OWNED, "AttributeAlreadyOwned") \
    X(117, ATTRIBUTE_ALREADY_BEING_DIVESTED, "AttributeAlreadyBeingDivested") \
    X(118, ATTRIBUTE_ALREADY_BEING_ACQUIRED, "AttributeAlreadyBeingAcquired") \
    X(119, ATTRIBUTE_DIVESTITURE_WAS_NOT_REQUESTED, "AttributeDivestitureWasNotRequested") \
    X(120, ATTRIBUTE_ACQUISITION_WAS_NOT_REQUESTED, "AttributeAcquisitionWasNotRequested") \
    X(121, NO_ACQUISITION_PENDING, "NoAcquisitionPending") \
    X(122, OWNERSHIP_ACQUISITION_PENDING, "OwnershipAcquisitionPending") \
    X(123, NAME_SET_WAS_EMPTY, "NameSetWasEmpty") \
    X(124, ATTRIBUTE_ALREADY_BEING_CHANGED, "AttributeAlreadyBeingChanged") \
    X(125, INTERACTION_CLASS_ALREADY_BEING_CHANGED, "InteractionClassAlreadyBeingChanged") \
    X(126, INVALID_ORDER_TYPE, "InvalidOrderType") \
    X(127, INVALID_ORDER_NAME, "InvalidOrderName") \
    X(128, INVALID_TRANSPORTATION_TYPE, "InvalidTransportationType") \
    X(129, INVALID_TRANSPORTATION_NAME, "InvalidTransportationName") \
    X(130, INVALID_LOGICAL_TIME, "InvalidLogicalTime") \
    X(131, INVALID_LOOKAHEAD, "InvalidLookahead") \
    X(132, LOGICAL_TIME_ALREADY_PASSED, "LogicalTimeAlreadyPassed") \
    X(133, IN_TIME_ADVANCING_STATE, "InTimeAdvancingState") \
    X(134, REQUEST_FOR_TIME_REGULATION_PENDING, "RequestForTimeRegulationPending") \
    X(135, REQUEST_FOR_TIME_CONSTRAINED_PENDING, "RequestForTimeConstrainedPending") \
    X(136, TIME_REGULATION_ALREADY_ENABLED, "TimeRegulationAlreadyEnabled") \
    X(137, TIME_REGULATION_IS_NOT_ENABLED, "TimeRegulationIsNotEnabled") \
    X(138, TIME_CONSTRAINED_ALREADY_ENABLED, "TimeConstrainedAlreadyEnabled") \
    X(139, TIME_CONSTRAINED_IS_NOT_ENABLED, "TimeConstrainedIsNotEnabled") \
    X(140, ASYNCHRONOUS_DELIVERY_ALREADY_ENABLED, "AsynchronousDeliveryAlreadyEnabled") \
    X(141, ASYNCHRONOUS_DELIVERY_ALREADY_DISABLED, "AsynchronousDeliveryAlreadyDisabled") \
    X(142, INVALID_MESSAGE_RETRACTION_HANDLE, "InvalidMessageRetractionHandle") \
    X(143, MESSAGE_CAN_NO_LONGER_BE_RETRACTED, "MessageCanNoLongerBeRetracted") \
    X(180, INVALID_DIMENSION_HANDLE, "InvalidDimensionHandle") \
    X(181, INVALID_REGION, "InvalidRegion") \
    X(182, INVALID_REGION_CONTEXT, "InvalidRegionContext") \
    X(183, INVALID_RANGE_BOUND, "InvalidRangeBound") \
    X(184, REGION_NOT_CREATED_BY_THIS_FEDERATE, "RegionNotCreatedByThisFederate") \
    X(185, REGION_DOES_NOT_CONTAIN_SPECIFIED_DIMENSION, "RegionDoesNotContainSpecifiedDimension") \
    X(186, REGION_IN_USE_FOR_UPDATE_OR_SUBSCRIPTION, "RegionInUseForUpdateOrSubscription") \
    X(187, ATTRIBUTE_SCOPE_ADVISORY_SWITCH_IS_ON, "AttributeScopeAdvisorySwitchIsOn") \
    X(188, ATTRIBUTE_SCOPE_ADVISORY_SWITCH_IS_OFF, "AttributeScopeAdvisorySwitchIsOff") \
    X(195, INVALID_SERVICE_GROUP, "InvalidServiceGroup") \
    X(196, INVALID_UPDATE_RATE_DESIGNATOR, "InvalidUpdateRateDesignator") \
    X(197, REPORT_SERVICE_INVOCATIONS_ARE_SUBSCRIBED, "ReportServiceInvocationsAreSubscribed") \
    X(198, FEDERATE_SERVICE_INVOCATIONS_ARE_BEING_REPORTED_VIA_MOM, \
      "FederateServiceInvocationsAreBeingReportedViaMOM") \
    X(200, INVALID_MODEL, "InvalidModel") \
    X(201, INVALID_COUPLING, "InvalidCoupling") \
    X(202, INVALID_TIME_ADVANCE, "InvalidTimeAdvance") \
    X(203, ZERO_DELAY_LOOP, "ZeroDelayLoop") \
    X(204, MODEL_FAILED, "ModelFailed") \
    X(205, INVALID_SPLIT, "InvalidSplit") \
    X(206, LOOKAHEAD_VIOLATED, "LookaheadViolated") \
    X(207, FEDERATE_FAILED, "FederateFailed") \
    X(208, COULD_NOT_OPEN_FILE, "CouldNotOpenFile") \
    X(209, ERROR_READING_FILE, "ErrorReadingFile") \
    X(210, ALGEBRAIC_LOOP, "AlgebraicLoop") \
    X(211, ZENO_BEHAVIOUR, "ZenoBehaviour") \
    X(212, NOT_FINITE, "NotFinite") \
    X(213, SOLVER_FAILED, "SolverFailed") \
    X(214, NOT_IN_THIS_BUILD, "NotInThisBuild") \
    X(215, INVALID_SPECIFICATION, "InvalidSpecification") \
    X(216, SPECIFICATION_VIOLATED, "SpecificationViolated") \
    X(220, DATA_NOT_FOUND, "DataNotFound") \
    X(221, DATA_ID_IN_USE, "DataIdInUse") \
    X(222, STORE_FAILED, "StoreFailed")

/* What a call returns. TACTUS_OK is zero. A call that is refused changes nothing, and leaves a
 * message with the object that it was made on. */
typedef enum tactus_status {
#define TACTUS_STATUS_CONSTANT(number, constant, name) TACTUS_##constant = (number),
    TACTUS_STATUS_TABLE(TACTUS_STATUS_CONSTANT)
#undef TACTUS_STATUS_CONSTANT
} tactus_status;
/* clang-format on */

/* The name of a status, such as "InvalidLogicalTime"; "UnknownStatus" for any other number. */
TACTUS_API const char *tactus_status_name(tactus_status status);

/* The library's version, such as "0.1.0". */
TACTUS_API const char *tactus_version(void);

TACTUS_END_DECLARATIONS

#endif
