#include "support/user.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(sweep);

/* Its one federate is a script, which gets the parameters as $1 and $2. */
static void write_model(const char *script)
{
    write_file("f.yaml", "parameters: {a: 1, b: x}\n"
                         "federates: [{name: m, command: 'sh m.sh ${a} ${b}'}]\n");
    write_file("m.sh", script);
}

/* It lasts until the second call after this. */
static const char *text_of(const char *path)
{
    static char texts[2][1 << 15];
    static size_t turn;
    char *text = texts[turn++ % 2];
    FILE *file = fopen(path, "r");
    EXPECT(file, "%s", path);
    text[fread(text, 1, sizeof texts[0] - 1, file)] = '\0';
    (void)fclose(file);
    return text;
}

static void expect_text(const char *path, const char *expected)
{
    const char *text = text_of(path);
    EXPECT(strcmp(text, expected) == 0, "%s has: %s", path, text);
}

static void expect_part(const char *path, const char *part)
{
    const char *text = text_of(path);
    EXPECT_PART(text, part);
}

Test(sweep, parameter_stays_one_word_and_other_names_stay)
{
    write_file("f.yaml", "parameters: {a: 1, b: two}\nenvironment: {B: '${b}${HOME}'}\n"
                         "federates: [{name: m, command: 'sh m.sh ${a} ${c}'}]\n");
    write_file("m.sh", "echo \"$#|$1|$2|$B|$TACTUS_SEED\"");
    TACTUS(0, "run", "f.yaml", "--set", "a=x 'y; ${b}", "--seed", "18446744073709551615");
    EXPECT_PART(output, "2|x 'y; ${b}|${c}|two${HOME}|18446744073709551615");
    TACTUS(2, "run", "f.yaml", "--seed", "18446744073709551616");
    TACTUS(2, "run", "f.yaml", "--set", "c=1");
    EXPECT_PART(errors, "declare no 'c'");
    write_file("f.yaml", "parameters: {a: 1}\nfederates: [{name: m, command: 'true'}]\n");
    TACTUS(2, "run", "f.yaml", "--set", "a=2");
    EXPECT_PART(errors, "has no effect");
}

Test(sweep, start_value_of_a_program_takes_a_parameter)
{
    write_file("f.yaml",
               "parameters: {a: 1}\nuntil: 1\nfederates:\n"
               "- {name: m, command: 'true', step: 1, outputs: [u], start: {u: '${a}'}}\n");
    TACTUS(0, "run", "f.yaml", "--set", "a=7.25", "--check", "--json");
    EXPECT_PART(output, "7.25");
}

Test(sweep, ranges_are_decimal_and_tables_combine_with_them)
{
    write_model("echo y,9 >>\"$TACTUS_RESULTS\"; echo \"y,$1\" >>\"$TACTUS_RESULTS\"");
    write_file("c.csv", "\xEF\xBB\xBF"
                        "b;\r\n0,5;\r\n<i>;\r\n");
    TACTUS(0, "sweep", "f.yaml", "--cases", "c.csv", "--vary", "a=-0.3:0.3:0.3", "-o", "o");
    expect_text("o/summary.csv",
                "case,a,b,result,runs,mean,low,high,deviation\n"
                "1,-0.3,0.5,y,1,-0.3,,,\n2,0,0.5,y,1,0,,,\n3,0.3,0.5,y,1,0.3,,,\n"
                "4,-0.3,<i>,y,1,-0.3,,,\n5,0,<i>,y,1,0,,,\n6,0.3,<i>,y,1,0.3,,,\n");
    expect_part("o/index.html", "b = &#60;i&#62;</text>");
    const char *const wrong[] = {"a=1:0:1", "a=0:1:0", "a=0:1", "a=1,,2", "a", "z=1", "a=0:1e9:1"};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        TACTUS(2, "sweep", "f.yaml", "--vary", wrong[i], "-o", "never");
    EXPECT(access("never", F_OK) != 0, "a refused sweep has made its folder");
}

Test(sweep, interval_is_students)
{
    write_model("echo \"y,${TACTUS_RUN_FOLDER##*-}\" >>\"$TACTUS_RESULTS\"");
    TACTUS(0, "sweep", "f.yaml", "--replications", "3", "-o", "o");
    const char *start = "\n1,1,x,y,3,2,", *row = strstr(text_of("o/summary.csv"), start);
    EXPECT(row, "no mean of 2");
    EXPECT(fabs(strtod(row + strlen(start), NULL) - (2 - 4.302653 / sqrt(3))) < 1e-6, "%s", row);
    expect_part("o/index.html", "class=\"bar\"");
}

