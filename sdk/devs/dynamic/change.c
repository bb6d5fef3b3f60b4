/* The changes that an executive makes to the tree: their checks, their journal and their undoing.
 */
#include "devs/dynamic/dynamic.h"

#define PORT_FORMAT "%s.%s"
#define PORT_NAME(port)                                                                            \
    tactus_devs_model_path(tac_port_model(port)), tac_port_declaration(port)->name

static void note(tac_tree *tree, tac_change change)
{
    TAC_PUSH(tree->simulator->dynamic->journal, change);
}

bool tac_model_is_gone(const tactus_devs_model *model)
{
    while (model && !tac_model_is_removed(model))
        model = model->parent;
    return model != NULL;
}

tactus_status tac_change_check(tactus_devs_model *coupled)
{
    tac_tree *tree = tac_tree_of(coupled);
    const tactus_devs_model *level = coupled;
    while (level && level != tree->changing && !tac_model_is_removed(level))
        level = level->parent;
    if (level != tree->changing)
        return TAC_REFUSE(tree, TACTUS_INVALID_MODEL, "%s %s", tactus_devs_model_path(coupled),
                          level ? "has been removed" : "is outside the executive's network");
    return TACTUS_OK;
}

static tactus_status check_changing(tactus_devs_model *coupled)
{
    if (coupled && !tac_tree_of(coupled)->changing)
        return TAC_FAIL(&tac_tree_of(coupled)->error, TACTUS_INVALID_MODEL,
                        "only an executive's restructure function can remove from %s",
                        tactus_devs_model_path(coupled));
    return tac_model_check_open(coupled);
}

void tac_change_note_added(tactus_devs_model *model)
{
    model->place = tac_tree_of(model)->changing->coupled->executive->place;
    tac_ranks_place(model);
    note(tac_tree_of(model), (tac_change){.kind = TACTUS_DEVS_ON_ADD, .model = model});
}

static bool runs_elsewhere(const tac_tree *tree, const tac_port *port)
{
    return port->distance &&
           tac_port_model(port)->place != tree->changing->coupled->executive->place;
}

/* The links between federates are settled when they join. The values that already come in by one
 * can be routed anywhere; those that go out are routed by their receiver. */
static tactus_status check_links(tac_tree *tree, tac_port *from, tac_port *to, bool adding)
{
    tactus_devs_simulator *simulator = tree->simulator;
    const tac_port *remote = NULL;
    if (tac_is_signal(tac_port_declaration(from)))
        return TAC_REFUSE(tree, TACTUS_INVALID_COUPLING,
                          PORT_FORMAT " is a signal, and those are wired when the run starts",
                          PORT_NAME(from));
    if (!simulator->driver)
        return TACTUS_OK;
    tac_routes_reach(simulator, to);
    for (size_t i = 0; i < simulator->reached.count; i++)
        if (runs_elsewhere(tree, simulator->reached.items[i]))
            remote = simulator->reached.items[i];
    const tac_port_list *upstream = &simulator->dynamic->upstream;
    if (adding)
        tac_junctions_list_upstream(simulator, from);
    for (size_t i = 0; adding && i < upstream->count; i++)
        if (runs_elsewhere(tree, upstream->items[i]) &&
            !tac_junction_of(simulator, upstream->items[i])->bound)
            remote = upstream->items[i];
    if (!remote)
        return TACTUS_OK;
    return TAC_REFUSE(
        tree, TACTUS_INVALID_SPLIT,
        "the coupling from " PORT_FORMAT " to " PORT_FORMAT " cannot be %s: " PORT_FORMAT
        " is in another federate, and links are fixed when federates join; pass the "
        "events through a component that stays",
        PORT_NAME(from), PORT_NAME(to), adding ? "added" : "removed", PORT_NAME(remote));
}

