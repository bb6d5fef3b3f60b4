/* States of any size, loops between FMUs, and the order of a start-up. */
#include "fmi/block.h"
#include "fmi/pack.h"

#include <tactus/fmi.h>

/* `y_needs` is the attribute of y's entry in the model structure, and `more` follows the entries.
 */
static void pack_block(const char *path, int version, const char *nominal, const char *y_needs,
                       const char *more)
{
    static const char *const names[BLOCK_TIME] = {
        "u",    "y",      "c",       "x", "der(x)",  "crossed",   "indicator",
        "gain", "offset", "inverts", "k", "nominal", "shrink_at", "level"};
    bool old = version == 2;
    char text[8192], *end = text;
    end +=
        sprintf(end,
                "<fmiModelDescription fmiVersion='%d.0' modelName='Block' %s><ModelExchange "
                "modelIdentifier='block' completedIntegratorStepNotNeeded='true'/><CoSimulation "
                "modelIdentifier='block'/><ModelVariables>",
                version, old ? "guid='b' numberOfEventIndicators='1'" : "instantiationToken='b'");
    for (int i = 0; i < BLOCK_TIME; i++) {
        const char *causality = i == BLOCK_U                               ? "input"
                                : i >= BLOCK_GAIN                          ? "parameter"
                                : i == BLOCK_DER_X || i == BLOCK_INDICATOR ? "local"
                                                                           : "output";
        const char *value = i == BLOCK_DER_X ? (old ? "derivative='4'" : "derivative='3'")
                            : i == BLOCK_U || i == BLOCK_X ? "start='0'"
                                                           : "";
        end +=
            sprintf(end, "<%s name='%s' valueReference='%d' causality='%s'%s %s %s/>%s",
                    old ? "ScalarVariable" : "Float64", names[i], i, causality, old ? "><Real" : "",
                    value, i == BLOCK_X ? nominal : "", old ? "</ScalarVariable>" : "");
    }
    sprintf(end,
            old ? "</ModelVariables><ModelStructure><Outputs><Unknown index='2' %s/><Unknown "
                  "index='3' dependencies=''/></Outputs><Derivatives><Unknown index='5'/>"
                  "</Derivatives>%s</ModelStructure></fmiModelDescription>"
                : "</ModelVariables><ModelStructure><Output valueReference='1' %s/><Output "
                  "valueReference='2' dependencies=''/><ContinuousStateDerivative valueReference="
                  "'4'/><EventIndicator valueReference='6'/>%s</ModelStructure>"
                  "</fmiModelDescription>",
            y_needs, more);
    zip_t *archive = start_archive(path, version, text, NULL);
    zip_source_t *binary = zip_source_file(archive, build_path("tests/sdk/fmi/block.so"), 0, 0);
    EXPECT(zip_file_add(archive, "binaries/linux64/block.so", binary, 0) >= 0);
    finish_archive(archive);
}

static void enter_block_folder(void)
{
    enter_fmu_folder();
    pack_block("b2.fmu", 2, "", "dependencies='1'", "");
    pack_block("b3.fmu", 3, "", "dependencies='0'", "");
}

TestSuite(coupling, .timeout = SUITE_TIMEOUT, .init = enter_block_folder,
          .fini = remove_scratch_folder);

/* A variable at time 5 under CVODE. */
static double integrate(const char *path, const char *name, const char *const *assignments)
{
    if (!tactus_hybrid_has_solver(TACTUS_HYBRID_CVODE))
        cr_skip_test("this build has no CVODE");
    tactus_fmu *fmu = tactus_fmu_new();
    tactus_fmu_options options = {sizeof options, TACTUS_FMU_MODEL_EXCHANGE, .step = 5,
                                  .tolerance = 1e-7};
    OK(tactus_fmu_load_file(fmu, path));
    for (; *assignments; assignments++)
        OK(tactus_fmu_assign(fmu, *assignments));
    double value;
    OK(tactus_fmu_start(fmu, &options));
    OK(tactus_fmu_advance_to(fmu, 5));
    OK(tactus_fmu_get(fmu, name, &value, 1));
    tactus_fmu_free(fmu);
    return value;
}

#define EXPECT_SMALL_DECAY(path, ...)                                                              \
    EXPECT_NEAR(integrate(path, "x", WORDS(__VA_ARGS__)) / 1e-9 / exp(-5), 1, 1e-4)

