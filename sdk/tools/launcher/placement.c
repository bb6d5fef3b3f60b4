#include "tools/launcher/placement.h"

#include "base/memory.h"
#include "base/setting.h"
#include "link/address.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <stdio.h>
#include <unistd.h>

/* The names of its variables. */
typedef struct launcher {
    const char *count, *rank;
    const char *local_count, *machine_count; /* either may be null */
    const char *job, *step;                  /* and these too */
} launcher;

/* Slurm is last, since an mpirun inside its job leaves Slurm's variables in place. A batch script
 * has SLURM_PROCID and SLURM_NTASKS as well, but only srun sets the count for a step. */
static const launcher LAUNCHERS[] = {
    {"TACTUS_RANKS", "TACTUS_RANK"},
    {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_LOCAL_SIZE", NULL,
     "PMIX_NAMESPACE"},
    {"PMI_SIZE", "PMI_RANK", "MPI_LOCALNRANKS", NULL, "SLURM_JOB_ID", "PMI_JOBID"},
    {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID", NULL, "SLURM_STEP_NUM_NODES", "SLURM_JOB_ID",
     "SLURM_STEP_ID"},
};

static const char *value_of(const char *variable)
{
    return variable ? tac_setting(NULL, variable, "") : "";
}

static bool read_number(const char *variable, size_t *number, tac_error *error)
{
    const char *text = value_of(variable);
    size_t digits = strspn(text, "0123456789");
    *number = strtoul(text, NULL, 10);
    if (!*text)
        return TAC_FAIL(error, false, "$%s is not set, and a rank needs it", variable);
    return (digits <= 6 && !text[digits]) ||
           TAC_FAIL(error, false, "$%s is '%s', not a whole number below a million", variable,
                    text);
}

static void name_job(tool_placement *placement, const launcher *by)
{
    const char *own = value_of("TACTUS_JOB"), *step = *own ? "" : value_of(by->step);
    (void)snprintf(placement->job, sizeof placement->job, "%s%s%s", *own ? own : value_of(by->job),
                   *step ? "." : "", step);
    for (char *at = placement->job; *at; at++)
        if (!isalnum((unsigned char)*at) && *at != '.' && *at != '-')
            *at = '_';
}

bool tool_placement_read(tool_placement *placement, tac_error *error)
{
    *placement = (tool_placement){.count = 1, .one_machine = true};
    if (*value_of("TACTUS_RANK") && !*value_of("TACTUS_RANKS"))
        return read_number("TACTUS_RANKS", &placement->count, error);
    for (const launcher *by = LAUNCHERS; by < LAUNCHERS + TAC_COUNT(LAUNCHERS); by++) {
        const char *count = value_of(by->count);
        if (!*count)
            continue;
        if (strcmp(count, "1") == 0)
            return true;
        if (!read_number(by->count, &placement->count, error) ||
            !read_number(by->rank, &placement->rank, error))
            return false;
        if (placement->rank >= placement->count)
            return TAC_FAIL(error, false, "$%s is %zu, and must be less than $%s, which is %zu",
                            by->rank, placement->rank, by->count, placement->count);
        placement->one_machine = strcmp(value_of(by->local_count), count) == 0 ||
                                 strcmp(value_of(by->machine_count), "1") == 0;
        name_job(placement, by);
        return true;
    }
    return true;
}

/* A cluster's names lead to the network that is meant for it, but Debian's own leads to loopback.
 */
char *tool_outward_address(unsigned port, tac_error *error)
{
    char name[256] = "";
    (void)gethostname(name, sizeof name - 1);
    char *named = tac_format("%s:%u", name, port), *found = NULL;
    tac_address address;
    if (tac_address_resolve(named, &address, error) == TACTUS_OK &&
        !tac_address_is_loopback(&address))
        found = tac_copy_text(address.endpoint);
    free(named);

    struct ifaddrs *interfaces = NULL;
    if (!found && getifaddrs(&interfaces) == 0) {
        for (const struct ifaddrs *each = interfaces; each && !found; each = each->ifa_next)
            if (each->ifa_addr && each->ifa_addr->sa_family == AF_INET &&
                (each->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) == IFF_RUNNING &&
                inet_ntop(AF_INET, &((const struct sockaddr_in *)each->ifa_addr)->sin_addr, name,
                          sizeof name))
                found = tac_format("tcp://%s:%u", name, port);
        freeifaddrs(interfaces);
    }
    if (!found)
        tac_error_set(error, "this machine has no address that other ranks could reach; name one "
                             "with --listen, such as 127.0.0.1:0 if they all run here");
    return found;
}
