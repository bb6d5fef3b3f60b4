/* What a specification shows with no run: the phases that its own couplings can never lead to. A
 * value may be delayed for any time, so a port counts as live from the first way to emit on it. */
#include "verify/spec/spec.h"

/* Once both of its conditions hold, so does its result. A null condition always holds. */
typedef struct rule {
    const bool *conditions[2];
    bool *result;
    struct rule *next; /* of those that wait for the same condition */
} rule;

typedef TAC_VECTOR(rule) rule_list;

static void add_graph_rules(rule_list *rules, tac_type *type)
{
    bool *emitted[TAC_MOST_NAMED] = {0};
    for (size_t i = 0; i < type->ports.count; i++)
        if (type->ports.items[i].bit != TAC_OTHER_OUTPUT)
            emitted[__builtin_ctzll(type->ports.items[i].bit)] = &type->ports.items[i].live;
    for (size_t i = 0; i < type->transitions.count; i++) {
        const tac_transition *way = &type->transitions.items[i];
        const tac_phase *from = &type->phases.items[way->from];
        if (way->fires && isinf(from->least))
            continue;
        rule added = {
            {&from->reachable, way->input == TAC_NONE ? NULL : &type->ports.items[way->input].live},
            &type->phases.items[way->to].reachable};
        TAC_PUSH(*rules, added);
        for (uint64_t bits = way->may & ~TAC_OTHER_OUTPUT; bits; bits &= bits - 1) {
            added.result = emitted[__builtin_ctzll(bits)];
            TAC_PUSH(*rules, added);
        }
    }
}

static void add_network_rules(rule_list *rules, tac_type *type)
{
    for (size_t phase = 0; phase < type->variants.count; phase++) {
        const bool *reachable =
            type->executive ? &type->executive->type->phases.items[phase].reachable : NULL;
        for (size_t i = 0; i < type->wires.count; i++) {
            const tac_wire *wire = type->wires.items[i];
            if (!type->variants.items[phase].wires.items[i])
                continue;
            rule added = {{reachable, &tac_end_port(type, wire->from)->live},
                          &tac_end_port(type, wire->to)->live};
            TAC_PUSH(*rules, added);
        }
    }
}

static const bool *unmet_condition(const rule *of)
{
    for (size_t i = 0; i < TAC_COUNT(of->conditions); i++)
        if (of->conditions[i] && !*of->conditions[i])
            return of->conditions[i];
    return NULL;
}

/* A rule is looked at once, and once more for each condition that it has had to wait for. */
static void apply_rules(rule_list *rules)
{
    tac_map waiting = {0};
    TAC_VECTOR(rule *) due = {0};
    for (size_t i = 0; i < rules->count; i++)
        TAC_PUSH(due, &rules->items[i]);
    while (due.count) {
        rule *next = due.items[--due.count];
        const bool *unmet = unmet_condition(next);
        if (unmet) {
            next->next = tac_map_get(&waiting, (uintptr_t)unmet);
            tac_map_put(&waiting, (uintptr_t)unmet, next);
            continue;
        }
        *next->result = true;
        for (rule *freed = tac_map_remove(&waiting, (uintptr_t)next->result); freed;
             freed = freed->next)
            TAC_PUSH(due, freed);
    }
    TAC_RELEASE(due);
    tac_map_release(&waiting, NULL);
}

static void seed(const tac_spec *spec, tac_type *type)
{
    bool is_outermost = !type->used || type == spec->root;
    for (size_t i = 0; i < type->ports.count; i++) {
        tac_spec_port *port = &type->ports.items[i];
        port->live = port->is_output ? type->opaque : is_outermost;
    }
    for (size_t i = 0; i < type->phases.count; i++)
        type->phases.items[i].reachable = type->phases.items[i].initial;
}

/* What the transitions say of one phase. */
typedef struct phase_facts {
    bool fires, has_way_in;
    const char *dead_input; /* the first that keeps a reachable phase from leading to it */
} phase_facts;

static void explain_unreachable(tac_spec *spec, const tac_type *type, const tac_phase *phase,
                                const phase_facts *facts)
{
    tac_spec_note(spec, TACTUS_SPEC_WARNING, phase->line,
                  "the phase '%s' of %s is unreachable: %s%s", phase->name, type->name,
                  facts->dead_input   ? "nothing ever arrives on the input "
                  : facts->has_way_in ? "no reachable transition leads to it"
                                      : "no transition leads to it",
                  facts->dead_input ? facts->dead_input : "");
}

static void check_graph(tac_spec *spec, const tac_type *type)
{
    phase_facts *facts = tac_allocate(type->phases.count, sizeof *facts);
    for (size_t i = 0; i < type->transitions.count; i++) {
        const tac_transition *transition = &type->transitions.items[i];
        const tac_phase *from = &type->phases.items[transition->from];
        phase_facts *target = &facts[transition->to];
        facts[transition->from].fires |= transition->fires;
        target->has_way_in |= transition->to != transition->from;
        if (!target->dead_input && from->reachable && transition->input != TAC_NONE &&
            !type->ports.items[transition->input].live)
            target->dead_input = type->ports.items[transition->input].name;
        if (transition->fires && isinf(from->least))
            tac_spec_note(spec, TACTUS_SPEC_WARNING, transition->line,
                          "'%s' can never happen: the time advance of %s is infinite",
                          transition->text, from->name);
    }
    for (uint32_t i = 0; i < type->phases.count; i++) {
        const tac_phase *phase = &type->phases.items[i];
        if (!phase->reachable)
            explain_unreachable(spec, type, phase, &facts[i]);
        else if (!facts[i].fires && !isinf(phase->most) && !phase->final)
            tac_spec_note(spec, TACTUS_SPEC_WARNING, phase->line,
                          "the phase '%s' of %s ends after %s, but has no internal transition",
                          phase->name, type->name, phase->advance);
    }
    free(facts);
}

void tac_spec_analyse(tac_spec *spec)
{
    rule_list rules = {0};
    for (size_t i = 0; i < spec->types.count; i++) {
        tac_type *type = spec->types.items[i];
        seed(spec, type);
        (type->form == TAC_NETWORK ? add_network_rules : add_graph_rules)(&rules, type);
    }
    apply_rules(&rules);
    TAC_RELEASE(rules);
    /* What a malformed line left out would show here as faults that are not there. */
    for (size_t i = 0; i < spec->problems.count; i++)
        if (spec->problems.items[i].severity == TACTUS_SPEC_MALFORMED)
            return;
    for (size_t i = 0; i < spec->types.count; i++)
        check_graph(spec, spec->types.items[i]);
}
