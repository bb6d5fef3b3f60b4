/* SSP systems of linear.h's FMUs, in which y = yu u + y1. */
#include "fmi/pack.h"

static void enter_system_folder(void)
{
    enter_fmu_folder();
    pack_linear("plain.fmu", 3, true, "");
    pack_linear("in kelvin.fmu", 2, true, "unit='K'");
}

TestSuite(ssp, .timeout = SUITE_TIMEOUT, .init = enter_system_folder,
          .fini = remove_scratch_folder);

/* The text lasts until the next. */
static const char *description_of(const char *content)
{
    static char text[8192];
    (void)snprintf(text, sizeof text,
                   "<ssd:SystemStructureDescription xmlns:ssd='urn:ssd' version='2.0' name='s'>\n"
                   "<ssd:System name='top'>\n%s</ssd:System>"
                   "<ssd:Units><Unit name='degC'><BaseUnit K='1' offset='273.15'/></Unit>"
                   "<Unit name='K'><BaseUnit K='1'/></Unit><Unit name='m'><BaseUnit m='1'/></Unit>"
                   "</ssd:Units><ssd:DefaultExperiment startTime='1' stopTime='2'/>"
                   "</ssd:SystemStructureDescription>",
                   content);
    return text;
}

#define REAL(name, value) "<Parameter name='" name "'><Real value='" value "'/></Parameter>"
#define SET(parameters)                                                                            \
    "<ParameterSet version='1.0'><Parameters>" parameters "</Parameters></ParameterSet>"
#define BINDING(parameters)                                                                        \
    "<ParameterBinding><ParameterValues>" SET(parameters) "</ParameterValues></ParameterBinding>"
#define BINDINGS(bindings) "<ParameterBindings>" bindings "</ParameterBindings>"
#define FMU(name, source, content)                                                                 \
    "<Component name='" name "' source='" source "'>" content "</Component>"
#define GAIN(name, source) FMU(name, source, BINDINGS(BINDING(REAL("yu", "1"))))
#define ELEMENTS(elements) "<Elements>" elements "</Elements>"
#define ENDS(a, b, c, d)                                                                           \
    "<Connection startElement='" a "' startConnector='" b "' endElement='" c "' endConnector='" d  \
    "'"

static void run_system(int status, const char *content)
{
    write_file("s.ssd", description_of(content));
    TACTUS(status, "run", "s.ssd", "--step=0.5", "--coupling=ordered");
}

/* In the federate's last row. */
static double y_of(const char *federate)
{
    double y = NAN;
    for (const char *line = output; *line; line = strchr(line, '\n') + 1)
        if (strncmp(line, federate, strlen(federate)) == 0 && line[strlen(federate)] == ' ')
            y = strtod((const char *)memrchr(line, ',', strcspn(line, "\n")) + 1, NULL);
    return y;
}

Test(ssp, values_pass_through_nested_systems_with_units_and_transformations)
{
    /* clang-format off */
    run_system(0,
        ELEMENTS(
            FMU("a", "in%20kelvin.fmu", BINDINGS(BINDING(REAL("y1", "300"))))
            "<System name='in'><Connectors>"
            "<Connector name='t' kind='input'><Real unit='degC'/></Connector></Connectors>"
            ELEMENTS(GAIN("b", "plain.fmu") GAIN("c", "in kelvin.fmu") GAIN("d", "in kelvin.fmu"))
            "<Connections>"
            ENDS("", "t", "b", "u") "><LinearTransformation factor='10'/></Connection>"
            ENDS("c", "u", "", "t") "/>"
            ENDS("", "t", "d", "u") " suppressUnitConversion='true'/>"
            "</Connections></System>")
        "<Connections>"
        ENDS("a", "y", "in", "t") "><LinearTransformation factor='2' offset='1'/></Connection>"
        "</Connections>");
    /* clang-format on */
    double celsius = 2 * (300 - 273.15) + 1;
    EXPECT_NEAR(y_of("in.b"), 10 * celsius, 1e-11);
    EXPECT_NEAR(y_of("in.c"), celsius + 273.15, 1e-11);
    EXPECT_NEAR(y_of("in.d"), celsius, 1e-11);
    EXPECT_PART(output, " 1.5,");
    EXPECT(!strstr(errors, "warning"), "%s", errors);
}

