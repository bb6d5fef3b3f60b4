/* The smaller services that came with HLA 4. */
#include "federate/services/manager.h"
#include "federate/services/rewind.h"

#include <stdio.h>
#include <string.h>

SUITE(hla4);

#define TAG(text) ((tactus_bytes){(text), strlen(text)})

static char noted[128];

static void note_flush(tactus_federate *federate, tactus_time time, tactus_time optimistic,
                       void *context)
{
    (void)federate, (void)context;
    (void)snprintf(noted, sizeof noted, "%g, optimistically %g", time.f64, optimistic.f64);
}

static void note_text(tactus_federate *federate, const char *given, void *context)
{
    (void)federate, (void)context;
    (void)snprintf(noted, sizeof noted, "%s", given);
}

static void note_members(tactus_federate *federate, const tactus_federation_report *it,
                         void *context)
{
    note_text(federate, it->federates[it->federate_count - 1]->name, context);
}

static void note_end(tactus_federate *federate, tactus_time time, void *context)
{
    (void)federate, (void)context;
    (void)snprintf(noted, sizeof noted, "end %g", time.f64);
}

static void ignore_interaction(tactus_federate *federate, const tactus_interaction *it,
                               void *context)
{
    (void)federate, (void)it, (void)context;
}

static const char *noted_by(tactus_federate *federate)
{
    noted[0] = '\0';
    heard(federate);
    return noted;
}

Test(hla4, flush_queue_grant_has_the_time_that_galt_has_held_back)
{
    tactus_federate *a = joined("a", SENDER), *b = joined("b", RECEIVER);
    OK(tactus_set_callbacks(b, OPTIONS(tactus_callbacks, .flush_queue_grant = note_flush,
                                       .receive_interaction = ignore_interaction)));
    OK(send_event(a, "x", AT(7)));
    OK(send_event(a, "y", AT(9)));
    flush(a);
    OK(tactus_flush_queue_request(b, AT(20)));
    IS(noted_by(b), "1, optimistically 7");
    OK(tactus_flush_queue_request(b, AT(20)));
    IS(noted_by(b), "1, optimistically 20");
    OK(tactus_time_advance_request(a, AT(50)));
    OK(tactus_flush_queue_request(b, AT(30)));
    IS(noted_by(b), "30, optimistically 30");
    OK(tactus_time_advance_request(b, AT(31)));
    IS(noted_by(b), "");
}

Test(hla4, end_of_run_is_a_callback_too)
{
    create((tactus_federation_options){.until = AT(5)});
    tactus_federate *a = joined("a", 0);
    OK(tactus_set_callbacks(a, OPTIONS(tactus_callbacks, .end_of_run = note_end)));
    OK(tactus_time_advance_request(a, AT(6)));
    GIVES(END_OF_RUN, tactus_evoke_callback(a, TACTUS_FOREVER));
    IS(noted, "end 5");
}

Test(hla4, members_are_listed_without_joining)
{
    joined("a", 0);
    joined("b", 0);
    tactus_federate *outsider = connected();
    OK(tactus_set_callbacks(
        outsider, OPTIONS(tactus_callbacks, .report_federation_execution_members = note_members,
                          .report_federation_execution_does_not_exist = note_text)));
    const tactus_federation_report *found = NULL;
    OK(tactus_list_federation_execution_members(outsider, NULL, &found));
    CHECK(found->federate_count == 2);
    FAILS(outsider, FEDERATION_EXECUTION_DOES_NOT_EXIST,
          tactus_list_federation_execution_members(outsider, "other", &found), "other");
    OK(tactus_evoke_callback(outsider, 0));
    IS(noted, "b");
    OK(tactus_evoke_callback(outsider, 0));
    IS(noted, "other");
}

static void prefer_timestamps(tactus_federate *federate)
{
    OK(tactus_change_default_attribute_order_type(federate, car, NULL, 0, TACTUS_ORDER_TIMESTAMP));
}

Test(hla4, default_types_hold_for_what_is_registered_or_acquired_later)
{
    hears_of_saves = true;
    tactus_federate *a = joined("a", SENDER | SUBSCRIBES), *b = joined("b", SENDER | SUBSCRIBES);
    tactus_object old = named_object(a, car, "old");
    OK(tactus_change_default_attribute_order_type(a, vehicle, NULL, 0, TACTUS_ORDER_RECEIVE));
    OK(tactus_change_default_attribute_order_type(a, car, &label, 1, TACTUS_ORDER_TIMESTAMP));
    OK(tactus_change_default_attribute_transportation_type(b, vehicle, &label, 1,
                                                           TACTUS_TRANSPORTATION_BEST_EFFORT));
    GIVES(INVALID_ORDER_TYPE, tactus_change_default_attribute_order_type(a, car, NULL, 0, 0));
    GIVES(ATTRIBUTE_NOT_DEFINED, tactus_change_default_attribute_transportation_type(
                                     a, car, &height, 1, TACTUS_TRANSPORTATION_RELIABLE));
    do_and_rewind((tactus_federate *[]){a, b, NULL}, prefer_timestamps);
    tactus_object fresh = named_object(a, car, "fresh");
    heard(b);
    OK(update(a, old, position, "1", AT(5)));
    OK(update(a, fresh, position, "2", AT(5)));
    OK(update(a, fresh, label, "3", AT(5)));
    OK(tactus_unconditional_attribute_ownership_divestiture(a, fresh, &label, 1));
    HEARS(b, "a:old(position=1)@5 TSO>RO; a:fresh(position=2)@5 RO; a:fresh(label=3)@5 TSO>RO; "
             "offered fresh label");
    OK(tactus_attribute_ownership_acquisition_if_available(b, fresh, &label, 1));
    HEARS(b, "acquired fresh label");
    OK(tactus_query_attribute_transportation_type(a, fresh, label));
    HEARS(a, "HLAbestEffort fresh label #report");
}

