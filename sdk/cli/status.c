/* tactus status: where each federate is, and who holds back whom. */
#include "base/clock.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/time_value.h"
#include "cli/commands.h"
#include "cli/status_traffic.h"
#include "support/command.h"
#include "support/output.h"
#include "tools/monitor/live.h"
#include "tools/monitor/report_json.h"

#include <inttypes.h>
#include <tactus/tactus.h>

typedef struct inquiry {
    char *address, *key_file, *executive_key_file;
    double timeout;
    int all;
    tactus_federate *client, *explainer; /* each keeps only its last answer */
    json_t *counts;                      /* of an earlier report; null if no rates are needed */
    double seconds;                      /* since that */
} inquiry;

enum { COLUMNS = 8 };
static const char *const headings[COLUMNS] = {"FEDERATE", "LINK",      "POLICY", "TIME",
                                              "REQUEST",  "LOOKAHEAD", "GALT",   "HELD BY"};

/* Printable, like all the text that the next few functions give. The caller frees it. */
static char *text_of_names(tactus_names list)
{
    char *joined = tac_copy_text(list.count ? list.names[0] : "-");
    for (size_t index = 1; index < list.count; index++) {
        char *longer = tac_format("%s, %s", joined, list.names[index]);
        free(joined);
        joined = longer;
    }
    char *text = tac_printable(joined);
    free(joined);
    return text;
}

static char *text_of_time(tactus_time time)
{
    char text[TACTUS_TIME_TEXT_SIZE];
    return tac_copy_text(time.type ? tactus_time_format(time, text) : "-");
}

static char *text_of_request(const tactus_federate_report *federate)
{
    char time[TACTUS_TIME_TEXT_SIZE];
    const char *name = tool_request_name(federate->request);
    if (!name || !federate->requested.type)
        return tac_copy_text(name ? name : "-");
    return tac_format("%s %s", name, tactus_time_format(federate->requested, time));
}

static void fill_row(char **row, const tactus_federate_report *federate)
{
    static const char *const policies[2][2] = {{"none", "constrained"}, {"regulating", "both"}};
    *row++ = tac_printable(federate->name);
    *row++ = tac_copy_text(tool_link_name(federate->link));
    *row++ = tac_copy_text(policies[federate->regulating][federate->constrained]);
    *row++ = text_of_time(federate->time);
    *row++ = text_of_request(federate);
    *row++ = text_of_time(federate->lookahead);
    *row++ = text_of_time(federate->galt);
    *row = text_of_names(federate->held_by);
}

static void print_table(const tactus_federation_report *federation)
{
    size_t count = (federation->federate_count + 1) * COLUMNS;
    char **cells = tac_allocate(count, sizeof *cells);
    for (size_t column = 0; column < COLUMNS; column++)
        cells[column] = tac_copy_text(headings[column]);
    for (size_t index = 0; index < federation->federate_count; index++)
        fill_row(cells + (index + 1) * COLUMNS, federation->federates[index]);
    tac_print_table(stdout, cells, count, COLUMNS);
}

/* Prints "BEFORE SUBJECT AFTER NAMES", unless there are no names. */
static void print_sentence(const char *before, const char *subject, const char *after,
                           tactus_names list)
{
    if (list.count == 0)
        return;
    char *printable = tac_printable(subject), *names = text_of_names(list);
    printf("  %s%s%s %s.\n", before, printable, after, names);
    free(printable);
    free(names);
}

static void print_whom_it_holds(const tactus_federation_report *federation, const char *holder)
{
    TAC_VECTOR(const char *) held = {0};
    for (size_t index = 0; index < federation->federate_count; index++) {
        const tactus_federate_report *federate = federation->federates[index];
        for (size_t other = 0; other < federate->held_by.count; other++)
            if (strcmp(federate->held_by.names[other], holder) == 0)
                TAC_PUSH(held, federate->name);
    }
    print_sentence("", holder, " is holding back", (tactus_names){held.items, held.count});
    TAC_RELEASE(held);
}

static void print_federation(const tactus_federation_report *federation, const json_t *described)
{
    char until[TACTUS_TIME_TEXT_SIZE], *name = tac_printable(federation->name);
    printf("Federation '%s': %s time", name, tac_time_type_name(federation->time_type));
    free(name);
    if (federation->resolution)
        printf(" with resolution %s",
               tactus_time_format(tactus_float64(federation->resolution), until));
    if (federation->until.type)
        printf(" until %s", tactus_time_format(federation->until, until));
    printf(", %zu federate%s, %" PRIu64 " object%s\n", federation->federate_count,
           federation->federate_count == 1 ? "" : "s", federation->object_count,
           federation->object_count == 1 ? "" : "s");
    if (cli_has_no_time_management(federation))
        cli_print_rates(described);
    else if (federation->federate_count)
        print_table(federation);
    if (federation->routes != TACTUS_ROUTES_RELAY || federation->galt != TACTUS_GALT_NOTICE)
        printf("  Routes are %s, and GALT is by %s.\n", tac_routes_name(federation->routes),
               tac_galt_name(federation->galt));
    tool_print_live(federation);
    print_sentence("The roster", "", " is waiting for", federation->not_ready);
    /* One that is blocked itself only passes the wait on; the table shows it. */
    for (size_t index = 0; index < federation->federate_count; index++)
        if (federation->federates[index]->request == TACTUS_REQUEST_NONE)
            print_whom_it_holds(federation, federation->federates[index]->name);
    for (size_t index = 0; index < federation->point_count; index++)
        print_sentence("Synchronization point '", federation->points[index]->label,
                       "' is waiting for", federation->points[index]->waiting_for);
}

