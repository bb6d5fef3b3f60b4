/* The federate's state, and what its files offer each other.
 *
 * The service files, inbox.c and delivery.c are the state machine: they put frames in the outbox
 * and turn frames into callbacks. Only pump.c, stall.c and connection.c touch the link or the
 * clock. */
#ifndef TAC_FEDERATE_STATE_H
#define TAC_FEDERATE_STATE_H

#include "base/image.h"
#include "base/log.h"
#include "base/setting.h"
#include "federate/core/queue.h"
#include "fom/promotion.h"
#include "link/terms.h"
#include "time/timeline.h"
#include "wire/management.h"
#include "wire/preferences.h"
#include "wire/report.h"

#include <tactus/tactus.h>

/* The transfers of an object's attributes in which the federate takes part, and the types that it
 * has changed. */
typedef struct tac_transfers {
    tac_set divesting;  /* owned, and on offer */
    tac_set acquiring;  /* asked for */
    tac_set cancelling; /* those of `acquiring` that it has taken back */
    tac_set willing;    /* asked for if available */
    tac_set changing;   /* their transportation, with no confirmation yet */
    tac_overrides timestamp_order;
} tac_transfers;

/* What the federate has chosen, other than for one object. */
typedef struct tac_preferences {
    tac_overrides timestamp_order; /* by interaction class */
    tac_set changing;              /* those classes whose transportation is not confirmed yet */
    tac_sets passive; /* attributes by object class; item zero has the interaction classes */
    uint64_t switchings[TAC_RELEVANCES];
    tactus_resign_action directive;
} tac_preferences;

typedef TAC_VECTOR(tactus_attribute) tac_attribute_list;

#define TAC_MADE_UP_NAME "HLAobject-%" PRIu32 "-%" PRIu32

typedef struct tac_object {
    uint64_t id;
    uint32_t class_id;
    uint32_t registered_as;  /* a subclass of that; zero if it is the same */
    bool known;              /* registered here, or its discovery has been delivered */
    bool updated, reflected; /* at least once */
    tac_set owned;
    tac_transfers *transfers; /* null until it needs any */
    uint64_t since;           /* events that arrived before this one predate a local delete */
    size_t queued;            /* its messages in the heap */
    tac_event *removal;       /* a receive-ordered one that waits for those */
    char *name;               /* a made-up one is formed on demand */
    const tac_event *ordered_removal; /* its removal in the heap; null after a restore too */
} tac_object;

/* A reserved name, or an announced point. */
typedef struct tac_label {
    bool used; /* an object has the name, or the point is achieved */
    char text[];
} tac_label;

/* What a helper is waiting for, kept so that it can go on after a timeout. */
typedef struct tac_helper_wait {
    char *label;
    bool done;
    tactus_status result;
} tac_helper_wait;

typedef struct tac_class_tally {
    uint64_t counts[TAC_TALLY_KINDS];
} tac_class_tally;

/* What the management object model tells of the federate's past. */
typedef struct tac_tallies {
    TAC_VECTOR(tac_class_tally) by_class; /* an item serves the class of that id in each tree */
    uint64_t discovered, deleted, removed;
    tac_map forgotten; /* by id, what was counted of the objects that were deleted locally */
} tac_tallies;

struct tactus_hook_event;
typedef unsigned tac_hook_function(const struct tactus_hook_event *event);

