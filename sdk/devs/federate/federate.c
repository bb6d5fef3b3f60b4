/* Joining and leaving a federation, and the model store in one. */
#include "devs/federate/federate.h"

#include "support/hash.h"

tactus_status tac_federate_check(tac_devs_federate *self, tactus_status status)
{
    if (status != TACTUS_OK)
        tac_run_fail(self->simulator, status, NULL, "%s", tactus_error_message(self->rti));
    return status;
}

static tac_devs_federate *federate_of(const tactus_devs_context *part)
{
    return part->kernel->simulator->driver_state;
}

static void output_later(tactus_devs_context *source, size_t port, double time, tactus_bytes value)
{
    const tac_fanout *fanout = tac_routes_outlet(source, port);
    for (size_t i = fanout->count; i-- && fanout->routes[i].to == &source->kernel->boundary;)
        tac_exchange_send(federate_of(source), fanout->routes[i].port, time, value);
}

static tactus_status check_store(tactus_devs_context *part, tactus_status status)
{
    if (status != TACTUS_OK)
        tac_run_fail(part->kernel->simulator, status, part->model, "%s",
                     tactus_error_message(federate_of(part)->rti));
    return status;
}

static tactus_status put(tactus_devs_context *part, tactus_devs_data_id id, tactus_bytes data)
{
    tactus_store_record record = {.size = sizeof record,
                                  .data_id = id,
                                  .object_id = part->model->rank,
                                  .object_name = tactus_devs_model_path(part->model),
                                  .time = tactus_float64(tactus_devs_now(part)),
                                  .data = data};
    return check_store(part, tactus_store_put(federate_of(part)->rti, &record, NULL));
}

static tactus_status fetch(tactus_devs_context *part, tactus_devs_data_id id, tactus_bytes *data)
{
    const tactus_store_record *record = NULL;
    TAC_TRY(check_store(part, tactus_store_fetch(federate_of(part)->rti, id, &record)));
    *data = record->data;
    return TACTUS_OK;
}

static void finish(tactus_devs_simulator *simulator)
{
    tac_devs_federate *self = simulator->driver_state;
    if (!self->joined)
        return;
    self->joined = false;
    tac_notices_take_leave(self);
    /* The removal of its signals would reach their readers at a moment that differs between runs.
     */
    tactus_resign_action action = self->signals.outputs.count
                                      ? TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES
                                      : TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST;
    (void)tac_federate_check(self, tactus_resign_federation_execution(self->rti, action));
}

static void release(tactus_devs_simulator *simulator)
{
    tac_devs_federate *self = simulator->driver_state;
    tactus_federate_free(self->rti);
    tac_channels_release(self);
    tac_map_release(&self->peers, NULL);
    tac_buffer_release(&self->saver.waiting);
    free(self);
}

static const tac_driver driver = {.step = tac_advance_step,
                                  .output_later = output_later,
                                  .is_open = tac_advance_is_open,
                                  .put = put,
                                  .fetch = fetch,
                                  .finish = finish,
                                  .release = release};

tactus_federate *tactus_devs_get_federate(const tactus_devs_simulator *simulator)
{
    const tac_devs_federate *self = simulator ? simulator->driver_state : NULL;
    return self && self->joined ? self->rti : NULL;
}

tactus_status tactus_devs_set_timeout(tactus_devs_simulator *simulator, double timeout)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    if (!tactus_devs_get_federate(simulator))
        return TAC_FAIL(&simulator->error, TACTUS_FEDERATE_NOT_EXECUTION_MEMBER,
                        "only a simulator that has joined a federation waits");
    if (!(timeout >= 0))
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_ARGUMENT,
                        "the timeout must be zero or more");
    ((tac_devs_federate *)simulator->driver_state)->timeout = timeout;
    return TACTUS_OK;
}

