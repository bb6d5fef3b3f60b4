/* The run's structure as its events tell it. What no phase of the specification has is a violation
 * at once; the rest is counted, and compared when the step is over. */
#include "verify/check/checker.h"

void tac_check_unsettle(tac_checker *checker, tac_checked_instance *coupled)
{
    if (coupled && coupled->is_checked && !coupled->waiting.next)
        tac_chain_insert(&checker->unsettled, &coupled->waiting);
}

static bool is_of_kind(const tac_type *type, const char *kind)
{
    return type->form == TAC_NETWORK
               ? !kind
               : kind && (tac_same_name(type->kind, kind) || tac_same_name(type->name, kind));
}

static size_t member_count(const tac_checked_instance *coupled)
{
    return coupled->is_checked ? coupled->type->members.count : 0;
}

static tac_checked_tally *tally_of(const tac_checked_instance *instance)
{
    return &instance->parent->members[instance->member ? instance->member->number
                                                       : member_count(instance->parent)];
}

/* Where no structure says what a model is, its kind or its name does. */
static tac_type *type_by_name(const tac_spec *spec, const tac_checked_instance *parent,
                              const char *name, const char *kind)
{
    if (kind)
        return tac_map_get_name(&spec->behaviours, tac_text_bytes(kind));
    tac_type *named = tac_map_get_name(&spec->structures, tac_text_bytes(name));
    return parent ? NULL : named && (!named->used || !spec->root) ? named : spec->root;
}

/* Its sockets, its tallies and its name follow it in memory. */
static tac_checked_instance *new_instance(tac_checker *checker, tac_type *type, const char *name,
                                          bool is_atomic)
{
    bool is_checked = type && !type->opaque;
    size_t sockets = type ? type->ports.count : 0, name_size = strlen(name) + 1;
    size_t members = is_atomic ? 0 : 1 + (is_checked ? type->members.count : 0);
    size_t tallies = members + (is_checked ? type->wires.count : 0);
    size_t size = sizeof(tac_checked_instance) + sockets * sizeof(tac_checked_socket) +
                  tallies * sizeof(tac_checked_tally) + name_size;
    tac_checked_instance *instance = tac_slab_take(&checker->slab, size);
    instance->size = size;
    instance->type = type;
    instance->is_atomic = is_atomic;
    instance->is_checked = is_checked;
    instance->members = (tac_checked_tally *)(instance->sockets + sockets);
    instance->wires = instance->members + members;
    instance->name = memcpy(instance->members + tallies, name, name_size);
    instance->priority = ++checker->priorities;
    return instance;
}

static void refuse_component(tac_checker *checker, const tac_checked_instance *instance,
                             const char *kind)
{
    const tac_type *type = instance->parent->type;
    for (size_t i = 0; i < type->members.count; i++) {
        const tac_spec_membership *member = type->members.items[i];
        tac_allow(checker, "%s%s: %s", member->name, member->is_family ? "[]" : "",
                  member->type->name);
    }
    checker->marks.type = type;
    tac_violate(checker, instance, "component", type->line,
                "it is added as %s%s, but %s has no such component",
                kind ? "an atomic model of the kind " : "a coupled model", kind ? kind : "",
                type->name);
}

tac_checked_instance *tac_check_add(tac_checker *checker, tac_checked_instance *parent,
                                    const char *name, const char *kind)
{
    bool is_specified = parent && parent->is_checked;
    const tac_spec_membership *member = is_specified ? tac_type_member(parent->type, name) : NULL;
    while (member && !is_of_kind(member->type, kind))
        member = member->namesake;
    tac_type *type = member         ? member->type
                     : is_specified ? NULL
                                    : type_by_name(checker->spec, parent, name, kind);
    tac_checked_instance *instance = new_instance(checker, type, name, kind != NULL);
    instance->parent = parent;
    instance->member = member;
    checker->atomic_models += instance->is_atomic;
    if (parent) {
        tac_checked_tally *tally = tally_of(instance);
        tac_chain_insert(&tally->instances, &instance->sibling);
        tally->count++;
    }
    if (is_specified && !member)
        refuse_component(checker, instance, kind);
    tac_remember(checker, (tac_memory){.kind = TACTUS_DEVS_ON_ADD, .instance = instance});
    tac_check_unsettle(checker, parent);
    if (!kind)
        tac_check_unsettle(checker, instance);
    return instance;
}

static void untie(tac_checker *checker, tac_tie *tie)
{
    tac_checked_tally *tally = &tie->network->wires[tie->wire->number];
    tally->count--;
    tally->paired -= tie->paired;
    tac_chain_remove(&tie->leaving);
    tac_chain_remove(&tie->entering);
    tac_slab_give(&checker->slab, tie, sizeof *tie);
}

