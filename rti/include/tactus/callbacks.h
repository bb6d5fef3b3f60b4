/* What the RTI tells a federate.
 *
 * Callbacks run only inside the federate's own evoke and wait calls. They may send, request, query
 * and declare; they may not evoke, wait, join, resign, disconnect or free the federate. Whatever a
 * callback is given lives until it returns. The structs that it is given may grow at their ends. */
#ifndef TACTUS_CALLBACKS_H
#define TACTUS_CALLBACKS_H

#include <tactus/report.h>
#include <tactus/save.h>
#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

typedef struct tactus_interaction {
    tactus_interaction_class interaction_class; /* the closest subscribed class */
    const tactus_parameter_value *values;       /* those of that class, in the sender's order */
    size_t count;
    tactus_time time; /* no time if the sender gave none */
    tactus_order sent_order;
    tactus_order received_order;
    tactus_federate_handle sender;
    tactus_bytes user_tag;
    /* The id is zero unless the sender may retract it. With the option `standard`, every message
     * that was sent in timestamp order has one. */
    tactus_retraction retraction;
    tactus_transportation transportation;
    /* The regions that it was sent in, if the FOM turns on conveyRegionDesignatorSets. They are
     * copies, whose dimensions and ranges can be queried until the callback returns. */
    const tactus_region *regions;
    size_t region_count;
} tactus_interaction;

typedef struct tactus_discovery {
    tactus_object object;
    tactus_object_class object_class; /* the closest subscribed class; it stays the known class */
    const char *name;
    tactus_federate_handle producer;
} tactus_discovery;

typedef struct tactus_reflection {
    tactus_object object;
    tactus_object_class object_class;     /* the known class */
    const tactus_attribute_value *values; /* the subscribed ones, in the sender's order */
    size_t count;
    tactus_time time;
    tactus_order sent_order;
    tactus_order received_order;
    tactus_federate_handle sender;
    tactus_bytes user_tag;
    tactus_retraction retraction;         /* as in an interaction */
    tactus_transportation transportation; /* best effort only if every value is */
    const tactus_region *regions; /* as in an interaction: those of the values' attributes */
    size_t region_count;
} tactus_reflection;

typedef struct tactus_removal {
    tactus_object object; /* stale once the callback returns */
    tactus_object_class object_class;
    const char *name;
    tactus_time time;
    tactus_order sent_order;
    tactus_order received_order;
    tactus_federate_handle sender;
    tactus_bytes user_tag;
    tactus_retraction retraction; /* as in an interaction */
} tactus_removal;

typedef struct tactus_update_request {
    tactus_object object;
    const tactus_attribute *attributes; /* the requested ones that this federate owns */
    size_t count;
    tactus_bytes user_tag;
} tactus_update_request;

/* Some attributes of an object; never none. */
typedef struct tactus_object_attributes {
    tactus_object object;
    const tactus_attribute *attributes; /* in order of handle */
    size_t count;
    tactus_bytes user_tag; /* of the call that caused the callback, if that takes one */
} tactus_object_attributes;

typedef void tactus_attributes_callback(tactus_federate *federate,
                                        const tactus_object_attributes *about, void *context);

/* What a federate was when it was saved. */
typedef struct tactus_restoration {
    const char *label;
    const char *name; /* this and the handle are the federate's own from now on */
    tactus_federate_handle handle;
    tactus_time time;
    bool advancing;     /* its request is pending again, and the grant is yet to come */
    tactus_bytes state; /* what it handed over; not aligned */
} tactus_restoration;

typedef enum tactus_save_failure {
    TACTUS_RTI_UNABLE_TO_SAVE = 0,
    TACTUS_FEDERATE_REPORTED_FAILURE_DURING_SAVE = 1,
    TACTUS_FEDERATE_RESIGNED_DURING_SAVE = 2, /* or was lost */
    TACTUS_SAVE_ABORTED = 3
} tactus_save_failure;

typedef enum tactus_restore_failure {
    TACTUS_RTI_UNABLE_TO_RESTORE = 0,
    TACTUS_FEDERATE_REPORTED_FAILURE_DURING_RESTORE = 1,
    TACTUS_FEDERATE_RESIGNED_DURING_RESTORE = 2,
    TACTUS_RESTORE_ABORTED = 3
} tactus_restore_failure;

