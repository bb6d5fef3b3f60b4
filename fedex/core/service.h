/* The table in which a service group, or an observer, says what it does. The core reaches them in
 * no other way. */
#ifndef TAC_FEDEX_CORE_SERVICE_H
#define TAC_FEDEX_CORE_SERVICE_H

#include "base/error.h"
#include "base/image.h"
#include "core/fedex.h"
#include "wire/frames.h"

typedef struct tac_federation tac_federation;
typedef struct tac_member tac_member;
typedef struct tac_fedex_service tac_fedex_service;

/* A handler for each frame, under the frame's name. One that finds it wrong calls tac_reject. */
/* NOLINTBEGIN(bugprone-macro-parentheses): these expand to declarations */
#define TAC_SESSION_HANDLER(number, constant, name, traits, fields)                                \
    void (*name)(tac_session * session, const tac_##name##_frame *frame);
#define TAC_MEMBER_HANDLER(number, constant, name, traits, fields)                                 \
    void (*name)(tac_member * member, const tac_##name##_frame *frame);
#define TAC_ROUTED_HANDLER(number, constant, name, traits, fields)                                 \
    void (*name)(tac_member * member, const tac_frame *frame);
/* NOLINTEND(bugprone-macro-parentheses) */

typedef struct tac_handlers {
    TAC_CONNECTION_FRAMES(TAC_SESSION_HANDLER, TAC_NO_FIELD)
    TAC_MEMBER_FRAMES(TAC_MEMBER_HANDLER, TAC_NO_FIELD)
    TAC_ROUTED_FRAMES(TAC_ROUTED_HANDLER, TAC_NO_FIELD)
} tac_handlers;

/* A count of bytes for each thing of which a service may have a part. */
typedef struct tac_part_bytes {
    size_t executive, session, federation, member;
} tac_part_bytes;

/* The service's part of `owner`, whose `kind` is a field of the above. It starts zeroed. */
#define TAC_PART(service, kind, owner) ((void *)((char *)(owner) + (service).offsets.kind))

typedef struct tac_departure {
    bool delete_objects;
    bool lost;      /* it did not resign */
    bool dismissed; /* its federation had aborted already */
} tac_departure;

/* How a service hears from one below it, whose header defines the struct of `events`. */
typedef struct tac_listening {
    tac_fedex_service *to;
    const void *events;
} tac_listening;

enum { TAC_MOST_SERVICES = 48, TAC_MOST_LISTENINGS = 4 };

typedef void tac_frame_watcher(tac_member *member, const tac_frame *frame);

/* Any function may be null. */
struct tac_fedex_service {
    tac_part_bytes sizes;
    tac_handlers handlers;
    tac_listening listens[TAC_MOST_LISTENINGS];

    /* These are called in the order of registration. */

    /* The two also run for a federation that a save is to be read into. */
    void (*init_federation)(tac_federation *federation, const tac_create_frame *frame);
    void (*init_member)(tac_member *member);
    /* True if the call has to wait. The service then makes it again. */
    bool (*defers_create)(tac_session *session, const tac_create_frame *frame);
    /* The federation has its roster and its model. A failure refuses the call. */
    tactus_status (*creating)(tac_session *session, tac_federation *federation,
                              const tac_create_frame *frame, tac_error *error);
    void (*created)(tac_federation *federation);
    /* The session has brought its modules to a federation that was made for a run. */
    void (*claimed)(tac_session *session, tac_federation *federation);
    tactus_status (*check_join)(const tac_federation *federation, tac_error *error);
    /* Before the reply. `model` is the federation's, packed. */
    void (*joined)(tac_member *member, tactus_bytes model);
    /* After that, for a service that reads the options of the join. */
    void (*admitted)(tac_member *member, const tac_join_frame *frame);
    /* Around a merge of modules. The second does not follow one that is refused. */
    void (*model_growing)(tac_federation *federation);
    void (*model_grown)(tac_federation *federation);
    /* After a member's frame has been accepted. Messages and requests are shown only while the
     * federation has `watchers`. */
    tac_frame_watcher *handled;
    /* While the federation has `attendants`: at the end of each turn, when the service may replace
     * it, and before a member's outbox leaves. */
    void (*settle)(tac_federation *federation);
    void (*flushing)(tac_member *member);
    /* A restore commits: the sessions have their new members, and `past` is about to be freed. */
    void (*replaced)(tac_federation *past, tac_federation *restored);
    /* Every federate has taken up its restored state. */
    void (*restored)(tac_federation *federation);

    /* These are called in the reverse order. */

    /* The member is still in its federation; it has been taken out; the others have been told. */
    void (*leaving)(tac_member *member, tac_departure departure);
    void (*left)(tac_member *member, tac_departure departure);
    void (*forgotten)(tac_member *member);
    /* Before the session's member, if it has one, is lost. */
    void (*closing)(tac_session *session);
    void (*destroyed)(tac_federation *federation);
    /* It may be half read from a save, and may still have members, which have no sessions and are
     * freed next. No frame is to be sent to them. */
    void (*free_federation)(tac_federation *federation);
    void (*free_member)(tac_member *member);
    void (*free_executive)(tac_fedex *fedex);

    /* Its shares of a save, which one function both writes and reads (base/image.h): before the
     * members', for each member, and after them. A change here is a change of the file's version.
     */
    void (*image_head)(tac_image *image, tac_federation *federation);
    void (*image_member)(tac_image *image, tac_member *member);
    void (*image_body)(tac_image *image, tac_federation *federation);
    /* The image has been read whole: makes what follows from it. */
    void (*loaded)(tac_federation *federation);

    /* Registration sets these. */
    tac_part_bytes offsets;
    const void *listeners[TAC_MOST_SERVICES + 1]; /* their `events`, and then null */
};

/* What has been registered. Each list ends with null. */
typedef struct tac_service_registry {
    tac_handlers handlers;
    tac_frame_watcher *watchers[TAC_MOST_SERVICES + 1];
    tac_part_bytes sizes; /* of each struct with all of its parts */
    tac_fedex_service *forwards[TAC_MOST_SERVICES + 1], *backwards[TAC_MOST_SERVICES + 1];
    tac_fedex_service *in_image[TAC_MOST_SERVICES + 1];
} tac_service_registry;

extern tac_service_registry tac_fedex_registry;

/* Once in a process, before any executive is made. Both lists end with null. A save has the shares
 * of the services of `image_order` first, and then those of the rest. It aborts unless each frame
 * has just one handler. */
void tac_register_services(tac_fedex_service *const *services,
                           tac_fedex_service *const *image_order);

/* Calls the function `hook` of each item of a list that has one. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is one */
#define TAC_CALL_EACH(type, list, hook, ...)                                                       \
    do {                                                                                           \
        const type *callee;                                                                        \
        for (size_t called = 0; (callee = (list)[called]); called++)                               \
            if (callee->hook)                                                                      \
                callee->hook(__VA_ARGS__);                                                         \
    } while (0)
/* NOLINTEND(bugprone-macro-parentheses) */

#define TAC_NOTIFY(...) TAC_CALL_EACH(tac_fedex_service, tac_fedex_registry.forwards, __VA_ARGS__)
#define TAC_NOTIFY_BACKWARDS(...)                                                                  \
    TAC_CALL_EACH(tac_fedex_service, tac_fedex_registry.backwards, __VA_ARGS__)

#endif
