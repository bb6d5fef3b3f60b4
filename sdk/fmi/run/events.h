/* Co-Simulation with event mode: events, early returns and clocks.
 *
 * A clock's value is the count of its ticks. A clocked variable exists only while its clock ticks,
 * so its last value is kept here. Between calls the FMU is in step mode. A call that fails has made
 * that the run's failure. */
#ifndef TAC_FMI_EVENTS_H
#define TAC_FMI_EVENTS_H

#include "base/image.h"
#include "fmi/run/connection.h"

/* An event may take several rounds at one time. */
typedef struct tac_moment {
    double time;
    uint32_t round;
} tac_moment;

/* The value of a clock or a clocked variable at a tick. */
typedef struct tac_sample {
    tac_moment moment;
    size_t connection; /* its position among the FMU's */
    tac_buffer value;
} tac_sample;

typedef TAC_VECTOR(tac_sample) tac_samples;

/* A clock, a clocked variable, or a discrete one that can be fed. */
typedef struct tac_discrete {
    const tac_variable *variable;
    tac_buffer value;
    bool waits;      /* for an event, in which the FMU is given the value or the clock ticks */
    bool is_watched; /* it is read at each of its ticks */

    /* A clock. Its next tick is number `index` of those that are `interval` apart from `origin`. */
    bool is_active, has_source;
    int64_t ticks, source_ticks;
    double origin, interval, index, next_time;
} tac_discrete;

typedef struct tac_events {
    bool is_used, has_started;
    TAC_VECTOR(tac_discrete) discretes;
    tac_map by_variable;
    double next_time;   /* of the FMU's own next event */
    tac_moment last;    /* the last round in which a clock ticked */
    tac_samples agenda; /* for its inputs, in the order of their moments */
    tac_samples log;    /* of its outputs, since tac_events_forget */
    bool was_late;
} tac_events;

/* events.c */

/* Decides whether the run uses event mode, and refuses clocks that it could not serve. */
tactus_status tac_events_plan(tactus_fmu *fmu);
void tac_events_release(tac_events *events);
/* Null for a variable that needs no event, and in a run without event mode. */
tac_discrete *tac_discrete_of(const tactus_fmu *fmu, const tac_variable *variable);
/* Keeps a value for the next event. False if the FMU is to be given it now. */
bool tac_events_keep(tactus_fmu *fmu, const tac_variable *variable, tactus_bytes value);
/* As tac_fmu_read, for a clock or a clocked variable. */
tactus_status tac_events_read(tactus_fmu *fmu, const tac_variable *variable);
/* Whether a connection's values come with moments. */
bool tac_events_are_sampled(const tac_fmu_connection *connection);
/* Puts such an input's `value` on the agenda. A clock ticks as often as its value has risen; unless
 * the value `is_latest`, it may be one that has come before. */
void tac_events_receive(tac_fmu_connection *input, tac_moment moment, bool is_latest);
/* Empties the log. */
void tac_events_forget(tac_events *events);
/* All that changes during a run. */
void tac_image_events(tac_image *image, tactus_fmu *fmu);

/* event_mode.c */

/* Ends initialization, and handles the first event. */
tactus_status tac_events_start(tactus_fmu *fmu);
/* Takes a step, and stops on the way and at its end for each event. */
tactus_status tac_events_step(tactus_fmu *fmu, double time);
/* Handles the ticks that other FMUs have sent for the present time, or for an earlier one. */
tactus_status tac_events_catch_up(tactus_fmu *fmu);

#endif
