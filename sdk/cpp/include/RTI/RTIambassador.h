/* The services. Each throws the exceptions that IEEE 1516.1-2010 lists for it. */
#ifndef TACTUS_RTI_RTIAMBASSADOR_H
#define TACTUS_RTI_RTIAMBASSADOR_H

#include <RTI/FederateAmbassador.h>
#include <RTI/LogicalTimeFactory.h>
#include <RTI/RangeBounds.h>

namespace rti1516e {

class RTI_EXPORT RTIambassador {
protected:
    RTIambassador() noexcept;

public:
    virtual ~RTIambassador();

    /* Federation management, apart from saves. */
    virtual void connect(FederateAmbassador &listener, CallbackModel model,
                         const std::wstring &settings = L"") = 0;
    virtual void disconnect() = 0;
    virtual void createFederationExecution(const std::wstring &federation,
                                           const std::wstring &module,
                                           const std::wstring &timeType = L"") = 0;
    virtual void createFederationExecution(const std::wstring &federation,
                                           const std::vector<std::wstring> &modules,
                                           const std::wstring &timeType = L"") = 0;
    virtual void createFederationExecutionWithMIM(const std::wstring &federation,
                                                  const std::vector<std::wstring> &modules,
                                                  const std::wstring &mim,
                                                  const std::wstring &timeType = L"") = 0;
    virtual void destroyFederationExecution(const std::wstring &federation) = 0;
    virtual void listFederationExecutions() = 0;
    virtual FederateHandle joinFederationExecution(
        const std::wstring &type, const std::wstring &federation,
        const std::vector<std::wstring> &modules = std::vector<std::wstring>()) = 0;
    virtual FederateHandle joinFederationExecution(
        const std::wstring &name, const std::wstring &type, const std::wstring &federation,
        const std::vector<std::wstring> &modules = std::vector<std::wstring>()) = 0;
    virtual void resignFederationExecution(ResignAction action) = 0;
    virtual void registerFederationSynchronizationPoint(const std::wstring &label,
                                                        const VariableLengthData &tag) = 0;
    virtual void registerFederationSynchronizationPoint(const std::wstring &label,
                                                        const VariableLengthData &tag,
                                                        const FederateHandleSet &members) = 0;
    virtual void synchronizationPointAchieved(const std::wstring &label,
                                              bool successfully = true) = 0;

    /* Save and restore. */
    virtual void requestFederationSave(const std::wstring &label) = 0;
    virtual void requestFederationSave(const std::wstring &label, const LogicalTime &time) = 0;
    virtual void federateSaveBegun() = 0;
    virtual void federateSaveComplete() = 0;
    virtual void federateSaveNotComplete() = 0;
    virtual void abortFederationSave() = 0;
    virtual void queryFederationSaveStatus() = 0;
    virtual void requestFederationRestore(const std::wstring &label) = 0;
    virtual void federateRestoreComplete() = 0;
    virtual void federateRestoreNotComplete() = 0;
    virtual void abortFederationRestore() = 0;
    virtual void queryFederationRestoreStatus() = 0;

    /* Declaration management. */
    virtual void publishObjectClassAttributes(ObjectClassHandle objectClass,
                                              const AttributeHandleSet &attributes) = 0;
    virtual void unpublishObjectClass(ObjectClassHandle objectClass) = 0;
    virtual void unpublishObjectClassAttributes(ObjectClassHandle objectClass,
                                                const AttributeHandleSet &attributes) = 0;
    virtual void publishInteractionClass(InteractionClassHandle interactionClass) = 0;
    virtual void unpublishInteractionClass(InteractionClassHandle interactionClass) = 0;
    virtual void subscribeObjectClassAttributes(ObjectClassHandle objectClass,
                                                const AttributeHandleSet &attributes,
                                                bool active = true,
                                                const std::wstring &updateRate = L"") = 0;
    virtual void unsubscribeObjectClass(ObjectClassHandle objectClass) = 0;
    virtual void unsubscribeObjectClassAttributes(ObjectClassHandle objectClass,
                                                  const AttributeHandleSet &attributes) = 0;
    virtual void subscribeInteractionClass(InteractionClassHandle interactionClass,
                                           bool active = true) = 0;
    virtual void unsubscribeInteractionClass(InteractionClassHandle interactionClass) = 0;

