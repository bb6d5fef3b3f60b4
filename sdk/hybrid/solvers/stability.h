/* Whether a step of RK4 was unstable. A fixed step that is too long for the model makes errors
 * grow, and those cross guards as if they were real. docs/internals/hybrid-engine.md has the
 * method. */
#ifndef TAC_HYBRID_STABILITY_H
#define TAC_HYBRID_STABILITY_H

#include "hybrid/system/system.h"

typedef struct tac_stability {
    tac_system *system;
    /* A step in which a state ends further than this from its last stage deserves a closer look. */
    double *limits;
    double *peaks; /* the states' largest sizes, as far as they were seen */
    double *work;
    double record; /* about the largest size of any state */
    double
        suspect_gap; /* the least that came with modes which seemed amplified; zero if none has */
    uint64_t spent;  /* evaluations of f, on steps that ended in no event */
} tac_stability;

typedef struct tac_trial_step {
    const double *states; /* at its beginning */
    double begin, end;
    double length_before; /* of the step that led to it; zero after an event */
    bool ends_in_event;
} tac_trial_step;

void tac_stability_start(tac_stability *self, tac_system *system);
void tac_stability_release(tac_stability *self);

/* Sets the limits from the peaks, which take in these states. */
void tac_stability_renew(tac_stability *self, const double *states);

/* Gives zero if the step was stable. Otherwise gives the rate of the mode that it amplified, and
 * the state in which that shows most. It overwrites the system's states and outputs. */
double tac_stability_judge(tac_stability *self, const tac_trial_step *step, size_t *state);

#endif
