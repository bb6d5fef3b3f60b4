/* An FMU's modelDescription.xml, and the start values in it. */
#include "fuzz.h"

#include "fmi/description/value.h"

static void check_variable(tac_description *description, tac_variable *variable)
{
    tac_error error;
    tac_variable *found;
    FUZZ_CHECK(tac_description_find(description, variable->public.name, &found, &error) ==
               TACTUS_OK);
    FUZZ_CHECK(found == variable && variable->public.type_name);
    FUZZ_CHECK(tac_description_holder(description, variable)->reference == variable->reference);
    if (!variable->public.start || !tac_has_value(variable) || variable->public.count > 1000)
        return;
    tac_buffer value = {0}, text = {0};
    if (tac_value_parse(variable, variable->public.start, &value, &error) == TACTUS_OK) {
        FUZZ_CHECK(!tac_is_numeric(variable->public.type) ||
                   value.size == variable->public.count * tac_type_size(variable->public.type));
        (void)tac_value_is_in_range(variable, tac_buffer_bytes(&value), &error);
        tac_value_format(variable, tac_buffer_bytes(&value), &text);
    }
    tac_buffer_release(&text);
    tac_buffer_release(&value);
}

bool fuzz_fmu(tactus_bytes input)
{
    tac_description description = {0};
    tac_error error;
    bool accepted = tac_description_read(&description, input, "input", &error) == TACTUS_OK;
    FUZZ_CHECK(accepted || strstr(error.message, "input"));
    for (size_t i = 0; accepted && i < description.public.variable_count; i++)
        check_variable(&description, &description.variables[i]);
    tac_description_release(&description);
    return accepted;
}

void sow_fmu(fuzz_sink *sink)
{
    fuzz_sow_text(
        sink,
        "<fmiModelDescription fmiVersion='3.0' modelName='m' instantiationToken=''>\n"
        "<ModelExchange modelIdentifier='m'/><CoSimulation modelIdentifier='m' "
        "fixedInternalStepSize='0.1'/><LogCategories><Category name='logAll'/></LogCategories>\n"
        "<TypeDefinitions><EnumerationType name='E'><Item name='a' value='1'/></EnumerationType>"
        "<Float64Type name='L' unit='m' min='0'/></TypeDefinitions>\n"
        "<DefaultExperiment stopTime='2'/><ModelVariables>\n"
        "<UInt64 name='n' valueReference='0' causality='structuralParameter' start='2'/>\n"
        "<Float64 name='x' valueReference='1' declaredType='L' causality='output' start='1 2'>"
        "<Dimension valueReference='0'/><Dimension start='1'/><Alias name='y'/></Float64>\n"
        "<Float64 name='d' valueReference='2' derivative='1'/>\n"
        "<Enumeration name='e' valueReference='3' declaredType='E' causality='input' start='1'/>\n"
        "<Binary name='b' valueReference='4'><Start value='ff'/></Binary>\n"
        "<Clock name='c' valueReference='5'/><Int8 name='i' valueReference='6' clocks='5'/>\n"
        "</ModelVariables><ModelStructure><Output valueReference='1' dependencies='3'/>"
        "<ContinuousStateDerivative valueReference='2'/><InitialUnknown valueReference='2' "
        "dependencies='1'/><EventIndicator valueReference='1'/></ModelStructure>\n"
        "</fmiModelDescription>\n");
    fuzz_sow_text(
        sink,
        "<?xml version='1.0' encoding='ISO-8859-1'?>\n<fmiModelDescription fmiVersion='2.0' "
        "modelName='m' guid='g' numberOfEventIndicators='1'><ModelExchange modelIdentifier='m'/>\n"
        "<TypeDefinitions><SimpleType name='L'><Real unit='m'/></SimpleType></TypeDefinitions>\n"
        "<ModelVariables><ScalarVariable name='x' valueReference='0' causality='output'>"
        "<Real declaredType='L' start='1' max='2'/></ScalarVariable>\n"
        "<ScalarVariable name='y' valueReference='0'><Real derivative='1'/></ScalarVariable>\n"
        "<ScalarVariable name='s' valueReference='0' causality='parameter' variability='tunable'>"
        "<String start='a'/></ScalarVariable></ModelVariables>\n"
        "<ModelStructure><Outputs><Unknown index='1' dependencies='3'/></Outputs><Derivatives>"
        "<Unknown index='2'/></Derivatives></ModelStructure></fmiModelDescription>\n");
}
