/* Where a federate starts. */
#ifndef TACTUS_RTI_RTIAMBASSADOR_FACTORY_H
#define TACTUS_RTI_RTIAMBASSADOR_FACTORY_H

#include <RTI/Exception.h>
#include <vector>

namespace rti1516e {

class RTIambassador;

class RTI_EXPORT RTIambassadorFactory {
public:
    RTIambassadorFactory();
    virtual ~RTIambassadorFactory() noexcept;

    /* An ambassador that is not yet connected. Destroying one resigns and disconnects it. */
    RTI_UNIQUE_PTR<RTIambassador> createRTIambassador();
};

} // namespace rti1516e

#endif
