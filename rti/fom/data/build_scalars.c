/* Basic and enumerated types. */
#include "fom/data/builder.h"
#include "fom/data/scalar.h"

#include <strings.h>

void tac_data_build_basic(tac_data_builder *at)
{
    tac_data_type *type = at->type;
    const char *number = at->definition.head.detail, *endian = at->definition.encoding;
    size_t bits = 0;
    type->number = !strcmp(number, "float")    ? TAC_DATA_FLOAT
                   : !strcmp(number, "signed") ? TAC_DATA_SIGNED
                                               : TAC_DATA_UNSIGNED;
    if (!tac_data_read_count(at->definition.head.base, &bits) || bits == 0 || bits % 8) {
        TAC_DATA_REFUSE(at, "its size, \"%.60s\" bits, is not a whole number of octets",
                        at->definition.head.base);
        return;
    }
    type->least_size = bits / 8;
    for (type->boundary = 1; type->boundary < bits / 8 && type->boundary < (1 << 16);)
        type->boundary *= 2;
    if (bits > 64 || (type->number == TAC_DATA_FLOAT && bits != 32 && bits != 64)) {
        type->kind = TAC_DATA_BYTES; /* no C type holds it */
        type->element = &TAC_DATA_OCTET;
        type->least = type->most = bits / 8;
        type->least_nodes += bits / 8 / TAC_DATA_BYTES_PER_NODE;
        return;
    }
    type->kind = !strcmp(number, "character") && bits <= 16 ? TAC_DATA_CHARACTER : TAC_DATA_NUMBER;
    type->width = bits / 8;
    type->little_endian = strcasecmp(endian, "Little") == 0;
    if (bits > 8 && !type->little_endian && strcasecmp(endian, "Big") != 0)
        tac_data_note(at, "its endian \"%.60s\" is neither Big nor Little, and counts as Big",
                      endian);
}

static bool is_truth(tac_data_enumerator enumerator)
{
    const char *name = enumerator.name + (strncmp(enumerator.name, "HLA", 3) == 0 ? 3 : 0);
    return enumerator.bits <= 1 && strcasecmp(name, enumerator.bits ? "true" : "false") == 0;
}

/* An enumerator may have several values, and its name stands for the first. */
static void add_enumerator(tac_data_type *type, const char *name, uint64_t bits)
{
    size_t position = type->enumerators.count + 1, first = tac_data_named(type, name);
    TAC_PUSH(type->enumerators, (tac_data_enumerator){name, bits, .last = position});
    tac_data_enumerator *items = type->enumerators.items;
    if (position == 1 || bits == 0)
        type->default_bits = bits;
    if (first) {
        items[items[first - 1].last - 1].next = position;
        items[first - 1].last = position;
        return;
    }
    tac_map_put_name(&type->by_name, name, tac_position_as_value(position));
    if (!tac_map_get(&type->by_bits, bits))
        tac_map_put(&type->by_bits, bits, tac_position_as_value(position));
}

/* Notes one flaw, if any of its values cannot be used. */
static void read_enumerator(tac_data_builder *at, const tac_data_type *base, tac_data_words part)
{
    enum { LONGEST_NAME = 1023 }; /* it is looked up for each of its values */
    if (strlen(part.name) > LONGEST_NAME) {
        tac_data_note(at, "an enumerator's name has more than %d bytes", LONGEST_NAME);
        return;
    }
    const char *flaw = NULL;
    for (const char *value; (value = tac_data_next_word(&part.detail, ","));) {
        uint64_t bits = 0;
        if (tac_scalar_from_text(base, tac_text_bytes(value), &bits, at->error) == TACTUS_OK)
            add_enumerator(at->type, part.name, bits);
        else if (!flaw)
            flaw = tac_data_note(at, "enumerator %s%s", part.name, at->error->message);
    }
    if (flaw)
        tac_map_put_name(&at->type->unusable, part.name, (void *)flaw);
}

/* Returns the first flaw. One draft of the RPR FOM has over a hundred in a type, so only a few are
 * listed. */
static const char *read_enumerators(tac_data_builder *at, const tac_data_type *base)
{
    enum { MOST_LISTED = 3 };
    tac_data_type plain = *base; /* it offers no near name, which would be a search for each slip */
    plain.enumerators.count = 0;
    size_t start = at->types->flaws.count;
    for (size_t i = 0; i < at->definition.parts.count; i++)
        read_enumerator(at, &plain, at->definition.parts.items[i]);
    size_t found = at->types->flaws.count - start;
    if (found > MOST_LISTED + 1) {
        at->types->flaws.count = start + MOST_LISTED;
        tac_data_note(at, "%zu more enumerators cannot be used", found - MOST_LISTED);
    }
    return found ? at->types->flaws.items[start] : NULL;
}

void tac_data_build_enumerated(tac_data_builder *at)
{
    tac_data_type *type = at->type;
    const tac_data_type *base = tac_data_refer(at, at->definition.head.base);
    type->boundary = base->boundary;
    if (!tac_data_require(at, base))
        return;
    if (!tac_data_is_scalar(base)) {
        TAC_DATA_REFUSE(at, "its representation %.255s is not a number", base->name);
        return;
    }
    type->least_size = type->width = base->width;
    type->little_endian = base->little_endian;
    type->number = base->number;
    const char *flaw = read_enumerators(at, base);
    if (flaw && !type->enumerators.count)
        tac_data_spoil(at, flaw, TACTUS_ERROR_READING_FDD);
    const tac_data_enumerator *two = type->enumerators.items;
    bool is_boolean = !flaw && type->enumerators.count == 2 && two[0].bits != two[1].bits &&
                      is_truth(two[0]) && is_truth(two[1]);
    type->kind = is_boolean ? TAC_DATA_BOOLEAN : TAC_DATA_ENUMERATED;
}
