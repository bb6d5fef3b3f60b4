/* Joins a federation, and carries the messages between the two halves of a model. */
#include "hybrid/federate/half.h"

#include "devs/model/model.h"
#include "hybrid/federate/module.h"
#include "support/hash.h"
#include "support/signal_names.h"

#include <tactus/encoding.h>
#include <tactus/fom.h>

/* A message is a record of the model's name hash, one of these, two numbers and bytes. */
enum {
    HELLO, /* the sender's role and the structure's hash */
    EVENT, /* a block, a port and a value */
    LEAVE  /* the run's status, with its message */
};
enum { HEAD_SIZE = 40 };

tactus_status tac_half_check(tactus_hybrid_simulator *simulator, tactus_status status)
{
    return tac_hybrid_adopt(simulator, status, tactus_error_message(simulator->half->federate));
}

static tactus_status send(tac_half *half, uint32_t kind, uint64_t first, uint64_t second,
                          tactus_bytes bytes)
{
    size_t room = HEAD_SIZE + bytes.size;
    tactus_encoder encoder = tactus_encoder_start(tac_buffer_reserve(&half->packed, room), room);
    tactus_write_unsigned64_be(&encoder, half->name_hash);
    tactus_write_unsigned32_be(&encoder, kind);
    tactus_write_unsigned64_be(&encoder, first);
    tactus_write_unsigned64_be(&encoder, second);
    tactus_write_opaque_data(&encoder, bytes);
    tactus_parameter_value value = {half->message_parameter, half->packed.data, encoder.size};
    return tactus_send_interaction(half->federate, half->message_class, &value, 1,
                                   tactus_float64(half->time), NULL);
}

void tac_half_send(tactus_hybrid_simulator *simulator, size_t block, size_t port,
                   tactus_bytes value)
{
    (void)tac_half_check(simulator, send(simulator->half, EVENT, block, port, value));
}

static void refuse(tactus_hybrid_simulator *simulator, tactus_status status,
                   tactus_federate_handle sender, const char *what, tactus_bytes detail)
{
    const char *name = "?";
    (void)tactus_get_federate_name(simulator->half->federate, sender, &name);
    tac_error_set(&simulator->error, "federate '%s' %s%.*s", name, what, (int)detail.size,
                  detail.size ? (const char *)detail.data : "");
    (void)tac_hybrid_adopt(simulator, status, simulator->error.message);
}

static void take_hello(tactus_hybrid_simulator *simulator, tactus_federate_handle sender,
                       uint64_t role, uint64_t structure_hash)
{
    tac_half *half = simulator->half;
    const char *fault = role == simulator->options.role || half->peer.id
                            ? "runs a half that another federate runs too, of "
                        : structure_hash != half->structure_hash
                            ? "has other continuous parts or converters in "
                            : NULL;
    if (fault)
        refuse(simulator, TACTUS_INVALID_SPLIT, sender, fault,
               tac_text_bytes(tactus_devs_model_path(simulator->system.root)));
    half->peer = sender;
}

static bool take_event(tactus_hybrid_simulator *simulator, double time, uint64_t number,
                       uint64_t port, tactus_bytes value)
{
    if (number >= simulator->system.blocks.count)
        return false;
    const tac_block *block = simulator->system.blocks.items[number];
    bool output = simulator->options.role == TACTUS_HYBRID_DISCRETE;
    const tactus_devs_port *declared = output ? tactus_devs_model_output(block->model, port)
                                              : tactus_devs_model_input(block->model, port);
    if (!declared || tac_is_signal(declared) || !tac_size_fits(declared, value.size))
        return false;
    if (output)
        tac_hybrid_deliver(simulator, time, block, port, value);
    else
        tac_mailbox_add(&simulator->mailbox, number, port, value);
    return true;
}

