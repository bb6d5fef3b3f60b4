/* The encoding helpers. The expected bytes are worked from the rules of IEEE 1516.2. */
#include "checks.h"

#include <RTI/encoding/BasicDataElements.h>
#include <RTI/encoding/HLAfixedArray.h>
#include <RTI/encoding/HLAfixedRecord.h>
#include <RTI/encoding/HLAopaqueData.h>
#include <RTI/encoding/HLAvariableArray.h>
#include <RTI/encoding/HLAvariantRecord.h>

/* `blank` takes the bytes back, and refuses every part of them. */
static void expect_bytes(const DataElement &element, DataElement &&blank, const wchar_t *expected)
{
    VariableLengthData encoded = element.encode();
    SAME(hex(encoded), expected);
    CHECK(element.getEncodedLength() == encoded.size() && element.isSameTypeAs(blank));
    for (size_t size = 0; size < encoded.size(); size++)
        THROWS(EncoderException, blank.decode(VariableLengthData(encoded.data(), size)));
    blank.decode(encoded);
    SAME(hex(blank.clone()->encode()), expected);
    CHECK(blank.hash() == element.hash());
}

#define BASIC(Type, value, expected) expect_bytes(Type(value), Type(), expected)

Test(cpp_encoding, basic_types_have_the_standard_bytes)
{
    BASIC(HLAASCIIchar, 'a', L"61");
    BASIC(HLAASCIIstring, "abc", L"00000003616263");
    BASIC(HLAboolean, true, L"00000001");
    BASIC(HLAbyte, Octet(-2), L"fe");
    BASIC(HLAoctet, 7, L"07");
    BASIC(HLAoctetPairBE, OctetPair(1, -2), L"01fe");
    BASIC(HLAoctetPairLE, OctetPair(1, -2), L"fe01");
    BASIC(HLAinteger16BE, -2, L"fffe");
    BASIC(HLAinteger16LE, -2, L"feff");
    BASIC(HLAinteger32BE, 258, L"00000102");
    BASIC(HLAinteger32LE, 258, L"02010000");
    BASIC(HLAinteger64BE, 1LL << 40, L"0000010000000000");
    BASIC(HLAinteger64LE, 1LL << 32, L"0000000001000000");
    BASIC(HLAfloat32BE, 1.5F, L"3fc00000");
    BASIC(HLAfloat32LE, 1.5F, L"0000c03f");
    BASIC(HLAfloat64BE, -2.0, L"c000000000000000");
    BASIC(HLAfloat64LE, -2.0, L"00000000000000c0");
    BASIC(HLAunicodeChar, L'\u20ac', L"20ac");
    BASIC(HLAunicodeString, L"a\U0001F600", L"000000030061d83dde00");
    expect_bytes(HLAopaqueData("xy", 2), HLAopaqueData(), L"000000027879");

    HLAunicodeString text;
    text.decode(HLAunicodeString(L"\U0010FFFF\U00010000").encode());
    SAME(text, L"\U0010FFFF\U00010000");
    text.decode(HLAunicodeString(std::wstring{0xdc00, 0xd83d, 0xde00, 0xd800}).encode());
    SAME(text, (std::wstring{0xdc00, 0x1f600, 0xd800}));
    THROWS(EncoderException, HLAunicodeChar(L'\U0001F600').encode());
}

static HLAfixedRecord record(const DataElement &first, const DataElement &second)
{
    HLAfixedRecord both;
    both.appendElement(first);
    both.appendElement(second);
    return both;
}

Test(cpp_encoding, padding_comes_between_parts_and_never_at_the_end)
{
    HLAfixedRecord inner = record(HLAinteger32BE(4), HLAoctet(3)),
                   blank = record(HLAinteger32BE(), HLAoctet());
    expect_bytes(record(HLAoctet(1), inner), record(HLAoctet(), blank), L"010000000000000403");
    expect_bytes(HLAfixedArray(inner, 2), HLAfixedArray(blank, 2), L"00000004030000000000000403");
    HLAvariableArray doubles{HLAfloat64BE()};
    expect_bytes(doubles, HLAvariableArray(HLAfloat64BE()), L"00000000");
    doubles.addElement(HLAfloat64BE(2.0));
    expect_bytes(record(HLAoctet(1), doubles), record(HLAoctet(), HLAvariableArray(HLAfloat64BE())),
                 L"010000000000000000000001000000004000000000000000");
}

Test(cpp_encoding, a_variant_starts_at_the_widest_boundary)
{
    HLAvariantRecord blank{HLAoctet()};
    blank.addVariant(HLAoctet(1), HLAinteger16BE());
    blank.addVariant(HLAoctet(2), HLAfloat64BE());
    HLAvariantRecord variant(blank);
    variant.setVariant(HLAoctet(1), HLAinteger16BE(5));
    expect_bytes(variant, HLAvariantRecord(blank), L"01000000000000000005");
    variant.setDiscriminant(HLAoctet(3));
    expect_bytes(variant, HLAvariantRecord(blank), L"03");
    THROWS(EncoderException, variant.getVariant());
    THROWS(EncoderException, variant.addVariant(HLAoctet(1), HLAoctet()));
    THROWS(EncoderException, variant.setVariant(HLAoctet(1), HLAoctet()));
    THROWS(EncoderException, variant.setDiscriminant(HLAboolean()));
}

Test(cpp_encoding, an_element_given_by_pointer_is_used_in_place)
{
    Integer32 number = 1;
    HLAinteger32BE element(&number);
    HLAvariableArray array(element);
    array.addElementPointer(&element);
    HLAvariableArray copy(array);
    array.set(0, HLAinteger32BE(2));
    CHECK(number == 2);
    array.decode(copy.encode());
    CHECK(number == 1);
    array.decode(VariableLengthData("\0\0\0\0", 4));
    CHECK(array.size() == 0);

    Octet room[2] = {}, *pointer = room;
    HLAopaqueData opaque(&pointer, sizeof room, 0);
    opaque.decode(HLAopaqueData("xy", 2).encode());
    CHECK(room[1] == 'y' && opaque.dataLength() == 2);
    THROWS(EncoderException, opaque.set("xyz", 3));
}

Test(cpp_encoding, wrong_types_indices_and_counts_are_refused)
{
    struct Colour : HLAinteger32BE {};
    HLAvariableArray array{Colour()};
    array.addElement(Colour());
    THROWS(EncoderException, array.addElement(HLAinteger32LE()));
    THROWS(EncoderException, array.addElementPointer(nullptr));
    THROWS(EncoderException, array[1]);
    THROWS(EncoderException, array.decode(bytes("\x7f\xff\xff\xff")));
    THROWS(EncoderException, array.decode(bytes("\xff\xff\xff\xff")));
    THROWS(EncoderException, HLAvariableArray(HLAfixedRecord()).decode(bytes("\x7f\xff\xff\xff")));
    THROWS(EncoderException, HLAinteger32BE().decodeFrom({}, size_t(-1)));
    CHECK(!HLAfixedArray(Colour(), 1).isSameTypeAs(HLAfixedArray(Colour(), 2)));
    CHECK(!record(Colour(), Colour()).isSameTypeAs(record(Colour(), HLAoctet())));
}
