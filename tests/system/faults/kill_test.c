/* Kills at every point of a federate's life, and what a killed executive leaves. */
#include "faults/watch.h"

#include <dirent.h>
#include <signal.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(kill);

typedef enum moment {
    COMPUTING,
    ADVANCING,
    AT_A_POINT,
    BEFORE_A_POINT,
    WRITING,
    NOT_READING,
    IN_LOCKSTEP,
    MOMENTS
} moment;

/* More than a ring, or a loopback connection, can hold. */
static char bulk[6 << 20];

static void begin_life(void)
{
    tactus_object object;
    const tactus_report *report;
    join(BOTH, T(1));
    OK(tactus_register_named_object(me.rti, me.thing, "left", PATIENCE, &object));
    OK(tactus_register_named_object(me.rti, me.thing, "right", PATIENCE, &object));
    OK(tactus_list_federation_executions(me.rti, &report)); /* so that both have arrived */
    tell("alive");
}

ROLE(dies_at_its_moment)
{
    const char *text = getenv("MOMENT");
    EXPECT(text);
    moment last = (moment)(*text - '0');
    begin_life();
    if (last == ADVANCING)
        advance(T(1e6));
    if (last == AT_A_POINT)
        OK(tactus_synchronize(me.rti, "lunch", PATIENCE));
    for (int step = 0; last == IN_LOCKSTEP && step < 500; step++) {
        OK(send_at(T(10 * IN_LOCKSTEP + 5 + step)));
        advance(T(10 * IN_LOCKSTEP + 5 + step));
    }
    await_cue();
    tell("writing");
    EXPECT(read(STDIN_FILENO, &(char){0}, 1) == 1);
    tell("now");
    OK(send_bytes(bulk, sizeof bulk, tactus_no_time()));
    pause();
}

/* Until one of the two has achieved it. */
static void await_point(bool go_there)
{
    const tactus_report *report;
    do {
        let_others_run();
        if (go_there)
            GIVES(TACTUS_TIMED_OUT, tactus_synchronize(me.rti, "lunch", 0));
        OK(tactus_list_federation_executions(me.rti, &report));
    } while (!report->federations[0]->point_count ||
             report->federations[0]->points[0]->waiting_for.count > 1);
}

/* With the executive stopped, the victim gets as far as its ring, or its socket, has room. It must
 * have left `await_cue` by then, which may be calling the executive. */
static void kill_while_writing(child *victim)
{
    cue(victim);
    EXPECT_TEXT(child_line(victim), "writing");
    freeze(&executive);
    cue(victim);
    EXPECT_TEXT(child_line(victim), "now");
    while (!strstr(contents_of(victim->pid, "stat"), ") S "))
        let_others_run();
    kill_outright(victim);
    kill(executive.pid, SIGCONT);
}

static void kill_at(child *victim, moment last)
{
    if (last == ADVANCING)
        await_blocked("victim", TACTUS_REQUEST_TIME_ADVANCE);
    if (last == AT_A_POINT || last == BEFORE_A_POINT)
        await_point(last == BEFORE_A_POINT);
    if (last == NOT_READING)
        OK(send_bytes(bulk, 1 << 19, tactus_no_time()));
    for (int step = 0; last == IN_LOCKSTEP && step < 50; step++)
        advance(T(10 * IN_LOCKSTEP + 5 + step));
    if (last == WRITING)
        kill_while_writing(victim);
    else
        kill_outright(victim);
}

static void expect_whole(const tactus_interaction *message)
{
    EXPECT(message->values[0].size == 1 || message->values[0].size == sizeof bulk);
}

static void expect_once(const char *log, const char *words)
{
    const char *first = strstr(log, words);
    EXPECT(first && !strstr(first + 1, words), "'%s' once in: %s", words, log);
}

