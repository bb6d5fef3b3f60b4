#include "fmi/description/description.h"

#include "base/c_locale.h"
#include "base/number.h"
#include "base/text_file.h"
#include "fom/xml_document.h"

#include <errno.h>
#include <stdarg.h>

static const char *const type_names[] = {"Float32", "Float64",     "Int8",   "UInt8",  "Int16",
                                         "UInt16",  "Int32",       "UInt32", "Int64",  "UInt64",
                                         "Boolean", "Enumeration", "String", "Binary", "Clock"};
static const char *const causalities[] = {
    "local",      "input", "output", "parameter", "calculatedParameter", "structuralParameter",
    "independent"};
static const char *const variabilities[] = {"continuous", "discrete", "tunable", "fixed",
                                            "constant"};

/* The first fault sticks, and reading goes on harmlessly. */
typedef struct reader {
    tac_description *description;
    const char *label;
    tac_error *error;
    bool failed;
} reader;

__attribute__((format(printf, 3, 4))) static void fail(reader *self, const xmlNode *node,
                                                       const char *format, ...)
{
    if (self->failed)
        return;
    tac_error cause;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    self->failed =
        TAC_FAIL(self->error, true, "%s:%u: %s", self->label, tac_xml_line(node), cause.message);
}

/* The first element of this name from `node` on; a null name means any. */
static const xmlNode *seek(const xmlNode *node, const char *name)
{
    while (node && (node->type != XML_ELEMENT_NODE ||
                    (name && strcasecmp((const char *)node->name, name) != 0)))
        node = node->next;
    return node;
}

static const xmlNode *child(const xmlNode *parent, const char *name)
{
    return parent ? seek(parent->children, name) : NULL;
}

#define EACH_CHILD(node, parent, name)                                                             \
    for (const xmlNode *(node) = child(parent, name); node; (node) = seek((node)->next, name))

/* It lives as long as the document. */
static const char *attribute(const xmlNode *node, const char *name)
{
    for (const xmlAttr *at = node ? node->properties : NULL; at; at = at->next)
        if (strcasecmp((const char *)at->name, name) == 0)
            return at->children && at->children->content ? (const char *)at->children->content : "";
    return NULL;
}

static const char *keep(reader *self, const char *text)
{
    if (!text)
        return NULL;
    char *copy = tac_copy_text(text);
    TAC_PUSH(self->description->texts, copy);
    return copy;
}

static const char *required(reader *self, const xmlNode *node, const char *name)
{
    const char *text = attribute(node, name);
    if (!text || !*text)
        fail(self, node, "<%s> has no %s", (const char *)node->name, name);
    return text ? text : "";
}

/* The schema lets such a text be empty. */
static const char *present(reader *self, const xmlNode *node, const char *name)
{
    const char *text = attribute(node, name);
    return keep(self, text ? text : required(self, node, name));
}

/* XML Schema allows spaces around a number or a Boolean. */
static char *trimmed(const char *text)
{
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length && text[length - 1] == ' ')
        length--;
    return tac_copy_bytes(text, length);
}

static double real(reader *self, const xmlNode *node, const char *name)
{
    const char *given = attribute(node, name);
    double value = NAN;
    if (!given)
        return value;
    char *text = trimmed(given);
    if (!tac_parse_double(text, &value) || isnan(value))
        fail(self, node, "%s is \"%.40s\", which is not a number", name, given);
    free(text);
    return value;
}

/* For a number that is only a hint, and no reason to refuse an FMU. NaN if there is none. */
static double hint(const xmlNode *node, const char *name)
{
    const char *given = attribute(node, name);
    char *text = trimmed(given ? given : "");
    double value;
    bool read = tac_parse_double(text, &value);
    free(text);
    return read ? value : NAN;
}

static int64_t whole(reader *self, const xmlNode *node, const char *name, int64_t least,
                     int64_t most)
{
    const char *text = required(self, node, name);
    char *end;
    errno = 0;
    int64_t value = strtoll(text, &end, 10);
    if (!errno && end != text && !end[strspn(end, " ")] && value >= least && value <= most)
        return value;
    fail(self, node, "%s is \"%.40s\", which is not a whole number in its range", name, text);
    return 0;
}

