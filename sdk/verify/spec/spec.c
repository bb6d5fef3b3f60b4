#include "verify/spec/spec.h"

#include "base/c_locale.h"

#include <stdarg.h>
#include <stdio.h>

/* A check looks names up at every event, and so few are found sooner without a hash. */
enum { MOST_PROBLEMS = 200, FEW_NAMES = 16 };

void tac_spec_note(tac_spec *spec, tactus_spec_severity severity, size_t line, const char *format,
                   ...)
{
    tac_error text;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(text.message, sizeof text.message, format, arguments);
    va_end(arguments);
    size_t place = 0;
    bool worst = true;
    for (size_t i = 0; i < spec->problems.count; i++) {
        const tactus_spec_problem *known = &spec->problems.items[i];
        if (known->line == line && strcmp(known->message, text.message) == 0)
            return;
        place += known->line <= line;
        worst &= known->severity < severity;
    }
    if (spec->problems.count >= MOST_PROBLEMS && !worst)
        return;
    TAC_EXTEND(spec->problems, spec->problems.count + 1);
    tactus_spec_problem *slot = &spec->problems.items[place];
    memmove(slot + 1, slot, (spec->problems.count - 1 - place) * sizeof *slot);
    *slot = (tactus_spec_problem){severity, line, tac_copy_text(text.message)};
}

static void put_position(tac_map *map, const char *name, size_t position)
{
    uint32_t *kept = TAC_NEW(uint32_t);
    *kept = (uint32_t)position;
    tac_map_put_name(map, name, kept);
}

static uint32_t get_position(const tac_map *map, const char *name)
{
    const uint32_t *position = tac_map_get_name(map, tac_text_bytes(name));
    return position ? *position : TAC_NONE;
}

void tac_type_add_port(tac_type *type, tac_spec_port port)
{
    put_position(port.is_output ? &type->outputs : &type->inputs, port.name, type->ports.count);
    TAC_PUSH(type->ports, port);
}

void tac_type_add_phase(tac_type *type, tac_phase phase)
{
    put_position(&type->phases_by_name, phase.name, type->phases.count);
    TAC_PUSH(type->phases, phase);
}

uint32_t tac_type_port(const tac_type *type, bool output, const char *name)
{
    if (type->ports.count > FEW_NAMES)
        return get_position(output ? &type->outputs : &type->inputs, name);
    for (uint32_t i = 0; i < type->ports.count; i++)
        if (type->ports.items[i].is_output == output &&
            tac_same_name(type->ports.items[i].name, name))
            return i;
    return TAC_NONE;
}

uint32_t tac_type_phase(const tac_type *type, const char *name)
{
    if (type->phases.count > FEW_NAMES)
        return get_position(&type->phases_by_name, name);
    for (uint32_t i = 0; i < type->phases.count; i++)
        if (tac_same_name(type->phases.items[i].name, name))
            return i;
    return TAC_NONE;
}

/* Leaves in `key` where the wire is or would go. Two ends do not fit one key, so a wire whose key
 * is taken has the next. */
static tac_wire *find_wire(const tac_type *type, tac_end from, tac_end to, uint64_t *key)
{
    *key = (tac_end_key(from) * UINT64_C(0x9e3779b97f4a7c15)) ^ tac_end_key(to);
    tac_wire *wire;
    while (
        (wire = tac_map_get(&type->wires_by_ends, *key)) &&
        (tac_end_key(wire->from) != tac_end_key(from) || tac_end_key(wire->to) != tac_end_key(to)))
        ++*key;
    return wire;
}

tac_wire *tac_type_wire(const tac_type *type, tac_end from, tac_end to)
{
    uint64_t key;
    return find_wire(type, from, to, &key);
}

