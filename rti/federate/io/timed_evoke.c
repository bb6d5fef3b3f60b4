/* The standard's two evoke services, which go by the clock and tell whether more is pending. */
#include "federate/core/checks.h"
#include "federate/io/connection.h"
#include "federate/io/pump.h"
#include "federate/io/threads/threads.h"

/* What waits on the link is pending too. A flood that has no callbacks has no end either. */
static bool is_pending(tactus_federate *federate)
{
    if (federate->callbacks_disabled || (federate->threads && !tac_may_call_back(federate)))
        return false;
    for (int batches = 0; !tac_has_callback_due(federate); batches++)
        if (batches == TAC_MOST_LATE_BATCHES || !tac_receive(federate))
            return tac_has_callback_due(federate);
    return true;
}

static tactus_status conclude(tactus_federate *federate, tactus_status status, bool *pending)
{
    bool more = status == TACTUS_OK && pending && is_pending(federate);
    if (pending)
        *pending = more;
    return tac_finish_evoke(federate, status == TACTUS_TIMED_OUT ? TACTUS_OK : status);
}

tactus_status tactus_evoke_once(tactus_federate *federate, double least, bool *pending)
{
    TAC_TRY(tac_check_can_evoke(federate, __func__, least));
    return conclude(federate, tac_evoke_next(federate, least, &(tac_outcome){0}), pending);
}

tactus_status tactus_evoke_for(tactus_federate *federate, double least, double greatest,
                               bool *pending)
{
    TAC_TRY(tac_check_can_evoke(federate, __func__, least));
    TAC_TRY(tac_check_timeout(federate, greatest));
    int64_t earliest = tac_deadline_after(least);
    int64_t latest = greatest > least ? tac_deadline_after(greatest) : earliest;
    tactus_status status = TACTUS_OK;
    double left = least;
    do {
        status = tac_evoke_next(federate, left, &(tac_outcome){0});
        int64_t now = tac_clock();
        if (now >= latest)
            break;
        if (earliest != TAC_NO_DEADLINE)
            left = (double)(earliest - now) / (double)TAC_SECOND;
    } while (status == TACTUS_OK && (left > 0 || is_pending(federate)));
    return conclude(federate, status, pending);
}
