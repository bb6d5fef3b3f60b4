/* Running callbacks. */
#include "ambassador/ambassador.h"

#include <ctime>

namespace tac {

namespace {

/* With no connection nothing can come, but a loop that waits for a callback should not spin. */
void idle(double seconds)
{
    timespec pause = {0, static_cast<long>(std::min(seconds, 0.999) * 1e9)};
    nanosleep(&pause, nullptr);
}

/* Returns whether more callbacks may be waiting, which they may if one has just run. */
bool evoke(Session &session, decltype(&tactus_evoke_callback) service, double least)
{
    if (session.depth)
        throw CallNotAllowedFromWithinCallback(L"a callback may not evoke callbacks");
    least = least > 0 ? least : 0;
    tactus_status status = service(session.federate, least);
    bool abandoned = session.abandoned;
    if (status == TACTUS_CONNECTION_LOST) {
        tactus_disconnect(session.federate);
        session.time_type = TACTUS_TIME_NONE;
    }
    session.after_callbacks();
    if (abandoned)
        return false;
    switch (status) {
    case TACTUS_OK: return true;
    case TACTUS_TIMED_OUT:
    case TACTUS_CONNECTION_LOST: return false;
    case TACTUS_NOT_CONNECTED:
    case TACTUS_FEDERATE_NOT_EXECUTION_MEMBER:
    case TACTUS_CALLBACKS_DISABLED: idle(least); return false;
    default: throw_status(status, session.message());
    }
}

} // namespace

bool Ambassador::evokeCallback(double leastSeconds)
{
    return evoke(session, tactus_evoke_callback, leastSeconds);
}

bool Ambassador::evokeMultipleCallbacks(double leastSeconds, double)
{
    return evoke(session, tactus_evoke_multiple_callbacks, leastSeconds);
}

void Ambassador::enableCallbacks()
{
    session.check(tactus_enable_callbacks(federate));
}

void Ambassador::disableCallbacks()
{
    session.check(tactus_disable_callbacks(federate));
}

} // namespace tac
