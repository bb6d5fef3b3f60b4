/* A fixed number of elements of one type. An element that is given by reference is copied. One that
 * is given by pointer is used in place, and the caller keeps it alive. */
#ifndef TACTUS_RTI_HLAFIXED_ARRAY_H
#define TACTUS_RTI_HLAFIXED_ARRAY_H

#include <RTI/encoding/DataElement.h>

namespace rti1516e {

class HLAfixedArrayImplementation;

class RTI_EXPORT HLAfixedArray : public DataElement {
public:
    explicit HLAfixedArray(const DataElement &prototype, size_t length);
    HLAfixedArray(const HLAfixedArray &other);
    ~HLAfixedArray() override;
    HLAfixedArray &operator=(const HLAfixedArray &) = delete;

    RTI_UNIQUE_PTR<DataElement> clone() const override;
    VariableLengthData encode() const override;
    void encode(VariableLengthData &encoded) const override;
    void encodeInto(std::vector<Octet> &buffer) const override;
    void decode(const VariableLengthData &encoded) override;
    size_t decodeFrom(const std::vector<Octet> &buffer, size_t index) override;
    size_t getEncodedLength() const override;
    unsigned int getOctetBoundary() const override;
    bool isSameTypeAs(const DataElement &other) const override;

    virtual bool hasPrototypeSameTypeAs(const DataElement &element) const;
    virtual size_t size() const;
    virtual void set(size_t index, const DataElement &element);
    virtual void setElementPointer(size_t index, DataElement *element);
    virtual const DataElement &get(size_t index) const;
    const DataElement &operator[](size_t index) const;

protected:
    HLAfixedArrayImplementation *_impl;
};

} // namespace rti1516e

#endif
