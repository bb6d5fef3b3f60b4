/* Follows one atomic model through its graph. A transition with several causes is a path: the end
 * of the time advance first, then each input, through phases that the model does not show. */
#include "base/number.h"
#include "verify/check/checker.h"

/* How the time of the next event came to be, as bits. */
enum { KEPT = 1, RESTARTED = 2 };

/* One transition of the model. */
typedef struct step {
    tac_checker *checker;
    tac_checked_instance *instance;
    const tac_type *type;
    bool fires;
    const char *phase;
    double next_time;
    uint64_t called;
} step;

typedef enum outcome { FOLLOWED, NO_OUTPUTS, NO_INPUT, NO_PHASE, NO_TIME, NO_ROOM } outcome;

const tac_vertex *tac_check_node(tac_checker *checker, const tac_type *type, const uint8_t *flags)
{
    const tac_vertex *node = tac_graph_node(&checker->graph, type, flags);
    if (!node)
        checker->verdict =
            TAC_FAIL(&checker->message, TACTUS_LIMIT_EXCEEDED,
                     "at time %s the reachability graph needs over %zu nodes, its cap, since "
                     "%s may be in many sets of phases: give that kind a `phase` function, "
                     "or raise the cap",
                     tac_time_text(checker, checker->tag.time), checker->graph.limit, type->name);
    return node;
}

static bool emits_so(const tac_transition *edge, const tac_checked_instance *instance)
{
    return !(edge->must & ~instance->emitted) && !(instance->emitted & ~edge->may) &&
           !(instance->repeated & ~edge->repeat);
}

static bool is_named(const step *self, uint32_t phase)
{
    return !self->phase || tac_same_name(self->type->phases.items[phase].name, self->phase);
}

static inline bool is_timed(const step *self, uint32_t number, unsigned clock)
{
    const tac_checker *checker = self->checker;
    const tac_phase *phase = &self->type->phases.items[number];
    double next = self->next_time, first = checker->tag.time + phase->least,
           last = checker->tag.time + phase->most;
    if ((clock & KEPT) && tac_is_near(checker, next, self->instance->next_time))
        return true;
    return (clock & RESTARTED) && (next >= first || tac_is_near(checker, next, first)) &&
           (next <= last || tac_is_near(checker, next, last));
}

static inline void arrive(const step *self, const tac_vertex *node, unsigned kind)
{
    tac_checker *checker = self->checker;
    tac_checked_instance *instance = self->instance;
    tac_remember(
        checker,
        (tac_memory){.kind = kind, .instance = instance, .first = instance->node, .second = node});
    for (size_t i = 0; i < node->count; i++)
        self->type->phases.items[node->phases[i]].visits++;
    if (node != instance->node) {
        if (instance->member && instance->member == instance->parent->type->executive)
            tac_check_unsettle(checker, instance->parent);
        tac_chain_remove(&instance->waiting);
        if (node->final)
            tac_chain_insert(&checker->leaving, &instance->waiting);
    }
    instance->node = node;
    instance->next_time = self->next_time;
    if (checker->audits)
        tac_audit_schedule(checker, instance);
}

/* Two rows of flags by phase, both zero. */
static uint8_t *fresh_flags(const step *self)
{
    self->checker->flags.count = 0;
    TAC_EXTEND(self->checker->flags, 2 * self->type->phases.count);
    return self->checker->flags.items;
}

/* Keeps the flagged phases that fit what the model shows, unless none does. */
static outcome observe(const step *self, uint8_t *flags)
{
    bool named = false, timed = false;
    for (uint32_t i = 0; i < self->type->phases.count; i++) {
        named |= flags[i] && is_named(self, i);
        timed |= flags[i] && is_named(self, i) && is_timed(self, i, flags[i]);
    }
    for (uint32_t i = 0; named && i < self->type->phases.count; i++)
        if (!is_named(self, i) || (timed && !is_timed(self, i, flags[i])))
            flags[i] = 0;
    return !named ? NO_PHASE : timed ? FOLLOWED : NO_TIME;
}

static void take(const step *self, tac_transition *edge, size_t layer, uint8_t clock, uint8_t *next)
{
    if (edge->calls & ~self->called)
        return;
    next[edge->to] |= clock;
    TAC_PUSH(self->checker->taken, (tac_taken){edge, layer, clock});
}

static void fire(const step *self, uint32_t input, size_t layer, uint8_t *next)
{
    for (tac_transition **edge = self->instance->node->edges[TAC_FIRING]; *edge; edge++)
        if ((*edge)->input == input && emits_so(*edge, self->instance))
            take(self, *edge, layer, RESTARTED, next);
}

