#include "injector/plan.h"

#include "support/duration.h"

#include <errno.h>
#include <strings.h>

const char *const BENCH_PLAN_VARIABLES[BENCH_PLAN_KEYS] = {
    "TACTUS_INJECT_MODEL",    "TACTUS_INJECT_DELAY",  "TACTUS_INJECT_TRANSIENT",
    "TACTUS_INJECT_FRACTION", "TACTUS_INJECT_SENDER", "TACTUS_INJECT_RECEIVER",
    "TACTUS_INJECT_CLASS",    "TACTUS_INJECT_SEED"};

static const char *const MODELS[] = {"none", "resend", "delay", "wan"};

const char *bench_model_name(bench_model model)
{
    return MODELS[model];
}

static bool read_model(bench_plan *plan, tac_error *error)
{
    const char *text = plan->texts[BENCH_PLAN_MODEL], *delay = plan->texts[BENCH_PLAN_DELAY];
    if (!text) {
        plan->model = !delay                  ? BENCH_MODEL_RESEND
                      : bench_wan_find(delay) ? BENCH_MODEL_WAN
                                              : BENCH_MODEL_DELAY;
        return true;
    }
    for (size_t model = 0; model < TAC_COUNT(MODELS); model++) {
        if (strcasecmp(text, MODELS[model]) == 0) {
            plan->model = (bench_model)model;
            return true;
        }
    }
    return TAC_FAIL(error, false, "--model takes resend, delay, wan or none, not '%s'", text);
}

static bool read_delay(bench_plan *plan, tac_error *error)
{
    const char **text = &plan->texts[BENCH_PLAN_DELAY];
    if (plan->model == BENCH_MODEL_WAN) {
        plan->profile = bench_wan_find(*text ? *text : "metro");
        if (!plan->profile)
            return TAC_FAIL(error, false,
                            "with --model wan, --delay takes metro, continental, intercontinental "
                            "or satellite, not '%s'",
                            *text);
        *text = plan->profile->name;
        return true;
    }
    if (plan->model != BENCH_MODEL_DELAY) {
        *text = NULL;
        return true;
    }
    if (!*text)
        *text = "fixed:5ms";
    if (bench_wan_find(*text))
        return TAC_FAIL(error, false, "--delay %s is a profile, and goes with --model wan", *text);
    return bench_delay_parse(*text, &plan->delay, error) ||
           TAC_FAIL(error, false, "--delay: %s", error->message);
}

static bool read_whole_number(const char *text, uint64_t *value)
{
    char *end;
    errno = 0;
    *value = strtoull(text, &end, 10);
    return *text >= '0' && *text <= '9' && !*end && !errno;
}

static bool read_fraction(const char *text, double *fraction)
{
    if (!tac_scan_number(&text, fraction))
        return false;
    bool percent = *text == '%';
    *fraction /= percent ? 100 : 1;
    return !text[percent] && *fraction <= 1;
}

bool bench_plan_read(bench_plan *plan, tac_error *error)
{
    const char *count = plan->texts[BENCH_PLAN_TRANSIENT], *seed = plan->texts[BENCH_PLAN_SEED];
    const char *fraction = plan->texts[BENCH_PLAN_FRACTION];
    plan->per_step = BENCH_EVERY_MESSAGE;
    plan->fraction = 1;
    plan->seed = 1;
    if (count && strcasecmp(count, "all") != 0 && !read_whole_number(count, &plan->per_step))
        return TAC_FAIL(error, false, "--transient takes a whole number from 0, or all, not '%s'",
                        count);
    if (fraction && !read_fraction(fraction, &plan->fraction))
        return TAC_FAIL(error, false, "--fraction takes 0 to 1, or 0%% to 100%%, not '%s'",
                        fraction);
    if (seed && !read_whole_number(seed, &plan->seed))
        return TAC_FAIL(error, false, "--seed takes a whole number from 0, not '%s'", seed);
    return read_model(plan, error) && read_delay(plan, error);
}

void bench_plan_release(bench_plan *plan)
{
    bench_delay_release(&plan->delay);
}

static bool is_federate(const char *item, size_t length, const char *name)
{
    return strlen(name) == length && strncmp(item, name, length) == 0;
}

static bool is_class(const char *item, size_t length, const char *name)
{
    for (const char *part = name; *part; part++)
        if ((part == name || part[-1] == '.') && strncasecmp(part, item, length) == 0 &&
            (!part[length] || part[length] == '.'))
            return true;
    return false;
}

static bool lists(const char *list, const char *name,
                  bool (*matches)(const char *item, size_t length, const char *name))
{
    /* A name may itself hold a comma. */
    if (!list || matches(list, strlen(list), name))
        return true;
    while (*list) {
        list += strspn(list, ", ");
        size_t length = strcspn(list, ",");
        if (length && matches(list, length, name))
            return true;
        list += length;
    }
    return false;
}

bool bench_lists_federate(const char *list, const char *name)
{
    return lists(list, name, is_federate);
}

bool bench_lists_class(const char *list, const char *full_name)
{
    return lists(list, full_name, is_class);
}
