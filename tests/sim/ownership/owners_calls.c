/* The random calls of the ownership simulation, and the status that each must give. */
#include "sim/ownership/owners_state.h"

static const tactus_bytes NO_TAG;

typedef struct list {
    tactus_attribute items[ATTRIBUTES];
    size_t count;
} list;

/* A call about one object. */
typedef struct call {
    trader *self;
    view *seen;
    ware *object;
    mask chosen;
    list handles;
} call;

#define ARGUMENTS(it)                                                                              \
    (it)->self->federate, (it)->object->handle, (it)->handles.items, (it)->handles.count

static list list_of(mask attributes)
{
    list result = {0};
    for (uint32_t i = 0; i < ATTRIBUTES; i++)
        if (attributes >> i & 1)
            result.items[result.count++].id = i + 1;
    return result;
}

/* Mostly some of the `likely` attributes, and now and then any. Returns whether there are some. */
static bool choose(call *it, const char *what, mask likely)
{
    const market *all = it->self->market;
    it->chosen = (pick(all, 16) | (pick(all, 2) ? pick(all, 16) : 0)) &
                 (pick(all, 12) ? likely : attributes_of(it->seen->class_index));
    it->handles = list_of(it->chosen);
    if (it->chosen)
        trace_step(it->self, what, it->seen, it->chosen);
    return it->chosen;
}

static bool succeeds(const call *it, tactus_status given, tactus_status expected)
{
    demand_status(it->self, given, expected);
    return given == TACTUS_OK;
}

/* The status of an owner's call, which gives `status` if it has chosen any of `wrong`. */
static tactus_status as_owner(const call *it, mask wrong, tactus_status status)
{
    return it->chosen & ~it->seen->owned ? TACTUS_ATTRIBUTE_NOT_OWNED
           : it->chosen & wrong          ? status
                                         : TACTUS_OK;
}

static tactus_status as_acquirer(const call *it, mask wrong, tactus_status status)
{
    mask published = it->self->published[it->seen->class_index];
    return !published                     ? TACTUS_OBJECT_CLASS_NOT_PUBLISHED
           : it->chosen & ~published      ? TACTUS_ATTRIBUTE_NOT_PUBLISHED
           : it->chosen & it->seen->owned ? TACTUS_FEDERATE_OWNS_ATTRIBUTES
           : it->chosen & wrong           ? status
                                          : TACTUS_OK;
}

static void lose(view *seen, mask attributes)
{
    seen->owned &= ~attributes;
    seen->divesting &= ~attributes;
    seen->asked &= ~attributes;
    seen->turned_on &= ~attributes;
}

static void divest(call *it)
{
    if (choose(it, "divests", it->seen->owned) &&
        succeeds(it, tactus_unconditional_attribute_ownership_divestiture(ARGUMENTS(it)),
                 as_owner(it, 0, TACTUS_OK)))
        lose(it->seen, it->chosen);
}

static void negotiate(call *it)
{
    view *seen = it->seen;
    if (choose(it, "negotiates", seen->owned & ~seen->divesting) &&
        succeeds(it, tactus_negotiated_attribute_ownership_divestiture(ARGUMENTS(it), NO_TAG),
                 as_owner(it, seen->divesting, TACTUS_ATTRIBUTE_ALREADY_BEING_DIVESTED))) {
        seen->divesting |= it->chosen;
        seen->asked &= ~it->chosen;
    }
}

static tactus_status as_negotiator(const call *it)
{
    return as_owner(it, ~it->seen->divesting, TACTUS_ATTRIBUTE_DIVESTITURE_WAS_NOT_REQUESTED);
}

static void confirm(call *it)
{
    view *seen = it->seen;
    if (!choose(it, "confirms", seen->divesting & (seen->asked ? seen->asked : ~0U)))
        return;
    tactus_status status = tactus_confirm_divestiture(ARGUMENTS(it), NO_TAG);
    bool late = status == TACTUS_NO_ACQUISITION_PENDING;
    demand_status(it->self, late ? TACTUS_OK : status, as_negotiator(it));
    TALLY(it->self, LATE_CONFIRMATIONS, late);
    TALLY(it->self, CONFIRMATIONS, status == TACTUS_OK);
    if (status == TACTUS_OK)
        lose(seen, it->chosen);
}

static void cancel_negotiation(call *it)
{
    if (choose(it, "stops negotiating", it->seen->divesting) &&
        succeeds(it, tactus_cancel_negotiated_attribute_ownership_divestiture(ARGUMENTS(it)),
                 as_negotiator(it))) {
        it->seen->divesting &= ~it->chosen;
        it->seen->asked &= ~it->chosen;
    }
}

