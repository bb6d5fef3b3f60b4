#include "link/listener.h"

#include <errno.h>
#include <string.h>
#include <sys/epoll.h>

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
