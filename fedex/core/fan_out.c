#include "core/fan_out.h"

void tac_fedex_share_large(tac_fedex *fedex, tac_fedex_share *share, size_t least)
{
    fedex->share = share;
    fedex->least_large = least;
}

void tac_fan_out_to(tac_session *session, tactus_bytes frame)
{
    tac_fedex *fedex = session->fedex;
    if (!tac_is_heard(session) || session->rejected) {
        tac_buffer_append(&session->outbox, frame.data, frame.size);
        return;
    }
    tac_output(session, false);
    session->flushed += session->outbox.size + frame.size;
    tac_buffer_clear(&session->outbox);
    TAC_PUSH(fedex->sharers, session->destination);
}

void tac_fan_out_end(tac_fedex *fedex, tactus_bytes frame)
{
    if (fedex->sharers.count)
        fedex->share(fedex->sharers.items, fedex->sharers.count, frame);
    fedex->sharers.count = 0;
}
