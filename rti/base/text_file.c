#include "base/text_file.h"

#include "base/unicode.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

enum { BYTE_ORDER_MARK = 0xfeff, DOS_END_OF_FILE = 0x1a };

typedef struct text_source {
    const uint8_t *bytes;
    size_t size;
    size_t width; /* of a code unit */
    bool big_endian;
    bool legacy;   /* Windows-1252 */
    bool verbatim; /* its line endings are kept */
} text_source;

static tactus_status cannot_read(const char *path, tac_error *error)
{
    char reason[128];
    return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "%s: cannot be read: %s", path,
                    strerror_r(errno, reason, sizeof reason));
}

static tactus_status too_large(const char *path, size_t limit, bool is_stream, tac_error *error)
{
    return TAC_FAIL(error, TACTUS_LIMIT_EXCEEDED, "%s: is larger than the limit of %zu bytes%s",
                    path, limit, is_stream ? " for a pipe or a device" : "");
}

/* In every encoding, four zero bytes on a boundary hold a zero character. */
static bool holds_zero_character(const uint8_t *bytes, size_t size)
{
    const uint8_t *zero = memchr(bytes, 0, size);
    for (size_t i = zero ? (size_t)(zero - bytes) / 4 * 4 : size; i + 4 <= size; i += 4)
        if (memcmp(bytes + i, "\0\0\0", 4) == 0)
            return true;
    return false;
}

/* With `as_text` it stops, as if at the end, once it has something that cannot be decoded. */
static tactus_status read_all(FILE *file, const char *path, size_t limit, bool as_text,
                              tac_buffer *bytes, tac_error *error)
{
    enum { CHUNK = 64 << 10 };
    struct stat facts;
    bool has_size = fstat(fileno(file), &facts) == 0 && S_ISREG(facts.st_mode);
    if (has_size && (uint64_t)facts.st_size > limit)
        return too_large(path, limit, false, error);
    bool is_capped = !has_size && limit > TAC_LARGEST_STREAM;
    limit = is_capped ? TAC_LARGEST_STREAM : limit;
    for (size_t got = CHUNK; got == CHUNK && bytes->size <= limit;) {
        uint8_t *chunk = tac_buffer_reserve(bytes, CHUNK);
        got = fread(chunk, 1, CHUNK, file);
        bytes->size += got;
        if (as_text && holds_zero_character(chunk, got))
            break;
    }
    if (ferror(file))
        return cannot_read(path, error);
    return bytes->size > limit ? too_large(path, limit, is_capped, error) : TACTUS_OK;
}

static tactus_status read_file(const char *path, size_t limit, bool as_text, tac_buffer *bytes,
                               tac_error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return cannot_read(path, error);
    tactus_status status = read_all(file, path, limit, as_text, bytes, error);
    (void)fclose(file);
    if (status != TACTUS_OK)
        tac_buffer_release(bytes);
    return status;
}

tactus_status tac_read_file(const char *path, size_t limit, tac_buffer *bytes, tac_error *error)
{
    return read_file(path, limit, false, bytes, error);
}

static uint32_t unit_at(const text_source *source, size_t offset)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < source->width; i++)
        unit = unit << 8 | source->bytes[offset + (source->big_endian ? i : source->width - 1 - i)];
    return unit;
}

/* Without a mark, a wide encoding shows in how many of the first units are ASCII. Even in a script
 * that is not Latin, the punctuation and the line endings are. */
static size_t likelihood(const text_source *source)
{
    enum { SAMPLE = 4096 };
    size_t units = (source->size < SAMPLE ? source->size : SAMPLE) / source->width;
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t unit = unit_at(source, i * source->width);
        ascii += unit >= '\t' && unit < 0x7f;
    }
    if (units > 0 && unit_at(source, 0) == BYTE_ORDER_MARK)
        return SIZE_MAX;
    return ascii * 6 > units ? ascii * source->width : 0;
}

/* Legacy text makes a valid UTF-8 sequence only by rare chance, so a file with more valid sequences
 * than invalid ones, or with a mark, is damaged UTF-8. */
static bool is_legacy(const uint8_t *bytes, size_t size)
{
    size_t valid = 0, invalid = 0;
    for (size_t i = 0; i < size;) {
        uint32_t point;
        size_t length = tac_utf8_read(bytes + i, size - i, &point);
        if (length && point == BYTE_ORDER_MARK)
            return false;
        valid += length > 1;
        invalid += length == 0;
        i += length ? length : 1;
    }
    return invalid > valid;
}