static size_t position_in(const char *word, const char *const *words, size_t count)
{
    size_t position = 0;
    while (position < count && strcasecmp(word, words[position]) != 0)
        position++;
    return position;
}

static size_t choice(reader *self, const xmlNode *node, const char *name, const char *const *words,
                     size_t count, size_t usual)
{
    const char *given = attribute(node, name);
    if (!given)
        return usual;
    char *text = trimmed(given);
    size_t position = position_in(text, words, count);
    free(text);
    if (position == count)
        fail(self, node, "%s cannot be \"%.40s\"", name, given);
    return position < count ? position : usual;
}

static bool flag(reader *self, const xmlNode *node, const char *name)
{
    static const char *const words[] = {"false", "true", "0", "1"};
    return choice(self, node, name, words, TAC_COUNT(words), 0) % 2;
}

/* As `flag`, for one that is no reason to refuse an FMU. */
static bool hinted_flag(const xmlNode *node, const char *name, bool usual)
{
    const char *text = attribute(node, name);
    return text ? strchr(text, '1') || strcasestr(text, "true") : usual;
}

static tac_interface read_interface(reader *self, const xmlNode *node)
{
    if (!node)
        return (tac_interface){.internal_step = NAN};
    const char *identifier = required(self, node, "modelIdentifier");
    if (strpbrk(identifier, "/\\"))
        fail(self, node, "the modelIdentifier \"%.200s\" is a path, and not a name", identifier);
    return (tac_interface){
        .identifier = keep(self, identifier),
        .varies_step = flag(self, node, "canHandleVariableCommunicationStepSize"),
        .needs_completed_step = self->description->public.version == 2
                                    ? !flag(self, node, "completedIntegratorStepNotNeeded")
                                    : flag(self, node, "needsCompletedIntegratorStep"),
        .needs_tool = hinted_flag(node, "needsExecutionTool", false),
        .restores = hinted_flag(node, "canGetAndSetFMUState", false),
        .serializes = hinted_flag(node, "canGetAndSetFMUState", false) &&
                      hinted_flag(node, "canSerializeFMUState", false),
        .has_event_mode =
            self->description->public.version == 3 && hinted_flag(node, "hasEventMode", false),
        .internal_step = real(self, node, "fixedInternalStepSize")};
}

static tac_range read_range(const xmlNode *node, const tac_declared_type *declared)
{
    double least = hint(node, "min"), most = hint(node, "max");
    return (tac_range){isnan(least) && declared ? declared->range.least : least,
                       isnan(most) && declared ? declared->range.most : most};
}

/* A faulty definition counts as none, since the FMU can run without it. */
static void read_unit(reader *self, const xmlNode *node)
{
    static const char *const bases[] = {"kg", "m", "s", "A", "K", "mol", "cd", "rad"};
    const char *name = attribute(node, "name");
    const xmlNode *base = child(node, "BaseUnit");
    if (!name || !base || tac_map_get_name(&self->description->units, tac_text_bytes(name)))
        return;
    tactus_fmu_unit unit = {.factor = attribute(base, "factor") ? hint(base, "factor") : 1,
                            .offset = attribute(base, "offset") ? hint(base, "offset") : 0};
    for (size_t i = 0; i < TAC_COUNT(bases); i++) {
        double exponent = attribute(base, bases[i]) ? hint(base, bases[i]) : 0;
        if (!(fabs(exponent) <= INT16_MAX) || floor(exponent) != exponent)
            return;
        unit.exponents[i] = (int)exponent;
    }
    if (isnormal(unit.factor) && isfinite(unit.offset))
        tac_map_put_name(&self->description->units, keep(self, name),
                         memcpy(TAC_NEW(tactus_fmu_unit), &unit, sizeof unit));
}

