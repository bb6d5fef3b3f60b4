/* TACTUS_TRACE: a line for each call and callback. */
#ifndef TAC_FEDERATE_IO_TRACE_H
#define TAC_FEDERATE_IO_TRACE_H

#include "federate/core/federate.h"

/* For a new federate. It does nothing unless the environment asks for a trace. */
void tac_trace_start(tactus_federate *federate);
void tac_trace_end(tactus_federate *federate);

#endif