    /* Object management. */
    virtual void reserveObjectInstanceName(const std::wstring &name) = 0;
    virtual void releaseObjectInstanceName(const std::wstring &name) = 0;
    virtual void reserveMultipleObjectInstanceName(const std::set<std::wstring> &names) = 0;
    virtual void releaseMultipleObjectInstanceName(const std::set<std::wstring> &names) = 0;
    virtual ObjectInstanceHandle registerObjectInstance(ObjectClassHandle objectClass) = 0;
    virtual ObjectInstanceHandle registerObjectInstance(ObjectClassHandle objectClass,
                                                        const std::wstring &name) = 0;
    virtual void updateAttributeValues(ObjectInstanceHandle object,
                                       const AttributeHandleValueMap &values,
                                       const VariableLengthData &tag) = 0;
    virtual MessageRetractionHandle updateAttributeValues(ObjectInstanceHandle object,
                                                          const AttributeHandleValueMap &values,
                                                          const VariableLengthData &tag,
                                                          const LogicalTime &time) = 0;
    virtual void sendInteraction(InteractionClassHandle interactionClass,
                                 const ParameterHandleValueMap &values,
                                 const VariableLengthData &tag) = 0;
    virtual MessageRetractionHandle sendInteraction(InteractionClassHandle interactionClass,
                                                    const ParameterHandleValueMap &values,
                                                    const VariableLengthData &tag,
                                                    const LogicalTime &time) = 0;
    virtual void deleteObjectInstance(ObjectInstanceHandle object,
                                      const VariableLengthData &tag) = 0;
    virtual MessageRetractionHandle deleteObjectInstance(ObjectInstanceHandle object,
                                                         const VariableLengthData &tag,
                                                         const LogicalTime &time) = 0;
    virtual void localDeleteObjectInstance(ObjectInstanceHandle object) = 0;
    virtual void requestAttributeValueUpdate(ObjectInstanceHandle object,
                                             const AttributeHandleSet &attributes,
                                             const VariableLengthData &tag) = 0;
    virtual void requestAttributeValueUpdate(ObjectClassHandle objectClass,
                                             const AttributeHandleSet &attributes,
                                             const VariableLengthData &tag) = 0;
    virtual void requestAttributeTransportationTypeChange(ObjectInstanceHandle object,
                                                          const AttributeHandleSet &attributes,
                                                          TransportationType transportation) = 0;
    virtual void queryAttributeTransportationType(ObjectInstanceHandle object,
                                                  AttributeHandle attribute) = 0;
    virtual void requestInteractionTransportationTypeChange(InteractionClassHandle interactionClass,
                                                            TransportationType transportation) = 0;
    virtual void queryInteractionTransportationType(FederateHandle sender,
                                                    InteractionClassHandle interactionClass) = 0;

    /* Ownership management. */
    virtual void unconditionalAttributeOwnershipDivestiture(
        ObjectInstanceHandle object, const AttributeHandleSet &attributes) = 0;
    virtual void negotiatedAttributeOwnershipDivestiture(ObjectInstanceHandle object,
                                                         const AttributeHandleSet &attributes,
                                                         const VariableLengthData &tag) = 0;
    virtual void confirmDivestiture(ObjectInstanceHandle object,
                                    const AttributeHandleSet &attributes,
                                    const VariableLengthData &tag) = 0;
    virtual void attributeOwnershipAcquisition(ObjectInstanceHandle object,
                                               const AttributeHandleSet &attributes,
                                               const VariableLengthData &tag) = 0;
    virtual void attributeOwnershipAcquisitionIfAvailable(ObjectInstanceHandle object,
                                                          const AttributeHandleSet &attributes) = 0;
    virtual void attributeOwnershipReleaseDenied(ObjectInstanceHandle object,
                                                 const AttributeHandleSet &attributes) = 0;
    virtual void attributeOwnershipDivestitureIfWanted(ObjectInstanceHandle object,
                                                       const AttributeHandleSet &attributes,
                                                       AttributeHandleSet &divested) = 0;
    virtual void cancelNegotiatedAttributeOwnershipDivestiture(
        ObjectInstanceHandle object, const AttributeHandleSet &attributes) = 0;
    virtual void cancelAttributeOwnershipAcquisition(ObjectInstanceHandle object,
                                                     const AttributeHandleSet &attributes) = 0;
    virtual void queryAttributeOwnership(ObjectInstanceHandle object,
                                         AttributeHandle attribute) = 0;
    virtual bool isAttributeOwnedByFederate(ObjectInstanceHandle object,
                                            AttributeHandle attribute) = 0;

