#include "link/tcp/reserve.h"

#include "base/clock.h"
#include "link/pulse.h"
#include "link/shortage.h"

#include <unistd.h>

#define GRACE (100 * TAC_MILLISECOND)
#define TIME_WITHOUT_GRACE (5 * TAC_SECOND)

bool tac_reserve_fill(tac_reserve *reserve)
{
    while (reserve->spare_count < TAC_SPARES) {
        int spare = tac_spare_descriptor();
        if (spare < 0) {
            reserve->failure = errno;
            return false;
        }
        reserve->spares[reserve->spare_count++] = spare;
    }
    reserve->guests.count = 0;
    return true;
}

void tac_reserve_release(tac_reserve *reserve)
{
    while (reserve->spare_count)
        close(reserve->spares[--reserve->spare_count]);
    TAC_RELEASE(reserve->guests);
}

void tac_reserve_note_arrival(tac_reserve *reserve, int descriptor)
{
    if (!tac_reserve_fill(reserve))
        TAC_PUSH(reserve->guests, (tac_guest){descriptor, tac_clock(), false});
}

void tac_reserve_note_end(tac_reserve *reserve, int descriptor)
{
    for (size_t i = reserve->guests.count; i-- > 0;)
        if (reserve->guests.items[i].descriptor == descriptor)
            TAC_REMOVE(reserve->guests, i);
}

bool tac_reserve_admits(tac_reserve *reserve, int descriptor)
{
    for (size_t i = 0; i < reserve->guests.count; i++) {
        if (reserve->guests.items[i].descriptor == descriptor) {
            reserve->no_grace_until = 0;
            return tac_reserve_fill(reserve);
        }
    }
    return true;
}

/* A crowd of federates would evict each other in mid-handshake, so one that has begun to speak gets
 * a moment. ZeroMQ spins meanwhile, so after a moment given in vain there is none for a while, or
 * until a guest has got as far as its greeting. */
static bool has_grace(tac_reserve *reserve, const tac_guest *guest)
{
    int64_t now = tac_clock();
    if (now < reserve->no_grace_until || tac_tcp_received(guest->descriptor) == 0)
        return false;
    if (now < guest->since + GRACE)
        return true;
    reserve->no_grace_until = now + TIME_WITHOUT_GRACE;
    return false;
}

int tac_reserve_make_room(tac_reserve *reserve)
{
    if (reserve->spare_count) {
        close(reserve->spares[--reserve->spare_count]);
        return -1;
    }
    tac_guest *oldest = reserve->guests.items;
    if (reserve->guests.count == 0 || oldest->evicted) /* its place is about to come free */
        return -1;
    if (has_grace(reserve, oldest))
        return -1;
    oldest->evicted = true;
    return oldest->descriptor;
}
