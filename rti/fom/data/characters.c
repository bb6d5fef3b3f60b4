/* Text in a fixed array of octets. No field of a model says that one is meant so: the RPR FOM's
 * MarkingArray11 is an array of Octet, just as its padding is. */
#include "fom/data/node.h"

#include <ctype.h>

#define REFUSE(error, ...) TAC_FAIL(error, TACTUS_COULD_NOT_ENCODE, ": " __VA_ARGS__)

static bool is_fixed_octets(const tac_data_type *type)
{
    const tac_data_type *element = type->element;
    return element && type->framing == TAC_DATA_FIXED && element->kind == TAC_DATA_NUMBER &&
           element->width == 1;
}

bool tac_data_speaks_of_text(const tac_data_type *type)
{
    static const char *const WORDS[] = {"marking", "char",     "string", "text",
                                        "name",    "callsign", "label"};
    for (size_t i = 0; is_fixed_octets(type) && i < TAC_COUNT(WORDS); i++)
        if (strcasestr(type->name, WORDS[i]))
            return true;
    return false;
}

static bool is_hexadecimal(tactus_bytes text)
{
    const uint8_t *letters = text.data;
    for (size_t i = 0; i < text.size; i++)
        if (!isxdigit(letters[i]) && letters[i] != ' ')
            return false;
    return true;
}

/* Hexadecimal digits for all the octets are twice too many to be taken for text. */
bool tac_data_takes_characters(const tac_data_type *type, tactus_bytes text)
{
    if (type->kind != TAC_DATA_BYTES)
        return type->kind == TAC_DATA_ARRAY && is_fixed_octets(type);
    return tac_data_speaks_of_text(type) && (text.size <= type->least || !is_hexadecimal(text));
}

tactus_status tac_node_from_characters(tac_node *node, tactus_bytes text, tac_error *error)
{
    const uint8_t *letters = text.data;
    for (size_t i = 0; i < text.size; i++)
        if (letters[i] >= 0x80)
            return REFUSE(error, "byte %zu of the text is not ASCII", i + 1);
    if (text.size > node->type->least)
        return REFUSE(error, "the text has %zu characters, and %s holds %zu", text.size,
                      node->type->name, node->type->least);
    *node = tac_node_default(node->type);
    for (size_t i = 0; i < text.size; i++) {
        if (tac_data_is_run(node->type))
            node->run[i] = letters[i];
        else
            node->children[i].bits = letters[i];
    }
    return TACTUS_OK;
}

bool tac_node_append_characters(const tac_node *node, tac_buffer *text)
{
    size_t start = text->size;
    bool ended = false;
    if (!tac_data_speaks_of_text(node->type))
        return false;
    for (size_t i = 0; i < node->count; i++) {
        uint8_t octet =
            tac_data_is_run(node->type) ? node->run[i] : (uint8_t)node->children[i].bits;
        if (octet && (ended || octet < ' ' || octet > '~')) {
            text->size = start;
            return false;
        }
        ended = !octet;
        tac_buffer_append(text, &octet, !ended);
    }
    return true;
}
