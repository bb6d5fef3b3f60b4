/* Model Exchange FMUs as the parts of one hybrid model, whose couplings are their links. */
#include "base/number.h"
#include "fmi/run/fmu.h"

#include <ctype.h>

typedef struct joint_model {
    tactus_devs_model *model;
    TAC_VECTOR(char *) texts; /* that live until the model is built */
    size_t converters;
} joint_model;

static const char *keep(joint_model *self, char *text)
{
    TAC_PUSH(self->texts, text);
    return text;
}

/* A name that the engine takes and its messages can show. The number keeps it apart from others. */
static const char *label(joint_model *self, const char *name, size_t number)
{
    char *text = tac_format("%s#%zu", name, number + 1);
    for (char *at = text; *at; at++)
        if (*at == '.' || iscntrl((unsigned char)*at))
            *at = '/';
    return keep(self, text);
}

static size_t position_of(const tac_variables *ports, const tac_variable *variable)
{
    size_t position = 0;
    while (position < ports->count && ports->items[position] != variable)
        position++;
    return position;
}

static void add_ports(tac_variables *ports, const tac_variable *variable)
{
    bool is_new = position_of(ports, variable) == ports->count;
    for (size_t k = 0; is_new && k < variable->public.count; k++)
        TAC_PUSH(*ports, variable);
}

static tactus_status list_ports(tactus_fmu *fmu)
{
    for (size_t i = 0; i < fmu->connections.count; i++) {
        const tac_fmu_connection *link = &fmu->connections.items[i];
        if (!link->source)
            continue;
        tac_error reason;
        if (!tac_is_numeric(link->variable->public.type)) {
            tac_error_set(&reason, "\"%.200s\" is a %s, and a joint solver passes on only numbers",
                          link->variable->public.name, link->variable->public.type_name);
            return tac_fmu_fail(fmu, TACTUS_INVALID_COUPLING, reason.message);
        }
        fmu->exchange.samples |= tac_link_samples(link);
        add_ports(&fmu->exchange.input_ports, link->variable);
        add_ports(&link->source->fmu->exchange.output_ports, link->source->variable);
    }
    return TACTUS_OK;
}

static const char *path_of(joint_model *self, const tactus_fmu *fmu, const tac_variables *ports,
                           size_t position)
{
    size_t number =
        position + (ports == &fmu->exchange.input_ports ? 0 : fmu->exchange.input_ports.count);
    return keep(self, tac_format("%s.%s", fmu->exchange.name,
                                 label(self, ports->items[position]->public.name, number)));
}

/* It has room for one more before its end. */
static tactus_devs_port *make_ports(joint_model *self, const tactus_fmu *fmu,
                                    const tac_variables *variables)
{
    tactus_devs_port *ports = tac_allocate(variables->count + 2, sizeof *ports);
    for (size_t i = 0; i < variables->count; i++)
        ports[i] =
            (tactus_devs_port)TACTUS_SIGNAL_PORT(strchr(path_of(self, fmu, variables, i), '.') + 1);
    return ports;
}

static void add_fmu(joint_model *self, tactus_fmu *fmu, size_t number)
{
    tac_exchange *exchange = &fmu->exchange;
    exchange->name = label(self, exchange->name, number);
    exchange->is_joint = true;
    exchange->signals = tac_allocate(exchange->input_ports.count + 1, sizeof(double));
    tac_append_format(&exchange->paths, "%s.wake", exchange->name);
    tac_buffer_append(&exchange->paths, "", 1);
    for (size_t i = 0; i < exchange->input_ports.count; i++) {
        const char *path = path_of(self, fmu, &exchange->input_ports, i);
        tac_buffer_append(&exchange->paths, path, strlen(path) + 1);
    }
    tactus_devs_port *inputs = make_ports(self, fmu, &exchange->input_ports);
    tactus_devs_port *outputs = make_ports(self, fmu, &exchange->output_ports);
    inputs[exchange->input_ports.count] = (tactus_devs_port)TACTUS_DEVS_EVENT_PORT("wake");
    (void)tac_exchange_add(self->model, fmu, inputs, outputs);
    free(inputs);
    free(outputs);
}

static void convert(const tactus_hybrid_point *at, double *result)
{
    *result = tac_convert(*(const tac_conversion *)at->data, *at->input);
}

/* Gives the port at which the converted signal is. */
static const char *add_converter(joint_model *self, const char *from, tac_conversion conversion)
{
    const tactus_hybrid_atomic kind = {sizeof kind,
                                       "conversion",
                                       TACTUS_DEVS_PORTS(TACTUS_SIGNAL_PORT("in")),
                                       TACTUS_DEVS_PORTS(TACTUS_SIGNAL_PORT("out")),
                                       .data_size = sizeof conversion,
                                       .output = convert};
    const char *name = keep(self, tac_format("conversion%zu", ++self->converters));
    (void)tactus_hybrid_add_atomic(self->model, name, &kind, &conversion, NULL, NULL);
    (void)tactus_devs_couple(self->model, from, keep(self, tac_format("%s.in", name)));
    return keep(self, tac_format("%s.out", name));
}

static void couple(joint_model *self, const tac_fmu_connection *link)
{
    const tac_fmu_connection *source = link->source;
    const tac_variables *outputs = &source->fmu->exchange.output_ports;
    const tac_variables *inputs = &link->fmu->exchange.input_ports;
    size_t first_output = position_of(outputs, source->variable);
    size_t first_input = position_of(inputs, link->variable);
    tac_conversion conversion = tac_conversion_then(source->conversion, link->conversion);
    for (size_t k = 0; k < link->variable->public.count && k < source->variable->public.count;
         k++) {
        const char *from = path_of(self, source->fmu, outputs, first_output + k);
        (void)tactus_devs_couple(
            self->model, tac_converts(conversion) ? add_converter(self, from, conversion) : from,
            path_of(self, link->fmu, inputs, first_input + k));
    }
}

/* A model keeps its first fault, which the start then gives. */
tactus_status tac_joint_start(tac_fmu_list fmus)
{
    fmus.items[0]->exchange.parts = fmus;
    for (size_t i = 0; i < fmus.count; i++) {
        tactus_fmu *fmu = fmus.items[i];
        TAC_TRY(list_ports(fmu));
        TAC_TRY(
            tac_fmu_adopt(fmu, tac_instance_switch(&fmu->instance, TAC_FMI_EXIT_INITIALIZATION)));
    }
    joint_model self = {tactus_devs_model_new("joint")};
    for (size_t i = 0; i < fmus.count; i++)
        add_fmu(&self, fmus.items[i], i);
    for (size_t i = 0; i < fmus.count; i++) {
        for (size_t k = 0; k < fmus.items[i]->connections.count; k++)
            if (fmus.items[i]->connections.items[k].source)
                couple(&self, &fmus.items[i]->connections.items[k]);
    }
    tactus_status status = tac_exchange_launch(fmus.items[0], self.model);
    for (size_t i = 0; i < fmus.count; i++)
        fmus.items[i]->exchange.name = NULL;
    for (size_t i = 0; i < self.texts.count; i++)
        free(self.texts.items[i]);
    TAC_RELEASE(self.texts);
    return status;
}
