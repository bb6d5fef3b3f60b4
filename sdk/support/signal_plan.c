#include "support/signal_plan.h"

#include "support/signal_names.h"

static const struct {
    const char *encoding;
    char format;
    size_t size;
} formats[] = {{"HLAfloat64BE", 'd', 8},
               {"HLAfloat32BE", 'f', 4},
               {"HLAinteger16BE", 'h', 2},
               {"HLAinteger32BE", 'i', 4},
               {"HLAinteger64BE", 'q', 8},
               {"HLAunsignedInteger16BE", 'H', 2},
               {"HLAunsignedInteger32BE", 'I', 4},
               {"HLAunsignedInteger64BE", 'Q', 8},
               {"HLAoctet", 'B', 1},
               {"HLAboolean", 'i', 4}};

char tac_signal_format(const char *encoding)
{
    for (size_t i = 0; encoding && i < TAC_COUNT(formats); i++)
        if (strcmp(formats[i].encoding, encoding) == 0)
            return formats[i].format;
    return '\0';
}

bool tac_signal_decode(char format, tactus_bytes encoded, size_t element, double *value)
{
    size_t size = 0;
    for (size_t i = 0; !size && i < TAC_COUNT(formats); i++)
        size = formats[i].format == format ? formats[i].size : 0;
    if (!size || encoded.size % size || element >= encoded.size / size)
        return false;
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | ((const uint8_t *)encoded.data)[element * size + i];
    float narrow;
    memcpy(&narrow, &(uint32_t){(uint32_t)bits}, sizeof narrow);
    switch (format) {
    case 'd': memcpy(value, &bits, sizeof *value); break;
    case 'f': *value = narrow; break;
    case 'h': *value = (int16_t)bits; break;
    case 'i': *value = (int32_t)bits; break;
    case 'q': *value = (double)(int64_t)bits; break;
    default: *value = (double)bits;
    }
    return true;
}

static bool read_signal(json_t *given, bool is_input, tac_signal *signal)
{
    const char *format;
    int waits;
    signal->has_start = json_object_get(given, "start") != NULL;
    if (json_unpack(given, "{s:s, s?F}", "name", &signal->name, "start", &signal->start))
        return false;
    if (!is_input)
        return true;
    if (json_unpack(given, "{s:s, s:s, s:s, s:s, s:s, s:F, s:F, s:b}", "label", &signal->label,
                    "class", &signal->class_name, "attribute", &signal->attribute, "object",
                    &signal->object, "format", &format, "factor", &signal->conversion.factor,
                    "offset", &signal->conversion.offset, "waits", &waits))
        return false;
    signal->format = *format;
    signal->waits = waits;
    return true;
}

static bool read_plan(tac_signal_plan *plan)
{
    json_t *inputs, *outputs;
    int own_step, turn, first_turn, late_turn;
    if (json_unpack(plan->json, "{s:s, s:s, s:F, s:F, s:b, s:i, s:i, s:i, s:o, s:o}", "class",
                    &plan->class_name, "object", &plan->object, "start_time", &plan->start_time,
                    "step", &plan->step, "own_step", &own_step, "turn", &turn, "first_turn",
                    &first_turn, "late_turn", &late_turn, "inputs", &inputs, "outputs", &outputs))
        return false;
    plan->has_own_step = own_step;
    plan->turn = (uint32_t)turn;
    plan->first_turn = (uint32_t)first_turn;
    plan->late_turn = (uint32_t)late_turn;
    TAC_EXTEND(plan->inputs, json_array_size(inputs));
    TAC_EXTEND(plan->outputs, json_array_size(outputs));
    for (size_t i = 0; i < plan->inputs.count; i++)
        if (!read_signal(json_array_get(inputs, i), true, &plan->inputs.items[i]))
            return false;
    for (size_t i = 0; i < plan->outputs.count; i++)
        if (!read_signal(json_array_get(outputs, i), false, &plan->outputs.items[i]))
            return false;
    return true;
}

tactus_status tac_signal_plan_read(tac_signal_plan *plan, tac_error *error)
{
    const char *text = getenv("TACTUS_SIGNALS"), *name = getenv("TACTUS_NAME"), *owner;
    if (!text || !*text || !name)
        return TACTUS_OK;
    plan->json = json_loads(text, 0, NULL);
    bool is_whole = json_unpack(plan->json, "{s:s}", "federate", &owner) == 0 && read_plan(plan);
    /* The federates of a run that a federate has started inherit that one's variables. */
    if (!is_whole || strcmp(owner, name) != 0)
        tac_signal_plan_release(plan);
    return is_whole ? TACTUS_OK
                    : TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                               "TACTUS_SIGNALS is not as this version of 'tactus run' sets it");
}

void tac_signal_plan_release(tac_signal_plan *plan)
{
    json_decref(plan->json);
    TAC_RELEASE(plan->inputs);
    TAC_RELEASE(plan->outputs);
    *plan = (tac_signal_plan){0};
}

double tac_signal_plan_time(const tac_signal_plan *plan, uint64_t index)
{
    return tac_communication_point(plan->start_time, plan->step, (double)index);
}
