/* The plain types of the encoding helpers. */
#ifndef TACTUS_RTI_ENCODING_CONFIG_H
#define TACTUS_RTI_ENCODING_CONFIG_H

#include <utility>
#include <vector>

namespace rti1516e {

typedef char Integer8;
typedef short Integer16;
typedef int Integer32;
#ifdef RTI_USE_64BIT_LONGS
typedef long Integer64;
#else
typedef long long Integer64;
#endif

typedef Integer8 Octet;
typedef std::pair<Octet, Octet> OctetPair;

} // namespace rti1516e

#endif
