/* A federate's root coordinator: DEVS's rounds on the RTI's steps within an instant.
 *
 * Parallel DEVS, round k: outputs at step 2k, which arrive at 2k + 1, where all transitions happen.
 *
 * Classic DEVS, firing k: each federate with an imminent model claims its best rank at 3k, the
 * winner fires at 3k + 1, and its outputs are taken at 3k + 2. A federate whose links all have a
 * lookahead cannot affect another within an instant, nor be affected, so it does not compete. */
#include "devs/federate/federate.h"

/* The last step that may be asked for. A grant there closes the instant. */
#define CLOSING_STEP (UINT32_MAX - 2)

tactus_status tac_advance_open(tac_devs_federate *self)
{
    tactus_federate *rti = self->rti;
    tactus_time time;
    TAC_RTI(self, tactus_query_logical_time(rti, &time));
    TAC_RTI(self, tactus_query_step(rti, &self->granted.step));
    double resolution = 0;
    TAC_RTI(self, tactus_query_resolution(rti, &resolution));
    tac_run_set_resolution(self->simulator, resolution);
    self->granted.time = tactus_time_to_double(time);
    self->simulator->start_time = self->simulator->now =
        fmax(self->granted.time, self->signals.start_time);
    if (self->is_split && (self->granted.time > 0 || self->granted.step > 0))
        return TAC_FAIL(&self->simulator->error, TACTUS_INVALID_SPLIT,
                        "the federation has gone ahead without \"%s\": put it on the roster",
                        self->name);
    if (!self->competes)
        return TACTUS_OK;
    TAC_RTI(self, tactus_get_interaction_class_handle(rti, TAC_CLAIM_CLASS, &self->claim_class));
    TAC_RTI(self, tactus_get_parameter_handle(rti, self->claim_class, "Rank", &self->claim_rank));
    TAC_RTI(self, tactus_publish_interaction_class(rti, self->claim_class));
    return tac_federate_check(self, tactus_subscribe_interaction_class(rti, self->claim_class));
}

static bool arrives(const tactus_devs_simulator *simulator, double time)
{
    return tac_schedule_time(&simulator->agenda) == time;
}

static bool fires(const tactus_devs_simulator *simulator, double time)
{
    return tac_kernel_next_time(simulator->kernel) == time;
}

/* The step of `time` at which the federate next has something to do. */
static uint32_t next_step(const tac_devs_federate *self, double time)
{
    const tactus_devs_simulator *simulator = self->simulator;
    uint32_t step = time == self->granted.time ? self->granted.step + self->begun : 0;
    if (!simulator->classic)
        return fires(simulator, time) && !self->emitted ? step + step % 2 : step | 1;
    if (!self->competes || self->claim)
        return step;
    return arrives(simulator, time) ? step + (step % 3 == 1) : step + (3 - step % 3) % 3;
}

static tactus_status request(tac_devs_federate *self, double until)
{
    tactus_devs_simulator *simulator = self->simulator;
    double time = self->emitted ? simulator->now : tactus_devs_next_time(simulator);
    if (time <= until && time != TACTUS_DEVS_NEVER)
        self->requested = (tac_step_tag){time, next_step(self, time)};
    else if (until < self->granted.time ||
             (until == self->granted.time && self->granted.step == CLOSING_STEP))
        return TACTUS_END_OF_RUN;
    else
        self->requested = (tac_step_tag){until, until == TACTUS_DEVS_NEVER ? 0 : CLOSING_STEP};
    TAC_RTI(self, tactus_next_step_request(self->rti, tactus_float64(self->requested.time),
                                           self->requested.step));
    self->waiting = true;
    return TACTUS_OK;
}

/* Gives EndOfRun unless there may be work at the granted step. */
static tactus_status await_grant(tac_devs_federate *self)
{
    tactus_time time;
    tactus_status status = tactus_wait_for_grant(self->rti, self->timeout, &time);
    if (status == TACTUS_TIMED_OUT)
        return TAC_FAIL(&self->simulator->error, status,
                        "the other federates did not let this one advance in time");
    self->waiting = false;
    self->ended = status == TACTUS_END_OF_RUN ||
                  (status == TACTUS_OK && tactus_time_compare(time, tactus_final_time()) == 0);
    if (self->ended) {
        if (tactus_query_end_time(self->rti, &time) == TACTUS_OK && time.type &&
            tactus_time_compare(time, tactus_final_time()) != 0)
            tac_run_reach(self->simulator, tactus_time_to_double(time));
        return TACTUS_END_OF_RUN;
    }
    TAC_RTI(self, status);
    TAC_RTI(self, tactus_query_step(self->rti, &self->granted.step));
    self->granted.time = tactus_time_to_double(time);
    self->begun = true;
    TAC_TRY(self->simulator->failure);
    if (self->granted.step != CLOSING_STEP)
        return TACTUS_OK;
    tac_run_reach(self->simulator, self->granted.time);
    return TACTUS_END_OF_RUN;
}

static void take_arrivals(tactus_devs_simulator *simulator)
{
    tac_agenda_deliver(simulator);
    tac_run_complete_step(simulator);
}

