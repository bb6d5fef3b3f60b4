/* Dimensions: what a module may say of one, and how modules merge. */
#include "fom/dimensions.h"

#include "base/nearest.h"
#include "fom/declare.h"

#include <inttypes.h>
#include <stdio.h>
#include <strings.h>

static const char *const TRAIT_WORDS[TAC_FOM_DIMENSION_TRAIT_COUNT] = {"upper bound", "value"};

static uint32_t id_of(const tactus_fom *fom, const char *name)
{
    return (uint32_t)(uintptr_t)tac_map_get_name(&fom->dimension_ids, tac_text_bytes(name));
}

static bool take(const char **text, const char *wanted)
{
    *text += strspn(*text, " ");
    if (strncmp(*text, wanted, strlen(wanted)) != 0)
        return false;
    *text += strlen(wanted);
    return true;
}

static bool take_number(const char **text, uint64_t *number)
{
    take(text, "+");
    const char *start = *text;
    for (*number = 0; **text >= '0' && **text <= '9'; ++*text) {
        uint64_t digit = (uint64_t)(**text - '0');
        if (*number > (TACTUS_LARGEST_BOUND - digit) / 10)
            return false;
        *number = *number * 10 + digit;
    }
    return *text > start;
}

static bool read_upper_bound(const char *text, uint64_t *bound)
{
    return take_number(&text, bound) && !*text && *bound > 0;
}

/* "[2..5)", or the single value "[2)" or "2". "Excluded" gives an empty range. */
static bool read_range(const char *text, tactus_range *range)
{
    *range = (tactus_range){0};
    if (strcasecmp(text, "Excluded") == 0)
        return true;
    bool bracketed = take(&text, "[");
    if (!take_number(&text, &range->lower))
        return false;
    range->upper = range->lower + 1;
    if (bracketed && (take(&text, "..") || take(&text, ",")) && !take_number(&text, &range->upper))
        return false;
    return (!bracketed || take(&text, ")")) && !*text && range->lower < range->upper &&
           range->upper <= TACTUS_LARGEST_BOUND;
}

enum { SPELLING_SIZE = 48 };

/* Gives a statement one spelling for each meaning, so that modules can be compared as text. */
static tactus_status respell(const char *name, int trait, tac_fom_statement *statement,
                             char spelling[SPELLING_SIZE], tac_error *error)
{
    const char *value = statement->value;
    if (tac_fom_is_blank(value)) {
        statement->value = NULL;
        return TACTUS_OK;
    }
    TAC_TRY(tac_fom_check_name(value, TRAIT_WORDS[trait], statement->place, error));
    tactus_range range = {0};
    if (trait == TAC_FOM_UPPER_BOUND && !read_upper_bound(value, &range.upper))
        return TAC_FOM_FAIL(error, statement->place,
                            "dimension %s has the upper bound \"%s\", which is not a whole number "
                            "from 1 to %" PRIu64,
                            name, value, TACTUS_LARGEST_BOUND);
    if (trait == TAC_FOM_UNSPECIFIED && !read_range(value, &range))
        return TAC_FOM_FAIL(error, statement->place,
                            "dimension %s has the value \"%s\", which is neither Excluded nor a "
                            "range such as [0..10)",
                            name, value);
    if (trait == TAC_FOM_UPPER_BOUND)
        (void)snprintf(spelling, SPELLING_SIZE, "%" PRIu64, range.upper);
    else
        (void)snprintf(spelling, SPELLING_SIZE, "[%" PRIu64 "..%" PRIu64 ")", range.lower,
                       range.upper);
    statement->value = range.upper ? spelling : "Excluded";
    return TACTUS_OK;
}