tactus_status tac_change_couple(tactus_devs_model *coupled, tac_port *from, tac_port *to)
{
    tac_tree *tree = tac_tree_of(coupled);
    const tac_port *lost = tac_model_is_removed(tac_port_model(from)) ? from : to;
    if (tac_model_is_removed(tac_port_model(lost)))
        return TAC_REFUSE(tree, TACTUS_INVALID_COUPLING, "%s has been removed",
                          tactus_devs_model_path(tac_port_model(lost)));
    if (tac_coupling_find(tree->simulator, from, to))
        return TAC_REFUSE(tree, TACTUS_INVALID_COUPLING,
                          PORT_FORMAT " is already coupled to " PORT_FORMAT, PORT_NAME(from),
                          PORT_NAME(to));
    TAC_TRY(check_links(tree, from, to, true));
    tac_coupling_add(tree->simulator, from, to);
    note(tree,
         (tac_change){.kind = TACTUS_DEVS_ON_COUPLE, .model = coupled, .from = from, .to = to});
    return TACTUS_OK;
}

static void cut(tac_tree *tree, tac_coupling *coupling)
{
    tactus_devs_model *source = tac_port_model(coupling->from);
    note(tree, (tac_change){.kind = TACTUS_DEVS_ON_UNCOUPLE,
                            .model = coupling->from->is_output ? source->parent : source,
                            .from = coupling->from,
                            .to = coupling->to});
    tac_coupling_remove(tree->simulator, coupling);
}

tactus_status tactus_devs_uncouple(tactus_devs_model *coupled, const char *from, const char *to)
{
    tac_port *source = NULL, *target = NULL;
    TAC_TRY(check_changing(coupled));
    TAC_TRY(tac_coupling_parse(coupled, from, to, &source, &target));
    tac_tree *tree = tac_tree_of(coupled);
    tac_coupling *coupling = tac_coupling_find(tree->simulator, source, target);
    if (!coupling)
        return TAC_REFUSE(tree, TACTUS_INVALID_COUPLING,
                          PORT_FORMAT " is not coupled to " PORT_FORMAT, PORT_NAME(source),
                          PORT_NAME(target));
    TAC_TRY(check_links(tree, source, target, false));
    cut(tree, coupling);
    return TACTUS_OK;
}

/* The couplings at a port on one side of its model: in the parent, or inside the model. */
static tac_chain *couplings_at(tac_tree *tree, tac_port *port, bool outer)
{
    tac_junction *junction = tac_junction_of(tree->simulator, port);
    return port->is_output == outer ? &junction->leaving : &junction->entering;
}

static tac_coupling *coupling_of(const tac_port *port, bool outer, const tac_chain *link)
{
    return port->is_output == outer ? TAC_HOLDER(link, tac_coupling, leaving)
                                    : TAC_HOLDER(link, tac_coupling, entering);
}

static void cut_all(tac_tree *tree, tac_port *port, bool outer)
{
    for (const tac_chain *head = couplings_at(tree, port, outer); !tac_chain_is_empty(head);)
        cut(tree, coupling_of(port, outer, head->previous));
}

static tactus_status check_unbound(tac_tree *tree, const tac_port *port, const char *action)
{
    if (!tac_junction_of(tree->simulator, port)->bound)
        return TACTUS_OK;
    return TAC_REFUSE(tree, TACTUS_INVALID_SPLIT,
                      PORT_FORMAT " cannot %s: the federation uses it, and links are fixed when "
                                  "federates join",
                      PORT_NAME(port), action);
}

static tactus_status check_cuts(tac_tree *tree, tac_port *port, bool outer)
{
    TAC_EACH_LINK (link, couplings_at(tree, port, outer)) {
        const tac_coupling *coupling = coupling_of(port, outer, link);
        TAC_TRY(check_links(tree, coupling->from, coupling->to, false));
    }
    return TACTUS_OK;
}

/* Checks that the federation uses no port of the model or inside it. */
static tactus_status check_local(tac_tree *tree, const tactus_devs_model *top, bool removing)
{
    for (const tactus_devs_model *model = top; model && tree->simulator->driver;
         model = tac_walk_next(top, model))
        for (int outputs = !removing; outputs < 2; outputs++)
            for (size_t i = 0; i < tac_port_count(model, outputs); i++) {
                tac_port *port = tac_port_at(model, outputs, i);
                TAC_TRY(check_unbound(tree, port, removing ? "be removed" : "change its priority"));
                if (removing && model == top)
                    TAC_TRY(check_cuts(tree, port, true));
            }
    return TACTUS_OK;
}

