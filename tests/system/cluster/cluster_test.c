/* `tactus run` as the ranks of one job. They stay on loopback, or in network namespaces. */
#include "support/user.h"

#include <fcntl.h>
#include <glob.h>
#include <sched.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(cluster);

static child ranks[3];

/* A federate that says that it runs, and then stays. */
#define STAYS "[sh, -c, 'echo up; exec tail -f /dev/null']"

static void write_federation(const char *path, const char *first, const char *second)
{
    char *text;
    EXPECT(asprintf(&text,
                    "federation: hello\nuntil: 2\nfom_modules: ['%s']\nfederates:\n"
                    "  - {name: ping, command: %s}\n  - {name: pong, command: %s}\n",
                    source_path("examples/hello/hello.xml"), first ? first : "build/examples/hello",
                    second ? second : "build/examples/hello") > 0);
    write_file(path, text);
    free(text);
}

static void start_with(int rank, const char *file, const char *const *environment)
{
    child_start(&ranks[rank], WORDS(build_path("tactus"), "run", file, "--listen", "127.0.0.1:0"),
                environment);
}

static void start_rank(int rank, int count)
{
    char which[32], all[32];
    snprintf(which, sizeof which, "TACTUS_RANK=%d", rank);
    snprintf(all, sizeof all, "TACTUS_RANKS=%d", count);
    start_with(rank, "f.yaml", WORDS(which, all));
}

static void start_ranks(int count)
{
    for (int rank = count - 1; rank >= 0; rank--)
        start_rank(rank, count);
}

/* Leaves what it printed in `output` and `errors`. */
static void expect_end(int rank, int status)
{
    tactus = ranks[rank];
    expect_exit(status);
}

/* The first path that matches, or null. It lasts until the next call. */
static const char *find(const char *pattern)
{
    static char path[512];
    glob_t found;
    if (glob(pattern, 0, NULL, &found) != 0)
        return NULL;
    snprintf(path, sizeof path, "%s", found.gl_pathv[0]);
    globfree(&found);
    return path;
}

static void wait_for_file(const char *pattern)
{
    while (!find(pattern))
        let_others_run();
}

static const char PING[] = "ping | pong says hello at time 1\nping | pong says hello at time 2\n";
static const char PONG[] = "pong | ping says hello at time 1\npong | ping says hello at time 2\n";

static void expect_run_of_two(void)
{
    expect_end(0, 0);
    EXPECT(strcmp(output, PONG) == 0, "%s", output);
    expect_end(1, 0);
    EXPECT(strcmp(output, PING) == 0, "%s", output);
    EXPECT(!*errors, "%s", errors);
    EXPECT(!find(".tactus-run-*"));
}

Test(cluster, rank_zero_is_dealt_a_federate_last)
{
    write_federation("f.yaml", NULL, NULL);
    setenv("TACTUS_LINK", "tcp", 1);
    start_ranks(3);
    expect_end(0, 0);
    EXPECT(!*output, "%s", output);
    EXPECT_PART(errors, "running 'hello' at tcp://127.0.0.1:");
    expect_end(1, 0);
    EXPECT(strcmp(output, PING) == 0, "%s", output);
    expect_end(2, 0);
    EXPECT(strcmp(output, PONG) == 0, "%s", output);
}

Test(cluster, each_launchers_variables_give_the_rank)
{
    write_federation("f.yaml", NULL, NULL);
    start_with(0, "f.yaml", WORDS("PMI_SIZE=2", "PMI_RANK=0"));
    start_with(1, "f.yaml", WORDS("PMI_SIZE=2", "PMI_RANK=1"));
    expect_run_of_two();
    start_with(0, "f.yaml", WORDS("SLURM_STEP_NUM_TASKS=2", "SLURM_PROCID=0", "SLURM_JOB_ID=7"));
    start_with(1, "f.yaml", WORDS("SLURM_STEP_NUM_TASKS=2", "SLURM_PROCID=1", "SLURM_JOB_ID=7"));
    expect_run_of_two();
    /* An mpirun inside a Slurm job. */
    setenv("SLURM_STEP_NUM_TASKS", "5", 1);
    setenv("SLURM_PROCID", "4", 1);
    start_with(0, "f.yaml", WORDS("OMPI_COMM_WORLD_SIZE=2", "OMPI_COMM_WORLD_RANK=0"));
    start_with(1, "f.yaml", WORDS("OMPI_COMM_WORLD_SIZE=2", "OMPI_COMM_WORLD_RANK=1"));
    expect_run_of_two();
}

