/* The executive's state, and what its service files offer each other. */
#ifndef TAC_FEDEX_STATE_H
#define TAC_FEDEX_STATE_H

#include "base/set.h"
#include "core/fedex.h"
#include "fom/promotion.h"
#include "services/ownership.h"
#include "observe/stall.h"
#include "observe/tap.h"
#include "time/galt.h"
#include "wire/frames.h"
#include "wire/ledger.h"

typedef struct tac_federation tac_federation;
typedef struct tac_member tac_member; /* what the executive knows of one joined federate */
typedef TAC_VECTOR(tac_member *) tac_members;
typedef TAC_VECTOR(struct tac_instance *) tac_instances;

struct tac_session {
    tac_buffer outbox;
    uint64_t flushed; /* bytes output before the outbox */
    uint64_t read;    /* of those, the bytes that the federate has reported */
    uint64_t kept;    /* bytes of messages in the outbox that need not leave yet */
    uint64_t frames_sent, frames_received;
    bool listed; /* in the fedex's list of sessions with output */
    bool greeted;
    bool rejected;
    bool owed;                  /* in the fedex's list of sessions that are owed credit */
    uint64_t handled, credited; /* bytes from the federate */
    tac_session *held_by;       /* the most congested receiver of its messages */
    tac_member *member;
    tac_fedex *fedex;
    tac_tap_part tap;
    struct tac_job *job; /* the one whose reply it waits for, if any */
    void *connection;
    tactus_link_kind link;
};

/* A member's part in the relevance advisories. */
typedef struct tac_advice {
    uint64_t switchings[TAC_RELEVANCES];
    tac_sets passive; /* attributes by object class; item zero has the interaction classes */
    tac_set object_classes, interaction_classes; /* those that it has been told are relevant */
} tac_advice;

/* A member's part in a save or a restore. */
typedef struct tac_saving_part {
    bool ready;            /* it stands at the time of the scheduled save */
    bool behind;           /* it has yet to hear that the federation has been restored */
    uint8_t step;          /* the last tac_saving_step that it has taken */
    size_t place;          /* among the save's federates */
    tac_member *successor; /* the member that a restore is to give it */
} tac_saving_part;

struct tac_member {
    tac_session *session;
    tac_federation *federation;
    uint32_t handle;

    tac_participant time;
    tac_ledger retractable; /* its messages, by receiver */
    bool next_is_retractable;
    uint32_t report_period; /* seconds between reflections of its HLAfederate object, or zero */
    int64_t next_report;

    tac_set interactions; /* the subscribed classes */
    tac_sets attributes;  /* those subscribed, by object class */
    tac_sets published_attributes;
    struct tac_interest *interest; /* null until it uses data distribution */
    tac_set published_interactions;
    tac_overrides best_effort; /* by interaction class */
    tac_advice advice;
    bool leaves_objects; /* if it dies, they are divested and not deleted */
    uint64_t last_object, last_sequence, last_data_id;
    bool awaits_ready; /* it wants to be told when the roster is ready */
    char *name, *type;
    char *address; /* where it listens for direct routes, if it does */
    uint64_t mark; /* the last stamp with which a pass over some members has marked it */
    tac_tally tally;
    tac_stall stall;
    tac_saving_part saving;
    struct tac_account *account; /* null unless the executive observes */

    TAC_VECTOR(tac_instances) known; /* by known class, in no order */
    TAC_VECTOR(struct tac_reservation *) names;
    size_t live_objects; /* of those that it has registered */
    /* The attributes that have turned passive, narrowed or back, for the subscription that follows.
     */
    tac_set restated;
    const struct tac_point *last_achieved; /* null once that has been passed */
};

typedef struct tac_knower {
    tac_member *member;
    uint32_t class_id;
    uint32_t place; /* among what the member knows at that class */
} tac_knower;