/* All that a federate has only while it is joined. */
typedef struct tac_membership {
    uint32_t handle;
    uint32_t registered;
    tactus_status frozen; /* what the services give during a save or a restore; else OK */
    struct tac_federate_save *saving; /* null until it hears of either */
    tactus_fom *fom;
    tac_timeline time;

    tac_pool pool;
    tac_line notices;  /* callbacks that are never held back */
    tac_line received; /* receive-ordered messages */
    tac_heap ordered;  /* timestamp-ordered ones */
    uint64_t sequence;
    tac_ledger retractable;   /* its own messages */
    bool next_is_retractable; /* these two: from a retractable frame to its message */
    tac_time next_promise;

    tac_map peers;                  /* by handle, itself included */
    TAC_VECTOR(tac_peer *) by_name; /* the same, in order of rank */
    tac_set published_interactions, subscribed_interactions;
    tac_sets published_attributes, subscribed_attributes;
    tac_preferences preferences;
    tac_tallies tallies;
    tac_map objects, objects_by_name;
    TAC_VECTOR(tac_map) objects_by_class; /* empty until the first unpublication needs it */
    uint32_t gone; /* at least so many of those that it has registered have been deleted */
    tac_map successions, withheld, retired_names; /* of succession.c */
    size_t retired_at_sweep;
    tac_map reservations, points; /* labels */
    bool said_ready, asked_ready, all_ready;
    bool joining;            /* tactus_join has yet to finish */
    bool said_waiting;       /* the executive takes the federate to sit in a wait */
    uint64_t awaited_grants; /* the count when a helper began to wait */
    tac_helper_wait barrier, naming;
    uint64_t inquiry; /* the least wait of one that is yet to be answered; zero if none is */
    struct tac_fetched *fetched; /* the last record from the model store */

    struct tac_regions *regions; /* null until the federate uses data distribution */
    tactus_bytes next_regions;   /* during a registration or a send with regions */

    struct tac_direct *direct; /* null in a federation that relays */
    bool cut;                  /* it uses the cut algorithm */
    uint64_t colour;
    bool has_stragglers; /* messages of the old colour have landed since the last report */
    tac_tag least_straggler;
    tac_buffer counts;
    tac_hook_function *hook;
    void *hook_state;

    /* Scratch space for callbacks, and apart from it for the calls that they may make. */
    TAC_VECTOR(tactus_parameter_value) parameter_values;
    TAC_VECTOR(tactus_attribute_value) attribute_values;
    tac_attribute_list shown, divested;
    tac_object *in_view; /* its name is with a callback, so it is not freed until that returns */
    tac_set attributes;
    tac_buffer list;
} tac_membership;

struct tac_mesh;
typedef tactus_status tac_mesh_opener(tactus_federate *federate, const char *key,
                                      struct tac_mesh **mesh, tac_error *error);

typedef struct tac_reply {
    bool arrived;
    tactus_status status;
    tac_buffer data;
} tac_reply;

struct tactus_federate {
    tac_membership *member; /* null unless joined */
    struct tac_link *link;
    tactus_status lost; /* OK while the connection holds */
    bool in_callback;
    bool callbacks_disabled;
    bool urgent; /* the outbox holds something that must not wait for the next request */

    tac_buffer outbox;
    uint64_t flushed, credited; /* bytes to the executive */
    uint64_t read, receipted;   /* bytes from it */
    tactus_callbacks callbacks;

    int descriptor, bell; /* for a foreign event loop; -1 until one asks */
    double call_timeout, send_timeout;
    tactus_interrupt_check *interrupt_check;
    void *interrupt_context;
    int64_t next_interrupt_check;
    tac_mesh_opener *open_mesh;
    char *executive_address, *direct_address;
    tactus_limits limits; /* the executive's */
    tac_terms terms;
    tac_reply reply;
    bool told_lost;
    struct tac_report *report;
    struct tac_tap *tap; /* null until one is opened */
    int process;         /* the one that made the connection */
    tac_error loss, error;
};

#define TAC_REFUSE(federate, status, ...) TAC_FAIL(&(federate)->error, TACTUS_##status, __VA_ARGS__)

/* Runs a callback, if the user has set it. */
#define TAC_CALL_BACK(federate, name, ...)                                                         \
    do {                                                                                           \
        if ((federate)->callbacks.name) {                                                          \
            (federate)->in_callback = true;                                                        \
            (federate)->callbacks.name((federate), __VA_ARGS__, (federate)->callbacks.context);    \
            (federate)->in_callback = false;                                                       \
        }                                                                                          \
    } while (0)

/* Puts a frame in the outbox, to leave before the current call returns. */
#define TAC_SAY(federate, name, ...)                                                               \
    ((federate)->urgent = true, TAC_PUT(&(federate)->outbox, name, __VA_ARGS__))

static inline tac_log tac_log_of(const tactus_federate *federate)
{
    return (tac_log){federate->callbacks.log, federate->callbacks.context};
}

/* checks.c */

tactus_status tac_check_connected(tactus_federate *federate);
__attribute__((cold)) void tac_explain_not_joined(tactus_federate *federate);

