/* A federation file's `coupling`: its keys, its warnings, and the commands that carry it out. */
#include "base/number.h"
#include "support/output.h"
#include "tools/launcher/fmu_federate.h"
#include "tools/launcher/fmu_order.h"

#include <strings.h>

enum { COUPLING, TOLERANCE, ITERATIONS, UNITS, START_TIME, PROCESSES, RESULTS };
enum { MOST_ITERATIONS = 1000000, MOST_NAMED = 4 };

static const char *const keys[TOOL_COUPLING_KEY_COUNT] = {TOOL_COUPLING_KEYS};

static bool read_coupling(tool_fmu_federates *self, const yaml_node_t *node)
{
    static const char *const words[] = {"parallel", "ordered", "iterative", "joint"};
    const char *text = node ? tool_fmu_text_of(self, node, "coupling") : words[0];
    for (size_t i = 0; text && i < TAC_COUNT(words); i++)
        if (strcasecmp(text, words[i]) == 0) {
            self->coupling = (tool_coupling)i;
            return true;
        }
    return text &&
           FAIL(self, node, "'coupling' is parallel, ordered, iterative or joint, not '%s'", text);
}

static bool read_processes(tool_fmu_federates *self, const yaml_node_t *node)
{
    const char *text = node ? tool_fmu_text_of(self, node, "processes") : "each";
    if (!text)
        return false;
    self->is_one_process = strcasecmp(text, "one") == 0 || strcmp(text, "1") == 0;
    if (!self->is_one_process)
        return strcasecmp(text, "each") == 0 ||
               FAIL(self, node, "'processes' is each or one, not '%s'", text);
    return self->coupling < TOOL_ITERATIVE ||
           FAIL(self, node,
                "'processes: one' is for parallel and ordered coupling; the others choose which "
                "FMUs share a process");
}

bool tool_fmu_federates_configure(tool_fmu_federates *self, yaml_node_t *const *values)
{
    memcpy(self->values, values, sizeof self->values);
    if (!read_coupling(self, values[COUPLING]) || !read_processes(self, values[PROCESSES]) ||
        !tool_read_units(self->yaml, values[UNITS], &self->units) ||
        !tool_read_finite(self->yaml, values[TOLERANCE], keys[TOLERANCE], &self->tolerance) ||
        !tool_read_finite(self->yaml, values[ITERATIONS], keys[ITERATIONS], &self->iterations) ||
        !tool_read_finite(self->yaml, values[START_TIME], keys[START_TIME], &self->start_time))
        return false;
    if (values[TOLERANCE] && !(self->tolerance > 0 && self->tolerance < 1))
        return FAIL(self, values[TOLERANCE],
                    "'coupling_tolerance' is between 0 and 1, such as 1e-6");
    if (values[ITERATIONS] && (self->iterations < 1 || self->iterations > MOST_ITERATIONS ||
                               floor(self->iterations) != self->iterations))
        return FAIL(self, values[ITERATIONS],
                    "'coupling_iterations' is a whole number from 1 to %d", MOST_ITERATIONS);
    if (self->start_time < 0)
        return FAIL(self, values[START_TIME],
                    "'start_time' cannot be negative: no federation's time is");
    if (self->file->until.type && tactus_time_to_double(self->file->until) < self->start_time)
        return FAIL(self, values[START_TIME], "'until' is before 'start_time'");
    return self->file->time_type != TACTUS_TIME_INT64 ||
           floor(self->start_time) == self->start_time ||
           FAIL(self, values[START_TIME], "'start_time' must be whole for int64 time");
}

static void warn(tool_fmu_federates *self, size_t line, char *text)
{
    tac_words_add(&self->file->warnings, tac_format("%s:%zu: %s", self->yaml->path, line, text));
    free(text);
}

static void warn_of_idle_keys(tool_fmu_federates *self)
{
    const federate *plain = NULL;
    bool has_signals = false;
    for (size_t i = self->programs.count; i--;) {
        bool is_wired = tool_fmu_node_is_wired(&self->programs.items[i]->node);
        plain = is_wired ? plain : self->programs.items[i];
        has_signals |= is_wired;
    }
    for (size_t key = 0; key < RESULTS; key++) {
        bool is_for_loops = key == TOLERANCE || key == ITERATIONS;
        bool serves_programs = has_signals && !is_for_loops && key != PROCESSES;
        if (self->values[key] && !serves_programs &&
            (!self->list.count || (is_for_loops && self->coupling < TOOL_ITERATIVE)))
            warn(self, tac_yaml_line(self->values[key]),
                 tac_format("'%s' has no effect %s", keys[key],
                            self->list.count ? "without 'coupling: iterative'"
                                             : "in a file with no FMU"));
    }
    if (self->start_time > 0 && plain && (self->list.count || has_signals))
        warn(self, tac_yaml_line(self->values[START_TIME]),
             tac_format("federate '%s' has no named signals, so it starts at zero and not at "
                        "'start_time'",
                        plain->entry->name));
}

