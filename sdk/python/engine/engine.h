/* The extension tactus._engine: the calls from the DEVS and hybrid engines into Python models, and
 * those that a model makes for every event. All else goes through cffi. _engine.pyi describes it.
 */
#ifndef PY_ENGINE_H
#define PY_ENGINE_H

#define Py_LIMITED_API 0x030b0000
#include <Python.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tactus/devs.h>
#include <tactus/hybrid.h>

/* The functions of a class, in the order of the tuple that Python gives. */
typedef enum py_function {
    PY_START,
    PY_STOP,
    PY_ADVANCE,
    PY_OUTPUT,
    PY_INTERNAL,
    PY_EXTERNAL,
    PY_CONFLUENT,
    PY_RESTRUCTURE,
    PY_DERIVATIVES,
    PY_SIGNALS,
    PY_GUARDS,
    PY_ON_EVENT,
    PY_FUNCTION_COUNT
} py_function;

/* What the models of one class share. Python keeps it for as long as the process lives. */
typedef struct py_kind {
    PyObject *functions[PY_FUNCTION_COUNT]; /* None where the class has none */
    PyObject *inputs;                       /* a tuple: where each is among all the ports */
    bool is_hybrid;
    Py_ssize_t states, signal_inputs, signal_outputs, guards;
} py_kind;

/* The state that an engine keeps for a Python model. The initial one owns `model` and `ports`, and
 * a run's copy owns the rest. */
typedef struct py_model {
    PyObject *model, *ports;
    const py_kind *kind;
    void *context;   /* a hybrid part has one only in `start` and `on_event` */
    PyObject *saved; /* between the call that measures a save and the one that writes it */
    double time;     /* of a hybrid part's last call */
    /* What that part has last raised where the solver evaluated it, and when. */
    PyObject *trouble;
    double trouble_time;
} py_model;

typedef struct py_thread {
    py_model *current; /* whose function is running */
    bool engine_holds; /* an engine is running, and has kept the interpreter's lock */
} py_thread;

extern _Thread_local py_thread py_this_thread __attribute__((tls_model("initial-exec")));

/* One call from an engine into Python. */
typedef struct py_call {
    py_thread *thread;
    py_thread outer;
    PyGILState_STATE lock;
} py_call;

/* Python code may let go of the lock and call an engine again, so `engine_holds` is off in it. */
static inline py_call py_enter(const void *state)
{
    py_thread *thread = &py_this_thread;
    py_call call = {thread, *thread, PyGILState_LOCKED};
    if (!call.outer.engine_holds)
        call.lock = PyGILState_Ensure();
    *thread = (py_thread){(py_model *)state, false};
    return call;
}

static inline void py_leave(py_call call)
{
    *call.thread = call.outer;
    if (!call.outer.engine_holds)
        PyGILState_Release(call.lock);
}

/* Python's side: set once, by `attach`. */
typedef struct py_helpers {
    PyObject *note_failure, *save, *restore, *format, *not_running;
    PyObject *ports_name, *declared_name, *phase_name, *started_name;
} py_helpers;

extern py_helpers py_help;

/* atomic.c */
/* Clears the exception that is set, and gives it. */
PyObject *py_fetch_exception(void);
/* Hands the exception that is set to Python, and gives the text for the run's message, or null. */
PyObject *py_take_exception(const py_model *self);
/* Fails the run with the exception that is set. */
void py_fail(py_model *self);
/* Drops a function's result, or fails the run if there is none. */
void py_check(py_model *self, PyObject *result);
double py_advance(const void *state);
void py_start(py_model *self, void *context);
void py_stop(void *state);
void py_release(void *state);
tactus_devs_save py_save;
tactus_devs_restore py_restore;
/* Fills in the functions of a kind whose name and ports are set. */
void py_complete_atomic(tactus_devs_atomic *atomic, const py_kind *kind, bool absolute, bool phase);

/* continuous.c */
void py_complete_part(tactus_hybrid_atomic *atomic, const py_kind *kind);
/* An `on_sample` whose context is a bytearray, to which it appends the time and the values. */
void py_record_sample(double time, const double *values, size_t count, void *context);

/* ports.c */
int py_add_port_types(PyObject *module);
/* A new reference to the list of a model's own ports, which is made at the first call. */
PyObject *py_ports_of(PyObject *model);
/* A view of a transition's inputs, which py_close_inputs ends and drops. */
PyObject *py_open_inputs(const py_model *model, const tactus_devs_message *messages, size_t count);
void py_close_inputs(PyObject *inputs);
tactus_devs_format py_format;
/* The state of `model` if one of its functions is running; otherwise null, with an exception. */
py_model *py_running(PyObject *model);

#endif