static tac_clock_timing read_timing(reader *self, const xmlNode *node,
                                    const tac_declared_type *declared)
{
    static const char *const kinds[] = {"constant", "fixed",     "tunable",
                                        "changing", "countdown", "triggered"};
    tac_clock_timing usual =
        declared ? declared->timing : (tac_clock_timing){TAC_CLOCK_TRIGGERED, NAN, 0};
    double resolution = hint(node, "resolution");
    /* Of each pair the later is the more exact. */
    const double intervals[] = {hint(node, "intervalDecimal"),
                                hint(node, "intervalCounter") / resolution};
    const double shifts[] = {hint(node, "shiftDecimal"), hint(node, "shiftCounter") / resolution};
    for (size_t i = 0; i < TAC_COUNT(intervals); i++) {
        usual.interval = isfinite(intervals[i]) ? intervals[i] : usual.interval;
        usual.shift = isfinite(shifts[i]) ? shifts[i] : usual.shift;
    }
    usual.kind = choice(self, node, "intervalVariability", kinds, TAC_COUNT(kinds), usual.kind);
    return usual;
}

static void read_type(reader *self, const xmlNode *node)
{
    tac_description *description = self->description;
    const char *name = attribute(node, "name");
    if (!name || tac_map_get_name(&description->types, tac_text_bytes(name)))
        return;
    const xmlNode *body = description->public.version == 2 ? child(node, NULL) : node;
    tac_declared_type *type = TAC_NEW(tac_declared_type);
    type->unit = keep(self, attribute(body, "unit"));
    type->is_relative = hinted_flag(body, "relativeQuantity", false);
    type->range = read_range(body, NULL);
    type->nominal = hint(body, "nominal");
    type->timing = read_timing(self, body, NULL);
    EACH_CHILD (item, body, "Item")
        TAC_PUSH(type->items,
                 (tac_enumeration_item){present(self, item, "name"),
                                        whole(self, item, "value", INT64_MIN, INT64_MAX)});
    tac_map_put_name(&description->types, keep(self, name), type);
}

static const char *name_variable(reader *self, const xmlNode *node, tac_variable *variable)
{
    tac_map *names = &self->description->by_name;
    const char *name = keep(self, required(self, node, "name"));
    const tac_variable *other = tac_map_get_name(names, tac_text_bytes(name));
    if (other)
        fail(self, node, "there is already a variable \"%.200s\", on line %u", name, other->line);
    else
        tac_map_put_name(names, name, variable);
    return name;
}

static void read_value_type(reader *self, const xmlNode *typed, tactus_fmu_variable *variable)
{
    const char *name = (const char *)typed->name;
    size_t type = position_in(name, type_names, TAC_COUNT(type_names));
    bool old = self->description->public.version == 2;
    if (old && (strcasecmp(name, "Real") == 0 || strcasecmp(name, "Integer") == 0)) {
        variable->type = strcasecmp(name, "Real") == 0 ? TACTUS_FMU_FLOAT64 : TACTUS_FMU_INT32;
        variable->type_name = variable->type == TACTUS_FMU_FLOAT64 ? "Real" : "Integer";
    } else if (old ? type >= TACTUS_FMU_BOOLEAN && type <= TACTUS_FMU_STRING
                   : type < TAC_COUNT(type_names)) {
        variable->type = (tactus_fmu_type)type;
        variable->type_name = type_names[type];
    } else {
        fail(self, typed, "<%.40s> is not a type of variable in FMI %d.0", name, old ? 2 : 3);
    }
}

/* FMI 3.0 gives a String's or a Binary's in elements of their own. */
static const char *read_start(reader *self, const xmlNode *typed)
{
    if (!child(typed, "Start"))
        return keep(self, attribute(typed, "start"));
    tac_buffer text = {0};
    EACH_CHILD (start, typed, "Start") {
        const char *value = attribute(start, "value");
        tac_append_format(&text, "%s%s", text.data ? " " : "", value ? value : "");
    }
    tac_buffer_append(&text, "", 1);
    TAC_PUSH(self->description->texts, (char *)text.data);
    return (const char *)text.data;
}

