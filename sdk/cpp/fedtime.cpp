/* All of libfedtime1516e, which the standard keeps apart so that a user can replace it. */
#include <RTI/LogicalTimeFactory.h>

namespace rti1516e {

RTI_UNIQUE_PTR<LogicalTimeFactory> LogicalTimeFactoryFactory::makeLogicalTimeFactory(
    const std::wstring &name)
{
    return HLAlogicalTimeFactoryFactory::makeLogicalTimeFactory(name);
}

} // namespace rti1516e
