/* A point on a federation's time axis, of any type. */
#ifndef TACTUS_RTI_LOGICAL_TIME_H
#define TACTUS_RTI_LOGICAL_TIME_H

#include <RTI/Exception.h>
#include <RTI/VariableLengthData.h>

namespace rti1516e {

class LogicalTimeInterval;

class RTI_EXPORT LogicalTime {
public:
    virtual ~LogicalTime() noexcept = 0;

    virtual void setInitial() = 0;
    virtual bool isInitial() const = 0;
    virtual void setFinal() = 0;
    virtual bool isFinal() const = 0;

    virtual LogicalTime &operator=(const LogicalTime &other) = 0;
    virtual LogicalTime &operator+=(const LogicalTimeInterval &interval) = 0;
    virtual LogicalTime &operator-=(const LogicalTimeInterval &interval) = 0;
    virtual bool operator>(const LogicalTime &other) const = 0;
    virtual bool operator<(const LogicalTime &other) const = 0;
    virtual bool operator==(const LogicalTime &other) const = 0;
    virtual bool operator>=(const LogicalTime &other) const = 0;
    virtual bool operator<=(const LogicalTime &other) const = 0;

    virtual VariableLengthData encode() const = 0;
    virtual size_t encode(void *buffer, size_t size) const = 0;
    virtual size_t encodedLength() const = 0;
    virtual void decode(const VariableLengthData &encoded) = 0;
    virtual void decode(void *buffer, size_t size) = 0;

    virtual std::wstring toString() const = 0;
    virtual std::wstring implementationName() const = 0;

protected:
    LogicalTime() = default;
    LogicalTime(const LogicalTime &) = default;
};

RTI_EXPORT std::wostream &operator<<(std::wostream &stream, const LogicalTime &value);

} // namespace rti1516e

#endif
