#include "fmi/pack.h"

#include "fmi/linear.h"

#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

#define START_AT(value) "start='" #value "'"
#define STATE "causality='output' initial='exact'"
#define FIXED "causality='parameter' variability='fixed'"
#define INPUT "causality='input' variability='discrete'"
#define OUTPUT "causality='output' variability='discrete'"

/* In the order of probe.h's value references. */
static const struct {
    const char *name, *old_type, *type, *role, *value, *content;
} variables[] = {
    {"x", "Real", "Float64", STATE, START_AT(1) " declaredType='Length'"},
    {"der(x)", "Real", "Float64", "", ""},
    {"ball.h", "Real", "Float64", STATE, START_AT(1)},
    {"der(ball.h)", "Real", "Float64", "", ""},
    {"ball.v", "Real", "Float64", STATE, START_AT(0)},
    {"der(ball.v)", "Real", "Float64", "", ""},
    {"u", "Real", "Float64", "causality='input' description='The drive'", START_AT(0)},
    {"y", "Real", "Float64", "causality='output'", ""},
    {"k", "Real", "Float64", "causality='parameter' variability='tunable'", START_AT(1)},
    {"g", "Real", "Float64", FIXED, START_AT(0)},
    {"period", "Real", "Float64", FIXED, START_AT(1e9)},
    {"end_at", "Real", "Float64", FIXED, START_AT(1e9)},
    {"fault", "Integer", "Int32", FIXED, START_AT(0)},
    {"ticks", "Integer", "Int32", OUTPUT, ""},
    {"count_in", "Integer", "Int32", INPUT, START_AT(0)},
    {"count_out", "Integer", "Int32", OUTPUT, ""},
    {"flag_in", "Boolean", "Boolean", INPUT, "start='false'"},
    {"flag_out", "Boolean", "Boolean", OUTPUT, ""},
    {"mode_in", "Enumeration", "Enumeration", INPUT, START_AT(1) " declaredType='Mode'"},
    {"mode_out", "Enumeration", "Enumeration", OUTPUT, "declaredType='Mode'"},
    {"text_in", "String", "String", INPUT, ""},
    {"text_out", "String", "String", OUTPUT, ""},
    {"wide_in", NULL, "UInt64", INPUT, START_AT(0)},
    {"wide_out", NULL, "UInt64", OUTPUT, "", "<Alias name='broad'/>"},
    {"blob_in", NULL, "Binary", INPUT, "", "<Start value=''/>"},
    {"blob_out", NULL, "Binary", OUTPUT, ""},
    {"size", NULL, "UInt64", "causality='structuralParameter'", START_AT(2)},
    {"row_in", NULL, "Float32", "causality='input'", START_AT(0),
     "<Dimension valueReference='26'/>"},
    {"row_out", NULL, "Float32", "causality='output'", "", "<Dimension valueReference='26'/>"},
};

#define ITEMS "<Item name='slow' value='1'/><Item name='very fast' value='7'/>"

static const char *const types[] = {
    "<SimpleType name='Length'><Real unit='m'/></SimpleType>"
    "<SimpleType name='Mode'><Enumeration>" ITEMS "</Enumeration></SimpleType>",
    "<Float64Type name='Length' unit='m'/><EnumerationType name='Mode'>" ITEMS
    "</EnumerationType>"};

static const char *const structures[] = {
    "<Outputs><Unknown index='1' dependencies=''/><Unknown index='8' dependencies='7'/></Outputs>"
    "<Derivatives><Unknown index='2'/><Unknown index='4'/><Unknown index='6'/></Derivatives>",
    "<Output valueReference='0' dependencies=''/><Output valueReference='7' dependencies='6'/>"
    "<ContinuousStateDerivative valueReference='1'/><ContinuousStateDerivative valueReference='3'/>"
    "<ContinuousStateDerivative valueReference='5'/><EventIndicator valueReference='2'/>"};

