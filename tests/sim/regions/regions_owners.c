/* Every way in which an attribute changes hands, each done to the RTI and to the oracle. */
#include "sim/regions/regions_run.h"

#include <string.h>

static const tactus_bytes NO_TAG;

static void pass(sailor *self, ship *it, int a, int heir)
{
    it->owners[a] = heir;
    it->regions[self->index][a] = 0;
    self->run->counts->handed_over += heir != NOBODY;
}

static void divest_all(sailor *self, ship *it, tactus_object object)
{
    SUCCEEDS(self,
             tactus_unconditional_attribute_ownership_divestiture(self->federate, object, NULL, 0));
    for (int a = 0; a < ATTRIBUTES; a++)
        if (it->owners[a] == self->index)
            pass(self, it, a, NOBODY);
    int *keeper = &self->run->keepers[it - self->run->ships];
    *keeper = *keeper == self->index ? NOBODY : *keeper;
}

static void unpublish(sailor *self, int at, int a)
{
    region_run *run = self->run;
    SUCCEEDS(self, tactus_unpublish_object_class_attributes(self->federate, run->classes[at],
                                                            &run->attributes[a], 1));
    SUCCEEDS(self, tactus_publish_object_class_attributes(self->federate, run->classes[at],
                                                          &run->attributes[a], 1));
    for (ship *it = run->ships; it < run->ships + SHIPS; it++)
        if (it->afloat && it->known_as[self->index] == at && it->owners[a] == self->index)
            pass(self, it, a, NOBODY);
}

/* The attribute is never without an owner. */
static void hand_over(sailor *self, ship *it, tactus_object object, int a)
{
    const sailor *heir = &self->run->sailors[pick(self, SAILORS)];
    int at = it->known_as[heir->index];
    if (heir == self || at == UNKNOWN || a >= attribute_count(at))
        return;
    const tactus_attribute *attribute = &self->run->attributes[a];
    int way = pick(self, 3);
    if (way == 0)
        SUCCEEDS(self, tactus_negotiated_attribute_ownership_divestiture(self->federate, object,
                                                                         attribute, 1, NO_TAG));
    SUCCEEDS(heir,
             tactus_attribute_ownership_acquisition(heir->federate, object, attribute, 1, NO_TAG));
    world_settle(self->run->world);
    SUCCEEDS(self,
             way == 0   ? tactus_confirm_divestiture(self->federate, object, attribute, 1, NO_TAG)
             : way == 1 ? tactus_attribute_ownership_divestiture_if_wanted(self->federate, object,
                                                                           attribute, 1, NULL, NULL)
                        : tactus_unconditional_attribute_ownership_divestiture(
                              self->federate, object, attribute, 1));
    pass(self, it, a, heir->index);
    self->run->counts->passed_on++;
}

static void give_up(sailor *self, ship *it, tactus_object object, int a)
{
    switch (pick(self, 8)) {
    case 0: divest_all(self, it, object); break;
    case 1: unpublish(self, it->known_as[self->index], a); break;
    case 2:
    case 3:
        SUCCEEDS(self, tactus_unconditional_attribute_ownership_divestiture(
                           self->federate, object, &self->run->attributes[a], 1));
        pass(self, it, a, NOBODY);
        break;
    default: hand_over(self, it, object, a);
    }
}

/* Associations that it has made ahead of an acquisition go too. */
static void delete_locally(sailor *self, ship *it, tactus_object object)
{
    ptrdiff_t index = it - self->run->ships;
    for (int a = 0; a < ATTRIBUTES; a++)
        if (it->owners[a] == self->index || self->run->keepers[index] == self->index)
            return;
    SUCCEEDS(self, tactus_local_delete_object_instance(self->federate, object));
    it->known_as[self->index] = UNKNOWN;
    memset(it->regions[self->index], 0, sizeof it->regions[self->index]);
    self->knows[index] = false;
    self->told[index] = 0;
}

void change_owner(sailor *self)
{
    tactus_object object;
    ship *it = some_ship(self, &object);
    if (!it)
        return;
    region_run *run = self->run;
    int a = pick(self, attribute_count(it->known_as[self->index]));
    if (run->keepers[it - run->ships] == NOBODY && pick(self, 2)) {
        SUCCEEDS(self, tactus_attribute_ownership_acquisition_if_available(self->federate, object,
                                                                           &run->privilege, 1));
        run->keepers[it - run->ships] = self->index;
    } else if (it->owners[a] == self->index) {
        give_up(self, it, object, a);
    } else if (it->owners[a] == NOBODY) {
        SUCCEEDS(self, tactus_attribute_ownership_acquisition_if_available(self->federate, object,
                                                                           &run->attributes[a], 1));
        it->owners[a] = self->index;
        run->counts->handed_over++;
    } else if (pick(self, 2)) {
        delete_locally(self, it, object);
    }
}

void abandon_ships(region_run *run, int index, bool deleting)
{
    for (ship *it = run->ships; it < run->ships + SHIPS; it++) {
        int *keeper = &run->keepers[it - run->ships];
        if (it->afloat && *keeper == index) {
            it->afloat = !deleting;
            run->counts->orphaned += !deleting;
            *keeper = NOBODY;
        }
        it->known_as[index] = UNKNOWN;
        memset(it->regions[index], 0, sizeof it->regions[index]);
        for (int a = 0; a < ATTRIBUTES; a++)
            it->owners[a] = it->owners[a] == index ? NOBODY : it->owners[a];
    }
}
