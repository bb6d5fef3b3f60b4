/* The bytes of a value or a tag. */
#ifndef TACTUS_RTI_VARIABLE_LENGTH_DATA_H
#define TACTUS_RTI_VARIABLE_LENGTH_DATA_H

#include <RTI/SpecificConfig.h>
#include <stddef.h>

namespace rti1516e {

class VariableLengthDataImplementation;

typedef void (*VariableLengthDataDeleteFunction)(void *data);

/* A copy always has bytes of its own, aligned for any type. */
class RTI_EXPORT VariableLengthData {
public:
    VariableLengthData();
    VariableLengthData(const void *data, size_t size);
    VariableLengthData(const VariableLengthData &other);
    ~VariableLengthData();
    VariableLengthData &operator=(const VariableLengthData &other);

    /* Valid until the object is changed or destroyed. */
    const void *data() const;
    size_t size() const;

    /* Copies the bytes. */
    void setData(const void *data, size_t size);
    /* Borrows them: the caller keeps them alive. */
    void setDataPointer(void *data, size_t size);
    /* Takes them over. They are freed by `destroy`, or by delete[] as an array of char. */
    void takeDataPointer(void *data, size_t size, VariableLengthDataDeleteFunction destroy = 0);

private:
    friend class VariableLengthDataFriend;
    VariableLengthDataImplementation *_impl;
};

} // namespace rti1516e

#endif
