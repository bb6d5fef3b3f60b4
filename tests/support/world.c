#include "support/world.h"

#include "base/loan.h"
#include "federate/core/member.h"
#include "federate/io/connection.h"
#include "fedex/server/assembly.h"
#include "link/link.h"
#include "link/tcp/mesh.h"
#include "support/galt_audit.h"
#include "support/world_relay.h"

#include <stdio.h>

/* No real descriptor, and not the -1 of a wait that leaves the direct routes out. */
enum { MESH_DESCRIPTOR = -2 };

/* A world with large messages counts nearly any as one. */
enum { RELAYS = 2, LEAST_LARGE_VALUES = 4, LEAST_LARGE_FRAME = 22 };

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
    world_outlet outlet;
    tac_session *session; /* unless it has a relay */
    world_relay *relay;
    uint32_t slot;
    bool open; /* until its other end has closed it */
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
    world_relay relays[RELAYS];
    unsigned features;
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

static void output(world_outlet *outlet, tactus_bytes batch, bool last)
{
    world_link *link = (world_link *)((char *)outlet - offsetof(world_link, outlet));
    if (!link->closed && batch.size)
        batches_push(&link->down, batch);
    link->open &= !last;
}

static void keep_warning(tactus_log_level level, const char *line, void *context)
{
    world *self = context;
    if (level == TACTUS_LOG_WARNING)
        (void)snprintf(self->warning, sizeof self->warning, "%s", line);
}

world *world_new(uint64_t seed)
{
    return world_with(seed, (seed % 3 == 2 ? WORLD_RELAYS : 0) | (seed % 4 == 3 ? WORLD_LARGE : 0));
}

world *world_with(uint64_t seed, unsigned features)
{
    world *self = TAC_NEW(world);
    self->random = seed;
    self->body_slowness = 1;
    self->fedex = tac_fedex_new("", (tac_log){keep_warning, self}, world_output);
    self->features = features;
    if (features & WORLD_LARGE)
        tac_fedex_share_large(self->fedex, world_share, LEAST_LARGE_FRAME);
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
        batches_truncate(&link->up, 0);
        batches_truncate(&link->down, 0);
        TAC_RELEASE(link->routes);
        TAC_RELEASE(link->landed);
        TAC_RELEASE(link->up);
        TAC_RELEASE(link->down);
        tac_buffer_release(&link->read);
        free(link);
    }
    lose_flights(self, &self->in_flight, NULL, NULL, 1);
    for (size_t i = 0; i < RELAYS; i++)
        world_relay_release(&self->relays[i]);
    TAC_RELEASE(self->in_flight);
    TAC_RELEASE(self->links);
    free(self);
}

static bool can_move_up(const world_link *link)
{
    return link->open && (link->up.count || link->closed);
}

static bool can_move_down(const world_link *link)
{
    return link->arrived < link->down.count && !link->held_down;
}

