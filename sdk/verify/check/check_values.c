/* Judges the conditions of the transitions that fit a step, and does their actions. */
#include "base/number.h"
#include "verify/check/checker.h"
#include "verify/spec/shown_value.h"

enum { LONGEST_SHOWN = 120 };

typedef struct held_value {
    struct held_value *next;
    size_t size;
    uint32_t port; /* of an event */
    char text[];
} held_value;

typedef struct held_list {
    held_value *first, *last;
    size_t count;
} held_list;

struct tac_checked_values {
    held_list inputs, outputs; /* of the step under way */
    held_list variables[];
};

/* What a clause is judged on. */
typedef struct scope {
    tac_checker *checker;
    tac_checked_instance *instance;
    const char *(*causes)(const void *step);
    const void *step;
    const held_value *input;
    size_t round;       /* which value of a repeated output */
    uint32_t repeated;  /* that output */
    tac_buffer *reason; /* gets the values that are looked at, unless it is null */
} scope;

static tactus_bytes bytes_of(const held_value *value)
{
    return (tactus_bytes){value->text, value->size};
}

static void append(tac_checker *checker, held_list *list, uint32_t port, tactus_bytes text)
{
    held_value *value = tac_slab_take(&checker->slab, sizeof *value + text.size);
    value->port = port;
    value->size = text.size;
    if (text.size)
        memcpy(value->text, text.data, text.size);
    *(list->count++ ? &list->last->next : &list->first) = value;
    list->last = value;
}

/* Drops the value that follows `before`, or the first if that is null. */
static void drop(tac_checker *checker, held_list *list, held_value *before)
{
    held_value **link = before ? &before->next : &list->first, *value = *link;
    *link = value->next;
    list->last = list->last == value ? before : list->last;
    list->count--;
    tac_slab_give(&checker->slab, value, sizeof *value + value->size);
}

static void clear(tac_checker *checker, held_list *list)
{
    while (list->first)
        drop(checker, list, NULL);
}

static bool find(const held_list *list, tactus_bytes text, held_value **before)
{
    *before = NULL;
    for (held_value *value = list->first; value; *before = value, value = value->next)
        if (tac_shown_equal(bytes_of(value), text))
            return true;
    return false;
}

static size_t size_for(const tac_type *type)
{
    return sizeof(tac_checked_values) + type->variables.count * sizeof(held_list);
}

void tac_check_values_start(tac_checker *checker, tac_checked_instance *instance)
{
    const tac_type *type = instance->type;
    instance->values = tac_slab_take(&checker->slab, size_for(type));
    for (size_t i = 0; i < type->variables.count; i++)
        if (type->variables.items[i].initial)
            append(checker, &instance->values->variables[i], 0,
                   tac_text_bytes(type->variables.items[i].initial));
}

void tac_check_values_note(tac_checker *checker, tac_checked_instance *instance, uint32_t port,
                           tactus_bytes text)
{
    tac_checked_values *values = instance->values;
    bool is_output = instance->type->ports.items[port].is_output;
    append(checker, is_output ? &values->outputs : &values->inputs, port, text);
}

void tac_check_values_end_step(tac_checker *checker, tac_checked_instance *instance)
{
    clear(checker, &instance->values->inputs);
    clear(checker, &instance->values->outputs);
}

void tac_check_values_discard(tac_checker *checker, tac_checked_instance *instance)
{
    tac_check_values_end_step(checker, instance);
    for (size_t i = 0; i < instance->type->variables.count; i++)
        clear(checker, &instance->values->variables[i]);
    tac_slab_give(&checker->slab, instance->values, size_for(instance->type));
}

static const held_value *output_at(const scope *self, uint32_t port, size_t position)
{
    const held_value *value = self->instance->values->outputs.first;
    while (value && (value->port != port || position--))
        value = value->next;
    return value;
}

/* Adds "NAME is VALUE" to the reason, for the first `length` bytes of a term. */
static void tell(const scope *self, const tac_term *term, size_t length, tactus_bytes value)
{
    if (!self->reason || term->source == TAC_TERM_CONSTANT)
        return;
    const char *text = value.size ? value.data : "empty";
    size_t shown = value.size > LONGEST_SHOWN ? LONGEST_SHOWN : value.size;
    while (shown && shown < value.size && (text[shown] & 0xc0) == 0x80)
        shown--;
    tac_append_format(self->reason, "%s%.*s is %.*s%s", self->reason->size ? "; " : "", (int)length,
                      term->text, (int)(value.size ? shown : strlen(text)), text,
                      shown < value.size ? "..." : "");
}

