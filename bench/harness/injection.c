#include "harness/injection.h"

#include "base/setting.h"
#include "support/layout.h"
#include "support/paths.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#define MODULE "tactus-injector.so"

static void set(bench_injection *injection, const char *name, const char *value)
{
    char *assignment = tac_format("%s=%s", name, value ? value : "");
    tac_words_set(&injection->environment, assignment);
    free(assignment);
}

static bool find_module(bench_injection *injection, tac_error *error)
{
    char *module =
        tac_find_own("bench/injector/" MODULE, TAC_INSTALLED_LIBRARIES, "tactus/" MODULE, error);
    if (!module)
        return false;
    set(injection, "TACTUS_HOOK", module);
    free(module);
    return true;
}

static bool make_folder(bench_injection *injection, tac_error *error)
{
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent ? parent : "/tmp";
    char *pattern = tac_format("%s/tactus-inject-XXXXXX", parent);
    injection->folder = mkdtemp(pattern) ? tac_real_folder(pattern) : NULL;
    if (!injection->folder)
        tac_error_set(error, "cannot make a folder in %s: %s", parent, strerror(errno));
    free(pattern);
    return injection->folder != NULL;
}

/* The user's file may be a pipe, or have a path that holds only from here. */
static bool copy_trace(bench_injection *injection, const bench_trace *trace, tac_error *error)
{
    char *text = tac_format("trace:%s/trace", injection->folder);
    bool ok = bench_trace_write(strchr(text, ':') + 1, trace, error);
    set(injection, BENCH_PLAN_VARIABLES[BENCH_PLAN_DELAY], text);
    free(text);
    return ok;
}

bool bench_injection_open(bench_injection *injection, const bench_plan *plan, unsigned flags,
                          tac_error *error)
{
    *injection = (bench_injection){0};
    if (!find_module(injection, error) || !make_folder(injection, error))
        return false;
    /* Each is set, if only to nothing, so that none is inherited. */
    for (size_t key = 0; key < BENCH_PLAN_KEYS; key++)
        set(injection, BENCH_PLAN_VARIABLES[key], plan->texts[key]);
    set(injection, BENCH_PLAN_VARIABLES[BENCH_PLAN_MODEL], bench_model_name(plan->model));
    /* Otherwise all that a standard C++ federate sends with a time is relayed, and out of reach. */
    set(injection, "TACTUS_RETRACTION", tac_setting(NULL, "TACTUS_RETRACTION", "off"));
    set(injection, BENCH_RECORDS_VARIABLE, injection->folder);
    set(injection, BENCH_WITHHOLD_VARIABLE, flags & BENCH_WITHHOLD ? "1" : NULL);
    set(injection, BENCH_WATCH_VARIABLE, flags & BENCH_WATCH ? "1" : NULL);
    return !plan->delay.trace.delays.count || copy_trace(injection, &plan->delay.trace, error);
}

void bench_injection_close(bench_injection *injection)
{
    DIR *listing = injection->folder ? opendir(injection->folder) : NULL;
    if (listing) {
        for (const struct dirent *entry; (entry = readdir(listing));)
            unlinkat(dirfd(listing), entry->d_name, 0);
        closedir(listing);
        rmdir(injection->folder);
    }
    free(injection->folder);
    tac_words_release(&injection->environment);
}

char *bench_describe_plan(const bench_plan *plan)
{
    const char *delay = plan->texts[BENCH_PLAN_DELAY];
    return tac_format("%s%s%s", bench_model_name(plan->model), delay ? " " : "",
                      delay ? delay : "");
}
