/* HLA 1.3 federation execution data:
 *
 *     (FED (spaces (space NAME (dimension NAME)...)...)
 *          (objects (class NAME (attribute NAME TRANSPORT ORDER [SPACE])... (class ...)...))
 *          (interactions (class NAME TRANSPORT ORDER [SPACE] (parameter NAME)... (class ...)...)))
 *
 * Every other list is skipped. */
#include "fom/readers.h"

#include <strings.h>

static const char *const KEYWORDS[] = {"objects",   "interactions", "class", "attribute",
                                       "parameter", "spaces",       "space", "dimension"};

enum { KEYWORD, NAME, TRANSPORT, ORDER, SPACE, MOST_WORDS };

/* The words at the start of a list. One byte more than a name may have shows that it is too long.
 */
typedef struct fed_head {
    char words[MOST_WORDS][TAC_FOM_LONGEST_NAME + 2];
    size_t count;
    tac_fom_place place;
} fed_head;

/* A routing space stands for its dimensions. */
typedef struct fed_space {
    tac_set dimensions;
    char name[TAC_FOM_LONGEST_NAME + 2];
} fed_space;

static void free_space(void *space)
{
    TAC_RELEASE(((fed_space *)space)->dimensions);
    free(space);
}

typedef struct fed_reader {
    const char *next;
    tac_fom_place place;
    tactus_fom *module;
    tac_error *error;
    tac_map spaces;   /* by name */
    fed_space *space; /* the one that is being read */
} fed_reader;

/* The next character that is neither white space nor in a comment. */
static char peek(fed_reader *reader)
{
    for (;; reader->next++) {
        if (*reader->next == ';')
            reader->next += strcspn(reader->next, "\n");
        if (*reader->next == '\n')
            reader->place.line++;
        else if (!*reader->next || !strchr(" \t\f\v", *reader->next))
            return *reader->next;
    }
}

static bool at_word(fed_reader *reader)
{
    char next = peek(reader);
    return next && next != '(' && next != ')';
}

/* A word may be in quotes, which end on their line. */
static tactus_bytes take_word(fed_reader *reader)
{
    const char *start = reader->next;
    size_t quoted = *start == '"' ? strcspn(start + 1, "\"\n") : 0;
    if (*start == '"' && start[1 + quoted] == '"') {
        reader->next += quoted + 2;
        return (tactus_bytes){start + 1, quoted};
    }
    reader->next += strcspn(start, " \t\f\v\n();");
    return (tactus_bytes){start, (size_t)(reader->next - start)};
}

/* Takes an opening parenthesis and the words after it. */
static void open_list(fed_reader *reader, fed_head *head)
{
    *head = (fed_head){.place = reader->place};
    for (reader->next++; at_word(reader); head->count++) {
        tactus_bytes word = take_word(reader);
        size_t room = sizeof head->words[0] - 1;
        if (head->count < MOST_WORDS)
            memcpy(head->words[head->count], word.data, word.size < room ? word.size : room);
    }
}

static bool is_list(const fed_head *head, const char *keyword)
{
    return strcasecmp(head->words[KEYWORD], keyword) == 0;
}

static tactus_status never_closed(const fed_reader *reader, const fed_head *head)
{
    return TAC_FOM_FAIL(reader->error, head->place, "the file ends before this \"(%s\" is closed",
                        head->words[KEYWORD]);
}

static tactus_status skip_list(fed_reader *reader, const fed_head *head)
{
    for (size_t depth = 1; depth > 0;) {
        if (at_word(reader))
            take_word(reader);
        else if (!*reader->next)
            return never_closed(reader, head);
        else if (*reader->next++ == '(')
            depth++;
        else
            depth--;
    }
    return TACTUS_OK;
}

/* Declares the class or the member that a list stands for. */
static tactus_status declare(fed_reader *reader, tac_fom_tree *tree, const fed_head *head,
                             uint32_t holder, uint32_t *id)
{
    bool is_member = !is_list(head, "class"), travels = is_member == tree->of_objects;
    size_t words_after_name = head->count > TRANSPORT ? head->count - TRANSPORT : 0;
    /* One word could be either. Both are harmless on an item that has no use for them. */
    if (words_after_name == 1 || head->count > MOST_WORDS)
        return TAC_FOM_FAIL(reader->error, head->place, "expected \"(%s %s%s\"",
                            head->words[KEYWORD], head->words[NAME],
                            travels ? " TRANSPORT ORDER [SPACE]" : "");
    if (strlen(head->words[NAME]) > TAC_FOM_LONGEST_NAME)
        return TAC_FOM_FAIL(reader->error, head->place, "this name has more than %d bytes",
                            TAC_FOM_LONGEST_NAME);
    tac_fom_declaration declaration = {head->words[NAME], {.place = head->place}};
    tac_fom_statement *traits = declaration.facts.traits;
    traits[TAC_FOM_TRANSPORT] = (tac_fom_statement){head->words[TRANSPORT], head->place};
    traits[TAC_FOM_ORDER] = (tac_fom_statement){head->words[ORDER], head->place};
    TAC_TRY(is_member ? tac_fom_declare_member(tree, holder, &declaration, id, reader->error)
                      : tac_fom_declare_class(tree, holder, &declaration, id, reader->error));
    if (!travels && words_after_name)
        tac_fom_note(&reader->module->remarks, head->place,
                     "the transport and order of %s are passed over",
                     is_member ? "a parameter" : "an object class");
    if (!travels || tac_fom_is_blank(head->words[SPACE]))
        return TACTUS_OK;
    const fed_space *space = tac_map_get_name(&reader->spaces, tac_text_bytes(head->words[SPACE]));
    if (!space)
        return TAC_FOM_FAIL(reader->error, head->place,
                            "the space \"%s\" is not among the \"(spaces\" above",
                            head->words[SPACE]);
    tac_set_add_all(is_member ? &tree->members.items[*id].dimensions
                              : &tree->classes.items[*id].dimensions,
                    &space->dimensions);
    return TACTUS_OK;
}

