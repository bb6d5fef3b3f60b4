/* A user's program, which needs both libraries and no executive. */
#include <RTI/RTI1516.h>
#include <RTI/encoding/BasicDataElements.h>
#include <RTI/time/HLAinteger64Time.h>
#include <iostream>

using namespace rti1516e;

int main()
{
    std::unique_ptr<RTIambassador> rti = RTIambassadorFactory().createRTIambassador();
    HLAinteger64Time time(HLAinteger64BE(41).get());
    time += *LogicalTimeFactoryFactory::makeLogicalTimeFactory(L"HLAinteger64Time")->makeEpsilon();
    try {
        rti->timeAdvanceRequest(time);
    } catch (const NotConnected &) {
        std::wcout << rtiName() << L' ' << Integer64(time) << L'\n';
    }
}
