/* A program that samples its inputs. At each point it waits for the step of that instant by which
 * its sources have sent, and its outputs have that same time. sdk/python/tactus/signals.py does the
 * same. */
#include "signals/exchange.h"

#include "base/number.h"
#include "support/command.h"
#include "support/output.h"
#include "support/signal_names.h"

#include <math.h>
#include <tactus/signals.h>

enum { STATE_VERSION = 1 };

struct tactus_signals {
    tac_signal_exchange exchange;
    tactus_federate *federate; /* null before it joins */
    tactus_time now;
    bool is_at_point, is_over;
    tac_error unused; /* the last name that was set in vain */
    tactus_status failure;
    tac_error error;

    bool is_kept;
    void *state; /* or the context of the two functions */
    size_t state_size;
    tactus_signals_save *save;
    tactus_signals_restore *restore;
};

#define FAIL(self, status, ...)                                                                    \
    ((self)->failure ? (self)->failure                                                             \
                     : ((self)->failure = TAC_FAIL(&(self)->error, (status), __VA_ARGS__)))

tactus_signals *tactus_signals_new(void)
{
    tactus_signals *self = TAC_NEW(tactus_signals);
    self->failure = tac_signal_exchange_open(&self->exchange, &self->error);
    if (!self->exchange.plan.json)
        (void)FAIL(self, TACTUS_INVALID_ARGUMENT,
                   "this program has no signals: start it with 'tactus run', from a file that "
                   "gives it 'inputs' or 'outputs'");
    if (!(self->exchange.plan.step > 0))
        (void)FAIL(self, TACTUS_INVALID_ARGUMENT, "this federate needs a 'step' in its file");
    return self;
}

static void reflect(tactus_federate *federate, const tactus_reflection *reflection, void *context)
{
    (void)federate;
    tactus_signals *self = context;
    if (!self->failure)
        self->failure = tac_signal_exchange_reflect(&self->exchange, reflection, &self->error);
}

static void lose(tactus_federate *federate, tactus_federate_handle lost, const char *name,
                 void *context)
{
    (void)federate;
    tactus_signals *self = context;
    if (!self->failure)
        self->failure = tac_signal_exchange_lose(&self->exchange, lost, name, &self->error);
}

/* Gives the program's own part. */
static tactus_bytes image_head(const tactus_signals *self, tac_image *image, tactus_bytes own)
{
    uint64_t digest = tac_signal_exchange_digest(&self->exchange, STATE_VERSION);
    (void)tac_image_check(image, tac_image_number(image, digest, UINT64_MAX) == digest);
    return tac_image_bytes(image, own);
}

static void on_save(tactus_federate *federate, const char *label, tactus_time time, void *context)
{
    (void)label, (void)time;
    tactus_signals *self = context;
    tactus_bytes own = {self->state, self->state_size};
    const char *fault = !self->is_kept ? "it has not named its state with tactus_signals_keep"
                        : self->save   ? self->save(&own, self->state)
                                       : NULL;
    tac_buffer bytes = {0};
    (void)tactus_federate_save_begun(federate);
    if (!fault) {
        tac_image image = {&bytes};
        (void)image_head(self, &image, own);
        tac_signal_exchange_image(&self->exchange, &image);
    }
    if (fault || tactus_federate_save_complete(federate, tac_buffer_bytes(&bytes)) != TACTUS_OK)
        (void)tactus_federate_save_not_complete(federate, fault ? fault : "its state is too large");
    tac_buffer_release(&bytes);
}

static void on_restore(tactus_federate *federate, const tactus_restoration *saved, void *context)
{
    const tactus_signals *self = context;
    tac_image image = tac_image_of(saved->state);
    tactus_bytes own = image_head(self, &image, (tactus_bytes){0});
    if (image.input.failed)
        (void)tactus_federate_restore_not_complete(
            federate, "it was saved with other signals, another step or another start time");
    else if (!self->is_kept || (!self->restore && own.size != self->state_size))
        (void)tactus_federate_restore_not_complete(federate, "its state had another size");
    else
        (void)tactus_federate_restore_complete(federate);
}

