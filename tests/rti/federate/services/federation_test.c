#include "federate/fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

SUITE(federation);

#define CREATE(federate, ...)                                                                      \
    tactus_create_federation_execution(federate, OPTIONS(tactus_federation_options, __VA_ARGS__))
#define JOIN(federate, ...)                                                                        \
    tactus_join_federation_execution(federate, OPTIONS(tactus_join_options, __VA_ARGS__))

static const char BOATS[] =
    "(FED (objects (class ObjectRoot (class Boat (attribute draught reliable timestamp)))))";
static const char OTHER_TREES[] =
    "(FED (objects (class ObjectRoot (class Tree (attribute height reliable receive))"
    " (class Bush (attribute berries reliable receive)))))";

/* A path to a file that goes with the test's process. */
static const char *file_of(const char *content, char path[32])
{
    int file = memfd_create("module", 0);
    CHECK(write(file, content, strlen(content)) == (ssize_t)strlen(content));
    (void)snprintf(path, 32, "/proc/self/fd/%d", file);
    return path;
}

Test(federation, stays_from_creation_to_destruction)
{
    tactus_federate *a = connected();
    FAILS(a, FEDERATION_EXECUTION_DOES_NOT_EXIST, JOIN(a, .federation = "sea"), "'sea'");
    OK(CREATE(a, .name = "sea"));
    FAILS(a, FEDERATION_EXECUTION_ALREADY_EXISTS, CREATE(a, .name = "sea"), "'sea'");
    OK(JOIN(a, .federation = "sea", .name = "ship"));
    FAILS(a, FEDERATES_CURRENTLY_JOINED, tactus_destroy_federation_execution(a, "sea"), "'sea'",
          "'ship'");
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_NO_ACTION));
    OK(tactus_destroy_federation_execution(a, "sea"));
    FAILS(a, FEDERATION_EXECUTION_DOES_NOT_EXIST, tactus_destroy_federation_execution(a, "sea"),
          "'sea'");
}

Test(federation, default_names_come_from_the_environment_and_then_the_library)
{
    tactus_federate *a = connected();
    tactus_federate *b = connected();
    const char *name = NULL;
    OK(tactus_create_federation_execution(a, NULL));
    FAILS(a, FEDERATION_EXECUTION_ALREADY_EXISTS, CREATE(a, .name = "tactus"), "'tactus'");
    OK(tactus_destroy_federation_execution(a, NULL));
    setenv("TACTUS_FEDERATION", "sea", 1);
    setenv("TACTUS_NAME", "ship", 1);
    OK(tactus_create_federation_execution(a, NULL));
    OK(tactus_join_federation_execution(a, NULL));
    OK(tactus_get_federate_name(a, handle_of(a), &name));
    IS(name, "ship");
    setenv("TACTUS_NAME", "", 1);
    OK(JOIN(b, .federation = "sea"));
    OK(tactus_get_federate_name(a, handle_of(b), &name));
    HAS(name, "HLA");
}

Test(federation, a_federate_joins_once_and_under_a_free_name)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = connected();
    FAILS(a, FEDERATE_ALREADY_EXECUTION_MEMBER, JOIN(a, .name = "again"), "already");
    FAILS(b, FEDERATE_NAME_ALREADY_IN_USE, JOIN(b, .name = "a"), "'a'", "'tactus'");
    OK(JOIN(b, .name = "b"));
    tactus_federate_handle first = handle_of(a);
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_NO_ACTION));
    OK(JOIN(a, .name = "a"));
    CHECK(handle_of(a).id != first.id && handle_of(a).id != handle_of(b).id);
}

Test(federation, names_have_from_1_to_4096_bytes)
{
    static char name[4098];
    memset(name, 'x', 4097);
    tactus_federate *a = connected();
    FAILS(a, ILLEGAL_NAME, CREATE(a, .name = name), "4097", "4096");
    FAILS(a, ILLEGAL_NAME, CREATE(a, .name = ""), "federation's name");
    FAILS(a, ILLEGAL_NAME, CREATE(a, .roster = NAMES("a", "")), "roster");
    FAILS(a, ILLEGAL_NAME, CREATE(a, .roster = NAMES("a", "b", "a")), "'a'", "twice");
    FAILS(a, ILLEGAL_NAME, tactus_destroy_federation_execution(a, name), "4097");
    OK(CREATE(a, .name = name + 1));
    FAILS(a, ILLEGAL_NAME, JOIN(a, .federation = name + 1, .name = name), "federate's name");
    FAILS(a, ILLEGAL_NAME, JOIN(a, .federation = name + 1, .type = name), "federate's type");
    OK(JOIN(a, .federation = name + 1, .name = name + 1, .type = name + 1));
    FAILS(a, ILLEGAL_NAME, tactus_reserve_object_instance_name(a, name), "4097");
    FAILS(a, ILLEGAL_NAME, tactus_synchronize(a, "", 1), "label");
    OK(tactus_synchronize(a, name + 1, 1));
}

