/* The files of a profile. Two of them are written as the account is made, since nothing keeps what
 * they list. */
#include "support/csv.h"
#include "support/output.h"
#include "tools/profiler/profile.h"
#include "tools/profiler/replay.h"

#include <inttypes.h>
#include <tactus/logical_time.h>

/* A browser opens a trace of this many events with ease. */
enum { MOST_TRACE_EVENTS = 500000 };
enum { PAGE, REQUESTS, FEDERATES, TRACE, FILES };

typedef struct profile_writer {
    tool_profile *profile;
    FILE *files[FILES];
    tac_words cells, strings; /* the federates' names, as CSV and as JSON */
    uint64_t events;
    int64_t trace_end; /* zero unless the trace is cut short */
} profile_writer;

static const char *const REQUEST_NAMES[] = {
    [TACTUS_REQUEST_TIME_ADVANCE] = "time_advance",
    [TACTUS_REQUEST_TIME_ADVANCE_AVAILABLE] = "time_advance_available",
    [TACTUS_REQUEST_NEXT_MESSAGE] = "next_message",
    [TACTUS_REQUEST_NEXT_MESSAGE_AVAILABLE] = "next_message_available",
    [TACTUS_REQUEST_NEXT_STEP] = "next_step",
    [TACTUS_REQUEST_FLUSH_QUEUE] = "flush_queue"};

static const char *time_text(const profile_writer *self, tac_time time,
                             char text[TACTUS_TIME_TEXT_SIZE])
{
    return time == TAC_NO_TIME
               ? ""
               : tactus_time_format(tac_time_export(self->profile->run->time_type, time), text);
}

/* Whole numbers print several times as fast as doubles. */
#define SECONDS "%" PRIu64 ".%09" PRIu64
#define SECONDS_OF(nanoseconds)                                                                    \
    (uint64_t)(nanoseconds) / 1000000000, (uint64_t)(nanoseconds) % 1000000000
#define MICROSECONDS "%" PRId64 ".%03" PRId64
#define MICROSECONDS_OF(nanoseconds) (nanoseconds) / 1000, (nanoseconds) % 1000

static void write_request(void *context, const tool_request *request)
{
    const profile_writer *self = context;
    char requested[TACTUS_TIME_TEXT_SIZE], granted[TACTUS_TIME_TEXT_SIZE];
    const char *kind = REQUEST_NAMES[request->kind];
    (void)fprintf(self->files[REQUESTS],
                  "%s,%" PRIu64 ",%s,%s,%s," SECONDS "," SECONDS "," SECONDS "," SECONDS ",%s,%d\n",
                  self->cells.items[request->federate], request->number, kind ? kind : "",
                  time_text(self, request->requested, requested),
                  time_text(self, request->granted, granted), SECONDS_OF(request->start),
                  SECONDS_OF(request->computing), SECONDS_OF(request->in_rti),
                  SECONDS_OF(request->waiting),
                  request->ended_by == TOOL_NOBODY ? "" : self->cells.items[request->ended_by],
                  request->is_empty);
}

/* An arrow from the slice that ends in the cause to the wait that it ends. */
static void trace_cause(profile_writer *self, const tool_stretch *stretch)
{
    const char *const ends[] = {"\"s\"", "\"f\",\"bp\":\"e\""};
    size_t threads[] = {stretch->cause.federate, stretch->federate};
    int64_t times[] = {stretch->cause.at - 1, stretch->at[TOOL_ACTIVITIES] - 1};
    for (size_t i = 0; i < 2 && times[0] <= times[1]; i++)
        (void)fprintf(self->files[TRACE],
                      ",\n{\"name\":\"ends the wait\",\"cat\":\"wait\",\"ph\":%s,\"id\":%" PRIu64
                      ",\"pid\":1,\"tid\":%zu,\"ts\":" MICROSECONDS "}",
                      ends[i], self->events, threads[i] + 1, MICROSECONDS_OF(times[i]));
    self->events += 2;
}

static void trace_stretch(profile_writer *self, const tool_stretch *stretch, tac_time time)
{
    static const char *const names[TOOL_ACTIVITIES] = {"starting", "computing", "in the RTI",
                                                       "waiting"};
    FILE *trace = self->files[TRACE];
    char text[TACTUS_TIME_TEXT_SIZE];
    bool has_cause = stretch->cause.federate != TOOL_NOBODY;
    for (size_t i = 0; i < TOOL_ACTIVITIES; i++) {
        int64_t length = stretch->at[i + 1] - stretch->at[i];
        if (length <= 0)
            continue;
        (void)fprintf(trace,
                      ",\n{\"name\":\"%s\",\"ph\":\"X\",\"pid\":1,\"tid\":%zu,\"ts\":" MICROSECONDS
                      ",\"dur\":" MICROSECONDS,
                      names[i], stretch->federate + 1, MICROSECONDS_OF(stretch->at[i]),
                      MICROSECONDS_OF(length));
        if (i == TOOL_WAITING)
            (void)fprintf(trace, ",\"args\":{\"time\":\"%s\",\"ended_by\":%s}",
                          time_text(self, time, text),
                          has_cause ? self->strings.items[stretch->cause.federate] : "null");
        (void)fputc('}', trace);
        self->events++;
    }
    if (has_cause && stretch->cause.at > stretch->at[TOOL_WAITING])
        trace_cause(self, stretch);
}

