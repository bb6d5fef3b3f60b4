/* Numbers as bytes, in either order. */
#ifndef TAC_CPP_BYTES_H
#define TAC_CPP_BYTES_H

#include <algorithm>
#include <cstring>

namespace tac {

enum class Endian {
    big = __ORDER_BIG_ENDIAN__,
    little = __ORDER_LITTLE_ENDIAN__,
    host = __BYTE_ORDER__
};

template <Endian order = Endian::big, class Number> void store(void *to, Number number)
{
    char bytes[sizeof number];
    std::memcpy(bytes, &number, sizeof number);
    if (order != Endian::host)
        std::reverse(bytes, bytes + sizeof bytes);
    std::memcpy(to, bytes, sizeof bytes);
}

template <class Number, Endian order = Endian::big> Number load(const void *from)
{
    Number number;
    std::memcpy(&number, from, sizeof number);
    store<order>(&number, number);
    return number;
}

/* The standard gives each handle and time one pointer of room. Keeping the value itself there saves
 * an allocation for each that is made or copied. */
template <class To, class From> To same_bits(From from)
{
    static_assert(sizeof(To) == 8 && sizeof(From) == 8, "pointers must have 64 bits");
    To to;
    std::memcpy(&to, &from, 8);
    return to;
}

} // namespace tac

#endif