static bool any_flag(const uint8_t *flags, size_t count)
{
    while (count && !flags[count - 1])
        count--;
    return count;
}

/* Leaves the phases that the step may end in in the checker's flags. `stuck` gets the position of
 * an input that leads nowhere. */
static outcome walk(const step *self, size_t *stuck)
{
    tac_checker *checker = self->checker;
    size_t count = self->type->phases.count;
    uint8_t *flags = fresh_flags(self), *next = flags + count;
    const tac_vertex *start = self->instance->node;
    checker->taken.count = 0;
    if (self->fires)
        fire(self, TAC_NONE, 0, flags);
    for (size_t i = 0; !self->fires && i < start->count; i++)
        flags[start->phases[i]] = KEPT;
    bool alive = any_flag(flags, count);
    for (*stuck = 0; *stuck < checker->inputs.count; ++*stuck) {
        uint32_t input = checker->inputs.items[*stuck];
        const tac_vertex *node = alive ? tac_check_node(checker, self->type, flags) : NULL;
        if (alive && !node)
            return NO_ROOM;
        for (tac_transition **edge = node ? node->edges[TAC_FIRST_INPUT + input] : NULL;
             edge && *edge; edge++)
            take(self, *edge, *stuck + 1, (*edge)->continues ? flags[(*edge)->from] : RESTARTED,
                 next);
        if (self->fires && !*stuck)
            fire(self, input, 1, next);
        if (!any_flag(next, count))
            return alive ? NO_INPUT : NO_OUTPUTS;
        alive = true;
        memcpy(flags, next, count);
        memset(next, 0, count);
    }
    return alive ? observe(self, flags) : NO_OUTPUTS;
}

/* Goes back from the flagged phases, and keeps the transitions that lead to them. */
static void prune(const step *self, bool timed)
{
    tac_checker *checker = self->checker;
    size_t count = self->type->phases.count, layer = checker->inputs.count;
    uint8_t *flags = checker->flags.items, *earlier = flags + count;
    for (size_t i = checker->taken.count; i--;) {
        tac_taken *taken = &checker->taken.items[i];
        if (taken->layer < layer) {
            layer = taken->layer;
            memcpy(flags, earlier, count);
            memset(earlier, 0, count);
        }
        uint32_t to = taken->transition->to;
        if (!flags[to] ||
            (timed && layer == checker->inputs.count && !is_timed(self, to, taken->clock)))
            taken->transition = NULL;
        else if (!taken->transition->fires)
            earlier[taken->transition->from] = true;
    }
}

static const char *describe_causes(const step *self)
{
    tac_buffer text = {0};
    const tac_type *type = self->type;
    tac_append_format(&text, "in %s it", tac_node_text(self->checker, type, self->instance->node));
    if (self->fires)
        tac_append_format(&text, " emits%s", self->instance->emitted ? "" : " nothing");
    for (size_t i = 0; self->fires && i < type->ports.count; i++) {
        uint64_t bit = type->ports.items[i].bit & ~TAC_OTHER_OUTPUT;
        if (bit & self->instance->emitted)
            tac_append_format(&text, " !%s%s", type->ports.items[i].name,
                              bit & self->instance->repeated ? " more than once" : "");
    }
    for (size_t i = 0; i < self->checker->inputs.count && i < TAC_HISTORY; i++)
        tac_append_format(&text, "%s ?%s",
                          i             ? ""
                          : self->fires ? ", takes"
                                        : " takes",
                          type->ports.items[self->checker->inputs.items[i]].name);
    if (self->phase)
        tac_append_format(&text, " and goes to %s", self->phase);
    return tac_keep(self->checker, (char *)text.data);
}

/* Lists the ways out of the model's phase, and gives the line of the one that is nearest. */
static size_t allow_all(const step *self, bool firing)
{
    const tac_vertex *node = self->instance->node;
    size_t line = self->type->phases.items[node->phases[0]].line;
    for (size_t trigger = 0; trigger < TAC_FIRST_INPUT + self->type->ports.count; trigger++)
        for (tac_transition **edge = node->edges[trigger]; *edge; edge++) {
            tac_allow(self->checker, "%s", (*edge)->text);
            (*edge)->blamed = firing && (*edge)->fires && is_named(self, (*edge)->to);
            line = (*edge)->blamed ? (*edge)->line : line;
        }
    return line;
}

/* Blames the transitions that the walk has kept, and gives the last of them. */
static const tac_transition *blame_taken(const step *self, uint64_t lacking)
{
    const tac_transition *last = NULL;
    prune(self, false);
    for (size_t i = 0; i < self->checker->taken.count; i++) {
        tac_transition *edge = self->checker->taken.items[i].transition;
        if (!edge || edge->blamed || (lacking && !(edge->calls & lacking)))
            continue;
        edge->blamed = true;
        tac_allow(self->checker, "%s", edge->text);
        last = edge;
    }
    return last;
}

