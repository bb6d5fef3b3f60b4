#include "devs/engine/hierarchy.h"

#include "devs/engine/save.h"
#include "devs/engine/transition.h"

typedef enum processor_role { COORDINATOR, PLAIN_SIMULATOR, COMPOSITE_SIMULATOR } processor_role;

/* Processors refer to one another by position. The root is at zero, which as a child or a sibling
 * means none. */
typedef struct processor {
    double next_time;
    uint32_t parent, first_child, next_sibling;
    uint8_t role;
    bool involved; /* it has had a message in this step, and owes a done message */
    bool imminent;
    const tactus_devs_model *model;
    tac_kernel *kernel; /* of a composite */
} processor;

struct tac_hierarchy {
    tactus_devs_simulator *simulator;
    TAC_VECTOR(processor) processors; /* parents come before their children */
    tac_kernel *plain; /* wires no part to another: it only collects the plain models' outputs */
    tactus_devs_context results;
    tac_port_list pending;
};

static uint32_t add_processor(tac_hierarchy *hierarchy, const tactus_devs_model *model)
{
    processor added = {.next_time = TACTUS_DEVS_NEVER,
                       .parent = model->parent ? model->parent->place : 0,
                       .model = model};
    added.role = model->form == TAC_ATOMIC            ? PLAIN_SIMULATOR
                 : tactus_devs_model_is_atomic(model) ? COMPOSITE_SIMULATOR
                                                      : COORDINATOR;
    if (added.role == COMPOSITE_SIMULATOR)
        added.kernel = tac_kernel_new(hierarchy->simulator);
    TAC_PUSH(hierarchy->processors, added);
    return (uint32_t)hierarchy->processors.count - 1;
}

static processor *processor_of(const tac_hierarchy *hierarchy, const tactus_devs_model *model)
{
    return &hierarchy->processors.items[model->place];
}

static void place_model(tac_hierarchy *hierarchy, tactus_devs_model *model)
{
    if (model->parent && processor_of(hierarchy, model->parent)->role != COORDINATOR) {
        model->place = model->parent->place;
        return;
    }
    const tactus_devs_model *unit = tac_model_placing_group(model);
    tac_model_place(model, unit->place ? unit->place : add_processor(hierarchy, unit));
}

static void tap_edge(tactus_devs_simulator *simulator, const tactus_devs_model *model)
{
    for (size_t i = 0; i < tac_port_count(model, true); i++) {
        tac_port *port = tac_port_at(model, true, i);
        for (size_t j = 0; j < port->target_count; j++)
            if (tac_port_model(tac_port_targets(port)[j])->place != model->place)
                tac_routes_tap(simulator, port);
    }
}

tac_hierarchy *tac_hierarchy_new(tactus_devs_simulator *simulator)
{
    tac_hierarchy *hierarchy = TAC_NEW(tac_hierarchy);
    hierarchy->simulator = simulator;
    hierarchy->plain = hierarchy->results.kernel = tac_kernel_new(simulator);
    simulator->results = &hierarchy->results;
    tactus_devs_model *root = simulator->tree->root, *model;
    for (model = root; model; model = tac_walk_next(root, model)) {
        place_model(hierarchy, model);
        tac_kernel *kernel = processor_of(hierarchy, model)->kernel;
        if (model->form == TAC_ATOMIC)
            tac_kernel_add_part(kernel ? kernel : hierarchy->plain, model);
    }
    for (model = root; model; model = tac_walk_next(root, model))
        if (processor_of(hierarchy, model)->role != COORDINATOR)
            tap_edge(simulator, model);
    processor *all = hierarchy->processors.items;
    for (size_t i = hierarchy->processors.count; i-- > 1;) {
        all[i].next_sibling = all[all[i].parent].first_child;
        all[all[i].parent].first_child = (uint32_t)i;
    }
    return hierarchy;
}

void tac_hierarchy_free(tac_hierarchy *hierarchy)
{
    if (!hierarchy)
        return;
    for (size_t i = 0; i < hierarchy->processors.count; i++)
        if (hierarchy->processors.items[i].kernel)
            tac_kernel_release(hierarchy->processors.items[i].kernel);
    tac_kernel_release(hierarchy->plain);
    TAC_RELEASE(hierarchy->processors);
    TAC_RELEASE(hierarchy->pending);
    free(hierarchy);
}

