/* Ports, which turn values into an event's bytes and back, and a transition's inputs. */
#include "engine.h"

#include <structmember.h>

/* How values travel. _values.py has the same numbers. */
enum { BY_CODEC, NO_VALUE, AS_DOUBLE, AS_INT64 };

/* A class declares ports that have no owner. Each of its models gets copies, when first asked. */
typedef struct py_port {
    PyObject head;
    PyObject *owner, *name, *codec, *encode, *decode;
    Py_ssize_t index;    /* among all of the owner's ports */
    Py_ssize_t position; /* among its inputs, or its outputs */
    int form;
} py_port;

typedef struct py_inputs {
    PyObject head;
    const py_model *model; /* null once the transition has returned */
    const tactus_devs_message *messages;
    size_t count;
} py_inputs;

static PyTypeObject *port_type, *inputs_type;

py_model *py_running(PyObject *model)
{
    py_model *current = py_this_thread.current;
    if (current && current->model == model)
        return current;
    PyErr_SetString(py_help.not_running,
                    "only a model's own methods may make this call, while a simulator runs them");
    return NULL;
}

static int port_traverse(PyObject *object, visitproc visit, void *arg)
{
    py_port *self = (py_port *)object;
    PyObject *held[] = {(PyObject *)Py_TYPE(object), self->owner, self->codec, self->encode,
                        self->decode};
    for (size_t i = 0; i < sizeof held / sizeof held[0]; i++)
        Py_VISIT(held[i]);
    return 0;
}

static void port_free(PyObject *object)
{
    py_port *self = (py_port *)object;
    PyTypeObject *type = Py_TYPE(object);
    PyObject_GC_UnTrack(object);
    Py_XDECREF(self->owner);
    Py_XDECREF(self->name);
    Py_XDECREF(self->codec);
    Py_XDECREF(self->encode);
    Py_XDECREF(self->decode);
    PyObject_GC_Del(object);
    Py_DECREF((PyObject *)type);
}

static PyObject *port_copy(PyObject *object, PyObject *owner)
{
    const py_port *self = (py_port *)object;
    py_port *copy = (py_port *)PyType_GenericAlloc(Py_TYPE(object), 0);
    if (copy)
        *copy = (py_port){copy->head,
                          Py_NewRef(owner),
                          Py_XNewRef(self->name),
                          Py_XNewRef(self->codec),
                          Py_XNewRef(self->encode),
                          Py_XNewRef(self->decode),
                          self->index,
                          self->position,
                          self->form};
    return (PyObject *)copy;
}

PyObject *py_ports_of(PyObject *model)
{
    PyObject *ports = PyObject_GetAttr(model, py_help.ports_name);
    if (ports != Py_None)
        return ports;
    Py_DECREF(ports);
    PyObject *declared = PyObject_GetAttr(model, py_help.declared_name);
    Py_ssize_t count = declared ? PyTuple_Size(declared) : -1;
    ports = count >= 0 ? PyList_New(count) : NULL;
    for (Py_ssize_t i = 0; ports && i < count; i++) {
        PyObject *port = port_copy(PyTuple_GetItem(declared, i), model);
        if (!port || PyList_SetItem(ports, i, port) != 0)
            Py_CLEAR(ports);
    }
    Py_XDECREF(declared);
    if (ports && PyObject_SetAttr(model, py_help.ports_name, ports) != 0)
        Py_CLEAR(ports);
    return ports;
}

static PyObject *port_get(PyObject *object, PyObject *model, PyObject *type)
{
    (void)type;
    if (!model || model == Py_None)
        return Py_NewRef(object);
    Py_ssize_t index = ((py_port *)object)->index;
    const py_model *current = py_this_thread.current;
    if (current && current->model == model)
        return Py_XNewRef(PyList_GetItem(current->ports, index));
    PyObject *ports = py_ports_of(model);
    PyObject *port = ports ? Py_XNewRef(PyList_GetItem(ports, index)) : NULL;
    Py_XDECREF(ports);
    return port;
}

static int port_set(PyObject *object, PyObject *model, PyObject *value)
{
    (void)value;
    PyErr_Format(PyExc_AttributeError, "%R is a port of %R: keep the state under another name",
                 ((py_port *)object)->name, (PyObject *)Py_TYPE(model));
    return -1;
}

/* The engine fails the run for whatever it refuses. */
static PyObject *emit_bytes(const py_port *self, const py_model *model, double delay,
                            const void *value, size_t size)
{
    size_t position = (size_t)self->position;
    if (model->kind->is_hybrid && (delay != 0 || !model->context))
        return PyErr_Format(py_help.not_running, "a part emits only in on_event, with no delay");
    if (model->kind->is_hybrid)
        (void)tactus_hybrid_emit(model->context, position, value, size);
    else if (delay == 0)
        (void)tactus_devs_emit(model->context, position, value, size);
    else
        (void)tactus_devs_emit_after(model->context, delay, position, value, size);
    Py_RETURN_NONE;
}