/* The first component from the tally at `position` on. */
static tac_checked_instance *first_from(const tac_checked_instance *coupled, size_t position)
{
    for (; !coupled->is_atomic && position <= member_count(coupled); position++)
        if (!tac_chain_is_empty(&coupled->members[position].instances))
            return TAC_HOLDER(coupled->members[position].instances.next, tac_checked_instance,
                              sibling);
    return NULL;
}

static tac_checked_instance *deepest(tac_checked_instance *instance)
{
    for (tac_checked_instance *inner; (inner = first_from(instance, 0));)
        instance = inner;
    return instance;
}

/* Components come before their parents, so `visit` may free each. */
static void walk(tac_checker *checker, tac_checked_instance *top,
                 void (*visit)(tac_checker *, tac_checked_instance *))
{
    for (tac_checked_instance *instance = deepest(top), *next; instance != top; instance = next) {
        tac_checked_tally *tally = tally_of(instance);
        tac_chain *link = tac_chain_next(&tally->instances, &instance->sibling);
        next = link ? TAC_HOLDER(link, tac_checked_instance, sibling)
                    : first_from(instance->parent, (size_t)(tally - instance->parent->members) + 1);
        next = next ? deepest(next) : instance->parent;
        visit(checker, instance);
    }
    visit(checker, top);
}

static void withdraw(tac_checker *checker, tac_checked_instance *instance)
{
    for (size_t i = 0; instance->type && i < instance->type->ports.count; i++) {
        tac_checked_socket *socket = &instance->sockets[i];
        while (!tac_chain_is_empty(&socket->leaving))
            untie(checker, TAC_HOLDER(socket->leaving.next, tac_tie, leaving));
        while (!tac_chain_is_empty(&socket->entering))
            untie(checker, TAC_HOLDER(socket->entering.next, tac_tie, entering));
    }
    tac_chain_remove(&instance->waiting);
    if (checker->audits)
        tac_audit_forget(checker, instance);
    checker->forget(checker, instance);
}

static void discard(tac_checker *checker, tac_checked_instance *instance)
{
    if (instance->values)
        tac_check_values_discard(checker, instance);
    tac_slab_give(&checker->slab, instance, instance->size);
}

static void check_departure(tac_checker *checker, const tac_checked_instance *instance)
{
    const tac_type *type = instance->type;
    for (size_t i = 0; i < instance->node->count; i++)
        if (type->phases.items[instance->node->phases[i]].final)
            return;
    for (size_t i = 0; i < type->phases.count; i++)
        if (type->phases.items[i].final)
            tac_allow(checker, "removal in the final phase %s", type->phases.items[i].name);
    tac_violate(checker, instance, "removal", type->phases.items[instance->node->phases[0]].line,
                "it is removed in the phase %s, which is not final",
                tac_node_text(checker, type, instance->node));
}

void tac_check_remove(tac_checker *checker, tac_checked_instance *instance)
{
    if (instance->node && instance->type->has_final)
        check_departure(checker, instance);
    walk(checker, instance, withdraw);
    tally_of(instance)->count--;
    tac_chain_remove(&instance->sibling);
    tac_check_unsettle(checker, instance->parent);
    tac_remember(checker, (tac_memory){.kind = TACTUS_DEVS_ON_REMOVE, .instance = instance});
    /* Each removal is an event, so one that is this many removals old has left the history. */
    tac_checked_instance **oldest = &checker->retired[checker->removals++ % TAC_HISTORY];
    if (*oldest)
        walk(checker, *oldest, discard);
    *oldest = instance;
}

void tac_check_priority(tac_checker *checker, tac_checked_instance *instance)
{
    tac_chain *head = &tally_of(instance)->instances;
    tac_chain_remove(&instance->sibling);
    tac_chain_insert(head->next, &instance->sibling);
    instance->priority = -++checker->priorities;
    tac_check_unsettle(checker, instance->parent);
    tac_remember(checker, (tac_memory){.kind = TACTUS_DEVS_ON_PRIORITY, .instance = instance});
}