typedef struct tac_instance {
    uint64_t id;
    uint32_t class_id;
    /* A deleted object stays, in the map alone, until those who own a part of it have heard. Their
     * updates may be in flight, or due before a timestamp-ordered removal. */
    bool deleted;
    tac_ownership ownership;
    TAC_VECTOR(tac_knower) knowers; /* those that have registered or discovered it */
    struct tac_scope *scope;        /* null unless it has had regions, or an advised knower */
    struct tac_reservation *name;   /* null if the name is made from the id */
    struct tac_latest *latest;      /* null unless values are observed */
    struct tac_instance *previous, *next;
    uint64_t serial;           /* rises in order of registration */
    struct tac_cohort *cohort; /* null once it is deleted */
    size_t place;              /* in that */
} tac_instance;

/* A name is taken while a federate holds it or an object has it. */
typedef struct tac_reservation {
    char *name;
    tac_member *holder;
    size_t place; /* among the holder's names */
    bool used;
} tac_reservation;

typedef struct tac_point {
    char *label;
    tac_buffer user_tag;
    bool open; /* federates that join later are added */
    tac_members members, waiting;
    tac_buffer failed; /* a list of handles */
    struct tac_point *previous, *next;
} tac_point;

/* The subscribers of an interaction class, worked out when first needed. */
typedef struct tac_audience {
    tac_members members;
    uint64_t version;
} tac_audience;

typedef struct tac_roster_entry {
    char *name;
    bool joined; /* at some time */
    bool ready;
} tac_roster_entry;

struct tac_federation {
    tac_members members; /* in order of joining */
    tac_galt time;
    tac_time given_until;               /* a federate may bring the end forward from here */
    struct tac_federation_save *saving; /* these two are null unless one has been asked for */
    struct tac_restoring *restoring;
    char *last_save; /* the label that was last saved or restored; null if there is none */
    tac_time last_save_time;

    tactus_routes routes;
    uint64_t least_direct_size;
    char *key;
    tac_map members_by_handle;

    TAC_VECTOR(tac_audience) audiences;
    uint64_t subscriptions_version;
    tac_map instances;
    tac_instance *first_instance, *last_instance; /* in order of registration */
    tac_instance *first_deleted;
    struct tac_census *census; /* null until there is an object */
    tac_map reservations;
    struct tac_distribution *distribution; /* null until a federate uses it */
    tac_map points;                        /* by label */
    tac_point *first_point, *last_point;   /* in order of registration */
    tac_tapping tapping;

    TAC_VECTOR(tac_roster_entry) roster; /* entry i has the handle i + 1 */
    size_t not_ready;
    uint32_t last_handle;
    struct tac_book *book; /* null unless the executive observes */
    tactus_fom *fom;
    char *name;
    struct tac_store_run *store_run; /* its share of the model store; null until it needs one */
    bool aborts_on_loss, aborted;
    bool temporary; /* made by a join, and gone with its last federate */
};

typedef TAC_VECTOR(tac_session *) tac_sessions;

struct tac_fedex {
    TAC_VECTOR(tac_federation *) federations;
    tac_sessions sessions, with_output, owed;
    tac_fedex_output *output;
    tac_log log;
    char *local_socket;
    tac_buffer terms;
    tactus_limits limits;
    bool crowded; /* the last connection was refused */
    struct tac_store *store;
    bool has_reports;    /* a report period has been set */
    int64_t next_report; /* then the earliest of any member */
    uint64_t stamps;     /* gives each federation its key, and each marking of members its mark */
    struct tac_save_storage *storage;
    struct tac_worker *worker;
    struct tac_accounting *accounting; /* null unless it observes */
    /* Scratch space, so that the steady state allocates nothing. */
    tac_buffer list;
    tac_set attributes;
    tac_members receivers;
};

/* A handler for each frame: tac_on_NAME. One that finds the frame wrong calls tac_reject. */
#define TAC_ON_CONNECTION(number, constant, name, traits, fields)                                  \
    void tac_on_##name(tac_session *session, const tac_##name##_frame *frame);
#define TAC_ON_MEMBER(number, constant, name, traits, fields)                                      \
    void tac_on_##name(tac_member *member, const tac_##name##_frame *frame);