    /* Time management. */
    virtual void enableTimeRegulation(const LogicalTimeInterval &lookahead) = 0;
    virtual void disableTimeRegulation() = 0;
    virtual void enableTimeConstrained() = 0;
    virtual void disableTimeConstrained() = 0;
    virtual void timeAdvanceRequest(const LogicalTime &time) = 0;
    virtual void timeAdvanceRequestAvailable(const LogicalTime &time) = 0;
    virtual void nextMessageRequest(const LogicalTime &time) = 0;
    virtual void nextMessageRequestAvailable(const LogicalTime &time) = 0;
    virtual void flushQueueRequest(const LogicalTime &time) = 0;
    virtual void enableAsynchronousDelivery() = 0;
    virtual void disableAsynchronousDelivery() = 0;
    virtual bool queryGALT(LogicalTime &time) = 0;
    virtual void queryLogicalTime(LogicalTime &time) = 0;
    virtual bool queryLITS(LogicalTime &time) = 0;
    virtual void modifyLookahead(const LogicalTimeInterval &lookahead) = 0;
    virtual void queryLookahead(LogicalTimeInterval &lookahead) = 0;
    virtual void retract(MessageRetractionHandle retraction) = 0;
    virtual void changeAttributeOrderType(ObjectInstanceHandle object,
                                          const AttributeHandleSet &attributes,
                                          OrderType order) = 0;
    virtual void changeInteractionOrderType(InteractionClassHandle interactionClass,
                                            OrderType order) = 0;

    /* Data distribution management. */
    virtual RegionHandle createRegion(const DimensionHandleSet &dimensions) = 0;
    virtual void commitRegionModifications(const RegionHandleSet &regions) = 0;
    virtual void deleteRegion(const RegionHandle &region) = 0;
    virtual ObjectInstanceHandle registerObjectInstanceWithRegions(
        ObjectClassHandle objectClass,
        const AttributeHandleSetRegionHandleSetPairVector &pairs) = 0;
    virtual ObjectInstanceHandle registerObjectInstanceWithRegions(
        ObjectClassHandle objectClass, const AttributeHandleSetRegionHandleSetPairVector &pairs,
        const std::wstring &name) = 0;
    virtual void associateRegionsForUpdates(
        ObjectInstanceHandle object, const AttributeHandleSetRegionHandleSetPairVector &pairs) = 0;
    virtual void unassociateRegionsForUpdates(
        ObjectInstanceHandle object, const AttributeHandleSetRegionHandleSetPairVector &pairs) = 0;
    virtual void subscribeObjectClassAttributesWithRegions(
        ObjectClassHandle objectClass, const AttributeHandleSetRegionHandleSetPairVector &pairs,
        bool active = true, const std::wstring &updateRate = L"") = 0;
    virtual void unsubscribeObjectClassAttributesWithRegions(
        ObjectClassHandle objectClass,
        const AttributeHandleSetRegionHandleSetPairVector &pairs) = 0;
    virtual void subscribeInteractionClassWithRegions(InteractionClassHandle interactionClass,
                                                      const RegionHandleSet &regions,
                                                      bool active = true) = 0;
    virtual void unsubscribeInteractionClassWithRegions(InteractionClassHandle interactionClass,
                                                        const RegionHandleSet &regions) = 0;
    virtual void sendInteractionWithRegions(InteractionClassHandle interactionClass,
                                            const ParameterHandleValueMap &values,
                                            const RegionHandleSet &regions,
                                            const VariableLengthData &tag) = 0;
    virtual MessageRetractionHandle sendInteractionWithRegions(
        InteractionClassHandle interactionClass, const ParameterHandleValueMap &values,
        const RegionHandleSet &regions, const VariableLengthData &tag, const LogicalTime &time) = 0;
    virtual void requestAttributeValueUpdateWithRegions(
        ObjectClassHandle objectClass, const AttributeHandleSetRegionHandleSetPairVector &pairs,
        const VariableLengthData &tag) = 0;

