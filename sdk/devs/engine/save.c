#include "devs/engine/save.h"

#include "base/clock.h"
#include "base/output_file.h"
#include "devs/dynamic/dynamic.h"
#include "devs/engine/hierarchy.h"
#include "devs/observe/trace.h"
#include "support/hash.h"

enum { FIRST_VERSION = 1, VERSION = 2 }; /* of every image that a saver makes */

static uint64_t image_head(const tac_saver *saver, tac_image *image)
{
    uint64_t digest = saver->kind->digest(saver->owner);
    uint64_t version = tac_image_number(image, VERSION, VERSION);
    tac_image_check(image, version >= FIRST_VERSION);
    tac_image_check(image, tac_image_number(image, digest, UINT64_MAX) == digest);
    return version;
}

/* Gives the outputs' marks, which come last. */
static tactus_bytes image_whole(const tac_saver *saver, tac_image *image, tactus_bytes marks)
{
    tactus_devs_simulator *simulator = saver->simulator;
    bool is_first = image_head(saver, image) == FIRST_VERSION;
    if (!is_first && simulator && simulator->dynamic)
        tac_image_history(image, simulator);
    if (!image->input.failed)
        saver->kind->image(saver->owner, image);
    if (is_first)
        return (tactus_bytes){0};
    if (simulator)
        TAC_IMAGE(image, simulator->statistics.trace_hash);
    if (saver->kind->image_more)
        saver->kind->image_more(saver->owner, image);
    return tac_image_bytes(image, marks);
}

static tactus_status hand_over(const tac_saver *saver, tactus_federate *rti, tac_buffer *marks,
                               tac_error *why)
{
    TAC_TRY(saver->kind->check(saver->owner, false, why));
    /* Between two steps no later event can belong before those that wait. */
    tactus_devs_simulator *simulator = saver->simulator;
    if (simulator && !(simulator->kernel && simulator->kernel->firing.count))
        tac_trace_flush(simulator->trace);
    TAC_TRY(tac_outputs_mark(marks, why));
    tac_buffer bytes = {0};
    (void)image_whole(saver, &(tac_image){&bytes}, tac_buffer_bytes(marks));
    /* A model's `save` may have failed the run. */
    tactus_status status = saver->kind->check(saver->owner, false, why);
    if (status == TACTUS_OK) {
        status = tactus_federate_save_complete(rti, tac_buffer_bytes(&bytes));
        tac_error_set(why, "%s", tactus_error_message(rti));
    }
    tac_buffer_release(&bytes);
    return status;
}

void tac_saver_hand_over(const tac_saver *saver, tactus_federate *rti)
{
    tac_error why = {"its models have not started"};
    tac_buffer marks = {0};
    (void)tactus_federate_save_begun(rti);
    if (!saver->started || hand_over(saver, rti, &marks, &why) != TACTUS_OK)
        (void)tactus_federate_save_not_complete(rti, why.message);
    tac_buffer_release(&marks);
}

void tac_saver_inspect(const tac_saver *saver, tactus_federate *rti,
                       const tactus_restoration *saved)
{
    tac_error why = {"the save is of another model, split, seed, formalism or solver"};
    tac_image image = tac_image_of(saved->state);
    (void)image_head(saver, &image);
    bool has_changed = saver->simulator && tac_has_history(saver->simulator);
    if (has_changed)
        tac_error_set(&why, "its structure has changed, which cannot be undone: start a new run "
                            "from the save");
    if (!image.input.failed && !has_changed &&
        saver->kind->check(saver->owner, true, &why) == TACTUS_OK)
        (void)tactus_federate_restore_complete(rti);
    else
        (void)tactus_federate_restore_not_complete(rti, why.message);
}

static tactus_status load(const tac_saver *saver, tactus_bytes state, tac_error *error)
{
    tac_image image = tac_image_of(state);
    tac_outputs_expect_marks();
    tactus_bytes marks = image_whole(saver, &image, (tactus_bytes){0});
    if (tac_image_is_whole(&image))
        return tac_outputs_resume(marks, error);
    return TAC_FAIL(error, TACTUS_ERROR_READING_FILE,
                    "a model has refused its saved state, or an executive has not rebuilt the "
                    "saved structure from its own states");
}

tactus_status tac_saver_take(tac_saver *saver, const tactus_restoration *saved, tac_error *error)
{
    if (saver->started)
        return load(saver, saved->state, error);
    tac_buffer_append(&saver->waiting, saved->state.data, saved->state.size);
    return TACTUS_OK;
}

tactus_status tac_saver_launch(tac_saver *saver, tactus_devs_simulator *simulator, uint32_t place)
{
    saver->simulator = simulator;
    simulator->starts_in_silence = saver->waiting.size > 0;
    simulator->first_digest = tac_run_digest(simulator, place);
    TAC_TRY(tac_run_launch(simulator, place));
    simulator->starts_in_silence = false;
    simulator->keeps_history = true;
    return TACTUS_OK;
}

