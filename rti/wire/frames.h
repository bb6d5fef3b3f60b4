/* The protocol: every frame, defined once.
 *
 * A frame is a MessagePack array of its number and its fields. A link carries batches, each a run
 * of whole frames. A list is a bin that holds a run of MessagePack values, so that it can be passed
 * on unread. Frames 0 to 2 keep their form in every version, so that a mismatch can be named. */
#ifndef TAC_WIRE_FRAMES_H
#define TAC_WIRE_FRAMES_H

#include "base/buffer.h"
#include "base/limit_table.h"
#include "base/reader.h"
#include "time/tag.h"

#define TAC_PROTOCOL_NAME "tactus"

enum {
    TAC_PROTOCOL_VERSION = 2,
    /* A federate sends no message while this many of its bytes are not yet credited. */
    TAC_CREDIT_WINDOW = 1 << 20,
    /* Each side reports after this many bytes. It is below the window, or both could wait. */
    TAC_REPORT_INTERVAL = TAC_CREDIT_WINDOW / 4
};

typedef enum tac_message_kind {
    TAC_INTERACTION,
    TAC_UPDATE,
    TAC_DELETION,
    TAC_DIRECTED /* an interaction whose target is an object; see wire/directed.h */
} tac_message_kind;

typedef enum tac_stamp {
    TAC_UNSTAMPED, /* receive order */
    TAC_STAMPED,   /* receive order, with a time */
    TAC_TIMESTAMP_ORDER
} tac_stamp;

/* The call that a federate sits in. */
typedef enum tac_wait_kind {
    TAC_WAIT_NONE,
    TAC_WAIT_CALLBACK, /* an evoke, which any callback ends */
    TAC_WAIT_GRANT,
    TAC_WAIT_POINT,
    TAC_WAIT_READY
} tac_wait_kind;

/* Whether a federate is hosted (see federate/services/hosted.h), and when it then counts as ready.
 */
typedef enum tac_hosted {
    TAC_NOT_HOSTED,
    TAC_READY_IN_TIME, /* as the last, or once the roster has waited for long enough */
    TAC_READY_AT_JOIN,
    TAC_READY_AT_ADVANCE /* or at its first send with a time */
} tac_hosted;

typedef enum tac_label_flags {
    TAC_ANNOUNCED = 1, /* a notice comes on the ordered link */
    TAC_COUNTED = 2,   /* the cut algorithm counts it */
    TAC_DECOY = 4      /* to be ignored */
} tac_label_flags;

/* What a region is used for. */
typedef enum tac_use_kind {
    TAC_ASSOCIATION,
    TAC_IN_OBJECTS, /* a subscription, as is the next */
    TAC_IN_INTERACTIONS,
    TAC_USE_KINDS
} tac_use_kind;

enum {
    TAC_NOWHERE = 0,    /* the number of a region that overlaps none */
    TAC_WHOLE_CLASS = 1 /* stands for the attributes in a use with an interaction class */
};

/* What is done with a frame beside handling it. No other list of frames is kept. Every row must
 * choose, and frames.c checks that the choice fits the frame's direction. A frame that is recorded
 * or saved is in users' files, and so keeps its number and its fields. */
typedef enum tac_frame_trait {
    TAC_PLAIN = 0,         /* only for a frame that is neither from a joined federate nor to one */
    TAC_ANY_SIZE = 1 << 0, /* it carries a model, so its handler applies the limit */

    /* From a joined federate. */
    TAC_UNRECORDED = 1 << 1, /* it does nothing that a replay must do again */
    TAC_RECORDED = 1 << 2,   /* taps get it whole, as a call, and a stand-in may say it */
    TAC_REPLAYED = 1 << 3,   /* taps get an event of its own, from which a stand-in says it */
    /* It is not recorded, and its sender may make it before it hears of a restore that has been
       done. */
    TAC_DROPPED_AFTER_RESTORE = 1 << 4,

    /* To a joined federate. */
    TAC_TRANSIENT =
        1 << 5,         /* about this run's links, set anew by a restore, or impossible in a save */
    TAC_SAVED = 1 << 6, /* if it is unread or queued at a save, the save holds it */
    TAC_QUEUED_CALLBACK = 1 << 7, /* nothing is done with it until its callback's turn */
    TAC_QUESTION = 1 << 8         /* the federate answers it as it reads it */
} tac_frame_trait;

/* X(number, CONSTANT, name, traits, fields), and F(kind, field) for each field. */
/* clang-format off */

