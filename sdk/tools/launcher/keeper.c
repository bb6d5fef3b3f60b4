/* The keeper is a fork of a process that has threads, so it makes only async-signal-safe calls. */
#include "tools/launcher/keeper.h"

#include "base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define GRACE (2 * TAC_SECOND)
/* An orphan is adopted with no signal, so the killing is repeated at this interval. */
enum { KILL_INTERVAL_MILLISECONDS = 20, OWNER = STDIN_FILENO };

typedef struct kept {
    tool_program *programs;
    size_t count;
    struct pollfd waits[2]; /* the owner, and SIGCHLD */
} kept;

static void tell(int socket, tool_keeper_news news)
{
    send(socket, &news, sizeof news, MSG_NOSIGNAL);
}

static void become_program(const tool_program *program, pid_t keeper)
{
    sigset_t none;
    sigemptyset(&none);
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    int input = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (getppid() == keeper && dup2(input, STDIN_FILENO) >= 0 &&
        dup2(program->output, STDOUT_FILENO) >= 0 && dup2(program->errors, STDERR_FILENO) >= 0 &&
        chdir(program->directory) == 0 && sigprocmask(SIG_SETMASK, &none, NULL) == 0)
        execve(program->path, program->arguments, program->environment);
}

static void start_programs(kept *self, int socket)
{
    pid_t keeper = getpid();
    for (size_t index = 0; index < self->count; index++) {
        pid_t pid = self->programs[index].pid = fork();
        if (pid > 0) {
            /* Both sides set the group, so that it exists whichever runs first. */
            setpgid(pid, pid);
            continue;
        }
        if (pid == 0)
            become_program(&self->programs[index], keeper);
        tell(socket, (tool_keeper_news){.program = index, .start_error = errno});
        if (pid == 0)
            _exit(127);
        self->count = index;
    }
}

/* Gives false once there is no child left. */
static bool reap(kept *self)
{
    int status;
    pid_t pid;
    while ((pid = waitpid(-1, &status, WNOHANG)) > 0) {
        for (size_t index = 0; index < self->count; index++) {
            if (self->programs[index].pid == pid) {
                self->programs[index].pid = 0;
                tell(OWNER, (tool_keeper_news){.program = index, .wait_status = status});
            }
        }
    }
    return pid == 0;
}

/* A child that has not been reaped pins its id and its group's, so neither can be a stranger's. */
static void signal_group_of(pid_t child, int signal)
{
    pid_t group = getpgid(child);
    kill(group > 1 && group != getpgrp() ? -group : child, signal);
}

static void signal_children(const kept *self, int signal)
{
    int list = open("/proc/thread-self/children", O_RDONLY);
    if (list < 0) {
        for (size_t index = 0; index < self->count; index++)
            if (self->programs[index].pid > 0)
                signal_group_of(self->programs[index].pid, signal);
        return;
    }
    char text[4096];
    pid_t child = 0;
    for (ssize_t size; (size = read(list, text, sizeof text)) > 0;) {
        for (ssize_t index = 0; index < size; index++) {
            if (text[index] != ' ') {
                child = child * 10 + (text[index] - '0');
            } else if (child) {
                signal_group_of(child, signal);
                child = 0;
            }
        }
    }
    close(list);
}

/* Waits for a child to end. Gives true if the owner has asked for a stop, or is gone. */
static bool wait_for_change(kept *self, int milliseconds)
{
    if (poll(self->waits, 2, milliseconds) <= 0)
        return false;
    struct signalfd_siginfo signal;
    while (read(self->waits[1].fd, &signal, sizeof signal) > 0)
        continue;
    char request;
    if (!self->waits[0].revents)
        return false;
    if (recv(OWNER, &request, 1, 0) <= 0)
        self->waits[0].fd = -1;
    return true;
}

static void keep(tool_program *programs, size_t count, int socket)
{
    sigset_t signals;
    sigfillset(&signals);
    sigprocmask(SIG_SETMASK, &signals, NULL);
    for (int number = 1; number < NSIG; number++)
        sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    setsid();
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    /* Under its owner's name it would die with it by `killall`. */
    prctl(PR_SET_NAME, "keeper");

    kept self = {.programs = programs, .count = count};
    start_programs(&self, socket);
    dup2(socket, OWNER);
    closefrom(OWNER + 1);
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    self.waits[0] = (struct pollfd){OWNER, POLLIN};
    self.waits[1] = (struct pollfd){signalfd(-1, &signals, SFD_NONBLOCK), POLLIN};

    do
        reap(&self);
    while (!wait_for_change(&self, -1));

    signal_children(&self, SIGTERM);
    int64_t deadline = tac_clock() + GRACE;
    while (reap(&self) && !tac_deadline_passed(deadline))
        if (wait_for_change(&self, tac_milliseconds_until(deadline)) && self.waits[0].fd >= 0)
            break;

    /* Bounded, since a program that has changed its user cannot be killed. */
    for (deadline = tac_clock() + 5 * GRACE; reap(&self) && !tac_deadline_passed(deadline);) {
        signal_children(&self, SIGKILL);
        wait_for_change(&self, KILL_INTERVAL_MILLISECONDS);
    }
}

bool tool_keeper_start(tool_keeper *keeper, tool_program *programs, size_t count)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    pid_t pid = fork();
    if (pid == 0) {
        close(ends[0]);
        keep(programs, count, ends[1]);
        _exit(0);
    }
    int reason = errno;
    close(ends[1]);
    if (pid < 0)
        close(ends[0]);
    *keeper = (tool_keeper){pid, ends[0]};
    errno = reason;
    return pid > 0;
}

bool tool_keeper_read(tool_keeper *keeper, tool_keeper_news *news)
{
    ssize_t size;
    /* If the keeper left a request unread, a reset comes once, ahead of its last news. */
    do
        size = recv(keeper->socket, news, sizeof *news, 0);
    while (size < 0 && (errno == EINTR || errno == ECONNRESET));
    return size == sizeof *news;
}

void tool_keeper_stop(tool_keeper *keeper)
{
    send(keeper->socket, "", 1, MSG_NOSIGNAL | MSG_DONTWAIT);
}

void tool_keeper_release(tool_keeper *keeper)
{
    close(keeper->socket);
    TEMP_FAILURE_RETRY(waitpid(keeper->pid, NULL, 0));
}
