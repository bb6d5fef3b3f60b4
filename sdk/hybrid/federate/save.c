/* A hybrid federate in a save. No solver's inner state is saved: the continuous part keeps what it
 * needs to go back for an input, and from there a restore takes the same steps again. */
#include "hybrid/federate/half.h"

#include "support/hash.h"

static bool has_devs(const tactus_hybrid_simulator *simulator)
{
    return simulator->options.role != TACTUS_HYBRID_CONTINUOUS;
}

static bool has_flow(const tactus_hybrid_simulator *simulator)
{
    return simulator->options.role != TACTUS_HYBRID_DISCRETE;
}

static tactus_status check(void *owner, bool restores, tac_error *error)
{
    const tactus_hybrid_simulator *simulator = owner;
    if (simulator->failure != TACTUS_OK)
        return TAC_FAIL(error, simulator->failure, "%s", simulator->failure_message.message);
    if (restores && simulator->half->greeting)
        return TAC_FAIL(error, TACTUS_INVALID_MODEL, "its models have not started");
    for (size_t i = 0; has_flow(simulator) && i < simulator->system.blocks.count; i++) {
        const tac_block *block = simulator->system.blocks.items[i];
        const tactus_hybrid_atomic *kind = block->kind;
        if (kind->accept_step && !kind->save)
            return TAC_FAIL(error, TACTUS_INVALID_MODEL,
                            "%s has `accept_step` and no `save`, as has an FMU that does not "
                            "declare canSerializeFMUState",
                            block->path);
        TAC_TRY(tac_check_state(block->path, kind->stop || kind->release, kind->save, kind->restore,
                                error));
    }
    return has_devs(simulator) ? tac_run_check_saving(simulator->devs, 0, error) : TACTUS_OK;
}

static uint64_t digest(void *owner)
{
    const tactus_hybrid_simulator *simulator = owner;
    const tactus_hybrid_options *options = &simulator->options;
    uint64_t hash = tac_hash_word(tac_run_digest(simulator->devs, 0), options->role);
    hash = tac_hash_word(tac_hash_double(hash, options->publish_period), options->solver);
    hash = tac_hash_double(tac_hash_double(hash, options->step), options->relative_tolerance);
    hash = tac_hash_double(hash, options->absolute_tolerance);
    for (size_t i = 0; i < simulator->system.blocks.count; i++) {
        const tactus_hybrid_atomic *kind = simulator->system.blocks.items[i]->kind;
        hash = tac_hash_word(tac_hash_word(hash, kind->state_count), kind->guard_count);
        hash = tac_hash_word(hash, kind->save ? 0 : kind->data_size);
    }
    return simulator->signals.plan.json ? tac_signal_exchange_digest(&simulator->signals, hash)
                                        : hash;
}

static void image_watch(tac_image *image, tac_guard_watch *watch, size_t count)
{
    for (tac_guard *guard = watch->guards; guard < watch->guards + count; guard++) {
        guard->side = (int8_t)((int)tac_image_number(image, (uint64_t)(guard->side + 1), 2) - 1);
        TAC_IMAGE(image, guard->leaving);
        tac_image_double(image, &guard->band);
        tac_image_double(image, &guard->scale);
        tac_image_doubles(image, guard->fired_at, TAC_COUNT(guard->fired_at));
    }
    tac_image_double(image, &watch->probe_origin);
    tac_image_double(image, &watch->probe_delay);
    tac_image_double(image, &watch->first_step);
}

static void image_blocks(tac_image *image, const tac_system *system)
{
    for (size_t i = 0; i < system->blocks.count; i++) {
        tac_block *block = system->blocks.items[i];
        tac_image_state(image, block->data, block->part->data, block->kind->data_size,
                        block->kind->save, block->kind->restore);
        tac_image_double(image, &block->next_time);
        TAC_IMAGE(image, block->wants_event);
    }
}

/* The data of a part with accept_step changes between events, so the steps that are taken again
 * may not be the saved ones. The solver then starts afresh from the saved point. */
static void image_point(tac_image *image, tac_flow *flow, double now, double end)
{
    tac_system *system = flow->system;
    size_t size = system->state_count * sizeof(double);
    double time = fmin(fmax(now, flow->begin), flow->end), saved_time = time;
    tac_flow_load(flow, time);
    tac_image_double(image, &saved_time);
    tactus_bytes saved = tac_image_bytes(image, (tactus_bytes){system->values, size});
    bool accepted = tac_image_has(image, flow->accepted);
    bool is_due = tac_image_has(image, flow->outlook == TAC_DUE);
    if (!tac_image_loads(image) || !tac_image_check(image, saved.size == size))
        return;
    if (flow->end == end && time == saved_time &&
        tac_bytes_equal(saved, (tactus_bytes){system->values, size})) {
        flow->accepted = accepted;
        flow->outlook = is_due ? TAC_DUE : flow->outlook;
        return;
    }
    (void)fprintf(stderr, "warning: the solver's steps up to the save could not be repeated to the "
                          "bit, so it starts afresh there, and results may differ within its "
                          "accuracy\n");
    if (size)
        memcpy(system->values, saved.data, size);
    flow->failure = TACTUS_OK;
    tac_flow_restart(flow, saved_time);
}