static void move_up(world_link *link)
{
    link->owner->unsettled = true;
    if (link->up.count == 0) {
        if (link->relay)
            tac_relay_close(link->relay->relay, link->slot, NULL);
        else
            tac_fedex_close(link->session, NULL);
        link->open = false;
        return;
    }
    tac_buffer batch = batches_pop(&link->up);
    if (link->relay)
        tac_relay_carry(link->relay->relay, link->slot, tac_buffer_bytes(&batch));
    else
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

static bool step_relays(world *self, uint64_t *total)
{
    world_relay *chosen = NULL;
    world_relay_move chosen_move = RELAY_FLUSHES;
    for (world_relay *relay = self->relays; relay < self->relays + RELAYS; relay++)
        for (world_relay_move move = 0; relay->session && move < RELAY_MOVES; move++)
            if (world_relay_can(relay, move) && picks(self, total, 1))
                chosen = relay, chosen_move = move;
    if (chosen)
        world_relay_make(chosen, chosen_move);
    self->unsettled |= chosen && chosen_move == RELAY_UP;
    return chosen;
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
    bool lands =
        self->in_flight.count && !self->bodies_held && picks(self, &total, self->body_slowness);
    if (step_relays(self, &total))
        return true;
    if (lands) {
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

/* Now and then it fails, as a real one may. */
static bool link_send_large(tac_link *base, const tactus_bytes *pieces, size_t count)
{
    world_link *link = (world_link *)base;
    if (world_random(link->owner, 8) == 0)
        return false;
    tac_buffer batch = {0};
    for (size_t i = 0; i < count; i++)
        tac_buffer_append(&batch, pieces[i].data, pieces[i].size);
    world_forge_up(link, tac_buffer_bytes(&batch));
    tac_buffer_release(&batch);
    return true;
}

typedef struct lent_batch {
    tac_loan loan;
    tac_buffer bytes;
} lent_batch;

static void end_loan(tac_loan *loan)
{
    tac_buffer_release(&((lent_batch *)loan)->bytes);
    free(loan);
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
        if (!link->open && link->down.count == 0)
            base->lost = "the executive has closed the link";
        return false;
    }
    tac_buffer_release(&link->read);
    link->read = batches_pop(&link->down);
    link->arrived--;
    *batch = tac_buffer_bytes(&link->read);
    if (base->least_large) {
        lent_batch *lent = TAC_NEW(lent_batch);
        *lent = (lent_batch){{end_loan, batch->size}, link->read};
        link->read = (tac_buffer){0};
        base->loan = &lent->loan;
    }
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
    batches_truncate(&link->down, 0);
    base->lost = "the federate has been killed";
}

static const tac_link_operations OPERATIONS = {.send = link_send,
                                               .send_large = link_send_large,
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

/* Of each five links, three share a relay, one has another, and one has none. */
static void open_link(world *self, world_link *link)
{
    static const size_t RELAY_OF[] = {0, 0, 1, 0, RELAYS};
    size_t index = self->features & WORLD_RELAYS ? RELAY_OF[self->links.count % 5] : RELAYS;
    bool large = self->features & WORLD_LARGE;
    link->link.least_large = large ? LEAST_LARGE_VALUES : 0;
    link->outlet.take = output;
    link->open = true;
    if (index == RELAYS) {
        link->session = tac_fedex_open(self->fedex, &link->outlet, TACTUS_LINK_TCP);
        return;
    }
    link->relay = &self->relays[index];
    if (!link->relay->relay)
        world_relay_open(link->relay, self->fedex, large ? LEAST_LARGE_FRAME : SIZE_MAX);
    link->slot = tac_relay_open(link->relay->relay, &link->outlet);
}

void world_kill_relay(world_link *link)
{
    world *self = link->owner;
    world_relay *relay = link->relay;
    batches_truncate(&relay->up, world_random(self, relay->up.count + 1));
    while (relay->up.count)
        world_relay_make(relay, RELAY_UP);
    tac_fedex_close(relay->session, NULL);
    self->unsettled = true;
    world_relay_release(relay);
    *relay = (world_relay){0};
    for (size_t i = 0; i < self->links.count; i++)
        self->links.items[i]->open &= self->links.items[i]->relay != relay;
}

uint64_t world_bytes_to_relay(const world_link *link)
{
    return link->relay->bytes_down;
}

tactus_federate *world_connect(world *self, world_link **link)
{
    world_link *made = TAC_NEW(world_link);
    made->link = (tac_link){&OPERATIONS, TACTUS_LINK_TCP, NULL, {-1, -1}};
    made->owner = self;
    made->slowness = 1;
    open_link(self, made);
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
    batches_truncate(&link->up, world_random(link->owner, link->up.count + 1));
    link_close(&link->link);
}

void world_forge_up(world_link *link, tactus_bytes batch)
{
    if (!link->closed)
        batches_push(&link->up, batch);
}

void world_forge_down(world_link *link, tactus_bytes batch)
{
    batches_push(&link->down, batch);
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
