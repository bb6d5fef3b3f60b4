/* Ports, and the kinds of atomic model that declare them. */
#include "devs/dynamic/dynamic.h"

enum { NAMES_SHOWN = 12 };

static size_t count_ports(const tactus_devs_port *ports)
{
    size_t count = 0;
    while (ports && ports[count].name)
        count++;
    return count;
}

static tactus_status check_port(const tactus_devs_model *owner, const char *what,
                                const tactus_devs_port *port, bool taken)
{
    TAC_TRY(tac_model_check_name(owner, port->name));
    const char *fault = taken                         ? "is declared twice"
                        : !port->type || !*port->type ? "has no type"
                        : port->size != TACTUS_DEVS_ANY_SIZE && port->size >= UINT32_MAX
                            ? "is of 4 GiB or more"
                            : NULL;
    if (fault)
        return TAC_REFUSE(tac_tree_of(owner), TACTUS_INVALID_MODEL, "%s%s%s: the port \"%s\" %s",
                          tactus_devs_model_path(owner), what ? "." : "", what ? what : "",
                          port->name, fault);
    return TACTUS_OK;
}

/* The ports are for the component `what` of `owner`, or for `owner` itself if that is null. */
static tactus_status check_ports(const tactus_devs_model *owner, const char *what, bool outputs,
                                 const tactus_devs_port *ports)
{
    tac_map seen = {0};
    tactus_status status = TACTUS_OK;
    for (const tactus_devs_port *port = ports; port && port->name && status == TACTUS_OK; port++) {
        tactus_bytes name = tac_text_bytes(port->name);
        bool taken =
            tac_map_get_name(&seen, name) || (!what && tac_port_find(owner, outputs, name));
        status = check_port(owner, what, port, taken);
        tac_map_put_name(&seen, port->name, &seen);
    }
    tac_map_release(&seen, NULL);
    return status;
}

static tactus_devs_port copy_port(tac_slab *slab, const tactus_devs_port *port)
{
    return (tactus_devs_port){tac_slab_copy_text(slab, port->name),
                              tac_slab_copy_text(slab, port->type), port->size, port->format};
}

static const tactus_devs_port *copy_ports(tac_slab *slab, const tactus_devs_port *ports)
{
    size_t count = count_ports(ports);
    tactus_devs_port *copy = tac_slab_take(slab, (count + 1) * sizeof *copy);
    for (size_t i = 0; i < count; i++)
        copy[i] = copy_port(slab, &ports[i]);
    return copy;
}

static bool same_ports(const tactus_devs_port *known, const tactus_devs_port *given)
{
    if (!given)
        return !known->name;
    for (; known->name && given->name; known++, given++)
        if (!tac_names_equal(known->name, given->name) || !given->type ||
            !tac_names_equal(known->type, given->type) || known->size != given->size ||
            known->format != given->format)
            return false;
    return !known->name && !given->name;
}

/* A kind on the caller's stack may come again at the same address with other contents. */
static bool same_kind(const tactus_devs_atomic *known, const tactus_devs_atomic *given)
{
    size_t rest = offsetof(tactus_devs_atomic, state_size);
    return memcmp((const char *)known + rest, (const char *)given + rest, sizeof *known - rest) ==
               0 &&
           tac_names_equal(known->name, given->name) && same_ports(known->inputs, given->inputs) &&
           same_ports(known->outputs, given->outputs);
}

static double never(const void *state)
{
    (void)state;
    return TACTUS_DEVS_NEVER;
}

static void emit_nothing(const void *state, tactus_devs_context *self)
{
    (void)state, (void)self;
}

static void stay(void *state, tactus_devs_context *self)
{
    (void)state, (void)self;
}

static void ignore_inputs(void *state, double elapsed, const tactus_devs_message *inputs,
                          size_t count, tactus_devs_context *self)
{
    (void)state, (void)elapsed, (void)inputs, (void)count, (void)self;
}

static tac_kind *copy_kind(tac_slab *slab, const tactus_devs_atomic *atomic)
{
    tac_kind *kind = tac_slab_take(slab, sizeof *kind);
    *kind = (tac_kind){
        .atomic = *atomic,
        .advance = atomic->next_time ? atomic->next_time
                   : atomic->ta      ? atomic->ta
                                     : never,
        .advance_is_absolute = atomic->next_time != NULL,
        .lambda = atomic->lambda ? atomic->lambda : emit_nothing,
        .delta_int = atomic->delta_int ? atomic->delta_int : stay,
        .delta_ext = atomic->delta_ext ? atomic->delta_ext : ignore_inputs,
        .input_count = (uint32_t)count_ports(atomic->inputs),
        .output_count = (uint32_t)count_ports(atomic->outputs),
    };
    if (atomic->restructure)
        tac_kind_make_executive(kind);
    kind->atomic.size = sizeof kind->atomic;
    kind->atomic.name = tac_slab_copy_text(slab, atomic->name);
    kind->atomic.inputs = copy_ports(slab, atomic->inputs);
    kind->atomic.outputs = copy_ports(slab, atomic->outputs);
    return kind;
}