/* Its value is most often meant to hold from its point on, as a controller's is. */
static bool is_cut_after_program(const tool_fmu_port *input)
{
    const tool_fmu_node *source = input->sources.items[0]->node;
    return input->closes_circle && !source->fmu && !source->has_no_feedthrough;
}

static bool is_declared_direct(const tool_fmu_port *input)
{
    for (size_t i = 0; i < input->node->outputs.count; i++)
        if (tactus_fmu_dependency_of(input->node->fmu,
                                     input->node->outputs.items[i]->connection.variable,
                                     input->connection.variable, false) == TACTUS_FMU_DEPENDS)
            return true;
    return false;
}

static void warn_of_lags(tool_fmu_federates *self, const tool_fmu_graph *graph)
{
    const tool_fmu_port *worst = NULL;
    size_t count = 0;
    for (size_t n = 0; n < graph->count; n++)
        for (size_t i = 0; i < graph->items[n]->inputs.count; i++) {
            const tool_fmu_port *input = graph->items[n]->inputs.items[i];
            if (!input->follower || input->connection.timing || input->is_in_reported_loop)
                continue;
            if (is_cut_after_program(input) && !is_declared_direct(input))
                continue;
            worst = !worst || input->urgency > worst->urgency ? input : worst;
            count++;
        }
    if (!worst)
        return;
    const tool_fmu_port *source = worst->sources.items[0];
    bool is_declared =
        tactus_fmu_dependency_of(worst->node->fmu, worst->follower, worst->connection.variable,
                                 false) == TACTUS_FMU_DEPENDS;
    tac_error others = {""};
    if (count > 1)
        tac_error_set(&others, "; %zu connections lag so", count);
    tac_error advice;
    if (is_cut_after_program(worst))
        tac_error_set(&advice,
                      "If the outputs of '%.200s' need no input of their own instant, give it "
                      "'feedthrough: false'%s",
                      source->node->name,
                      self->coupling == TOOL_PARALLEL ? " and choose 'coupling: ordered'" : "");
    else
        tac_error_set(&advice, "Choose 'coupling: %s'",
                      self->coupling == TOOL_PARALLEL ? "ordered" : "iterative");
    warn(self, worst->line,
         tac_format("%s.%s %s directly on %s.%s, and lags it by a step%s. %s for no lag",
                    worst->node->name, worst->follower, is_declared ? "depends" : "may depend",
                    source->node->name, source->connection.variable, others.message,
                    advice.message));
}

static void give_warnings(tool_fmu_federates *self, const tool_fmu_graph *graph)
{
    static const char *const outcomes[] = {
        [TOOL_PARALLEL] = "Each connection lags by a step, so the loop is not solved and may "
                          "diverge: choose 'coupling: iterative'",
        [TOOL_ORDERED] =
            "One connection lags by a step, so the loop is not solved and may diverge: "
            "choose 'coupling: iterative'",
        [TOOL_JOINT] = "A joint solver does not solve it: choose 'coupling: iterative'"};
    const tactus_time until = self->file->until;
    if (outcomes[self->coupling])
        tool_fmu_graph_report_loops(graph, self->yaml->path, outcomes[self->coupling],
                                    &self->file->warnings);
    if (!until.type || tactus_time_to_double(until) > self->start_time)
        warn_of_lags(self, graph);
    for (size_t i = 0; self->coupling == TOOL_JOINT && i < self->list.count; i++)
        if (!tool_fmu_node_integrates(&self->list.items[i]->node))
            warn(
                self, self->list.items[i]->entry->line,
                tac_format("federate '%s' is a Co-Simulation, so it keeps its own solver and steps "
                           "as under 'coupling: ordered'",
                           self->list.items[i]->entry->name));
}

static federate *federate_of(tool_fmu_node *node)
{
    return (federate *)((char *)node - offsetof(federate, node));
}

static bool same_words(const tac_words *a, const tac_words *b)
{
    for (size_t i = 0; i < a->count && i < b->count; i++)
        if (strcmp(a->items[i], b->items[i]) != 0)
            return false;
    return a->count == b->count;
}

