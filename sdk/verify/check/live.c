/* Drives the checker from a simulator's events. */
#include "devs/observe/extract.h"
#include "support/value_text.h"
#include "verify/verifier.h"

static inline tac_checked_instance *instance_of(tactus_verifier *self,
                                                const tactus_devs_model *model)
{
    if (model != self->last_model) {
        self->last_model = model;
        self->last_instance = tac_map_get(&self->instances, (uintptr_t)model);
    }
    return self->last_instance;
}

static void forget(tac_checker *checker, tac_checked_instance *instance)
{
    tactus_verifier *self = (tactus_verifier *)checker;
    (void)tac_map_remove(&self->instances, (uintptr_t)instance->key);
    self->last_model = NULL;
}

static void add(tactus_verifier *self, const tactus_devs_model *model)
{
    tac_checked_instance *instance =
        tac_check_add(&self->checker, model->parent ? instance_of(self, model->parent) : NULL,
                      model->name, model->form == TAC_ATOMIC ? model->kind->atomic.name : NULL);
    instance->key = self->last_model = model;
    tac_map_put(&self->instances, (uintptr_t)model, self->last_instance = instance);
}

static void end(tactus_verifier *self, const tactus_devs_event *event)
{
    self->cut_short = event->next_time <= event->time;
    if (self->simulator->failure == TACTUS_OK)
        tac_check_settle(&self->checker);
    if (!self->cut_short)
        tac_check_end_instant(&self->checker);
}

static void check_change(tactus_verifier *self, const tactus_devs_event *event)
{
    tac_checker *checker = &self->checker;
    switch (event->kind) {
    case TACTUS_DEVS_ON_ADD: add(self, event->model); break;
    case TACTUS_DEVS_ON_REMOVE: tac_check_remove(checker, instance_of(self, event->model)); break;
    case TACTUS_DEVS_ON_PRIORITY:
        tac_check_priority(checker, instance_of(self, event->model));
        break;
    case TACTUS_DEVS_ON_SELECT: break;
    case TACTUS_DEVS_ON_COUPLE:
    case TACTUS_DEVS_ON_UNCOUPLE: {
        tac_checked_instance *from = instance_of(self, event->source),
                             *to = instance_of(self, event->target);
        (void)tac_check_coupling(checker, event->source == event->model ? from : from->parent,
                                 event->kind == TACTUS_DEVS_ON_COUPLE, from, event->port->name, to,
                                 event->target_port->name);
        break;
    }
    default:
        tac_check_port(checker, instance_of(self, event->model), event->kind, event->port->name);
    }
}

static inline void check_message(tactus_verifier *self, const tactus_devs_event *event, bool output)
{
    tac_checker *checker = &self->checker;
    tac_checked_instance *instance = instance_of(self, event->model);
    uint32_t port =
        (output ? tac_check_output : tac_check_input)(checker, instance, event->port->name);
    if (!instance->values || port == TAC_NONE)
        return;
    checker->shown.size = 0;
    tac_append_value(&checker->shown, event->port, event->value);
    tac_check_values_note(checker, instance, port, tac_buffer_bytes(&checker->shown));
}

static inline void check(tactus_verifier *self, const tactus_devs_event *event)
{
    tac_checker *checker = &self->checker;
    unsigned kind = event->kind;
    if (kind == TACTUS_DEVS_ON_SETTLED) {
        tac_check_settle(checker);
        return;
    }
    checker->events += kind != TACTUS_DEVS_ON_END;
    if (kind & TACTUS_DEVS_ON_TRANSITION)
        tac_check_transition(checker, instance_of(self, event->model), kind, tac_event_phase(event),
                             event->next_time);
    else if (kind == TACTUS_DEVS_ON_INPUT)
        check_message(self, event, false);
    else if (kind == TACTUS_DEVS_ON_OUTPUT)
        check_message(self, event, true);
    else if (kind == TACTUS_DEVS_ON_CALL)
        tac_check_call(checker, instance_of(self, event->model), event->function);
    else if (kind == TACTUS_DEVS_ON_START)
        tac_check_start(checker, instance_of(self, event->model), tac_event_phase(event),
                        event->next_time);
    else if (kind == TACTUS_DEVS_ON_END)
        end(self, event);
    else
        check_change(self, event);
}

static void observe(const tactus_devs_event *event, void *context)
{
    tactus_verifier *self = context;
    tac_checker *checker = &self->checker;
    tactus_devs_simulator *simulator = self->simulator;
    if (TAC_UNLIKELY(checker->verdict != TACTUS_OK))
        return;
    if (event->time != checker->tag.time || simulator->rounds != checker->tag.step ||
        event->turn != checker->tag.turn)
        tac_check_move(checker, (tac_checked_tag){event->time, event->turn, simulator->rounds});
    if (TAC_LIKELY(checker->verdict == TACTUS_OK))
        check(self, event);
    if (TAC_UNLIKELY(checker->verdict != TACTUS_OK) && simulator->failure == TACTUS_OK) {
        simulator->error = checker->message;
        (void)tac_run_adopt(simulator, checker->verdict);
    }
}

tactus_status tactus_verifier_attach(tactus_verifier *verifier, tactus_devs_simulator *simulator)
{
    if (!verifier)
        return TACTUS_INVALID_ARGUMENT;
    if (!simulator || simulator->tree)
        return TAC_FAIL(&verifier->error, TACTUS_INVALID_ARGUMENT,
                        "a verifier needs a simulator that has not been started");
    TAC_TRY(tac_verifier_begin(verifier));
    verifier->simulator = simulator;
    verifier->checker.forget = forget;
    return tactus_devs_observe(simulator, TAC_ON_EXTRACTED, observe, verifier);
}
