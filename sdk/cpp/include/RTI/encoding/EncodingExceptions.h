/* What the encoding helpers throw. */
#ifndef TACTUS_RTI_ENCODING_EXCEPTIONS_H
#define TACTUS_RTI_ENCODING_EXCEPTIONS_H

#include <RTI/Exception.h>
#include <RTI/encoding/EncodingConfig.h>

namespace rti1516e {

TACTUS_RTI_DECLARE_EXCEPTION(EncoderException)

} // namespace rti1516e

#endif
