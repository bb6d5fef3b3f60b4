/* The composed model's functions. All of a run's time is spent here, or in the models. */
#include "devs/engine/transition.h"

tac_kernel *tac_kernel_new(tactus_devs_simulator *simulator)
{
    tac_kernel *kernel = tac_slab_take(&simulator->slab, sizeof *kernel);
    kernel->simulator = simulator;
    tac_schedule_init(&kernel->schedule);
    kernel->receivers.items = tac_allocate(1, sizeof *kernel->receivers.items);
    /* Being imminent keeps it off the list of receivers. */
    kernel->boundary = (tactus_devs_context){.scheduled.imminent = true, .kernel = kernel};
    return kernel;
}

void tac_kernel_release(tac_kernel *kernel)
{
    free(kernel->schedule.slots);
    free(kernel->due.items);
    free(kernel->firing.items);
    free(kernel->receivers.items);
}

tactus_devs_context *tac_kernel_add_part(tac_kernel *kernel, tactus_devs_model *atomic)
{
    if (++kernel->part_count >= kernel->capacity) {
        kernel->capacity = 2 * kernel->part_count;
        tac_parts *lists[] = {&kernel->due, &kernel->firing, &kernel->receivers};
        for (size_t i = 0; i < TAC_COUNT(lists); i++)
            lists[i]->items = tac_reallocate(lists[i]->items, kernel->capacity, sizeof(void *));
    }
    const tac_kind *kind = atomic->kind;
    size_t size = kind->output_count * sizeof(tac_fanout) + sizeof(tactus_devs_context) +
                  kind->atomic.state_size;
    tac_fanout *fanouts = tac_slab_take(&kernel->simulator->slab, size);
    tactus_devs_context *part = (tactus_devs_context *)(fanouts + kind->output_count);
    *part = (tactus_devs_context){
        .scheduled.rank = atomic->rank, .kind = kind, .kernel = kernel, .model = atomic};
    memcpy(tac_state_of(part), tac_initial_state(atomic), kind->atomic.state_size);
    kernel->simulator->statistics.atomics++;
    return atomic->context = part;
}

TAC_INLINE void schedule(tac_kernel *kernel, tactus_devs_context *part, double time, bool classic)
{
    bool due = !classic && time == kernel->simulator->now;
    part->scheduled.imminent = due;
    if (!due && time != TACTUS_DEVS_NEVER) {
        tac_schedule_set(&kernel->schedule, &part->scheduled, time);
        return;
    }
    if (due) {
        size_t count = kernel->due.count++;
        if (count)
            kernel->due_is_unsorted |=
                kernel->due.items[count - 1]->scheduled.rank > part->scheduled.rank;
        kernel->due.items[count] = part;
    }
    tac_schedule_remove(&kernel->schedule, &part->scheduled);
}

void tac_kernel_schedule(tac_kernel *kernel, tactus_devs_context *part, double time)
{
    schedule(kernel, part, time, kernel->simulator->classic);
}

TAC_INLINE double next_time(const tac_kernel *kernel)
{
    return kernel->due.count ? kernel->simulator->now : tac_schedule_time(&kernel->schedule);
}

double tac_kernel_next_time(const tac_kernel *kernel)
{
    return next_time(kernel);
}

TAC_INLINE tactus_devs_context *part_in_slot(const tac_kernel *kernel, size_t slot)
{
    return (tactus_devs_context *)kernel->schedule.slots[slot].item;
}

/* The parts that share the earliest time are a subtree at the top of the heap. They stay in it,
 * since moving one after its transition is cheaper than taking it out and putting it back. */
TAC_INLINE size_t list_earliest(const tac_kernel *kernel, tactus_devs_context **parts)
{
    const tac_schedule_slot *slots = kernel->schedule.slots;
    size_t count = 1, last = kernel->schedule.count;
    parts[0] = part_in_slot(kernel, 1);
    for (size_t i = 0; i < count; i++) {
        size_t child = 2 * (size_t)parts[i]->scheduled.slot;
        if (child <= last && slots[child].time == slots[1].time)
            parts[count++] = part_in_slot(kernel, child);
        if (child < last && slots[child + 1].time == slots[1].time)
            parts[count++] = part_in_slot(kernel, child + 1);
    }
    return count;
}

void tac_kernel_list_imminent(tac_kernel *kernel, tac_model_list *imminent)
{
    tactus_devs_context **parts = kernel->due.items;
    for (size_t i = 0, count = list_earliest(kernel, parts); i < count; i++)
        TAC_PUSH(*imminent, parts[i]->model);
}

tactus_devs_context *tac_kernel_select(tac_kernel *kernel, const tactus_devs_model *scope)
{
    tactus_devs_simulator *simulator = kernel->simulator;
    tactus_devs_context *first = part_in_slot(kernel, 1);
    if (!simulator->tree->has_select ||
        (tac_model_holds(scope, first->model) && !tac_select_arbiter(scope, first->model)))
        return first;
    simulator->imminent.count = 0;
    tac_kernel_list_imminent(kernel, &simulator->imminent);
    tac_models_sort_by_rank(&simulator->imminent);
    return tac_select_atomic(simulator, scope, &simulator->imminent)->context;
}