Test(ssp, later_and_outer_bindings_win_and_a_mapping_converts_before_it_transforms)
{
    write_file("p.ssv",
               SET("<Parameter name='warm'><Real value='20' unit='degC'/></Parameter>"
                   "<Parameter name='n'><Integer value='2'/></Parameter>" REAL("b.y1", "9")));
    write_file("m.ssm", "<ParameterMapping version='1.0'><MappingEntry source='warm' target='c.u'>"
                        "<LinearTransformation factor='2'/></MappingEntry>"
                        "<MappingEntry source='n' target='k'><IntegerMappingTransformation>"
                        "<MapEntry source='2' target='7'/></IntegerMappingTransformation>"
                        "</MappingEntry></ParameterMapping>");
    /* clang-format off */
    run_system(0,
        "<Connectors><Connector name='k' kind='parameter'><Real/></Connector></Connectors>"
        BINDINGS("<ParameterBinding prefix='a.'><ParameterValues>"
                 SET(REAL("y1", "5") REAL("nothing", "1")) "</ParameterValues></ParameterBinding>"
                 "<ParameterBinding source='p.ssv'><ParameterMapping source='m.ssm'/>"
                 "</ParameterBinding>")
        ELEMENTS(FMU("a", "plain.fmu", BINDINGS(BINDING(REAL("y1", "1"))))
                 FMU("b", "plain.fmu", BINDINGS(BINDING(REAL("y1", "2")) BINDING(REAL("y1", "3"))))
                 GAIN("c", "in kelvin.fmu") GAIN("d", "plain.fmu"))
        "<Connections>" ENDS("", "k", "d", "y1") "><LinearTransformation offset='0.5'/></Connection>"
        "</Connections>");
    /* clang-format on */
    EXPECT(y_of("a") == 5 && y_of("b") == 3 && y_of("d") == 7.5, "%s", output);
    EXPECT_NEAR(y_of("c"), 2 * 293.15, 1e-11);
    EXPECT_PART(errors, "match no variable and are not used, first \"a.nothing\"");
}

Test(ssp, tables_map_the_values_that_fmus_compute)
{
    /* clang-format off */
    write_file("s.ssd", description_of(
        ELEMENTS(FMU("a", "probe2.fmu", "") FMU("b", "probe3.fmu", "")) "<Connections>"
        ENDS("a", "count_out", "b", "count_in") "><IntegerMappingTransformation>"
        "<MapEntry source='0' target='4'/><MapEntry source='4' target='9'/>"
        "</IntegerMappingTransformation></Connection>"
        ENDS("a", "flag_out", "b", "flag_in") "><BooleanMappingTransformation>"
        "<MapEntry source='false' target='true'/></BooleanMappingTransformation></Connection>"
        "</Connections>"));
    /* clang-format on */
    TACTUS(0, "run", "s.ssd", "--step=0.5", "--csv=all.csv", "--signals=b.count_in,b.flag_in");
    const char *rows = read_file("all.csv");
    EXPECT(cell(rows, 2, 1) == 4 && cell(rows, 2, 2) == 1, "%s", rows);
}

static void add_file(zip_t *archive, const char *name, const char *path)
{
    EXPECT(zip_file_add(archive, name, zip_source_file(archive, path, 0, -1), 0) >= 0, "%s", path);
}

static void pack_system(const char *path, const char *content, const char *resource)
{
    char name[64];
    write_file("s.ssd", description_of(content));
    zip_t *archive = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    add_file(archive, "SystemStructure.ssd", "s.ssd");
    (void)snprintf(name, sizeof name, "resources/%s", resource);
    add_file(archive, name, resource);
    finish_archive(archive);
}

