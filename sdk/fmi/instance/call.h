/* How the files behind instance.h call the FMU. */
#ifndef TAC_FMI_CALL_H
#define TAC_FMI_CALL_H

#include "fmi/instance/instance.h"

/* If this succeeds, the function is called and tac_instance_judge follows. */
bool tac_instance_prepare(tac_fmu_instance *instance, tac_fmi_function function);
tactus_status tac_instance_judge(tac_fmu_instance *instance, tac_fmi_function function, int status);

#define FUNCTION(instance, type, function) ((type *)(instance)->functions[function])

/* The arguments start with the FMU's own instance. */
#define CALL(instance, type, function, ...)                                                        \
    (tac_instance_prepare(instance, function)                                                      \
         ? tac_instance_judge(instance, function, FUNCTION(instance, type, function)(__VA_ARGS__)) \
         : (instance)->failure)

#endif
