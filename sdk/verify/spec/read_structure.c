/* Reads a coupled model: what it always has, and what each phase of its executive adds. */
#include "verify/spec/reader.h"

#include <ctype.h>

/* A phase has the keys up to "select". */
static const char *const keys[] = {TAC_PORT_KEYS, "components", "couplings",
                                   "select",      "executive",  "phases"};
enum { COMPONENTS = TAC_PORT_KEY_COUNT, COUPLINGS, SELECT, EXECUTIVE, PHASES, KEY_COUNT };

/* The structure of one phase, while it is read. */
typedef struct scope {
    tac_spec_reader *reader;
    tac_type *type;
    tac_variant *variant;
} scope;

static bool read_phase_fields(tac_spec_reader *reader, const yaml_node_t *phases, size_t index,
                              yaml_node_t **values)
{
    return tac_read_fields(reader, tac_yaml_value(&reader->yaml, phases, index),
                           "a phase's structure", keys, EXECUTIVE, values);
}

void tac_read_interface(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node)
{
    yaml_node_t *values[KEY_COUNT], *own[KEY_COUNT];
    if (!tac_read_fields(reader, node, "a structure", keys, KEY_COUNT, values))
        return;
    tac_read_ports(reader, type, values, NULL);
    for (size_t i = 0, count = tac_read_pair_count(reader, values[PHASES], "phases"); i < count;
         i++)
        if (read_phase_fields(reader, values[PHASES], i, own))
            tac_read_ports(reader, type, own, NULL);
}

static bool parse_count(const char *start, const char *end, uint64_t *count)
{
    char *text = tac_copy_trimmed(start, end), *rest = text;
    bool unbounded = !*text || strcmp(text, "*") == 0 || tac_spells_infinite(text);
    *count = isdigit((unsigned char)*text) ? strtoull(text, &rest, 10) : UINT64_MAX;
    bool parsed = unbounded || !*rest;
    free(text);
    return parsed;
}

/* Takes "[LEAST..MOST]" from `bracket` on. */
static bool parse_population(const char *bracket, tac_population *population)
{
    const char *dots = strstr(bracket, ".."), *end = bracket + strlen(bracket) - 1;
    return *end == ']' && parse_count(bracket + 1, dots, &population->least) &&
           parse_count(dots + 2, end, &population->most) && population->least != UINT64_MAX &&
           population->least <= population->most;
}

static tac_type *find_type(tac_spec_reader *reader, const yaml_node_t *node)
{
    const tac_spec *spec = reader->spec;
    const char *name = tac_read_text(reader, node, "a component's kind");
    if (!name)
        return NULL;
    tac_type *type = tac_map_get_name(&spec->behaviours, tac_text_bytes(name));
    type = type ? type : tac_map_get_name(&spec->structures, tac_text_bytes(name));
    if (type)
        return type;
    tac_nearest nearest = {.typed = name};
    for (size_t i = 0; i < spec->types.count; i++)
        if (!tac_read_offer(reader, &nearest, spec->types.items[i]->name))
            break;
    tac_read_unknown(reader, node, "the file", "behaviour or structure", name, nearest.name);
    return NULL;
}

/* The member of this name that the phase has. */
static tac_spec_membership *present_member(const scope *at, tactus_bytes name)
{
    tac_spec_membership *member = tac_map_get_name(&at->type->members_by_name, name);
    while (member && (member->number >= at->variant->members.count ||
                      !at->variant->members.items[member->number].line))
        member = member->namesake;
    return member;
}

static tac_spec_membership *intern_member(tac_type *owner, tactus_bytes name,
                                          tac_spec_membership wanted)
{
    tac_spec_membership *last = NULL;
    for (tac_spec_membership *known = tac_map_get_name(&owner->members_by_name, name); known;
         last = known, known = known->namesake)
        if (known->type == wanted.type)
            return known;
    tac_spec_membership *member = TAC_NEW(tac_spec_membership);
    *member = wanted;
    member->name = tac_copy_bytes(name.data, name.size);
    member->number = (uint32_t)owner->members.count;
    member->type->used = true;
    TAC_PUSH(owner->members, member);
    if (last)
        last->namesake = member;
    else
        tac_map_put_name(&owner->members_by_name, member->name, member);
    return member;
}