/* From any connection. Each marked "call" is answered by one reply. */
#define TAC_CONNECTION_FRAMES(X, F) \
    X(0, HELLO, hello, TAC_PLAIN, F(text, protocol) F(uint32, version)) \
    /* call; the roster is a list of names, and a resolution is the bits of a double */ \
    X(10, CREATE, create, TAC_ANY_SIZE, \
      F(text, name) F(uint32, time_type) F(uint64, until) F(bytes, roster) F(bytes, fom) \
      F(uint32, routes) F(uint64, least_direct_size) F(uint32, galt) F(uint32, on_loss) \
      F(text, restore_label) F(text, save_label) F(uint64, save_time) F(uint64, resolution) \
      F(uint64, speed) F(uint32, slips) F(uint32, best_effort)) \
    X(11, DESTROY, destroy, TAC_PLAIN, F(text, name)) /* call */ \
    /* call; the fields after `create` serve if `create` is set and the federation does not exist */ \
    X(12, JOIN, join, TAC_ANY_SIZE, \
      F(text, federation) F(text, name) F(text, type) F(bytes, fom) F(uint32, create) \
      F(uint32, time_type) F(bytes, roster) F(uint32, on_loss) F(uint64, resolution) \
      F(uint32, standard) F(uint32, default_time_type) F(uint32, hosted) F(text, place) \
      F(uint64, speed) F(uint32, slips) F(uint32, best_effort)) \
    /* calls; a hosted federate's create and destroy, of a federation that is there for the run */ \
    X(350, CLAIM, claim, TAC_ANY_SIZE, F(text, name) F(uint32, time_type) F(bytes, fom)) \
    X(351, DISCLAIM, disclaim, TAC_PLAIN, F(text, name)) \
    /* for the create or the join that follows; it lists for each module its designator, its \
     * text, which is empty if that is beyond the limit, and whether it is the MIM */ \
    X(320, MODULES, modules, TAC_ANY_SIZE, F(uint32, for_join) F(bytes, list)) \
    X(130, TAP, tap, TAC_PLAIN, F(text, federation)) /* call; with no name it closes the tap */ \
    X(135, REQUEST_FOR_TAP, request_for_tap, TAC_PLAIN, ) /* call; asks every owner for its values */ \
    X(136, EXPLAIN, explain, TAC_PLAIN, F(text, federation)) /* call; the reply is an explanation */ \
    /* `action` is of tac_stand_in_action; `frames` are what the stand-in says */ \
    X(131, STAND_IN, stand_in, TAC_PLAIN, \
      F(uint32, action) F(uint32, handle) F(text, name) F(text, type) F(tag, promise) \
      F(bytes, frames)) \
    /* calls; `action` is of tac_control_action, and the proof answers the challenge in a reply */ \
    X(470, ASK_CHALLENGE, ask_challenge, TAC_PLAIN, ) \
    X(471, CONTROL, control, TAC_PLAIN, \
      F(uint32, action) F(text, federation) F(text, name) F(uint64, speed) F(bytes, proof)) \
    X(13, LIST, list, TAC_PLAIN, ) /* call; the reply holds report frames */ \
    X(14, PING, ping, TAC_PLAIN, ) /* call; all that was sent before has been handled */ \
    X(370, PROBED, probed, TAC_PLAIN, F(bytes, measurements)) /* as in wire/probe.h */ \
    X(51, RELAY, relay, TAC_PLAIN, ) /* call; a relay's frames follow, from the next batch */ \
    X(15, RECEIPT, receipt, TAC_PLAIN, \
      F(uint64, read)) /* the bytes that the federate has read so far */

