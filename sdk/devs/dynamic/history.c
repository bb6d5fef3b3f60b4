/* A changed structure in a save. A model's kind is code, which no save can hold, so a federate
 * keeps what its executives knew each time they changed something, and a restore has them do it
 * again. */
#include "devs/dynamic/dynamic.h"
#include "devs/engine/save.h"
#include "support/hash.h"

enum { LONGEST_HISTORY = 128 << 20 };

static void forget_due(tac_dynamic *dynamic)
{
    while (dynamic->due.count)
        dynamic->due.items[--dynamic->due.count]->parent->coupled->executive_is_due = false;
}

static void image_due(tac_image *image, tactus_devs_simulator *simulator, bool with_states)
{
    tac_dynamic *dynamic = simulator->dynamic;
    size_t count = tac_image_count(image, dynamic->due.count);
    if (tac_image_loads(image))
        forget_due(dynamic);
    for (size_t i = 0; i < count; i++) {
        tactus_devs_model *model = image->output ? dynamic->due.items[i]->context->model : NULL;
        tac_image_model(image, simulator, &model);
        if (!model || !tac_image_check(image, model->context && model->kind->atomic.restructure))
            return;
        const tactus_devs_atomic *kind = &model->kind->atomic;
        if (tac_image_loads(image))
            tac_dynamic_make_due(model->context);
        if (!with_states)
            continue;
        if (tac_check_state("", kind->stop || kind->release, kind->save, kind->restore,
                            &(tac_error){""}))
            dynamic->why_no_history = "an executive's state is not plain data: give its kind "
                                      "`save` and `restore`";
        tac_image_state(image, tac_state_of(model->context), tac_initial_state(model),
                        kind->state_size, kind->restore ? kind->save : NULL, kind->restore);
        tac_image_streams(image, model->context);
    }
}

static void image_entry(tac_image *image, tactus_devs_simulator *simulator)
{
    tac_image_double(image, &simulator->now);
    TAC_IMAGE(image, simulator->turn);
    TAC_IMAGE(image, simulator->rounds);
    TAC_IMAGE(image, simulator->steps);
    image_due(image, simulator, true);
}

void tac_history_open_entry(tactus_devs_simulator *simulator)
{
    if (!simulator->dynamic->why_no_history)
        image_entry(&(tac_image){&simulator->dynamic->history}, simulator);
}

void tac_history_close_entry(tac_dynamic *dynamic, size_t start)
{
    if (!dynamic->journal.count)
        dynamic->history.size = start;
    if (dynamic->history.size > LONGEST_HISTORY)
        dynamic->why_no_history = "the history of its structure has passed 128 MiB";
    if (dynamic->why_no_history)
        tac_buffer_release(&dynamic->history);
}

bool tac_has_history(const tactus_devs_simulator *simulator)
{
    return simulator->dynamic &&
           (simulator->dynamic->history.size || simulator->dynamic->why_no_history);
}

tactus_status tac_check_history(const tactus_devs_simulator *simulator, tac_error *error)
{
    if (!simulator->dynamic || !simulator->dynamic->why_no_history)
        return TACTUS_OK;
    return TAC_FAIL(error, TACTUS_INVALID_MODEL, "%s cannot be saved: %s",
                    simulator->tree->root->name, simulator->dynamic->why_no_history);
}

static uint64_t hash_couplings(const tactus_devs_model *model, bool outputs)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < tac_port_count(model, outputs); i++) {
        const tac_port *port = tac_port_at(model, outputs, i);
        for (size_t k = 0; k < port->target_count; k++) {
            const tac_port *target = tac_port_targets(port)[k];
            sum += tac_hash_word(tac_hash_word(tac_model_path_hash(tac_port_model(target)), i),
                                 tac_port_position(target));
        }
    }
    return sum;
}

/* It shows an executive whose changes rest on more than its state, its random stream and the time.
 */
static uint64_t hash_structure(const tactus_devs_model *root)
{
    uint64_t hash = 0;
    for (const tactus_devs_model *model = root; model; model = tac_walk_next(root, model)) {
        hash = tac_hash_word(tac_hash_word(hash, tac_model_path_hash(model)), model->rank);
        hash = tac_hash_word(hash, hash_couplings(model, false));
        hash = tac_hash_word(hash, hash_couplings(model, true));
        if (model->form == TAC_ATOMIC)
            hash = tac_hash_text(hash, model->kind->atomic.name);
    }
    return hash;
}

/* Each entry is noted anew as it is taken, which makes the history the saved one. */
static bool repeat(tactus_devs_simulator *simulator, tactus_bytes history)
{
    tac_image image = tac_image_of(history);
    unsigned observed = simulator->observed;
    simulator->observed &= TAC_ON_ROUNDING;
    while (image.input.left && !image.input.failed && simulator->failure == TACTUS_OK) {
        image_entry(&image, simulator);
        if (tac_image_check(&image, simulator->dynamic->due.count))
            tac_dynamic_take_turns(simulator);
    }
    simulator->observed = observed;
    simulator->dynamic->processors.count = 0;
    simulator->watch_rounds = simulator->dynamic->watch_rounds;
    return tac_image_is_whole(&image) && simulator->failure == TACTUS_OK;
}

void tac_image_history(tac_image *image, tactus_devs_simulator *simulator)
{
    tactus_bytes history = tac_image_bytes(image, tac_buffer_bytes(&simulator->dynamic->history));
    if (tac_image_loads(image))
        tac_image_check(image, repeat(simulator, history));
    uint64_t hash = hash_structure(simulator->tree->root);
    tac_image_check(image, tac_image_number(image, hash, UINT64_MAX) == hash);
    image_due(image, simulator, false);
}
