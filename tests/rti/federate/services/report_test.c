#include "federate/fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

SUITE(report);

static const tactus_report *look(void)
{
    static tactus_federate *observer;
    const tactus_report *report = NULL;
    observer = observer ? observer : connected();
    world_settle(the_world);
    OK(tactus_list_federation_executions(observer, &report));
    return report;
}

static const tactus_federate_report *look_at(size_t index)
{
    return look()->federations[0]->federates[index];
}

static const char *listed(tactus_names names)
{
    static char list[100];
    list[0] = '\0';
    for (size_t i = 0; i < names.count; i++)
        (void)snprintf(list + strlen(list), 20, "%s%s", i ? " " : "", names.names[i]);
    CHECK(names.names[names.count] == NULL);
    return list;
}

Test(report, lists_federations_by_creation_and_federates_by_name)
{
    CHECK(look()->federation_count == 0 && look()->federations[0] == NULL);
    create((tactus_federation_options){.time_type = TACTUS_TIME_INT64, .until = AT(60)});
    create((tactus_federation_options){.name = "second"});
    tactus_federate *z = joined("z", PUBLISHES);
    named_object(z, car, "cab");
    OK(tactus_join(connected(), OPTIONS(tactus_setup, .name = "a", .type = "radar"), 1));
    const tactus_report *report = look();
    CHECK(report->federation_count == 2 && report->federations[2] == NULL);
    IS(report->federations[1]->name, "second");
    CHECK(report->federations[1]->until.type == TACTUS_TIME_NONE);
    const tactus_federation_report *first = report->federations[0];
    CHECK(first->time_type == TACTUS_TIME_INT64 && first->until.i64 == 60);
    CHECK(first->object_count == 1 && first->federate_count == 2 && first->federates[2] == NULL);
    IS(first->federates[0]->name, "a");
    IS(first->federates[0]->type, "radar");
    IS(first->federates[1]->type, "");
    CHECK(first->federates[1]->handle.id == handle_of(z).id);
}

Test(report, shows_a_blocked_request_and_all_who_hold_it)
{
    tactus_federate *a = joined("a", CONSTRAINED);
    tactus_federate *b = joined("b", REGULATES);
    tactus_federate *c = joined("c", REGULATES);
    OK(tactus_time_advance_request(a, AT(5)));
    const tactus_federate_report *it = look_at(0);
    CHECK(it->constrained && !it->regulating && it->lookahead.type == TACTUS_TIME_NONE);
    CHECK(it->request == TACTUS_REQUEST_TIME_ADVANCE && it->requested.f64 == 5);
    CHECK(it->time.f64 == 0 && it->galt.f64 == 1 && it->link == TACTUS_LINK_TCP);
    IS(listed(it->held_by), "b c");
    OK(tactus_advance_to(b, AT(9), 1));
    IS(listed(look_at(0)->held_by), "c");
    it = look_at(1);
    CHECK(it->regulating && !it->constrained && it->lookahead.f64 == 1 && it->time.f64 == 9);
    free_early(c);
    it = look_at(0);
    CHECK(it->request == TACTUS_REQUEST_NONE && it->requested.type == TACTUS_TIME_NONE);
    CHECK(it->time.f64 == 5 && it->held_by.count == 0);
    CHECK(look_at(1)->galt.type == TACTUS_TIME_NONE);
}

Test(report, passes_over_a_holder_that_only_waits_for_its_next_message)
{
    tactus_federate *a = joined("a", CONSTRAINED);
    tactus_federate *relay = joined("relay", REGULATES | CONSTRAINED);
    joined("slow", REGULATES);
    OK(tactus_next_message_request(relay, AT(100)));
    OK(tactus_time_advance_request(a, AT(5)));
    IS(listed(look_at(0)->held_by), "slow");
    CHECK(look_at(1)->request == TACTUS_REQUEST_NEXT_MESSAGE);
}

Test(report, shows_a_wait_to_become_constrained)
{
    tactus_federate *a = joined("a", 0);
    joined("b", REGULATES);
    OK(tactus_advance_to(a, AT(100), 1));
    OK(tactus_enable_time_constrained(a));
    CHECK(look_at(0)->request == TACTUS_REQUEST_TIME_POLICY && look_at(0)->requested.f64 == 100);
    IS(listed(look_at(0)->held_by), "b");
}

Test(report, names_who_is_not_ready_and_who_has_not_reached_a_point)
{
    create((tactus_federation_options){.roster = NAMES("a", "absent", "b")});
    tactus_federate *b = joined("b", 0);
    tactus_federate *a = joined("a", 0);
    joined("c", 0);
    GIVES(TIMED_OUT, tactus_wait_until_ready(a, 1));
    GIVES(TIMED_OUT, tactus_synchronize(b, "go", 1));
    const tactus_federation_report *it = look()->federations[0];
    IS(listed(it->not_ready), "absent b");
    CHECK(it->point_count == 1 && it->points[1] == NULL);
    IS(it->points[0]->label, "go");
    IS(listed(it->points[0]->waiting_for), "a c");
}

Test(report, counts_a_frame_each_way_for_a_message)
{
    tactus_federate *a = joined("a", PUBLISHES);
    joined("b", SUBSCRIBES);
    OK(send_chat(a, "the first comes with the sender's name", UNTIMED));
    tactus_federate_report sender = *look_at(0);
    tactus_federate_report receiver = *look_at(1);
    for (int i = 0; i < 10; i++)
        OK(send_chat(a, "0123456789", UNTIMED));
    CHECK(look_at(0)->frames_received == sender.frames_received + 10);
    CHECK(look_at(1)->frames_sent == receiver.frames_sent + 10);
    CHECK(look_at(1)->queued_bytes > receiver.queued_bytes + 100);
}