Test(hla4, ownership_calls_pass_their_tags_on)
{
    tactus_federate *a = joined("a", PUBLISHES | SUBSCRIBES),
                    *b = joined("b", PUBLISHES | SUBSCRIBES);
    tactus_object van = named_object(a, vehicle, "van");
    heard(b);
    OK(tactus_attribute_ownership_acquisition_if_available_with_tag(b, van, &label, 1, TAG("may")));
    HEARS(b, "unavailable van label #may");
    OK(tactus_attribute_ownership_acquisition(b, van, &label, 1, NO_TAG));
    heard(a);
    OK(tactus_attribute_ownership_release_denied_with_tag(a, van, &label, 1, TAG("no")));
    HEARS(b, "unavailable van label #no");
    OK(tactus_attribute_ownership_acquisition(b, van, &label, 1, NO_TAG));
    heard(a);
    OK(tactus_attribute_ownership_divestiture_if_wanted_with_tag(a, van, &label, 1, TAG("yes"),
                                                                 NULL, NULL));
    HEARS(b, "acquired van label #yes");
    OK(tactus_unconditional_attribute_ownership_divestiture_with_tag(b, van, &label, 1,
                                                                     TAG("free")));
    HEARS(a, "offered van label #free");
    OK(tactus_negotiated_attribute_ownership_divestiture(a, van, &position, 1, NO_TAG));
    world_settle(the_world); /* or the acquisition could get there first */
    OK(tactus_attribute_ownership_acquisition_if_available_with_tag(b, van, &position, 1,
                                                                    TAG("me")));
    HEARS(a, "confirm van position #me");
}

static bool is_on(tactus_federate *federate, tactus_switch which)
{
    bool on = false;
    OK(tactus_get_switch(federate, which, &on));
    return on;
}

Test(hla4, each_switch_of_a_federate_is_set_alone_and_any_number_of_times)
{
    tactus_federate *a = joined("a", 0);
    for (tactus_switch which = 1; which <= TACTUS_SWITCH_EXCEPTION_REPORTING; which++) {
        OK(tactus_set_switch(a, which, true));
        OK(tactus_set_switch(a, which, true));
        for (tactus_switch each = 1; each <= TACTUS_SWITCH_AUTO_PROVIDE; each++)
            CHECK(is_on(a, each) == (each == which));
        OK(tactus_set_switch(a, which, false));
    }
    FAILS(a, INVALID_ARGUMENT,
          tactus_set_switch(a, TACTUS_SWITCH_SEND_SERVICE_REPORTS_TO_FILE, true), "no file");
    FAILS(a, INVALID_ARGUMENT, tactus_set_switch(a, TACTUS_SWITCH_AUTO_PROVIDE, true),
          "federation");
    GIVES(INVALID_ARGUMENT, tactus_get_switch(a, 0, &(bool){0}));
    CHECK(is_on(a, TACTUS_SWITCH_NON_REGULATED_GRANT));
}

Test(hla4, switches_take_effect)
{
    add_manager();
    tactus_federate *a = joined("a", PUBLISHES);
    joined("b", SUBSCRIBES);
    OK(tactus_set_switch(a, TACTUS_SWITCH_INTERACTION_RELEVANCE_ADVISORY, true));
    HAS(heard(a), "send Chat");
    listen_to(NAMES("HLAreportServiceInvocation"));
    GIVES(REPORT_SERVICE_INVOCATIONS_ARE_SUBSCRIBED,
          tactus_set_switch(manager, TACTUS_SWITCH_SERVICE_REPORTING, true));
    OK(tactus_set_switch(a, TACTUS_SWITCH_SERVICE_REPORTING, true));
    OK(tactus_unpublish_object_class_directed_interactions(a, vehicle, NULL, 0));
    HAS(seen(a), "unpublishObjectClassDirectedInteractions");
    ask_with("HLAmanager.HLAfederation.HLAadjust.HLAsetSwitches", 0, "HLAautoProvide",
             (tactus_bytes){"\0\0\0\1", 4});
    CHECK(is_on(a, TACTUS_SWITCH_AUTO_PROVIDE));
}

Test(hla4, resignation_by_a_manager_has_its_own_callback)
{
    add_manager();
    tactus_federate *a = joined("a", 0);
    OK(tactus_set_callbacks(a, OPTIONS(tactus_callbacks, .federate_resigned = note_text)));
    ask_with("HLAresignFederationExecution", handle_of(a).id, "HLAresignAction",
             (tactus_bytes){"\0\0\0\5", 4});
    HAS(noted_by(a), "has resigned it");
}

Test(hla4, handles_are_normalized_alike_in_every_federate)
{
    tactus_federate *a = joined("a", PUBLISHES), *b = joined("b", SUBSCRIBES);
    tactus_object van = named_object(a, car, "van"), bus = named_object(a, car, "bus");
    uint64_t first = 0, second = 0;
    GIVES(OBJECT_INSTANCE_NOT_KNOWN, tactus_normalize_object_instance_handle(b, van, &first));
    heard(b);
    OK(tactus_normalize_object_instance_handle(a, van, &first));
    OK(tactus_normalize_object_instance_handle(b, van, &second));
    CHECK(first == second);
    OK(tactus_normalize_object_instance_handle(b, bus, &second));
    CHECK(first != second);
    OK(tactus_normalize_object_class_handle(a, car, &first));
    OK(tactus_normalize_interaction_class_handle(b, chat, &second));
    CHECK(first == car.id && second == chat.id);
    GIVES(OBJECT_CLASS_NOT_DEFINED,
          tactus_normalize_object_class_handle(a, (tactus_object_class){99}, &first));
}
