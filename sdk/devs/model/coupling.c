/* Couplings: EIC, EOC and IC, each kept at the port that it starts from. */
#include "devs/dynamic/dynamic.h"

/* One end of a coupling, as the caller named it. */
typedef struct coupling_end {
    tactus_devs_model *model;
    const char *port;
} coupling_end;

static tactus_status find_end(tactus_devs_model *coupled, coupling_end end, bool is_source,
                              tac_port **port)
{
    tac_tree *tree = tac_tree_of(coupled);
    if (!end.model || !end.port)
        return TAC_REFUSE(tree, TACTUS_INVALID_ARGUMENT, "%s: a coupling's model or port is null",
                          tactus_devs_model_path(coupled));
    if (end.model != coupled && end.model->parent != coupled)
        return TAC_REFUSE(tree, TACTUS_INVALID_COUPLING,
                          "%s: %s is not one of its components, and a coupling crosses no level",
                          tactus_devs_model_path(coupled), tactus_devs_model_path(end.model));
    if (end.model->form == TAC_GROUP)
        return TAC_REFUSE(tree, TACTUS_INVALID_COUPLING, "%s is a group: couple its members' ports",
                          tactus_devs_model_path(end.model));
    bool output = is_source == (end.model != coupled);
    *port = tac_port_find(end.model, output, tac_text_bytes(end.port));
    if (*port)
        return TACTUS_OK;
    const char *side = output ? "output" : "input";
    if (tac_port_find(end.model, !output, tac_text_bytes(end.port)))
        return TAC_REFUSE(tree, TACTUS_INVALID_COUPLING,
                          "%s.%s is an %s, but a coupling inside %s %s there at an %s",
                          tactus_devs_model_path(end.model), end.port, output ? "input" : "output",
                          tactus_devs_model_path(coupled), is_source ? "starts" : "ends", side);
    char *names = tac_port_names(end.model, output);
    tactus_status status =
        TAC_REFUSE(tree, TACTUS_INVALID_COUPLING, "%s has no %s \"%s\" (its %ss: %s)",
                   tactus_devs_model_path(end.model), side, end.port, side, names);
    free(names);
    return status;
}

static tactus_status refuse_types(const tac_port *from, const tac_port *to)
{
    const tactus_devs_port *given = tac_port_declaration(from), *wanted = tac_port_declaration(to);
    const char *remark =
        strcmp(given->type, wanted->type) == 0 ? " of another size"
        : tac_is_signal(given)
            ? ": put an A/E converter between them, such as a threshold or a sampler"
        : tac_is_signal(wanted) ? ": put an E/A converter between them, such as a hold"
                                : "";
    return TAC_REFUSE(tac_tree_of(tac_port_model(from)), TACTUS_INVALID_COUPLING,
                      "%s.%s carries %s, but %s.%s takes %s%s",
                      tactus_devs_model_path(tac_port_model(from)), given->name, given->type,
                      tactus_devs_model_path(tac_port_model(to)), wanted->name, wanted->type,
                      remark);
}

/* A lone target is kept in the port itself, and more in a block of a power of two. */
static void add_target(tac_slab *slab, tac_port *from, tac_port *to)
{
    size_t count = from->target_count++;
    if (count == 0) {
        from->targets.one = to;
        return;
    }
    if (count == 1) {
        tac_port *first = from->targets.one;
        from->targets.many = tac_slab_take(slab, 2 * sizeof to);
        from->targets.many[0] = first;
    } else if ((count & (count - 1)) == 0) {
        from->targets.many =
            tac_slab_grow(slab, from->targets.many, count * sizeof to, 2 * count * sizeof to);
    }
    from->targets.many[count] = to;
}

