/* The extension tactus._traffic. Sending and receiving messages are most of a run, and through cffi
 * each costs several times as much. _traffic.pyi describes the module. */
#define Py_LIMITED_API 0x030b0000
#include <Python.h>

#include <endian.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>
#include <tactus/tactus.h>

/* clang-format off */
#define ALL_NAMES(X) \
    X(_address) X(_handlers) X(_known) X(_session) X(_stop) X(by_id) X(by_name) X(encode) \
    X(federates) X(handler) X(interactions) X(name) X(number) X(objects) X(receive_interaction) \
    X(reflect_attribute_values) X(_describe_carriage) X(decode) X(most_bytes) X(pack)
/* clang-format on */
#define DECLARE(text) PyObject *text; /* NOLINT(bugprone-macro-parentheses) */

/* Set once, at import. */
static struct {
    ALL_NAMES(DECLARE)
} names;
static PyObject *retraction_type, *orders;

/* A dataclass of messages, whose slots are filled from here: its __init__ would take longer than
 * all the rest of a delivery. */
typedef struct message_type {
    PyTypeObject *type;
    PyObject *slots;    /* a tuple of their descriptors: those that are given, then the others */
    PyObject *defaults; /* a tuple, for those others */
} message_type;

static message_type interaction_type, reflection_type;

/* The references that one call holds. After a failure, with its exception set, all steps give null.
 */
enum { MOST_HELD = 24 };
typedef struct held {
    PyObject *items[MOST_HELD];
    size_t count;
} held;

static PyObject *hold(held *self, PyObject *object)
{
    if (object)
        self->items[self->count++] = object;
    return object;
}

static void release(held *self)
{
    while (self->count)
        Py_DECREF(self->items[--self->count]);
}

#define STEP(self, call) (PyErr_Occurred() ? NULL : hold(self, call))
#define FIELD(self, owner, text) STEP(self, PyObject_GetAttr(owner, names.text))

static PyObject *item_at(PyObject *cache, unsigned long number)
{
    PyObject *key = PyLong_FromUnsignedLong(number);
    PyObject *item = key ? PyObject_GetItem(cache, key) : NULL;
    Py_XDECREF(key);
    return item;
}

static PyObject *bytes_of(const void *data, size_t size)
{
    return PyBytes_FromStringAndSize(data, (Py_ssize_t)size);
}

static PyObject *time_of(tactus_time time)
{
    if (time.type == TACTUS_TIME_FLOAT64)
        return PyFloat_FromDouble(time.f64 < DBL_MAX ? time.f64 : HUGE_VAL);
    if (time.type == TACTUS_TIME_INT64)
        return time.i64 < INT64_MAX ? PyLong_FromLongLong(time.i64) : PyFloat_FromDouble(HUGE_VAL);
    return Py_NewRef(Py_None);
}

static PyObject *retraction_of(tactus_retraction handle)
{
    if (!handle.id)
        return Py_NewRef(Py_None);
    return PyObject_CallFunction(retraction_type, "IK", handle.sender.id,
                                 (unsigned long long)handle.id);
}

static PyObject *name_of(tactus_federate *federate, tactus_object object)
{
    const char *name;
    /* The holder of a shared federate's lock may be waiting for the interpreter's. */
    PyThreadState *thread = PyEval_SaveThread();
    tactus_lock_federate(federate);
    bool found = tactus_get_object_instance_name(federate, object, &name) == TACTUS_OK;
    char *copy = strdup(found ? name : tactus_error_message(federate));
    tactus_unlock_federate(federate);
    PyEval_RestoreThread(thread);
    if (!copy)
        return PyErr_NoMemory();
    PyObject *text = found ? PyUnicode_DecodeUTF8(copy, (Py_ssize_t)strlen(copy), "surrogateescape")
                           : PyErr_Format(PyExc_LookupError, "%s", copy);
    free(copy);
    return text;
}

static void add_value(PyObject *encoded, PyObject *members, uint32_t id, tactus_bytes value)
{
    held own = {.count = 0};
    PyObject *member = STEP(&own, item_at(members, id));
    PyObject *name = FIELD(&own, member, name);
    PyObject *data = STEP(&own, bytes_of(value.data, value.size));
    PyObject *pair = STEP(&own, PyTuple_Pack(2, member, data));
    if (pair)
        PyDict_SetItem(encoded, name, pair);
    release(&own);
}

