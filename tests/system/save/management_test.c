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

/* `flag` is the name of a parameter that is to be true, or null. */
static void order(tactus_federate *manager, const char *name, tactus_federate *subject,
                  const char *flag)
{
    tactus_interaction_class handle;
    uint8_t id[TACTUS_ENCODED_HANDLE_SIZE];
    tactus_encoder encoder = tactus_encoder_start(id, sizeof id);
    tactus_write_handle(&encoder, handle_of(subject).id);
    tactus_parameter_value values[] = {{{0}, id, sizeof id}, {{0}, "\0\0\0\1", 4}};
    OK(tactus_get_interaction_class_handle(manager, name, &handle));
    OK(tactus_get_parameter_handle(manager, handle, "HLAfederate", &values[0].parameter));
    if (flag)
        OK(tactus_get_parameter_handle(manager, handle, flag, &values[1].parameter));
    OK(tactus_publish_interaction_class(manager, handle));
    OK(tactus_send_interaction(manager, handle, values, flag ? 2 : 1, UNTIMED, NULL));
    flush(manager);
}

Test(management, a_manager_completes_a_save_for_a_federate_and_that_keeps_its_switches)
{
    tactus_federate *a = taking_part(joined("a", 0));
    tactus_federate *manager = taking_part(joined("manager", 0));
    order(manager, "HLAsetServiceReporting", a, "HLAreportingState");
    order(manager, "HLAmanager.HLAfederate.HLAadjust.HLAsetSwitches", a,
          "HLAconveyRegionDesignatorSets");
    OK(tactus_request_federation_save(a, "one", UNTIMED));
    order(manager, "HLAfederateSaveBegun", a, NULL);
    order(manager, "HLAfederateSaveComplete", a, "HLAsuccessIndicator");
    outcome(ALL(a, manager));
    hand_over(manager, "manager");
    IS(outcome(ALL(manager, a)), "saved one");
    order(manager, "HLAsetExceptionReporting", a, "HLAreportingState");
    flush(a);
    CHECK(a->reporting == (TAC_REPORTS_SERVICES | TAC_REPORTS_EXCEPTIONS));
    restore_all("one", ALL(a, manager));
    CHECK(a->reporting == TAC_REPORTS_SERVICES);
    CHECK(tac_switch_is_on(a->member->fom, a->member->switches, TAC_SWITCH_CONVEY_REGIONS));
}
