#include "faults/watch.h"

#include <signal.h>
#include <sys/wait.h>

const char *await_errors(child *process, const char *words)
{
    for (double deadline = seconds_now() + PATIENCE; !strstr(child_errors(process), words);
         let_others_run())
        EXPECT(seconds_now() < deadline, "'%s' in: %s", words, process->text);
    return process->text;
}

void freeze(const child *process)
{
    siginfo_t stopped;
    EXPECT(kill(process->pid, SIGSTOP) == 0 &&
           waitid(P_PID, (id_t)process->pid, &stopped, WSTOPPED) == 0);
}

const char *contents_of(int pid, const char *name)
{
    static char text[1 << 20];
    char path[128];
    snprintf(path, sizeof path, "/proc/%d/%s", pid, name);
    FILE *file = fopen(path, "r");
    EXPECT(file, "%s", path);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}