/* From a joined federate. */
#define TAC_MEMBER_FRAMES(X, F) \
    /* answers an inquiry, or takes the answer back; `kind` is a tac_wait_kind */ \
    X(6, WAITING, waiting, TAC_UNRECORDED, F(uint32, kind) F(uint32, advancing) F(text, label)) \
    X(20, RESIGN, resign, TAC_UNRECORDED, F(uint32, delete_objects)) /* call */ \
    X(21, READY, ready, TAC_UNRECORDED, F(uint32, answer)) /* `answer` asks for all_ready */ \
    /* a quiet one is answered only if the label's point leaves the sender out */ \
    X(22, REGISTER_POINT, register_point, TAC_REPLAYED, \
      F(text, label) F(bytes, user_tag) F(bytes, federates) F(uint32, quiet)) \
    X(23, ACHIEVE_POINT, achieve_point, TAC_RECORDED, F(text, label) F(uint32, successfully)) \
    X(24, SUBSCRIBE_INTERACTION, subscribe_interaction, TAC_RECORDED, \
      F(uint32, class_id) F(uint32, on)) \
    /* these two give the whole set that now holds */ \
    X(25, SUBSCRIBE_OBJECT, subscribe_object, TAC_RECORDED, \
      F(uint32, class_id) F(bytes, attributes)) \
    X(26, PUBLISH_OBJECT, publish_object, TAC_RECORDED, F(uint32, class_id) F(bytes, attributes)) \
    X(160, CREATE_REGION, create_region, TAC_RECORDED, F(uint32, region) F(bytes, dimensions)) \
    /* `ranges` lists regions, each followed by a lower bound and a size for each dimension */ \
    X(161, COMMIT_REGIONS, commit_regions, TAC_RECORDED, F(bytes, ranges)) \
    X(162, DELETE_REGION, delete_region, TAC_RECORDED, F(uint32, region)) \
    /* `uses` lists regions, each followed by a list of attributes; these two give all that now hold, \
     * and come only from older recordings. `narrowed` is the attributes, or all the interaction \
     * classes, subscribed with regions alone */ \
    X(163, ASSOCIATE, associate, TAC_RECORDED, F(uint64, object) F(bytes, uses)) \
    X(164, SUBSCRIBE_REGIONS, subscribe_regions, TAC_RECORDED, \
      F(uint32, kind) F(uint32, class_id) F(bytes, uses) F(bytes, narrowed)) \
    /* the same for just the regions that a call has named, each with all that it now has; \
     * with `ending`, they leave the subscription to an interaction class */ \
    X(168, REASSOCIATE, reassociate, TAC_RECORDED, F(uint64, object) F(bytes, uses)) \
    X(169, RESUBSCRIBE_REGIONS, resubscribe_regions, TAC_RECORDED, \
      F(uint32, kind) F(uint32, class_id) F(uint32, ending) F(bytes, uses) F(bytes, narrowed)) \
    /* for the registration or the interaction that follows */ \
    X(165, NEXT_REGIONS, next_regions, TAC_RECORDED, F(bytes, uses)) \
    X(166, REQUEST_IN_REGIONS, request_in_regions, TAC_RECORDED, \
      F(uint32, class_id) F(bytes, uses) F(bytes, user_tag)) \
    X(167, ADVISE_SCOPE, advise_scope, TAC_UNRECORDED, \
      F(uint64, switchings)) /* on while this count is odd */ \
    /* four calls; the reply to a query lists handles, each followed by its status and, for a \
     * restore, by the handle afterwards */ \
    X(260, REQUEST_SAVE, request_save, TAC_UNRECORDED, F(text, label) F(uint64, time)) \
    X(261, REQUEST_RESTORE, request_restore, TAC_UNRECORDED, F(text, label)) \
    X(262, ABORT_SAVING, abort_saving, TAC_UNRECORDED, F(uint32, restore)) \
    X(263, QUERY_SAVING, query_saving, TAC_UNRECORDED, F(uint32, restore)) \
    /* `step` is of tac_saving_step, and `serial` tells one save or restore from the next */ \
    X(264, SAVING_STEP, saving_step, TAC_UNRECORDED, \
      F(uint64, serial) F(uint32, step) F(bytes, data)) \
    X(27, RESERVE_NAME, reserve_name, TAC_RECORDED, F(text, name)) \
    X(28, RELEASE_NAME, release_name, TAC_RECORDED, F(text, name)) \
    /* an object's id is its producer's handle and a count; an empty name is made from it */ \
    X(29, REGISTER_OBJECT, register_object, TAC_REPLAYED, \
      F(uint64, object) F(uint32, class_id) F(text, name) F(bytes, attributes)) \
    X(189, COUNT_OBJECTS, count_objects, TAC_UNRECORDED, \
     ) /* call; how many that it has registered still exist */ \
    /* `action` is of tac_ownership_action */ \
    X(180, OWNERSHIP, ownership, TAC_RECORDED, \
      F(uint32, action) F(uint64, object) F(bytes, attributes) F(bytes, user_tag)) \
    /* after a local delete, or the removal of an object of which it owned something */ \
    X(181, FORGET_OBJECT, forget_object, TAC_RECORDED, F(uint64, object)) \
    X(182, PUBLISH_INTERACTION, publish_interaction, TAC_RECORDED, \
      F(uint32, class_id) F(uint32, on)) \
    X(183, ADVISORY_SWITCH, advisory_switch, TAC_UNRECORDED, \
      F(uint32, relevance)) /* turns it the other way */ \
    /* all passive attributes of the class, or with class zero the passive interaction classes */ \
    X(184, PASSIVE, passive, TAC_RECORDED, F(uint32, class_id) F(bytes, members)) \
    /* in these two, `member` is an interaction class if `object` is zero */ \
    X(185, CHANGE_TRANSPORT, change_transport, TAC_RECORDED, \
      F(uint64, object) F(uint32, member) F(bytes, attributes) F(uint32, best_effort)) \
    X(186, QUERY_TRANSPORT, query_transport, TAC_UNRECORDED, \
      F(uint64, object) F(uint32, member) F(uint32, sender)) \
    X(187, RESERVE_NAMES, reserve_names, TAC_RECORDED, F(bytes, names)) \
    X(188, RESIGN_DIRECTIVE, resign_directive, TAC_RECORDED, F(uint32, delete_objects)) \
    /* the rest of the directive of a federate with the option standard; one follows its join, \
     * which gives its stand-in the option too */ \
    X(280, STANDARD_DIRECTIVE, standard_directive, TAC_RECORDED, F(uint32, divests)) \
    /* whether these uses are passive; it precedes the subscription that has them */ \
    X(281, PASSIVE_REGIONS, passive_regions, TAC_RECORDED, \
      F(uint32, kind) F(uint32, class_id) F(bytes, uses) F(uint32, passive)) \
    /* for the whole class if `object` is zero */ \
    X(30, REQUEST_UPDATE, request_update, TAC_RECORDED, \
      F(uint64, object) F(uint32, class_id) F(bytes, attributes) F(bytes, user_tag)) \
    /* the federate's whole time state; `head` is the tag at which it expects its grant, \
     * and `fresh` tells a new request from one that is only restated */ \
    X(31, REQUEST, request, TAC_DROPPED_AFTER_RESTORE, \
      F(uint32, kind) F(tag, head) F(tag, promise) F(uint64, lookahead) F(uint64, now) \
      F(uint64, requested) F(uint64, read) F(uint32, fresh)) \
    X(32, ENABLE_REGULATION, enable_regulation, TAC_UNRECORDED, F(tag, now) F(uint64, lookahead)) \
    X(33, DISABLE_REGULATION, disable_regulation, TAC_UNRECORDED, ) \
    X(34, CONSTRAIN, constrain, TAC_UNRECORDED, F(uint32, on)) \
    X(35, QUERY_GALT, query_galt, TAC_UNRECORDED, ) /* call; a galt frame precedes the reply */ \
    /* precedes the request of a flush queue request, and is answered by flushed */ \
    X(230, FLUSH, flush, TAC_UNRECORDED, F(uint64, serial)) \
    X(231, NEXT_RETRACTABLE, next_retractable, TAC_REPLAYED, \
     ) /* marks the message that follows */ \
    X(232, RETRACT, retract, TAC_REPLAYED, F(uint64, sequence)) \
    /* ends the time in which a deletion can be retracted; with `retracted` it is a call */ \
    X(300, SETTLE_DELETION, settle_deletion, TAC_RECORDED, \
      F(uint64, object) F(uint64, sequence) F(uint32, retracted) F(text, name)) \
    /* call; tells of the federate with this handle, or if that is zero this name, if it is joined */ \
    X(299, FIND_PEER, find_peer, TAC_UNRECORDED, F(uint32, handle) F(text, name)) \
    X(301, CHECK_HANDLE, check_handle, TAC_UNRECORDED, \
      F(uint32, handle)) /* call; it fails unless a federate has or had it */ \
    /* an empty `rate` is no limit */ \
    X(302, SET_RATE, set_rate, TAC_RECORDED, \
      F(uint32, class_id) F(bytes, attributes) F(text, rate)) \
    X(303, QUERY_RATE, query_rate, TAC_UNRECORDED, \
      F(uint64, object) F(uint32, attribute)) /* call; the reply is the rate's name */ \
    X(240, DECLARE_MANAGEMENT, declare_management, TAC_UNRECORDED, \
      F(uint32, extent)) /* adds so much of the MOM to the federation's model */ \
    /* the RTI's copy of an interaction under HLAmanager */ \
    X(241, MANAGE, manage, TAC_UNRECORDED, F(uint32, class_id) F(bytes, values)) \
    /* the values of a report, or with class zero of the federate's own HLAfederate object; \
     * a report is about the federate `subject`, and that of an invocation has a `group` */ \
    X(242, ACCOUNT, account, TAC_DROPPED_AFTER_RESTORE, \
      F(uint32, report) F(uint32, subject) F(uint32, group) F(bytes, values)) \
    X(321, TIME_STATE, time_state, TAC_DROPPED_AFTER_RESTORE, F(uint32, advancing)) \
    /* these two give all the interaction classes that now hold for the object class */ \
    X(400, PUBLISH_DIRECTED, publish_directed, TAC_RECORDED, \
      F(uint32, class_id) F(bytes, interactions)) \
    X(401, SUBSCRIBE_DIRECTED, subscribe_directed, TAC_RECORDED, \
      F(uint32, class_id) F(bytes, interactions) F(bytes, universal)) \
    /* for attributes that it has just come to own; no confirmation follows */ \
    X(402, DEFAULT_TRANSPORT, default_transport, TAC_RECORDED, \
      F(uint64, object) F(bytes, attributes) F(uint32, best_effort)) \
    X(403, CONVEY_REGIONS, convey_regions, TAC_RECORDED, F(uint32, on)) \
    X(404, QUERY_AUTO_PROVIDE, query_auto_provide, TAC_UNRECORDED, \
     ) /* call; the reply is empty if it is off */ \
    /* real time; moments are nanoseconds, and a speed or the `time` is the bits of a double */ \
    X(472, ASK_CLOCK, ask_clock, TAC_UNRECORDED, F(uint64, asked)) \
    X(473, START_PACE, start_pace, TAC_DROPPED_AFTER_RESTORE, ) \
    X(474, OVERRUN, overrun, TAC_DROPPED_AFTER_RESTORE, \
      F(uint64, time) F(uint64, lateness) F(uint64, moment)) \
    X(475, CONGESTED, congested, TAC_UNRECORDED, \
      F(uint32, receiver)) /* whose direct route it waits for; zero once it goes on */ \
    X(476, UNDELIVERED, undelivered, TAC_DROPPED_AFTER_RESTORE, \
      F(uint32, much)) /* whether it is behind with what it has read */ \
    X(49, END_RUN, end_run, TAC_RECORDED, F(uint64, time)) \
    X(36, LISTENING, listening, TAC_UNRECORDED, F(text, address)) \
    /* a message of `size` bytes that went direct, its values emptied; `receivers` lists handles, each followed by \
     * the body's number on that route, or by zero if it gets no notice */ \
    X(37, SENT_DIRECT, sent_direct, TAC_UNRECORDED, \
      F(uint32, kind) F(uint32, stamp) F(uint64, sequence) F(uint64, target) F(tag, tag) \
      F(bytes, values) F(uint64, size) F(bytes, receivers)) \
    X(132, COPY, copy, TAC_UNRECORDED, \
      F(bytes, message)) /* for the taps, of one that went direct */ \
    X(38, RELAY_BODY, relay_body, TAC_DROPPED_AFTER_RESTORE, \
      F(uint32, receiver) F(bytes, label) F(bytes, message)) \
    X(39, LANDED, landed, TAC_DROPPED_AFTER_RESTORE, \
      F(uint32, sender) F(uint64, count)) /* all bodies up to this number */ \
    /* `counts` lists handles, each followed by how many were sent to it and received from it; \
     * `least` is the least tag of those received since the cut */ \
    X(40, COUNTS, counts, TAC_DROPPED_AFTER_RESTORE, \
      F(uint64, colour) F(tag, least) F(bytes, counts)) \
    X(41, ECHO, echo, TAC_DROPPED_AFTER_RESTORE, \
      F(uint32, peer)) /* whose route has failed; zero for the hook */ \
    /* two calls, each answered with a stored frame; a fetch goes by the name if it has one */ \
    X(45, STORE_PUT, store_put, TAC_RECORDED, \
      F(uint64, data_id) F(uint64, object_id) F(text, object_name) F(uint64, time) \
      F(bytes, data)) \
    X(46, STORE_FETCH, store_fetch, TAC_UNRECORDED, F(uint64, data_id) F(text, object_name))

