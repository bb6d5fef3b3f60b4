/* What the probes of one run have sent. The segments go to files with no name, and are read back a
 * buffer at a time, so memory does not grow with the run.
 *
 * Times are in nanoseconds since the run was launched. */
#ifndef TOOL_PROFILER_MEASUREMENTS_H
#define TOOL_PROFILER_MEASUREMENTS_H

#include "base/error.h"
#include "base/map.h"
#include "support/words.h"
#include "time/tag.h"
#include "tools/profiler/clock_map.h"
#include "wire/probe.h"

#define TOOL_NOBODY SIZE_MAX

/* One federate from a join to its departure. One that joins again has several. */
typedef struct tool_track {
    size_t index, federate, host;
    int file; /* -1 until it has started */
    uint64_t size;
    tac_probe_start start;
    tool_clock_map clock;

    /* These are known once the run is finished. */
    int64_t joined_at, ready_at, left_at;
    bool holds_start; /* no federate could be granted anything before it was ready */
    uint64_t requests;
} tool_track;

typedef struct tool_measured_host {
    char *name;
    uint64_t cores, core_mask;
} tool_measured_host;

typedef struct tool_measurements {
    char *federation, *folder;
    tac_words federates;
    TAC_VECTOR(tool_track *) tracks;
    TAC_VECTOR(tool_measured_host) hosts;
    tac_map by_name, by_handle; /* the latest track of each */
    tac_words warnings;
    tactus_time_type time_type;
    tac_resolution resolution;
    int64_t launched_at; /* on the clock */
    int64_t length, first_grant, last_departure;
    size_t last_to_exit; /* a federate */
    tac_error failure;   /* the first, if there is a message */
} tool_measurements;

/* Copies the texts. The files are kept in the folder. */
tool_measurements *tool_measurements_new(const char *federation, const char *folder,
                                         int64_t launched_at);
void tool_measurements_free(tool_measurements *run);

/* A tactus_profile_function, whose context is the run. */
void tool_measurements_take(const char *federation, const char *federate, tactus_bytes bytes,
                            void *context);

/* Once the executive has stopped. `last_to_exit` may be null. Fails if anything was lost. */
bool tool_measurements_finish(tool_measurements *run, int64_t ended_at, const char *last_to_exit,
                              tac_error *error);

/* TOOL_NOBODY if no federate of this name was measured. */
size_t tool_measurements_find(const tool_measurements *run, const char *name);

/* A segment with its place in the run. */
typedef struct tool_span {
    tac_segment segment;
    int64_t start, work_end, end;
    bool is_startup; /* from the launch to the join */
} tool_span;

/* Reads a track. A copy reads on by itself. */
typedef struct tool_span_reader {
    const tool_measurements *run;
    const tool_track *track;
    uint64_t offset;
    int64_t clock, position;
    bool started;
    size_t next, filled;
    uint8_t buffer[8192];
} tool_span_reader;

void tool_span_reader_open(tool_span_reader *cursor, const tool_measurements *run,
                           const tool_track *track);
/* False at the end. */
bool tool_span_reader_next(tool_span_reader *cursor, tool_span *span);

#endif