static void act_in_parallel(tac_devs_federate *self, uint32_t step)
{
    tactus_devs_simulator *simulator = self->simulator;
    if (self->emitted) {
        self->emitted = false;
        take_arrivals(simulator);
        return;
    }
    bool outputs = step % 2 == 0;
    if (!(outputs ? fires : arrives)(simulator, simulator->now))
        return;
    simulator->rounds = step / 2;
    if (!tac_run_count_round(simulator, 0))
        return;
    if (!outputs) {
        take_arrivals(simulator);
        return;
    }
    self->emitted = true;
    tac_kernel_output(simulator->kernel, NULL);
    tac_exchange_send_outputs(self);
}

static void fire(tac_devs_federate *self, tactus_devs_context *selected)
{
    tac_kernel_output(self->simulator->kernel, selected);
    tac_exchange_send_outputs(self);
    tac_run_complete_step(self->simulator);
}

static void act_alone(tac_devs_federate *self)
{
    tactus_devs_simulator *simulator = self->simulator;
    uint64_t turn = 0;
    if (arrives(simulator, simulator->now)) {
        if (tac_run_count_round(simulator, turn))
            take_arrivals(simulator);
    } else if (fires(simulator, simulator->now)) {
        tactus_devs_context *selected = tac_run_select(simulator, &turn);
        if (tac_run_count_round(simulator, turn))
            fire(self, selected);
    }
}

void tac_advance_take_claim(tac_devs_federate *self, const tactus_interaction *claim)
{
    uint64_t rank = 0;
    if (claim->count == 1)
        (void)tactus_decode_unsigned64_be(claim->values->data, claim->values->size, &rank);
    if (!rank || (self->best_claim && rank >= self->best_claim))
        return;
    /* Ranks tie only between separately built models. Claims come in order of the senders' names.
     */
    const char *sender = "";
    if (rank == self->claim)
        (void)tactus_get_federate_name(self->rti, claim->sender, &sender);
    self->best_claim = rank;
    self->best_claim_wins_ties = strcmp(sender, self->name) < 0;
}

static void claim(tac_devs_federate *self)
{
    tactus_devs_simulator *simulator = self->simulator;
    self->selected = tac_run_select(simulator, &self->claim);
    tactus_encoded rank = tactus_encode_unsigned64_be(self->claim);
    tactus_parameter_value value = {self->claim_rank, rank.data, rank.size};
    (void)tac_federate_check(self, tactus_send_interaction(self->rti, self->claim_class, &value, 1,
                                                           tactus_float64(simulator->now), NULL));
    simulator->statistics.federation_messages++;
}

/* Every competitor sees every claim, so all of them count the same turns and rounds. */
static void settle_claims(tac_devs_federate *self)
{
    uint64_t own = self->claim, best = self->best_claim;
    bool wins = own && (!best || own < best || (own == best && !self->best_claim_wins_ties));
    self->claim = self->best_claim = 0;
    if ((own || best) && tac_run_count_round(self->simulator, wins ? own : best) && wins)
        fire(self, self->selected);
}

static void act_in_competition(tac_devs_federate *self, uint32_t step)
{
    tactus_devs_simulator *simulator = self->simulator;
    if (step % 3 == 1) {
        settle_claims(self);
        return;
    }
    /* At 3k + 2 the arrivals belong to the winner's round. */
    if (arrives(simulator, simulator->now) && (step % 3 == 2 || tac_run_count_round(simulator, 0)))
        take_arrivals(simulator);
    if (step % 3 == 0 && simulator->failure == TACTUS_OK && fires(simulator, simulator->now))
        claim(self);
}

static void act(tac_devs_federate *self)
{
    tactus_devs_simulator *simulator = self->simulator;
    if (self->granted.time > self->horizon) {
        char horizon[TAC_NUMBER_TEXT_SIZE];
        tac_run_fail(simulator, TACTUS_FEDERATE_FAILED, NULL,
                     "the federate \"%s\" stopped at time %s, and this one needs its events",
                     self->quitter, tac_format_double(self->horizon, horizon));
        return;
    }
    if (simulator->options.speed > 0 && self->granted.time != simulator->paced_time) {
        tactus_pace pace = {.size = sizeof pace}; /* the RTI has held the grant until its moment */
        (void)tactus_query_pace(self->rti, &pace);
        tac_run_count_deadline(simulator, self->granted.time, pace.lateness);
    }
    tac_run_enter(simulator, self->granted.time);
    if (!simulator->classic)
        act_in_parallel(self, self->granted.step);
    else if (self->competes)
        act_in_competition(self, self->granted.step);
    else
        act_alone(self);
    if (simulator->observed & TAC_ON_WATCH)
        tac_notices_tell_suspects(self);
}

tactus_status tac_advance_step(tactus_devs_simulator *simulator, double until)
{
    tac_devs_federate *self = simulator->driver_state;
    until = tac_rounded(&simulator->resolution, until);
    for (uint64_t before = simulator->steps; simulator->steps == before;) {
        if (self->ended)
            return TACTUS_END_OF_RUN;
        if (!self->waiting)
            TAC_TRY(request(self, until));
        TAC_TRY(await_grant(self));
        act(self);
        TAC_TRY(simulator->failure);
    }
    return TACTUS_OK;
}

bool tac_advance_is_open(const tactus_devs_simulator *simulator, double time)
{
    const tac_devs_federate *self = simulator->driver_state;
    tac_step_tag reached = self->waiting ? self->requested : self->granted;
    return !self->ended &&
           (time > reached.time || (time == reached.time && reached.step != CLOSING_STEP));
}

double tac_advance_horizon(const tac_devs_federate *self)
{
    return self->ended ? TACTUS_DEVS_NEVER : self->granted.time;
}
