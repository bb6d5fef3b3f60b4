#include "support/world.h"

#include "federate/core/member.h"
#include "federate/io/connection.h"
#include "fedex/server/assembly.h"
#include "link/link.h"
#include "link/tcp/mesh.h"
#include "support/galt_audit.h"

#include <stdio.h>

/* No real descriptor, and not the -1 of a wait that leaves the direct routes out. */
enum { MESH_DESCRIPTOR = -2 };

typedef TAC_VECTOR(tac_buffer) batches;

/* A body on a direct route. */
typedef struct flight {
    world_link *from, *to;
    tac_buffer label, message;
} flight;

typedef TAC_VECTOR(flight) flights;

typedef struct world_route {
    uint32_t peer;
    world_link *to;
    unsigned opening; /* of the mesh that it leads to */
    bool broken;
} world_route;

struct world_link {
    tac_link link;
    tac_mesh mesh;
    char address[32];
    unsigned opening; /* counts the times that the mesh has been opened or closed */
    bool firewalled, held_down;
    TAC_VECTOR(world_route) routes;
    flights landed;
    flight landing; /* the body that the federate was last given */
    world *owner;
    tactus_federate *federate;
    tac_session *session; /* null once the executive has closed it */
    batches up, down;
    size_t arrived;  /* how many of `down` the federate can read */
    tac_buffer read; /* the batch that the federate was last given */
    unsigned slowness;
    bool closed; /* by the federate */
};

struct world {
    uint64_t random;
    tac_fedex *fedex;
    TAC_VECTOR(world_link *) links;
    flights in_flight;
    unsigned body_slowness;
    bool bodies_held;
    uint64_t bodies_landed;
    bool unsettled;
    char warning[1024];
};

uint64_t world_random(world *self, uint64_t limit)
{
    uint64_t x = self->random += 0x9e3779b97f4a7c15U; /* SplitMix64 */
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return limit ? (x ^ x >> 31) % limit : 0;
}

static void push(batches *queue, tactus_bytes batch)
{
    tac_buffer copy = {0};
    tac_buffer_append(&copy, batch.data, batch.size);
    TAC_PUSH(*queue, copy);
}

static tac_buffer pop(batches *queue)
{
    tac_buffer first = queue->items[0];
    TAC_REMOVE(*queue, 0);
    return first;
}

static void truncate_to(batches *queue, size_t count)
{
    while (queue->count > count)
        tac_buffer_release(&queue->items[--queue->count]);
}

static void release_flight(flight *body)
{
    tac_buffer_release(&body->label);
    tac_buffer_release(&body->message);
}

/* Loses the bodies to or from a link, each with a chance of one in `odds`. Null matches any link.
 */
static void lose_flights(world *self, flights *bodies, const world_link *from, const world_link *to,
                         uint64_t odds)
{
    for (size_t i = bodies->count; i-- > 0;) {
        flight *body = &bodies->items[i];
        if ((!from || body->from == from) && (!to || body->to == to) &&
            world_random(self, odds) == 0) {
            release_flight(body);
            TAC_REMOVE(*bodies, i);
        }
    }
}

static void output(void *connection, tactus_bytes batch, bool last)
{
    world_link *link = connection;
    if (!link->closed)
        push(&link->down, batch);
    if (last)
        link->session = NULL;
}

static void keep_warning(tactus_log_level level, const char *line, void *context)
{
    world *self = context;
    if (level == TACTUS_LOG_WARNING)
        (void)snprintf(self->warning, sizeof self->warning, "%s", line);
}

world *world_new(uint64_t seed)
{
    world *self = TAC_NEW(world);
    self->random = seed;
    self->body_slowness = 1;
    self->fedex = tac_fedex_new("", (tac_log){keep_warning, self}, output);
    return self;
}

void world_limit(world *self, tactus_limits limits)
{
    tac_error error;
    if (tac_limits_complete(&limits, &error) != TACTUS_OK)
        abort();
    tac_fedex_set_limits(self->fedex, &limits);
}

void world_free(world *self)
{
    tac_fedex_free(self->fedex);
    for (size_t i = 0; i < self->links.count; i++) {
        world_link *link = self->links.items[i];
        truncate_to(&link->up, 0);
        truncate_to(&link->down, 0);
        TAC_RELEASE(link->routes);
        TAC_RELEASE(link->landed);
        TAC_RELEASE(link->up);
        TAC_RELEASE(link->down);
        tac_buffer_release(&link->read);
        free(link);
    }
    lose_flights(self, &self->in_flight, NULL, NULL, 1);
    TAC_RELEASE(self->in_flight);
    TAC_RELEASE(self->links);
    free(self);
}

static bool can_move_up(const world_link *link)
{
    return link->session && (link->up.count || link->closed);
}

static bool can_move_down(const world_link *link)
{
    return link->arrived < link->down.count && !link->held_down;
}

static void move_up(world_link *link)
{
    link->owner->unsettled = true;
    if (link->up.count == 0) {
        tac_fedex_close(link->session, NULL);
        link->session = NULL;
        return;
    }
    tac_buffer batch = pop(&link->up);
    tac_fedex_receive(link->session, tac_buffer_bytes(&batch));
    tac_buffer_release(&batch);
}

