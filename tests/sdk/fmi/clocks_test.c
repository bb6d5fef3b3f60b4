/* Event mode, early returns and clocks, against closed forms. ticker.c describes the FMU. */
#include "fmi/pack.h"

#include <stdarg.h>
#include <tactus/fmi.h>

enum { TIME, X, STAMP, SUM, LAST, PULSE };

/* `timer` has the attributes of that clock. */
static void pack_ticker(const char *path, const char *timer, bool varies_step)
{
    char text[4096];
    (void)snprintf(
        text, sizeof text,
        "<fmiModelDescription fmiVersion='3.0' modelName='Ticker' instantiationToken='t'>"
        "<CoSimulation modelIdentifier='ticker' hasEventMode='true' canGetAndSetFMUState='true' "
        "canSerializeFMUState='true' canHandleVariableCommunicationStepSize='%d'/><ModelVariables>"
        "<Float64 name='u' valueReference='0' causality='input' start='0'/>"
        "<Float64 name='x' valueReference='1' causality='output' start='0'/>"
        "<Float64 name='gear' valueReference='2' causality='input' variability='discrete' "
        "start='1'/>"
        "<Float64 name='level' valueReference='3' causality='parameter'/>"
        "<Float64 name='stamp' valueReference='4' causality='output' variability='discrete' "
        "clocks='14'/>"
        "<Float64 name='s' valueReference='5' causality='input' variability='discrete' start='0' "
        "clocks='12 13'/>"
        "<Float64 name='sum' valueReference='6' causality='output' variability='discrete' "
        "clocks='12 13'/>"
        "<Float64 name='last' valueReference='7' causality='output' variability='discrete' "
        "clocks='12 13'/>"
        "<Float64 name='keep' valueReference='8' causality='parameter'/>"
        "<Float64 name='gain' valueReference='9' causality='parameter'/>"
        "<Float64 name='period' valueReference='10' causality='parameter'/>"
        "<Float64 name='growth' valueReference='11' causality='parameter'/>"
        "<Clock name='timer' valueReference='12' %s/>"
        "<Clock name='trigger' valueReference='13' causality='input' "
        "intervalVariability='triggered'/>"
        "<Clock name='pulse' valueReference='14' causality='output' "
        "intervalVariability='triggered'/>"
        "</ModelVariables><ModelStructure><Output valueReference='1' dependencies=''/>"
        "<Output valueReference='4' dependencies=''/><Output valueReference='6' dependencies='5'/>"
        "<Output valueReference='7' dependencies=''/><Output valueReference='14' dependencies=''/>"
        "</ModelStructure></fmiModelDescription>",
        varies_step, timer);
    zip_t *archive = start_archive(path, 3, text, NULL);
    add_built(archive, "binaries/" PLATFORM "/ticker.so", "tests/sdk/fmi/ticker.so");
    finish_archive(archive);
}

#define TIMER(rest) "causality='input' intervalVariability=" rest

static void enter_ticker_folder(void)
{
    enter_fmu_folder();
    pack_ticker("t.fmu", "", true);
}

TestSuite(clocks, .timeout = SUITE_TIMEOUT, .init = enter_ticker_folder,
          .fini = remove_scratch_folder);

__attribute__((format(printf, 2, 3))) static void run_federation(int status, const char *format,
                                                                 ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    write_file("f.yaml", text);
    TACTUS(status, "run", "f.yaml");
}

