/* Between the standard's handles and the C API's: to_c and from_c for each kind. */
#ifndef TAC_CPP_HANDLES_H
#define TAC_CPP_HANDLES_H

#include "types/bytes.h"

#include <RTI/Handle.h>
#include <tactus/types.h>

/* X(the standard's handle, the C API's), for those that are one id. */
/* clang-format off */
#define TAC_ID_HANDLES(X) \
    X(FederateHandle, tactus_federate_handle) \
    X(ObjectClassHandle, tactus_object_class) \
    X(InteractionClassHandle, tactus_interaction_class) \
    X(ObjectInstanceHandle, tactus_object) \
    X(AttributeHandle, tactus_attribute) \
    X(ParameterHandle, tactus_parameter) \
    X(DimensionHandle, tactus_dimension) \
    X(RegionHandle, tactus_region)
/* clang-format on */

namespace rti1516e {

#define TAC_HANDLE_FRIEND(Kind, Plain)                                                             \
    class Kind##Friend {                                                                           \
    public:                                                                                        \
        static Plain plain(const Kind &handle)                                                     \
        {                                                                                          \
            return {static_cast<decltype(Plain::id)>(tac::same_bits<uint64_t>(handle._impl))};     \
        }                                                                                          \
        static Kind make(Plain plain)                                                              \
        {                                                                                          \
            return Kind(tac::same_bits<Kind##Implementation *>(uint64_t{plain.id}));               \
        }                                                                                          \
        static Kind decode(const VariableLengthData &encoded)                                      \
        {                                                                                          \
            return Kind(encoded);                                                                  \
        }                                                                                          \
    };
TAC_ID_HANDLES(TAC_HANDLE_FRIEND)

class MessageRetractionHandleFriend {
public:
    static tactus_retraction plain(const MessageRetractionHandle &handle);
    static MessageRetractionHandle make(tactus_retraction plain);
    static MessageRetractionHandle decode(const VariableLengthData &encoded)
    {
        return MessageRetractionHandle(encoded);
    }
};

} // namespace rti1516e

namespace tac {

#define TAC_HANDLE_CONVERSIONS(Kind, Plain)                                                        \
    inline Plain to_c(const rti1516e::Kind &handle)                                                \
    {                                                                                              \
        return rti1516e::Kind##Friend::plain(handle);                                              \
    }                                                                                              \
    inline rti1516e::Kind from_c(Plain plain)                                                      \
    {                                                                                              \
        return rti1516e::Kind##Friend::make(plain);                                                \
    }
TAC_ID_HANDLES(TAC_HANDLE_CONVERSIONS)
TAC_HANDLE_CONVERSIONS(MessageRetractionHandle, tactus_retraction)

} // namespace tac

#endif