Test(cluster, batch_script_without_srun_runs_alone)
{
    write_federation("f.yaml", NULL, NULL);
    start_with(0, "f.yaml", WORDS("SLURM_NTASKS=4", "SLURM_PROCID=0", "SLURM_JOB_ID=7"));
    expect_end(0, 0);
    EXPECT_PART(output, "ping | pong says hello at time 2");
    EXPECT_PART(output, "pong | ping says hello at time 2");
}

Test(cluster, mpirun_runs_a_federation_on_loopback)
{
    child_start(&tactus, WORDS("sh", "-c", "mpirun --version | grep -q 'Open MPI) 4'"), NULL);
    child_output(&tactus);
    if (child_wait(&tactus) != 0)
        cr_skip_test("Open MPI 4 is not installed");
    /* Open MPI listens on every interface, whichever it is told to use. */
    if (unshare(CLONE_NEWNET) != 0)
        cr_skip_test("this user may not make network namespaces");
    child_start(&tactus, WORDS("ip", "link", "set", "lo", "up"), NULL);
    expect_exit(0);
    write_federation("f.yaml", NULL, NULL);
    child_start(&tactus,
                WORDS("mpirun", "--allow-run-as-root", "--host", "localhost:3", "--oversubscribe",
                      "--bind-to", "none", "--mca", "oob_tcp_if_include", "lo", "--mca", "plm",
                      "isolated", "-n", "3", build_path("tactus"), "run", "f.yaml"),
                NULL);
    expect_exit(0);
    EXPECT_PART(errors, "running 'hello' at tcp://127.0.0.1:");
    EXPECT(strlen(output) == strlen(PING) + strlen(PONG), "%s", output);
    EXPECT_PART(output, "ping | pong says hello at time 2");
    EXPECT_PART(output, "pong | ping says hello at time 2");
}

Test(cluster, failure_on_one_rank_stops_all_and_rank_zero_names_it)
{
    write_federation("f.yaml", STAYS, "[sh, -c, 'exit 3']");
    start_ranks(3);
    expect_end(0, 1);
    EXPECT_PART(errors, "tactus: rank 2: federate 'pong' exited with status 3\n");
    expect_end(1, 1);
    EXPECT(!*errors, "%s", errors);
    expect_end(2, 1);
    EXPECT(!find(".tactus-run-*"));
}

Test(cluster, federate_that_never_joins_is_excused_from_another_rank)
{
    write_federation("f.yaml", "['true']", NULL);
    start_ranks(2);
    expect_end(0, 0);
    EXPECT_PART(errors, "federate 'ping' exited without joining");
    expect_end(1, 0);
}

Test(cluster, killed_rank_stops_the_others)
{
    write_federation("f.yaml", STAYS, STAYS);
    for (int killed = 1; killed >= 0; killed--) {
        start_ranks(2);
        EXPECT_PART(child_line(&ranks[0]), "pong | up");
        EXPECT_PART(child_line(&ranks[1]), "ping | up");
        kill(ranks[killed].pid, SIGKILL);
        expect_end(killed, 128 + SIGKILL);
        expect_end(1 - killed, 1);
        EXPECT_PART(errors, killed ? "rank 1 was lost" : "rank 1 has lost rank 0");
    }
}

Test(cluster, each_run_has_a_private_key_of_its_own_and_admits_no_other)
{
    static char earlier[sizeof output];
    write_federation("f.yaml",
                     "[sh, -c, 'k=$TACTUS_KEY_FILE; stat -c %a \"$k\" \"${k%/*}\"; cksum <\"$k\"; "
                     "TACTUS_KEY_FILE= build/tactus status 2>&1; true']",
                     "['true']");
    for (int run = 0; run < 2; run++) {
        start_ranks(2);
        expect_end(0, 0);
        expect_end(1, 0);
        EXPECT_PART(output, "ping | 600\nping | 700\n");
        EXPECT_PART(output, "only federates with a key");
        *strstr(output, "ping | tactus:") = '\0';
        EXPECT(strcmp(output, earlier) != 0, "%s", output);
        memcpy(earlier, output, sizeof earlier);
    }
}

Test(cluster, own_key_takes_the_place_of_a_fresh_one)
{
    TACTUS(0, "keygen", "site");
    write_federation("f.yaml", "[sh, -c, 'cmp site.key \"$TACTUS_KEY_FILE\"']", "['true']");
    setenv("TACTUS_KEY_FILE", "site.key", 1);
    start_ranks(2);
    expect_end(0, 0);
    expect_end(1, 0);
}

