/* Running callbacks. */
#include "ambassador/ambassador.h"
#include "ambassador/designators.h"

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <thread>

namespace tac {

namespace {

/* With no connection nothing can come, but a loop that waits for a callback should not spin. */
void idle(double seconds)
{
    timespec pause = {0, static_cast<long>(std::min(seconds, 0.999) * 1e9)};
    nanosleep(&pause, nullptr);
}

/* Also for a time that is not a number. */
double not_negative(double seconds)
{
    return seconds > 0 ? seconds : 0;
}

/* The standard has no end of a run, so no program expects one, or could be told of it. */
[[noreturn]] void end_program(tactus_federate *federate, bool immediate)
{
    static std::atomic_flag ending = ATOMIC_FLAG_INIT;
    while (ending.test_and_set())
        idle(1);
    tactus_resign_federation_execution(federate, TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST);
    if (!immediate)
        std::exit(EXIT_SUCCESS);
    // The program's own thread is still running, and needs its static objects.
    fcloseall(); // unlike fflush, it does not wait for a thread that is reading its input
    std::_Exit(EXIT_SUCCESS);
}

/* Returns whether more callbacks are pending. */
template <class Service> bool evoke(Session &session, double least, Service service)
{
    if (session.in_callback())
        throw CallNotAllowedFromWithinCallback(L"a callback may not evoke callbacks");
    bool pending = false;
    tactus_status status = service(&pending);
    bool abandoned = session.abandoned;
    // The library's thread may have yet to tell of the loss.
    bool disconnects = status == TACTUS_CONNECTION_LOST && !session.immediate;
    if (disconnects) {
        tactus_disconnect(session.federate);
        session.time_type = TACTUS_TIME_NONE;
    }
    session.after_callbacks();
    if (abandoned || disconnects)
        return false;
    if (status == TACTUS_END_OF_RUN && is_in_run())
        end_program(session.federate, session.immediate);
    switch (status) {
    case TACTUS_OK: return pending;
    case TACTUS_CONNECTION_LOST:
    case TACTUS_NOT_CONNECTED:
    case TACTUS_FEDERATE_NOT_EXECUTION_MEMBER:
    case TACTUS_CALLBACKS_DISABLED: idle(least); return false;
    default: throw_status(status, session.message());
    }
}

/* The C functions work at any time, since Python holds callbacks back while an exception unwinds.
 */
void switch_callbacks(Session &session, decltype(&tactus_enable_callbacks) service)
{
    Lock lock(session);
    tactus_time lookahead;
    tactus_status status = tactus_query_lookahead(session.federate, &lookahead);
    if (status == TACTUS_SAVE_IN_PROGRESS || status == TACTUS_RESTORE_IN_PROGRESS)
        session.check(status);
    session.check(service(session.federate));
}

} // namespace

/* With immediate callbacks, no evoke tells of the end. No callback may resign. */
void end_in_run(tactus_federate *federate, tactus_time, void *context)
{
    if (static_cast<Session *>(context)->immediate)
        std::thread(end_program, federate, true).detach();
}

bool Ambassador::evokeCallback(double leastSeconds)
{
    double least = not_negative(leastSeconds);
    return evoke(session, least,
                 [&](bool *pending) { return tactus_evoke_once(federate, least, pending); });
}

bool Ambassador::evokeMultipleCallbacks(double leastSeconds, double mostSeconds)
{
    double least = not_negative(leastSeconds);
    return evoke(session, least, [&](bool *pending) {
        return tactus_evoke_for(federate, least, not_negative(mostSeconds), pending);
    });
}

void Ambassador::enableCallbacks()
{
    switch_callbacks(session, tactus_enable_callbacks);
}

void Ambassador::disableCallbacks()
{
    switch_callbacks(session, tactus_disable_callbacks);
}

} // namespace tac