/* Each possible move is picked in proportion to its weight, in one pass. */
static bool picks(world *self, uint64_t *total, unsigned slowness)
{
    uint64_t weight = 1024 / slowness + 1;
    *total += weight;
    return world_random(self, *total) < weight;
}

bool world_step(world *self)
{
    uint64_t total = 0;
    world_link *chosen = NULL;
    bool up = false;
    if (self->unsettled)
        picks(self, &total, 1);
    for (size_t i = 0; i < self->links.count; i++) {
        world_link *link = self->links.items[i];
        if (can_move_up(link) && picks(self, &total, link->slowness))
            chosen = link, up = true;
        if (can_move_down(link) && picks(self, &total, link->slowness))
            chosen = link, up = false;
    }
    if (self->in_flight.count && !self->bodies_held && picks(self, &total, self->body_slowness)) {
        size_t index = world_random(self, self->in_flight.count);
        TAC_PUSH(self->in_flight.items[index].to->landed, self->in_flight.items[index]);
        TAC_REMOVE(self->in_flight, index);
        self->bodies_landed++;
    } else if (chosen && up) {
        move_up(chosen);
    } else if (chosen) {
        chosen->arrived++;
    } else if (self->unsettled) {
        self->unsettled = false;
        world_audit_galt(self->fedex);
        tac_fedex_settle(self->fedex);
    }
    return total > 0;
}

void world_settle(world *self)
{
    while (world_step(self))
        continue;
}

static void link_send(tac_link *link, tactus_bytes batch)
{
    world_forge_up((world_link *)link, batch);
}

static bool link_drain(tac_link *link)
{
    (void)link;
    return true;
}

static bool link_receive(tac_link *base, tactus_bytes *batch)
{
    world_link *link = (world_link *)base;
    if (link->arrived == 0) {
        if (!link->session && link->down.count == 0)
            base->lost = "the executive has closed the link";
        return false;
    }
    tac_buffer_release(&link->read);
    link->read = pop(&link->down);
    link->arrived--;
    *batch = tac_buffer_bytes(&link->read);
    return true;
}

static bool has_input(const world_link *link, int other)
{
    if (other != MESH_DESCRIPTOR)
        return link->arrived > 0;
    bool broken = false;
    for (size_t i = 0; i < link->routes.count; i++)
        broken |= link->routes.items[i].broken;
    return link->arrived > 0 || link->landed.count > 0 || broken;
}

static bool link_wait(tac_link *base, int64_t deadline, int other)
{
    world_link *link = (world_link *)base;
    while (deadline != TAC_AT_ONCE && !has_input(link, other) && world_step(link->owner))
        continue;
    return has_input(link, other);
}

static bool link_arm(tac_link *link)
{
    return ((world_link *)link)->arrived == 0;
}

static void link_close(tac_link *base)
{
    world_link *link = (world_link *)base;
    link->closed = true;
    link->arrived = 0;
    truncate_to(&link->down, 0);
    base->lost = "the federate has been killed";
}

static const tac_link_operations OPERATIONS = {.send = link_send,
                                               .drain = link_drain,
                                               .receive = link_receive,
                                               .wait = link_wait,
                                               .arm = link_arm,
                                               .close = link_close};

static world_link *link_of(tac_mesh *mesh)
{
    return (world_link *)((char *)mesh - offsetof(world_link, mesh));
}

static const char *mesh_connect(tac_mesh *mesh, uint32_t peer, const char *address)
{
    world_link *link = link_of(mesh);
    for (size_t i = 0; i < link->owner->links.count; i++) {
        world_link *to = link->owner->links.items[i];
        if (strcmp(to->address, address) == 0 && !to->firewalled) {
            TAC_PUSH(link->routes, (world_route){peer, to, to->opening, false});
            return NULL;
        }
    }
    return "the connection was refused";
}

static void mesh_forget(tac_mesh *mesh, uint32_t peer)
{
    world_link *link = link_of(mesh);
    for (size_t i = link->routes.count; i-- > 0;)
        if (link->routes.items[i].peer == peer)
            TAC_REMOVE(link->routes, i);
}

static bool mesh_send(tac_mesh *mesh, uint32_t peer, tactus_bytes label, tac_parcel *parcel)
{
    world_link *link = link_of(mesh);
    for (size_t i = 0; i < link->routes.count && !link->closed; i++) {
        const world_route *route = &link->routes.items[i];
        if (route->peer != peer || route->broken || route->opening != route->to->opening)
            continue;
        flight body = {link, route->to, {0}, {0}};
        tac_buffer_append(&body.label, label.data, label.size);
        tac_buffer_append(&body.message, parcel->bytes.data, parcel->bytes.size);
        TAC_PUSH(link->owner->in_flight, body);
        return true;
    }
    return false;
}

