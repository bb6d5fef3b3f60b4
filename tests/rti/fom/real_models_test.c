/* Published object models, which are not part of the project. */
#include "fom/data/node.h"
#include "fom/support.h"

#include <glob.h>
#include <stdio.h>
#include <tactus/value.h>
#include <unistd.h>

static void enter_models(void)
{
    const char *source = getenv("TACTUS_SOURCE_DIR");
    if (!source || chdir(source) != 0 || chdir("../shared/foms") != 0)
        cr_skip_test("../shared/foms is absent");
}

TestSuite(real_models, .timeout = 120);

/* `patterns` are separated by spaces. */
static tactus_fom *load_all(const char *patterns, bool backwards)
{
    glob_t found = {0};
    char *words = tac_copy_text(patterns), *rest = words;
    for (const char *word; (word = strsep(&rest, " "));)
        cr_assert_eq(glob(word, found.gl_pathc ? GLOB_APPEND : 0, NULL, &found), 0, "%s", word);
    tactus_fom *fom = tactus_fom_new();
    for (size_t i = 0; i < found.gl_pathc; i++)
        cr_assert_eq(
            tactus_fom_load_file(fom, found.gl_pathv[backwards ? found.gl_pathc - 1 - i : i]),
            TACTUS_OK, "%s", tactus_fom_error_message(fom));
    globfree(&found);
    free(words);
    return fom;
}

Test(real_models, every_row_of_the_counts_matches_in_either_order_of_loading)
{
    enter_models();
    FILE *table = fopen("COUNTS.tsv", "r");
    cr_assert_not_null(table);
    char row[512], found[128];
    int rows = 0;
    cr_assert_not_null(fgets(row, sizeof row, table));
    for (; fgets(row, sizeof row, table); rows++) {
        char *expected = row;
        const char *patterns = strsep(&expected, "\t");
        for (int backwards = 0; backwards <= (strchr(patterns, '*') != NULL); backwards++) {
            tactus_fom *fom = load_all(patterns, backwards);
            tactus_fom_counts counts = {.size = sizeof counts};
            cr_assert_eq(tactus_fom_get_counts(fom, &counts), TACTUS_OK);
            (void)snprintf(found, sizeof found, "%zu\t%zu\t%zu\t%zu\n", counts.object_classes,
                           counts.attributes, counts.interaction_classes, counts.parameters);
            cr_expect_str_eq(found, expected, "%s: %s", patterns, found);
            tactus_fom_free(fom);
        }
    }
    cr_assert_gt(rows, 30);
    (void)fclose(table);
}

Test(real_models, the_three_dialects_of_the_rpr_fom_agree_and_survive_packing)
{
    enter_models();
    tactus_fom *fom = load_all("rpr2/RPR_FOM_*", false), *copy = tac_fom_new();
    uint32_t aircraft = 0, spatial = 0;
    tactus_fom_member member = {.size = sizeof member};
    cr_assert_eq(tactus_fom_find_class(fom, TACTUS_FOM_OBJECTS, "Aircraft", &aircraft), TACTUS_OK);
    cr_assert_eq(tactus_fom_find_member(fom, TACTUS_FOM_OBJECTS, aircraft, "Spatial", &spatial),
                 TACTUS_OK);
    cr_assert_eq(tactus_fom_get_member(fom, TACTUS_FOM_OBJECTS, spatial, &member), TACTUS_OK);
    cr_assert_str_eq(member.data_type, "SpatialVariantStruct");
    cr_assert_str_eq(member.transport, "HLAbestEffort");
    tac_buffer packed = {0};
    tac_fom_pack(fom, &packed);
    cr_assert_eq(tac_fom_merge_packed(copy, tac_buffer_bytes(&packed), &copy->error), TACTUS_OK);
    cr_assert(same_model(fom, copy));
    tac_buffer_release(&packed);
    tactus_fom_free(fom);
    tactus_fom_free(copy);
}

static void randomize_scalar(tac_node *node, unsigned *seed)
{
    const tac_data_type *type = node->type;
    uint64_t bits =
        (uint64_t)rand_r(seed) << 33 ^ (uint64_t)rand_r(seed) << 8 ^ (uint64_t)rand_r(seed);
    node->bits = type->enumerators.count
                     ? type->enumerators.items[bits % type->enumerators.count].bits
                 : type->kind == TAC_DATA_CHARACTER ? 'a' + bits % 26
                                                    : bits >> (64 - 8 * type->width);
    if (type->number == TAC_DATA_FLOAT)
        node->bits &= ~(UINT64_C(1) << (8 * type->width - 2)); /* JSON keeps no NaN's payload */
}

