/* Ownership management. */
#include "ambassador/ambassador.h"

namespace tac {

void Ambassador::unconditionalAttributeOwnershipDivestiture(ObjectInstanceHandle object,
                                                            const AttributeHandleSet &attributes)
{
    Array set(attributes);
    session.check(tactus_unconditional_attribute_ownership_divestiture(federate, to_c(object),
                                                                       set.data, set.count));
}

void Ambassador::negotiatedAttributeOwnershipDivestiture(ObjectInstanceHandle object,
                                                         const AttributeHandleSet &attributes,
                                                         const VariableLengthData &tag)
{
    Array set(attributes);
    session.check(tactus_negotiated_attribute_ownership_divestiture(
        federate, to_c(object), set.data, set.count, to_c(tag)));
}

void Ambassador::confirmDivestiture(ObjectInstanceHandle object,
                                    const AttributeHandleSet &attributes,
                                    const VariableLengthData &tag)
{
    Array set(attributes);
    session.check(
        tactus_confirm_divestiture(federate, to_c(object), set.data, set.count, to_c(tag)));
}

void Ambassador::attributeOwnershipAcquisition(ObjectInstanceHandle object,
                                               const AttributeHandleSet &attributes,
                                               const VariableLengthData &tag)
{
    Array set(attributes);
    session.check(tactus_attribute_ownership_acquisition(federate, to_c(object), set.data,
                                                         set.count, to_c(tag)));
}

void Ambassador::attributeOwnershipAcquisitionIfAvailable(ObjectInstanceHandle object,
                                                          const AttributeHandleSet &attributes)
{
    Array set(attributes);
    session.check(tactus_attribute_ownership_acquisition_if_available(federate, to_c(object),
                                                                      set.data, set.count));
}

void Ambassador::attributeOwnershipReleaseDenied(ObjectInstanceHandle object,
                                                 const AttributeHandleSet &attributes)
{
    Array set(attributes);
    session.check(
        tactus_attribute_ownership_release_denied(federate, to_c(object), set.data, set.count));
}

void Ambassador::attributeOwnershipDivestitureIfWanted(ObjectInstanceHandle object,
                                                       const AttributeHandleSet &attributes,
                                                       AttributeHandleSet &divested)
{
    Lock lock(session);
    Array set(attributes);
    const tactus_attribute *given = nullptr;
    size_t count = 0;
    session.check(tactus_attribute_ownership_divestiture_if_wanted(federate, to_c(object), set.data,
                                                                   set.count, &given, &count));
    divested = set_of(given, count);
}

void Ambassador::cancelNegotiatedAttributeOwnershipDivestiture(ObjectInstanceHandle object,
                                                               const AttributeHandleSet &attributes)
{
    Array set(attributes);
    session.check(tactus_cancel_negotiated_attribute_ownership_divestiture(federate, to_c(object),
                                                                           set.data, set.count));
}

void Ambassador::cancelAttributeOwnershipAcquisition(ObjectInstanceHandle object,
                                                     const AttributeHandleSet &attributes)
{
    Array set(attributes);
    session.check(
        tactus_cancel_attribute_ownership_acquisition(federate, to_c(object), set.data, set.count));
}

void Ambassador::queryAttributeOwnership(ObjectInstanceHandle object, AttributeHandle attribute)
{
    session.check(tactus_query_attribute_ownership(federate, to_c(object), to_c(attribute)));
}

bool Ambassador::isAttributeOwnedByFederate(ObjectInstanceHandle object, AttributeHandle attribute)
{
    bool owned;
    session.check(
        tactus_is_attribute_owned_by_federate(federate, to_c(object), to_c(attribute), &owned));
    return owned;
}

} // namespace tac
