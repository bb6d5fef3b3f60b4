/* The plain records that services and callbacks pass. */
#include <RTI/RangeBounds.h>
#include <RTI/Typedefs.h>

namespace rti1516e {

RangeBounds::RangeBounds() : RangeBounds(0, 0) {}
RangeBounds::RangeBounds(unsigned long lower, unsigned long upper)
    : _lowerBound(lower), _upperBound(upper)
{}
RangeBounds::~RangeBounds() noexcept = default;
RangeBounds::RangeBounds(const RangeBounds &) = default;
RangeBounds &RangeBounds::operator=(const RangeBounds &) = default;

unsigned long RangeBounds::getLowerBound() const
{
    return _lowerBound;
}

unsigned long RangeBounds::getUpperBound() const
{
    return _upperBound;
}

void RangeBounds::setLowerBound(unsigned long lower)
{
    _lowerBound = lower;
}

void RangeBounds::setUpperBound(unsigned long upper)
{
    _upperBound = upper;
}

FederateRestoreStatus::FederateRestoreStatus(const FederateHandle &before,
                                             const FederateHandle &after, RestoreStatus progress)
    : preRestoreHandle(before), postRestoreHandle(after), status(progress)
{}

FederationExecutionInformation::FederationExecutionInformation(const std::wstring &federation,
                                                               const std::wstring &timeType)
    : federationExecutionName(federation), logicalTimeImplementationName(timeType)
{}

#define DEFINE_INFO(Info)                                                                          \
    Info::Info() : hasProducingFederate(false), hasSentRegions(false) {}                           \
    Info::Info(const FederateHandle &producer)                                                     \
        : hasProducingFederate(true), hasSentRegions(false), producingFederate(producer)           \
    {}                                                                                             \
    Info::Info(const RegionHandleSet &regions)                                                     \
        : hasProducingFederate(false), hasSentRegions(true), sentRegions(regions)                  \
    {}                                                                                             \
    Info::Info(const FederateHandle &producer, const RegionHandleSet &regions)                     \
        : hasProducingFederate(true), hasSentRegions(true), producingFederate(producer),           \
          sentRegions(regions)                                                                     \
    {}

DEFINE_INFO(SupplementalReflectInfo)
DEFINE_INFO(SupplementalReceiveInfo)

SupplementalRemoveInfo::SupplementalRemoveInfo() : hasProducingFederate(false) {}
SupplementalRemoveInfo::SupplementalRemoveInfo(const FederateHandle &producer)
    : hasProducingFederate(true), producingFederate(producer)
{}

} // namespace rti1516e
