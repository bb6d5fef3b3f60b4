#include "types/handles.h"

#include <ostream>
#include <tactus/management.h>

using namespace tac;

namespace rti1516e {

namespace {

constexpr size_t COUNT_SIZE = 4, ID_SIZE = TACTUS_ENCODED_HANDLE_SIZE, RETRACTION_SIZE = 16;

/* Writes the count of an encoding of `length` bytes, and returns where the rest goes. */
char *begin_encoding(void *buffer, size_t size, size_t length)
{
    if (!buffer || size < length)
        throw CouldNotEncode(L"the handle needs a buffer of " + std::to_wstring(length) +
                             L" bytes");
    store(buffer, uint32_t(length - COUNT_SIZE));
    return static_cast<char *>(buffer) + COUNT_SIZE;
}

const char *begin_decoding(const VariableLengthData &encoded, size_t length)
{
    if (encoded.size() != length || load<uint32_t>(encoded.data()) != length - COUNT_SIZE)
        throw CouldNotDecode(L"these " + std::to_wstring(encoded.size()) +
                             L" bytes are not a handle, which is a count and " +
                             std::to_wstring(length - COUNT_SIZE) + L" more");
    return static_cast<const char *>(encoded.data()) + COUNT_SIZE;
}

uint64_t decode_id(const VariableLengthData &encoded, uint64_t greatest)
{
    auto id = load<uint64_t>(begin_decoding(encoded, ID_SIZE));
    if (id > greatest)
        throw CouldNotDecode(L"no handle of this kind has the id " + std::to_wstring(id));
    return id;
}

} // namespace

#define DEFINE_COMMON(Kind, length)                                                                \
    Kind::Kind() : _impl(nullptr) {}                                                               \
    Kind::Kind(Kind##Implementation *implementation) : _impl(implementation) {}                    \
    const Kind##Implementation *Kind::getImplementation() const                                    \
    {                                                                                              \
        return _impl;                                                                              \
    }                                                                                              \
    Kind##Implementation *Kind::getImplementation()                                                \
    {                                                                                              \
        return _impl;                                                                              \
    }                                                                                              \
    bool Kind::isValid() const                                                                     \
    {                                                                                              \
        return _impl != nullptr;                                                                   \
    }                                                                                              \
    bool Kind::operator!=(const Kind &other) const                                                 \
    {                                                                                              \
        return !(*this == other);                                                                  \
    }                                                                                              \
    size_t Kind::encodedLength() const                                                             \
    {                                                                                              \
        return length;                                                                             \
    }                                                                                              \
    VariableLengthData Kind::encode() const                                                        \
    {                                                                                              \
        char bytes[length];                                                                        \
        return VariableLengthData(bytes, encode(bytes, length));                                   \
    }                                                                                              \
    void Kind::encode(VariableLengthData &encoded) const                                           \
    {                                                                                              \
        encoded = encode();                                                                        \
    }                                                                                              \
    std::wostream &operator<<(std::wostream &stream, const Kind &handle)                           \
    {                                                                                              \
        return stream << handle.toString();                                                        \
    }

#define DEFINE_ID_HANDLE(Kind, Plain)                                                              \
    DEFINE_COMMON(Kind, ID_SIZE) Kind::Kind(const Kind &) = default;                               \
    Kind::~Kind() noexcept = default;                                                              \
    Kind &Kind::operator=(const Kind &) = default;                                                 \
    Kind::Kind(const VariableLengthData &encoded)                                                  \
        : _impl(same_bits<Kind##Implementation *>(decode_id(encoded, decltype(Plain::id)(-1))))    \
    {}                                                                                             \
    bool Kind::operator==(const Kind &other) const                                                 \
    {                                                                                              \
        return _impl == other._impl;                                                               \
    }                                                                                              \
    bool Kind::operator<(const Kind &other) const                                                  \
    {                                                                                              \
        return to_c(*this).id < to_c(other).id;                                                    \
    }                                                                                              \
    long Kind::hash() const                                                                        \
    {                                                                                              \
        return same_bits<long>(_impl);                                                             \
    }                                                                                              \
    size_t Kind::encode(void *buffer, size_t size) const                                           \
    {                                                                                              \
        store(begin_encoding(buffer, size, ID_SIZE), same_bits<uint64_t>(_impl));                  \
        return ID_SIZE;                                                                            \
    }                                                                                              \
    std::wstring Kind::toString() const                                                            \
    {                                                                                              \
        return std::to_wstring(to_c(*this).id);                                                    \
    }

TAC_ID_HANDLES(DEFINE_ID_HANDLE)

/* A retraction handle is a sender and an id. Where they are small enough they share the pointer's
 * bits, of which the lowest is then set. Otherwise it points to this. */
class MessageRetractionHandleImplementation {
public:
    tactus_retraction plain;
};

namespace {

using Retraction = MessageRetractionHandleImplementation;

constexpr unsigned SENDER_BITS = 20, ID_SHIFT = SENDER_BITS + 1;

bool is_packed(const Retraction *retraction)
{
    return same_bits<uint64_t>(retraction) & 1;
}

Retraction *pack(tactus_retraction plain)
{
    if (!plain.id)
        return nullptr;
    if (plain.sender.id >> SENDER_BITS || plain.id >> (64 - ID_SHIFT))
        return new Retraction{plain};
    return same_bits<Retraction *>(plain.id << ID_SHIFT | plain.sender.id << 1 | 1);
}

tactus_retraction unpack(const Retraction *retraction)
{
    if (!is_packed(retraction))
        return retraction ? retraction->plain : tactus_retraction{};
    auto bits = same_bits<uint64_t>(retraction);
    return {{uint32_t(bits >> 1) & ((1U << SENDER_BITS) - 1)}, bits >> ID_SHIFT};
}

std::pair<uint32_t, uint64_t> key(const Retraction *retraction)
{
    tactus_retraction plain = unpack(retraction);
    return {plain.sender.id, plain.id};
}

} // namespace

DEFINE_COMMON(MessageRetractionHandle, RETRACTION_SIZE)

tactus_retraction MessageRetractionHandleFriend::plain(const MessageRetractionHandle &handle)
{
    return unpack(handle._impl);
}

MessageRetractionHandle MessageRetractionHandleFriend::make(tactus_retraction plain)
{
    return MessageRetractionHandle(pack(plain));
}

MessageRetractionHandle::MessageRetractionHandle(const MessageRetractionHandle &other)
    : _impl(pack(unpack(other._impl)))
{}

MessageRetractionHandle::MessageRetractionHandle(const VariableLengthData &encoded)
{
    const char *bytes = begin_decoding(encoded, RETRACTION_SIZE);
    _impl = pack({{load<uint32_t>(bytes)}, load<uint64_t>(bytes + sizeof(uint32_t))});
}

MessageRetractionHandle::~MessageRetractionHandle() noexcept
{
    if (!is_packed(_impl))
        delete _impl;
}

MessageRetractionHandle &MessageRetractionHandle::operator=(const MessageRetractionHandle &other)
{
    MessageRetractionHandle copy(other);
    std::swap(_impl, copy._impl);
    return *this;
}

bool MessageRetractionHandle::operator==(const MessageRetractionHandle &other) const
{
    return key(_impl) == key(other._impl);
}

bool MessageRetractionHandle::operator<(const MessageRetractionHandle &other) const
{
    return key(_impl) < key(other._impl);
}

long MessageRetractionHandle::hash() const
{
    auto [sender, id] = key(_impl);
    return static_cast<long>(id ^ uint64_t{sender} << 40);
}

size_t MessageRetractionHandle::encode(void *buffer, size_t size) const
{
    char *bytes = begin_encoding(buffer, size, RETRACTION_SIZE);
    auto [sender, id] = key(_impl);
    store(bytes, sender);
    store(bytes + sizeof sender, id);
    return RETRACTION_SIZE;
}

std::wstring MessageRetractionHandle::toString() const
{
    auto [sender, id] = key(_impl);
    return std::to_wstring(sender) + L':' + std::to_wstring(id);
}

} // namespace rti1516e
