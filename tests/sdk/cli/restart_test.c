/* Long runs: optional federates, and runs that are killed and go on from their saves. */
#include "../../../examples/bank/bank.h"
#include "support/user.h"

#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <tactus/hybrid.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(restart);

/* Null if there is no such file, or it is empty. */
static char *read_all(const char *path)
{
    char *text = NULL;
    size_t capacity = 0;
    FILE *file = fopen(path, "r");
    bool read = file && getdelim(&text, &capacity, '\0', file) > 0;
    if (file)
        (void)fclose(file);
    if (!read)
        free(text);
    return read ? text : NULL;
}

static long number_in(const char *path, const char *after)
{
    char *text = read_all(path);
    long number = text ? strtol(strstr(text, after) + strlen(after), NULL, 10) : 0;
    free(text);
    return number;
}

static void write_number(const char *path, long number)
{
    char text[32];
    (void)snprintf(text, sizeof text, "%ld", number);
    write_file(path, text);
}

static pid_t parent_of(pid_t pid)
{
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%d/status", (int)pid);
    return (pid_t)number_in(path, "PPid:");
}

/* Its structure changes with every customer. */
ROLE(bank)
{
    write_number("bank.pid", getpid());
    char *words[] = {"bank", "--trace", "bank.csv", "--events", "events.csv", NULL};
    bank_options options = {.customers = 1000, .least_tellers = 1, .most_tellers = MOST_TELLERS};
    exit(tactus_devs_main(make_bank(options), NULL, 5, words));
}

static tactus_devs_model *make_nest(void *context)
{
    (void)context;
    tactus_devs_generator_options source = {
        .size = sizeof source, .interval = {.distribution = TACTUS_DEVS_EXPONENTIAL, .mean = 0.5}};
    tactus_devs_model *top = tactus_devs_model_new("nest"), *inner;
    tactus_devs_add_generator(top, "outer", &source, NULL);
    tactus_devs_add_coupled(top, "inner", &inner);
    tactus_devs_add_ports(inner, TACTUS_DEVS_PORTS(TACTUS_DEVS_PORT("in", tactus_devs_job)), NULL);
    tactus_devs_add_generator(inner, "own", &source, NULL);
    tactus_devs_add_csv_sink(
        inner, "sink", "nest.csv",
        TACTUS_DEVS_PORTS(TACTUS_DEVS_EVENT_PORT("a"), TACTUS_DEVS_EVENT_PORT("b")), NULL);
    tactus_devs_couple(top, "outer.out", "inner.in");
    tactus_devs_couple(inner, "in", "sink.a");
    tactus_devs_couple(inner, "own.out", "sink.b");
    return top;
}

ROLE(hierarchy)
{
    tactus_devs_options devs = {.size = sizeof devs, .engine = TACTUS_DEVS_HIERARCHICAL};
    tactus_hybrid_options options = {.size = sizeof options, .devs = &devs};
    tactus_hybrid_program program = {
        .size = sizeof program, .build = make_nest, .options = &options};
    exit(tactus_hybrid_main(&program, 1, (char *[]){"nest", NULL}));
}

typedef enum victim { ITSELF, BANK, EXECUTIVE, WHOLE_JOB, RESIGNS_AND_FAILS, VICTIMS } victim;
typedef enum moment { IN_A_STEP, AS_A_SAVE_BEGINS, AS_IT_IS_WRITTEN, MOMENTS } moment;

/* The counter strikes once in each attempt, as long as the file "blows" has a count above zero. */
static struct {
    double time;
    victim victim;
    moment moment;
    bool is_due;
} blow;

static struct {
    double time, sum;
} count;

static void strike(moment now)
{
    if (!blow.is_due || blow.moment != now || count.time < blow.time)
        return;
    blow.is_due = false;
    if (blow.victim == RESIGNS_AND_FAILS) { /* and gives the others time to save without it */
        leave();
        while (access("tank.done", F_OK) != 0)
            let_others_run();
        exit(3);
    }
    pid_t host = parent_of(getppid());
    const pid_t victims[] = {getpid(), (pid_t)number_in("bank.pid", ""), host, parent_of(host)};
    EXPECT(victims[blow.victim] > 1 && kill(victims[blow.victim], SIGKILL) == 0);
}

