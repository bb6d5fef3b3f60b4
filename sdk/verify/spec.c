#include "verify/spec.h"

#include "base/c_locale.h"

#include <stdarg.h>
#include <stdio.h>

enum { MOST_PROBLEMS = 200 };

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

uint32_t tac_type_port(const tac_type *type, bool output, const char *name)
{
    for (uint32_t i = 0; i < type->ports.count; i++)
        if (type->ports.items[i].is_output == output &&
            tac_same_name(type->ports.items[i].name, name))
            return i;
    return TAC_NONE;
}

uint32_t tac_type_phase(const tac_type *type, const char *name)
{
    for (uint32_t i = 0; i < type->phases.count; i++)
        if (tac_same_name(type->phases.items[i].name, name))
            return i;
    return TAC_NONE;
}

tac_wire *tac_type_wire(const tac_type *type, tac_end from, tac_end to)
{
    tac_wire *wire = tac_map_get(&type->wires_by_source, tac_end_key(from));
    while (wire && tac_end_key(wire->to) != tac_end_key(to))
        wire = wire->next;
    return wire;
}

tac_member *tac_type_member(const tac_type *type, const char *name)
{
    tactus_bytes whole = tac_text_bytes(name);
    const char *bracket = strchr(name, '[');
    if (bracket && name[whole.size - 1] == ']') {
        tac_member *family = tac_map_get_name(&type->members_by_name,
                                              (tactus_bytes){name, (size_t)(bracket - name)});
        if (family && family->is_family)
            return family;
    }
    tac_member *single = tac_map_get_name(&type->members_by_name, whole);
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
}

void tac_spec_release(tac_spec *spec)
{
    for (size_t i = 0; i < spec->types.count; i++) {
        tac_type *type = spec->types.items[i];
        release_behaviour(type);
        release_structure(type);
        for (size_t j = 0; j < type->ports.count; j++)
            free(type->ports.items[j].name);
        TAC_RELEASE(type->ports);
        free(type->name);
        free(type->kind);
        free(type);
    }
    for (size_t i = 0; i < spec->problems.count; i++)
        free((char *)spec->problems.items[i].message);
    TAC_RELEASE(spec->types);
    TAC_RELEASE(spec->problems);
    tac_map_release(&spec->behaviours, NULL);
    tac_map_release(&spec->structures, NULL);
    free(spec->label);
    *spec = (tac_spec){0};
}
