/* A DEVS federate in a save. That comes while it waits for a grant, so a restored one waits too. */
#include "devs/federate/federate.h"

#include "support/hash.h"

static tactus_status check(void *owner, bool restores, tac_error *error)
{
    (void)restores;
    const tac_devs_federate *self = owner;
    return tac_run_check_saving(self->simulator, self->place, error);
}

static uint64_t digest(void *owner)
{
    const tac_devs_federate *self = owner;
    return tac_hash_word(tac_run_digest(self->simulator, self->place), self->channels.count);
}

static void image_channel(tac_image *image, tac_devs_channel *channel)
{
    size_t size = tac_port_declaration(channel->port)->size, position = 0;
    TAC_IMAGE(image, channel->object.id);
    if (tac_image_loads(image))
        tac_map_release(&channel->last_values, free);
    for (size_t count = tac_image_count(image, channel->last_values.count); count > 0; count--) {
        const tac_map_slot *slot = tac_image_next(image, &channel->last_values, &position);
        uint64_t object = tac_image_number(image, slot ? slot->key : 0, UINT64_MAX);
        tactus_bytes value = tac_image_bytes(image, (tactus_bytes){slot ? slot->value : "", size});
        if (!slot && tac_image_check(image, value.size == size &&
                                                !tac_map_get(&channel->last_values, object)))
            tac_map_put(&channel->last_values, object, tac_copy_bytes(value.data, size));
    }
}

static void image_claims(tac_image *image, tac_devs_federate *self)
{
    TAC_IMAGE(image, self->claim);
    TAC_IMAGE(image, self->best_claim);
    TAC_IMAGE(image, self->best_claim_wins_ties);
    if (!self->claim)
        return;
    tactus_devs_model *selected = image->output ? self->selected->model : NULL;
    tac_image_model(image, self->simulator, &selected);
    if (tac_image_check(image, selected && selected->context))
        self->selected = selected->context;
}

static void image_federate(void *owner, tac_image *image)
{
    tac_devs_federate *self = owner;
    tac_image_run(image, self->simulator);
    tac_image_double(image, &self->granted.time);
    TAC_IMAGE(image, self->granted.step);
    tac_image_double(image, &self->requested.time);
    TAC_IMAGE(image, self->requested.step);
    TAC_IMAGE(image, self->begun);
    TAC_IMAGE(image, self->waiting);
    TAC_IMAGE(image, self->ended);
    TAC_IMAGE(image, self->emitted);
    image_claims(image, self);
    tac_image_double(image, &self->horizon);
    tactus_bytes quitter = tac_image_bytes(image, tac_text_bytes(self->quitter));
    if (tac_image_loads(image))
        self->quitter = memcpy(tac_slab_take(&self->simulator->slab, quitter.size + 1),
                               quitter.data, quitter.size);
    for (size_t i = 0; i < self->channels.count; i++)
        image_channel(image, self->channels.items[i]);
}

static void on_save(tactus_federate *rti, const char *label, tactus_time time, void *context)
{
    (void)label, (void)time;
    tac_saver_hand_over(&((tac_devs_federate *)context)->saver, rti);
}

static void on_restore(tactus_federate *rti, const tactus_restoration *saved, void *context)
{
    tac_saver_inspect(&((tac_devs_federate *)context)->saver, rti, saved);
}

static void on_restored(tactus_federate *rti, const tactus_restoration *saved, void *context)
{
    (void)rti;
    tac_devs_federate *self = context;
    (void)tac_run_adopt(self->simulator,
                        tac_saver_take(&self->saver, saved, &self->simulator->error));
}

void tac_federate_take_part(tac_devs_federate *self, tactus_callbacks *callbacks)
{
    static const tac_saver_kind kind = {check, digest, image_federate};
    self->saver = (tac_saver){&kind, self};
    callbacks->initiate_federate_save = on_save;
    callbacks->initiate_federate_restore = on_restore;
    callbacks->federation_restored = on_restored;
}
