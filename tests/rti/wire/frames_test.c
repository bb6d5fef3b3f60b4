#include "wire/frames.h"
#include "wire/values.h"

#include <criterion/criterion.h>
#include <msgpack.h>

TestSuite(frames, .timeout = 60);

/* The last and the first value of each of MessagePack's widths. */
static const uint64_t NUMBERS[] = {0,     127,   128,        255,        256,
                                   65535, 65536, UINT32_MAX, 1ULL << 32, UINT64_MAX};
static const size_t LENGTHS[] = {0, 1, 31, 32, 255, 256, 65535, 65536};
static char filler[65536 + 26];
static unsigned seed = 1;

static uint64_t some_uint64(void)
{
    return NUMBERS[(size_t)rand_r(&seed) % TAC_COUNT(NUMBERS)];
}

static uint32_t some_uint32(void)
{
    return (uint32_t)some_uint64();
}

static tac_tag some_tag(void)
{
    return (tac_tag){some_uint64(), some_uint32()};
}

static tactus_bytes some_bytes(void)
{
    for (size_t i = 0; !filler[sizeof filler - 1]; i++)
        filler[i] = (char)('a' + i % 26);
    return (tactus_bytes){filler + rand_r(&seed) % 26,
                          LENGTHS[(size_t)rand_r(&seed) % TAC_COUNT(LENGTHS)]};
}
#define some_text some_bytes

/* Each compares a field as written, as we read it, and as msgpack-c reads it, and steps past it. */

static bool same_uint64(uint64_t written, uint64_t read, const msgpack_object **item)
{
    const msgpack_object *it = (*item)++;
    return read == written && it->type == MSGPACK_OBJECT_POSITIVE_INTEGER && it->via.u64 == written;
}
#define same_uint32 same_uint64

static bool same_tag(tac_tag written, tac_tag read, const msgpack_object **item)
{
    return same_uint64(written.time, read.time, item) && same_uint64(written.step, read.step, item);
}

static bool same_text(tactus_bytes written, tactus_bytes read, const msgpack_object **item)
{
    const msgpack_object *it = (*item)++;
    return tac_bytes_equal(read, written) && it->type == MSGPACK_OBJECT_STR &&
           tac_bytes_equal((tactus_bytes){it->via.str.ptr, it->via.str.size}, written);
}

static bool same_bytes(tactus_bytes written, tactus_bytes read, const msgpack_object **item)
{
    const msgpack_object *it = (*item)++;
    return tac_bytes_equal(read, written) && it->type == MSGPACK_OBJECT_BIN &&
           tac_bytes_equal((tactus_bytes){it->via.bin.ptr, it->via.bin.size}, written);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the fields expand to statements and terms */
#define FILL(kind, field) it->field = some_##kind();
#define MAKE(number, constant, name, traits, fields)                                               \
    static void make_##name(tac_frame *frame, tac_buffer *buffer)                                  \
    {                                                                                              \
        tac_##name##_frame *it = &frame->name;                                                     \
        frame->type = number;                                                                      \
        fields tac_put_##name(buffer, it);                                                         \
    }
TAC_ALL_FRAMES(MAKE, FILL)

#define SAME(kind, field) &&same_##kind(x->field, y->field, item)
#define COMPARE(number, constant, name, traits, fields)                                            \
    static bool compare_##name(const tac_frame *a, const tac_frame *b,                             \
                               const msgpack_object **item)                                        \
    {                                                                                              \
        const tac_##name##_frame *x = &a->name;                                                    \
        const tac_##name##_frame *y = &b->name;                                                    \
        (void)x, (void)y;                                                                          \
        return same_uint64(a->type, b->type, item) fields;                                         \
    }
TAC_ALL_FRAMES(COMPARE, SAME)
/* NOLINTEND(bugprone-macro-parentheses) */

#define ROW(number, constant, name, traits, fields) {#name, make_##name, compare_##name},
static const struct kind {
    const char *name;
    void (*make)(tac_frame *frame, tac_buffer *buffer);
    bool (*compare)(const tac_frame *a, const tac_frame *b, const msgpack_object **item);
} KINDS[] = {TAC_ALL_FRAMES(ROW, TAC_NO_FIELD)};

/* Reads from a copy of exactly that size, so that ASan sees any step past its end. */
static bool is_frame(const void *data, size_t size)
{
    void *copy = malloc(size + !size);
    tac_reader reader = tac_reader_of((tactus_bytes){memcpy(copy, data, size), size});
    bool whole = tac_read_frame(&reader, &(tac_frame){0});
    free(copy);
    cr_assert(whole ? reader.left == 0 : reader.failed);
    return whole;
}

#define IS_FRAME(literal) is_frame(literal, sizeof(literal) - 1)

