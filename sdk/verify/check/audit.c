/* What an engine sees to by itself, but traces from several processes need not show: that every
 * output gets to the inputs that it is coupled to, that no input comes from nowhere, and that a
 * model acts when its time advance is over. */
#include "verify/check/checker.h"

typedef struct delivery {
    tac_scheduled scheduled;
    tac_chain at_source;
    tac_debt source;
} delivery;

static void deliver(tac_checker *checker, tac_debt source)
{
    TAC_PUSH(checker->route, source);
    while (checker->route.count) {
        tac_debt at = checker->route.items[--checker->route.count];
        TAC_EACH_LINK (link, &at.instance->sockets[at.port].leaving) {
            const tac_tie *tie = TAC_HOLDER(link, tac_tie, leaving);
            tac_debt next = {tie->to, tie->wire->to.port};
            if (!tie->to->is_atomic)
                TAC_PUSH(checker->route, next);
            else if (tie->to->started && !tie->to->sockets[next.port].owed++)
                TAC_PUSH(checker->debts, next);
        }
    }
}

void tac_audit_output(tac_checker *checker, tac_checked_instance *instance, uint32_t port,
                      double arrival)
{
    if (arrival <= checker->tag.time) {
        deliver(checker, (tac_debt){instance, port});
        return;
    }
    delivery *later = tac_slab_take(&checker->slab, sizeof *later);
    later->source = (tac_debt){instance, port};
    tac_chain_insert(&instance->delayed, &later->at_source);
    tac_schedule_set(&checker->deliveries, &later->scheduled, arrival);
}

static void drop(tac_checker *checker, delivery *later)
{
    tac_schedule_remove(&checker->deliveries, &later->scheduled);
    tac_chain_remove(&later->at_source);
    tac_slab_give(&checker->slab, later, sizeof *later);
}

/* Whether something whose outputs the traces do not show is coupled to the port: a model that ran
 * elsewhere, one with no specified inside, or a converter. */
static bool has_unseen_source(tac_checker *checker, tac_debt target)
{
    bool unseen = false;
    TAC_PUSH(checker->route, target);
    while (checker->route.count) {
        tac_debt at = checker->route.items[--checker->route.count];
        const tac_checked_instance *instance = at.instance;
        if (!instance->type->ports.items[at.port].is_output)
            unseen |= !instance->member;
        else
            unseen |= instance->is_atomic
                          ? !instance->started || instance->type->form != TAC_DISCRETE
                          : !instance->is_checked;
        TAC_EACH_LINK (link, &instance->sockets[at.port].entering) {
            const tac_tie *tie = TAC_HOLDER(link, tac_tie, entering);
            TAC_PUSH(checker->route, (tac_debt){tie->from, tie->wire->from.port});
        }
    }
    return unseen;
}

void tac_audit_input(tac_checker *checker, tac_checked_instance *instance, uint32_t port)
{
    const tac_spec_port *input = &instance->type->ports.items[port];
    if (instance->sockets[port].owed) {
        instance->sockets[port].owed--;
    } else if (!has_unseen_source(checker, (tac_debt){instance, port})) {
        tac_allow(checker, "?%s after an output that is coupled to it", input->name);
        tac_violate(checker, instance, "delivery", input->line,
                    "it takes ?%s, which no model has emitted", input->name);
    }
}

void tac_audit_schedule(tac_checker *checker, tac_checked_instance *instance)
{
    tac_schedule_set(&checker->deadlines, &instance->scheduled, instance->next_time);
}

static void check_debts(tac_checker *checker)
{
    for (size_t i = 0; i < checker->debts.count; i++) {
        tac_debt debt = checker->debts.items[i];
        const tac_spec_port *input = &debt.instance->type->ports.items[debt.port];
        if (!debt.instance->sockets[debt.port].owed)
            continue;
        tac_allow(checker, "?%s for each output that is coupled to it", input->name);
        tac_violate(checker, debt.instance, "delivery", input->line,
                    "it never takes the ?%s that was emitted to it", input->name);
    }
    checker->debts.count = 0;
}

/* A removal comes after all the inputs of its step. */
void tac_audit_forget(tac_checker *checker, tac_checked_instance *instance)
{
    check_debts(checker);
    tac_schedule_remove(&checker->deadlines, &instance->scheduled);
    while (!tac_chain_is_empty(&instance->delayed))
        drop(checker, TAC_HOLDER(instance->delayed.next, delivery, at_source));
}

static void check_deadlines(tac_checker *checker, double time)
{
    double due = tac_schedule_time(&checker->deadlines);
    if (due >= time || tac_is_near(checker, due, time) || checker->verdict != TACTUS_OK)
        return;
    const tac_checked_instance *late = (tac_checked_instance *)checker->deadlines.slots[1].item;
    checker->tag.time = due;
    tac_allow(checker, "an internal transition at %s", tac_time_text(checker, due));
    tac_violate(checker, late, "timing", late->type->phases.items[late->node->phases[0]].line,
                "it stays in %s after its time advance is over",
                tac_node_text(checker, late->type, late->node));
}

void tac_audit_move(tac_checker *checker, double time)
{
    check_debts(checker);
    for (double due;
         checker->deliveries.count && (due = tac_schedule_time(&checker->deliveries)) <= time;) {
        delivery *later = (delivery *)checker->deliveries.slots[1].item;
        check_deadlines(checker, due);
        deliver(checker, later->source);
        drop(checker, later);
        if (due < time && checker->verdict == TACTUS_OK) {
            checker->tag.time = due;
            check_debts(checker);
        }
    }
    check_deadlines(checker, time);
}
