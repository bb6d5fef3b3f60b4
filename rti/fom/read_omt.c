/* HLA 1.3 object model templates, in the data interchange format or as the OMDT tool saves them:
 *
 *     (DIF HLA-OMT v1.3 (TYPE Single))
 *     (ObjectModel
 *       (RoutingSpace (Name "S") (Dimension (Name "D"))...)...
 *       (Class (ID 2) (Name "C") (SuperClass 1) (Attribute (Name "A") TRAVEL)...)...
 *       (Interaction (ID 4) (Name "I") (SuperInteraction 3) TRAVEL (Parameter (Name "P"))...)...)
 *
 * TRAVEL is any of (DeliveryCategory "T"), (MessageOrdering "O") and (RoutingSpace "S"). A class
 * may come before its parent, so the file is read into a tree first. */
#include "fom/readers.h"

#include <stdio.h>
#include <strings.h>

enum { DEEPEST_LIST = 32 };

/* A list keeps its first two words. Lists refer to each other by position, and zero is none. */
typedef struct omt_list {
    tactus_bytes keyword, value;
    uint32_t line, first, next;
    uint32_t class_id; /* of a class that has been declared */
} omt_list;

typedef struct omt_reader {
    const char *next, *label;
    uint32_t line;
    TAC_VECTOR(omt_list) lists; /* the first stands for the file */
    TAC_VECTOR(char *) texts;
    tac_map spaces, classes; /* sets of dimensions by name; the present tree's lists by ID */
    tactus_fom *module;
    tac_fom_tree *tree;
    tac_error *error;
} omt_reader;

#define EACH_LIST(reader, item, holder)                                                            \
    for (omt_list * (item) = list_at((reader), (holder)->first); (item);                           \
         (item) = list_at((reader), (item)->next))

static omt_list *list_at(const omt_reader *reader, uint32_t position)
{
    return position ? &reader->lists.items[position] : NULL;
}

static tac_fom_place place_of(const omt_reader *reader, const omt_list *list)
{
    return (tac_fom_place){reader->label, list->line};
}

static bool is_list(const omt_list *list, const char *keyword)
{
    return list->keyword.size == strlen(keyword) &&
           strncasecmp(list->keyword.data, keyword, list->keyword.size) == 0;
}

/* The next character that is neither white space nor in a comment. */
static char peek(omt_reader *reader)
{
    for (;; reader->next++) {
        if (*reader->next == ';')
            reader->next += strcspn(reader->next, "\n");
        if (!*reader->next || !strchr(" \t\f\v\n", *reader->next))
            return *reader->next;
        reader->line += *reader->next == '\n';
    }
}

/* Unlike a .fed file's, a word in quotes may run over lines, and has escapes. */
static tactus_status take_word(omt_reader *reader, tactus_bytes *word)
{
    const char *start = reader->next;
    tac_fom_place place = {reader->label, reader->line};
    if (*start != '"') {
        reader->next += strcspn(start, " \t\f\v\n();\"");
        *word = (tactus_bytes){start, (size_t)(reader->next - start)};
        return TACTUS_OK;
    }
    for (reader->next++; *reader->next != '"'; reader->next++) {
        reader->next += *reader->next == '\\';
        if (!*reader->next)
            return TAC_FOM_FAIL(reader->error, place,
                                "the OMT file ends before this quote is closed");
        reader->line += *reader->next == '\n';
    }
    *word = (tactus_bytes){start + 1, (size_t)(reader->next++ - start - 1)};
    return TACTUS_OK;
}

/* Reads up to the list's closing parenthesis, or for the file itself to its end. */
static tactus_status parse_list(omt_reader *reader, int depth)
{
    uint32_t self = (uint32_t)reader->lists.count, last = 0;
    tac_fom_place place = {reader->label, reader->line};
    if (depth > DEEPEST_LIST)
        return TAC_FOM_FAIL(reader->error, place,
                            "the OMT file's lists are nested more than %d deep", DEEPEST_LIST);
    TAC_PUSH(reader->lists, (omt_list){.line = reader->line});
    for (size_t words = 0; peek(reader) && *reader->next != ')';) {
        omt_list *list = &reader->lists.items[self];
        tactus_bytes spare;
        if (*reader->next != '(') {
            words++;
            TAC_TRY(take_word(reader, words == 1   ? &list->keyword
                                      : words == 2 ? &list->value
                                                   : &spare));
            continue;
        }
        uint32_t child = (uint32_t)reader->lists.count;
        *(last ? &reader->lists.items[last].next : &list->first) = child;
        last = child;
        reader->next++;
        TAC_TRY(parse_list(reader, depth + 1));
    }
    if (depth > 0 && !*reader->next)
        return TAC_FOM_FAIL(reader->error, place, "the OMT file ends before this list is closed");
    if (depth == 0 && *reader->next)
        return TAC_FOM_FAIL(reader->error, ((tac_fom_place){reader->label, reader->line}),
                            "the OMT file has a \")\" too many");
    reader->next += depth > 0;
    return TACTUS_OK;
}

