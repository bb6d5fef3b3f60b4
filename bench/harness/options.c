#include "harness/options.h"

#include "support/command.h"
#include "support/output.h"

#include <inttypes.h>
#include <strings.h>

enum { LABEL_BYTES = 8, MOST_BYTES = 64 << 20, LATER_STEPS = 10 };
#define MOST_MESSAGES 1e12
#define MOST_SECONDS 1e6

static const struct {
    const char *name, *value, *help;
} OPTIONS[BENCH_OPTION_COUNT] = {
    {"federates", "N", "how many, each a process"},
    {"messages", "M", "not used"},
    {"per-process", "K", "so many federates share a process, as threads (default 1)"},
    {"bytes", "B", "size of a payload, such as 4096 or 1MiB (default 64)"},
    {"lookahead", "L", "of every federate (default 1)"},
    {"link", "shm|tcp|zmq", "to the executive (default shm)"},
    {"routes", "relay|direct", "of the payloads (default relay)"},
    {"galt", "ALGORITHM", "notice or cut (default notice)"},
    {"monitor", "LEVEL", "off, timing, on, or polled by a client (default off)"},
    {"seconds", "S", "how long to measure (default 1)"},
    {"warm-up", "S", "how long to run before that (default 0.2)"},
    {"timeout", "S", "fail after so long at a standstill (default 30)"},
    {"due", "now|later", "stamp messages for this step, or ten steps ahead (default now)"},
    {"model", "MODEL", "resend, delay or wan (default: resend, or what --delay implies)"},
    {"delay", "SPEC",
     "fixed:5ms, uniform:1ms,9ms, normal:5ms,1ms, pareto:2ms,1.5,\n"
     "                        trace:FILE; or metro, continental, "
     "intercontinental, satellite"},
    {"transient", "K", "hold at most K messages a step for each receiver (default all)"},
    {"fraction", "F", "hold each message with this chance (default 1)"},
    {"sender", "NAMES", "hold only what these federates send"},
    {"receiver", "NAMES", "hold only what goes to these federates"},
    {"class", "NAMES", "hold only messages of these classes and their subclasses"},
    {"seed", "N", "of the delays and the choice of messages (default 1)"},
};

struct poptOption bench_option_entry(bench_options *options, bench_option option, const char *help)
{
    return (struct poptOption){.longName = OPTIONS[option].name,
                               .argInfo = POPT_ARG_STRING,
                               .arg = &options->texts[option],
                               .descrip = help ? help : OPTIONS[option].help,
                               .argDescrip = OPTIONS[option].value};
}

/* The option of a text that starts with "NAME=", or BENCH_OPTION_COUNT. */
static size_t option_at(const char *text)
{
    size_t length = strcspn(text, "="), option = 0;
    while (option < BENCH_OPTION_COUNT &&
           !(text[length] && strlen(OPTIONS[option].name) == length &&
             strncasecmp(text, OPTIONS[option].name, length) == 0))
        option++;
    return option;
}

bool bench_options_change(const bench_measurement *measurement, bench_options *options,
                          char *changes)
{
    for (char *next = changes; next;) {
        size_t option = option_at(next);
        if (option >= (measurement->injects ? BENCH_OPTION_COUNT : BENCH_DUE))
            return tac_fail_with(false,
                                 "'%s' is not NAME=VALUE for an option of %s, such as galt=cut",
                                 next, measurement->name);
        options->texts[option] = next = strchr(next, '=') + 1;
        /* A value may hold commas of its own. */
        while ((next = strchr(next, ',')) && option_at(next + 1) == BENCH_OPTION_COUNT)
            next++;
        if (next)
            *next++ = '\0';
    }
    return true;
}

bool bench_read_number(const bench_number_rule *rule)
{
    if (!rule->text)
        return true;
    char *end;
    double value = strtod(rule->text, &end);
    bool in_range = end != rule->text && !*end && value >= rule->least && value <= rule->most;
    if (!in_range || (rule->whole && value != floor(value)))
        return tac_fail_with(false, "--%s takes a %snumber from %.15g to %.15g, not '%s'",
                             rule->option, rule->whole ? "whole " : "", rule->least, rule->most,
                             rule->text);
    *rule->value = value;
    return true;
}

