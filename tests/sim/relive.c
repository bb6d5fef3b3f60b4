#include "sim/relive.h"

#include "federate/core/io.h"
#include "federate/services/save/save.h"
#include "fedex/server/assembly.h"
#include "support/memory_saves.h"

#include <stdio.h>

typedef TAC_VECTOR(tactus_federate *) federates;

static size_t finished;

static void insist(const tactus_federate *federate, tactus_status status)
{
    if (status == TACTUS_OK)
        return;
    (void)fprintf(stderr, "relive: %s\n", tactus_error_message(federate));
    abort();
}

static void on_save(tactus_federate *federate, const char *label, tactus_time time, void *context)
{
    (void)label, (void)time, (void)context;
    insist(federate, tactus_federate_save_begun(federate));
    insist(federate, tactus_federate_save_complete(federate, (tactus_bytes){0}));
}

static void on_saved(tactus_federate *federate, const char *label, void *context)
{
    (void)federate, (void)label, (void)context;
    finished++;
}

static void on_restore(tactus_federate *federate, const tactus_restoration *saved, void *context)
{
    (void)saved, (void)context;
    insist(federate, tactus_federate_restore_complete(federate));
}

static void on_restored(tactus_federate *federate, const tactus_restoration *saved, void *context)
{
    on_saved(federate, saved->label, context);
}

/* A call reads the link and runs no callback, so only those of the save are picked out. */
static void see_through(world *stage, const federates *all)
{
    enum { MOST_ROUNDS = 20 };
    finished = 0;
    for (int round = 0; finished < all->count; round++) {
        if (round == MOST_ROUNDS) {
            (void)fprintf(stderr, "relive: it does not end: %s\n", world_warning(stage));
            abort();
        }
        for (size_t i = 0; i < all->count; i++) {
            tactus_federate *federate = all->items[i];
            insist(federate, tac_catch_up(federate));
            while (tac_has_save_notice(federate->member, NULL))
                tac_deliver_save_notice(federate);
        }
    }
}

bool relive(world *stage)
{
    federates all = {0};
    world_settle(stage);
    for (size_t i = 0; i < world_link_count(stage); i++) {
        tactus_federate *federate = world_federate(stage, i);
        if (!federate || !federate->member)
            continue;
        federate->callbacks.initiate_federate_save = on_save;
        federate->callbacks.federation_saved = on_saved;
        federate->callbacks.initiate_federate_restore = on_restore;
        federate->callbacks.federation_restored = on_restored;
        TAC_PUSH(all, federate);
    }
    if (all.count == 0)
        return false;
    memory_saves storage = memory_saves_new();
    tac_fedex_set_save_storage(world_fedex(stage), &storage.interface);
    insist(*all.items, tactus_request_federation_save(*all.items, "now", tactus_no_time()));
    for (size_t i = 0; i < all.count; i++) {
        insist(all.items[i], tac_catch_up(all.items[i]));
        TAC_SAY(all.items[i], saving_step,
                .serial = tac_saving_if_any(all.items[i]->member)->scheduled,
                .step = TAC_STEP_READY);
    }
    see_through(stage, &all);
    insist(*all.items, tactus_request_federation_restore(*all.items, "now"));
    see_through(stage, &all);
    tac_fedex_set_save_storage(world_fedex(stage), NULL);
    tac_save_release(&storage.kept);
    TAC_RELEASE(all);
    return true;
}