Test(coupling, a_small_state_is_as_exact_as_its_nominal_value_asks)
{
    for (const char *const *path = WORDS("b2.fmu", "b3.fmu"); *path; path++) {
        EXPECT_SMALL_DECAY(*path, "x=1e-9", "nominal=1e-9");
        EXPECT_SMALL_DECAY(*path, "shrink_at=0.5");
        EXPECT_NEAR(integrate(*path, "crossed", WORDS("x=1e-9", "nominal=1e-9", "level=1e-10")),
                    log(10), 1e-4);
    }
}

Test(coupling, the_declared_nominal_value_serves_when_the_fmu_reports_none)
{
    for (int version = 2; version <= 3; version++) {
        pack_block("small.fmu", version, "nominal='1e-9'", "", "");
        for (const char *const *none = WORDS("nominal=0", "nominal=1", "nominal=-1"); *none; none++)
            EXPECT_SMALL_DECAY("small.fmu", "x=1e-9", *none);
    }
}

Test(coupling, a_part_of_a_hybrid_model_has_its_nominal_values_too)
{
    if (!tactus_hybrid_has_solver(TACTUS_HYBRID_CVODE))
        cr_skip_test("this build has no CVODE");
    tactus_devs_model *model = tactus_devs_model_new("model");
    OK(tactus_hybrid_add_fmu(model, "still", "b2.fmu", WORDS("k=0"), NULL));
    OK(tactus_hybrid_add_fmu(model, "small", "b3.fmu", WORDS("x=1e-9", "nominal=1e-9"), NULL));
    tactus_hybrid_simulator *simulator = tactus_hybrid_simulator_new();
    double x;
    OK(tactus_hybrid_start(
        simulator, model,
        &(tactus_hybrid_options){sizeof(tactus_hybrid_options), TACTUS_HYBRID_CVODE}));
    OK(tactus_hybrid_run(simulator, 5));
    OK(tactus_hybrid_get_signal(simulator, "small.x", &x));
    EXPECT_NEAR(x / 1e-9 / exp(-5), 1, 1e-4);
    tactus_hybrid_simulator_free(simulator);
    tactus_devs_model_free(model);
}

Test(coupling, rk4_refuses_a_stiff_fmu_and_warns_of_a_tolerance)
{
    TACTUS(1, "fmu", "run", "b3.fmu", "--kind=me", "--solver=rk4", "--step=0.01", "--set=k=300");
    EXPECT_PART(errors, "Block at time 0.01: RK4 is unstable");
    TACTUS(0, "fmu", "run", "b3.fmu", "--kind=me", "--solver=rk4");
    EXPECT_TEXT(errors, "");
    TACTUS(0, "fmu", "run", "b3.fmu", "--kind=me", "--solver=rk4", "--tolerance=1e-9");
    EXPECT_PART(errors, "warning: RK4 has a fixed step and no error control");
    write_file("f.yaml", "until: 1\nfederates:\n"
                         "- {name: a, fmu: b2.fmu, kind: me, solver: rk4, tolerance: 1e-9}\n");
    TACTUS(0, "run", "--check", "f.yaml");
    EXPECT_PART(errors, "warning: f.yaml:3: RK4 has no error control");
    TACTUS(0, "run", "--quiet", "f.yaml");
    EXPECT_PART(errors, "warning: RK4 has a fixed step");
}

static FILE *begin_file(const char *head)
{
    FILE *file = fopen("f.yaml", "we");
    EXPECT(file);
    fprintf(file, "until: 0\n%sfederates:\n", head);
    return file;
}

static void add_block(FILE *file, const char *name, const char *fmu, const char *start,
                      const char *source)
{
    fprintf(file, "- {name: %s, fmu: %s, csv: %s.csv, variables: y, start: {%s}, inputs: {%s%s}}\n",
            name, fmu, name, start, source ? "u: " : "", source ? source : "");
}

static void run_file(FILE *file, int status)
{
    EXPECT(fclose(file) == 0);
    TACTUS(status, "run", "--quiet", "f.yaml");
}

