/* Runs the bank, and with --verify checks it against bank.yaml as it goes. */
#include "bank.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tactus/verify.h>

static const char usage[] =
    "Usage: bank [OPTION...]\n"
    "A bank that makes a model of each customer, and opens and closes tellers with the line.\n\n"
    "  --customers N   how many come (default: 10000)\n"
    "  --tellers N     keep this many open, from 1 to 8, and compare with the M/M/c formula\n"
    "  --seed N        of the random streams\n"
    "  --classic       run in classic DEVS\n"
    "  --verify        check the run against bank.yaml, which is built in\n"
    "  --fault KIND    plant a bug, and verify: output, timing, coupling, removal or call\n"
    "  --events FILE   write the trace that `tactus verify` and `tactus draw` read\n"
    "  --json          print one JSON object a line\n\n"
    "Example:\n  bank --verify --fault timing\n";

typedef struct settings {
    bank_options bank;
    tactus_devs_options run;
    bool verify, json;
} settings;

static uint64_t read_number(const char *option, uint64_t least, uint64_t most)
{
    char *end;
    errno = 0;
    uint64_t number = strtoull(optarg, &end, 10);
    if (*optarg >= '0' && *optarg <= '9' && !*end && !errno && number >= least && number <= most)
        return number;
    fprintf(stderr, "bank: --%s is a whole number from %" PRIu64 " to %" PRIu64 "\n", option, least,
            most);
    exit(2);
}

static fault read_fault(void)
{
    static const char *const names[] = {"", "output", "timing", "coupling", "removal", "call"};
    for (fault kind = OUTPUT; kind <= CALL; kind++)
        if (strcmp(optarg, names[kind]) == 0)
            return kind;
    fputs("bank: --fault is output, timing, coupling, removal or call\n", stderr);
    exit(2);
}

static settings read_settings(int argc, char **argv)
{
    static const struct option options[] = {{"customers", 1, NULL, 'n'}, {"tellers", 1, NULL, 't'},
                                            {"seed", 1, NULL, 's'},      {"classic", 0, NULL, 'c'},
                                            {"verify", 0, NULL, 'v'},    {"fault", 1, NULL, 'f'},
                                            {"events", 1, NULL, 'e'},    {"json", 0, NULL, 'j'},
                                            {"help", 0, NULL, 'h'},      {NULL, 0, NULL, 0}};
    settings given = {
        .bank = {.customers = 10000, .least_tellers = 1, .most_tellers = MOST_TELLERS},
        .run = {.size = sizeof given.run}};
    for (int letter; (letter = getopt_long(argc, argv, "h", options, NULL)) != -1;)
        switch (letter) {
        case 'n': given.bank.customers = read_number("customers", 1, UINT64_MAX); break;
        case 't':
            given.bank.most_tellers = (unsigned)read_number("tellers", 1, MOST_TELLERS);
            given.bank.least_tellers = given.bank.most_tellers;
            break;
        case 's': given.run.seed = read_number("seed", 0, UINT64_MAX); break;
        case 'c': given.run.formalism = TACTUS_DEVS_CLASSIC; break;
        case 'v': given.verify = true; break;
        case 'f': given.bank.planted = read_fault(); break;
        case 'e': given.run.event_file = optarg; break;
        case 'j': given.json = true; break;
        case 'h': fputs(usage, stdout); exit(0);
        default: exit(2);
        }
    if (optind < argc) {
        fputs(usage, stderr);
        exit(2);
    }
    given.verify |= given.bank.planted != NO_FAULT;
    return given;
}

/* The mean wait in an M/M/c queue, by Erlang's C formula. The load must be below the tellers. */
static double expected_wait(unsigned tellers)
{
    double load = MEAN_SERVICE / MEAN_INTERVAL, blocked = 1;
    for (unsigned count = 1; count <= tellers; count++)
        blocked = load * blocked / (count + load * blocked);
    double delayed = tellers * blocked / (tellers - load * (1 - blocked));
    return delayed * MEAN_SERVICE / (tellers - load);
}

static void print_figures(const settings *given, bank_figures figures)
{
    unsigned tellers = given->bank.least_tellers;
    printf(given->json ? "{\"served\": %" PRIu64
                         ", \"mean_wait\": %.17g, \"longest_line\": %" PRIu64
                         ", \"openings\": %" PRIu64
                       : "%" PRIu64 " customers waited %.4f minutes on average; at most %" PRIu64
                         " stood in line, and a teller opened %" PRIu64 " times\n",
           figures.served, figures.total_wait / (double)figures.served, figures.longest_line,
           figures.openings);
    if (tellers == given->bank.most_tellers && tellers > MEAN_SERVICE / MEAN_INTERVAL)
        printf(given->json ? ", \"formula_wait\": %.17g" : "the M/M/c formula gives %.4f\n",
               expected_wait(tellers));
    if (given->json)
        puts("}");
}

/* Gives the exit status. `verifier` may be null. */
static int run(const settings *given, tactus_devs_simulator *simulator, tactus_verifier *verifier)
{
    tactus_devs_model *bank = make_bank(given->bank);
    tactus_status status = tactus_devs_start(simulator, bank, &given->run);
    if (status == TACTUS_OK)
        status = tactus_devs_run(simulator, TACTUS_DEVS_NEVER);
    if (status == TACTUS_OK)
        status = tactus_devs_finish(simulator);
    if (status == TACTUS_OK)
        print_figures(given, figures_of(simulator, bank));
    tactus_devs_model_free(bank);
    if (status != TACTUS_OK && status != TACTUS_SPECIFICATION_VIOLATED) {
        fprintf(stderr, "bank: %s\n", tactus_devs_error_message(simulator));
        return status == TACTUS_COULD_NOT_OPEN_FILE ? 2 : 1;
    }
    if (!verifier)
        return 0;
    status = tactus_verifier_finish(verifier);
    if (given->json)
        puts(tactus_verifier_report_json(verifier));
    else
        fputs(tactus_verifier_report(verifier), stdout);
    return status == TACTUS_OK ? 0 : 1;
}

int main(int argc, char **argv)
{
    settings given = read_settings(argc, argv);
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    tactus_verifier *verifier = given.verify ? tactus_verifier_new() : NULL;
    int status = 2;
    if (verifier && (load_bank_specification(verifier) != TACTUS_OK ||
                     tactus_verifier_attach(verifier, simulator) != TACTUS_OK))
        fprintf(stderr, "bank: %s\n", tactus_verifier_error_message(verifier));
    else
        status = run(&given, simulator, verifier);
    tactus_devs_simulator_free(simulator);
    tactus_verifier_free(verifier);
    return status;
}