/* The value of the holder's list of that keyword, which is null if there is none. */
static tac_fom_statement field(omt_reader *reader, const omt_list *holder, const char *keyword)
{
    EACH_LIST (reader, item, holder) {
        if (!is_list(item, keyword))
            continue;
        char *value = tac_copy_bytes(item->value.data, item->value.size);
        TAC_PUSH(reader->texts, value);
        return (tac_fom_statement){value, place_of(reader, item)};
    }
    return (tac_fom_statement){NULL, place_of(reader, holder)};
}

/* Fails for a slip that would lose a declaration, and notes each list that is neither read nor a
 * mere description. */
static tactus_status check_parts(omt_reader *reader, const omt_list *holder, const char *read)
{
    static const char *const KEYWORDS[] = {
        "Class",        "Interaction",      "Attribute",       "Parameter",
        "SuperClass",   "SuperInteraction", "MessageOrdering", "DeliveryCategory",
        "RoutingSpace", "Dimension"};
    static const char DESCRIPTIONS[] =
        " Name ID Description Note VersionNumber Type Purpose ApplicationDomain SponsorOrgName "
        "POCHonorificName POCFirstName POCLastName POCOrgName POCPhone POCEmail ModificationDate "
        "MOMVersion FEDname Units Resolution Accuracy AccuracyCondition UpdateCondition ";
    static const char TYPES[] = " DataType Cardinality ComplexDataType EnumeratedDataType ";
    char word[48], outer[48];
    (void)snprintf(outer, sizeof outer, "%.*s", (int)holder->keyword.size,
                   (const char *)holder->keyword.data);
    EACH_LIST (reader, item, holder) {
        int size = item->keyword.size < sizeof word - 3 ? (int)item->keyword.size : 40;
        (void)snprintf(word, sizeof word, " %.*s ", size,
                       size ? (const char *)item->keyword.data : "");
        if (strcasestr(read, word) || strcasestr(DESCRIPTIONS, word))
            continue;
        tac_fom_place place = place_of(reader, item);
        if (strcasestr(TYPES, word)) {
            tac_fom_note(
                &reader->module->remarks, place,
                "data types are not taken from an OMT file: HLA 1.3 gives them no encoding");
            continue;
        }
        word[size + 1] = '\0';
        TAC_TRY(tac_fom_check_unknown(word + 1, outer, KEYWORDS, TAC_COUNT(KEYWORDS), place,
                                      reader->error));
        tac_fom_note(&reader->module->remarks, place, "\"%s\" in %s is passed over", word + 1,
                     outer);
    }
    return TACTUS_OK;
}

static tactus_status read_space(omt_reader *reader, const omt_list *space)
{
    tac_fom_statement name = field(reader, space, "Name");
    TAC_TRY(tac_fom_check_name(name.value, "space", name.place, reader->error));
    TAC_TRY(check_parts(reader, space, " Dimension "));
    tac_set *dimensions = tac_map_get_name(&reader->spaces, tac_text_bytes(name.value));
    if (!dimensions) {
        dimensions = TAC_NEW(tac_set);
        tac_map_put_name(&reader->spaces, name.value, dimensions);
    }
    EACH_LIST (reader, item, space) {
        if (!is_list(item, "Dimension"))
            continue;
        uint32_t id = 0;
        name = field(reader, item, "Name");
        tac_fom_dimension_declaration declaration = {name.value, name.place, .defined = true};
        TAC_TRY(check_parts(reader, item, ""));
        TAC_TRY(tac_fom_declare_dimension(reader->module, &declaration, &id, reader->error));
        tac_set_add(dimensions, id);
    }
    return TACTUS_OK;
}

#define TRAVEL " DeliveryCategory MessageOrdering RoutingSpace "

static tactus_status declare(omt_reader *reader, const omt_list *item, bool is_member,
                             uint32_t holder, uint32_t *id)
{
    tac_fom_tree *tree = reader->tree;
    TAC_TRY(check_parts(reader, item,
                        tree->of_objects ? (is_member ? TRAVEL : " SuperClass Attribute ")
                        : is_member      ? ""
                                         : TRAVEL "SuperInteraction Parameter "));
    tac_fom_declaration declaration = {field(reader, item, "Name").value,
                                       {.place = place_of(reader, item)}};
    declaration.facts.traits[TAC_FOM_TRANSPORT] = field(reader, item, "DeliveryCategory");
    declaration.facts.traits[TAC_FOM_ORDER] = field(reader, item, "MessageOrdering");
    TAC_TRY(is_member ? tac_fom_declare_member(tree, holder, &declaration, id, reader->error)
                      : tac_fom_declare_class(tree, holder, &declaration, id, reader->error));
    tac_fom_statement space = field(reader, item, "RoutingSpace");
    if (tac_fom_is_blank(space.value))
        return TACTUS_OK;
    const tac_set *dimensions = tac_map_get_name(&reader->spaces, tac_text_bytes(space.value));
    if (!dimensions)
        return TAC_FOM_FAIL(reader->error, space.place,
                            "the OMT file has no routing space \"%.255s\"", space.value);
    tac_set_add_all(is_member ? &tree->members.items[*id].dimensions
                              : &tree->classes.items[*id].dimensions,
                    dimensions);
    return TACTUS_OK;
}