static void on_interaction(tactus_federate *federate, const tactus_interaction *message,
                           void *context)
{
    (void)federate;
    tactus_hybrid_simulator *simulator = context;
    if (message->count != 1)
        return;
    tactus_decoder decoder = tactus_decoder_start(message->values->data, message->values->size);
    uint64_t name_hash = tactus_read_unsigned64_be(&decoder);
    uint32_t kind = tactus_read_unsigned32_be(&decoder);
    uint64_t first = tactus_read_unsigned64_be(&decoder);
    uint64_t second = tactus_read_unsigned64_be(&decoder);
    tactus_bytes bytes = tactus_read_opaque_data(&decoder);
    if (tactus_decoder_finish(&decoder) != TACTUS_OK || name_hash != simulator->half->name_hash)
        return;
    if (kind == HELLO)
        take_hello(simulator, message->sender, first, second);
    else if (message->sender.id != simulator->half->peer.id)
        return;
    else if (kind == LEAVE && first != TACTUS_OK)
        refuse(simulator, TACTUS_FEDERATE_FAILED, message->sender, "has failed: ", bytes);
    else if (kind == LEAVE)
        simulator->ended = true;
    else if (!take_event(simulator, tactus_time_to_double(message->time), first, second, bytes))
        refuse(simulator, TACTUS_INVALID_SPLIT, message->sender,
               "has sent an event that fits no port", (tactus_bytes){0});
}

static void on_reflection(tactus_federate *federate, const tactus_reflection *reflection,
                          void *context)
{
    (void)federate;
    tactus_hybrid_simulator *simulator = context;
    tac_error error = {""};
    (void)tac_hybrid_adopt(simulator,
                           tac_signal_exchange_reflect(&simulator->signals, reflection, &error),
                           error.message);
}

static void on_loss(tactus_federate *federate, tactus_federate_handle lost, const char *name,
                    void *context)
{
    (void)federate;
    tactus_hybrid_simulator *simulator = context;
    tac_error error = {""};
    (void)tac_hybrid_adopt(simulator,
                           tac_signal_exchange_lose(&simulator->signals, lost, name, &error),
                           error.message);
    if (lost.id != simulator->half->peer.id)
        return;
    tac_error_set(&simulator->error, "federate '%s', the other half of the model, was lost", name);
    (void)tac_hybrid_adopt(simulator, TACTUS_FEDERATE_FAILED, simulator->error.message);
}

static tactus_status learn_end_time(tac_half *half)
{
    tactus_time end;
    TAC_TRY(tactus_query_end_time(half->federate, &end));
    half->end_time = end.type ? tactus_time_to_double(end) : TACTUS_DEVS_NEVER;
    return TACTUS_OK;
}

tactus_status tac_half_wait(tactus_hybrid_simulator *simulator)
{
    tac_half *half = simulator->half;
    tactus_time granted;
    half->resumes = false;
    tactus_status status = tactus_wait_for_grant(half->federate, TACTUS_FOREVER, &granted);
    if (status == TACTUS_OK) {
        half->time = tactus_time_to_double(granted);
        status = tactus_query_step(half->federate, &half->step);
    } else if (status == TACTUS_END_OF_RUN) {
        status = learn_end_time(half);
        half->time = half->end_time;
        half->step = TAC_HALF_CLOSING_STEP;
        half->is_over = true;
    }
    return tac_half_check(simulator, status);
}

tactus_status tac_half_request(tactus_hybrid_simulator *simulator, double time, uint32_t step)
{
    tac_half *half = simulator->half;
    if (!half->resumes)
        TAC_TRY(tac_half_check(
            simulator, tactus_next_step_request(half->federate, tactus_float64(time), step)));
    return tac_half_wait(simulator);
}

static uint64_t hash_structure(const tac_system *system)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < system->blocks.count; i++) {
        const tac_block *block = system->blocks.items[i];
        hash = tac_hash_text(hash, block->path);
        for (const tactus_devs_port *port = block->kind->inputs; port->name; port++)
            hash = tac_hash_text(tac_hash_text(hash, port->name), port->type);
        for (const tactus_devs_port *port = block->kind->outputs; port->name; port++)
            hash = tac_hash_text(tac_hash_text(hash, port->name), port->type);
    }
    return hash;
}

static bool publishes(const tactus_hybrid_simulator *simulator)
{
    return simulator->options.publish_period && simulator->options.role != TACTUS_HYBRID_DISCRETE;
}