/* At once, since its ranks are no longer kept in step with those of the others. */
static void unschedule(tac_dynamic *dynamic, const tactus_devs_model *top)
{
    for (const tactus_devs_model *model = top; model; model = tac_walk_next(top, model)) {
        tactus_devs_context *part = model->context;
        if (!part)
            continue;
        tac_schedule_remove(&part->kernel->schedule, &part->scheduled);
        size_t count = dynamic->unswept.count;
        if (part->scheduled.imminent &&
            (!count || dynamic->unswept.items[count - 1] != part->kernel))
            TAC_PUSH(dynamic->unswept, part->kernel);
        part->scheduled.imminent = false;
    }
}

static void take_out(tactus_devs_model *model)
{
    tac_model_unlink(model);
    tac_model_unname(model);
    model->previous = model;
}

tactus_status tactus_devs_remove(tactus_devs_model *coupled, const char *name)
{
    TAC_TRY(check_changing(coupled));
    tac_tree *tree = tac_tree_of(coupled);
    tactus_devs_model *model = tac_model_child(coupled, tac_text_bytes(name));
    if (!model || model->form == TAC_GROUP)
        return TAC_REFUSE(tree, TACTUS_NAME_NOT_FOUND, "%s has no component \"%s\"",
                          tactus_devs_model_path(coupled), name ? name : "");
    if (model == coupled->coupled->executive)
        return TAC_REFUSE(tree, TACTUS_INVALID_MODEL,
                          "%s is an executive, and goes only with its network",
                          tactus_devs_model_path(model));
    TAC_TRY(check_local(tree, model, true));
    for (int outputs = 0; outputs < 2; outputs++)
        for (size_t i = 0; i < tac_port_count(model, outputs); i++)
            cut_all(tree, tac_port_at(model, outputs, i), true);
    unschedule(tree->simulator->dynamic, model);
    tree->simulator->dynamic->has_removed = true;
    note(tree,
         (tac_change){.kind = TACTUS_DEVS_ON_REMOVE, .model = model, .previous = model->previous});
    take_out(model);
    return TACTUS_OK;
}

void tac_change_note_port(tac_port *port)
{
    tactus_devs_model *model = tac_port_model(port);
    ((tac_coupled_port *)port)->shortcut = port;
    note(tac_tree_of(model), (tac_change){.kind = port->is_output ? TACTUS_DEVS_ON_ADD_OUTPUT
                                                                  : TACTUS_DEVS_ON_ADD_INPUT,
                                          .model = model,
                                          .from = port});
}

/* Takes the port out of its model's list, or puts it back where it was. */
static void list_port(tac_port *port, bool listed)
{
    tac_coupled *owner = tac_port_model(port)->coupled;
    tac_port_list *list = port->is_output ? &owner->outputs : &owner->inputs;
    size_t position = tac_port_position(port);
    if (listed) {
        TAC_PUSH(*list, port);
        memmove(list->items + position + 1, list->items + position,
                (list->count - 1 - position) * sizeof port);
        list->items[position] = port;
    } else {
        TAC_REMOVE(*list, position);
    }
    for (; position < list->count; position++)
        ((tac_coupled_port *)list->items[position])->position = position;
}

