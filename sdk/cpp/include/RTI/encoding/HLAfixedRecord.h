/* Fields of any types, in order. An element that is given by reference is copied. One that is given
 * by pointer is used in place, and the caller keeps it alive. */
#ifndef TACTUS_RTI_HLAFIXED_RECORD_H
#define TACTUS_RTI_HLAFIXED_RECORD_H

#include <RTI/encoding/DataElement.h>

namespace rti1516e {

class HLAfixedRecordImplementation;

class RTI_EXPORT HLAfixedRecord : public DataElement {
public:
    HLAfixedRecord();
    HLAfixedRecord(const HLAfixedRecord &other);
    ~HLAfixedRecord() override;
    HLAfixedRecord &operator=(const HLAfixedRecord &) = delete;

    RTI_UNIQUE_PTR<DataElement> clone() const override;
    VariableLengthData encode() const override;
    void encode(VariableLengthData &encoded) const override;
    void encodeInto(std::vector<Octet> &buffer) const override;
    void decode(const VariableLengthData &encoded) override;
    size_t decodeFrom(const std::vector<Octet> &buffer, size_t index) override;
    size_t getEncodedLength() const override;
    unsigned int getOctetBoundary() const override;
    bool isSameTypeAs(const DataElement &other) const override;

    virtual bool hasElementSameTypeAs(size_t index, const DataElement &element) const;
    virtual size_t size() const;
    virtual void appendElement(const DataElement &element);
    virtual void appendElementPointer(DataElement *element);
    virtual void set(size_t index, const DataElement &element);
    virtual void setElementPointer(size_t index, DataElement *element);
    virtual const DataElement &get(size_t index) const;
    const DataElement &operator[](size_t index) const;

protected:
    HLAfixedRecordImplementation *_impl;
};

} // namespace rti1516e

#endif
