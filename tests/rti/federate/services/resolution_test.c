#include "federate/fixture.h"

#include <string.h>

SUITE(resolution);

static int warnings, received;

static void count_warning(tactus_log_level level, const char *line, void *context)
{
    (void)context;
    warnings += level == TACTUS_LOG_WARNING && strstr(line, "resolution");
}

static void count_event(tactus_federate *federate, const tactus_interaction *interaction,
                        void *context)
{
    (void)federate, (void)interaction, (void)context;
    received++;
}

/* The sender stamps t + h from its own grid, n * h, and the receiver walks the decimals. */
static int late_of_a_hundred(double resolution)
{
    create((tactus_federation_options){.resolution = resolution});
    tactus_federate *a = joined("a", SENDER), *b = joined("b", RECEIVER);
    OK(tactus_modify_lookahead(a, AT(0.1)));
    OK(tactus_advance_to(a, AT(1), 1));
    OK(tactus_set_callbacks(
        b, OPTIONS(tactus_callbacks, .log = count_warning, .receive_interaction = count_event)));
    int late = 0;
    for (int n = 1; n <= 100; n++) {
        OK(send_event(a, "x", AT((n + 9) * 0.1 + 0.1)));
        OK(tactus_advance_to(a, AT((n + 10) * 0.1), 1));
        OK(tactus_advance_to(b, AT((n + 10) / 10.0), 1));
        late += received < n;
    }
    return late;
}

Test(resolution, decimal_steps_meet)
{
    CHECK(late_of_a_hundred(1e-9) == 0 && warnings == 0);
}

Test(resolution, without_one_times_stay_and_a_near_miss_is_told_once)
{
    CHECK(late_of_a_hundred(0) > 1 && warnings == 1);
}

Test(resolution, refusal_by_a_rounding_error_names_the_option)
{
    tactus_federate *a = joined("a", PUBLISHES | INSTANT);
    OK(tactus_modify_lookahead(a, AT(0.1)));
    OK(tactus_advance_to(a, AT(0.2), 1));
    FAILS(a, INVALID_LOGICAL_TIME, send_event(a, "x", AT(0.3)), "too early", "resolution");
    FAILS(a, INVALID_LOGICAL_TIME, send_event(a, "x", AT(0.25)), "too early");
    CHECK(!strstr(tactus_error_message(a), "resolution"));
}

Test(resolution, every_time_lookahead_and_sum_is_a_multiple)
{
    create((tactus_federation_options){.resolution = 0.001, .until = AT(9.9996)});
    tactus_federate *a = joined("a", PUBLISHES | INSTANT), *b = joined("b", RECEIVER);
    double resolution = 0;
    OK(tactus_query_resolution(b, &resolution));
    CHECK(resolution == 0.001);
    IS(queried(a, tactus_query_end_time), "10");
    OK(tactus_modify_lookahead(a, AT(0.10004)));
    IS(queried(a, tactus_query_lookahead), "0.1");
    OK(tactus_advance_to(a, AT(0.1996), 1));
    IS(queried(a, tactus_query_logical_time), "0.2");
    IS(queried(b, tactus_query_galt), "0.3");
    OK(send_event(a, "x", AT(0.2996)));
    flush(a);
    /* A wait that has timed out goes on with the same argument. */
    GIVES(TIMED_OUT, tactus_advance_to(b, AT(0.1 + 0.2), 0));
    GIVES(TIMED_OUT, tactus_advance_to(b, AT(0.1 + 0.2), 0));
    OK(tactus_advance_to(a, AT(1), 1));
    HEARS(b, "a:Event(text=x)@0.3 TSO; grant 0.3");
    tactus_time rounded;
    OK(tactus_round_time(b, AT(1.23449), &rounded));
    CHECK(rounded.f64 == 1.234);
}

Test(resolution, lookahead_below_it_is_told)
{
    create((tactus_federation_options){.resolution = 0.5});
    tactus_federate *a = joined("a", INSTANT);
    OK(tactus_set_callbacks(a, OPTIONS(tactus_callbacks, .log = count_warning)));
    OK(tactus_modify_lookahead(a, AT(0.1)));
    IS(queried(a, tactus_query_lookahead), "0");
    CHECK(warnings == 1);
}

Test(resolution, one_that_cannot_hold_is_refused)
{
    tactus_federate *a = connected();
#define CREATE(...)                                                                                \
    tactus_create_federation_execution(a, OPTIONS(tactus_federation_options, __VA_ARGS__))
    FAILS(a, INVALID_ARGUMENT, CREATE(.resolution = -1), "resolution is -1");
    FAILS(a, INVALID_ARGUMENT, CREATE(.resolution = NAN), "resolution");
    FAILS(a, INVALID_ARGUMENT, CREATE(.resolution = 1, .time_type = TACTUS_TIME_INT64), "int64");
    OK(CREATE(.name = "exact"));
    OK(CREATE(.resolution = 0.5));
    FAILS(a, COULD_NOT_CREATE_LOGICAL_TIME_FACTORY,
          tactus_join(a, OPTIONS(tactus_setup, .resolution = 0.25), 1), "resolution 0.5", "0.25");
    FAILS(a, COULD_NOT_CREATE_LOGICAL_TIME_FACTORY,
          tactus_join(a, OPTIONS(tactus_setup, .federation = "exact", .resolution = 0.25), 1),
          "no resolution");
    OK(tactus_join(a, OPTIONS(tactus_setup, .resolution = 0.5), 1));
}
