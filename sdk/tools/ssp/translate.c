/* A system as the tree of a federation file: each FMU is a federate, and each chain of connections
 * is one input or one start value. A node's line is that of the SSD, for the launcher's messages.
 */
#include "base/number.h"
#include "tools/ssp/system.h"

enum { LONGEST_CHAIN = 256, USUAL_STEP_COUNT = 500 };

typedef struct ssp_writer {
    ssp_system *system;
    yaml_document_t *document;
    const xmlNode *at; /* what the next nodes stand for */
    bool failed;
} ssp_writer;

static int placed(ssp_writer *self, int node)
{
    if (node)
        yaml_document_get_node(self->document, node)->start_mark.line =
            ssp_outer_line(self->at) - 1;
    else
        self->failed = !SSP_FAIL(self->system, self->at, "a path here is not UTF-8");
    return node;
}

static int new_mapping(ssp_writer *self)
{
    return placed(self, yaml_document_add_mapping(self->document, NULL, YAML_ANY_MAPPING_STYLE));
}

static int new_text(ssp_writer *self, const char *text)
{
    return placed(self, yaml_document_add_scalar(self->document, NULL, (yaml_char_t *)text, -1,
                                                 YAML_DOUBLE_QUOTED_SCALAR_STYLE));
}

static int put(ssp_writer *self, int mapping, const char *key, int value)
{
    int name = new_text(self, key);
    if (!self->failed)
        yaml_document_append_mapping_pair(self->document, mapping, name, value);
    return value;
}

static void put_text(ssp_writer *self, int mapping, const char *key, const char *text)
{
    if (text)
        put(self, mapping, key, new_text(self, text));
}

static void put_number(ssp_writer *self, int mapping, const char *key, double value)
{
    char text[TAC_NUMBER_TEXT_SIZE];
    put_text(self, mapping, key, tac_format_double(value, text));
}

/* A connector may have another unit than its variable. Where either has no definition, the
 * connector's is taken as a better name for the same. */
static bool cross(ssp_system *self, const ssp_connector *connector, bool is_inwards,
                  ssp_signal *signal)
{
    tac_unit own = ssp_variable_unit(connector->variable);
    if (!own.is_defined || !connector->unit.is_defined) {
        signal->unit = connector->unit;
        return true;
    }
    signal->unit = is_inwards ? signal->unit : own;
    return ssp_convert(self, connector->node ? connector->node : connector->element->node,
                       is_inwards ? &own : &connector->unit, ssp_name_of(self, connector), signal);
}

/* What its connection brings, which may be nothing. */
static bool trace(ssp_system *self, const ssp_connector *connector, int depth, ssp_signal *signal)
{
    const ssp_connector *source = connector->source;
    *signal = (ssp_signal){.conversion = TAC_NO_CONVERSION};
    if (!source)
        return true;
    if (depth > LONGEST_CHAIN)
        return SSP_FAIL(self, connector->connection,
                        "the connections of systems form a circle, or a chain of more than %d",
                        LONGEST_CHAIN);
    if (source->variable) {
        bool is_constant = strcmp(source->variable->variability, "constant") == 0;
        signal->text = is_constant ? source->variable->start : NULL;
        signal->source = signal->text ? NULL : source;
        if (!cross(self, source, false, signal))
            return false;
    } else if (!trace(self, source, depth + 1, signal)) {
        return false;
    } else if (!signal->text && !signal->source && source->parameter.text) {
        *signal = source->parameter;
    }
    return ssp_spend(self, connector->connection) &&
           ssp_pass(self, connector->connection, connector, signal);
}

static void put_input(ssp_writer *self, int inputs, const char *name, const ssp_signal *signal)
{
    self->at = signal->node;
    int wire = put(self, inputs, name, new_mapping(self));
    put_text(self, wire, "from", ssp_name_of(self->system, signal->source));
    put_text(self, wire, "units", "ignore");
    put_text(self, wire, "map", signal->map);
    if (tac_converts(signal->conversion)) {
        put_number(self, wire, "factor", signal->conversion.factor);
        put_number(self, wire, "offset", signal->conversion.offset);
    }
}

static bool put_connector(ssp_writer *self, const ssp_connector *connector, int start, int inputs)
{
    ssp_signal signal;
    if (!trace(self->system, connector, 0, &signal))
        return false;
    ssp_signal value = signal.text ? signal : connector->parameter;
    if ((value.text && !cross(self->system, connector, true, &value)) ||
        (signal.source && !cross(self->system, connector, true, &signal)))
        return false;
    if (value.text) {
        self->at = value.node;
        put_text(self, start, connector->name, value.text);
    }
    if (signal.source)
        put_input(self, inputs, connector->name, &signal);
    return true;
}

/* Sizes come before arrays, and arrays before their elements. */
static int turn_of(const tactus_fmu_variable *variable)
{
    return strcmp(variable->causality, "structuralParameter") == 0 ? 0 : variable->is_array ? 1 : 2;
}

static bool put_federate(ssp_writer *self, int list, const ssp_element *element, double step)
{
    self->at = element->node;
    int federate = new_mapping(self);
    yaml_document_append_sequence_item(self->document, list, federate);
    put_text(self, federate, "name", element->name);
    put_text(self, federate, "fmu", element->place.path);
    put_text(self, federate, "kind", element->kind);
    put_number(self, federate, "step", step);
    int start = put(self, federate, "start", new_mapping(self));
    int inputs = put(self, federate, "inputs", new_mapping(self));
    for (int turn = 0; turn < 3; turn++)
        for (size_t i = 0; i < element->listed.count; i++) {
            const ssp_connector *connector = element->listed.items[i];
            if (turn_of(connector->variable) == turn &&
                !put_connector(self, connector, start, inputs))
                return false;
        }
    return true;
}

