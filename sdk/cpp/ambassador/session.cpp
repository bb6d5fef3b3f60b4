#include "ambassador/session.h"

#include <exception>
#include <utility>

namespace tac {

Session::Session() : federate(tactus_federate_new())
{
    tactus_callbacks callbacks = callbacks_for(*this);
    tactus_set_callbacks(federate, &callbacks);
}

Session::~Session()
{
    tactus_federate_free(federate);
}

void Session::abandon()
{
    abandoned = true;
    if (!depth)
        delete this;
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
        if (failure.empty())
            failure = L"a callback threw an exception: " + widen(exception.what());
    } catch (...) {
        // A thread's cancellation unwinds as a foreign exception, and must not be stopped.
        if (!std::current_exception()) {
            depth--;
            throw;
        }
        if (failure.empty())
            failure = L"a callback threw an exception of an unknown type";
    }
}

void Session::settle()
{
    if (depth)
        return;
    std::wstring thrown = std::exchange(failure, {});
    if (abandoned)
        delete this;
    if (!thrown.empty())
        throw RTIinternalError(thrown);
}

} // namespace tac
