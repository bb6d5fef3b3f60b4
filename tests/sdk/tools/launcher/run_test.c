#include "support/user.h"

#include <errno.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(run);

#define SHELL(name, script) "  - name: " name "\n    command: [sh, -c, '" script "']\n"
#define PLAYER(name, role) "  - {name: " name ", command: ./player --role " #role "}\n"

static void write_federates(const char *federates)
{
    char text[2048];
    snprintf(text, sizeof text, "federation: trial\nuntil: 3\nfederates:\n%s", federates);
    write_file("f.yaml", text);
}

Test(run, sets_the_address_the_names_and_the_files_variables)
{
    setenv("TACTUS_NAME", "inherited", 1);
    setenv("KEPT", "kept", 1);
    write_file("f.yaml", "federation: trial\nenvironment: {ALL: all, OWN: all}\nfederates:\n" SHELL(
                             "a", "echo $TACTUS_FEDERATION $TACTUS_NAME $KEPT $ALL $OWN; "
                                  "build/tactus status") "    environment: {OWN: own}\n");
    TACTUS(0, "run", "f.yaml", "--until", "7.5");
    EXPECT_TEXT(output, "a | trial a kept all own\n"
                        "a | Federation 'trial': float64 time until 7.5, 0 federates, 0 objects\n"
                        "a |   The roster is waiting for a.\n");
    EXPECT_PART(errors, "running 'trial' at tcp://127.0.0.1:");
    TACTUS(2, "run", "f.yaml", "--until", "soon");
    EXPECT_PART(errors, "--until: the end time 'soon'");
}

Test(run, prefixes_each_line_on_its_own_stream_and_keeps_a_last_line_with_no_ending)
{
    write_federates(SHELL("a", "printf \"one\\r\\n\\ntw\"; printf o; printf oops >&2")
                        SHELL("bébé", "true"));
    TACTUS(0, "run", "f.yaml");
    EXPECT_TEXT(output, "a    | one\na    | \na    | two\n");
    EXPECT_PART(errors, "\na    | oops\n");
}

Test(run, loses_and_tears_no_line_when_all_print_at_once)
{
    write_federates(SHELL("a", "seq 30000") SHELL("b", "seq 30000") SHELL("c", "seq 30000"));
    START_TACTUS("run", "f.yaml");
    int counts[3] = {0};
    for (int total = 0; total < 90000; total++) {
        char expected[32], name = child_line(&tactus)[0];
        EXPECT(name >= 'a' && name <= 'c', "%s", tactus.text);
        snprintf(expected, sizeof expected, "%c | %d", name, ++counts[name - 'a']);
        EXPECT_TEXT(tactus.text, expected);
    }
    expect_exit(0);
    EXPECT_TEXT(output, "");
}

Test(run, very_long_line_comes_in_pieces_with_no_character_cut)
{
    write_federates(SHELL("a", "yes € | head -n 500000 | tr -d \"\\n\""));
    START_TACTUS("run", "f.yaml");
    size_t total = 0, pieces = 0, capacity = 0;
    char *line = NULL;
    for (ssize_t size; (size = getline(&line, &capacity, tactus.output)) > 0; pieces++) {
        EXPECT(strncmp(line, "a | €", 7) == 0 && (size - 5) % 3 == 0);
        total += (size_t)size - 5;
    }
    free(line);
    EXPECT(total == 1500000 && pieces == 2, "%zu bytes in %zu pieces", total, pieces);
    expect_exit(0);
}

ROLE(prints_without_flushing)
{
    printf("from C\n");
    pause();
}

Test(run, shows_output_at_once_though_the_federate_never_flushes)
{
    unsetenv("PYTHONUNBUFFERED");
    write_federates(
        PLAYER("c", prints_without_flushing) /* Meson needs Python, so it is there. */
        "  - name: p\n    command: [python3, -c, 'import signal; print(\"from Python\"); "
        "signal.pause()']\n");
    START_TACTUS("run", "f.yaml");
    bool c_first = child_line(&tactus)[0] == 'c';
    EXPECT_TEXT(tactus.text, c_first ? "c | from C" : "p | from Python");
    EXPECT_TEXT(child_line(&tactus), c_first ? "p | from Python" : "c | from C");
    kill(tactus.pid, SIGTERM);
    expect_exit(1);
}

