/* The standard's float64 time. A sum stops at the greatest value. A difference may be negative,
 * though no service takes such a value. */
#ifndef TACTUS_RTI_HLAFLOAT64_TIME_H
#define TACTUS_RTI_HLAFLOAT64_TIME_H

#include <RTI/LogicalTime.h>
#include <RTI/time/HLAfloat64Interval.h>

namespace rti1516e {

class HLAfloat64TimeImpl;

class RTI_EXPORT HLAfloat64Time : public LogicalTime {
public:
    HLAfloat64Time();
    HLAfloat64Time(const double &value);
    HLAfloat64Time(const LogicalTime &other);
    HLAfloat64Time(const HLAfloat64Time &other);
    ~HLAfloat64Time() noexcept override;

    void setInitial() override;
    bool isInitial() const override;
    void setFinal() override;
    bool isFinal() const override;

    LogicalTime &operator=(const LogicalTime &other) override;
    LogicalTime &operator+=(const LogicalTimeInterval &interval) override;
    LogicalTime &operator-=(const LogicalTimeInterval &interval) override;
    bool operator>(const LogicalTime &other) const override;
    bool operator<(const LogicalTime &other) const override;
    bool operator==(const LogicalTime &other) const override;
    bool operator>=(const LogicalTime &other) const override;
    bool operator<=(const LogicalTime &other) const override;

    VariableLengthData encode() const override;
    size_t encode(void *buffer, size_t size) const override;
    size_t encodedLength() const override;
    void decode(const VariableLengthData &encoded) override;
    void decode(void *buffer, size_t size) override;

    std::wstring toString() const override;
    std::wstring implementationName() const override;

    virtual double getTime() const;
    virtual void setTime(double value);
    virtual HLAfloat64Time &operator=(const HLAfloat64Time &other);
    operator double() const;

private:
    HLAfloat64TimeImpl *_impl;
};

} // namespace rti1516e

#endif
