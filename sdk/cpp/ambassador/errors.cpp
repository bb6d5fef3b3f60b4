#include "ambassador/errors.h"

#include "ambassador/text.h"

#include <cstdio>
#include <cstring>

using namespace rti1516e;

namespace tac {

namespace {

template <class Thrown> void throw_as(const std::wstring &message)
{
    throw Thrown(message);
}

const struct {
    const char *name;
    void (*raise)(const std::wstring &message);
} EXCEPTIONS[] = {
#define ENTRY(Name) {#Name, throw_as<Name>},
    TACTUS_RTI_EXCEPTIONS(ENTRY)
#undef ENTRY
};

} // namespace

void throw_status(tactus_status status, const std::wstring &message)
{
    if (status == TACTUS_CONNECTION_LOST)
        throw NotConnected(message);
    const char *name = tactus_status_name(status);
    // The standard has IllegalName only for reserving a name, which throws it itself.
    if (status != TACTUS_ILLEGAL_NAME)
        for (const auto &exception : EXCEPTIONS)
            if (!std::strcmp(exception.name, name))
                exception.raise(message);
    throw RTIinternalError(widen(name) + L": " + message);
}

void warn(const std::string &text)
{
    // A federate that writes wide text to the stream has closed it to bytes.
    if (std::fwide(stderr, 0) > 0)
        std::fwprintf(stderr, L"tactus: %ls\n", widen(text.c_str()).c_str());
    else
        std::fprintf(stderr, "tactus: %s\n", text.c_str());
}

} // namespace tac
