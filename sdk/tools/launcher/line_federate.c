/* The program's state cannot be read. A save holds all that it was asked and has answered, and a
 * restore starts it anew and asks again. */
#include "tools/launcher/line_federate.h"

#include "base/number.h"
#include "support/output.h"
#include "support/signal_plan.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <tactus/encoding.h>
#include <tactus/signals.h>
#include <termios.h>
#include <unistd.h>

enum { CHUNK = 4096, LONGEST_LINE = 1 << 20, LONGEST_HISTORY = 128 << 20, PATIENCE_MS = 5000 };

typedef struct line_federate {
    char *const *command;
    tac_signal_plan plan;
    pid_t process; /* zero while there is none */
    int questions, answers;
    tac_buffer text, unread, history;
    double *row; /* the time, the inputs and the outputs */
    size_t asked, width;
    bool has_warned, is_replaying, has_forgotten;
    tac_error error;
} line_federate;

#define FAIL(self, ...) TAC_FAIL(&(self)->error, false, __VA_ARGS__)

/* Most programs keep their output back unless it goes to a terminal. */
static bool open_terminal(int *ours, int *theirs)
{
    char name[64];
    struct termios mode;
    *ours = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (*ours < 0 || grantpt(*ours) || unlockpt(*ours) || ptsname_r(*ours, name, sizeof name) ||
        (*theirs = open(name, O_WRONLY | O_NOCTTY | O_CLOEXEC)) < 0 || tcgetattr(*theirs, &mode))
        return false;
    cfmakeraw(&mode);
    return tcsetattr(*theirs, TCSANOW, &mode) == 0;
}

static bool start(line_federate *self)
{
    int input[2] = {-1, -1}, output = -1, failure;
    bool answers = self->plan.outputs.count;
    self->answers = -1;
    self->unread.size = 0;
    if (pipe2(input, O_CLOEXEC) || (answers && !open_terminal(&self->answers, &output))) {
        failure = errno;
    } else {
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, input[0], STDIN_FILENO);
        if (answers)
            posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
        failure =
            posix_spawnp(&self->process, *self->command, &actions, NULL, self->command, environ);
        posix_spawn_file_actions_destroy(&actions);
    }
    self->questions = input[1];
    close(input[0]);
    close(output);
    if (!failure)
        return true;
    self->process = 0;
    close(self->questions);
    close(self->answers);
    return FAIL(self, "%s cannot be started: %s", *self->command, strerror(failure));
}

/* Gives its status as waitpid does. */
static int stop(line_federate *self, bool by_force)
{
    int status = 0;
    if (!self->process)
        return status;
    if (by_force)
        kill(self->process, SIGKILL);
    close(self->questions);
    while (waitpid(self->process, &status, 0) < 0 && errno == EINTR)
        continue;
    close(self->answers);
    self->process = 0;
    return status;
}

static bool read_more(line_federate *self)
{
    struct pollfd readable = {self->answers, POLLIN};
    if (!self->has_warned && self->questions >= 0 && poll(&readable, 1, PATIENCE_MS) == 0) {
        self->has_warned = true;
        tac_say("warning: no answer for time %.15g after %d s; the program must answer each line "
                "before it reads the next (mawk needs -W interactive)",
                *self->row, PATIENCE_MS / 1000);
    }
    ssize_t size;
    while ((size = read(self->answers, tac_buffer_reserve(&self->unread, CHUNK), CHUNK)) < 0 &&
           errno == EINTR)
        continue;
    self->unread.size += size > 0 ? (size_t)size : 0;
    return size > 0;
}

/* The next line that is neither blank nor a comment; null at the end. It lives until the next. */
static char *read_answer(line_federate *self)
{
    tac_buffer *unread = &self->unread;
    for (;;) {
        const uint8_t *end = unread->size ? memchr(unread->data, '\n', unread->size) : NULL;
        if (!end && unread->size < LONGEST_LINE && read_more(self))
            continue;
        if (!unread->size)
            return NULL;
        size_t length = end ? (size_t)(end - unread->data) : unread->size;
        self->text.size = 0;
        tac_buffer_append(&self->text, unread->data,
                          length - (length && unread->data[length - 1] == '\r'));
        tac_buffer_append(&self->text, "", 1);
        length += end != NULL;
        memmove(unread->data, unread->data + length, unread->size -= length);
        char *line = (char *)self->text.data;
        line += strncmp(line, "\xEF\xBB\xBF", 3) ? 0 : 3;
        line += strspn(line, " \t");
        if (*line == '#' && !self->is_replaying)
            (void)puts(line);
        if (*line && *line != '#')
            return line;
    }
}

static bool parse_answer(line_federate *self, const char *line)
{
    static const char separators[] = " \t,;";
    size_t count = 0, wanted = self->plan.outputs.count;
    bool are_numbers = true;
    for (const char *at = line; are_numbers && *at; count++) {
        size_t length = strcspn(at, separators);
        char *word = tac_copy_bytes(at, length);
        are_numbers = count < wanted && tac_parse_double(word, &self->row[self->asked + count]);
        free(word);
        at += length + strspn(at + length, separators);
    }
    return (are_numbers && count == wanted) ||
           FAIL(self,
                "at time %.15g the answer is not %zu number%s, as in 'outputs': '%.200s' (start "
                "any other line with #)",
                *self->row, wanted, wanted == 1 ? "" : "s", line);
}

static bool fail_as_ended(line_federate *self, int status, const char *when)
{
    return FAIL(self, "%s %s %d %s", *self->command,
                WIFSIGNALED(status) ? "was killed by signal" : "exited with status",
                WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status), when);
}

