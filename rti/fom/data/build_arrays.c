/* Arrays: their cardinalities, and how their ends are known. */
#include "fom/data/builder.h"

#include <strings.h>

/* Several dimensions, if all are fixed, make one array of their product. */
static bool read_cardinality(tac_data_type *type, char *rest)
{
    bool one_dimension = !strchr(rest, ',');
    type->least = type->most = 1;
    for (char *word, *first, *last; (word = tac_data_next_word(&rest, ","));) {
        size_t count = 0;
        if (one_dimension && strcasecmp(word, "Dynamic") == 0) {
            type->least = 0;
            type->most = INT32_MAX;
        } else if (one_dimension && tac_data_split_range(word, &first, &last)) {
            return tac_data_read_count(first, &type->least) &&
                   tac_data_read_count(last, &type->most) && type->least <= type->most;
        } else if (tac_data_read_count(word, &count) && type->least * count <= INT32_MAX) {
            type->most = type->least *= count;
        } else {
            return false;
        }
    }
    return true;
}

static bool read_framing(tac_data_builder *at)
{
    /* The last two are from the drafts of RPR 2. Their "unpadded" arrays hold only elements that
     * end on their own boundary, and RPR 2.0 calls them lengthless too. */
    static const struct {
        const char *name;
        tac_data_framing framing;
    } ENCODINGS[] = {{"fixedArray", TAC_DATA_FIXED},
                     {"variableArray", TAC_DATA_COUNTED},
                     {"lengthlessArray", TAC_DATA_LENGTHLESS},
                     {"nullTerminatedArray", TAC_DATA_TERMINATED},
                     {"lengthlessVarArray", TAC_DATA_LENGTHLESS},
                     {"unpaddedLengthlessVarArray", TAC_DATA_LENGTHLESS}};
    tac_data_type *type = at->type;
    type->framing = type->least == type->most ? TAC_DATA_FIXED : TAC_DATA_COUNTED;
    for (size_t i = 0; i < TAC_COUNT(ENCODINGS); i++)
        if (tac_data_is_encoded(at, ENCODINGS[i].name)) {
            type->framing = ENCODINGS[i].framing;
            return true;
        }
    return !*at->definition.encoding;
}

static void check_array(tac_data_builder *at)
{
    const tac_data_type *type = at->type, *element = type->element;
    if (type->framing == TAC_DATA_FIXED && type->least != type->most)
        TAC_DATA_REFUSE(at, "an HLAfixedArray needs a fixed cardinality");
    else if (element->flaw && (type->least > 0 || type->framing == TAC_DATA_TERMINATED))
        tac_data_require(at, element);
    else if (type->framing == TAC_DATA_TERMINATED && !tac_data_is_run(type))
        TAC_DATA_REFUSE(at, "only characters or octets can be null-terminated");
    else if (!element->flaw && element->least_size == 0)
        TAC_DATA_REFUSE(at, "its elements may take no bytes, so they cannot be told apart");
}

void tac_data_build_array(tac_data_builder *at)
{
    tac_data_type *type = at->type;
    type->width = tac_data_is_encoded(at, "paddingTo32Array")   ? 4
                  : tac_data_is_encoded(at, "paddingTo64Array") ? 8
                                                                : 0;
    if (type->width) {
        type->kind = TAC_DATA_PADDING;
        return;
    }
    const tac_data_type *element = type->element = tac_data_refer(at, at->definition.head.base);
    type->kind = element->kind == TAC_DATA_CHARACTER               ? TAC_DATA_TEXT
                 : strcmp(element->name, TAC_DATA_OCTET.name) == 0 ? TAC_DATA_BYTES
                                                                   : TAC_DATA_ARRAY;
    bool has_cardinality = read_cardinality(type, at->definition.head.detail);
    bool has_framing = read_framing(at);
    size_t count_size = type->framing == TAC_DATA_COUNTED ? TAC_DATA_COUNT_SIZE : 0;
    type->boundary = tac_data_larger(element->boundary, count_size);
    if (!has_cardinality)
        TAC_DATA_REFUSE(at, "its cardinality is not a number, Dynamic or [LEAST..MOST]");
    else if (!has_framing)
        tac_data_refuse_encoding(at);
    else
        check_array(at);
    if (type->flaw)
        return;
    type->least_size =
        count_size + type->least * element->least_size + (type->framing == TAC_DATA_TERMINATED);
    type->least_nodes += tac_data_is_run(type) ? type->least / TAC_DATA_BYTES_PER_NODE
                                               : type->least * element->least_nodes;
}
