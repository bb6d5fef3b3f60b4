#include "tools/launcher/fmu_graph.h"

#include "base/buffer.h"
#include "base/map.h"

/* A program's first values come in round 0, or in round 1 if it is a DEVS model. */
enum { ROUND_AFTER_PROGRAMS = 2, MOST_LOOPS = 20, MOST_NAMED = 12 };

typedef TAC_VECTOR(tool_fmu_port *) port_list;

static char *copy_or_null(const char *text)
{
    return text ? tac_copy_text(text) : NULL;
}

void tool_fmu_node_add(tool_fmu_node *node, const tactus_fmu_connection *connection, size_t line)
{
    tool_fmu_port *port = TAC_NEW(tool_fmu_port);
    *port = (tool_fmu_port){node, line, *connection};
    tactus_fmu_connection *kept = &port->connection;
    kept->variable = tac_copy_text(kept->variable);
    kept->object_class = tac_copy_text(kept->object_class);
    kept->attribute = tac_copy_text(kept->attribute);
    kept->object = copy_or_null(kept->object);
    kept->encoding = copy_or_null(kept->encoding);
    kept->map = copy_or_null(kept->map);
    port->factor = kept->factor ? *kept->factor : 1;
    kept->factor = &port->factor;
    if (kept->is_input)
        TAC_PUSH(node->inputs, port);
    else
        TAC_PUSH(node->outputs, port);
}

static void free_ports(tool_fmu_port **ports, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const tactus_fmu_connection *kept = &ports[i]->connection;
        const char *texts[] = {kept->variable, kept->object_class, kept->attribute,
                               kept->object,   kept->encoding,     kept->map};
        for (size_t k = 0; k < TAC_COUNT(texts); k++)
            free((void *)texts[k]);
        TAC_RELEASE(ports[i]->sources);
        free(ports[i]);
    }
    free(ports);
}

void tool_fmu_node_release(tool_fmu_node *node)
{
    free_ports(node->inputs.items, node->inputs.count);
    free_ports(node->outputs.items, node->outputs.count);
    TAC_RELEASE(node->members);
}

bool tool_fmu_node_integrates(const tool_fmu_node *node)
{
    if (!node->fmu)
        return false;
    return node->options->kind ? node->options->kind == TACTUS_FMU_MODEL_EXCHANGE
                               : !tactus_fmu_describe(node->fmu)->co_simulation;
}

double tool_fmu_node_step(const tool_fmu_node *node)
{
    return node->options->step || !node->fmu ? node->options->step
                                             : tactus_fmu_describe(node->fmu)->step;
}

const tool_fmu_port *tool_fmu_node_input(const tool_fmu_node *node, const char *name)
{
    for (size_t i = 0; i < node->inputs.count; i++)
        if (strcmp(node->inputs.items[i]->connection.variable, name) == 0)
            return node->inputs.items[i];
    return NULL;
}

/* Whether the name is `outer`, or that with a dot and more. */
static bool is_within(const char *name, const char *outer)
{
    size_t length = strlen(outer);
    return strncmp(name, outer, length) == 0 && (!name[length] || name[length] == '.');
}

/* The two have one attribute name. An output's object is named after its federate by default. */
static bool feeds(const tool_fmu_port *output, const tool_fmu_port *input)
{
    const tactus_fmu_connection *from = &output->connection, *to = &input->connection;
    return output->node != input->node && is_within(from->object_class, to->object_class) &&
           (!to->object || (from->object ? strcmp(from->object, to->object) == 0
                                         : is_within(to->object, output->node->name)));
}

static void free_list(void *list)
{
    TAC_RELEASE(*(port_list *)list);
    free(list);
}

