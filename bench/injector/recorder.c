/* Writes a record. */
#include "injector/record.h"

#include "base/clock.h"
#include "injector/random.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

enum { GROWTH = 1 << 14 };

static size_t size_with(uint64_t entries)
{
    return sizeof(bench_record) + entries * sizeof(bench_entry);
}

/* Space is claimed before it is written, since a full disk would otherwise kill the federate. */
static bool map_new_file(bench_recorder *recorder, char *path)
{
    int file = mkostemp(path, O_CLOEXEC);
    if (file < 0)
        return false;
    int failure = posix_fallocate(file, 0, (off_t)size_with(0));
    void *memory = failure ? MAP_FAILED
                           : mmap(NULL, size_with(BENCH_MOST_LISTED), PROT_READ | PROT_WRITE,
                                  MAP_SHARED, file, 0);
    if (memory != MAP_FAILED) {
        *recorder = (bench_recorder){memory, file};
        return true;
    }
    failure = failure ? failure : errno;
    close(file);
    unlink(path);
    errno = failure;
    return false;
}

bool bench_recorder_open(bench_recorder *recorder, const char *folder, const char *name,
                         tac_error *error)
{
    char *path = folder ? tac_format("%s/" BENCH_RECORD_PREFIX "XXXXXX", folder) : NULL;
    bool mapped = path && map_new_file(recorder, path);
    if (path && !mapped)
        tac_error_set(error, "cannot keep a record in %s: %s", folder, strerror(errno));
    if (!mapped)
        *recorder = (bench_recorder){TAC_NEW(bench_record), -1};
    free(path);
    (void)snprintf(recorder->record->name, sizeof recorder->record->name, "%s", name);
    recorder->record->joined = tac_clock();
    return mapped || !folder;
}

void bench_recorder_close(bench_recorder *recorder)
{
    if (recorder->file < 0) {
        free(recorder->record);
        return;
    }
    munmap(recorder->record, size_with(BENCH_MOST_LISTED));
    close(recorder->file);
}

static uint64_t digest_of(const tactus_hook_event *event)
{
    uint64_t digest = bench_digest_word(event->kind, event->time.type);
    digest = bench_digest_word(digest, event->time.type ? (uint64_t)event->time.i64 : 0);
    if (event->kind == TACTUS_HOOK_GRANT)
        return digest;
    digest = bench_digest_text(bench_digest_text(digest, event->peer), event->class_name);
    return bench_digest_bytes(bench_digest_bytes(digest, event->values), event->user_tag);
}

static void copy_end(char *field, size_t size, const char *text)
{
    size_t length = strlen(text);
    const char *start = length < size ? text : text + length - (size - 1);
    while ((*start & 0xC0) == 0x80)
        start++;
    memcpy(field, start, strlen(start) + 1);
}

static bool make_room(bench_recorder *recorder)
{
    const bench_record *record = recorder->record;
    if (record->listed < recorder->room)
        return true;
    /* A list with a gap would show a wrong place, so one that has stopped stays stopped. */
    bool whole = record->listed + 1 == record->ordered + record->latency.count;
    if (!whole || recorder->file < 0 || recorder->room == BENCH_MOST_LISTED ||
        posix_fallocate(recorder->file, 0, (off_t)size_with(recorder->room + GROWTH)))
        return false;
    recorder->room += GROWTH;
    return true;
}

static void add_in_order(bench_recorder *recorder, const tactus_hook_event *event)
{
    bench_record *record = recorder->record;
    bench_entry entry = {digest_of(event), event->time};
    record->ordered_digest = bench_digest_word(record->ordered_digest, entry.digest);
    if (!make_room(recorder))
        return;
    if (event->kind == TACTUS_HOOK_CALLBACK) {
        const char *name = event->class_name ? event->class_name : "?", *dot = strrchr(name, '.');
        copy_end(entry.sender, sizeof entry.sender, event->peer ? event->peer : "?");
        copy_end(entry.class_name, sizeof entry.class_name, dot ? dot + 1 : name);
    }
    ((bench_entry *)(record + 1))[record->listed] = entry;
    record->listed++;
}

void bench_recorder_watch(bench_recorder *recorder, const tactus_hook_event *event)
{
    bench_record *record = recorder->record;
    if (event->kind == TACTUS_HOOK_REQUEST) {
        recorder->asked = tac_clock();
    } else if (event->kind == TACTUS_HOOK_GRANT && recorder->asked) {
        tac_histogram_add(&record->latency, (uint64_t)(tac_clock() - recorder->asked));
        recorder->asked = 0;
        add_in_order(recorder, event);
    } else if (event->kind == TACTUS_HOOK_CALLBACK && event->order == TACTUS_ORDER_TIMESTAMP) {
        record->ordered++;
        record->late += event->late;
        add_in_order(recorder, event);
    } else if (event->kind == TACTUS_HOOK_CALLBACK) {
        record->unordered++;
        record->unordered_sum += digest_of(event);
    }
}
