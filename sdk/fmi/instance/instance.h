/* An FMU's binary and its one instance, with the same calls for both versions of FMI. The first
 * failure sticks: later calls give it again, and leave the FMU alone. */
#ifndef TAC_FMI_INSTANCE_H
#define TAC_FMI_INSTANCE_H

#include "fmi/description/value.h"
#include "fmi/instance/abi.h"
#include "fmi/instance/log.h"
#include "fmi/loader/linking.h"

/* X(constant, name in FMI 2.0, name in FMI 3.0), without the prefix. */
/* clang-format off */
#define TAC_FMI_FUNCTIONS(X) \
    X(NEW_STEPPER, "Instantiate", "InstantiateCoSimulation") \
    X(NEW_EXCHANGE, "Instantiate", "InstantiateModelExchange") \
    X(FREE, "FreeInstance", "FreeInstance") \
    X(SET_LOGGING, "SetDebugLogging", "SetDebugLogging") \
    X(SETUP, "SetupExperiment", "") \
    X(ENTER_CONFIGURATION, "", "EnterConfigurationMode") \
    X(EXIT_CONFIGURATION, "", "ExitConfigurationMode") \
    X(ENTER_INITIALIZATION, "EnterInitializationMode", "EnterInitializationMode") \
    X(EXIT_INITIALIZATION, "ExitInitializationMode", "ExitInitializationMode") \
    X(TERMINATE, "Terminate", "Terminate") \
    X(STEP, "DoStep", "DoStep") \
    X(GET_STATE, "GetFMUstate", "GetFMUState") \
    X(SET_STATE, "SetFMUstate", "SetFMUState") \
    X(FREE_STATE, "FreeFMUstate", "FreeFMUState") \
    X(MEASURE_STATE, "SerializedFMUstateSize", "SerializedFMUStateSize") \
    X(PACK_STATE, "SerializeFMUstate", "SerializeFMUState") \
    X(UNPACK_STATE, "DeSerializeFMUstate", "DeserializeFMUState") \
    X(ASK_BOOLEAN, "GetBooleanStatus", "") \
    X(ASK_REAL, "GetRealStatus", "") \
    X(ENTER_STEP, "", "EnterStepMode") \
    X(GET_CLOCK, "", "GetClock") \
    X(SET_CLOCK, "", "SetClock") \
    X(GET_INTERVAL, "", "GetIntervalDecimal") \
    X(SET_INTERVAL, "", "SetIntervalDecimal") \
    X(GET_SHIFT, "", "GetShiftDecimal") \
    X(ENTER_EVENT, "EnterEventMode", "EnterEventMode") \
    X(UPDATE, "NewDiscreteStates", "UpdateDiscreteStates") \
    X(ENTER_CONTINUOUS, "EnterContinuousTimeMode", "EnterContinuousTimeMode") \
    X(COMPLETE, "CompletedIntegratorStep", "CompletedIntegratorStep") \
    X(SET_TIME, "SetTime", "SetTime") \
    X(SET_STATES, "SetContinuousStates", "SetContinuousStates") \
    X(GET_STATES, "GetContinuousStates", "GetContinuousStates") \
    X(GET_NOMINALS, "GetNominalsOfContinuousStates", "GetNominalsOfContinuousStates") \
    X(GET_RATES, "GetDerivatives", "GetContinuousStateDerivatives") \
    X(GET_INDICATORS, "GetEventIndicators", "GetEventIndicators")

typedef enum tac_fmi_function {
#define TAC_FMI_CONSTANT(constant, old, new) TAC_FMI_##constant,
    TAC_FMI_FUNCTIONS(TAC_FMI_CONSTANT)
    TAC_FMI_GET, /* this and the next are each followed by one for every type */
    TAC_FMI_SET = TAC_FMI_GET + TACTUS_FMU_CLOCK,
    TAC_FMI_FUNCTION_COUNT = TAC_FMI_SET + TACTUS_FMU_CLOCK
} tac_fmi_function;
/* clang-format on */

