/* Between the protocol's values and the C API's. What is made here lives until the call or the
 * callback ends. A part that a client leaves out is null, and counts as empty. */
#ifndef TOOL_FEDPRO_VALUES_H
#define TOOL_FEDPRO_VALUES_H

#include "fedpro/calls/state.h"

#define TOOL_TAKE(self, type, count)                                                               \
    ((type *)tool_scratch_take(&((tool_ambassador *)(self))->scratch, (count), sizeof(type)))

#define TOOL_COUNT(list) ((list) ? (list)->n_items : 0)

/* Sets the count of a new message's `items`, and makes room for them. */
#define TOOL_SIZE_LIST(self, list, count)                                                          \
    ((list)->n_items = (count), (list)->items = (void *)TOOL_TAKE(self, void *, count))

/* As TOOL_MESSAGE, for one that must outlive the block. */
#define TOOL_KEPT(self, Shape, shape, ...)                                                         \
    ((Pb__##Shape *)memcpy(TOOL_TAKE(self, Pb__##Shape, 1),                                        \
                           TOOL_MESSAGE(Shape, shape, __VA_ARGS__), sizeof(Pb__##Shape)))

/* A handle has the bytes that the MOM and the C++ library give it. Any others make the id zero,
 * which the C API refuses with the status that suits the service. */
uint64_t tool_wide_id(const Pb__Handle *handle);
uint32_t tool_id(const Pb__Handle *handle);
/* Null for the id zero. */
Pb__Handle *tool_handle(tool_ambassador *self, uint64_t id);

/* A list is never null, which to the C API would mean all. */
#define TOOL_HANDLE_KIND(type, id_of, name, plural)                                                \
    static inline type tool_##name(const Pb__Handle *handle)                                       \
    {                                                                                              \
        return (type){id_of(handle)};                                                              \
    }                                                                                              \
    static inline const type *tool_##plural(tool_ambassador *self, const Pb__Handles *set)         \
    {                                                                                              \
        __auto_type list = TOOL_TAKE(self, type, TOOL_COUNT(set));                                 \
        for (size_t i = 0; i < TOOL_COUNT(set); i++)                                               \
            list[i] = tool_##name(set->items[i]);                                                  \
        return list;                                                                               \
    }                                                                                              \
    static inline Pb__Handles *tool_set_of_##plural(tool_ambassador *self, const type *list,       \
                                                    size_t count)                                  \
    {                                                                                              \
        Pb__Handles *set = TOOL_KEPT(self, Handles, handles, );                                    \
        TOOL_SIZE_LIST(self, set, count);                                                          \
        for (size_t i = 0; i < count; i++)                                                         \
            set->items[i] = tool_handle(self, list[i].id);                                         \
        return set;                                                                                \
    }

TOOL_HANDLE_KIND(tactus_federate_handle, tool_id, federate, federates)
TOOL_HANDLE_KIND(tactus_object_class, tool_id, object_class, object_classes)
TOOL_HANDLE_KIND(tactus_attribute, tool_id, attribute, attributes)
TOOL_HANDLE_KIND(tactus_interaction_class, tool_id, interaction_class, interaction_classes)
TOOL_HANDLE_KIND(tactus_dimension, tool_id, dimension, dimensions)
TOOL_HANDLE_KIND(tactus_object, tool_wide_id, object, objects)
TOOL_HANDLE_KIND(tactus_region, tool_wide_id, region, regions)

/* The two arguments that a set is to the C API. */
#define TOOL_SET(plural, set) tool_##plural(self, set), TOOL_COUNT(set)

tactus_retraction tool_retraction(const Pb__Handle *handle);
Pb__Handle *tool_retraction_handle(tool_ambassador *self, tactus_retraction retraction);

tactus_transportation tool_transportation(const Pb__Handle *handle);
Pb__Handle *tool_transportation_handle(tool_ambassador *self, tactus_transportation type);

/* The protocol counts the orders from zero. */
static inline tactus_order tool_order(uint32_t number)
{
    return number > 1 ? (tactus_order)0 : (tactus_order)(number + 1);
}

static inline uint32_t tool_order_number(tactus_order order)
{
    return order == TACTUS_ORDER_TIMESTAMP;
}

/* The protocol's bounds have 32 bits, and a dimension with none has the greatest. */
static inline uint32_t tool_bound(uint64_t bound)
{
    return bound < UINT32_MAX ? (uint32_t)bound : UINT32_MAX;
}

/* An id of two parts in 32 bits. Each `owner` counts from a start far from every other's. */
static inline uint32_t tool_fold(uint64_t owner, uint64_t count)
{
    static const uint64_t GOLDEN_RATIO = 0x9e3779b9;
    return (uint32_t)(owner * GOLDEN_RATIO + count);
}

/* Fails with `invalid`, or as a federate that is not joined does. */
tactus_status tool_read_time(tool_ambassador *self, const Pb__Time *given, tactus_status invalid,
                             tactus_time *time);
/* Null for no time. */
Pb__Time *tool_time(tool_ambassador *self, tactus_time time);
char *tool_time_type_name(tactus_time_type type);

/* The text, with U+FFFD for each byte that is not UTF-8. A client would drop the whole message. */
char *tool_text(tool_ambassador *self, const char *text);

static inline tactus_bytes tool_bytes(ProtobufCBinaryData data)
{
    return (tactus_bytes){data.data, data.len};
}

static inline ProtobufCBinaryData tool_data(const void *data, size_t size)
{
    return (ProtobufCBinaryData){size, (uint8_t *)data};
}

const tactus_parameter_value *tool_parameter_values(tool_ambassador *self,
                                                    const Pb__Values *values);

/* The time and the options of one send. */
typedef struct tool_send {
    tactus_time time;
    tactus_retraction retraction;
    tactus_send_options options;
} tool_send;

tactus_status tool_begin_send(tool_ambassador *self, bool timed, const Pb__Time *time,
                              ProtobufCBinaryData tag, tool_send *send);
tactus_status tool_reply_sent(tool_ambassador *self, const tool_send *send);

tactus_status tool_reply_handle(tool_ambassador *self, uint64_t id);
tactus_status tool_reply_set(tool_ambassador *self, Pb__Handles *set);
tactus_status tool_reply_text(tool_ambassador *self, const char *text);
tactus_status tool_reply_number(tool_ambassador *self, uint32_t number);
tactus_status tool_reply_flag(tool_ambassador *self, bool on);

/* The fields that most callbacks about attributes begin with. */
#define TOOL_ABOUT(about)                                                                          \
    .of = tool_handle(self, (about)->object.id),                                                   \
    .set = tool_set_of_attributes(self, (about)->attributes, (about)->count)

/* Defines the C API's callback `name`, which is the protocol's too. */
#define TOOL_FORWARD_ATTRIBUTES(name, type)                                                        \
    static void name(TOOL_HEARING(const type *about))                                              \
    {                                                                                              \
        TOOL_TELL(self, name, TOOL_ABOUT(about),                                                   \
                  .tag = tool_data(about->user_tag.data, about->user_tag.size));                   \
    }

/* The same for one that has no tag. */
#define TOOL_FORWARD_UNTAGGED(name)                                                                \
    static void name(TOOL_HEARING(const tactus_object_attributes *about))                          \
    {                                                                                              \
        TOOL_TELL(self, name, TOOL_ABOUT(about));                                                  \
    }

#endif
