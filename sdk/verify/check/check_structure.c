/* Compares a coupled model with the structure of its executive's phase. It takes counts alone, so
 * its cost follows the size of the specification and not that of the families. */
#include "verify/check/checker.h"

#include <inttypes.h>

typedef enum aspect { MATCHES, MEMBER, PORT, WIRE, ORDER } aspect;

/* The first thing that is not as the variant has it. */
typedef struct difference {
    aspect aspect;
    size_t number;
} difference;

static uint64_t count_at(const tac_checked_instance *network, tac_end end)
{
    return end.member == TAC_NONE ? 1 : network->members[end.member].count;
}

static bool is_wired_so(const tac_checked_instance *network, const tac_wire *wire,
                        tac_wiring wiring)
{
    const tac_checked_tally *tally = &network->wires[wire->number];
    if (wiring == TAC_UNWIRED || wiring == TAC_OPTIONAL)
        return wiring == TAC_OPTIONAL || !tally->count;
    uint64_t sources = count_at(network, wire->from), targets = count_at(network, wire->to);
    if (wiring == TAC_PAIRED)
        return tally->count == tally->paired && tally->count == sources && sources == targets;
    bool skips_itself = wire->from.member == wire->to.member &&
                        network->type->members.items[wire->from.member]->is_family;
    return tally->count == sources * (targets - skips_itself);
}

static const tac_checked_instance *instance_at(const tac_chain *link)
{
    return TAC_HOLDER(link, tac_checked_instance, sibling);
}

/* The position in the order of priority of the first member that comes too early, or NONE. */
static size_t find_disorder(const tac_checked_instance *network, const tac_variant *variant)
{
    int64_t last = INT64_MIN;
    for (size_t i = 0; i < variant->select.count; i++) {
        const tac_chain *head = &network->members[variant->select.items[i]].instances;
        if (tac_chain_is_empty(head))
            continue;
        if (instance_at(head->next)->priority < last)
            return i;
        last = instance_at(head->previous)->priority;
    }
    return TAC_NONE;
}

static difference compare(const tac_checked_instance *network, const tac_variant *variant)
{
    const tac_type *type = network->type;
    for (size_t i = 0; i < type->members.count; i++)
        if (network->members[i].count < variant->members.items[i].least ||
            network->members[i].count > variant->members.items[i].most)
            return (difference){MEMBER, i};
    for (size_t i = 0; i < type->ports.count; i++)
        if (network->sockets[i].present != variant->ports.items[i])
            return (difference){PORT, i};
    for (size_t i = 0; i < type->wires.count; i++)
        if (!is_wired_so(network, type->wires.items[i], variant->wires.items[i]))
            return (difference){WIRE, i};
    size_t position = find_disorder(network, variant);
    return (difference){position == TAC_NONE ? MATCHES : ORDER, position};
}

/* A network that differs, and the words that say in which phase. */
typedef struct suspect {
    tac_checker *checker;
    const tac_checked_instance *network;
    const tac_variant *variant;
    const char *when;
} suspect;

static void blame_lingering(tac_checker *checker, const tac_checked_instance *instance)
{
    const char *phase = tac_node_text(checker, instance->type, instance->node);
    tac_allow(checker, "removal in the instant in which it comes to %s", phase);
    tac_violate(checker, instance, "removal",
                instance->type->phases.items[instance->node->phases[0]].line,
                "it has come to the final phase %s, and is not removed", phase);
}

/* A component in a final phase that is one too many; null if there is none. */
static const tac_checked_instance *find_lingering(const suspect *at, size_t member)
{
    if (at->network->members[member].count <= at->variant->members.items[member].most)
        return NULL;
    TAC_EACH_LINK (link, &at->network->members[member].instances)
        if (instance_at(link)->node && instance_at(link)->node->final)
            return instance_at(link);
    return NULL;
}