/* From a joined federate, and on to its receivers byte for byte. `target` is the interaction class or
 * the object. `values` is a list of handles, each followed by its bin. The RTI's own have the sender zero. */
#define TAC_ROUTED_FRAMES(X, F) \
    X(50, MESSAGE, message, TAC_REPLAYED | TAC_SAVED, \
      F(uint32, kind) F(uint32, stamp) F(uint32, sender) F(uint64, sequence) F(uint64, target) \
      F(tag, tag) F(bytes, user_tag) F(bytes, values))

/* To any connection. */
#define TAC_ANSWER_FRAMES(X, F) \
    X(1, WELCOME, welcome, TAC_PLAIN, F(uint32, version) F(text, local_socket)) \
    X(2, CLOSE, close, TAC_PLAIN, F(uint32, status) F(text, reason)) \
    /* follows the welcome; `silence` is in nanoseconds, and `allowed` is a run of public keys */ \
    X(3, TERMS, terms, TAC_PLAIN, F(uint64, silence) F(uint32, insecure) F(bytes, allowed)) \
    /* follows the welcome too; those of tactus_limits that a federate applies itself */ \
    X(9, LIMITS, limits, TAC_PLAIN, \
      F(uint64, message_size) F(uint64, fom_size) F(uint64, name_size) F(uint64, queued_bytes) \
      F(uint64, objects) F(uint64, names) F(uint64, regions) F(uint64, points)) \
    X(60, REPLY, reply, TAC_PLAIN, F(uint32, status) F(text, message) F(bytes, data)) \
    /* an event of <tactus/tap.h>; the first has the time type in `class_id`, and the resolution \
     * in `object`; `moment` is on the executive's clock */ \
    X(133, TAPPED, tapped, TAC_PLAIN, \
      F(uint32, kind) F(uint32, federate) F(uint64, number) F(uint64, object) \
      F(uint32, class_id) F(uint32, stamp) F(tag, tag) F(tag, promise) F(text, name) \
      F(text, type) F(bytes, user_tag) F(bytes, data) F(uint64, moment)) \
    /* a tac_pace, to a member or a tap */ \
    X(477, PACE, pace, TAC_PLAIN, \
      F(uint64, speed) F(uint32, paused) F(uint32, slips) F(uint32, started) F(uint64, origin) \
      F(uint64, start)) \
    X(61, CREDIT, credit, TAC_PLAIN, F(uint64, handled)) /* bytes of the federate's, so far */ \
    /* `key` tells this federation's direct routes from any other's */ \
    X(62, JOINED, joined, TAC_PLAIN, \
      F(uint32, handle) F(uint32, time_type) F(uint64, until) F(uint32, routes) \
      F(uint64, least_direct_size) F(uint32, galt) F(text, key) F(uint64, resolution))