/* `known` has no statements for a new dimension. */
static tactus_status check_statements(const char *name, const tac_fom_statement *known,
                                      const tac_fom_statement *given, tac_error *error)
{
    tac_fom_statement both[TAC_FOM_DIMENSION_TRAIT_COUNT];
    for (int trait = 0; trait < TAC_FOM_DIMENSION_TRAIT_COUNT; trait++) {
        tac_fom_statement first = known[trait], second = given[trait];
        if (first.value && second.value && strcmp(first.value, second.value) != 0)
            return TAC_FAIL(error, TACTUS_INCONSISTENT_FDD,
                            "%s:%u: dimension %s has %s %s, but %s:%u gives it %s",
                            second.place.file, second.place.line, name, TRAIT_WORDS[trait],
                            second.value, first.place.file, first.place.line, first.value);
        both[trait] = first.value ? first : second;
    }
    tac_fom_statement bound = both[TAC_FOM_UPPER_BOUND], value = both[TAC_FOM_UNSPECIFIED];
    uint64_t upper = 0;
    tactus_range range;
    if (bound.value && value.value && read_upper_bound(bound.value, &upper) &&
        read_range(value.value, &range) && range.upper > upper)
        return TAC_FAIL(error, TACTUS_INCONSISTENT_FDD,
                        "%s:%u: dimension %s has value %s, but %s:%u gives it upper bound %s",
                        value.place.file, value.place.line, name, value.value, bound.place.file,
                        bound.place.line, bound.value);
    return TACTUS_OK;
}

static uint32_t put(tactus_fom *fom, const char *name, tac_fom_place place, bool defined,
                    const tac_fom_statement *traits)
{
    uint32_t id = id_of(fom, name);
    if (!id) {
        id = (uint32_t)fom->dimensions.count;
        TAC_PUSH(fom->dimensions,
                 (tac_fom_dimension){.name = tac_fom_keep_text(&fom->objects, name),
                                     .upper_bound = TACTUS_LARGEST_BOUND});
        tac_map_put_name(&fom->dimension_ids, fom->dimensions.items[id].name,
                         tac_position_as_value(id));
    }
    tac_fom_dimension *item = &fom->dimensions.items[id];
    if (!item->place.file || (defined && !item->defined))
        item->place = tac_fom_keep_place(&fom->objects, place);
    item->defined |= defined;
    for (int trait = 0; trait < TAC_FOM_DIMENSION_TRAIT_COUNT; trait++) {
        if (item->traits[trait].value || !traits[trait].value)
            continue;
        item->traits[trait] =
            (tac_fom_statement){tac_fom_keep_text(&fom->objects, traits[trait].value),
                                tac_fom_keep_place(&fom->objects, traits[trait].place)};
        if (trait == TAC_FOM_UPPER_BOUND)
            read_upper_bound(traits[trait].value, &item->upper_bound);
        else if (read_range(traits[trait].value, &item->unspecified) && item->unspecified.upper)
            tac_set_add(&fom->defaulted_dimensions, id);
    }
    return id;
}

tactus_status tac_fom_declare_dimension(tactus_fom *fom,
                                        const tac_fom_dimension_declaration *declaration,
                                        uint32_t *id, tac_error *error)
{
    tac_fom_dimension_declaration given = *declaration;
    char spellings[TAC_FOM_DIMENSION_TRAIT_COUNT][SPELLING_SIZE];
    TAC_TRY(tac_fom_check_name(given.name, "dimension", given.place, error));
    for (int trait = 0; trait < TAC_FOM_DIMENSION_TRAIT_COUNT; trait++)
        TAC_TRY(respell(given.name, trait, &given.traits[trait], spellings[trait], error));
    uint32_t known = id_of(fom, given.name);
    TAC_TRY(check_statements(given.name, fom->dimensions.items[known].traits, given.traits, error));
    if (!known && fom->dimensions.count > TAC_FOM_MOST_DIMENSIONS)
        return TAC_FOM_FAIL(error, given.place, "there are more than %d dimensions",
                            TAC_FOM_MOST_DIMENSIONS);
    *id = put(fom, given.name, given.place, given.defined, given.traits);
    return TACTUS_OK;
}

