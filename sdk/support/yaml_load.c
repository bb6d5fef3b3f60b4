#include "support/yaml_load.h"

#include "base/map.h"
#include "support/yaml_slips.h"

enum { DEEPEST_NESTING = 32, MOST_DIRECTIVES = 64 };

typedef struct extent {
    size_t values, bytes;
} extent;

typedef struct anchor {
    char *name;
    int node;
    extent size; /* with its own aliases written out; zero until it has ended */
} anchor;

/* A list or a mapping that has not ended. */
typedef struct level {
    int node, key; /* the key that waits for its value, if any */
    anchor *anchor;
    extent before;
} level;

typedef struct loader {
    yaml_document_t *document;
    level levels[DEEPEST_NESTING];
    size_t depth, documents;
    tac_map anchors;
    extent total;
    int last_scalar;
    tac_error reason;
} loader;

static int allocated(int result)
{
    if (!result)
        abort();
    return result;
}

static yaml_node_t *node_of(const loader *self, int node)
{
    return yaml_document_get_node(self->document, node);
}

static void free_anchor(void *value)
{
    free(((anchor *)value)->name);
    free(value);
}

static bool grow(loader *self, extent more)
{
    self->total.values += more.values;
    self->total.bytes += more.bytes;
    if (self->total.values <= TAC_YAML_MOST_VALUES &&
        self->total.bytes <= (size_t)TAC_YAML_MOST_MEBIBYTES << 20)
        return true;
    return TAC_FAIL(&self->reason, false,
                    "with its aliases written out, the file is over the limit of %d values or "
                    "%d MiB",
                    TAC_YAML_MOST_VALUES, TAC_YAML_MOST_MEBIBYTES);
}

static void attach(loader *self, int node)
{
    if (!self->depth)
        return;
    level *parent = &self->levels[self->depth - 1];
    if (node_of(self, parent->node)->type == YAML_SEQUENCE_NODE) {
        allocated(yaml_document_append_sequence_item(self->document, parent->node, node));
    } else if (parent->key) {
        allocated(
            yaml_document_append_mapping_pair(self->document, parent->node, parent->key, node));
        parent->key = 0;
    } else {
        parent->key = node;
    }
}

static bool take_alias(loader *self, const char *name)
{
    const anchor *known = tac_map_get_name(&self->anchors, tac_text_bytes(name));
    if (!known)
        return TAC_FAIL(&self->reason, false,
                        "found undefined alias '*%s'; a value that starts with '*' needs quotes",
                        name);
    if (!known->size.values)
        return TAC_FAIL(&self->reason, false, "the alias '*%s' is inside what it stands for", name);
    attach(self, known->node);
    return grow(self, known->size);
}

static bool name_node(loader *self, const char *name, level *opened)
{
    const anchor *known = tac_map_get_name(&self->anchors, tac_text_bytes(name));
    if (known)
        return TAC_FAIL(&self->reason, false, "the anchor '&%s' is already on line %zu", name,
                        node_of(self, known->node)->start_mark.line + 1);
    opened->anchor = TAC_NEW(anchor);
    *opened->anchor = (anchor){tac_copy_text(name), opened->node};
    tac_map_put_name(&self->anchors, opened->anchor->name, opened->anchor);
    return true;
}

static void end_node(loader *self, const level *ended, const yaml_event_t *event)
{
    node_of(self, ended->node)->end_mark = event->end_mark;
    if (ended->anchor)
        ended->anchor->size = (extent){self->total.values - ended->before.values,
                                       self->total.bytes - ended->before.bytes};
}

/* Gives zero for text that is not UTF-8, which an escape in a tag can make. */
static int add_node(loader *self, const yaml_event_t *event, const yaml_char_t **name)
{
    if (event->type == YAML_SEQUENCE_START_EVENT) {
        *name = event->data.sequence_start.anchor;
        return yaml_document_add_sequence(self->document, event->data.sequence_start.tag,
                                          event->data.sequence_start.style);
    }
    if (event->type == YAML_MAPPING_START_EVENT) {
        *name = event->data.mapping_start.anchor;
        return yaml_document_add_mapping(self->document, event->data.mapping_start.tag,
                                         event->data.mapping_start.style);
    }
    *name = event->data.scalar.anchor;
    yaml_char_t *tag = event->data.scalar.tag;
    /* A lone '!' asks for the usual type. */
    return self->last_scalar = yaml_document_add_scalar(
               self->document, tag && strcmp((const char *)tag, "!") != 0 ? tag : NULL,
               event->data.scalar.value, (int)event->data.scalar.length, event->data.scalar.style);
}

