#include "save/traveller.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char MODEL[] =
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><objects><objectClass>"
    "<name>HLAobjectRoot</name><objectClass><name>Ship</name><attribute><name>cargo</name>"
    "<order>TimeStamp</order></attribute></objectClass></objectClass></objects>"
    "<interactions><interactionClass><name>HLAinteractionRoot</name>"
    "<interactionClass><name>Letter</name><order>TimeStamp</order>"
    "<dimensions><dimension>X</dimension></dimensions>"
    "<parameter><name>record</name></parameter></interactionClass></interactionClass>"
    "</interactions><dimensions><dimension><name>X</name><upperBound>4</upperBound></dimension>"
    "</dimensions></objectModel>";

/* The model is the federation's only one, so these are the same everywhere. */
static tactus_object_class ship_class;
static tactus_attribute cargo;
static tactus_interaction_class letter;
static tactus_parameter record;

tactus_fom *traveller_model(void)
{
    tactus_fom *fom = tactus_fom_new();
    tactus_fom_load_text(fom, MODEL, strlen(MODEL), "travel.xml");
    return fom;
}

tactus_fom *traveller_model_with_other_handles(void)
{
    static const char FIRST[] =
        "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><objects><objectClass>"
        "<name>HLAobjectRoot</name><objectClass><name>Port</name><attribute><name>depth</name>"
        "</attribute></objectClass></objectClass></objects>"
        "<interactions><interactionClass><name>HLAinteractionRoot</name>"
        "<interactionClass><name>Storm</name><parameter><name>force</name></parameter>"
        "</interactionClass></interactionClass></interactions>"
        "<dimensions><dimension><name>Y</name><upperBound>1</upperBound></dimension>"
        "</dimensions></objectModel>";
    tactus_fom *fom = tactus_fom_new();
    tactus_fom_load_text(fom, FIRST, strlen(FIRST), "first.xml");
    tactus_fom_load_text(fom, MODEL, strlen(MODEL), "travel.xml");
    return fom;
}

static void demand(traveller *self, bool holds, const char *rule)
{
    if (!holds && !*self->fault)
        (void)snprintf(self->fault, sizeof self->fault, "%s", rule);
}

static void succeed(traveller *self, tactus_status status)
{
    demand(self, status == TACTUS_OK, tactus_error_message(self->rti));
}

__attribute__((format(printf, 3, 4))) static void note(traveller *self, tactus_time time,
                                                       const char *format, ...)
{
    char text[100];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    demand(self, !self->stopped, "a callback has come in the midst of a save or a restore");
    demand(self, time.i64 >= self->last_time, "time has gone back");
    demand(self, self->length + 2 * sizeof text < JOURNAL_SIZE, "the journal is full");
    self->last_time = time.i64;
    if (!*self->fault)
        self->length += (size_t)snprintf(self->journal + self->length, 2 * sizeof text,
                                         "%" PRId64 " %s;", time.i64, text);
}

static int64_t roll(traveller *self, uint64_t limit)
{
    self->state.dice = self->state.dice * 6364136223846793005U + 1442695040888963407U;
    return (int64_t)((self->state.dice >> 33) % limit);
}

static tactus_time later(traveller *self, int64_t now)
{
    return tactus_int64(now + self->state.lookahead + roll(self, 9));
}

/* A letter holds only a data id, and every other one goes to the sender's region alone. */
static void write_letter(traveller *self, int64_t now)
{
    uint64_t id = 0, words = ++self->state.made;
    tactus_store_record stored = {.size = sizeof stored, .data = {&words, sizeof words}};
    succeed(self, tactus_store_put(self->rti, &stored, &id));
    tactus_parameter_value value = {record, &id, sizeof id};
    tactus_time time = later(self, now);
    if (roll(self, 2))
        succeed(self, tactus_send_interaction(self->rti, letter, &value, 1, time, NULL));
    else
        succeed(self, tactus_send_interaction_with_regions(self->rti, letter, &value, 1,
                                                           &self->state.region, 1, time, NULL));
}

static void request(traveller *self, int64_t now)
{
    if (roll(self, 2))
        succeed(self,
                tactus_time_advance_request(self->rti, tactus_int64(now + 1 + roll(self, 6))));
    else
        succeed(self, tactus_next_message_request(self->rti, tactus_int64(now + 9)));
}

static void act(traveller *self, int64_t now)
{
    if (roll(self, 3) == 0)
        write_letter(self, now);
    if (!self->state.ship.id)
        succeed(self,
                tactus_register_object_instance(self->rti, ship_class, NULL, &self->state.ship));
    int64_t load = roll(self, 100);
    succeed(self, tactus_update_attribute_values(self->rti, self->state.ship,
                                                 &(tactus_attribute_value){cargo, &load, 1}, 1,
                                                 later(self, now), NULL));
    if (roll(self, 8) == 0) {
        succeed(self,
                tactus_delete_object_instance(self->rti, self->state.ship, later(self, now), NULL));
        self->state.ship.id = 0;
    }
    request(self, now);
}

static void on_grant(tactus_federate *rti, tactus_time time, void *context)
{
    traveller *self = context;
    note(self, time, "grant");
    if (time.i64 < JOURNEY_END) {
        act(self, time.i64);
        return;
    }
    self->arrived = true;
    succeed(self, tactus_disable_time_regulation(rti));
    succeed(self, tactus_synchronization_point_achieved(rti, "home", true));
}

