/* Applies a split to a model: where each atomic model runs, and which couplings that cuts. */
#include "devs/federate/split.h"
#include "support/hash.h"

#include <ctype.h>
#include <inttypes.h>

typedef struct planner {
    tac_plan *plan;
    const tactus_devs_split *split;
    tactus_devs_simulator *simulator;
    tactus_devs_model *root;
    const char *federate; /* the split's copy of the one that is to run; null if it has none */
} planner;

#define REFUSE(self, ...) TAC_FAIL(&(self)->simulator->error, TACTUS_INVALID_SPLIT, __VA_ARGS__)

static const char *federate_of(const planner *self, const tactus_devs_model *model)
{
    return self->split->federates.items[model->place - 1];
}

static bool is_in_model(const planner *self, const char *path)
{
    return tac_model_at_path(self->root, (tactus_bytes){path, strcspn(path, ".")}) != NULL;
}

/* A group stands for its members, unless they are assigned themselves. */
static uint32_t inherited_place(const tactus_devs_model *model)
{
    uint32_t place = tac_model_placing_group(model)->place;
    return place || !model->parent ? place : model->parent->place;
}

static tactus_status assign(planner *self, const tac_assignment *assignment)
{
    const char *path = assignment->component;
    if (!is_in_model(self, path) && assignment->federate != self->federate)
        return TACTUS_OK;
    tactus_devs_model *model = tac_model_at_path(self->root, tac_text_bytes(path));
    if (!model)
        return REFUSE(self, "%sthe model has no component \"%s\" (a path starts with \"%s\")",
                      assignment->where, path, self->root->name);
    model->place = tac_split_place(self->split, assignment->federate);
    self->plan->is_split = true;
    return TACTUS_OK;
}

static tactus_status place_models(planner *self)
{
    for (size_t i = 0; i < self->split->assignments.count; i++)
        TAC_TRY(assign(self, &self->split->assignments.items[i]));
    for (tactus_devs_model *model = self->root; model && self->plan->is_split;
         model = tac_walk_next(self->root, model)) {
        tac_model_place(model, inherited_place(model));
        if (!model->place && model->form == TAC_ATOMIC)
            return REFUSE(self,
                          "no federate runs %s: assign it, or assign \"%s\" to the federate that "
                          "is to run the rest",
                          tactus_devs_model_path(model), self->root->name);
    }
    return TACTUS_OK;
}

/* An order of priority is settled by comparing ranks. A function would need every federate's
 * imminent set at every step, in a federate that may not be running it. */
static tactus_status check_select(planner *self, const tactus_devs_model *coupled)
{
    const tactus_devs_model *first = NULL;
    for (const tactus_devs_model *model = coupled; model; model = tac_walk_next(coupled, model)) {
        if (model->form != TAC_ATOMIC)
            continue;
        first = first ? first : model;
        if (model->place != first->place)
            return REFUSE(self,
                          "the SELECT function of %s spans federates (%s runs in \"%s\" and %s in "
                          "\"%s\"), so none of them sees all that is imminent: keep it in one, or "
                          "give it an order of priority",
                          tactus_devs_model_path(coupled), tactus_devs_model_path(first),
                          federate_of(self, first), tactus_devs_model_path(model),
                          federate_of(self, model));
    }
    return TACTUS_OK;
}

static tactus_status check_selects(planner *self)
{
    for (const tactus_devs_model *model = self->root; model;) {
        bool selects = model->form == TAC_COUPLED && model->coupled->select;
        if (selects)
            TAC_TRY(check_select(self, model));
        model = selects ? tac_walk_past(self->root, model) : tac_walk_next(self->root, model);
    }
    return TACTUS_OK;
}

static const char *keep(planner *self, char *text)
{
    const char *kept = tac_slab_copy_text(&self->simulator->slab, text);
    free(text);
    return kept;
}

static const char *path_of(planner *self, const tac_port *port)
{
    return keep(self, tac_format("%s.%s", tactus_devs_model_path(tac_port_model(port)),
                                 tac_port_declaration(port)->name));
}

/* The end of the output's path, in letters that any FOM takes, and a hash that keeps it unique. */
static const char *class_name_of(planner *self, const tactus_devs_link *row)
{
    enum { LONGEST = 60 };
    size_t length = strlen(row->output);
    uint64_t hash = tac_hash_text(tac_hash_text(row->derived, row->from), row->output);
    char *name = tac_format("%s_%s_%012" PRIx64, row->derived ? "Cut" : "Link",
                            row->output + (length > LONGEST ? length - LONGEST : 0),
                            tac_hash_double(hash, row->delay + 0.0) >> 16);
    for (char *next = name; *next; next++)
        if ((unsigned char)*next > 0x7f || !isalnum((unsigned char)*next))
            *next = '_';
    return keep(self, name);
}

