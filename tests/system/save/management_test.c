/* What the management object model tells of saves. */
#include "save/support.h"

#include <stdio.h>

SAVE_SUITE(management);

enum { NEXT_NAME, LAST_NAME, NEXT_TIME, LAST_TIME, WATCHED };

static tactus_attribute watched[WATCHED];
static char shown[WATCHED][TACTUS_TIME_TEXT_SIZE];

static void on_reflection(tactus_federate *federate, const tactus_reflection *it, void *context)
{
    (void)federate, (void)context;
    for (size_t i = 0; i < it->count; i++) {
        int index = 0;
        while (index < WATCHED - 1 && watched[index].id != it->values[i].attribute.id)
            index++;
        tactus_decoder decoder = tactus_decoder_start(it->values[i].data, it->values[i].size);
        if (index < NEXT_TIME) {
            tactus_read_unicode_string(&decoder, shown[index], sizeof *shown);
        } else {
            tactus_time time = tactus_read_logical_time(&decoder, TACTUS_TIME_FLOAT64);
            (void)snprintf(shown[index], sizeof *shown, "%g", time.type ? time.f64 : NAN);
        }
        OK(tactus_decoder_finish(&decoder));
    }
}

static const char *saves(tactus_federate *manager)
{
    static char line[2 * sizeof shown];
    told(manager);
    (void)snprintf(line, sizeof line, "next %.9s@%.9s, last %.9s@%.9s", shown[NEXT_NAME],
                   shown[NEXT_TIME], shown[LAST_NAME], shown[LAST_TIME]);
    return line;
}

static tactus_federate *join_manager(void)
{
    tactus_federate *manager = taking_part(joined("manager", 0));
    manager->callbacks.reflect_attribute_values = on_reflection;
    tactus_object_class federation;
    OK(tactus_get_object_class_handle(manager, "HLAfederation", &federation));
    const char *const *names =
        NAMES("HLAnextSaveName", "HLAlastSaveName", "HLAnextSaveTime", "HLAlastSaveTime");
    for (int i = 0; i < WATCHED; i++)
        OK(tactus_get_attribute_handle(manager, federation, names[i], &watched[i]));
    OK(tactus_subscribe_object_class_attributes(manager, federation, watched, WATCHED));
    OK(tactus_request_class_attribute_value_update(manager, federation, NULL, 0, NO_TAG));
    return manager;
}

Test(management, the_next_and_the_last_save_are_reflected_as_they_change)
{
    tactus_federate *a = taking_part(joined("a", CONSTRAINED));
    tactus_federate *manager = join_manager();
    IS(saves(manager), "next @nan, last @nan");
    OK(tactus_request_federation_save(a, "never", AT(9)));
    IS(saves(manager), "next never@9, last @nan");
    OK(tactus_abort_federation_save(a));
    IS(saves(manager), "next @nan, last @nan");
    OK(tactus_request_federation_save(a, "five", AT(5)));
    OK(tactus_time_advance_request(a, AT(7)));
    outcome(ALL(a, manager));
    hand_over(a, "a");
    hand_over(manager, "manager");
    IS(outcome(ALL(manager, a)), "saved five");
    IS(saves(manager), "next @nan, last five@5");
    OK(tactus_disable_time_constrained(a));
    save_all("now", ALL(a, manager));
    IS(saves(manager), "next @nan, last now@nan");
    restore_all("five", ALL(a, manager));
    IS(saves(manager), "next @nan, last five@5");
}

Test(management, a_restored_object_still_counts_once_and_by_its_registered_class)
{
    tactus_federate *a = taking_part(joined("a", PUBLISHES));
    tactus_federate *b = taking_part(joined("b", SUBSCRIBES));
    tactus_object van = named_object(a, car, "van"), bus = named_object(a, car, "bus");
    OK(update(a, bus, label, "x", UNTIMED));
    heard(b);
    OK(tactus_unsubscribe_object_class_attributes(b, vehicle, NULL, 0));
    OK(tactus_local_delete_object_instance(b, bus));
    save_all("both", ALL(a, b));
    restore_all("both", ALL(a, b));
    OK(tactus_subscribe_object_class_attributes(b, vehicle, NULL, 0));
    heard(b);
    OK(update(a, van, label, "y", UNTIMED));
    OK(update(a, bus, label, "z", UNTIMED));
    heard(b);
    const uint64_t *counts = b->member->tallies.by_class.items[car.id].counts;
    CHECK(counts[TAC_REFLECTIONS_RECEIVED] == 3 && counts[TAC_OBJECTS_REFLECTED] == 2);
}
