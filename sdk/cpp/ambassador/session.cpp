#include "ambassador/session.h"

#include "ambassador/designators.h"

#include <exception>
#include <thread>
#include <utility>

namespace tac {

Session::Session() : federate(tactus_federate_new())
{
    tactus_allow_threads(federate);
    tactus_callbacks callbacks = callbacks_for(*this);
    if (is_in_run())
        callbacks.end_of_run = end_in_run;
    tactus_set_callbacks(federate, &callbacks);
}

Session::~Session()
{
    tactus_federate_free(federate);
}

void Session::abandon()
{
    abandoned = true;
    if (!in_callback()) {
        delete this;
    } else if (immediate) {
        // The library's thread cannot wait for its own end.
        std::thread([this] { delete this; }).detach();
    } else {
        // The evoke need not last its least time.
        tactus_disable_callbacks(federate);
        tactus_set_interrupt_check(
            federate, [](void *) { return true; }, nullptr);
    }
}

bool Session::in_callback() const
{
    const Running *running = Running::innermost;
    while (running && &running->session != this)
        running = running->outer;
    return running;
}

std::wstring Session::message() const
{
    return widen(tactus_error_message(federate));
}

void Session::fail(tactus_status status) const
{
    throw_status(status, message());
}

tactus_time_type Session::require_joined() const
{
    tactus_time now;
    check(tactus_query_logical_time(federate, &now));
    return now.type;
}

namespace {

template <class Invalid, class Value>
tactus_time of_federation(const Session &session, const Value &value)
{
    tactus_time plain = plain_time(value);
    if (plain.type && plain.type == session.time_type)
        return plain;
    throw Invalid(L"the federation's time is " +
                  std::wstring(time_type_name(session.require_joined())) +
                  L", and this value is of " + value.implementationName() +
                  (plain.type ? L"" : L", a class of the federate's own"));
}

} // namespace

tactus_time Session::checked(const LogicalTime &time) const
{
    return of_federation<InvalidLogicalTime>(*this, time);
}

tactus_time Session::checked(const LogicalTimeInterval &lookahead) const
{
    return of_federation<InvalidLookahead>(*this, lookahead);
}

void Session::callback_threw()
{
    try {
        throw;
    } catch (const Exception &exception) {
        // The standard lets a callback throw FederateInternalError, and the RTI goes on.
        warn("a callback threw an exception: " + narrow(exception.what()));
    } catch (const std::exception &exception) {
        keep_failure(L"a callback threw an exception: " + widen(exception.what()));
    } catch (...) {
        // A thread's cancellation unwinds as a foreign exception, and must not be stopped.
        if (!std::current_exception())
            throw;
        keep_failure(L"a callback threw an exception of an unknown type");
    }
}

void Session::keep_failure(const std::wstring &text)
{
    if (immediate) // there is no evoke to throw it
        return warn(narrow(text));
    Lock lock(*this);
    if (!failed.exchange(true))
        failure = text;
}

void Session::settle()
{
    if (in_callback() || immediate)
        return;
    std::wstring thrown;
    {
        Lock lock(*this);
        thrown = std::exchange(failure, {});
        failed = false;
    }
    if (abandoned)
        delete this;
    if (!thrown.empty())
        throw RTIinternalError(thrown);
}

} // namespace tac
