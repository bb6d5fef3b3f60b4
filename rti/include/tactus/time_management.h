/* Time management. <tactus/federate.h> has the rules that all calls share.
 *
 * Each of the six requests is answered by one time_advance_grant. A request fails with
 * InvalidLogicalTime, LogicalTimeAlreadyPassed, InTimeAdvancingState,
 * RequestForTimeRegulationPending or RequestForTimeConstrainedPending, and with EndOfRun once the
 * federate has been told that the run is over. */
#ifndef TACTUS_TIME_MANAGEMENT_H
#define TACTUS_TIME_MANAGEMENT_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

/* Asks to regulate with a lookahead of zero or more. The callback time_regulation_enabled gives the
 * federate's time, which jumps ahead if others have already been allowed further. Fails with
 * InvalidLookahead, TimeRegulationAlreadyEnabled, RequestForTimeRegulationPending or
 * InTimeAdvancingState. */
TACTUS_API tactus_status tactus_enable_time_regulation(tactus_federate *federate,
                                                       tactus_time lookahead);

/* Stops holding others back. Fails with TimeRegulationIsNotEnabled. */
TACTUS_API tactus_status tactus_disable_time_regulation(tactus_federate *federate);

/* Asks to be constrained. The callback time_constrained_enabled comes once GALT has reached the
 * federate's time. Fails with TimeConstrainedAlreadyEnabled, RequestForTimeConstrainedPending or
 * InTimeAdvancingState. */
TACTUS_API tactus_status tactus_enable_time_constrained(tactus_federate *federate);

/* Stops being held back; queued messages are handed over in receive order. Fails with
 * TimeConstrainedIsNotEnabled. */
TACTUS_API tactus_status tactus_disable_time_constrained(tactus_federate *federate);

/* TAR: a grant at `time`, after every message up to and at it. */
TACTUS_API tactus_status tactus_time_advance_request(tactus_federate *federate, tactus_time time);

/* TARA: as TAR, but more messages may yet come at `time`, and with zero lookahead the federate may
 * still send at it. */
TACTUS_API tactus_status tactus_time_advance_request_available(tactus_federate *federate,
                                                               tactus_time time);

/* NMR: a grant at the next message's time, after every message at that time, or at `time` if that
 * is earlier. The callbacks of those messages may send as if already granted. */
TACTUS_API tactus_status tactus_next_message_request(tactus_federate *federate, tactus_time time);

/* NMRA: as NMR, with the freedoms of TARA. */
TACTUS_API tactus_status tactus_next_message_request_available(tactus_federate *federate,
                                                               tactus_time time);

/* As NMR, on the finer scale of steps within one instant: a grant at (`time`, `step`) or at the
 * next message's time and step, after every message of that step. With zero lookahead, what the
 * federate then sends at the granted time arrives in the next step. Zero-delay exchanges are thus
 * the same in every run. `step` is below UINT32_MAX - 1. */
TACTUS_API tactus_status tactus_next_step_request(tactus_federate *federate, tactus_time time,
                                                  uint32_t step);

/* FQR: delivers every timestamp-ordered message that has reached the executive, though earlier ones
 * may still come. The grant waits for no other federate's time: it is at the least of `time`, GALT,
 * and the timestamps of the messages and retractions that came with it. With zero lookahead the
 * federate may still send at the grant. */
TACTUS_API tactus_status tactus_flush_queue_request(tactus_federate *federate, tactus_time time);

/* Takes back a message whose handle came from tactus_send_options. A receiver that has not been
 * given it never is, and one that has gets request_retraction. The timestamp must be after the
 * federate's time plus its lookahead; while it advances, after the requested time plus that. Fails
 * with InvalidMessageRetractionHandle, MessageCanNoLongerBeRetracted or TimeRegulationIsNotEnabled.
 */
TACTUS_API tactus_status tactus_retract(tactus_federate *federate, tactus_retraction retraction);

/* Lets a constrained federate get receive-ordered messages while it is not advancing. Fails with
 * AsynchronousDeliveryAlreadyEnabled. */
TACTUS_API tactus_status tactus_enable_asynchronous_delivery(tactus_federate *federate);

/* The reverse. Fails with AsynchronousDeliveryAlreadyDisabled. */
TACTUS_API tactus_status tactus_disable_asynchronous_delivery(tactus_federate *federate);

/* An increase holds at once, a decrease as time advances. Fails with InvalidLookahead,
 * TimeRegulationIsNotEnabled or InTimeAdvancingState. */
TACTUS_API tactus_status tactus_modify_lookahead(tactus_federate *federate, tactus_time lookahead);

/* The lookahead in force, which after a decrease is more than was asked for. Fails with
 * TimeRegulationIsNotEnabled. */
TACTUS_API tactus_status tactus_query_lookahead(tactus_federate *federate, tactus_time *lookahead);

/* The time of the last grant; its type is the federation's. */
TACTUS_API tactus_status tactus_query_logical_time(tactus_federate *federate, tactus_time *time);

/* The step of the last grant. Only users of tactus_next_step_request need it. */
TACTUS_API tactus_status tactus_query_step(tactus_federate *federate, uint32_t *step);

/* The least time at which another federate may still send; no time if no other regulates. It costs
 * a round trip. */
TACTUS_API tactus_status tactus_query_galt(tactus_federate *federate, tactus_time *galt);

/* The lesser of GALT and the earliest queued message; no time if there is neither. */
TACTUS_API tactus_status tactus_query_lits(tactus_federate *federate, tactus_time *lits);

/* The federation's end time; no time if it has none. */
TACTUS_API tactus_status tactus_query_end_time(tactus_federate *federate, tactus_time *until);

/* The federation's resolution; zero if it has none. */
TACTUS_API tactus_status tactus_query_resolution(tactus_federate *federate, double *resolution);

/* What the services take `time` for: a time of the federation's type, rounded to its resolution.
 * Fails with InvalidLogicalTime. */
TACTUS_API tactus_status tactus_round_time(tactus_federate *federate, tactus_time time,
                                           tactus_time *rounded);

/* Brings the federation's end time forward to `until`, for every federate; an earlier one stays. It
 * may not be before the federate's time plus its lookahead. Fails with InvalidLogicalTime,
 * TimeRegulationIsNotEnabled or InTimeAdvancingState. */
TACTUS_API tactus_status tactus_end_run_at(tactus_federate *federate, tactus_time until);

TACTUS_END_DECLARATIONS

#endif