Test(cluster, files_of_a_killed_run_are_never_used)
{
    write_federation("f.yaml", STAYS, STAYS);
    start_ranks(2);
    child_line(&ranks[1]);
    kill(ranks[0].pid, SIGKILL);
    expect_end(0, 128 + SIGKILL);
    expect_end(1, 1);
    EXPECT(find(".tactus-run-*/answer-*") && find(".tactus-run-*/*.key"));

    write_federation("f.yaml", NULL, NULL);
    start_with(1, "f.yaml", WORDS("TACTUS_RANK=1", "TACTUS_RANKS=2", "TACTUS_GATHER_TIMEOUT=0.05"));
    expect_end(1, 1);
    EXPECT_PART(errors, "rank 1 had no answer from rank 0 within 0.05 s");
    while (find(".tactus-run-*/question-*"))
        EXPECT(unlink(find(".tactus-run-*/question-*")) == 0);
    start_rank(1, 2);
    wait_for_file(".tactus-run-*/question-*");
    start_rank(0, 2);
    expect_run_of_two();
}

Test(cluster, live_run_keeps_its_folder)
{
    write_federation("f.yaml", NULL, NULL);
    start_rank(0, 2);
    wait_for_file(".tactus-run-*/*.key");
    start_with(2, "f.yaml", WORDS("TACTUS_RANK=0", "TACTUS_RANKS=2"));
    expect_end(2, 1);
    EXPECT_PART(errors, "another run is using");
    start_with(2, "f.yaml",
               WORDS("TACTUS_RANK=0", "TACTUS_RANKS=4", "TACTUS_JOB=../other",
                     "TACTUS_GATHER_TIMEOUT=0.05"));
    expect_end(2, 1);
    EXPECT_PART(errors, "rank 1 and 2 more did not come within 0.05 s");
    EXPECT_PART(errors, "-.._other");
    start_rank(1, 2);
    expect_run_of_two();
}

Test(cluster, folder_that_others_can_reach_is_refused)
{
    char folder[64];
    snprintf(folder, sizeof folder, ".tactus-run-%u", (unsigned)geteuid());
    EXPECT(mkdir(folder, 0700) == 0 && chmod(folder, 0755) == 0);
    write_federation("f.yaml", NULL, NULL);
    start_ranks(2);
    for (int rank = 0; rank < 2; rank++) {
        expect_end(rank, 1);
        EXPECT_PART(errors, "is not a folder that only you can reach");
    }
    EXPECT(rmdir(folder) == 0);
}

Test(cluster, ranks_with_different_files_say_so)
{
    write_federation("f.yaml", STAYS, STAYS);
    write_file("other.yaml", "federation: hello\nfederates: [{name: ping, command: ['true']}]\n");
    start_rank(0, 2);
    start_with(1, "other.yaml", WORDS("TACTUS_RANK=1", "TACTUS_RANKS=2"));
    expect_end(0, 1);
    EXPECT_PART(errors, "rank 1: the file here lacks the federate 'pong'");
    expect_end(1, 1);
}

Test(cluster, wrong_settings_are_named)
{
    static const char *const cases[][3] = {
        {"TACTUS_RANKS=2", "TACTUS_RANK=2", "$TACTUS_RANK is 2, and must be less than"},
        {"TACTUS_RANKS=2", "TACTUS_RANK=-1", "$TACTUS_RANK is '-1', not a whole number"},
        {"TACTUS_RANKS=2", "TACTUS_RANK=", "$TACTUS_RANK is not set"},
        {"TACTUS_RANKS=", "TACTUS_RANK=1", "$TACTUS_RANKS is not set"},
    };
    write_federation("f.yaml", NULL, NULL);
    for (size_t index = 0; index < sizeof cases / sizeof *cases; index++) {
        start_with(0, "f.yaml", WORDS(cases[index][0], cases[index][1]));
        expect_end(0, 2);
        EXPECT_PART(errors, cases[index][2]);
    }
    setenv("TACTUS_RANKS", "2", 1);
    setenv("TACTUS_RANK", "1", 1);
    TACTUS(2, "run", "f.yaml", "--shared-folder", "nowhere");
    EXPECT_PART(errors, "the shared folder nowhere: No such file");
}

/* Runs `ip` in the network namespace that this thread is in. */
static void configure(const char *script)
{
    write_file("network", script);
    child_start(&tactus, WORDS("ip", "-batch", "network"), NULL);
    expect_exit(0);
}