/* Writes the row's first part, and fills in the rest. */
static bool ask(line_federate *self)
{
    char number[TAC_NUMBER_TEXT_SIZE];
    self->text.size = 0;
    for (size_t i = 0; i < self->asked; i++)
        tac_append_format(&self->text, "%s%c", tac_format_double(self->row[i], number),
                          i + 1 < self->asked ? ' ' : '\n');
    size_t done = 0, size = self->text.size;
    for (ssize_t written = 0; done < size && (written >= 0 || errno == EINTR);) {
        written = write(self->questions, self->text.data + done, size - done);
        done += written > 0 ? (size_t)written : 0;
    }
    if (done == size && !self->plan.outputs.count)
        return true;
    const char *line = done == size ? read_answer(self) : NULL;
    if (line)
        return parse_answer(self, line);
    tac_error when;
    tac_error_set(&when, "at time %.15g, before the end of the run", *self->row);
    return fail_as_ended(self, stop(self, false), when.message);
}

/* One line too many would have put each later answer at the wrong time. */
static bool check_silence(line_federate *self)
{
    const char *line = read_answer(self);
    return !line || FAIL(self,
                         "the program has written more lines than it was asked for: '%.200s' "
                         "(start any other line with #)",
                         line);
}

static bool has_unasked_answer(const line_federate *self)
{
    const tac_buffer *unread = &self->unread;
    bool is_comment = false;
    for (size_t i = 0; i < unread->size; i++) {
        is_comment = unread->data[i] == '#' || (is_comment && unread->data[i] != '\n');
        if (!is_comment && unread->data[i] >= '0' && unread->data[i] <= '9')
            return true;
    }
    return false;
}

static void remember(line_federate *self)
{
    self->has_forgotten |= self->history.size > LONGEST_HISTORY;
    if (self->has_forgotten)
        tac_buffer_release(&self->history);
    for (size_t i = 0; !self->has_forgotten && i < self->width; i++) {
        tactus_encoded bytes = tactus_encode_float64_be(self->row[i]);
        tac_buffer_append(&self->history, bytes.data, bytes.size);
    }
}

static const char *save(tactus_bytes *state, void *context)
{
    const line_federate *self = context;
    *state = tac_buffer_bytes(&self->history);
    return self->has_forgotten ? "its program's lines so far are over 128 MiB of numbers" : NULL;
}

static const char *restore(tactus_bytes state, void *context)
{
    line_federate *self = context;
    size_t row_size = self->width * sizeof(double);
    if (self->history.size || self->has_forgotten)
        (void)stop(self, true);
    self->history.size = 0;
    self->has_forgotten = false;
    self->is_replaying = true;
    bool agrees = (self->process || start(self)) &&
                  (state.size % row_size == 0 || FAIL(self, "it is not that of a program's lines"));
    for (size_t at = 0; agrees && at < state.size; at += row_size) {
        tactus_bytes row = {(const char *)state.data + at, row_size};
        for (size_t i = 0; i < self->asked; i++)
            (void)tac_signal_decode('d', row, i, &self->row[i]);
        agrees = ask(self);
        for (size_t i = self->asked; agrees && i < self->width; i++) {
            tactus_encoded answer = tactus_encode_float64_be(self->row[i]);
            agrees = memcmp(answer.data, (const char *)row.data + i * sizeof(double),
                            sizeof(double)) == 0 ||
                     FAIL(self, "the program now answers otherwise at time %.15g", *self->row);
        }
        remember(self);
    }
    self->is_replaying = false;
    return agrees ? NULL : self->error.message;
}

static bool serve(line_federate *self, tactus_signals *signals)
{
    const tac_signal_plan *plan = &self->plan;
    double time;
    while (tactus_signals_next(signals, &time)) {
        *self->row = time;
        for (size_t i = 0; i < plan->inputs.count; i++)
            self->row[1 + i] = tactus_signals_get(signals, plan->inputs.items[i].name);
        if (!ask(self) || (has_unasked_answer(self) && !check_silence(self)))
            return false;
        remember(self);
        for (size_t i = 0; i < plan->outputs.count; i++)
            tactus_signals_set(signals, plan->outputs.items[i].name, self->row[self->asked + i]);
    }
    if (!self->process)
        return true;
    close(self->questions);
    self->questions = -1;
    if (plan->outputs.count && !check_silence(self))
        return false;
    int status = stop(self, false);
    return !status || fail_as_ended(self, status, "at the end of its input");
}

static void do_nothing(int number)
{
    (void)number;
}

int tool_run_line_federate(char *const *command)
{
    line_federate self = {command};
    /* SIG_IGN would pass on to the program. */
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = do_nothing, .sa_flags = SA_RESTART}, NULL);
    tactus_signals *signals = tactus_signals_new();
    if (tac_signal_plan_read(&self.plan, &self.error) != TACTUS_OK || !(self.plan.step > 0)) {
        tac_signal_plan_release(&self.plan);
        return tactus_signals_finish(signals); /* which has found the same fault */
    }
    self.asked = 1 + self.plan.inputs.count;
    self.width = self.asked + self.plan.outputs.count;
    self.row = tac_allocate(self.width, sizeof *self.row);
    tactus_signals_keep_with(signals, save, restore, &self);
    if (!start(&self) || !serve(&self, signals))
        tactus_signals_fail(signals, self.error.message);
    (void)stop(&self, true);
    int status = tactus_signals_finish(signals);
    tac_signal_plan_release(&self.plan);
    tac_buffer_release(&self.text);
    tac_buffer_release(&self.unread);
    tac_buffer_release(&self.history);
    free(self.row);
    return status;
}
