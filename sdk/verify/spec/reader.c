/* The top level of a specification file, and the pieces that both of its levels have. */
#include "verify/spec/reader.h"

#include "base/number.h"

#include <strings.h>

enum { MOST_NODES = 2000000, MOST_PORTS = 10000, MOST_COMPARISONS = 200000000 };

/* The YAML helpers leave "LABEL:LINE: message". */
static void adopt_error(tac_spec_reader *reader)
{
    char *rest = reader->error.message;
    size_t length = strlen(reader->spec->label), line = 1;
    if (strncmp(rest, reader->spec->label, length) == 0) {
        rest += length;
        if (rest[0] == ':' && rest[1] != ' ')
            line = strtoul(rest + 1, &rest, 10);
        rest += strspn(rest, ": ");
    }
    tac_spec_note(reader->spec, TACTUS_SPEC_MALFORMED, line, "%s", rest);
}

bool tac_read_spend(tac_spec_reader *reader, size_t entries)
{
    if (reader->budget >= entries) {
        reader->budget -= entries;
        return true;
    }
    reader->budget = 0;
    reader->overspent = true;
    tac_spec_note(
        reader->spec, TACTUS_SPEC_MALFORMED, 1,
        "with its aliases and phases written out, the file is over the limit of %d entries",
        MOST_NODES);
    return false;
}

const char *tac_read_text(tac_spec_reader *reader, const yaml_node_t *node, const char *what)
{
    size_t size = node->type == YAML_SCALAR_NODE ? node->data.scalar.length : 0;
    if (!tac_read_spend(reader, 1 + size / TAC_BYTES_AN_ENTRY))
        return NULL;
    if (node->tag && node->tag[0] == '!') {
        TAC_MALFORMED(reader, node, "%s cannot start with '!', which YAML takes for a tag", what);
        return NULL;
    }
    const char *text = tac_yaml_text(&reader->yaml, node, what);
    if (!text) {
        adopt_error(reader);
        return NULL;
    }
    for (const char *next = text; *next; next++)
        if ((unsigned char)*next < ' ' && *next != '\t') {
            TAC_MALFORMED(reader, node, "%s has a line break or a control character", what);
            return NULL;
        }
    if (!*text)
        TAC_MALFORMED(reader, node, "%s is empty", what);
    return *text ? text : NULL;
}

bool tac_read_fields(tac_spec_reader *reader, const yaml_node_t *node, const char *what,
                     const char *const *keys, size_t count, yaml_node_t **values)
{
    memset(values, 0, count * sizeof *values);
    if (node->type == YAML_SCALAR_NODE && !node->data.scalar.length)
        return true;
    if (tac_yaml_fields(&reader->yaml, node, what, keys, count, values))
        return true;
    adopt_error(reader);
    return false;
}

size_t tac_read_pair_count(tac_spec_reader *reader, const yaml_node_t *node, const char *what)
{
    if (node && node->type == YAML_MAPPING_NODE)
        return tac_read_spend(reader, tac_yaml_pair_count(node)) ? tac_yaml_pair_count(node) : 0;
    if (node)
        TAC_MALFORMED(reader, node, "%s must be a set of 'name: value' lines", what);
    return 0;
}

char *tac_copy_trimmed(const char *start, const char *end)
{
    while (start < end && (*start == ' ' || *start == '\t'))
        start++;
    while (end > start && (end[-1] == ' ' || end[-1] == '\t'))
        end--;
    return tac_copy_bytes(start, (size_t)(end - start));
}

const char *tac_find_arrow(const char *text, const char **after)
{
    static const char *const arrows[] = {"->", "\u2192"};
    for (size_t i = 0; i < TAC_COUNT(arrows); i++) {
        const char *arrow = strstr(text, arrows[i]);
        if (arrow) {
            *after = arrow + strlen(arrows[i]);
            return arrow;
        }
    }
    return NULL;
}

bool tac_spells_infinite(const char *text)
{
    static const char *const words[] = {"infinite", "infinity", "inf", ".inf", "never", "\u221e"};
    for (size_t i = 0; i < TAC_COUNT(words); i++)
        if (strcasecmp(text, words[i]) == 0)
            return true;
    return false;
}

bool tac_read_lost_dash(tac_spec_reader *reader, const yaml_node_t *list, const yaml_node_t *item)
{
    const char *rest;
    if (item->type != YAML_SCALAR_NODE || item->data.scalar.style != YAML_PLAIN_SCALAR_STYLE ||
        item->start_mark.line == item->end_mark.line ||
        !tac_find_arrow((const char *)item->data.scalar.value, &rest) ||
        !tac_find_arrow(rest, &rest) || !tac_read_text(reader, item, "an item"))
        return false;
    tac_spec_note(reader->spec, TACTUS_SPEC_MALFORMED,
                  (item == list ? item->start_mark : item->end_mark).line + 1,
                  "this line needs '- ' at its start, in line with the other items of its list");
    return true;
}

