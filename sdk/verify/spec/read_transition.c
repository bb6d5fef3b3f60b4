/* Reads one line of a DEVS graph: "FROM | FROM !output ?input -> TO | TO / function, function",
 * and then any clause on values. */
#include "base/number.h"
#include "verify/spec/reader.h"

#include <strings.h>

/* Stands for "continue" in a list of phases. */
#define SAME_PHASE (TAC_NONE - 1)

typedef struct line_reader {
    tac_spec_reader *reader;
    tac_type *type;
    const yaml_node_t *node;
    tac_transition shared; /* what all the line's transitions have in common */
    TAC_VECTOR(uint32_t) sources, targets;
    tac_buffer trigger, functions;
    bool failed;
} line_reader;

typedef void word_reader(line_reader *line, char *word);

static void read_words(line_reader *line, const char *start, const char *end, char separator,
                       word_reader *read)
{
    for (const char *stop; start <= end && tac_read_spend(line->reader, 1); start = stop + 1) {
        stop = memchr(start, separator, (size_t)(end - start));
        stop = stop ? stop : end;
        char *word = tac_copy_trimmed(start, stop);
        if (*word) {
            read(line, word);
        } else {
            TAC_MALFORMED(line->reader, line->node,
                          "a name is missing; write 'idle ?in -> busy / function'");
            line->failed = true;
        }
        free(word);
    }
}

static uint32_t find_phase(line_reader *line, const char *name)
{
    uint32_t phase = tac_read_phase_name(line->reader, line->node, line->type, name);
    line->failed |= phase == TAC_NONE;
    return phase;
}

static void read_source(line_reader *line, char *word)
{
    TAC_PUSH(line->sources, find_phase(line, word));
}

static void read_target(line_reader *line, char *word)
{
    TAC_PUSH(line->targets,
             strcasecmp(word, "continue") == 0 ? SAME_PHASE : find_phase(line, word));
}

static void refuse_more(line_reader *line, const char *what)
{
    TAC_MALFORMED(line->reader, line->node, "the transitions of %s name over %d %s",
                  line->type->name, TAC_MOST_NAMED, what);
    line->failed = true;
}

static void read_function(line_reader *line, char *word)
{
    tac_type *type = line->type;
    size_t length = strlen(word), number = 0;
    if (length > 2 && strcmp(word + length - 2, "()") == 0)
        word[length - 2] = '\0';
    while (number < type->functions.count && strcmp(type->functions.items[number], word) != 0)
        number++;
    if (number == TAC_MOST_NAMED) {
        refuse_more(line, "functions");
        return;
    }
    if (number == type->functions.count)
        TAC_PUSH(type->functions, tac_copy_text(word));
    line->shared.calls |= UINT64_C(1) << number;
    tac_append_format(&line->functions, "%s%s", line->functions.size ? ", " : "", word);
}

static uint32_t find_port(line_reader *line, bool output, const char *name)
{
    uint32_t port = tac_read_port_name(line->reader, line->node, line->type, output, name);
    if (port != TAC_NONE && line->type->ports.items[port].is_signal) {
        TAC_INCONSISTENT(line->reader, line->node, "'%s' is a signal, which carries no event",
                         name);
        port = TAC_NONE;
    }
    line->failed |= port == TAC_NONE;
    return port;
}

static void read_output(line_reader *line, char *word)
{
    tac_type *type = line->type;
    tac_transition *shared = &line->shared;
    shared->fires = true;
    if (!*word)
        return;
    char *last = word + strlen(word) - 1;
    bool optional = *last == '*', repeats = optional || *last == '+';
    if (repeats)
        *last = '\0';
    uint32_t number = find_port(line, true, word);
    if (number == TAC_NONE)
        return;
    tac_spec_port *port = &type->ports.items[number];
    if (port->bit == TAC_OTHER_OUTPUT) {
        port->bit = type->named_outputs + 1;
        type->named_outputs |= port->bit & ~TAC_OTHER_OUTPUT;
    }
    if (port->bit == TAC_OTHER_OUTPUT)
        refuse_more(line, "outputs");
    if (shared->may & port->bit)
        TAC_MALFORMED(line->reader, line->node, "!%s is there twice; write !%s+", word, word);
    shared->may |= port->bit;
    shared->must |= optional ? 0 : port->bit;
    shared->repeat |= repeats ? port->bit : 0;
}

