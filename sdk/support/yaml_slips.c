#include "support/yaml_slips.h"

#include <string.h>

#define OPEN_QUOTE "a quote on this line is never closed"
#define NO_BREAK "this line has a no-break space (U+00A0), where YAML needs a plain one"
#define NO_DASH "this line needs '- ' at its start, as the other items of its list have"

/* One line of the text. `start` is null for a line that is not there. */
typedef struct line {
    const char *start;
    size_t number, indent;
} line;

typedef struct inquiry {
    const tac_text *text;
    const yaml_parser_t *parser;
    tac_yaml_progress progress;
    line stop; /* where the parser stopped */
    tac_error *reason;
} inquiry;

static line line_from(const char *start, size_t number)
{
    return (line){start, number, strspn(start, " ")};
}

static const char *content(line of)
{
    return of.start + of.indent;
}

static size_t content_length(line of)
{
    return strcspn(content(of), "\n");
}

static line next_line(line from)
{
    const char *end = strchr(from.start, '\n');
    return end ? line_from(end + 1, from.number + 1) : (line){0};
}

static line previous_line(const tac_text *text, line from)
{
    if (from.start == text->data)
        return (line){0};
    const char *end = memrchr(text->data, '\n', (size_t)(from.start - 1 - text->data));
    return line_from(end ? end + 1 : text->data, from.number - 1);
}

static line line_of(const tac_text *text, yaml_mark_t mark)
{
    line found = line_from(text->data, 1);
    for (line next; found.number <= mark.line && (next = next_line(found)).start;)
        found = next;
    return found;
}

static size_t number_at(const tac_text *text, size_t offset)
{
    size_t number = 1;
    for (size_t index = 0; index < offset && index < text->size; index++)
        number += text->data[index] == '\n';
    return number;
}

static bool is_blank(line at)
{
    return !content_length(at) || *content(at) == '#';
}

static bool has_dash(line at)
{
    return at.start && *content(at) == '-' && strchr(" \n", content(at)[1]);
}

static bool has_no_break(line at)
{
    return at.start && memmem(content(at), content_length(at), "\xC2\xA0", 2);
}

/* Where its key or value starts, past any dashes. */
static size_t first_column(line of)
{
    size_t column = of.indent;
    while (of.start[column] == '-' && of.start[column + 1] == ' ')
        column += 1 + strspn(of.start + column + 1, " ");
    return column;
}

/* The nearest line above or below that is indented alike, within the same block. */
static line sibling(const tac_text *text, line of, bool below)
{
    line at = of;
    do
        at = below ? next_line(at) : previous_line(text, at);
    while (at.start && (is_blank(at) || at.indent > of.indent));
    return at.start && at.indent == of.indent ? at : (line){0};
}

static bool is_among_items(const tac_text *text, line at)
{
    line above = sibling(text, at, false);
    return !has_dash(at) && (has_dash(above) || has_dash(sibling(text, at, true)));
}

/* Its dash has become a space, so it lines up with the text of the item below it. */
static bool is_over_item(line at)
{
    line below = next_line(at);
    while (below.start && is_blank(below))
        below = next_line(below);
    return !has_dash(at) && has_dash(below) && first_column(below) == at.indent;
}

static bool stopped_for(const inquiry *self, const char *problem)
{
    return strstr(self->parser->problem, problem) != NULL;
}

static size_t blame(const inquiry *self, line at, const char *reason)
{
    tac_error_set(self->reason, "%s", reason);
    return at.number;
}

/* Each function from here on gives the line to blame, or zero if the slip is not of its kind. */

/* Causes that cannot be seen, or that come with pasted text. */
static size_t find_foreign_character(const inquiry *self)
{
    if (*content(self->stop) == '\t')
        return blame(self, self->stop, "YAML is indented with spaces, and this line has a tab");
    /* It hides the colon or the dash before it, and the parser may stumble only on the next line.
     */
    line above = previous_line(self->text, self->stop);
    if (has_no_break(above) || has_no_break(self->stop))
        return blame(self, has_no_break(above) ? above : self->stop, NO_BREAK);
    if (strncmp(self->stop.start, "```", 3) == 0)
        return blame(self, self->stop, "this Markdown fence is not YAML; remove it");
    return 0;
}

