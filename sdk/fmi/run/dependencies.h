/* Which inputs a variable follows at once, by what the FMU's <ModelStructure> declares. */
#ifndef TAC_FMI_DEPENDENCIES_H
#define TAC_FMI_DEPENDENCIES_H

#include "fmi/description/description.h"

/* During a run, or while the FMU initializes. */
tactus_fmu_dependency tac_dependency_of(const tac_variable *variable, const tac_variable *input,
                                        bool initializing);

/* Whether a column or a published variable may follow the input during a run. */
bool tac_feeds_through(const tactus_fmu *fmu, const tac_variable *input);

/* Whether the standard lets it be read while the FMU initializes. */
bool tac_is_known_early(const tac_description *description, const tac_variable *variable);

#endif
