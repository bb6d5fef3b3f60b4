/* The state of a hybrid run, which the root coordinator and the federate share. */
#ifndef TAC_HYBRID_SIMULATOR_H
#define TAC_HYBRID_SIMULATOR_H

#include "hybrid/engine/flow.h"
#include "signals/exchange.h"

/* Where a federate with no end time runs to. */
#define TAC_HYBRID_LAST_TIME 0x1p1023

typedef struct tac_half tac_half;

struct tactus_hybrid_simulator {
    tactus_hybrid_options options; /* its pointers hold only during the start */
    double
        usual_tolerance; /* which a program may replace before the start; zero for the library's */
    tactus_devs_simulator *devs;
    tac_system system;
    tac_recorder recorder;
    tac_flow flow;
    tac_mailbox mailbox;
    tac_half *half;              /* null unless this is a federate */
    tac_signal_exchange signals; /* its plan is empty unless its file gives it named signals */
    TAC_VECTOR(char *) inlets;   /* the event port that takes each of those inputs */
    TAC_VECTOR(size_t) outlets;  /* the slot of each of those outputs */
    bool has_flow, has_devs;
    double now;
    bool started, finished, busy, ended;
    tactus_status failure;
    tac_error failure_message, error;
};

/* simulator.c */
extern const char *const tac_role_names[];
/* The default role if there is none of that name. */
tactus_hybrid_role tac_role_named(const char *name);
/* Makes a failure the run's own, unless it has one, and gives the run's status. */
tactus_status tac_hybrid_adopt(tactus_hybrid_simulator *simulator, tactus_status status,
                               const char *message);
/* Gives an A/E converter's output to the DEVS part of this process. */
void tac_hybrid_deliver(tactus_hybrid_simulator *simulator, double time, const tac_block *block,
                        size_t port, tactus_bytes value);

/* coordinator.c. Each of these adopts its failure. */
/* Runs both parts up to and at `until`, or until a part ends the run. */
tactus_status tac_hybrid_coordinate(tactus_hybrid_simulator *simulator, double until);
/* The time of the DEVS part's next step, which an injection may have put in the past. */
tactus_status tac_hybrid_next_step(tactus_hybrid_simulator *simulator, double *time);
tactus_status tac_hybrid_step(tactus_hybrid_simulator *simulator);
/* Makes `time` the run's, and handles what the continuous part has due there. */
tactus_status tac_hybrid_reach(tactus_hybrid_simulator *simulator, double time);
/* Hands the mailbox to the continuous part, at the run's time. */
tactus_status tac_hybrid_take_mail(tactus_hybrid_simulator *simulator);
/* How many steps the solver may take before their rows must be written. */
uint64_t tac_hybrid_most_steps(const tactus_hybrid_simulator *simulator);

/* federate/signals.c. The first comes before the model is attached, and the second once it is laid
 * out. They leave a message in `error`. */
tactus_status tac_half_add_inputs(tactus_hybrid_simulator *simulator, tactus_devs_model *model);
tactus_status tac_half_find_outputs(tactus_hybrid_simulator *simulator);
tactus_status tac_half_run_signals(tactus_hybrid_simulator *simulator, double until);

/* half.c and federate.c */
tactus_status tac_half_join(tactus_hybrid_simulator *simulator);
tactus_status tac_half_run(tactus_hybrid_simulator *simulator, double until);
void tac_half_send(tactus_hybrid_simulator *simulator, size_t block, size_t port,
                   tactus_bytes value);
/* Tells the other half how the run has ended here, and resigns. */
void tac_half_leave(tactus_hybrid_simulator *simulator);

#endif