static void read_component(const scope *at, const yaml_node_t *key, const yaml_node_t *value)
{
    const char *text = tac_read_text(at->reader, key, "a component's name");
    tac_type *type = text ? find_type(at->reader, value) : NULL;
    if (!type)
        return;
    const char *bracket = strchr(text, '[');
    bool is_family = bracket && strstr(bracket, "..");
    tactus_bytes name = {text, is_family ? (size_t)(bracket - text) : strlen(text)};
    tac_population population = {1, 1, tac_yaml_line(key)};
    const tac_spec_membership *twin = present_member(at, name);
    const tac_spec_membership *namesake = tac_map_get_name(&at->type->members_by_name, name);
    if (!name.size || memchr(text, '.', name.size) ||
        (is_family && !parse_population(bracket, &population))) {
        TAC_MALFORMED(at->reader, key,
                      "'%s' is neither a name with no dot nor a family such as customer[0..50]",
                      text);
    } else if (twin) {
        TAC_INCONSISTENT(at->reader, key, "the component '%s' is already on line %zu", twin->name,
                         at->variant->members.items[twin->number].line);
    } else if (namesake && namesake->is_family != is_family) {
        TAC_INCONSISTENT(at->reader, key, "'%s' is %s on line %zu", namesake->name,
                         is_family ? "a single component" : "a family", namesake->line);
    } else {
        tac_spec_membership wanted = {
            .line = population.line, .type = type, .is_family = is_family};
        size_t number = intern_member(at->type, name, wanted)->number;
        while (at->variant->members.count <= number || !at->variant->members.items)
            TAC_PUSH(at->variant->members, (tac_population){0});
        at->variant->members.items[number] = population;
    }
}

static void read_components(const scope *at, const yaml_node_t *node)
{
    tac_yaml *yaml = &at->reader->yaml;
    for (size_t i = 0, count = tac_read_pair_count(at->reader, node, "components"); i < count; i++)
        read_component(at, tac_yaml_key(yaml, node, i), tac_yaml_value(yaml, node, i));
}

/* Takes "name" or "family[index]". `index` gets the letter, '?', or 'i' for none. */
static tac_spec_membership *find_member(const scope *at, const yaml_node_t *node, const char *text,
                                        char *index)
{
    size_t length = strcspn(text, "[");
    const char *bracket = text + length;
    tac_spec_membership *member = present_member(at, tac_text_bytes(text));
    *index = 'i';
    if (member)
        return member;
    member = present_member(at, (tactus_bytes){text, length});
    if (member && member->is_family) {
        *index = bracket[1];
        if (strlen(bracket) == 3 && (isalpha((unsigned char)*index) || strchr("?*", *index)))
            return member;
        TAC_MALFORMED(at->reader, node, "'%s': write %s[i] for every member, or %s[?] for any",
                      text, member->name, member->name);
        return NULL;
    }
    tac_nearest nearest = {.typed = text};
    for (size_t i = 0; i < at->variant->members.count; i++)
        if (!tac_read_offer(at->reader, &nearest,
                            at->variant->members.items[i].line ? at->type->members.items[i]->name
                                                               : ""))
            break;
    member = tac_map_get_name(&at->type->members_by_name, (tactus_bytes){text, length});
    if (member && !present_member(at, tac_text_bytes(member->name)))
        TAC_INCONSISTENT(at->reader, node,
                         "'%s' dangles: the component on line %zu is not there in every phase that "
                         "this line holds in",
                         text, member->line);
    else
        tac_read_unknown(at->reader, node, at->type->name, "component", text, nearest.name);
    return NULL;
}

/* `index` stays zero unless the end is at a family. */
static bool read_end(const scope *at, const yaml_node_t *node, char *text, bool is_source,
                     tac_end *end, char *index)
{
    char *dot = strrchr(text, '.');
    if (!dot) {
        *end =
            (tac_end){TAC_NONE, tac_read_port_name(at->reader, node, at->type, !is_source, text)};
        if (end->port == TAC_NONE || at->variant->ports.items[end->port])
            return end->port != TAC_NONE;
        TAC_INCONSISTENT(
            at->reader, node,
            "'%s' dangles: the port is not there in every phase that this line holds in", text);
        return false;
    }
    *dot = '\0';
    char letter;
    const tac_spec_membership *member = find_member(at, node, text, &letter);
    if (!member)
        return false;
    if (member->is_family)
        *index = letter;
    *end = (tac_end){member->number,
                     tac_read_port_name(at->reader, node, member->type, is_source, dot + 1)};
    return end->port != TAC_NONE;
}

