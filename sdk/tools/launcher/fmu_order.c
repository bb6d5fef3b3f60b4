#include "tools/launcher/fmu_order.h"

#include <math.h>

/* A circle is cut at its least urgent connection. */
enum { UNORDERED, STORED, CONTINUOUS, MAY_BE_SHOWN, MAY_BE_PASSED_ON, SHOWN, PASSED_ON, SAMPLED };

typedef struct schedule {
    const tool_fmu_graph *graph;
    TAC_VECTOR(tool_fmu_port *) links; /* the inputs that one federate feeds */
    uint64_t searches;
} schedule;

static tool_fmu_node *source_of(const tool_fmu_port *link)
{
    return link->sources.items[0]->node;
}

static void offer_follower(tool_fmu_port *link, const char *variable, bool is_passed_on)
{
    tactus_fmu_dependency dependency =
        tactus_fmu_dependency_of(link->node->fmu, variable, link->connection.variable, false);
    int urgency = (dependency == TACTUS_FMU_DEPENDS ? SHOWN : MAY_BE_SHOWN) + is_passed_on;
    if (dependency && urgency > link->urgency) {
        link->urgency = urgency;
        link->follower = variable;
    }
}

static void find_follower(tool_fmu_port *link)
{
    const tool_fmu_node *node = link->node;
    const char *const *columns = node->options->variables;
    for (size_t i = 0; i < node->outputs.count; i++)
        offer_follower(link, node->outputs.items[i]->connection.variable, true);
    for (const char *const *name = columns; name && *name; name++)
        if (strcmp(*name, link->connection.variable) != 0)
            offer_follower(link, *name, false);
    const tactus_fmu_variable *variable;
    for (size_t i = 0; !columns && (variable = tactus_fmu_variable_at(node->fmu, i)); i++)
        if (strcmp(variable->causality, "output") == 0)
            offer_follower(link, variable->name, false);
}

static bool is_continuous(const tool_fmu_port *port)
{
    const tactus_fmu_variable *variable =
        tactus_fmu_find_variable(port->node->fmu, port->connection.variable);
    return strcmp(variable->variability, "continuous") == 0;
}

/* A discrete signal, a program's, or that of an FMU with longer steps, holds its value until it is
 * next sent. The value of the step's start is then the right one for all of the step. */
static void judge(tool_fmu_port *link, tool_coupling coupling)
{
    const tool_fmu_node *source = source_of(link);
    if (!link->node->fmu) {
        link->urgency = link->node->has_no_feedthrough ? STORED : SAMPLED;
        return;
    }
    find_follower(link);
    if (!link->urgency && source->fmu && is_continuous(link) &&
        is_continuous(link->sources.items[0]) &&
        !(tool_fmu_node_step(source) > tool_fmu_node_step(link->node)))
        link->urgency = CONTINUOUS;
    /* No iteration can take in a program. */
    if (coupling != TOOL_ITERATIVE || source->fmu || source->has_no_feedthrough ||
        !link->closes_circle)
        return;
    link->is_stuck = link->urgency == PASSED_ON;
    link->urgency = UNORDERED;
}

/* Whether the process of `goal` steps before that of `from`, or is it. */
static bool precedes(schedule *self, const tool_fmu_node *goal, tool_fmu_node *from)
{
    tool_fmu_graph pending = {0};
    uint64_t search = ++self->searches;
    TAC_PUSH(pending, from->leader);
    from->leader->search = search;
    while (pending.count && goal->leader->search != search) {
        const tool_fmu_node *leader = pending.items[--pending.count];
        for (size_t m = 0; m < leader->members.count; m++)
            for (size_t i = 0; i < leader->members.items[m]->inputs.count; i++) {
                const tool_fmu_port *input = leader->members.items[m]->inputs.items[i];
                if (!input->orders || source_of(input)->leader->search == search)
                    continue;
                source_of(input)->leader->search = search;
                TAC_PUSH(pending, source_of(input)->leader);
            }
    }
    TAC_RELEASE(pending);
    return goal->leader->search == search;
}

/* Takes the connections by urgency, but for those that would close a circle. Among equals, one to
 * an FMU that is earlier in the file comes last, so that this FMU steps first. */
