/* The values of the management object model that HLA 4 encodes otherwise than the 2010 edition. */
#include "base/pack.h"
#include "base/reader.h"
#include "fom/management.h"

enum { COUNT_SIZE = 4, STRING_ARGUMENT = 53 };

static const char *const TRANSPORTATIONS[] = {[TACTUS_TRANSPORTATION_RELIABLE] = "HLAreliable",
                                              [TACTUS_TRANSPORTATION_BEST_EFFORT] =
                                                  "HLAbestEffort"};

bool tac_mom_has_hla4_types(const tactus_fom *fom)
{
    const tac_fom_tree *tree = &fom->interactions;
    uint32_t id = tac_mom_member(tree, tac_mom_class(tree, "HLAfederate"), "HLAfederate");
    const char *type = id ? tree->members.items[id].facts.traits[TAC_FOM_DATA_TYPE].value : NULL;
    return type && strcmp(type, "HLAfederateReference") == 0;
}

/* What HLA 4 adds to the value of an enumeration of this name. */
static int offset_of(const char *name)
{
    if (strcmp(name, "HLAresignAction") == 0 || strcmp(name, "HLAautomaticResignAction") == 0)
        return -1;
    return strcmp(name, "HLAsendOrder") == 0;
}

/* One that would fall below zero becomes the greatest number, which no enumeration has. */
static bool shift(tac_mom_draft *draft, tac_reader value, int offset)
{
    tac_mom_number(draft, tac_read_raw(&value, COUNT_SIZE) + (uint64_t)offset);
    return !value.failed && !value.left;
}

/* The code units of the next HLAunicodeString of a list. */
static tactus_bytes read_units(tac_reader *reader)
{
    size_t size = 2 * tac_read_raw(reader, COUNT_SIZE);
    if (size > reader->left) {
        tac_read_fail(reader);
        return (tactus_bytes){0};
    }
    tactus_bytes units = {reader->next, size};
    size_t padded = size + size % 4 < reader->left ? size + size % 4 : reader->left;
    reader->next += padded;
    reader->left -= padded;
    return units;
}

static void put_units(tac_mom_draft *draft, const uint8_t *units, size_t size)
{
    tac_mom_number(draft, size / 2);
    tac_buffer_append(&draft->value, units, size);
}

/* Each "name=value" becomes a record of a type, a name and a value. */
static bool split_arguments(tac_mom_draft *draft, tac_reader list)
{
    uint64_t count = tac_read_raw(&list, COUNT_SIZE);
    tac_mom_number(draft, count);
    for (; count; count--) {
        tactus_bytes text = read_units(&list);
        const uint8_t *units = text.data;
        size_t name = 0;
        while (name < text.size && (units[name] || units[name + 1] != '='))
            name += 2;
        if (name == text.size)
            return false;
        tac_mom_number(draft, STRING_ARGUMENT);
        put_units(draft, units, name);
        put_units(draft, units + name + 2, text.size - name - 2);
    }
    return !list.failed;
}

static bool value_to_hla4(tac_mom_draft *draft, const char *name, tac_reader value)
{
    if (offset_of(name))
        return shift(draft, value, offset_of(name));
    if (strcmp(name, "HLAsuppliedArguments") == 0)
        return split_arguments(draft, value);
    if (strcmp(name, "HLAtransportation") == 0) {
        bool reliable =
            read_units(&value).size == 2 * strlen(TRANSPORTATIONS[TACTUS_TRANSPORTATION_RELIABLE]);
        tac_mom_handle(draft, reliable ? TACTUS_TRANSPORTATION_RELIABLE
                                       : TACTUS_TRANSPORTATION_BEST_EFFORT);
        return !value.failed;
    }
    if (strcmp(name, "HLAservice") != 0 || value.left < COUNT_SIZE + 2)
        return false;
    tac_buffer_append(&draft->value, value.next, value.left);
    uint8_t *initial = draft->value.data + COUNT_SIZE + 1;
    if (*initial >= 'a' && *initial <= 'z')
        *initial -= 'a' - 'A';
    return true;
}

static bool value_from_hla4(tac_mom_draft *draft, const char *name, tac_reader value)
{
    if (offset_of(name))
        return shift(draft, value, -offset_of(name));
    if (strcmp(name, "HLAtransportation") != 0)
        return false;
    uint64_t size = tac_read_raw(&value, COUNT_SIZE);
    uint64_t id = size == value.left && (size == 4 || size == 8) ? tac_read_raw(&value, size) : 0;
    if (id == 0 || id >= TAC_COUNT(TRANSPORTATIONS))
        return false;
    tac_mom_text(draft, TRANSPORTATIONS[id]);
    return true;
}

static void convert(const tac_fom_tree *tree, tactus_bytes values, tac_buffer *output,
                    bool (*convert_value)(tac_mom_draft *draft, const char *name, tac_reader value))
{
    tac_mom_draft draft = {0};
    for (tac_reader reader = tac_reader_of(values); reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        tactus_bytes value = tac_read_bytes(&reader);
        tac_buffer_clear(&draft.value);
        if (id && id < tree->members.count &&
            convert_value(&draft, tree->members.items[id].name, tac_reader_of(value)))
            value = tac_buffer_bytes(&draft.value);
        tac_pack_uint(output, id);
        tac_pack_bytes(output, value);
    }
    tac_mom_release(&draft);
}

void tac_mom_to_hla4(const tac_fom_tree *tree, tactus_bytes values, tac_buffer *output)
{
    convert(tree, values, output, value_to_hla4);
}

void tac_mom_from_hla4(const tac_fom_tree *tree, tactus_bytes values, tac_buffer *output)
{
    convert(tree, values, output, value_from_hla4);
}