static void divest_if_wanted(call *it)
{
    const tactus_attribute *divested = NULL;
    size_t count = 0;
    if (choose(it, "divests if wanted", it->seen->owned))
        succeeds(it,
                 tactus_attribute_ownership_divestiture_if_wanted(ARGUMENTS(it), &divested, &count),
                 as_owner(it, 0, TACTUS_OK));
    for (size_t i = 0; i < count; i++) {
        demand(it->self, it->chosen >> (divested[i].id - 1) & 1, "unasked: a divestiture");
        lose(it->seen, 1U << (divested[i].id - 1));
    }
}

static void deny(call *it)
{
    if (choose(it, "denies", it->seen->asked) &&
        succeeds(it, tactus_attribute_ownership_release_denied(ARGUMENTS(it)),
                 as_owner(it, 0, TACTUS_OK)))
        it->seen->asked &= ~it->chosen;
}

static mask obtainable(const call *it)
{
    return it->self->published[it->seen->class_index] & ~it->seen->owned;
}

static void acquire(call *it)
{
    if (choose(it, "acquires", obtainable(it)) &&
        succeeds(it, tactus_attribute_ownership_acquisition(ARGUMENTS(it), NO_TAG),
                 as_acquirer(it, 0, TACTUS_OK))) {
        it->seen->acquiring |= it->chosen;
        it->seen->willing &= ~it->chosen;
    }
}

static void acquire_if_available(call *it)
{
    if (choose(it, "acquires if available", obtainable(it) & ~it->seen->acquiring) &&
        succeeds(it, tactus_attribute_ownership_acquisition_if_available(ARGUMENTS(it)),
                 as_acquirer(it, it->seen->acquiring, TACTUS_ATTRIBUTE_ALREADY_BEING_ACQUIRED)))
        it->seen->willing |= it->chosen;
}

static void cancel_acquisition(call *it)
{
    view *seen = it->seen;
    if (choose(it, "cancels", seen->acquiring) &&
        succeeds(it, tactus_cancel_attribute_ownership_acquisition(ARGUMENTS(it)),
                 it->chosen & seen->owned        ? TACTUS_ATTRIBUTE_ALREADY_OWNED
                 : it->chosen & ~seen->acquiring ? TACTUS_ATTRIBUTE_ACQUISITION_WAS_NOT_REQUESTED
                                                 : TACTUS_OK))
        seen->cancelling |= it->chosen;
}

static tactus_time soon(const trader *self)
{
    return tactus_int64(self->time + 1 + pick(self->market, 4));
}

static void update(call *it)
{
    trader *self = it->self;
    choose(it, "updates", it->seen->owned & ~PRIVILEGE);
    for (size_t i = 0; i < it->handles.count; i++) {
        stamp carried = {++self->market->serial, (uint32_t)self->life};
        tactus_attribute_value value = {it->handles.items[i], &carried, sizeof carried};
        if (!succeeds(it,
                      tactus_update_attribute_values(self->federate, it->object->handle, &value, 1,
                                                     soon(self), NULL),
                      it->seen->owned >> (value.attribute.id - 1) & 1 ? TACTUS_OK
                                                                      : TACTUS_ATTRIBUTE_NOT_OWNED))
            continue;
        it->object->sent[self->life]++;
        TALLY(self, LATE_UPDATES, it->object->deleted);
    }
}

static void delete_object(call *it)
{
    if (pick(it->self->market, 3))
        return;
    trace_step(it->self, "deletes", it->seen, 0);
    if (succeeds(it,
                 tactus_delete_object_instance(it->self->federate, it->object->handle,
                                               soon(it->self), NULL),
                 it->seen->owned & PRIVILEGE ? TACTUS_OK : TACTUS_DELETE_PRIVILEGE_NOT_HELD)) {
        it->object->deleted = true;
        *it->seen = (view){0};
    }
}

static void delete_locally(call *it)
{
    view *seen = it->seen;
    trace_step(it->self, "deletes locally", seen, 0);
    if (succeeds(it, tactus_local_delete_object_instance(it->self->federate, it->object->handle),
                 seen->owned                       ? TACTUS_FEDERATE_OWNS_ATTRIBUTES
                 : seen->acquiring | seen->willing ? TACTUS_OWNERSHIP_ACQUISITION_PENDING
                                                   : TACTUS_OK)) {
        TALLY(it->self, LOCAL_DELETES, 1);
        *seen = (view){0};
    }
}

void trader_subscribe(trader *self, int class_index, mask attributes, bool passive)
{
    list handles = list_of(attributes);
    trace_step(self, passive ? "subscribes passively" : "subscribes", NULL, attributes);
    demand_status(self,
                  (passive ? tactus_subscribe_object_class_attributes_passively
                           : tactus_subscribe_object_class_attributes)(
                      self->federate, class_at(class_index), handles.items, handles.count),
                  TACTUS_OK);
    self->subscribed[class_index] |= attributes;
    self->passive[class_index] =
        (self->passive[class_index] & ~attributes) | (passive ? attributes : 0);
}