/* The caller frees the model, whether this succeeds or not. */
static tactus_status load_module(tactus_hybrid_simulator *simulator, tactus_fom *fom)
{
    const tac_recorder *recorder = &simulator->recorder;
    tac_buffer xml = {0};
    tac_module_begin(&xml, "HybridModel", tactus_devs_model_path(simulator->system.root));
    for (size_t i = 0; i < recorder->names.count && publishes(simulator); i++)
        tac_module_attribute(&xml, recorder->names.items[i], "HLAfloat64BE");
    tac_module_end(&xml, "HybridMessage", "record", "HLAopaqueData");
    tactus_status status = tactus_fom_load_text(fom, xml.data, xml.size, "the hybrid model's FOM");
    tac_buffer_release(&xml);
    return tac_hybrid_adopt(simulator, status, tactus_fom_error_message(fom));
}

static tactus_status join(tactus_hybrid_simulator *simulator, const tactus_fom *fom, double timeout)
{
    const char *const both_halves[] = {tac_role_names[TACTUS_HYBRID_CONTINUOUS],
                                       tac_role_names[TACTUS_HYBRID_DISCRETE], NULL};
    tactus_hybrid_role role = simulator->options.role;
    tactus_setup setup;
    TAC_TRY(tac_hybrid_adopt(simulator,
                             tac_copy_options(&setup, sizeof setup, simulator->options.setup,
                                              "tactus_setup", &simulator->error),
                             simulator->error.message));
    if (!setup.name && !getenv("TACTUS_NAME")) {
        setup.name = tac_role_names[role];
        setup.roster = setup.roster || role == TACTUS_HYBRID_WHOLE ? setup.roster : both_halves;
    }
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = simulator,
                                  .receive_interaction = on_interaction,
                                  .reflect_attribute_values = on_reflection,
                                  .federate_lost = on_loss};
    tac_half_take_part(simulator, &callbacks);
    setup.size = sizeof setup;
    setup.type = setup.type ? setup.type : "hybrid";
    setup.fom = fom;
    setup.time_type = TACTUS_TIME_FLOAT64;
    setup.callbacks = &callbacks;
    setup.regulating = setup.constrained = true;
    setup.lookahead = tactus_no_time();
    return tac_half_check(simulator, tactus_join(simulator->half->federate, &setup, timeout));
}

static tactus_status declare_signals(tactus_hybrid_simulator *simulator, double timeout)
{
    tac_half *half = simulator->half;
    const tac_recorder *recorder = &simulator->recorder;
    const char *model = tactus_devs_model_path(simulator->system.root);
    char *last_name = tac_module_class_name(model);
    char *name = tac_format("HybridModel.%s", last_name);
    tactus_object_class object_class;
    tactus_status status = tactus_get_object_class_handle(half->federate, name, &object_class);
    free(name);
    free(last_name);
    TAC_TRY(status);
    half->encoded = tac_allocate(recorder->names.count + 1, sizeof *half->encoded);
    for (size_t i = 0; i < recorder->names.count; i++) {
        tactus_attribute_value value = {.data = half->encoded[i].data, .size = sizeof(double)};
        TAC_TRY(tactus_get_attribute_handle(half->federate, object_class, recorder->names.items[i],
                                            &value.attribute));
        TAC_PUSH(half->attributes, value);
    }
    half->publish_grid = tac_grid_of(simulator->options.publish_period);
    half->publish_time = 0;
    TAC_TRY(tactus_publish_object_class_attributes(half->federate, object_class, NULL, 0));
    return tactus_register_named_object(half->federate, object_class, model, timeout,
                                        &half->object);
}

static tactus_status declare(tactus_hybrid_simulator *simulator, double timeout)
{
    tac_half *half = simulator->half;
    tactus_federate *federate = half->federate;
    TAC_TRY(learn_end_time(half));
    double resolution = 0;
    TAC_TRY(tactus_query_resolution(federate, &resolution));
    half->resolution = tac_resolution_of(resolution);
    if (simulator->options.role == TACTUS_HYBRID_DISCRETE)
        tac_run_set_resolution(simulator->devs, resolution);
    if (publishes(simulator))
        TAC_TRY(declare_signals(simulator, timeout));
    TAC_TRY(tac_signal_exchange_declare(&simulator->signals, federate));
    if (simulator->options.role != TACTUS_HYBRID_WHOLE) {
        TAC_TRY(
            tactus_get_interaction_class_handle(federate, "HybridMessage", &half->message_class));
        TAC_TRY(tactus_get_parameter_handle(federate, half->message_class, "record",
                                            &half->message_parameter));
        TAC_TRY(tactus_publish_interaction_class(federate, half->message_class));
        TAC_TRY(tactus_subscribe_interaction_class(federate, half->message_class));
    }
    return tactus_wait_until_ready(federate, timeout);
}

