#include "encoding/element.h"

#include <RTI/encoding/BasicDataElements.h>

using namespace tac;

namespace rti1516e {

namespace {

/* Each format has a Value, a boundary, and length, write and read. */
template <class Number, Endian order> struct NumberFormat {
    using Value = Number;
    static constexpr unsigned boundary = sizeof(Number);

    template <class Any> static size_t length(const Any &)
    {
        return boundary;
    }

    static void write(Octets &buffer, Number value)
    {
        store<order>(extend(buffer, boundary, boundary), value);
    }

    static Number read(const Octets &buffer, size_t &index)
    {
        return load<Number, order>(take(buffer, index, boundary, boundary));
    }
};

template <class Number> using Big = NumberFormat<Number, Endian::big>;
template <class Number> using Little = NumberFormat<Number, Endian::little>;

struct BooleanFormat : Big<Integer32> {
    using Value = bool;
};

template <class Base> struct PairFormat : Base {
    using Value = OctetPair;

    static void write(Octets &buffer, OctetPair pair)
    {
        Base::write(buffer, uint8_t(pair.first) << 8 | uint8_t(pair.second));
    }

    static OctetPair read(const Octets &buffer, size_t &index)
    {
        uint16_t both = Base::read(buffer, index);
        return {Octet(both >> 8), Octet(both)};
    }
};

struct UnicodeCharFormat : Big<uint16_t> {
    using Value = wchar_t;

    static void write(Octets &buffer, wchar_t character)
    {
        if (uint32_t(character) > 0xffff)
            throw EncoderException(L"the character " + std::to_wstring(character) +
                                   L" does not fit the 16 bits of an HLAunicodeChar");
        Big<uint16_t>::write(buffer, character);
    }
};

struct AsciiStringFormat {
    using Value = std::string;
    static constexpr unsigned boundary = COUNT_SIZE;

    static size_t length(const Value &text)
    {
        return COUNT_SIZE + text.size();
    }

    static void write(Octets &buffer, const Value &text)
    {
        append_count(buffer, text.size());
        buffer.insert(buffer.end(), text.begin(), text.end());
    }

    static Value read(const Octets &buffer, size_t &index)
    {
        size_t count = take_count(buffer, index);
        return {take(buffer, index, 1, count), count};
    }
};

/* UTF-16, so a character beyond the first plane counts as two. */
struct UnicodeStringFormat {
    using Value = std::wstring;
    static constexpr unsigned boundary = COUNT_SIZE;

    static size_t units(const Value &text)
    {
        return text.size() +
               std::count_if(text.begin(), text.end(), [](wchar_t c) { return c > 0xffff; });
    }

    static size_t length(const Value &text)
    {
        return COUNT_SIZE + 2 * units(text);
    }

    static void write(Octets &buffer, const Value &text)
    {
        append_count(buffer, units(text));
        for (wchar_t character : text) {
            if (character > 0x10ffff)
                throw EncoderException(std::to_wstring(character) + L" is not a Unicode character");
            if (character > 0xffff) {
                Big<uint16_t>::write(buffer, 0xd800 | (character - 0x10000) >> 10);
                character = 0xdc00 | (character & 0x3ff);
            }
            // A negative one is a byte that was widened from a signed char.
            Big<uint16_t>::write(buffer, int32_t(character) < 0 ? character & 0xff : character);
        }
    }

    static Value read(const Octets &buffer, size_t &index)
    {
        size_t count = take_count(buffer, index);
        const char *bytes = take(buffer, index, 1, 2 * count);
        Value text;
        text.reserve(count);
        for (size_t i = 0; i < count; i++) {
            wchar_t unit = load<uint16_t>(bytes + 2 * i);
            if (unit >> 10 == 0xdc00 >> 10 && !text.empty() && text.back() >> 10 == 0xd800 >> 10)
                text.back() = 0x10000 + ((text.back() & 0x3ff) << 10 | (unit & 0x3ff));
            else
                text += unit;
        }
        return text;
    }
};

} // namespace

/* clang-format off */
#define DEFINE_BASIC(Name, Format) \
    class Name##Implementation { \
    public: \
        Format::Value own{}; \
        Format::Value *used = &own; \
    }; \
    TAC_DEFINE_ELEMENT(Name) \
    Name::Name() : _impl(new Name##Implementation) {} \
    Name::Name(const Format::Value &value) : Name() { _impl->own = value; } \
    Name::Name(Format::Value *external) : Name() { if (external) _impl->used = external; } \
    Name::Name(const Name &other) : Name(*other._impl->used) {} \
    Name &Name::operator=(const Name &other) \
    { \
        if (this != &other) \
            set(other.get()); \
        return *this; \
    } \
    Name &Name::operator=(Format::Value value) \
    { \
        set(std::move(value)); \
        return *this; \
    } \
    void Name::encodeInto(Octets &buffer) const { Format::write(buffer, *_impl->used); } \
    size_t Name::decodeFrom(const Octets &buffer, size_t index) \
    { \
        *_impl->used = Format::read(buffer, index); \
        return index; \
    } \
    size_t Name::getEncodedLength() const { return Format::length(*_impl->used); } \
    unsigned int Name::getOctetBoundary() const { return Format::boundary; } \
    Integer64 Name::hash() const { return DataElement::hash(); } \
    void Name::setDataPointer(Format::Value *external) \
    { \
        if (!external) \
            throw EncoderException(L"the pointer to the value is null"); \
        _impl->used = external; \
    } \
    void Name::set(Format::Value value) { *_impl->used = std::move(value); } \
    Format::Value Name::get() const { return *_impl->used; } \
    Name::operator Format::Value() const { return get(); }

DEFINE_BASIC(HLAASCIIchar, Big<char>)
DEFINE_BASIC(HLAASCIIstring, AsciiStringFormat)
DEFINE_BASIC(HLAboolean, BooleanFormat)
DEFINE_BASIC(HLAbyte, Big<Octet>)
DEFINE_BASIC(HLAoctet, Big<Octet>)
DEFINE_BASIC(HLAoctetPairBE, PairFormat<Big<uint16_t>>)
DEFINE_BASIC(HLAoctetPairLE, PairFormat<Little<uint16_t>>)
DEFINE_BASIC(HLAunicodeChar, UnicodeCharFormat)
DEFINE_BASIC(HLAunicodeString, UnicodeStringFormat)
DEFINE_BASIC(HLAinteger16BE, Big<Integer16>)
DEFINE_BASIC(HLAinteger16LE, Little<Integer16>)
DEFINE_BASIC(HLAinteger32BE, Big<Integer32>)
DEFINE_BASIC(HLAinteger32LE, Little<Integer32>)
DEFINE_BASIC(HLAinteger64BE, Big<Integer64>)
DEFINE_BASIC(HLAinteger64LE, Little<Integer64>)
DEFINE_BASIC(HLAfloat32BE, Big<float>)
DEFINE_BASIC(HLAfloat32LE, Little<float>)
DEFINE_BASIC(HLAfloat64BE, Big<double>)
DEFINE_BASIC(HLAfloat64LE, Little<double>)
/* clang-format on */

} // namespace rti1516e
