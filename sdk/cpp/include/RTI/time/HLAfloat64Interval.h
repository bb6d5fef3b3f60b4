/* The standard's float64 interval. A sum stops at the greatest value. A difference may be negative,
 * though no service takes such a value. */
#ifndef TACTUS_RTI_HLAFLOAT64_INTERVAL_H
#define TACTUS_RTI_HLAFLOAT64_INTERVAL_H

#include <RTI/LogicalTimeInterval.h>

namespace rti1516e {

class HLAfloat64IntervalImpl;

class RTI_EXPORT HLAfloat64Interval : public LogicalTimeInterval {
public:
    HLAfloat64Interval();
    HLAfloat64Interval(double value);
    HLAfloat64Interval(const LogicalTimeInterval &other);
    HLAfloat64Interval(const HLAfloat64Interval &other);
    ~HLAfloat64Interval() noexcept override;

    void setZero() override;
    bool isZero() const override;
    void setEpsilon() override;
    bool isEpsilon() const override;

    LogicalTimeInterval &operator=(const LogicalTimeInterval &other) override;
    LogicalTimeInterval &operator+=(const LogicalTimeInterval &interval) override;
    LogicalTimeInterval &operator-=(const LogicalTimeInterval &interval) override;
    bool operator>(const LogicalTimeInterval &other) const override;
    bool operator<(const LogicalTimeInterval &other) const override;
    bool operator==(const LogicalTimeInterval &other) const override;
    bool operator>=(const LogicalTimeInterval &other) const override;
    bool operator<=(const LogicalTimeInterval &other) const override;
    void setToDifference(const LogicalTime &later, const LogicalTime &earlier) override;

    VariableLengthData encode() const override;
    size_t encode(void *buffer, size_t size) const override;
    size_t encodedLength() const override;
    void decode(const VariableLengthData &encoded) override;
    void decode(void *buffer, size_t size) override;

    std::wstring toString() const override;
    std::wstring implementationName() const override;

    virtual double getInterval() const;
    virtual void setInterval(double value);
    virtual HLAfloat64Interval &operator=(const HLAfloat64Interval &other);
    operator double() const;

private:
    HLAfloat64IntervalImpl *_impl;
};

} // namespace rti1516e

#endif