TAC_CONNECTION_FRAMES(TAC_ON_CONNECTION, TAC_NO_FIELD)
TAC_MEMBER_FRAMES(TAC_ON_MEMBER, TAC_NO_FIELD)
void tac_on_message(tac_member *member, const tac_frame *frame);

/* session.c */

/* Lets the session's outbox leave at the end of this turn. */
static inline void tac_release_outbox(tac_session *session)
{
    if (!session->listed && session->outbox.size) {
        session->listed = true;
        TAC_PUSH(session->fedex->with_output, session);
    }
}

/* The session's outbox, for one more frame that leaves at the end of this turn. */
static inline tac_buffer *tac_outbox(tac_session *session)
{
    if (!session->listed) {
        session->listed = true;
        TAC_PUSH(session->fedex->with_output, session);
    }
    session->frames_sent++;
    return &session->outbox;
}

#define TAC_TELL(member, name, ...) TAC_PUT(tac_outbox((member)->session), name, __VA_ARGS__)

/* The bytes that are on their way to the federate, as far as the executive knows. */
static inline uint64_t tac_backlog(const tac_session *session)
{
    return session->flushed + session->outbox.size - session->read;
}

/* Ignores the rest of the connection's frames, and closes it at the end of the turn. */
__attribute__((cold, format(printf, 2, 3))) void tac_reject(tac_session *session,
                                                            const char *format, ...);
/* The same with no line in the log. */
void tac_dismiss(tac_session *session, tactus_status status, const char *reason);
void tac_reply(tac_session *session, tactus_bytes data);
__attribute__((format(printf, 3, 4))) void tac_refuse(tac_session *session, tactus_status status,
                                                      const char *format, ...);
/* Rejects the session unless the text is from 1 to `name_size` bytes long. */
bool tac_check_name(tac_session *session, tactus_bytes name);
bool tac_members_have(const tac_members *members, const tac_member *member);
/* Returns whether the member was in the list. */
bool tac_members_remove(tac_members *members, const tac_member *member);

/* limits.c */

/* Dismisses a new session if too many have not joined. */
void tac_limit_unjoined(tac_session *session);
__attribute__((cold)) void tac_reject_for_backlog(tac_session *session);

/* Credit holds back only messages. This bounds all else, such as replies that are never read. */
static inline void tac_limit_backlog(tac_session *session)
{
    if (tac_backlog(session) > session->fedex->limits.queued_bytes)
        tac_reject_for_backlog(session);
}

/* Rejects the session if the frame is larger than its kind may be. */
bool tac_check_size(tac_session *session, const tac_frame *frame);
/* As tac_fom_merge_packed, and fails with LimitExceeded too. `size` is the model's when packed. */
tactus_status tac_merge_within_limits(const tactus_limits *limits, tactus_fom *fom, size_t size,
                                      tactus_bytes modules, tac_error *error);

/* credit.c */

enum { TAC_CONGESTED_BACKLOG = 2 * TAC_CREDIT_WINDOW };

/* After `sender` has caused output to `receiver`: its credit waits for the one furthest behind. */
static inline void tac_charge(tac_session *sender, tac_session *receiver)
{
    uint64_t backlog = tac_backlog(receiver);
    if (backlog > TAC_CONGESTED_BACKLOG &&
        (!sender->held_by || backlog > tac_backlog(sender->held_by)))
        sender->held_by = receiver;
}

/* Whether the session can send no message until a federate has read more. */
static inline bool tac_waits_for_credit(const tac_session *session)
{
    return session->held_by && session->held_by->member &&
           session->handled - session->credited >= TAC_CREDIT_WINDOW;
}

/* Takes the federate's word for how much it has read. False if that is impossible. */
bool tac_credit_read(tac_session *session, uint64_t read);
void tac_credit_note(tac_session *session);
void tac_credit_settle(tac_fedex *fedex);
/* Frees the senders that this session holds up. */
void tac_credit_release(tac_session *session);

/* federation.c */

/* Null if the session has been refused, since there is none of that name. */
tac_federation *tac_existing_federation(tac_session *session, tactus_bytes name);
void tac_member_leave(tac_member *member, bool delete_objects, bool lost);
/* One with the frame's name and settings, and with no roster and no modules. */
tac_federation *tac_federation_new(tac_fedex *fedex, const tac_create_frame *frame);
void tac_federation_free(tac_fedex *fedex, tac_federation *federation);