static void unsubscribe(trader *self, int class_index, mask attributes)
{
    list handles = list_of(attributes);
    trace_step(self, "unsubscribes", NULL, attributes);
    demand_status(self,
                  tactus_unsubscribe_object_class_attributes(self->federate, class_at(class_index),
                                                             handles.items, handles.count),
                  TACTUS_OK);
    self->subscribed[class_index] &= ~attributes;
}

void trader_publish(trader *self, int class_index, mask attributes)
{
    list handles = list_of(attributes);
    trace_step(self, "publishes", NULL, attributes);
    demand_status(self,
                  tactus_publish_object_class_attributes(self->federate, class_at(class_index),
                                                         handles.items, handles.count),
                  TACTUS_OK);
    self->published[class_index] |=
        attributes | (attributes && !self->published[class_index] ? PRIVILEGE : 0);
}

static void unpublish(trader *self, int class_index, mask attributes)
{
    list handles = list_of(attributes);
    trace_step(self, "unpublishes", NULL, attributes);
    mask *published = &self->published[class_index];
    mask lost = *published & attributes;
    if (lost && !(*published & ~lost & ~PRIVILEGE))
        lost = *published;
    mask pending = 0;
    for (int i = 0; i < MOST_WARES; i++)
        if (self->views[i].class_index == class_index)
            pending |= (self->views[i].acquiring | self->views[i].willing) & lost;
    demand_status(self,
                  tactus_unpublish_object_class_attributes(self->federate, class_at(class_index),
                                                           handles.items, handles.count),
                  pending ? TACTUS_OWNERSHIP_ACQUISITION_PENDING : TACTUS_OK);
    if (pending)
        return;
    *published &= ~lost;
    for (int i = 0; i < MOST_WARES; i++)
        if (self->views[i].class_index == class_index)
            lose(&self->views[i], lost);
}

static void register_object(trader *self, int class_index)
{
    market *all = self->market;
    if (all->ware_count == MOST_WARES || !self->published[class_index])
        return;
    view *seen = &self->views[all->ware_count];
    *seen =
        (view){.known = true, .class_index = class_index, .owned = self->published[class_index]};
    trace_step(self, "registers", seen, seen->owned);
    demand_status(self,
                  tactus_register_object_instance(self->federate, class_at(class_index), NULL,
                                                  &all->wares[all->ware_count++].handle),
                  TACTUS_OK);
}

static void turn_switch(trader *self)
{
    trace_step(self, "turns its switch", NULL, 0);
    demand_status(self,
                  (self->advised
                       ? tactus_disable_attribute_relevance_advisory_switch
                       : tactus_enable_attribute_relevance_advisory_switch)(self->federate),
                  TACTUS_OK);
    self->advised = !self->advised;
    for (int i = 0; i < MOST_WARES; i++)
        self->views[i].turned_on = 0;
}

void trader_advance(trader *self, int64_t time)
{
    if (!self->timed || self->advancing || time <= self->time)
        return;
    self->advancing = true;
    self->time = time;
    demand_status(self, tactus_time_advance_request(self->federate, tactus_int64(time)), TACTUS_OK);
}

static void declare(trader *self)
{
    const market *all = self->market;
    int class_index = (int)pick(all, CLASSES);
    mask attributes = pick(all, 16) & attributes_of(class_index);
    switch (pick(all, 10)) {
    case 0: trader_subscribe(self, class_index, attributes, pick(all, 2)); break;
    case 1: unsubscribe(self, class_index, attributes); break;
    case 2: trader_publish(self, class_index, attributes); break;
    case 3: unpublish(self, class_index, attributes); break;
    case 4: turn_switch(self); break;
    case 5:
        if (pick(all, 2 + (unsigned)all->ware_count * 3) == 0)
            register_object(self, class_index);
        break;
    case 6:
        self->silenced = true;
        demand_status(self, tactus_disable_callbacks(self->federate), TACTUS_OK);
        break;
    default: trader_advance(self, self->time + 1 + pick(all, 3));
    }
}

void trader_act(trader *self)
{
    static void (*const CALLS[])(call * it) = {divest,
                                               negotiate,
                                               confirm,
                                               confirm,
                                               cancel_negotiation,
                                               divest_if_wanted,
                                               deny,
                                               acquire,
                                               acquire,
                                               acquire_if_available,
                                               cancel_acquisition,
                                               update,
                                               update,
                                               update,
                                               delete_object,
                                               delete_locally};
    market *all = self->market;
    if (all->ware_count == 0) {
        register_object(self, (int)pick(all, CLASSES));
        return;
    }
    unsigned index = pick(all, (unsigned)all->ware_count);
    call it = {self, &self->views[index], &all->wares[index]};
    if (!it.seen->known || pick(all, 5) == 0)
        declare(self);
    else
        CALLS[pick(all, sizeof CALLS / sizeof *CALLS)](&it);
}
