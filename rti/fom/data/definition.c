#include "fom/data/definition.h"

#include "base/nearest.h"
#include "fom/data/standard.h"

#include <strings.h>

char *tac_data_next_word(char **rest, const char *separators)
{
    char *word = strsep(rest, separators);
    if (!word)
        return NULL;
    word += strspn(word, " ");
    for (size_t size = strlen(word); size && word[size - 1] == ' '; size--)
        word[size - 1] = '\0';
    return word;
}

/* Words that are missing are empty. */
static char *next_or_empty(char **rest, char *empty)
{
    char *word = tac_data_next_word(rest, "\t");
    return word ? word : empty;
}

static tac_data_definition split(tac_data_types *types, const char *words, const char *place)
{
    char *rest = tac_copy_text(words), *empty = rest + strlen(rest);
    TAC_PUSH(types->texts, rest);
    tac_data_definition found = {.place = place};
    found.head.name = next_or_empty(&rest, empty);
    found.table = next_or_empty(&rest, empty);
    found.head.base = next_or_empty(&rest, empty);
    found.encoding = next_or_empty(&rest, empty);
    found.head.detail = next_or_empty(&rest, empty);
    while (rest) {
        tac_data_words part = {.name = next_or_empty(&rest, empty)};
        part.base = next_or_empty(&rest, empty);
        part.detail = next_or_empty(&rest, empty);
        TAC_PUSH(found.parts, part);
    }
    return found;
}

static bool same_words(tac_data_words a, tac_data_words b)
{
    return !strcmp(a.name, b.name) && !strcmp(a.base, b.base) && !strcmp(a.detail, b.detail);
}

/* The parts of a definition, by name and by all of their words. */
typedef struct part_index {
    tac_map names, words;
    size_t count;
} part_index;

static char *joined_words(tac_data_words part)
{
    return tac_format("%s\t%s\t%s", part.name, part.base, part.detail);
}

static void catch_up(part_index *index, const tac_data_definition *definition)
{
    for (; index->count < definition->parts.count; index->count++) {
        tac_data_words part = definition->parts.items[index->count];
        char *words = joined_words(part);
        tac_map_put_name(&index->names, part.name, part.name);
        if (tac_map_get_name(&index->words, tac_text_bytes(words)))
            free(words);
        else
            tac_map_put_name(&index->words, words, words);
    }
}

/* False if `more` contradicts the definition. */
static bool extend(tac_data_definition *definition, const tac_data_definition *more,
                   part_index *earlier)
{
    if ((strcmp(more->table, "enumeratedData") != 0 &&
         strcmp(more->table, "variantRecordData") != 0) ||
        strcmp(more->table, definition->table) != 0 ||
        strcmp(more->encoding, definition->encoding) != 0 ||
        !same_words(more->head, definition->head))
        return false;
    catch_up(earlier, definition);
    for (size_t i = 0; i < more->parts.count; i++) {
        tac_data_words part = more->parts.items[i];
        char *words = joined_words(part);
        bool known = tac_map_get_name(&earlier->words, tac_text_bytes(words));
        free(words);
        if (known)
            continue;
        if (tac_map_get_name(&earlier->names, tac_text_bytes(part.name)))
            return false;
        TAC_PUSH(definition->parts, part);
    }
    return true;
}

static bool declares(const char *words, const char *name)
{
    size_t size = strlen(name);
    return strncmp(words, name, size) == 0 && words[size] == '\t';
}

static const char *predefined(const char *name)
{
    const char *const *words = TAC_STANDARD_DATA_TYPES;
    while (*words && !declares(*words, name))
        words++;
    return *words;
}

/* Each missing name is compared with all that exist, so past some work there are no more hints. */
static bool offer(tac_data_types *types, tac_nearest *nearest, const char *name)
{
    enum { MOST_WORK = 1 << 26, WORK_OF_A_CALL = 256 };
    if (types->hinting > MOST_WORK)
        return false;
    types->hinting += WORK_OF_A_CALL + strlen(nearest->typed) * strlen(name);
    tac_nearest_offer(nearest, name);
    return true;
}

