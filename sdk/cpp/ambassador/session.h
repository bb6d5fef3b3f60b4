/* What stands behind an RTIambassador: the C federate, and the way back to the user's callbacks. */
#ifndef TAC_CPP_SESSION_H
#define TAC_CPP_SESSION_H

#include "ambassador/arguments.h"
#include "ambassador/errors.h"
#include "ambassador/text.h"
#include "types/time.h"

#include <RTI/FederateAmbassador.h>
#include <tactus/tactus.h>

namespace tac {

/* The map of a reflection or an interaction. Its nodes and their bytes serve message after message,
 * so a steady stream allocates nothing. */
template <class Map> struct ReusedMap {
    Map map;
    std::vector<typename Map::node_type> spare;
};

class Session {
public:
    Session();
    ~Session();
    Session(const Session &) = delete;

    void check(tactus_status status) const
    {
        if (status != TACTUS_OK)
            fail(status);
    }

    /* Throws `Thrown` for the one status, where the standard names another exception than the C API
     * does. Otherwise it returns the status. */
    template <class Thrown>
    tactus_status renaming(tactus_status renamed, tactus_status status) const
    {
        if (status == renamed)
            throw Thrown(message());
        return status;
    }

    /* Throws NotConnected or FederateNotExecutionMember unless the federate is joined. */
    tactus_time_type require_joined() const;

    /* These throw InvalidLogicalTime and InvalidLookahead if the type is not the federation's. */
    tactus_time checked(const LogicalTime &time) const;
    tactus_time checked(const LogicalTimeInterval &lookahead) const;

    /* Runs one of the user's callbacks. No exception may unwind through the C library. */
    template <class Call> void deliver(Call call)
    {
        if (abandoned)
            return;
        depth++;
        try {
            call(*listener);
        } catch (...) {
            callback_threw();
        }
        depth--;
    }

    /* Ends a service in which callbacks may have run. It throws what one of them left behind, and
     * deletes the session if one destroyed the ambassador. */
    void after_callbacks()
    {
        if (abandoned || !failure.empty())
            settle();
    }

    /* The ambassador's end, which is the session's too unless a callback is running. */
    void abandon();

    std::wstring message() const;

    tactus_federate *const federate;
    FederateAmbassador *listener = nullptr;
    tactus_time_type time_type = TACTUS_TIME_NONE; // of the federation, while joined
    unsigned depth = 0;                            // of running callbacks
    bool abandoned = false;
    ReusedMap<AttributeHandleValueMap> attributes;
    ReusedMap<ParameterHandleValueMap> parameters;
    VariableLengthData tag;

private:
    [[noreturn]] void fail(tactus_status status) const;
    void callback_threw();
    void settle();

    std::wstring failure;
};

/* The C callbacks that lead to the session's listener. */
tactus_callbacks callbacks_for(Session &session);

} // namespace tac

#endif