/* The few messages that are best effort or have regions are finished in Python. */
static void add_carriage(PyObject *session, PyObject *message, const tactus_interaction *head)
{
    held own = {.count = 0};
    PyObject *kind = STEP(&own, PyLong_FromLong(head->transportation));
    PyObject *regions =
        STEP(&own, bytes_of(head->regions, head->region_count * sizeof *head->regions));
    (void)STEP(&own, PyObject_CallMethodObjArgs(session, names._describe_carriage, message, kind,
                                                regions, NULL));
    release(&own);
}

static PyObject *new_message(const message_type *kind, PyObject *const *given)
{
    Py_ssize_t count = PyTuple_Size(kind->slots), first = count - PyTuple_Size(kind->defaults);
    descrsetfunc set = __extension__(descrsetfunc)
        PyType_GetSlot(Py_TYPE(PyTuple_GetItem(kind->slots, 0)), Py_tp_descr_set);
    PyObject *message = PyType_GenericAlloc(kind->type, 0);
    for (Py_ssize_t i = 0; message && i < count; i++)
        if (set(PyTuple_GetItem(kind->slots, i), message,
                i < first ? given[i] : PyTuple_GetItem(kind->defaults, i - first)) != 0)
            Py_CLEAR(message);
    return message;
}

/* `head` has what both kinds share. `reflection` is null for an interaction. */
static void hand_over(held *own, tactus_federate *federate, const tactus_interaction *head,
                      const tactus_reflection *reflection, PyObject *callbacks, PyObject *session)
{
    PyObject *catalogue = FIELD(own, session, _known);
    PyObject *tree =
        reflection ? FIELD(own, catalogue, objects) : FIELD(own, catalogue, interactions);
    PyObject *classes = FIELD(own, tree, by_id);
    PyObject *known = STEP(own, item_at(classes, head->interaction_class.id));
    PyObject *handler = FIELD(own, known, handler);
    if (handler == Py_None) {
        PyObject *handlers = FIELD(own, callbacks, _handlers);
        handler = STEP(own, PyObject_GetItem(handlers, reflection ? names.reflect_attribute_values
                                                                  : names.receive_interaction));
    }
    if (handler == Py_None)
        return;
    PyObject *members = FIELD(own, known, by_id);
    PyObject *encoded = STEP(own, PyDict_New());
    for (size_t i = 0; i < head->count; i++) {
        if (reflection)
            add_value(encoded, members, reflection->values[i].attribute.id,
                      (tactus_bytes){reflection->values[i].data, reflection->values[i].size});
        else
            add_value(encoded, members, head->values[i].parameter.id,
                      (tactus_bytes){head->values[i].data, head->values[i].size});
    }
    PyObject *time = STEP(own, time_of(head->time));
    PyObject *federates = FIELD(own, catalogue, federates);
    PyObject *sender = STEP(own, item_at(federates, head->sender.id));
    PyObject *sent = STEP(own, item_at(orders, head->sent_order));
    PyObject *received = STEP(own, item_at(orders, head->received_order));
    PyObject *tag = STEP(own, bytes_of(head->user_tag.data, head->user_tag.size));
    PyObject *retraction = STEP(own, retraction_of(head->retraction));
    PyObject *class_name = FIELD(own, known, name);
    PyObject *subject = reflection ? STEP(own, name_of(federate, reflection->object)) : class_name;
    PyObject *fields[] = {encoded, time,       sender,  sent,      received,
                          tag,     retraction, subject, class_name};
    PyObject *message =
        STEP(own, new_message(reflection ? &reflection_type : &interaction_type, fields));
    if (head->transportation != TACTUS_TRANSPORTATION_RELIABLE || head->region_count)
        add_carriage(session, message, head);
    (void)STEP(own, PyObject_CallFunctionObjArgs(handler, message, NULL));
}

/* An exception cannot cross the library's frames, so the session keeps it for the call that waits.
 */
static void stop(PyObject *session)
{
    PyObject *type, *exception, *trace;
    PyErr_Fetch(&type, &exception, &trace);
    PyErr_NormalizeException(&type, &exception, &trace);
    if (trace)
        PyException_SetTraceback(exception, trace);
    Py_XDECREF(PyObject_CallMethodObjArgs(session, names._stop, exception, NULL));
    Py_XDECREF(type);
    Py_XDECREF(exception);
    Py_XDECREF(trace);
}

static void deliver(tactus_federate *federate, const tactus_interaction *head,
                    const tactus_reflection *reflection, PyObject *callbacks)
{
    PyGILState_STATE state = PyGILState_Ensure();
    held own = {.count = 0};
    PyObject *session = FIELD(&own, callbacks, _session);
    hand_over(&own, federate, head, reflection, callbacks, session);
    if (session && PyErr_Occurred())
        stop(session);
    if (PyErr_Occurred())
        PyErr_WriteUnraisable(callbacks);
    release(&own);
    PyGILState_Release(state);
}