tac_wire *tac_type_add_wire(tac_type *type, tac_wire wire)
{
    uint64_t key;
    tac_wire *kept = find_wire(type, wire.from, wire.to, &key);
    if (kept)
        return kept;
    kept = TAC_NEW(tac_wire);
    *kept = wire;
    kept->number = (uint32_t)type->wires.count;
    kept->next = tac_map_get(&type->wires_by_source, tac_end_key(wire.from));
    tac_map_put(&type->wires_by_source, tac_end_key(wire.from), kept);
    tac_map_put(&type->wires_by_ends, key, kept);
    TAC_PUSH(type->wires, kept);
    return kept;
}

tac_spec_membership *tac_type_member(const tac_type *type, const char *name)
{
    tactus_bytes whole = tac_text_bytes(name);
    const char *bracket = strchr(name, '[');
    if (bracket && name[whole.size - 1] == ']') {
        tac_spec_membership *family = tac_map_get_name(
            &type->members_by_name, (tactus_bytes){name, (size_t)(bracket - name)});
        if (family && family->is_family)
            return family;
    }
    tac_spec_membership *single = tac_map_get_name(&type->members_by_name, whole);
    return single && !single->is_family ? single : NULL;
}

static void release_behaviour(tac_type *type)
{
    for (size_t i = 0; i < type->phases.count; i++) {
        free(type->phases.items[i].name);
        free(type->phases.items[i].advance);
    }
    for (size_t i = 0; i < type->transitions.count; i++) {
        free(type->transitions.items[i].trigger);
        free(type->transitions.items[i].functions);
        free(type->transitions.items[i].text);
    }
    for (size_t i = 0; i < type->functions.count; i++)
        free(type->functions.items[i]);
    for (size_t i = 0; i < type->variables.count; i++) {
        free(type->variables.items[i].name);
        free(type->variables.items[i].initial);
    }
    for (size_t i = 0; i < type->clauses.count; i++)
        tac_clause_free(type->clauses.items[i]);
    TAC_RELEASE(type->variables);
    TAC_RELEASE(type->clauses);
    tac_map_release(&type->phases_by_name, free);
    TAC_RELEASE(type->phases);
    TAC_RELEASE(type->transitions);
    TAC_RELEASE(type->functions);
}

static void release_structure(tac_type *type)
{
    for (size_t i = 0; i < type->members.count; i++) {
        free(type->members.items[i]->name);
        free(type->members.items[i]);
    }
    for (size_t i = 0; i < type->wires.count; i++)
        free(type->wires.items[i]);
    for (size_t i = 0; i < type->variants.count; i++) {
        tac_variant *variant = &type->variants.items[i];
        TAC_RELEASE(variant->members);
        TAC_RELEASE(variant->wires);
        TAC_RELEASE(variant->ports);
        TAC_RELEASE(variant->select);
    }
    TAC_RELEASE(type->members);
    TAC_RELEASE(type->wires);
    TAC_RELEASE(type->variants);
    tac_map_release(&type->members_by_name, NULL);
    tac_map_release(&type->wires_by_source, NULL);
    tac_map_release(&type->wires_by_ends, NULL);
}

void tac_spec_drop_types(tac_spec *spec)
{
    for (size_t i = 0; i < spec->types.count; i++) {
        tac_type *type = spec->types.items[i];
        release_behaviour(type);
        release_structure(type);
        for (size_t j = 0; j < type->ports.count; j++)
            free(type->ports.items[j].name);
        TAC_RELEASE(type->ports);
        tac_map_release(&type->inputs, free);
        tac_map_release(&type->outputs, free);
        free(type->name);
        free(type->kind);
        free(type);
    }
    TAC_RELEASE(spec->types);
    tac_map_release(&spec->behaviours, NULL);
    tac_map_release(&spec->structures, NULL);
    spec->root = NULL;
}

void tac_spec_release(tac_spec *spec)
{
    tac_spec_drop_types(spec);
    for (size_t i = 0; i < spec->problems.count; i++)
        free((char *)spec->problems.items[i].message);
    TAC_RELEASE(spec->problems);
    free(spec->label);
    *spec = (tac_spec){0};
}