static void on_interaction(tactus_federate *rti, const tactus_interaction *interaction,
                           void *context)
{
    (void)rti;
    tac_devs_federate *self = context;
    if (interaction->interaction_class.id == self->claim_class.id)
        tac_advance_take_claim(self, interaction);
    else if (interaction->interaction_class.id == self->notice_class.id)
        tac_notices_take(self, interaction);
    else
        tac_exchange_take_interaction(self, interaction);
}

static void on_reflection(tactus_federate *rti, const tactus_reflection *reflection, void *context)
{
    (void)rti;
    tac_exchange_take_reflection(context, reflection);
}

static void on_removal(tactus_federate *rti, const tactus_removal *removal, void *context)
{
    (void)rti;
    const tac_devs_federate *self = context;
    for (size_t i = 0; i < self->channels.count; i++)
        free(tac_map_remove(&self->channels.items[i]->last_values, removal->object.id));
}

static void on_loss(tactus_federate *rti, tactus_federate_handle lost, const char *name,
                    void *context)
{
    (void)rti, (void)lost;
    tac_notices_take_loss(context, name);
}

/* A federate that sends nothing holds nobody back. One that hears nothing is still constrained, or
 * it would fill its receivers' queues, unless the wall clock already holds it. */
static void choose_time_policy(const tac_devs_federate *self, tactus_setup *setup)
{
    double lookahead = self->competes ? 0 : TACTUS_DEVS_NEVER;
    setup->constrained = self->competes || self->simulator->options.speed == 0;
    for (size_t i = 0; i < self->channels.count; i++) {
        const tac_devs_channel *channel = self->channels.items[i];
        if (channel->outgoing)
            lookahead = fmin(lookahead, channel->lookahead);
        else
            setup->constrained = true;
    }
    setup->regulating = lookahead != TACTUS_DEVS_NEVER;
    setup->lookahead = tactus_float64(setup->regulating ? lookahead : 0);
}

static tactus_status add_module(tac_devs_federate *self, tactus_fom *fom, tactus_bytes text,
                                const char *label)
{
    tactus_status status =
        text.size ? tactus_fom_load_text(fom, text.data, text.size, label) : TACTUS_OK;
    if (status != TACTUS_OK)
        tac_error_set(&self->simulator->error, "%s", tactus_fom_error_message(fom));
    return status;
}

static tactus_status join(tac_devs_federate *self, const tac_plan *plan,
                          const tactus_devs_federate_options *options)
{
    const tactus_devs_split *split = options->split;
    size_t count = split->federates.count;
    const char **roster = tac_slab_take(&self->simulator->slab, (count + 1) * sizeof *roster);
    for (size_t i = 0; i < count; i++)
        roster[i] = split->federates.items[i];
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = self,
                                  .federate_lost = on_loss,
                                  .reflect_attribute_values = on_reflection,
                                  .remove_object_instance = on_removal,
                                  .receive_interaction = on_interaction};
    tactus_setup setup = {.size = sizeof setup,
                          .address = options->address,
                          .federation = options->federation,
                          .name = self->name,
                          .type = "DEVS",
                          .speed = self->simulator->options.speed,
                          .fom_modules = options->fom_modules,
                          .roster = options->roster ? options->roster : roster,
                          .callbacks = &callbacks};
    choose_time_policy(self, &setup);
    tac_federate_take_part(self, &callbacks);
    tactus_fom *fom = tactus_fom_new();
    setup.fom = fom;
    if (self->peers.count)
        tac_plan_write_fom(plan, &self->text);
    tactus_status status = add_module(self, fom, tac_text_bytes(options->fom_text), "fom_text");
    if (status == TACTUS_OK)
        status = add_module(self, fom, tac_buffer_bytes(&self->text), "the DEVS links");
    tac_buffer_release(&self->text);
    if (status == TACTUS_OK)
        status = tac_federate_check(self, tactus_join(self->rti, &setup, self->timeout));
    tactus_fom_free(fom);
    self->joined = status == TACTUS_OK;
    return status;
}