static void add_wire(const scope *at, const yaml_node_t *node, tac_wire wanted, tac_wiring wiring)
{
    const tac_wire *wire = tac_type_add_wire(at->type, wanted);
    TAC_EXTEND(at->variant->wires, (size_t)wire->number + 1);
    if (at->variant->wires.items[wire->number])
        TAC_INCONSISTENT(at->reader, node, "these ports are already coupled on line %zu",
                         wire->line);
    at->variant->wires.items[wire->number] = (uint8_t)wiring;
}

static void couple(const scope *at, const yaml_node_t *node, char *source, char *target)
{
    tac_wire wire = {.line = tac_yaml_line(node)};
    char from = 0, to = 0;
    bool has_source = read_end(at, node, source, true, &wire.from, &from);
    if (!read_end(at, node, target, false, &wire.to, &to) || !has_source)
        return;
    tac_wiring wiring = from == '?' || to == '?'            ? TAC_OPTIONAL
                        : from && from == to && from != '*' ? TAC_PAIRED
                                                            : TAC_WIRED;
    bool feeds_back = wire.from.member != TAC_NONE && tac_end_port(at->type, wire.from)->is_signal;
    if (wire.from.member == wire.to.member && !feeds_back && (!from || wiring == TAC_PAIRED))
        TAC_INCONSISTENT(at->reader, node, "%s",
                         wire.from.member == TAC_NONE ? "an input cannot go straight to an output"
                                                      : "a component cannot be coupled to itself");
    else if (tac_end_port(at->type, wire.from)->is_signal !=
             tac_end_port(at->type, wire.to)->is_signal)
        TAC_INCONSISTENT(at->reader, node,
                         "a signal and an event port need a converter between them");
    else
        add_wire(at, node, wire, wiring);
}

/* "FROM -> TO", or [FROM, TO] for names that hold an arrow. */
static void read_coupling(const scope *at, yaml_node_t *node)
{
    tac_spec_reader *reader = at->reader;
    bool is_pair = tac_yaml_item_count(node) == 2;
    const char *first =
        tac_read_text(reader, is_pair ? tac_yaml_item(&reader->yaml, node, 0) : node, "a coupling");
    const char *second =
        is_pair ? tac_read_text(reader, tac_yaml_item(&reader->yaml, node, 1), "a coupling") : NULL;
    const char *arrow = first && !is_pair ? tac_find_arrow(first, &second) : NULL;
    if (first && !is_pair && !arrow)
        TAC_MALFORMED(reader, node, "'%s' has no arrow; write 'source.out -> target.in'", first);
    if (!first || !second)
        return;
    char *source = arrow ? tac_copy_trimmed(first, arrow) : tac_copy_text(first);
    char *target =
        arrow ? tac_copy_trimmed(second, second + strlen(second)) : tac_copy_text(second);
    couple(at, node, source, target);
    free(source);
    free(target);
}

static void read_select(const scope *at, yaml_node_t *list)
{
    for (size_t i = 0; i < tac_yaml_item_count(list) && at->reader->budget; i++) {
        const yaml_node_t *item = tac_yaml_item(&at->reader->yaml, list, i);
        const char *name = tac_read_text(at->reader, item, "a component's name");
        char index;
        const tac_spec_membership *member = name ? find_member(at, item, name, &index) : NULL;
        if (member)
            TAC_PUSH(at->variant->select, member->number);
    }
}