static PyObject *emit_value(const py_port *self, double delay, PyObject *value)
{
    const py_model *model = py_running(self->owner);
    if (!model)
        return NULL;
    if (self->form == NO_VALUE && value == Py_None)
        return emit_bytes(self, model, delay, NULL, 0);
    if (self->form == AS_DOUBLE && PyFloat_CheckExact(value))
        return emit_bytes(self, model, delay, &(double){PyFloat_AsDouble(value)}, sizeof(double));
    if (self->form == AS_INT64 && PyLong_CheckExact(value)) {
        int overflow = 0;
        int64_t number = PyLong_AsLongLongAndOverflow(value, &overflow);
        if (!overflow)
            return emit_bytes(self, model, delay, &number, sizeof number);
    }
    PyObject *encoded = PyObject_CallFunctionObjArgs(self->encode, value, NULL), *result = NULL;
    char *bytes;
    Py_ssize_t size;
    if (encoded && PyBytes_AsStringAndSize(encoded, &bytes, &size) == 0)
        result = emit_bytes(self, model, delay, bytes, (size_t)size);
    Py_XDECREF(encoded);
    return result;
}

static PyObject *output_emit(PyObject *self, PyObject *const *arguments, Py_ssize_t count)
{
    if (count > 1)
        return PyErr_Format(PyExc_TypeError, "emit() takes one value, not %zd", count);
    return emit_value((py_port *)self, 0, count ? arguments[0] : Py_None);
}

static PyObject *output_emit_after(PyObject *self, PyObject *arguments)
{
    double delay;
    PyObject *value = Py_None;
    if (!PyArg_ParseTuple(arguments, "d|O:emit_after", &delay, &value))
        return NULL;
    return emit_value((py_port *)self, delay, value);
}

static PyObject *value_of(const py_port *port, const tactus_devs_message *message)
{
    switch (port->form) {
    case NO_VALUE: Py_RETURN_NONE;
    case AS_DOUBLE: return PyFloat_FromDouble(TACTUS_DEVS_VALUE(*message, double));
    case AS_INT64: return PyLong_FromLongLong(TACTUS_DEVS_VALUE(*message, int64_t));
    default: break;
    }
    PyObject *bytes = PyBytes_FromStringAndSize(message->value, message->size);
    PyObject *value = bytes ? PyObject_CallFunctionObjArgs(port->decode, bytes, NULL) : NULL;
    Py_XDECREF(bytes);
    return value;
}

int py_format(char *text, size_t capacity, const void *value, size_t size)
{
    py_call call = py_enter(NULL);
    PyObject *bytes = PyBytes_FromStringAndSize(value, (Py_ssize_t)size);
    PyObject *shown = bytes ? PyObject_CallFunctionObjArgs(py_help.format, bytes, NULL) : NULL;
    if (!shown && call.outer.current)
        py_fail(call.outer.current);
    else if (!shown)
        Py_XDECREF(py_take_exception(NULL));
    int length = snprintf(text, capacity, "%s", shown ? PyBytes_AsString(shown) : "");
    Py_XDECREF(shown);
    Py_XDECREF(bytes);
    py_leave(call);
    return length;
}

/* A view that no model has kept serves the next transition. */
static py_inputs *spare_inputs;

PyObject *py_open_inputs(const py_model *model, const tactus_devs_message *messages, size_t count)
{
    py_inputs *self =
        spare_inputs ? spare_inputs : (py_inputs *)PyType_GenericAlloc(inputs_type, 0);
    spare_inputs = NULL;
    if (self)
        *self = (py_inputs){self->head, model, messages, count};
    return (PyObject *)self;
}

void py_close_inputs(PyObject *inputs)
{
    if (!inputs)
        return;
    ((py_inputs *)inputs)->model = NULL;
    if (Py_REFCNT(inputs) == 1 && !spare_inputs)
        spare_inputs = (py_inputs *)inputs;
    else
        Py_DECREF(inputs);
}

static Py_ssize_t inputs_length(PyObject *object)
{
    const py_inputs *self = (py_inputs *)object;
    if (self->model)
        return (Py_ssize_t)self->count;
    PyErr_SetString(py_help.not_running, "inputs end with their transition: keep list(inputs)");
    return -1;
}

/* The position of one of the model's own inputs; -1, with an exception, for anything else. */
static Py_ssize_t position_of(const py_inputs *self, PyObject *object)
{
    if (inputs_length((PyObject *)self) < 0)
        return -1;
    const py_port *port = (py_port *)object;
    PyObject *inputs = self->model->kind->inputs;
    if (PyObject_TypeCheck(object, port_type) && port->owner == self->model->model &&
        port->position < PyTuple_Size(inputs) &&
        PyLong_AsSsize_t(PyTuple_GetItem(inputs, port->position)) == port->index)
        return port->position;
    PyErr_Format(PyExc_KeyError, "%R is none of this model's inputs", object);
    return -1;
}