static void blame_member(const suspect *at, size_t number)
{
    const tac_spec_membership *member = at->network->type->members.items[number];
    tac_population allowed = at->variant->members.items[number];
    uint64_t count = at->network->members[number].count;
    size_t line = allowed.line ? allowed.line : at->variant->line;
    at->checker->marks.member = member->number;
    if (!allowed.line || !member->is_family)
        tac_allow(at->checker, "%s %s%s", allowed.line ? "one" : "no", member->name, at->when);
    else if (allowed.most == UINT64_MAX)
        tac_allow(at->checker, "%s[%" PRIu64 "..]%s", member->name, allowed.least, at->when);
    else
        tac_allow(at->checker, "%s[%" PRIu64 "..%" PRIu64 "]%s", member->name, allowed.least,
                  allowed.most, at->when);
    if (member->is_family)
        tac_violate(at->checker, at->network, "component", line,
                    "it has %" PRIu64 " of the family %s%s", count, member->name, at->when);
    else
        tac_violate(at->checker, at->network, "component", line, "it %s the component %s%s",
                    count ? "has" : "lacks", member->name, at->when);
}

static void blame_port(const suspect *at, size_t number)
{
    const tac_spec_port *port = &at->network->type->ports.items[number];
    const char *side = port->is_output ? "output" : "input";
    bool present = at->network->sockets[number].present;
    tac_allow(at->checker, "%s %s %s%s", present ? "no" : "the", side, port->name, at->when);
    tac_violate(at->checker, at->network, "port", port->line, "it %s the %s %s%s",
                present ? "has" : "lacks", side, port->name, at->when);
}

/* The instances at one end of a wire, in turn; null at the end. */
static const tac_checked_instance *next_at(const tac_checked_instance *network, tac_end end,
                                           const tac_checked_instance *previous)
{
    if (end.member == TAC_NONE)
        return previous ? NULL : network;
    const tac_chain *head = &network->members[end.member].instances;
    const tac_chain *link = tac_chain_next(head, previous ? &previous->sibling : head);
    return link ? instance_at(link) : NULL;
}

/* Counts an instance's ties of the wire, and finds one that should not be there. */
static uint64_t count_ties(const tac_checked_instance *instance, const tac_wire *wire,
                           bool is_source, tac_wiring wiring, const tac_tie **surplus)
{
    const tac_checked_socket *socket = &instance->sockets[(is_source ? wire->from : wire->to).port];
    uint64_t count = 0;
    TAC_EACH_LINK (link, is_source ? &socket->leaving : &socket->entering) {
        const tac_tie *tie =
            is_source ? TAC_HOLDER(link, tac_tie, leaving) : TAC_HOLDER(link, tac_tie, entering);
        count += tie->wire == wire;
        if (tie->wire == wire && (wiring == TAC_UNWIRED || (wiring == TAC_PAIRED && !tie->paired)))
            *surplus = tie;
    }
    return count;
}

/* An instance at one end that has too few of the wire's ties. */
static const tac_checked_instance *find_lacking(const tac_checked_instance *network,
                                                const tac_wire *wire, bool is_source,
                                                tac_wiring wiring, const tac_tie **surplus)
{
    tac_end end = is_source ? wire->from : wire->to, other = is_source ? wire->to : wire->from;
    uint64_t wanted =
        wiring == TAC_PAIRED ? 1 : count_at(network, other) - (end.member == other.member);
    const tac_checked_instance *lacking = NULL;
    for (const tac_checked_instance *instance = NULL; (instance = next_at(network, end, instance));)
        if (count_ties(instance, wire, is_source, wiring, surplus) < wanted)
            lacking = instance;
    return lacking;
}

static void blame_wire(const suspect *at, size_t number)
{
    tac_checker *checker = at->checker;
    const tac_type *type = at->network->type;
    const tac_wire *wire = type->wires.items[number];
    tac_wiring wiring = at->variant->wires.items[number];
    const tac_tie *surplus = NULL;
    const tac_checked_instance *from = find_lacking(at->network, wire, true, wiring, &surplus);
    const tac_checked_instance *to = find_lacking(at->network, wire, false, wiring, &surplus);
    checker->marks.wire = wire->number;
    tac_allow(checker, "%s%s%s%s", wiring == TAC_UNWIRED ? "no coupling " : "",
              tac_tie_text(checker, type, wire, NULL, NULL),
              wiring == TAC_PAIRED ? " between members of the same index" : "", at->when);
    tac_violate(checker, at->network, "coupling", wire->line, "it %s the coupling %s%s",
                surplus ? "has" : "lacks",
                tac_tie_text(checker, type, wire, surplus ? surplus->from : from,
                             surplus ? surplus->to : to),
                at->when);
}

