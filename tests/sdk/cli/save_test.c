/* tactus run with a save and from one, on the DEVS and the hybrid example as they are. */
#include "save/kept.h"
#include "support/user.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(save);

ROLE(ignores_saves)
{
    join_bare(BOTH, T(1));
    advance(T(2));
}

static char *read_all(const char *path)
{
    char *text = NULL;
    size_t capacity = 0;
    FILE *file = fopen(path, "r");
    EXPECT(file && getdelim(&text, &capacity, '\0', file) > 0, "%s", path);
    (void)fclose(file);
    return text;
}

/* The restored run's rows must be the last of the whole run's, and all of those past the time. */
static void expect_rest(const char *whole, const char *path, double time)
{
    char *restored = read_all(path);
    const char *rows = strchr(restored, '\n') + 1, *wanted = strchr(whole, '\n') + 1;
    while (*wanted && strtod(wanted, NULL) <= time)
        wanted = strchr(wanted, '\n') + 1;
    EXPECT(strlen(wanted) > 100 && strlen(rows) >= strlen(wanted) && strlen(rows) < strlen(whole));
    EXPECT(strcmp(rows, whole + strlen(whole) - strlen(rows)) == 0, "%s differs", path);
    EXPECT(strtod(rows, NULL) > time / 2, "%s starts too early", path);
    free(restored);
}

#define QUEUE(name, components)                                                                    \
    "  - {name: " name ", command: build/examples/queue --trace t.csv, components: [" components   \
    "]}\n"

static const char QUEUE_FILE[] =
    "federation: q\nuntil: 300\nfederates:\n" QUEUE("a", "queue.generator, queue.server.buffer")
        QUEUE("b", "queue.server.processor, queue.transducer");

Test(save, a_devs_federation_goes_on_from_its_save)
{
    write_file("q.yaml", QUEUE_FILE);
    TACTUS(0, "run", "q.yaml", "-q");
    char *result = strdup(output), *whole = read_all("t.a.csv");
    TACTUS(0, "run", "q.yaml", "-q", "--save-at", "100", "--until", "150");
    TACTUS(0, "run", "q.yaml", "-q", "--restore", "100", "--save-at", "200", "--save-label", "l8r");
    EXPECT_TEXT(output, result);
    expect_rest(whole, "t.a.csv", 100);
    EXPECT(rename("saves", "kept") == 0);
    TACTUS(0, "run", "q.yaml", "-q", "--restore", "l8r", "--saves", "kept");
    EXPECT_TEXT(output, result);
    expect_rest(whole, "t.a.csv", 200);
    free(result);
    free(whole);
}

static void expect_tank_to_go_on(const char *options, bool halves)
{
    char file[512];
    (void)snprintf(file, sizeof file,
                   "until: 30\nfederates:\n"
                   "  - {name: %s, command: build/examples/water-tank %s --csv c.csv}\n"
                   "%s",
                   halves ? "continuous" : "whole", options,
                   halves ? "  - {name: discrete, command: build/examples/water-tank " : "");
    if (halves)
        (void)snprintf(file + strlen(file), sizeof file - strlen(file), "%s}\n", options);
    write_file("tank.yaml", file);
    TACTUS(0, "run", "tank.yaml");
    char *whole = read_all("c.csv");
    TACTUS(0, "run", "tank.yaml", "--save-at", "12.34");
    TACTUS(0, "run", "tank.yaml", "--restore", "12.34");
    expect_rest(whole, "c.csv", halves ? 12.34 : 13);
    free(whole);
}

Test(save, a_hybrid_federation_goes_on_from_its_save)
{
    expect_tank_to_go_on("--leak 0.05", true);
    expect_tank_to_go_on("--leak 0.05 --publish 1", false);
    child_start(&tactus, WORDS("build/examples/water-tank", "--solver", "cvode"), NULL);
    (void)child_output(&tactus);
    if (child_wait(&tactus) == 0) /* this build has SUNDIALS */
        expect_tank_to_go_on("--leak 0.05 --solver cvode --publish 0.5", true);
}

Test(save, devs_and_hybrid_saves_in_format_version_1_are_restored)
{
    EXPECT(unpack_version_1("q.150") && unpack_version_1("tank.12"));
    write_file("q.yaml", QUEUE_FILE);
    TACTUS(0, "run", "q.yaml", "-q");
    char *whole = read_all("t.a.csv");
    TACTUS(0, "run", "q.yaml", "-q", "--restore", "150");
    expect_rest(whole, "t.a.csv", 150);
    free(whole);

    write_file("tank.yaml",
               "federation: tank\nuntil: 30\nfederates:\n"
               "  - {name: continuous, command: build/examples/water-tank --csv c.csv}\n"
               "  - {name: discrete, command: build/examples/water-tank}\n");
    TACTUS(0, "run", "tank.yaml", "-q");
    whole = read_all("c.csv");
    TACTUS(0, "run", "tank.yaml", "-q", "--restore", "12");
    expect_rest(whole, "c.csv", 12);
    EXPECT_PART(output, "15.000000000 s  empty: the valve opens");
    free(whole);
}

