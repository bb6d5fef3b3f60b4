/* FMUs in federation files. */
#include "fmi/pack.h"

#include <stdarg.h>

FMU_SUITE(federation);

__attribute__((format(printf, 2, 3))) static void run_file(int status, const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    write_file("f.yaml", text);
    TACTUS(status, "run", "--quiet", "f.yaml");
    EXPECT(temporary_folder_is_empty());
}

/* The oracle takes the probe's Euler steps, each with the other's last output. Three steps of 0.1
 * must meet one of 0.3, though 3 * 0.1 is above 0.3. */
Test(federation, fmus_with_different_steps_hold_each_others_last_output)
{
    for (const char *const *way = WORDS("", "routes: direct", "environment: {TACTUS_LINK: tcp}");
         *way; way++) {
        run_file(0,
                 "until: 1.5\n%s\nfederates:\n"
                 "- {name: a, fmu: probe2.fmu, step: 0.1, csv: a.csv, inputs: {u: b.x}}\n"
                 "- {name: b, fmu: probe3.fmu, step: 0.3, csv: b.csv, inputs: {u: a.x},\n"
                 "   start: {x: -2, k: 0.5}}\n",
                 *way);
        EXPECT_PART(errors, "lags it by a step");
        EXPECT(!strchr(errors, '\n')[1], "%s", errors);
        double a = 1, b = -2;
        for (size_t slow = 1; slow <= 5; slow++) {
            double next_b = b + 0.3 * (a - 0.5 * b);
            for (size_t fast = 3 * slow - 2; fast <= 3 * slow; fast++) {
                a += 0.1 * (b - a);
                EXPECT_NEAR(cell(read_file("a.csv"), fast, 1), a, 1e-14);
            }
            b = next_b;
            EXPECT_NEAR(cell(read_file("b.csv"), slow, 1), b, 1e-14);
        }
        EXPECT(cell(read_file("b.csv"), 5, 0) == 1.5 && isnan(cell(read_file("b.csv"), 6, 0)));
    }
}

Test(federation, step_below_the_resolution_is_refused)
{
    run_file(1, "until: 1\nresolution: 0.5\nfederates:\n- {name: a, fmu: probe2.fmu, step: 0.1}\n");
    EXPECT(strstr(output, "below the federation's resolution") ||
           strstr(errors, "below the federation's resolution"));
}

Test(federation, values_of_every_type_pass_along_a_chain_before_the_first_row)
{
    run_file(0,
             "until: 0\nfederates:\n"
             "- {name: c, fmu: probe3.fmu, kind: model-exchange, csv: c.csv, inputs: {\n"
             "    u: b.1.y, count_in: b.1.count_out, flag_in: b.1.flag_out, k: a.count_out,\n"
             "    mode_in: b.1.mode_out, text_in: b.1.text_out, wide_in: a.broad,\n"
             "    blob_in: a.blob_out, row_in: a.row_out}}\n"
             "- {name: b.1, fmu: probe2.fmu, csv: none, inputs: {u: a.y, text_in: a.text_out,\n"
             "    count_in: a.count_out, flag_in: a.flag_out, mode_in: a.mode_out}}\n"
             "- {name: a, fmu: probe3.fmu, csv: none, start: {u: 1, count_in: -3, flag_in: yes,\n"
             "    mode_in: 7, text_in: é<, wide_in: 18446744073709551615, blob_in: 00ff,\n"
             "    row_in: [0.1, 2]}}\n");
    EXPECT_PART(read_file("c.csv"),
                "\n0,1,1,0,8,0,-3,true,7,hello hello hello é<,18446744073709551615,00ff,0.1 2\n");
    EXPECT_TEXT(output, "");
}

static const char tank_module[] =
    "<objectModel><objects><objectClass><name>Tank</name>"
    "<attribute><name>Level</name><dataType>HLAfloat32LE</dataType><order>TimeStamp</order>"
    "</attribute><attribute><name>Pump</name><dataType>Speed</dataType><order>TimeStamp</order>"
    "</attribute></objectClass></objects></objectModel>";

static void print_level(tactus_federate *self, const tactus_reflection *update, void *context)
{
    (void)context;
    float level;
    const char *name;
    OK(tactus_decode_float32_le(update->values[0].data, update->values[0].size, &level));
    OK(tactus_get_object_instance_name(self, update->object, &name));
    printf("%s %g@%g\n", name, level, update->time.f64);
}