Test(clocks, time_based_clocks_tick_at_their_own_times)
{
    static const struct {
        const char *timer, *growth;
        double ticks, last; /* up to time 2 */
    } cases[] = {
        {TIMER("'constant' intervalDecimal='0.1'"), "--set=growth=1", 21, 2},
        {TIMER("'constant' intervalDecimal='0.3' shiftDecimal='0.05'"), "--set=growth=1", 7, 1.85},
        {TIMER("'constant' intervalCounter='2' resolution='3'"), "--set=growth=1", 4, 2},
        {TIMER("'fixed'"), "--set=growth=2", 17, 2},
        {TIMER("'tunable'"), "--set=growth=2", 4, 0.25 + 0.5 + 1},
        {TIMER("'changing'"), "--set=growth=2", 4, 0.125 + 0.25 + 0.5 + 1},
        {TIMER("'countdown'"), "--set=growth=1", 16, 2},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        pack_ticker("p.fmu", cases[i].timer, true);
        TACTUS(0, "fmu", "run", "p.fmu", "--stop=2", "--step=1", "--set=s=3", "--set=period=0.125",
               cases[i].growth);
        EXPECT(cell(output, 2, SUM) == 3 * cases[i].ticks, "%s: %s", cases[i].timer, output);
        EXPECT_NEAR(cell(output, 2, LAST), cases[i].last, 1e-14);
    }
}

Test(clocks, an_early_return_gives_the_time_of_a_state_event)
{
    TACTUS(0, "fmu", "run", "t.fmu", "--stop=1", "--step=1", "--set=u=1", "--set=level=0.3");
    EXPECT(cell(output, 1, TIME) == 1 && cell(output, 1, PULSE) == 3, "%s", output);
    EXPECT_NEAR(cell(output, 1, STAMP), 0.9, 1e-15);
    EXPECT_PART(errors, "triggers the clock \"trigger\"");
    TACTUS(0, "fmu", "run", "t.fmu", "--stop=1", "--step=1", "--set=u=1", "--set=level=0.3",
           "--events");
    for (size_t row = 1; row <= 6; row++) {
        size_t event = (row + 1) / 2, pulses = row / 2;
        EXPECT_NEAR(cell(output, row, TIME), 0.3 * (double)event, 1e-15);
        EXPECT(cell(output, row, PULSE) == (double)pulses, "%s", output);
    }
}

Test(clocks, an_input_file_triggers_ticks_and_changes_discrete_inputs_between_rows)
{
    write_file("in.csv", "time,trigger,s,gear\n0,0,0,1\n0.25,1,2,\n0.5,0,,3\n0.7,1,5,\n");
    TACTUS(0, "fmu", "run", "t.fmu", "--stop=1", "--step=1", "--set=u=1", "--input=in.csv");
    EXPECT(cell(output, 1, SUM) == 7, "%s", output);
    EXPECT_NEAR(cell(output, 1, LAST), 0.7, 1e-15);
    EXPECT_NEAR(cell(output, 1, X), 0.5 + 3 * 0.5, 1e-15);
}

Test(clocks, a_program_ticks_a_clock_by_setting_it)
{
    tactus_fmu *fmu = tactus_fmu_new();
    double ticks, last;
    EXPECT(!tactus_fmu_load_file(fmu, "t.fmu") && !tactus_fmu_start(fmu, NULL));
    EXPECT(!tactus_fmu_advance_to(fmu, 0.25) && !tactus_fmu_assign(fmu, "trigger=1"));
    EXPECT(!tactus_fmu_advance_to(fmu, 0.5) && !tactus_fmu_advance_to(fmu, 1));
    EXPECT(!tactus_fmu_get(fmu, "trigger", &ticks, 1) && !tactus_fmu_get(fmu, "last", &last, 1));
    EXPECT(ticks == 1 && last == 0.25);
    tactus_fmu_free(fmu);
}

Test(clocks, what_cannot_be_served_is_named)
{
    pack_ticker("p.fmu", TIMER("'constant' intervalDecimal='0.3'"), false);
    TACTUS(0, "fmu", "run", "p.fmu", "--stop=1", "--step=0.1");
    TACTUS(1, "fmu", "run", "p.fmu", "--stop=1", "--step=0.2");
    EXPECT_PART(errors, "an event at 0.3 and cannot vary its step");
    TACTUS(2, "fmu", "run", "p.fmu", "--event-mode=off");
    TACTUS(2, "fmu", "run", "probe3.fmu", "--event-mode=on");
    EXPECT_PART(errors, "hasEventMode");
    TACTUS(2, "fmu", "run", "t.fmu", "--variable=timer");
    run_federation(
        2, "federates: [{name: a, fmu: t.fmu}, {name: b, fmu: p.fmu, inputs: {timer: a.pulse}}]");
    EXPECT_PART(errors, "only a triggered one can be fed");
}

