/* Follows the references from one type to the next, and keeps account of their flaws. */
#include "fom/data/builder.h"

#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

enum { MOST_TYPES = 4096 };

const tac_data_type TAC_DATA_OCTET = {
    .name = "HLAoctet", .boundary = 1, .least_size = 1, .least_nodes = 1, .depth = 1, .width = 1};

static const char *keep(tac_data_types *types, char *text)
{
    TAC_PUSH(types->texts, text);
    return text;
}

const char *tac_data_note(tac_data_builder *at, const char *format, ...)
{
    char reason[sizeof at->error->message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    const char *flaw = keep(at->types, tac_format("%s: data type %.255s: %s", at->definition.place,
                                                  at->definition.head.name, reason));
    TAC_PUSH(at->types->flaws, flaw);
    return flaw;
}

void tac_data_spoil(tac_data_builder *at, const char *flaw, tactus_status failure)
{
    if (at->type->flaw)
        return;
    at->type->flaw = flaw;
    at->type->failure = failure;
}

bool tac_data_require(tac_data_builder *at, const tac_data_type *needed)
{
    if (needed->flaw)
        tac_data_spoil(at, needed->flaw, needed->failure);
    return !needed->flaw;
}

bool tac_data_is_encoded(const tac_data_builder *at, const char *encoding)
{
    const char *given = at->definition.encoding;
    bool has_prefix = !strncasecmp(given, "HLA", 3) || !strncasecmp(given, "RPR", 3);
    return strcasecmp(has_prefix ? given + 3 : given, encoding) == 0;
}

void tac_data_refuse_encoding(tac_data_builder *at)
{
    size_t shown = strnlen(at->definition.encoding, 60);
    while ((at->definition.encoding[shown] & 0xc0) == 0x80)
        shown--;
    TAC_DATA_REFUSE(at, "its encoding \"%.*s\" is not one that Tactus knows", (int)shown,
                    at->definition.encoding);
}

bool tac_data_read_count(const char *text, size_t *count)
{
    char *end = NULL;
    unsigned long long number = strtoull(text, &end, 10);
    *count = number > INT32_MAX ? INT32_MAX : number;
    return *text >= '0' && *text <= '9' && !end[strspn(end, " ")];
}

bool tac_data_split_range(char *word, char **first, char **last)
{
    char *dots = strstr(word, ".."), *end = strrchr(word, ']');
    if (*word != '[' || !dots || !end || end < dots || end[1])
        return false;
    *dots = *end = '\0';
    word++, dots += 2;
    *first = tac_data_next_word(&word, "");
    *last = tac_data_next_word(&dots, "");
    return true;
}

static tac_data_type *new_type(tac_data_types *types, const char *name)
{
    tac_data_type *type = TAC_NEW(tac_data_type);
    *type = (tac_data_type){name, .boundary = 1, .least_nodes = 1};
    TAC_PUSH(types->all, type);
    return type;
}

static tac_data_type *new_flawed(tac_data_types *types, const char *name, const char *flaw,
                                 tactus_status failure)
{
    tac_data_type *type = new_type(types, name);
    type->kind = TAC_DATA_FLAWED;
    type->depth = 1;
    type->flaw = flaw;
    type->failure = failure;
    return type;
}

static void build(tac_data_builder *at)
{
    const char *table = at->definition.table;
    tac_data_type *type = at->type;
    (!strcmp(table, "basicData")         ? tac_data_build_basic
     : !strcmp(table, "enumeratedData")  ? tac_data_build_enumerated
     : !strcmp(table, "arrayData")       ? tac_data_build_array
     : !strcmp(table, "fixedRecordData") ? tac_data_build_record
                                         : tac_data_build_variant)(at);
    size_t depth = type->element ? type->element->depth : 0;
    for (size_t i = 0; i < type->parts.count; i++)
        if (type->parts.items[i].type)
            depth = tac_data_larger(depth, type->parts.items[i].type->depth);
    if (!type->flaw && depth >= TAC_DATA_DEEPEST)
        TAC_DATA_REFUSE(at, "it is nested more than %d deep", TAC_DATA_DEEPEST);
    if (!type->flaw && type->least_nodes > TAC_DATA_MOST_NODES)
        TAC_DATA_REFUSE(at, "even its smallest value has more than %d parts", TAC_DATA_MOST_NODES);
    type->depth = depth + 1;
    if (type->flaw) {
        type->kind = TAC_DATA_FLAWED;
        type->depth = type->least_nodes = 1;
        type->least_size = 0;
    }
}

/* A simple type is just another name for its representation. */
static const tac_data_type *resolve(tac_data_builder at, const char *name)
{
    const tac_data_type *type = tac_map_get_name(&at.types->by_name, tac_text_bytes(name));
    if (type)
        return type;
    name = keep(at.types, tac_copy_text(name));
    tactus_status status = tac_data_define(at.types, at.table, name, &at.definition, at.error);
    if (status != TACTUS_OK) {
        type = new_flawed(at.types, name, keep(at.types, tac_copy_text(at.error->message)), status);
        if (status != TACTUS_NAME_NOT_FOUND)
            TAC_PUSH(at.types->flaws, type->flaw);
    } else if (strcmp(at.definition.table, "simpleData") == 0) {
        type = tac_data_refer(&at, at.definition.head.base);
    } else {
        type = at.type = new_type(at.types, name);
        tac_map_put_name(&at.types->by_name, name, at.type);
        build(&at);
    }
    /* What stands for a type that is under way would outlast the reason for it. */
    tac_map_put_name(&at.types->by_name, name,
                     (void *)(type->stands_for ? type->stands_for : type));
    TAC_RELEASE(at.definition.parts);
    return type;
}

const tac_data_type *tac_data_refer(tac_data_builder *at, const char *name)
{
    const char *flaw = NULL;
    const tac_data_type *type = NULL;
    if (at->nesting < TAC_DATA_DEEPEST)
        type = resolve((tac_data_builder){at->types, at->table, at->error, at->nesting + 1}, name);
    if (!type)
        flaw = tac_data_note(at, "it is nested more than %d deep", TAC_DATA_DEEPEST);
    else if (!type->depth)
        flaw = tac_data_note(at, "it holds %.255s, and so itself", name);
    else if (type->failure == TACTUS_NAME_NOT_FOUND)
        flaw = tac_data_note(at, "%s", type->flaw);
    else
        return type;
    tac_data_type *stand_in = new_flawed(at->types, name, flaw, TACTUS_ERROR_READING_FDD);
    stand_in->stands_for = type && !type->depth ? type : NULL;
    return stand_in;
}

static bool widen(size_t *boundary, const tac_data_type *inner)
{
    bool is_wider = inner && inner->boundary > *boundary;
    *boundary = is_wider ? inner->boundary : *boundary;
    return is_wider;
}

/* Where a type holds itself, its boundary was not yet known to the types in between. Boundaries
 * only grow, and each round carries them one level further. */
static void settle_boundaries(tac_data_types *types)
{
    for (bool grown = true; grown;) {
        grown = false;
        for (size_t i = types->all.count; i-- > 0;) {
            tac_data_type *type = types->all.items[i];
            grown |= widen(&type->boundary, type->stands_for);
            grown |= widen(&type->boundary, type->element);
            for (size_t j = 0; j < type->parts.count; j++) {
                grown |= widen(&type->boundary, type->parts.items[j].type);
                if (j > 0 && type->alternative_boundary)
                    widen(&type->alternative_boundary, type->parts.items[j].type);
            }
        }
    }
}

const tac_data_type *tac_data_inspect(tac_data_types *types, const tac_data_table *table,
                                      const char *name)
{
    tac_error scratch;
    return resolve((tac_data_builder){types, table, &scratch}, name);
}

tactus_status tac_data_resolve(tac_data_types *types, const tac_data_table *table, const char *name,
                               const tac_data_type **type, tac_error *error)
{
    *type = tac_data_inspect(types, table, name);
    if ((*type)->flaw)
        return TAC_FAIL(error, (*type)->failure, "%s", (*type)->flaw);
    if (types->all.count > MOST_TYPES)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FDD,
                        "%s: data type %s: a value is made of more than %d types",
                        table->declarations.items[tac_data_find(table, name) - 1].place, name,
                        MOST_TYPES);
    settle_boundaries(types);
    return TACTUS_OK;
}

void tac_data_types_release(tac_data_types *types)
{
    for (size_t i = 0; i < types->all.count; i++) {
        tac_data_type *type = types->all.items[i];
        for (size_t j = 0; j < type->parts.count; j++)
            TAC_RELEASE(type->parts.items[j].length);
        TAC_RELEASE(type->parts);
        TAC_RELEASE(type->enumerators);
        tac_map_release(&type->by_name, NULL);
        tac_map_release(&type->by_bits, NULL);
        tac_map_release(&type->unusable, NULL);
        free(type);
    }
    for (size_t i = 0; i < types->texts.count; i++)
        free(types->texts.items[i]);
    TAC_RELEASE(types->all);
    TAC_RELEASE(types->texts);
    TAC_RELEASE(types->flaws);
    tac_map_release(&types->by_name, NULL);
}