Test(federation, a_bad_time_type_or_end_time_creates_nothing)
{
    tactus_federate *a = connected();
    FAILS(a, COULD_NOT_CREATE_LOGICAL_TIME_FACTORY, CREATE(a, .time_type = 7), "7");
    FAILS(a, INVALID_LOGICAL_TIME, CREATE(a, .until = AT(-1)), "end time", "-1", "negative");
    FAILS(a, INVALID_LOGICAL_TIME, CREATE(a, .time_type = TACTUS_TIME_INT64, .until = AT(2.5)),
          "2.5", "int64");
    OK(tactus_create_federation_execution(a, NULL));
}

Test(federation, modules_are_read_from_files_after_the_model_in_memory)
{
    char path[32];
    tactus_federate *a = connected();
    FAILS(a, COULD_NOT_OPEN_FDD, CREATE(a, .fom_modules = NAMES("no/such.xml")), "no/such.xml");
    FAILS(a, ERROR_READING_FDD, CREATE(a, .fom_modules = NAMES(file_of("(FED (", path))), path);
    FAILS(a, INCONSISTENT_FDD,
          CREATE(a, .fom = the_model, .fom_modules = NAMES(file_of(OTHER_TREES, path))), path,
          "model.fed", "height");
    OK(CREATE(a, .fom = the_model, .fom_modules = NAMES(file_of(BOATS, path))));
    FAILS(a, COULD_NOT_OPEN_FDD, JOIN(a, .fom_modules = NAMES("no/such.xml")), "no/such.xml");
    OK(tactus_join_federation_execution(a, NULL));
    tactus_object_class boat = {0};
    OK(tactus_get_object_class_handle(a, "Boat", &boat));
    CHECK(boat.id > tree.id);
}

Test(federation, a_joiners_module_reaches_those_already_joined_and_moves_no_handle)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = connected();
    const char *earlier = NULL;
    OK(tactus_get_object_class_name(a, car, &earlier));
    OK(JOIN(b, .fom = model_of(BOATS, "boats.fed")));
    tactus_object_class at_a = {0};
    tactus_object_class at_b = {0};
    OK(tactus_get_object_class_handle(a, "Boat", &at_a));
    OK(tactus_get_object_class_handle(b, "Boat", &at_b));
    CHECK(at_a.id == at_b.id);
    OK(tactus_get_object_class_handle(b, "Car", &at_b));
    CHECK(at_b.id == car.id);
    IS(earlier, "HLAobjectRoot.Vehicle.Car");
}

Test(federation, a_conflicting_module_names_both_files_and_changes_nothing)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = connected();
    FAILS(b, INCONSISTENT_FDD, JOIN(b, .name = "b", .fom = model_of(OTHER_TREES, "trees.fed")),
          "model.fed", "trees.fed", "height");
    OK(JOIN(b, .name = "b"));
    GIVES(NAME_NOT_FOUND, tactus_get_object_class_handle(a, "Bush", &(tactus_object_class){0}));
    GIVES(NAME_NOT_FOUND, tactus_get_object_class_handle(b, "Bush", &(tactus_object_class){0}));
}

Test(federation, federations_of_one_executive_share_no_message_name_or_time)
{
    tactus_federate *a = joined("a", SENDER);
    setenv("TACTUS_FEDERATION", "other", 1);
    tactus_federate *b = joined("a", RECEIVER);
    OK(send_chat(a, "x", UNTIMED));
    OK(tactus_time_advance_request(b, AT(9)));
    HEARS(b, "grant 9");
}

Test(federation, the_roster_fixes_handles_whatever_the_order_of_joining)
{
    create((tactus_federation_options){.roster = NAMES("a", "b")});
    uint32_t first[] = {handle_of(joined("a", 0)).id, handle_of(joined("b", 0)).id};
    setenv("TACTUS_FEDERATION", "other", 1);
    create((tactus_federation_options){.roster = NAMES("a", "b")});
    joined("guest", 0);
    CHECK(handle_of(joined("b", 0)).id == first[1]);
    CHECK(handle_of(joined("a", 0)).id == first[0]);
}

Test(federation, federates_are_found_by_name_and_handle_while_joined)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = joined("b", 0);
    tactus_federate_handle handle = {0};
    const char *name = NULL;
    OK(tactus_get_federate_handle(a, "b", &handle));
    CHECK(handle.id == handle_of(b).id);
    free_early(b);
    HEARS(a, "");
    FAILS(a, NAME_NOT_FOUND, tactus_get_federate_handle(a, "b", &handle), "'b'");
    FAILS(a, INVALID_FEDERATE_HANDLE, tactus_get_federate_name(a, handle, &name), "handle 2");
    GIVES(INVALID_FEDERATE_HANDLE, tactus_get_federate_name(a, (tactus_federate_handle){0}, &name));
}

