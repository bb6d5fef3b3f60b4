#include "workloads/devs_options.h"

#include "base/memory.h"
#include "support/output.h"

#include <stdio.h>

const char *const bench_engine_names[] = {"composed", "hierarchical", NULL};

int bench_choose(const char *option, const char *given, const char *const *names, int usual)
{
    if (!given)
        return usual;
    char choices[128] = "";
    for (int i = 0; names[i]; i++) {
        if (strcasecmp(given, names[i]) == 0)
            return i;
        size_t used = strlen(choices);
        (void)snprintf(choices + used, sizeof choices - used, "%s%s",
                       !i             ? ""
                       : names[i + 1] ? ", "
                                      : " or ",
                       names[i]);
    }
    tac_say("%s is %s, not \"%s\"", option, choices, given);
    return -1;
}

/* getrusage would count the memory of the process that started this one. */
int64_t bench_peak_kib(void)
{
    static const char field[] = "VmHWM:";
    FILE *status = fopen("/proc/self/status", "re");
    if (!status)
        return 0;
    char line[256] = "";
    while (strncmp(line, field, strlen(field)) != 0 && fgets(line, sizeof line, status))
        continue;
    (void)fclose(status);
    return strtoll(line + strlen(field), NULL, 10);
}
