/* The usual sizes of a Model Exchange FMU's states, which scale the solver's absolute tolerance. */
#ifndef TAC_FMI_NOMINALS_H
#define TAC_FMI_NOMINALS_H

#include "fmi/instance/instance.h"

/* Gives one above zero for each state. It fails only if the FMU gives Fatal. */
tactus_status tac_read_nominals(tac_fmu_instance *instance, double *nominals);

#endif