/* The rows are those of the FMUs. */
static bool check_outputs(ssp_system *self)
{
    const ssp_element *system = self->elements.items[0];
    for (size_t i = 0; i < system->listed.count; i++) {
        const ssp_connector *connector = system->listed.items[i];
        ssp_signal signal;
        if (!trace(self, connector, 0, &signal))
            return false;
        if (signal.map)
            ssp_warn(
                self, connector->connection,
                tac_format("the system's output \"%s\" has no column: it is %s, mapped by a table",
                           connector->name, ssp_name_of(self, signal.source)));
        else if (signal.source && tac_converts(signal.conversion))
            ssp_warn(self, connector->connection,
                     tac_format("the system's output \"%s\" has no column: it is %.15g times %s, "
                                "plus %.15g",
                                connector->name, signal.conversion.factor,
                                ssp_name_of(self, signal.source), signal.conversion.offset));
    }
    return true;
}

typedef struct ssp_times {
    double start, stop, step;
} ssp_times;

/* The standard has no step, so OMSimulator and the Open Simulation Platform annotate theirs. */
static bool read_step(ssp_system *self, const char *given, double *step)
{
    const xmlNode *system = self->elements.items[0]->node;
    const xmlNode *master =
        ssp_search(ssp_child(system, "Annotations"), "FixedStepMaster", "stepSize", NULL);
    const xmlNode *algorithm = ssp_search(ssp_child(self->root, "DefaultExperiment"),
                                          "FixedStepAlgorithm", "baseStepSize", NULL);
    if (given)
        return (tac_parse_double(given, step) && *step > 0 && isfinite(*step)) ||
               SSP_FAIL(self, NULL, "--step is a number above zero, such as 0.01, not '%s'", given);
    return ssp_number(self, master, "stepSize", step) &&
           ssp_number(self, algorithm, "baseStepSize", step);
}

static bool choose_times(ssp_system *self, const tool_ssp_options *options, ssp_times *times)
{
    const xmlNode *experiment = ssp_child(self->root, "DefaultExperiment");
    *times = (ssp_times){0, NAN, NAN};
    if (!ssp_number(self, experiment, "startTime", &times->start) ||
        !ssp_number(self, experiment, "stopTime", &times->stop) ||
        !read_step(self, options->step, &times->step))
        return false;
    if (times->start < 0)
        return SSP_FAIL(self, experiment, "a negative startTime is not supported");
    if (times->stop < times->start)
        return SSP_FAIL(self, experiment, "stopTime is before startTime");
    double stop = NAN, step = NAN, until;
    size_t position = 0;
    for (const tactus_fmu *fmu; (fmu = tac_map_next(&self->fmus, &position));) {
        const tactus_fmu_description *usual = ssp_describe_fmu(fmu);
        stop = usual->stop_time > times->start ? fmin(stop, usual->stop_time) : stop;
        step = usual->step > 0 ? fmin(step, usual->step) : step;
    }
    times->stop = isnan(times->stop) ? stop : times->stop;
    if (isnan(times->stop) && !options->until)
        ssp_warn(self, self->root,
                 tac_copy_text("neither the system nor an FMU has a stop time, so the run lasts 1 "
                               "second: choose with --until"));
    times->stop = isnan(times->stop) ? times->start + 1 : times->stop;
    if (!options->until || !tac_parse_double(options->until, &until) || !isfinite(until))
        until = times->stop;
    if (isnan(step))
        step = (until > times->start ? until - times->start : 1) / USUAL_STEP_COUNT;
    times->step = isnan(times->step) ? step : times->step;
    return true;
}

static bool put_federation(ssp_writer *self, const tool_ssp_options *options)
{
    ssp_system *system = self->system;
    const char *name = ssp_attribute(system->root, "name");
    ssp_times times;
    if (!system->fmus.count)
        return SSP_FAIL(system, system->elements.items[0]->node, "the system has no FMU to run");
    if (options->coupling && !ssp_is_among(options->coupling, "parallel ordered iterative joint "))
        return SSP_FAIL(system, NULL,
                        "--coupling is parallel, ordered, iterative or joint, not '%s'",
                        options->coupling);
    if (!choose_times(system, options, &times) || !check_outputs(system))
        return false;
    int root = new_mapping(self);
    put_text(self, root, "federation", name && *name ? name : NULL);
    put_text(self, root, "coupling", options->coupling);
    put_number(self, root, "start_time", times.start);
    put_number(self, root, "until", times.stop);
    int list = put(
        self, root, "federates",
        placed(self, yaml_document_add_sequence(self->document, NULL, YAML_ANY_SEQUENCE_STYLE)));
    for (size_t i = 0; i < system->elements.count; i++)
        if (system->elements.items[i]->fmu &&
            !put_federate(self, list, system->elements.items[i], times.step))
            return false;
    return !self->failed;
}

bool ssp_translate(ssp_system *self, const tool_ssp_options *options, tac_yaml *yaml)
{
    *yaml = (tac_yaml){ssp_document_of(self->root)->place.label, self->error};
    yaml_document_initialize(&yaml->document, NULL, NULL, NULL, 1, 1);
    if (!put_federation(&(ssp_writer){self, &yaml->document, self->root}, options)) {
        tac_yaml_close(yaml);
        return false;
    }
    yaml->root = yaml_document_get_root_node(&yaml->document);
    return true;
}