SCENARIO(kill, survivor_is_told_once_and_goes_on_whenever_a_federate_dies_and_the_name_serves_again)
{
    OPEN_STAGE("test");
    join(BOTH, T(1));
    me.on_interaction = expect_whole;
    for (moment last = 0; last < MOMENTS; last++) {
        char log[2048];
        setenv("MOMENT", (char[]){(char)('0' + last), 0}, 1);
        child *victim = START(dies_at_its_moment, "victim");
        await_line(victim);
        kill_at(victim, last);
        size_t used = (size_t)snprintf(log, sizeof log, "%s; ", await_log("lost victim"));
        if (last == AT_A_POINT || last == BEFORE_A_POINT)
            OK(tactus_synchronize(me.rti, "lunch", PATIENCE));
        advance(T(last == IN_LOCKSTEP ? 1000 : 10 * (last + 1)));
        snprintf(log + used, sizeof log - used, "%s", take_log());
        expect_once(log, "lost victim");
        expect_once(log, "removed left");
        expect_once(log, "removed right");
    }
}

ROLE(creates_the_federation_by_joining)
{
    begin_life();
    await_cue();
}

LINK_SCENARIO(kill, federation_outlives_its_creator)
{
    start_executive(NULL);
    child *creator = START(creates_the_federation_by_joining, "creator");
    await_line(creator);
    join(BOTH, T(1));
    OK(tactus_time_advance_request(me.rti, T(5)));
    kill_outright(creator);
    const char *log = await_log("grant 5");
    expect_once(log, "lost creator");
    expect_once(log, "removed left");
    creator = START(creates_the_federation_by_joining, "creator");
    await_line(creator);
    cue(creator);
}

SCENARIO(kill, federation_that_aborts_grants_nothing_after_a_loss)
{
    start_executive(NULL);
    create_federation((tactus_federation_options){.roster = WORDS("test", "victim"),
                                                  .on_loss = TACTUS_ON_LOSS_ABORT});
    child *victim = START(creates_the_federation_by_joining, "victim");
    join(BOTH, T(1));
    await_line(victim);
    OK(tactus_time_advance_request(me.rti, T(5)));
    kill_outright(victim);
    GIVES(TACTUS_CONNECTION_LOST, tactus_wait_for_grant(me.rti, PATIENCE, NULL));
    EXPECT_PART(tactus_error_message(me.rti), "victim was lost");
    const char *log = take_log();
    EXPECT(strstr(log, "connection lost") && !strstr(log, "grant"), "%s", log);
}

/* The name of the executive's listening Unix socket, from the inodes of its descriptors. */
static void find_socket_name(char name[64])
{
    *name = '\0';
    for (int descriptor = 3; descriptor < 64; descriptor++) {
        char path[64], target[256] = "", entry[300];
        snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)executive.pid, descriptor);
        if (readlink(path, target, sizeof target - 1) < 0 || strncmp(target, "socket:[", 8) != 0)
            continue;
        snprintf(entry, sizeof entry, " %.*s @", (int)strcspn(target + 8, "]"), target + 8);
        const char *found = strstr(contents_of(getpid(), "net/unix"), entry);
        if (found)
            sscanf(strchr(found, '@'), "%63s", name);
    }
    EXPECT(*name, "the executive has no abstract socket");
}

static size_t files_here(void)
{
    size_t count = 0;
    DIR *folder = opendir(".");
    EXPECT(folder);
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

static void leaves_nothing(void)
{
    char name[64], children[64];
    size_t files = files_here();
    setenv("TMPDIR", ".", 1);
    OPEN_STAGE("test");
    join(BOTH, T(1));
    find_socket_name(name);
    snprintf(children, sizeof children, "task/%d/children", (int)executive.pid);
    EXPECT_TEXT(contents_of(executive.pid, children), "");
    const char *maps = contents_of(executive.pid, "maps");
    EXPECT(strstr(maps, "/memfd:tactus") && !strstr(maps, "/dev/shm") && !strstr(maps, "/SYSV"));

    kill_outright(&executive);
    GIVES(TACTUS_CONNECTION_LOST, tactus_evoke_callback(me.rti, PATIENCE));
    OK(tactus_disconnect(me.rti));
    OK(tactus_disconnect(observer));
    EXPECT(!strstr(contents_of(getpid(), "net/unix"), name));
    EXPECT(!strstr(contents_of(getpid(), "maps"), "/memfd:tactus"));
    EXPECT(files_here() == files);
}

Test(kill, killed_executive_leaves_no_memory_socket_file_or_process)
{
    play(leaves_nothing, "shm", TACTUS_ROUTES_DIRECT, TACTUS_GALT_NOTICE);
}