/* Sets two pumps, the north one to 4 at 0.75, then watches the level until the run ends. */
ROLE(keeper)
{
    tactus_federate *self = tactus_federate_new();
    tactus_callbacks callbacks = {sizeof callbacks, .reflect_attribute_values = print_level};
    tactus_setup setup = {sizeof setup, .callbacks = &callbacks, .regulating = true,
                          .constrained = true};
    tactus_object_class tank;
    tactus_attribute level, pump;
    OK(tactus_join(self, &setup, PATIENCE));
    OK(tactus_get_object_class_handle(self, "Tank", &tank));
    OK(tactus_get_attribute_handle(self, tank, "Level", &level));
    OK(tactus_get_attribute_handle(self, tank, "Pump", &pump));
    OK(tactus_subscribe_object_class_attributes(self, tank, &level, 1));
    OK(tactus_publish_object_class_attributes(self, tank, &pump, 1));
    OK(tactus_wait_until_ready(self, PATIENCE));
    for (int16_t speed = 4; speed <= 5; speed++) {
        tactus_object object;
        tactus_encoded bytes = tactus_encode_integer16_be(speed);
        OK(tactus_register_named_object(self, tank, speed == 4 ? "north" : "south", PATIENCE,
                                        &object));
        OK(tactus_update_attribute_values(self, object,
                                          &(tactus_attribute_value){pump, bytes.data, bytes.size},
                                          1, T(0.75), NULL));
    }
    GIVES(TACTUS_END_OF_RUN, tactus_advance_to(self, T(1e6), PATIENCE));
    tactus_federate_free(self);
}

static void run_with_keeper(int status, const char *source)
{
    write_file("tank.xml", tank_module);
    run_file(status,
             "until: 100\nfom_modules: tank.xml\nfederates:\n"
             "- {name: keeper, command: ./player --role keeper}\n"
             "- {name: plant, fmu: probe2.fmu, csv: none, start: {k: 0, end_at: 1.75},\n"
             "   outputs: {x: Tank.Level}, inputs: {u: {class: Tank, attribute: Pump, %s}}}\n",
             source);
}

Test(federation, an_fmu_trades_attributes_with_a_program_and_ends_its_run)
{
    run_with_keeper(0, "encoding: HLAinteger16BE, object: north");
    EXPECT_TEXT(output, "keeper | plant 1@0\nkeeper | plant 1@0.5\nkeeper | plant 1@1\n"
                        "keeper | plant 3@1.5\nkeeper | plant 4@1.75\n");
}

Test(federation, an_input_that_is_unclear_or_unfit_stops_the_run)
{
    run_with_keeper(1, "encoding: HLAinteger16BE");
    EXPECT_PART(errors, "both \"north\" and \"south\" update it");
    run_with_keeper(1, "encoding: HLAfloat64BE, object: north");
    EXPECT_PART(errors, "\"u\" from Tank.Pump: 2 bytes came, and 1 of HLAfloat64BE take 8");
    run_with_keeper(0, "encoding: HLAinteger16BE, object: west");
    EXPECT_PART(errors, "\"u\" kept its start value: no update of Tank.Pump came from west");
}

Test(federation, the_first_fmu_to_end_ends_the_run_for_all)
{
    run_file(0, "until: 100\nfederates:\n"
                "- {name: a, fmu: probe3.fmu, kind: me, csv: a.csv, variables: y,\n"
                "   start: {end_at: 0.7}}\n"
                "- {name: b, fmu: probe2.fmu, step: 0.3, csv: b.csv, variables: y}\n"
                "- {name: c, fmu: probe2.fmu, step: 4, csv: c.csv, variables: y,\n"
                "   start: {end_at: 0.8}}\n");
    EXPECT_TEXT(read_file("a.csv"), "time,y\n0,0\n0.5,0\n0.7,0\n");
    EXPECT_TEXT(read_file("b.csv"), "time,y\n0,0\n0.3,0\n0.6,0\n");
    EXPECT_TEXT(read_file("c.csv"), "time,y\n0,0\n");
    EXPECT_TEXT(errors, "a | tactus: the FMU ended the run at time 0.7\n");
}

