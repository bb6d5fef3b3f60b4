/* The callbacks. What one is given by reference lives until it returns. */
#ifndef TACTUS_RTI_FEDERATE_AMBASSADOR_H
#define TACTUS_RTI_FEDERATE_AMBASSADOR_H

#include <RTI/LogicalTime.h>
#include <RTI/Typedefs.h>

namespace rti1516e {

class RTI_EXPORT FederateAmbassador {
protected:
    FederateAmbassador();

public:
    virtual ~FederateAmbassador() noexcept = 0;

    /* Federation management. */
    virtual void connectionLost(const std::wstring &reason) = 0;
    virtual void reportFederationExecutions(
        const FederationExecutionInformationVector &federations) = 0;
    virtual void synchronizationPointRegistrationSucceeded(const std::wstring &label) = 0;
    virtual void synchronizationPointRegistrationFailed(
        const std::wstring &label, SynchronizationPointFailureReason reason) = 0;
    virtual void announceSynchronizationPoint(const std::wstring &label,
                                              const VariableLengthData &tag) = 0;
    virtual void federationSynchronized(const std::wstring &label,
                                        const FederateHandleSet &failed) = 0;
    virtual void initiateFederateSave(const std::wstring &label) = 0;
    virtual void initiateFederateSave(const std::wstring &label, const LogicalTime &time) = 0;
    virtual void federationSaved() = 0;
    virtual void federationNotSaved(SaveFailureReason reason) = 0;
    virtual void federationSaveStatusResponse(
        const FederateHandleSaveStatusPairVector &statuses) = 0;
    virtual void requestFederationRestoreSucceeded(const std::wstring &label) = 0;
    virtual void requestFederationRestoreFailed(const std::wstring &label) = 0;
    virtual void federationRestoreBegun() = 0;
    virtual void initiateFederateRestore(const std::wstring &label, const std::wstring &name,
                                         FederateHandle federate) = 0;
    virtual void federationRestored() = 0;
    virtual void federationNotRestored(RestoreFailureReason reason) = 0;
    virtual void federationRestoreStatusResponse(const FederateRestoreStatusVector &statuses) = 0;

    /* Declaration management. */
    virtual void startRegistrationForObjectClass(ObjectClassHandle objectClass) = 0;
    virtual void stopRegistrationForObjectClass(ObjectClassHandle objectClass) = 0;
    virtual void turnInteractionsOn(InteractionClassHandle interactionClass) = 0;
    virtual void turnInteractionsOff(InteractionClassHandle interactionClass) = 0;