static bool take_node(loader *self, const yaml_event_t *event)
{
    bool is_scalar = event->type == YAML_SCALAR_EVENT;
    if (!is_scalar && self->depth == DEEPEST_NESTING)
        return TAC_FAIL(&self->reason, false, "the nesting is deeper than %d levels",
                        DEEPEST_NESTING);
    const yaml_char_t *name;
    level opened = {add_node(self, event, &name), .before = self->total};
    if (!opened.node)
        return TAC_FAIL(&self->reason, false, "an escape on this line spells no character");
    yaml_node_t *node = node_of(self, opened.node);
    node->start_mark = event->start_mark;
    /* A directive can make every tag long. */
    size_t tag_size = strlen((const char *)node->tag), usual = strlen(YAML_DEFAULT_SCALAR_TAG);
    size_t bytes =
        (is_scalar ? event->data.scalar.length : 0) + (tag_size > usual ? tag_size - usual : 0);
    if (!grow(self, (extent){1, bytes}) || (name && !name_node(self, (const char *)name, &opened)))
        return false;
    attach(self, opened.node);
    if (is_scalar)
        end_node(self, &opened, event);
    else
        self->levels[self->depth++] = opened;
    return true;
}

static bool take_event(loader *self, const yaml_event_t *event)
{
    switch (event->type) {
    case YAML_DOCUMENT_START_EVENT: self->documents++; return true;
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT: end_node(self, &self->levels[--self->depth], event); return true;
    case YAML_ALIAS_EVENT:
    case YAML_SCALAR_EVENT:
    case YAML_SEQUENCE_START_EVENT:
    case YAML_MAPPING_START_EVENT: break;
    default: return true;
    }
    if (self->documents > 1)
        return (event->type == YAML_SCALAR_EVENT && !event->data.scalar.length) ||
               TAC_FAIL(&self->reason, false, "a second YAML document starts here");
    return event->type == YAML_ALIAS_EVENT
               ? take_alias(self, (const char *)event->data.alias.anchor)
               : take_node(self, event);
}

/* These two give the line of a fault, or zero. */

/* The parser compares each directive with all before it, and gives no event meanwhile. */
static size_t check_directives(const tac_text *text, tac_error *reason)
{
    size_t line = 1, count = 0;
    for (const char *at = text->data; *at; line += *at++ == '\n')
        if (*at == '%' && strncmp(at, "%TAG", 4) == 0 && (at[4] == ' ' || at[4] == '\t') &&
            ++count > MOST_DIRECTIVES)
            return TAC_FAIL(reason, line, "the file is over the limit of %d %%TAG directives",
                            MOST_DIRECTIVES);
    return 0;
}

static size_t take_events(loader *self, const tac_text *text)
{
    yaml_parser_t parser;
    allocated(yaml_parser_initialize(&parser));
    yaml_parser_set_input_string(&parser, (const unsigned char *)text->data, text->size);
    size_t line = 0;
    for (bool ended = false; !ended && !line;) {
        yaml_event_t event;
        if (!yaml_parser_parse(&parser, &event)) {
            tac_yaml_progress progress = {
                node_of(self, self->last_scalar),
                self->depth ? node_of(self, self->levels[self->depth - 1].node) : NULL};
            line = tac_yaml_find_slip(text, &parser, progress, &self->reason);
            break;
        }
        ended = event.type == YAML_STREAM_END_EVENT;
        line = take_event(self, &event) ? 0 : event.start_mark.line + 1;
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    return line;
}

bool tac_yaml_load(const tac_text *text, const char *label, yaml_document_t *document,
                   tac_error *error)
{
    loader self = {.document = document};
    allocated(yaml_document_initialize(document, NULL, NULL, NULL, 1, 1));
    size_t line = check_directives(text, &self.reason);
    if (!line)
        line = take_events(&self, text);
    if (!line && !yaml_document_get_root_node(document))
        line = TAC_FAIL(&self.reason, 1, "the file is empty");
    tac_map_release(&self.anchors, free_anchor);
    if (!line)
        return true;
    yaml_document_delete(document);
    return TAC_FAIL(error, false, "%s:%zu: %s", label, line, self.reason.message);
}
