/* Scenarios in which threads share a federate. The suite `threads` and TSan both run them. */
#ifndef TESTS_RACES_SHARING_H
#define TESTS_RACES_SHARING_H

#include <tactus/tactus.h>

#define SHARING_SCENARIOS(X)                                                                       \
    X(immediate_callbacks_keep_lock_step)                                                          \
    X(threads_send_while_others_evoke)                                                             \
    X(a_blocked_callback_holds_up_no_service)                                                      \
    X(a_blocked_send_holds_up_no_other_thread)                                                     \
    X(a_wait_for_a_tap_holds_up_no_other_thread)                                                   \
    X(each_thread_has_its_own_error)                                                               \
    X(leaving_ends_other_threads_waits)                                                            \
    X(freeing_waits_for_the_running_callback)                                                      \
    X(an_ordered_message_leaves_with_no_further_call)                                              \
    X(threads_take_turns_at_naming)                                                                \
    X(disabled_immediate_callbacks_wait)                                                           \
    X(the_end_of_the_run_reaches_a_waiting_thread)                                                 \
    X(a_loss_is_told_on_the_callback_thread)                                                       \
    X(an_evoke_keeps_its_least_and_greatest_time)

#define DECLARE_SCENARIO(name) void name(void);
SHARING_SCENARIOS(DECLARE_SCENARIO)

/* Runs one with an executive of its own. It aborts if the scenario fails. */
void play_sharing(void (*scenario)(void), tactus_link_kind link, tactus_routes routes);

#endif