    /* Object management. */
    virtual void objectInstanceNameReservationSucceeded(const std::wstring &name) = 0;
    virtual void objectInstanceNameReservationFailed(const std::wstring &name) = 0;
    virtual void multipleObjectInstanceNameReservationSucceeded(
        const std::set<std::wstring> &names) = 0;
    virtual void multipleObjectInstanceNameReservationFailed(
        const std::set<std::wstring> &names) = 0;
    virtual void discoverObjectInstance(ObjectInstanceHandle object, ObjectClassHandle objectClass,
                                        const std::wstring &name) = 0;
    virtual void discoverObjectInstance(ObjectInstanceHandle object, ObjectClassHandle objectClass,
                                        const std::wstring &name, FederateHandle producer) = 0;
    virtual void reflectAttributeValues(ObjectInstanceHandle object,
                                        const AttributeHandleValueMap &values,
                                        const VariableLengthData &tag, OrderType sentOrder,
                                        TransportationType transportation,
                                        SupplementalReflectInfo info) = 0;
    virtual void reflectAttributeValues(ObjectInstanceHandle object,
                                        const AttributeHandleValueMap &values,
                                        const VariableLengthData &tag, OrderType sentOrder,
                                        TransportationType transportation, const LogicalTime &time,
                                        OrderType receivedOrder, SupplementalReflectInfo info) = 0;
    virtual void reflectAttributeValues(ObjectInstanceHandle object,
                                        const AttributeHandleValueMap &values,
                                        const VariableLengthData &tag, OrderType sentOrder,
                                        TransportationType transportation, const LogicalTime &time,
                                        OrderType receivedOrder, MessageRetractionHandle retraction,
                                        SupplementalReflectInfo info) = 0;
    virtual void receiveInteraction(InteractionClassHandle interactionClass,
                                    const ParameterHandleValueMap &values,
                                    const VariableLengthData &tag, OrderType sentOrder,
                                    TransportationType transportation,
                                    SupplementalReceiveInfo info) = 0;
    virtual void receiveInteraction(InteractionClassHandle interactionClass,
                                    const ParameterHandleValueMap &values,
                                    const VariableLengthData &tag, OrderType sentOrder,
                                    TransportationType transportation, const LogicalTime &time,
                                    OrderType receivedOrder, SupplementalReceiveInfo info) = 0;
    virtual void receiveInteraction(InteractionClassHandle interactionClass,
                                    const ParameterHandleValueMap &values,
                                    const VariableLengthData &tag, OrderType sentOrder,
                                    TransportationType transportation, const LogicalTime &time,
                                    OrderType receivedOrder, MessageRetractionHandle retraction,
                                    SupplementalReceiveInfo info) = 0;
    virtual void removeObjectInstance(ObjectInstanceHandle object, const VariableLengthData &tag,
                                      OrderType sentOrder, SupplementalRemoveInfo info) = 0;
    virtual void removeObjectInstance(ObjectInstanceHandle object, const VariableLengthData &tag,
                                      OrderType sentOrder, const LogicalTime &time,
                                      OrderType receivedOrder, SupplementalRemoveInfo info) = 0;
    virtual void removeObjectInstance(ObjectInstanceHandle object, const VariableLengthData &tag,
                                      OrderType sentOrder, const LogicalTime &time,
                                      OrderType receivedOrder, MessageRetractionHandle retraction,
                                      SupplementalRemoveInfo info) = 0;
    virtual void attributesInScope(ObjectInstanceHandle object,
                                   const AttributeHandleSet &attributes) = 0;
    virtual void attributesOutOfScope(ObjectInstanceHandle object,
                                      const AttributeHandleSet &attributes) = 0;
    virtual void provideAttributeValueUpdate(ObjectInstanceHandle object,
                                             const AttributeHandleSet &attributes,
                                             const VariableLengthData &tag) = 0;
    virtual void turnUpdatesOnForObjectInstance(ObjectInstanceHandle object,
                                                const AttributeHandleSet &attributes) = 0;
    virtual void turnUpdatesOnForObjectInstance(ObjectInstanceHandle object,
                                                const AttributeHandleSet &attributes,
                                                const std::wstring &updateRate) = 0;
    virtual void turnUpdatesOffForObjectInstance(ObjectInstanceHandle object,
                                                 const AttributeHandleSet &attributes) = 0;
    virtual void confirmAttributeTransportationTypeChange(ObjectInstanceHandle object,
                                                          AttributeHandleSet attributes,
                                                          TransportationType transportation) = 0;
    virtual void reportAttributeTransportationType(ObjectInstanceHandle object,
                                                   AttributeHandle attribute,
                                                   TransportationType transportation) = 0;
    virtual void confirmInteractionTransportationTypeChange(InteractionClassHandle interactionClass,
                                                            TransportationType transportation) = 0;
    virtual void reportInteractionTransportationType(FederateHandle sender,
                                                     InteractionClassHandle interactionClass,
                                                     TransportationType transportation) = 0;

    /* Ownership management. */
    virtual void requestAttributeOwnershipAssumption(ObjectInstanceHandle object,
                                                     const AttributeHandleSet &attributes,
                                                     const VariableLengthData &tag) = 0;
    virtual void requestDivestitureConfirmation(ObjectInstanceHandle object,
                                                const AttributeHandleSet &attributes) = 0;
    virtual void attributeOwnershipAcquisitionNotification(ObjectInstanceHandle object,
                                                           const AttributeHandleSet &attributes,
                                                           const VariableLengthData &tag) = 0;
    virtual void attributeOwnershipUnavailable(ObjectInstanceHandle object,
                                               const AttributeHandleSet &attributes) = 0;
    virtual void requestAttributeOwnershipRelease(ObjectInstanceHandle object,
                                                  const AttributeHandleSet &attributes,
                                                  const VariableLengthData &tag) = 0;
    virtual void confirmAttributeOwnershipAcquisitionCancellation(
        ObjectInstanceHandle object, const AttributeHandleSet &attributes) = 0;
    virtual void informAttributeOwnership(ObjectInstanceHandle object, AttributeHandle attribute,
                                          FederateHandle owner) = 0;
    virtual void attributeIsNotOwned(ObjectInstanceHandle object, AttributeHandle attribute) = 0;
    virtual void attributeIsOwnedByRTI(ObjectInstanceHandle object, AttributeHandle attribute) = 0;

    /* Time management. */
    virtual void timeRegulationEnabled(const LogicalTime &time) = 0;
    virtual void timeConstrainedEnabled(const LogicalTime &time) = 0;
    virtual void timeAdvanceGrant(const LogicalTime &time) = 0;
    virtual void requestRetraction(MessageRetractionHandle retraction) = 0;
};

} // namespace rti1516e

#endif