/* Takes every alternative sooner or later. Fields that give a length get a small number. */
static void randomize(tac_node *node, unsigned *seed)
{
    const tac_data_type *type = node->type;
    if (tac_data_is_scalar(type)) {
        randomize_scalar(node, seed);
        return;
    }
    if (type->element && type->least < type->most)
        tac_node_resize(node, type->least + (size_t)rand_r(seed) % 3);
    for (size_t i = 0; type->element && tac_data_is_run(type) && i < node->count; i++)
        node->run[(i + 1) * type->element->width - 1] = (uint8_t)('a' + rand_r(seed) % 26);
    for (size_t i = 0; !tac_data_is_run(type) && i < node->count; i++) {
        const tac_data_part *part = tac_node_part(node, i);
        randomize(&node->children[i], seed);
        if (type->kind == TAC_DATA_VARIANT && i == 0)
            tac_node_choose(node);
        if (!part || !part->length.count)
            continue;
        size_t n = (size_t)rand_r(seed) % 3;
        node->children[part->length.items[0].number].bits = n;
        tac_node_resize(&node->children[i], strstr(part->detail, "Order") ? (n + 1) * (n + 1) : n);
    }
}

static void round_trip(tactus_fom *fom, const char *name, unsigned *seed)
{
    tac_data_types types = {0};
    const tac_data_type *type = NULL;
    tactus_value *value = NULL;
    cr_assert(tac_data_resolve(&types, &fom->data_types, name, &type, &fom->error) == TACTUS_OK &&
                  tactus_value_new(fom, name, &value) == TACTUS_OK,
              "%s", fom->error.message);
    for (int round = 0; round < (type->parts.count || type->element ? 40 : 2); round++) {
        tac_node node = tac_node_default(type);
        tac_buffer bytes = {0};
        tactus_bytes again = {0};
        const char *json = NULL;
        if (round)
            randomize(&node, seed);
        if (tac_node_encode(&node, &bytes, &fom->error) != TACTUS_OK)
            cr_assert_fail("%s%s", name, fom->error.message);
        if (tactus_value_decode(value, bytes.data, bytes.size) != TACTUS_OK ||
            tactus_value_get_json(value, NULL, &json) != TACTUS_OK ||
            tactus_value_set_json(value, NULL, json) != TACTUS_OK ||
            tactus_value_encode(value, &again) != TACTUS_OK ||
            !tac_bytes_equal(again, tac_buffer_bytes(&bytes)))
            cr_assert_fail("%s: %s: %s", name, tactus_value_error_message(value), json);
        tac_buffer_release(&bytes);
        tac_node_release(&node);
    }
    tactus_value_free(value);
    tac_data_types_release(&types);
}

Test(real_models, every_data_type_survives_bytes_and_json)
{
    static const struct {
        const char *files;
        size_t least_types;
    } models[] = {{"rpr2/RPR-*.xml netn4/*.xml ieee/HLAstandardMIM.xml", 350},
                  {"rpr2/RPR_FOM_v2.0_1516-20*.xml", 280},
                  {"spacefom/*.xml", 30}};
    enter_models();
    unsigned seed = 1;
    for (size_t i = 0; i < TAC_COUNT(models); i++) {
        tactus_fom *fom = load_all(models[i].files, false);
        cr_assert_geq(fom->data_types.declarations.count, models[i].least_types);
        for (size_t j = 0; j < fom->data_types.declarations.count; j++) {
            const char *words = fom->data_types.declarations.items[j].words;
            char *name = tac_copy_bytes(words, strcspn(words, "\t"));
            round_trip(fom, name, &seed);
            free(name);
        }
        tactus_fom_free(fom);
    }
}

/* An algorithm's octet, padding to 8, three doubles, a boolean octet, padding to 4, three floats.
 */
Test(real_models, a_static_rpr_spatial_takes_48_bytes)
{
    enter_models();
    tactus_fom *fom = load_all("rpr2/RPR-*.xml", false);
    tactus_value *value = NULL;
    tactus_bytes bytes = {0};
    uint8_t expected[48] = {[0] = 1, [16] = 0x40, [32] = 1, [44] = 0x3f, [45] = 0x80};
    cr_assert(tactus_value_new(fom, "SpatialVariantStruct", &value) == TACTUS_OK &&
                  !tactus_value_set_text(value, "DeadReckoningAlgorithm", "Static") &&
                  !tactus_value_set_double(value, "SpatialStatic.WorldLocation.Y", 2) &&
                  !tactus_value_set_text(value, "SpatialStatic.IsFrozen", "true") &&
                  !tactus_value_set_integer(value, "SpatialStatic.Orientation.Phi", 1) &&
                  !tactus_value_encode(value, &bytes),
              "%s", tactus_value_error_message(value));
    cr_assert(tac_bytes_equal(bytes, (tactus_bytes){expected, sizeof expected}));
    tactus_value_free(value);
    tactus_fom_free(fom);
}
