/* Reads the parameters of a request, which a user has encoded. */
#include "base/unicode.h"
#include "services/management/internal.h"
#include "wire/values.h"

enum { COUNT_SIZE = 4, ID_SIZE = 8 };

/* The reader has failed if the parameter is missing. */
static tac_reader open_parameter(const tac_mom_request *asked, const char *name)
{
    uint32_t id =
        tac_mom_member(&asked->sender->federation->fom->interactions, asked->class_id, name);
    tac_reader found = {.failed = true}, reader = tac_reader_of(asked->values);
    for (tac_value value; id && tac_read_value(&reader, &value);)
        if (value.handle == id)
            found = tac_reader_of(value.bytes);
    return found;
}

static bool close_parameter(const tac_mom_request *asked, const char *name,
                            const tac_reader *reader, const char *type)
{
    if (!reader->failed && reader->left == 0)
        return true;
    tac_refuse_request(asked, true, "the parameter %s is missing, or is not %s", name, type);
    return false;
}

bool tac_has_parameter(const tac_mom_request *asked, const char *name)
{
    return !open_parameter(asked, name).failed;
}

bool tac_read_number_parameter(const tac_mom_request *asked, const char *name, uint32_t most,
                               uint32_t *number)
{
    tac_reader reader = open_parameter(asked, name);
    *number = (uint32_t)tac_read_raw(&reader, COUNT_SIZE);
    if (*number > most)
        tac_read_fail(&reader);
    char *type = most == INT32_MAX ? tac_copy_text("an HLAinteger32BE of zero or more")
                                   : tac_format("an HLAinteger32BE from 0 to %u", most);
    bool valid = close_parameter(asked, name, &reader, type);
    free(type);
    return valid;
}

static uint64_t read_handle(tac_reader *reader)
{
    if (tac_read_raw(reader, COUNT_SIZE) != ID_SIZE)
        tac_read_fail(reader);
    return tac_read_raw(reader, ID_SIZE);
}

bool tac_read_handle_parameter(const tac_mom_request *asked, const char *name, uint64_t *id)
{
    tac_reader reader = open_parameter(asked, name);
    *id = read_handle(&reader);
    return close_parameter(asked, name, &reader, "an HLAhandle");
}

/* The C++ API encodes a time with no count, and programs send that as it is. */
bool tac_read_time_parameter(const tac_mom_request *asked, const char *name, tac_time *time)
{
    tac_reader reader = open_parameter(asked, name);
    uint64_t size = reader.left == ID_SIZE ? ID_SIZE : tac_read_raw(&reader, COUNT_SIZE);
    *time = size ? tac_read_raw(&reader, ID_SIZE) : TAC_NO_TIME;
    if (size && (size != ID_SIZE || *time > tac_final_time(asked->sender->federation->time.type)))
        tac_read_fail(&reader);
    return close_parameter(asked, name, &reader, "a time of zero or more");
}

bool tac_read_handles_parameter(const tac_mom_request *asked, const char *name, tac_buffer *ids)
{
    tac_reader reader = open_parameter(asked, name);
    for (uint64_t count = tac_read_raw(&reader, COUNT_SIZE); count && !reader.failed; count--)
        tac_pack_uint(ids, read_handle(&reader));
    return close_parameter(asked, name, &reader, "an HLAhandleList");
}

bool tac_read_text_parameter(const tac_mom_request *asked, const char *name, tac_buffer *text)
{
    tac_reader reader = open_parameter(asked, name);
    uint64_t units = tac_read_raw(&reader, COUNT_SIZE);
    if (reader.left != 2 * units)
        tac_read_fail(&reader);
    while (reader.left && !reader.failed) {
        uint32_t point = (uint32_t)tac_read_raw(&reader, 2);
        if (point >> 10 == 0xd800 >> 10) {
            uint32_t low = (uint32_t)tac_read_raw(&reader, 2);
            point =
                low >> 10 == 0xdc00 >> 10 ? 0x10000 + ((point & 0x3ff) << 10 | (low & 0x3ff)) : 0;
        }
        if (point == 0 || point >> 10 == 0xdc00 >> 10)
            tac_read_fail(&reader);
        else
            text->size += tac_utf8_write(tac_buffer_reserve(text, 4), point);
    }
    return close_parameter(asked, name, &reader, "an HLAunicodeString");
}

bool tac_read_opaque_parameter(const tac_mom_request *asked, const char *name, tac_buffer *bytes)
{
    tac_reader reader = open_parameter(asked, name);
    uint64_t size = tac_read_raw(&reader, COUNT_SIZE);
    if (size == reader.left) {
        tac_buffer_append(bytes, reader.next, size);
        reader.left = 0;
    } else {
        tac_read_fail(&reader);
    }
    return close_parameter(asked, name, &reader, "an HLAopaqueData");
}
