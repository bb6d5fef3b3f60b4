/* Takes a value from a model's output to the bags of those that are coupled to it. */
#include "base/number.h"
#include "devs/engine/simulator.h"

__attribute__((noinline)) static tactus_status deliver_growing(tac_kernel *kernel,
                                                               const tac_hop *route,
                                                               const tac_hop *end,
                                                               const void *value, uint32_t size)
{
    for (; route != end; route++) {
        tactus_devs_context *to = route->to;
        if (!to->count && !to->scheduled.imminent)
            kernel->receivers.items[kernel->receivers.count++] = to;
        tac_bag_add(to, (tactus_devs_message){value, route->port, size});
    }
    return TACTUS_OK;
}

/* It makes no call but a last one, so that tactus_devs_emit has few registers to save. */
TAC_INLINE tactus_status deliver(tac_kernel *kernel, const tac_fanout *fanout, const void *value,
                                 uint32_t size)
{
    const tac_hop *route = fanout->routes, *end = route + fanout->count;
    do {
        tactus_devs_context *to = route->to;
        uint32_t count = to->count;
        if (TAC_UNLIKELY(count == to->capacity))
            return deliver_growing(kernel, route, end, value, size);
        to->bag[count] = (tactus_devs_message){value, route->port, size};
        to->count = count + 1;
        if (!(count | to->scheduled.imminent))
            kernel->receivers.items[kernel->receivers.count++] = to;
    } while (++route != end);
    return TACTUS_OK;
}

void tac_kernel_input(tac_kernel *kernel, const tac_fanout *fanout, const void *value, size_t size)
{
    kernel->bags_are_unsorted = true;
    if (fanout->count)
        (void)deliver(kernel, fanout, value, (uint32_t)size);
}

TAC_INLINE tactus_status emit(tactus_devs_context *self, const tac_fanout *fanout,
                              const void *value, size_t size)
{
    if (!fanout->count)
        return TACTUS_OK;
    tac_values *values = &self->kernel->simulator->values;
    tac_seal seal = {self->scheduled.rank, values->sequence += 2};
    return deliver(self->kernel, fanout, tac_values_add(values, seal, value, size), (uint32_t)size);
}

static bool may_emit(tactus_devs_context *self, size_t port, const void *value, size_t size)
{
    tactus_devs_simulator *simulator = self->kernel->simulator;
    const tactus_devs_port *outputs = self->kind->atomic.outputs;
    if (!simulator->emitting)
        tac_run_fail(simulator, TACTUS_INVALID_MODEL, self->model,
                     "it emits outside its output function, lambda");
    else if (port >= self->kind->output_count)
        tac_run_fail(simulator, TACTUS_INVALID_MODEL, self->model,
                     "it emits on output %zu, but has %u, which count from 0", port,
                     self->kind->output_count);
    else if (!tac_size_fits(&outputs[port], size))
        tac_run_fail(simulator, TACTUS_INVALID_MODEL, self->model,
                     "it emits %zu bytes on \"%s\", which is not the size of that port's type, %s",
                     size, outputs[port].name, outputs[port].type);
    else if (size && !value)
        tac_run_fail(simulator, TACTUS_INVALID_MODEL, self->model,
                     "it emits a null value on \"%s\"", outputs[port].name);
    else
        return true;
    return false;
}

tactus_status tactus_devs_emit_after(tactus_devs_context *self, double delay, size_t port,
                                     const void *value, size_t size)
{
    if (!self)
        return TACTUS_INVALID_ARGUMENT;
    tactus_devs_simulator *simulator = self->kernel->simulator;
    if (!may_emit(self, port, value, size))
        return TACTUS_INVALID_MODEL;
    double time = tac_rounded(&simulator->resolution, simulator->now + delay);
    if (!(delay >= 0) || time == TACTUS_DEVS_NEVER) {
        char text[TAC_NUMBER_TEXT_SIZE];
        tac_run_fail(simulator, TACTUS_INVALID_TIME_ADVANCE, self->model,
                     "the delay on \"%s\" is %s, but it must be finite and zero or more",
                     self->kind->atomic.outputs[port].name, tac_format_double(delay, text));
        return TACTUS_INVALID_TIME_ADVANCE;
    }
    tactus_bytes bytes = {value, size};
    if (simulator->observed & TACTUS_DEVS_ON_OUTPUT)
        tac_notify(simulator, (tactus_devs_event){.kind = TACTUS_DEVS_ON_OUTPUT,
                                                  .rank = self->scheduled.rank,
                                                  .model = self->model,
                                                  .state = tac_state_of(self),
                                                  .port = &self->kind->atomic.outputs[port],
                                                  .value = bytes,
                                                  .elapsed = simulator->now - self->last_time,
                                                  .next_time = time});
    if (time == simulator->now)
        return emit(self, tac_routes_outlet(self, port), value, size);
    tac_agenda_add(simulator, time, tac_port_at(self->model, true, port), self->scheduled.rank,
                   bytes);
    if (simulator->driver)
        simulator->driver->output_later(self, port, time, bytes);
    return TACTUS_OK;
}

/* Whatever is unusual goes the long way, by tactus_devs_emit_after. */
tactus_status tactus_devs_emit(tactus_devs_context *self, size_t port, const void *value,
                               size_t size)
{
    if (TAC_UNLIKELY(!self))
        return TACTUS_INVALID_ARGUMENT;
    const tactus_devs_simulator *simulator = self->kernel->simulator;
    if (TAC_LIKELY(simulator->emitting_plain && port < self->kind->output_count &&
                   size == tac_fanout_of(self, port)->size &&
                   simulator->values.end - simulator->values.next >= 32)) {
        const tac_fanout *fanout = tac_fanout_of(self, port);
        if (size == 8 && value)
            return emit(self, fanout, value, 8);
        if (size == 16 && value)
            return emit(self, fanout, value, 16);
        if (size == 4 && value)
            return emit(self, fanout, value, 4);
        if (size == 0)
            return emit(self, fanout, value, 0);
    }
    return tactus_devs_emit_after(self, 0, port, value, size);
}