/* save.c, restore.c */
/* Whether the call has to wait until a save has been read. It is then made again. */
bool tac_restore_defers(tac_session *session, const tac_create_frame *frame);
/* Takes up the save and the restore with which the federation is created. */
tactus_status tac_saving_preset(tac_session *session, tac_federation *federation,
                                const tac_create_frame *frame, tac_error *error);
bool tac_saving_refuses_join(tac_session *session, const tac_federation *federation);
void tac_saving_admit(tac_member *member);
/* Before the outbox leaves, if the federation has a `saving`. */
void tac_saving_note_output(tac_member *member);
/* Before the model grows other than by a join. */
void tac_restore_share_model(tac_federation *federation);
/* The member has been taken out of its federation. */
void tac_saving_forget(tac_member *member, bool lost);
/* Takes the next step, if all are ready for it. A restore frees the federation, and puts another
 * in its place. */
void tac_saving_settle(tac_fedex *fedex, tac_federation *federation);
void tac_saving_release(tac_fedex *fedex, tac_federation *federation);

/* report.c */

/* Appends the report frames of every federation. */
void tac_put_report(tac_fedex *fedex, tac_buffer *report);
/* Sets `holders` to those of `members` that must move before a blocked member is granted. The
 * outputs must be up to date. */
void tac_find_holders(const tac_members *members, const tac_member *blocked, tac_members *holders);

/* roster.c */

/* Reads a list of names. Fails with LimitExceeded, or IllegalName for one that is malformed or
 * repeated. */
tactus_status tac_roster_read(tac_federation *federation, tactus_bytes names,
                              const tactus_limits *limits, tac_error *error);
/* The handle for a federate that joins under this name. */
uint32_t tac_roster_admit(tac_federation *federation, tactus_bytes name);
void tac_roster_mark_ready(tac_member *member);
/* The same by handle, joined or not. */
void tac_roster_excuse(tac_federation *federation, uint32_t handle);

/* synchronization.c */

/* Takes over a new point, whose label must be free. */
void tac_point_add(tac_federation *federation, tac_point *point);
void tac_point_free(tac_point *point);
void tac_points_admit(tac_member *member);
void tac_points_forget(tac_member *member);
/* The same for the last point that was registered. */
void tac_points_forget_newest(tac_member *member);

/* declaration.c */

/* Reads a list of the class's attributes into the scratch set. Null if it is rejected. */
const tac_set *tac_read_attributes(tac_member *member, uint32_t class_id, tactus_bytes list);
/* Replaces one of the member's sets of attributes, and adds the difference to `restated`. */
void tac_restate(tac_member *member, tac_set *set, const tac_set *anew);
/* Rejects the member unless the FOM has this interaction class. */
bool tac_check_interactions(tac_member *member, uint32_t class_id);
const tac_members *tac_subscribers(tac_federation *federation, uint32_t class_id);

/* advisories.c; each tells what has changed */

/* After the member has changed its publications. */
void tac_advise_of_classes(tac_member *member);
/* After a change in who knows or owns the object. */
void tac_advise_owners(tac_instance *instance);
/* Of classes, after a change in subscriptions. */
void tac_advise_all(tac_federation *federation);
/* Whether any member has the attribute relevance advisory switch on. */
bool tac_advises_owners(const tac_federation *federation);
void tac_advice_release(tac_advice *advice);

/* objects.c */

void tac_hold_name(tac_member *member, tac_reservation *reservation);
void tac_instances_forget(tac_member *member, bool delete_objects);
/* `deleter` holds the privilege, and the other knowers have been told. */
void tac_instance_delete(tac_member *deleter, tac_instance *instance);
/* Follows any change of owners, and may free a deleted object. */
void tac_instance_settle(tac_federation *federation, tac_instance *instance);
/* Applies a change in what the member publishes of the class: `fresh` is what it has added, and
 * `shrunk` whether it has taken anything away. */