static void plan_blow(void)
{
    long left = number_in("blows", ""), seed = number_in("seed", "");
    unsigned state = (unsigned)(seed * 100 + left);
    write_number("blows", left - 1);
    blow.is_due = left > 0;
    blow.time = (double)(40 - 8 * left + rand_r(&state) % 8) * (getenv("LONG") ? 6 : 1);
    blow.victim = seed < 0 ? RESIGNS_AND_FAILS : (victim)((left + seed) % RESIGNS_AND_FAILS);
    blow.moment = seed < 0 ? IN_A_STEP : (moment)((left + seed) % MOMENTS);
}

static void save(tactus_federate *rti, const char *label, tactus_time time, void *context)
{
    (void)label, (void)time, (void)context;
    strike(AS_A_SAVE_BEGINS);
    tactus_federate_save_begun(rti);
    tactus_federate_save_complete(rti,
                                  (tactus_bytes){&count, getenv("FORGETS") ? 0 : sizeof count});
    strike(AS_IT_IS_WRITTEN);
}

static void accept_save(tactus_federate *rti, const tactus_restoration *saved, void *context)
{
    (void)saved, (void)context;
    tactus_federate_restore_complete(rti);
}

static void restore(tactus_federate *rti, const tactus_restoration *saved, void *context)
{
    (void)rti, (void)context;
    if (saved->state.size)
        memcpy(&count, saved->state.data, sizeof count);
    count.time = saved->time.f64 + 1;
}

ROLE(counter)
{
    plan_blow();
    me.rti = tactus_federate_new();
    tactus_callbacks callbacks = {.size = sizeof callbacks,
                                  .initiate_federate_save = save,
                                  .initiate_federate_restore = accept_save,
                                  .federation_restored = restore};
    tactus_setup setup = {.size = sizeof setup,
                          .callbacks = &callbacks,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = T(1)};
    tactus_status status = tactus_join(me.rti, &setup, PATIENCE);
    status = status ? status : tactus_wait_until_ready(me.rti, PATIENCE);
    status = status ? status : tactus_wait_for_grant(me.rti, PATIENCE, NULL);
    while (status == TACTUS_OK) {
        strike(IN_A_STEP);
        count.sum += count.time;
        status = tactus_advance_to(me.rti, T(++count.time), PATIENCE);
    }
    if (status != TACTUS_END_OF_RUN)
        exit(1);
    printf("sum %g\n", count.sum);
}

#define COUNTER "  - {name: counter, command: ./player --role counter"
#define SUM "sum 1275\n" /* of 1 to 50 */

static const char WHOLE_FILE[] =
    "until: 300\nfederates:\n" COUNTER ", environment: {LONG: 1}}\n"
    "  - {name: a, command: build/examples/queue --trace t.csv,\n"
    "     components: [queue.generator, queue.server.buffer]}\n"
    "  - {name: b, command: build/examples/queue --trace t.csv,\n"
    "     components: [queue.server.processor, queue.transducer]}\n"
    "  - {name: bank, command: ./player --role bank}\n"
    "  - {name: guest, command: 'false', optional: true, stateless: true}\n"
    "  - {name: nest, command: ./player --role hierarchy}\n"
    "  - {name: tank, command: build/examples/water-tank --leak 0.05 "
    "--publish 5 --step 0.25 --csv c.csv}\n";

static const char *const RESULTS[] = {"t.a.csv",         "t.b.csv",  "bank.bank.csv",
                                      "events.bank.csv", "nest.csv", "c.csv"};
enum { RESULT_COUNT = sizeof RESULTS / sizeof *RESULTS };

