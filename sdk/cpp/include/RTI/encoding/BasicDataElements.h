/* The basic and simple data types. An element that is given a pointer keeps its value there, and
 * the caller keeps that alive. A copy has a value of its own. */
#ifndef TACTUS_RTI_BASIC_DATA_ELEMENTS_H
#define TACTUS_RTI_BASIC_DATA_ELEMENTS_H

#include <RTI/encoding/DataElement.h>
#include <string>

namespace rti1516e {

#define TACTUS_RTI_DECLARE_ELEMENT(Name, Value)                                                    \
    class Name##Implementation;                                                                    \
    class RTI_EXPORT Name : public DataElement {                                                   \
    public:                                                                                        \
        Name();                                                                                    \
        explicit Name(const Value &value);                                                         \
        explicit Name(Value *external);                                                            \
        Name(const Name &other);                                                                   \
        ~Name() override;                                                                          \
        Name &operator=(const Name &other);                                                        \
        RTI_UNIQUE_PTR<DataElement> clone() const override;                                        \
        VariableLengthData encode() const override;                                                \
        void encode(VariableLengthData &encoded) const override;                                   \
        void encodeInto(std::vector<Octet> &buffer) const override;                                \
        void decode(const VariableLengthData &encoded) override;                                   \
        size_t decodeFrom(const std::vector<Octet> &buffer, size_t index) override;                \
        size_t getEncodedLength() const override;                                                  \
        unsigned int getOctetBoundary() const override;                                            \
        Integer64 hash() const override;                                                           \
        virtual void setDataPointer(Value *external);                                              \
        virtual void set(Value value);                                                             \
        virtual Value get() const;                                                                 \
        Name &operator=(Value value);                                                              \
        operator Value() const;                                                                    \
                                                                                                   \
    protected:                                                                                     \
        Name##Implementation *_impl;                                                               \
    };

TACTUS_RTI_DECLARE_ELEMENT(HLAASCIIchar, char)
TACTUS_RTI_DECLARE_ELEMENT(HLAASCIIstring, std::string)
TACTUS_RTI_DECLARE_ELEMENT(HLAboolean, bool)
TACTUS_RTI_DECLARE_ELEMENT(HLAbyte, Octet)
TACTUS_RTI_DECLARE_ELEMENT(HLAoctet, Octet)
TACTUS_RTI_DECLARE_ELEMENT(HLAoctetPairBE, OctetPair)
TACTUS_RTI_DECLARE_ELEMENT(HLAoctetPairLE, OctetPair)
TACTUS_RTI_DECLARE_ELEMENT(HLAunicodeChar, wchar_t)
TACTUS_RTI_DECLARE_ELEMENT(HLAunicodeString, std::wstring)
TACTUS_RTI_DECLARE_ELEMENT(HLAinteger16BE, Integer16)
TACTUS_RTI_DECLARE_ELEMENT(HLAinteger16LE, Integer16)
TACTUS_RTI_DECLARE_ELEMENT(HLAinteger32BE, Integer32)
TACTUS_RTI_DECLARE_ELEMENT(HLAinteger32LE, Integer32)
TACTUS_RTI_DECLARE_ELEMENT(HLAinteger64BE, Integer64)
TACTUS_RTI_DECLARE_ELEMENT(HLAinteger64LE, Integer64)
TACTUS_RTI_DECLARE_ELEMENT(HLAfloat32BE, float)
TACTUS_RTI_DECLARE_ELEMENT(HLAfloat32LE, float)
TACTUS_RTI_DECLARE_ELEMENT(HLAfloat64BE, double)
TACTUS_RTI_DECLARE_ELEMENT(HLAfloat64LE, double)

#undef TACTUS_RTI_DECLARE_ELEMENT

} // namespace rti1516e

#endif