static tactus_status check_period(tactus_hybrid_simulator *simulator)
{
    double period = simulator->options.publish_period;
    double resolution = simulator->half->resolution.value;
    if (!publishes(simulator) || period >= resolution)
        return TACTUS_OK;
    tac_error_set(&simulator->error,
                  "signals cannot be published every %g: the federation's resolution is %g", period,
                  resolution);
    return tac_hybrid_adopt(simulator, TACTUS_INVALID_ARGUMENT, simulator->error.message);
}

static tactus_status greet(tactus_hybrid_simulator *simulator)
{
    tac_half *half = simulator->half;
    tactus_hybrid_role role = simulator->options.role;
    TAC_TRY(tac_half_check(simulator,
                           send(half, HELLO, role, half->structure_hash, (tactus_bytes){0})));
    half->greeting = true;
    TAC_TRY(tac_half_request(simulator, 0, 0));
    half->greeting = false;
    if (half->peer.id)
        return TACTUS_OK;
    tac_error_set(&simulator->error,
                  "no federate runs the %s half of %s: both halves must be on the roster",
                  tac_role_names[role == TACTUS_HYBRID_DISCRETE ? TACTUS_HYBRID_CONTINUOUS
                                                                : TACTUS_HYBRID_DISCRETE],
                  tactus_devs_model_path(simulator->system.root));
    return tac_hybrid_adopt(simulator, TACTUS_INVALID_SPLIT, simulator->error.message);
}

tactus_status tac_half_join(tactus_hybrid_simulator *simulator)
{
    double timeout = simulator->options.join_timeout;
    timeout = timeout > 0 ? timeout : TACTUS_FOREVER;
    simulator->half = TAC_NEW(tac_half);
    *simulator->half =
        (tac_half){.federate = tactus_federate_new(),
                   .name_hash = tac_hash_text(0, tactus_devs_model_path(simulator->system.root)),
                   .structure_hash = hash_structure(&simulator->system),
                   .window = 1,
                   .publish_time = TACTUS_DEVS_NEVER};
    tactus_fom *fom = tactus_fom_new();
    tactus_status status = load_module(simulator, fom);
    status = status == TACTUS_OK ? join(simulator, fom, timeout) : status;
    tactus_fom_free(fom);
    TAC_TRY(status);
    TAC_TRY(tac_half_check(simulator, declare(simulator, timeout)));
    TAC_TRY(check_period(simulator));
    return simulator->options.role == TACTUS_HYBRID_WHOLE || simulator->half->resumes
               ? TACTUS_OK
               : greet(simulator);
}

tactus_status tac_half_publish(tactus_hybrid_simulator *simulator)
{
    tac_half *half = simulator->half;
    tac_flow_load(&simulator->flow, simulator->now);
    for (size_t i = 0; i < half->attributes.count; i++)
        half->encoded[i] =
            tactus_encode_float64_be(simulator->system.values[simulator->recorder.slots.items[i]]);
    half->publish_time = fmax(tac_grid_after(half->publish_grid, simulator->now),
                              nextafter(simulator->now, HUGE_VAL));
    return tac_half_check(
        simulator, tactus_update_attribute_values(half->federate, half->object,
                                                  half->attributes.items, half->attributes.count,
                                                  tactus_float64(simulator->now), NULL));
}

void tac_half_leave(tactus_hybrid_simulator *simulator)
{
    tac_half *half = simulator->half;
    if (!half)
        return;
    if (half->peer.id)
        (void)send(half, LEAVE, simulator->failure, 0,
                   tac_text_bytes(simulator->failure_message.message));
    if (simulator->signals.plan.json && simulator->failure && !half->is_over)
        (void)tac_signal_exchange_send(&simulator->signals, half->federate,
                                       tactus_float64(half->time), TAC_SIGNALS_ENDED_TAG);
    if (simulator->signals.plan.json)
        tac_signal_exchange_leave(&simulator->signals, half->federate, simulator->failure);
    tactus_federate_free(half->federate);
    tac_buffer_release(&half->packed);
    TAC_RELEASE(half->attributes);
    free(half->encoded);
    tac_buffer_release(&half->saver.waiting);
    free(half);
    simulator->half = NULL;
}