static void blame_order(const suspect *at, size_t position)
{
    tac_spec_membership *const *members = at->network->type->members.items;
    const uint32_t *order = at->variant->select.items;
    const char *listed = members[order[0]]->name;
    for (size_t i = 1; i < at->variant->select.count; i++)
        listed = tac_keep(at->checker, tac_format("%s, %s", listed, members[order[i]]->name));
    at->checker->marks.member = order[position];
    tac_allow(at->checker, "the order of priority %s%s", listed, at->when);
    tac_violate(at->checker, at->network, "select", at->variant->line,
                "%s comes too early in its order of priority%s", members[order[position]]->name,
                at->when);
}

static void blame(tac_checker *checker, const tac_checked_instance *network, uint32_t phase)
{
    static void (*const blamers[])(const suspect *, size_t) = {NULL, blame_member, blame_port,
                                                               blame_wire, blame_order};
    const tac_type *type = network->type;
    suspect at = {checker, network, &type->variants.items[phase], ""};
    if (type->executive)
        at.when =
            tac_keep(checker, tac_format(" while %s is in the phase %s", type->executive->name,
                                         type->executive->type->phases.items[phase].name));
    difference found = compare(network, at.variant);
    const tac_checked_instance *lingering =
        found.aspect == MEMBER ? find_lingering(&at, found.number) : NULL;
    if (lingering) {
        blame_lingering(checker, lingering);
        return;
    }
    checker->marks.type = type;
    checker->marks.phase = phase;
    if (found.aspect != MATCHES)
        blamers[found.aspect](&at, found.number);
}

/* An executive that does not tell its phase gives it away by the structure. */
static void narrow(tac_checker *checker, const tac_checked_instance *network,
                   tac_checked_instance *executive)
{
    const tac_vertex *node = executive->node;
    uint8_t *flags = tac_allocate(executive->type->phases.count, 1);
    bool any = false;
    for (size_t i = 0; i < node->count; i++)
        any |= flags[node->phases[i]] =
            compare(network, &network->type->variants.items[node->phases[i]]).aspect == MATCHES;
    if (!any)
        blame(checker, network, node->phases[0]);
    else if ((node = tac_check_node(checker, executive->type, flags)))
        executive->node = node;
    free(flags);
}

static tac_checked_instance *executive_of(const tac_checked_instance *network)
{
    const tac_spec_membership *member = network->type->executive;
    if (!member || !network->members[member->number].count)
        return NULL;
    return TAC_HOLDER(network->members[member->number].instances.next, tac_checked_instance,
                      sibling);
}

static void settle(tac_checker *checker, const tac_checked_instance *network)
{
    const tac_type *type = network->type;
    tac_checked_instance *executive = executive_of(network);
    if (executive && !executive->node)
        return; /* it runs in another federate */
    uint32_t phase = executive ? executive->node->phases[0] : 0;
    if (executive && executive->node->count > 1)
        narrow(checker, network, executive);
    else if (compare(network, &type->variants.items[phase]).aspect != MATCHES)
        blame(checker, network, phase);
}

void tac_check_settle(tac_checker *checker)
{
    while (!tac_chain_is_empty(&checker->unsettled) && checker->verdict == TACTUS_OK) {
        tac_checked_instance *network =
            TAC_HOLDER(checker->unsettled.next, tac_checked_instance, waiting);
        tac_chain_remove(&network->waiting);
        settle(checker, network);
    }
}

void tac_check_end_instant(tac_checker *checker)
{
    if (!tac_chain_is_empty(&checker->leaving) && checker->verdict == TACTUS_OK)
        blame_lingering(checker, TAC_HOLDER(checker->leaving.next, tac_checked_instance, waiting));
}

void tac_check_move(tac_checker *checker, tac_checked_tag tag)
{
    tac_check_settle(checker);
    if (tag.time != checker->tag.time) {
        tac_check_end_instant(checker);
        if (checker->audits)
            tac_audit_move(checker, tag.time);
    }
    if (checker->verdict == TACTUS_OK)
        checker->tag = tag;
}
