/* The IEEE 1516.1-2010 C++ API, without the time types and the encoding helpers. */
#ifndef TACTUS_RTI_RTI1516_H
#define TACTUS_RTI_RTI1516_H

#include <RTI/FederateAmbassador.h>
#include <RTI/LogicalTimeFactory.h>
#include <RTI/RTIambassador.h>
#include <RTI/RTIambassadorFactory.h>
#include <RTI/RangeBounds.h>

#define HLA_SPECIFICATION_NAME "1516"
#define HLA_API_MAJOR_VERSION 2
#define HLA_API_MINOR_VERSION 0

namespace rti1516e {

RTI_EXPORT std::wstring rtiName();
RTI_EXPORT std::wstring rtiVersion();

} // namespace rti1516e

#endif
