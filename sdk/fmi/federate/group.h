/* One federate and the FMUs that it runs: one, or those of a loop, or those of one solver. */
#ifndef TAC_FMI_GROUP_H
#define TAC_FMI_GROUP_H

#include "base/resolution.h"
#include "fmi/federate/fixed_point.h"
#include "fmi/run/fmu.h"

#include <tactus/tactus.h>

typedef struct tac_group_member {
    tactus_fmu *fmu;
    char *name;
    uint64_t steps;
    double step_end; /* NaN once it has no step left */
    bool is_due;     /* the group's present step ends where its own does */
    tac_fmu_snapshot snapshot;
} tac_group_member;

typedef TAC_VECTOR(tac_fmu_connection *) tac_fmu_connections;

/* What a group waits for, if a save comes now. */
typedef enum tac_group_stage {
    TAC_GROUP_STARTING,
    TAC_GROUP_AT_POINT,     /* the grant of its time */
    TAC_GROUP_BEFORE_STEP,  /* the lower levels' values of the step's end */
    TAC_GROUP_AT_LAST_POINT /* the grant of a time that it has recorded already */
} tac_group_stage;

typedef struct tac_fmu_group {
    TAC_VECTOR(tac_group_member) members;
    tactus_fmu_coupling coupling;
    tac_fmu_connections connections; /* of all members */
    tac_fmu_connections links;       /* the inputs that a member feeds */
    double time;
    tactus_status failure;
    tac_error reason;

    tactus_federate *federate;
    tactus_time_type time_type;
    tac_resolution resolution;
    tac_map inputs;              /* by attribute */
    tac_fmu_connections objects; /* the first output of each */
    TAC_VECTOR(tactus_attribute_value) values;
    tac_buffer scratch;
    bool has_lost_source; /* one that it steps after has ended before the step's end */

    tac_group_stage stage;
    uint64_t steps;
    double step_end;
    bool has_begun, is_initialized; /* the start-up, and its end */
    bool resumes;                   /* it has been restored, with its request pending */

    const tactus_fmu *ticking; /* whose `ticks` of one round are being sent */
    const tac_sample *ticks;
    size_t tick_count;

    uint32_t round;                     /* of the start-up */
    const tac_fmu_connection *restless; /* the last input that a timestamp-ordered value changed */

    tac_fixed_point solver;
    tac_fmu_connections unknowns;
    tac_doubles guess, result, scales, numbers;
} tac_fmu_group;

#define TAC_EACH_MEMBER(member, group)                                                             \
    for (tac_group_member * (member) = (group)->members.items;                                     \
         (member) < (group)->members.items + (group)->members.count; (member)++)

/* connections.c */

/* These give the run's failure. The first takes a service's status. */
tactus_status tac_group_served(tac_fmu_group *self, tactus_status status);
tactus_status tac_group_blame(const tac_fmu_connection *connection, tactus_status status,
                              const char *cause);
tactus_time tac_group_time(const tac_fmu_group *self, double time);
/* Lists the connections, and finds the sources of those between members. */
tactus_status tac_group_link(tac_fmu_group *self);
tactus_status tac_group_join(tac_fmu_group *self, tactus_setup *setup);
/* Makes the present value of a link's source the link's `value`. */
tactus_status tac_group_carry(tac_fmu_group *self, tac_fmu_connection *link);
/* The same for a value that is in the source's FMU's `value`. */
tactus_status tac_group_convey(tac_fmu_group *self, tac_fmu_connection *link);
/* Queues an input's `value` on its FMU, if it is new. */
void tac_group_take(tac_fmu_connection *input);
/* Adds an output's value, which is in its FMU's `value`, to the next update. */
tactus_status tac_group_gather(tac_fmu_group *self, tac_fmu_connection *output, bool only_changed);
/* Updates each object, stamped with the group's time, with what `gather` adds for its outputs. */
tactus_status tac_group_publish(tac_fmu_group *self,
                                tactus_status (*gather)(tac_fmu_group *, tac_fmu_connection *),
                                const char *tag);
/* Waits until the step `step` of the instant `time` is granted or, if `any_step`, an earlier one of
 * that instant in which values come. It gives the services' status, and returns early with
 * `resumes` set if a restore comes. */
tactus_status tac_group_await(tac_fmu_group *self, double time, uint32_t step, bool any_step);

/* start_up.c: brings the members out of initialization mode, with consistent inputs. */
tactus_status tac_group_start_up(tac_fmu_group *self);
/* Only the first half of that. It does nothing the second time. */
tactus_status tac_group_end_initialization(tac_fmu_group *self);

/* save.c: sets the callbacks of saves and restores. */
void tac_group_take_part(tactus_callbacks *callbacks);

/* ticks.c */

/* Sends the logs of the members that are due. */
tactus_status tac_group_publish_ticks(tac_fmu_group *self);
/* Puts an input's `value` on its FMU's agenda, if it came with the tag of a tick. */
void tac_group_hear_tick(tac_fmu_connection *input, tactus_bytes tag);
/* Does so for all that a link's source has logged. Doing it twice does no harm. */
tactus_status tac_group_carry_ticks(tac_fmu_group *self, tac_fmu_connection *link);

/* iteration.c */

/* Solves the links whose sources may be read in this round of the start-up. */
tactus_status tac_group_settle(tac_fmu_group *self);
/* Steps the members that are due in their order, and again while their links disagree. */
tactus_status tac_group_step(tac_fmu_group *self, double time);

#endif
