/* What a blocked federate is told, and what a loss does to a federation that aborts. */
#include "federate/fixture.h"

#include <stdio.h>

SUITE(stall);

#define SECOND INT64_C(1000000000)

static char lines[4096];

static void keep_line(tactus_log_level level, const char *line, void *context)
{
    (void)context;
    CHECK(level == TACTUS_LOG_WARNING);
    size_t used = strlen(lines);
    snprintf(lines + used, sizeof lines - used, "%s%s", used ? " | " : "", line);
}

/* The federate's log after the executive's look at this second, with a wait of 10 s. */
static const char *log_at(tactus_federate *federate, int second)
{
    *lines = '\0';
    OK(tactus_set_callbacks(federate, OPTIONS(tactus_callbacks, .log = keep_line)));
    world_settle(the_world);
    world_watch_stalls(the_world, second * SECOND, 10 * SECOND);
    heard(federate);
    return lines;
}

Test(stall, the_log_names_each_holder_with_its_time_request_and_lookahead_and_backs_off)
{
    tactus_federate *a = joined("a", CONSTRAINED);
    tactus_federate *slow = joined("slow", REGULATES);
    tactus_federate *next = joined("next", REGULATES | CONSTRAINED);
    tactus_federate *ahead = joined("ahead", REGULATES);
    OK(tactus_advance_to(slow, AT(3), 1));
    OK(tactus_advance_to(ahead, AT(50), 1));
    OK(tactus_time_advance_request(next, AT(7)));
    OK(tactus_time_advance_request(a, AT(20)));
    flush(slow), flush(ahead);
    IS(log_at(a, 100), "");
    IS(log_at(a, 109), "");
    IS(log_at(a, 110), "a has waited 10 s for the grant of its TAR 20, held back by slow (time 3, "
                       "no request, lookahead 1), next (time 0, TAR 7, lookahead 1)");
    IS(log_at(a, 119), "");
    HAS(log_at(a, 120), "a has waited 20 s");
    IS(log_at(a, 139), "");
    HAS(log_at(a, 140), "a has waited 40 s");
    IS(log_at(slow, 200), "");
}

Test(stall, a_federate_that_is_blocked_at_every_look_but_moves_between_them_is_not_stalled)
{
    tactus_federate *a = joined("a", CONSTRAINED);
    tactus_federate *b = joined("b", REGULATES);
    for (int step = 1; step <= 3; step++) {
        OK(tactus_time_advance_request(a, AT(10 * step)));
        IS(log_at(a, 20 * step), "");
        OK(tactus_advance_to(b, AT(10 * step), 1));
        flush(b);
        OK(tactus_wait_for_grant(a, 1, NULL));
    }
    for (int step = 4; step <= 6; step++) {
        GIVES(TIMED_OUT, tactus_synchronize(a, "step", 1));
        IS(log_at(a, 20 * step), "");
        OK(tactus_synchronize(b, "step", 1));
        OK(tactus_synchronize(a, "step", 1));
    }
}

Test(stall, waits_at_a_point_and_for_the_roster_are_explained_too)
{
    create((tactus_federation_options){.roster = NAMES("a", "b", "c", "d", "e", "f")});
    tactus_federate *a = joined("a", 0);
    tactus_federate *b = joined("b", 0);
    GIVES(TIMED_OUT, tactus_wait_until_ready(a, 1));
    IS(log_at(a, 0), "");
    IS(log_at(a, 10), "a has waited 10 s for the roster to be ready, held back by b (time 0, no "
                      "request, not regulating), c (not joined), d (not joined), e (not joined) "
                      "and 1 more");
    GIVES(TIMED_OUT, tactus_synchronize(b, "lunch", 1));
    IS(log_at(b, 11), "");
    HAS(log_at(b, 21), "b has waited 10 s at the synchronization point 'lunch', held back by a (");
}

Test(stall, a_wait_of_another_kind_is_timed_afresh)
{
    create((tactus_federation_options){.roster = NAMES("late")});
    tactus_federate *a = joined("a", CONSTRAINED);
    OK(tactus_time_advance_request(a, AT(5)));
    IS(log_at(a, 0), "");
    OK(tactus_wait_until_ready(joined("late", REGULATES), 1));
    IS(log_at(a, 10), "");
    HAS(log_at(a, 20), "a has waited 10 s for the grant");
}

Test(stall, a_sender_with_no_credit_is_told_who_does_not_read)
{
    static char block[1 << 16];
    memset(block, 'x', sizeof block - 1);
    tactus_federate *sender = joined("sender", PUBLISHES);
    joined("asleep", SUBSCRIBES);
    while (send_chat(sender, block, UNTIMED) == TACTUS_OK)
        continue;
    IS(log_at(sender, 0), "");
    HAS(log_at(sender, 10), "for its messages to be read, held back by asleep (");
}

Test(stall, a_loss_aborts_the_others_before_it_can_free_them_and_frees_the_name)
{
    create((tactus_federation_options){.on_loss = TACTUS_ON_LOSS_ABORT});
    tactus_federate *others[] = {joined("a", CONSTRAINED), joined("b", CONSTRAINED)};
    tactus_federate *victim = joined("victim", REGULATES);
    free_early(joined("resigns", REGULATES));
    for (int i = 0; i < 2; i++) {
        OK(tactus_time_advance_request(others[i], AT(5)));
        HEARS(others[i], "");
    }
    world_kill(link_of(victim));
    for (int i = 0; i < 2; i++)
        FAILS(others[i], CONNECTION_LOST, tactus_wait_for_grant(others[i], 1, NULL),
              "victim was lost, and tactus aborts");
    IS(world_warning(the_world), "victim was lost, and tactus aborts on a loss");
    create((tactus_federation_options){0});
    joined("a", 0);
}

Test(stall, a_federation_made_by_join_may_abort_too)
{
    tactus_federate *a = connected();
    tactus_setup setup = {.size = sizeof setup, .on_loss = 2};
    FAILS(a, INVALID_ARGUMENT, tactus_join(a, &setup, 1), "tactus_on_loss");
    GIVES(INVALID_ARGUMENT,
          tactus_create_federation_execution(a, OPTIONS(tactus_federation_options, .on_loss = 2)));
    setup.on_loss = TACTUS_ON_LOSS_ABORT;
    OK(tactus_join(a, &setup, 1));
    world_kill(link_of(joined("victim", 0)));
    GIVES(CONNECTION_LOST, tactus_evoke_callback(a, 1));
}
