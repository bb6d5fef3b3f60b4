/* Random models that change their own structure, and a naive simulator of them that shares no code
 * with the engine. It runs first, and notes each executive's changes for the real one to repeat. */
#ifndef TESTS_DEVS_SHIFTING_H
#define TESTS_DEVS_SHIFTING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_NODES = 400, MOST_EDITS = 6000, PORTS = 3, ATOMIC_PORTS = 2, TEXT_SIZE = 96 };
#define SHIFTING_END 10.0

/* An atomic model's state, which remembers all that it has seen. */
typedef struct mind {
    uint64_t memory;
    double sigma;
    int firings_left; /* ends every zero-delay cycle */
} mind;

typedef struct utterance {
    uint64_t value;
    int port;
    double delay;
} utterance;

mind mind_new(uint64_t seed);
/* Fills in up to three outputs, and gives how many. */
int mind_speak(const mind *self, utterance *outputs);
void mind_fire(mind *self, double now);
void mind_hear(mind *self, uint64_t value, int port);
void mind_react(mind *self, double elapsed);
uint64_t mix(uint64_t hash, uint64_t word);
uint64_t mix_text(uint64_t hash, const char *text);

typedef enum edit_kind {
    ADD_ATOMIC,
    ADD_EXECUTIVE,
    ADD_COUPLED,
    ADD_PORT,
    COUPLE,
    MOVE_TO_FRONT,
    SET_SELECT,
    COMPOSE,
    REMOVE, /* this and the next two: by executives only */
    REMOVE_PORT,
    UNCOUPLE,
    EDIT_KINDS
} edit_kind;

typedef struct edit {
    edit_kind kind;
    int author, call;      /* the executive's node and how often it has been asked; or -1 */
    char where[TEXT_SIZE]; /* the coupled model, as a path below the author's network */
    char first[12], second[12];
    int node;  /* that is added */
    bool flag; /* the port is an output; the SELECT function is set */
} edit;

/* A run's outcome, by node. */
typedef struct outcome {
    uint64_t memory[MOST_NODES]; /* at the stop; zero for one that never started */
    uint64_t results, structure; /* digests */
} outcome;

typedef struct story {
    uint64_t seed;
    bool classic;
    bool split;    /* the outermost model is fixed, and so is all that leaves its networks */
    int bad_round; /* this round of changes, from 1, ends with an invalid one; zero for none */
    /* The rest is filled in. */
    edit edits[MOST_EDITS];
    size_t edit_count;
    bool failed;
    outcome expected;
} story;

void tell_story(story *tale);

/* Picks among the imminent components by their names, given in order of priority. */
size_t pick_by_names(const char *const *names, size_t count);

#endif