/* Set `size` to sizeof the struct. A null callback is skipped. */
typedef struct tactus_callbacks {
    size_t size;
    void *context; /* the last argument of every callback */

    /* Runs once, before the evoke or wait call returns ConnectionLost. */
    void (*connection_lost)(tactus_federate *federate, const char *reason, void *context);
    /* Another federate died, and the executive has resigned it. */
    void (*federate_lost)(tactus_federate *federate, tactus_federate_handle lost, const char *name,
                          void *context);
    /* `result` is OK, SynchronizationPointLabelNotUnique or SynchronizationSetMemberNotJoined. */
    void (*synchronization_point_registration)(tactus_federate *federate, const char *label,
                                               tactus_status result, void *context);
    void (*announce_synchronization_point)(tactus_federate *federate, const char *label,
                                           tactus_bytes user_tag, void *context);
    /* `failed` lists the federates that achieved the point without success. */
    void (*federation_synchronized)(tactus_federate *federate, const char *label,
                                    const tactus_federate_handle *failed, size_t failed_count,
                                    void *context);

    /* `result` is OK or ObjectInstanceNameInUse. */
    void (*object_instance_name_reservation)(tactus_federate *federate, const char *name,
                                             tactus_status result, void *context);
    void (*discover_object_instance)(tactus_federate *federate, const tactus_discovery *discovery,
                                     void *context);
    void (*reflect_attribute_values)(tactus_federate *federate, const tactus_reflection *reflection,
                                     void *context);
    void (*remove_object_instance)(tactus_federate *federate, const tactus_removal *removal,
                                   void *context);
    void (*provide_attribute_value_update)(tactus_federate *federate,
                                           const tactus_update_request *request, void *context);
    void (*receive_interaction)(tactus_federate *federate, const tactus_interaction *interaction,
                                void *context);

    void (*time_regulation_enabled)(tactus_federate *federate, tactus_time time, void *context);
    void (*time_constrained_enabled)(tactus_federate *federate, tactus_time time, void *context);
    void (*time_advance_grant)(tactus_federate *federate, tactus_time time, void *context);

    /* A message was announced, and its sender died before it arrived. This precedes federate_lost.
     */
    void (*message_cancelled)(tactus_federate *federate, tactus_federate_handle sender,
                              tactus_time time, void *context);

    /* Runs inside any call, and may call nothing on the federate. If it is null, warnings go to
     * standard error. */
    tactus_log_function *log;

    /* Ownership; see <tactus/ownership.h>. Attributes that this federate could own are on offer. */
    tactus_attributes_callback *request_attribute_ownership_assumption;
    /* Another federate wants what this one has offered: answer with tactus_confirm_divestiture. */
    tactus_attributes_callback *request_divestiture_confirmation;
    /* Another federate wants what this one owns: divest it, or deny the release. */
    tactus_attributes_callback *request_attribute_ownership_release;
    tactus_attributes_callback *attribute_ownership_acquisition_notification;
    tactus_attributes_callback *attribute_ownership_unavailable;
    tactus_attributes_callback *confirm_attribute_ownership_acquisition_cancellation;
    /* `owner` has the id zero if the attribute has none. */
    void (*inform_attribute_ownership)(tactus_federate *federate, tactus_object object,
                                       tactus_attribute attribute, tactus_federate_handle owner,
                                       void *context);

    /* Scope advisories, while their switch is on; see <tactus/regions.h>. */
    tactus_attributes_callback *attributes_in_scope;
    tactus_attributes_callback *attributes_out_of_scope;

    /* Advisories; see <tactus/advisories.h>. Whether another federate actively subscribes to what
     * this one publishes of the class. Until it is told to start, none does. */
    void (*start_registration_for_object_class)(tactus_federate *federate,
                                                tactus_object_class object_class, void *context);
    void (*stop_registration_for_object_class)(tactus_federate *federate,
                                               tactus_object_class object_class, void *context);
    void (*turn_interactions_on)(tactus_federate *federate,
                                 tactus_interaction_class interaction_class, void *context);
    void (*turn_interactions_off)(tactus_federate *federate,
                                  tactus_interaction_class interaction_class, void *context);
    /* The same for attributes that it owns. One that it has just come to own is off. */
    tactus_attributes_callback *turn_updates_on_for_object_instance;
    tactus_attributes_callback *turn_updates_off_for_object_instance;

    /* The answers to the calls of <tactus/transport.h>. */
    void (*confirm_attribute_transportation_type_change)(tactus_federate *federate,
                                                         const tactus_object_attributes *about,
                                                         tactus_transportation transportation,
                                                         void *context);
    void (*report_attribute_transportation_type)(tactus_federate *federate, tactus_object object,
                                                 tactus_attribute attribute,
                                                 tactus_transportation transportation,
                                                 void *context);
    void (*confirm_interaction_transportation_type_change)(
        tactus_federate *federate, tactus_interaction_class interaction_class,
        tactus_transportation transportation, void *context);
    void (*report_interaction_transportation_type)(tactus_federate *federate,
                                                   tactus_federate_handle sender,
                                                   tactus_interaction_class interaction_class,
                                                   tactus_transportation transportation,
                                                   void *context);

    /* `result` is OK, or ObjectInstanceNameInUse if one was taken and so none is reserved. */
    void (*multiple_object_instance_name_reservation)(tactus_federate *federate,
                                                      const char *const *names, size_t count,
                                                      tactus_status result, void *context);

    /* A message that was delivered here, with the timestamp `time`, has been retracted: undo what
     * it caused. If a flush queue or next message request is pending, its grant is not past `time`.
     */
    void (*request_retraction)(tactus_federate *federate, tactus_retraction retraction,
                               tactus_time time, void *context);

    /* Save and restore; see <tactus/save.h>. Answer this with tactus_federate_save_begun, and then
     * tactus_federate_save_complete. `time` is the one that was asked for, if any. */
    void (*initiate_federate_save)(tactus_federate *federate, const char *label, tactus_time time,
                                   void *context);
    /* The file is on the disk. */
    void (*federation_saved)(tactus_federate *federate, const char *label, void *context);
    void (*federation_not_saved)(tactus_federate *federate, const char *label,
                                 tactus_save_failure reason, const char *message, void *context);
    void (*federation_restore_begun)(tactus_federate *federate, const char *label, void *context);
    /* Check the state, and answer with tactus_federate_restore_complete. `saved` lives until one of
     * the next two callbacks has returned. */
    void (*initiate_federate_restore)(tactus_federate *federate, const tactus_restoration *saved,
                                      void *context);
    /* The RTI is back at the save, so this is the place to take up the state. */
    void (*federation_restored)(tactus_federate *federate, const tactus_restoration *saved,
                                void *context);
    /* The RTI is as it was before the request. */
    void (*federation_not_restored)(tactus_federate *federate, const char *label,
                                    tactus_restore_failure reason, const char *message,
                                    void *context);

    /* Answers a query of ownership about a management object. While it is null,
     * inform_attribute_ownership does, with no owner. */
    void (*attribute_is_owned_by_rti)(tactus_federate *federate, tactus_object object,
                                      tactus_attribute attribute, void *context);

    /* If one of these four is set, its call's result comes here too, in a later evoke. The first
     * needs no membership. */
    void (*report_federation_executions)(tactus_federate *federate, const tactus_report *report,
                                         void *context);
    void (*federation_save_status_response)(tactus_federate *federate,
                                            const tactus_federate_save_status *statuses,
                                            size_t count, void *context);
    void (*federation_restore_status_response)(tactus_federate *federate,
                                               const tactus_federate_restore_status *statuses,
                                               size_t count, void *context);
    /* It precedes federation_restore_begun. `result` is OK, IllegalName, CouldNotOpenFile,
     * ErrorReadingFile or CouldNotInitiateRestore. */
    void (*confirm_federation_restoration_request)(tactus_federate *federate, const char *label,
                                                   tactus_status result, void *context);

    /* If set, it takes the place of turn_updates_on_for_object_instance where every active
     * subscriber has named an update rate. It gives the highest, and comes again if that changes.
     */
    void (*turn_updates_on_at_rate)(tactus_federate *federate,
                                    const tactus_object_attributes *about, const char *rate,
                                    void *context);

    /* An interaction that was sent to `object`; see <tactus/directed.h>. It has no regions. */
    void (*receive_directed_interaction)(tactus_federate *federate, tactus_object object,
                                         const tactus_interaction *interaction, void *context);
    /* If set, it takes the place of time_advance_grant after a flush queue request. `optimistic` is
     * where the grant would be if no other federate could send anything more: the least of the
     * requested time and the timestamps of what the request has delivered or recalled. */
    void (*flush_queue_grant)(tactus_federate *federate, tactus_time time, tactus_time optimistic,
                              void *context);
    /* If one is set, that outcome of tactus_list_federation_execution_members comes here too, in a
     * later evoke. They need no membership. */
    void (*report_federation_execution_members)(tactus_federate *federate,
                                                const tactus_federation_report *federation,
                                                void *context);
    void (*report_federation_execution_does_not_exist)(tactus_federate *federate, const char *name,
                                                       void *context);
    /* If set, it takes the place of connection_lost where a manager has resigned this federate. The
     * connection has ended all the same: disconnect, and connect again. */
    void (*federate_resigned)(tactus_federate *federate, const char *reason, void *context);
    /* The run has ended at `time`. It comes in place of a grant, before the evoke or wait call
     * gives EndOfRun. With immediate callbacks it takes the place of a warning. */
    void (*end_of_run)(tactus_federate *federate, tactus_time time, void *context);
} tactus_callbacks;

TACTUS_END_DECLARATIONS

#endif
