/* Reads the records of a run. */
#include "injector/record.h"

#include "injector/random.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>

static void free_history(bench_history *history)
{
    TAC_RELEASE(history->entries);
    free(history);
}

static bool read_history(const char *path, bench_history *history, tac_error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return TAC_FAIL(error, false, "cannot read %s: %s", path, strerror(errno));
    bench_record *record = &history->record;
    bool ok = fread(record, sizeof *record, 1, file) == 1 && record->listed <= BENCH_MOST_LISTED;
    record->name[BENCH_LONGEST_NAME] = '\0';
    if (ok && record->listed) {
        TAC_EXTEND(history->entries, record->listed);
        ok = fread(history->entries.items, sizeof(bench_entry), record->listed, file) ==
             record->listed;
    }
    (void)fclose(file);
    return ok || TAC_FAIL(error, false, "the record %s is cut short", path);
}

static int by_name_and_joining(const void *left, const void *right)
{
    const bench_record *a = &(*(bench_history *const *)left)->record;
    const bench_record *b = &(*(bench_history *const *)right)->record;
    int order = strcmp(a->name, b->name);
    return order ? order : (a->joined > b->joined) - (a->joined < b->joined);
}

void bench_holds_merge(bench_holds *holds, const bench_holds *other)
{
    holds->messages += other->messages;
    holds->victims += other->victims;
    holds->overdue += other->overdue;
    holds->losses += other->losses;
    tac_histogram_merge(&holds->times, &other->times);
}

static void append(bench_history *history, const bench_history *later)
{
    bench_record *record = &history->record;
    if (history->entries.count == record->ordered + record->latency.count)
        for (size_t i = 0; i < later->entries.count; i++)
            TAC_PUSH(history->entries, later->entries.items[i]);
    bench_holds_merge(&record->holds, &later->record.holds);
    tac_histogram_merge(&record->latency, &later->record.latency);
    record->ordered += later->record.ordered;
    record->late += later->record.late;
    record->ordered_digest =
        bench_digest_word(record->ordered_digest, later->record.ordered_digest);
    record->unordered += later->record.unordered;
    record->unordered_sum += later->record.unordered_sum;
}

static void merge_namesakes(bench_histories *histories)
{
    if (!histories->count)
        return;
    qsort(histories->items, histories->count, sizeof *histories->items, by_name_and_joining);
    size_t last = 0;
    for (size_t i = 1; i < histories->count; i++) {
        bench_history *next = histories->items[i];
        if (strcmp(histories->items[last]->record.name, next->record.name) == 0) {
            append(histories->items[last], next);
            free_history(next);
        } else {
            histories->items[++last] = next;
        }
    }
    histories->count = last + 1;
}

bool bench_histories_read(const char *folder, bench_histories *histories, tac_error *error)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return TAC_FAIL(error, false, "cannot read %s: %s", folder, strerror(errno));
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(listing));) {
        if (strncmp(entry->d_name, BENCH_RECORD_PREFIX, strlen(BENCH_RECORD_PREFIX)) != 0)
            continue;
        char *path = tac_format("%s/%s", folder, entry->d_name);
        bench_history *history = TAC_NEW(bench_history);
        TAC_PUSH(*histories, history);
        ok = read_history(path, history, error);
        free(path);
    }
    closedir(listing);
    if (ok)
        merge_namesakes(histories);
    return ok;
}

void bench_histories_release(bench_histories *histories)
{
    for (size_t i = 0; i < histories->count; i++)
        free_history(histories->items[i]);
    TAC_RELEASE(*histories);
}

const bench_history *bench_histories_find(const bench_histories *histories, const char *name)
{
    for (size_t i = 0; i < histories->count; i++)
        if (strcmp(histories->items[i]->record.name, name) == 0)
            return histories->items[i];
    return NULL;
}