bool tac_read_offer(tac_spec_reader *reader, tac_nearest *nearest, const char *name)
{
    enum { OVERHEAD = 16 };
    size_t cost = (strlen(nearest->typed) + OVERHEAD) * (strlen(name) + OVERHEAD);
    reader->patience -= cost < reader->patience ? cost : reader->patience;
    if (reader->patience)
        tac_nearest_offer(nearest, name);
    else
        nearest->name = NULL; /* a nearer one may be yet to come */
    return reader->patience != 0;
}

void tac_read_unknown(tac_spec_reader *reader, const yaml_node_t *node, const char *owner,
                      const char *what, const char *name, const char *nearest)
{
    TAC_INCONSISTENT(reader, node, "%s has no %s '%s'%s%s%s", owner, what, name,
                     nearest ? "; did you mean '" : "", nearest ? nearest : "",
                     nearest ? "'?" : "");
}

uint32_t tac_read_port_name(tac_spec_reader *reader, const yaml_node_t *node, const tac_type *type,
                            bool output, const char *name)
{
    uint32_t port = tac_type_port(type, output, name);
    if (port != TAC_NONE)
        return port;
    const char *side = output ? "output" : "input";
    tac_nearest nearest = {.typed = name};
    for (size_t i = 0; i < type->ports.count; i++)
        if (!tac_read_offer(reader, &nearest,
                            type->ports.items[i].is_output == output ? type->ports.items[i].name
                                                                     : ""))
            break;
    if (tac_type_port(type, !output, name) != TAC_NONE)
        TAC_INCONSISTENT(reader, node, "%s has no %s '%s': that is an %s", type->name, side, name,
                         output ? "input" : "output");
    else
        tac_read_unknown(reader, node, type->name, side, name, nearest.name);
    return TAC_NONE;
}

uint32_t tac_read_phase_name(tac_spec_reader *reader, const yaml_node_t *node, const tac_type *type,
                             const char *name)
{
    uint32_t phase = tac_type_phase(type, name);
    if (phase != TAC_NONE)
        return phase;
    tac_nearest nearest = {.typed = name};
    for (size_t i = 0; i < type->phases.count; i++)
        if (!tac_read_offer(reader, &nearest, type->phases.items[i].name))
            break;
    tac_read_unknown(reader, node, type->name, "phase", name, nearest.name);
    return TAC_NONE;
}

static void read_port(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node,
                      tac_spec_port port, tac_variant *variant)
{
    const char *name = tac_read_text(reader, node, "a port");
    if (!name)
        return;
    uint32_t number = tac_type_port(type, port.is_output, name);
    if (strchr(name, '.')) {
        TAC_MALFORMED(reader, node, "the port '%s' has a dot in its name", name);
    } else if (number == TAC_NONE && type->ports.count == MOST_PORTS) {
        TAC_MALFORMED(reader, node, "%s has over %d ports", type->name, MOST_PORTS);
    } else if (number == TAC_NONE) {
        port.name = tac_copy_text(name);
        port.line = tac_yaml_line(node);
        tac_type_add_port(type, port);
    } else if (variant) {
        variant->ports.items[number] = true;
    } else if (type->form != TAC_NETWORK) {
        TAC_INCONSISTENT(reader, node, "the port '%s' is already on line %zu", name,
                         type->ports.items[number].line);
    }
}

void tac_read_ports(tac_spec_reader *reader, tac_type *type, yaml_node_t *const *values,
                    tac_variant *variant)
{
    for (size_t key = 0; key < TAC_PORT_KEY_COUNT; key++) {
        tac_spec_port port = {.is_output = key % 2, .is_signal = key / 2, .bit = TAC_OTHER_OUTPUT};
        for (size_t i = 0; i < tac_yaml_item_count(values[key]) && reader->budget; i++)
            read_port(reader, type, tac_yaml_item(&reader->yaml, values[key], i), port, variant);
    }
}

/* "press#2" is a second entry for the kind "press". */
static size_t kind_length(const char *name)
{
    const char *mark = strrchr(name, '#');
    bool is_numbered = mark && mark[1] && !mark[1 + strspn(mark + 1, "0123456789")];
    return is_numbered ? (size_t)(mark - name) : strlen(name);
}

typedef TAC_VECTOR(const yaml_node_t *) node_list;

/* Adds a type for each key of the section, and its value to `bodies`. */
static void declare_types(tac_spec_reader *reader, const yaml_node_t *section, bool coupled,
                          node_list *bodies)
{
    tac_spec *spec = reader->spec;
    size_t count = tac_read_pair_count(reader, section, coupled ? "structure" : "behaviour");
    for (size_t i = 0; i < count; i++) {
        const yaml_node_t *key = tac_yaml_key(&reader->yaml, section, i);
        const char *name = tac_read_text(reader, key, "a model's name");
        if (!name)
            continue;
        const tac_type *known = tac_map_get_name(&spec->behaviours, tac_text_bytes(name));
        known = known ? known : tac_map_get_name(&spec->structures, tac_text_bytes(name));
        if (known) {
            TAC_INCONSISTENT(reader, key, "'%s' is already on line %zu", name, known->line);
            continue;
        }
        tac_type *type = TAC_NEW(tac_type);
        type->name = tac_copy_text(name);
        type->kind = tac_copy_bytes(name, kind_length(name));
        type->line = tac_yaml_line(key);
        type->number = (uint32_t)spec->types.count;
        type->form = coupled ? TAC_NETWORK : TAC_DISCRETE;
        TAC_PUSH(spec->types, type);
        TAC_PUSH(*bodies, tac_yaml_value(&reader->yaml, section, i));
        tac_map_put_name(coupled ? &spec->structures : &spec->behaviours, type->name, type);
    }
}