Test(federation, each_resign_action_deletes_divests_or_is_refused)
{
    static const char *const OUTCOMES[] = {
        [TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST] = "a:remove van RO",
        [TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES] = "",
        [TACTUS_RESIGN_DELETE_OBJECTS] = "a:remove van RO",
        [TACTUS_RESIGN_CANCEL_PENDING_OWNERSHIP_ACQUISITIONS] = NULL,
        [TACTUS_RESIGN_DELETE_OBJECTS_THEN_DIVEST] = "a:remove van RO",
        [TACTUS_RESIGN_NO_ACTION] = NULL};
    for (int action = 0; action <= TACTUS_RESIGN_NO_ACTION; action++) {
        setenv("TACTUS_FEDERATION", (char[]){(char)('0' + action), 0}, 1);
        tactus_federate *a = joined("a", PUBLISHES);
        tactus_federate *b = joined("b", SUBSCRIBES);
        named_object(a, vehicle, "van");
        HEARS(b, "a:new Vehicle van");
        if (!OUTCOMES[action]) {
            FAILS(a, FEDERATE_OWNS_ATTRIBUTES, tactus_resign_federation_execution(a, action),
                  "'van'");
            HEARS(b, "");
            continue;
        }
        OK(tactus_resign_federation_execution(a, action));
        HEARS(b, OUTCOMES[action]);
    }
}

Test(federation, an_unknown_resign_action_leaves_the_federate_joined)
{
    tactus_federate *a = joined("a", 0);
    FAILS(a, INVALID_RESIGN_ACTION, tactus_resign_federation_execution(a, 6), "6");
    FAILS(a, FEDERATE_IS_EXECUTION_MEMBER, tactus_disconnect(a), "resign");
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_NO_ACTION));
    OK(tactus_disconnect(a));
    GIVES(NOT_CONNECTED, tactus_evoke_callback(a, 0));
}

Test(federation, deleting_objects_is_not_enough_without_the_privilege)
{
    tactus_federate *a = joined("a", PUBLISHES);
    named_object(a, vehicle, "van");
    OK(tactus_unpublish_object_class_attributes(a, vehicle, &privilege, 1));
    FAILS(a, FEDERATE_OWNS_ATTRIBUTES,
          tactus_resign_federation_execution(a, TACTUS_RESIGN_DELETE_OBJECTS), "'van'");
}

Test(federation, a_divested_object_stays_and_keeps_its_name)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", PUBLISHES);
    tactus_object van = named_object(a, vehicle, "van");
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES));
    OK(tactus_subscribe_object_class_attributes(b, vehicle, NULL, 0));
    OK(tactus_reserve_object_instance_name(b, "van"));
    HEARS(b, "?:new Vehicle van; offered van HLAprivilegeToDeleteObject position label; name van "
             "ObjectInstanceNameInUse");
    OK(tactus_request_attribute_value_update(b, van, NULL, 0, NO_TAG));
    HEARS(b, "");
}

Test(federation, resigning_delivers_what_was_sent_and_drops_what_was_not_evoked)
{
    tactus_federate *a = joined("a", SENDER | SUBSCRIBES);
    tactus_federate *b = joined("b", RECEIVER | PUBLISHES);
    OK(send_chat(b, "unread", UNTIMED));
    OK(tactus_next_message_request(b, AT(20)));
    flush(b);
    OK(send_event(a, "last", AT(5)));
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_NO_ACTION));
    HEARS(b, "a:Event(text=last)@5 TSO; grant 5");
    OK(JOIN(a, .name = "a"));
    HEARS(a, "");
    GIVES(INTERACTION_CLASS_NOT_PUBLISHED, send_event(a, "x", UNTIMED));
}

Test(federation, freeing_a_federate_resigns_it_and_deletes_its_objects)
{
    tactus_federate *a = joined("a", PUBLISHES);
    tactus_federate *b = joined("b", SUBSCRIBES);
    named_object(a, car, "cab");
    free_early(a);
    HEARS(b, "a:new Vehicle cab; a:remove cab RO");
}

Test(federation, one_that_dies_is_resigned_and_the_others_go_on)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    named_object(a, car, "cab");
    OK(tactus_time_advance_request(b, AT(9)));
    HEARS(b, "a:new Vehicle cab");
    world_kill(link_of(a));
    HEARS(b, "a:remove cab RO; lost a; grant 9");
    HAS(world_warning(the_world), "a was lost");
}