void tac_instances_republish(tac_member *member, uint32_t class_id, const tac_set *fresh,
                             bool shrunk);
/* These two are for the RTI's own objects, which have no owner and no regions. */
void tac_instance_add_unowned(tac_federation *federation, uint64_t id, uint32_t class_id);
void tac_instance_remove_unowned(tac_federation *federation, tac_instance *instance);
void tac_instances_free(tac_federation *federation);
/* Null if the member does not know the object. */
const tac_knower *tac_knower_of(const tac_instance *instance, const tac_member *member);

/* Lets the member discover the object, whatever their regions. Returns whether it does so now. */
bool tac_instance_discover(tac_instance *instance, tac_member *member);
void tac_ask_owners(tac_member *asker, const tac_instance *instance, const tac_set *attributes,
                    tactus_bytes user_tag);

/* regions.c, scope.c; all do nothing where data distribution is unused */

/* Whether regions decide who discovers the object, and who gets its updates. */
bool tac_is_regional(const tac_instance *instance);
/* Whether the member, which does not know the object, is to discover it if it has no regions. */
bool tac_is_shown_without_regions(const tac_instance *instance, const tac_member *member);
/* Applies the regions that came with a registration. */
void tac_regions_register(tac_member *member, tac_instance *instance);
/* After the object's associations or owners have changed. `cause` pays for the frames, if not null.
 */
void tac_scope_review(tac_federation *federation, tac_instance *instance, tac_member *cause);
/* After a change in the member's subscriptions, or in one of their regions. It works with no data
 * distribution too. */
void tac_scope_review_for(tac_member *member, tac_instance *instance);
/* Lists the objects near those regions that have just joined or left the member's subscription to
 * the class; with `all`, near each region of that subscription. */
void tac_list_near_subscription(tac_member *member, uint32_t class_id, bool all,
                                tac_instances *list);
/* Appends where the FOM gives default ranges to the regions of the objects that there are. */
void tac_regions_put_defaults(const tac_federation *federation, tac_buffer *defaults);
/* After the FOM has grown; `defaults` is what they were before. */
void tac_regions_follow_model(tac_federation *federation, tactus_bytes defaults);
/* When the member stops knowing the object. */
void tac_scope_part(tac_instance *instance, const tac_member *member);
/* When a member leaves, once it knows no object. */
void tac_regions_forget(tac_member *member);
void tac_scope_free(tac_instance *instance);
void tac_distribution_free(struct tac_distribution *distribution);

/* retraction.c */

/* Goes just before a retractable message in the receiver's outbox. */
void tac_route_retractable(tac_member *sender, tac_member *receiver,
                           const tac_message_frame *message);

/* store.c */

/* Takes a federation's records, as `stored` frames, or else the reason for a failure. */
typedef void tac_records_done(tac_fedex *fedex, void *context, tac_buffer *records,
                              const char *failure);
/* These two call `done` once, at once or later, when the federation may have gone. */
void tac_store_list(tac_fedex *fedex, tac_federation *federation, tac_records_done *done,
                    void *context);
/* Takes over the records, which must be well formed. */
void tac_store_fill(tac_fedex *fedex, tac_federation *federation, tac_buffer *records,
                    tac_records_done *done, void *context);
void tac_store_forget(tac_fedex *fedex, tac_federation *federation);

/* time.c */

/* Turns what rti/time has to tell into frames. */
extern const tac_galt_output tac_time_frames;
/* A timestamp-ordered message has just been put in the member's outbox. */
void tac_time_routed(tac_member *member, tac_tag tag);
/* Lets the GALT algorithm act on what has changed. */
void tac_time_settle(tac_federation *federation);

/* direct.c; all but the last do nothing in a federation that relays */

void tac_direct_admit(tac_member *joiner);
void tac_direct_share_route(const tac_member *member);
/* `class_id` is an object class, or zero for the interaction classes. */
void tac_direct_share_subscription(const tac_member *member, uint32_t class_id);
/* Rejects the member unless its federation has direct routes. */
bool tac_check_direct(tac_member *member);

#endif