const char *probe_description(int version, const char *from, const char *to)
{
    static char text[8192], changed[16384];
    bool old = version == 2;
    char *end = text;
    end += sprintf(
        end,
        "<?xml version='1.0'?>\n<fmiModelDescription fmiVersion='%d.0' modelName='Probe' "
        "%s='probe' %s>\n<ModelExchange modelIdentifier='probe' %s/>\n<CoSimulation "
        "modelIdentifier='probe' canHandleVariableCommunicationStepSize='true'/>\n"
        "<TypeDefinitions>%s</TypeDefinitions>\n"
        "<DefaultExperiment stopTime='2' stepSize='0.5'/>\n<ModelVariables>\n",
        version, old ? "guid" : "instantiationToken", old ? "numberOfEventIndicators='1'" : "",
        old ? "" : "needsCompletedIntegratorStep='true'", types[!old]);
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *element = old ? "ScalarVariable" : variables[i].type;
        if (old && !variables[i].old_type)
            break;
        end += sprintf(end, "<%s name='%s' valueReference='%zu' %s", element, variables[i].name, i,
                       variables[i].role);
        if (old)
            end += sprintf(end, "><%s %s/>", variables[i].old_type, variables[i].value);
        else
            end += sprintf(end, " %s>%s", variables[i].value,
                           variables[i].content ? variables[i].content : "");
        end += sprintf(end, "</%s>\n", element);
    }
    sprintf(end, "</ModelVariables>\n<ModelStructure>%s</ModelStructure>\n</fmiModelDescription>\n",
            structures[!old]);
    const char *at = strstr(text, from);
    EXPECT(at, "%s", from);
    EXPECT(snprintf(changed, sizeof changed, "%.*s%s%s", (int)(at - text), text, to,
                    at + strlen(from)) < (int)sizeof changed);
    return changed;
}

static zip_uint64_t add_source(zip_t *archive, const char *name, zip_source_t *source)
{
    zip_int64_t entry = zip_file_add(archive, name, source, ZIP_FL_ENC_UTF_8);
    EXPECT(entry >= 0, "%s: %s", name, zip_strerror(archive));
    return (zip_uint64_t)entry;
}

zip_uint64_t add_entry(zip_t *archive, const char *name, const char *text)
{
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): libzip frees the copy */
    return add_source(archive, name, zip_source_buffer(archive, strdup(text), strlen(text), true));
}

void add_built(zip_t *archive, const char *name, const char *built)
{
    zip_uint64_t entry =
        add_source(archive, name, zip_source_file(archive, build_path(built), 0, 0));
    zip_set_file_compression(archive, entry, ZIP_CM_STORE, 0);
}

zip_t *start_archive(const char *path, int version, const char *description, const char *platform)
{
    zip_t *archive = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    EXPECT(archive, "%s", path);
    add_entry(archive, "modelDescription.xml", description);
    add_entry(archive, "resources/greeting.txt", "hello ");
    if (!platform)
        return archive;
#ifdef __aarch64__
    const char *own = "aarch64-linux";
#else
    const char *own = version == 2 ? "linux64" : "x86_64-linux";
#endif
    char name[64];
    sprintf(name, "binaries/%s/probe.so", *platform ? platform : own);
    add_built(archive, name, version == 2 ? "tests/sdk/fmi/probe2.so" : "tests/sdk/fmi/probe3.so");
    return archive;
}

void finish_archive(zip_t *archive)
{
    EXPECT(zip_close(archive) == 0, "%s", zip_strerror(archive));
}

void pack_probe(const char *path, int version, const char *from, const char *to)
{
    finish_archive(start_archive(path, version, probe_description(version, from, to), ""));
}

void enter_fmu_folder(void)
{
    enter_scratch_folder();
    char *folder = mkdir("tmp", 0700) == 0 ? realpath("tmp", NULL) : NULL;
    EXPECT(folder);
    setenv("TMPDIR", folder, true);
    free(folder);
    pack_probe("probe2.fmu", 2, "", "");
    pack_probe("probe3.fmu", 3, "", "");
}