Test(federation, no_fmu_goes_on_with_the_last_output_of_one_that_fails_or_crashes)
{
    for (int fault = 1; fault <= 2; fault++) {
        run_file(1,
                 "until: 100\nfederates:\n- {name: a, fmu: probe3.fmu, start: {fault: %d}}\n"
                 "- {name: b, fmu: probe2.fmu, csv: b.csv, variables: y, inputs: {u: a.y}}\n",
                 fault);
        EXPECT(fault == 2 || strstr(errors, "Probe at time 1: fmi3DoStep gave Error: the valve"),
               "%s", errors);
        EXPECT(!strstr(read_file("b.csv"), "1.5"), "%s", read_file("b.csv"));
    }
}

Test(federation, the_default_experiment_ends_a_run_with_no_end_time)
{
    write_file("in.csv", "time,u\n0,0\n2,4\n");
    run_file(0,
             "time_type: int64\nfederates:\n"
             "- {name: a, fmu: probe3.fmu, kind: me, step: 1, input_file: in.csv, variables: y}\n");
    EXPECT_TEXT(output, "a | time,y\na | 0,0\na | 1,4\na | 2,8\n");
}

Test(federation, a_mistake_in_the_file_names_its_line)
{
    static const char *const cases[][2] = {
        {"command: 'true'", "both a 'command' and an 'fmu'"},
        {"step: fast", "'step' is a number above zero"},
        {"start: {kk: 1}", "did you mean \"k\"?"},
        {"start: {k: 1, k: 2}", "'k' has a start value already"},
        {"inputs: {u: plant.xx}", "federate 'plant': Probe has no variable \"xx\""},
        {"inputs: {u: plnat.x}", "did you mean 'plant'?"},
        {"inputs: {u: b.x}", "cannot be its own source"},
        {"inputs: {y: plant.x}", "neither an input nor a tunable parameter"},
        {"inputs: {u: [plant.x, plant.y]}", "\"u\" has a source already"},
        {"inputs: {count_in: plant.x}", "cannot hold the Float64 'x'"},
        {"inputs: {u: plant.text_out}", "cannot travel as HLAunicodeString"},
        {"inputs: {u: plant.row_out}", "'u' has 1 element(s), and its source 'row_out' has 2"},
        {"inputs: {u: Tank.Pump}", "\"Speed\" is not a basic HLA encoding"},
        {"outputs: {x: Tank.Depth}", "Depth"},
        {"outputs: {x: Tank.Level, y: Tank.Level}", "is given \"x\" already"},
        {"input_file: in.csv, inputs: {u: plant.x}", "\"u\" is in the input file already"},
        {"csv: out.csv", "federate 'plant' writes 'out.csv' already"},
    };
    write_file("tank.xml", tank_module);
    write_file("in.csv", "time,u\n0,1\n");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        run_file(2,
                 "fom_modules: tank.xml\nfederates:\n- {name: plant, fmu: probe3.fmu, csv: out.csv}"
                 "\n- {name: b, fmu: probe2.fmu, %s}\n",
                 cases[i][0]);
        EXPECT_PART(errors, "tactus: f.yaml:4: ");
        EXPECT_PART(errors, cases[i][1]);
    }
    run_file(2, "federates:\n- name: a\n  command: 'true'\n  step: 1\n");
    EXPECT_PART(errors, "f.yaml:4: 'step' is for a federate with an 'fmu'");
}

/* With the power held, the room nears 5 + power / 100 with a time constant of 2,000 s. */
Test(federation, the_heating_example_follows_its_closed_form)
{
    child_start(&tactus, WORDS("cp", "-r", source_path("examples"), "."), NULL);
    expect_exit(0);
    TACTUS(0, "run", "--quiet", "examples/heating/federation.yaml");
    double temperature = 15, power = 0;
    int switches = 0;
    for (size_t minute = 0; minute <= 60; minute++) {
        EXPECT_NEAR(cell(output, minute, 1), temperature, 1e-3);
        EXPECT(cell(output, minute, 2) == power, "minute %zu of %s", minute, output);
        double next = temperature < 20.5 ? 3000 : temperature > 21.5 ? 0 : power;
        temperature += (5 + power / 100 - temperature) * (1 - exp(-60.0 / 2000));
        switches += next != power;
        power = next;
    }
    EXPECT(switches >= 4);
}
