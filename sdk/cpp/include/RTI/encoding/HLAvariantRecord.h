/* A discriminant, and the variant that it selects, if any. An element that is given by reference is
 * copied. One that is given by pointer is used in place, and the caller keeps it alive. */
#ifndef TACTUS_RTI_HLAVARIANT_RECORD_H
#define TACTUS_RTI_HLAVARIANT_RECORD_H

#include <RTI/encoding/DataElement.h>

namespace rti1516e {

class HLAvariantRecordImplementation;

class RTI_EXPORT HLAvariantRecord : public DataElement {
public:
    explicit HLAvariantRecord(const DataElement &discriminantPrototype);
    HLAvariantRecord(const HLAvariantRecord &other);
    ~HLAvariantRecord() override;
    HLAvariantRecord &operator=(const HLAvariantRecord &) = delete;

    RTI_UNIQUE_PTR<DataElement> clone() const override;
    VariableLengthData encode() const override;
    void encode(VariableLengthData &encoded) const override;
    void encodeInto(std::vector<Octet> &buffer) const override;
    void decode(const VariableLengthData &encoded) override;
    size_t decodeFrom(const std::vector<Octet> &buffer, size_t index) override;
    size_t getEncodedLength() const override;
    unsigned int getOctetBoundary() const override;
    bool isSameTypeAs(const DataElement &other) const override;

    virtual bool isSameTypeAs(const DataElement &discriminant, const DataElement &variant) const;
    virtual bool hasMatchingDiscriminantTypeAs(const DataElement &discriminant) const;

    /* Each of these five also selects the discriminant. */
    virtual void addVariant(const DataElement &discriminant, const DataElement &variant);
    virtual void addVariantPointer(const DataElement &discriminant, DataElement *variant);
    virtual void setDiscriminant(const DataElement &discriminant);
    virtual void setVariant(const DataElement &discriminant, const DataElement &variant);
    virtual void setVariantPointer(const DataElement &discriminant, DataElement *variant);

    virtual const DataElement &getDiscriminant() const;
    /* Throws if the discriminant selects none. */
    virtual const DataElement &getVariant() const;

protected:
    HLAvariantRecordImplementation *_impl;
};

} // namespace rti1516e

#endif
