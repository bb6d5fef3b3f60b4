/* The callbacks of the ownership simulation, each judged against what its federate has done. */
#include "sim/ownership/owners_state.h"

#include <string.h>

static view *view_of(trader *self, tactus_object object)
{
    int i = 0;
    while (i < MOST_WARES - 1 && self->market->wares[i].handle.id != object.id)
        i++;
    return &self->views[i];
}

static void react(trader *self)
{
    if (self != self->market->traders && !self->market->closing && pick(self->market, 3) == 0)
        trader_act(self);
}

static void on_discovery(tactus_federate *federate, const tactus_discovery *it, void *context)
{
    (void)federate;
    view *seen = view_of(context, it->object);
    trace_step(context, "discovers", seen, 0);
    demand(context, !seen->known, "discovery: it knows the object already");
    *seen = (view){.known = true, .class_index = it->object_class.id == class_at(1).id};
    react(context);
}

static void on_removal(tactus_federate *federate, const tactus_removal *it, void *context)
{
    (void)federate;
    trader *self = context;
    view *seen = view_of(self, it->object);
    trace_step(self, "removes", seen, 0);
    demand(self, seen->known && !(seen->owned & PRIVILEGE),
           "privilege: an object is removed that it does not know, or that it alone may delete");
    self->market->wares[seen - self->views].deleted = true;
    *seen = (view){0};
}

static void on_reflection(tactus_federate *federate, const tactus_reflection *it, void *context)
{
    (void)federate;
    trader *self = context;
    view *seen = view_of(self, it->object);
    stamp carried;
    memcpy(&carried, it->values[0].data, sizeof carried);
    uint32_t *last = &seen->last_seen[it->values[0].attribute.id - 1];
    demand(self, seen->known, "discovery: a reflection of an object that it does not know");
    if (!self->timed) {
        demand(self, carried.serial > *last, "order: update %u after %u", carried.serial, *last);
        *last = carried.serial;
    }
    if (self == self->market->traders)
        self->market->wares[seen - self->views].witnessed[carried.life]++;
}

/* Each judge changes the view, and returns the attributes for which the callback is allowed. */

static mask judge_offer(trader *self, view *seen, mask given)
{
    (void)given;
    return self->published[seen->class_index] & ~(seen->owned | seen->acquiring | seen->willing);
}

static mask judge_confirmation(trader *self, view *seen, mask given)
{
    (void)self;
    seen->asked |= given;
    return seen->divesting;
}

static mask judge_release(trader *self, view *seen, mask given)
{
    (void)self;
    seen->asked |= given;
    return seen->owned & ~seen->divesting;
}

static mask end_requests(view *seen, mask given, mask allowed)
{
    seen->acquiring &= ~given;
    seen->cancelling &= ~given;
    seen->willing &= ~given;
    return allowed;
}

static mask judge_notification(trader *self, view *seen, mask given)
{
    const market *all = self->market;
    for (int i = 0; i < all->trader_count; i++)
        demand(self, !(all->traders[i].views[seen - self->views].owned & given),
               "owners: it is given what federate %d owns", i);
    TALLY(self, WINS, 1);
    TALLY(self, LATE_CANCELLATIONS, (seen->cancelling & given) != 0);
    seen->owned |= given;
    return end_requests(seen, given, seen->acquiring | seen->willing);
}

static mask judge_refusal(trader *self, view *seen, mask given)
{
    TALLY(self, REFUSALS, 1);
    return end_requests(seen, given, (seen->acquiring & ~seen->cancelling) | seen->willing);
}

static mask judge_cancellation(trader *self, view *seen, mask given)
{
    TALLY(self, CANCELLATIONS, 1);
    return end_requests(seen, given, seen->cancelling);
}

static mask judge_turning_on(trader *self, view *seen, mask given)
{
    TALLY(self, ADVISORIES, 1);
    seen->turned_on ^= given;
    return self->advised ? seen->owned & seen->turned_on : 0;
}

static mask judge_turning_off(trader *self, view *seen, mask given)
{
    seen->turned_on ^= given;
    return self->advised ? seen->owned & ~seen->turned_on : 0;
}

static void judge(trader *self, const char *what, const tactus_object_attributes *about,
                  mask (*rule)(trader *self, view *seen, mask given))
{
    view *seen = view_of(self, about->object);
    mask given = 0;
    for (size_t i = 0; i < about->count; i++)
        given |= 1U << (about->attributes[i].id - 1);
    trace_step(self, what, seen, given);
    mask allowed = rule(self, seen, given);
    demand(self, seen->known && given && !(given & ~allowed) && !self->silenced,
           "unasked: a %s for %#x, where %#x is allowed", what, given, allowed);
    react(self);
}

#define JUDGED(name)                                                                               \
    static void on_##name(tactus_federate *federate, const tactus_object_attributes *about,        \
                          void *context)                                                           \
    {                                                                                              \
        (void)federate;                                                                            \
        judge(context, #name, about, judge_##name);                                                \
    }
JUDGED(offer)
JUDGED(confirmation)
JUDGED(release)
JUDGED(notification)
JUDGED(refusal)
JUDGED(cancellation)
JUDGED(turning_on)
JUDGED(turning_off)

static void on_owner(tactus_federate *federate, tactus_object object, tactus_attribute attribute,
                     tactus_federate_handle owner, void *context)
{
    (void)federate, (void)object, (void)attribute;
    ((trader *)context)->market->answer = owner;
}

static void on_grant(tactus_federate *federate, tactus_time time, void *context)
{
    (void)federate, (void)time;
    ((trader *)context)->advancing = false;
}

static void ignore_line(tactus_log_level level, const char *line, void *context)
{
    (void)level, (void)line, (void)context;
}

void trader_set_callbacks(trader *self)
{
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = self,
                                  .log = ignore_line,
                                  .discover_object_instance = on_discovery,
                                  .remove_object_instance = on_removal,
                                  .reflect_attribute_values = on_reflection,
                                  .time_advance_grant = on_grant,
                                  .request_attribute_ownership_assumption = on_offer,
                                  .request_divestiture_confirmation = on_confirmation,
                                  .request_attribute_ownership_release = on_release,
                                  .attribute_ownership_acquisition_notification = on_notification,
                                  .attribute_ownership_unavailable = on_refusal,
                                  .confirm_attribute_ownership_acquisition_cancellation =
                                      on_cancellation,
                                  .inform_attribute_ownership = on_owner,
                                  .turn_updates_on_for_object_instance = on_turning_on,
                                  .turn_updates_off_for_object_instance = on_turning_off};
    demand_status(self, tactus_set_callbacks(self->federate, &callbacks), TACTUS_OK);
}
