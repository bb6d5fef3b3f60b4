/* The part of FMI's binary interface that Tactus calls, declared from the specifications of 2.0 and
 * 3.0. A status is an int, and an instance is a plain pointer. FMI 2.0's Boolean is an int too. */
#ifndef TAC_FMI_ABI_H
#define TAC_FMI_ABI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TAC_FMI_OK,
    TAC_FMI_WARNING,
    TAC_FMI_DISCARD,
    TAC_FMI_ERROR,
    TAC_FMI_FATAL,
    TAC_FMI_PENDING
};

/* Alike in both versions. */
typedef int tac_fmi_change_mode(void *instance);
typedef void tac_fmi_free(void *instance);
typedef int tac_fmi_set_state(void *instance, void *state);
typedef int tac_fmi_make_or_free_state(void *instance, void **state);
typedef int tac_fmi_measure_state(void *instance, void *state, size_t *size);
typedef int tac_fmi_pack_state(void *instance, void *state, void *bytes, size_t size);
typedef int tac_fmi_unpack_state(void *instance, const void *bytes, size_t size, void **state);
typedef int tac_fmi_set_time(void *instance, double time);
typedef int tac_fmi_set_vector(void *instance, const double *values, size_t count);
typedef int tac_fmi_get_vector(void *instance, double *values, size_t count);

enum { TAC_FMI2_MODEL_EXCHANGE, TAC_FMI2_CO_SIMULATION };
enum { TAC_FMI2_LAST_SUCCESSFUL_TIME = 2, TAC_FMI2_TERMINATED = 3 };

typedef struct tac_fmi2_callbacks {
    void (*log)(void *environment, const char *instance_name, int status, const char *category,
                const char *format, ...);
    void *(*allocate)(size_t count, size_t size);
    void (*release)(void *memory);
    void (*step_finished)(void *environment, int status);
    void *environment;
} tac_fmi2_callbacks;

typedef struct tac_fmi2_event_news {
    int again, terminate, nominals_changed, states_changed, has_next_time;
    double next_time;
} tac_fmi2_event_news;

typedef void *tac_fmi2_instantiate(const char *name, int kind, const char *guid,
                                   const char *resources_uri, const tac_fmi2_callbacks *callbacks,
                                   int visible, int logging);
typedef int tac_fmi2_set_logging(void *instance, int on, size_t count,
                                 const char *const *categories);
typedef int tac_fmi2_setup(void *instance, int has_tolerance, double tolerance, double start,
                           int has_stop, double stop);
/* A getter or a setter, of whichever type. */
typedef int tac_fmi2_access(void *instance, const unsigned *references, size_t count, void *values);
typedef int tac_fmi2_step(void *instance, double time, double step, int no_return);
typedef int tac_fmi2_ask(void *instance, int question, void *answer);
typedef int tac_fmi2_update(void *instance, tac_fmi2_event_news *news);
typedef int tac_fmi2_complete(void *instance, int no_return, int *wants_event, int *terminate);

typedef void tac_fmi3_log(void *environment, int status, const char *category, const char *message);
typedef void *tac_fmi3_instantiate_exchange(const char *name, const char *token,
                                            const char *resources, bool visible, bool logging,
                                            void *environment, tac_fmi3_log *log);
typedef void *tac_fmi3_instantiate_stepper(const char *name, const char *token,
                                           const char *resources, bool visible, bool logging,
                                           bool uses_event_mode, bool may_return_early,
                                           const uint32_t *intermediates, size_t intermediate_count,
                                           void *environment, tac_fmi3_log *log,
                                           void (*intermediate_update)(void));
typedef int tac_fmi3_set_logging(void *instance, bool on, size_t count,
                                 const char *const *categories);
typedef int tac_fmi3_initialize(void *instance, bool has_tolerance, double tolerance, double start,
                                bool has_stop, double stop);
typedef int tac_fmi3_access(void *instance, const uint32_t *references, size_t count, void *values,
                            size_t value_count);
typedef int tac_fmi3_access_binary(void *instance, const uint32_t *references, size_t count,
                                   size_t *sizes, const void **values, size_t value_count);
typedef int tac_fmi3_step(void *instance, double time, double step, bool no_return,
                          bool *wants_event, bool *terminate, bool *returned_early,
                          double *reached);
typedef int tac_fmi3_update(void *instance, bool *again, bool *terminate, bool *nominals_changed,
                            bool *states_changed, bool *has_next_time, double *next_time);
enum { TAC_FMI3_INTERVAL_UNKNOWN, TAC_FMI3_INTERVAL_UNCHANGED, TAC_FMI3_INTERVAL_CHANGED };
/* Gets or sets a clock's state, interval or shift. */
typedef int tac_fmi3_access_clock(void *instance, const uint32_t *references, size_t count,
                                  void *values);
typedef int tac_fmi3_get_interval(void *instance, const uint32_t *references, size_t count,
                                  double *intervals, int *qualifiers);
typedef int tac_fmi3_complete(void *instance, bool no_return, bool *wants_event, bool *terminate);

#endif
