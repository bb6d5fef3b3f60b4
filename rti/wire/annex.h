/* What the executive adds to a message that it relays, for the few that need it. It is the first of
 * the values, under the handle zero, so it is queued and saved as they are.
 *
 * It holds a list of the attributes whose transportation is not the FOM's, or TAC_WHOLE_CLASS for
 * such an interaction. Any conveyed regions follow, each as a list of its attributes, or
 * TAC_WHOLE_CLASS, and a list of dimensions with their lower and upper bounds. */
#ifndef TAC_WIRE_ANNEX_H
#define TAC_WIRE_ANNEX_H

#include "wire/frames.h"
#include "wire/values.h"

/* Empty if the message has none. */
static inline tactus_bytes tac_annex_of(const tac_message_frame *message)
{
    tac_value first = {0};
    if (message->values.size && *(const uint8_t *)message->values.data == 0) {
        tac_reader reader = tac_reader_of(message->values);
        tac_read_value(&reader, &first);
    }
    return first.bytes;
}

static inline bool tac_list_has(tactus_bytes list, uint32_t id)
{
    for (tac_reader reader = tac_reader_of(list); reader.left;)
        if (tac_read_uint(&reader) == id)
            return true;
    return false;
}

#endif
