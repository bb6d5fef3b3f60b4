/* A federate that knows nothing of Tactus. It does what its arguments say, in order. */
#include <RTI/NullFederateAmbassador.h>
#include <RTI/RTI1516.h>
#include <RTI/time/HLAfloat64Interval.h>
#include <RTI/time/HLAfloat64Time.h>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <unistd.h>
#include <utility>

using namespace rti1516e;

namespace {

class Stranger : public NullFederateAmbassador {
public:
    explicit Stranger(RTIambassador &ambassador) : rti(ambassador) {}

    /* A word is a verb, with what it needs after a colon. */
    void obey(const std::wstring &word)
    {
        std::wstring verb = word.substr(0, word.find(':')), rest = word.substr(word.find(':') + 1);
        if (verb == L"create" || verb == L"create-integer")
            create(rest, verb == L"create" ? L"HLAfloat64Time" : L"HLAinteger64Time");
        else if (verb == L"in")
            federation = rest;
        else if (verb == L"join")
            join(rest);
        else if (verb == L"timed")
            enable_time();
        else if (verb == L"meet")
            meet();
        else if (verb == L"subscribe")
            rti.subscribeInteractionClass(hello);
        else if (verb == L"step")
            step(std::stoi(rest));
        else if (verb == L"leap")
            leap(std::stoi(rest));
        else if (verb == L"hear")
            await([&] { return heard >= std::stoi(rest); });
        else if (verb == L"resign")
            rti.resignFederationExecution(NO_ACTION);
        else if (verb == L"destroy")
            destroy();
        else if (verb == L"shell" &&
                 std::system(std::string(rest.begin(), rest.end()).c_str()) != 0)
            throw RTIinternalError(L"the command failed");
    }

private:
    template <class Condition> void await(Condition holds)
    {
        while (!holds()) {
            rti.evokeCallback(0.1);
            if (std::exchange(saves, false)) {
                rti.federateSaveBegun();
                rti.federateSaveComplete();
            }
            if (std::exchange(restores, false))
                rti.federateRestoreComplete();
        }
    }

    void await_answer()
    {
        await([&] { return std::exchange(answered, false); });
    }

    void create(const std::wstring &module, const wchar_t *time_type)
    try {
        rti.createFederationExecution(federation, module, time_type);
        std::puts("created");
    } catch (const FederationExecutionAlreadyExists &) {
        std::puts("exists");
    }

    void destroy()
    try {
        rti.destroyFederationExecution(federation);
        std::puts("destroyed");
    } catch (const FederatesCurrentlyJoined &) {
        std::puts("in use");
    }

    void join(const std::wstring &name)
    {
        FederateHandle own = rti.joinFederationExecution(name, L"stranger", federation);
        std::printf("%ls has handle %ls\n", rti.getFederateName(own).c_str(),
                    own.toString().c_str());
        hello = rti.getInteractionClassHandle(L"Hello");
        rti.publishInteractionClass(hello);
    }

    void enable_time()
    {
        rti.enableTimeRegulation(HLAfloat64Interval(1));
        await_answer();
        rti.enableTimeConstrained();
        await_answer();
    }

    void meet()
    {
        rti.registerFederationSynchronizationPoint(L"start", {});
        std::puts("registered");
        await([&] { return announced; });
        rti.synchronizationPointAchieved(L"start");
        await_answer();
    }

    void step(int last)
    {
        while (now < last) {
            rti.sendInteraction(hello, {}, {}, HLAfloat64Time(now + 1));
            rti.timeAdvanceRequest(HLAfloat64Time(now + 1));
            await_answer();
        }
    }

    /* It evokes nothing, and so needs immediate callbacks. */
    [[noreturn]] void leap(int time)
    {
        rti.timeAdvanceRequest(HLAfloat64Time(time));
        for (;;)
            pause();
    }

    void hear(const LogicalTime &time, const SupplementalReceiveInfo &info)
    {
        heard++;
        std::printf("heard %ls at %g\n", info.producingFederate.toString().c_str(),
                    HLAfloat64Time(time).getTime());
    }

    void receiveInteraction(InteractionClassHandle, const ParameterHandleValueMap &,
                            const VariableLengthData &, OrderType, TransportationType,
                            const LogicalTime &time, OrderType,
                            SupplementalReceiveInfo info) override
    {
        hear(time, info);
    }
    void receiveInteraction(InteractionClassHandle, const ParameterHandleValueMap &,
                            const VariableLengthData &, OrderType, TransportationType,
                            const LogicalTime &time, OrderType, MessageRetractionHandle,
                            SupplementalReceiveInfo info) override
    {
        hear(time, info);
    }
    void announceSynchronizationPoint(const std::wstring &, const VariableLengthData &) override
    {
        announced = true;
    }
    void federationSynchronized(const std::wstring &, const FederateHandleSet &) override
    {
        answered = true;
    }
    void timeRegulationEnabled(const LogicalTime &) override
    {
        answered = true;
    }
    void timeConstrainedEnabled(const LogicalTime &) override
    {
        answered = true;
    }
    void initiateFederateSave(const std::wstring &, const LogicalTime &) override
    {
        saves = true;
    }
    void initiateFederateRestore(const std::wstring &, const std::wstring &,
                                 FederateHandle) override
    {
        restores = true;
    }

    void timeAdvanceGrant(const LogicalTime &time) override
    {
        now = HLAfloat64Time(time).getTime();
        answered = true;
    }

    RTIambassador &rti;
    std::wstring federation = L"Elsewhere";
    InteractionClassHandle hello;
    double now = 0;
    int heard = 0;
    bool answered = false, announced = false, saves = false, restores = false;
};

} // namespace

int main(int count, char **words)
try {
    auto rti = RTIambassadorFactory().createRTIambassador();
    Stranger stranger(*rti);
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    const char *settings = std::getenv("SETTINGS");
    rti->connect(stranger, std::getenv("IMMEDIATE") ? HLA_IMMEDIATE : HLA_EVOKED,
                 settings ? std::wstring(settings, settings + std::strlen(settings)) : L"");
    for (int i = 1; i < count; i++)
        stranger.obey({words[i], words[i] + std::strlen(words[i])});
} catch (const Exception &error) {
    std::fprintf(stderr, "%ls\n", error.what().c_str());
    return 1;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