static void on_restored(tactus_federate *federate, const tactus_restoration *saved, void *context)
{
    (void)federate;
    tactus_signals *self = context;
    tac_image image = tac_image_of(saved->state);
    tactus_bytes own = image_head(self, &image, (tactus_bytes){0});
    tac_signal_exchange_image(&self->exchange, &image);
    const char *fault = !tac_image_is_whole(&image) ? "its state is damaged"
                        : self->restore             ? self->restore(own, self->state)
                                                    : NULL;
    if (fault)
        (void)FAIL(self, TACTUS_ERROR_READING_FILE, "the save '%s' cannot be restored: %s",
                   saved->label, fault);
    else if (!self->restore && own.size)
        memcpy(self->state, own.data, own.size);
}

static tactus_status join(tactus_signals *self)
{
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .context = self,
                                  .reflect_attribute_values = reflect,
                                  .federate_lost = lose,
                                  .initiate_federate_save = on_save,
                                  .initiate_federate_restore = on_restore,
                                  .federation_restored = on_restored};
    tactus_setup setup = {.size = sizeof setup,
                          .type = "signals",
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true};
    self->federate = tactus_federate_new();
    TAC_TRY(tactus_join(self->federate, &setup, TACTUS_FOREVER));
    TAC_TRY(tac_signal_exchange_declare(&self->exchange, self->federate));
    return tactus_wait_until_ready(self->federate, TACTUS_FOREVER);
}

static tactus_status leave_point(tactus_signals *self)
{
    tac_signal_exchange *exchange = &self->exchange;
    self->is_at_point = false;
    for (size_t i = 0; i < exchange->plan.outputs.count; i++)
        if (!exchange->outputs[i].has_value)
            return FAIL(self, TACTUS_NAME_NOT_FOUND,
                        "the file uses the output '%s', which the program has not set at its first "
                        "point%s",
                        exchange->plan.outputs.items[i].name, self->unused.message);
    exchange->index++;
    return tac_signal_exchange_send(exchange, self->federate, self->now, NULL);
}

static bool lacks_input(const tac_signal_exchange *exchange)
{
    for (size_t i = 0; i < exchange->plan.inputs.count; i++)
        if (exchange->plan.inputs.items[i].waits && !exchange->inputs[i].has_value)
            return true;
    return false;
}

/* The point is found anew after each wait, in which a restore may have come. */
static tactus_status reach_point(tactus_signals *self)
{
    const tac_signal_exchange *exchange = &self->exchange;
    const tac_signal_plan *plan = &exchange->plan;
    for (;;) {
        uint32_t step;
        tactus_time wanted;
        TAC_TRY(tactus_wait_for_grant(self->federate, TACTUS_FOREVER, &self->now));
        TAC_TRY(self->failure);
        TAC_TRY(tactus_query_step(self->federate, &step));
        double time = tac_signal_plan_time(plan, exchange->index);
        if (exchange->index && time <= tac_signal_plan_time(plan, exchange->index - 1))
            return FAIL(self, TACTUS_INVALID_LOGICAL_TIME, "a step of %g is lost in the time %g",
                        plan->step, time);
        TAC_TRY(tactus_round_time(self->federate, tactus_float64(time), &wanted));
        uint32_t turn = exchange->index ? plan->turn : plan->first_turn;
        bool is_there = tactus_time_compare(self->now, wanted) == 0;
        if (!exchange->index && is_there && step >= turn && lacks_input(exchange))
            turn = plan->late_turn;
        if (is_there && step >= turn)
            return TACTUS_OK;
        TAC_TRY(tactus_next_step_request(self->federate, wanted, turn));
    }
}

static void adopt(tactus_signals *self, tactus_status status)
{
    self->is_over |= status == TACTUS_END_OF_RUN;
    if (status != TACTUS_OK && status != TACTUS_END_OF_RUN)
        (void)FAIL(self, status, "%s", tactus_error_message(self->federate));
}