static void receive_interaction(tactus_federate *federate, const tactus_interaction *interaction,
                                void *context)
{
    deliver(federate, interaction, NULL, context);
}

static void reflect_attribute_values(tactus_federate *federate, const tactus_reflection *reflection,
                                     void *context)
{
    tactus_interaction head = {.interaction_class = {reflection->object_class.id},
                               .count = reflection->count,
                               .time = reflection->time,
                               .sent_order = reflection->sent_order,
                               .received_order = reflection->received_order,
                               .sender = reflection->sender,
                               .user_tag = reflection->user_tag,
                               .retraction = reflection->retraction,
                               .transportation = reflection->transportation,
                               .regions = reflection->regions,
                               .region_count = reflection->region_count};
    deliver(federate, &head, reflection, context);
}

/* Whether the member is a count of four bytes and then that many, and may have `size` of them. */
static bool takes_bytes(PyObject *member, Py_ssize_t size)
{
    PyObject *most = PyObject_GetAttr(member, names.most_bytes);
    bool takes = most && size <= PyLong_AsLongLong(most);
    Py_XDECREF(most);
    return takes;
}

/* Member.encode, which is left with all but plain bytes and numbers, and with every complaint. */
static PyObject *encode_value(PyObject *member, PyObject *given)
{
    PyObject *data = NULL;
    Py_ssize_t size = PyBytes_CheckExact(given) ? PyBytes_Size(given) : -1;
    if (size >= 0 && takes_bytes(member, size)) {
        uint32_t count = htobe32((uint32_t)size);
        char *bytes =
            (data = bytes_of(NULL, sizeof count + (size_t)size)) ? PyBytes_AsString(data) : NULL;
        if (bytes) {
            memcpy(bytes, &count, sizeof count);
            memcpy(bytes + sizeof count, PyBytes_AsString(given), (size_t)size);
        }
    } else if (PyFloat_CheckExact(given) || PyLong_CheckExact(given)) {
        PyObject *pack = PyObject_GetAttr(member, names.pack);
        data = pack && pack != Py_None ? PyObject_CallFunctionObjArgs(pack, given, NULL) : NULL;
        Py_XDECREF(pack);
    }
    if (data)
        return data;
    PyErr_Clear();
    return PyObject_CallMethodObjArgs(member, names.encode, given, NULL);
}

/* Member.decode, likewise. */
static PyObject *decode(PyObject *module, PyObject *pair)
{
    (void)module;
    PyObject *member = PyTuple_GetItem(pair, 0), *data = PyTuple_GetItem(pair, 1);
    if (!member || !data)
        return NULL;
    uint32_t count = 0;
    Py_ssize_t size = PyBytes_CheckExact(data) ? PyBytes_Size(data) - (Py_ssize_t)sizeof count : -1;
    if (size >= 0 && takes_bytes(member, size)) {
        const char *bytes = PyBytes_AsString(data);
        memcpy(&count, bytes, sizeof count);
        if (be32toh(count) == size)
            return bytes_of(bytes + sizeof count, (size_t)size);
    }
    return PyErr_Occurred() ? NULL : PyObject_CallMethodObjArgs(member, names.decode, data, NULL);
}

/* Encodes one (name, value) of a mapping. The caller releases the view if this gives true. */
static bool encode(PyObject *members, PyObject *item, tactus_parameter_value *value,
                   Py_buffer *view)
{
    held own = {.count = 0};
    PyObject *name = STEP(&own, PySequence_GetItem(item, 0));
    PyObject *given = STEP(&own, PySequence_GetItem(item, 1));
    PyObject *member = STEP(&own, PyObject_GetItem(members, name));
    PyObject *number = FIELD(&own, member, number);
    PyObject *data = STEP(&own, encode_value(member, given));
    bool encoded = data && PyObject_GetBuffer(data, view, PyBUF_SIMPLE) == 0;
    if (encoded)
        *value = (tactus_parameter_value){
            {(uint32_t)PyLong_AsUnsignedLong(number)}, view->buf, (size_t)view->len};
    release(&own);
    return encoded;
}