void tac_hierarchy_schedule(tac_hierarchy *hierarchy, tactus_devs_context *part, double time)
{
    processor *owner = processor_of(hierarchy, part->model);
    if (owner->kernel)
        tac_kernel_schedule(owner->kernel, part, time);
    owner->next_time = owner->kernel ? tac_kernel_next_time(owner->kernel) : time;
}

void tac_hierarchy_begin(tac_hierarchy *hierarchy)
{
    processor *all = hierarchy->processors.items;
    for (size_t i = hierarchy->processors.count; i-- > 1;)
        if (all[i].next_time < all[all[i].parent].next_time)
            all[all[i].parent].next_time = all[i].next_time;
}

void tac_hierarchy_refresh(tac_hierarchy *hierarchy, uint32_t place)
{
    processor *all = hierarchy->processors.items;
    all[place].next_time = tac_kernel_next_time(all[place].kernel);
    while (place) {
        place = all[place].parent;
        all[place].next_time = TACTUS_DEVS_NEVER;
        for (uint32_t i = all[place].first_child; i; i = all[i].next_sibling)
            all[place].next_time = fmin(all[place].next_time, all[i].next_time);
    }
}

double tac_hierarchy_next_time(const tac_hierarchy *hierarchy)
{
    return hierarchy->processors.items[0].next_time;
}

/* A group stands in the choice as its members, so that composing it changes no outcome. */
static const tactus_devs_model *select_component(tac_hierarchy *hierarchy,
                                                 const processor *coordinator)
{
    tactus_devs_simulator *simulator = hierarchy->simulator;
    const processor *all = hierarchy->processors.items;
    bool has_group = false;
    simulator->imminent.count = 0;
    for (uint32_t i = coordinator->first_child; i; i = all[i].next_sibling) {
        if (all[i].next_time != simulator->now)
            continue;
        has_group |= all[i].model->form == TAC_GROUP;
        if (all[i].model->form == TAC_GROUP)
            tac_kernel_list_imminent(all[i].kernel, &simulator->imminent);
        else
            TAC_PUSH(simulator->imminent, all[i].model);
    }
    if (has_group)
        tac_models_sort_by_rank(&simulator->imminent);
    return tac_select_component(simulator, coordinator->model, &simulator->imminent);
}

tactus_devs_context *tac_hierarchy_select(tac_hierarchy *hierarchy)
{
    const processor *chosen = hierarchy->processors.items;
    const tactus_devs_model *component;
    do {
        component = select_component(hierarchy, chosen);
        chosen = processor_of(hierarchy, component);
    } while (chosen->role == COORDINATOR);
    return chosen->kernel ? tac_kernel_select(chosen->kernel, component) : component->context;
}

static void involve(tac_hierarchy *hierarchy, processor *target)
{
    for (; !target->involved; target = &hierarchy->processors.items[target->parent])
        target->involved = true;
}

/* Passes an event from port to port, one (x, t) message a hop. */
static void relay(tac_hierarchy *hierarchy, tac_port *port, const void *value, uint32_t size)
{
    tactus_devs_simulator *simulator = hierarchy->simulator;
    tac_port_list *pending = &hierarchy->pending;
    for (;; port = pending->items[--pending->count]) {
        processor *owner = processor_of(hierarchy, tac_port_model(port));
        simulator->statistics.external_messages++;
        involve(hierarchy, owner);
        if (port->is_output && !tac_port_model(port)->parent) {
            tac_bag_add(&hierarchy->results,
                        (tactus_devs_message){value, tac_port_position(port), size});
        } else if (port->is_output || owner->role == COORDINATOR) {
            /* A composite has already taken the event to its own parts. */
            for (size_t i = 0; i < port->target_count; i++)
                if (tac_port_model(tac_port_targets(port)[i])->place != tac_port_model(port)->place)
                    TAC_PUSH(*pending, tac_port_targets(port)[i]);
        } else if (owner->kernel) {
            tac_kernel_input(owner->kernel, tac_routes_inlet(simulator, port), value, size);
        } else {
            tac_bag_add(tac_port_model(port)->context,
                        (tactus_devs_message){value, tac_port_position(port), size});
        }
        if (!pending->count)
            return;
    }
}

static void relay_outputs(tac_hierarchy *hierarchy, tac_kernel *kernel)
{
    const tactus_devs_message *outputs = kernel->boundary.bag;
    for (size_t i = 0; i < kernel->boundary.count; i++)
        relay(hierarchy, hierarchy->simulator->taps.items[outputs[i].port], outputs[i].value,
              outputs[i].size);
    kernel->boundary.count = 0;
}

