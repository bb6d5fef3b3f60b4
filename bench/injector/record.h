/* What the injector saw in one federate. It lives in a mapped file, so that it is complete however
 * the federate's process ends. */
#ifndef BENCH_RECORD_H
#define BENCH_RECORD_H

#include "base/error.h"
#include "base/histogram.h"
#include "base/memory.h"

#include <tactus/hook.h>

/* Past so many, callbacks still go into the digest, but a difference can no longer be shown. */
enum { BENCH_MOST_LISTED = 1 << 20, BENCH_LONGEST_NAME = 4096 };

/* A grant, or a callback in timestamp order. */
typedef struct bench_entry {
    uint64_t digest; /* of all that it carried */
    tactus_time time;
    char sender[20], class_name[20]; /* their ends, if they are longer; both empty for a grant */
} bench_entry;

/* What was done to a federate's messages. A message counts once for each receiver. */
typedef struct bench_holds {
    uint64_t messages;   /* that left on direct routes */
    uint64_t victims;    /* that were held */
    uint64_t overdue;    /* second copies that the safety limit sent */
    uint64_t losses;     /* segments that the wan model lost */
    tac_histogram times; /* for which the victims were held */
} bench_holds;

typedef struct bench_record {
    char name[BENCH_LONGEST_NAME + 1];
    int64_t joined; /* clock time */
    bench_holds holds;
    tac_histogram latency;   /* from each request to its grant */
    uint64_t ordered, late;  /* callbacks in timestamp order, and those of them in the past */
    uint64_t ordered_digest; /* of those and of the grants, in their order */
    uint64_t unordered;      /* callbacks in receive order */
    uint64_t unordered_sum;  /* of their digests, in which order does not show */
    uint64_t listed;         /* entries, which follow in the file */
} bench_record;

/* The writing side. */
typedef struct bench_recorder {
    bench_record *record;
    int file;      /* -1 for a record in memory */
    uint64_t room; /* for entries */
    int64_t asked; /* the clock time of the pending request; zero if there is none */
} bench_recorder;

/* Starts a record in a new file of `folder`. If that is null, or if it gives false, the record is
 * in memory only. */
bool bench_recorder_open(bench_recorder *recorder, const char *folder, const char *name,
                         tac_error *error);
void bench_recorder_close(bench_recorder *recorder);

/* Records a request, a grant or a callback, and ignores other events. */
void bench_recorder_watch(bench_recorder *recorder, const tactus_hook_event *event);

/* The reading side: all that was recorded under one name, however often it joined. */
typedef struct bench_history {
    bench_record record;
    TAC_VECTOR(bench_entry) entries;
} bench_history;

typedef TAC_VECTOR(bench_history *) bench_histories;

/* Reads the records of a folder into an empty list, in order of name. The caller releases the list
 * either way. */
bool bench_histories_read(const char *folder, bench_histories *histories, tac_error *error);
void bench_histories_release(bench_histories *histories);

/* Null if no federate of this name joined. */
const bench_history *bench_histories_find(const bench_histories *histories, const char *name);

void bench_holds_merge(bench_holds *holds, const bench_holds *other);

/* The start of a record's file name. */
#define BENCH_RECORD_PREFIX "record-"

#endif