static bool must_compete(const tac_plan *plan, const char *name)
{
    for (size_t i = 0; name && i < plan->links.count; i++) {
        const tactus_devs_link *row = &plan->links.items[i].row;
        if (row->lookahead == 0 && (strcmp(row->from, name) == 0 || strcmp(row->to, name) == 0))
            return true;
    }
    return false;
}

static tactus_status enter(tac_devs_federate *self, tac_plan *plan,
                           const tactus_devs_federate_options *options)
{
    tactus_devs_simulator *simulator = self->simulator;
    if (!self->name && options->split->federates.count)
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_SPLIT,
                        "a federate of a split needs its name: set the option or TACTUS_NAME");
    TAC_TRY(tac_plan_make(plan, options->split, simulator, self->name));
    self->place = plan->is_split ? tac_split_place(options->split, self->name) : 0;
    self->competes = simulator->classic && must_compete(plan, self->name);
    tac_notices_prepare(self, plan, options->split);
    TAC_TRY(tac_channels_make(self, plan, options));
    TAC_TRY(join(self, plan, options));
    TAC_TRY(tac_notices_open(self));
    TAC_TRY(tac_advance_open(self));
    TAC_TRY(tac_channels_open(self));
    TAC_RTI(self, tactus_wait_until_ready(self->rti, self->timeout));
    if (!self->saver.waiting.size) /* a restored one has greeted already */
        tac_notices_greet(self);
    tactus_federate_handle handle;
    TAC_RTI(self, tactus_get_federate_handle(self->rti, NULL, &handle));
    simulator->data_salt = plan->is_split ? 0
                           : self->name   ? tac_hash_text(0, self->name)
                                          : tac_hash_word(0, handle.id);
    TAC_TRY(tac_saver_launch(&self->saver, simulator, self->place));
    return tac_saver_start(&self->saver, &simulator->error);
}

static const char *setting(const char *given, const char *variable)
{
    const char *value = given ? given : getenv(variable);
    return value && *value ? value : NULL;
}

static tactus_status enter_with_split(tac_devs_federate *self, tactus_devs_federate_options options)
{
    tactus_devs_split *own = tactus_devs_split_new();
    const char *file = options.split ? NULL : setting(NULL, "TACTUS_FEDERATION_FILE");
    tactus_status status = file ? tactus_devs_split_load_file(own, file) : TACTUS_OK;
    tac_plan plan = {0};
    options.split = options.split ? options.split : own;
    if (status == TACTUS_OK)
        status = enter(self, &plan, &options);
    else
        self->simulator->error = own->error;
    TAC_RELEASE(plan.links);
    tactus_devs_split_free(own);
    return status;
}

tactus_status tactus_devs_join(tactus_devs_simulator *simulator, tactus_devs_model *model,
                               const tactus_devs_options *options,
                               const tactus_devs_federate_options *federate)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    tactus_devs_federate_options known;
    TAC_TRY(tac_copy_options(&known, sizeof known, federate, "tactus_devs_federate_options",
                             &simulator->error));
    if (!(known.timeout >= 0) || !(known.lookahead >= 0) || isinf(known.lookahead))
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_ARGUMENT,
                        "the timeout must be zero or more, and the lookahead finite too");
    TAC_TRY(tac_run_attach(simulator, model, options));
    simulator->options.engine = TACTUS_DEVS_COMPOSED;
    const char *name = setting(known.name, "TACTUS_NAME");
    tac_devs_federate *self = TAC_NEW(tac_devs_federate);
    *self = (tac_devs_federate){.simulator = simulator,
                                .rti = tactus_federate_new(),
                                .name = name ? tac_slab_copy_text(&simulator->slab, name) : NULL,
                                .timeout = known.timeout > 0 ? known.timeout : TACTUS_FOREVER,
                                .horizon = TACTUS_DEVS_NEVER};
    simulator->driver = &driver;
    simulator->driver_state = self;
    (void)tac_run_adopt(simulator, enter_with_split(self, known));
    return tac_run_status(simulator);
}
