/* The time that `stop` and a report see is the one that the run has reached, however it is run. */
#include "crew.h"

#include <tactus/tactus.h>

DEVS_SUITE(end_time);

static void note_time(void *state, tactus_devs_context *self)
{
    *(double *)state = tactus_devs_now(self);
}

/* The generator's last event is at 90, and the meter has none. */
static tactus_devs_model *metered(void)
{
    static const tactus_devs_atomic meter = {
        .size = sizeof meter, .state_size = sizeof(double), .stop = note_time};
    tactus_devs_model *model = tactus_devs_model_new("m");
    tactus_devs_generator_options options = {sizeof options,
                                             .interval = {TACTUS_DEVS_CONSTANT, 30}};
    OK(tactus_devs_add_generator(model, "source", &options, NULL));
    OK(tactus_devs_add_atomic(model, "meter", &meter, NULL, NULL));
    return model;
}

static void expect_end(const tactus_devs_simulator *simulator, tactus_devs_model *model, double end)
{
    const tactus_devs_model *meter = tactus_devs_model_find(model, "meter");
    cr_assert_eq(*(const double *)tactus_devs_state(simulator, meter), end);
    cr_assert_eq(tactus_devs_time(simulator), end);
    cr_assert_eq(tactus_devs_elapsed(simulator, meter), end);
}

static void pause_at_60(const tactus_devs_event *event, void *simulator)
{
    if (event->time == 60)
        tactus_devs_pause(simulator);
}

Test(end_time, a_lone_run_stops_at_its_until_unless_it_pauses_or_steps_on)
{
    enum { PLAIN, PAUSES, STEPS_ON };
    for (int run = 0; run < 6; run++) {
        tactus_devs_model *model = metered();
        tactus_devs_simulator *simulator = start(model, (tactus_devs_options){.engine = run % 2});
        if (run / 2 == PAUSES)
            OK(tactus_devs_observe(simulator, TACTUS_DEVS_ON_INTERNAL, pause_at_60, simulator));
        OK(tactus_devs_run(simulator, 100));
        if (run / 2 == STEPS_ON)
            OK(tactus_devs_step(simulator));
        OK(tactus_devs_finish(simulator));
        expect_end(simulator, model, run / 2 == PLAIN ? 100 : run / 2 == PAUSES ? 60 : 120);
        tactus_devs_simulator_free(simulator);
        tactus_devs_model_free(model);
    }
}

Test(end_time, a_split_run_stops_at_its_until_or_at_the_federations_end)
{
    static const double cases[][3] = {{100, 0, 100}, {0, 100, 100}, {200, 100, 100}, {95, 100, 95}};
    tactus_devs_split *split = split_of(NAMES("m.source", "a", "m.meter", "b"));
    for (size_t run = 0; run < 2 * sizeof cases / sizeof *cases; run++) {
        double until = cases[run / 2][0], federation_end = cases[run / 2][1];
        tactus_executive *executive = serve(NULL);
        tactus_federation_options options = {
            sizeof options, .name = "metered", .roster = NAMES("a", "b"),
            .until = federation_end ? tactus_float64(federation_end) : tactus_no_time()};
        tactus_federate *founder = tactus_federate_new();
        OK(tactus_connect(
            founder, &(tactus_connect_options){sizeof(tactus_connect_options),
                                               .address = tactus_executive_address(executive)}));
        OK(tactus_create_federation_execution(founder, &options));
        member members[2];
        for (size_t i = 0; i < 2; i++)
            members[i] = (member){metered(),
                                  {.formalism = run % 2},
                                  {.federation = "metered", .name = i ? "b" : "a", .split = split},
                                  until};
        run_members(members, 2, executive);
        expect_outcome(&members[0], TACTUS_OK, "");
        expect_outcome(&members[1], TACTUS_OK, "");
        cr_assert_eq(tactus_devs_time(members[0].simulator), cases[run / 2][2]);
        expect_end(members[1].simulator, members[1].model, cases[run / 2][2]);
        free_members(members, 2);
        tactus_federate_free(founder);
        tactus_executive_free(executive);
    }
    tactus_devs_split_free(split);
}
