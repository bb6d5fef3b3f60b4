/* Values that wait for their time: delayed outputs, injected inputs, and those from federates. */
#include "base/number.h"
#include "devs/dynamic/dynamic.h"
#include "devs/engine/hierarchy.h"
#include "devs/engine/save.h"

typedef struct arrival {
    tac_scheduled scheduled; /* ranked by its seal's sequence */
    tac_chain at_origin;     /* in a dynamic run */
    tac_port *origin;
    uint64_t source_rank;
    size_t size;
    char value[];
} arrival;

void tac_agenda_add(tactus_devs_simulator *simulator, double time, tac_port *origin, uint64_t rank,
                    tactus_bytes value)
{
    arrival *added = tac_slab_take(&simulator->slab, sizeof *added + value.size);
    added->scheduled.rank = (simulator->values.sequence += 2) + 1;
    added->origin = origin;
    added->source_rank = rank;
    added->size = value.size;
    if (value.size)
        memcpy(added->value, value.data, value.size);
    tac_schedule_set(&simulator->agenda, &added->scheduled, time);
    if (simulator->dynamic)
        tac_chain_insert(&tac_junction_of(simulator, origin)->arrivals, &added->at_origin);
}

void tac_agenda_cancel(tactus_devs_simulator *simulator, tac_chain *link)
{
    arrival *dropped = TAC_HOLDER(link, arrival, at_origin);
    tac_chain_remove(link);
    tac_schedule_remove(&simulator->agenda, &dropped->scheduled);
    tac_slab_give(&simulator->slab, dropped, sizeof *dropped + dropped->size);
}

static void deliver(tactus_devs_simulator *simulator, const arrival *due)
{
    /* In a network the source's rank may have moved since. */
    bool is_output = due->source_rank && due->origin->is_output;
    tac_seal seal = {is_output ? tac_port_model(due->origin)->rank : due->source_rank,
                     due->scheduled.rank};
    const void *value = tac_values_add(&simulator->values, seal, due->value, due->size);
    tac_port *origin = due->origin;
    tactus_devs_context *source = origin->is_output ? tac_port_model(origin)->context : NULL;
    if (simulator->hierarchy) {
        tac_hierarchy_input(simulator->hierarchy, origin, value, due->size);
    } else if (source) {
        tac_kernel_input(simulator->kernel, tac_routes_outlet(source, tac_port_position(origin)),
                         value, due->size);
    } else {
        simulator->statistics.external_messages++;
        tac_kernel_input(simulator->kernel, tac_routes_inlet(simulator, origin), value, due->size);
    }
}

void tac_agenda_deliver(tactus_devs_simulator *simulator)
{
    while (tac_schedule_time(&simulator->agenda) == simulator->now) {
        arrival *due = (arrival *)simulator->agenda.slots[1].item;
        deliver(simulator, due);
        tac_agenda_cancel(simulator, &due->at_origin);
    }
}

static void image_arrival(tac_image *image, tactus_devs_simulator *simulator,
                          tac_schedule_slot slot)
{
    const arrival *due = (const arrival *)slot.item;
    tactus_devs_model *model = due ? tac_port_model(due->origin) : NULL;
    tac_image_model(image, simulator, &model);
    tac_image_double(image, &slot.time);
    bool output = tac_image_has(image, due && due->origin->is_output);
    uint64_t port = tac_image_number(image, due ? tac_port_position(due->origin) : 0, UINT32_MAX);
    uint64_t rank = tac_image_number(image, due ? due->source_rank : 0, UINT64_MAX);
    uint64_t sequence = tac_image_number(image, due ? due->scheduled.rank : 0, UINT64_MAX);
    tactus_bytes value =
        tac_image_bytes(image, due ? (tactus_bytes){due->value, due->size} : (tactus_bytes){0});
    if (due || !tac_image_check(image, model && port < tac_port_count(model, output)))
        return;
    simulator->values.sequence = sequence - 3; /* from which it gets the one that it had */
    tac_agenda_add(simulator, slot.time, tac_port_at(model, output, port), rank, value);
}

/* Reading it upsets the count of values, which must be read afterwards. */
void tac_image_agenda(tac_image *image, tactus_devs_simulator *simulator)
{
    const tac_schedule *agenda = &simulator->agenda;
    while (tac_image_loads(image) && agenda->count)
        tac_agenda_cancel(simulator, &((arrival *)agenda->slots[1].item)->at_origin);
    for (size_t i = 1, count = tac_image_count(image, agenda->count); i <= count; i++)
        image_arrival(image, simulator, image->output ? agenda->slots[i] : (tac_schedule_slot){0});
}

static tactus_status check_time(tactus_devs_simulator *simulator, double time)
{
    char given[TAC_NUMBER_TEXT_SIZE], now[TAC_NUMBER_TEXT_SIZE];
    if (!isfinite(time))
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_LOGICAL_TIME,
                        "an input's time must be finite, not %s", tac_format_double(time, given));
    if (time < simulator->now ||
        (simulator->driver && !simulator->driver->is_open(simulator, time)))
        return TAC_FAIL(&simulator->error, TACTUS_LOGICAL_TIME_ALREADY_PASSED,
                        "an input at %s is too late: the run is at %s",
                        tac_format_double(time, given), tac_format_double(simulator->now, now));
    return TACTUS_OK;
}

tactus_status tactus_devs_inject(tactus_devs_simulator *simulator, double time, const char *port,
                                 const void *value, size_t size)
{
    TAC_TRY(tac_run_check(simulator));
    if (!port || (size && !value))
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_ARGUMENT,
                        "an input's port or value is null");
    const tactus_devs_model *root = simulator->tree->root;
    tac_port *input = tac_port_find_below(root, false, port);
    if (!input)
        return TAC_FAIL(&simulator->error, TACTUS_NAME_NOT_FOUND, "%s has no input \"%s\"",
                        root->name, port);
    const tactus_devs_port *declared = tac_port_declaration(input);
    if (!tac_size_fits(declared, size))
        return TAC_FAIL(&simulator->error, TACTUS_INVALID_ARGUMENT,
                        "%s.%s takes %s, which is not of %zu bytes", root->name, port,
                        declared->type, size);
    time = tac_rounded(&simulator->resolution, time);
    TAC_TRY(check_time(simulator, time));
    /* The sum turns a negative zero into zero. */
    tac_agenda_add(simulator, time + 0.0, input, 0, (tactus_bytes){value, size});
    return TACTUS_OK;
}