void tac_check_port(tac_checker *checker, tac_checked_instance *coupled, unsigned kind,
                    const char *name)
{
    if (!coupled->is_checked)
        return;
    bool output = kind & (TACTUS_DEVS_ON_ADD_OUTPUT | TACTUS_DEVS_ON_REMOVE_OUTPUT);
    const tac_type *type = coupled->type;
    uint32_t port = tac_type_port(type, output, name);
    if (port == TAC_NONE) {
        for (size_t i = 0; i < type->ports.count; i++)
            if (type->ports.items[i].is_output == output)
                tac_allow(checker, "the %s %s", output ? "output" : "input",
                          type->ports.items[i].name);
        tac_violate(checker, coupled, "port", type->line,
                    "it has the %s %s, which is not specified", output ? "output" : "input", name);
        return;
    }
    coupled->sockets[port].present = kind & (TACTUS_DEVS_ON_ADD_INPUT | TACTUS_DEVS_ON_ADD_OUTPUT);
    tac_check_unsettle(checker, coupled);
    tac_remember(checker, (tac_memory){.kind = kind, .number = port, .instance = coupled});
}

static tac_end end_of(const tac_checked_instance *network, const tac_checked_instance *at,
                      bool is_source, const char *port)
{
    return (tac_end){at == network ? TAC_NONE : at->member->number,
                     tac_type_port(at->type, is_source != (at == network), port)};
}

static void refuse_coupling(tac_checker *checker, const tac_checked_instance *network,
                            const tac_checked_instance *from, const char *from_port,
                            const tac_checked_instance *to, const char *to_port)
{
    const tac_type *type = network->type;
    tac_end source = end_of(network, from, true, from_port),
            target = end_of(network, to, false, to_port);
    size_t line = type->line;
    for (size_t i = 0; i < type->wires.count; i++) {
        const tac_wire *wire = type->wires.items[i];
        bool same_source = tac_end_key(wire->from) == tac_end_key(source);
        if (same_source || tac_end_key(wire->to) == tac_end_key(target))
            tac_allow(checker, "%s", tac_tie_text(checker, type, wire, NULL, NULL));
        if (same_source) {
            line = wire->line;
            checker->marks.wire = wire->number;
        }
    }
    checker->marks.member = source.member;
    tac_violate(checker, network, "coupling", line,
                "it couples %s%s%s -> %s%s%s, which is not specified",
                from == network ? "" : from->name, from == network ? "" : ".", from_port,
                to == network ? "" : to->name, to == network ? "" : ".", to_port);
}

/* Both ends' lists are searched in step, so the shorter one bounds the work. */
static tac_tie *find_tie(const tac_wire *wire, const tac_checked_instance *from,
                         const tac_checked_instance *to)
{
    const tac_chain *leaving = &from->sockets[wire->from.port].leaving;
    const tac_chain *entering = &to->sockets[wire->to.port].entering;
    for (const tac_chain *out = leaving, *in = entering;
         (out = tac_chain_next(leaving, out)) && (in = tac_chain_next(entering, in));) {
        tac_tie *ties[] = {TAC_HOLDER(out, tac_tie, leaving), TAC_HOLDER(in, tac_tie, entering)};
        for (size_t i = 0; i < TAC_COUNT(ties); i++)
            if (ties[i]->wire == wire && ties[i]->from == from && ties[i]->to == to)
                return ties[i];
    }
    return NULL;
}

static bool have_same_index(const tac_checked_instance *a, const tac_checked_instance *b)
{
    return a->member && b->member && a->member->is_family && b->member->is_family &&
           strcmp(strchr(a->name, '['), strchr(b->name, '[')) == 0;
}

bool tac_check_coupling(tac_checker *checker, tac_checked_instance *network, bool adding,
                        tac_checked_instance *from, const char *from_port, tac_checked_instance *to,
                        const char *to_port)
{
    if (!network->is_checked)
        return true;
    const tac_wire *wire = tac_type_wire(network->type, end_of(network, from, true, from_port),
                                         end_of(network, to, false, to_port));
    if (!wire && adding)
        refuse_coupling(checker, network, from, from_port, to, to_port);
    tac_tie *tie = wire ? find_tie(wire, from, to) : NULL;
    if (!wire || adding == (tie != NULL))
        return !wire && adding;
    if (adding) {
        tie = tac_slab_take(&checker->slab, sizeof *tie);
        *tie = (tac_tie){.network = network,
                         .from = from,
                         .to = to,
                         .wire = wire,
                         .paired = from != network && to != network && have_same_index(from, to)};
        tac_chain_insert(&from->sockets[wire->from.port].leaving, &tie->leaving);
        tac_chain_insert(&to->sockets[wire->to.port].entering, &tie->entering);
        network->wires[wire->number].count++;
        network->wires[wire->number].paired += tie->paired;
    } else {
        untie(checker, tie);
    }
    tac_check_unsettle(checker, network);
    tac_remember(checker,
                 (tac_memory){.kind = adding ? TACTUS_DEVS_ON_COUPLE : TACTUS_DEVS_ON_UNCOUPLE,
                              .instance = from,
                              .other = to,
                              .first = wire});
    return true;
}
