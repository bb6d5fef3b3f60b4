/* The functions of a DEVS kind, each of which calls the method of a Python model. */
#include "engine.h"

/* Python 3.11 has this too, though the stable ABI names it only from 3.12 on. */
PyAPI_FUNC(PyObject *) PyObject_Vectorcall(PyObject *, PyObject *const *, size_t, PyObject *);

/* Calls a method with the arguments before the null. */
#define CALL(self, function, ...)                                                                  \
    PyObject_Vectorcall((self)->kind->functions[function],                                         \
                        (PyObject *[]){(self)->model, __VA_ARGS__},                                \
                        sizeof((PyObject *[]){__VA_ARGS__}) / sizeof(PyObject *), NULL)

PyObject *py_fetch_exception(void)
{
    PyObject *type, *error, *traceback;
    PyErr_Fetch(&type, &error, &traceback);
    PyErr_NormalizeException(&type, &error, &traceback);
    if (traceback)
        PyException_SetTraceback(error, traceback);
    Py_XDECREF(type);
    Py_XDECREF(traceback);
    return error;
}

PyObject *py_take_exception(const py_model *self)
{
    PyObject *error = py_fetch_exception();
    double time = !self ? NAN : self->kind->is_hybrid ? self->time : tactus_devs_now(self->context);
    PyObject *text = PyObject_CallFunction(py_help.note_failure, "OOd", error,
                                           self ? self->model : Py_None, time);
    if (!text)
        PyErr_WriteUnraisable(error);
    Py_XDECREF(error);
    return text;
}

void py_fail(py_model *self)
{
    PyObject *text = py_take_exception(self);
    const char *cause = text ? PyBytes_AsString(text) : "it has raised an exception";
    if (self->kind->is_hybrid)
        tactus_hybrid_fail(self->context, "%s", cause);
    else
        tactus_devs_fail(self->context, "%s", cause);
    Py_XDECREF(text);
}

void py_check(py_model *self, PyObject *result)
{
    if (result)
        Py_DECREF(result);
    else
        py_fail(self);
}

double py_advance(const void *state)
{
    py_model *self = (py_model *)state;
    py_call call = py_enter(self);
    PyObject *result = CALL(self, PY_ADVANCE, NULL);
    double advance = result ? PyFloat_AsDouble(result) : -1;
    if (advance == -1 && PyErr_Occurred()) {
        if (result)
            PyErr_Format(PyExc_TypeError, "%R gave %R, and not a time",
                         self->kind->functions[PY_ADVANCE], result);
        py_fail(self);
        advance = NAN;
    }
    Py_XDECREF(result);
    py_leave(call);
    return advance;
}

/* Other libraries' models return their outputs or their next state. Here that would be lost. */
static inline void check_none(py_model *self, py_function function, PyObject *result)
{
    if (result && result != Py_None) {
        PyErr_Format(PyExc_TypeError, "%R gave %R, but must give None: %s",
                     self->kind->functions[function], result,
                     function == PY_OUTPUT ? "call emit() on an output"
                                           : "change the model's attributes");
        Py_CLEAR(result);
    }
    py_check(self, result);
}

static inline void call_plain(py_model *self, py_function function)
{
    py_call call = py_enter(self);
    check_none(self, function, CALL(self, function, NULL));
    py_leave(call);
}

static void lambda(const void *state, tactus_devs_context *context)
{
    (void)context;
    call_plain((py_model *)state, PY_OUTPUT);
}

static void delta_int(void *state, tactus_devs_context *context)
{
    (void)context;
    call_plain(state, PY_INTERNAL);
}

static void delta_ext(void *state, double elapsed, const tactus_devs_message *messages,
                      size_t count, tactus_devs_context *context)
{
    (void)context;
    py_model *self = state;
    py_call call = py_enter(self);
    PyObject *time = PyFloat_FromDouble(elapsed);
    PyObject *inputs = time ? py_open_inputs(self, messages, count) : NULL;
    check_none(self, PY_EXTERNAL, inputs ? CALL(self, PY_EXTERNAL, time, inputs, NULL) : NULL);
    py_close_inputs(inputs);
    Py_XDECREF(time);
    py_leave(call);
}

static void delta_con(void *state, const tactus_devs_message *messages, size_t count,
                      tactus_devs_context *context)
{
    (void)context;
    py_model *self = state;
    py_call call = py_enter(self);
    PyObject *inputs = py_open_inputs(self, messages, count);
    check_none(self, PY_CONFLUENT, inputs ? CALL(self, PY_CONFLUENT, inputs, NULL) : NULL);
    py_close_inputs(inputs);
    py_leave(call);
}