static void read_types(tac_spec_reader *reader, const yaml_node_t *behaviour,
                       const yaml_node_t *structure)
{
    node_list bodies = {0};
    declare_types(reader, behaviour, false, &bodies);
    declare_types(reader, structure, true, &bodies);
    tac_type **types = reader->spec->types.items;
    for (size_t i = 0; i < bodies.count; i++)
        (types[i]->form == TAC_NETWORK ? tac_read_interface : tac_read_behaviour)(reader, types[i],
                                                                                  bodies.items[i]);
    for (size_t i = 0; i < bodies.count; i++)
        if (types[i]->form == TAC_NETWORK)
            tac_read_structure(reader, types[i], bodies.items[i]);
    if (!bodies.count)
        TAC_MALFORMED(reader, reader->yaml.root, "there is no model under behaviour or structure");
    TAC_RELEASE(bodies);
}

static void choose_root(tac_spec_reader *reader, const yaml_node_t *node)
{
    tac_spec *spec = reader->spec;
    const char *name = node ? tac_read_text(reader, node, "model") : NULL;
    tac_nearest nearest = {.typed = name};
    for (size_t i = 0; i < spec->types.count; i++) {
        tac_type *type = spec->types.items[i];
        if (type->form != TAC_NETWORK)
            continue;
        if (name && strcmp(name, type->name) == 0) {
            spec->root = type;
            return;
        }
        if (name)
            (void)tac_read_offer(reader, &nearest, type->name);
        if (!spec->root || (spec->root->used && !type->used))
            spec->root = type;
    }
    if (name)
        tac_read_unknown(reader, node, "the file", "structure", name, nearest.name);
}

static bool check_version(tac_spec_reader *reader)
{
    const yaml_node_t *root = reader->yaml.root;
    const yaml_node_t *node = tac_yaml_find(&reader->yaml, root, "version");
    const char *text = node ? tac_read_text(reader, node, "version") : NULL;
    double version = 0;
    if (!node)
        TAC_MALFORMED(reader, root, "a specification starts with 'version: %d'", TAC_SPEC_VERSION);
    else if (text && (!tac_parse_double(text, &version) ||
                      (version != TAC_SPEC_VERSION && version != TAC_SPEC_VALUES_VERSION)))
        TAC_MALFORMED(reader, node, "the version is '%s', but this Tactus reads versions %d and %d",
                      text, TAC_SPEC_VERSION, TAC_SPEC_VALUES_VERSION);
    else if (text)
        reader->version = (int)version;
    return !node || reader->version;
}

static void read_document(tac_spec_reader *reader)
{
    static const char *const keys[] = {"version",   "model",     "tolerance",
                                       "behaviour", "structure", "behavior"};
    enum { MODEL = 1, TOLERANCE, BEHAVIOUR, STRUCTURE, BEHAVIOR };
    yaml_node_t *values[TAC_COUNT(keys)];
    tac_spec *spec = reader->spec;
    if (!check_version(reader) || !tac_read_fields(reader, reader->yaml.root, "a specification",
                                                   keys, TAC_COUNT(keys), values))
        return;
    if (values[BEHAVIOUR] && values[BEHAVIOR])
        TAC_MALFORMED(reader, values[BEHAVIOR], "'behavior' is 'behaviour' again; keep one");
    const char *text =
        values[TOLERANCE] ? tac_read_text(reader, values[TOLERANCE], "tolerance") : NULL;
    if (text && (!tac_parse_double(text, &spec->tolerance) || !(spec->tolerance >= 0) ||
                 isinf(spec->tolerance)))
        TAC_MALFORMED(reader, values[TOLERANCE], "the tolerance '%s' is not a time of zero or more",
                      text);
    read_types(reader, values[BEHAVIOUR] ? values[BEHAVIOUR] : values[BEHAVIOR], values[STRUCTURE]);
    choose_root(reader, values[MODEL]);
}

void tac_spec_read(tac_spec *spec, const char *label, tactus_bytes bytes)
{
    spec->label = tac_copy_text(label);
    tac_spec_reader reader = {.spec = spec, .budget = MOST_NODES, .patience = MOST_COMPARISONS};
    if (!tac_yaml_parse(&reader.yaml, label, bytes, &reader.error)) {
        adopt_error(&reader);
        return;
    }
    read_document(&reader);
    tac_yaml_close(&reader.yaml);
    if (reader.overspent)
        tac_spec_drop_types(spec);
    tac_spec_analyse(spec);
}