static PyObject *inputs_at(PyObject *object, PyObject *port)
{
    const py_inputs *self = (py_inputs *)object;
    Py_ssize_t position = position_of(self, port);
    PyObject *values = position >= 0 ? PyList_New(0) : NULL;
    for (size_t i = 0; values && i < self->count; i++) {
        if (self->messages[i].port != position)
            continue;
        PyObject *value = value_of((py_port *)port, &self->messages[i]);
        if (!value || PyList_Append(values, value) != 0)
            Py_CLEAR(values);
        Py_XDECREF(value);
    }
    return values;
}

static int inputs_contain(PyObject *object, PyObject *port)
{
    const py_inputs *self = (py_inputs *)object;
    Py_ssize_t position = position_of(self, port);
    for (size_t i = 0; position >= 0 && i < self->count; i++)
        if (self->messages[i].port == position)
            return 1;
    return position < 0 ? -1 : 0;
}

static PyObject *inputs_iterate(PyObject *object)
{
    const py_inputs *self = (py_inputs *)object;
    Py_ssize_t count = inputs_length(object);
    PyObject *pairs = count >= 0 ? PyTuple_New(count) : NULL;
    for (Py_ssize_t i = 0; pairs && i < count; i++) {
        PyObject *index = PyTuple_GetItem(self->model->kind->inputs, self->messages[i].port);
        PyObject *port = PyList_GetItem(self->model->ports, PyLong_AsSsize_t(index));
        PyObject *value = port ? value_of((py_port *)port, &self->messages[i]) : NULL;
        PyObject *pair = value ? PyTuple_Pack(2, port, value) : NULL;
        Py_XDECREF(value);
        if (!pair || PyTuple_SetItem(pairs, i, pair) != 0)
            Py_CLEAR(pairs);
    }
    PyObject *iterator = pairs ? PyObject_GetIter(pairs) : NULL;
    Py_XDECREF(pairs);
    return iterator;
}

#define MEMBER(name, type)                                                                         \
    {                                                                                              \
        "_" #name, type, offsetof(py_port, name), 0, NULL                                          \
    }
static PyMemberDef port_members[] = {
    MEMBER(owner, T_OBJECT),      MEMBER(name, T_OBJECT),   MEMBER(codec, T_OBJECT),
    MEMBER(encode, T_OBJECT),     MEMBER(decode, T_OBJECT), MEMBER(index, T_PYSSIZET),
    MEMBER(position, T_PYSSIZET), MEMBER(form, T_INT),      {NULL, 0, 0, 0, NULL}};

static PyMethodDef port_methods[] = {{"_copy", port_copy, METH_O, NULL}, {NULL, NULL, 0, NULL}};

static PyMethodDef output_methods[] = {
    {"emit", (PyCFunction)(void (*)(void))output_emit, METH_FASTCALL, "Emits a copy of the value."},
    {"emit_after", output_emit_after, METH_VARARGS, "Emits a value that arrives `delay` later."},
    {NULL, NULL, 0, NULL}};

static PyTypeObject *add_type(PyObject *module, PyType_Spec spec, PyTypeObject *base)
{
    PyObject *type = PyType_FromSpecWithBases(&spec, (PyObject *)base);
    return type && PyModule_AddType(module, (PyTypeObject *)type) == 0 ? (PyTypeObject *)type
                                                                       : NULL;
}

#define SLOT(name, function)                                                                       \
    {                                                                                              \
        Py_##name, __extension__(void *)(function)                                                 \
    }

int py_add_port_types(PyObject *module)
{
    PyType_Slot port[] = {SLOT(tp_traverse, port_traverse),
                          SLOT(tp_dealloc, port_free),
                          SLOT(tp_descr_get, port_get),
                          SLOT(tp_descr_set, port_set),
                          {Py_tp_members, port_members},
                          {Py_tp_methods, port_methods},
                          {0, NULL}};
    PyType_Slot output[] = {{Py_tp_methods, output_methods}, {0, NULL}};
    PyType_Slot inputs[] = {SLOT(mp_length, inputs_length),
                            SLOT(mp_subscript, inputs_at),
                            SLOT(sq_contains, inputs_contain),
                            SLOT(tp_iter, inputs_iterate),
                            {0, NULL}};
    port_type = add_type(module,
                         (PyType_Spec){"tactus._engine.Port", sizeof(py_port), 0,
                                       Py_TPFLAGS_BASETYPE | Py_TPFLAGS_HAVE_GC, port},
                         NULL);
    if (!port_type ||
        !add_type(module,
                  (PyType_Spec){"tactus._engine.Emitter", 0, 0, Py_TPFLAGS_BASETYPE, output},
                  port_type))
        return -1;
    inputs_type = add_type(module,
                           (PyType_Spec){"tactus._engine.Inputs", sizeof(py_inputs), 0,
                                         Py_TPFLAGS_DISALLOW_INSTANTIATION, inputs},
                           NULL);
    return inputs_type ? 0 : -1;
}