static tactus_status declare_space(fed_reader *reader, const fed_head *head)
{
    TAC_TRY(tac_fom_check_name(head->words[NAME], "space", head->place, reader->error));
    reader->space = tac_map_get_name(&reader->spaces, tac_text_bytes(head->words[NAME]));
    if (!reader->space) {
        reader->space = TAC_NEW(fed_space);
        memcpy(reader->space->name, head->words[NAME], sizeof reader->space->name);
        tac_map_put_name(&reader->spaces, reader->space->name, reader->space);
    }
    return TACTUS_OK;
}

static tactus_status declare_dimension(fed_reader *reader, const fed_head *head)
{
    uint32_t id = 0;
    if (head->count > NAME + 1)
        tac_fom_note(&reader->module->remarks, head->place,
                     "the words after a dimension's name are passed over");
    tac_fom_dimension_declaration declaration = {head->words[NAME], head->place, .defined = true};
    TAC_TRY(tac_fom_declare_dimension(reader->module, &declaration, &id, reader->error));
    tac_set_add(&reader->space->dimensions, id);
    return TACTUS_OK;
}

static tactus_status read_body(fed_reader *reader, const fed_head *head, tac_fom_tree *tree,
                               uint32_t class_id);

/* `tree` is null where no class may stand, and `class_id` zero where no member may. The limit on a
 * class's depth bounds the recursion. */
static tactus_status read_list(fed_reader *reader, const fed_head *outer, tac_fom_tree *tree,
                               uint32_t class_id)
{
    fed_head head;
    open_list(reader, &head);
    uint32_t id = 0;
    if (is_list(outer, "FED") && is_list(&head, "objects"))
        return read_body(reader, &head, &reader->module->objects, 0);
    if (is_list(outer, "FED") && is_list(&head, "interactions"))
        return read_body(reader, &head, &reader->module->interactions, 0);
    if (is_list(outer, "FED") && is_list(&head, "spaces"))
        return read_body(reader, &head, NULL, 0);
    if (is_list(outer, "spaces") && is_list(&head, "space")) {
        TAC_TRY(declare_space(reader, &head));
        return read_body(reader, &head, NULL, 0);
    }
    if (reader->space && is_list(outer, "space") && is_list(&head, "dimension")) {
        TAC_TRY(declare_dimension(reader, &head));
        return read_body(reader, &head, NULL, 0);
    }
    if (tree && is_list(&head, "class")) {
        TAC_TRY(declare(reader, tree, &head, class_id, &id));
        return read_body(reader, &head, tree, id);
    }
    if (tree && class_id && is_list(&head, tac_fom_member_word(tree))) {
        TAC_TRY(declare(reader, tree, &head, class_id, &id));
        return read_body(reader, &head, NULL, 0);
    }
    TAC_TRY(tac_fom_check_unknown(head.words[KEYWORD], outer->words[KEYWORD], KEYWORDS,
                                  TAC_COUNT(KEYWORDS), head.place, reader->error));
    if (!is_list(&head, "Federation") && !is_list(&head, "FEDversion"))
        tac_fom_note(&reader->module->remarks, head.place, "\"%s\" in %s is passed over",
                     head.words[KEYWORD], outer->words[KEYWORD]);
    return skip_list(reader, &head);
}

/* Reads the lists inside one, and its closing parenthesis. */
static tactus_status read_body(fed_reader *reader, const fed_head *head, tac_fom_tree *tree,
                               uint32_t class_id)
{
    while (peek(reader) == '(')
        TAC_TRY(read_list(reader, head, tree, class_id));
    if (at_word(reader)) {
        tactus_bytes word = take_word(reader);
        return TAC_FOM_FAIL(reader->error, reader->place, "expected a parenthesis before \"%.*s\"",
                            (int)(word.size < 40 ? word.size : 40), (const char *)word.data);
    }
    if (!*reader->next)
        return never_closed(reader, head);
    reader->next++;
    return TACTUS_OK;
}

tactus_status tac_fom_read_fed(tactus_fom *module, const char *text, const char *label,
                               tac_error *error)
{
    fed_reader reader = {.next = text, .place = {label, 1}, .module = module, .error = error};
    fed_head head = {0};
    char first = peek(&reader);
    tac_fom_place start = reader.place;
    if (first == '(')
        open_list(&reader, &head);
    if (!is_list(&head, "FED"))
        return TAC_FOM_FAIL(error, start,
                            "a .fed file starts with \"(FED\", and an OMT file with \"(DIF\"");
    tactus_status status = read_body(&reader, &head, NULL, 0);
    tac_map_release(&reader.spaces, free_space);
    TAC_TRY(status);
    if (peek(&reader))
        return TAC_FOM_FAIL(error, reader.place,
                            "there is more after \"(FED\" is closed: is a \")\" too many?");
    return TACTUS_OK;
}