static void restructure(void *state, tactus_devs_model *network, tactus_devs_context *context)
{
    (void)network, (void)context;
    call_plain(state, PY_RESTRUCTURE);
}

void py_start(py_model *self, void *context)
{
    self->context = context;
    py_call call = py_enter(self);
    if (PyObject_SetAttr(self->model, py_help.started_name, Py_True) != 0)
        py_fail(self);
    else if (self->kind->functions[PY_START] != Py_None)
        check_none(self, PY_START, CALL(self, PY_START, NULL));
    py_leave(call);
}

static void start(void *state, tactus_devs_context *context)
{
    py_start(state, context);
}

void py_stop(void *state)
{
    py_model *self = state;
    if (self->kind->functions[PY_STOP] != Py_None)
        call_plain(self, PY_STOP);
    if (self->saved || self->trouble) {
        py_call call = py_enter(NULL);
        Py_CLEAR(self->saved);
        Py_CLEAR(self->trouble);
        py_leave(call);
    }
}

static void stop(void *state, tactus_devs_context *context)
{
    (void)context;
    py_stop(state);
}

void py_release(void *state)
{
    py_model *self = state;
    py_call call = py_enter(NULL);
    Py_CLEAR(self->model);
    Py_CLEAR(self->ports);
    py_leave(call);
}

/* Every name is kept, since the verifier may keep it over the next transition. */
static const char *phase(const void *state)
{
    static PyObject *known;
    py_model *self = (py_model *)state;
    py_call call = py_enter(self);
    PyObject *value = PyObject_GetAttr(self->model, py_help.phase_name);
    PyObject *text = value ? PyObject_Str(value) : NULL;
    known = known ? known : PyDict_New();
    PyObject *kept =
        text && known ? PyObject_CallMethod(known, "setdefault", "OO", text, text) : NULL;
    const char *name = kept ? PyUnicode_AsUTF8AndSize(kept, NULL) : NULL;
    if (!name)
        py_fail(self);
    Py_XDECREF(kept);
    Py_XDECREF(text);
    Py_XDECREF(value);
    py_leave(call);
    return name ? name : "";
}

size_t py_save(const void *state, void *bytes, size_t capacity)
{
    py_model *self = (py_model *)state;
    py_call call = py_enter(self);
    if (!bytes || !self->saved) {
        Py_XDECREF(self->saved);
        self->saved = PyObject_CallFunctionObjArgs(py_help.save, self->model, NULL);
    }
    size_t size = self->saved ? (size_t)PyBytes_Size(self->saved) : 0;
    if (!self->saved) {
        py_fail(self);
    } else if (bytes && size <= capacity) {
        memcpy(bytes, PyBytes_AsString(self->saved), size);
        Py_CLEAR(self->saved);
    }
    py_leave(call);
    return size;
}

bool py_restore(void *state, const void *bytes, size_t size)
{
    py_model *self = state;
    py_call call = py_enter(self);
    PyObject *saved = PyBytes_FromStringAndSize(bytes, (Py_ssize_t)size);
    PyObject *result =
        saved ? PyObject_CallFunctionObjArgs(py_help.restore, self->model, saved, NULL) : NULL;
    bool restored = result != NULL;
    py_check(self, result);
    Py_XDECREF(saved);
    py_leave(call);
    return restored;
}

void py_complete_atomic(tactus_devs_atomic *atomic, const py_kind *kind, bool absolute,
                        bool has_phase)
{
#define IF_GIVEN(function, value) (kind->functions[function] != Py_None ? (value) : NULL)
    atomic->state_size = sizeof(py_model);
    *(absolute ? &atomic->next_time : &atomic->ta) = IF_GIVEN(PY_ADVANCE, py_advance);
    atomic->lambda = IF_GIVEN(PY_OUTPUT, lambda);
    atomic->delta_int = IF_GIVEN(PY_INTERNAL, delta_int);
    atomic->delta_ext = IF_GIVEN(PY_EXTERNAL, delta_ext);
    atomic->delta_con = IF_GIVEN(PY_CONFLUENT, delta_con);
    atomic->restructure = IF_GIVEN(PY_RESTRUCTURE, restructure);
#undef IF_GIVEN
    atomic->phase = has_phase ? phase : NULL;
    atomic->start = start;
    atomic->stop = stop;
    atomic->release = py_release;
    atomic->save = py_save;
    atomic->restore = py_restore;
}
