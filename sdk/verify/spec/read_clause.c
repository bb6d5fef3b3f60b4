/* Reads a behaviour's variables and queues, and the conditions and actions that end a transition.
 */
#include "verify/spec/reader.h"
#include "verify/spec/shown_value.h"

#include <strings.h>

enum { MOST_VARIABLES = 64 };

#define BLANKS " \t"
#define NAME_ENDS BLANKS ".,=<>!?+*/()&|'\""

typedef struct clause_reader {
    tac_spec_reader *reader;
    const tac_type *type;
    const yaml_node_t *node;
    const tac_transition *transition;
    tac_clause *clause;
    const char *next;
} clause_reader;

static uint32_t variable_named(const tac_type *type, const char *name)
{
    for (uint32_t i = 0; i < type->variables.count; i++)
        if (strcmp(type->variables.items[i].name, name) == 0)
            return i;
    return TAC_NONE;
}

static bool is_reserved(const char *name)
{
    static const char *const words[] = {"when", "then",   "and", "or",   "not",  "in",
                                        "add",  "remove", "to",  "from", "true", "false"};
    for (size_t i = 0; i < TAC_COUNT(words); i++)
        if (strcasecmp(name, words[i]) == 0)
            return true;
    return tac_shown_number(tac_text_bytes(name), &(long double){0});
}

static void declare(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node,
                    const char *initial, bool is_queue)
{
    const char *name = tac_read_text(reader, node, is_queue ? "a queue" : "a variable");
    if (!name)
        return;
    if (reader->version < TAC_SPEC_VALUES_VERSION)
        TAC_MALFORMED(reader, node, "variables and queues need 'version: %d'",
                      TAC_SPEC_VALUES_VERSION);
    else if (strpbrk(name, NAME_ENDS) || strchr("-0123456789", *name) || is_reserved(name))
        TAC_MALFORMED(reader, node, "'%s' cannot be a name: a condition would misread it", name);
    else if (variable_named(type, name) != TAC_NONE)
        TAC_INCONSISTENT(reader, node, "%s already has a variable or queue '%s'", type->name, name);
    else if (type->variables.count == MOST_VARIABLES)
        TAC_MALFORMED(reader, node, "%s has over %d variables and queues", type->name,
                      MOST_VARIABLES);
    else
        TAC_PUSH(type->variables,
                 (tac_spec_variable){tac_copy_text(name), initial ? tac_copy_text(initial) : NULL,
                                     is_queue});
}

void tac_read_variables(tac_spec_reader *reader, tac_type *type, yaml_node_t *variables,
                        yaml_node_t *queues)
{
    bool has_values = variables && variables->type == YAML_MAPPING_NODE;
    size_t count = has_values ? tac_yaml_pair_count(variables) : tac_yaml_item_count(variables);
    for (size_t i = 0; i < count && reader->budget; i++) {
        const yaml_node_t *value = has_values ? tac_yaml_value(&reader->yaml, variables, i) : NULL;
        bool is_set = value && (value->type != YAML_SCALAR_NODE || value->data.scalar.length);
        declare(reader, type,
                has_values ? tac_yaml_key(&reader->yaml, variables, i)
                           : tac_yaml_item(&reader->yaml, variables, i),
                is_set ? tac_read_text(reader, value, "a variable's first value") : NULL, false);
    }
    for (size_t i = 0; i < tac_yaml_item_count(queues) && reader->budget; i++)
        declare(reader, type, tac_yaml_item(&reader->yaml, queues, i), NULL, true);
}

static bool starts_with_word(const char *text, const char *word)
{
    size_t length = strlen(word);
    return strncasecmp(text, word, length) == 0 && strchr(NAME_ENDS, text[length]);
}

const char *tac_find_clause(const char *text)
{
    for (; *text; text++)
        if (strchr(BLANKS, *text) &&
            (starts_with_word(text + 1, "when") || starts_with_word(text + 1, "then")))
            return text + 1;
    return NULL;
}

static void skip_blanks(clause_reader *self)
{
    self->next += strspn(self->next, BLANKS);
}

/* Moves past a word or a sign, if that comes next. */
static bool accept_token(clause_reader *self, const char *token)
{
    skip_blanks(self);
    bool found = *token >= 'a' ? starts_with_word(self->next, token)
                               : strncmp(self->next, token, strlen(token)) == 0;
    self->next += found ? strlen(token) : 0;
    return found;
}

static bool expected(clause_reader *self, const char *what)
{
    skip_blanks(self);
    if (*self->next)
        TAC_MALFORMED(self->reader, self->node, "expected %s at '%s'", what, self->next);
    else
        TAC_MALFORMED(self->reader, self->node, "expected %s at the end of '%s'", what,
                      self->clause->text);
    return false;
}

static char *read_name(clause_reader *self)
{
    const char *start = self->next;
    self->next += strcspn(start, NAME_ENDS);
    return tac_copy_trimmed(start, self->next);
}