static void read_variable(reader *self, const xmlNode *node, tac_variable *variable)
{
    tactus_fmu_variable *public = &variable->public;
    bool old = self->description->public.version == 2;
    variable->line = tac_xml_line(node);
    public->name = name_variable(self, node, variable);
    const xmlNode *typed = old ? child(node, NULL) : node;
    if (!typed) {
        fail(self, node, "the variable \"%.200s\" has no type, such as <Real>", public->name);
        return;
    }
    read_value_type(self, typed, public);
    variable->reference = (uint32_t)whole(self, node, "valueReference", 0, UINT32_MAX);
    variable->causality =
        choice(self, node, "causality", causalities, TAC_COUNT(causalities), TAC_LOCAL);
    bool is_parameter =
        variable->causality >= TAC_PARAMETER && variable->causality <= TAC_STRUCTURAL_PARAMETER;
    variable->variability = choice(self, node, "variability", variabilities,
                                   TAC_COUNT(variabilities), is_parameter ? TAC_FIXED : 0);
    if (variable->variability == TAC_CONTINUOUS && !tac_is_real(public->type))
        variable->variability = TAC_DISCRETE;
    public->causality = causalities[variable->causality];
    public->variability = variabilities[variable->variability];
    public->description = keep(self, attribute(node, "description"));
    public->start = read_start(self, typed);
    const char *declared = attribute(typed, "declaredType"), *clocks = attribute(node, "clocks");
    variable->is_clocked = clocks && *clocks && public->type != TACTUS_FMU_CLOCK;
    if (declared)
        variable->declared = tac_map_get_name(&self->description->types, tac_text_bytes(declared));
    const char *unit = keep(self, attribute(typed, "unit"));
    public->unit = !unit && variable->declared ? variable->declared->unit : unit;
    const tac_map *units = &self->description->units;
    public->unit_definition =
        public->unit ? tac_map_get_name(units, tac_text_bytes(public->unit)) : NULL;
    public->is_relative = hinted_flag(typed, "relativeQuantity",
                                      variable->declared && variable->declared->is_relative);
    variable->range = read_range(typed, variable->declared);
    if (public->type == TACTUS_FMU_CLOCK)
        variable->timing = read_timing(self, typed, variable->declared);
    variable->nominal = hint(typed, "nominal");
    if (isnan(variable->nominal) && variable->declared)
        variable->nominal = variable->declared->nominal;
    EACH_CHILD (alias, node, "Alias")
        name_variable(self, alias, variable);
    tac_description_refer(self->description, variable);
}

/* FMI 2.0 points to a variable by its position from 1, and FMI 3.0 by its value reference. */
static tac_variable *numbered(const reader *self, uint64_t number)
{
    const tac_description *description = self->description;
    if (description->public.version == 3)
        return tac_map_get(&description->by_reference, number);
    return number - 1 < description->public.variable_count ? &description->variables[number - 1]
                                                           : NULL;
}

static tac_variable *numbered_by(const reader *self, const xmlNode *node, const char *name)
{
    double number = hint(node, name);
    return number >= 0 && number <= UINT32_MAX ? numbered(self, (uint64_t)number) : NULL;
}

static tac_variable *resolve(reader *self, const xmlNode *node, uint64_t number)
{
    tac_variable *variable = numbered(self, number);
    if (!variable)
        fail(self, node, "<%s> points to variable %llu, and there is none",
             (const char *)node->name, (unsigned long long)number);
    return variable;
}

static tac_variable *target_of(reader *self, const xmlNode *node)
{
    const char *name = self->description->public.version == 2 ? "index" : "valueReference";
    return resolve(self, node, (uint64_t)whole(self, node, name, 0, UINT32_MAX));
}

static void read_dimension(reader *self, const xmlNode *node, tac_variable *variable)
{
    tac_dimension dimension = {0};
    if (attribute(node, "start"))
        dimension.size = (uint64_t)whole(self, node, "start", 0, INT64_MAX);
    else if ((dimension.given_by = target_of(self, node)) && dimension.given_by->public.start)
        dimension.given_by->extent = strtoull(dimension.given_by->public.start, NULL, 10);
    else
        fail(self, node, "the variable that gives this size has no start value");
    TAC_PUSH(variable->dimensions, dimension);
    variable->public.is_array = true;
}

