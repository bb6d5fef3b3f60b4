/* What the federates do, each to the RTI and to the oracle. */
#include "sim/regions/regions_run.h"

#include <string.h>

int pick(const sailor *self, int limit)
{
    return (int)world_random(self->run->world, (uint64_t)limit);
}

static chart *chart_of(const sailor *self)
{
    return &self->run->charts[self->index];
}

static void set_ranges(sailor *self, int region, unsigned dimensions)
{
    for (int d = 0; d < DIMENSIONS; d++) {
        if (!(dimensions & BIT(d)))
            continue;
        int lower = pick(self, DIMENSION_SIZE),
            upper = lower + 1 + pick(self, DIMENSION_SIZE - lower);
        SUCCEEDS(self, tactus_set_range_bounds(self->federate, self->regions[region],
                                               self->run->dimensions[d],
                                               (tactus_range){(uint64_t)lower, (uint64_t)upper}));
        chart_of(self)->values[region][d] = BIT(upper) - BIT(lower);
    }
}

static unsigned dimensions_of(const sailor *self, int region)
{
    unsigned found = 0;
    for (int d = 0; d < DIMENSIONS; d++)
        found |= chart_of(self)->values[region][d] ? BIT(d) : 0;
    return found;
}

void make_region(sailor *self, int region)
{
    unsigned chosen = pick(self, 2) ? BIT(X) | BIT(Y) : 1 + (unsigned)pick(self, 7);
    tactus_dimension dimensions[DIMENSIONS];
    size_t count = 0;
    for (int d = DIMENSIONS; d-- > 0;)
        if (chosen & BIT(d))
            dimensions[count++] = self->run->dimensions[d];
    SUCCEEDS(self, tactus_create_region(self->federate, dimensions, count, &self->regions[region]));
    memset(chart_of(self)->values[region], 0, sizeof chart_of(self)->values[region]);
    set_ranges(self, region, chosen);
    SUCCEEDS(self, tactus_commit_region_modifications(self->federate, &self->regions[region], 1));
}

static unsigned subscribed_regions(const sailor *self)
{
    unsigned found = 0;
    for (int at = 0; at < CLASSES; at++)
        for (int a = 0; a < ATTRIBUTES; a++)
            found |= chart_of(self)->watched[at][a] | chart_of(self)->listened[at];
    return found;
}

static size_t list_regions(const sailor *self, unsigned mask, tactus_region *regions)
{
    size_t count = 0;
    for (int region = 0; region < REGIONS; region++)
        if (mask & BIT(region))
            regions[count++] = self->regions[region];
    return count;
}

static void move(sailor *self, unsigned allowed)
{
    unsigned moved = (unsigned)pick(self, BIT(REGIONS)) & allowed;
    for (int region = 0; region < REGIONS; region++)
        if (moved & BIT(region))
            set_ranges(self, region, dimensions_of(self, region));
    tactus_region regions[REGIONS];
    size_t count = list_regions(self, moved, regions);
    SUCCEEDS(self, tactus_commit_region_modifications(self->federate, regions, count));
}

static void replace_region(sailor *self)
{
    int region = pick(self, REGIONS);
    unsigned used = subscribed_regions(self);
    for (const ship *it = self->run->ships; it < self->run->ships + SHIPS; it++)
        for (int a = 0; it->afloat && a < ATTRIBUTES; a++)
            used |= it->regions[self->index][a];
    tactus_status status = tactus_delete_region(self->federate, self->regions[region]);
    region_require(self,
                   status == (used & BIT(region) ? TACTUS_REGION_IN_USE_FOR_UPDATE_OR_SUBSCRIPTION
                                                 : TACTUS_OK),
                   "use: a region can be deleted just when nothing uses it");
    if (status == TACTUS_OK)
        make_region(self, region);
}

static unsigned some_regions(const sailor *self, unsigned available)
{
    unsigned chosen = BIT(pick(self, REGIONS));
    chosen |= BIT(pick(self, REGIONS));
    for (int region = 0; region < REGIONS; region++)
        if (dimensions_of(self, region) & ~available)
            chosen &= ~BIT(region);
    return chosen;
}

int attribute_count(int class_index)
{
    return class_index == DERIVED ? ATTRIBUTES : PULL;
}

/* Random regions for the attributes of a class, as masks and as the services take them. */
typedef struct choice {
    unsigned regions[ATTRIBUTES];
    tactus_attribute_region pairs[ATTRIBUTES * REGIONS];
    size_t count;
} choice;

