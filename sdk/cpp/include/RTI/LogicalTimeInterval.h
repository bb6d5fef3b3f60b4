/* A distance on a federation's time axis, of any type. */
#ifndef TACTUS_RTI_LOGICAL_TIME_INTERVAL_H
#define TACTUS_RTI_LOGICAL_TIME_INTERVAL_H

#include <RTI/Exception.h>
#include <RTI/VariableLengthData.h>

namespace rti1516e {

class LogicalTime;

class RTI_EXPORT LogicalTimeInterval {
public:
    virtual ~LogicalTimeInterval() noexcept = 0;

    virtual void setZero() = 0;
    virtual bool isZero() const = 0;
    virtual void setEpsilon() = 0;
    virtual bool isEpsilon() const = 0;

    virtual LogicalTimeInterval &operator=(const LogicalTimeInterval &other) = 0;
    virtual LogicalTimeInterval &operator+=(const LogicalTimeInterval &interval) = 0;
    virtual LogicalTimeInterval &operator-=(const LogicalTimeInterval &interval) = 0;
    virtual bool operator>(const LogicalTimeInterval &other) const = 0;
    virtual bool operator<(const LogicalTimeInterval &other) const = 0;
    virtual bool operator==(const LogicalTimeInterval &other) const = 0;
    virtual bool operator>=(const LogicalTimeInterval &other) const = 0;
    virtual bool operator<=(const LogicalTimeInterval &other) const = 0;
    virtual void setToDifference(const LogicalTime &later, const LogicalTime &earlier) = 0;

    virtual VariableLengthData encode() const = 0;
    virtual size_t encode(void *buffer, size_t size) const = 0;
    virtual size_t encodedLength() const = 0;
    virtual void decode(const VariableLengthData &encoded) = 0;
    virtual void decode(void *buffer, size_t size) = 0;

    virtual std::wstring toString() const = 0;
    virtual std::wstring implementationName() const = 0;

protected:
    LogicalTimeInterval() = default;
    LogicalTimeInterval(const LogicalTimeInterval &) = default;
};

RTI_EXPORT std::wostream &operator<<(std::wostream &stream, const LogicalTimeInterval &value);

} // namespace rti1516e

#endif
