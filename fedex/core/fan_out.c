#include "core/fan_out.h"

void tac_fedex_share_large(tac_fedex *fedex, tac_fedex_share *share, size_t least)
{
    fedex->share = share;
    fedex->least_large = least;
}

void tac_fan_out_to(tac_session *session, tactus_bytes frame)
{
    tac_fedex *fedex = session->fedex;
    if (!tac_is_heard(session) || session->rejected ||
        (!session->relay && frame.size < fedex->least_large)) {
        tac_buffer_append(&session->outbox, frame.data, frame.size);
        return;
    }
    if (session->relay) {
        tac_relayed_hold(session);
        tac_relayed_choose(session);
    } else {
        tac_output(session, false);
        TAC_PUSH(fedex->sharers, session->destination);
    }
    session->flushed += session->outbox.size + frame.size;
    tac_buffer_clear(&session->outbox);
}

void tac_fan_out_end(tac_fedex *fedex, tactus_bytes frame)
{
    if (fedex->sharers.count)
        fedex->share(fedex->sharers.items, fedex->sharers.count, frame);
    fedex->sharers.count = 0;
    tac_relays_end_fan_out(fedex, frame);
}