Test(cluster, ranks_on_two_networks_find_each_other_and_take_direct_routes)
{
    char script[256];
    if (unshare(CLONE_NEWNET) != 0)
        cr_skip_test("this user may not make network namespaces");
    int far = open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC);
    EXPECT(far >= 0 && unshare(CLONE_NEWNET | CLONE_NEWUTS) == 0);
    EXPECT(sethostname("localhost", strlen("localhost")) == 0);
    int near = open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC);
    write_federation("f.yaml", NULL, NULL);
    FILE *file = fopen("f.yaml", "ae");
    EXPECT(file && fputs("routes: direct\n", file) >= 0 && fclose(file) == 0);
    setenv("TACTUS_RANKS", "2", 1);
    setenv("TACTUS_RANK", "0", 1);
    TACTUS(1, "run", "f.yaml");
    EXPECT_PART(errors, "no address that other ranks could reach");

    snprintf(script, sizeof script,
             "link add hub type veth peer name far netns /proc/%d/fd/%d\nlink set lo up\n"
             "link set hub up\naddress add 10.0.1.1/24 dev hub\n",
             (int)getpid(), far);
    configure(script);
    EXPECT(setns(far, CLONE_NEWNET) == 0);
    configure("link set lo up\nlink set far up\naddress add 10.0.1.2/24 dev far\n");
    child_start(&ranks[1], WORDS(build_path("tactus"), "run", "f.yaml"), WORDS("TACTUS_RANK=1"));
    EXPECT(setns(near, CLONE_NEWNET) == 0);
    /* The kernel notes that a link is running some time after both of its ends are up. */
    do
        configure("link show hub\n");
    while (!strstr(output, "state UP"));
    child_start(&ranks[0], WORDS(build_path("tactus"), "run", "f.yaml"), NULL);
    expect_end(0, 0);
    EXPECT_PART(errors, "running 'hello' at tcp://10.0.1.1:");
    EXPECT(strcmp(output, PONG) == 0, "%s", output);
    expect_end(1, 0);
    EXPECT(strcmp(output, PING) == 0, "%s", output);
    close(near);
    close(far);
}

/* Ranks 1 and 2 are on the far machine, and rank 0 has every third federate. */
static size_t count_relayed(int near, int far, int federates)
{
    FILE *file = fopen("f.yaml", "we");
    EXPECT(file && fputs("federates:\n", file) >= 0);
    for (int i = 0; i < federates; i++)
        fprintf(file, "  - {name: f%d, command: [./player, --role, tells_its_link]}\n", i);
    EXPECT(fclose(file) == 0);
    for (int rank = 0; rank < 3; rank++) {
        char which[32];
        snprintf(which, sizeof which, "TACTUS_RANK=%d", rank);
        EXPECT(setns(rank ? far : near, CLONE_NEWNET) == 0);
        child_start(&ranks[rank],
                    WORDS(build_path("tactus"), "run", "f.yaml", "--listen", "10.0.1.1:0"),
                    WORDS(which, "TACTUS_RANKS=3"));
    }
    size_t count = 0;
    for (int rank = 0; rank < 3; rank++) {
        expect_end(rank, 0);
        for (const char *at = output; (at = strstr(at, "| relay")); at++)
            count++;
    }
    return count;
}

ROLE(tells_its_link)
{
    tactus_link_kind link;
    make_federate();
    OK(tactus_join(me.rti, NULL, PATIENCE));
    OK(tactus_get_link(me.rti, &link));
    tell(link == TACTUS_LINK_RELAY ? "relay" : "other");
    OK(tactus_synchronize(me.rti, "all", PATIENCE));
}

Test(cluster, ranks_of_a_machine_with_enough_federates_share_a_relay)
{
    char script[256];
    if (unshare(CLONE_NEWNET) != 0)
        cr_skip_test("this user may not make network namespaces");
    int far = open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC);
    EXPECT(far >= 0 && unshare(CLONE_NEWNET) == 0);
    int near = open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC);
    snprintf(script, sizeof script,
             "link add hub type veth peer name far netns /proc/%d/fd/%d\nlink set lo up\n"
             "link set hub up\naddress add 10.0.1.1/24 dev hub\n",
             (int)getpid(), far);
    configure(script);
    EXPECT(setns(far, CLONE_NEWNET) == 0);
    configure("link set far up\naddress add 10.0.1.2/24 dev far\n");
    EXPECT(count_relayed(near, far, 4) == 0);
    EXPECT(count_relayed(near, far, 11) == 8);
    close(near);
    close(far);
}
