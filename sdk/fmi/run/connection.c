#include "fmi/run/fmu.h"

#include <float.h>
#include <tactus/encoding.h>

typedef struct tac_encoding {
    const char *name;
    tactus_fmu_type type; /* whose bytes it has */
    bool little_endian;
} tac_encoding;

/* clang-format off */
#define BOTH_ORDERS(name, type) \
    {name "BE", TACTUS_FMU_##type, false}, {name "LE", TACTUS_FMU_##type, true}
/* clang-format on */

/* The first of each type is its default. */
static const tac_encoding encodings[] = {
    BOTH_ORDERS("HLAfloat64", FLOAT64),
    BOTH_ORDERS("HLAfloat32", FLOAT32),
    BOTH_ORDERS("HLAinteger16", INT16),
    BOTH_ORDERS("HLAinteger32", INT32),
    BOTH_ORDERS("HLAinteger64", INT64),
    BOTH_ORDERS("HLAunsignedInteger16", UINT16),
    BOTH_ORDERS("HLAunsignedInteger32", UINT32),
    BOTH_ORDERS("HLAunsignedInteger64", UINT64),
    {"HLAoctet", TACTUS_FMU_UINT8},
    {"HLAbyte", TACTUS_FMU_UINT8},
    {"HLAboolean", TACTUS_FMU_BOOLEAN},
    {"HLAunicodeString", TACTUS_FMU_STRING},
    {"HLAASCIIstring", TACTUS_FMU_STRING},
    {"HLAopaqueData", TACTUS_FMU_BINARY},
};

const char *tactus_fmu_default_encoding(tactus_fmu_type type)
{
    type = type == TACTUS_FMU_INT8          ? TACTUS_FMU_INT16
           : type == TACTUS_FMU_ENUMERATION ? TACTUS_FMU_INT64
                                            : type;
    for (size_t i = 0; i < TAC_COUNT(encodings); i++)
        if (encodings[i].type == type)
            return encodings[i].name;
    return NULL;
}

static tactus_status choose_encoding(tactus_fmu *fmu, const tactus_fmu_variable *variable,
                                     const char *name, const tac_encoding **encoding)
{
    name = name ? name
                : tactus_fmu_default_encoding(variable->type == TACTUS_FMU_CLOCK ? TACTUS_FMU_INT64
                                                                                 : variable->type);
    for (size_t i = 0; i < TAC_COUNT(encodings); i++) {
        if (strcasecmp(encodings[i].name, name) != 0)
            continue;
        *encoding = &encodings[i];
        if (tac_is_numeric(variable->type) ? tac_is_numeric(encodings[i].type)
                                           : variable->type == encodings[i].type)
            return TACTUS_OK;
        return TAC_FMU_REFUSE(fmu, "\"%.200s\" is of the type %s, and cannot travel as %s",
                              variable->name, variable->type_name, name);
    }
    return TAC_FMU_REFUSE(fmu,
                          "\"%.200s\" is not a basic HLA encoding; give the 'encoding' that it "
                          "stands for, such as HLAfloat64BE",
                          name);
}

static char *copy_or_null(const char *text)
{
    return text ? tac_copy_text(text) : NULL;
}

static bool same_text(const char *a, const char *b)
{
    return tac_bytes_equal(tac_text_bytes(a), tac_text_bytes(b));
}

static tactus_status check_is_new(tactus_fmu *fmu, const tactus_fmu_connection *given,
                                  const tac_variable *variable)
{
    for (size_t i = 0; given->is_input && i < fmu->inputs.count; i++)
        if (tac_overlap(fmu->inputs.items[i].variable, variable))
            return TAC_FMU_REFUSE(fmu, "\"%.200s\" is in the input file already", given->variable);
    for (size_t i = 0; i < fmu->connections.count; i++) {
        const tac_fmu_connection *other = &fmu->connections.items[i];
        if (given->is_input && other->is_input && tac_overlap(other->variable, variable))
            return TAC_FMU_REFUSE(fmu, "\"%.200s\" has a source already", given->variable);
        if (!given->is_input && !other->is_input &&
            same_text(other->attribute_name, given->attribute) &&
            same_text(other->class_name, given->object_class) &&
            same_text(other->object_name, given->object))
            return TAC_FMU_REFUSE(fmu, "the attribute \"%.200s\" is given \"%.200s\" already",
                                  given->attribute, other->variable->public.name);
    }
    return TACTUS_OK;
}

/* False if the text is no such tables. */
static bool apply_map(const char *map, tac_number *number)
{
    bool is_replaced = false;
    for (char *end; *(map += strspn(map, " ")); map = end) {
        end = (char *)map + 1;
        is_replaced &= *map != ';';
        if (*map == ';')
            continue;
        long long from = strtoll(map, &end, 10);
        if (end == map || *end != '=')
            return false;
        map = end + 1;
        long long to = strtoll(map, &end, 10);
        if (end == map)
            return false;
        if (!is_replaced && *number == from) {
            *number = to;
            is_replaced = true;
        }
    }
    return true;
}

static tactus_status check_treatment(tactus_fmu *fmu, const tactus_fmu_connection *given,
                                     const tactus_fmu_variable *variable, tac_conversion conversion)
{
    if (!isfinite(conversion.factor) || !isfinite(conversion.offset))
        return TAC_FMU_REFUSE(fmu, "a factor or an offset must be finite");
    if (tac_converts(conversion) && variable->type >= TACTUS_FMU_BOOLEAN)
        return TAC_FMU_REFUSE(fmu, "\"%.200s\" is of the type %s, and can have no factor or offset",
                              variable->name, variable->type_name);
    if (given->map &&
        (!given->is_input || tac_converts(conversion) || variable->type > TACTUS_FMU_ENUMERATION ||
         !apply_map(given->map, &(tac_number){0})))
        return TAC_FMU_REFUSE(fmu, "a map is pairs of whole numbers, as in \"0=1 1=0\", for a "
                                   "numeric input with no factor or offset");
    if ((unsigned)given->timing > TACTUS_FMU_STEP_MEAN)
        return TAC_FMU_REFUSE(fmu, "%d is not a tactus_fmu_timing", (int)given->timing);
    if (!given->is_input && (given->timing || given->source_member))
        return TAC_FMU_REFUSE(fmu, "only an input has a timing or a source");
    return TACTUS_OK;
}

tactus_status tactus_fmu_connect(tactus_fmu *fmu, const tactus_fmu_connection *connection)
{
    TAC_TRY(tac_fmu_expect(fmu, TAC_FMU_LOADED));
    tactus_fmu_connection given;
    TAC_TRY(
        tac_copy_options(&given, sizeof given, connection, "tactus_fmu_connection", &fmu->error));
    if (!given.object_class || !given.attribute)
        return TAC_FMU_REFUSE(fmu, "a connection needs an object class and an attribute");
    tac_variable *variable;
    const tac_encoding *encoding;
    TAC_TRY(tac_fmu_find(fmu, given.variable, &variable));
    if (given.is_input && variable->causality == TAC_INPUT && !tac_can_be_fed(variable))
        return TAC_FMU_REFUSE(
            fmu, "the clock \"%.200s\" keeps its own times; only a triggered one can be fed",
            given.variable);
    if (given.is_input && !tac_can_be_fed(variable))
        return TAC_FMU_REFUSE(fmu, "\"%.200s\" is neither an input nor a tunable parameter",
                              given.variable);
    TAC_TRY(choose_encoding(fmu, &variable->public, given.encoding, &encoding));
    TAC_TRY(check_is_new(fmu, &given, variable));
    tac_conversion conversion = {given.factor ? *given.factor : 1, given.offset};
    TAC_TRY(check_treatment(fmu, &given, &variable->public, conversion));
    if (given.is_input)
        TAC_TRY(tac_fmu_prepare_element(fmu, variable));
    TAC_PUSH(fmu->connections,
             (tac_fmu_connection){variable, given.is_input, tac_copy_text(given.object_class),
                                  tac_copy_text(given.attribute), copy_or_null(given.object),
                                  encoding, given.first_round, given.timing, fmu, conversion,
                                  copy_or_null(given.source_member), copy_or_null(given.map)});
    return TACTUS_OK;
}

void tac_fmu_connection_release(tac_fmu_connection *connection)
{
    free(connection->class_name);
    free(connection->attribute_name);
    free(connection->object_name);
    tac_buffer_release(&connection->encoded);
    free(connection->source_member);
    free(connection->map);
    tac_buffer_release(&connection->sent);
    tac_buffer_release(&connection->value);
    tac_buffer_release(&connection->taken);
    tac_buffer_release(&connection->tried);
    TAC_RELEASE(connection->peaks);
    tac_coupling_error_release(&connection->error);
}

tac_trend tac_fmu_connection_trend(const tac_fmu_connection *output, tactus_bytes value,
                                   double tolerance)
{
    const tactus_fmu_variable *variable = &output->variable->public;
    if (!tac_is_real(variable->type) || !output->revisions)
        return TAC_MOVING;
    if (variable->type == TACTUS_FMU_FLOAT32 || output->encoding->type == TACTUS_FMU_FLOAT32)
        tolerance = fmax(tolerance, 4 * FLT_EPSILON);
    tac_trend trend = TAC_SETTLED;
    for (size_t i = 0; i < variable->count; i++) {
        double now = (double)tac_number_at(variable->type, value.data, i);
        double before = (double)tac_number_at(variable->type, output->sent.data, i);
        if (isfinite(before) && !isfinite(now) && output->revisions > 1)
            return TAC_OVERFLOWN;
        if (!(fabs(now - before) <= tolerance * output->peak))
            trend = TAC_MOVING;
    }
    return trend;
}

void tac_fmu_connection_note_sent(tac_fmu_connection *output, tactus_bytes value)
{
    const tactus_fmu_variable *variable = &output->variable->public;
    output->revisions++;
    output->sent.size = 0;
    tac_buffer_append(&output->sent, value.data, value.size);
    for (size_t i = 0; tac_is_real(variable->type) && i < variable->count; i++) {
        double size = fabs((double)tac_number_at(variable->type, value.data, i));
        output->peak = isfinite(size) ? fmax(output->peak, size) : output->peak;
    }
}

/* HLAboolean is a 32-bit integer. */
static tactus_fmu_type carrier_of(const tac_encoding *encoding)
{
    return encoding->type == TACTUS_FMU_BOOLEAN ? TACTUS_FMU_INT32 : encoding->type;
}

/* Turns an element from the host's byte order to the encoding's, or back. */
static void reorder(const tac_encoding *encoding, uint8_t *bytes, size_t size)
{
    if (encoding->little_endian == (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__))
        return;
    for (size_t low = 0, high = size - 1; low < high; low++, high--) {
        uint8_t byte = bytes[low];
        bytes[low] = bytes[high];
        bytes[high] = byte;
    }
}

/* A double cannot hold every 64-bit integer, so one that is not converted stays clear of it. */
static tac_number converted(const tac_fmu_connection *connection, tac_number number)
{
    return tac_converts(connection->conversion)
               ? tac_convert(connection->conversion, (double)number)
               : number;
}

static bool is_ascii(const tac_encoding *encoding)
{
    return strcmp(encoding->name, "HLAASCIIstring") == 0;
}

static tactus_status encode_texts(const tac_fmu_connection *connection, tactus_bytes value,
                                  tac_buffer *result, tac_error *error)
{
    /* An element's own header is longer than a count and its padding. */
    size_t room = 2 * value.size + 1;
    tactus_encoder encoder = tactus_encoder_start(tac_buffer_reserve(result, room), room);
    for (size_t offset = 0; offset < value.size;) {
        tactus_bytes element = tac_next_bytes(value, &offset);
        if (connection->encoding->type == TACTUS_FMU_BINARY)
            tactus_write_opaque_data(&encoder, element);
        else if (is_ascii(connection->encoding))
            tactus_write_ascii_string(&encoder, element.data);
        else
            tactus_write_unicode_string(&encoder, element.data);
    }
    if (tactus_encoder_finish(&encoder, &result->size) != TACTUS_OK)
        return TAC_FAIL(error, TACTUS_COULD_NOT_ENCODE, "%s", encoder.message);
    return TACTUS_OK;
}

tactus_status tac_fmu_connection_encode(const tac_fmu_connection *connection, tactus_bytes value,
                                        tac_buffer *result, tac_error *error)
{
    const tac_encoding *encoding = connection->encoding;
    const tactus_fmu_variable *variable = &connection->variable->public;
    result->size = 0;
    if (!tac_is_numeric(encoding->type))
        return encode_texts(connection, value, result, error);
    size_t size = tac_type_size(carrier_of(encoding));
    for (size_t i = 0; i < variable->count; i++) {
        tac_number number = converted(connection, tac_number_at(variable->type, value.data, i));
        if ((encoding->type == TACTUS_FMU_BOOLEAN && number != 0 && number != 1) ||
            !tac_append_number(result, carrier_of(encoding), number))
            return TAC_FAIL(error, TACTUS_COULD_NOT_ENCODE, "%s cannot hold %.15Lg", encoding->name,
                            number);
        reorder(encoding, result->data + i * size, size);
    }
    return TACTUS_OK;
}

static tactus_status decode_texts(const tac_fmu_connection *connection, tactus_bytes encoded,
                                  tac_buffer *result, tac_error *error)
{
    size_t room = 2 * encoded.size + 1;
    char *text = tac_allocate(room, 1);
    tactus_decoder decoder = tactus_decoder_start(encoded.data, encoded.size);
    for (size_t i = 0; i < connection->variable->public.count; i++) {
        if (connection->encoding->type == TACTUS_FMU_BINARY) {
            tac_append_bytes(result, tactus_read_opaque_data(&decoder));
            continue;
        }
        if (is_ascii(connection->encoding))
            tactus_read_ascii_string(&decoder, text, room);
        else
            tactus_read_unicode_string(&decoder, text, room);
        tac_append_bytes(result, tac_text_bytes(text));
    }
    free(text);
    if (tactus_decoder_finish(&decoder) != TACTUS_OK)
        return TAC_FAIL(error, TACTUS_COULD_NOT_DECODE, "%s", decoder.message);
    return TACTUS_OK;
}

tactus_status tac_fmu_connection_decode(const tac_fmu_connection *connection, tactus_bytes encoded,
                                        tac_buffer *result, tac_error *error)
{
    const tac_encoding *encoding = connection->encoding;
    const tactus_fmu_variable *variable = &connection->variable->public;
    result->size = 0;
    if (!tac_is_numeric(encoding->type))
        return decode_texts(connection, encoded, result, error);
    size_t size = tac_type_size(carrier_of(encoding));
    if (encoded.size != size * variable->count)
        return TAC_FAIL(error, TACTUS_COULD_NOT_DECODE, "%zu bytes came, and %zu of %s take %zu",
                        encoded.size, variable->count, encoding->name, size * variable->count);
    for (size_t i = 0; i < variable->count; i++) {
        uint8_t bytes[sizeof(uint64_t)];
        memcpy(bytes, (const uint8_t *)encoded.data + i * size, size);
        reorder(encoding, bytes, size);
        tac_number number = converted(connection, tac_number_at(carrier_of(encoding), bytes, 0));
        if (connection->map)
            (void)apply_map(connection->map, &number);
        if (!tac_append_number(result, variable->type, number))
            return TAC_FAIL(error, TACTUS_COULD_NOT_DECODE, "the type %s cannot hold %.15Lg",
                            variable->type_name, number);
    }
    return TACTUS_OK;
}
