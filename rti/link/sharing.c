#include "link/sharing.h"

#include "link/shm/sealed.h"

#include <unistd.h>

static bool send_in_file(tac_sharing *sharing, tac_carrier *carrier)
{
    const tac_listener_operations *operations = carrier->listener->operations;
    const tac_sealed *source = sharing->source;
    if (!operations->send_sealed)
        return false;
    uintptr_t offset = source ? (uintptr_t)sharing->batch.data - (uintptr_t)source->data : 0;
    if (source && offset < source->size)
        return operations->send_sealed(carrier, source->file, offset, sharing->batch.size);
    if (!sharing->tried)
        sharing->made = tac_seal(&sharing->batch, 1);
    sharing->tried = true;
    return sharing->made >= 0 &&
           operations->send_sealed(carrier, sharing->made, 0, sharing->batch.size);
}

void tac_share_with(tac_sharing *sharing, tac_carrier *carrier)
{
    if (!send_in_file(sharing, carrier))
        carrier->listener->operations->send(carrier, sharing->batch);
}

void tac_sharing_end(const tac_sharing *sharing)
{
    if (sharing->tried && sharing->made >= 0)
        close(sharing->made);
}
