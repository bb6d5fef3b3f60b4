#include "link/listener.h"

#include "base/clock.h"
#include "base/memory.h"

#include <errno.h>
#include <string.h>
#include <sys/epoll.h>

char *tac_explain_silence(int64_t silence)
{
    return tac_format("no heartbeat has come from it for %g s: it is frozen, or the network is cut "
                      "(`--heartbeat 0` lets a federate sit in a debugger)",
                      (double)silence / TAC_SECOND);
}

bool tac_watch_descriptor(int epoll, int descriptor, uint32_t events, tac_watch *watch)
{
    struct epoll_event event = {.events = events, .data.ptr = watch};
    return epoll_ctl(epoll, EPOLL_CTL_ADD, descriptor, &event) == 0;
}

tactus_status tac_fail_to_watch(tac_error *error)
{
    return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "cannot set up the event loop: %s",
                    strerror(errno));
}