/* `own` holds what the phase adds to `common`. */
static void read_variant(const scope *at, yaml_node_t **common, yaml_node_t **own)
{
    yaml_node_t **levels[] = {common, own};
    TAC_EXTEND(at->variant->ports, at->type->ports.count);
    for (size_t level = 0; level < TAC_COUNT(levels); level++) {
        tac_read_ports(at->reader, at->type, levels[level], at->variant);
        read_components(at, levels[level][COMPONENTS]);
    }
    for (size_t level = 0; level < TAC_COUNT(levels); level++) {
        yaml_node_t *list = levels[level][COUPLINGS];
        for (size_t i = 0; i < tac_yaml_item_count(list) && at->reader->budget; i++) {
            yaml_node_t *item = tac_yaml_item(&at->reader->yaml, list, i);
            if (!tac_read_lost_dash(at->reader, list, item))
                read_coupling(at, item);
        }
    }
    read_select(at, own[SELECT] ? own[SELECT] : common[SELECT]);
}

static void read_executive(tac_spec_reader *reader, tac_type *type, yaml_node_t **values)
{
    const yaml_node_t *node = values[EXECUTIVE];
    const char *name = node ? tac_read_text(reader, node, "executive") : NULL;
    if (!node && values[PHASES])
        TAC_INCONSISTENT(reader, values[PHASES],
                         "these are an executive's phases: add 'executive: COMPONENT' to %s",
                         type->name);
    if (!name)
        return;
    tac_variant common = {0};
    scope at = {reader, type, &common};
    char index;
    read_components(&at, values[COMPONENTS]);
    tac_spec_membership *member = find_member(&at, node, name, &index);
    TAC_RELEASE(common.members);
    if (member && (member->is_family || !member->type->phases.count))
        TAC_INCONSISTENT(reader, node, "the executive '%s' must be one atomic model with phases",
                         name);
    else
        type->executive = member;
}

/* Sorts the pairs under "phases" by the executive's phase, as their position plus one. */
static void map_phases(tac_spec_reader *reader, tac_type *type, const yaml_node_t *phases,
                       size_t *positions)
{
    for (size_t i = 0, count = tac_read_pair_count(reader, phases, "phases"); i < count; i++) {
        const yaml_node_t *key = tac_yaml_key(&reader->yaml, phases, i);
        const char *text = tac_read_text(reader, key, "a phase's name");
        for (const char *end; text; text = *end ? end + 1 : NULL) {
            end = text + strcspn(text, "|");
            char *name = tac_copy_trimmed(text, end);
            uint32_t phase = tac_read_phase_name(reader, key, type->executive->type, name);
            if (phase != TAC_NONE && positions[phase])
                TAC_INCONSISTENT(reader, key, "the phase '%s' already has a structure on line %zu",
                                 name, type->variants.items[phase].line);
            if (phase != TAC_NONE) {
                positions[phase] = i + 1;
                type->variants.items[phase].line = tac_yaml_line(key);
            }
            free(name);
        }
    }
}

void tac_read_structure(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node)
{
    yaml_node_t *values[KEY_COUNT];
    (void)tac_read_fields(reader, node, "a structure", keys, KEY_COUNT, values);
    type->opaque = !values[COMPONENTS] && !values[COUPLINGS] && !values[PHASES];
    read_executive(reader, type, values);
    size_t count = type->executive ? type->executive->type->phases.count : 1;
    if (!tac_read_spend(reader, count))
        return;
    size_t *positions = tac_allocate(count, sizeof *positions), paid = 0;
    TAC_EXTEND(type->variants, count);
    if (type->executive)
        map_phases(reader, type, values[PHASES], positions);
    for (size_t i = 0; i < count && !reader->overspent; i++) {
        yaml_node_t *own[KEY_COUNT] = {0};
        if (positions[i])
            (void)read_phase_fields(reader, values[PHASES], positions[i] - 1, own);
        else
            type->variants.items[i].line = type->line;
        read_variant(&(scope){reader, type, &type->variants.items[i]}, values, own);
        /* Every phase has a place for each part of any other. */
        size_t size =
            count *
            (type->members.count * sizeof(tac_population) + type->wires.count + type->ports.count) /
            TAC_BYTES_AN_ENTRY;
        (void)tac_read_spend(reader, size - paid);
        paid = size;
    }
    for (size_t i = 0; i < count && !reader->overspent; i++) {
        TAC_EXTEND(type->variants.items[i].members, type->members.count);
        TAC_EXTEND(type->variants.items[i].wires, type->wires.count);
    }
    free(positions);
}
