/* A federate for any RTI with the IEEE 1516.1-2010 C++ API. It heats the room for two hours. */
#include <RTI/NullFederateAmbassador.h>
#include <RTI/RTI1516.h>
#include <RTI/encoding/BasicDataElements.h>
#include <RTI/time/HLAfloat64Interval.h>
#include <RTI/time/HLAfloat64Time.h>
#include <cstdio>
#include <cstring>

using namespace rti1516e;

constexpr int STEP = 60, END = 7200;   // seconds
constexpr double COLD = 20, WARM = 22; // degrees Celsius
constexpr double FULL_POWER = 3000;    // watts

class Thermostat : public NullFederateAmbassador {
public:
    explicit Thermostat(RTIambassador &ambassador) : rti(ambassador) {}

    void run()
    {
        rti.enableTimeRegulation(HLAfloat64Interval(STEP));
        await_answer();
        rti.enableTimeConstrained();
        await_answer();

        ObjectClassHandle room = rti.getObjectClassHandle(L"Room");
        rti.subscribeObjectClassAttributes(room, {rti.getAttributeHandle(room, L"Temperature")});
        ObjectClassHandle heaters = rti.getObjectClassHandle(L"Heater");
        AttributeHandle power = rti.getAttributeHandle(heaters, L"Power");
        rti.publishObjectClassAttributes(heaters, {power});
        ObjectInstanceHandle heater = rti.registerObjectInstance(heaters);

        bool heating = false;
        for (int now = STEP; now < END; now += STEP) {
            rti.timeAdvanceRequest(HLAfloat64Time(now));
            await_answer();
            if (heating ? temperature <= WARM : temperature >= COLD)
                continue;
            heating = !heating;
            std::printf("%3d min  %.1f C  heater %s\n", now / 60, temperature.get(),
                        heating ? "on" : "off");
            rti.updateAttributeValues(heater,
                                      {{power, HLAfloat64BE(heating ? FULL_POWER : 0).encode()}},
                                      {}, HLAfloat64Time(now + STEP));
        }
    }

private:
    void await_answer()
    {
        for (answered = false; !answered;)
            rti.evokeCallback(1);
    }

    void timeRegulationEnabled(const LogicalTime &) override
    {
        answered = true;
    }
    void timeConstrainedEnabled(const LogicalTime &) override
    {
        answered = true;
    }
    void timeAdvanceGrant(const LogicalTime &) override
    {
        answered = true;
    }

    // A timestamp-ordered update comes to either of these.
    void reflectAttributeValues(ObjectInstanceHandle, const AttributeHandleValueMap &values,
                                const VariableLengthData &, OrderType, TransportationType,
                                const LogicalTime &, OrderType, SupplementalReflectInfo) override
    {
        temperature.decode(values.begin()->second);
    }

    void reflectAttributeValues(ObjectInstanceHandle, const AttributeHandleValueMap &values,
                                const VariableLengthData &, OrderType, TransportationType,
                                const LogicalTime &, OrderType, MessageRetractionHandle,
                                SupplementalReflectInfo) override
    {
        temperature.decode(values.begin()->second);
    }

    RTIambassador &rti;
    HLAfloat64BE temperature;
    bool answered = false;
};

int main(int count, char **arguments)
try {
    const char *fom = count > 1 ? arguments[1] : "office.xml";
    auto rti = RTIambassadorFactory().createRTIambassador();
    Thermostat thermostat(*rti);
    rti->connect(thermostat, HLA_EVOKED);
    try {
        rti->createFederationExecution(L"Office", std::wstring(fom, fom + std::strlen(fom)),
                                       L"HLAfloat64Time");
    } catch (const FederationExecutionAlreadyExists &) {
        std::puts("another federate has created the federation");
    }
    rti->joinFederationExecution(L"Thermostat 1", L"Controller", L"Office");
    thermostat.run();
    rti->resignFederationExecution(UNCONDITIONALLY_DIVEST_ATTRIBUTES);
    try {
        rti->destroyFederationExecution(L"Office");
    } catch (const FederatesCurrentlyJoined &) {
        // The last to leave does it.
    }
    rti->disconnect();
} catch (const Exception &error) {
    std::fprintf(stderr, "%ls\n", error.what().c_str());
    return 1;
}
