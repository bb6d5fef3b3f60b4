/* A model as MessagePack. Items come in the order of their ids, so equal models pack alike.
 *
 *     model      [[text...], classes, attributes, interaction classes, parameters, dimensions,
 *                 available, available, available, switches as bits, data types, settings,
 *                 directed]
 *     item       [name, parent or owner, file, line, statement...]
 *     statement  [trait, value, file, line]
 *     dimension  [name, defined, file, line, upper bound, file, line, value, file, line]
 *     available  [id, dimension, id, dimension...] of object classes, attributes and interaction
 *                classes
 *     settings   [resign action, file, line, time type, file, line, rate...]
 *     rate       [name, file, line, the bits of a double]
 *     directed   [object class, name, file, line, object class, name, file, line...]
 *
 * A file, a value or a dimension's name is a position in the list of texts, from 1; zero is none.
 * Of the last two fields, those that are empty at the end are left out, as in all files of
 * version 1.
 */
#include "base/pack.h"
#include "base/reader.h"
#include "base/time_value.h"
#include "fom/declare.h"
#include "fom/dimensions.h"
#include "fom/directed.h"
#include "fom/settings.h"

enum { MODEL_FIELDS = 11, ITEM_FIELDS = 4, STATEMENT_FIELDS = 4, DIMENSION_FIELDS = 10 };
enum { CHOICE_FIELDS = 3 * TAC_FOM_CHOICES, RATE_FIELDS = 4, DIRECTED_FIELDS = 4 };

typedef struct model_packer {
    tac_buffer texts, items;
    tac_map positions;
} model_packer;

static void pack_reference(model_packer *packer, const char *text)
{
    size_t *position = text ? tac_map_get_name(&packer->positions, tac_text_bytes(text)) : NULL;
    if (text && !position) {
        position = TAC_NEW(size_t);
        *position = packer->positions.count + 1;
        tac_map_put_name(&packer->positions, text, position);
        tac_pack_text(&packer->texts, tac_text_bytes(text));
    }
    tac_pack_uint(&packer->items, position ? *position : 0);
}

static void pack_place(model_packer *packer, tac_fom_place place)
{
    pack_reference(packer, place.file);
    tac_pack_uint(&packer->items, place.line);
}

static void pack_item(model_packer *packer, const char *name, uint32_t holder,
                      const tac_fom_facts *facts)
{
    size_t stated = 0;
    for (size_t trait = 0; trait < TAC_FOM_TRAIT_COUNT; trait++)
        stated += facts->traits[trait].value != NULL;
    tac_pack_array(&packer->items, ITEM_FIELDS + stated);
    tac_pack_text(&packer->items, tac_text_bytes(name));
    tac_pack_uint(&packer->items, holder);
    pack_place(packer, facts->place);
    for (size_t trait = 0; trait < TAC_FOM_TRAIT_COUNT; trait++) {
        if (!facts->traits[trait].value)
            continue;
        tac_pack_array(&packer->items, STATEMENT_FIELDS);
        tac_pack_uint(&packer->items, trait);
        pack_reference(packer, facts->traits[trait].value);
        pack_place(packer, facts->traits[trait].place);
    }
}

static void pack_tree(model_packer *packer, const tac_fom_tree *tree)
{
    tac_pack_array(&packer->items, tree->classes.count - 1);
    for (size_t id = 1; id < tree->classes.count; id++) {
        const tac_fom_class *item = &tree->classes.items[id];
        pack_item(packer, item->last_name, item->parent, &item->facts);
    }
    tac_pack_array(&packer->items, tree->members.count - 1);
    for (size_t id = 1; id < tree->members.count; id++) {
        const tac_fom_member *item = &tree->members.items[id];
        pack_item(packer, item->name, item->owner, &item->facts);
    }
}

static tac_set *available_to(const tac_fom_tree *tree, bool members, size_t id)
{
    return members ? &tree->members.items[id].dimensions : &tree->classes.items[id].dimensions;
}

static void pack_available(model_packer *packer, const tac_fom_tree *tree, bool members)
{
    tac_buffer pairs = {0};
    size_t count = 0;
    for (size_t id = 1; id < (members ? tree->members.count : tree->classes.count); id++) {
        const tac_set *available = available_to(tree, members, id);
        for (uint32_t dimension = 0; (dimension = tac_set_next(available, dimension)); count += 2) {
            tac_pack_uint(&pairs, id);
            tac_pack_uint(&pairs, dimension);
        }
    }
    tac_pack_array(&packer->items, count);
    tac_buffer_append(&packer->items, pairs.data, pairs.size);
    tac_buffer_release(&pairs);
}

