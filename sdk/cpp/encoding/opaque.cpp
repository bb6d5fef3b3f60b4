#include "encoding/element.h"

#include <RTI/encoding/HLAopaqueData.h>

using namespace tac;

namespace rti1516e {

class HLAopaqueDataImplementation {
public:
    Octets own;
    Octet **external = nullptr; // the caller's buffer, in place of `own`
    size_t capacity = 0, size = 0;
};

TAC_DEFINE_ELEMENT(HLAopaqueData)

HLAopaqueData::HLAopaqueData() : _impl(new HLAopaqueDataImplementation) {}

HLAopaqueData::HLAopaqueData(const Octet *data, size_t size) : HLAopaqueData()
{
    HLAopaqueData::set(data, size);
}

HLAopaqueData::HLAopaqueData(Octet **external, size_t capacity, size_t size) : HLAopaqueData()
{
    HLAopaqueData::setDataPointer(external, capacity, size);
}

HLAopaqueData::HLAopaqueData(const HLAopaqueData &other)
    : HLAopaqueData(other.get(), other.dataLength())
{}

void HLAopaqueData::encodeInto(Octets &buffer) const
{
    append_count(buffer, _impl->size);
    buffer.insert(buffer.end(), get(), get() + _impl->size);
}

size_t HLAopaqueData::decodeFrom(const Octets &buffer, size_t index)
{
    size_t count = take_count(buffer, index);
    set(take(buffer, index, 1, count), count);
    return index;
}

size_t HLAopaqueData::getEncodedLength() const
{
    return COUNT_SIZE + _impl->size;
}

unsigned int HLAopaqueData::getOctetBoundary() const
{
    return COUNT_SIZE;
}

size_t HLAopaqueData::bufferLength() const
{
    return _impl->capacity;
}

size_t HLAopaqueData::dataLength() const
{
    return _impl->size;
}

void HLAopaqueData::setDataPointer(Octet **external, size_t capacity, size_t size)
{
    if (!external || !*external || !capacity || size > capacity)
        throw EncoderException(L"the buffer is null, has no room, or is smaller than its data");
    *_impl = {{}, external, capacity, size};
}

void HLAopaqueData::set(const Octet *data, size_t size)
{
    if (!data && size)
        throw EncoderException(L"the pointer to the data is null");
    if (!_impl->external) {
        _impl->own = Octets(data, data + size);
        _impl->capacity = size;
    } else if (size > _impl->capacity) {
        throw EncoderException(std::to_wstring(size) + L" bytes do not fit the buffer of " +
                               std::to_wstring(_impl->capacity));
    } else if (size) {
        std::memmove(*_impl->external, data, size);
    }
    _impl->size = size;
}

const Octet *HLAopaqueData::get() const
{
    return _impl->external ? *_impl->external : _impl->own.data();
}

HLAopaqueData::operator const Octet *() const
{
    return get();
}

} // namespace rti1516e
