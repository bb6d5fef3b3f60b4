#include "fedpro/calls/values.h"

#include "base/unicode.h"

#include <tactus/management.h>

enum { COUNT_SIZE = 4, TIME_SIZE = 8, TRANSPORTATION_SIZE = 4, RETRACTION_SIZE = 20 };

static uint64_t load(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[i];
    return value;
}

static void store(uint8_t *bytes, size_t size, uint64_t value)
{
    for (; size--; value >>= 8)
        bytes[size] = (uint8_t)value;
}

/* What follows the count, if the handle has `size` bytes with it. */
static const uint8_t *counted(const Pb__Handle *handle, size_t size)
{
    if (!handle || handle->data.len != size ||
        load(handle->data.data, COUNT_SIZE) != size - COUNT_SIZE)
        return NULL;
    return handle->data.data + COUNT_SIZE;
}

static Pb__Handle *new_handle(tool_ambassador *self, size_t size)
{
    return TOOL_KEPT(self, Handle, handle, .data = {size, TOOL_TAKE(self, uint8_t, size)});
}

uint64_t tool_wide_id(const Pb__Handle *handle)
{
    const uint8_t *id = counted(handle, TACTUS_ENCODED_HANDLE_SIZE);
    return id ? load(id, sizeof(uint64_t)) : 0;
}

uint32_t tool_id(const Pb__Handle *handle)
{
    uint64_t id = tool_wide_id(handle);
    return id <= UINT32_MAX ? (uint32_t)id : 0;
}

Pb__Handle *tool_handle(tool_ambassador *self, uint64_t id)
{
    if (!id)
        return NULL;
    Pb__Handle *handle = new_handle(self, TACTUS_ENCODED_HANDLE_SIZE);
    store(handle->data.data, COUNT_SIZE, sizeof id);
    store(handle->data.data + COUNT_SIZE, sizeof id, id);
    return handle;
}

tactus_retraction tool_retraction(const Pb__Handle *handle)
{
    const uint8_t *bytes = counted(handle, RETRACTION_SIZE);
    if (!bytes)
        return (tactus_retraction){0};
    return (tactus_retraction){{(uint32_t)load(bytes + 4, 4)}, load(bytes + 8, 8)};
}

/* Java's clients compare two of these by the four bytes after the count alone. */
Pb__Handle *tool_retraction_handle(tool_ambassador *self, tactus_retraction retraction)
{
    if (!retraction.id)
        return NULL;
    Pb__Handle *handle = new_handle(self, RETRACTION_SIZE);
    store(handle->data.data, COUNT_SIZE, RETRACTION_SIZE - COUNT_SIZE);
    store(handle->data.data + 4, 4, tool_fold(retraction.sender.id, retraction.id));
    store(handle->data.data + 8, 4, retraction.sender.id);
    store(handle->data.data + 12, 8, retraction.id);
    return handle;
}

/* Java's clients have these two handles built in, as four bytes with the C API's number. The MOM
 * gives them as it does any handle. */
tactus_transportation tool_transportation(const Pb__Handle *handle)
{
    uint64_t type = handle && handle->data.len == TRANSPORTATION_SIZE
                        ? load(handle->data.data, TRANSPORTATION_SIZE)
                        : tool_wide_id(handle);
    return (tactus_transportation)(type <= TACTUS_TRANSPORTATION_BEST_EFFORT ? type : 0);
}

Pb__Handle *tool_transportation_handle(tool_ambassador *self, tactus_transportation type)
{
    Pb__Handle *handle = new_handle(self, TRANSPORTATION_SIZE);
    store(handle->data.data, TRANSPORTATION_SIZE, type);
    return handle;
}