static void pack_dimensions(model_packer *packer, const tactus_fom *fom)
{
    tac_pack_array(&packer->items, fom->dimensions.count - 1);
    for (size_t id = 1; id < fom->dimensions.count; id++) {
        const tac_fom_dimension *item = &fom->dimensions.items[id];
        tac_pack_array(&packer->items, DIMENSION_FIELDS);
        pack_reference(packer, item->name);
        tac_pack_uint(&packer->items, item->defined);
        pack_place(packer, item->place);
        for (size_t trait = 0; trait < TAC_FOM_DIMENSION_TRAIT_COUNT; trait++) {
            pack_reference(packer, item->traits[trait].value);
            pack_place(packer, item->traits[trait].place);
        }
    }
    pack_available(packer, &fom->objects, false);
    pack_available(packer, &fom->objects, true);
    pack_available(packer, &fom->interactions, false);
    unsigned switches = 0;
    for (size_t i = 0; i < TAC_FOM_SWITCHES; i++)
        switches |= (unsigned)fom->switches[i] << i;
    tac_pack_uint(&packer->items, switches);
}

static void pack_settings(model_packer *packer, const tactus_fom *fom)
{
    tac_pack_array(&packer->items, CHOICE_FIELDS + fom->rates.count);
    for (size_t i = 0; i < TAC_FOM_CHOICES; i++) {
        pack_reference(packer, fom->choices[i].value);
        pack_place(packer, fom->choices[i].place);
    }
    for (size_t i = 0; i < fom->rates.count; i++) {
        tac_pack_array(&packer->items, RATE_FIELDS);
        pack_reference(packer, fom->rates.items[i].name);
        pack_place(packer, fom->rates.items[i].place);
        tac_pack_uint(&packer->items, tac_double_time(fom->rates.items[i].hertz));
    }
}

static void pack_directed(model_packer *packer, const tac_fom_tree *tree, size_t count)
{
    tac_pack_array(&packer->items, DIRECTED_FIELDS * count);
    for (size_t id = 1; id < tree->classes.count; id++) {
        const tac_fom_class *item = &tree->classes.items[id];
        for (size_t i = 0; i < item->directed.count; i++) {
            tac_pack_uint(&packer->items, id);
            pack_reference(packer, item->directed.items[i].value);
            pack_place(packer, item->directed.items[i].place);
        }
    }
}

void tac_fom_pack(const tactus_fom *fom, tac_buffer *buffer)
{
    model_packer packer = {0};
    pack_tree(&packer, &fom->objects);
    pack_tree(&packer, &fom->interactions);
    pack_dimensions(&packer, fom);
    tac_data_table_pack(&fom->data_types, &packer.items);
    size_t directed = 0;
    for (size_t id = 1; id < fom->objects.classes.count; id++)
        directed += fom->objects.classes.items[id].directed.count;
    bool has_settings = directed || fom->rates.count || fom->choices[TAC_FOM_RESIGN_ACTION].value ||
                        fom->choices[TAC_FOM_TIME_TYPE].value;
    if (has_settings)
        pack_settings(&packer, fom);
    if (directed)
        pack_directed(&packer, &fom->objects, directed);
    tac_pack_array(buffer, MODEL_FIELDS + has_settings + (directed > 0));
    tac_pack_array(buffer, packer.positions.count);
    tac_buffer_append(buffer, packer.texts.data, packer.texts.size);
    tac_buffer_append(buffer, packer.items.data, packer.items.size);
    tac_buffer_release(&packer.texts);
    tac_buffer_release(&packer.items);
    tac_map_release(&packer.positions, free);
}

typedef struct model_unpacker {
    tac_reader reader;
    TAC_VECTOR(char *) texts;
    char name[TAC_FOM_LONGEST_NAME + 1];
} model_unpacker;

static bool expect(model_unpacker *unpacker, bool condition)
{
    if (!condition)
        tac_read_fail(&unpacker->reader);
    return !unpacker->reader.failed;
}

static bool is_printable(tactus_bytes text)
{
    const uint8_t *bytes = text.data;
    for (size_t i = 0; i < text.size; i++)
        if (bytes[i] < ' ' || bytes[i] == 0x7f)
            return false;
    return true;
}