/* A size is written into `room`. */
static bool evaluate_term(const scope *self, const tac_term *term, tac_buffer *room,
                          tactus_bytes *result)
{
    const held_list *variables = self->instance->values->variables;
    const held_value *value = self->input;
    switch (term->source) {
    case TAC_TERM_CONSTANT: *result = tac_text_bytes(term->text); return true;
    case TAC_TERM_SIZE:
        room->size = 0;
        tac_append_format(room, "%zu", variables[term->number].count);
        tell(self, term, term->fields, *result = tac_buffer_bytes(room));
        return true;
    case TAC_TERM_OUTPUT:
        value = output_at(self, term->number, term->number == self->repeated ? self->round : 0);
        break;
    case TAC_TERM_FIRST: value = variables[term->number].first; break;
    case TAC_TERM_LAST: value = variables[term->number].last; break;
    case TAC_TERM_INPUT: break;
    }
    *result = value ? bytes_of(value) : tac_text_bytes("not set");
    size_t done = term->fields;
    for (size_t length; value && term->text[done]; done += 1 + length) {
        const char *name = term->text + done + 1;
        length = strcspn(name, ".");
        if (!tac_shown_field(result, (tactus_bytes){name, length})) {
            tell(self, term, done, *result);
            if (self->reason)
                tac_append_format(self->reason, ", which shows no field '%.*s'", (int)length, name);
            return false;
        }
    }
    tell(self, term, done, *result);
    return value != NULL;
}

static bool to_number(const scope *self, tactus_bytes value, long double *number)
{
    bool is_number = tac_shown_number(value, number);
    if (!is_number && self->reason)
        tac_append_format(self->reason, ", which is not a number");
    return is_number;
}

static bool is_whole(long double number)
{
    return fabsl(number) < 0x1p64L && number == truncl(number);
}

static bool evaluate(const scope *self, const tac_term_sum *sum, tac_buffer *room,
                     tactus_bytes *result)
{
    if (sum->count == 1)
        return evaluate_term(self, sum->items, room, result);
    long double total = 0, number;
    for (size_t i = 0; i < sum->count; i++) {
        if (!evaluate_term(self, &sum->items[i], room, result) ||
            !to_number(self, *result, &number))
            return false;
        number = sum->items[i].subtracts ? -number : number;
        /* Fractions are rounded as a model's doubles are. */
        total =
            is_whole(total) && is_whole(number) ? total + number : (double)total + (double)number;
    }
    char text[TAC_NUMBER_TEXT_SIZE];
    room->size = 0;
    if (is_whole(total))
        tac_append_format(room, "%.0Lf", total);
    else
        tac_append_format(room, "%s", tac_format_double((double)total, text));
    *result = tac_buffer_bytes(room);
    return true;
}

static bool is_in_order(tac_verb verb, long double a, long double b)
{
    return verb == TAC_IS_AT_MOST    ? a <= b
           : verb == TAC_IS_AT_LEAST ? a >= b
           : verb == TAC_IS_LESS     ? a < b
                                     : a > b;
}

/* Whether a condition holds, or an action could be done. One that fails changes nothing. */
static bool run_statement(const scope *self, const tac_statement *statement)
{
    tac_checker *checker = self->checker;
    tac_verb verb = statement->verb;
    tactus_bytes left, right;
    long double a, b;
    if (!evaluate(self, &statement->left, &checker->sides[0], &left))
        return false;
    if (verb <= TAC_IS_UNEQUAL)
        return evaluate(self, &statement->right, &checker->sides[1], &right) &&
               tac_shown_equal(left, right) == (verb == TAC_IS_EQUAL);
    if (verb < TAC_IS_IN)
        return to_number(self, left, &a) &&
               evaluate(self, &statement->right, &checker->sides[1], &right) &&
               to_number(self, right, &b) && is_in_order(verb, a, b);
    held_list *list = &self->instance->values->variables[statement->variable];
    if (verb == TAC_DO_SET || verb == TAC_DO_ADD) {
        append(checker, list, 0, left);
        if (verb == TAC_DO_SET && list->count > 1)
            drop(checker, list, NULL);
        return true;
    }
    held_value *before;
    bool found = find(list, left, &before);
    if (self->reason)
        tac_append_format(self->reason, ", which is %sin %s", found ? "" : "not ",
                          self->instance->type->variables.items[statement->variable].name);
    if (found && verb == TAC_DO_REMOVE)
        drop(checker, list, before);
    return found == (verb != TAC_IS_NOT_IN);
}

/* The transition's clause, if it applies in this round. */
static const tac_clause *clause_of(const scope *self, const tac_transition *edge)
{
    const tac_clause *clause = edge->clause;
    if (!clause || clause->repeated == TAC_NONE)
        return self->round ? NULL : clause;
    return output_at(self, clause->repeated, self->round) ? clause : NULL;
}