tactus_status tool_read_time(tool_ambassador *self, const Pb__Time *given, tactus_status invalid,
                             tactus_time *time)
{
    size_t size = given ? given->data.len : 0;
    if (size != TIME_SIZE || !self->time_type) {
        TAC_TRY(tactus_query_logical_time(self->federate, time));
        return TOOL_FAIL(self, invalid, "a value of %s has %d bytes, and this has %zu",
                         tool_time_type_name(time->type), TIME_SIZE, size);
    }
    *time = (tactus_time){.type = self->time_type, .i64 = (int64_t)load(given->data.data, size)};
    return TACTUS_OK;
}

Pb__Time *tool_time(tool_ambassador *self, tactus_time time)
{
    if (!time.type)
        return NULL;
    uint8_t *bytes = TOOL_TAKE(self, uint8_t, TIME_SIZE);
    store(bytes, TIME_SIZE, (uint64_t)time.i64);
    return TOOL_KEPT(self, Time, time, .data = {TIME_SIZE, bytes});
}

char *tool_time_type_name(tactus_time_type type)
{
    return (char *)(type == TACTUS_TIME_INT64 ? "HLAinteger64Time" : "HLAfloat64Time");
}

char *tool_text(tool_ambassador *self, const char *text)
{
    enum { REPLACEMENT = 0xfffd, GROWTH = 3 };
    size_t size = strlen(text);
    uint8_t *copy = TOOL_TAKE(self, uint8_t, GROWTH * size + 1);
    uint8_t *end = copy;
    for (size_t i = 0; i < size;) {
        uint32_t point;
        size_t length = tac_utf8_read((const uint8_t *)text + i, size - i, &point);
        end += tac_utf8_write(end, length ? point : REPLACEMENT);
        i += length ? length : 1;
    }
    *end = 0;
    return (char *)copy;
}

const tactus_parameter_value *tool_parameter_values(tool_ambassador *self, const Pb__Values *values)
{
    tactus_parameter_value *list = TOOL_TAKE(self, tactus_parameter_value, TOOL_COUNT(values));
    for (size_t i = 0; i < TOOL_COUNT(values); i++) {
        const Pb__Value *value = values->items[i];
        list[i] =
            (tactus_parameter_value){{tool_id(value->member)}, value->data.data, value->data.len};
    }
    return list;
}

tactus_status tool_begin_send(tool_ambassador *self, bool timed, const Pb__Time *time,
                              ProtobufCBinaryData tag, tool_send *send)
{
    bool retractable = timed && !self->options.never_retracts;
    *send = (tool_send){
        .options = {sizeof send->options, tool_bytes(tag), retractable ? &send->retraction : NULL}};
    return timed ? tool_read_time(self, time, TACTUS_INVALID_LOGICAL_TIME, &send->time) : TACTUS_OK;
}

tactus_status tool_reply_sent(tool_ambassador *self, const tool_send *send)
{
    if (!send->time.type)
        return TACTUS_OK;
    Pb__Retractable *result =
        TOOL_MESSAGE(Retractable, retractable, .valid = send->retraction.id != 0,
                     .retraction = tool_retraction_handle(self, send->retraction));
    return tool_reply(self, &TOOL_MESSAGE(SendResult, send_result, .result = result)->base);
}

tactus_status tool_reply_handle(tool_ambassador *self, uint64_t id)
{
    return tool_reply(self,
                      &TOOL_MESSAGE(OneHandle, one_handle, .handle = tool_handle(self, id))->base);
}

tactus_status tool_reply_set(tool_ambassador *self, Pb__Handles *set)
{
    return tool_reply(self, &TOOL_MESSAGE(OneSet, one_set, .set = set)->base);
}

tactus_status tool_reply_text(tool_ambassador *self, const char *text)
{
    return tool_reply(self, &TOOL_MESSAGE(Text, text, .text = tool_text(self, text))->base);
}

tactus_status tool_reply_number(tool_ambassador *self, uint32_t number)
{
    return tool_reply(self, &TOOL_MESSAGE(Number, number, .number = number)->base);
}

tactus_status tool_reply_flag(tool_ambassador *self, bool on)
{
    return tool_reply(self, &TOOL_MESSAGE(Flag, flag, .on = on)->base);
}