/* One that has just been destroyed has nothing to explain. */
static json_t *describe(const inquiry *self, const tactus_federation_report *federation)
{
    json_t *described = tool_json_federation(federation);
    const char *text;
    if (cli_has_no_time_management(federation))
        cli_add_rates(described, self->counts, self->seconds);
    tactus_status status = tactus_explain_federation(self->explainer, federation->name, &text);
    if (status == TACTUS_OK)
        json_object_update_new(described, json_loads(text, JSON_ALLOW_NUL, NULL));
    else if (status != TACTUS_FEDERATION_EXECUTION_DOES_NOT_EXIST)
        tac_say("warning: the declarations are not shown: %s",
                tactus_error_message(self->explainer));
    return described;
}

static int print_report(const inquiry *self, const tactus_report *report, const char *only,
                        bool json)
{
    json_t *federations = json_array();
    size_t shown = 0;
    for (size_t index = 0; index < report->federation_count; index++) {
        const tactus_federation_report *federation = report->federations[index];
        if (only && strcmp(federation->name, only) != 0)
            continue;
        if (shown++ && !json)
            putchar('\n');
        json_t *described = describe(self, federation);
        json_array_append_new(federations, described);
        if (json)
            continue;
        print_federation(federation, described);
        cli_print_explanation(described, self->all);
    }
    if (json)
        tac_print_json(json_pack("{s:O}", "federations", federations));
    else if (!shown && !only)
        puts("The executive has no federations.");
    json_decref(federations);
    return only && !shown
               ? tac_fail_with(TAC_EXIT_FAILED, "the executive has no federation '%s'", only)
               : TAC_EXIT_OK;
}

static bool needs_rates(const tactus_report *report, const char *only)
{
    for (size_t index = 0; index < report->federation_count; index++)
        if ((!only || strcmp(report->federations[index]->name, only) == 0) &&
            cli_has_no_time_management(report->federations[index]))
            return true;
    return false;
}

/* An executive need not measure anything, so rates come from two reports. */
static tactus_status take_report(inquiry *self, const char *only, const tactus_report **report)
{
    TAC_TRY(tactus_list_federation_executions(self->client, report));
    if (!needs_rates(*report, only))
        return TACTUS_OK;
    int64_t start = tac_clock();
    self->counts = cli_take_counts(*report);
    nanosleep(&(struct timespec){.tv_nsec = TAC_SECOND / 2}, NULL);
    TAC_TRY(tactus_list_federation_executions(self->client, report));
    self->seconds = (double)(tac_clock() - start) / TAC_SECOND;
    return TACTUS_OK;
}

static int inquire(const tac_arguments *arguments, void *context)
{
    inquiry *self = context;
    if (!(self->timeout > 0))
        return tac_fail_with(TAC_EXIT_USAGE, "--timeout must be more than zero seconds");
    tactus_connect_options options = {.size = sizeof options,
                                      .address = self->address,
                                      .link = TACTUS_LINK_ZEROMQ,
                                      .connect_timeout = self->timeout,
                                      .call_timeout = self->timeout,
                                      .key_file = self->key_file,
                                      .executive_key_file = self->executive_key_file};
    tactus_federate *client = self->client = tactus_federate_new();
    self->explainer = tactus_federate_new();
    const tactus_report *report = NULL;
    tactus_status status = tactus_connect(client, &options);
    if (status == TACTUS_OK) {
        (void)tactus_connect(self->explainer, &options); /* its calls then say why they fail */
        status = take_report(self, arguments->operands[0], &report);
    }
    int result = status ? tac_fail_with(tac_exit_status(status), "%s", tactus_error_message(client))
                        : print_report(self, report, arguments->operands[0], arguments->json);
    if (status == TACTUS_CONNECTION_FAILED && !self->address)
        tac_say("'tactus run' prints its own address; give that with --address");
    tactus_federate_free(client);
    tactus_federate_free(self->explainer);
    json_decref(self->counts);
    return result;
}

int cli_status(int argc, const char **argv)
{
    inquiry self = {.timeout = 2};
    const struct poptOption options[] = {
        {"address", 0, POPT_ARG_STRING, &self.address, 0,
         "the executive (default: $TACTUS_ADDRESS, then " TACTUS_DEFAULT_ADDRESS ")", "ADDRESS"},
        {"key", 0, POPT_ARG_STRING, &self.key_file, 0,
         "your secret key (default: $TACTUS_KEY_FILE)", "FILE"},
        {"executive-key", 0, POPT_ARG_STRING, &self.executive_key_file, 0,
         "its public key (default: $TACTUS_EXECUTIVE_KEY_FILE, then your own)", "FILE"},
        {"timeout", 0, POPT_ARG_DOUBLE, &self.timeout, 0, "how long to wait for it (default: 2)",
         "SECONDS"},
        {"all", 0, POPT_ARG_NONE, &self.all, 0, "cut no list short", NULL},
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus status",
        .operands = "[FEDERATION]",
        .most = 1,
        .summary = "Shows each federate's time, request, lookahead, GALT and link, who is holding\n"
                   "back whom, whom a point or a save waits for, who publishes and subscribes to\n"
                   "what, and the last interactions.",
        .example = "tactus status --address 127.0.0.1:7700",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, inquire, &self);
}
