#include "hybrid/system/part.h"

#include "devs/engine/save.h"

enum { MOST_VALUES = 1 << 28 };

void tac_mailbox_add(tac_mailbox *mailbox, size_t block, size_t port, tactus_bytes value)
{
    size_t room = tac_slab_round(value.size + 1);
    uint8_t *copy = tac_buffer_reserve(&mailbox->values, room);
    if (value.size)
        memcpy(copy, value.data, value.size);
    TAC_PUSH(mailbox->letters,
             (tac_letter){block, (uint32_t)port, (uint32_t)value.size, mailbox->values.size});
    mailbox->values.size += room;
}

static void stand_in_start(void *state, tactus_devs_context *self)
{
    if (!(*(tac_part **)state)->mailbox)
        tactus_devs_fail(self, "it is a continuous part or a converter, so it must be in the model "
                               "from the start, and be run with tactus_hybrid_start");
}

static void stand_in_stop(void *state, tactus_devs_context *self)
{
    const tac_mailbox *mailbox = (*(tac_part **)state)->mailbox;
    if (mailbox && !mailbox->closing)
        tactus_devs_fail(self, "a continuous part or a converter cannot be removed during a run");
}

static void stand_in_delta_ext(void *state, double elapsed, const tactus_devs_message *inputs,
                               size_t count, tactus_devs_context *self)
{
    (void)elapsed;
    const tac_part *part = *(tac_part **)state;
    for (const tactus_devs_message *input = inputs; input < inputs + count; input++) {
        const tactus_devs_port *port = &part->kind.inputs[input->port];
        if (tac_is_signal(port))
            tactus_devs_fail(self, "an event has come on the signal input \"%s\"", port->name);
        else
            tac_mailbox_add(part->mailbox, part->block, input->port,
                            (tactus_bytes){input->value, port->size ? input->size : 0});
    }
}

static void free_part(tac_part *part)
{
    free((void *)part->kind.default_inputs);
    free((void *)part->kind.crossings);
    free(part->data);
    free(part->state);
    free(part);
}

void tac_part_drop(tac_part *part)
{
    if (--part->holders)
        return;
    if (part->kind.release)
        part->kind.release(part->data);
    free_part(part);
}

static void stand_in_release(void *state)
{
    tac_part_drop(*(tac_part **)state);
}

tac_part *tac_part_of(const tactus_devs_model *model)
{
    const tactus_devs_atomic *kind = tactus_devs_model_kind(model);
    return kind && kind->release == stand_in_release ? *(tac_part **)tac_initial_state(model)
                                                     : NULL;
}

const tactus_hybrid_atomic *tactus_hybrid_model_kind(const tactus_devs_model *model)
{
    const tac_part *part = tac_part_of(model);
    return part ? &part->kind : NULL;
}

static size_t count_ports(const tactus_devs_port *ports)
{
    size_t count = 0;
    while (ports && ports[count].name)
        count++;
    return count;
}

static const char *fault_of(const tactus_hybrid_atomic *kind)
{
    if (kind->state_count > MOST_VALUES || kind->guard_count > MOST_VALUES ||
        kind->data_size > UINT32_MAX)
        return "it has too many states or guards, or too much data";
    if (kind->state_count && !kind->derivatives && !kind->batch_derivatives)
        return "it has states, but no derivatives function";
    if (!kind->guard_count != !kind->guards)
        return "guard_count and the guards function go together";
    for (size_t i = 0; kind->crossings && i < kind->guard_count; i++)
        if ((unsigned)kind->crossings[i] > TACTUS_HYBRID_SIGN_CHANGE)
            return "a guard's crossing is not a tactus_hybrid_crossing";
    if (kind->next_time && !kind->on_event)
        return "it has time events, but no on_event function";
    for (size_t i = kind->state_count, count = count_ports(kind->outputs); i < count; i++)
        if (kind->outputs[i].type && tac_is_signal(&kind->outputs[i]) && !kind->output &&
            !kind->batch_output)
            return "it has no output function, and no state at the position of a signal output";
    return NULL;
}

static void *copy_or_zeros(const void *items, size_t count, size_t size)
{
    void *copy = tac_allocate(count + 1, size);
    return items ? memcpy(copy, items, count * size) : copy;
}

static tac_part *make_part(const tactus_hybrid_atomic *kind, const void *data, const double *state)
{
    tac_part *part = TAC_NEW(tac_part);
    *part = (tac_part){.kind = *kind,
                       .input_count = count_ports(kind->inputs),
                       .output_count = count_ports(kind->outputs),
                       .data = copy_or_zeros(data, kind->data_size, 1),
                       .state = copy_or_zeros(state, kind->state_count, sizeof *state),
                       .holders = 1};
    part->kind.size = sizeof part->kind;
    part->kind.crossings =
        copy_or_zeros(kind->crossings, kind->guard_count, sizeof *kind->crossings);
    if (kind->default_inputs)
        part->kind.default_inputs =
            copy_or_zeros(kind->default_inputs, part->input_count, sizeof(double));
    return part;
}

tactus_status tactus_hybrid_add_atomic(tactus_devs_model *parent, const char *name,
                                       const tactus_hybrid_atomic *kind, const void *data,
                                       const double *state, tactus_devs_model **added)
{
    TAC_TRY(tac_model_check_addition(parent, name, added));
    tactus_hybrid_atomic known;
    tac_error error = {"the kind is null"};
    if (!kind || tac_copy_options(&known, sizeof known, kind, "tactus_hybrid_atomic", &error))
        return tac_model_refuse(parent, name, TACTUS_INVALID_ARGUMENT, error.message);
    if (fault_of(&known))
        return tac_model_refuse(parent, name, TACTUS_INVALID_MODEL, fault_of(&known));

    tac_part *part = make_part(&known, data, state);
    const tactus_devs_atomic stand_in = {.size = sizeof stand_in,
                                         .name = known.name ? known.name : "continuous",
                                         .inputs = known.inputs,
                                         .outputs = known.outputs,
                                         .state_size = sizeof part,
                                         .delta_ext = stand_in_delta_ext,
                                         .start = stand_in_start,
                                         .stop = stand_in_stop,
                                         .release = stand_in_release,
                                         .save = tac_save_nothing,
                                         .restore = tac_restore_nothing};
    tactus_devs_model *model = NULL;
    tactus_status status = tactus_devs_add_atomic(parent, name, &stand_in, &part, &model);
    if (status != TACTUS_OK) {
        free_part(part);
        return status;
    }
    const tactus_devs_atomic *kept = tactus_devs_model_kind(model);
    part->kind.name = kept->name;
    part->kind.inputs = kept->inputs;
    part->kind.outputs = kept->outputs;
    if (added)
        *added = model;
    return TACTUS_OK;
}