static void take_span(void *context, size_t federate, const tool_span *span, tool_cause cause)
{
    profile_writer *self = context;
    tool_stretch stretch = tool_stretch_of(federate, span, cause);
    tool_timeline_add(&self->profile->timeline, &stretch, tool_span_awaits(span));
    if (self->events < MOST_TRACE_EVENTS)
        trace_stretch(self, &stretch, span->segment.time);
    else if (!self->trace_end)
        self->trace_end = span->end;
}

static char *json_string_of(const char *text)
{
    json_t *string = tac_json_text(text);
    char *dumped = json_dumps(string, JSON_ENCODE_ANY);
    json_decref(string);
    return dumped;
}

static char *cell_of(const char *text)
{
    tac_buffer cell = {0};
    tac_csv_append(&cell, tac_text_bytes(text), '\0');
    return (char *)cell.data;
}

static void begin_lists(profile_writer *self)
{
    const tool_measurements *run = self->profile->run;
    (void)fputs("federate,request,kind,requested,granted,start_seconds,computing_seconds,"
                "rti_seconds,waiting_seconds,ended_by,empty\n",
                self->files[REQUESTS]);
    char *federation = json_string_of(run->federation);
    (void)fprintf(self->files[TRACE],
                  "{\"traceEvents\":[\n"
                  "{\"name\":\"process_name\",\"ph\":\"M\",\"pid\":1,\"args\":{\"name\":%s}}",
                  federation);
    free(federation);
    for (size_t i = 0; i < run->federates.count; i++) {
        tac_words_add(&self->cells, cell_of(run->federates.items[i]));
        tac_words_add(&self->strings, json_string_of(run->federates.items[i]));
        (void)fprintf(self->files[TRACE],
                      ",\n{\"name\":\"thread_name\",\"ph\":\"M\",\"pid\":1,\"tid\":%zu,"
                      "\"args\":{\"name\":%s}}",
                      i + 1, self->strings.items[i]);
    }
}

/* The columns are the keys of the JSON. */
static void write_federate(FILE *file, json_t *federate, bool as_headings)
{
    const char *key, *separator = "";
    json_t *value;
    json_object_foreach(federate, key, value)
    {
        char *cell = as_headings             ? cell_of(key)
                     : json_is_string(value) ? cell_of(json_string_value(value))
                     : json_is_null(value)
                         ? NULL
                         : json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(12));
        (void)fprintf(file, "%s%s", separator, cell ? cell : "");
        free(cell);
        separator = ",";
    }
    (void)fputc('\n', file);
}

static void write_files(profile_writer *self, const tool_change *change)
{
    tool_profile *profile = self->profile;
    begin_lists(self);
    tool_timeline_open(&profile->timeline, profile->run);
    tool_account_make(&profile->account, profile->run,
                      &(tool_account_reader){take_span, write_request, self});
    (void)fputs("\n]}\n", self->files[TRACE]);
    if (self->trace_end)
        tac_words_add(&profile->warnings,
                      tac_format(TOOL_PROFILE_TRACE " has only the first %.3g s, so that a browser "
                                                    "can open it; " TOOL_PROFILE_REQUESTS
                                                    " has the whole run",
                                 (double)self->trace_end / 1e9));
    tool_profile_advise(profile, change);
    for (size_t i = 0; i < profile->account.count; i++) {
        json_t *federate = tool_profile_federate_json(profile, profile->order[i]);
        if (i == 0)
            write_federate(self->files[FEDERATES], federate, true);
        write_federate(self->files[FEDERATES], federate, false);
        json_decref(federate);
    }
    tool_profile_write_page(profile, self->files[PAGE]);
    tac_words_release(&self->cells);
    tac_words_release(&self->strings);
}

bool tool_profile_make(tool_profile *profile, const tool_measurements *run,
                       const tool_change *change, tac_error *error)
{
    static const char *const names[FILES] = {TOOL_PROFILE_PAGE, TOOL_PROFILE_REQUESTS,
                                             TOOL_PROFILE_FEDERATES, TOOL_PROFILE_TRACE};
    *profile = (tool_profile){.run = run};
    profile_writer self = {profile};
    tac_output *outputs[FILES] = {0};
    tactus_status status = TACTUS_OK;
    for (size_t i = 0; i < FILES && status == TACTUS_OK; i++) {
        char *path = tac_format("%s/%s", run->folder, names[i]);
        if ((status = tac_output_open(path, TAC_OUTPUT_WHOLE, &outputs[i], error)) == TACTUS_OK)
            self.files[i] = tac_output_stream(outputs[i]);
        free(path);
    }
    if (status == TACTUS_OK)
        write_files(&self, change);
    for (size_t i = 0; i < FILES && status == TACTUS_OK; i++)
        status = tac_output_sync(outputs[i], error);
    for (size_t i = 0; i < FILES; i++)
        status = tac_output_close(outputs[i], status, error);
    return status == TACTUS_OK;
}
