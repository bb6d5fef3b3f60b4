/* Makers of times and intervals. */
#ifndef TACTUS_RTI_LOGICAL_TIME_FACTORY_H
#define TACTUS_RTI_LOGICAL_TIME_FACTORY_H

#include <RTI/LogicalTime.h>
#include <RTI/LogicalTimeInterval.h>

namespace rti1516e {

class RTI_EXPORT LogicalTimeFactory {
public:
    virtual ~LogicalTimeFactory() noexcept = 0;

    virtual RTI_UNIQUE_PTR<LogicalTime> makeInitial() = 0;
    virtual RTI_UNIQUE_PTR<LogicalTime> makeFinal() = 0;
    virtual RTI_UNIQUE_PTR<LogicalTimeInterval> makeZero() = 0;
    virtual RTI_UNIQUE_PTR<LogicalTimeInterval> makeEpsilon() = 0;
    virtual RTI_UNIQUE_PTR<LogicalTime> decodeLogicalTime(const VariableLengthData &encoded) = 0;
    virtual RTI_UNIQUE_PTR<LogicalTime> decodeLogicalTime(void *buffer, size_t size) = 0;
    virtual RTI_UNIQUE_PTR<LogicalTimeInterval> decodeLogicalTimeInterval(
        const VariableLengthData &encoded) = 0;
    virtual RTI_UNIQUE_PTR<LogicalTimeInterval> decodeLogicalTimeInterval(void *buffer,
                                                                          size_t size) = 0;
    virtual std::wstring getName() const = 0;
};

/* Gives the factory of "HLAfloat64Time", which an empty name means too, or of "HLAinteger64Time".
 * Any other name gives a null pointer. */
class RTI_EXPORT HLAlogicalTimeFactoryFactory {
public:
    static RTI_UNIQUE_PTR<LogicalTimeFactory> makeLogicalTimeFactory(const std::wstring &name);
};

/* The same, from libfedtime1516e. */
class RTI_EXPORT_FEDTIME LogicalTimeFactoryFactory {
public:
    static RTI_UNIQUE_PTR<LogicalTimeFactory> makeLogicalTimeFactory(const std::wstring &name);
};

} // namespace rti1516e

#endif