static size_t count_files(const char *pattern)
{
    glob_t found;
    size_t files = glob(pattern, 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    globfree(&found);
    return files;
}

/* A job that is killed whole is started again, as a cluster requeues it. */
static void run_until_done(void)
{
    for (int status = -1; status != 0;) {
        START_TACTUS("run", "f.yaml", "-q", "--save-every", "20", "--restart", "4", "--record",
                     "r.db");
        (void)snprintf(output, sizeof output, "%s", child_output(&tactus));
        (void)snprintf(errors, sizeof errors, "%s", child_errors(&tactus));
        status = child_wait(&tactus);
        EXPECT(status == 0 || status == 128 + SIGKILL, "%d: %s", status, errors);
    }
}

/* $TACTUS_SEEDS asks for more than the quick few. */
Test(restart, kills_at_seeded_moments_change_no_result_file_or_recording)
{
    char *whole[RESULT_COUNT];
    write_file("f.yaml", WHOLE_FILE);
    TACTUS(0, "run", "f.yaml", "-q", "--record", "whole.db");
    for (size_t i = 0; i < RESULT_COUNT; i++)
        EXPECT((whole[i] = read_all(RESULTS[i])) && strlen(whole[i]) > 200, "%s", RESULTS[i]);
    const char *asked = getenv("TACTUS_SEEDS");
    for (long seed = 0; seed < (asked ? strtol(asked, NULL, 10) : 2); seed++) {
        for (size_t i = 0; seed % 2 && i < RESULT_COUNT; i++) /* else they grow beside these */
            EXPECT(unlink(RESULTS[i]) == 0);
        write_number("seed", seed);
        write_number("blows", 4);
        run_until_done();
        EXPECT(number_in("blows", "") == -1, "seed %ld: %s", seed, errors);
        EXPECT_PART(errors, "going on from the save 'auto-");
        EXPECT_PART(output, "sum 45150\n");
        for (size_t i = 0; i < RESULT_COUNT; i++) {
            char *text = read_all(RESULTS[i]);
            EXPECT(text && strcmp(text, whole[i]) == 0, "seed %ld: %s differs", seed, RESULTS[i]);
            free(text);
        }
        EXPECT(count_files("*~") == 0 && count_files("saves/*.run*") == 0);
        TACTUS(0, "diff", "whole.db", "r.db");
    }
    for (size_t i = 0; i < RESULT_COUNT; i++)
        free(whole[i]);
}

Test(restart, the_last_three_saves_are_kept_and_are_ordinary_ones)
{
    write_file("f.yaml", "until: 50\nfederates:\n" COUNTER "}\n");
    TACTUS(0, "run", "f.yaml", "--save-every", "7.5");
    EXPECT(count_files("saves/*") == 3 && count_files("saves/tactus.auto-37%2E5.save") == 1);
    TACTUS(0, "run", "f.yaml", "--restore", "auto-30");
    EXPECT_PART(output, SUM);
    TACTUS(0, "run", "f.yaml", "--save-every", "50");
    EXPECT_PART(errors, "warning: --save-every made no save");
}

Test(restart, saves_end_where_nothing_is_left_to_happen)
{
    write_file("f.yaml", "federates:\n  - {name: bank, command: ./player --role bank}\n");
    TACTUS(0, "run", "f.yaml", "--save-every", "300");
    EXPECT(count_files("saves/*") == 3);
}

Test(restart, a_save_without_a_federate_that_failed_is_not_taken)
{
    write_file(
        "f.yaml",
        "until: 50\nfederates:\n" COUNTER "}\n"
        "  - {name: tank, command: [sh, -c, 'build/examples/water-tank && touch tank.done']}\n");
    write_number("seed", -1);
    write_number("blows", 1);
    TACTUS(0, "run", "f.yaml", "--save-every", "4", "--restart", "1");
    EXPECT_PART(errors, "going on from the save 'auto-");
    EXPECT_PART(output, SUM);
}

Test(restart, a_federate_that_hands_over_no_state_is_never_restored_unasked)
{
    write_file("f.yaml", "until: 50\nfederates:\n" COUNTER ", environment: {FORGETS: 1}}\n");
    write_number("seed", 3);
    write_number("blows", 1);
    TACTUS(1, "run", "f.yaml", "--save-every", "4", "--restart", "5");
    EXPECT_PART(errors, "'counter' handed over no state");
    EXPECT_PART(errors, "none of its saves was made");
    EXPECT(strstr(errors, "restart 1 of 5") && !strstr(errors, "restart 2"), "%s", errors);
    EXPECT_PART(output, SUM);
    write_file("f.yaml",
               "until: 50\nfederates:\n" COUNTER ", environment: {FORGETS: 1}, stateless: true}\n");
    TACTUS(0, "run", "f.yaml", "--save-every", "4");
}

Test(restart, an_unfinished_run_goes_on_only_as_itself_and_with_its_files)
{
    static const char TANK[] = "  - {name: tank, command: build/examples/water-tank --csv c.csv}\n";
    char file[256];
    (void)snprintf(file, sizeof file, "until: 50\nfederates:\n" COUNTER "}\n%s", TANK);
    write_file("f.yaml", file);
    write_file("other.yaml", "until: 50\nfederates:\n" COUNTER "}\n");
    write_number("seed", 3);
    write_number("blows", 1);
    TACTUS(1, "run", "f.yaml", "--save-every", "4", "--restart", "0");
    TACTUS(2, "run", "other.yaml", "--save-every", "4", "--restart", "1");
    EXPECT_PART(errors, "saves/tactus.run: an unfinished run has its saves here");
    TACTUS(0, "run", "f.yaml", "--save-every", "4", "--restart", "1", "--check");
    EXPECT_PART(output, "ready to run from its save");
    write_file("c.csv", "another run's\n");
    TACTUS(1, "run", "f.yaml", "--save-every", "4", "--restart", "0");
    EXPECT_PART(errors, "c.csv: what the run wrote up to its save is gone or changed");
    write_file("saves/tactus.run", "{");
    TACTUS(2, "run", "f.yaml", "--save-every", "4", "--restart", "0");
    EXPECT_PART(errors, "damaged");
}

Test(restart, wrong_options_are_refused)
{
    static const char *const WRONG[][5] = {
        {"--save-every", "0", "--restart", "1", "above zero"},
        {"--save-every", "soon", "--restart", "1", "'soon'"},
        {"--save-every", "0.5", "--restart", "1", "--save-every: 0.5"},
        {"--save-every", "2", "--restart", "-1", "'-1'"},
        {"--until", "9", "--restart", "1", "needs --save-every"},
        {"--save-every", "2", "--save-at", "1", "exclude each other"}};
    write_file("f.yaml", "time_type: int64\nuntil: 50\nfederates:\n" COUNTER "}\n");
    for (size_t i = 0; i < sizeof WRONG / sizeof *WRONG; i++) {
        TACTUS(2, "run", "f.yaml", WRONG[i][0], WRONG[i][1], WRONG[i][2], WRONG[i][3]);
        EXPECT_PART(errors, WRONG[i][4]);
    }
}

/* The counter starts only once the one has failed, and the other never joins or ends. */
Test(restart, a_run_neither_waits_for_an_optional_federate_nor_fails_with_it)
{
    write_file(
        "f.yaml",
        "until: 50\nfederates:\n"
        "  - {name: fails, command: [sh, -c, 'echo $$ >pid; exit 3'], optional: true}\n"
        "  - {name: hangs, command: tail -f /dev/null, optional: TRUE}\n"
        "  - {name: counter, command: [sh, -c, 'until test -s pid && ! test -e /proc/$(cat pid);"
        " do :; done; exec ./player --role counter']}\n");
    TACTUS(0, "run", "f.yaml");
    EXPECT_PART(output, SUM);
    EXPECT_PART(errors, "federate 'fails' exited with status 3; it is optional");
    write_file("f.yaml", "federates:\n" COUNTER ", optional: true}\n");
    TACTUS(2, "run", "f.yaml");
    EXPECT_PART(errors, "every federate is 'optional'");
    write_file("f.yaml", "on_loss: abort\nfederates:\n" COUNTER ", optional: true}\n");
    TACTUS(2, "run", "f.yaml");
    EXPECT_PART(errors, "f.yaml:3: with 'on_loss: abort'");
}