static tactus_status couple(tactus_devs_model *coupled, coupling_end source, coupling_end target)
{
    tac_tree *tree = tac_tree_of(coupled);
    tac_port *from = NULL, *to = NULL;
    TAC_TRY(find_end(coupled, source, true, &from));
    TAC_TRY(find_end(coupled, target, false, &to));
    if (source.model == target.model &&
        (source.model == coupled || !tac_is_signal(tac_port_declaration(from))))
        return TAC_REFUSE(tree, TACTUS_INVALID_COUPLING, "%s: \"%s\" to \"%s\" %s",
                          tactus_devs_model_path(source.model), source.port, target.port,
                          source.model == coupled
                              ? "passes no component: an input cannot go straight to an output"
                              : "couples a model to itself, which DEVS does not allow");
    if (!tac_port_accepts(from, to))
        return refuse_types(from, to);
    if (tree->changing)
        return tac_change_couple(coupled, from, to);
    add_target(&tree->slab, from, to);
    return TACTUS_OK;
}

tactus_status tactus_devs_couple_models(tactus_devs_model *coupled, tactus_devs_model *from,
                                        const char *from_port, tactus_devs_model *to,
                                        const char *to_port)
{
    TAC_TRY(tac_model_check_open(coupled));
    return couple(coupled, (coupling_end){from, from_port}, (coupling_end){to, to_port});
}

static tactus_status parse_end(tactus_devs_model *coupled, const char *text, coupling_end *end)
{
    const char *dot = text ? strrchr(text, '.') : NULL;
    *end = (coupling_end){coupled, dot ? dot + 1 : text};
    if (!dot)
        return TACTUS_OK;
    end->model = tac_model_find(coupled, (tactus_bytes){text, (size_t)(dot - text)});
    if (!end->model)
        return TAC_REFUSE(tac_tree_of(coupled), TACTUS_INVALID_COUPLING,
                          "%s has no component \"%.*s\"", tactus_devs_model_path(coupled),
                          (int)(dot - text), text);
    return TACTUS_OK;
}

tactus_status tactus_devs_couple(tactus_devs_model *coupled, const char *from, const char *to)
{
    TAC_TRY(tac_model_check_open(coupled));
    coupling_end source, target;
    TAC_TRY(parse_end(coupled, from, &source));
    TAC_TRY(parse_end(coupled, to, &target));
    return couple(coupled, source, target);
}

tactus_status tac_coupling_parse(tactus_devs_model *coupled, const char *from, const char *to,
                                 tac_port **source, tac_port **target)
{
    coupling_end end;
    TAC_TRY(parse_end(coupled, from, &end));
    TAC_TRY(find_end(coupled, end, true, source));
    TAC_TRY(parse_end(coupled, to, &end));
    return find_end(coupled, end, false, target);
}

/* Looking for a twin as each coupling is made would cost the square of a port's fan-out. */
static const tac_port *repeated_target(const tac_port *from)
{
    tac_port *const *targets = tac_port_targets(from);
    const tac_port *repeated = NULL;
    for (size_t i = 0; i < from->target_count; i++) {
        if (targets[i]->marked)
            repeated = targets[i];
        targets[i]->marked = true;
    }
    for (size_t i = 0; i < from->target_count; i++)
        targets[i]->marked = false;
    return repeated;
}

static tactus_status check_side(const tactus_devs_model *model, bool outputs, tac_error *error)
{
    for (size_t i = 0, count = tac_port_count(model, outputs); i < count; i++) {
        const tac_port *from = tac_port_at(model, outputs, i);
        const tac_port *to = from->target_count > 1 ? repeated_target(from) : NULL;
        if (to)
            return TAC_FAIL(error, TACTUS_INVALID_COUPLING, "%s.%s is coupled to %s.%s twice",
                            tactus_devs_model_path(model), tac_port_declaration(from)->name,
                            tactus_devs_model_path(tac_port_model(to)),
                            tac_port_declaration(to)->name);
    }
    return TACTUS_OK;
}

tactus_status tac_tree_check_couplings(const tac_tree *tree, tac_error *error)
{
    const tactus_devs_model *root = tree->root;
    for (const tactus_devs_model *model = root; model; model = tac_walk_next(root, model)) {
        if (model->form == TAC_COUPLED) /* nothing starts at an atomic model's input */
            TAC_TRY(check_side(model, false, error));
        TAC_TRY(check_side(model, true, error));
    }
    return TACTUS_OK;
}
