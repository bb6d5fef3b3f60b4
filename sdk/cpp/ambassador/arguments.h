/* The services' arguments, as the C API takes them. All of these borrow. */
#ifndef TAC_CPP_ARGUMENTS_H
#define TAC_CPP_ARGUMENTS_H

#include "types/handles.h"

#include <RTI/Typedefs.h>
#include <cstdlib>
#include <strings.h>
#include <tactus/objects.h>

namespace tac {

using namespace rti1516e;

inline tactus_bytes to_c(const VariableLengthData &bytes)
{
    return {bytes.data(), bytes.size()};
}

inline tactus_attribute_value to_c(const AttributeHandleValueMap::value_type &value)
{
    return {to_c(value.first), value.second.data(), value.second.size()};
}

inline tactus_parameter_value to_c(const ParameterHandleValueMap::value_type &value)
{
    return {to_c(value.first), value.second.data(), value.second.size()};
}

/* These two have the same numbers on both sides, and the C API checks them. */
inline tactus_order to_c(OrderType order)
{
    return static_cast<tactus_order>(order);
}

inline tactus_transportation to_c(TransportationType transportation)
{
    return static_cast<tactus_transportation>(transportation);
}

inline OrderType from_c(tactus_order order)
{
    return static_cast<OrderType>(order);
}

inline TransportationType from_c(tactus_transportation transportation)
{
    return static_cast<TransportationType>(transportation);
}

/* A set or a map as an array, on the stack if it is short. `data` is never null, since to the C API
 * a null array means all, and an empty one none. */
template <class Collection> class Array {
    using Item = decltype(to_c(*std::declval<const Collection &>().begin()));
    static constexpr size_t FEW = 32;
    Item few[FEW];
    std::unique_ptr<Item[]> many;

public:
    explicit Array(const Collection &collection)
        : many(collection.size() > FEW ? new Item[collection.size()] : nullptr),
          data(many ? many.get() : few), count(collection.size())
    {
        Item *next = data;
        for (const auto &item : collection)
            *next++ = to_c(item);
    }

    Item *const data;
    const size_t count;
};

template <class Plain> auto set_of(const Plain *handles, size_t count)
{
    std::set<decltype(from_c(*handles))> set;
    for (size_t i = 0; i < count; i++)
        set.insert(set.end(), from_c(handles[i]));
    return set;
}

/* A message that may be retracted is always relayed, so the user can promise that none will be. */
inline bool retracts()
{
    static const char *const setting = std::getenv("TACTUS_RETRACTION");
    static const bool allowed = !setting || strcasecmp(setting, "off") != 0;
    return allowed;
}

/* The options of one send. With a time, it asks for a retraction handle. */
struct Send {
    explicit Send(const VariableLengthData &tag, tactus_time timestamp = {})
        : time(timestamp), options{sizeof options, to_c(tag),
                                   time.type && retracts() ? &retraction : nullptr}
    {}
    Send(const Send &) = delete;

    tactus_time time;
    tactus_retraction retraction = {};
    tactus_send_options options;
};

} // namespace tac

#endif