/* Firing in order of rank fills every bag in its proper order. */
TAC_INLINE void gather_imminent(tac_kernel *kernel)
{
    bool unsorted;
    if (kernel->due.count) {
        tactus_devs_context **spare = kernel->firing.items;
        kernel->firing.items = kernel->due.items;
        kernel->firing.count = kernel->due.count;
        kernel->due = (tac_parts){spare, 0};
        unsorted = kernel->due_is_unsorted;
        kernel->due_is_unsorted = false;
    } else {
        kernel->firing.count = list_earliest(kernel, kernel->firing.items);
        for (size_t i = 0; i < kernel->firing.count; i++)
            kernel->firing.items[i]->scheduled.imminent = true;
        unsorted = kernel->firing.count > 1;
    }
    if (unsorted)
        tac_parts_sort(&kernel->firing, kernel->due.items);
}

TAC_INLINE void output(tac_kernel *kernel, tactus_devs_context *selected)
{
    if (selected) {
        kernel->firing.items[0] = selected;
        kernel->firing.count = 1;
    } else {
        gather_imminent(kernel);
    }
    tac_run_set_emitting(kernel->simulator, true);
    tactus_devs_context **next = kernel->firing.items, **end = next + kernel->firing.count;
    do
        (*next)->kind->lambda(tac_state_of(*next), *next);
    while (++next != end);
    tac_run_set_emitting(kernel->simulator, false);
}

void tac_kernel_output(tac_kernel *kernel, tactus_devs_context *selected)
{
    output(kernel, selected);
}

static void sort_bags(tac_kernel *kernel)
{
    kernel->bags_are_unsorted = false;
    for (size_t i = 0; i < kernel->firing.count; i++)
        tac_bag_sort(kernel->firing.items[i]);
    for (size_t i = 0; i < kernel->receivers.count; i++)
        tac_bag_sort(kernel->receivers.items[i]);
}

TAC_INLINE void transition_all(tac_kernel *kernel, tac_parts *parts, bool imminent, bool classic)
{
    const tactus_devs_simulator *simulator = kernel->simulator;
    tactus_devs_context **next = parts->items;
    for (size_t left = parts->count; left; left--, next++) {
        tactus_devs_context *part = *next;
        /* A receiver whose bag is empty was found to be imminent after its input had come. */
        if (imminent || TAC_LIKELY(part->count))
            schedule(kernel, part, tac_part_transition(simulator, part, imminent, classic),
                     classic);
    }
    parts->count = 0;
}

TAC_INLINE void transition(tac_kernel *kernel, bool classic)
{
    transition_all(kernel, &kernel->firing, true, classic);
    transition_all(kernel, &kernel->receivers, false, classic);
}

void tac_kernel_transition(tac_kernel *kernel)
{
    if (kernel->bags_are_unsorted)
        sort_bags(kernel);
    if (kernel->simulator->classic)
        transition(kernel, true);
    else
        transition(kernel, false);
}

/* Parallel DEVS: takes the imminent part, if there is just one, as in most steps of most models. */
TAC_INLINE tactus_devs_context *take_sole_imminent(tac_kernel *kernel)
{
    if (kernel->due.count == 1) {
        kernel->due.count = 0;
        return kernel->due.items[0];
    }
    const tac_schedule_slot *slots = kernel->schedule.slots;
    size_t last = kernel->schedule.count;
    if (kernel->due.count || (last >= 2 && slots[2].time <= slots[1].time) ||
        (last >= 3 && slots[3].time <= slots[1].time))
        return NULL;
    slots[1].item->imminent = true;
    return part_in_slot(kernel, 1);
}

/* A whole step in which one part fires, with no list of those that do. */
TAC_INLINE void fire(tac_kernel *kernel, tactus_devs_simulator *simulator,
                     tactus_devs_context *part, bool classic)
{
    tac_run_set_emitting(simulator, true);
    part->kind->lambda(tac_state_of(part), part);
    tac_run_set_emitting(simulator, false);
    if (TAC_UNLIKELY(kernel->boundary.count))
        tac_run_report_results(simulator);
    schedule(kernel, part, tac_part_transition(simulator, part, true, classic), classic);
    transition_all(kernel, &kernel->receivers, false, classic);
}

TAC_INLINE void run(tac_kernel *kernel, double until, bool classic)
{
    tactus_devs_simulator *simulator = kernel->simulator;
    while (!simulator->halted) {
        double time = next_time(kernel);
        /* An empty agenda is due at NEVER, so this also ends a run that has nothing left. */
        if (time > until || time >= tac_schedule_time(&simulator->agenda))
            return;
        bool is_later = time != simulator->now;
        uint64_t rounds = is_later ? 0 : simulator->rounds;
        if (TAC_UNLIKELY(rounds >= simulator->watch_rounds))
            return;
        if (classic && is_later)
            simulator->turn = 0;
        tactus_devs_context *selected = classic ? part_in_slot(kernel, 1) : NULL;
        if (classic && selected->scheduled.rank > simulator->turn) {
            simulator->turn = selected->scheduled.rank;
            rounds = 0;
        }
        simulator->now = time;
        simulator->rounds = rounds + 1;
        simulator->steps++;
        if (classic || (selected = take_sole_imminent(kernel))) {
            fire(kernel, simulator, selected, classic);
        } else {
            output(kernel, NULL);
            if (TAC_UNLIKELY(kernel->boundary.count))
                tac_run_report_results(simulator);
            transition(kernel, false);
        }
        tac_values_clear(&simulator->values);
    }
}

void tac_kernel_run(tac_kernel *kernel, double until)
{
    if (!kernel->simulator->classic)
        run(kernel, until, false);
    else if (!kernel->simulator->tree->has_select)
        run(kernel, until, true);
}
