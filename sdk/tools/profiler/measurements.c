#include "tools/profiler/measurements.h"

#include "base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* No more than this can be true of a clock or a segment, and sums of such cannot overflow. */
#define LONGEST (UINT64_C(1) << 60)
enum { LARGEST_SEGMENT = sizeof(tac_segment) / sizeof(uint64_t) * 9 };

#define NOTE_FAILURE(run, ...)                                                                     \
    (*(run)->failure.message ? (void)0 : (void)tac_error_set(&(run)->failure, __VA_ARGS__))

tool_measurements *tool_measurements_new(const char *federation, const char *folder,
                                         int64_t launched_at)
{
    tool_measurements *run = TAC_NEW(tool_measurements);
    run->federation = tac_copy_text(federation);
    run->folder = tac_copy_text(folder);
    run->launched_at = launched_at;
    return run;
}

void tool_measurements_free(tool_measurements *run)
{
    if (!run)
        return;
    for (size_t i = 0; i < run->tracks.count; i++) {
        if (run->tracks.items[i]->file >= 0)
            close(run->tracks.items[i]->file);
        free(run->tracks.items[i]);
    }
    for (size_t i = 0; i < run->hosts.count; i++)
        free(run->hosts.items[i].name);
    TAC_RELEASE(run->tracks);
    TAC_RELEASE(run->hosts);
    tac_map_release(&run->by_name, NULL);
    tac_map_release(&run->by_handle, NULL);
    tac_words_release(&run->federates);
    tac_words_release(&run->warnings);
    free(run->federation);
    free(run->folder);
    free(run);
}

size_t tool_measurements_find(const tool_measurements *run, const char *name)
{
    const tool_track *track = tac_map_get_name(&run->by_name, tac_text_bytes(name));
    return track ? track->federate : TOOL_NOBODY;
}

static void add_track(tool_measurements *run, const char *name)
{
    tool_track *track = TAC_NEW(tool_track);
    track->index = run->tracks.count;
    track->file = -1;
    if ((track->federate = tool_measurements_find(run, name)) == TOOL_NOBODY) {
        track->federate = run->federates.count;
        tac_words_add(&run->federates, tac_copy_text(name));
    }
    tac_map_remove_name(&run->by_name, name);
    tac_map_put_name(&run->by_name, run->federates.items[track->federate], track);
    TAC_PUSH(run->tracks, track);
}

static size_t find_host(tool_measurements *run, tactus_bytes name, const tac_probe_start *start)
{
    size_t index = 0;
    while (index < run->hosts.count &&
           !tac_bytes_equal(tac_text_bytes(run->hosts.items[index].name), name))
        index++;
    if (index == run->hosts.count)
        TAC_PUSH(run->hosts, (tool_measured_host){tac_copy_bytes(name.data, name.size), 1, 0});
    /* Federates that are each bound to a core have all of those between them. */
    tool_measured_host *host = &run->hosts.items[index];
    host->core_mask |= start->core_mask;
    uint64_t masked = (uint64_t)__builtin_popcountll(host->core_mask);
    uint64_t cores = masked > start->cores ? masked : start->cores;
    host->cores = cores > host->cores ? cores : host->cores;
    return index;
}

static bool start_track(tool_measurements *run, tool_track *track, tac_reader *reader)
{
    tac_probe_start *start = &track->start;
    tac_read_numbers(reader, start, sizeof *start);
    if (reader->failed || track->file >= 0 || !tac_is_time_type(start->time_type) ||
        (start->clock | start->round_trip | start->running | start->queued) >= LONGEST ||
        !tac_is_resolution(tac_time_double(start->resolution)))
        return false;
    run->time_type = (tactus_time_type)start->time_type;
    run->resolution = tac_resolution_of(tac_time_double(start->resolution));
    track->host = find_host(run, (tactus_bytes){reader->next, reader->left}, start);
    char *path = tac_format("%s/.segments-XXXXXX", run->folder);
    if ((track->file = mkostemp(path, O_CLOEXEC)) < 0)
        NOTE_FAILURE(run, "%s: no file can be made there: %s", run->folder, strerror(errno));
    else
        unlink(path);
    free(path);
    return true;
}

static void store(tool_measurements *run, tool_track *track, const uint8_t *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(track->file, bytes + done, size - done);
        if (written < 0 && errno != EINTR) {
            NOTE_FAILURE(run, "%s: the measurements cannot be kept: %s", run->folder,
                         strerror(errno));
            return;
        }
        done += written > 0 ? (size_t)written : 0;
    }
    track->size += size;
}

void tool_measurements_take(const char *federation, const char *federate, tactus_bytes bytes,
                            void *context)
{
    int64_t now = tac_clock();
    tool_measurements *run = context;
    if (*run->failure.message || strcmp(federation, run->federation) != 0)
        return;
    tool_track *track = tac_map_get_name(&run->by_name, tac_text_bytes(federate));
    if (!bytes.size || !track) {
        add_track(run, federate);
        return;
    }
    tac_reader reader = tac_reader_of(bytes);
    tac_probe_head head;
    tac_read_numbers(&reader, &head, sizeof head);
    if (reader.failed || head.clock >= LONGEST ||
        (head.is_start && !start_track(run, track, &reader))) {
        NOTE_FAILURE(run, "the measurements of '%s' are malformed", federate);
        return;
    }
    tac_map_remove(&run->by_handle, head.handle);
    tac_map_put(&run->by_handle, head.handle, track);
    if (head.clock)
        tool_clock_map_add(&track->clock, (int64_t)head.clock, now);
    if (!head.is_start)
        store(run, track, reader.next, reader.left);
}

