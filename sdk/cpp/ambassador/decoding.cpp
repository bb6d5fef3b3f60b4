/* The time factory, and handles from their encodings. */
#include "ambassador/ambassador.h"

namespace tac {

RTI_UNIQUE_PTR<LogicalTimeFactory> Ambassador::getTimeFactory() const
{
    return HLAlogicalTimeFactoryFactory::makeLogicalTimeFactory(
        time_type_name(session.require_joined()));
}

FederateHandle Ambassador::decodeFederateHandle(const VariableLengthData &encoded) const
{
    session.require_joined();
    return FederateHandleFriend::decode(encoded);
}

ObjectClassHandle Ambassador::decodeObjectClassHandle(const VariableLengthData &encoded) const
{
    session.require_joined();
    return ObjectClassHandleFriend::decode(encoded);
}

InteractionClassHandle Ambassador::decodeInteractionClassHandle(
    const VariableLengthData &encoded) const
{
    session.require_joined();
    return InteractionClassHandleFriend::decode(encoded);
}

ObjectInstanceHandle Ambassador::decodeObjectInstanceHandle(const VariableLengthData &encoded) const
{
    session.require_joined();
    return ObjectInstanceHandleFriend::decode(encoded);
}

AttributeHandle Ambassador::decodeAttributeHandle(const VariableLengthData &encoded) const
{
    session.require_joined();
    return AttributeHandleFriend::decode(encoded);
}

ParameterHandle Ambassador::decodeParameterHandle(const VariableLengthData &encoded) const
{
    session.require_joined();
    return ParameterHandleFriend::decode(encoded);
}

DimensionHandle Ambassador::decodeDimensionHandle(const VariableLengthData &encoded) const
{
    session.require_joined();
    return DimensionHandleFriend::decode(encoded);
}

MessageRetractionHandle Ambassador::decodeMessageRetractionHandle(
    const VariableLengthData &encoded) const
{
    session.require_joined();
    return MessageRetractionHandleFriend::decode(encoded);
}

RegionHandle Ambassador::decodeRegionHandle(const VariableLengthData &encoded) const
{
    session.require_joined();
    return RegionHandleFriend::decode(encoded);
}

} // namespace tac