bool tactus_signals_next(tactus_signals *signals, double *time)
{
    if (!signals || signals->failure || signals->is_over)
        return false;
    tactus_status status = signals->federate ? leave_point(signals) : join(signals);
    adopt(signals, status == TACTUS_OK ? reach_point(signals) : status);
    if (signals->failure || signals->is_over)
        return false;
    if (signals->exchange.has_ended_source) {
        adopt(signals, tac_signal_exchange_send(&signals->exchange, signals->federate, signals->now,
                                                TAC_SIGNALS_ENDED_TAG));
        signals->is_over = true;
        return false;
    }
    if (time)
        *time = tactus_time_to_double(signals->now);
    return signals->is_at_point = true;
}

double tactus_signals_step(const tactus_signals *signals)
{
    return signals ? signals->exchange.plan.step : NAN;
}

double tactus_signals_get(tactus_signals *signals, const char *name)
{
    if (!signals)
        return NAN;
    for (size_t i = 0; name && i < signals->exchange.plan.inputs.count; i++)
        if (strcmp(signals->exchange.plan.inputs.items[i].name, name) == 0)
            return signals->exchange.inputs[i].value;
    (void)FAIL(signals, TACTUS_NAME_NOT_FOUND,
               "the program reads '%s', which is not in its 'inputs' in the file",
               name ? name : "(null)");
    return NAN;
}

void tactus_signals_set(tactus_signals *signals, const char *name, double value)
{
    if (!signals)
        return;
    if (!name) {
        (void)FAIL(signals, TACTUS_INVALID_ARGUMENT, "an output's name is null");
        return;
    }
    for (size_t i = 0; i < signals->exchange.plan.outputs.count; i++)
        if (strcmp(signals->exchange.plan.outputs.items[i].name, name) == 0) {
            signals->exchange.outputs[i].value = value;
            signals->exchange.outputs[i].has_value = true;
            return;
        }
    if (!signals->exchange.index)
        tac_error_set(&signals->unused, "; it has set '%.200s'", name);
}

void tactus_signals_keep(tactus_signals *signals, void *state, size_t size)
{
    if (!signals)
        return;
    if (size && !state)
        (void)FAIL(signals, TACTUS_INVALID_ARGUMENT, "the state to keep is null");
    signals->is_kept = true;
    signals->state = state;
    signals->state_size = size;
    signals->save = NULL;
    signals->restore = NULL;
}

void tactus_signals_keep_with(tactus_signals *signals, tactus_signals_save *save,
                              tactus_signals_restore *restore, void *context)
{
    if (!signals)
        return;
    if (!save || !restore)
        (void)FAIL(signals, TACTUS_INVALID_ARGUMENT, "a state needs both of its functions");
    tactus_signals_keep(signals, context, 0);
    signals->save = save;
    signals->restore = restore;
}

void tactus_signals_fail(tactus_signals *signals, const char *message)
{
    if (signals)
        (void)FAIL(signals, TACTUS_MODEL_FAILED, "%s",
                   message ? message : "the program has failed");
}

int tactus_signals_finish(tactus_signals *signals)
{
    if (!signals)
        return tac_fail_with(TAC_EXIT_FAILED, "the signals are null");
    if (signals->is_at_point && !signals->failure)
        adopt(signals, leave_point(signals));
    if (signals->failure && signals->federate)
        (void)tac_signal_exchange_send(&signals->exchange, signals->federate, signals->now,
                                       TAC_SIGNALS_ENDED_TAG);
    int status = signals->failure ? tac_fail_with(TAC_EXIT_FAILED, "%s", signals->error.message)
                                  : TAC_EXIT_OK;
    if (signals->federate)
        tac_signal_exchange_leave(&signals->exchange, signals->federate, signals->failure);
    tactus_federate_free(signals->federate);
    tac_signal_exchange_release(&signals->exchange);
    free(signals);
    return status;
}