static void on_letter(tactus_federate *rti, const tactus_interaction *it, void *context)
{
    uint64_t id, words = 0;
    const tactus_store_record *stored = NULL;
    memcpy(&id, it->values->data, sizeof id);
    succeed(context, tactus_store_fetch(rti, id, &stored));
    if (stored)
        memcpy(&words, stored->data.data, sizeof words);
    note(context, it->time, "letter %" PRIu64 " of %u", words, it->sender.id);
}

static void on_reflection(tactus_federate *rti, const tactus_reflection *it, void *context)
{
    const char *name = "";
    succeed(context, tactus_get_object_instance_name(rti, it->object, &name));
    note(context, it->time, "%s has %d", name, *(const char *)it->values->data);
}

static void on_removal(tactus_federate *rti, const tactus_removal *it, void *context)
{
    (void)rti;
    note(context, it->time, "%s sinks", it->name);
}

static void on_synchronized(tactus_federate *rti, const char *label,
                            const tactus_federate_handle *failed, size_t count, void *context)
{
    (void)rti, (void)label, (void)failed, (void)count;
    ((traveller *)context)->synchronized = true;
}

static void on_save(tactus_federate *rti, const char *label, tactus_time time, void *context)
{
    (void)label, (void)time;
    traveller *self = context;
    self->stopped = true;
    self->saved_at = self->length;
    succeed(self, tactus_federate_save_begun(rti));
    succeed(self,
            tactus_federate_save_complete(rti, (tactus_bytes){&self->state, sizeof self->state}));
}

static void on_saved(tactus_federate *rti, const char *label, void *context)
{
    (void)rti, (void)label;
    traveller *self = context;
    self->stopped = false;
    self->saved = true;
}

static void on_not_saved(tactus_federate *rti, const char *label, tactus_save_failure reason,
                         const char *message, void *context)
{
    (void)rti, (void)label, (void)reason;
    demand(context, false, message);
}

static void on_restore(tactus_federate *rti, const tactus_restoration *saved, void *context)
{
    traveller *self = context;
    self->stopped = true;
    demand(self, saved->advancing && saved->state.size == sizeof self->state,
           "the restoration is not of what was saved");
    succeed(self, tactus_federate_restore_complete(rti));
}

static void on_restored(tactus_federate *rti, const tactus_restoration *saved, void *context)
{
    (void)rti;
    traveller *self = context;
    memcpy(&self->state, saved->state.data, sizeof self->state);
    self->stopped = self->arrived = false;
    self->restored = true;
    self->last_time = saved->time.i64;
    self->journal[self->length = 0] = '\0';
}

static void declare(traveller *self, char place)
{
    tactus_federate *rti = self->rti;
    tactus_dimension x;
    succeed(self, tactus_get_object_class_handle(rti, "Ship", &ship_class));
    succeed(self, tactus_get_attribute_handle(rti, ship_class, "cargo", &cargo));
    succeed(self, tactus_get_interaction_class_handle(rti, "Letter", &letter));
    succeed(self, tactus_get_parameter_handle(rti, letter, "record", &record));
    succeed(self, tactus_get_dimension_handle(rti, "X", &x));
    succeed(self, tactus_publish_object_class_attributes(rti, ship_class, NULL, 0));
    succeed(self, tactus_subscribe_object_class_attributes(rti, ship_class, NULL, 0));
    succeed(self, tactus_publish_interaction_class(rti, letter));
    tactus_region *region = &self->state.region;
    uint64_t lower = (uint64_t)place % 3;
    succeed(self, tactus_create_region(rti, &x, 1, region));
    succeed(self, tactus_set_range_bounds(rti, *region, x, (tactus_range){lower, lower + 2}));
    succeed(self, tactus_commit_region_modifications(rti, region, 1));
    succeed(self, tactus_subscribe_interaction_class_with_regions(rti, letter, region, 1));
}

void traveller_join(traveller *self, tactus_federate *rti, const char *name, uint64_t seed)
{
    memset(self, 0, offsetof(traveller, journal) + 1);
    self->rti = rti;
    self->state.dice = seed * 256 + (uint8_t)*name;
    self->state.lookahead = 1 + roll(self, 4);
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = self,
                                  .time_advance_grant = on_grant,
                                  .receive_interaction = on_letter,
                                  .reflect_attribute_values = on_reflection,
                                  .remove_object_instance = on_removal,
                                  .federation_synchronized = on_synchronized,
                                  .initiate_federate_save = on_save,
                                  .federation_saved = on_saved,
                                  .federation_not_saved = on_not_saved,
                                  .initiate_federate_restore = on_restore,
                                  .federation_restored = on_restored};
    tactus_setup setup = {.size = sizeof setup,
                          .name = name,
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_int64(self->state.lookahead)};
    succeed(self, tactus_join(rti, &setup, 60));
    declare(self, *name);
    succeed(self, tactus_register_federation_synchronization_point(rti, "home", (tactus_bytes){0},
                                                                   NULL, 0));
}

void traveller_set_out(traveller *self)
{
    if (!self->restored)
        act(self, 0);
}
