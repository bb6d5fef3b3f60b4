#include "federate/io/hook.h"

#include "federate/core/delivery.h"
#include "federate/core/instances.h"
#include "federate/io/connection.h"
#include "federate/io/galt/algorithm.h"

#include <dlfcn.h>
#include <pthread.h>

struct tactus_hook_body {
    pthread_mutex_t deciding;
    tac_mesh *mesh;
    tac_outgoing body;
};

typedef struct hook_state {
    tac_hook_function *function; /* null if there is none */
    void *own;                   /* what the hook keeps for this member */
} hook_state;

static hook_state *hook_of(const tac_membership *member)
{
    return member->states[TAC_HOOK_SLOT];
}

/* The library stays loaded, since its threads may outlive the federate. */
static tactus_status load(tactus_federate *federate)
{
    tac_hook_function **hook = &tac_client_of(federate)->hook;
    const char *path = secure_getenv("TACTUS_HOOK");
    *hook = NULL;
    if (!path || !*path)
        return TACTUS_OK;
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (library)
        *hook = (tac_hook_function *)dlsym(library, "tactus_hook");
    if (*hook)
        return TACTUS_OK;
    return TAC_REFUSE(federate, SYSTEM_ERROR, "cannot load the hook that TACTUS_HOOK names: %s",
                      dlerror());
}

static tactus_hook_event event_for(tac_membership *member, tactus_hook_kind kind, tac_time time)
{
    return (tactus_hook_event){.kind = kind,
                               .state = &hook_of(member)->own,
                               .federate = tac_own_name(member),
                               .time = tac_public_time(&member->time, time),
                               .cut = tac_galt_of(member)->algorithm->name == TACTUS_GALT_CUT};
}

unsigned tac_hook_tell(tac_membership *member, tactus_hook_kind kind, tac_time time)
{
    if (!tac_has_hook(member))
        return 0;
    tactus_hook_event event = event_for(member, kind, time);
    return hook_of(member)->function(&event);
}

static tactus_hook_event describe(tac_membership *member, tactus_hook_kind kind,
                                  const tac_peer *peer, const tac_message_frame *message)
{
    tactus_hook_event event =
        event_for(member, kind, message->stamp ? message->tag.time : TAC_NO_TIME);
    bool directed = message->kind == TAC_DIRECTED;
    const tac_object *object = directed || message->kind == TAC_INTERACTION
                                   ? NULL
                                   : tac_map_get(&member->objects, message->target);
    uint64_t class_id = directed ? tac_directed_class_of(message->values) : message->target;
    event.peer = peer->name;
    event.class_name = object ? member->fom->objects.classes.items[object->class_id].name
                              : member->fom->interactions.classes.items[class_id].name;
    event.order =
        message->stamp == TAC_TIMESTAMP_ORDER ? TACTUS_ORDER_TIMESTAMP : TACTUS_ORDER_RECEIVE;
    event.values = message->values;
    event.user_tag = message->user_tag;
    return event;
}

static void show_message(tac_membership *member, const tac_message_frame *message,
                         tactus_order order)
{
    if (!message->sender) /* the RTI's own messages have no sender to be paired with */
        return;
    tactus_hook_event event = describe(member, TACTUS_HOOK_CALLBACK,
                                       tac_map_get(&member->peers, message->sender), message);
    event.order = order;
    event.late =
        order == TACTUS_ORDER_TIMESTAMP && tac_tag_before(message->tag, member->time.closed);
    hook_of(member)->function(&event);
}

/* Only the federate's own thread may let a body wait for the next flush. */
static void transmit(tac_mesh *mesh, tac_outgoing body, bool at_once)
{
    tac_buffer label = {0};
    tac_put_label(&label, &body.label);
    (at_once ? mesh->operations->send
             : mesh->operations->post)(mesh, body.receiver, tac_buffer_bytes(&label), body.parcel);
    tac_buffer_release(&label);
}

static void free_held(tactus_hook_body *held)
{
    tac_parcel_release(held->body.parcel);
    pthread_mutex_destroy(&held->deciding);
    free(held);
}

/* The hook's thread can get here before its verdict has been applied, and then has to wait. */
static void pass_on(tactus_hook_body *held)
{
    pthread_mutex_lock(&held->deciding);
    pthread_mutex_unlock(&held->deciding);
    transmit(held->mesh, held->body, true);
    free_held(held);
}

void tac_hook_send(tac_membership *member, const tac_peer *receiver,
                   const tac_message_frame *message, tac_outgoing *body)
{
    tactus_hook_body *held = TAC_NEW(tactus_hook_body);
    pthread_mutex_init(&held->deciding, NULL);
    pthread_mutex_lock(&held->deciding);
    tactus_hook_event event = describe(member, TACTUS_HOOK_BODY, receiver, message);
    event.body = held;
    event.pass_on = pass_on;
    unsigned verdict = hook_of(member)->function(&event);
    if (verdict & TACTUS_HOOK_WITHHOLD_NOTICE)
        body->label.flags = 0;
    held->mesh = member->direct->mesh;
    held->body = *body;
    tac_parcel_hold(body->parcel);
    if (verdict & TACTUS_HOOK_DECOY)
        transmit(held->mesh, (tac_outgoing){body->receiver, {.flags = TAC_DECOY}, body->parcel},
                 false);
    pthread_mutex_unlock(&held->deciding);
    if (verdict & TACTUS_HOOK_HOLD)
        return;
    transmit(held->mesh, held->body, false);
    free_held(held);
}

static void show_request(tactus_federate *federate, tac_time time)
{
    if (tac_hook_tell(federate->member, TACTUS_HOOK_REQUEST, time) & TACTUS_HOOK_CONFIRM)
        TAC_SAY(federate, echo, 0);
}

static void show_grant(tac_membership *member)
{
    tac_hook_tell(member, TACTUS_HOOK_GRANT, member->time.now.time);
}

/* To the hook, a restore is a departure and a join. */
static void attach(tactus_federate *federate)
{
    static const tac_observer OBSERVER = {show_request, show_message, show_grant};
    tac_membership *member = federate->member;
    hook_of(member)->function = tac_client_of(federate)->hook;
    member->observer = hook_of(member)->function ? &OBSERVER : NULL;
    tac_hook_tell(member, TACTUS_HOOK_JOINED, TAC_NO_TIME);
}

static void release(tac_membership *member)
{
    tac_hook_tell(member, TACTUS_HOOK_LEFT, TAC_NO_TIME);
}

const tac_service tac_hook_service = {
    .slot = TAC_HOOK_SLOT,
    .state_size = sizeof(hook_state),
    .release = release,
    .joining = load,
    .joined = attach,
    .restored = attach,
};