Test(run, json_gives_each_event_as_one_object)
{
    write_federates(SHELL("a", "printf \"x\\377\\0y\\n\" >&2; exit 3"));
    START_TACTUS("run", "f.yaml", "--json");
    expect_json(child_line(&tactus), "{'event': 'started', 'federation': 'trial'}");
    expect_json(child_line(&tactus), "{'event': 'output', 'federate': 'a', 'stream': 'stderr', "
                                     "'line': 'x\\ufffd\\u0000y'}");
    expect_json(child_line(&tactus), "{'event': 'ended', 'federate': 'a', 'status': 3}");
    expect_exit(1);
    expect_json(output, "{'event': 'finished', 'ok': false, "
                        "'cause': 'federate \\u0027a\\u0027 exited with status 3'}");
}

/* Prints three ids: its own, a child's, and that of an orphan in a session of its own. */
#define FAMILY                                                                                     \
    SHELL("a", "echo $$; sleep 600 & echo $!; (setsid sh -c \"echo \\$\\$; exec sleep 600\" &); "  \
               "wait")

static void start_family(const char *federates, pid_t family[3])
{
    write_federates(federates);
    START_TACTUS("run", "f.yaml");
    for (int index = 0; index < 3; index++) {
        family[index] = (pid_t)strtol(child_line(&tactus) + strlen("a | "), NULL, 10);
        EXPECT(family[index] > 1 && kill(family[index], 0) == 0, "%s", tactus.text);
    }
}

static bool all_gone(const pid_t family[3])
{
    for (int index = 0; index < 3; index++)
        if (kill(family[index], 0) == 0 || errno != ESRCH)
            return false;
    return true;
}

static void expect_last_words(const char *words)
{
    const char *found = strstr(errors, words);
    EXPECT(found && strcmp(found, words) == 0, "%s", errors);
}

Test(run, federate_that_fails_stops_all_descendants_and_is_named_last)
{
    pid_t family[3];
    EXPECT(mkfifo("gate", 0600) == 0);
    start_family(FAMILY SHELL("b", "read line <gate; echo $line >&2; exit 3"), family);
    write_file("gate", "farewell\n");
    expect_exit(1);
    expect_last_words("b | farewell\ntactus: federate 'b' exited with status 3\n");
    EXPECT(all_gone(family));
}

Test(run, federate_that_is_killed_is_named_with_the_signal)
{
    pid_t family[3];
    start_family(FAMILY, family);
    kill(family[0], SIGKILL);
    expect_exit(1);
    expect_last_words("tactus: federate 'a' was killed by signal 9 (Killed)\n");
    EXPECT(all_gone(family));
}

Test(run, ctrl_c_stops_all_descendants)
{
    pid_t family[3];
    start_family(FAMILY, family);
    kill(tactus.pid, SIGINT);
    expect_exit(1);
    expect_last_words("tactus: interrupted by Ctrl-C (SIGINT)\n");
    EXPECT(all_gone(family));
}

Test(run, nothing_outlives_a_run_that_is_itself_killed)
{
    pid_t family[3];
    start_family(FAMILY, family);
    kill_outright(&tactus);
    for (double deadline = seconds_now() + PATIENCE; !all_gone(family); let_others_run())
        EXPECT(seconds_now() < deadline);
}

Test(run, success_also_ends_what_a_federate_left_behind)
{
    write_federates(SHELL("a", "sleep 600 & echo $!"));
    TACTUS(0, "run", "f.yaml");
    pid_t left = (pid_t)strtol(output + strlen("a | "), NULL, 10);
    EXPECT(left > 1 && kill(left, 0) != 0);
}

#define STUBBORN                                                                                   \
    SHELL("a", "trap \"echo asked\" TERM; echo ready; while :; do sleep 600 & wait; done")

