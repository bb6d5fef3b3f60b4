/* A value that can be encoded as IEEE 1516.2 says. A failure throws EncoderException. */
#ifndef TACTUS_RTI_DATA_ELEMENT_H
#define TACTUS_RTI_DATA_ELEMENT_H

#include <RTI/VariableLengthData.h>
#include <RTI/encoding/EncodingExceptions.h>

namespace rti1516e {

class RTI_EXPORT DataElement {
public:
    virtual ~DataElement() = 0;

    virtual RTI_UNIQUE_PTR<DataElement> clone() const = 0;
    virtual VariableLengthData encode() const = 0;
    virtual void encode(VariableLengthData &encoded) const = 0;
    /* Appends the element, after padding the buffer to its octet boundary. */
    virtual void encodeInto(std::vector<Octet> &buffer) const = 0;
    virtual void decode(const VariableLengthData &encoded) = 0;
    /* Reads it from the first such boundary at or after `index`. Returns the index after it. */
    virtual size_t decodeFrom(const std::vector<Octet> &buffer, size_t index) = 0;
    virtual size_t getEncodedLength() const = 0;
    virtual unsigned int getOctetBoundary() const = 0;

    virtual bool isSameTypeAs(const DataElement &other) const;
    /* Equal for equal encodings. */
    virtual Integer64 hash() const;
};

} // namespace rti1516e

#endif