/* To a joined federate. */
#define TAC_FEDERATION_FRAMES(X, F) \
    /* a wait that ends within `least_wait` nanoseconds does not count */ \
    X(4, INQUIRY, inquiry, TAC_TRANSIENT, F(uint64, least_wait)) \
    X(371, PROBE, probe, TAC_TRANSIENT, ) /* with the join: it is to measure itself */ \
    X(5, DIAGNOSIS, diagnosis, TAC_TRANSIENT, F(text, line)) /* for the federate's log */ \
    X(70, MODEL, model, TAC_TRANSIENT, F(bytes, fom)) \
    X(71, PEER_JOINED, peer_joined, TAC_SAVED, F(uint32, handle) F(text, name)) \
    X(72, PEER_LEFT, peer_left, TAC_TRANSIENT, F(uint32, handle) F(uint32, lost)) \
    /* `order` is of tac_saving_order; a failure has a `reason` and a message */ \
    X(265, SAVING_ORDER, saving_order, TAC_TRANSIENT, \
      F(uint64, serial) F(uint32, order) F(text, label) F(uint64, time) F(uint32, reason) \
      F(text, text)) \
    /* the image has the ids of `saved_fom`, which is empty if it is the same as `fom` */ \
    X(266, SAVED_STATE, saved_state, TAC_TRANSIENT, \
      F(uint32, handle) F(bytes, fom) F(bytes, saved_fom) F(bytes, image) F(bytes, state)) \
    X(73, ALL_READY, all_ready, TAC_SAVED, ) \
    X(74, POINT_REGISTERED, point_registered, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(text, label) F(uint32, status)) \
    X(75, ANNOUNCE_POINT, announce_point, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(text, label) F(bytes, user_tag)) \
    X(76, SYNCHRONIZED, synchronized, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(text, label) F(bytes, failed)) \
    X(77, NAME_RESERVED, name_reserved, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(text, name) F(uint32, status)) \
    X(78, DISCOVER, discover, TAC_SAVED, F(uint64, object) F(uint32, class_id) F(text, name)) \
    X(79, PROVIDE_UPDATE, provide_update, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(uint64, object) F(bytes, attributes) F(bytes, user_tag)) \
    /* `news` is of tac_ownership_news */ \
    X(190, OWNERSHIP_NEWS, ownership_news, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(uint32, news) F(uint64, object) F(bytes, attributes) F(uint32, owner) F(bytes, user_tag)) \
    X(170, SCOPE, scope, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(uint64, object) F(uint32, inside) F(uint64, switchings) F(bytes, attributes)) \
    X(191, ADVISORY, advisory, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(uint32, relevance) F(uint64, switchings) F(uint32, on) F(uint64, target) \
      F(bytes, attributes)) \
    /* the answer to a query, or else the confirmation of a change */ \
    X(192, TRANSPORT, transport, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(uint32, answer) F(uint64, object) F(uint32, member) F(uint32, sender) \
      F(bytes, attributes) F(uint32, best_effort)) \
    X(193, NAMES_RESERVED, names_reserved, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(bytes, names) F(uint32, status)) \
    X(80, BOUND, bound, TAC_SAVED, F(tag, bound)) \
    X(81, REGULATING, regulating, TAC_SAVED, F(uint64, time) F(tag, promise)) \
    X(82, GALT, galt, TAC_SAVED, F(tag, galt)) \
    /* `spared`: the bound stops short of GALT */ \
    X(233, FLUSHED, flushed, TAC_SAVED, F(uint64, serial) F(tag, bound) F(uint32, spared)) \
    /* marks the message that follows; its sender retracts nothing up to `promise` */ \
    X(234, RETRACTABLE, retractable, TAC_SAVED, F(uint64, promise)) \
    X(235, RETRACTED, retracted, TAC_SAVED, F(uint32, sender) F(uint64, sequence) F(tag, tag)) \
    X(310, DELETION_SETTLED, deletion_settled, TAC_SAVED, F(uint64, object) F(uint32, retracted)) \
    /* an advisory that turns updates on, at a rate; `again` if only the rate is new */ \
    X(311, RATE_ADVISORY, rate_advisory, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(uint64, switchings) F(uint64, object) F(bytes, attributes) F(text, rate) \
      F(uint32, again)) \
    /* these two are answered by accounts; `kind` is a tac_tally_kind */ \
    X(243, ASK_ATTRIBUTES, ask_attributes, TAC_SAVED | TAC_QUESTION, \
      F(bytes, attributes) F(uint64, galt)) \
    X(244, ASK_TALLY, ask_tally, TAC_SAVED | TAC_QUESTION, F(uint32, kind)) \
    X(322, WATCH_TIME, watch_time, TAC_TRANSIENT, F(uint32, watch)) /* of tac_time_watch */ \
    /* these three do what the manager `sender` has asked for; `kind` is a tac_mom_command_kind */ \
    X(323, COMMAND, command, TAC_SAVED | TAC_QUEUED_CALLBACK, \
      F(uint32, kind) F(uint32, sender) F(uint64, object) F(uint32, object_class) \
      F(uint32, interaction_class) F(uint64, time) F(uint32, flag) F(bytes, data) \
      F(bytes, attributes)) \
    X(324, SAVING_COMMAND, saving_command, TAC_TRANSIENT, \
      F(uint32, kind) F(uint32, sender) F(uint32, flag)) \
    X(325, SET_SWITCH, set_switch, TAC_SAVED | TAC_QUESTION, \
      F(uint32, sender) F(uint32, which) F(uint32, on)) /* `which` is a tac_fom_switch */ \
    /* follows the discovery of an object as a superclass of this one */ \
    X(248, REGISTERED_CLASS, registered_class, TAC_SAVED, F(uint64, object) F(uint32, class_id)) \
    X(478, CLOCK_READING, clock_reading, TAC_TRANSIENT, F(uint64, asked) F(uint64, reading)) \
    /* whether best-effort messages are dropped for it, and whether its own are to be relayed */ \
    X(479, DROPPING, dropping, TAC_TRANSIENT, F(uint32, own) F(uint32, relayed)) \
    X(99, END_TIME, end_time, TAC_TRANSIENT, F(uint64, time)) /* it has been brought forward */ \
    X(83, PEER_ROUTE, peer_route, TAC_TRANSIENT, \
      F(uint32, handle) F(text, address) F(uint32, constrained)) \
    /* the object class's attributes, or with class zero the interaction classes */ \
    X(84, PEER_SUBSCRIBES, peer_subscribes, TAC_TRANSIENT, \
      F(uint32, handle) F(uint32, class_id) F(bytes, members)) \
    /* the directed interaction classes that it subscribes to, at any object class */ \
    X(405, PEER_DIRECTED, peer_directed, TAC_TRANSIENT, \
      F(uint32, handle) F(bytes, interactions) F(bytes, universal)) \
    /* number zero: the sender did not know of this receiver, and will relay the body */ \
    X(85, NOTICE, notice, TAC_SAVED, \
      F(uint32, sender) F(uint64, number) F(uint32, kind) F(uint32, stamp) F(uint64, sequence) \
      F(uint64, target) F(tag, tag)) \
    X(134, COPYING, copying, TAC_TRANSIENT, \
      F(uint32, on)) /* whether a tap wants what goes direct */ \
    X(86, WANT, want, TAC_TRANSIENT, F(uint32, receiver) F(uint64, sequence)) \
    X(87, BODY, body, TAC_SAVED, F(uint32, sender) F(bytes, label) F(bytes, message)) \
    /* `handled` is the sequence number up to which no more bodies will be wanted */ \
    X(88, ACKNOWLEDGE, acknowledge, TAC_TRANSIENT, \
      F(uint32, receiver) F(uint64, count) F(uint64, handled)) \
    X(89, CUT, cut, TAC_TRANSIENT, F(uint64, colour) F(uint32, answer)) \
    X(90, ECHOED, echoed, TAC_TRANSIENT, F(uint32, peer))