static bool read_variable(clause_reader *self, const char *what, uint32_t *number)
{
    const tac_type *type = self->type;
    skip_blanks(self);
    if (strchr(NAME_ENDS, *self->next))
        return expected(self, what);
    char *name = read_name(self);
    *number = variable_named(type, name);
    bool is_input = tac_type_port(type, false, name) != TAC_NONE;
    if (*number == TAC_NONE && (is_input || tac_type_port(type, true, name) != TAC_NONE)) {
        TAC_INCONSISTENT(self->reader, self->node,
                         "%s has no variable or queue '%s'; the port's value is %c%s", type->name,
                         name, is_input ? '?' : '!', name);
    } else if (*number == TAC_NONE) {
        tac_nearest nearest = {.typed = name};
        for (size_t i = 0; i < type->variables.count; i++)
            (void)tac_read_offer(self->reader, &nearest, type->variables.items[i].name);
        tac_read_unknown(self->reader, self->node, type->name, "variable or queue", name,
                         nearest.name);
    }
    free(name);
    return *number != TAC_NONE;
}

static bool read_target(clause_reader *self, bool is_queue, uint32_t *number)
{
    if (!read_variable(self, is_queue ? "a queue" : "an action", number))
        return false;
    const tac_spec_variable *found = &self->type->variables.items[*number];
    if (found->is_queue != is_queue)
        TAC_INCONSISTENT(self->reader, self->node, "'%s' is %s", found->name,
                         is_queue ? "a variable, not a queue"
                                  : "a queue; write 'add VALUE to QUEUE'");
    return found->is_queue == is_queue;
}

static bool read_event(clause_reader *self, tac_term *term)
{
    char sign = *self->next++, *name = read_name(self);
    bool output = sign == '!';
    term->source = output ? TAC_TERM_OUTPUT : TAC_TERM_INPUT;
    term->number = tac_read_port_name(self->reader, self->node, self->type, output, name);
    free(name);
    if (term->number == TAC_NONE)
        return false;
    const tac_spec_port *port = &self->type->ports.items[term->number];
    if (output ? !(self->transition->may & port->bit) : self->transition->input != term->number) {
        TAC_INCONSISTENT(self->reader, self->node,
                         "this transition has no %c%s; keep an earlier value in a variable", sign,
                         port->name);
        return false;
    }
    if (!output || !(self->transition->repeat & port->bit))
        return true;
    if (self->clause->repeated != TAC_NONE && self->clause->repeated != term->number) {
        TAC_INCONSISTENT(self->reader, self->node,
                         "a transition can use the values of only one output that has + or *");
        return false;
    }
    self->clause->repeated = term->number;
    return true;
}

static bool read_remembered(clause_reader *self, tac_term *term)
{
    static const char *const parts[] = {"first", "last", "size"};
    term->source = TAC_TERM_FIRST;
    if (!read_variable(self, "a value", &term->number))
        return false;
    if (!self->type->variables.items[term->number].is_queue)
        return true;
    for (unsigned i = 0; i < TAC_COUNT(parts) && *self->next == '.'; i++)
        if (starts_with_word(self->next + 1, parts[i])) {
            self->next += 1 + strlen(parts[i]);
            term->source = (tac_term_source)(TAC_TERM_FIRST + i);
            return true;
        }
    return expected(self, "a queue's .first, .last or .size");
}

/* Sets the term's text if a constant comes next. */
static void read_constant(clause_reader *self, tac_term *term)
{
    const char *start = self->next, *end = start + strcspn(start, BLANKS ",=<>!");
    if ((*start == '"' || *start == '\'') && strchr(start + 1, *start)) {
        end = strchr(start + 1, *start);
        term->text = tac_copy_bytes(start + 1, (size_t)(end - start - 1));
        self->next = end + 1;
    } else if (starts_with_word(start, "true") || starts_with_word(start, "false")) {
        term->text = read_name(self);
    } else if (tac_shown_number((tactus_bytes){start, (size_t)(end - start)}, &(long double){0})) {
        term->text = tac_copy_trimmed(start, self->next = end);
    }
}

static bool read_term(clause_reader *self, tac_term *term)
{
    skip_blanks(self);
    const char *start = self->next;
    read_constant(self, term);
    if (term->text)
        return true;
    if (*start && strchr("-0123456789", *start))
        return expected(self, "a decimal number, with a space after it,");
    if (!(*start == '?' || *start == '!' ? read_event : read_remembered)(self, term))
        return false;
    term->fields = (size_t)(self->next - start);
    while (*self->next == '.' && term->source != TAC_TERM_SIZE) {
        size_t length = strcspn(++self->next, NAME_ENDS);
        if (!length)
            return expected(self, "the name of a field");
        self->next += length;
    }
    term->text = tac_copy_trimmed(start, self->next);
    return true;
}

