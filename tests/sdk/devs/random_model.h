/* Random hierarchies of models that tie often, take no time, and remember all that they see. */
#ifndef TESTS_DEVS_RANDOM_MODEL_H
#define TESTS_DEVS_RANDOM_MODEL_H

#include "support.h"

enum { MOST_MODELS = 64 };
#define RANDOM_LOOKAHEAD 0.5
#define RANDOM_END 12.0

typedef struct random_model {
    tactus_devs_model *top;
    tactus_devs_model *models[MOST_MODELS]; /* parents first */
    /* The outermost model with a SELECT function that holds it, or the model itself. */
    size_t unit[MOST_MODELS];
    bool slow[MOST_MODELS]; /* all that it emits is delayed by the lookahead or more */
    bool has_select[MOST_MODELS];
    bool all_slow;
    size_t count;
    unsigned seed;
} random_model;

/* The same seed gives the same model. */
random_model make_random_model(unsigned seed);

/* Composes some coupled models and some groups. */
void compose_at_random(random_model *model);

/* Injects the same few inputs for the same seed. */
void inject_at_random(tactus_devs_simulator *simulator, unsigned seed);

/* Runs the model to RANDOM_END in one process, and gives the trace's digest. */
uint64_t run_whole(tactus_devs_model *top, tactus_devs_options options, const char *trace);

void expect_same_file(const char *path, const char *other, unsigned seed);

#endif
