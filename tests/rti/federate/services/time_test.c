#include "federate/fixture.h"

SUITE(time);

typedef tactus_status request_function(tactus_federate *federate, tactus_time time);

static tactus_status first_step_request(tactus_federate *federate, tactus_time time)
{
    return tactus_next_step_request(federate, time, 0);
}

enum { TAR, TARA, NMR, NMRA, STEP, KINDS };
static request_function *const REQUESTS[KINDS] = {
    tactus_time_advance_request, tactus_time_advance_request_available, tactus_next_message_request,
    tactus_next_message_request_available, first_step_request};

static void advance(tactus_federate *federate, double time)
{
    OK(tactus_advance_to(federate, AT(time), 1));
    written(federate);
    world_settle(the_world);
}

static void start_over(void)
{
    close_world();
    open_world();
}

Test(time, regulation_goes_from_off_through_pending_to_on_and_back)
{
    tactus_federate *a = joined("a", 0);
    FAILS(a, TIME_REGULATION_IS_NOT_ENABLED, tactus_disable_time_regulation(a), "not regulating");
    GIVES(TIME_REGULATION_IS_NOT_ENABLED, tactus_modify_lookahead(a, AT(1)));
    GIVES(TIME_REGULATION_IS_NOT_ENABLED, tactus_query_lookahead(a, &(tactus_time){0}));
    FAILS(a, INVALID_LOOKAHEAD, tactus_enable_time_regulation(a, AT(-1)), "-1", "negative");
    FAILS(a, INVALID_LOOKAHEAD, tactus_enable_time_regulation(a, UNTIMED), "lookahead");
    OK(tactus_enable_time_regulation(a, AT(2)));
    FAILS(a, REQUEST_FOR_TIME_REGULATION_PENDING, tactus_enable_time_regulation(a, AT(2)), "asked");
    for (int kind = 0; kind < KINDS; kind++)
        FAILS(a, REQUEST_FOR_TIME_REGULATION_PENDING, REQUESTS[kind](a, AT(1)),
              "time_regulation_enabled");
    HEARS(a, "regulating 0");
    FAILS(a, TIME_REGULATION_ALREADY_ENABLED, tactus_enable_time_regulation(a, AT(2)), "already");
    IS(queried(a, tactus_query_lookahead), "2");
    OK(tactus_disable_time_regulation(a));
    OK(tactus_enable_time_regulation(a, AT(0)));
    HEARS(a, "regulating 0");
}

Test(time, constraint_goes_from_off_through_pending_to_on_and_back)
{
    tactus_federate *a = joined("a", 0);
    FAILS(a, TIME_CONSTRAINED_IS_NOT_ENABLED, tactus_disable_time_constrained(a), "constrained");
    OK(tactus_enable_time_constrained(a));
    FAILS(a, REQUEST_FOR_TIME_CONSTRAINED_PENDING, tactus_enable_time_constrained(a), "asked");
    for (int kind = 0; kind < KINDS; kind++)
        FAILS(a, REQUEST_FOR_TIME_CONSTRAINED_PENDING, REQUESTS[kind](a, AT(1)),
              "time_constrained_enabled");
    HEARS(a, "constrained 0");
    FAILS(a, TIME_CONSTRAINED_ALREADY_ENABLED, tactus_enable_time_constrained(a), "already");
    OK(tactus_disable_time_constrained(a));
    GIVES(TIME_CONSTRAINED_IS_NOT_ENABLED, tactus_disable_time_constrained(a));
}

Test(time, each_request_gets_one_grant_and_may_not_go_back)
{
    tactus_federate *a = joined("a", CONSTRAINED | REGULATES);
    advance(a, 5);
    for (int kind = 0; kind < KINDS; kind++) {
        FAILS(a, LOGICAL_TIME_ALREADY_PASSED, REQUESTS[kind](a, AT(4.5)), "4.5", "at 5");
        FAILS(a, INVALID_LOGICAL_TIME, REQUESTS[kind](a, AT(NAN)), "not a number");
        FAILS(a, INVALID_LOGICAL_TIME, REQUESTS[kind](a, AT(-1)), "-1", "negative");
        FAILS(a, INVALID_LOGICAL_TIME, REQUESTS[kind](a, UNTIMED), "not a time");
        OK(REQUESTS[kind](a, AT(5)));
        FAILS(a, IN_TIME_ADVANCING_STATE, REQUESTS[kind](a, AT(6)), "request for 5");
        HEARS(a, "grant 5");
    }
}

