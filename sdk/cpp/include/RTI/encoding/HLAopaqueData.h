/* A count, and that many bytes. If it is given the caller's buffer, it keeps the bytes there, and
 * throws when they do not fit. */
#ifndef TACTUS_RTI_HLAOPAQUE_DATA_H
#define TACTUS_RTI_HLAOPAQUE_DATA_H

#include <RTI/encoding/DataElement.h>

namespace rti1516e {

class HLAopaqueDataImplementation;

class RTI_EXPORT HLAopaqueData : public DataElement {
public:
    HLAopaqueData();
    HLAopaqueData(const Octet *data, size_t size);
    HLAopaqueData(Octet **external, size_t capacity, size_t size);
    HLAopaqueData(const HLAopaqueData &other);
    ~HLAopaqueData() override;
    HLAopaqueData &operator=(const HLAopaqueData &) = delete;

    RTI_UNIQUE_PTR<DataElement> clone() const override;
    VariableLengthData encode() const override;
    void encode(VariableLengthData &encoded) const override;
    void encodeInto(std::vector<Octet> &buffer) const override;
    void decode(const VariableLengthData &encoded) override;
    size_t decodeFrom(const std::vector<Octet> &buffer, size_t index) override;
    size_t getEncodedLength() const override;
    unsigned int getOctetBoundary() const override;

    virtual size_t bufferLength() const;
    virtual size_t dataLength() const;
    virtual void setDataPointer(Octet **external, size_t capacity, size_t size);
    virtual void set(const Octet *data, size_t size);
    virtual const Octet *get() const;
    operator const Octet *() const;

protected:
    HLAopaqueDataImplementation *_impl;
};

} // namespace rti1516e

#endif