static void find_sources(const tool_fmu_graph *graph)
{
    tac_map by_attribute = {0};
    for (size_t n = 0; n < graph->count; n++)
        for (size_t i = 0; i < graph->items[n]->outputs.count; i++) {
            tool_fmu_port *output = graph->items[n]->outputs.items[i];
            const char *name = output->connection.attribute;
            port_list *list = tac_map_get_name(&by_attribute, tac_text_bytes(name));
            if (!list)
                tac_map_put_name(&by_attribute, name, list = TAC_NEW(port_list));
            TAC_PUSH(*list, output);
        }
    for (size_t n = 0; n < graph->count; n++)
        for (size_t i = 0; i < graph->items[n]->inputs.count; i++) {
            tool_fmu_port *input = graph->items[n]->inputs.items[i];
            const port_list *list =
                tac_map_get_name(&by_attribute, tac_text_bytes(input->connection.attribute));
            for (size_t k = 0; list && k < list->count; k++)
                if (feeds(list->items[k], input))
                    TAC_PUSH(input->sources, list->items[k]);
        }
    tac_map_release(&by_attribute, free_list);
}

/* Walks upstream from the node, and marks the inputs on the way that the node itself feeds. */
static void find_circles(tool_fmu_node *start)
{
    tool_fmu_graph pending = {0};
    TAC_PUSH(pending, start);
    start->seen_from = start;
    while (pending.count) {
        const tool_fmu_node *node = pending.items[--pending.count];
        for (size_t i = 0; i < node->inputs.count; i++) {
            tool_fmu_port *input = node->inputs.items[i];
            for (size_t k = 0; k < input->sources.count; k++) {
                tool_fmu_node *source = input->sources.items[k]->node;
                input->closes_circle |= source == start;
                if (source->seen_from != start)
                    TAC_PUSH(pending, source);
                source->seen_from = start;
            }
        }
    }
    TAC_RELEASE(pending);
}

/* A program samples its inputs once in an instant, so no algebraic loop runs through it. */
static tactus_fmu_dependency dependency(const tool_fmu_port *output, const tool_fmu_port *input,
                                        bool initializing)
{
    if (!output->node->fmu)
        return TACTUS_FMU_INDEPENDENT;
    return tactus_fmu_dependency_of(output->node->fmu, output->connection.variable,
                                    input->connection.variable, initializing);
}

/* Asked for one output, many FMUs compute them all. So an output waits for every input that can
 * come first, and not only for those that it needs. A program acts only once, so a circle through
 * it is cut at the FMU that it feeds, unless it can do without its inputs. */
static bool awaits(const tool_fmu_port *output, const tool_fmu_port *input)
{
    if (!output || !output->node->fmu)
        return input->orders;
    if (!input->closes_circle)
        return true;
    const tool_fmu_node *source = input->sources.items[0]->node;
    return (source->fmu || (source->has_no_feedthrough && input->orders)) &&
           dependency(output, input, true);
}

static void order(tool_fmu_port *output);

/* For a program `output` may be null. */
static uint32_t find_round(const tool_fmu_node *node, const tool_fmu_port *output)
{
    uint32_t round = node->fmu ? 0 : TOOL_FIRST_PROGRAM_STEP;
    for (size_t i = 0; i < node->inputs.count; i++) {
        const tool_fmu_port *input = node->inputs.items[i];
        if (!awaits(output, input))
            continue;
        if (!input->sources.count && round < ROUND_AFTER_PROGRAMS)
            round = ROUND_AFTER_PROGRAMS;
        for (size_t k = 0; k < input->sources.count; k++) {
            tool_fmu_port *source = input->sources.items[k];
            order(source);
            uint32_t next = source->connection.first_round + tool_fmu_node_span(source->node);
            if (source->visit == TOOL_DONE && next > round)
                round = next;
        }
    }
    return round;
}

/* A loop is cut where the walk meets it again. */
static void order(tool_fmu_port *output)
{
    if (output->visit != TOOL_UNSEEN)
        return;
    output->visit = TOOL_ON_PATH;
    output->connection.first_round = find_round(output->node, output);
    output->visit = TOOL_DONE;
}

void tool_fmu_graph_link(const tool_fmu_graph *graph)
{
    find_sources(graph);
    for (size_t n = 0; n < graph->count; n++)
        find_circles(graph->items[n]);
}

