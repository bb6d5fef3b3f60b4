/* Standard federates under `tactus run`. */
#include "support/user.h"

#include <unistd.h>

static void enter_with_model(void)
{
    enter_scratch_folder();
    EXPECT(symlink(source_path("examples/hello/hello.xml"), "hello.xml") == 0);
    EXPECT(symlink(build_path("tests/sdk/cpp/stranger"), "stranger") == 0);
}

TestSuite(cpp_run, .timeout = SUITE_TIMEOUT, .init = enter_with_model,
          .fini = remove_scratch_folder);

#define HEAD "federation: trial\nuntil: 3\nfom_modules: [hello.xml]\nfederates:\n"
#define STRANGER(name, words) "  - name: " name "\n    command: ./stranger " words "\n"
#define READY(when) "    environment: {TACTUS_READY: " when "}\n"
#define HELLO(name) "  - {name: " name ", command: build/examples/hello}\n"
/* Waits until `tactus status` shows the text. */
#define AFTER(text) "'shell:until build/tactus status | grep -q \"" text "\"; do sleep 0.01; done' "

static const char *lines_of(const char *name)
{
    static char lines[sizeof output];
    char *end = lines;
    for (const char *line = output; *line; line = strchr(line, '\n') + 1) {
        if (strncmp(line, name, strlen(name)) != 0 || line[strlen(name)] != ' ')
            continue;
        const char *text = strstr(line, "| ") + 2;
        end = mempcpy(end, text, strcspn(text, "\n") + 1);
    }
    *end = '\0';
    return lines;
}

/* Makes the file "go" once that federate has registered its point. */
static void run_in_two_parts(const char *first, const char *const *command)
{
    child_start(&tactus, command, NULL);
    while (child_line(&tactus)[0] != *first || !strstr(tactus.text, "registered"))
        continue;
    write_file("go", "");
    expect_exit(0);
}

#define THREE_FROM(handle) "heard " handle " at 1\nheard " handle " at 2\nheard " handle " at 3\n"

Test(cpp_run, federate_keeps_its_name_and_takes_its_place_in_the_run)
{
    write_file("f.yaml",
               HEAD HELLO("c") STRANGER("s", "create:hello.xml join:Own timed subscribe step:3 "
                                             "resign") "    environment: {SETTINGS: "
                                                       "'crcAddress=127.0.0.1:1'}\n");
    TACTUS(0, "run", "f.yaml", "--quiet");
    EXPECT_TEXT(lines_of("s"), "created\nOwn has handle 2\n" THREE_FROM("1"));
    EXPECT_TEXT(lines_of("c"),
                "Own says hello at time 1\nOwn says hello at time 2\nOwn says hello at time 3\n");
}

Test(cpp_run, first_creator_brings_the_model_and_destroying_leaves_the_federation_to_the_rest)
{
    write_file(
        "f.yaml",
        "federates:\n" STRANGER("a", "destroy create:hello.xml create:hello.xml join:A "
                                     "destroy resign destroy 'shell:touch gone'")
            STRANGER("b", "'shell:until test -e gone; do sleep 0.01; done' join:B resign destroy"));
    TACTUS(0, "run", "f.yaml", "--quiet");
    EXPECT_TEXT(lines_of("a"), "destroyed\ncreated\nexists\nA has handle 1\nin use\ndestroyed\n");
    EXPECT_TEXT(lines_of("b"), "B has handle 2\ndestroyed\n");
    EXPECT_TEXT(errors, "");
}