static void unpack_texts(model_unpacker *unpacker)
{
    enum {
        MOST_TEXTS =
            2 * (TAC_FOM_MOST_CLASSES + TAC_FOM_MOST_MEMBERS) * (1 + 2 * TAC_FOM_TRAIT_COUNT) +
            TAC_FOM_MOST_DIMENSIONS * DIMENSION_FIELDS + CHOICE_FIELDS +
            TAC_FOM_MOST_RATES * RATE_FIELDS
    };
    size_t count = tac_read_array(&unpacker->reader);
    for (size_t i = 0; i < count && expect(unpacker, count <= MOST_TEXTS); i++) {
        tactus_bytes text = tac_read_text(&unpacker->reader);
        if (expect(unpacker, text.size <= TAC_FOM_LONGEST_LABEL && is_printable(text)))
            TAC_PUSH(unpacker->texts, tac_copy_bytes(text.data, text.size));
    }
}

static const char *unpack_reference(model_unpacker *unpacker)
{
    uint64_t position = tac_read_uint(&unpacker->reader);
    if (position == 0 || position > unpacker->texts.count) {
        expect(unpacker, position == 0);
        return NULL;
    }
    return unpacker->texts.items[position - 1];
}

static tac_fom_place unpack_place(model_unpacker *unpacker)
{
    const char *file = unpack_reference(unpacker);
    return (tac_fom_place){file, tac_read_uint32(&unpacker->reader)};
}

static void unpack_statement(model_unpacker *unpacker, tac_fom_facts *facts)
{
    expect(unpacker, tac_read_array(&unpacker->reader) == STATEMENT_FIELDS);
    uint64_t trait = tac_read_uint(&unpacker->reader);
    tac_fom_statement statement = {.value = unpack_reference(unpacker)};
    statement.place = unpack_place(unpacker);
    if (expect(unpacker, trait < TAC_FOM_TRAIT_COUNT && statement.value && statement.place.file))
        facts->traits[trait] = statement;
}

/* Returns the item's parent or owner. */
static uint32_t unpack_item(model_unpacker *unpacker, tac_fom_declaration *declaration)
{
    *declaration = (tac_fom_declaration){.name = unpacker->name};
    size_t fields = tac_read_array(&unpacker->reader);
    tactus_bytes name = tac_read_text(&unpacker->reader);
    if (!expect(unpacker, fields >= ITEM_FIELDS && fields <= ITEM_FIELDS + TAC_FOM_TRAIT_COUNT &&
                              name.size < sizeof unpacker->name))
        return 0;
    memcpy(unpacker->name, name.data, name.size);
    unpacker->name[name.size] = '\0';
    uint32_t holder = tac_read_uint32(&unpacker->reader);
    declaration->facts.place = unpack_place(unpacker);
    for (size_t field = ITEM_FIELDS; field < fields; field++)
        unpack_statement(unpacker, &declaration->facts);
    return holder;
}

/* Each item obeys the rules for files, and must come out with the id that its position gives it. */
static tactus_status unpack_items(model_unpacker *unpacker, tac_fom_tree *tree, bool members,
                                  tac_error *error)
{
    size_t count = tac_read_array(&unpacker->reader);
    for (size_t position = 1; position <= count; position++) {
        tac_fom_declaration declaration;
        uint32_t holder = unpack_item(unpacker, &declaration), id = 0;
        bool is_root = !members && position == TAC_ROOT_CLASS;
        if (!expect(unpacker, is_root ? holder == 0 : tac_fom_has_class(tree, holder)))
            break;
        TAC_TRY(members ? tac_fom_declare_member(tree, holder, &declaration, &id, error)
                        : tac_fom_declare_class(tree, holder, &declaration, &id, error));
        expect(unpacker, id == position);
    }
    return TACTUS_OK;
}

static void unpack_available(model_unpacker *unpacker, const tactus_fom *fom,
                             const tac_fom_tree *tree, bool members)
{
    size_t count = tac_read_array(&unpacker->reader);
    for (size_t i = 0; i < count && expect(unpacker, count % 2 == 0); i += 2) {
        uint32_t id = tac_read_uint32(&unpacker->reader);
        uint32_t dimension = tac_read_uint32(&unpacker->reader);
        if (expect(unpacker, id && id < (members ? tree->members.count : tree->classes.count) &&
                                 dimension && dimension < fom->dimensions.count))
            tac_set_add(available_to(tree, members, id), dimension);
    }
}