static text_source detect(tactus_bytes bytes)
{
    text_source best = {bytes.data, bytes.size, 1, false, false};
    size_t best_likelihood = 0;
    for (size_t width = 4; width > 1; width /= 2)
        for (int big_endian = 0; big_endian < 2; big_endian++) {
            text_source wide = {bytes.data, bytes.size, width, big_endian, false};
            size_t found = likelihood(&wide);
            if (found > best_likelihood) {
                best = wide;
                best_likelihood = found;
            }
        }
    best.legacy = best.width == 1 && is_legacy(bytes.data, bytes.size);
    return best;
}

static uint32_t from_windows_1252(uint8_t byte)
{
    static const uint16_t not_latin_1[32] = {
        0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? not_latin_1[byte - 0x80] : byte;
}

/* Returns the length of the character at `offset`, or zero if there is no valid one. */
static size_t read_character(const text_source *source, size_t offset, uint32_t *point)
{
    size_t left = source->size - offset;
    if (source->legacy) {
        *point = from_windows_1252(source->bytes[offset]);
        return 1;
    }
    if (source->width == 1)
        return tac_utf8_read(source->bytes + offset, left, point);
    if (left < source->width)
        return 0;
    *point = unit_at(source, offset);
    if (tac_is_character(*point))
        return source->width;
    if (source->width != 2 || left < 4)
        return 0;
    *point = tac_join_surrogates(*point, unit_at(source, offset + 2));
    return *point ? 4 : 0;
}

static tactus_status convert(const text_source *source, const char *label, tac_buffer *output,
                             size_t *guessed_line, tac_error *error)
{
    size_t line = 1;
    uint32_t previous = 0, point = 0;
    for (size_t offset = 0; offset < source->size; previous = point) {
        size_t length = read_character(source, offset, &point);
        if (length == 0)
            return TAC_FAIL(error, TACTUS_COULD_NOT_DECODE,
                            "%s:%zu: byte 0x%02X is not valid UTF-%zu: save the file as UTF-8",
                            label, line, source->bytes[offset], 8 * source->width);
        if (point == 0)
            return TAC_FAIL(error, TACTUS_COULD_NOT_DECODE,
                            "%s:%zu: holds a zero byte, so it is not a text file", label, line);
        offset += length;
        if ((point == BYTE_ORDER_MARK && output->size == 0) ||
            (point == '\n' && previous == '\r' && !source->verbatim) ||
            (point == DOS_END_OF_FILE && offset == source->size))
            continue;
        if (source->legacy && point >= 0x80 && *guessed_line == 0)
            *guessed_line = line;
        line += point == '\r' || (point == '\n' && previous != '\r');
        output->size += tac_utf8_write(tac_buffer_reserve(output, 4),
                                       point == '\r' && !source->verbatim ? '\n' : point);
    }
    return TACTUS_OK;
}

static tactus_status decode(tactus_bytes bytes, const char *label, bool verbatim, tac_text *text,
                            tac_error *error)
{
    text_source source = detect(bytes);
    source.verbatim = verbatim;
    tac_buffer output = {0};
    size_t guessed_line = 0;
    *text = (tac_text){0};
    tactus_status status = convert(&source, label, &output, &guessed_line, error);
    if (status != TACTUS_OK) {
        tac_buffer_release(&output);
        return status;
    }
    *tac_buffer_reserve(&output, 1) = '\0';
    *text = (tac_text){(char *)output.data, output.size, guessed_line};
    return TACTUS_OK;
}

tactus_status tac_decode_text(tactus_bytes bytes, const char *label, tac_text *text,
                              tac_error *error)
{
    return decode(bytes, label, false, text, error);
}

static tactus_status read_text(const char *path, size_t limit, bool verbatim, tac_text *text,
                               tac_error *error)
{
    tac_buffer bytes = {0};
    *text = (tac_text){0};
    TAC_TRY(read_file(path, limit, true, &bytes, error));
    tactus_status status = decode(tac_buffer_bytes(&bytes), path, verbatim, text, error);
    tac_buffer_release(&bytes);
    return status;
}

tactus_status tac_read_text_file(const char *path, size_t limit, tac_text *text, tac_error *error)
{
    return read_text(path, limit, false, text, error);
}

tactus_status tac_read_text_verbatim(const char *path, size_t limit, tac_text *text,
                                     tac_error *error)
{
    return read_text(path, limit, true, text, error);
}