/* Several pulses fall in each step, and each brings its own stamp. */
static void run_pulses(const char *coupling)
{
    run_federation(
        0,
        "coupling: %s\nuntil: 4\nfederates:\n"
        "- {name: b, fmu: t.fmu, step: 1, csv: b.csv, inputs: {trigger: a.pulse, s: a.stamp}}\n"
        "- {name: a, fmu: t.fmu, step: 1, csv: none, start: {u: 1, level: 0.3}}\n",
        coupling);
}

Test(clocks, no_tick_between_fmus_is_lost_and_in_order_none_is_late)
{
    for (const char *const *coupling =
             WORDS("ordered", "ordered\nprocesses: one", "parallel", "parallel\nprocesses: one");
         *coupling; coupling++) {
        bool is_late = **coupling == 'p';
        run_pulses(*coupling);
        const char *rows = read_file("b.csv");
        EXPECT_NEAR(cell(rows, 1, SUM), 0.3 * (1 + 2 + 3), 1e-13);
        EXPECT_NEAR(cell(rows, 4, SUM), 0.3 * 13 * 14 / 2, 1e-13);
        EXPECT_NEAR(cell(rows, 4, LAST), is_late ? 4 : 3.9, 1e-13);
        EXPECT(!strstr(errors, "may be late again") == !is_late, "%s", errors);
    }
    TACTUS(0, "run", "f.yaml", "--csv=all.csv", "--signals=a.pulse");
    EXPECT(cell(read_file("all.csv"), 4, 1) == 13, "%s", read_file("all.csv"));
}

/* u = -2 x, sampled every 0.25, halves x each time. */
static void run_sampled_loop(const char *coupling)
{
    pack_ticker("p.fmu", TIMER("'constant' intervalDecimal='0.25'"), true);
    run_federation(
        0,
        "coupling: %s\nuntil: 2\nfederates:\n"
        "- {name: c, fmu: p.fmu, step: 0.125, csv: none, start: {keep: 0, gain: -2}, inputs: {s: "
        "b.x}}\n"
        "- {name: b, fmu: t.fmu, step: 0.125, csv: b.csv, start: {x: 1}, inputs: {u: c.sum}}\n",
        coupling);
}

Test(clocks, a_sampled_controller_gives_the_closed_form)
{
    for (const char *const *coupling = WORDS("ordered", "iterative"); *coupling; coupling++) {
        run_sampled_loop(*coupling);
        for (size_t k = 0; k <= 8; k++)
            EXPECT(cell(read_file("b.csv"), 2 * k, X) == ldexp(1, -(int)k), "%s: %s", *coupling,
                   read_file("b.csv"));
    }
}

static void expect_same_rows_after_a_restore(void)
{
    char *whole = strdup(read_file("b.csv"));
    TACTUS(0, "run", "f.yaml", "--save-at", "1.1");
    TACTUS(0, "run", "f.yaml", "--restore", "1.1");
    const char *rows = strchr(read_file("b.csv"), '\n') + 1;
    EXPECT(*rows && strlen(rows) < strlen(strchr(whole, '\n')) - 1, "%s", rows);
    EXPECT_TEXT(rows, whole + strlen(whole) - strlen(rows));
    free(whole);
}

Test(clocks, a_save_holds_clocks_and_their_values)
{
    run_pulses("ordered");
    expect_same_rows_after_a_restore();
    run_sampled_loop("ordered");
    expect_same_rows_after_a_restore();
}