size_t count_paths(const char *pattern)
{
    glob_t found;
    size_t count = glob(pattern, 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    globfree(&found);
    return count;
}

bool temporary_folder_is_empty(void)
{
    return count_paths("tmp/*") == 0;
}

double cell(const char *rows, size_t row, size_t column)
{
    for (size_t i = 0; rows && i <= row; i++)
        rows = strchr(rows + 1, '\n');
    for (size_t i = 0; rows && i < column; i++)
        rows = strchr(rows + 1, ',');
    return rows && rows[1] ? strtod(rows + 1, NULL) : NAN;
}

const char *read_file(const char *path)
{
    static char text[1 << 16];
    FILE *file = fopen(path, "re");
    EXPECT(file, "%s", path);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    EXPECT(fclose(file) == 0);
    return text;
}

static const char units[] =
    "<UnitDefinitions><Unit name='K'><BaseUnit K='1'/></Unit>"
    "<Unit name='degC'><BaseUnit K='1' offset='273.15'/></Unit>"
    "<Unit name='degF'><BaseUnit K='1' factor='0.5555555555555556' "
    "offset='255.3722222222222'/></Unit>"
    "<Unit name='W'><BaseUnit kg='1' m='2' s='-3'/></Unit>"
    "<Unit name='kW'><BaseUnit kg='1' m='2' s='-3' factor='1000'/></Unit></UnitDefinitions>";

void pack_linear(const char *path, int version, bool is_direct, const char *unit)
{
    static const char *const names[LINEAR_VALUES] = {
        "u",  "x",  "v",  "y",  "der(x)", "der(v)", "xx",    "xv",     "xu",
        "x1", "vx", "vu", "yx", "yu",     "y1",     "limit", "end_at", "fail_at"};
    bool old = version == 2;
    const char *state = old ? "canGetAndSetFMUstate='true' canSerializeFMUstate='true'"
                            : "canGetAndSetFMUState='true' canSerializeFMUState='true'";
    char text[8192], *end = text;
    end +=
        sprintf(end,
                "<fmiModelDescription fmiVersion='%d.0' modelName='Linear' %s='l'><ModelExchange "
                "modelIdentifier='linear' completedIntegratorStepNotNeeded='true' %s/>"
                "<CoSimulation modelIdentifier='linear' %s "
                "canHandleVariableCommunicationStepSize='true'/>%s<ModelVariables>",
                version, old ? "guid" : "instantiationToken", state, state, units);
    for (int i = 0; i < LINEAR_VALUES; i++) {
        const char *causality = i == LINEAR_U   ? "input"
                                : i <= LINEAR_Y ? "output"
                                : i < LINEAR_XX ? "local"
                                                : "parameter";
        end += sprintf(end, "<%s name='%s' valueReference='%d' causality='%s'%s %s %s/>%s",
                       old ? "ScalarVariable" : "Float64", names[i], i, causality,
                       old ? "><Real" : "", i < LINEAR_Y ? "start='0'" : "",
                       i == LINEAR_U || i == LINEAR_Y ? unit : "", old ? "</ScalarVariable>" : "");
    }
    end += sprintf(end, "</ModelVariables><ModelStructure>%s", old ? "<Outputs>" : "");
    for (int i = LINEAR_X; i <= LINEAR_Y; i++)
        end += sprintf(end, "<%s='%d' dependencies='%s'/>",
                       old ? "Unknown index" : "Output valueReference", i + old,
                       i < LINEAR_Y || !is_direct ? ""
                       : old                      ? "1"
                                                  : "0");
    sprintf(end, "%s</ModelStructure></fmiModelDescription>",
            old ? "</Outputs><Derivatives><Unknown index='5'/><Unknown index='6'/></Derivatives>"
                : "<ContinuousStateDerivative valueReference='4'/>"
                  "<ContinuousStateDerivative valueReference='5'/>");
    zip_t *archive = start_archive(path, version, text, NULL);
    add_built(archive, "binaries/linux64/linear.so", "tests/sdk/fmi/linear.so");
    finish_archive(archive);
}

void enter_linear_folder(void)
{
    enter_fmu_folder();
    pack_linear("state2.fmu", 2, false, "");
    pack_linear("state3.fmu", 3, false, "");
    pack_linear("direct2.fmu", 2, true, "");
    pack_linear("direct3.fmu", 3, true, "");
}