static tactus_status unpack_dimensions(model_unpacker *unpacker, tactus_fom *fom, tac_error *error)
{
    size_t count = tac_read_array(&unpacker->reader);
    for (size_t position = 1; position <= count; position++) {
        expect(unpacker, tac_read_array(&unpacker->reader) == DIMENSION_FIELDS);
        tac_fom_dimension_declaration declaration = {.name = unpack_reference(unpacker)};
        declaration.defined = tac_read_uint(&unpacker->reader);
        declaration.place = unpack_place(unpacker);
        for (size_t trait = 0; trait < TAC_FOM_DIMENSION_TRAIT_COUNT; trait++) {
            tac_fom_statement *statement = &declaration.traits[trait];
            statement->value = unpack_reference(unpacker);
            statement->place = unpack_place(unpacker);
            expect(unpacker, !statement->value || statement->place.file);
        }
        if (unpacker->reader.failed)
            break;
        uint32_t id = 0;
        TAC_TRY(tac_fom_declare_dimension(fom, &declaration, &id, error));
        expect(unpacker, id == position);
    }
    unpack_available(unpacker, fom, &fom->objects, false);
    unpack_available(unpacker, fom, &fom->objects, true);
    unpack_available(unpacker, fom, &fom->interactions, false);
    uint64_t switches = tac_read_uint(&unpacker->reader);
    for (size_t i = 0; i < TAC_FOM_SWITCHES; i++)
        fom->switches[i] = switches >> i & 1;
    return TACTUS_OK;
}

static void unpack_settings(model_unpacker *unpacker, tactus_fom *fom)
{
    size_t fields = tac_read_array(&unpacker->reader);
    expect(unpacker, fields >= CHOICE_FIELDS);
    for (tac_fom_choice choice = 0; choice < TAC_FOM_CHOICES; choice++) {
        tac_fom_statement statement = {.value = unpack_reference(unpacker)};
        statement.place = unpack_place(unpacker);
        if (expect(unpacker, !statement.value || statement.place.file))
            tac_fom_choose(fom, choice, statement);
    }
    for (size_t field = CHOICE_FIELDS; field < fields && !unpacker->reader.failed; field++) {
        expect(unpacker, tac_read_array(&unpacker->reader) == RATE_FIELDS);
        tac_fom_rate rate = {.name = unpack_reference(unpacker)};
        rate.place = unpack_place(unpacker);
        rate.hertz = tac_time_double(tac_read_uint(&unpacker->reader));
        expect(unpacker, rate.place.file && tac_fom_add_rate(fom, rate) &&
                             fom->rates.count == field - CHOICE_FIELDS + 1);
    }
}

static void unpack_directed(model_unpacker *unpacker, tac_fom_tree *tree)
{
    size_t count = tac_read_array(&unpacker->reader);
    for (size_t i = 0; i < count && expect(unpacker, count % DIRECTED_FIELDS == 0);
         i += DIRECTED_FIELDS) {
        uint32_t id = tac_read_uint32(&unpacker->reader);
        tac_fom_statement name = {.value = unpack_reference(unpacker)};
        name.place = unpack_place(unpacker);
        expect(unpacker, tac_fom_has_class(tree, id) && tac_fom_add_directed(tree, id, name));
    }
}

static tactus_status unpack_model(model_unpacker *unpacker, tactus_fom *fom, tac_error *error)
{
    size_t fields = tac_read_array(&unpacker->reader);
    expect(unpacker, fields >= MODEL_FIELDS && fields <= MODEL_FIELDS + 2);
    unpack_texts(unpacker);
    TAC_TRY(unpack_items(unpacker, &fom->objects, false, error));
    TAC_TRY(unpack_items(unpacker, &fom->objects, true, error));
    TAC_TRY(unpack_items(unpacker, &fom->interactions, false, error));
    TAC_TRY(unpack_items(unpacker, &fom->interactions, true, error));
    TAC_TRY(unpack_dimensions(unpacker, fom, error));
    tac_data_table_unpack(&fom->data_types, &unpacker->reader);
    if (fields > MODEL_FIELDS)
        unpack_settings(unpacker, fom);
    if (fields > MODEL_FIELDS + 1)
        unpack_directed(unpacker, &fom->objects);
    if (!expect(unpacker, unpacker->reader.left == 0))
        return TAC_FAIL(error, TACTUS_ERROR_READING_FDD, "the packed object model is malformed");
    return TACTUS_OK;
}

tactus_status tac_fom_merge_packed(tactus_fom *fom, tactus_bytes packed, tac_error *error)
{
    model_unpacker unpacker = {.reader = tac_reader_of(packed)};
    tactus_fom *other = tac_fom_new();
    tactus_status status = unpack_model(&unpacker, other, error);
    if (status == TACTUS_OK)
        status = tac_fom_merge(fom, other, error);
    tac_fom_free(other);
    for (size_t i = 0; i < unpacker.texts.count; i++)
        free(unpacker.texts.items[i]);
    TAC_RELEASE(unpacker.texts);
    return status;
}
