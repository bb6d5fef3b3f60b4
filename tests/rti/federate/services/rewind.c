#include "federate/services/rewind.h"

#include "support/memory_saves.h"

/* After the executive's headers, which use some of its names. */
#include "federate/fixture.h"

static void let_all_hear(tactus_federate *const *all)
{
    for (int turn = 0; turn < 3; turn++)
        for (size_t i = 0; all[i]; i++)
            heard(all[i]);
}

void do_and_rewind(tactus_federate *const *all, void (*change)(tactus_federate *first))
{
    memory_saves saves = memory_saves_new();
    tac_fedex_set_save_storage(world_fedex(the_world), &saves.interface);
    OK(tactus_request_federation_save(all[0], "kept", UNTIMED));
    let_all_hear(all);
    for (size_t i = 0; all[i]; i++) {
        OK(tactus_federate_save_begun(all[i]));
        OK(tactus_federate_save_complete(all[i], NO_TAG));
    }
    let_all_hear(all);
    change(all[0]);
    OK(tactus_request_federation_restore(all[0], "kept"));
    let_all_hear(all);
    for (size_t i = 0; all[i]; i++)
        OK(tactus_federate_restore_complete(all[i]));
    let_all_hear(all);
    tac_fedex_set_save_storage(world_fedex(the_world), NULL);
    tac_save_release(&saves.kept);
}