/* On a direct route, before each message frame. `flags` are of tac_label_flags. */
#define TAC_DIRECT_FRAMES(X, F) \
    X(100, LABEL, label, TAC_PLAIN, F(uint64, number) F(uint64, colour) F(uint32, flags))

/* Between a relay and its executive (fedex/core/relayed.h). Toward the relay, any other frame is for
 * the slots that the last `receivers` has named, or with none for the relay. */
#define TAC_RELAY_FRAMES(X, F) \
    X(52, SLOT_OPENED, slot_opened, TAC_PLAIN, F(uint32, slot)) \
    X(53, CARRIED, carried, TAC_PLAIN, F(uint32, slot) F(bytes, batch)) \
    /* either way; only the executive's frees the slot */ \
    X(54, SLOT_ENDED, slot_ended, TAC_PLAIN, F(uint32, slot) F(text, fault)) \
    /* these two hold a set of slots (wire/slots.h) */ \
    X(55, RECEIVERS, receivers, TAC_PLAIN, F(uint32, skipped) F(bytes, bits)) \
    X(56, RELEASE, release, TAC_PLAIN, F(uint32, skipped) F(bytes, bits))

/* Inside the reply to a list: each federation, followed by its federates and its points. */
#define TAC_REPORT_FRAMES(X, F) \
    X(110, FEDERATION_REPORT, federation_report, TAC_PLAIN, \
      F(text, name) F(uint32, time_type) F(uint64, until) F(uint64, object_count) \
      F(bytes, not_ready) F(uint32, routes) F(uint32, galt) F(uint64, resolution) \
      F(uint64, speed) F(uint32, paused) F(uint32, slips) F(bytes, removed)) \
    X(111, FEDERATE_REPORT, federate_report, TAC_PLAIN, \
      F(uint32, handle) F(text, name) F(text, type) F(uint32, link) F(uint32, constrained) \
      F(uint64, time) F(uint32, request) F(uint64, requested) F(uint64, lookahead) \
      F(uint64, galt) F(bytes, held_by) F(uint64, frames_received) F(uint64, frames_sent) \
      F(uint64, queued_bytes) F(uint64, overruns) F(uint64, worst_overrun) F(uint32, drops) \
      F(uint64, dropped) F(text, sends_held_by)) \
    X(112, POINT_REPORT, point_report, TAC_PLAIN, F(text, label) F(bytes, waiting_for))