Test(time, the_policy_cannot_be_tightened_while_advancing)
{
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = joined("b", REGULATES);
    OK(tactus_time_advance_request(a, AT(7)));
    OK(tactus_time_advance_request(b, AT(7)));
    FAILS(a, IN_TIME_ADVANCING_STATE, tactus_enable_time_regulation(a, AT(1)), "regulation", "7");
    FAILS(a, IN_TIME_ADVANCING_STATE, tactus_enable_time_constrained(a), "constrained", "7");
    FAILS(b, IN_TIME_ADVANCING_STATE, tactus_modify_lookahead(b, AT(2)), "lookahead", "7");
    IS(queried(a, tactus_query_logical_time), "0");
    HEARS(a, "grant 7");
    IS(queried(a, tactus_query_logical_time), "7");
}

Test(time, only_the_available_requests_are_granted_at_galt_itself)
{
    for (int kind = 0; kind < KINDS; kind++, start_over()) {
        tactus_federate *a = joined("a", SENDER);
        tactus_federate *b = joined("b", RECEIVER);
        bool available = kind == TARA || kind == NMRA;
        OK(REQUESTS[kind](b, AT(1)));
        HEARS(b, available ? "grant 1" : "");
        OK(send_event(a, "x", AT(1)));
        advance(a, 0.5);
        if (available)
            OK(REQUESTS[kind](b, AT(1)));
        HEARS(b, "a:Event(text=x)@1 TSO; grant 1");
    }
}

Test(time, only_the_next_message_requests_stop_at_a_message)
{
    for (int kind = 0; kind < KINDS; kind++, start_over()) {
        tactus_federate *a = joined("a", SENDER);
        tactus_federate *b = joined("b", RECEIVER);
        OK(REQUESTS[kind](b, AT(8)));
        OK(send_event(a, "3", AT(9)));
        OK(send_event(a, "1", AT(5)));
        OK(send_event(a, "2", AT(5)));
        advance(a, 20);
        HEARS(b, kind == TAR || kind == TARA
                     ? "a:Event(text=1)@5 TSO; a:Event(text=2)@5 TSO; grant 8"
                     : "a:Event(text=1)@5 TSO; a:Event(text=2)@5 TSO; grant 5");
        OK(REQUESTS[kind](b, AT(8)));
        HEARS(b, "grant 8");
    }
}

Test(time, a_send_needs_lookahead_from_the_request_and_then_from_the_grant)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", SENDER | RECEIVER);
    FAILS(b, INVALID_LOGICAL_TIME, send_event(b, "x", AT(0.5)), "0.5", "lookahead 1", "from 1");
    OK(tactus_next_message_request(b, AT(8)));
    FAILS(b, INVALID_LOGICAL_TIME, send_event(b, "x", AT(8.5)), "8.5", "advancing to 8", "from 9");
    OK(send_event(b, "x", AT(9)));
    OK(send_event(a, "x", AT(3)));
    advance(a, 20);
    HEARS(b, "a:Event(text=x)@3 TSO; grant 3");
    FAILS(b, INVALID_LOGICAL_TIME, send_event(b, "x", AT(3.5)), "at time 3", "from 4");
    OK(send_event(b, "x", AT(4)));
    HEARS(b, "");
}

static void answer_at_4(tactus_federate *federate, const char *line)
{
    if (line[0] != 'a')
        return;
    GIVES(INVALID_LOGICAL_TIME, send_event(federate, "early", AT(3.5)));
    OK(send_event(federate, "answer", AT(4)));
}

Test(time, the_callback_of_a_next_message_may_send_as_if_granted)
{
    tactus_federate *a = joined("a", SENDER | RECEIVER);
    tactus_federate *b = joined("b", SENDER | RECEIVER);
    after_callback = answer_at_4;
    OK(send_event(a, "question", AT(3)));
    OK(tactus_next_message_request(a, AT(100)));
    OK(tactus_next_message_request(b, AT(100)));
    HEARS(b, "a:Event(text=question)@3 TSO; grant 3");
    OK(tactus_next_message_request(b, AT(100)));
    HEARS(a, "b:Event(text=answer)@4 TSO; grant 4");
}

