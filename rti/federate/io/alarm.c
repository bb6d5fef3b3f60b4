#include "federate/io/alarm.h"

#include "federate/io/pump.h"
#include "link/link.h"
#include "link/shortage.h"
#include "link/tcp/mesh.h"

#include <poll.h>
#include <sys/timerfd.h>

void tac_set_alarm(tactus_federate *federate, int64_t moment)
{
    tac_client *connection = tac_client_of(federate);
    if (moment == connection->alarm_moment)
        return;
    if (connection->alarm < 0) {
        connection->alarm = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
        if (connection->alarm < 0) {
            tac_lose(federate, TACTUS_CONNECTION_LOST, "cannot make a timer for real time: %s",
                     TAC_EXPLAIN(errno));
            return;
        }
        tac_watch(federate, connection->alarm);
    }
    connection->alarm_moment = moment;
    struct itimerspec setting = {0};
    if (moment != TAC_NO_DEADLINE)
        setting.it_value = (struct timespec){moment / TAC_SECOND, moment % TAC_SECOND};
    timerfd_settime(connection->alarm, TFD_TIMER_ABSTIME, &setting, NULL);
}

bool tac_progress_until_alarm(tactus_federate *federate, int64_t moment)
{
    tac_link *link = federate->link;
    if (link->descriptors[0] < 0)
        return tac_progress(federate, moment);
    tac_set_alarm(federate, moment);
    if (tac_progress_at_hand(federate) || !link->operations->arm(link))
        return true;
    const tac_mesh *mesh = tac_mesh_of(federate);
    struct pollfd items[] = {{tac_client_of(federate)->alarm, POLLIN, 0},
                             {link->descriptors[0], POLLIN, 0},
                             {link->descriptors[1], POLLIN, 0},
                             {mesh ? mesh->descriptor : -1, POLLIN, 0}};
    poll(items, TAC_COUNT(items), -1);
    return !items[0].revents;
}
