/* Handles. A default one is not valid. All but those of retractions are encoded as the MOM's
 * HLAhandle is: a count of 8, and the C API's id in big-endian bytes. */
#ifndef TACTUS_RTI_HANDLE_H
#define TACTUS_RTI_HANDLE_H

#include <RTI/Exception.h>
#include <RTI/VariableLengthData.h>

namespace rti1516e {

#define TACTUS_RTI_DECLARE_HANDLE(Kind)                                                            \
    class Kind##Implementation;                                                                    \
    class RTI_EXPORT Kind {                                                                        \
    public:                                                                                        \
        Kind();                                                                                    \
        ~Kind() noexcept;                                                                          \
        Kind(const Kind &other);                                                                   \
        Kind &operator=(const Kind &other);                                                        \
        bool isValid() const;                                                                      \
        bool operator==(const Kind &other) const;                                                  \
        bool operator!=(const Kind &other) const;                                                  \
        bool operator<(const Kind &other) const;                                                   \
        long hash() const;                                                                         \
        VariableLengthData encode() const;                                                         \
        void encode(VariableLengthData &encoded) const;                                            \
        size_t encode(void *buffer, size_t size) const;                                            \
        size_t encodedLength() const;                                                              \
        std::wstring toString() const;                                                             \
                                                                                                   \
    protected:                                                                                     \
        friend class Kind##Friend;                                                                 \
        const Kind##Implementation *getImplementation() const;                                     \
        Kind##Implementation *getImplementation();                                                 \
        explicit Kind(Kind##Implementation *implementation);                                       \
        explicit Kind(const VariableLengthData &encoded);                                          \
        Kind##Implementation *_impl;                                                               \
    };                                                                                             \
    RTI_EXPORT std::wostream &operator<<(std::wostream &stream, const Kind &handle);

TACTUS_RTI_DECLARE_HANDLE(FederateHandle)
TACTUS_RTI_DECLARE_HANDLE(ObjectClassHandle)
TACTUS_RTI_DECLARE_HANDLE(InteractionClassHandle)
TACTUS_RTI_DECLARE_HANDLE(ObjectInstanceHandle)
TACTUS_RTI_DECLARE_HANDLE(AttributeHandle)
TACTUS_RTI_DECLARE_HANDLE(ParameterHandle)
TACTUS_RTI_DECLARE_HANDLE(DimensionHandle)
TACTUS_RTI_DECLARE_HANDLE(MessageRetractionHandle)
TACTUS_RTI_DECLARE_HANDLE(RegionHandle)

#undef TACTUS_RTI_DECLARE_HANDLE

} // namespace rti1516e

#endif