Test(ssp, a_package_may_hold_another_and_leaves_nothing_behind)
{
    pack_system("in.ssp", ELEMENTS(GAIN("a", "resources/plain.fmu")), "plain.fmu");
    pack_system(
        "Out.SSP",
        ELEMENTS("<Component name='p' type='application/x-ssp-package' "
                 "source='resources/in.ssp'>" BINDINGS(BINDING(REAL("a.y1", "4"))) "</Component>"),
        "in.ssp");
    TACTUS(0, "run", "Out.SSP#SystemStructure.ssd", "--until=3", "--step=1", "--save-at=2");
    EXPECT(y_of("p.a") == 4, "%s", output);
    TACTUS(0, "run", "Out.SSP", "--until=4", "--step=1", "--restore=2");
    EXPECT_PART(output, " 4,0,0,4");
    TACTUS(0, "run", "Out.SSP", "--step=1", "--csv=all.csv", "--signals=p.a.y");
    EXPECT(cell(read_file("all.csv"), 1, 0) == 2 && cell(read_file("all.csv"), 1, 1) == 4);
    TACTUS(0, "run", "Out.SSP", "--check", "--json");
    expect_json(output, "{'federation': 's', 'federates': [{'name': 'p.a'}]}");
    pack_system("x.ssp", ELEMENTS(GAIN("a", "resources/../../plain.fmu")), "plain.fmu");
    TACTUS(2, "run", "x.ssp");
    EXPECT_PART(errors,
                "x.ssp/SystemStructure.ssd:3: the source \"resources/../../plain.fmu\" leaves");
    pack_system("x.ssp", ELEMENTS(GAIN("a", "resources/none.fmu")), "plain.fmu");
    TACTUS(2, "run", "x.ssp");
    EXPECT_PART(errors, ": x.ssp/resources/none.fmu: No such file");
    zip_t *archive = zip_open("x.ssp", ZIP_TRUNCATE, NULL);
    add_entry(archive, "../outside.txt", "text");
    finish_archive(archive);
    TACTUS(2, "run", "x.ssp");
    EXPECT_PART(errors, "leaves the archive's folder");
    EXPECT(temporary_folder_is_empty());
}

Test(ssp, what_cannot_be_run_is_refused_by_name)
{
#define PAIR(connections)                                                                          \
    ELEMENTS(GAIN("a", "in kelvin.fmu") GAIN("b", "plain.fmu"))                                    \
    "<Connections>" connections "</Connections>"
    static const char *const cases[][2] = {
        {ELEMENTS("<SignalDictionaryReference name='d'/>"), "<SignalDictionaryReference>"},
        {ELEMENTS("<Component name='a' source='a.mo' type='text/x-modelica'/>"), "text/x-modelica"},
        {ELEMENTS("<Component name='a' source='plain.fmu' implementation='ScheduledExecution'/>"),
         "ScheduledExecution"},
        {ELEMENTS("<Component name='a' source='s.ssd' type='application/x-ssp-definition'/>"),
         "contains itself"},
        {ELEMENTS(GAIN("a", "scheme:a.fmu")), "give a path"},
        {ELEMENTS(FMU("a", "plain.fmu", BINDINGS(BINDING(REAL("y1", "1,5"))))), "1,5"},
        {ELEMENTS(FMU("a", "plain.fmu", BINDINGS("<ParameterBinding type='text/csv'/>"))),
         "text/csv"},
        {ELEMENTS(
             FMU("a", "in kelvin.fmu",
                 BINDINGS(BINDING("<Parameter name='u'><Real value='1' unit='m'/></Parameter>")))),
         "measures something else"},
        {PAIR(ENDS("a", "y", "b", "y") "/>"), "both give"},
        {PAIR(ENDS("a", "y", "b", "u") "/>" ENDS("a", "x", "b", "u") "/>"), "fed by a.y already"},
        {PAIR(ENDS("a", "y", "b", "w") "/>"), "no connector \"w\""},
        {PAIR(ENDS("a", "y", "b", "u") " startIndices='1'/>"), "startIndices"},
        {PAIR(ENDS("a", "y", "b", "u") "><CubicTransformation/></Connection>"),
         "<CubicTransformation>"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        run_system(2, cases[i][0]);
        EXPECT_PART(errors, "s.ssd:3: ");
        EXPECT_PART(errors, cases[i][1]);
    }
    write_file("f.yaml", "federates: [{name: a, fmu: plain.fmu}]");
    TACTUS(2, "run", "f.yaml", "--step=1");
}
