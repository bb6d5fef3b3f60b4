/* Writing a split down. */
#include "devs/federate/split.h"

tactus_devs_split *tactus_devs_split_new(void)
{
    tactus_devs_split *split = TAC_NEW(tactus_devs_split);
    split->where = "";
    return split;
}

void tactus_devs_split_free(tactus_devs_split *split)
{
    if (!split)
        return;
    TAC_RELEASE(split->federates);
    TAC_RELEASE(split->assignments);
    TAC_RELEASE(split->lookaheads);
    TAC_RELEASE(split->links);
    tac_map_release(&split->places, NULL);
    tac_map_release(&split->linked, free);
    tac_map_release(&split->assigned, NULL);
    tac_slab_release(&split->slab);
    tac_slab_release(&split->results);
    free(split);
}

const char *tactus_devs_split_error_message(const tactus_devs_split *split)
{
    return split ? split->error.message : "the split is null";
}

uint32_t tac_split_place(const tactus_devs_split *split, const char *federate)
{
    const uint32_t *place =
        federate ? tac_map_get_name(&split->places, tac_text_bytes(federate)) : NULL;
    return place ? *place : 0;
}

static const char *keep_federate(tactus_devs_split *split, const char *name)
{
    if (!tac_split_place(split, name)) {
        const char *kept = tac_slab_copy_text(&split->slab, name);
        uint32_t *place = tac_slab_take(&split->slab, sizeof *place);
        TAC_PUSH(split->federates, kept);
        *place = (uint32_t)split->federates.count;
        tac_map_put_name(&split->places, kept, place);
    }
    return split->federates.items[tac_split_place(split, name) - 1];
}

static tactus_status check_text(tactus_devs_split *split, const char *text, const char *what)
{
    if (!text || !*text)
        return TAC_FAIL(&split->error, TACTUS_INVALID_ARGUMENT, "%s is missing", what);
    for (const char *next = text; *next; next++)
        if ((unsigned char)*next < ' ' || *next == 0x7f)
            return TAC_FAIL(&split->error, TACTUS_ILLEGAL_NAME, "%s has a control character", what);
    return TACTUS_OK;
}

static tactus_status check_port(tactus_devs_split *split, const char *path, const char *what)
{
    TAC_TRY(check_text(split, path, what));
    if (!strchr(path, '.'))
        return TAC_FAIL(&split->error, TACTUS_INVALID_ARGUMENT,
                        "%s is a model's whole path and then a port, as in \"model.%s\"", what,
                        path);
    return TACTUS_OK;
}

static tactus_status check_length(tactus_devs_split *split, double length, const char *what)
{
    if (!(length >= 0) || isinf(length))
        return TAC_FAIL(&split->error, TACTUS_INVALID_LOOKAHEAD,
                        "%s must be finite, and zero or more", what);
    return TACTUS_OK;
}

tactus_status tactus_devs_split_assign(tactus_devs_split *split, const char *component,
                                       const char *federate)
{
    if (!split)
        return TACTUS_INVALID_ARGUMENT;
    TAC_TRY(check_text(split, component, "the component's path"));
    TAC_TRY(check_text(split, federate, "the federate's name"));
    const char *owner = tac_map_get_name(&split->assigned, tac_text_bytes(component));
    if (owner)
        return TAC_FAIL(&split->error, TACTUS_INVALID_SPLIT,
                        "%s is assigned to the federate \"%s\" already", component, owner);
    tac_assignment added = {tac_slab_copy_text(&split->slab, component),
                            keep_federate(split, federate), split->where};
    tac_map_put_name(&split->assigned, added.component, (void *)added.federate);
    TAC_PUSH(split->assignments, added);
    return TACTUS_OK;
}

tactus_status tactus_devs_split_declare_lookahead(tactus_devs_split *split, const char *federate,
                                                  const char *output, double lookahead)
{
    if (!split)
        return TACTUS_INVALID_ARGUMENT;
    TAC_TRY(check_text(split, federate, "the federate's name"));
    if (output)
        TAC_TRY(check_port(split, output, "a lookahead's output"));
    TAC_TRY(check_length(split, lookahead, "a lookahead"));
    TAC_PUSH(split->lookaheads,
             (tac_lookahead){keep_federate(split, federate),
                             output ? tac_slab_copy_text(&split->slab, output) : NULL, split->where,
                             lookahead});
    return TACTUS_OK;
}

double tac_split_lookahead(const tactus_devs_split *split, const char *federate, const char *output)
{
    double general = 0, particular = -1;
    for (size_t i = 0; i < split->lookaheads.count; i++) {
        const tac_lookahead *declared = &split->lookaheads.items[i];
        if (declared->federate != federate)
            continue;
        if (!declared->output)
            general = declared->value;
        else if (output && strcmp(declared->output, output) == 0)
            particular = declared->value;
    }
    return particular >= 0 ? particular : general;
}

static tactus_status admit_link(tactus_devs_split *split, const tactus_devs_link *link)
{
    TAC_TRY(check_text(split, link->from, "the link's source federate, \"from\","));
    TAC_TRY(check_port(split, link->output, "the link's \"output\""));
    TAC_TRY(check_text(split, link->to, "the link's target federate, \"to\","));
    TAC_TRY(check_port(split, link->input, "the link's \"input\""));
    TAC_TRY(check_length(split, link->delay, "the link's delay"));
    if (strcmp(link->from, link->to) == 0)
        return TAC_FAIL(&split->error, TACTUS_INVALID_SPLIT,
                        "the link leads from \"%s\" to itself: couple the ports in the model",
                        link->from);
    char *spelled = tac_format("%a %zu %zu %zu %s%s%s%s", link->delay + 0.0, strlen(link->from),
                               strlen(link->output), strlen(link->to), link->from, link->output,
                               link->to, link->input);
    if (tac_map_get_name(&split->linked, tac_text_bytes(spelled))) {
        free(spelled);
        return TAC_FAIL(&split->error, TACTUS_INVALID_SPLIT, "%s is linked to %s twice",
                        link->output, link->input);
    }
    tac_map_put_name(&split->linked, spelled, spelled);
    return TACTUS_OK;
}

tactus_status tactus_devs_split_add_link(tactus_devs_split *split, const tactus_devs_link *link)
{
    if (!split)
        return TACTUS_INVALID_ARGUMENT;
    tactus_devs_link known;
    TAC_TRY(tac_copy_options(&known, sizeof known, link, "tactus_devs_link", &split->error));
    TAC_TRY(admit_link(split, &known));
    tac_devs_link added = {.row = {.size = sizeof known, .delay = known.delay},
                           .where = split->where};
    added.row.from = keep_federate(split, known.from);
    added.row.to = keep_federate(split, known.to);
    added.row.output = tac_slab_copy_text(&split->slab, known.output);
    added.row.input = tac_slab_copy_text(&split->slab, known.input);
    TAC_PUSH(split->links, added);
    return TACTUS_OK;
}
