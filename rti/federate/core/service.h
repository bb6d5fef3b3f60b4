/* The table in which a service group registers, and through which alone the core reaches it. */
#ifndef TAC_FEDERATE_CORE_SERVICE_H
#define TAC_FEDERATE_CORE_SERVICE_H

#include "federate/core/image.h"
#include "federate/core/member.h"

struct tac_object;

struct tac_mom_draft;

typedef struct tac_frame_handler {
    tac_frame_type type;
    /* Runs as the frame is read, and returns false if it cannot be right. Null for a frame with the
     * trait TAC_QUEUED_CALLBACK, which is only queued. */
    bool (*take)(tactus_federate *federate, const tac_frame *frame);
    /* Runs in the frame's turn among the notices, and returns whether it still had a callback. */
    bool (*deliver)(tactus_federate *federate, const tac_frame *frame);
    /* For a callback that must not come before an object's discovery: that object. */
    uint64_t (*subject)(const tac_frame *frame);
} tac_frame_handler;

/* Writes the part, or reads it into a member that is new and has the model. */
typedef struct tac_image_handler {
    tac_image_part part;
    void (*image)(tac_image *image, tac_membership *member);
} tac_image_handler;

/* A restore, just before the member that was read from the save takes the present one's place. */
typedef struct tac_handover {
    tac_membership *from, *to;
    tactus_bytes route_key;
} tac_handover;

/* Any field may be zero. Each event goes to the services in the order of their list. */
typedef struct tac_service {
    const tac_frame_handler *frames; /* each list ends with a row of zeros */
    const tac_image_handler *parts;

    /* `member->states[slot]` starts as so many zero bytes. With no size it stays null until the
     * service allocates it. The core frees it either way. */
    size_t slot, state_size;
    bool survives_restore; /* the state belongs to this process, and not to the federation's past */

    /* A member is made for a join, or to be read from a save. */
    void (*init)(tac_membership *member, const tac_joined_frame *frame);
    /* Frees what the state points to. The core's part of the member is still whole. */
    void (*release)(tac_membership *member);

    /* The three that return a status come before the frame of their call, and can refuse it. */
    tactus_status (*joining)(tactus_federate *federate);
    tactus_status (*resigning)(tactus_federate *federate);
    tactus_status (*saving)(tactus_federate *federate);
    void (*joined)(tactus_federate *federate);
    void (*peer_left)(tactus_federate *federate, tac_peer *peer);
    /* A peer or a FOM module has joined. */
    void (*federation_grew)(tactus_federate *federate);

    /* A restore has read the image and the frames after it. This may still fail the image. */
    void (*staged)(tac_image *image, tac_membership *member);
    void (*carry_over)(const tac_handover *handover);
    void (*restored)(tactus_federate *federate);

    /* These two follow a change to a subscription without regions, before its frame. The second may
     * keep the class subscribed by setting `*on`. */
    void (*subscribing_attributes)(tactus_federate *federate, uint32_t class_id,
                                   const tac_set *changed);
    void (*subscribing_interaction)(tactus_federate *federate, uint32_t class_id, bool *on);

    /* The federate gives up those of the attributes that it owns, or with null forgets the object.
     */
    void (*disowning)(tac_membership *member, const struct tac_object *object,
                      const tac_set *attributes);
    /* The object is deleted for all, and is about to be forgotten. */
    void (*deleting)(tac_membership *member, const struct tac_object *object);
    /* Its deletion has been retracted, and it is known again. */
    void (*reconstituted)(tac_membership *member, const struct tac_object *object);

    /* Writes the attributes of the federate's own management object that the service has. */
    void (*describe)(tactus_federate *federate, struct tac_mom_draft *draft);
} tac_service;

/* The services, with their rows sorted for look-up. Empty when zeroed. */
typedef struct tac_services {
    tac_frame_handler frames[TAC_FRAME_NUMBERS];
    tac_image_handler parts[TAC_IMAGE_PARTS];
    /* Each ends with null. The second has those that take the two frequent events, on objects. */
    const tac_service *all[TAC_MOST_SERVICES + 1], *of_objects[TAC_MOST_SERVICES + 1];
} tac_services;

/* The service must outlive the list. */
void tac_services_add(tac_services *services, const tac_service *service);

/* The core's own frames, and its parts of a save. */
extern const tac_service tac_inbox_service, tac_image_service;

/* Gives the event to each service of the list that takes it. */
#define TAC_TELL(list, event, ...)                                                                 \
    do {                                                                                           \
        for (const tac_service *const *each = (list); *each; each++)                               \
            if ((*each)->event)                                                                    \
                (*each)->event(__VA_ARGS__);                                                       \
    } while (0)

/* The same, and returns from the enclosing function at the first failure. */
#define TAC_TRY_EACH(federate, event)                                                              \
    do {                                                                                           \
        for (const tac_service *const *each = (federate)->services->all; *each; each++)            \
            if ((*each)->event)                                                                    \
                TAC_TRY((*each)->event(federate));                                                 \
    } while (0)

#endif