static choice choose(const sailor *self, int class_index)
{
    choice made = {0};
    for (int a = 0; a < attribute_count(class_index); a++) {
        made.regions[a] = pick(self, 4) ? some_regions(self, OF_ATTRIBUTE[a]) : 0;
        for (int region = 0; region < REGIONS; region++)
            if (made.regions[a] & BIT(region))
                made.pairs[made.count++] =
                    (tactus_attribute_region){self->regions[region], &self->run->attributes[a], 1};
    }
    return made;
}

static void change(unsigned *mask, unsigned bits, bool adding)
{
    *mask = adding ? *mask | bits : *mask & ~bits;
}

static void subscribe_to_ships(sailor *self)
{
    int at = pick(self, CLASSES);
    tactus_object_class handle = self->run->classes[at];
    if (pick(self, 4) == 0) {
        int a = pick(self, attribute_count(at));
        bool adding = pick(self, 3) == 0;
        SUCCEEDS(self, (adding ? tactus_subscribe_object_class_attributes
                               : tactus_unsubscribe_object_class_attributes)(
                           self->federate, handle, &self->run->attributes[a], 1));
        change(&chart_of(self)->plain[at], BIT(a), adding);
        return;
    }
    bool adding = pick(self, 2);
    choice made = choose(self, at);
    SUCCEEDS(self, (adding ? tactus_subscribe_object_class_attributes_with_regions
                           : tactus_unsubscribe_object_class_attributes_with_regions)(
                       self->federate, handle, made.pairs, made.count));
    for (int a = 0; a < ATTRIBUTES; a++)
        change(&chart_of(self)->watched[at][a], made.regions[a], adding);
}

static void subscribe_to_pings(sailor *self)
{
    int at = pick(self, CLASSES);
    tactus_interaction_class handle = self->run->interactions[at];
    bool adding = pick(self, 2);
    if (pick(self, 4) == 0) {
        SUCCEEDS(self, (adding ? tactus_subscribe_interaction_class
                               : tactus_unsubscribe_interaction_class)(self->federate, handle));
        chart_of(self)->hears[at] = adding;
        return;
    }
    unsigned chosen = some_regions(self, OF_INTERACTION[at]);
    tactus_region regions[REGIONS];
    size_t count = list_regions(self, chosen, regions);
    SUCCEEDS(self, (adding ? tactus_subscribe_interaction_class_with_regions
                           : tactus_unsubscribe_interaction_class_with_regions)(
                       self->federate, handle, regions, count));
    change(&chart_of(self)->listened[at], chosen, adding);
}

static void launch_or_sink(sailor *self)
{
    int index = pick(self, SHIPS);
    region_run *run = self->run;
    ship *it = &run->ships[index];
    if (it->afloat && run->keepers[index] == self->index && pick(self, 2)) {
        SUCCEEDS(self, tactus_delete_object_instance(self->federate, run->objects[index],
                                                     tactus_no_time(), NULL));
        it->afloat = self->knows[index] = false;
    } else if (!it->afloat) {
        *it = (ship){.afloat = true, .class_index = pick(self, CLASSES)};
        choice made = choose(self, it->class_index);
        SUCCEEDS(self, tactus_register_object_instance_with_regions(
                           self->federate, run->classes[it->class_index], made.pairs, made.count,
                           NULL, &run->objects[index]));
        memcpy(it->regions[self->index], made.regions, sizeof made.regions);
        for (int a = 0; a < ATTRIBUTES; a++)
            it->owners[a] = a < attribute_count(it->class_index) ? self->index : NOBODY;
        for (int other = 0; other < SAILORS; other++) {
            it->known_as[other] = other == self->index ? it->class_index : UNKNOWN;
            run->sailors[other].told[index] = 0;
        }
        run->keepers[index] = self->index;
        self->knows[index] = true;
    }
}

ship *some_ship(const sailor *self, tactus_object *object)
{
    for (int tries = 0; tries < 4; tries++) {
        int index = pick(self, SHIPS);
        *object = self->run->objects[index];
        if (self->knows[index])
            return &self->run->ships[index];
    }
    return NULL;
}

static void associate(sailor *self)
{
    tactus_object object;
    ship *it = some_ship(self, &object);
    if (!it)
        return;
    bool adding = pick(self, 2);
    choice made = choose(self, it->known_as[self->index]);
    SUCCEEDS(self, (adding ? tactus_associate_regions_for_updates
                           : tactus_unassociate_regions_for_updates)(self->federate, object,
                                                                     made.pairs, made.count));
    for (int a = 0; a < ATTRIBUTES; a++)
        change(&it->regions[self->index][a], made.regions[a], adding);
}