static void image_flow(tac_image *image, tac_flow *flow, double now)
{
    const tac_system *system = flow->system;
    tac_image blocks = *image;
    image_blocks(image, system);
    double end = flow->end;
    tac_image_double(image, &end);
    tac_image_double(image, &flow->next_time);
    tac_image_double(image, &flow->instant);
    tac_image_double(image, &flow->saved_time);
    tac_image_doubles(image, flow->saved_states, system->state_count);
    image_watch(image, &flow->saved_watch, system->guard_count);
    flow->restoring = tac_image_loads(image) && tac_image_check(image, isfinite(end));
    if (flow->restoring)
        tac_flow_replay(flow, end);
    flow->restoring = false;
    if (flow->accepting.count)
        image_point(image, flow, now, end);
    if (flow->accepting.count && tac_image_loads(image) && !image->input.failed)
        image_blocks(&blocks, system); /* as they were before those steps visited them */
    TAC_IMAGE(image, flow->ended);
    TAC_IMAGE(image, flow->rounds);
    TAC_IMAGE(image, flow->steps);
    TAC_IMAGE(image, flow->events);
    TAC_IMAGE(image, flow->rollbacks);
}

/* The rows that wait to be written, unless the restored run records other signals, or none. */
static void image_rows(tac_image *image, tac_recorder *recorder)
{
    size_t width = recorder->slots.count + 1;
    bool same = tac_image_number(image, width, UINT64_MAX) == width;
    size_t count = tac_image_count(image, recorder->rows.count);
    TAC_EXTEND(recorder->rows, count);
    tac_image_doubles(image, recorder->rows.items, count);
    if (!tac_image_loads(image))
        return;
    same = same && recorder->active && count >= width && count % width == 0;
    recorder->rows.count = same ? count : width;
    if (!same)
        recorder->rows.items[0] = -1;
}

static void image_half(void *owner, tac_image *image)
{
    tactus_hybrid_simulator *simulator = owner;
    tac_half *half = simulator->half;
    tac_image_double(image, &simulator->now);
    TAC_IMAGE(image, simulator->ended);
    TAC_IMAGE(image, half->peer.id);
    TAC_IMAGE(image, half->object.id);
    TAC_IMAGE(image, half->step);
    TAC_IMAGE(image, half->window);
    tac_image_double(image, &half->time);
    tac_image_double(image, &half->publish_time);
    if (tac_image_loads(image))
        tac_mailbox_clear(&simulator->mailbox);
    if (has_devs(simulator))
        tac_image_run(image, simulator->devs);
    if (has_flow(simulator)) {
        image_flow(image, &simulator->flow, simulator->now);
        image_rows(image, &simulator->recorder);
    }
    if (simulator->signals.plan.json) {
        tac_signal_exchange_image(&simulator->signals, image);
        TAC_IMAGE(image, half->revisions);
    }
}

static void image_plot(void *owner, tac_image *image)
{
    tac_image_plot(image, ((tactus_hybrid_simulator *)owner)->recorder.plot);
}

void tac_image_lone_hybrid(tac_image *image, tactus_hybrid_simulator *simulator)
{
    tac_image_double(image, &simulator->now);
    TAC_IMAGE_UP_TO(image, simulator->ended, 1);
    tac_image_run(image, simulator->devs);
    image_flow(image, &simulator->flow, simulator->now);
}

static void on_save(tactus_federate *rti, const char *label, tactus_time time, void *context)
{
    (void)label, (void)time;
    tac_saver_hand_over(&((tactus_hybrid_simulator *)context)->half->saver, rti);
}

static void on_restore(tactus_federate *rti, const tactus_restoration *saved, void *context)
{
    tac_saver_inspect(&((tactus_hybrid_simulator *)context)->half->saver, rti, saved);
}

static void on_restored(tactus_federate *rti, const tactus_restoration *saved, void *context)
{
    (void)rti;
    tactus_hybrid_simulator *simulator = context;
    tac_error error;
    simulator->half->resumes = !simulator->half->saver.started;
    (void)tac_hybrid_adopt(simulator, tac_saver_take(&simulator->half->saver, saved, &error),
                           error.message);
}

void tac_half_take_part(tactus_hybrid_simulator *simulator, tactus_callbacks *callbacks)
{
    static const tac_saver_kind kind = {check, digest, image_half, image_plot};
    simulator->half->saver = (tac_saver){&kind, simulator};
    callbacks->initiate_federate_save = on_save;
    callbacks->initiate_federate_restore = on_restore;
    callbacks->federation_restored = on_restored;
}
