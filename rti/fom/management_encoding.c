/* The encodings that the management object model leaves to the RTI. */
#include "base/time_value.h"

#include <stdio.h>
#include <tactus/management.h>

void tactus_write_handle(tactus_encoder *encoder, uint64_t id)
{
    tactus_encoded bytes = tactus_encode_unsigned64_be(id);
    tactus_write_opaque_data(encoder, (tactus_bytes){bytes.data, bytes.size});
}

static void fail(tactus_decoder *decoder, tactus_status status, const char *message)
{
    if (!decoder || decoder->status != TACTUS_OK)
        return;
    decoder->status = status;
    (void)snprintf(decoder->message, sizeof decoder->message, "%s", message);
}

uint64_t tactus_read_handle(tactus_decoder *decoder)
{
    tactus_bytes bytes = tactus_read_opaque_data(decoder);
    uint64_t id = 0;
    if (tactus_decode_unsigned64_be(bytes.data, bytes.size, &id) != TACTUS_OK)
        fail(decoder, TACTUS_COULD_NOT_DECODE, "an HLAhandle has eight bytes after its count");
    return id;
}

tactus_time tactus_read_logical_time(tactus_decoder *decoder, tactus_time_type type)
{
    if (!tac_is_time_type(type))
        fail(decoder, TACTUS_INVALID_ARGUMENT, "the type of time is neither float64 nor int64");
    tactus_bytes bytes = tactus_read_opaque_data(decoder);
    tac_time time = TAC_NO_TIME;
    if (bytes.size && (tactus_decode_unsigned64_be(bytes.data, bytes.size, &time) != TACTUS_OK ||
                       time > tac_final_time(type))) {
        fail(decoder, TACTUS_COULD_NOT_DECODE,
             "an HLAlogicalTime has no bytes after its count, or the eight of a valid time");
        time = TAC_NO_TIME;
    }
    return tac_time_export(type, time);
}
