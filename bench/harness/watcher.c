#include "harness/watcher.h"

#include "base/clock.h"
#include "tools/monitor/monitor.h"

#include <arpa/inet.h>
#include <unistd.h>

/* The page asks three times a second. */
#define POLL_INTERVAL (TAC_SECOND / 10)

const char *const BENCH_MONITOR_NAMES[] = {"off", "timing", "on", "polled"};

tactus_observing bench_observing(const bench_settings *settings)
{
    return settings->monitor >= BENCH_MONITOR_ON ? TACTUS_OBSERVE_VALUES
           : settings->monitor                   ? TACTUS_OBSERVE_TIMING
                                                 : TACTUS_OBSERVE_NOTHING;
}

/* Reads the whole reply, and gives whether it was a success. */
static bool fetch(const char *url, const char *path)
{
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons(strtol(strrchr(url, ':') + 1, NULL, 10)),
                                  .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    static const char success[] = "HTTP/1.1 200";
    char reply[1 << 14];
    int client = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (client < 0)
        return false;
    bool ok = connect(client, (struct sockaddr *)&address, sizeof address) == 0 &&
              dprintf(client, "GET %s HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n",
                      path) > 0 &&
              recv(client, reply, strlen(success), MSG_WAITALL) == (ssize_t)strlen(success) &&
              memcmp(reply, success, strlen(success)) == 0;
    while (ok && recv(client, reply, sizeof reply, 0) > 0)
        continue;
    close(client);
    return ok;
}

void bench_watch(bench_member *hub, tactus_executive *executive, const sigset_t *dismissal)
{
    static const char *const paths[] = {"/state.json", "/objects.json", "/state.json", "/metrics"};
    tool_monitor monitor = {.wanted = hub->settings->monitor >= BENCH_MONITOR_ON};
    tac_error error;
    if (!tool_monitor_start(&monitor, executive, &error))
        BENCH_FAIL(hub, "%s", error.message);
    const struct timespec interval = {.tv_nsec = POLL_INTERVAL};
    bool polls = hub->settings->monitor == BENCH_MONITOR_POLLED;
    for (size_t turn = 0; sigtimedwait(dismissal, NULL, polls ? &interval : NULL) < 0; turn++) {
        const char *path = paths[turn % TAC_COUNT(paths)];
        if (polls && !fetch(tool_monitor_url(&monitor), path))
            BENCH_FAIL(hub, "the monitor did not serve %s", path);
    }
    tool_monitor_stop(&monitor);
}