/* Each comes before its source in the file, and fails if it is read before its input has come. */
Test(coupling, a_chain_starts_in_dependency_order)
{
    FILE *file = begin_file("");
    add_block(file, "sink", "b2.fmu", "", "third.y");
    add_block(file, "third", "b3.fmu", "inverts: 1", "second.y");
    add_block(file, "second", "b2.fmu", "inverts: 1", "first.y");
    add_block(file, "first", "b3.fmu", "inverts: 1", "source.y");
    add_block(file, "source", "b2.fmu", "offset: 4", NULL);
    add_block(file, "aside", "b2.fmu", "", "second.c"); /* which does not need second's input */
    add_block(file, "inner", "b3.fmu", "inverts: 1", "first.gain");
    run_file(file, 0);
    EXPECT_TEXT(errors, "");
    EXPECT_TEXT(read_file("sink.csv"), "time,y\n0,0.25\n");
    EXPECT_TEXT(read_file("inner.csv"), "time,y\n0,1\n");
}

Test(coupling, a_circle_with_no_feedthrough_starts_in_order_and_is_no_loop)
{
    pack_block("early.fmu", 3, "", "dependencies=''",
               "<InitialUnknown valueReference='1' dependencies='0'/>");
    FILE *file = begin_file("");
    add_block(file, "a", "b2.fmu", "offset: 2", "c.y");
    add_block(file, "c", "b3.fmu", "inverts: 1", "b.y");
    add_block(file, "b", "early.fmu", "inverts: 1", "a.c");
    run_file(file, 0);
    EXPECT_TEXT(errors, "");
    EXPECT_TEXT(read_file("a.csv"), "time,y\n0,4\n");
}

static FILE *begin_loop(const char *fmu, const char *start)
{
    FILE *file = begin_file("");
    add_block(file, "a", "b3.fmu", start, "b.y");
    add_block(file, "b", fmu, "", "a.y");
    return file;
}

Test(coupling, a_loop_is_named_and_its_start_converges)
{
    FILE *file = begin_loop("b2.fmu", "gain: -0.9, offset: 19");
    add_block(file, "after", "b2.fmu", "inverts: 1", "a.y");
    run_file(file, 0);
    const char *warning = "warning: f.yaml:3: an algebraic loop: a.y -> b.u -> b.y -> a.u -> a.y. ";
    EXPECT_PART(errors, warning);
    EXPECT_NEAR(cell(read_file("b.csv"), 0, 1), 10, 1e-10);
    EXPECT_NEAR(cell(read_file("after.csv"), 0, 1), 0.1, 1e-10);
    TACTUS(0, "run", "--check", "f.yaml");
    EXPECT_PART(errors, warning);
    TACTUS(0, "run", "--check", "--json", "f.yaml");
    EXPECT_PART(output, "\"f.yaml:3: an algebraic loop: ");
}

Test(coupling, a_loop_that_does_not_converge_fails_declared_or_not)
{
    pack_block("silent.fmu", 2, "", "", "");
    pack_block("liar.fmu", 2, "", "dependencies=''", "");
    run_file(begin_loop("silent.fmu", "gain: -2, offset: 2"), 1);
    EXPECT_PART(errors, "unless b.y, whose FMU declares no dependencies");
    EXPECT_PART(errors, "is no longer finite after");
    run_file(begin_loop("liar.fmu", "gain: -1, offset: 2"), 1);
    EXPECT(!strstr(errors, "warning: f.yaml"), "%s", errors);
    EXPECT_PART(errors, "the FMUs form an algebraic loop that does not converge");
}

Test(coupling, a_loop_through_attributes_is_found)
{
    write_file("m.xml", "<objectModel><objects><objectClass><name>Bus</name><attribute><name>V"
                        "</name><dataType>HLAfloat64BE</dataType><order>TimeStamp</order>"
                        "</attribute></objectClass></objects></objectModel>");
    for (const char *const *object = WORDS("a", "elsewhere"); *object; object++) {
        FILE *file = begin_file("fom_modules: m.xml\n");
        fprintf(file,
                "- {name: a, fmu: b2.fmu, outputs: {y: Bus.V}, inputs: {u: b.y}}\n"
                "- {name: b, fmu: b3.fmu, inputs: {u: {class: Bus, attribute: V, object: %s}}}\n",
                *object);
        EXPECT(fclose(file) == 0);
        TACTUS(0, "run", "--check", "f.yaml");
        EXPECT((strstr(errors, "an algebraic loop") != NULL) == (**object == 'a'), "%s", errors);
    }
}