/* An open quote runs to the end of the text, or to the next quote, where the parser stumbles. */
static size_t find_open_quote(const inquiry *self)
{
    const yaml_parser_t *parser = self->parser;
    const yaml_node_t *last = self->progress.last_scalar;
    if (last && last->start_mark.line < last->end_mark.line &&
        last->end_mark.line == (parser->error == YAML_SCANNER_ERROR && parser->context
                                    ? parser->context_mark.line
                                    : parser->problem_mark.line) &&
        (last->data.scalar.style == YAML_SINGLE_QUOTED_SCALAR_STYLE ||
         last->data.scalar.style == YAML_DOUBLE_QUOTED_SCALAR_STYLE))
        return blame(self, line_of(self->text, last->start_mark), OPEN_QUOTE);
    if (!parser->context || !strstr(parser->context, "quoted scalar"))
        return 0;
    if (stopped_for(self, "unexpected") || parser->context_mark.line < parser->problem_mark.line)
        return blame(self, line_of(self->text, parser->context_mark), OPEN_QUOTE);
    return blame(self, self->stop,
                 "between double quotes a backslash starts an escape; double it, or use single "
                 "quotes");
}

/* The bracket that is open, if the rest of the text has too few of those that would close it. */
static size_t find_open_bracket(const inquiry *self)
{
    const yaml_node_t *open = self->progress.last_open;
    bool is_list = open && open->type == YAML_SEQUENCE_NODE;
    if (!open || (is_list ? open->data.sequence.style != YAML_FLOW_SEQUENCE_STYLE
                          : open->data.mapping.style != YAML_FLOW_MAPPING_STYLE))
        return 0;
    line first = line_of(self->text, open->start_mark);
    for (const char *pair = "[]{}"; *pair; pair += 2) {
        long depth = 0;
        for (const char *at = first.start; *at; at++)
            depth += (*at == pair[0]) - (*at == pair[1]);
        if (depth > 0) {
            tac_error_set(self->reason, "a '%c' on this line is never closed with '%c'", pair[0],
                          pair[1]);
            return first.number;
        }
    }
    return blame(self, self->stop,
                 "a comma is missing between these brackets, or a value in them needs quotes");
}

/* A line that stands where a key or an item should, and is neither. */
static size_t blame_bare_line(const inquiry *self, line at)
{
    const char *start = at.start + first_column(at);
    size_t length = strcspn(start, "\n"), word = strcspn(start, " :=\n");
    if ((*start == '"' || *start == '\'') && !memchr(start + 1, *start, length - 1))
        return blame(self, at, OPEN_QUOTE);
    if (has_no_break(at))
        return blame(self, at, NO_BREAK);
    if (*start == '-')
        return blame(self, at, "the dash on this line needs a space after it");
    if (start[word] == ':')
        return blame(self, at, "the colon on this line needs a space after it");
    if (is_among_items(self->text, at) &&
        (word < length || has_dash(sibling(self->text, at, false))))
        return blame(self, at, NO_DASH);
    return blame(self, at,
                 is_over_item(at) ? NO_DASH : "this line has no colon; write 'key: value'");
}

static size_t find_bare_line(const inquiry *self)
{
    if (stopped_for(self, "could not find expected ':'"))
        return blame_bare_line(self, line_of(self->text, self->parser->context_mark));
    /* The first line of a block passes for a value, and the next one is then out of place. */
    const yaml_node_t *last = self->progress.last_scalar;
    if (!last || last->data.scalar.style != YAML_PLAIN_SCALAR_STYLE || !last->data.scalar.length ||
        last->start_mark.line >= self->parser->problem_mark.line)
        return 0;
    line first = line_of(self->text, last->start_mark);
    if (last->start_mark.column != first_column(first) ||
        (has_dash(first) && self->stop.indent != first_column(first)))
        return 0;
    if (has_dash(first) && !memchr(content(self->stop), ':', content_length(self->stop)))
        return blame(self, self->stop, NO_DASH);
    return blame_bare_line(self, first);
}