static tactus_status remove_port(tactus_devs_model *coupled, bool output, const char *name)
{
    TAC_TRY(check_changing(coupled));
    tac_tree *tree = tac_tree_of(coupled);
    tac_port *port = tac_port_find(coupled, output, tac_text_bytes(name));
    if (!port)
        return TAC_REFUSE(tree, TACTUS_NAME_NOT_FOUND, "%s has no %s \"%s\"",
                          tactus_devs_model_path(coupled), output ? "output" : "input",
                          name ? name : "");
    if (coupled == tree->changing && !tac_chain_is_empty(couplings_at(tree, port, true)))
        return TAC_REFUSE(tree, TACTUS_INVALID_COUPLING,
                          PORT_FORMAT " is coupled in %s, which is outside the executive's network",
                          PORT_NAME(port), tactus_devs_model_path(coupled->parent));
    TAC_TRY(check_unbound(tree, port, "be removed"));
    TAC_TRY(check_cuts(tree, port, true));
    TAC_TRY(check_cuts(tree, port, false));
    cut_all(tree, port, true);
    cut_all(tree, port, false);
    list_port(port, false);
    note(tree,
         (tac_change){.kind = output ? TACTUS_DEVS_ON_REMOVE_OUTPUT : TACTUS_DEVS_ON_REMOVE_INPUT,
                      .model = coupled,
                      .from = port});
    return TACTUS_OK;
}

tactus_status tactus_devs_remove_input(tactus_devs_model *coupled, const char *name)
{
    return remove_port(coupled, false, name);
}

tactus_status tactus_devs_remove_output(tactus_devs_model *coupled, const char *name)
{
    return remove_port(coupled, true, name);
}

tactus_status tac_change_check_move(const tactus_devs_model *model)
{
    return check_local(tac_tree_of(model), model, false);
}

/* Its parts leave the heap while their ranks pass those of others. */
void tac_change_move_to_front(tactus_devs_model *top)
{
    tac_tree *tree = tac_tree_of(top);
    TAC_VECTOR(tac_schedule_slot) lifted = {0};
    for (const tactus_devs_model *model = top; model; model = tac_walk_next(top, model)) {
        tactus_devs_context *part = model->context;
        if (!part)
            continue;
        if (part->scheduled.slot)
            TAC_PUSH(lifted, part->kernel->schedule.slots[part->scheduled.slot]);
        tac_schedule_remove(&part->kernel->schedule, &part->scheduled);
        part->kernel->due_is_unsorted |= part->scheduled.imminent;
    }
    note(tree,
         (tac_change){.kind = TACTUS_DEVS_ON_PRIORITY, .model = top, .previous = top->previous});
    tac_model_unlink(top);
    tac_model_link(top, NULL);
    tac_ranks_place(top);
    for (size_t i = 0; i < lifted.count; i++)
        tac_schedule_set(&((tactus_devs_context *)lifted.items[i].item)->kernel->schedule,
                         lifted.items[i].item, lifted.items[i].time);
    TAC_RELEASE(lifted);
}

void tac_change_note_select(tactus_devs_model *coupled)
{
    note(tac_tree_of(coupled), (tac_change){.kind = TACTUS_DEVS_ON_SELECT,
                                            .model = coupled,
                                            .select = coupled->coupled->select,
                                            .select_context = coupled->coupled->select_context});
}

static void undo(tactus_devs_simulator *simulator, const tac_change *change)
{
    tactus_devs_model *model = change->model;
    switch (change->kind) {
    case TACTUS_DEVS_ON_ADD:
        if (model == model->parent->coupled->executive)
            model->parent->coupled->executive = NULL;
        take_out(model);
        break;
    case TACTUS_DEVS_ON_REMOVE:
        tac_model_name(model);
        tac_model_link(model, change->previous);
        break;
    case TACTUS_DEVS_ON_COUPLE:
        tac_coupling_remove(simulator, tac_coupling_find(simulator, change->from, change->to));
        break;
    case TACTUS_DEVS_ON_UNCOUPLE: tac_coupling_add(simulator, change->from, change->to); break;
    case TACTUS_DEVS_ON_PRIORITY:
        tac_model_unlink(model);
        tac_model_link(model, change->previous);
        break;
    case TACTUS_DEVS_ON_SELECT:
        model->coupled->select = change->select;
        model->coupled->select_context = change->select_context;
        break;
    default:
        list_port(change->from,
                  change->kind & (TACTUS_DEVS_ON_REMOVE_INPUT | TACTUS_DEVS_ON_REMOVE_OUTPUT));
    }
}

void tac_change_undo(tactus_devs_simulator *simulator)
{
    for (size_t i = simulator->dynamic->journal.count; i--;)
        undo(simulator, &simulator->dynamic->journal.items[i]);
}