tactus_status tac_kind_intern(tactus_devs_model *parent, const char *name,
                              const tactus_devs_atomic *given, const tac_kind **kind)
{
    tac_tree *tree = tac_tree_of(parent);
    *kind = tree->last_kind;
    if (*kind && given && given->size == sizeof *given && given->name &&
        same_kind(&(*kind)->atomic, given))
        return TACTUS_OK;
    tactus_devs_atomic atomic;
    tac_error error;
    tactus_status status =
        given ? tac_copy_options(&atomic, sizeof atomic, given, "tactus_devs_atomic", &error)
              : TAC_FAIL(&error, TACTUS_INVALID_ARGUMENT, "the kind is null");
    if (status == TACTUS_OK && atomic.ta && atomic.next_time)
        status = TAC_FAIL(&error, TACTUS_INVALID_MODEL, "a kind has ta or next_time, not both");
    if (status == TACTUS_OK && atomic.state_size > UINT32_MAX)
        status = TAC_FAIL(&error, TACTUS_INVALID_MODEL, "the state is of 4 GiB or more");
    if (status != TACTUS_OK)
        return tac_model_refuse(parent, name, status, error.message);
    atomic.name = atomic.name ? atomic.name : "atomic";
    tac_kind *known = tac_map_get(&tree->kinds, (uintptr_t)given);
    if (!known || !same_kind(&known->atomic, &atomic)) {
        TAC_TRY(check_ports(parent, name, false, atomic.inputs));
        TAC_TRY(check_ports(parent, name, true, atomic.outputs));
        known = copy_kind(&tree->slab, &atomic);
        tac_map_put(&tree->kinds, (uintptr_t)given, known);
    }
    *kind = tree->last_kind = known;
    return TACTUS_OK;
}

static void append_ports(tactus_devs_model *model, bool outputs, const tactus_devs_port *ports)
{
    tac_slab *slab = &model->coupled->tree->slab;
    tac_port_list *list = outputs ? &model->coupled->outputs : &model->coupled->inputs;
    for (; ports && ports->name; ports++) {
        tac_coupled_port *added = tac_slab_take(slab, sizeof *added);
        added->port.is_output = outputs;
        added->model = model;
        added->position = list->count;
        added->declaration = copy_port(slab, ports);
        TAC_PUSH(*list, &added->port);
        if (model->coupled->tree->changing)
            tac_change_note_port(&added->port);
    }
}

void tac_port_free(tac_port *port)
{
    tac_slab *slab = &tac_tree_of(tac_port_model(port))->slab;
    const tactus_devs_port *declared = tac_port_declaration(port);
    tac_slab_give(slab, (char *)declared->name, strlen(declared->name) + 1);
    tac_slab_give(slab, (char *)declared->type, strlen(declared->type) + 1);
    tac_slab_give(slab, port, sizeof(tac_coupled_port));
}

tactus_status tactus_devs_add_ports(tactus_devs_model *coupled, const tactus_devs_port *inputs,
                                    const tactus_devs_port *outputs)
{
    TAC_TRY(tac_model_check_open(coupled));
    TAC_TRY(check_ports(coupled, NULL, false, inputs));
    TAC_TRY(check_ports(coupled, NULL, true, outputs));
    append_ports(coupled, false, inputs);
    append_ports(coupled, true, outputs);
    return TACTUS_OK;
}

static bool is_named(const tactus_devs_port *port, tactus_bytes name)
{
    size_t same = 0;
    while (same < name.size && port->name[same] &&
           port->name[same] == ((const char *)name.data)[same])
        same++;
    return same == name.size && !port->name[same];
}

tac_port *tac_port_find(const tactus_devs_model *model, bool output, tactus_bytes name)
{
    if (model->form == TAC_ATOMIC) {
        const tactus_devs_atomic *atomic = &model->kind->atomic;
        const tactus_devs_port *first = output ? atomic->outputs : atomic->inputs;
        for (const tactus_devs_port *port = first; port->name; port++)
            if (is_named(port, name))
                return tac_port_at(model, output, (size_t)(port - first));
        return NULL;
    }
    for (size_t i = 0; i < tac_port_count(model, output); i++) {
        tac_port *port = tac_port_at(model, output, i);
        if (is_named(&((tac_coupled_port *)port)->declaration, name))
            return port;
    }
    return NULL;
}

tac_port *tac_port_find_below(const tactus_devs_model *model, bool output, const char *reference)
{
    const char *dot = strrchr(reference, '.');
    if (dot)
        model = tac_model_find(model, (tactus_bytes){reference, (size_t)(dot - reference)});
    return model ? tac_port_find(model, output, tac_text_bytes(dot ? dot + 1 : reference)) : NULL;
}

bool tac_port_accepts(const tac_port *from, const tac_port *to)
{
    const tactus_devs_port *given = tac_port_declaration(from), *wanted = tac_port_declaration(to);
    if (tac_port_model(to)->form == TAC_ATOMIC && wanted->size == 0 &&
        strcmp(wanted->type, "event") == 0)
        return !tac_is_signal(given);
    return given->size == wanted->size && tac_names_equal(given->type, wanted->type);
}

char *tac_port_names(const tactus_devs_model *model, bool outputs)
{
    size_t count = tac_port_count(model, outputs);
    char *names = tac_copy_text(count ? "" : "none");
    for (size_t i = 0; i < count && i <= NAMES_SHOWN; i++) {
        const char *name = tac_port_declaration(tac_port_at(model, outputs, i))->name;
        char *longer = tac_format("%s%s%s", names, i ? ", " : "", i < NAMES_SHOWN ? name : "...");
        free(names);
        names = longer;
    }
    return names;
}
