/* The module's functions. Python gives and takes the engines' objects as addresses. */
#include "engine.h"

#include <errno.h>
#include <signal.h>

_Thread_local py_thread py_this_thread __attribute__((tls_model("initial-exec")));
py_helpers py_help;

static int to_address(PyObject *number, void *result)
{
    *(void **)result = PyLong_AsVoidPtr(number);
    return !PyErr_Occurred();
}

static PyObject *attach(PyObject *module, PyObject *arguments)
{
    (void)module;
    if (!PyArg_ParseTuple(arguments, "OOOOO", &py_help.note_failure, &py_help.save,
                          &py_help.restore, &py_help.format, &py_help.not_running))
        return NULL;
    Py_INCREF(arguments);
    Py_RETURN_NONE;
}

static py_kind *new_kind(py_kind kind, PyObject *functions)
{
    for (Py_ssize_t i = 0; i < PY_FUNCTION_COUNT; i++)
        if (!(kind.functions[i] = PyTuple_GetItem(functions, i)))
            return NULL;
    py_kind *made = malloc(sizeof *made);
    if (!made)
        return (py_kind *)PyErr_NoMemory();
    Py_INCREF(functions);
    Py_INCREF(kind.inputs);
    *made = kind;
    return made;
}

static PyObject *complete_atomic(PyObject *module, PyObject *arguments)
{
    (void)module;
    tactus_devs_atomic *atomic;
    PyObject *functions;
    py_kind given = {0};
    int absolute, has_phase;
    if (!PyArg_ParseTuple(arguments, "O&OOpp", to_address, &atomic, &functions, &given.inputs,
                          &absolute, &has_phase))
        return NULL;
    py_kind *kind = new_kind(given, functions);
    if (!kind)
        return NULL;
    py_complete_atomic(atomic, kind, absolute, has_phase);
    return PyLong_FromVoidPtr(kind);
}

static PyObject *complete_part(PyObject *module, PyObject *arguments)
{
    (void)module;
    tactus_hybrid_atomic *atomic;
    PyObject *functions;
    py_kind given = {.is_hybrid = true};
    if (!PyArg_ParseTuple(arguments, "O&OOnnnn", to_address, &atomic, &functions, &given.inputs,
                          &given.states, &given.signal_inputs, &given.signal_outputs,
                          &given.guards))
        return NULL;
    py_kind *kind = new_kind(given, functions);
    if (!kind)
        return NULL;
    py_complete_part(atomic, kind);
    return PyLong_FromVoidPtr(kind);
}

static PyObject *add(PyObject *module, PyObject *arguments)
{
    (void)module;
    tactus_devs_model *parent, *added;
    const char *name;
    void *atomic;
    double *initial = NULL;
    py_model state = {0};
    if (!PyArg_ParseTuple(arguments, "O&sOO&O&|O&", to_address, &parent, &name, &state.model,
                          to_address, &atomic, to_address, &state.kind, to_address, &initial) ||
        !(state.ports = py_ports_of(state.model)))
        return NULL;
    tactus_status status =
        state.kind->is_hybrid
            ? tactus_hybrid_add_atomic(parent, name, atomic, &state, initial, &added)
            : tactus_devs_add_atomic(parent, name, atomic, &state, &added);
    if (status != TACTUS_OK) {
        Py_DECREF(state.ports);
        return PyLong_FromLong(-(long)status);
    }
    Py_INCREF(state.model);
    return PyLong_FromVoidPtr(added);
}

static PyObject *couple(PyObject *module, PyObject *arguments)
{
    (void)module;
    tactus_devs_model *coupled, *from, *to;
    const char *from_port, *to_port;
    if (!PyArg_ParseTuple(arguments, "O&O&sO&s", to_address, &coupled, to_address, &from,
                          &from_port, to_address, &to, &to_port))
        return NULL;
    return PyLong_FromLong(tactus_devs_couple_models(coupled, from, from_port, to, to_port));
}

static PyObject *ports_of(PyObject *module, PyObject *model)
{
    (void)module;
    return py_ports_of(model);
}

/* Python only notes a signal, which a run of C models would never come to look at. */
static tactus_devs_simulator *interruptible;
static struct sigaction python_action;
static volatile sig_atomic_t was_interrupted;

static void interrupt(int number)
{
    was_interrupted = true;
    tactus_devs_pause(interruptible); /* NOLINT(bugprone-signal-handler): it sets a flag */
    python_action.sa_handler(number);
}

static bool catch_interrupt(tactus_devs_simulator *simulator)
{
    if (interruptible || sigaction(SIGINT, NULL, &python_action) != 0 ||
        (python_action.sa_flags & SA_SIGINFO) || python_action.sa_handler == SIG_DFL ||
        python_action.sa_handler == SIG_IGN)
        return false;
    struct sigaction action = python_action;
    action.sa_handler = interrupt;
    interruptible = simulator;
    was_interrupted = false;
    return sigaction(SIGINT, &action, NULL) == 0;
}

