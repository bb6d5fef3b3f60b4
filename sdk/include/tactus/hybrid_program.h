/* A whole program for a hybrid model: its command line, its run and its exit status. */
#ifndef TACTUS_HYBRID_PROGRAM_H
#define TACTUS_HYBRID_PROGRAM_H

#include <tactus/hybrid_simulator.h>

TACTUS_BEGIN_DECLARATIONS

/* A number that the command line may set, as --NAME VALUE. */
typedef struct tactus_hybrid_parameter {
    const char *name;   /* null ends a list */
    const char *symbol; /* this and the next are for --help, and may be null */
    const char *help;
    double *value;      /* holds the default */
    double least, most; /* if both are zero, any finite number will do */
} tactus_hybrid_parameter;

/* Set `size` to sizeof the struct. Zero in any other field but `build` means its default. */
typedef struct tactus_hybrid_program {
    size_t size;
    const char *summary; /* for --help */
    const tactus_hybrid_parameter *parameters;
    /* Makes the model, once the parameters are set. The program frees it. */
    tactus_devs_model *(*build)(void *context);
    const tactus_hybrid_options *options; /* which the command line may override */
    double until; /* default: the federation's end time; with none, --until is required */
    /* Prints a finished run's results: as one JSON object a line if `json` is set. Each half of a
     * federated run calls it. It is not called if a CSV file goes to standard output. */
    void (*report)(tactus_hybrid_simulator *simulator, const tactus_devs_model *model, bool json,
                   void *context);
    void *context;
    /* The relative tolerance if CVODE is chosen and none is given. Unlike the one in `options`, it
     * gets no warning under RK4. */
    double cvode_tolerance;
} tactus_hybrid_program;

/* Reads a command line (see --help), runs the model, prints any failure, and returns the exit
 * status. With --federated it starts an executive, and forks a process for the DEVS part, so call
 * it before starting any thread. If $TACTUS_NAME is set, as under `tactus run`, it is a federate:
 * the half of that name ("continuous" or "discrete"), or else the whole model. */
TACTUS_API int tactus_hybrid_main(const tactus_hybrid_program *program, int argc, char **argv);

TACTUS_END_DECLARATIONS

#endif