static void flip_switch(sailor *self)
{
    SUCCEEDS(self, (self->advised ? tactus_disable_attribute_scope_advisory_switch
                                  : tactus_enable_attribute_scope_advisory_switch)(self->federate));
    self->advised = !self->advised;
    memset(self->told, 0, sizeof self->told);
}

static void request_values(sailor *self)
{
    region_run *run = self->run;
    int at = pick(self, CLASSES);
    choice made = choose(self, at);
    SUCCEEDS(self,
             tactus_request_attribute_value_update_with_regions(
                 self->federate, run->classes[at], made.pairs, made.count, (tactus_bytes){0}));
    for (const ship *it = run->ships; it < run->ships + SHIPS; it++)
        for (int a = 0; it->afloat && it->class_index >= at && a < ATTRIBUTES; a++)
            if (is_updated_within(run->charts, it, a, self->index, made.regions[a]))
                run->sailors[it->owners[a]].due.provided[it - run->ships] |= BIT(a);
}

static void move_any(sailor *self)
{
    move(self, ~0U);
}

void act_alone(sailor *self)
{
    static void (*const ACTIONS[])(sailor *) = {
        move_any,       move_any,       subscribe_to_ships, subscribe_to_ships, subscribe_to_pings,
        launch_or_sink, launch_or_sink, associate,          associate,          change_owner,
        change_owner,   change_owner,   flip_switch,        request_values,     replace_region};
    ACTIONS[pick(self, sizeof ACTIONS / sizeof *ACTIONS)](self);
}

static void update(sailor *self)
{
    region_run *run = self->run;
    tactus_object object;
    const ship *it = some_ship(self, &object);
    uint8_t number = run->messages++;
    tactus_attribute_value values[ATTRIBUTES];
    size_t count = 0;
    unsigned sent = 0;
    for (int a = 0; it && a < ATTRIBUTES; a++) {
        if (it->owners[a] == self->index && pick(self, 4)) {
            values[count++] = (tactus_attribute_value){run->attributes[a], &number, 1};
            sent |= BIT(a);
        }
    }
    if (!sent)
        return;
    SUCCEEDS(self, tactus_update_attribute_values(self->federate, object, values, count,
                                                  tactus_int64(run->now + 1), NULL));
    for (int other = 0; other < SAILORS; other++) {
        int at = it->known_as[other];
        unsigned due = sent & attributes_in_scope(run->charts, it, other, at);
        run->sailors[other].due.reflected[number] = due;
        bool withheld = other != self->index && at != UNKNOWN && sent & ~due & BIT(PLACE) &&
                        run->charts[other].watched[at][PLACE];
        run->counts->withheld += withheld;
        run->counts->split += withheld && due & BIT(SOUND);
    }
}

static void ping(sailor *self)
{
    region_run *run = self->run;
    int at = pick(self, CLASSES);
    uint8_t number = run->messages++;
    tactus_send_options options = {.size = sizeof options, .user_tag = {&number, 1}};
    tactus_time time = tactus_int64(run->now + 1);
    unsigned chosen = some_regions(self, OF_INTERACTION[at]);
    tactus_region regions[REGIONS];
    size_t count = list_regions(self, chosen, regions);
    bool regional = pick(self, 4);
    SUCCEEDS(self, regional ? tactus_send_interaction_with_regions(self->federate,
                                                                   run->interactions[at], NULL, 0,
                                                                   regions, count, time, &options)
                            : tactus_send_interaction(self->federate, run->interactions[at], NULL,
                                                      0, time, &options));
    for (int other = 0; other < SAILORS; other++) {
        int as = received_class(chart_of(self), regional ? &chosen : NULL, at, &run->charts[other]);
        if (other != self->index && as != UNKNOWN)
            run->sailors[other].due.received[number] = BIT(as);
        run->counts->missed += as == UNKNOWN && run->charts[other].listened[at];
    }
}

/* The owners of one ship's attributes would race to show it, so only a sole owner moves. */
static bool shares_a_ship(const sailor *self)
{
    for (const ship *it = self->run->ships; it < self->run->ships + SHIPS; it++) {
        bool own = false, others = false;
        for (int a = 0; it->afloat && a < ATTRIBUTES; a++) {
            own |= it->owners[a] == self->index;
            others |= it->owners[a] != self->index && it->owners[a] != NOBODY;
        }
        if (own && others)
            return true;
    }
    return false;
}

void act_among_others(sailor *self)
{
    int action = pick(self, 6);
    if (action < 3)
        update(self);
    else if (action == 3)
        ping(self);
    else if (!shares_a_ship(self))
        move(self, ~subscribed_regions(self));
}
