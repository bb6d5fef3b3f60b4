/* A region's range in one dimension: from the lower bound up to, and not including, the upper. */
#ifndef TACTUS_RTI_RANGE_BOUNDS_H
#define TACTUS_RTI_RANGE_BOUNDS_H

#include <RTI/SpecificConfig.h>

namespace rti1516e {

class RTI_EXPORT RangeBounds {
public:
    RangeBounds();
    RangeBounds(unsigned long lower, unsigned long upper);
    ~RangeBounds() noexcept; // NOLINT(performance-trivially-destructible): programs call it
    RangeBounds(const RangeBounds &other);
    RangeBounds &operator=(const RangeBounds &other);

    unsigned long getLowerBound() const;
    unsigned long getUpperBound() const;
    void setLowerBound(unsigned long lower);
    void setUpperBound(unsigned long upper);

private:
    unsigned long _lowerBound;
    unsigned long _upperBound;
};

} // namespace rti1516e

#endif