/* A run that never waits keeps the interpreter's lock, and saves taking it for each call. */
static PyThreadState *enter_engine(bool waits)
{
    py_this_thread.engine_holds = !waits;
    return waits ? PyEval_SaveThread() : NULL;
}

static void leave_engine(PyThreadState *thread)
{
    py_this_thread.engine_holds = false;
    if (thread)
        PyEval_RestoreThread(thread);
}

static PyObject *run(PyObject *module, PyObject *arguments)
{
    (void)module;
    tactus_devs_simulator *simulator;
    double until;
    int waits, is_main_thread;
    if (!PyArg_ParseTuple(arguments, "O&dpp", to_address, &simulator, &until, &waits,
                          &is_main_thread))
        return NULL;
    bool catches = is_main_thread && catch_interrupt(simulator);
    PyThreadState *thread = enter_engine(waits);
    tactus_status status = tactus_devs_run(simulator, until);
    leave_engine(thread);
    if (catches) {
        (void)sigaction(SIGINT, &python_action, NULL);
        interruptible = NULL;
    }
    return Py_BuildValue("iO", status, catches && was_interrupted ? Py_True : Py_False);
}

static PyObject *run_program(PyObject *module, PyObject *arguments)
{
    (void)module;
    tactus_devs_model *model;
    tactus_devs_program *program;
    char **argv;
    int argc, waits;
    if (!PyArg_ParseTuple(arguments, "O&O&iO&p", to_address, &model, to_address, &program, &argc,
                          to_address, &argv, &waits))
        return NULL;
    PyThreadState *thread = enter_engine(waits);
    int status = tactus_devs_main(model, program, argc, argv);
    leave_engine(thread);
    return PyLong_FromLong(status);
}

static PyObject *name_program(PyObject *module, PyObject *name)
{
    (void)module;
    static char kept[256];
    const char *text = PyBytes_AsString(name);
    if (!text)
        return NULL;
    (void)snprintf(kept, sizeof kept, "%s", text);
    program_invocation_short_name = kept;
    Py_RETURN_NONE;
}

static PyObject *flush(PyObject *module, PyObject *unused)
{
    (void)module, (void)unused;
    (void)fflush(stdout);
    Py_RETURN_NONE;
}

static PyObject *context(PyObject *module, PyObject *model)
{
    (void)module;
    const py_model *self = py_running(model);
    return self ? PyLong_FromVoidPtr(self->context) : NULL;
}

static PyObject *now(PyObject *module, PyObject *model)
{
    (void)module;
    const py_model *self = py_running(model);
    return self ? PyFloat_FromDouble(tactus_devs_now(self->context)) : NULL;
}

static PyObject *uniform(PyObject *module, PyObject *model)
{
    (void)module;
    const py_model *self = py_running(model);
    return self ? PyFloat_FromDouble(tactus_devs_uniform(self->context)) : NULL;
}

static PyObject *exponential(PyObject *module, PyObject *model)
{
    (void)module;
    const py_model *self = py_running(model);
    return self ? PyFloat_FromDouble(tactus_devs_exponential(self->context, 1)) : NULL;
}

#define FUNCTION(name, flags)                                                                      \
    {                                                                                              \
#name, name, flags, NULL                                                                   \
    }
static PyMethodDef functions[] = {FUNCTION(attach, METH_VARARGS),
                                  FUNCTION(complete_atomic, METH_VARARGS),
                                  FUNCTION(complete_part, METH_VARARGS),
                                  FUNCTION(add, METH_VARARGS),
                                  FUNCTION(couple, METH_VARARGS),
                                  FUNCTION(ports_of, METH_O),
                                  FUNCTION(run, METH_VARARGS),
                                  FUNCTION(run_program, METH_VARARGS),
                                  FUNCTION(name_program, METH_O),
                                  FUNCTION(flush, METH_NOARGS),
                                  FUNCTION(context, METH_O),
                                  FUNCTION(now, METH_O),
                                  FUNCTION(uniform, METH_O),
                                  FUNCTION(exponential, METH_O),
                                  {NULL, NULL, 0, NULL}};

static struct PyModuleDef definition = {.m_base = PyModuleDef_HEAD_INIT,
                                        .m_name = "tactus._engine",
                                        .m_size = -1,
                                        .m_methods = functions};

PyMODINIT_FUNC PyInit__engine(void);

PyMODINIT_FUNC PyInit__engine(void)
{
    py_help.ports_name = PyUnicode_InternFromString("_own_ports");
    py_help.declared_name = PyUnicode_InternFromString("_declared_ports");
    py_help.phase_name = PyUnicode_InternFromString("phase");
    py_help.started_name = PyUnicode_InternFromString("_has_started");
    PyObject *module = PyErr_Occurred() ? NULL : PyModule_Create(&definition);
    if (module && (py_add_port_types(module) != 0 ||
                   PyModule_AddIntConstant(module, "FORMAT", (long)py_format) != 0 ||
                   PyModule_AddIntConstant(module, "RECORD_SAMPLE", (long)py_record_sample) != 0))
        Py_CLEAR(module);
    return module;
}
