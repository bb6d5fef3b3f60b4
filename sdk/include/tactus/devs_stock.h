/* Ready-made atomic models. Each tactus_devs_add_ call here behaves as tactus_devs_add_atomic, and
 * gives InvalidArgument for an option out of range. Options start with their size and may be null.
 */
#ifndef TACTUS_DEVS_STOCK_H
#define TACTUS_DEVS_STOCK_H

#include <tactus/devs_simulator.h>

TACTUS_BEGIN_DECLARATIONS

/* What generators, buffers, processors and transducers pass around. */
typedef struct tactus_devs_job {
    uint64_t id; /* from 1, in each generator */
    double created;
} tactus_devs_job;

typedef enum tactus_devs_distribution {
    TACTUS_DEVS_CONSTANT = 0,
    TACTUS_DEVS_EXPONENTIAL = 1,
    TACTUS_DEVS_UNIFORM = 2,    /* within `spread` of the mean */
    TACTUS_DEVS_TRIANGULAR = 3, /* the same, and most often near the mean */
    TACTUS_DEVS_LOGNORMAL = 4,  /* `spread` is the standard deviation of the duration itself */
    TACTUS_DEVS_GAMMA = 5,      /* the same */
    TACTUS_DEVS_WEIBULL = 6     /* `spread` is the shape */
} tactus_devs_distribution;

/* A random length of time. */
typedef struct tactus_devs_duration {
    tactus_devs_distribution distribution;
    double mean;
    double spread;
} tactus_devs_duration;

typedef struct tactus_devs_generator_options {
    size_t size;
    tactus_devs_duration interval; /* before each job, the first one too */
    uint64_t count;                /* default: no end, and then the mean must not be zero */
} tactus_devs_generator_options;

/* Emits jobs on "out", until its count or any event on "stop". */
TACTUS_API tactus_status tactus_devs_add_generator(tactus_devs_model *parent, const char *name,
                                                   const tactus_devs_generator_options *options,
                                                   tactus_devs_model **added);

typedef struct tactus_devs_buffer_options {
    size_t size;
    uint64_t capacity; /* the jobs that may wait; more are dropped. Default: no limit. */
    uint64_t servers;  /* the jobs that may be out at once. Default: 1. */
} tactus_devs_buffer_options;

/* Queues the jobs from "in", and emits the oldest on "out" whenever a server is free. Any event on
 * "done" frees one. */
TACTUS_API tactus_status tactus_devs_add_buffer(tactus_devs_model *parent, const char *name,
                                                const tactus_devs_buffer_options *options,
                                                tactus_devs_model **added);

typedef struct tactus_devs_processor_options {
    size_t size;
    tactus_devs_duration service;
} tactus_devs_processor_options;

/* Holds a job from "in" for its service time, then emits it on "out". Drops jobs while busy. */
TACTUS_API tactus_status tactus_devs_add_processor(tactus_devs_model *parent, const char *name,
                                                   const tactus_devs_processor_options *options,
                                                   tactus_devs_model **added);

typedef struct tactus_devs_transducer_options {
    size_t size;
    double observation_time; /* when to emit "stop" and cease counting. Default: never. */
    double warm_up;          /* when to begin counting, for the throughput too */
} tactus_devs_transducer_options;

/* Counts the jobs on "arrived" and "solved", and times the solved ones. */
TACTUS_API tactus_status tactus_devs_add_transducer(tactus_devs_model *parent, const char *name,
                                                    const tactus_devs_transducer_options *options,
                                                    tactus_devs_model **added);

typedef struct tactus_devs_job_summary {
    size_t size;
    uint64_t arrived; /* jobs taken in */
    uint64_t solved;  /* jobs passed on; for a transducer, those seen on "solved" */
    uint64_t dropped;
    double mean_time_in_system; /* this and the next two: of a transducer only */
    double longest_time_in_system;
    double throughput; /* solved jobs over the time of the last one */
} tactus_devs_job_summary;

/* Fills in as much of `summary` as its `size` says, for one of the four models above. Fails with
 * InvalidArgument for any other, and with NameNotFound if the model runs in another federate. */
TACTUS_API tactus_status tactus_devs_get_job_summary(tactus_devs_simulator *simulator,
                                                     const tactus_devs_model *model,
                                                     tactus_devs_job_summary *summary);

/* Plays a CSV file, which is read now. Its header has "time" and the names of ports. Each row is a
 * step at that time, which never falls, and each cell that is not empty is an event. `outputs`
 * picks columns and gives their types: arithmetic, text or event. Null means every column, as
 * doubles. Fails with CouldNotOpenFile, or with ErrorReadingFile and the line. */
TACTUS_API tactus_status tactus_devs_add_csv_source(tactus_devs_model *parent, const char *name,
                                                    const char *file,
                                                    const tactus_devs_port *outputs,
                                                    tactus_devs_model **added);

/* Writes such a file during the run, with a column for each of `inputs` and a row for each event.
 * "-" is standard output. A file that cannot be written fails the run. */
TACTUS_API tactus_status tactus_devs_add_csv_sink(tactus_devs_model *parent, const char *name,
                                                  const char *file, const tactus_devs_port *inputs,
                                                  tactus_devs_model **added);

TACTUS_END_DECLARATIONS

#endif