    /* Support services. */
    virtual ResignAction getAutomaticResignDirective() = 0;
    virtual void setAutomaticResignDirective(ResignAction action) = 0;
    virtual FederateHandle getFederateHandle(const std::wstring &name) = 0;
    virtual std::wstring getFederateName(FederateHandle handle) = 0;
    virtual ObjectClassHandle getObjectClassHandle(const std::wstring &name) = 0;
    virtual std::wstring getObjectClassName(ObjectClassHandle objectClass) = 0;
    virtual ObjectClassHandle getKnownObjectClassHandle(ObjectInstanceHandle object) = 0;
    virtual ObjectInstanceHandle getObjectInstanceHandle(const std::wstring &name) = 0;
    virtual std::wstring getObjectInstanceName(ObjectInstanceHandle object) = 0;
    virtual AttributeHandle getAttributeHandle(ObjectClassHandle objectClass,
                                               const std::wstring &name) = 0;
    virtual std::wstring getAttributeName(ObjectClassHandle objectClass,
                                          AttributeHandle attribute) = 0;
    virtual double getUpdateRateValue(const std::wstring &updateRate) = 0;
    virtual double getUpdateRateValueForAttribute(ObjectInstanceHandle object,
                                                  AttributeHandle attribute) = 0;
    virtual InteractionClassHandle getInteractionClassHandle(const std::wstring &name) = 0;
    virtual std::wstring getInteractionClassName(InteractionClassHandle interactionClass) = 0;
    virtual ParameterHandle getParameterHandle(InteractionClassHandle interactionClass,
                                               const std::wstring &name) = 0;
    virtual std::wstring getParameterName(InteractionClassHandle interactionClass,
                                          ParameterHandle parameter) = 0;
    virtual OrderType getOrderType(const std::wstring &name) = 0;
    virtual std::wstring getOrderName(OrderType order) = 0;
    virtual TransportationType getTransportationType(const std::wstring &name) = 0;
    virtual std::wstring getTransportationName(TransportationType transportation) = 0;
    virtual DimensionHandleSet getAvailableDimensionsForClassAttribute(
        ObjectClassHandle objectClass, AttributeHandle attribute) = 0;
    virtual DimensionHandleSet getAvailableDimensionsForInteractionClass(
        InteractionClassHandle interactionClass) = 0;
    virtual DimensionHandle getDimensionHandle(const std::wstring &name) = 0;
    virtual std::wstring getDimensionName(DimensionHandle dimension) = 0;
    virtual unsigned long getDimensionUpperBound(DimensionHandle dimension) = 0;
    virtual DimensionHandleSet getDimensionHandleSet(RegionHandle region) = 0;
    virtual RangeBounds getRangeBounds(RegionHandle region, DimensionHandle dimension) = 0;
    virtual void setRangeBounds(RegionHandle region, DimensionHandle dimension,
                                const RangeBounds &bounds) = 0;
    virtual unsigned long normalizeFederateHandle(FederateHandle handle) = 0;
    virtual unsigned long normalizeServiceGroup(ServiceGroup group) = 0;
    virtual void enableObjectClassRelevanceAdvisorySwitch() = 0;
    virtual void disableObjectClassRelevanceAdvisorySwitch() = 0;
    virtual void enableAttributeRelevanceAdvisorySwitch() = 0;
    virtual void disableAttributeRelevanceAdvisorySwitch() = 0;
    virtual void enableAttributeScopeAdvisorySwitch() = 0;
    virtual void disableAttributeScopeAdvisorySwitch() = 0;
    virtual void enableInteractionRelevanceAdvisorySwitch() = 0;
    virtual void disableInteractionRelevanceAdvisorySwitch() = 0;

    /* Running callbacks. */
    virtual bool evokeCallback(double leastSeconds) = 0;
    virtual bool evokeMultipleCallbacks(double leastSeconds, double mostSeconds) = 0;
    virtual void enableCallbacks() = 0;
    virtual void disableCallbacks() = 0;

    /* The time factory, and handles from their encodings. */
    virtual RTI_UNIQUE_PTR<LogicalTimeFactory> getTimeFactory() const = 0;
    virtual FederateHandle decodeFederateHandle(const VariableLengthData &encoded) const = 0;
    virtual ObjectClassHandle decodeObjectClassHandle(const VariableLengthData &encoded) const = 0;
    virtual InteractionClassHandle decodeInteractionClassHandle(
        const VariableLengthData &encoded) const = 0;
    virtual ObjectInstanceHandle decodeObjectInstanceHandle(
        const VariableLengthData &encoded) const = 0;
    virtual AttributeHandle decodeAttributeHandle(const VariableLengthData &encoded) const = 0;
    virtual ParameterHandle decodeParameterHandle(const VariableLengthData &encoded) const = 0;
    virtual DimensionHandle decodeDimensionHandle(const VariableLengthData &encoded) const = 0;
    virtual MessageRetractionHandle decodeMessageRetractionHandle(
        const VariableLengthData &encoded) const = 0;
    virtual RegionHandle decodeRegionHandle(const VariableLengthData &encoded) const = 0;
};

} // namespace rti1516e

#endif