/* For the few calls that work during a save or a restore. */
static inline tactus_status tac_check_member(tactus_federate *federate)
{
    if (!federate)
        return TACTUS_INVALID_ARGUMENT;
    if (__builtin_expect(federate->member && !federate->lost, 1))
        return TACTUS_OK;
    tac_explain_not_joined(federate);
    return federate->lost   ? TACTUS_CONNECTION_LOST
           : federate->link ? TACTUS_FEDERATE_NOT_EXECUTION_MEMBER
                            : TACTUS_NOT_CONNECTED;
}

/* save.c */
__attribute__((cold)) tactus_status tac_explain_frozen(tactus_federate *federate);

static inline tactus_status tac_check_joined(tactus_federate *federate)
{
    TAC_TRY(tac_check_member(federate));
    return federate->member->frozen ? tac_explain_frozen(federate) : TACTUS_OK;
}

/* Returns from the enclosing function if the pointer is null. */
#define TAC_REQUIRE(federate, pointer)                                                             \
    do {                                                                                           \
        if (!(pointer))                                                                            \
            return TAC_REFUSE(federate, INVALID_ARGUMENT, "%s: `" #pointer "` is null", __func__); \
    } while (0)

tactus_status tac_check_outside_callback(tactus_federate *federate, const char *function);
tactus_status tac_check_timeout(tactus_federate *federate, double timeout);
/* `what` is such as "the federate's name". */
tactus_status tac_check_label(tactus_federate *federate, const char *text, const char *what);
tactus_status tac_check_user_tag(tactus_federate *federate, tactus_bytes user_tag);
tactus_status tac_check_object_class(tactus_federate *federate, uint32_t class_id);
tactus_status tac_check_interaction_class(tactus_federate *federate, uint32_t class_id);
/* The same two, with tac_check_member. */
tactus_status tac_look_up_object_class(tactus_federate *federate, uint32_t class_id);
tactus_status tac_look_up_interaction_class(tactus_federate *federate, uint32_t class_id);
tactus_status tac_check_attribute(tactus_federate *federate, uint32_t class_id, uint32_t attribute);
tactus_status tac_check_parameter(tactus_federate *federate, uint32_t class_id, uint32_t parameter);
/* Checks a caller's attributes and puts them in the scratch set; null and zero means all. */
tactus_status tac_gather_attributes(tactus_federate *federate, uint32_t class_id,
                                    const tactus_attribute *attributes, size_t count);

/* A time as text, which lasts to the end of the enclosing block. */
#define TAC_SHOW(time) tactus_time_format((time), (char[TACTUS_TIME_TEXT_SIZE]){0})

/* connection.c */

/* Greets the executive over a link, which the federate takes over even on failure. */
tactus_status tac_federate_attach(tactus_federate *federate, struct tac_link *link,
                                  int64_t deadline);

/* Fails with NotConnected in a forked child, which shares the link with its parent. */
tactus_status tac_check_own_process(tactus_federate *federate);

enum { TAC_HOST_NAME_SIZE = 256 };
/* Fills `name`, and returns it. */
const char *tac_host_name(char name[TAC_HOST_NAME_SIZE]);

/* pump.c */

/* Sends what is urgent. Every service that makes a frame, or a callback ready, ends with this. */
tactus_status tac_commit(tactus_federate *federate);
/* Adds to what the descriptor for a foreign loop watches, if there is one. */
void tac_watch(tactus_federate *federate, int descriptor);
/* Sends the outbox, and returns the status of the reply to its last frame. */
tactus_status tac_call(tactus_federate *federate);
tactus_status tac_call_until(tactus_federate *federate, int64_t deadline);
/* Brings the federate up to date with all that the executive has done so far. */
tactus_status tac_catch_up(tactus_federate *federate);
/* Takes what has arrived, unless much is queued already. */
void tac_peek(tactus_federate *federate);
tactus_status tac_wait_for_credit(tactus_federate *federate);
/* Sends the outbox, and takes what has come or waits for it. It runs no callback. */
tactus_status tac_await_input(tactus_federate *federate, int64_t deadline);
/* Runs callbacks until `done` holds. */
tactus_status tac_evoke_until(tactus_federate *federate, bool (*done)(const tac_membership *member),
                              int64_t deadline);

/* Frames that may wait for the next request do so until there is this much of them. */
enum { TAC_FULL_BATCH = 32 << 10 };

/* regions.c, region_uses.c */

void tac_regions_free(struct tac_regions *regions);
bool tac_deliver_scope(tactus_federate *federate, const tac_scope_frame *frame);
/* Ends the associations of those attributes that the federate owns, or with null all of them. */
void tac_regions_dissociate(tac_membership *member, const tac_object *object,
                            const tac_set *attributes);
/* These two follow a change to a subscription without regions, and put back what is subscribed
 * with them. The second returns whether the class is subscribed either way. */
void tac_regions_keep_attributes(tactus_federate *federate, uint32_t class_id,
                                 const tac_set *changed);
bool tac_regions_keep_interaction(tactus_federate *federate, uint32_t class_id, bool plain);
/* Whether regions may decide who gets the message. `member->regions` must not be null. */
bool tac_has_regions(const tac_membership *member, const tac_message_frame *message);

/* Goes just before the frame of a registration or a message. */
static inline void tac_put_any_regions(tactus_federate *federate)
{
    if (federate->member->next_regions.size)
        TAC_PUT(&federate->outbox, next_regions, .uses = federate->member->next_regions);
}

/* helpers.c */

/* The kind of wait that ends when `done` holds, which is null for an evoke. */
tac_wait_kind tac_wait_kind_of(bool (*done)(const tac_membership *member));

/* stall.c */

/* Call it from a wait that has nothing to deliver. */
void tac_answer_inquiry(tactus_federate *federate, tac_wait_kind wait, int64_t deadline);
void tac_end_waiting(tactus_federate *federate);

/* inbox.c */

void tac_take_batch(tactus_federate *federate, tactus_bytes batch);
/* Loses the connection if more than `queued_bytes` wait for their callbacks. */
void tac_check_held(tactus_federate *federate);
/* Marks the connection as lost. Only the first reason is kept. */
__attribute__((cold, format(printf, 3, 4))) void tac_lose(tactus_federate *federate,
                                                          tactus_status status, const char *format,
                                                          ...);

/* delivery.c */

typedef enum tac_outcome { TAC_NOTHING, TAC_CALLBACK, TAC_GRANT, TAC_END } tac_outcome;

/* Runs the next callback that is due, if any. */
tac_outcome tac_deliver(tactus_federate *federate);
/* Whether tac_deliver might do something. It may give a false alarm. */
bool tac_may_deliver(const tac_membership *member);

/* save.c; all but the first three need `member->saving` */
/* From the news that a save is initiated to the news of its end, whatever has been evoked. */
bool tac_is_being_saved(const tac_membership *member);
void tac_saving_free(struct tac_federate_save *saving);
/* Takes a frame about a save or a restore. False if it cannot be right. */
bool tac_take_saving(tactus_federate *federate, const tac_frame *frame);
/* Whether such a frame's callback is due before `next`, which may be null. */
bool tac_has_save_notice(const tac_membership *member, const tac_event *next);
void tac_deliver_save_notice(tactus_federate *federate);
/* Whether a save must come before this grant. If so, the next two stand in for the advance. */
bool tac_is_held(const tac_membership *member, tac_tag grant);
tac_outcome tac_deliver_held(tactus_federate *federate);
bool tac_hold_may_proceed(const tac_membership *member);

/* federation.c */

/* `create`, if not null, gives the time type, roster and on_loss for a federation that does not
 * exist. */
tactus_status tac_join(tactus_federate *federate, const tactus_join_options *options,
                       const tactus_federation_options *create);

/* member.c */

tac_membership *tac_membership_new(const tac_joined_frame *frame);
void tac_membership_free(tac_membership *member);
bool tac_peer_add(tac_membership *member, uint32_t handle, tactus_bytes name);
void tac_peer_free(tac_membership *member, tac_peer *peer);
tac_label *tac_label_add(tac_map *labels, tactus_bytes text);
/* Ends the wait if it is about this label. */
void tac_helper_wait_finish(tac_helper_wait *wait, const char *label, tactus_status result);

const char *tac_own_name(const tac_membership *member);

/* An event for the frame, which keeps `sender` (if any) in the table of peers. */
static inline tac_event *tac_keep(tac_membership *member, const tac_frame *frame, tac_peer *sender)
{
    tac_event *event = tac_event_new(&member->pool, frame);
    event->sender = sender;
    if (sender)
        sender->mentions++;
    return event;
}

static inline void tac_discard(tac_membership *member, tac_event *event)
{
    if (event->sender && --event->sender->mentions == 0)
        tac_peer_free(member, event->sender);
    tac_event_free(&member->pool, event);
}

/* synchronization.c */

void tac_deliver_point(tactus_federate *federate, const tac_frame *frame);

/* objects.c */

/* Fails with ObjectInstanceNotKnown. */
tactus_status tac_find_object(tactus_federate *federate, tactus_object handle, tac_object **object);
tac_object *tac_object_add(tac_membership *member, uint64_t id, uint32_t class_id,
                           tactus_bytes name);
const char *tac_object_name(tac_object *object);
void tac_object_remove(tac_membership *member, tac_object *object);
void tac_object_free(void *object);
/* The objects that the federate has at just this class, by id. */
const tac_map *tac_objects_of_class(tac_membership *member, uint32_t class_id);
/* Leaves the message for a name or a point that the executive has refused for its limit. */
tactus_status tac_explain_limit(tactus_federate *federate, bool of_points);
/* The same before a callback. It logs a warning too, if the user has none to hear the outcome. */
void tac_announce_limit(tactus_federate *federate, bool of_points, bool heard);
void tac_deliver_object_notice(tactus_federate *federate, const tac_frame *frame);
/* Runs after a callback that was shown `member->in_view`, and may have deleted it. Returns the
 * object if it is still there. */
tac_object *tac_end_view(tac_membership *member);
/* The object is deleted, so a name that the federate has reserved for it can be used again. */
void tac_object_delete(tac_membership *member, tac_object *object);

/* declaration.c */

/* The set as a list, in the scratch buffer. */
tactus_bytes tac_packed(tac_membership *member, const tac_set *set);
/* Sets the subscription without regions of a class that has been checked. */
tactus_status tac_subscribe_interaction(tactus_federate *federate, uint32_t class_id, bool on);

/* ownership.c */

tac_transfers *tac_transfers_of(tac_object *object);
void tac_transfers_free(tac_transfers *transfers);
/* The federate no longer owns these. */
void tac_disown(tac_membership *member, tac_object *object, const tac_set *attributes);
/* Fails with OwnershipAcquisitionPending. Null `attributes` means any; `action` is such as
 * "resign". */
tactus_status tac_check_not_acquiring(tactus_federate *federate, tac_object *object,
                                      const tac_set *attributes, const char *action);
void tac_withdraw_acquisitions(tactus_federate *federate);
/* Checks that the federate owns the attributes, and puts them in the scratch set. */
tactus_status tac_gather_owned(tactus_federate *federate, tactus_object object,
                               const tactus_attribute *attributes, size_t count,
                               tac_object **known);
void tac_list_attributes(const tac_set *set, tac_attribute_list *list);
/* Fills the scratch set with the listed attributes that the known class has. */
void tac_read_attribute_list(tac_membership *member, const tac_object *object, tactus_bytes list);
/* Runs the callback, which may be null. Returns false, and does not, if the set is empty. */
bool tac_show_attributes(tactus_federate *federate, tactus_attributes_callback *callback,
                         uint64_t object, const tac_set *attributes, tactus_bytes user_tag);
/* Returns whether the news still had a callback. */
bool tac_deliver_ownership_news(tactus_federate *federate, const tac_frame *frame);

/* advisories.c */

/* Turns on the switches that the FOM does. */
void tac_turn_on_advisories(tactus_federate *federate);
/* Comes before a subscription to the scratch set: of attributes, or with class zero of interaction
 * classes. */
void tac_mark_passive(tactus_federate *federate, uint32_t class_id, bool passive);
void tac_mark_interaction_passive(tactus_federate *federate, uint32_t class_id, bool passive);
bool tac_deliver_advisory(tactus_federate *federate, const tac_advisory_frame *frame);

/* tap.c */

bool tac_take_tapped(tactus_federate *federate, const tac_frame *frame);
bool tac_take_copying(tactus_federate *federate, const tac_copying_frame *frame);
void tac_tap_free(struct tac_tap *tap);
/* Whether events have arrived that are yet to be read. The tap may be null. */
bool tac_tap_has_events(const struct tac_tap *tap);

/* transport.c */

bool tac_deliver_transport(tactus_federate *federate, const tac_transport_frame *frame);

/* receive.c */

/* Files a message that has arrived in the right queue. */
void tac_file_message(tac_membership *member, tac_event *event);
/* The same for one that the executive has routed or announced, and so knows of. */
void tac_file_routed(tac_membership *member, tac_event *event);
/* Whether the head of a message makes sense in this federation. */
bool tac_is_possible(const tac_membership *member, const tac_message_frame *message);
/* Takes the first timestamp-ordered message. */
tac_event *tac_take_ordered(tac_membership *member);
/* The first timestamp-ordered message that still has a callback; those before it are dropped. */
const tac_event *tac_first_ordered(tac_membership *member);
/* Runs the message's callback, if it still has one, and disposes of it. */
bool tac_deliver_message(tactus_federate *federate, tac_event *event, tactus_order order);
/* Sorts the queued messages anew after the federate has stopped or started being constrained. */
void tac_refile_messages(tac_membership *member);

/* management.c */

__attribute__((cold)) void tac_extend_tallies(tac_tallies *tallies, uint32_t class_id);

static inline void tac_tally(tac_membership *member, tac_tally_kind kind, uint32_t class_id)
{
    if (__builtin_expect(class_id >= member->tallies.by_class.count, 0))
        tac_extend_tallies(&member->tallies, class_id);
    member->tallies.by_class.items[class_id].counts[kind]++;
}

void tac_take_ask_attributes(tactus_federate *federate, const tac_ask_attributes_frame *frame);
/* Counts a message of the object, and with `first` the object too, under its registered class. */
static inline void tac_tally_object(tac_membership *member, const tac_object *object,
                                    tac_tally_kind messages, tac_tally_kind objects, bool first)
{
    uint32_t class_id = object->registered_as ? object->registered_as : object->class_id;
    tac_tally(member, messages, class_id);
    member->tallies.by_class.items[class_id].counts[objects] += first;
}

/* An object that is deleted locally and discovered again still counts once. */
void tac_tally_forget(tac_membership *member, const tac_object *object);
void tac_tally_recall(tac_membership *member, tac_object *object);
void tac_image_counted_objects(tac_image *image, tac_membership *member);
bool tac_take_registered_class(tac_membership *member, const tac_registered_class_frame *frame);
bool tac_take_ask_tally(tactus_federate *federate, const tac_ask_tally_frame *frame);
/* After asynchronous delivery has been turned on or off. */
void tac_account_for_delivery_switch(tactus_federate *federate);

/* retraction.c */

/* Goes just before the frame of a message whose sender wants a handle. */
void tac_make_retractable(tactus_federate *federate, const tac_message_frame *message,
                          tactus_retraction *retraction);
/* Enters a message that has come after a retractable frame. */
void tac_note_retractable(tac_membership *member, tac_event *event);
/* These two take a retractable message. */
bool tac_is_withdrawn(const tac_event *event);
void tac_set_fate(const tac_event *event, tac_fate fate);
bool tac_take_retracted(tac_membership *member, const tac_frame *frame);
/* At a request: only those retractions count whose callbacks have yet to run. */
void tac_review_recalls(tac_membership *member);
void tac_deliver_retracted(tactus_federate *federate, const tac_retracted_frame *frame);

/* time.c, advance.c */

tactus_status tac_check_regulating(tactus_federate *federate);
/* Tells the executive the whole time state. */
void tac_report_time(tactus_federate *federate);
/* Fails with `status`, and calls the value `what`. */
tactus_status tac_import_time(tactus_federate *federate, tactus_time given, tactus_status status,
                              const char *what, tac_time *time);
tactus_status tac_check_not_advancing(tactus_federate *federate, const char *action);
/* Each takes the next step towards a confirmation or a grant. */
tac_outcome tac_deliver_policy(tactus_federate *federate);
tac_outcome tac_deliver_advance(tactus_federate *federate);
/* Whether the last bound covers the request, as far as the queue shows without pruning. */
bool tac_advance_may_proceed(const tac_membership *member);

#endif