Test(time, with_zero_lookahead_the_kind_of_request_decides_on_a_send_at_the_grant)
{
    for (int kind = 0; kind < KINDS; kind++, start_over()) {
        tactus_federate *a = joined("a", PUBLISHES | INSTANT | CONSTRAINED);
        OK(send_event(a, "x", AT(0)));
        OK(REQUESTS[kind](a, AT(5)));
        HEARS(a, "grant 5");
        if (kind == TAR || kind == NMR)
            FAILS(a, INVALID_LOGICAL_TIME, send_event(a, "x", AT(5)), "only after 5");
        else
            OK(send_event(a, "x", AT(5)));
        OK(send_event(a, "x", AT(nextafter(5, 6))));
        HEARS(a, "");
    }
}

Test(time, a_lookahead_too_small_to_move_the_time_acts_as_zero)
{
    tactus_federate *a = joined("a", SENDER);
    advance(a, 1e20);
    FAILS(a, INVALID_LOGICAL_TIME, send_event(a, "x", AT(1e20)), "only after 1e+20");
}

Test(time, what_is_sent_at_the_granted_time_arrives_in_the_next_step)
{
    tactus_federate *both[] = {joined("a", PUBLISHES | INSTANT | RECEIVER),
                               joined("b", PUBLISHES | INSTANT | RECEIVER)};
    OK(tactus_next_step_request(both[0], AT(5), 0));
    OK(tactus_next_step_request(both[1], AT(9), 0));
    HEARS(both[0], "grant 5");
    uint32_t step = 0;
    for (uint32_t round = 1; round <= 4; round++) {
        OK(send_event(both[!(round % 2)], "x", AT(5)));
        OK(tactus_next_step_request(both[!(round % 2)], AT(9), 0));
        HAS(heard(both[round % 2]), ":Event(text=x)@5 TSO; grant 5");
        OK(tactus_query_step(both[round % 2], &step));
        CHECK(step == round);
    }
    FAILS(both[0], LOGICAL_TIME_ALREADY_PASSED, tactus_next_step_request(both[0], AT(5), 3),
          "step 3", "step 4");
    FAILS(both[0], INVALID_LOGICAL_TIME, tactus_next_step_request(both[0], AT(5), UINT32_MAX - 1),
          "4294967294");
    OK(tactus_next_step_request(both[0], AT(5), UINT32_MAX - 2));
    HEARS(both[0], "grant 5");
}

Test(time, dropping_either_policy_frees_a_waiting_request)
{
    tactus_federate *a = joined("a", REGULATES);
    tactus_federate *b = joined("b", CONSTRAINED);
    tactus_federate *c = joined("c", CONSTRAINED);
    OK(tactus_next_message_request(b, AT(9)));
    OK(tactus_time_advance_request(c, AT(9)));
    HEARS(b, "");
    OK(tactus_disable_time_constrained(b));
    HEARS(b, "grant 9");
    HEARS(c, "");
    OK(tactus_disable_time_regulation(a));
    HEARS(c, "grant 9");
}

Test(time, being_constrained_is_confirmed_once_galt_has_reached_the_federate)
{
    tactus_federate *a = joined("a", REGULATES);
    tactus_federate *b = joined("b", 0);
    advance(b, 100);
    OK(tactus_enable_time_constrained(b));
    advance(a, 98.5);
    HEARS(b, "");
    advance(a, 99);
    HEARS(b, "constrained 100");
}

Test(time, a_late_regulator_starts_where_it_can_reach_nobodys_past)
{
    tactus_federate *a = joined("a", RECEIVER);
    tactus_federate *late = joined("late", PUBLISHES);
    advance(a, 50);
    OK(tactus_enable_time_regulation(late, AT(0)));
    HEARS(late, "regulating 50");
    FAILS(late, INVALID_LOGICAL_TIME, send_event(late, "x", AT(50)), "only after 50");
    OK(send_event(late, "x", AT(51)));
    advance(late, 60);
    OK(tactus_next_message_request(a, AT(55)));
    HEARS(a, "late:Event(text=x)@51 TSO; grant 51");
}

