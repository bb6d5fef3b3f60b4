/* An executive for each test, and federates that write down their callbacks. */
#ifndef TESTS_CPP_PARTY_H
#define TESTS_CPP_PARTY_H

#include "checks.h"

#include <RTI/NullFederateAmbassador.h>
#include <functional>

/* A suite's .init and .fini. The executive's address is in $TACTUS_ADDRESS. */
void start_executive();
void stop_executive();

#define FEDERATION_SUITE(name)                                                                     \
    TestSuite(name, .init = start_executive, .fini = stop_executive, .timeout = 60)

std::wstring model_path();

/* Each callback adds a line such as "reflect car Speed=3 tag ro;" to what `heard` returns. */
class Party : public NullFederateAmbassador {
public:
    /* Not connected. */
    Party();
    /* Joined to "road", which the first creates. */
    explicit Party(const std::wstring &name, const std::wstring &time_type = L"");
    ~Party() override;

    RTIambassador *operator->() const
    {
        return rti.get();
    }

    /* Makes a round trip, so that the executive has handled all that this federate has sent. */
    void flush();
    /* The callbacks since the last call, after a flush. */
    std::wstring heard();
    /* Evokes until there is at least one. */
    std::wstring await();

    std::unique_ptr<RTIambassador> rti;
    std::function<void()> in_callback;
    FederateHandle handle, producer;
    ObjectClassHandle car;
    AttributeHandle speed, fuel;
    InteractionClassHandle honk;
    ParameterHandle pitch, length;
    MessageRetractionHandle retraction;

private:
    using Text = const std::wstring &;
    using Tag = const VariableLengthData &;
    using Time = const LogicalTime &;
    using Object = ObjectInstanceHandle;
    using Set = const AttributeHandleSet &;
    using Values = const AttributeHandleValueMap &;
    using Parameters = const ParameterHandleValueMap &;

    void note(Text line);
    std::wstring about(const Object &object, Set attributes);
    std::wstring about(const Object &object, Values values, Tag tag);
    std::wstring about(Parameters values, Tag tag);

    void connectionLost(Text) override;
    void reportFederationExecutions(const FederationExecutionInformationVector &) override;
    void synchronizationPointRegistrationSucceeded(Text) override;
    void synchronizationPointRegistrationFailed(Text, SynchronizationPointFailureReason) override;
    void announceSynchronizationPoint(Text, Tag) override;
    void federationSynchronized(Text, const FederateHandleSet &) override;
    void initiateFederateSave(Text) override;
    void initiateFederateSave(Text, Time) override;
    void federationSaved() override;
    void federationNotSaved(SaveFailureReason) override;
    void federationSaveStatusResponse(const FederateHandleSaveStatusPairVector &) override;
    void requestFederationRestoreSucceeded(Text) override;
    void requestFederationRestoreFailed(Text) override;
    void federationRestoreBegun() override;
    void initiateFederateRestore(Text, Text, FederateHandle) override;
    void federationRestored() override;
    void federationNotRestored(RestoreFailureReason) override;
    void federationRestoreStatusResponse(const FederateRestoreStatusVector &) override;
    void startRegistrationForObjectClass(ObjectClassHandle) override;
    void stopRegistrationForObjectClass(ObjectClassHandle) override;
    void turnInteractionsOn(InteractionClassHandle) override;
    void turnInteractionsOff(InteractionClassHandle) override;
    void objectInstanceNameReservationSucceeded(Text) override;
    void objectInstanceNameReservationFailed(Text) override;
    void multipleObjectInstanceNameReservationSucceeded(const std::set<std::wstring> &) override;
    void multipleObjectInstanceNameReservationFailed(const std::set<std::wstring> &) override;
    void discoverObjectInstance(Object, ObjectClassHandle, Text) override;
    void reflectAttributeValues(Object, Values, Tag, OrderType, TransportationType,
                                SupplementalReflectInfo) override;
    void reflectAttributeValues(Object, Values, Tag, OrderType, TransportationType, Time, OrderType,
                                SupplementalReflectInfo) override;
    void reflectAttributeValues(Object, Values, Tag, OrderType, TransportationType, Time, OrderType,
                                MessageRetractionHandle, SupplementalReflectInfo) override;
    void receiveInteraction(InteractionClassHandle, Parameters, Tag, OrderType, TransportationType,
                            SupplementalReceiveInfo) override;
    void receiveInteraction(InteractionClassHandle, Parameters, Tag, OrderType, TransportationType,
                            Time, OrderType, SupplementalReceiveInfo) override;
    void receiveInteraction(InteractionClassHandle, Parameters, Tag, OrderType, TransportationType,
                            Time, OrderType, MessageRetractionHandle,
                            SupplementalReceiveInfo) override;
    void removeObjectInstance(Object, Tag, OrderType, SupplementalRemoveInfo) override;
    void removeObjectInstance(Object, Tag, OrderType, Time, OrderType,
                              SupplementalRemoveInfo) override;
    void attributesInScope(Object, Set) override;
    void attributesOutOfScope(Object, Set) override;
    void provideAttributeValueUpdate(Object, Set, Tag) override;
    void turnUpdatesOnForObjectInstance(Object, Set) override;
    void turnUpdatesOffForObjectInstance(Object, Set) override;
    void confirmAttributeTransportationTypeChange(Object, AttributeHandleSet,
                                                  TransportationType) override;
    void reportAttributeTransportationType(Object, AttributeHandle, TransportationType) override;
    void confirmInteractionTransportationTypeChange(InteractionClassHandle,
                                                    TransportationType) override;
    void reportInteractionTransportationType(FederateHandle, InteractionClassHandle,
                                             TransportationType) override;
    void requestAttributeOwnershipAssumption(Object, Set, Tag) override;
    void requestDivestitureConfirmation(Object, Set) override;
    void attributeOwnershipAcquisitionNotification(Object, Set, Tag) override;
    void attributeOwnershipUnavailable(Object, Set) override;
    void requestAttributeOwnershipRelease(Object, Set, Tag) override;
    void confirmAttributeOwnershipAcquisitionCancellation(Object, Set) override;
    void informAttributeOwnership(Object, AttributeHandle, FederateHandle) override;
    void attributeIsNotOwned(Object, AttributeHandle) override;
    void attributeIsOwnedByRTI(Object, AttributeHandle) override;
    void timeRegulationEnabled(Time) override;
    void timeConstrainedEnabled(Time) override;
    void timeAdvanceGrant(Time) override;
    void requestRetraction(MessageRetractionHandle) override;

    std::wstring lines;
};

#endif
