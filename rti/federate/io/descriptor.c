/* The descriptor for a foreign event loop. */
#include "federate/core/checks.h"
#include "federate/io/alarm.h"
#include "federate/io/connection.h"
#include "federate/io/pump.h"
#include "federate/services/tap.h"
#include "link/link.h"
#include "link/shortage.h"
#include "link/tcp/mesh.h"

#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { LONGEST_EXACT_ROW = 64 };

void tac_update_descriptor(tactus_federate *federate)
{
    tac_mesh *mesh = tac_mesh_of(federate);
    tac_client *connection = tac_client_of(federate);
    connection->news = true;
    /* To arm the link takes a system call. In a long row of sends it is cheaper to claim that a
     * callback may be ready, and to find out at the evoke that this brings. */
    bool in_row = federate->member && !federate->tap && ++connection->updates > LONGEST_EXACT_ROW;
    bool ready =
        in_row || federate->lost || tac_tap_has_events(federate->tap) ||
        (federate->listings.count && !federate->callbacks_disabled) ||
        (federate->member && !federate->callbacks_disabled && tac_may_deliver(federate->member)) ||
        (mesh && !mesh->operations->is_quiet(mesh)) ||
        !federate->link->operations->arm(federate->link);
    if (ready && !connection->rung)
        eventfd_write(connection->bell, 1);
    else if (!ready && connection->rung)
        eventfd_read(connection->bell, &(eventfd_t){0});
    connection->rung = ready;
    tac_set_alarm(federate, tac_next_wake_up(federate));
}

static bool watch(int epoll, int descriptor)
{
    struct epoll_event event = {.events = EPOLLIN};
    return epoll_ctl(epoll, EPOLL_CTL_ADD, descriptor, &event) == 0;
}

void tac_watch(tactus_federate *federate, int descriptor)
{
    tac_client *connection = tac_client_of(federate);
    if (connection->descriptor >= 0 && descriptor >= 0 &&
        !watch(connection->descriptor, descriptor))
        tac_lose(federate, TACTUS_CONNECTION_LOST, "cannot watch a direct route or a timer: %s",
                 strerror(errno));
}

static tactus_status open_descriptor(tactus_federate *federate)
{
    int epoll = epoll_create1(EPOLL_CLOEXEC);
    int bell = epoll < 0 ? -1 : eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    bool watching = bell >= 0 && watch(epoll, bell);
    for (int i = 0; i < TAC_LINK_DESCRIPTORS && watching; i++)
        watching =
            federate->link->descriptors[i] < 0 || watch(epoll, federate->link->descriptors[i]);
    if (!watching) {
        tac_error_set(&federate->error, "cannot make a descriptor: %s", TAC_EXPLAIN(errno));
        close(epoll);
        close(bell);
        return TACTUS_SYSTEM_ERROR;
    }
    tac_client *connection = tac_client_of(federate);
    connection->descriptor = epoll;
    connection->bell = bell;
    tac_watch(federate, connection->alarm);
    if (tac_mesh_of(federate))
        tac_watch(federate, tac_mesh_of(federate)->descriptor);
    return tac_commit(federate);
}

tactus_status tactus_get_descriptor(tactus_federate *federate, int *descriptor)
{
    TAC_TRY(tac_check_connected(federate));
    TAC_REQUIRE(federate, descriptor);
    tac_client *connection = tac_client_of(federate);
    if (connection->descriptor < 0)
        TAC_TRY(open_descriptor(federate));
    *descriptor = connection->descriptor;
    return TACTUS_OK;
}