/* Sets `choice` to the index of the option's value among `count` names, which `list` spells out. */
static bool read_choice(const bench_options *options, bench_option option, const char *const *names,
                        int count, const char *list, int *choice)
{
    const char *text = options->texts[option];
    for (int index = 0; text && index < count; index++) {
        if (strcasecmp(text, names[index]) == 0) {
            *choice = index;
            return true;
        }
    }
    return !text ||
           tac_fail_with(false, "--%s takes %s, not '%s'", OPTIONS[option].name, list, text);
}

const char *const BENCH_LINK_NAMES[] = {"auto", "tcp", "shm", "zmq"};

bool bench_read_link(const bench_options *options, tactus_link_kind *link)
{
    int choice = -1;
    if (!read_choice(options, BENCH_LINK, &BENCH_LINK_NAMES[TACTUS_LINK_TCP], 3, "shm, tcp or zmq",
                     &choice))
        return false;
    if (choice >= 0)
        *link = TACTUS_LINK_TCP + choice;
    return true;
}

bool bench_read_galt(const bench_options *options, bool allows_none, bench_galt *galt)
{
    int choice = (int)*galt;
    bool ok = read_choice(options, BENCH_GALT, BENCH_GALT_NAMES, allows_none ? 3 : 2,
                          allows_none ? "notice, cut or none" : "notice or cut", &choice);
    *galt = (bench_galt)choice;
    return ok;
}

bool bench_read_plan(const bench_options *options, bench_plan *plan)
{
    for (size_t key = 0; key < BENCH_PLAN_KEYS; key++)
        plan->texts[key] = options->texts[BENCH_PLAN + key];
    tac_error error;
    if (!bench_plan_read(plan, &error))
        return tac_fail_with(false, "%s", error.message);
    if (options->texts[BENCH_PLAN + BENCH_PLAN_DELAY] && !plan->texts[BENCH_PLAN_DELAY])
        tac_say("--model %s has no use for --delay, and ignores it", bench_model_name(plan->model));
    return true;
}

static bool read_numbers(const bench_measurement *measurement, char *const *texts,
                         bench_settings *settings)
{
    double federates = measurement->federates, messages = (double)measurement->messages, bytes = 64;
    double per_process = 0;
    if (measurement->scales && !texts[BENCH_PER_PROCESS] && texts[BENCH_FEDERATES] &&
        strtod(texts[BENCH_FEDERATES], NULL) > BENCH_MOST_PROCESSES)
        return tac_fail_with(
            false,
            "--federates takes a whole number from 2 to %d, or with --per-process to %d, not '%s'",
            BENCH_MOST_PROCESSES, BENCH_MOST_FEDERATES, texts[BENCH_FEDERATES]);
    size_t size;
    bool sized = texts[BENCH_BYTES] && tac_parse_size(texts[BENCH_BYTES], &size) &&
                 size >= LABEL_BYTES && size <= MOST_BYTES;
    const bench_number_rule rules[] = {
        {"federates", texts[BENCH_FEDERATES], &federates, 2,
         texts[BENCH_PER_PROCESS] ? BENCH_MOST_FEDERATES : BENCH_MOST_PROCESSES, .whole = true},
        {"per-process", texts[BENCH_PER_PROCESS], &per_process, 1, BENCH_MOST_FEDERATES,
         .whole = true},
        {"messages", texts[BENCH_MESSAGES], &messages, 0, MOST_MESSAGES, .whole = true},
        {"bytes", sized ? NULL : texts[BENCH_BYTES], &bytes, LABEL_BYTES, MOST_BYTES,
         .whole = true},
        {"lookahead", texts[BENCH_LOOKAHEAD], &settings->lookahead, 0, measurement->most_lookahead},
        {"seconds", texts[BENCH_SECONDS], &settings->seconds, 0.001, MOST_SECONDS},
        {"warm-up", texts[BENCH_WARM_UP], &settings->warm_up, 0, MOST_SECONDS},
        {"timeout", texts[BENCH_TIMEOUT], &settings->timeout, 0.1, MOST_SECONDS},
    };
    for (size_t i = 0; i < TAC_COUNT(rules); i++)
        if (!bench_read_number(&rules[i]))
            return false;
    settings->per_process = (int)per_process;
    settings->federates = (int)federates;
    settings->messages = (int64_t)messages;
    settings->bytes = sized ? size : (size_t)bytes;
    return true;
}