tactus_status tac_saver_start(tac_saver *saver, tac_error *error)
{
    saver->started = true;
    tactus_status status =
        saver->waiting.size ? load(saver, tac_buffer_bytes(&saver->waiting), error) : TACTUS_OK;
    tac_buffer_release(&saver->waiting);
    return status;
}

void tac_image_double(tac_image *image, double *number)
{
    *number = tac_time_double(tac_image_number(image, tac_double_time(*number), UINT64_MAX));
}

void tac_image_doubles(tac_image *image, double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        tac_image_double(image, &numbers[i]);
}

/* A word that still has its initial value is not saved, and gets the initial value of the process
 * that restores it. A pointer to something constant thus survives. */
static void image_plain(tac_image *image, char *state, const char *initial, size_t size)
{
    for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
        size_t width = size - at < sizeof(uint64_t) ? size - at : sizeof(uint64_t);
        uint64_t word = 0;
        bool changed = tac_image_has(image, memcmp(state + at, initial + at, width) != 0);
        memcpy(&word, (changed ? state : initial) + at, width);
        if (changed)
            TAC_IMAGE(image, word);
        memcpy(state + at, &word, width);
    }
}

void tac_image_state(tac_image *image, void *state, const void *initial, size_t size,
                     tactus_devs_save *save, tactus_devs_restore *restore)
{
    if (!save) {
        image_plain(image, state, initial, size);
    } else if (tac_image_loads(image)) {
        tactus_bytes saved = tac_image_bytes(image, (tactus_bytes){0});
        char *aligned = tac_copy_bytes(saved.data, saved.size);
        tac_image_check(image, !image->input.failed && restore(state, aligned, saved.size));
        free(aligned);
    } else {
        size_t needed = save(state, NULL, 0);
        char *bytes = tac_allocate(needed + 1, 1);
        save(state, bytes, needed);
        tac_image_bytes(image, (tactus_bytes){bytes, needed});
        free(bytes);
    }
}

tactus_status tac_check_state(const char *path, bool owns, tactus_devs_save *save,
                              tactus_devs_restore *restore, tac_error *error)
{
    if (!save != !restore)
        return TAC_FAIL(error, TACTUS_INVALID_MODEL, "%s needs both `save` and `restore`", path);
    if (owns && !save)
        return TAC_FAIL(error, TACTUS_INVALID_MODEL,
                        "%s has a `stop` or a `release`, so its state is not plain data: give its "
                        "kind `save` and `restore`",
                        path);
    return TACTUS_OK;
}

size_t tac_save_nothing(const void *state, void *bytes, size_t capacity)
{
    (void)state, (void)bytes, (void)capacity;
    return 0;
}

bool tac_restore_nothing(void *state, const void *bytes, size_t size)
{
    (void)state, (void)bytes;
    return size == 0;
}

tactus_status tac_run_check_saving(const tactus_devs_simulator *simulator, uint32_t place,
                                   tac_error *error)
{
    const tactus_devs_model *root = simulator->tree->root;
    if (simulator->failure != TACTUS_OK)
        return TAC_FAIL(error, simulator->failure, "%s", simulator->failure_message.message);
    TAC_TRY(tac_check_history(simulator, error));
    for (const tactus_devs_model *model = root; model; model = tac_walk_next(root, model)) {
        const tactus_devs_atomic *kind = tactus_devs_model_kind(model);
        if (kind && (model->context || model->place == place) &&
            (kind->stop || kind->release || kind->save || kind->restore))
            TAC_TRY(tac_check_state(tactus_devs_model_path(model), kind->stop || kind->release,
                                    kind->save, kind->restore, error));
    }
    return TACTUS_OK;
}

uint64_t tac_run_digest(const tactus_devs_simulator *simulator, uint32_t place)
{
    if (simulator->first_digest)
        return simulator->first_digest;
    uint64_t digest = tac_hash_word(tac_hash_word(0, simulator->options.seed), simulator->classic);
    const tactus_devs_model *root = simulator->tree->root;
    if (simulator->options.engine == TACTUS_DEVS_HIERARCHICAL && !root->coupled->composed)
        digest = tac_hash_word(digest, TACTUS_DEVS_HIERARCHICAL);
    for (const tactus_devs_model *model = root; model; model = tac_walk_next(root, model)) {
        const tactus_devs_atomic *kind = tactus_devs_model_kind(model);
        if (!kind || model->place != place)
            continue;
        digest = tac_hash_text(tac_hash_word(digest, tac_model_path_hash(model)), kind->name);
        digest = tac_hash_word(digest, kind->save ? 0 : kind->state_size);
    }
    return digest;
}

