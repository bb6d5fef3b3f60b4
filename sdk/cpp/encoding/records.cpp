#include "encoding/element.h"

#include <RTI/encoding/HLAfixedRecord.h>
#include <RTI/encoding/HLAvariantRecord.h>
#include <map>

using namespace tac;

namespace rti1516e {

class HLAfixedRecordImplementation : public Sequence {};

TAC_DEFINE_SEQUENCE(HLAfixedRecord)

HLAfixedRecord::HLAfixedRecord() : _impl(new HLAfixedRecordImplementation) {}

void HLAfixedRecord::encodeInto(Octets &buffer) const
{
    extend(buffer, getOctetBoundary());
    _impl->encode(buffer);
}

size_t HLAfixedRecord::decodeFrom(const Octets &buffer, size_t index)
{
    take(buffer, index, getOctetBoundary(), 0);
    return _impl->decode(buffer, index);
}

size_t HLAfixedRecord::getEncodedLength() const
{
    return _impl->end(0);
}

unsigned int HLAfixedRecord::getOctetBoundary() const
{
    unsigned boundary = 1;
    for (const Slot &field : _impl->slots)
        boundary = std::max(boundary, field->getOctetBoundary());
    return boundary;
}

bool HLAfixedRecord::isSameTypeAs(const DataElement &other) const
{
    auto record = dynamic_cast<const HLAfixedRecord *>(&other);
    return record && std::equal(_impl->slots.begin(), _impl->slots.end(),
                                record->_impl->slots.begin(), record->_impl->slots.end(),
                                [](const Slot &a, const Slot &b) { return a->isSameTypeAs(*b); });
}

bool HLAfixedRecord::hasElementSameTypeAs(size_t index, const DataElement &element) const
{
    return index < _impl->slots.size() && _impl->slots[index]->isSameTypeAs(element);
}

void HLAfixedRecord::appendElement(const DataElement &element)
{
    _impl->slots.emplace_back(element);
}

void HLAfixedRecord::appendElementPointer(DataElement *element)
{
    _impl->slots.emplace_back(element);
}

class HLAvariantRecordImplementation {
public:
    explicit HLAvariantRecordImplementation(const DataElement &prototype) : discriminant(prototype)
    {}

    Slot *find(const DataElement &key)
    {
        auto found = variants.find(octets_of(key));
        return found == variants.end() ? nullptr : &found->second;
    }

    Slot &at(const DataElement &key)
    {
        require_same_type(*discriminant, key);
        Slot *variant = find(key);
        if (!variant)
            throw EncoderException(L"the record has no variant for this discriminant");
        return *variant;
    }

    void add(const DataElement &key, Slot variant)
    {
        require_same_type(*discriminant, key);
        if (!variants.emplace(octets_of(key), std::move(variant)).second)
            throw EncoderException(L"the record has a variant for this discriminant already");
        discriminant.set(key);
    }

    /* Every variant starts at the greatest boundary of them all. */
    unsigned variant_boundary() const
    {
        unsigned boundary = 1;
        for (const auto &variant : variants)
            boundary = std::max(boundary, variant.second->getOctetBoundary());
        return boundary;
    }

    Slot discriminant;
    std::map<Octets, Slot> variants; // by the encoding of their discriminants
};

TAC_DEFINE_ELEMENT(HLAvariantRecord)

HLAvariantRecord::HLAvariantRecord(const DataElement &discriminantPrototype)
    : _impl(new HLAvariantRecordImplementation(discriminantPrototype))
{}

HLAvariantRecord::HLAvariantRecord(const HLAvariantRecord &other)
    : DataElement(other), _impl(new HLAvariantRecordImplementation(*other._impl))
{}

void HLAvariantRecord::encodeInto(Octets &buffer) const
{
    extend(buffer, getOctetBoundary());
    _impl->discriminant->encodeInto(buffer);
    if (Slot *variant = _impl->find(*_impl->discriminant)) {
        extend(buffer, _impl->variant_boundary());
        (*variant)->encodeInto(buffer);
    }
}

size_t HLAvariantRecord::decodeFrom(const Octets &buffer, size_t index)
{
    take(buffer, index, getOctetBoundary(), 0);
    index = _impl->discriminant->decodeFrom(buffer, index);
    Slot *variant = _impl->find(*_impl->discriminant);
    return variant ? (*variant)->decodeFrom(buffer, aligned(index, _impl->variant_boundary()))
                   : index;
}

size_t HLAvariantRecord::getEncodedLength() const
{
    size_t length = _impl->discriminant->getEncodedLength();
    Slot *variant = _impl->find(*_impl->discriminant);
    return variant ? aligned(length, _impl->variant_boundary()) + (*variant)->getEncodedLength()
                   : length;
}

unsigned int HLAvariantRecord::getOctetBoundary() const
{
    return std::max(_impl->discriminant->getOctetBoundary(), _impl->variant_boundary());
}

bool HLAvariantRecord::isSameTypeAs(const DataElement &other) const
{
    auto record = dynamic_cast<const HLAvariantRecord *>(&other);
    if (!record || !hasMatchingDiscriminantTypeAs(*record->_impl->discriminant))
        return false;
    const auto &mine = _impl->variants, &theirs = record->_impl->variants;
    return std::equal(mine.begin(), mine.end(), theirs.begin(), theirs.end(),
                      [](const auto &a, const auto &b) {
                          return a.first == b.first && a.second->isSameTypeAs(*b.second);
                      });
}

bool HLAvariantRecord::isSameTypeAs(const DataElement &discriminant,
                                    const DataElement &variant) const
{
    return _impl->at(discriminant)->isSameTypeAs(variant);
}

bool HLAvariantRecord::hasMatchingDiscriminantTypeAs(const DataElement &discriminant) const
{
    return _impl->discriminant->isSameTypeAs(discriminant);
}

void HLAvariantRecord::addVariant(const DataElement &discriminant, const DataElement &variant)
{
    _impl->add(discriminant, Slot(variant));
}

void HLAvariantRecord::addVariantPointer(const DataElement &discriminant, DataElement *variant)
{
    _impl->add(discriminant, Slot(variant));
}

void HLAvariantRecord::setDiscriminant(const DataElement &discriminant)
{
    _impl->discriminant.set(discriminant);
}

void HLAvariantRecord::setVariant(const DataElement &discriminant, const DataElement &variant)
{
    _impl->at(discriminant).set(variant);
    _impl->discriminant.set(discriminant);
}

void HLAvariantRecord::setVariantPointer(const DataElement &discriminant, DataElement *variant)
{
    _impl->at(discriminant).point_to(variant);
    _impl->discriminant.set(discriminant);
}

const DataElement &HLAvariantRecord::getDiscriminant() const
{
    return *_impl->discriminant;
}

const DataElement &HLAvariantRecord::getVariant() const
{
    return *_impl->at(*_impl->discriminant);
}

} // namespace rti1516e
