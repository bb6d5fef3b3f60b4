/* Fixed records and variant records. */
#include "fom/data/builder.h"

#include <strings.h>

enum { EXTENDABLE_BOUNDARY = 8, MOST_CHOICES = 1 << 20 };

/* Stands for an alternative that the model does not know, so that its bytes are kept. */
static const tac_data_type UNKNOWN_ALTERNATIVE = {.name = "HLAother",
                                                  .kind = TAC_DATA_BYTES,
                                                  .boundary = 1,
                                                  .least_nodes = 1,
                                                  .depth = 2,
                                                  .element = &TAC_DATA_OCTET,
                                                  .framing = TAC_DATA_LENGTHLESS,
                                                  .most = INT32_MAX};

static tac_data_part *add_part(tac_data_type *type, tac_data_part part)
{
    TAC_PUSH(type->parts, part);
    if (!tac_data_named(type, part.name))
        tac_map_put_name(&type->by_name, part.name, tac_position_as_value(type->parts.count));
    return &type->parts.items[type->parts.count - 1];
}

/* Such as "Order*Order+2*Order+1", over the fields before the last part. */
static void read_formula(tac_data_builder *at, tac_data_part *part)
{
    const tac_data_part *fields = at->type->parts.items;
    char *sum = tac_copy_text(part->detail);
    TAC_PUSH(at->types->texts, sum);
    for (char *product; (product = tac_data_next_word(&sum, "+"));) {
        bool first = true;
        for (const char *word; (word = tac_data_next_word(&product, "*")); first = false) {
            size_t number = 0, field = tac_data_named(at->type, word);
            bool is_field = !tac_data_read_count(word, &number);
            if (is_field && (!field || !tac_data_is_scalar(fields[field - 1].type))) {
                TAC_DATA_REFUSE(at,
                                "the length of %.255s depends on \"%.255s\", which is no earlier "
                                "number",
                                part->name, word);
                return;
            }
            TAC_PUSH(part->length,
                     (tac_data_factor){first, is_field, is_field ? field - 1 : number});
        }
    }
}

/* A repeated name leaves the layout clear, and only keeps paths and JSON from reaching the field.
 */
static const char *name_field(tac_data_builder *at, const char *name)
{
    if (!tac_data_named(at->type, name))
        return name;
    char *other = tac_format("%s#%zu", name, at->type->parts.count + 1);
    TAC_PUSH(at->types->texts, other);
    if (tac_data_named(at->type, other))
        TAC_DATA_REFUSE(at, "it has two fields named %.255s", name);
    else
        tac_data_note(at, "it has two fields named %.255s, and the later goes by %.270s", name,
                      other);
    return other;
}

void tac_data_build_record(tac_data_builder *at)
{
    tac_data_type *type = at->type;
    if (*at->definition.encoding && !tac_data_is_encoded(at, "fixedRecord"))
        tac_data_refuse_encoding(at);
    type->kind = TAC_DATA_RECORD;
    for (size_t i = 0; i < at->definition.parts.count; i++) {
        tac_data_words words = at->definition.parts.items[i];
        const tac_data_type *field = tac_data_refer(at, words.base);
        tac_data_require(at, field);
        tac_data_part *part =
            add_part(type, (tac_data_part){name_field(at, words.name), field, words.detail});
        if (!type->flaw && *words.detail && field->framing == TAC_DATA_LENGTHLESS)
            read_formula(at, part);
        type->boundary = tac_data_larger(type->boundary, field->boundary);
        type->least_size += field->least_size;
        type->least_nodes += field->least_nodes;
    }
}

/* Lets the enumerators from one position to another choose the last alternative, unless they choose
 * an earlier one. A range takes in all that are declared between its ends. */
static void add_choices(tac_data_builder *at, size_t start, size_t end, bool is_range)
{
    tac_data_type *type = at->type;
    const tac_data_enumerator *enumerators = type->parts.items[0].type->enumerators.items;
    for (size_t i = start; i && i <= end; i = is_range ? i + 1 : enumerators[i - 1].next) {
        if (++at->types->choices > MOST_CHOICES) {
            TAC_DATA_REFUSE(at, "the alternatives are for more than %d enumerators in all",
                            MOST_CHOICES);
            return;
        }
        if (!tac_map_get(&type->by_bits, enumerators[i - 1].bits))
            tac_map_put(&type->by_bits, enumerators[i - 1].bits,
                        tac_position_as_value(type->parts.count));
    }
}

