#include "encoding/element.h"

#include <RTI/encoding/HLAfixedArray.h>
#include <RTI/encoding/HLAvariableArray.h>

using namespace tac;

namespace rti1516e {

class HLAfixedArrayImplementation : public Sequence {
public:
    HLAfixedArrayImplementation(const DataElement &element, size_t length) : prototype(element)
    {
        slots.reserve(length);
        while (slots.size() < length)
            slots.push_back(prototype);
    }

    Slot prototype;
};

TAC_DEFINE_SEQUENCE(HLAfixedArray)

HLAfixedArray::HLAfixedArray(const DataElement &prototype, size_t length)
    : _impl(new HLAfixedArrayImplementation(prototype, length))
{}

void HLAfixedArray::encodeInto(Octets &buffer) const
{
    _impl->encode(buffer);
}

size_t HLAfixedArray::decodeFrom(const Octets &buffer, size_t index)
{
    return _impl->decode(buffer, index);
}

size_t HLAfixedArray::getEncodedLength() const
{
    return _impl->end(0);
}

unsigned int HLAfixedArray::getOctetBoundary() const
{
    return _impl->prototype->getOctetBoundary();
}

bool HLAfixedArray::isSameTypeAs(const DataElement &other) const
{
    auto array = dynamic_cast<const HLAfixedArray *>(&other);
    return array && array->size() == size() && hasPrototypeSameTypeAs(*array->_impl->prototype);
}

bool HLAfixedArray::hasPrototypeSameTypeAs(const DataElement &element) const
{
    return _impl->prototype->isSameTypeAs(element);
}

class HLAvariableArrayImplementation : public Sequence {
public:
    explicit HLAvariableArrayImplementation(const DataElement &element) : prototype(element) {}

    Slot prototype;
};

TAC_DEFINE_SEQUENCE(HLAvariableArray)

HLAvariableArray::HLAvariableArray(const DataElement &prototype)
    : _impl(new HLAvariableArrayImplementation(prototype))
{}

void HLAvariableArray::encodeInto(Octets &buffer) const
{
    extend(buffer, getOctetBoundary());
    append_count(buffer, _impl->slots.size());
    _impl->encode(buffer);
}

size_t HLAvariableArray::decodeFrom(const Octets &buffer, size_t index)
{
    take(buffer, index, getOctetBoundary(), 0);
    size_t count = take_count(buffer, index);
    // A damaged count must not take all memory. Only elements with no bytes can outnumber them.
    constexpr size_t MOST_EMPTY_ELEMENTS = 65536;
    if (count > buffer.size() - index &&
        (count > MOST_EMPTY_ELEMENTS || _impl->prototype->getEncodedLength()))
        throw EncoderException(L"the array counts " + std::to_wstring(count) + L" elements, and " +
                               std::to_wstring(buffer.size() - index) + L" bytes are left");
    std::vector<Slot> &slots = _impl->slots;
    while (slots.size() > count)
        slots.pop_back();
    for (size_t i = 0; i < count; i++) {
        if (i == slots.size())
            slots.push_back(_impl->prototype);
        index = slots[i]->decodeFrom(buffer, aligned(index, slots[i]->getOctetBoundary()));
    }
    return index;
}

size_t HLAvariableArray::getEncodedLength() const
{
    return _impl->end(COUNT_SIZE);
}

unsigned int HLAvariableArray::getOctetBoundary() const
{
    return std::max(COUNT_SIZE, _impl->prototype->getOctetBoundary());
}

bool HLAvariableArray::isSameTypeAs(const DataElement &other) const
{
    auto array = dynamic_cast<const HLAvariableArray *>(&other);
    return array && hasPrototypeSameTypeAs(*array->_impl->prototype);
}

bool HLAvariableArray::hasPrototypeSameTypeAs(const DataElement &element) const
{
    return _impl->prototype->isSameTypeAs(element);
}

void HLAvariableArray::addElement(const DataElement &element)
{
    require_same_type(*_impl->prototype, element);
    _impl->slots.emplace_back(element);
}

void HLAvariableArray::addElementPointer(DataElement *element)
{
    Slot slot(element);
    require_same_type(*_impl->prototype, *slot);
    _impl->slots.push_back(std::move(slot));
}

} // namespace rti1516e
