/* The functions of a hybrid kind, each of which calls the method of a Python part. A part's signal
 * ports come before its event ports. */
#include "engine.h"

static PyObject *tuple_of(const double *values, Py_ssize_t count)
{
    PyObject *tuple = PyTuple_New(count);
    for (Py_ssize_t i = 0; tuple && i < count; i++) {
        PyObject *value = PyFloat_FromDouble(values[i]);
        if (!value || PyTuple_SetItem(tuple, i, value) != 0)
            Py_CLEAR(tuple);
    }
    return tuple;
}

static bool read_numbers(PyObject *function, PyObject *given, double *numbers, Py_ssize_t count)
{
    if (!PySequence_Check(given) || PySequence_Size(given) != count) {
        PyErr_Format(PyExc_TypeError, "%R gave %R, and not a sequence of length %zd", function,
                     given, count);
        return false;
    }
    for (Py_ssize_t i = 0; i < count; i++) {
        PyObject *item = PySequence_GetItem(given, i);
        numbers[i] = item ? PyFloat_AsDouble(item) : -1;
        Py_XDECREF(item);
        if (numbers[i] == -1 && PyErr_Occurred())
            return false;
    }
    return true;
}

/* Calls function(model, time, state, inputs, more...), and gives its result. */
static PyObject *call_at(py_model *self, PyObject *function, const tactus_hybrid_point *at,
                         PyObject *more)
{
    self->time = at->time;
    PyObject *time = PyFloat_FromDouble(at->time);
    PyObject *state = time ? tuple_of(at->state, self->kind->states) : NULL;
    PyObject *inputs = state ? tuple_of(at->input, self->kind->signal_inputs) : NULL;
    PyObject *result = inputs ? PyObject_CallFunctionObjArgs(function, self->model, time, state,
                                                             inputs, more, NULL)
                              : NULL;
    Py_XDECREF(time);
    Py_XDECREF(state);
    Py_XDECREF(inputs);
    return result;
}

/* Where C would give NaN, Python raises. The solver may take that point back, so such an exception
 * counts only once the engine asks for it. */
static void keep_trouble(py_model *self)
{
    if (!PyErr_ExceptionMatches(PyExc_ArithmeticError) &&
        !PyErr_ExceptionMatches(PyExc_ValueError)) {
        py_fail(self);
        return;
    }
    PyObject *old = self->trouble;
    self->trouble = py_fetch_exception();
    self->trouble_time = self->time;
    Py_XDECREF(old);
}

static const char *explain(const void *data)
{
    py_model *self = (py_model *)data;
    if (!self->trouble)
        return NULL;
    py_call call = py_enter(NULL);
    self->time = self->trouble_time;
    PyErr_SetObject((PyObject *)Py_TYPE(self->trouble), self->trouble);
    Py_XDECREF(py_take_exception(self));
    py_leave(call);
    return "it has raised an exception";
}

static void evaluate(const tactus_hybrid_point *at, py_function which, double *result,
                     Py_ssize_t count)
{
    py_model *self = (py_model *)at->data;
    py_call call = py_enter(self);
    PyObject *function = self->kind->functions[which];
    PyObject *given = call_at(self, function, at, NULL);
    if (!given || !read_numbers(function, given, result, count)) {
        keep_trouble(self);
        for (Py_ssize_t i = 0; i < count; i++)
            result[i] = NAN;
    }
    Py_XDECREF(given);
    py_leave(call);
}

static const py_kind *kind_at(const tactus_hybrid_point *at)
{
    return ((const py_model *)at->data)->kind;
}

static void derivatives(const tactus_hybrid_point *at, double *result)
{
    evaluate(at, PY_DERIVATIVES, result, kind_at(at)->states);
}

static void signals(const tactus_hybrid_point *at, double *result)
{
    evaluate(at, PY_SIGNALS, result, kind_at(at)->signal_outputs);
}

static void guards(const tactus_hybrid_point *at, double *result)
{
    evaluate(at, PY_GUARDS, result, kind_at(at)->guards);
}

static void on_event(const tactus_hybrid_event *event, tactus_hybrid_context *context)
{
    py_model *self = event->data;
    py_call call = py_enter(self);
    self->context = context;
    const tactus_hybrid_point at = {event->time, event->state, event->input, self};
    PyObject *messages = py_open_inputs(self, event->messages, event->count);
    PyObject *causes = messages
                           ? Py_BuildValue("(NOO)",
                                           PyBytes_FromStringAndSize((const char *)event->crossed,
                                                                     self->kind->guards),
                                           event->timed ? Py_True : Py_False, messages)
                           : NULL;
    PyObject *function = self->kind->functions[PY_ON_EVENT];
    PyObject *state = causes ? call_at(self, function, &at, causes) : NULL;
    if (!state || !read_numbers(function, state, event->state, self->kind->states))
        py_fail(self);
    Py_XDECREF(state);
    Py_XDECREF(causes);
    py_close_inputs(messages);
    self->context = NULL;
    py_leave(call);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the engine fixes the signature. */
static void start(void *data, double *state, tactus_hybrid_context *context)
{
    (void)state;
    py_start(data, context);
    ((py_model *)data)->context = NULL;
}

void py_complete_part(tactus_hybrid_atomic *atomic, const py_kind *kind)
{
#define IF_GIVEN(function, value) (kind->functions[function] != Py_None ? (value) : NULL)
    atomic->data_size = sizeof(py_model);
    atomic->state_count = (size_t)kind->states;
    atomic->guard_count = (size_t)kind->guards;
    atomic->derivatives = IF_GIVEN(PY_DERIVATIVES, derivatives);
    atomic->output = IF_GIVEN(PY_SIGNALS, signals);
    atomic->guards = IF_GIVEN(PY_GUARDS, guards);
    atomic->next_time = IF_GIVEN(PY_ADVANCE, py_advance);
    atomic->on_event = IF_GIVEN(PY_ON_EVENT, on_event);
#undef IF_GIVEN
    atomic->explain = explain;
    atomic->start = start;
    atomic->stop = py_stop;
    atomic->release = py_release;
    atomic->save = py_save;
    atomic->restore = py_restore;
}

void py_record_sample(double time, const double *values, size_t count, void *context)
{
    py_call call = py_enter(NULL);
    Py_ssize_t used = PyByteArray_Size(context);
    if (PyByteArray_Resize(context, used + (Py_ssize_t)((count + 1) * sizeof time)) == 0) {
        char *row = PyByteArray_AsString(context) + used;
        memcpy(row, &time, sizeof time);
        if (count)
            memcpy(row + sizeof time, values, count * sizeof time);
    } else {
        Py_XDECREF(py_take_exception(NULL));
    }
    py_leave(call);
}