static void assign_levels(schedule *self, bool orders_fmus)
{
    for (size_t i = 0; i < self->links.count; i++)
        self->links.items[i]->orders = false;
    for (int urgency = SAMPLED; urgency > UNORDERED; urgency--)
        for (size_t i = self->links.count; i--;) {
            tool_fmu_port *link = self->links.items[i];
            if (link->urgency == urgency && (orders_fmus || !link->node->fmu))
                link->orders = !precedes(self, link->node, source_of(link));
        }
    for (size_t n = 0; n < self->graph->count; n++)
        self->graph->items[n]->level = self->graph->items[n]->fmu ? 0 : TOOL_FIRST_PROGRAM_STEP;
    for (bool has_risen = true; has_risen;) {
        has_risen = false;
        for (size_t i = 0; i < self->links.count; i++) {
            const tool_fmu_port *link = self->links.items[i];
            tool_fmu_node *after = link->node->leader, *before = source_of(link)->leader;
            if (link->orders && after->level < before->level + tool_fmu_node_span(before)) {
                after->level = before->level + tool_fmu_node_span(before);
                has_risen = true;
            }
        }
    }
}

/* Members stay in the order of their ranks, and the first leads. */
static void unite(tool_fmu_node *a, tool_fmu_node *b)
{
    if (a == b)
        return;
    tool_fmu_node *leader = b->rank < a->rank ? b : a, *other = leader == a ? b : a;
    for (size_t m = 0; m < other->members.count; m++) {
        tool_fmu_node *member = other->members.items[m];
        size_t at = leader->members.count;
        TAC_PUSH(leader->members, member);
        for (; leader->members.items[at - 1]->rank > member->rank; at--)
            leader->members.items[at] = leader->members.items[at - 1];
        leader->members.items[at] = member;
        member->leader = leader;
    }
    other->members.count = 0;
}

static void form_processes(schedule *self, tool_coupling coupling)
{
    for (size_t i = 0; i < self->links.count; i++)
        self->links.items[i]->orders = self->links.items[i]->urgency > STORED;
    for (size_t i = 0; i < self->links.count; i++) {
        tool_fmu_port *link = self->links.items[i];
        tool_fmu_node *source = source_of(link);
        if (!link->node->fmu || !source->fmu)
            continue;
        if (coupling == TOOL_JOINT
                ? tool_fmu_node_integrates(link->node) && tool_fmu_node_integrates(source)
                : link->urgency && precedes(self, link->node, source))
            unite(link->node->leader, source->leader);
    }
}

void tool_fmu_graph_schedule(const tool_fmu_graph *graph, tool_coupling coupling,
                             bool is_one_process)
{
    schedule self = {graph};
    for (size_t n = 0; n < graph->count; n++) {
        tool_fmu_node *node = graph->items[n];
        node->leader = node;
        TAC_PUSH(node->members, node);
        for (size_t i = 0; i < node->inputs.count; i++)
            if (node->inputs.items[i]->sources.count == 1) {
                judge(node->inputs.items[i], coupling);
                TAC_PUSH(self.links, node->inputs.items[i]);
            }
    }
    assign_levels(&self, coupling != TOOL_PARALLEL);
    for (size_t n = 0; n < graph->count; n++)
        graph->items[n]->rank = graph->items[n]->level;
    for (size_t n = 1; is_one_process && n < graph->count; n++)
        if (graph->items[n]->fmu)
            unite(graph->items[0]->leader, graph->items[n]);
    if (coupling >= TOOL_ITERATIVE) {
        form_processes(&self, coupling);
        assign_levels(&self, true);
    }
    for (size_t i = 0; i < self.links.count; i++) {
        tool_fmu_port *link = self.links.items[i];
        bool is_inner = source_of(link)->leader == link->node->leader;
        if (is_inner)
            link->connection.source_member = source_of(link)->name;
        if (link->orders || (is_inner && link->urgency && !is_one_process))
            link->connection.timing = coupling == TOOL_ITERATIVE && link->urgency == CONTINUOUS
                                          ? TACTUS_FMU_STEP_MEAN
                                          : TACTUS_FMU_STEP_END;
    }
    TAC_RELEASE(self.links);
}