static bool read_sum(clause_reader *self, tac_term_sum *sum, bool is_ordered)
{
    bool subtracts = false;
    do {
        tac_term term = {.subtracts = subtracts};
        if (!tac_read_spend(self->reader, 1) || !read_term(self, &term))
            return false;
        TAC_PUSH(*sum, term);
        subtracts = accept_token(self, "-");
    } while (subtracts || accept_token(self, "+"));
    for (size_t i = 0; i < sum->count && (is_ordered || sum->count > 1); i++)
        if (sum->items[i].source == TAC_TERM_CONSTANT &&
            !tac_shown_number(tac_text_bytes(sum->items[i].text), &(long double){0})) {
            TAC_INCONSISTENT(self->reader, self->node, "'%s' is not a number", sum->items[i].text);
            return false;
        }
    return true;
}

static bool read_condition(clause_reader *self, tac_statement *condition)
{
    static const char *const verbs[] = {"==", "!=", "<=", ">=", "<", ">", "in", "not"};
    if (!read_sum(self, &condition->left, false))
        return false;
    unsigned verb = 0;
    while (verb < TAC_COUNT(verbs) && !accept_token(self, verbs[verb]))
        verb++;
    if (verb == TAC_COUNT(verbs) || (verb == TAC_IS_NOT_IN && !accept_token(self, "in")))
        return expected(self, "==, !=, <, <=, >, >=, 'in' or 'not in'");
    condition->verb = (tac_verb)verb;
    return verb >= TAC_IS_IN ? read_target(self, true, &condition->variable)
                             : read_sum(self, &condition->right, verb > TAC_IS_UNEQUAL);
}

static bool read_action(clause_reader *self, tac_statement *action)
{
    bool adds = accept_token(self, "add");
    if (adds || accept_token(self, "remove")) {
        action->verb = adds ? TAC_DO_ADD : TAC_DO_REMOVE;
        return read_sum(self, &action->left, false) &&
               (accept_token(self, adds ? "to" : "from") ||
                expected(self, adds ? "'to QUEUE'" : "'from QUEUE'")) &&
               read_target(self, true, &action->variable);
    }
    action->verb = TAC_DO_SET;
    return read_target(self, false, &action->variable) &&
           (accept_token(self, "=") || expected(self, "'= VALUE'")) &&
           read_sum(self, &action->left, false);
}

static bool read_statements(clause_reader *self, tac_statements *list, const char *separator,
                            bool (*read)(clause_reader *, tac_statement *))
{
    bool is_good;
    do {
        skip_blanks(self);
        const char *start = self->next;
        tac_statement statement = {0};
        is_good = read(self, &statement);
        statement.text = tac_copy_trimmed(start, self->next);
        TAC_PUSH(*list, statement);
    } while (is_good && accept_token(self, separator));
    return is_good;
}

static char *copy_without_blanks(const char *text)
{
    char *copy = tac_copy_text(text), *end = copy, quote = '\0';
    for (; *text; text++) {
        if (*text == quote)
            quote = '\0';
        else if (!quote && (*text == '"' || *text == '\''))
            quote = *text;
        if (quote || !strchr(BLANKS, *text))
            *end++ = *text;
    }
    *end = '\0';
    return copy;
}

const tac_clause *tac_read_clause(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node,
                                  const tac_transition *transition, const char *text)
{
    tac_clause *clause = TAC_NEW(tac_clause);
    clause->repeated = TAC_NONE;
    clause->text = tac_copy_text(text);
    clause_reader self = {reader, type, node, transition, clause, text};
    bool is_good = !accept_token(&self, "when") ||
                   read_statements(&self, &clause->conditions, "and", read_condition);
    clause->effect = copy_without_blanks(self.next);
    if (is_good && accept_token(&self, "then"))
        is_good = read_statements(&self, &clause->actions, ",", read_action);
    skip_blanks(&self);
    if (is_good && *self.next)
        is_good = expected(&self, clause->actions.count ? "a comma" : "'and' or 'then'");
    if (!is_good) {
        tac_clause_free(clause);
        return NULL;
    }
    TAC_PUSH(type->clauses, clause);
    return clause;
}

static void release_sum(tac_term_sum *sum)
{
    for (size_t i = 0; i < sum->count; i++)
        free(sum->items[i].text);
    TAC_RELEASE(*sum);
}

static void release_statements(tac_statements *list)
{
    for (size_t i = 0; i < list->count; i++) {
        release_sum(&list->items[i].left);
        release_sum(&list->items[i].right);
        free(list->items[i].text);
    }
    TAC_RELEASE(*list);
}

void tac_clause_free(tac_clause *clause)
{
    release_statements(&clause->conditions);
    release_statements(&clause->actions);
    free(clause->text);
    free(clause->effect);
    free(clause);
}