static bool check_member(tool_fmu_federates *self, const federate *unit, const federate *other)
{
    const tactus_fmu_description *description = tactus_fmu_describe(unit->fmu);
    const yaml_node_t *node = unit->values[FMU];
    const char *name = unit->entry->name;
    if (self->coupling == TOOL_ITERATIVE &&
        !(tool_fmu_node_integrates(&unit->node) ? description->model_exchange_restores
                                                : description->co_simulation_restores))
        return FAIL(
            self, node,
            "federate '%s' is in a loop with '%s', and its FMU cannot go back to repeat a "
            "step: it does not declare canGetAndSetFMUState. Export it with that, or choose "
            "'coupling: ordered'",
            name, other->entry->name);
    if (self->coupling == TOOL_JOINT && unit->options.solver && other->options.solver &&
        *unit->options.solver != *other->options.solver)
        return FAIL(self, node, "federates '%s' and '%s' share a solver, and name different ones",
                    name, other->entry->name);
    for (size_t i = 0; self->coupling == TOOL_JOINT && i < unit->node.inputs.count; i++) {
        const tactus_fmu_connection *input = &unit->node.inputs.items[i]->connection;
        const tactus_fmu_variable *variable = tactus_fmu_find_variable(unit->fmu, input->variable);
        if (input->source_member && variable->type > TACTUS_FMU_ENUMERATION)
            return FAIL(self, node, "%s.%s is a %s, and a joint solver passes on only numbers",
                        name, variable->name, variable->type_name);
    }
    return (strcmp(unit->entry->directory, other->entry->directory) == 0 &&
            same_words(&unit->entry->environment, &other->entry->environment)) ||
           FAIL(self, node,
                "federates '%s' and '%s' share a process, so they need the "
                "same "
                "'directory' and 'environment'",
                name, other->entry->name);
}

static bool check_members(tool_fmu_federates *self)
{
    for (size_t i = 0; i < self->list.count; i++) {
        const federate *unit = self->list.items[i];
        const tool_fmu_node *leader = unit->node.leader;
        for (size_t m = 0; m < leader->members.count; m++)
            if (leader->members.items[m] != &unit->node &&
                !check_member(self, unit, federate_of(leader->members.items[m])))
                return false;
    }
    return true;
}

static bool check_program_links(tool_fmu_federates *self, const federate *unit)
{
    for (size_t i = 0; i < unit->node.inputs.count; i++) {
        const tool_fmu_port *input = unit->node.inputs.items[i];
        const tool_fmu_node *source = input->sources.count ? input->sources.items[0]->node : NULL;
        if (input->is_stuck && source)
            return FAIL(self, unit->values[INPUTS],
                        "%s.%s depends directly on federate '%s', which is in a loop with it and "
                        "cannot go back to repeat a step as an FMU can: choose 'coupling: "
                        "ordered', or give it 'feedthrough: false' if that holds",
                        unit->entry->name, input->follower, source->name);
        if (self->is_one_process && input->orders && source && !source->fmu)
            return FAIL(self, self->values[PROCESSES],
                        "federate '%s' steps after the program '%s', so it needs a process of its "
                        "own: remove 'processes: one'",
                        unit->entry->name, source->name);
    }
    return true;
}

static void pass_connections(federate *unit, tool_fmu_port *const *ports, size_t count)
{
    static const char *const timings[] = {NULL, "end", "mean"};
    for (size_t i = 0; i < count; i++) {
        const tactus_fmu_connection *given = &ports[i]->connection;
        json_t *object = json_pack("{s:s, s:s, s:s, s:s*, s:s*, s:s*, s:s*}",
                                   given->is_input ? "input" : "output", given->variable, "class",
                                   given->object_class, "attribute", given->attribute, "object",
                                   given->object, "encoding", given->encoding, "timing",
                                   timings[given->timing], "member", given->source_member);
        if (given->first_round)
            json_object_set_new(object, "first_round", json_integer(given->first_round));
        if (*given->factor != 1)
            json_object_set_new(object, "factor", json_real(*given->factor));
        if (given->map)
            json_object_set_new(object, "map", tac_json_text(given->map));
        if (given->offset != 0)
            json_object_set_new(object, "offset", json_real(given->offset));
        if (given->is_input) {
            const tool_fmu_port *from =
                ports[i]->sources.count == 1 ? ports[i]->sources.items[0] : NULL;
            char *label = tac_format("%s.%s", from ? from->node->name : given->object_class,
                                     from ? from->connection.variable : given->attribute);
            json_object_set_new(object, "label", tac_json_text(label));
            free(label);
        }
        char *text = json_dumps(object, JSON_COMPACT);
        tool_fmu_pass(unit, "connect", text);
        free(text);
        json_decref(object);
    }
}

static void pass_number(federate *unit, const char *flag, double value)
{
    char text[TAC_NUMBER_TEXT_SIZE];
    if (value != 0)
        tool_fmu_pass(unit, flag, tac_format_double(value, text));
}

static void pass_count(federate *unit, const char *flag, uint32_t value)
{
    char text[sizeof "4294967295"];
    (void)snprintf(text, sizeof text, "%u", value);
    if (value)
        tool_fmu_pass(unit, flag, text);
}