static void blame_timing(const step *self, const char *causes)
{
    tac_checker *checker = self->checker;
    size_t line = self->type->line;
    for (size_t i = 0; i < self->type->phases.count; i++) {
        const tac_phase *phase = &self->type->phases.items[i];
        if (checker->flags.items[i] & RESTARTED)
            tac_allow(checker, "a time advance of %s in %s", phase->advance, phase->name);
        if (checker->flags.items[i] & KEPT)
            tac_allow(checker, "to continue in %s, with %s left", phase->name,
                      tac_time_text(checker, self->instance->next_time - checker->tag.time));
        line = checker->flags.items[i] ? phase->line : line;
    }
    (void)blame_taken(self, 0);
    double advance = self->next_time - checker->tag.time;
    tac_violate(checker, self->instance, "timing", line, "%s, with a time advance of %s", causes,
                isinf(advance) ? "infinite" : tac_keep(checker, tac_format("%.10g", advance)));
}

/* A second walk that takes every function as called tells whether a call is all that is wrong. */
static void diagnose(const step *self, outcome strict)
{
    tac_checker *checker = self->checker;
    const char *causes = describe_causes(self);
    if (strict == NO_TIME) {
        blame_timing(self, causes);
        return;
    }
    step lenient = *self;
    lenient.called = UINT64_MAX;
    size_t stuck = 0;
    outcome result = walk(&lenient, &stuck);
    const tac_transition *edge =
        result == FOLLOWED || result == NO_TIME ? blame_taken(self, ~self->called) : NULL;
    checker->marks.target = self->phase ? tac_type_phase(self->type, self->phase) : TAC_NONE;
    if (edge)
        tac_violate(checker, self->instance, "call", edge->line, "%s, but does not call %s", causes,
                    self->type->functions.items[__builtin_ctzll(edge->calls & ~self->called)]);
    else if (result == NO_INPUT)
        tac_violate(checker, self->instance, "input", allow_all(self, false),
                    "%s, but no transition takes ?%s then", causes,
                    self->type->ports.items[checker->inputs.items[stuck]].name);
    else if (result == NO_OUTPUTS && !*self->instance->node->edges[TAC_FIRING])
        tac_violate(checker, self->instance, "timing", allow_all(self, false),
                    "%s, but has no internal transition there", causes);
    else
        tac_violate(checker, self->instance, result == NO_PHASE ? "phase" : "output",
                    allow_all(self, result != NO_PHASE), "%s", causes);
}

static const char *describe_step(const void *self)
{
    return describe_causes(self);
}

static void follow_path(const step *self)
{
    tac_checker *checker = self->checker;
    size_t stuck;
    outcome result = walk(self, &stuck);
    const tac_vertex *node =
        result == FOLLOWED ? tac_check_node(checker, self->type, checker->flags.items) : NULL;
    if (!node) {
        if (checker->verdict == TACTUS_OK)
            diagnose(self, result);
        return;
    }
    prune(self, true);
    if (self->instance->values) {
        node = tac_check_values_follow(checker, self->instance, self->fires, describe_step, self)
                   ? tac_check_node(checker, self->type, checker->flags.items)
                   : NULL;
        if (!node)
            return;
    }
    for (size_t i = 0; i < checker->taken.count; i++) {
        tac_transition *edge = checker->taken.items[i].transition;
        if (edge)
            edge->visits++;
        if (edge && checker->taken.items[i].layer < checker->inputs.count)
            self->type->phases.items[edge->to].visits++;
    }
    arrive(self, node, TACTUS_DEVS_ON_TRANSITION);
}

/* The usual case: one cause, and one edge that fits. */
static bool follow_edge(const step *self)
{
    tac_checker *checker = self->checker;
    if (self->fires + checker->inputs.count != 1)
        return false;
    tac_transition *found = NULL;
    size_t trigger = self->fires ? TAC_FIRING : TAC_FIRST_INPUT + checker->inputs.items[0];
    for (tac_transition **next = self->instance->node->edges[trigger], *edge; (edge = *next);
         next++) {
        if ((edge->calls & ~self->called) || !is_named(self, edge->to) ||
            (self->fires && (edge->input != TAC_NONE || !emits_so(edge, self->instance))) ||
            !is_timed(self, edge->to, edge->continues ? KEPT : RESTARTED))
            continue;
        if (found)
            return false;
        found = edge;
    }
    if (!found)
        return false;
    found->visits++;
    arrive(self, tac_graph_single(&checker->graph, self->type, found->to),
           TACTUS_DEVS_ON_TRANSITION);
    return true;
}