Test(time, a_late_regulator_honours_an_answer_to_a_query)
{
    tactus_federate *a = joined("a", REGULATES);
    tactus_federate *b = joined("b", CONSTRAINED);
    advance(a, 49);
    IS(queried(b, tactus_query_galt), "50");
    tactus_federate *late = joined("late", 0);
    OK(tactus_enable_time_regulation(late, AT(10)));
    HEARS(late, "regulating 40");
    IS(queried(b, tactus_query_galt), "50");
}

Test(time, galt_is_the_least_promise_of_the_others_and_lits_counts_the_queue)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    IS(queried(a, tactus_query_galt), "none");
    IS(queried(a, tactus_query_lits), "none");
    tactus_federate *c = joined("c", REGULATES);
    OK(send_event(a, "x", AT(5)));
    advance(a, 9);
    advance(c, 2);
    IS(queried(b, tactus_query_galt), "3");
    IS(queried(b, tactus_query_lits), "3");
    IS(queried(c, tactus_query_galt), "10");
    advance(c, 20);
    IS(queried(b, tactus_query_galt), "10");
    IS(queried(b, tactus_query_lits), "5");
    free_early(a);
    free_early(c);
    IS(queried(b, tactus_query_galt), "none");
    IS(queried(b, tactus_query_lits), "5");
}

Test(time, lookahead_rises_at_once_and_falls_as_time_advances)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", 0);
    FAILS(a, INVALID_LOOKAHEAD, tactus_modify_lookahead(a, AT(-3)), "-3");
    OK(tactus_modify_lookahead(a, AT(10)));
    IS(queried(b, tactus_query_galt), "10");
    OK(tactus_modify_lookahead(a, AT(2)));
    IS(queried(a, tactus_query_lookahead), "10");
    advance(a, 3);
    IS(queried(a, tactus_query_lookahead), "7");
    FAILS(a, INVALID_LOGICAL_TIME, send_event(a, "x", AT(9)), "lookahead 7", "from 10");
    advance(a, 9);
    IS(queried(a, tactus_query_lookahead), "2");
    IS(queried(b, tactus_query_galt), "11");
}

Test(time, an_int64_federation_is_exact_and_takes_only_whole_doubles)
{
    create((tactus_federation_options){.time_type = TACTUS_TIME_INT64});
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    FAILS(a, INVALID_LOGICAL_TIME, tactus_time_advance_request(a, AT(0.5)), "0.5", "int64");
    advance(a, 0x1p53);
    OK(send_event(a, "x", tactus_int64((INT64_C(1) << 53) + 1)));
    OK(tactus_time_advance_request(a, AT(INFINITY)));
    tactus_time granted = {0};
    OK(tactus_advance_to_next_message(b, tactus_final_time(), 1, &granted));
    CHECK(granted.type == TACTUS_TIME_INT64 && granted.i64 == (INT64_C(1) << 53) + 1);
    HEARS(a, "grant final");
}

Test(time, a_float64_federation_takes_only_integers_that_it_can_hold)
{
    tactus_federate *a = joined("a", 0);
    FAILS(a, INVALID_LOGICAL_TIME,
          tactus_time_advance_request(a, tactus_int64((INT64_C(1) << 53) + 1)), "9007199254740993",
          "float64");
    tactus_time granted = {0};
    OK(tactus_advance_to_next_message(a, tactus_int64(7), 1, &granted));
    CHECK(granted.type == TACTUS_TIME_FLOAT64 && granted.f64 == 7);
    OK(tactus_time_advance_request(a, tactus_int64(INT64_MAX)));
    HEARS(a, "grant 7; grant final");
}

Test(time, requests_of_all_kinds_for_the_final_time_are_granted_together)
{
    tactus_federate *all[KINDS];
    for (int kind = 0; kind < KINDS; kind++)
        all[kind] = joined((char[]){(char)('a' + kind), 0}, REGULATES | CONSTRAINED);
    for (int kind = 0; kind < KINDS; kind++)
        OK(REQUESTS[kind](all[kind], tactus_final_time()));
    for (int kind = 0; kind < KINDS; kind++)
        HEARS(all[kind], "grant final");
}