/* The first item of a list of mappings passes for a mapping, if it has lost its dash. */
static size_t find_first_item(const inquiry *self)
{
    const char *key = self->stop.start + first_column(self->stop);
    size_t length = strcspn(key, ":\n") + 1;
    if (!has_dash(self->stop) || key[length - 1] != ':')
        return 0;
    for (line at = self->stop; (at = previous_line(self->text, at)).start;) {
        if (is_blank(at) || at.indent > first_column(self->stop))
            continue;
        if (at.indent < self->stop.indent || (at.indent == self->stop.indent && has_dash(at)))
            break;
        if (strncmp(content(at), key, length) == 0)
            return blame(self, at, NO_DASH);
    }
    return 0;
}

static size_t find_second_colon(const inquiry *self)
{
    const yaml_node_t *last = self->progress.last_scalar;
    if (!stopped_for(self, "mapping values are not allowed"))
        return 0;
    if (!last || last->start_mark.line >= last->end_mark.line)
        return blame(self, self->stop, "a value that has ': ' in it needs quotes around it");
    line first = line_of(self->text, last->start_mark);
    if (*content(first) == '-' && !has_dash(first))
        return blame_bare_line(self, first);
    if (is_among_items(self->text, first))
        return blame(self, first, NO_DASH);
    tac_error_set(self->reason, "this line is indented more than line %zu, which has its value",
                  first.number);
    return self->stop.number;
}

static size_t find_misplaced_text(const inquiry *self)
{
    if (stopped_for(self, "cannot start any token") || stopped_for(self, "alphabetic or numeric") ||
        stopped_for(self, "not allowed in this context"))
        return blame(
            self, self->stop,
            "a value on this line starts with a sign that YAML reserves; put it in quotes");
    if (!stopped_for(self, "expected key") && !stopped_for(self, "expected '-'") &&
        !stopped_for(self, "expected <document start>"))
        return 0;
    if (self->parser->problem_mark.column > self->stop.indent)
        return blame(self, self->stop,
                     "text follows a closing quote or bracket; put the whole value in quotes");
    line above = sibling(self->text, self->stop, false);
    if (above.start && has_dash(above) != has_dash(self->stop))
        return blame(self, self->stop,
                     has_dash(above) ? NO_DASH
                                     : "this line has a dash, and the one above it has none");
    return blame(self, self->stop, "this line is not indented as the others of its block are");
}

size_t tac_yaml_find_slip(const tac_text *text, const yaml_parser_t *parser,
                          tac_yaml_progress progress, tac_error *reason)
{
    static size_t (*const finders[])(const inquiry *) = {
        find_foreign_character, find_open_quote,   find_open_bracket,  find_bare_line,
        find_first_item,        find_second_colon, find_misplaced_text};
    tac_error_set(reason, "%s", parser->problem ? parser->problem : "out of memory");
    if (parser->error == YAML_READER_ERROR) {
        if (text->guessed_line)
            tac_error_set(reason, "the file is in an unnamed code page; save it as UTF-8");
        return number_at(text, parser->problem_offset);
    }
    inquiry self = {text, parser, progress, line_of(text, parser->problem_mark), reason};
    for (size_t index = 0; parser->problem && index < TAC_COUNT(finders); index++) {
        size_t found = finders[index](&self);
        if (found)
            return found;
    }
    if (parser->context)
        tac_error_set(reason, "%s (%s, from line %zu)", reason->message, parser->context,
                      parser->context_mark.line + 1);
    return self.stop.number;
}