typedef struct tac_fmu_instance {
    /* The owner sets these three first. */
    const tac_description *description;
    tac_fmu_log log;
    bool uses_event_mode;

    const tac_interface *interface;
    tac_libraries libraries;
    void *self;
    void (*functions[TAC_FMI_FUNCTION_COUNT])(void);
    tac_fmi2_callbacks callbacks;
    char *resources;
    bool initialized, fatal;
    bool has_warned[TAC_FMI_FUNCTION_COUNT], has_missed_time;
    bool discarded; /* the last failure was the FMU's refusal of one point, and does not stick */
    tactus_status failure;
    tac_error error;
} tac_fmu_instance;

/* Unpacks, loads and instantiates. Close the instance even on failure. */
tactus_status tac_instance_open(tac_fmu_instance *instance, tac_archive *archive,
                                const tac_interface *interface, const char *name);
/* Terminates it if it runs. Gives the first failure. */
tactus_status tac_instance_close(tac_fmu_instance *instance);

/* Enters initialization mode. Zero is no tolerance, and infinity no stop time. */
tactus_status tac_instance_initialize(tac_fmu_instance *instance, double tolerance, double start,
                                      double stop);
/* Calls a function that takes only the instance. */
tactus_status tac_instance_switch(tac_fmu_instance *instance, tac_fmi_function function);

/* Replaces `value`. */
tactus_status tac_instance_get(tac_fmu_instance *instance, const tac_variable *variable,
                               tac_buffer *value);
tactus_status tac_instance_set(tac_fmu_instance *instance, const tac_variable *variable,
                               tactus_bytes value);

/* The step from `time` to `end`, such that an FMU that adds it to `time` is not past `end`. */
static inline double tac_step_within(double time, double end)
{
    double step = end - time;
    while (time + step > end)
        step = nextafter(step, 0);
    return step;
}

typedef struct tac_step_result {
    double reached; /* NaN if the FMU does not say */
    bool ended, early, wants_event;
} tac_step_result;

tactus_status tac_instance_step_once(tac_fmu_instance *instance, double time, double step,
                                     tac_step_result *result);
void tac_instance_warn_of_missed_time(tac_fmu_instance *instance, double step, double asked,
                                      double reached);
/* Takes the whole step, even if the FMU returns early. Sets `*ended_at` only if it ends the run. */
tactus_status tac_instance_step(tac_fmu_instance *instance, double time, double step,
                                double *ended_at);

/* The FMU's whole state, which it keeps. Saving frees the one that `*state` had; null is none. */
tactus_status tac_instance_save(tac_fmu_instance *instance, void **state);
tactus_status tac_instance_restore(tac_fmu_instance *instance, void *state);
void tac_instance_free_state(tac_fmu_instance *instance, void **state);
/* The same as bytes, which another process can take. The first replaces `bytes`. */
tactus_status tac_instance_serialize(tac_fmu_instance *instance, tac_buffer *bytes);
tactus_status tac_instance_deserialize(tac_fmu_instance *instance, tactus_bytes bytes);

tactus_status tac_instance_put_point(tac_fmu_instance *instance, double time, const double *states);
/* Gets the states, the rates or the indicators. */
tactus_status tac_instance_get_vector(tac_fmu_instance *instance, tac_fmi_function function,
                                      double *values, size_t count);
tactus_status tac_instance_complete_step(tac_fmu_instance *instance, bool *wants_event,
                                         bool *ended);
tactus_status tac_instance_update(tac_fmu_instance *instance, tac_fmi2_event_news *news);
/* Updates the discrete states until they settle. `*next_time` is infinite if there is none. */
tactus_status tac_fmu_instance_settle(tac_fmu_instance *instance, double *next_time, bool *ended);

/* clock_calls.c. The last two do nothing if the FMU lacks their functions. */

tactus_status tac_instance_tick(tac_fmu_instance *instance, const tac_variable *clock);
tactus_status tac_instance_ask_clock(tac_fmu_instance *instance, const tac_variable *clock,
                                     bool *is_active);
tactus_status tac_instance_get_interval(tac_fmu_instance *instance, const tac_variable *clock,
                                        double *interval, int *qualifier);
tactus_status tac_instance_set_interval(tac_fmu_instance *instance, const tac_variable *clock,
                                        double interval);
tactus_status tac_instance_get_shift(tac_fmu_instance *instance, const tac_variable *clock,
                                     double *shift);

#endif
