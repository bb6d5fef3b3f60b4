#include <RTI/encoding/EncodingExceptions.h>
#include <ostream>

namespace rti1516e {

Exception::Exception() = default;
Exception::Exception(const Exception &) = default;
Exception &Exception::operator=(const Exception &) = default;
Exception::~Exception() = default;

std::wostream &operator<<(std::wostream &stream, const Exception &exception)
{
    return stream << exception.what();
}

#define DEFINE_EXCEPTION(Name)                                                                     \
    Name::Name(const std::wstring &message) noexcept : _msg(message) {}                            \
    std::wstring Name::what() const noexcept                                                       \
    {                                                                                              \
        return _msg;                                                                               \
    }

TACTUS_RTI_EXCEPTIONS(DEFINE_EXCEPTION)
DEFINE_EXCEPTION(EncoderException)

} // namespace rti1516e