/* The events run from the first ? or ! up to the arrow. */
static void read_events(line_reader *line, const char *next, const char *arrow)
{
    while (next < arrow) {
        const char *end = next + 1 + strcspn(next + 1, "?!");
        end = end < arrow ? end : arrow;
        char *word = tac_copy_trimmed(next + 1, end);
        tac_append_format(&line->trigger, "%s%c%s", line->trigger.size ? " " : "", *next, word);
        if (*next == '!')
            read_output(line, word);
        else if (line->shared.input == TAC_NONE)
            line->shared.input = find_port(line, false, word);
        else
            TAC_MALFORMED(line->reader, line->node,
                          "a transition takes one input; inputs that come together are taken one "
                          "after another");
        free(word);
        next = end;
    }
    line->shared.fires |= !line->trigger.size;
}

static void add_transition(line_reader *line, uint32_t from, uint32_t to)
{
    tac_transition added = line->shared;
    const tac_phase *phases = line->type->phases.items;
    added.from = from;
    added.continues = to == SAME_PHASE;
    added.to = added.continues ? from : to;
    if (added.continues && added.fires) {
        TAC_INCONSISTENT(
            line->reader, line->node,
            "only an external transition can continue: after any other no time is left");
        return;
    }
    added.trigger = tac_copy_bytes(line->trigger.data, line->trigger.size);
    added.functions = tac_copy_bytes(line->functions.data, line->functions.size);
    added.text = tac_format("%s%s%s -> %s%s%s%s%s", phases[from].name, *added.trigger ? " " : "",
                            added.trigger, added.continues ? "continue" : phases[to].name,
                            *added.functions ? " / " : "", added.functions, added.clause ? " " : "",
                            added.clause ? added.clause->text : "");
    TAC_PUSH(line->type->transitions, added);
    line->failed = !tac_read_spend(line->reader, strlen(added.text) / TAC_BYTES_AN_ENTRY);
}

void tac_read_transition(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node)
{
    const char *text = tac_read_text(reader, node, "a transition"), *after = NULL;
    const char *arrow = text ? tac_find_arrow(text, &after) : NULL;
    if (text && !arrow)
        TAC_MALFORMED(reader, node,
                      "'%s' has no arrow; write 'idle ?in -> busy' or 'busy !out -> idle'", text);
    if (!arrow)
        return;
    line_reader line = {reader, type, node, {.input = TAC_NONE, .line = tac_yaml_line(node)}};
    const char *clause = tac_find_clause(after);
    /* In the first version these words may be part of a name. */
    bool has_clause = clause && reader->version >= TAC_SPEC_VALUES_VERSION;
    const char *end = has_clause ? clause : after + strlen(after);
    const char *events = text + strcspn(text, "?!"), *slash = after + strcspn(after, "/");
    slash = slash < end ? slash : end;
    events = events < arrow ? events : arrow;
    read_words(&line, text, events, '|', read_source);
    read_events(&line, events, arrow);
    read_words(&line, after, slash, '|', read_target);
    if (slash < end)
        read_words(&line, slash + 1, end, ',', read_function);
    if (clause && !has_clause && line.failed)
        TAC_MALFORMED(reader, node, "'when' and 'then' need 'version: %d'",
                      TAC_SPEC_VALUES_VERSION);
    if (has_clause && !line.failed) {
        line.shared.clause = tac_read_clause(reader, type, node, &line.shared, clause);
        line.failed = !line.shared.clause;
    }
    line.failed = line.failed || !tac_read_spend(reader, line.sources.count * line.targets.count);
    for (size_t i = 0; i < line.sources.count && !line.failed; i++)
        for (size_t j = 0; j < line.targets.count && !line.failed; j++)
            add_transition(&line, line.sources.items[i], line.targets.items[j]);
    TAC_RELEASE(line.sources);
    TAC_RELEASE(line.targets);
    tac_buffer_release(&line.trigger);
    tac_buffer_release(&line.functions);
}