Test(sweep, seeds_follow_only_the_replication_whatever_the_jobs_or_ranks)
{
    write_model("echo \"y,$TACTUS_SEED\" >>\"$TACTUS_RESULTS\"");
#define SWEEP "sweep", "f.yaml", "--vary", "a=1,2", "--replications", "2", "-o"
    TACTUS(0, SWEEP, "one", "-j", "1");
    TACTUS(0, SWEEP, "three", "-j", "3");
    expect_text("three/runs.csv", text_of("one/runs.csv"));
    static child first;
    child_start(&first, WORDS(build_path("tactus"), SWEEP, "ranks"),
                WORDS("TACTUS_RANKS=2", "TACTUS_RANK=0"));
    child_start(&tactus, WORDS(build_path("tactus"), SWEEP, "ranks"),
                WORDS("TACTUS_RANKS=2", "TACTUS_RANK=1"));
    expect_exit(0);
    EXPECT(child_wait(&first) == 0, "rank 0 has failed");
    expect_text("ranks/runs.csv", text_of("one/runs.csv"));
    expect_text("one/runs/2-1/results-1.csv", text_of("one/runs/1-1/results-1.csv"));
    const char *other = text_of("one/runs/1-2/results-1.csv");
    EXPECT(strcmp(other, text_of("one/runs/1-1/results-1.csv")) != 0, "%s", other);
}

Test(sweep, failed_run_is_listed_and_alone_is_tried_again)
{
    write_model("echo $1 >>log; [ $1 != 2 -o -e mended ] || { echo broken >&2; exit 3; }\n"
                "echo y,$1 >>\"$TACTUS_RESULTS\"");
    TACTUS(1, "sweep", "f.yaml", "--vary", "a=1:3:1", "-o", "o", "-j", "1");
    expect_part("o/runs.csv", ",failed,,federate 'm' exited with status 3: broken\n3,3,x,1,");
    expect_part("o/index.html", "status 3: broken");
    write_file("mended", "");
    TACTUS(0, "sweep", "f.yaml", "--vary", "a=1:3:1", "-o", "o");
    expect_text("log", "1\n2\n3\n2\n");
    TACTUS(2, "sweep", "f.yaml", "--vary", "a=1:3:1", "-o", "o", "--seed", "2");
    write_file("m.sh", "true");
    TACTUS(2, "sweep", "f.yaml", "--vary", "a=1:3:1", "-o", "o");
    EXPECT_PART(errors, "name another folder");
}

Test(sweep, interrupted_sweep_goes_on_where_it_stopped)
{
    write_model("echo $1 >>log; [ $1 != 2 -o -e waits ] || { : >waits; exec sleep 100; }\n"
                "echo y,$1 >>\"$TACTUS_RESULTS\"");
    START_TACTUS("sweep", "f.yaml", "--vary", "a=1:3:1", "-o", "o", "-j", "1");
    while (access("waits", F_OK) != 0)
        let_others_run();
    kill(tactus.pid, SIGTERM);
    expect_exit(1);
    TACTUS(0, "sweep", "f.yaml", "--vary", "a=1:3:1", "-o", "o", "-j", "1");
    expect_text("log", "1\n2\n2\n3\n");
    TACTUS(0, "sweep", "f.yaml", "--vary", "a=1:3:1", "-o", "whole");
    expect_text("o/runs.csv", text_of("whole/runs.csv"));
}

Test(sweep, run_that_hangs_or_reports_nonsense_fails)
{
    write_model("[ $1 = 1 ] || exec sleep 100; echo y=1 >>\"$TACTUS_RESULTS\"");
    TACTUS(1, "sweep", "f.yaml", "-o", "o");
    EXPECT_PART(errors, "is not NAME,VALUE");
    TACTUS(1, "sweep", "f.yaml", "--set", "a=2", "--timeout", "0.01", "-o", "o");
    EXPECT_PART(errors, "stopped after 0.01 s");
}

/* With no heating, a room that starts as warm as the outside stays so. */
Test(sweep, final_values_of_an_fmu_are_results)
{
    write_file("f.yaml", "until: 20\nparameters: {t: 0}\nfederates:\n"
                         "- {name: room, fmu: build/examples/room.fmu, step: 10, csv: rows.csv,\n"
                         "   start: {temperature: '${t}', outside: '${t}', power: 0}}\n");
    TACTUS(1, "sweep", "f.yaml", "--vary", "t=7,warm", "-o", "o");
    expect_part("o/summary.csv", "1,7,room.temperature,1,7,");
    expect_part("o/runs/1-1/1-rows.csv", "\n20,7");
    EXPECT_PART(errors, "case 2, replication 1 failed: f.yaml:5");
}