Test(save, a_save_that_is_not_made_or_not_restored_fails_the_run)
{
    write_file("q.yaml", QUEUE_FILE);
    TACTUS(2, "run", "q.yaml", "--restore", "none");
    EXPECT_PART(errors, "saves/q.none.save: there is no such save");
    TACTUS(2, "run", "q.yaml", "--save-at", "soon");
    TACTUS(2, "run", "q.yaml", "--save-label", "when");
    TACTUS(2, "run", "q.yaml", "--save-at", "301");
    EXPECT_PART(errors, "the run ends at 300");
    write_file("plain.yaml", "federates:\n  - {name: a, command: ./player --role ignores_saves}\n");
    TACTUS(1, "run", "plain.yaml", "--save-at", "1");
    EXPECT_PART(errors, "it has no callback initiate_federate_save");
    EXPECT_PART(errors, "the save '1' was not made");
    TACTUS(0, "run", "q.yaml", "--save-at", "5", "--until", "6");
    TACTUS(1, "run", "q.yaml", "--restore", "5", "--until", "4");
    EXPECT_PART(errors, "the run cannot end at 4, since it starts from '5' at 5");
    write_file("q.yaml", "federation: q\nfederates:\n" QUEUE("a", "queue.generator")
                             QUEUE("b", "queue.server, queue.transducer"));
    TACTUS(1, "run", "q.yaml", "--restore", "5");
    EXPECT_PART(errors, "the save is of another model, split");
}

Test(save, a_check_reads_the_save_and_fits_it_to_the_roster)
{
    write_file("q.yaml", QUEUE_FILE);
    TACTUS(2, "run", "q.yaml", "--check", "--restore", "5");
    EXPECT_PART(errors, "no such save");
    TACTUS(0, "run", "q.yaml", "--check", "--save-at", "5", "--record", "new.db");
    EXPECT(access("saves", F_OK) != 0 && access("new.db", F_OK) != 0, "the check made a file");
    TACTUS(0, "run", "q.yaml", "--save-at", "5", "--until", "6");
    TACTUS(0, "run", "q.yaml", "--check", "--restore", "5", "--json");
    expect_json(output, "{'restore': '5', 'save_label': null}");
    TACTUS(2, "run", "q.yaml", "--check", "--restore", "6");
    EXPECT_PART(errors, "saves/q.6.save: there is no such save");
    write_file("saves/q.6.save", "SQLite format 3");
    TACTUS(2, "run", "q.yaml", "--check", "--restore", "6");
    EXPECT_PART(errors, "this is not a save, or is damaged");
    TACTUS(1, "run", "q.yaml", "--check", "--restore", "5", "--until", "4");
    EXPECT_PART(errors, "the run cannot end at 4");
    write_file("q.yaml", "federation: q\nfederates:\n" QUEUE("a", "queue"));
    TACTUS(1, "run", "q.yaml", "--check", "--restore", "5");
    EXPECT_PART(errors, "has the federate b, and the roster does not");
}

Test(save, a_check_refuses_each_option_that_the_run_would)
{
    static const char *const WRONG[][3] = {
        {"--listen", "nonsense:port", "nonsense"}, {"--key", "none.key", "none.key"},
        {"--allow", "none.keys", "no key"},        {"--heartbeat", "0.001", "heartbeat"},
        {"--stall-warning", "soon", "soon"},       {"--saves", "no/such", "no/such"},
        {"--saves", "q.yaml", "not a folder"},     {"--max-federates", "few", "few"},
        {"--record", "no/such.db", "no/such.db"},  {"--record", "q.yaml", "not a recording"},
        {"--monitor-port", "99999", "99999"},      {"--shared-folder", "none", "none"}};
    write_file("q.yaml", QUEUE_FILE);
    for (size_t i = 0; i < sizeof WRONG / sizeof *WRONG; i++) {
        TACTUS(2, "run", "q.yaml", "--check", WRONG[i][0], WRONG[i][1]);
        EXPECT_PART(errors, WRONG[i][2]);
    }
}

Test(save, the_draft_of_a_killed_run_is_cleared_away)
{
    static const char DRAFT[] = "saves/q.7.save.1f3a00c0ffee12~";
    write_file("q.yaml", QUEUE_FILE);
    EXPECT(mkdir("saves", 0777) == 0);
    write_file(DRAFT, "half");
    TACTUS(0, "run", "q.yaml", "--save-at", "5", "--until", "6");
    EXPECT(access(DRAFT, F_OK) != 0);
}

/* Nobody reads the pipe until it has been given more than it holds. */
Test(save, an_executive_serves_on_while_its_log_is_blocked)
{
    enum { JOINS = 200 };
    static child server;
    char name[201] = {0}, address[64];
    memset(name, 'n', sizeof name - 1);
    child_start(&server, WORDS(build_path("tactus"), "serve", "--listen", "127.0.0.1:0", "--json"),
                NULL);
    EXPECT(sscanf(strstr(child_line(&server), "tcp:"), "%63[^\"]", address) == 1);
    tactus_federate *federate = tactus_federate_new();
    tactus_setup setup = {.size = sizeof setup, .name = name, .address = address};
    for (int i = 0; i < JOINS; i++)
        EXPECT(!tactus_join(federate, &setup, PATIENCE) &&
               !tactus_resign_federation_execution(federate, 0));
    tactus_federate_free(federate);
    for (int resigned = 0; resigned < JOINS;)
        resigned += strstr(child_line(&server), "resigned") != NULL;
    EXPECT(kill(server.pid, SIGTERM) == 0 && child_wait(&server) == 0);
}