/* A simulator's answer to (*, t). */
static void fire(tac_hierarchy *hierarchy, processor *simulator, tactus_devs_context *selected)
{
    simulator->imminent = true;
    involve(hierarchy, simulator);
    if (simulator->kernel) {
        tac_kernel_output(simulator->kernel, selected);
    } else {
        tactus_devs_context *part = simulator->model->context;
        tac_run_set_emitting(hierarchy->simulator, true);
        part->kind->lambda(tac_state_of(part), part);
        tac_run_set_emitting(hierarchy->simulator, false);
    }
    relay_outputs(hierarchy, simulator->kernel ? simulator->kernel : hierarchy->plain);
}

void tac_hierarchy_output(tac_hierarchy *hierarchy, tactus_devs_context *selected)
{
    processor *all = hierarchy->processors.items;
    uint64_t *messages = &hierarchy->simulator->statistics.internal_messages;
    if (selected) {
        ++*messages;
        for (uint32_t i = selected->model->place; i; i = all[i].parent)
            ++*messages;
        fire(hierarchy, processor_of(hierarchy, selected->model), selected);
        return;
    }
    double now = hierarchy->simulator->now;
    uint32_t i = 0;
    do {
        if (all[i].next_time == now) {
            ++*messages;
            if (all[i].role == COORDINATOR) {
                i = all[i].first_child;
                continue;
            }
            fire(hierarchy, &all[i], NULL);
        }
        while (i && !all[i].next_sibling)
            i = all[i].parent;
        i = all[i].next_sibling;
    } while (i);
}

void tac_hierarchy_input(tac_hierarchy *hierarchy, tac_port *origin, const void *value, size_t size)
{
    if (!origin->is_output) {
        relay(hierarchy, origin, value, (uint32_t)size);
        return;
    }
    tactus_devs_context *source = tac_port_model(origin)->context;
    involve(hierarchy, processor_of(hierarchy, tac_port_model(origin)));
    tac_kernel_input(source->kernel, tac_routes_outlet(source, tac_port_position(origin)), value,
                     size);
    relay_outputs(hierarchy, source->kernel);
}

/* Makes a simulator's transition. A coordinator's next time is yet to be gathered. */
static void transition(tac_hierarchy *hierarchy, processor *target)
{
    tactus_devs_simulator *simulator = hierarchy->simulator;
    tactus_devs_context *part = target->model->context;
    if (target->role == COORDINATOR) {
        target->next_time = TACTUS_DEVS_NEVER;
    } else if (target->kernel) {
        tac_kernel_transition(target->kernel);
        target->next_time = tac_kernel_next_time(target->kernel);
    } else if (target->imminent || part->count) {
        tac_bag_sort(part);
        target->next_time =
            tac_part_transition(simulator, part, target->imminent, simulator->classic);
    }
    target->involved = target->imminent = false;
    simulator->statistics.done_messages++;
}

void tac_hierarchy_transition(tac_hierarchy *hierarchy)
{
    processor *all = hierarchy->processors.items;
    uint32_t i = 0;
    do {
        if (all[i].involved) {
            transition(hierarchy, &all[i]);
            if (all[i].first_child) {
                i = all[i].first_child;
                continue;
            }
        }
        for (; i; i = all[i].parent) {
            if (all[i].next_time < all[all[i].parent].next_time)
                all[all[i].parent].next_time = all[i].next_time;
            if (all[i].next_sibling)
                break;
        }
        i = all[i].next_sibling;
    } while (i);
}

void tac_image_hierarchy(tac_image *image, tac_hierarchy *hierarchy)
{
    for (size_t i = 0; i < hierarchy->processors.count; i++) {
        processor *each = &hierarchy->processors.items[i];
        tac_image_double(image, &each->next_time);
        TAC_IMAGE_UP_TO(image, each->involved, 1);
        TAC_IMAGE_UP_TO(image, each->imminent, 1);
        if (each->kernel)
            tac_image_kernel(image, each->kernel);
    }
    tactus_devs_simulator *simulator = hierarchy->simulator;
    tac_image_kernel(image, hierarchy->plain);
    tac_image_bag(image, &hierarchy->results, simulator->taps.count);
    TAC_IMAGE(image, simulator->statistics.internal_messages);
    TAC_IMAGE(image, simulator->statistics.done_messages);
}
