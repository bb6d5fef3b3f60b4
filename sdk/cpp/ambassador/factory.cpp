#include "ambassador/ambassador.h"

#include <RTI/RTI1516.h>

namespace rti1516e {

std::wstring rtiName()
{
    return L"Tactus";
}

std::wstring rtiVersion()
{
    return tac::widen(tactus_version());
}

FederateAmbassador::FederateAmbassador() = default;
FederateAmbassador::~FederateAmbassador() noexcept = default;

RTIambassador::RTIambassador() noexcept = default;
RTIambassador::~RTIambassador() = default;

RTIambassadorFactory::RTIambassadorFactory() = default;
RTIambassadorFactory::~RTIambassadorFactory() noexcept = default;

RTI_UNIQUE_PTR<RTIambassador> RTIambassadorFactory::createRTIambassador()
{
    return std::make_unique<tac::Ambassador>();
}

} // namespace rti1516e

tac::Ambassador::Ambassador() : session(*new Session), federate(session.federate) {}

tac::Ambassador::~Ambassador()
{
    session.abandon();
}
