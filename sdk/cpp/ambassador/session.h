/* What stands behind an RTIambassador: the C federate, and the way back to the user's callbacks. */
#ifndef TAC_CPP_SESSION_H
#define TAC_CPP_SESSION_H

#include "ambassador/arguments.h"
#include "ambassador/errors.h"
#include "ambassador/text.h"
#include "types/time.h"

#include <RTI/FederateAmbassador.h>
#include <atomic>
#include <tactus/tactus.h>
#include <utility>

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
        Running running(*this);
        try {
            call(*listener);
        } catch (...) {
            callback_threw();
        }
    }

    /* Ends a service in which callbacks may have run. It throws what one of them left behind, and
     * deletes the session if one destroyed the ambassador. */
    void after_callbacks()
    {
        if (abandoned || failed)
            settle();
    }

    /* The ambassador's end, which is the session's too unless a callback is running. */
    void abandon();

    /* Whether the calling thread is inside one of this session's callbacks. */
    bool in_callback() const;

    /* The calling thread's. */
    std::wstring message() const;

    tactus_federate *const federate;
    FederateAmbassador *listener = nullptr;
    std::atomic<tactus_time_type> time_type = TACTUS_TIME_NONE; // of the federation, while joined
    std::atomic<bool> immediate = false, abandoned = false;
    // Callbacks run one at a time, and only they use these three.
    ReusedMap<AttributeHandleValueMap> attributes;
    ReusedMap<ParameterHandleValueMap> parameters;
    VariableLengthData tag;

private:
    /* A thread's running callbacks, innermost first. One may evoke another ambassador's. */
    struct Running {
        explicit Running(const Session &of) : session(of), outer(std::exchange(innermost, this)) {}
        ~Running()
        {
            innermost = outer;
        }
        Running(const Running &) = delete;

        const Session &session;
        const Running *const outer;
        static inline thread_local const Running *innermost = nullptr;
    };

    [[noreturn]] void fail(tactus_status status) const;
    void callback_threw();
    void keep_failure(const std::wstring &text);
    void settle();

    std::wstring failure; // under the lock
    std::atomic<bool> failed = false;
};

/* Keeps other threads out across several calls, or while a result that points into the federate is
 * copied. None of the user's code may run meanwhile. */
class Lock {
public:
    explicit Lock(const Session &session) : federate(session.federate)
    {
        tactus_lock_federate(federate);
    }
    ~Lock()
    {
        tactus_unlock_federate(federate);
    }
    Lock(const Lock &) = delete;

private:
    tactus_federate *const federate;
};

/* The log of a program that `tactus run` has started. */
void end_in_run(tactus_federate *federate, tactus_time time, void *context);

/* The C callbacks that lead to the session's listener. */
tactus_callbacks callbacks_for(Session &session);

} // namespace tac

#endif
