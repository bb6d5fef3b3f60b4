/* An SSD, with its parameter sets and mappings, as far as the federation file that it stands for.
 */
#include "fuzz.h"

#include "tools/ssp/system.h"

static tactus_bytes document;

/* These take the place of the disk: every document is the input, and every FMU the same. */

bool ssp_read_bytes(ssp_system *self, const ssp_place *place, tac_buffer *bytes)
{
    if (self->documents.count > 8)
        return TAC_FAIL(self->error, false, "%s: it is missing", place->label);
    tac_buffer_append(bytes, document.data, document.size);
    return true;
}

bool ssp_unpack(ssp_system *self, const char *path, tac_claimed_folder *folder)
{
    (void)folder;
    return TAC_FAIL(self->error, false, "%s: it is not a package", path);
}

tactus_fmu *ssp_load_fmu(ssp_system *self, const char *path)
{
    (void)self;
    return (tactus_fmu *)tac_copy_text(path);
}

void ssp_free_fmu(void *fmu)
{
    free(fmu);
}

const tactus_fmu_description *ssp_describe_fmu(const tactus_fmu *fmu)
{
    static const tactus_fmu_description description = {.stop_time = 1, .step = NAN};
    (void)fmu;
    return &description;
}

const tactus_fmu_variable *ssp_find_variable(tactus_fmu *fmu, const char *name)
{
    static const tactus_fmu_unit kelvin = {{[4] = 1}, 1};
    static const tactus_fmu_variable variables[] = {
        {"u", .causality = "input", .variability = "continuous", .unit = "K",
         .unit_definition = &kelvin},
        {"y", .causality = "output", .variability = "continuous"},
        {"c", .causality = "output", .variability = "constant", .start = "1 2"},
        {"p", .causality = "parameter", .variability = "fixed"}};
    (void)fmu;
    for (size_t i = 0; i < TAC_COUNT(variables); i++)
        if (strcmp(name, variables[i].name) == 0)
            return &variables[i];
    return NULL;
}

bool fuzz_ssp(tactus_bytes input)
{
    tac_error error = {""};
    ssp_system system = {&error};
    tac_yaml yaml;
    document = input;
    bool accepted = ssp_read(&system, &(ssp_place){"/p/input", NULL, "input", strlen("/p")}) &&
                    ssp_translate(&system, &(tool_ssp_options){0}, &yaml);
    FUZZ_CHECK(accepted || *error.message);
    if (accepted) {
        FUZZ_CHECK(tac_yaml_item_count(tac_yaml_find(&yaml, yaml.root, "federates")) > 0);
        tac_yaml_close(&yaml);
    }
    ssp_release(&system);
    return accepted;
}

void sow_ssp(fuzz_sink *sink)
{
    fuzz_sow_text(
        sink,
        "<SystemStructureDescription version='2.0' name='s'><System name='top'>\n"
        "<Connectors><Connector name='k' kind='parameter'><Real "
        "unit='C'/></Connector></Connectors>\n"
        "<ParameterBindings><ParameterBinding prefix='x'><ParameterValues><ParameterSet>"
        "<Parameters><Parameter name='a'><Real value='2' unit='C'/></Parameter>"
        "<Parameter name='b'><String><Value value='1'/></String></Parameter></Parameters>"
        "</ParameterSet></ParameterValues>\n<ParameterMapping><ParameterMapping>"
        "<MappingEntry source='xa' target='k'><LinearTransformation factor='2'/></MappingEntry>"
        "<MappingEntry source='xb' target='s.b.p'><IntegerMappingTransformation>"
        "<MapEntry source='1' target='2'/></IntegerMappingTransformation></MappingEntry>"
        "</ParameterMapping></ParameterMapping></ParameterBinding></ParameterBindings>\n"
        "<Elements><Component name='a' source='r/../a%20b.fmu' implementation='CoSimulation'/>\n"
        "<Component name='t' source='#s' type='application/x-ssp-definition'/>\n"
        "<System name='s' id='s'><Connectors><Connector name='i' kind='input'/></Connectors>"
        "<Elements><Component name='b' source='b.fmu'/></Elements><Connections>"
        "<Connection startConnector='i' endElement='b' endConnector='u'/></Connections></System>"
        "</Elements>\n<Connections><Connection startConnector='k' endElement='a' endConnector='u'/>"
        "<Connection startElement='a' startConnector='y' endElement='s' endConnector='i' "
        "suppressUnitConversion='true'/></Connections></System>\n"
        "<Units><Unit name='C'><BaseUnit K='1' offset='273.15'/></Unit></Units>"
        "<DefaultExperiment stopTime='2'><Annotations><FixedStepAlgorithm baseStepSize='0.1'/>"
        "</Annotations></DefaultExperiment></SystemStructureDescription>\n");
}
