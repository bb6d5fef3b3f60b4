#include "program.h"

#include "base/text_file.h"
#include "support/browser.h"

#include <dirent.h>
#include <sched.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

program start(const char *format, ...)
{
    char line[512], path[4096], *words[32] = {0}, *rest = line;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (int i = 0; rest && i < 31; i++)
        words[i] = strsep(&rest, " ");
    (void)snprintf(path, sizeof path, "%s/%s", getenv("TACTUS_BUILD_DIR"), words[0]);

    /* Its orphans become this process's children, where finish() can count them. */
    cr_assert_eq(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
    program started = {.files = {memfd_create("output", 0), memfd_create("errors", 0)}};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, started.files[0], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, started.files[1], STDERR_FILENO);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    int error = posix_spawn(&started.id, path, &actions, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    cr_assert_eq(error, 0, "%s: %s", path, strerror(error));
    return started;
}

/* The id of a child with this name, or zero. Children's ids need not follow their parent's. */
static pid_t find_child(pid_t parent, const char *name)
{
    DIR *processes = opendir("/proc");
    cr_assert(processes);
    pid_t found = 0;
    for (struct dirent *entry; !found && (entry = readdir(processes));) {
        char path[300], line[256], wanted[64];
        (void)snprintf(path, sizeof path, "/proc/%s/stat", entry->d_name);
        FILE *file = fopen(path, "r");
        if (!file)
            continue;
        int length = snprintf(wanted, sizeof wanted, "(%s) ", name);
        const char *match = fgets(line, sizeof line, file) ? strstr(line, wanted) : NULL;
        if (match && strtol(match + length + 1, NULL, 10) == parent)
            found = (pid_t)strtol(line, NULL, 10);
        (void)fclose(file);
    }
    closedir(processes);
    return found;
}

pid_t await_child(const program *parent, const char *name)
{
    for (;; sched_yield()) {
        pid_t child = find_child(parent->id, name);
        if (child)
            return child;
        cr_assert_eq(waitpid(parent->id, NULL, WNOHANG), 0, "it ended with no child %s", name);
    }
}

static void read_text(int file, char *text, size_t room)
{
    ssize_t size = pread(file, text, room - 1, 0);
    text[size < 0 ? 0 : size] = '\0';
    close(file);
}

int finish(program *started)
{
    int status, orphans = 0;
    cr_assert_eq(waitpid(started->id, &status, 0), started->id);
    started->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    while (waitpid(-started->id, NULL, 0) > 0)
        orphans++;
    read_text(started->files[0], started->output, sizeof started->output);
    read_text(started->files[1], started->errors, sizeof started->errors);
    return orphans;
}

program expect_exit(int status, program started)
{
    int orphans = finish(&started);
#ifdef __SANITIZE_ADDRESS__
    /* A failing run kills its members. One that was just ending leaves the process that checks it
     * for leaks, so only the plain build can count. */
    if (status != 0)
        orphans = 0;
#endif
    cr_assert_eq(orphans, 0, "it left processes behind");
    cr_assert_eq(started.status, status, "exit status %d: %s", started.status, started.errors);
    return started;
}

double figure(const program *finished, const char *key)
{
    json_t *object = json_loads(finished->output, 0, NULL), *field = json_object_get(object, key);
    cr_assert(json_is_number(field) || json_is_boolean(field), "no %s in %s", key,
              finished->output);
    double value = json_is_true(field) ? 1 : json_number_value(field);
    json_decref(object);
    return value;
}

void expect_text(const char *text, const char *part)
{
    cr_assert(strstr(text, part), "no \"%s\" in: %s", part, text);
}

void expect_failure(program started, const char *cause)
{
    program run = expect_exit(1, started);
    cr_assert_not(figure(&run, "ok"));
    expect_text(run.output, cause);
    expect_text(run.errors, cause);
}

char *read_file(const char *path)
{
    tac_text text;
    tac_error error;
    cr_assert_eq(tac_read_text_file(path, 1 << 24, &text, &error), 0, "%s", error.message);
    return text.data;
}

int count_of(const char *text, const char *part)
{
    int count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

void expect_page(const char *path, const char *const *claims)
{
    char folder[512], url[1024];
    (void)snprintf(url, sizeof url, "file://%s/%s", getcwd(folder, sizeof folder), path);
    browser_open(url);
    cr_assert(json_is_true(
        browser_value("!$('img, script') && !performance.getEntriesByType('resource').length && "
                      "document.documentElement.scrollWidth <= innerWidth")));
    for (; *claims; claims++)
        cr_assert(json_is_true(browser_value(*claims)), "%s", *claims);
}

void close_page_and_remove_folder(void)
{
    browser_close();
    remove_scratch_folder();
}