void tac_check_transition(tac_checker *checker, tac_checked_instance *instance, unsigned kind,
                          const char *phase, double next_time)
{
    step self = {checker, instance,  instance->type,  kind != TACTUS_DEVS_ON_EXTERNAL,
                 phase,   next_time, instance->called};
    if (instance->node && self.fires &&
        !tac_is_near(checker, checker->tag.time, instance->next_time)) {
        tac_allow(checker, "an internal transition at %s",
                  tac_time_text(checker, instance->next_time));
        tac_violate(checker, instance, "timing",
                    self.type->phases.items[instance->node->phases[0]].line,
                    "%s, before its time advance is over", describe_causes(&self));
    } else if (instance->node && (instance->values || !follow_edge(&self))) {
        follow_path(&self);
    }
    if (instance->values)
        tac_check_values_end_step(checker, instance);
    instance->emitted = instance->repeated = instance->called = 0;
    checker->inputs.count = 0;
}

void tac_check_start(tac_checker *checker, tac_checked_instance *instance, const char *phase,
                     double next_time)
{
    instance->started = true;
    if (!instance->is_checked)
        return;
    checker->checked_models++;
    const tac_type *type = instance->type;
    if (type->clauses.count)
        tac_check_values_start(checker, instance);
    step self = {checker, instance, type, false, phase, next_time, 0};
    uint8_t *flags = fresh_flags(&self);
    for (size_t i = 0; i < type->phases.count; i++)
        flags[i] = type->phases.items[i].initial ? RESTARTED : 0;
    outcome result = observe(&self, flags);
    const tac_vertex *node = result == FOLLOWED ? tac_check_node(checker, type, flags) : NULL;
    checker->taken.count = 0;
    if (node)
        arrive(&self, node, TACTUS_DEVS_ON_START);
    else if (result == NO_TIME)
        blame_timing(&self, "it starts");
    if (result != NO_PHASE)
        return;
    for (size_t i = 0; i < type->phases.count; i++)
        if (type->phases.items[i].initial)
            tac_allow(checker, "to start in %s", type->phases.items[i].name);
    tac_violate(checker, instance, "phase", type->line, "it starts in %s", phase);
}

static void refuse_port(tac_checker *checker, tac_checked_instance *instance, bool output,
                        const char *name)
{
    step self = {checker, instance, instance->type};
    tac_violate(checker, instance, output ? "output" : "input", allow_all(&self, output),
                "in %s it %s%s, %s", tac_node_text(checker, self.type, instance->node),
                output ? "emits !" : "takes ?", name,
                output ? "which no transition does" : "which is not one of its inputs");
}

uint32_t tac_check_output(tac_checker *checker, tac_checked_instance *instance, const char *port)
{
    if (!instance->type)
        return TAC_NONE;
    uint32_t number = tac_type_port(instance->type, true, port);
    if (!instance->node)
        return number;
    uint64_t bit = number == TAC_NONE ? TAC_OTHER_OUTPUT : instance->type->ports.items[number].bit;
    if (bit == TAC_OTHER_OUTPUT) {
        refuse_port(checker, instance, true, port);
        return TAC_NONE;
    }
    instance->repeated |= instance->emitted & bit;
    instance->emitted |= bit;
    tac_remember(
        checker,
        (tac_memory){.kind = TACTUS_DEVS_ON_OUTPUT, .number = number, .instance = instance});
    return number;
}

uint32_t tac_check_input(tac_checker *checker, tac_checked_instance *instance, const char *port)
{
    if (!instance->type)
        return TAC_NONE;
    uint32_t number = tac_type_port(instance->type, false, port);
    if (instance->node && number == TAC_NONE)
        refuse_port(checker, instance, false, port);
    if (!instance->node || number == TAC_NONE)
        return number;
    TAC_PUSH(checker->inputs, number);
    tac_remember(
        checker,
        (tac_memory){.kind = TACTUS_DEVS_ON_INPUT, .number = number, .instance = instance});
    return number;
}

void tac_check_call(tac_checker *checker, tac_checked_instance *instance, const char *function)
{
    for (uint32_t i = 0; instance->node && i < instance->type->functions.count; i++)
        if (tac_same_name(instance->type->functions.items[i], function)) {
            instance->called |= UINT64_C(1) << i;
            tac_remember(
                checker,
                (tac_memory){.kind = TACTUS_DEVS_ON_CALL, .number = i, .instance = instance});
            return;
        }
}
