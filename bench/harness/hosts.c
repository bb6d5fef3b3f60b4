#include "harness/hosts.h"

#include "relay/loop.h"
#include "support/subprocess.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static bool write_setting(const char *path, char *text)
{
    FILE *file = fopen(path, "we");
    bool written = file && fputs(text, file) >= 0;
    free(text);
    return file && fclose(file) == 0 && written;
}

/* A user who may not make network namespaces may be root in a user namespace, and make them there.
 */
static bool leave_real_network(void)
{
    unsigned user = geteuid(), group = getegid();
    return unshare(CLONE_NEWNET) == 0 ||
           (unshare(CLONE_NEWUSER | CLONE_NEWNET) == 0 &&
            write_setting("/proc/self/setgroups", tac_copy_text("deny")) &&
            write_setting("/proc/self/uid_map", tac_format("0 %u 1", user)) &&
            write_setting("/proc/self/gid_map", tac_format("0 %u 1", group)));
}

static int own_namespace(void)
{
    return open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);
}

/* Runs lines of `ip` in a namespace, and stays there. It frees the lines. */
static bool configure(int namespace, char *lines, tac_error *error)
{
    tac_buffer output = {0};
    tac_filter_failure failure = {0};
    bool ok = setns(namespace, CLONE_NEWNET) == 0 &&
              tac_run_filter((char *[]){"ip", "-batch", "-", NULL}, tac_text_bytes(lines),
                             TAC_NO_DEADLINE, &output, &failure);
    tac_buffer_release(&output);
    free(lines);
    return ok || TAC_FAIL(error, false, "`ip` (of the package iproute2) cannot lay the network: %s",
                          failure.start_error ? strerror(failure.start_error) : failure.said);
}

static bool lay_cable(int hub, int host, int number, tac_error *error)
{
    return configure(hub,
                     tac_format("link add host%d type veth peer name hub netns /proc/%d/fd/%d\n"
                                "address add 10.77.%d.1/24 dev host%d\nlink set host%d up\n",
                                number, (int)getpid(), host, number, number, number),
                     error) &&
           configure(host,
                     tac_format("address add 10.77.%d.2/24 dev hub\nlink set hub up\n"
                                "route add default via 10.77.%d.1\n",
                                number, number),
                     error);
}

bool bench_hosts_make(bench_hosts *hosts, int count, tac_error *error)
{
    int hub = leave_real_network() ? own_namespace() : -1;
    bool ok = hub >= 0;
    for (hosts->count = 0; ok && hosts->count < count; hosts->count++)
        ok = unshare(CLONE_NEWNET) == 0 && (hosts->namespaces[hosts->count] = own_namespace()) >= 0;
    if (!ok)
        tac_error_set(error, "cannot make network namespaces: %s", strerror(errno));
    for (int i = 0; ok && i < count; i++)
        ok = lay_cable(hub, hosts->namespaces[i], i + 1, error);
    ok = ok &&
         configure(hub, tac_copy_text("link set lo up\naddress add 10.77.0.1/32 dev lo\n"), error);
    if (hub >= 0)
        close(hub);
    return ok;
}

void bench_go_to_host(bench_member *member)
{
    const bench_hosts *hosts = member->settings->hosts;
    if (setns(hosts->namespaces[member->index % hosts->count], CLONE_NEWNET))
        BENCH_FAIL(member, "cannot enter its network namespace: %s", strerror(errno));
}

void bench_run_relay(bench_member *member)
{
    sigset_t dismissal;
    sigemptyset(&dismissal);
    sigaddset(&dismissal, SIGTERM);
    sigprocmask(SIG_BLOCK, &dismissal, NULL);
    bench_go_to_host(member);
    tac_relay_loop *relay = NULL;
    tac_error error;
    if (tac_relay_loop_new(&(tac_relay_options){bench_await_address(member)}, &relay, &error) ||
        tac_relay_loop_start(relay, &error))
        BENCH_FAIL(member, "%s", error.message);
    sigwait(&dismissal, &(int){0});
    tac_relay_loop_free(relay);
}

uint64_t bench_network_bytes(bench_member *member, pid_t hub)
{
    enum { SENT_COLUMN = 8 }; /* the first is the bytes received */
    char path[64], line[512];
    (void)snprintf(path, sizeof path, "/proc/%d/net/dev", (int)hub);
    FILE *table = fopen(path, "re");
    if (!table)
        BENCH_FAIL(member, "cannot read %s: %s", path, strerror(errno));
    uint64_t bytes = 0;
    while (fgets(line, sizeof line, table)) {
        char *next = strstr(line, "host") ? strchr(line, ':') : NULL;
        for (int column = 0; next && column <= SENT_COLUMN; column++) {
            uint64_t count = strtoull(next + 1, &next, 10);
            bytes += column % SENT_COLUMN ? 0 : count;
        }
    }
    (void)fclose(table);
    return bytes;
}