void tac_image_bag(tac_image *image, tactus_devs_context *part, size_t ports)
{
    size_t count = tac_image_count(image, part->count);
    if (tac_image_loads(image))
        part->count = 0;
    for (size_t i = 0; i < count; i++) {
        tactus_devs_message message = image->output ? part->bag[i] : (tactus_devs_message){0};
        tac_seal seal = image->output ? *tac_seal_of(message.value) : (tac_seal){0};
        TAC_IMAGE(image, message.port);
        TAC_IMAGE(image, seal.rank);
        TAC_IMAGE(image, seal.sequence);
        tactus_bytes value = tac_image_bytes(image, (tactus_bytes){message.value, message.size});
        if (image->output || !tac_image_check(image, message.port < ports))
            continue;
        message.value =
            tac_values_add(&part->kernel->simulator->values, seal, value.data, value.size);
        message.size = (uint32_t)value.size;
        tac_bag_add(part, message);
    }
}

static void image_part(tac_image *image, tactus_devs_context *part)
{
    const tactus_devs_atomic *kind = &part->kind->atomic;
    tac_schedule *schedule = &part->kernel->schedule;
    double time =
        part->scheduled.slot ? schedule->slots[part->scheduled.slot].time : TACTUS_DEVS_NEVER;
    tac_image_state(image, tac_state_of(part), tac_initial_state(part->model), kind->state_size,
                    kind->save, kind->restore);
    tac_image_double(image, &part->last_time);
    tac_image_double(image, &time);
    TAC_IMAGE_UP_TO(image, part->scheduled.imminent, 1);
    tac_image_streams(image, part);
    tac_image_bag(image, part, part->kind->input_count);
    if (!tac_image_loads(image))
        return;
    tac_schedule_remove(schedule, &part->scheduled);
    if (time != TACTUS_DEVS_NEVER)
        tac_schedule_set(schedule, &part->scheduled, time);
}

void tac_image_model(tac_image *image, const tactus_devs_simulator *simulator,
                     tactus_devs_model **model)
{
    tactus_bytes path =
        tac_image_bytes(image, tac_text_bytes(image->output ? tactus_devs_model_path(*model) : ""));
    if (tac_image_loads(image))
        *model = tac_model_at_path(simulator->tree->root, path);
    tac_image_check(image, *model);
}

static void image_parts(tac_image *image, const tac_kernel *kernel, tac_parts *parts)
{
    TAC_IMAGE_UP_TO(image, parts->count, kernel->part_count);
    for (size_t i = 0; i < parts->count; i++) {
        tactus_devs_model *model = image->output ? parts->items[i]->model : NULL;
        tac_image_model(image, kernel->simulator, &model);
        if (tac_image_check(image, model && model->context))
            parts->items[i] = model->context;
        else
            parts->count = i;
    }
}

void tac_image_kernel(tac_image *image, tac_kernel *kernel)
{
    tac_image_bag(image, &kernel->boundary, kernel->simulator->taps.count);
    image_parts(image, kernel, &kernel->due);
    image_parts(image, kernel, &kernel->firing);
    image_parts(image, kernel, &kernel->receivers);
    TAC_IMAGE(image, kernel->due_is_unsorted);
    TAC_IMAGE(image, kernel->bags_are_unsorted);
}

void tac_image_run(tac_image *image, tactus_devs_simulator *simulator)
{
    tactus_devs_statistics *statistics = &simulator->statistics;
    uint64_t *counters[] = {&simulator->turn,
                            &simulator->rounds,
                            &simulator->steps,
                            &simulator->input_steps,
                            &simulator->data_salt,
                            &simulator->values.sequence,
                            &statistics->external_messages,
                            &statistics->federation_messages};
    if (tac_image_loads(image))
        tac_values_clear(&simulator->values);
    tac_image_double(image, &simulator->now);
    tac_image_agenda(image, simulator);
    tac_image_stored_data(image, simulator);
    const tactus_devs_model *root = simulator->tree->root;
    for (const tactus_devs_model *model = root; model; model = tac_walk_next(root, model))
        if (model->context)
            image_part(image, model->context);
    if (simulator->kernel)
        tac_image_kernel(image, simulator->kernel);
    else
        tac_image_hierarchy(image, simulator->hierarchy);
    for (size_t i = 0; i < TAC_COUNT(counters); i++)
        TAC_IMAGE(image, *counters[i]);
    if (!tac_image_loads(image))
        return;
    simulator->clear_until = simulator->now;
    simulator->start_time = simulator->now; /* a paced run goes on from here, with no rush */
    simulator->wall_origin = simulator->wall_origin ? tac_clock() : 0;
}
