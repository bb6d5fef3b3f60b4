/* An executive and two federates on three hosts, which are network namespaces of the test's own.
 * They have no names and no way out, and go with the test's processes.
 *
 *     near 10.0.1.2 --- 10.0.1.1 hub 10.0.2.1 --- 10.0.2.2 far, and a cable from near to far */
#include "faults/watch.h"

#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(network);

enum host { HUB, NEAR, FAR, HOSTS };
static int hosts[HOSTS];

/* For this thread, and the threads and processes that it starts. */
static void go_to(enum host host)
{
    EXPECT(setns(hosts[host], CLONE_NEWNET) == 0);
}

/* Runs lines of `ip` on a host, and stays there. */
static bool configure(enum host host, const char *lines)
{
    static child ip;
    go_to(host);
    write_file("commands", lines);
    child_start(&ip, WORDS("ip", "-batch", "commands"), NULL);
    int status = child_wait(&ip);
    fclose(ip.output);
    return status == 0;
}

static bool lay_cable(enum host host, const char *name, enum host other, const char *other_name)
{
    char line[128];
    snprintf(line, sizeof line, "link add %s type veth peer name %s netns /proc/%d/fd/%d\n", name,
             other_name, (int)getpid(), hosts[other]);
    return configure(host, line);
}

static void build_network(void)
{
    for (int host = 0; host < HOSTS; host++) {
        if (unshare(CLONE_NEWNET) != 0)
            cr_skip_test("this user may not make network namespaces");
        hosts[host] = open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC);
    }
    if (!lay_cable(HUB, "near", NEAR, "hub"))
        cr_skip_test("there is no `ip` that can make a veth pair");
    EXPECT(lay_cable(HUB, "far", FAR, "hub") && lay_cable(NEAR, "far", FAR, "near"));
    EXPECT(configure(HUB, "link set lo up\nlink set near up\nlink set far up\n"
                          "address add 10.0.1.1/24 dev near\naddress add 10.0.2.1/24 dev far\n"));
    EXPECT(configure(NEAR, "link set hub up\nlink set far up\naddress add 10.0.1.2/24 dev hub\n"
                           "route add 10.0.2.2 dev far\n"));
    EXPECT(configure(FAR, "link set hub up\nlink set near up\naddress add 10.0.2.2/24 dev hub\n"
                          "route add 10.0.1.2 dev near\n"));
}

static void reach_hub_at(const char *host)
{
    char address[64];
    const char *before = getenv("TACTUS_ADDRESS");
    EXPECT(before);
    snprintf(address, sizeof address, "%s%s", host, strrchr(before, ':'));
    setenv("TACTUS_ADDRESS", address, 1);
}

ROLE(sends_twice_and_is_cut_off)
{
    make_federate();
    tactus_connect_options automatic = {.size = sizeof automatic};
    unsetenv("TACTUS_LINK");
    OK(tactus_connect(me.rti, &automatic));
    setenv("TACTUS_LINK", "tcp", 1); /* which `join` checks that it has come to */
    join(BOTH, T(1));
    OK(send_at(T(1)));
    advance(T(1));
    await_cue();
    OK(send_at(T(2)));
    advance(T(2));
    GIVES(TACTUS_CONNECTION_LOST, tactus_synchronize(me.rti, "never", TACTUS_FOREVER));
    EXPECT_PART(tactus_error_message(me.rti), "no heartbeat");
}

static void cut_cables(tactus_routes routes)
{
    build_network();
    TACTUS(0, "keygen", "site");
    setenv("TACTUS_KEY_FILE", "site.key", 1);
    setenv("TACTUS_HEARTBEAT", SHORT_HEARTBEAT, 1);
    go_to(HUB);
    start_executive("*:0");
    create_federation(
        (tactus_federation_options){.roster = WORDS("test", "far"), .routes = routes});
    go_to(FAR);
    reach_hub_at("10.0.2.1");
    child *far = START(sends_twice_and_is_cut_off, "far");
    go_to(NEAR);
    reach_hub_at("10.0.1.1");
    join(BOTH, T(1));
    advance(T(1));
    EXPECT_TEXT(take_log(), "1 from far; grant 1");
    EXPECT_TEXT(child_errors(far), "");

    EXPECT(configure(NEAR, "link set far down\n"));
    cue(far);
    advance(T(2));
    EXPECT_TEXT(take_log(), "2 from far; grant 2");
    if (routes == TACTUS_ROUTES_DIRECT)
        await_errors(far, "cannot reach test");
    else
        EXPECT_TEXT(child_errors(far), "");

    EXPECT(configure(HUB, "link set far down\n"));
    advance(T(10));
    EXPECT_TEXT(take_log(), "lost far; grant 10");
}

static void cut_relayed(void)
{
    cut_cables(TACTUS_ROUTES_RELAY);
}

static void cut_direct(void)
{
    cut_cables(TACTUS_ROUTES_DIRECT);
}

Test(network, hosts_federate_through_the_one_port_and_both_ends_find_a_cut)
{
    play(cut_relayed, "tcp", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}

Test(network, cut_direct_route_falls_back_on_the_executive)
{
    play(cut_direct, "tcp", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}

ROLE(would_listen_on_every_interface)
{
    setenv("TACTUS_DIRECT_ADDRESS", "*:0", 1);
    join(NEITHER, tactus_no_time());
}

static void beyond_loopback(void)
{
    build_network();
    go_to(HUB);
    TACTUS(2, "serve", "--listen", "10.0.1.1:0");
    EXPECT_PART(errors, "--insecure");
    write_file("run.yaml", "routes: direct\nfederates:\n- {name: a, command: [./player, --role, "
                           "would_listen_on_every_interface]}\n");
    TACTUS(2, "run", "run.yaml", "--listen", "*:0");
    EXPECT_PART(errors, "--insecure");
    TACTUS(0, "run", "run.yaml");
    EXPECT_PART(errors, "a has no direct routes, and relays through the executive: 0.0.0.0 is");
    TACTUS(0, "run", "run.yaml", "--listen", "*:0", "--insecure", "--quiet");
    EXPECT_TEXT(errors, "");
}

Test(network, nothing_listens_beyond_loopback_with_neither_keys_nor_insecure)
{
    play(beyond_loopback, "tcp", TACTUS_ROUTES_RELAY, TACTUS_GALT_NOTICE);
}