/* Inside an explanation, which starts with the first. wire/explanation.h has the constants. */
#define TAC_EXPLANATION_FRAMES(X, F) \
    X(137, EXPLAINED, explained, TAC_PLAIN, F(uint32, time_type) F(bytes, fom)) \
    X(138, PENDING_SAVE, pending_save, TAC_PLAIN, \
      F(text, label) F(uint64, time) F(uint32, stage) F(bytes, waiting_for)) \
    /* `narrowed` is those of `members` that are subscribed with regions alone */ \
    X(139, DECLARED, declared, TAC_PLAIN, \
      F(text, federate) F(uint32, kind) F(uint32, subscribes) F(uint32, class_id) \
      F(bytes, members) F(bytes, narrowed) F(uint64, region_count) F(bytes, regions)) \
    /* in `regions`; `ranges` lists dimensions, each followed by its two bounds */ \
    X(140, USED_REGION, used_region, TAC_PLAIN, \
      F(uint64, object) F(text, name) F(bytes, members) F(bytes, ranges)) \
    /* `object` is that of a directed one, and `state` is a tac_recent_state */ \
    X(141, RECENT, recent, TAC_PLAIN, \
      F(uint64, number) F(text, sender) F(uint32, class_id) F(uint64, object) F(text, name) \
      F(uint32, stamp) F(uint64, time) F(uint64, receivers) F(uint32, state) F(bytes, values))

