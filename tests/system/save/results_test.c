/* Results that come as callbacks, and what a save holds of messages' envelopes. */
#include "support.h"

#include <stdio.h>

SAVE_SUITE(results);

static char notes[256];

#define NOTE(...) (void)snprintf(notes + strlen(notes), sizeof notes - strlen(notes), __VA_ARGS__)

static void on_list(tactus_federate *federate, const tactus_report *report, void *context)
{
    (void)federate, (void)context;
    NOTE("%zu federation(s);", report->federation_count);
}

static void on_save_status(tactus_federate *federate, const tactus_federate_save_status *statuses,
                           size_t count, void *context)
{
    (void)federate, (void)context;
    NOTE("save %zu %d;", count, statuses->status);
}

static void on_restore_status(tactus_federate *federate,
                              const tactus_federate_restore_status *statuses, size_t count,
                              void *context)
{
    (void)federate, (void)context;
    NOTE("restore %zu %d;", count, statuses->status);
}

static void on_confirmation(tactus_federate *federate, const char *save, tactus_status result,
                            void *context)
{
    (void)context;
    CHECK(!federate->member->frozen); /* the restore has yet to begin */
    NOTE("%s %s;", save, tactus_status_name(result));
}

static void on_interaction(tactus_federate *federate, const tactus_interaction *it, void *context)
{
    (void)federate, (void)context;
    NOTE("transportation %d;", it->transportation);
}

Test(results, a_list_comes_in_a_later_evoke_with_no_membership)
{
    tactus_federate *a = connected();
    a->callbacks.report_federation_executions = on_list;
    const tactus_report *report;
    OK(tactus_list_federation_executions(a, &report));
    create((tactus_federation_options){0});
    OK(tactus_list_federation_executions(a, &report));
    IS(notes, "");
    OK(tactus_evoke_callback(a, 0));
    IS(notes, "0 federation(s);");
    OK(tactus_evoke_callback(a, 0));
    IS(notes, "0 federation(s);1 federation(s);");
    OK(tactus_list_federation_executions(a, &report)); /* freed with the federate */
}

Test(results, a_restore_request_is_pending_until_its_confirmation_has_been_delivered)
{
    tactus_federate *a = taking_part(joined("a", 0));
    save_all("one", ALL(a));
    a->callbacks.federation_save_status_response = on_save_status;
    a->callbacks.federation_restore_status_response = on_restore_status;
    a->callbacks.confirm_federation_restoration_request = on_confirmation;
    const tactus_federate_save_status *saving;
    const tactus_federate_restore_status *restoring;
    size_t count;
    OK(tactus_query_federation_save_status(a, &saving, &count));
    GIVES(COULD_NOT_OPEN_FILE, tactus_request_federation_restore(a, "two"));
    OK(tactus_request_federation_restore(a, "one"));
    GIVES(RESTORE_IN_PROGRESS, tactus_request_federation_restore(a, "one"));
    OK(tactus_query_federation_restore_status(a, &restoring, &count));
    IS(notes, "");
    told(a);
    IS(notes, "save 1 0;two CouldNotOpenFile;one OK;restore 1 4;");
}

Test(results, a_save_holds_an_open_deletion_a_changed_transportation_and_a_rate)
{
    static const char RATES[] = "<objectModel><updateRates><updateRate><name>Slow</name>"
                                "<rate>2</rate></updateRate></updateRates></objectModel>";
    OK(tactus_fom_load_text(the_model, RATES, strlen(RATES), "rates.xml"));
    tactus_federate *a = taking_part(joined("a", SENDER));
    tactus_federate *b = taking_part(joined("b", SUBSCRIBES));
    a->standard = true;
    OK(tactus_set_update_rate(b, vehicle, NULL, 0, "Slow"));
    tactus_object van = named_object(a, car, "van");
    OK(tactus_change_attribute_order_type(a, van, &privilege, 1, TACTUS_ORDER_TIMESTAMP));
    OK(tactus_request_interaction_transportation_type_change(a, chat,
                                                             TACTUS_TRANSPORTATION_BEST_EFFORT));
    tactus_retraction handle;
    OK(tactus_delete_object_instance(a, van, AT(5),
                                     OPTIONS(tactus_send_options, .retraction = &handle)));
    flush(a);
    HAS(heard(b), "remove van");
    save_all("one", ALL(a, b));
    OK(tactus_set_update_rate(b, vehicle, NULL, 0, NULL));
    OK(tactus_time_advance_request(a, AT(10)));
    heard(a);
    restore_all("one", ALL(a, b));
    OK(tactus_retract(a, handle));
    OK(update(a, van, label, "x", UNTIMED));
    HEARS(b, "a:retract 1@5; a:van(label=x) RO");
    double hertz;
    OK(tactus_get_update_rate_value_for_attribute(a, van, position, &hertz));
    CHECK(hertz == 2);
    b->callbacks.receive_interaction = on_interaction;
    OK(send_chat(a, "x", UNTIMED));
    heard(b);
    IS(notes, "transportation 2;");
}
