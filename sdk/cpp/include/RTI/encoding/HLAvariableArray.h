/* A count, and that many elements of one type. An element that is given by reference is copied. One
 * that is given by pointer is used in place, and the caller keeps it alive. */
#ifndef TACTUS_RTI_HLAVARIABLE_ARRAY_H
#define TACTUS_RTI_HLAVARIABLE_ARRAY_H

#include <RTI/encoding/DataElement.h>

namespace rti1516e {

class HLAvariableArrayImplementation;

class RTI_EXPORT HLAvariableArray : public DataElement {
public:
    explicit HLAvariableArray(const DataElement &prototype);
    HLAvariableArray(const HLAvariableArray &other);
    ~HLAvariableArray() override;
    HLAvariableArray &operator=(const HLAvariableArray &) = delete;

    RTI_UNIQUE_PTR<DataElement> clone() const override;
    VariableLengthData encode() const override;
    void encode(VariableLengthData &encoded) const override;
    void encodeInto(std::vector<Octet> &buffer) const override;
    void decode(const VariableLengthData &encoded) override;
    size_t decodeFrom(const std::vector<Octet> &buffer, size_t index) override;
    size_t getEncodedLength() const override;
    unsigned int getOctetBoundary() const override;
    bool isSameTypeAs(const DataElement &other) const override;

    virtual size_t size() const;
    virtual bool hasPrototypeSameTypeAs(const DataElement &element) const;
    virtual void addElement(const DataElement &element);
    virtual void addElementPointer(DataElement *element);
    virtual void set(size_t index, const DataElement &element);
    virtual void setElementPointer(size_t index, DataElement *element);
    virtual const DataElement &get(size_t index) const;
    const DataElement &operator[](size_t index) const;

protected:
    HLAvariableArrayImplementation *_impl;
};

} // namespace rti1516e

#endif
