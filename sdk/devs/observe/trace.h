/* The trace: a run's events as CSV and as a digest, in one order however the model is run. Within a
 * step the outputs and results come first, by rank, and then the inputs and transitions, by rank.
 */
#ifndef TAC_DEVS_TRACE_H
#define TAC_DEVS_TRACE_H

#include "devs/engine/simulator.h"

#define TAC_TRACE_HEADER "time,model,event,port,value,next,turn,round,rank"

/* Starts the trace, if the options ask for a file or a digest. */
tactus_status tac_trace_open(tactus_devs_simulator *simulator);
/* Writes the events of the last step. Null is ignored. */
void tac_trace_flush(tac_trace *trace);
/* A failure to write fails the run. */
void tac_trace_close(tactus_devs_simulator *simulator);

#endif
