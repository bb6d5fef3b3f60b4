#include "encoding/element.h"

#include <typeinfo>

using namespace rti1516e;

namespace tac {

char *extend(Octets &buffer, size_t boundary, size_t size)
{
    size_t start = aligned(buffer.size(), boundary);
    buffer.resize(start + size);
    return buffer.data() + start;
}

const char *take(const Octets &buffer, size_t &index, size_t boundary, size_t size)
{
    size_t start = std::max(index, aligned(index, boundary));
    if (start > buffer.size() || size > buffer.size() - start)
        throw EncoderException(L"the data has " + std::to_wstring(buffer.size()) + L" bytes, and " +
                               std::to_wstring(size) + L" are needed at offset " +
                               std::to_wstring(start));
    index = start + size;
    return buffer.data() + start;
}

void append_count(Octets &buffer, size_t count)
{
    if (count > INT32_MAX)
        throw EncoderException(std::to_wstring(count) + L" elements are too many for a count");
    store(extend(buffer, COUNT_SIZE, COUNT_SIZE), int32_t(count));
}

size_t take_count(const Octets &buffer, size_t &index)
{
    auto count = load<int32_t>(take(buffer, index, COUNT_SIZE, COUNT_SIZE));
    if (count < 0)
        throw EncoderException(L"the count of elements is " + std::to_wstring(count));
    return count;
}

Octets octets_of(const DataElement &element)
{
    Octets buffer;
    buffer.reserve(64);
    element.encodeInto(buffer);
    return buffer;
}

void encode_whole(const DataElement &element, VariableLengthData &encoded)
{
    Octets buffer = octets_of(element);
    encoded.setData(buffer.data(), buffer.size());
}

void decode_whole(DataElement &element, const VariableLengthData &encoded)
{
    auto bytes = static_cast<const Octet *>(encoded.data());
    element.decodeFrom(Octets(bytes, bytes + encoded.size()), 0);
}

void require_same_type(const DataElement &expected, const DataElement &given)
{
    if (!expected.isSameTypeAs(given))
        throw EncoderException(L"the element is not of the type that belongs here");
}

Slot::Slot(DataElement *element) : used(element)
{
    if (!element)
        throw EncoderException(L"the pointer to the element is null");
}

void Slot::set(const DataElement &element)
{
    require_same_type(*used, element);
    if (own)
        *this = Slot(element);
    else
        used->decodeFrom(octets_of(element), 0);
}

void Slot::point_to(DataElement *element)
{
    Slot other(element);
    require_same_type(*used, *other);
    if (element != used)
        *this = std::move(other);
}

Slot &Sequence::at(size_t index)
{
    if (index >= slots.size())
        throw EncoderException(L"there is no element " + std::to_wstring(index) + L" among " +
                               std::to_wstring(slots.size()));
    return slots[index];
}

void Sequence::encode(Octets &buffer) const
{
    for (const Slot &slot : slots) {
        extend(buffer, slot->getOctetBoundary());
        slot->encodeInto(buffer);
    }
}

size_t Sequence::decode(const Octets &buffer, size_t index)
{
    for (Slot &slot : slots)
        index = slot->decodeFrom(buffer, aligned(index, slot->getOctetBoundary()));
    return index;
}

size_t Sequence::end(size_t offset) const
{
    for (const Slot &slot : slots)
        offset = aligned(offset, slot->getOctetBoundary()) + slot->getEncodedLength();
    return offset;
}

} // namespace tac

DataElement::~DataElement() = default;

bool DataElement::isSameTypeAs(const DataElement &other) const
{
    if (typeid(*this) == typeid(other))
        return true;
    // A user's subclass of a basic type, such as an enumeration, is cloned as that type.
    auto mine = clone(), theirs = other.clone();
    const DataElement &a = *mine, &b = *theirs;
    return typeid(a) == typeid(b);
}

Integer64 DataElement::hash() const
{
    uint64_t hash = 0xcbf29ce484222325; // FNV-1a
    for (unsigned char octet : tac::octets_of(*this))
        hash = (hash ^ octet) * 0x100000001b3;
    return static_cast<Integer64>(hash);
}
