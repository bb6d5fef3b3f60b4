/* The rules for what a module may declare, and the dialects' spellings. */
#include "fom/declare.h"

#include "base/unicode.h"

#include <strings.h>

static const char *const TRAIT_WORDS[TAC_FOM_TRAIT_COUNT] = {"data type", "order", "transport"};

void tac_fom_locate(tac_error *error, tac_fom_place place)
{
    if (place.file)
        tac_error_set(error, "%s:%u: %s", place.file, place.line, error->message);
}

/* Compares with a word in lower case, and passes over what dialects differ in: letter case,
 * separators and a prefix. The locale has no say. */
static bool spells(tactus_bytes name, const char *word)
{
    if (!name.size)
        return false;
    const char *next = name.data, *end = next + name.size;
    if (name.size > 3 && (strncasecmp(next, "HLA", 3) == 0 || strncasecmp(next, "FED", 3) == 0))
        next += 3;
    for (; next < end; next++) {
        if (*next == '_' || *next == '-' || *next == ' ')
            continue;
        if ((*next >= 'A' && *next <= 'Z' ? *next - 'A' + 'a' : *next) != *word++)
            return false;
    }
    return *word == '\0';
}

bool tac_fom_names_root(const tac_fom_tree *tree, tactus_bytes name)
{
    return spells(name, tree->of_objects ? "objectroot" : "interactionroot");
}

bool tac_fom_names_privilege(const tac_fom_tree *tree, const char *name)
{
    return tree->of_objects && (spells(tac_text_bytes(name), "privilegetodelete") ||
                                spells(tac_text_bytes(name), "privilegetodeleteobject"));
}

/* Names reach terminals and logs, so they hold no control characters. */
tactus_status tac_fom_check_name(const char *name, const char *what, tac_fom_place place,
                                 tac_error *error)
{
    size_t size = name ? strlen(name) : 0;
    if (size == 0)
        return TAC_FOM_FAIL(error, place, "this %s has no name", what);
    if (size > TAC_FOM_LONGEST_NAME)
        return TAC_FOM_FAIL(error, place, "this %s's name has %zu bytes, and the limit is %d", what,
                            size, TAC_FOM_LONGEST_NAME);
    for (size_t i = 0; i < size;) {
        uint32_t point;
        size_t length = tac_utf8_read((const uint8_t *)name + i, size - i, &point);
        if (length == 0 || point < ' ' || (point >= 0x7f && point < 0xa0))
            return TAC_FOM_FAIL(error, place,
                                "this %s's name holds the unprintable byte 0x%02X after \"%.*s\"",
                                what, (uint8_t)name[i], (int)i, name);
        i += length;
    }
    return TACTUS_OK;
}

bool tac_fom_is_blank(const char *value)
{
    return !value || !*value || strcasecmp(value, "NA") == 0 || strcasecmp(value, "N/A") == 0;
}

static tactus_status respell(tac_fom_trait trait, tac_fom_statement *statement, tac_error *error)
{
    static const struct {
        tac_fom_trait trait;
        const char *word, *standard;
    } spellings[] = {{TAC_FOM_ORDER, "timestamp", TAC_FOM_TIMESTAMP},
                     {TAC_FOM_ORDER, "receive", TAC_FOM_RECEIVE},
                     {TAC_FOM_TRANSPORT, "reliable", "HLAreliable"},
                     {TAC_FOM_TRANSPORT, "besteffort", "HLAbestEffort"}};
    const char *value = statement->value;
    if (tac_fom_is_blank(value)) {
        statement->value = NULL;
        return TACTUS_OK;
    }
    TAC_TRY(tac_fom_check_name(value, TRAIT_WORDS[trait], statement->place, error));
    for (size_t i = 0; i < TAC_COUNT(spellings); i++)
        if (spellings[i].trait == trait && spells(tac_text_bytes(value), spellings[i].word)) {
            statement->value = spellings[i].standard;
            return TACTUS_OK;
        }
    if (trait == TAC_FOM_ORDER)
        return TAC_FOM_FAIL(
            error, statement->place,
            "the order \"%s\" is neither " TAC_FOM_TIMESTAMP " nor " TAC_FOM_RECEIVE, value);
    return TACTUS_OK;
}

/* Gives the facts that such an item can have, in the standard's spelling. */
static tactus_status standardize(const tac_fom_tree *tree, bool is_member, tac_fom_facts *facts,
                                 tac_error *error)
{
    bool travels = is_member == tree->of_objects; /* an attribute or an interaction class */
    for (tac_fom_trait trait = 0; trait < TAC_FOM_TRAIT_COUNT; trait++) {
        if (!(trait == TAC_FOM_DATA_TYPE ? is_member : travels))
            facts->traits[trait].value = NULL;
        TAC_TRY(respell(trait, &facts->traits[trait], error));
    }
    return TACTUS_OK;
}