/* One that is no clock is left out, since only a run that needs the variable suffers. */
static void read_clocks(const reader *self, const char *next, tac_variable *variable)
{
    for (char *end; next; next = end == next ? NULL : end) {
        const tac_variable *clock = numbered(self, strtoull(next, &end, 10));
        if (end != next && clock && clock->public.type == TACTUS_FMU_CLOCK &&
            variable->public.type != TACTUS_FMU_CLOCK)
            TAC_PUSH(variable->clocks, clock);
    }
}

static void read_variables(reader *self, const xmlNode *list)
{
    tac_description *description = self->description;
    size_t count = 0;
    EACH_CHILD (node, list, NULL)
        count++;
    description->public.variable_count = count;
    tac_variable *variable = description->variables = tac_allocate(count + 1, sizeof *variable);
    EACH_CHILD (node, list, NULL)
        read_variable(self, node, variable++);
    variable = description->variables;
    EACH_CHILD (node, list, NULL) {
        EACH_CHILD (dimension, description->public.version == 3 ? node : NULL, "Dimension")
            read_dimension(self, dimension, variable);
        read_clocks(self, attribute(node, "clocks"), variable);
        tac_variable *state = numbered_by(
            self, description->public.version == 2 ? child(node, NULL) : node, "derivative");
        if ((variable->state = state))
            state->is_state = true;
        variable++;
    }
}

static void read_dependencies(reader *self, const xmlNode *node, tac_dependencies *dependencies)
{
    const char *next = attribute(node, "dependencies");
    dependencies->is_listed = true;
    dependencies->is_limited = next != NULL;
    for (char *end; next && next[strspn(next, " ")] && !self->failed; next = end) {
        uint64_t number = strtoull(next, &end, 10);
        if (end == next)
            fail(self, node, "\"%.40s\" among the dependencies is not a number", next);
        else
            TAC_PUSH(dependencies->known, resolve(self, node, number));
    }
}

/* These only order a start-up, so a faulty entry is taken to depend on anything. */
static void read_initial_unknown(const reader *self, const xmlNode *node)
{
    tac_variable *variable = numbered_by(
        self, node, self->description->public.version == 2 ? "index" : "valueReference");
    tac_error unused;
    reader lenient = *self;
    lenient.error = &unused;
    if (!variable)
        return;
    read_dependencies(&lenient, node, &variable->initial);
    if (lenient.failed) {
        variable->initial.is_limited = false;
        variable->initial.known.count = 0;
    }
}

static void read_structure(reader *self, const xmlNode *root)
{
    const xmlNode *structure = child(root, "ModelStructure");
    bool old = self->description->public.version == 2;
    tac_variable *variable;
    EACH_CHILD (node, old ? child(structure, "Outputs") : structure, old ? "Unknown" : "Output")
        if ((variable = target_of(self, node)))
            read_dependencies(self, node, &variable->running);
    EACH_CHILD (node, old ? child(structure, "InitialUnknowns") : structure,
                old ? "Unknown" : "InitialUnknown")
        read_initial_unknown(self, node);
    EACH_CHILD (node, old ? child(structure, "Derivatives") : structure,
                old ? "Unknown" : "ContinuousStateDerivative")
        if ((variable = target_of(self, node))) {
            variable->state_uses++;
            TAC_PUSH(self->description->derivatives, variable);
        }
    EACH_CHILD (node, structure, "EventIndicator")
        if ((variable = target_of(self, node)))
            variable->indicator_uses++;
    if (old && attribute(root, "numberOfEventIndicators"))
        self->description->public.indicator_count =
            (size_t)whole(self, root, "numberOfEventIndicators", 0, TAC_MOST_ELEMENTS);
}

