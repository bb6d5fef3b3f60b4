/* Real runs, checked live and from their traces. */
#include "bank/bank.h"
#include "checks.h"

#include <stdlib.h>
#include <string.h>

DEVS_SUITE(run);

static tactus_verifier *load_bank(void)
{
    tactus_verifier *verifier = tactus_verifier_new();
    OK(tactus_verifier_load_file(verifier, BANK_SPECIFICATION));
    return verifier;
}

static tactus_status run_bank(fault planted, tactus_devs_options options,
                              tactus_devs_simulator *simulator)
{
    options.size = sizeof options;
    tactus_devs_model *bank = make_bank((bank_options){250, 1, MOST_TELLERS, planted});
    OK(tactus_devs_start(simulator, bank, &options));
    (void)tactus_devs_run(simulator, NEVER);
    tactus_status status = tactus_devs_finish(simulator);
    tactus_devs_model_free(bank);
    tactus_devs_simulator_free(simulator);
    return status;
}

/* When the hundredth customer comes, and when its service is over. */
static void note_hundredth(const tactus_devs_event *event, void *context)
{
    if (strcmp(tactus_devs_model_name(event->model), "customer[100]") == 0)
        ((double *)context)[event->kind == TACTUS_DEVS_ON_OUTPUT] = event->time;
}

static void expect_fault_to_be_found(fault planted, tactus_devs_options options, double time)
{
    static const char *const rules[] = {NULL, "output", "timing", "coupling", "removal", "call"};
    tactus_verifier *live = load_bank(), *later = load_bank();
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    OK(tactus_verifier_attach(live, simulator));
    options.event_file = "events.csv";
    cr_assert_eq(run_bank(planted, options, simulator),
                 planted ? TACTUS_SPECIFICATION_VIOLATED : TACTUS_OK);
    (void)tactus_verifier_check_traces(later, NAMES("events.csv"));
    cr_assert_str_eq(tactus_verifier_report(live), tactus_verifier_report(later), "%s\n%s",
                     tactus_verifier_report(live), tactus_verifier_report(later));
    expect_verdict(live, rules[planted], time, "");
    tactus_verifier_free(later);
}

Test(run, each_fault_of_the_bank_is_found_when_it_first_strikes_live_and_later)
{
    for (unsigned way = 0; way < 4; way++) {
        tactus_devs_options options = {.formalism = way % 2, .engine = way / 2, .seed = way};
        double times[2] = {0};
        tactus_devs_simulator *simulator = tactus_devs_simulator_new();
        OK(tactus_devs_observe(simulator, TACTUS_DEVS_ON_START | TACTUS_DEVS_ON_OUTPUT,
                               note_hundredth, times));
        OK(run_bank(NO_FAULT, options, simulator));
        cr_assert(times[0] > 0 && times[1] > times[0]);
        for (fault planted = NO_FAULT; planted <= CALL; planted++)
            expect_fault_to_be_found(planted, options, times[planted != COUPLING]);
    }
}

Test(run, verification_leaves_the_run_as_it_is)
{
    OK(run_bank(NO_FAULT, (tactus_devs_options){.trace_file = "plain.csv"},
                tactus_devs_simulator_new()));
    tactus_verifier *verifier = load_bank();
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    OK(tactus_verifier_attach(verifier, simulator));
    OK(run_bank(NO_FAULT, (tactus_devs_options){.trace_file = "checked.csv"}, simulator));
    char *plain = read_file("plain.csv");
    expect_file("checked.csv", plain);
    free(plain);
    expect_verdict(verifier, NULL, 0, "11 of 11 phases");
}

Test(run, a_model_that_tells_no_phase_is_followed_by_its_events_and_times)
{
    static const char spec[] = "version: 1\n"
                               "behaviour:\n"
                               "  relay:\n"
                               "    inputs: [in]\n"
                               "    outputs: [out]\n"
                               "    phases: {first: 1, passive: infinite, reacting: 2}\n"
                               "    initial: [first, passive]\n"
                               "    transitions:\n"
                               "      - first | reacting !out -> passive\n"
                               "      - passive ?in -> reacting\n";
    for (int reaction = 2; reaction <= 3; reaction++) {
        tactus_devs_model *top = tactus_devs_model_new("top");
        add_relay(top, "a", (relay){1, NEVER});
        add_relay(top, "b", (relay){NEVER, reaction});
        OK(tactus_devs_couple(top, "a.out", "b.in"));
        tactus_verifier *verifier = load_text(spec, TACTUS_OK);
        tactus_devs_simulator *simulator = tactus_devs_simulator_new();
        OK(tactus_verifier_attach(verifier, simulator));
        OK(tactus_devs_start(simulator, top, NULL));
        cr_assert_eq(tactus_devs_run(simulator, NEVER),
                     reaction == 2 ? TACTUS_OK : TACTUS_SPECIFICATION_VIOLATED);
        tactus_devs_simulator_free(simulator);
        tactus_devs_model_free(top);
        expect_verdict(verifier, reaction == 2 ? NULL : "timing", 1,
                       reaction == 2 ? "3 of 3 transitions" : "top.b");
    }
}