uint32_t tool_fmu_graph_order(const tool_fmu_graph *graph)
{
    uint32_t latest = 0;
    for (size_t n = 0; n < graph->count; n++)
        for (size_t i = 0; i < graph->items[n]->outputs.count; i++) {
            tool_fmu_port *output = graph->items[n]->outputs.items[i];
            order(output);
            if (output->connection.first_round > latest)
                latest = output->connection.first_round;
        }
    for (size_t n = 0; n < graph->count; n++)
        if (!graph->items[n]->fmu)
            graph->items[n]->first_round = find_round(graph->items[n], NULL);
    return latest;
}

typedef struct search {
    tactus_fmu_dependency least; /* that counts */
    port_list path;              /* upstream: an output, an input that it follows, and so on */
    const char *file, *outcome;
    tac_words *warnings;
    size_t found;
} search;

static void append_port(char **text, const tool_fmu_port *port)
{
    char *longer = tac_format("%s -> %s.%s", *text, port->node->name, port->connection.variable);
    free(*text);
    *text = longer;
}

/* The path has come back to `output`. Loops that share a variable get one warning. */
static void report(search *self, const tool_fmu_port *output)
{
    tool_fmu_port **path = self->path.items;
    size_t first = self->path.count;
    do {
        if (path[--first]->is_in_reported_loop)
            return;
    } while (path[first] != output);
    char *names = tac_format("%s.%s", output->node->name, output->connection.variable);
    const tool_fmu_port *undeclared = NULL;
    for (size_t i = self->path.count; i-- > first;) {
        path[i]->is_in_reported_loop = true;
        if (self->path.count - i <= MOST_NAMED)
            append_port(&names, path[i]);
        if (!path[i]->connection.is_input &&
            dependency(path[i], path[i + 1], false) == TACTUS_FMU_MAY_DEPEND)
            undeclared = path[i];
    }
    char *doubt = undeclared ? tac_format(", unless %s.%s, whose FMU declares no dependencies for "
                                          "it, has no direct feedthrough",
                                          undeclared->node->name, undeclared->connection.variable)
                             : tac_copy_text("");
    if (self->found++ < MOST_LOOPS)
        tac_words_add(self->warnings,
                      tac_format("%s:%zu: an algebraic loop: %s%s%s. %s", self->file,
                                 path[first + 1]->line, names,
                                 self->path.count - first > MOST_NAMED ? " -> ..." : "", doubt,
                                 self->outcome));
    free(doubt);
    free(names);
}

static void follow(search *self, tool_fmu_port *output)
{
    if (output->visit == TOOL_ON_PATH)
        report(self, output);
    if (output->visit != TOOL_UNSEEN)
        return;
    output->visit = TOOL_ON_PATH;
    TAC_PUSH(self->path, output);
    for (size_t i = 0; i < output->node->inputs.count; i++) {
        tool_fmu_port *input = output->node->inputs.items[i];
        if (!input->closes_circle || dependency(output, input, false) < self->least)
            continue;
        TAC_PUSH(self->path, input);
        for (size_t k = 0; k < input->sources.count; k++)
            follow(self, input->sources.items[k]);
        self->path.count--;
    }
    self->path.count--;
    output->visit = TOOL_DONE;
}

static void search_all(search *self, const tool_fmu_graph *graph, tactus_fmu_dependency least)
{
    self->least = least;
    for (size_t n = 0; n < graph->count; n++)
        for (size_t i = 0; i < graph->items[n]->outputs.count; i++)
            graph->items[n]->outputs.items[i]->visit = TOOL_UNSEEN;
    for (size_t n = 0; n < graph->count; n++)
        for (size_t i = 0; i < graph->items[n]->outputs.count; i++)
            follow(self, graph->items[n]->outputs.items[i]);
}

void tool_fmu_graph_report_loops(const tool_fmu_graph *graph, const char *path, const char *outcome,
                                 tac_words *warnings)
{
    search self = {.file = path, .outcome = outcome, .warnings = warnings};
    /* A loop that is certain must not hide behind one that is only possible. */
    search_all(&self, graph, TACTUS_FMU_DEPENDS);
    search_all(&self, graph, TACTUS_FMU_MAY_DEPEND);
    if (self.found > MOST_LOOPS)
        tac_words_add(warnings, tac_format("%s: there are %zu more algebraic loops", path,
                                           self.found - MOST_LOOPS));
    TAC_RELEASE(self.path);
}