Test(cpp_run, what_cannot_fit_the_run_is_refused_with_the_remedy)
{
    const char *const cases[][2] = {
        {"federates:\n" STRANGER("a", "join:A"), "no federate has created 'tactus' yet"},
        {HEAD STRANGER("a", "create-integer:hello.xml"), "set 'time_type' in the federation file"},
        {HEAD STRANGER("a", "join:A") READY("soon"), "auto, join or advance, not 'soon'"},
        {HEAD STRANGER("a", "join:A") "    environment: {TACTUS_RUN: 0}\n",
         "no federation 'Elsewhere'"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_file("f.yaml", cases[i][0]);
        TACTUS(1, "run", "f.yaml");
        EXPECT_PART(errors, cases[i][1]);
    }
}

Test(cpp_run, second_federation_of_a_program_is_its_own)
{
    write_file("f.yaml",
               HEAD STRANGER("a", "create:hello.xml in:Second create:hello.xml 'shell:build/tactus "
                                  "status' destroy in:Elsewhere join:A"));
    TACTUS(0, "run", "f.yaml", "--quiet");
    EXPECT_PART(output, "created\na | created\n");
    EXPECT_PART(output, "Federation 'Second'");
    EXPECT(!strstr(output, "Elsewhere"), "%s", output);
}

Test(cpp_run, names_may_be_those_of_other_places)
{
    write_file("f.yaml", HEAD STRANGER("a", "join:b meet") STRANGER("b", "join:c meet"));
    TACTUS(0, "run", "f.yaml", "--quiet");
    EXPECT_TEXT(lines_of("a"), "b has handle 1\nregistered\n");
    EXPECT_TEXT(lines_of("b"), "c has handle 2\nregistered\n");
}

Test(cpp_run, first_message_waits_for_a_late_subscriber)
{
    write_file("f.yaml", HEAD STRANGER("a", "join:A timed step:3")
                             STRANGER("b", AFTER("waiting for b") "join:B timed subscribe step:3")
                                 READY("advance"));
    TACTUS(0, "run", "f.yaml", "--quiet");
    EXPECT_TEXT(lines_of("b"), "B has handle 2\n" THREE_FROM("1"));
}

Test(cpp_run, point_for_all_waits_for_those_who_have_yet_to_join)
{
    write_file("f.yaml",
               HEAD STRANGER("a", "join:A meet 'shell:test -e came'") STRANGER(
                   "b", "'shell:until test -e go; do sleep 0.01; done; touch came' join:B meet"));
    run_in_two_parts("a", WORDS(build_path("tactus"), "run", "f.yaml"));
}

Test(cpp_run, federate_that_never_advances_holds_nobody_for_good)
{
    write_file("f.yaml", HEAD HELLO("c") STRANGER("s", "join:Viewer subscribe hear:1"));
    TACTUS(0, "run", "f.yaml", "--quiet");
    EXPECT_PART(errors, "Viewer has asked for no advance");
    EXPECT_PART(output, "s | heard 1 at 1\n");

    write_file("f.yaml",
               HEAD HELLO("c") STRANGER("s", "join:Viewer " AFTER(", 1 federate")) READY("Join"));
    TACTUS(0, "run", "f.yaml", "--quiet");
    EXPECT(!strstr(errors, "no advance"), "%s", errors);
}

Test(cpp_run, end_time_ends_a_program_that_would_go_on)
{
    write_file("f.yaml", HEAD HELLO("c") STRANGER(
                             "s", "join:S timed subscribe step:1000 shell:false") READY("advance"));
    TACTUS(0, "run", "f.yaml", "--quiet");
    EXPECT_TEXT(lines_of("s"), "S has handle 2\n" THREE_FROM("1"));
    EXPECT(!strstr(errors, "lost"), "%s", errors);

    write_file("f.yaml", HEAD STRANGER("s", "join:S leap:4") "    environment: {IMMEDIATE: 1}\n");
    TACTUS(0, "run", "f.yaml", "--quiet");
    EXPECT(!strstr(errors, "lost"), "%s", errors);
}

#define TWO                                                                                        \
    HEAD STRANGER("a", "create:hello.xml join:A meet timed subscribe step:3 resign destroy")       \
        READY("advance")                                                                           \
            STRANGER("b", "create:hello.xml join:B meet timed subscribe step:3 resign destroy")    \
                READY("advance")

Test(cpp_run, recordings_repeat_and_a_guest_hears_in_the_replay_what_it_heard_in_the_run)
{
    write_file("f.yaml", TWO);
    TACTUS(0, "run", "f.yaml", "--record", "one.db", "--monitor");
    /* Here the guest to be has registered the point before the other joins. */
    write_file("f.yaml",
               HEAD STRANGER("a", "'shell:until test -e go; do sleep 0.01; done' join:A meet timed "
                                  "subscribe step:3 resign") READY("advance")
                   STRANGER("b", "join:B meet timed subscribe step:3 resign") READY("advance"));
    run_in_two_parts("b", WORDS(build_path("tactus"), "run", "f.yaml", "--record", "two.db"));
    TACTUS(0, "diff", "one.db", "two.db");

    START_TACTUS("replay", "two.db", "--except", "B", "--listen", "127.0.0.1:0", "--json");
    json_t *started = json_loads(child_line(&tactus), 0, NULL);
    setenv("TACTUS_ADDRESS", json_string_value(json_object_get(started, "address")), 1);
    json_decref(started);
    static child guest;
    child_start(&guest,
                WORDS("./stranger", "create:hello.xml", "join:B", "meet", "timed", "subscribe",
                      "step:3", "resign"),
                WORDS("TACTUS_RUN=1", "TACTUS_FEDERATION=trial"));
    EXPECT_TEXT(child_output(&guest), "created\nB has handle 2\nregistered\n" THREE_FROM("1"));
    EXPECT(child_wait(&guest) == 0, "%s", child_errors(&guest));
    expect_exit(0);
}

Test(cpp_run, injector_delays_messages_and_changes_nothing)
{
    write_file("f.yaml", TWO);
    child_start(
        &tactus,
        WORDS(build_path("tactus-bench"), "inject", "f.yaml", "--delay", "fixed:1ms", "--json"),
        NULL);
    expect_exit(0);
    EXPECT_PART(output, "\"injected\": 6");
}

Test(cpp_run, save_is_restored_under_the_name_that_the_federate_chose)
{
    write_file("f.yaml", HEAD STRANGER("s", "join:Own timed step:3") "    api: rti1516e\n");
    TACTUS(0, "run", "f.yaml", "--save-at", "2", "--save-label", "half");
    TACTUS(0, "run", "f.yaml", "--restore", "half");
    EXPECT_PART(output, "Own has handle 1");
}

Test(cpp_run, api_puts_the_other_names_of_the_libraries_first_on_the_path)
{
    write_file("f.yaml",
               "environment: {LD_LIBRARY_PATH: /own}\nfederates:\n"
               "  - name: a\n    API: RTI1516e\n    command: [sh, -c, 'test -f "
               "\"${LD_LIBRARY_PATH%:/own}/librti1516e64.so\" && echo ${LD_LIBRARY_PATH##*:}']\n"
               "  - {name: b, command: printenv LD_LIBRARY_PATH}\n");
    TACTUS(0, "run", "f.yaml");
    EXPECT_TEXT(lines_of("a"), "/own\n");
    EXPECT_TEXT(lines_of("b"), "/own\n");
    write_file("f.yaml", "federates:\n  - {name: a, command: 'true', api: hla13}\n");
    TACTUS(2, "run", "f.yaml");
    EXPECT_PART(errors, "f.yaml:2: 'api' is rti1516e, federate_protocol or lines, not 'hla13'");
}