Test(frames, every_frame_reads_back_alike_here_and_in_the_reference_unpacker)
{
    for (size_t round = 0; round < 100 * TAC_COUNT(KINDS); round++) {
        const struct kind *kind = &KINDS[round % TAC_COUNT(KINDS)];
        tac_buffer buffer = {0};
        tac_frame written = {0};
        tac_frame read;
        kind->make(&written, &buffer);
        tac_reader reader = tac_reader_of(tac_buffer_bytes(&buffer));
        cr_assert(tac_read_frame(&reader, &read) && read.raw.size == buffer.size, "%s", kind->name);
        cr_assert(strcmp(tac_frame_name(read.type), kind->name) == 0);

        msgpack_unpacked unpacked;
        size_t used = 0;
        msgpack_unpacked_init(&unpacked);
        cr_assert(msgpack_unpack_next(&unpacked, (const char *)buffer.data, buffer.size, &used) ==
                  MSGPACK_UNPACK_SUCCESS);
        cr_assert(used == buffer.size && unpacked.data.type == MSGPACK_OBJECT_ARRAY);
        msgpack_object_array array = unpacked.data.via.array;
        const msgpack_object *item = array.ptr;
        cr_assert(kind->compare(&written, &read, &item) && item == array.ptr + array.size, "%s",
                  kind->name);
        msgpack_unpacked_destroy(&unpacked);
        tac_buffer_release(&buffer);
    }
}

Test(frames, no_first_part_of_a_frame_is_a_frame)
{
    for (size_t round = 0; round < 5 * TAC_COUNT(KINDS); round++) {
        tac_buffer buffer = {0};
        KINDS[round % TAC_COUNT(KINDS)].make(&(tac_frame){0}, &buffer);
        for (size_t size = 0; size < buffer.size && size < 100; size++)
            cr_assert(!is_frame(buffer.data, size) &&
                      !is_frame(buffer.data, buffer.size - 1 - size));
        tac_buffer_release(&buffer);
    }
}

Test(frames, the_frames_that_name_a_version_mismatch_keep_their_bytes)
{
    static const char EXPECTED[] = "\x93\x00\xa6tactus\x07\x93\x01\x07\xa1s\x93\x02\x16\xa2no";
    tac_buffer buffer = {0};
    TAC_PUT(&buffer, hello, .protocol = tac_text_bytes(TAC_PROTOCOL_NAME), .version = 7);
    TAC_PUT(&buffer, welcome, .version = 7, .local_socket = {"s", 1});
    TAC_PUT(&buffer, close, .status = TACTUS_PROTOCOL_VERSION_MISMATCH, .reason = {"no", 2});
    cr_assert(
        tac_bytes_equal(tac_buffer_bytes(&buffer), (tactus_bytes){EXPECTED, sizeof EXPECTED - 1}));
    tac_buffer_release(&buffer);
}

Test(frames, any_width_of_a_value_is_read)
{
    cr_assert(IS_FRAME("\x93\x00\xa1x\x01"));
    cr_assert(IS_FRAME("\xdc\x00\x03\xcc\x00\xd9\x01x\xcd\x00\x01"));
    cr_assert(IS_FRAME("\xdd\0\0\0\x03\xce\0\0\0\0\xdb\0\0\0\x01x\xcf\0\0\0\0\0\0\0\x01"));
}

Test(frames, a_lying_length_or_a_wrong_type_fails)
{
    cr_assert(!IS_FRAME("\x92\x00\xa1x\x01"), "too few items are declared");
    cr_assert(!IS_FRAME("\x94\x00\xa1x\x01\x01"), "too many");
    cr_assert(!IS_FRAME("\xdd\xff\xff\xff\xff\x00\xa1x\x01"), "four billion");
    cr_assert(!IS_FRAME("\x93\x00\xdb\xff\xff\xff\xffx\x01"), "a text of 4 GiB");
    cr_assert(!IS_FRAME("\x94\x3c\x00\xa0\xc6\xff\xff\xff\xffx"), "a bin of 4 GiB");
    cr_assert(!IS_FRAME("\x93\x00\xa1\0\x01"), "a zero byte in a text");
    cr_assert(!IS_FRAME("\x93\x00\xc4\x01x\x01"), "a bin for a text");
    cr_assert(!IS_FRAME("\x93\x00\xa1x\xff"), "a negative number");
    cr_assert(!IS_FRAME("\x93\x00\xa1x\xcf\0\0\0\x01\0\0\0\0"), "2^32 in 32 bits");
    cr_assert(!IS_FRAME("\x91\xcd\xff\xff"), "an unknown frame");
    cr_assert(!IS_FRAME("\x90"), "no number");
    cr_assert(!IS_FRAME("\x81\x0e\x0e"), "a map");
}

Test(frames, a_value_takes_the_room_that_was_foretold_and_reads_back)
{
    for (int round = 0; round < 500; round++) {
        tac_value written = {some_uint32(), some_bytes()};
        tac_value read;
        tac_buffer buffer = {0};
        tac_put_value(&buffer, written);
        cr_assert(buffer.size == tac_value_size(written));
        tac_reader reader = tac_reader_of(tac_buffer_bytes(&buffer));
        cr_assert(tac_read_value(&reader, &read) && read.handle == written.handle &&
                  tac_bytes_equal(read.bytes, written.bytes));
        cr_assert(!tac_read_value(&reader, &read) && !reader.failed);
        reader = tac_reader_of((tactus_bytes){buffer.data, buffer.size - 1});
        cr_assert(!tac_read_value(&reader, &read) && reader.failed);
        tac_buffer_release(&buffer);
    }
}