/* Declares the class after its ancestors, of which `descendants` are already waiting for it. */
static tactus_status read_class(omt_reader *reader, omt_list *item, int descendants)
{
    if (item->class_id)
        return TACTUS_OK;
    bool of_objects = reader->tree->of_objects;
    tac_fom_statement super = field(reader, item, of_objects ? "SuperClass" : "SuperInteraction");
    omt_list *parent =
        super.value ? tac_map_get_name(&reader->classes, tac_text_bytes(super.value)) : NULL;
    if (super.value && !parent)
        return TAC_FOM_FAIL(reader->error, super.place, "no %s has the ID %.40s",
                            tac_fom_class_word(reader->tree), super.value);
    if (descendants > TAC_FOM_DEEPEST_CLASS)
        return TAC_FOM_FAIL(reader->error, super.place,
                            "this class descends from itself, or is nested more than %d deep",
                            TAC_FOM_DEEPEST_CLASS);
    if (parent)
        TAC_TRY(read_class(reader, parent, descendants + 1));
    TAC_TRY(declare(reader, item, false, parent ? parent->class_id : 0, &item->class_id));
    uint32_t id = 0;
    EACH_LIST (reader, member, item)
        if (is_list(member, tac_fom_member_word(reader->tree)))
            TAC_TRY(declare(reader, member, true, item->class_id, &id));
    return TACTUS_OK;
}

static tactus_status read_tree(omt_reader *reader, const omt_list *model, tac_fom_tree *tree)
{
    const char *keyword = tree->of_objects ? "Class" : "Interaction";
    reader->tree = tree;
    tac_map_release(&reader->classes, NULL);
    EACH_LIST (reader, item, model) {
        tac_fom_statement id =
            is_list(item, keyword) ? field(reader, item, "ID") : (tac_fom_statement){0};
        if (!id.value)
            continue;
        if (tac_map_get_name(&reader->classes, tac_text_bytes(id.value)))
            return TAC_FOM_FAIL(reader->error, id.place, "an earlier %s has the ID %.40s too",
                                tac_fom_class_word(tree), id.value);
        tac_map_put_name(&reader->classes, id.value, item);
    }
    EACH_LIST (reader, item, model)
        if (is_list(item, keyword))
            TAC_TRY(read_class(reader, item, 0));
    return TACTUS_OK;
}

static tactus_status read_model(omt_reader *reader, const omt_list *model)
{
    TAC_TRY(check_parts(reader, model, " Class Interaction RoutingSpace "));
    EACH_LIST (reader, item, model)
        if (is_list(item, "RoutingSpace"))
            TAC_TRY(read_space(reader, item));
    TAC_TRY(read_tree(reader, model, &reader->module->objects));
    return read_tree(reader, model, &reader->module->interactions);
}

static tactus_status read_file(omt_reader *reader)
{
    TAC_TRY(parse_list(reader, 0));
    bool has_model = false;
    EACH_LIST (reader, item, reader->lists.items) {
        if (is_list(item, "DIF") || is_list(item, "OMDT"))
            continue;
        if (!is_list(item, "ObjectModel"))
            return TAC_FOM_FAIL(reader->error, place_of(reader, item),
                                "this list is outside the OMT file's \"(ObjectModel\"");
        TAC_TRY(read_model(reader, item));
        has_model = true;
    }
    if (!has_model)
        return TAC_FOM_FAIL(reader->error, place_of(reader, reader->lists.items),
                            "the OMT file has no \"(ObjectModel\"");
    return TACTUS_OK;
}

static void free_set(void *set)
{
    TAC_RELEASE(*(tac_set *)set);
    free(set);
}

tactus_status tac_fom_read_omt(tactus_fom *module, const char *text, const char *label,
                               tac_error *error)
{
    omt_reader reader = {text, label, 1, .module = module, .error = error};
    tactus_status status = read_file(&reader);
    tac_map_release(&reader.spaces, free_set);
    tac_map_release(&reader.classes, NULL);
    for (size_t i = 0; i < reader.texts.count; i++)
        free(reader.texts.items[i]);
    TAC_RELEASE(reader.texts);
    TAC_RELEASE(reader.lists);
    return status;
}

bool tac_fom_is_omt(const char *text)
{
    omt_reader reader = {.next = text};
    if (peek(&reader) != '(')
        return false;
    reader.next++;
    peek(&reader);
    omt_list first = {{reader.next, strcspn(reader.next, " \t\f\v\n();\"")}};
    return is_list(&first, "DIF") || is_list(&first, "OMDT") || is_list(&first, "ObjectModel");
}