Test(run, federate_is_asked_to_stop_and_killed_if_it_does_not)
{
    write_federates(STUBBORN);
    START_TACTUS("run", "f.yaml", "--json");
    child_line(&tactus);
    expect_json(child_line(&tactus), "{'line': 'ready'}");
    kill(tactus.pid, SIGTERM);
    expect_json(child_line(&tactus), "{'line': 'asked'}");
    expect_json(child_line(&tactus), "{'event': 'ended', 'signal': 9}");
    expect_exit(1);
}

Test(run, output_that_is_closed_stops_the_run)
{
    write_federates(SHELL("a", "yes"));
    child_start(&tactus, WORDS("sh", "-c", "build/tactus run f.yaml | head -n 1"), NULL);
    expect_exit(0);
    EXPECT_TEXT(output, "a | y\n");
    EXPECT_PART(errors, "the run's output was closed");
}

Test(run, program_that_cannot_start_is_named_with_the_likely_cause)
{
    write_file("script", "#!/no/such/interpreter\n");
    EXPECT(chmod("script", 0700) == 0);
    write_federates("  - {name: a, command: ./script}\n");
    TACTUS(1, "run", "f.yaml");
    EXPECT_PART(errors, "federate 'a' could not be started: No such file or directory (is the "
                        "interpreter");
}

ROLE(steps_to_the_end)
{
    int step = 0;
    tactus_status status;
    join(BOTH, T(1));
    do
        OK(send_at(T(++step)));
    while ((status = tactus_advance_to(me.rti, T(step), PATIENCE)) == TACTUS_OK);
    GIVES(TACTUS_END_OF_RUN, status);
    puts(take_log());
}

Test(run, federate_that_exits_without_joining_does_not_hang_the_others)
{
    write_federates(PLAYER("a", steps_to_the_end) SHELL("b", "true"));
    TACTUS(0, "run", "f.yaml");
    EXPECT_TEXT(output, "a | grant 1; grant 2; grant 3\n");
    EXPECT_PART(errors, "warning: federate 'b' exited without joining");
}

Test(run, roster_holds_all_for_a_late_federate_and_says_whom_it_waits_for)
{
    EXPECT(mkfifo("gate", 0600) == 0);
    write_federates(PLAYER("a", steps_to_the_end)
                        SHELL("b", "read line <gate; exec ./player --role steps_to_the_end"));
    START_TACTUS("run", "f.yaml", "--json");
    child_line(&tactus);
    expect_json(child_line(&tactus), "{'event': 'warning'}");
    EXPECT_PART(tactus.text, "the roster is still waiting for");
    EXPECT_PART(tactus.text, "'b' (not joined)");
    write_file("gate", "\n");
    expect_exit(0);
    EXPECT_PART(output, "1 from a; grant 1; 2 from a; grant 2; 3 from a; grant 3");
    EXPECT_PART(output, "1 from b; grant 1; 2 from b; grant 2; 3 from b; grant 3");
}

ROLE(looks_up_the_classes_of_both_modules)
{
    tactus_interaction_class hello, stamped;
    join_bare(NEITHER, tactus_no_time());
    OK(tactus_get_interaction_class_handle(me.rti, "Hello", &hello));
    OK(tactus_get_interaction_class_handle(me.rti, "Stamped", &stamped));
    printf("%u %u\n", hello.id, stamped.id);
}

Test(run, federation_has_every_module_from_the_start_in_the_files_order)
{
    EXPECT(symlink(source_path("examples/hello/hello.xml"), "hello.xml") == 0);
    EXPECT(symlink(source_path("tests/system/e2e/test.xml"), "test.xml") == 0);
    write_federates("  - {name: a, command: 'true', fom_modules: hello.xml}\n"
                    "  - {name: b, command: 'true', fom_modules: [test.xml, hello.xml]}\n" PLAYER(
                        "c", looks_up_the_classes_of_both_modules));
    TACTUS(0, "run", "f.yaml");
    EXPECT_TEXT(output, "c | 2 3\n");
}