static void read_root(reader *self, const xmlNode *root)
{
    tac_description *description = self->description;
    tactus_fmu_description *public = &description->public;
    if (!seek(root, "fmiModelDescription"))
        fail(self, root, "the root is <%.40s>, and not <fmiModelDescription>",
             (const char *)root->name);
    const char *version = required(self, root, "fmiVersion");
    version += strspn(version, " ");
    public->version = strncmp(version, "2.", 2) == 0 ? 2 : 3;
    if (public->version == 3 && (strncmp(version, "3.", 2) != 0 || strchr(version, '-')))
        fail(self, root, "this is FMI %.20s; export the model as FMI 2.0 or 3.0", version);
    public->model_name = present(self, root, "modelName");
    public->description = keep(self, attribute(root, "description"));
    public->tool = keep(self, attribute(root, "generationTool"));
    description->token = present(self, root, public->version == 2 ? "guid" : "instantiationToken");
    description->co_simulation = read_interface(self, child(root, "CoSimulation"));
    description->model_exchange = read_interface(self, child(root, "ModelExchange"));
    public->co_simulation = description->co_simulation.identifier != NULL;
    public->model_exchange = description->model_exchange.identifier != NULL;
    public->co_simulation_restores = description->co_simulation.restores;
    public->model_exchange_restores = description->model_exchange.restores;
    public->co_simulation_serializes = description->co_simulation.serializes;
    public->model_exchange_serializes = description->model_exchange.serializes;
    description->is_scheduled = child(root, "ScheduledExecution") != NULL;
    EACH_CHILD (node, child(root, "LogCategories"), "Category")
        if (attribute(node, "name"))
            TAC_PUSH(description->log_categories, keep(self, attribute(node, "name")));
    const xmlNode *experiment = child(root, "DefaultExperiment");
    public->start_time = real(self, experiment, "startTime");
    public->stop_time = real(self, experiment, "stopTime");
    public->step = real(self, experiment, "stepSize");
    public->tolerance = real(self, experiment, "tolerance");
    if (!child(root, "ModelVariables"))
        fail(self, root, "there is no <ModelVariables>");
    EACH_CHILD (node, child(root, "UnitDefinitions"), "Unit")
        read_unit(self, node);
    EACH_CHILD (node, child(root, "TypeDefinitions"), NULL)
        read_type(self, node);
    read_variables(self, child(root, "ModelVariables"));
    read_structure(self, root);
    const tac_variable *huge = tac_description_resize(description);
    if (huge && !self->failed)
        self->failed =
            TAC_FAIL(self->error, true, "%s:%u: \"%.200s\" has more than %d elements%s",
                     self->label, huge->line, huge->public.name, TAC_MOST_ELEMENTS,
                     huge->public.count ? ", with the states or event indicators before it" : "");
}

/* The standard asks for UTF-8. Older tools write Latin-1, and say so in the declaration. */
static bool declares_latin(const char *text)
{
    char *declaration = tac_copy_bytes(text, strcspn(text, ">"));
    bool latin = strcasestr(declaration, "8859-1\"") || strcasestr(declaration, "8859-1'") ||
                 strcasestr(declaration, "1252") || strcasestr(declaration, "latin1");
    free(declaration);
    return latin;
}

/* In a description a misread letter does no harm, but in a name it does. */
static void check_names_are_ascii(reader *self)
{
    for (size_t i = 0; i < self->description->public.variable_count && !self->failed; i++) {
        const tac_variable *variable = &self->description->variables[i];
        for (const char *at = variable->public.name; *at; at++)
            if ((unsigned char)*at > 0x7f)
                self->failed = TAC_FAIL(self->error, true,
                                        "%s:%u: this name is in a code page that the file does not "
                                        "name: save it as UTF-8",
                                        self->label, variable->line);
    }
}

tactus_status tac_description_read(tac_description *description, tactus_bytes bytes,
                                   const char *label, tac_error *error)
{
    tac_text text;
    if (bytes.size > INT32_MAX / 4)
        return TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "%s: it is larger than 512 MiB", label);
    if (tac_decode_text(bytes, label, &text, error) != TACTUS_OK)
        return TACTUS_ERROR_READING_FILE;
    xmlDoc *document = tac_xml_parse(text.data, label, error);
    reader self = {description, label, error, .failed = !document};
    if (document)
        read_root(&self, xmlDocGetRootElement(document));
    if (text.guessed_line && !declares_latin(text.data))
        check_names_are_ascii(&self);
    xmlFreeDoc(document);
    free(text.data);
    return self.failed ? TACTUS_ERROR_READING_FILE : TACTUS_OK;
}