static PyObject *send_items(PyObject *session, uint32_t class_id, PyObject *members,
                            PyObject *items, tactus_time time)
{
    size_t count = (size_t)PyList_Size(items), ready = 0;
    tactus_parameter_value *values = PyMem_Calloc(count, sizeof *values);
    Py_buffer *views = PyMem_Calloc(count, sizeof *views);
    PyObject *result = values && views ? NULL : PyErr_NoMemory();
    while (values && views && ready < count &&
           encode(members, PyList_GetItem(items, (Py_ssize_t)ready), &values[ready], &views[ready]))
        ready++;
    /* Only now, since encoding runs Python code, and with it a signal handler that may close. */
    PyObject *address = PyErr_Occurred() ? NULL : PyObject_GetAttr(session, names._address);
    if (address) {
        tactus_federate *federate = PyLong_AsVoidPtr(address);
        Py_DECREF(address);
        PyThreadState *thread = PyEval_SaveThread(); /* it may wait for a slow receiver */
        tactus_status status = tactus_send_interaction(
            federate, (tactus_interaction_class){class_id}, values, count, time, NULL);
        PyEval_RestoreThread(thread);
        result = PyLong_FromLong(status);
    }
    while (ready)
        PyBuffer_Release(&views[--ready]);
    PyMem_Free(values);
    PyMem_Free(views);
    return result;
}

static PyObject *send_interaction(PyObject *module, PyObject *arguments)
{
    (void)module;
    PyObject *session, *known, *values, *given;
    if (!PyArg_UnpackTuple(arguments, __func__, 4, 4, &session, &known, &values, &given))
        return NULL;
    tactus_time time = given == Py_None      ? tactus_no_time()
                       : PyLong_Check(given) ? tactus_int64(PyLong_AsLongLong(given))
                                             : tactus_float64(PyFloat_AsDouble(given));
    held own = {.count = 0};
    PyObject *number = FIELD(&own, known, number);
    PyObject *members = FIELD(&own, known, by_name);
    PyObject *items = STEP(&own, PyMapping_Items(values));
    PyObject *result =
        items ? send_items(session, (uint32_t)PyLong_AsUnsignedLong(number), members, items, time)
              : NULL;
    release(&own);
    return result;
}

static PyObject *advance_to(PyObject *module, PyObject *const *arguments, Py_ssize_t count)
{
    (void)module;
    if (count != 2)
        return PyErr_Format(PyExc_TypeError, "it takes a federate's address and a time");
    tactus_federate *federate = PyLong_AsVoidPtr(arguments[0]);
    tactus_time time = tactus_float64(PyFloat_AsDouble(arguments[1]));
    if (PyErr_Occurred())
        return NULL;
    PyThreadState *thread = PyEval_SaveThread();
    tactus_status status = tactus_advance_to(federate, time, HUGE_VAL);
    PyEval_RestoreThread(thread);
    return PyLong_FromLong(status);
}

static PyObject *callbacks_for(PyObject *module, PyObject *arguments)
{
    (void)module;
    if (!PyArg_ParseTuple(arguments, "(OOO)(OOO)OO", &interaction_type.type,
                          &interaction_type.slots, &interaction_type.defaults,
                          &reflection_type.type, &reflection_type.slots, &reflection_type.defaults,
                          &retraction_type, &orders))
        return NULL;
    Py_INCREF(arguments); /* for good, and with it all that it holds */
    return Py_BuildValue(
        "{OKOK}", names.receive_interaction, (unsigned long long)(uintptr_t)receive_interaction,
        names.reflect_attribute_values, (unsigned long long)(uintptr_t)reflect_attribute_values);
}

static PyObject *object_at(PyObject *module, PyObject *address)
{
    (void)module;
    return Py_XNewRef(PyLong_AsVoidPtr(address));
}

PyMODINIT_FUNC PyInit__traffic(void);

PyMODINIT_FUNC PyInit__traffic(void)
{
    static PyMethodDef functions[] = {
        {"send_interaction", send_interaction, METH_VARARGS, NULL},
        {"callbacks_for", callbacks_for, METH_VARARGS, NULL},
        {"advance_to", (PyCFunction)(void (*)(void))advance_to, METH_FASTCALL, NULL},
        {"decode", decode, METH_O, NULL},
        {"object_at", object_at, METH_O, NULL},
        {NULL, NULL, 0, NULL}};
    static PyModuleDef module = {PyModuleDef_HEAD_INIT, .m_name = "tactus._traffic", .m_size = -1,
                                 .m_methods = functions};
#define INTERN(text) names.text = PyUnicode_InternFromString(#text);
    ALL_NAMES(INTERN)
    return PyErr_Occurred() ? NULL : PyModule_Create(&module);
}