static bool check_names(const bench_settings *settings, bench_plan_key key)
{
    const char *list = settings->plan.texts[key];
    for (const char *item = list; item && *item; item += strspn(item, ", ")) {
        char *end = NULL;
        long index = *item == 'f' ? strtol(item + 1, &end, 10) : -1;
        if (index < 0 || index >= settings->federates || end == item + 1 || (*end && *end != ','))
            return tac_fail_with(false, "--%s takes names from f0 to f%d, not '%s'",
                                 OPTIONS[BENCH_PLAN + key].name, settings->federates - 1, list);
        item = end;
    }
    return true;
}

static bool read_injection(const bench_options *options, bench_settings *settings)
{
    bench_plan *plan = &settings->plan;
    int later = false;
    if (!read_choice(options, BENCH_DUE, (const char *[]){"now", "later"}, 2, "now or later",
                     &later) ||
        !bench_read_plan(options, plan) || !check_names(settings, BENCH_PLAN_SENDER) ||
        !check_names(settings, BENCH_PLAN_RECEIVER))
        return false;
    settings->steps_ahead = later ? LATER_STEPS : 1;
    if (!bench_lists_class(plan->texts[BENCH_PLAN_CLASS], "HLAinteractionRoot.Stamped"))
        return tac_fail_with(false, "--class: this workload sends only Stamped, not '%s'",
                             plan->texts[BENCH_PLAN_CLASS]);
    if (plan->per_step == BENCH_EVERY_MESSAGE)
        plan->per_step = (uint64_t)settings->messages;
    if (plan->per_step > (uint64_t)settings->messages)
        return tac_fail_with(
            false, "--transient %" PRIu64 " is more than the %" PRId64 " --messages of a step",
            plan->per_step, settings->messages);
    if (settings->routes != TACTUS_ROUTES_DIRECT && plan->per_step && plan->model)
        return tac_fail_with(false,
                             "only direct routes have transient messages; with --routes relay, "
                             "give --transient 0");
    if (plan->profile && !options->texts[BENCH_LINK])
        settings->link = TACTUS_LINK_TCP;
    return !plan->profile || settings->link != TACTUS_LINK_SHARED_MEMORY ||
           tac_fail_with(false,
                         "--model wan delays the control links too, so they need --link tcp");
}

static void drop_unused(const bench_measurement *measurement, bench_options *options)
{
    for (size_t option = 0; option < BENCH_OPTION_COUNT; option++) {
        if (options->texts[option] && !bench_uses_option(measurement, (bench_option)option)) {
            tac_say("%s has no use for --%s, and ignores it", measurement->name,
                    OPTIONS[option].name);
            options->texts[option] = NULL;
        }
    }
}

bool bench_uses_option(const bench_measurement *measurement, bench_option option)
{
    if (option == BENCH_PER_PROCESS)
        return measurement->scales;
    if (option == BENCH_MESSAGES)
        return measurement->messages_help;
    return !measurement->bare ||
           !(option == BENCH_BYTES || option == BENCH_LOOKAHEAD || option == BENCH_ROUTES ||
             option == BENCH_GALT || option == BENCH_MONITOR);
}

bool bench_read_settings(const bench_measurement *measurement, const bench_options *options,
                         bench_settings *settings)
{
    *settings = (bench_settings){.lookahead = 1,
                                 .link = TACTUS_LINK_SHARED_MEMORY,
                                 .warm_up = 0.2,
                                 .seconds = 1,
                                 .timeout = 30};
    bench_options used = *options;
    drop_unused(measurement, &used);
    int direct = measurement->injects, monitor = BENCH_MONITOR_OFF;
    if (!read_numbers(measurement, used.texts, settings) ||
        !bench_read_link(&used, &settings->link) ||
        !bench_read_galt(&used, measurement->injects, &settings->galt) ||
        !read_choice(&used, BENCH_MONITOR, BENCH_MONITOR_NAMES, BENCH_MONITOR_POLLED + 1,
                     "off, timing, on or polled", &monitor) ||
        !read_choice(&used, BENCH_ROUTES, (const char *[]){"relay", "direct"}, 2, "relay or direct",
                     &direct))
        return false;
    settings->monitor = (bench_monitor)monitor;
    settings->routes = direct ? TACTUS_ROUTES_DIRECT : TACTUS_ROUTES_RELAY;
    return !measurement->injects || read_injection(&used, settings);
}
