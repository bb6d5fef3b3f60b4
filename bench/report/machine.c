#include "report/report.h"

#include <sched.h>
#include <sys/utsname.h>
#include <unistd.h>
#include <zmq.h>

static char *processor_name(void)
{
    char line[256], *name = NULL;
    FILE *file = fopen("/proc/cpuinfo", "re");
    while (file && !name && fgets(line, sizeof line, file)) {
        const char *value = strstr(line, ": ");
        if (value && strncmp(line, "model name", strlen("model name")) == 0)
            name = tac_copy_bytes(value + 2, strcspn(value + 2, "\n"));
    }
    if (file)
        (void)fclose(file);
    return name ? name : tac_copy_text("an unnamed processor");
}

char *bench_describe_machine(void)
{
    cpu_set_t usable;
    long cores = sched_getaffinity(0, sizeof usable, &usable) == 0 ? CPU_COUNT(&usable)
                                                                   : sysconf(_SC_NPROCESSORS_ONLN);
    double gib = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) / (1 << 30);
    struct utsname system = {0};
    uname(&system);
    int zmq[3];
    zmq_version(&zmq[0], &zmq[1], &zmq[2]);
    char *processor = processor_name();
    char *text =
        tac_format("%s, %ld usable core%s, %.0f GiB of memory, %s %s on %s. Tactus %s, "
                   "libzmq %d.%d.%d, compiler version %s.",
                   processor, cores, cores == 1 ? "" : "s", gib, system.sysname, system.release,
                   system.machine, tactus_version(), zmq[0], zmq[1], zmq[2], __VERSION__);
    free(processor);
    return text;
}