static bool mesh_receive(tac_mesh *mesh, tactus_bytes *label, tactus_bytes *message)
{
    world_link *link = link_of(mesh);
    release_flight(&link->landing);
    if (link->landed.count == 0)
        return false;
    link->landing = link->landed.items[0];
    TAC_REMOVE(link->landed, 0);
    *label = tac_buffer_bytes(&link->landing.label);
    *message = tac_buffer_bytes(&link->landing.message);
    return true;
}

static void mesh_flush(tac_mesh *mesh)
{
    (void)mesh;
}

static tac_loan *mesh_borrow(tac_mesh *mesh, tactus_bytes message)
{
    (void)mesh, (void)message;
    return NULL;
}

static uint32_t mesh_next_broken(tac_mesh *mesh)
{
    world_link *link = link_of(mesh);
    for (size_t i = 0; i < link->routes.count; i++) {
        world_route route = link->routes.items[i];
        if (route.broken) {
            TAC_REMOVE(link->routes, i);
            return route.peer;
        }
    }
    return 0;
}

static bool mesh_is_quiet(tac_mesh *mesh)
{
    return link_of(mesh)->landed.count == 0;
}

/* Of what it has sent, some is lost with it. */
static void mesh_close(tac_mesh *mesh)
{
    world_link *link = link_of(mesh);
    lose_flights(link->owner, &link->owner->in_flight, link, NULL, 2);
    lose_flights(link->owner, &link->owner->in_flight, NULL, link, 1);
    lose_flights(link->owner, &link->landed, NULL, NULL, 1);
    release_flight(&link->landing);
    link->routes.count = 0;
    link->address[0] = '\0';
    link->opening++;
}

static tactus_status open_mesh(tactus_federate *federate, const char *key, tac_mesh **mesh,
                               tac_error *error)
{
    static const tac_mesh_operations MESH = {
        mesh_connect, mesh_forget, mesh_send,        mesh_send,     mesh_flush,
        mesh_receive, mesh_borrow, mesh_next_broken, mesh_is_quiet, mesh_close};
    (void)error;
    world_link *link = (world_link *)federate->link;
    (void)snprintf(link->address, sizeof link->address, "%s/%u", key, federate->member->handle);
    link->mesh = (tac_mesh){&MESH, link->address, MESH_DESCRIPTOR};
    *mesh = &link->mesh;
    return TACTUS_OK;
}

void world_firewall(world_link *link)
{
    world *self = link->owner;
    link->firewalled = true;
    lose_flights(self, &self->in_flight, NULL, link, 2);
    for (size_t i = 0; i < self->links.count; i++)
        for (size_t j = 0; j < self->links.items[i]->routes.count; j++)
            self->links.items[i]->routes.items[j].broken |=
                self->links.items[i]->routes.items[j].to == link;
}

void world_slow_bodies(world *self, unsigned slowness)
{
    self->bodies_held = slowness == 0;
    self->body_slowness = slowness ? slowness : 1;
}

void world_lose_bodies(world_link *link)
{
    lose_flights(link->owner, &link->owner->in_flight, link, NULL, 1);
}

uint64_t world_bodies_landed(const world *self)
{
    return self->bodies_landed;
}

tactus_federate *world_connect(world *self, world_link **link)
{
    world_link *made = TAC_NEW(world_link);
    made->link = (tac_link){&OPERATIONS, TACTUS_LINK_TCP, NULL, {-1, -1}};
    made->owner = self;
    made->slowness = 1;
    made->session = tac_fedex_open(self->fedex, made, TACTUS_LINK_TCP);
    TAC_PUSH(self->links, made);
    tactus_federate *federate = tactus_federate_new();
    if (tac_federate_attach(federate, &made->link, TAC_NO_DEADLINE) != TACTUS_OK)
        abort();
    tac_client_of(federate)->open_mesh = open_mesh;
    made->federate = federate;
    if (link)
        *link = made;
    return federate;
}

void world_slow(world_link *link, unsigned slowness)
{
    link->slowness = slowness ? slowness : 1;
}

void world_hold_down(world_link *link, bool held)
{
    link->held_down = held;
}

void world_kill(world_link *link)
{
    truncate_to(&link->up, world_random(link->owner, link->up.count + 1));
    link_close(&link->link);
}

void world_forge_up(world_link *link, tactus_bytes batch)
{
    if (!link->closed)
        push(&link->up, batch);
}

void world_forge_down(world_link *link, tactus_bytes batch)
{
    push(&link->down, batch);
}

void world_watch_stalls(world *self, int64_t now, int64_t wait)
{
    tac_fedex_watch_stalls(self->fedex, now, wait);
    tac_fedex_settle(self->fedex);
}

void world_report(world *self, int64_t now)
{
    if (tac_fedex_next_report(self->fedex) <= now)
        tac_fedex_report(self->fedex, now);
    tac_fedex_settle(self->fedex);
}

size_t world_link_count(const world *self)
{
    return self->links.count;
}

tactus_federate *world_federate(const world *self, size_t index)
{
    return self->links.items[index]->closed ? NULL : self->links.items[index]->federate;
}

tac_fedex *world_fedex(const world *self)
{
    return self->fedex;
}

const char *world_warning(const world *self)
{
    return self->warning;
}