static tactus_status not_found(tac_data_types *types, const tac_data_table *table, const char *name,
                               tac_error *error)
{
    if (!*name)
        return TAC_FAIL(error, TACTUS_NAME_NOT_FOUND, "no data type is named");
    tac_nearest nearest = {.typed = name};
    for (const char *const *words = TAC_STANDARD_DATA_TYPES; *words; words++) {
        char *standard = tac_copy_bytes(*words, strcspn(*words, "\t"));
        bool goes_on = offer(types, &nearest, standard);
        if (nearest.name == standard)
            TAC_PUSH(types->texts, standard);
        else
            free(standard);
        if (!goes_on)
            break;
    }
    for (size_t i = 0; i < table->declarations.count; i++)
        if (!offer(types, &nearest, table->declarations.items[i].name))
            break;
    if (nearest.name)
        return TAC_FAIL(error, TACTUS_NAME_NOT_FOUND,
                        "no module declares the data type \"%.255s\": did you mean \"%s\"?", name,
                        nearest.name);
    return TAC_FAIL(error, TACTUS_NAME_NOT_FOUND, "no module declares the data type \"%.255s\"",
                    name);
}

tactus_status tac_data_define(tac_data_types *types, const tac_data_table *table, const char *name,
                              tac_data_definition *definition, tac_error *error)
{
    *definition = (tac_data_definition){0};
    const char *standard = predefined(name);
    if (standard) {
        *definition = split(types, standard, "the standard");
        return TACTUS_OK;
    }
    size_t position = *name ? tac_data_find(table, name) : 0;
    if (!position)
        return not_found(types, table, name, error);
    const tac_data_declaration *declaration = &table->declarations.items[position - 1];
    *definition = split(types, declaration->words, declaration->place);
    part_index earlier = {0};
    bool agrees = true;
    while (agrees && declaration->next) {
        declaration = &table->declarations.items[declaration->next - 1];
        tac_data_definition found = split(types, declaration->words, declaration->place);
        agrees = extend(definition, &found, &earlier);
        TAC_RELEASE(found.parts);
    }
    tac_map_release(&earlier.names, NULL);
    tac_map_release(&earlier.words, free);
    if (!agrees)
        return TAC_FAIL(error, TACTUS_INCONSISTENT_FDD,
                        "%s: data type %s differs from the one at %s", declaration->place, name,
                        definition->place);
    return TACTUS_OK;
}

/* The standard makes its two characters of these, and Tactus keeps them apart as basic types. */
static bool is_standard_character(const tac_data_words *head)
{
    return (!strcmp(head->name, "HLAASCIIchar") && !strcmp(head->base, "HLAoctet")) ||
           (!strcmp(head->name, "HLAunicodeChar") && !strcmp(head->base, "HLAoctetPairBE"));
}

static bool has_part(const tac_data_definition *definition, tac_data_words part)
{
    for (size_t i = 0; i < definition->parts.count; i++)
        if (same_words(definition->parts.items[i], part))
            return true;
    return false;
}

bool tac_data_contradicts_standard(tac_data_types *types, const tac_data_declaration *declaration)
{
    const char *words = predefined(declaration->name);
    if (!words)
        return false;
    tac_data_definition standard = split(types, words, "");
    tac_data_definition given = split(types, declaration->words, "");
    bool agrees = !strcmp(given.table, standard.table) &&
                  !strcmp(given.head.base, standard.head.base) &&
                  (!*given.encoding || !strcasecmp(given.encoding, standard.encoding) ||
                   !strcmp(standard.head.base, "8")) &&
                  (strcmp(given.table, "arrayData") != 0 ||
                   !strcasecmp(given.head.detail, standard.head.detail));
    for (size_t i = 0; agrees && i < given.parts.count; i++)
        agrees = has_part(&standard, given.parts.items[i]);
    TAC_RELEASE(standard.parts);
    TAC_RELEASE(given.parts);
    return !agrees && !is_standard_character(&given.head);
}