static void complete_link(planner *self, tac_devs_link *link)
{
    tactus_devs_link *row = &link->row;
    row->lookahead = fmax(row->delay, tac_split_lookahead(self->split, row->from, row->output));
    link->class_name = class_name_of(self, row);
}

static void derive_links(planner *self, tac_port *output)
{
    const tactus_devs_model *source = tac_port_model(output);
    tac_devs_link link = {.row = {sizeof link.row, federate_of(self, source), .derived = true},
                          .where = "",
                          .source = output};
    tac_routes_reach(self->simulator, output);
    for (size_t i = 0; i < self->simulator->reached.count; i++) {
        link.target = self->simulator->reached.items[i];
        if (link.target->tapped || tac_port_model(link.target)->place == source->place)
            continue;
        if (!link.row.output) {
            link.row.output = path_of(self, output);
            complete_link(self, &link);
        }
        link.row.to = federate_of(self, tac_port_model(link.target));
        link.row.input = path_of(self, link.target);
        TAC_PUSH(self->plan->links, link);
    }
}

static tactus_status find_end(planner *self, const tac_devs_link *link, bool output,
                              tac_port **port)
{
    const char *path = output ? link->row.output : link->row.input;
    const char *federate = output ? link->row.from : link->row.to;
    if (federate != self->federate)
        return TACTUS_OK;
    *port = is_in_model(self, path)
                ? tac_port_find_below(self->root, output, path + self->root->name_size)
                : NULL;
    if (!*port)
        return REFUSE(self, "%sthe model of \"%s\" has no %s \"%s\" (a path starts with \"%s\")",
                      link->where, federate, output ? "output" : "input", path, self->root->name);
    const tactus_devs_model *model = tac_port_model(*port);
    if (self->plan->is_split && model->form == TAC_ATOMIC && federate_of(self, model) != federate)
        return REFUSE(self, "%s%s runs in \"%s\", not in \"%s\"", link->where,
                      tactus_devs_model_path(model), federate_of(self, model), federate);
    return TACTUS_OK;
}

static tactus_status list_links(planner *self)
{
    tac_routes_prepare(self->simulator);
    for (tactus_devs_model *model = self->root; model && self->plan->is_split;
         model = tac_walk_next(self->root, model))
        for (size_t i = 0; model->form == TAC_ATOMIC && i < model->kind->output_count; i++)
            derive_links(self, tac_port_at(model, true, i));
    for (size_t i = 0; i < self->split->links.count; i++) {
        tac_devs_link link = self->split->links.items[i];
        complete_link(self, &link);
        TAC_TRY(find_end(self, &link, true, &link.source));
        TAC_TRY(find_end(self, &link, false, &link.target));
        TAC_PUSH(self->plan->links, link);
    }
    return TACTUS_OK;
}

static tactus_status check_lookahead(planner *self, const tac_lookahead *declared)
{
    if (!declared->output || (self->federate ? declared->federate != self->federate
                                             : !is_in_model(self, declared->output)))
        return TACTUS_OK;
    for (size_t i = 0; i < self->plan->links.count; i++) {
        const tactus_devs_link *row = &self->plan->links.items[i].row;
        if (row->from == declared->federate && strcmp(row->output, declared->output) == 0)
            return TACTUS_OK;
    }
    return REFUSE(self, "%s%s has a lookahead, but no link leaves \"%s\" from that output",
                  declared->where, declared->output, declared->federate);
}

static bool has_components(const planner *self)
{
    for (size_t i = 0; i < self->split->assignments.count; i++)
        if (self->split->assignments.items[i].federate == self->federate)
            return true;
    return false;
}

tactus_status tac_plan_make(tac_plan *plan, const tactus_devs_split *split,
                            tactus_devs_simulator *simulator, const char *federate)
{
    *plan = (tac_plan){0};
    uint32_t place = tac_split_place(split, federate);
    planner self = {plan, split, simulator, simulator->tree->root,
                    place ? split->federates.items[place - 1] : NULL};
    TAC_TRY(place_models(&self));
    if (plan->is_split && federate && !has_components(&self))
        return REFUSE(&self, "%s is split among federates, but \"%s\" is given no components",
                      self.root->name, federate);
    if (plan->is_split && simulator->classic)
        TAC_TRY(check_selects(&self));
    TAC_TRY(list_links(&self));
    for (size_t i = 0; i < split->lookaheads.count; i++)
        TAC_TRY(check_lookahead(&self, &split->lookaheads.items[i]));
    return TACTUS_OK;
}