/* Returns the flaw, if the alternative names an enumerator that there is not. */
static const char *read_choices(tac_data_builder *at, const tac_data_part *part)
{
    tac_data_type *type = at->type;
    const tac_data_type *choices = type->parts.items[0].type;
    const char *flaw = NULL;
    char *copy = tac_copy_text(part->detail), *rest = copy;
    for (char *word, *first, *last; !type->flaw && (word = tac_data_next_word(&rest, ","));) {
        if (strcmp(word, "HLAother") == 0) {
            type->other = type->other ? type->other : type->parts.count;
            continue;
        }
        if (!tac_data_split_range(word, &first, &last))
            first = last = word;
        size_t start = tac_data_named(choices, first), end = tac_data_named(choices, last);
        end = end ? choices->enumerators.items[end - 1].last : 0;
        if (start && start <= end)
            add_choices(at, start, end, first != last);
        else if (!flaw)
            flaw = tac_data_note(
                at, "alternative %.255s is for \"%.255s\", which %.255s does not have there",
                part->name, start ? last : first, choices->name);
    }
    free(copy);
    return flaw;
}

/* Returns the flaw, if nothing can choose any of them. */
static const char *read_alternatives(tac_data_builder *at)
{
    tac_data_type *type = at->type;
    const char *flaw = NULL;
    size_t most_nodes = 1;
    for (size_t i = 0; i < at->definition.parts.count; i++) {
        tac_data_words words = at->definition.parts.items[i];
        const tac_data_type *carried = NULL;
        if (*words.base && strcasecmp(words.base, "NA") != 0) {
            carried = tac_data_refer(at, words.base);
            type->alternative_boundary =
                tac_data_larger(type->alternative_boundary, carried->boundary);
            most_nodes = tac_data_larger(most_nodes, carried->least_nodes);
        }
        const char *found =
            read_choices(at, add_part(type, (tac_data_part){words.name, carried, words.detail}));
        flaw = flaw ? flaw : found;
    }
    type->least_nodes += 1 + most_nodes;
    return type->by_bits.count || type->other ? NULL : flaw;
}

/* The discriminant's own default, unless that chooses a flawed alternative. */
static void choose_default(tac_data_builder *at)
{
    tac_data_type *type = at->type;
    const tac_data_type *discriminant = type->parts.items[0].type;
    type->default_bits = discriminant->default_bits;
    const tac_data_part *chosen = tac_data_choose(type, type->default_bits);
    for (size_t i = 0; chosen && chosen->type->flaw; i++) {
        if (i == discriminant->enumerators.count || ++at->types->choices > MOST_CHOICES) {
            tac_data_require(at, chosen->type);
            return;
        }
        type->default_bits = discriminant->enumerators.items[i].bits;
        chosen = tac_data_choose(type, type->default_bits);
    }
}

void tac_data_build_variant(tac_data_builder *at)
{
    tac_data_type *type = at->type;
    type->kind = TAC_DATA_VARIANT;
    type->extendable = tac_data_is_encoded(at, "extendedVariantRecord") ||
                       tac_data_is_encoded(at, "extendableVariantRecord") ||
                       tac_data_is_encoded(at, "ExtHLAvariantRecord");
    if (*at->definition.encoding && !type->extendable && !tac_data_is_encoded(at, "variantRecord"))
        tac_data_refuse_encoding(at);
    const tac_data_type *discriminant = tac_data_refer(at, at->definition.head.base);
    if (tac_data_require(at, discriminant) && !discriminant->enumerators.count)
        TAC_DATA_REFUSE(at, "its discriminant's type %.255s has no enumerators",
                        discriminant->name);
    add_part(type, (tac_data_part){at->definition.head.detail, discriminant, ""});
    type->alternative_boundary = type->extendable ? EXTENDABLE_BOUNDARY : 1;
    const char *flaw = read_alternatives(at);
    if (flaw)
        tac_data_spoil(at, flaw, TACTUS_ERROR_READING_FDD);
    if (type->extendable) {
        add_part(type, (tac_data_part){UNKNOWN_ALTERNATIVE.name, &UNKNOWN_ALTERNATIVE, "HLAother"});
        type->other = type->other ? type->other : type->parts.count;
    }
    type->boundary = tac_data_larger(discriminant->boundary, type->alternative_boundary);
    type->least_size = discriminant->width;
    if (!type->flaw)
        choose_default(at);
}

const tac_data_part *tac_data_choose(const tac_data_type *variant, uint64_t bits)
{
    size_t position = (size_t)tac_map_get(&variant->by_bits, bits);
    position = position ? position : variant->other;
    return position && variant->parts.items[position - 1].type ? &variant->parts.items[position - 1]
                                                               : NULL;
}