/* Inside the reply to a call on the model store. */
#define TAC_STORE_FRAMES(X, F) \
    X(120, STORED, stored, TAC_PLAIN, \
      F(uint64, data_id) F(uint64, object_id) F(text, object_name) F(text, federate) \
      F(uint64, time) F(bytes, data))

#define TAC_ALL_FRAMES(X, F) \
    TAC_CONNECTION_FRAMES(X, F) TAC_MEMBER_FRAMES(X, F) TAC_ROUTED_FRAMES(X, F) \
    TAC_ANSWER_FRAMES(X, F) TAC_FEDERATION_FRAMES(X, F) TAC_DIRECT_FRAMES(X, F) \
    TAC_REPORT_FRAMES(X, F) TAC_EXPLANATION_FRAMES(X, F) TAC_STORE_FRAMES(X, F) \
    TAC_RELAY_FRAMES(X, F)

#define TAC_NO_FIELD(kind, field)

typedef uint32_t tac_field_uint32;
typedef uint64_t tac_field_uint64;
typedef tac_tag tac_field_tag; /* two items: time and step */
typedef tactus_bytes tac_field_text;
/* With null data and a size, as the last field, only its head is written. The caller appends the rest. */
typedef tactus_bytes tac_field_bytes;

/* NOLINTBEGIN(bugprone-macro-parentheses): these expand to declarations */
typedef enum tac_frame_type {
#define TAC_FRAME_CONSTANT(number, constant, name, traits, fields) TAC_FRAME_##constant = (number),
    TAC_ALL_FRAMES(TAC_FRAME_CONSTANT, TAC_NO_FIELD)
} tac_frame_type;

/* One more than the highest number, for tables by frame. */
#define TAC_FRAME_SPAN(number, constant, name, traits, fields) char name[(number) + 1];
enum { TAC_FRAME_NUMBERS = sizeof(union { TAC_ALL_FRAMES(TAC_FRAME_SPAN, TAC_NO_FIELD) }) };

/* For each frame: the struct tac_NAME_frame, and tac_put_NAME, which appends one to a buffer. */
#define TAC_FRAME_FIELD(kind, field) tac_field_##kind field;
#define TAC_FRAME_STRUCT(number, constant, name, traits, fields) \
    typedef struct tac_##name##_frame { fields char end; } tac_##name##_frame; \
    void tac_put_##name(tac_buffer *buffer, const tac_##name##_frame *frame);
TAC_ALL_FRAMES(TAC_FRAME_STRUCT, TAC_FRAME_FIELD)

/* A decoded frame. Its texts and bytes point into the batch. */
typedef struct tac_frame {
    tac_frame_type type;
    tactus_bytes raw;
    union {
#define TAC_FRAME_MEMBER(number, constant, name, traits, fields) tac_##name##_frame name;
        TAC_ALL_FRAMES(TAC_FRAME_MEMBER, TAC_NO_FIELD)
    };
} tac_frame;
/* NOLINTEND(bugprone-macro-parentheses) */
/* clang-format on */

/* Appends a frame, as in TAC_PUT(&buffer, bound, .bound = tag). Give 0 for one with no fields. */
#define TAC_PUT(buffer, name, ...) tac_put_##name((buffer), &(tac_##name##_frame){__VA_ARGS__})

/* Decodes the next frame. Returns false, with the reader failed, if it is not a frame of the table.
 */
bool tac_read_frame(tac_reader *reader, tac_frame *frame);

/* The reason in the batch's first close frame; empty if it has none. */
tactus_bytes tac_closing_words(tactus_bytes batch);

extern const uint16_t tac_frame_traits[];

/* Whether a frame of the table has any of these traits. */
static inline bool tac_frame_is(tac_frame_type type, unsigned traits)
{
    return tac_frame_traits[type] & traits;
}

/* Such as "request", for messages. */
const char *tac_frame_name(tac_frame_type type);

static inline uint32_t tac_object_producer(uint64_t object)
{
    return (uint32_t)(object >> 32);
}

/* The name of an object that was given none, from the two halves of its id. */
#define TAC_MADE_UP_NAME "HLAobject-%" PRIu32 "-%" PRIu32

/* Names that start with "HLA" are left to the RTI, which makes up its own. */
static inline bool tac_is_reserved_for_rti(tactus_bytes name)
{
    return name.size >= 3 && memcmp(name.data, "HLA", 3) == 0;
}

/* The arguments for "%.*s". */
#define TAC_TEXT(text) (int)(text).size, (const char *)(text).data

#endif
