/* The calls of FMI 3.0 for clocks. */
#include "fmi/instance/call.h"

tactus_status tac_instance_tick(tac_fmu_instance *instance, const tac_variable *clock)
{
    return CALL(instance, tac_fmi3_access_clock, TAC_FMI_SET_CLOCK, instance->self,
                &clock->reference, 1, &(bool){true});
}

tactus_status tac_instance_ask_clock(tac_fmu_instance *instance, const tac_variable *clock,
                                     bool *is_active)
{
    *is_active = false;
    return CALL(instance, tac_fmi3_access_clock, TAC_FMI_GET_CLOCK, instance->self,
                &clock->reference, 1, is_active);
}

tactus_status tac_instance_get_interval(tac_fmu_instance *instance, const tac_variable *clock,
                                        double *interval, int *qualifier)
{
    *interval = NAN;
    *qualifier = TAC_FMI3_INTERVAL_UNKNOWN;
    return CALL(instance, tac_fmi3_get_interval, TAC_FMI_GET_INTERVAL, instance->self,
                &clock->reference, 1, interval, qualifier);
}

tactus_status tac_instance_set_interval(tac_fmu_instance *instance, const tac_variable *clock,
                                        double interval)
{
    return instance->functions[TAC_FMI_SET_INTERVAL]
               ? CALL(instance, tac_fmi3_access_clock, TAC_FMI_SET_INTERVAL, instance->self,
                      &clock->reference, 1, &interval)
               : TACTUS_OK;
}

tactus_status tac_instance_get_shift(tac_fmu_instance *instance, const tac_variable *clock,
                                     double *shift)
{
    return instance->functions[TAC_FMI_GET_SHIFT]
               ? CALL(instance, tac_fmi3_access_clock, TAC_FMI_GET_SHIFT, instance->self,
                      &clock->reference, 1, shift)
               : TACTUS_OK;
}