void tool_span_reader_open(tool_span_reader *cursor, const tool_measurements *run,
                           const tool_track *track)
{
    *cursor = (tool_span_reader){.run = run, .track = track, .clock = (int64_t)track->start.clock};
}

/* Never before the last, whatever the error in a clock. */
static int64_t place(tool_span_reader *cursor, uint64_t elapsed)
{
    cursor->clock += (int64_t)elapsed;
    int64_t at =
        tool_clock_map_convert(&cursor->track->clock, cursor->clock) - cursor->run->launched_at;
    return cursor->position = at > cursor->position ? at : cursor->position;
}

static uint64_t lesser(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static tool_span startup_of(tool_span_reader *cursor)
{
    const tac_probe_start *start = &cursor->track->start;
    int64_t end = place(cursor, 0);
    uint64_t running = lesser(start->running, (uint64_t)end);
    uint64_t queued = lesser(start->queued, (uint64_t)end - running);
    return (tool_span){.segment = {.computing = (uint64_t)end,
                                   .work_queued = queued,
                                   .work_asleep = (uint64_t)end - running - queued},
                       .work_end = end,
                       .end = end,
                       .is_startup = true};
}

static void refill(tool_span_reader *cursor)
{
    size_t kept = cursor->filled - cursor->next;
    memmove(cursor->buffer, cursor->buffer + cursor->next, kept);
    ssize_t size = pread(cursor->track->file, cursor->buffer + kept, sizeof cursor->buffer - kept,
                         (off_t)cursor->offset);
    cursor->offset += size > 0 ? (uint64_t)size : 0;
    cursor->filled = kept + (size > 0 ? (size_t)size : 0);
    cursor->next = 0;
}

bool tool_span_reader_next(tool_span_reader *cursor, tool_span *span)
{
    if (cursor->track->file < 0)
        return false;
    if (!cursor->started) {
        *span = startup_of(cursor);
        return cursor->started = true;
    }
    if (cursor->filled - cursor->next < LARGEST_SEGMENT && cursor->offset < cursor->track->size)
        refill(cursor);
    tac_reader reader = {cursor->buffer + cursor->next, cursor->filled - cursor->next, false};
    tac_segment *segment = &span->segment;
    tac_read_numbers(&reader, segment, sizeof *segment);
    if (reader.failed || segment->end > TAC_AWAITS_OTHERS ||
        segment->kind > TACTUS_REQUEST_FLUSH_QUEUE ||
        ((uint64_t)cursor->clock | segment->computing | segment->in_rti | segment->waiting) >=
            LONGEST)
        return false;
    cursor->next = cursor->filled - reader.left;
    uint64_t work = segment->computing + segment->in_rti;
    segment->work_queued = lesser(segment->work_queued, work);
    segment->work_asleep = lesser(segment->work_asleep, work - segment->work_queued);
    span->is_startup = false;
    span->start = cursor->position;
    span->work_end = place(cursor, work);
    span->end = place(cursor, segment->waiting);
    return true;
}

static void survey(tool_measurements *run, tool_track *track)
{
    const char *name = run->federates.items[track->federate];
    tool_clock_map_finish(&track->clock, (int64_t)track->start.round_trip);
    tool_span_reader cursor;
    tool_span_reader_open(&cursor, run, track);
    track->ready_at = INT64_MAX;
    bool is_whole = false;
    for (tool_span span; tool_span_reader_next(&cursor, &span);) {
        const tac_segment *segment = &span.segment;
        bool resigns = segment->end == TAC_ENDS_IN_RESIGNATION;
        if (span.is_startup)
            track->joined_at = span.end;
        if ((segment->flags & TAC_SEGMENT_READY || resigns) && span.work_end < track->ready_at)
            track->ready_at = span.work_end;
        if (segment->end == TAC_AWAITS_GRANT && segment->flags & TAC_SEGMENT_CONSTRAINED &&
            (segment->bound_time || segment->bound_step) && span.end < run->first_grant)
            run->first_grant = span.end;
        track->requests += segment->end == TAC_ENDS_IN_REQUEST;
        track->left_at = span.end;
        is_whole |= resigns || segment->flags & TAC_SEGMENT_PAST_THE_END;
    }
    if (cursor.offset != track->size || cursor.next != cursor.filled)
        NOTE_FAILURE(run, "the measurements of '%s' cannot be read back", name);
    if (track->left_at > run->last_departure) {
        run->last_departure = track->left_at;
        run->last_to_exit = track->federate;
    }
    if (track->file < 0)
        tac_words_add(&run->warnings,
                      tac_format("'%s' sent no measurements, as a replay's stand-in cannot; waits "
                                 "for it count as the network's",
                                 name));
    else if (!is_whole)
        tac_words_add(&run->warnings,
                      tac_format("'%s' did not resign, so its last steps may be missing", name));
}

bool tool_measurements_finish(tool_measurements *run, int64_t ended_at, const char *last_to_exit,
                              tac_error *error)
{
    run->first_grant = INT64_MAX;
    for (size_t i = 0; i < run->tracks.count && !*run->failure.message; i++)
        survey(run, run->tracks.items[i]);
    if (!run->last_departure)
        NOTE_FAILURE(run, "no federate joined '%s', so nothing was measured", run->federation);
    if (*run->failure.message)
        return TAC_FAIL(error, false, "%s", run->failure.message);
    for (size_t i = 0; i < run->tracks.count; i++) {
        tool_track *track = run->tracks.items[i];
        track->holds_start = track->ready_at - track->clock.error <= run->first_grant;
    }
    run->length = ended_at - run->launched_at;
    if (run->length < run->last_departure)
        run->length = run->last_departure;
    if (last_to_exit && tool_measurements_find(run, last_to_exit) != TOOL_NOBODY)
        run->last_to_exit = tool_measurements_find(run, last_to_exit);
    return true;
}