static void complete_command(tool_fmu_federates *self, federate *unit, uint32_t rounds)
{
    const tool_fmu_node *node = &unit->node;
    pass_connections(unit, node->inputs.items, node->inputs.count);
    pass_connections(unit, node->outputs.items, node->outputs.count);
    if (node->leader->members.count > 1)
        tool_fmu_pass(unit, "member", node->name);
    if (node->leader != node)
        return;
    pass_count(unit, "rounds", rounds);
    pass_count(unit, "level", node->level);
    pass_number(unit, "start_time", self->start_time);
    tac_words_add(&unit->entry->command, tac_copy_text("--marks"));
    unit->entry->marks_lines = true;
    if (node->members.count == 1)
        return;
    if (self->coupling >= TOOL_ITERATIVE) {
        pass_number(unit, "coupling_tolerance", self->tolerance);
        pass_count(unit, "coupling_iterations", (uint32_t)self->iterations);
    }
    if (self->coupling == TOOL_JOINT)
        tac_words_add(&unit->entry->command, tac_copy_text("--joint"));
}

/* The leader's entry becomes that of the process. The others are left with no name. */
static void merge_entries(tool_fmu_node *leader)
{
    enum { FIRST_OWN_WORD = 3 }; /* after "tactus fmu federate" */
    tool_federate_entry *first = federate_of(leader)->entry;
    tool_federate_entry merged = {.line = first->line,
                                  .program = tac_copy_text(first->program),
                                  .directory = tac_copy_text(first->directory),
                                  .marks_lines = true};
    tac_words_set_all(&merged.environment, (const char *const *)first->environment.items);
    tac_buffer name = {0};
    for (size_t m = 0; m < leader->members.count; m++) {
        tool_federate_entry *entry = federate_of(leader->members.items[m])->entry;
        if (m <= MOST_NAMED)
            tac_append_format(&name, "%s%s", m ? "+" : "", m < MOST_NAMED ? entry->name : "more");
        if (m)
            tac_words_add(&merged.command, tac_copy_text("--and"));
        for (size_t i = m ? FIRST_OWN_WORD : 0; i < entry->command.count; i++)
            tac_words_add(&merged.command, tac_copy_text(entry->command.items[i]));
        TAC_PUSH(merged.members, *entry);
        *entry = (tool_federate_entry){0};
    }
    merged.name = tac_copy_bytes(name.data, name.size);
    tac_buffer_release(&name);
    *first = merged;
}

static void merge_processes(tool_fmu_federates *self)
{
    tool_federation_file *file = self->file;
    for (size_t i = 0; i < self->list.count; i++)
        if (self->list.items[i]->node.members.count > 1)
            merge_entries(&self->list.items[i]->node);
    size_t kept = 0;
    for (size_t i = 0; i < file->federates.count; i++)
        if (file->federates.items[i].name)
            file->federates.items[kept++] = file->federates.items[i];
    file->federates.count = kept;
}

/* What is sent only for the results is added once the order is settled, and is not read before the
 * start-up is over. So to ask for results changes none. */
static bool add_results(tool_fmu_federates *self, uint32_t rounds)
{
    size_t *before = tac_allocate(self->list.count + 1, sizeof *before);
    for (size_t i = 0; i < self->list.count; i++)
        before[i] = self->list.items[i]->node.outputs.count;
    bool added = tool_choose_results(self, self->values[RESULTS]);
    for (size_t i = 0; i < self->list.count; i++)
        for (size_t k = before[i]; k < self->list.items[i]->node.outputs.count; k++)
            self->list.items[i]->node.outputs.items[k]->connection.first_round =
                rounds ? rounds + 1 : 0;
    free(before);
    return added;
}

bool tool_fmu_plan_coupling(tool_fmu_federates *self)
{
    tool_fmu_graph graph = {0};
    size_t inputs = 0;
    for (size_t i = 0; i < self->list.count + self->programs.count; i++) {
        TAC_PUSH(graph, &tool_federate_at(self, i)->node);
        inputs += tool_federate_at(self, i)->node.inputs.count;
    }
    tool_fmu_graph_link(&graph);
    tool_fmu_graph_schedule(&graph, self->coupling, self->is_one_process);
    uint32_t latest = tool_fmu_graph_order(&graph);
    uint32_t rounds = inputs ? latest + TACTUS_FMU_AMPLE_ROUNDS : 0;
    give_warnings(self, &graph);
    TAC_RELEASE(graph);
    if (!check_members(self) || !add_results(self, rounds))
        return false;
    warn_of_idle_keys(self);
    for (size_t i = 0; i < self->programs.count; i++)
        if (!tool_program_complete(self, self->programs.items[i], rounds))
            return false;
    for (size_t i = 0; i < self->list.count; i++) {
        if (!check_program_links(self, self->list.items[i]))
            return false;
        complete_command(self, self->list.items[i], rounds);
    }
    merge_processes(self);
    return true;
}
