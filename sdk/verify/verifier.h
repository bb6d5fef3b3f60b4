/* A verifier: a specification, the checker of one run, and what drives that checker. */
#ifndef TAC_VERIFY_VERIFIER_H
#define TAC_VERIFY_VERIFIER_H

#include "verify/check/checker.h"

struct tactus_verifier {
    tac_checker checker; /* first, so that its `forget` can find the rest */
    tac_spec spec;
    bool checking, cut_short;
    tactus_devs_simulator *simulator;
    tac_map instances; /* by model when live, and by path in a replay */
    const void *last_model;
    tac_checked_instance *last_instance;
    tac_error error;
    tactus_verifier_summary summary;
    tactus_coverage coverage;
    tac_buffer report, picture;
};

/* Checks that a run can be checked now, and begins that. */
tactus_status tac_verifier_begin(tactus_verifier *verifier);

#endif