Test(time, a_request_past_the_end_gets_the_messages_up_to_it_and_no_grant)
{
    for (int kind = 0; kind < KINDS; kind++, start_over()) {
        create((tactus_federation_options){.until = AT(10)});
        tactus_federate *a = joined("a", SENDER);
        tactus_federate *b = joined("b", RECEIVER);
        IS(queried(b, tactus_query_end_time), "10");
        OK(send_event(a, "last", AT(10)));
        OK(send_event(a, "beyond", AT(11)));
        OK(REQUESTS[kind](b, AT(20)));
        HEARS(b, "");
        FAILS(a, END_OF_RUN, tactus_advance_to(a, AT(10.5), 1), "end time, 10");
        if (kind >= NMR) {
            HEARS(b, "a:Event(text=last)@10 TSO; grant 10");
            OK(REQUESTS[kind](b, AT(20)));
        }
        HEARS(b, kind >= NMR ? "EndOfRun" : "a:Event(text=last)@10 TSO; EndOfRun");
        FAILS(b, END_OF_RUN, REQUESTS[kind](b, AT(30)), "ended at 10");
        GIVES(END_OF_RUN, tactus_wait_for_grant(b, 1, NULL));
        IS(queried(b, tactus_query_logical_time), "10");
    }
}

Test(time, the_end_time_itself_is_granted_and_receive_order_outlasts_it)
{
    create((tactus_federation_options){.until = AT(10)});
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    advance(a, 10);
    OK(tactus_time_advance_request(b, AT(11)));
    GIVES(END_OF_RUN, tactus_evoke_multiple_callbacks(b, 1));
    GIVES(END_OF_RUN, tactus_advance_to(a, AT(11), 1));
    FAILS(a, END_OF_RUN, send_event(a, "x", AT(50)), "ended");
    OK(send_chat(a, "bye", UNTIMED));
    HEARS(b, "a:Chat(words=bye) RO");
    OK(tactus_resign_federation_execution(a, TACTUS_RESIGN_NO_ACTION));
}

Test(time, a_regulator_ends_the_run_for_one_that_is_waiting_already)
{
    tactus_federate *a = joined("a", SENDER);
    tactus_federate *b = joined("b", RECEIVER);
    advance(a, 3);
    OK(tactus_time_advance_request(b, AT(20)));
    FAILS(b, TIME_REGULATION_IS_NOT_ENABLED, tactus_end_run_at(b, AT(5)), "not regulating");
    FAILS(a, INVALID_LOGICAL_TIME, tactus_end_run_at(a, AT(3.5)), "3.5", "advanced to 4");
    OK(send_event(a, "last", AT(5)));
    OK(send_event(a, "late", AT(6)));
    OK(tactus_end_run_at(a, AT(5)));
    OK(tactus_end_run_at(a, AT(9)));
    advance(a, 5);
    HEARS(b, "a:Event(text=last)@5 TSO; EndOfRun");
    IS(queried(b, tactus_query_end_time), "5");
    IS(queried(joined("c", 0), tactus_query_end_time), "5");
    GIVES(END_OF_RUN, tactus_advance_to(a, AT(6), 1));
}

Test(time, a_federation_has_no_end_time_by_default)
{
    IS(queried(joined("a", 0), tactus_query_end_time), "none");
}

static uint64_t frames_for_events(double gap)
{
    start_over();
    tactus_federate *a = joined("a", SENDER | CONSTRAINED), *b = joined("b", RECEIVER | REGULATES);
    for (int i = 1; i <= 20; i++) {
        OK(tactus_next_message_request(b, tactus_final_time()));
        OK(tactus_advance_to_next_message(a, AT(i * gap), 1, NULL));
        OK(send_event(a, "x", AT(i * gap + 1)));
        OK(tactus_advance_to_next_message(a, AT(i * gap + 1), 1, NULL));
        HAS(heard(b), "grant");
        written(a);
    }
    const tactus_report *report = NULL;
    OK(tactus_list_federation_executions(connected(), &report));
    uint64_t frames = 0;
    for (const tactus_federate_report *const *each = report->federations[0]->federates; *each;
         each++)
        frames += (*each)->frames_received + (*each)->frames_sent;
    return frames;
}

Test(time, events_a_billion_apart_take_exactly_the_frames_of_events_ten_apart)
{
    uint64_t near = frames_for_events(10);
    CHECK(near > 20 && frames_for_events(1e9) == near);
}