static tactus_status check_facts(const tac_fom_tree *tree, uint32_t class_id, const char *member,
                                 const tac_fom_facts *known, const tac_fom_facts *given,
                                 tac_error *error)
{
    for (int trait = 0; trait < TAC_FOM_TRAIT_COUNT; trait++) {
        tac_fom_statement first = known->traits[trait], second = given->traits[trait];
        if (!first.value || !second.value || strcmp(first.value, second.value) == 0)
            continue;
        return TAC_FAIL(
            error, TACTUS_INCONSISTENT_FDD, "%s:%u: %s %s%s%s has %s %s, but %s:%u gives it %s",
            second.place.file, second.place.line,
            member ? tac_fom_member_word(tree) : tac_fom_class_word(tree),
            tree->classes.items[class_id].name, member ? "." : "", member ? member : "",
            TRAIT_WORDS[trait], second.value, first.place.file, first.place.line, first.value);
    }
    return TACTUS_OK;
}

tactus_status tac_fom_check_class(const tac_fom_tree *tree, uint32_t id, const tac_fom_facts *facts,
                                  tac_error *error)
{
    /* Published modules that are meant to be mixed disagree about the root. The first one wins. */
    if (id == TAC_ROOT_CLASS)
        return TACTUS_OK;
    return check_facts(tree, id, NULL, &tree->classes.items[id].facts, facts, error);
}

tactus_status tac_fom_check_member(const tac_fom_tree *tree, uint32_t id,
                                   const tac_fom_facts *facts, tac_error *error)
{
    const tac_fom_member *member = &tree->members.items[id];
    return check_facts(tree, member->owner, member->name, &member->facts, facts, error);
}

static tactus_status check_new_class(const tac_fom_tree *tree, uint32_t parent_id, const char *name,
                                     tac_fom_place place, tac_error *error)
{
    const tac_fom_class *parent = &tree->classes.items[parent_id];
    if (strchr(name, '.'))
        return TAC_FOM_FAIL(error, place,
                            "the class name \"%s\" holds a dot: nest the classes instead", name);
    if (parent->depth >= TAC_FOM_DEEPEST_CLASS)
        return TAC_FOM_FAIL(error, place, "class %s is nested more than %d deep", name,
                            TAC_FOM_DEEPEST_CLASS);
    if (strlen(parent->name) + 1 + strlen(name) > TAC_FOM_LONGEST_FULL_NAME)
        return TAC_FOM_FAIL(error, place, "the full name of class %s has more than %d bytes", name,
                            TAC_FOM_LONGEST_FULL_NAME);
    if (tree->classes.count > TAC_FOM_MOST_CLASSES)
        return TAC_FOM_FAIL(error, place, "there are more than %d %ses", TAC_FOM_MOST_CLASSES,
                            tac_fom_class_word(tree));
    return TACTUS_OK;
}

tactus_status tac_fom_declare_class(tac_fom_tree *tree, uint32_t parent,
                                    const tac_fom_declaration *declaration, uint32_t *id,
                                    tac_error *error)
{
    const char *name = declaration->name;
    tac_fom_facts facts = declaration->facts;
    TAC_TRY(tac_fom_check_name(name, tac_fom_class_word(tree), facts.place, error));
    TAC_TRY(standardize(tree, false, &facts, error));
    if (!parent && tac_fom_names_root(tree, tac_text_bytes(name)))
        name = tree->classes.items[TAC_ROOT_CLASS].name;
    else if (!parent)
        parent = TAC_ROOT_CLASS;
    uint32_t known = tac_fom_child(tree, parent, tac_text_bytes(name));
    TAC_TRY(known ? tac_fom_check_class(tree, known, &facts, error)
                  : check_new_class(tree, parent, name, facts.place, error));
    *id = tac_fom_put_class(tree, parent, name, &facts);
    return TACTUS_OK;
}

tactus_status tac_fom_declare_member(tac_fom_tree *tree, uint32_t owner,
                                     const tac_fom_declaration *declaration, uint32_t *id,
                                     tac_error *error)
{
    const char *name = declaration->name;
    tac_fom_facts facts = declaration->facts;
    TAC_TRY(tac_fom_check_name(name, tac_fom_member_word(tree), facts.place, error));
    TAC_TRY(standardize(tree, true, &facts, error));
    if (owner == TAC_ROOT_CLASS && tac_fom_names_privilege(tree, name))
        name = tree->members.items[TAC_PRIVILEGE_TO_DELETE].name;
    uint32_t known = tac_fom_own_member(tree, owner, name);
    if (known)
        TAC_TRY(tac_fom_check_member(tree, known, &facts, error));
    else if (tree->members.count > TAC_FOM_MOST_MEMBERS)
        return TAC_FOM_FAIL(error, facts.place, "there are more than %d %ss", TAC_FOM_MOST_MEMBERS,
                            tac_fom_member_word(tree));
    *id = tac_fom_put_member(tree, owner, name, &facts);
    return TACTUS_OK;
}