tactus_status tac_fom_check_dimensions(const tactus_fom *fom, const tactus_fom *other,
                                       tac_error *error)
{
    size_t count = fom->dimensions.count - 1;
    for (size_t id = 1; id < other->dimensions.count; id++) {
        const tac_fom_dimension *item = &other->dimensions.items[id];
        uint32_t known = id_of(fom, item->name);
        TAC_TRY(
            check_statements(item->name, fom->dimensions.items[known].traits, item->traits, error));
        if (!known && ++count > TAC_FOM_MOST_DIMENSIONS) {
            tac_error_set(error, "the modules together have more than %d dimensions",
                          TAC_FOM_MOST_DIMENSIONS);
            tac_fom_locate(error, item->place);
            return TACTUS_INCONSISTENT_FDD;
        }
    }
    return TACTUS_OK;
}

static size_t size_of(const tac_set *set)
{
    size_t size = 0;
    for (size_t i = 0; i < set->count; i++)
        size += (size_t)__builtin_popcountll(set->items[i]);
    return size;
}

size_t tac_fom_count_available(const tac_fom_tree *tree)
{
    size_t count = 0;
    for (size_t id = 1; id < tree->classes.count; id++)
        count += size_of(&tree->classes.items[id].dimensions);
    for (size_t id = 1; id < tree->members.count; id++)
        count += size_of(&tree->members.items[id].dimensions);
    return count;
}

static void add_renamed(tac_set *set, const tac_set *other, const uint32_t *ids)
{
    for (uint32_t id = 0; (id = tac_set_next(other, id));)
        tac_set_add(set, ids[id]);
}

static void add_available(tac_fom_tree *tree, const tac_fom_tree *other, const uint32_t *ids)
{
    uint32_t *classes = tac_allocate(other->classes.count, sizeof *classes);
    for (size_t id = 1; id < other->classes.count; id++) {
        const tac_fom_class *item = &other->classes.items[id];
        classes[id] = tac_fom_child(tree, classes[item->parent], tac_text_bytes(item->last_name));
        add_renamed(&tree->classes.items[classes[id]].dimensions, &item->dimensions, ids);
    }
    for (size_t id = 1; id < other->members.count; id++) {
        const tac_fom_member *item = &other->members.items[id];
        if (item->dimensions.count)
            add_renamed(
                &tree->members.items[tac_fom_own_member(tree, classes[item->owner], item->name)]
                     .dimensions,
                &item->dimensions, ids);
    }
    free(classes);
}

void tac_fom_add_dimensions(tactus_fom *fom, const tactus_fom *other)
{
    uint32_t ids[TAC_FOM_MOST_DIMENSIONS + 1] = {0};
    for (size_t id = 1; id < other->dimensions.count; id++) {
        const tac_fom_dimension *item = &other->dimensions.items[id];
        ids[id] = put(fom, item->name, item->place, item->defined, item->traits);
    }
    if (other->dimensions.count > 1) {
        add_available(&fom->objects, &other->objects, ids);
        add_available(&fom->interactions, &other->interactions, ids);
    }
}

tactus_status tac_fom_find_dimension(const tactus_fom *fom, const char *name, uint32_t *id,
                                     tac_error *error)
{
    uint32_t found = id_of(fom, name);
    if (tac_fom_has_dimension(fom, found)) {
        *id = found;
        return TACTUS_OK;
    }
    tac_error_set(error, "the FOM has no dimension \"%s\"", name);
    tac_fom_place mention = fom->dimensions.items[found].place;
    if (mention.file)
        tac_error_set(error, "%s, though %s:%u mentions it", error->message, mention.file,
                      mention.line);
    tac_nearest nearest = {.typed = name};
    for (uint32_t other = 1; other < fom->dimensions.count; other++)
        if (tac_fom_has_dimension(fom, other))
            tac_nearest_offer(&nearest, fom->dimensions.items[other].name);
    if (nearest.name)
        tac_error_set(error, "%s: did you mean \"%s\"?", error->message, nearest.name);
    return TACTUS_NAME_NOT_FOUND;
}
