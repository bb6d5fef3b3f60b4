/* What the encoding helpers share. */
#ifndef TAC_CPP_ELEMENT_H
#define TAC_CPP_ELEMENT_H

#include "types/bytes.h"

#include <RTI/encoding/DataElement.h>
#include <cstdint>

namespace tac {

using rti1516e::DataElement;
using rti1516e::EncoderException;
using Octets = std::vector<rti1516e::Octet>;

constexpr unsigned COUNT_SIZE = 4;

/* A user's own element may give any boundary, zero included. */
inline size_t aligned(size_t offset, size_t boundary)
{
    return boundary > 1 ? (offset + boundary - 1) / boundary * boundary : offset;
}

/* Pads the buffer to the boundary, adds `size` bytes and returns them. */
char *extend(Octets &buffer, size_t boundary, size_t size = 0);

/* Moves `index` to the boundary and past `size` bytes, and returns them. Throws if they are not
 * there. */
const char *take(const Octets &buffer, size_t &index, size_t boundary, size_t size);

void append_count(Octets &buffer, size_t count);
size_t take_count(const Octets &buffer, size_t &index);

Octets octets_of(const DataElement &element);
void encode_whole(const DataElement &element, rti1516e::VariableLengthData &encoded);
void decode_whole(DataElement &element, const rti1516e::VariableLengthData &encoded);

void require_same_type(const DataElement &expected, const DataElement &given);

/* A part of a record or an array: its own copy, or the caller's element. A copy of a slot always
 * has its own. */
class Slot {
public:
    explicit Slot(const DataElement &element) : own(element.clone()), used(own.get()) {}
    explicit Slot(DataElement *element);
    Slot(const Slot &other) : Slot(*other) {}
    Slot(Slot &&) noexcept = default;
    Slot &operator=(Slot &&) noexcept = default;

    DataElement &operator*() const
    {
        return *used;
    }
    DataElement *operator->() const
    {
        return used;
    }

    /* These two take only an element of the same type. The first writes through to a caller's. */
    void set(const DataElement &element);
    void point_to(DataElement *element);

private:
    std::unique_ptr<DataElement> own;
    DataElement *used;
};

/* Elements one after another, each at its boundary, with no padding after the last. */
class Sequence {
public:
    std::vector<Slot> slots;

    Slot &at(size_t index);
    void encode(Octets &buffer) const;
    size_t decode(const Octets &buffer, size_t index);
    /* Where they end if they start at `offset`. */
    size_t end(size_t offset) const;
};

} // namespace tac

/* The members that are the same in every helper. */
#define TAC_DEFINE_ELEMENT(Name)                                                                   \
    Name::~Name()                                                                                  \
    {                                                                                              \
        delete _impl;                                                                              \
    }                                                                                              \
    RTI_UNIQUE_PTR<DataElement> Name::clone() const                                                \
    {                                                                                              \
        return std::make_unique<Name>(*this);                                                      \
    }                                                                                              \
    VariableLengthData Name::encode() const                                                        \
    {                                                                                              \
        VariableLengthData encoded;                                                                \
        tac::encode_whole(*this, encoded);                                                         \
        return encoded;                                                                            \
    }                                                                                              \
    void Name::encode(VariableLengthData &encoded) const                                           \
    {                                                                                              \
        tac::encode_whole(*this, encoded);                                                         \
    }                                                                                              \
    void Name::decode(const VariableLengthData &encoded)                                           \
    {                                                                                              \
        tac::decode_whole(*this, encoded);                                                         \
    }

/* And those of each whose implementation is a Sequence. */
#define TAC_DEFINE_SEQUENCE(Name)                                                                  \
    TAC_DEFINE_ELEMENT(Name)                                                                       \
    Name::Name(const Name &other)                                                                  \
        : DataElement(other), _impl(new Name##Implementation(*other._impl))                        \
    {}                                                                                             \
    size_t Name::size() const                                                                      \
    {                                                                                              \
        return _impl->slots.size();                                                                \
    }                                                                                              \
    void Name::set(size_t index, const DataElement &element)                                       \
    {                                                                                              \
        _impl->at(index).set(element);                                                             \
    }                                                                                              \
    void Name::setElementPointer(size_t index, DataElement *element)                               \
    {                                                                                              \
        _impl->at(index).point_to(element);                                                        \
    }                                                                                              \
    const DataElement &Name::get(size_t index) const                                               \
    {                                                                                              \
        return *_impl->at(index);                                                                  \
    }                                                                                              \
    const DataElement &Name::operator[](size_t index) const                                        \
    {                                                                                              \
        return get(index);                                                                         \
    }

#endif