/* Runs the conditions or the actions, and gives the first that fails. */
static const tac_statement *run_clause(scope *self, const tac_transition *edge, bool acts)
{
    const tac_clause *clause = clause_of(self, edge);
    if (!clause)
        return NULL;
    self->repeated = clause->repeated;
    const tac_statements *list = acts ? &clause->actions : &clause->conditions;
    for (size_t i = 0; i < list->count; i++)
        if (!run_statement(self, &list->items[i]))
            return &list->items[i];
    return NULL;
}

static void blame(scope *self, tac_transition *edge, const tac_statement *failed)
{
    tac_buffer reason = {0};
    self->reason = &reason;
    (void)run_statement(self, failed);
    self->reason = NULL;
    edge->blamed = true;
    tac_violate(self->checker, self->instance, "value", edge->line, "%s, but '%s' %s%s%s",
                self->causes(self->step), failed->text,
                failed->verb < TAC_DO_SET ? "does not hold" : "cannot be done",
                reason.size ? ": " : "", reason.size ? (const char *)reason.data : "");
    tac_buffer_release(&reason);
}

static const char *effect_of(const scope *self, const tac_transition *edge)
{
    const tac_clause *clause = clause_of(self, edge);
    return clause ? clause->effect : "";
}

/* Strikes out the transitions whose conditions fail, and does what the others agree on. */
static bool run_round(scope *self, tac_taken *start, const tac_taken *end)
{
    tac_checker *checker = self->checker;
    tac_transition *chosen = NULL, *last = NULL;
    for (const tac_taken *taken = start; taken < end && !chosen; taken++)
        if (taken->transition && !run_clause(self, last = taken->transition, false))
            chosen = last;
    for (tac_taken *taken = start; taken < end; taken++) {
        tac_transition *edge = taken->transition;
        if (!edge || edge == chosen)
            continue;
        if (!chosen) {
            tac_allow(checker, "%s", edge->text);
        } else if (run_clause(self, edge, false)) {
            taken->transition = NULL;
        } else if (strcmp(effect_of(self, edge), effect_of(self, chosen)) != 0) {
            checker->verdict = TAC_FAIL(
                &checker->message, TACTUS_INVALID_SPECIFICATION,
                "%s:%zu: at time %s both '%s' and '%s' fit %s, and their actions differ: tell them "
                "apart by conditions, or give the kind a `phase` function",
                checker->spec->label, edge->line, tac_time_text(checker, checker->tag.time),
                chosen->text, edge->text, tac_path_of(checker, self->instance));
            return false;
        }
    }
    const tac_statement *failed = last ? run_clause(self, last, chosen != NULL) : NULL;
    if (failed && chosen)
        tac_allow(checker, "%s", chosen->text);
    if (failed)
        blame(self, last, failed);
    return !failed;
}

static bool run_layer(scope *self, tac_taken *start, const tac_taken *end)
{
    bool applies = true;
    for (self->round = 0; applies; self->round++) {
        applies = false;
        for (const tac_taken *taken = start; taken < end; taken++)
            applies |= taken->transition && clause_of(self, taken->transition);
        if (applies && !run_round(self, start, end))
            return false;
    }
    return true;
}

/* A step with outputs and inputs is either a confluent line or two others, and its actions must be
 * done once. The confluent line counts if it fits, or if there is no other way. */
static void choose_confluent(scope *self)
{
    tac_taken *all = self->checker->taken.items;
    size_t count = self->checker->taken.count;
    bool fits = false, has_other = false;
    for (size_t i = 0; i < count; i++)
        if (all[i].transition && all[i].transition->fires) {
            has_other |= !all[i].layer;
            fits |= all[i].layer && !run_clause(self, all[i].transition, false);
        }
    bool confluent = fits || !has_other;
    for (size_t i = 0; i < count && all[i].layer <= 1; i++)
        if (all[i].transition && confluent != (all[i].layer && all[i].transition->fires))
            all[i].transition = NULL;
}

bool tac_check_values_follow(tac_checker *checker, tac_checked_instance *instance, bool fires,
                             const char *(*causes)(const void *step), const void *step)
{
    scope self = {checker, instance, causes, step, instance->values->inputs.first};
    uint8_t *reached = checker->flags.items;
    if (fires && self.input)
        choose_confluent(&self);
    tac_taken *start = checker->taken.items, *all_end = start + checker->taken.count;
    for (tac_taken *end = start; start < all_end; start = end) {
        bool is_first = start == checker->taken.items;
        for (; end < all_end && end->layer == start->layer; end++)
            if (!is_first && end->transition && !end->transition->fires &&
                !reached[end->transition->from])
                end->transition = NULL;
        if (!run_layer(&self, start, end))
            return false;
        memset(reached, 0, instance->type->phases.count);
        for (const tac_taken *taken = start; taken < end; taken++)
            if (taken->transition)
                reached[taken->transition->to] = true;
        if (start->layer && self.input)
            self.input = self.input->next;
    }
    return true;
}
