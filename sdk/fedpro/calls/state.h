/* What the service groups share: the ambassador's state, and how to serve a call or give a
 * callback.
 */
#ifndef TOOL_FEDPRO_STATE_H
#define TOOL_FEDPRO_STATE_H

#include "fedpro/calls/ambassador.h"
#include "fedpro/calls/codec.h"

/* These two are made from the schema. */
#include "fedpro/calls/handlers.h"
#include "fedpro/calls/protocol.pb-c.h"

#include <tactus/tactus.h>

/* An object that the RTI has removed, and of which the client may have yet to hear. */
typedef struct tool_removed_object {
    uint64_t callback;
    tactus_object object;
    tactus_object_class object_class;
    char *name;
} tool_removed_object;

struct tool_ambassador {
    tool_ambassador_options options;
    tactus_federate *federate;
    bool connected, ended;
    bool
        stays_connected; /* the connection to the executive ends, and the client is not to notice */
    bool of_2010;        /* the client offers the API of 2010 */
    bool is_in_cpp;      /* as far as can be told: see modules.c */
    tool_scratch scratch;

    /* Of the call that is being served. */
    uint32_t call;
    tac_buffer *response;
    const char *exception; /* null unless the refusal is this folder's own */
    tac_error error;

    /* Callbacks count from 1. Each is made, given to the session, received and acknowledged. */
    uint64_t made, given, received, acknowledged;
    tac_buffer queue; /* those that are made and not given, each after its size */
    size_t queue_start;

    tactus_time_type time_type;                /* while it is joined */
    uint64_t granted, regulating, constrained; /* the callbacks that last told so */
    bool knows_to_wait; /* it has had a grant since it joined, or changed its time policy */
    int pause;          /* a timer until which nothing is evoked, or -1 */

    TAC_VECTOR(tool_removed_object) removed;
    size_t first_removed;
};

/* Begins the handler of a call, which has `self` and the arguments `in`. A success with a result
 * ends with one of the tool_reply functions. */
#define TOOL_CALL(name)                                                                            \
    typedef __typeof__(*((Pb__CallRequest *)0)->name) arguments_of_##name;                         \
    static tactus_status serve_##name(tool_ambassador *self, const arguments_of_##name *in);       \
    tactus_status tool_call_##name(tool_ambassador *self, const void *in)                          \
    {                                                                                              \
        return serve_##name(self, in);                                                             \
    }                                                                                              \
    static tactus_status serve_##name(tool_ambassador *self,                                       \
                                      __attribute__((unused)) const arguments_of_##name *in)

/* Refuses the call with one of the standard's exceptions. */
#define TOOL_REFUSE(self, name, ...)                                                               \
    ((self)->exception = #name, TAC_FAIL(&(self)->error, TACTUS_INVALID_ARGUMENT, __VA_ARGS__))

/* The same, with the exception that stands for a status. */
#define TOOL_FAIL(self, status, ...)                                                               \
    ((self)->exception = "", TAC_FAIL(&(self)->error, status, __VA_ARGS__))

/* Gives `status`. If it is `renamed`, the client gets `exception` with the federate's message. */
tactus_status tool_rename(tool_ambassador *self, tactus_status renamed, const char *exception,
                          tactus_status status);

/* A pointer to a message that lives as long as the block: TOOL_MESSAGE(Flag, flag, .on = true). */
#define TOOL_MESSAGE(Shape, shape, ...)                                                            \
    (&(Pb__##Shape){.base.descriptor = &pb__##shape##__descriptor, __VA_ARGS__})

/* Queues the callback `name` with the given fields. */
#define TOOL_TELL(self, name, ...)                                                                 \
    tool_tell(                                                                                     \
        (self), TOOL_CALLBACK_##name,                                                              \
        &(__typeof__(*((Pb__CallbackRequest *)0)->name)){.base.descriptor = NULL, __VA_ARGS__}     \
             .base)

/* The parameters of a callback of the C API, around its own. Its context is the ambassador. */
#define TOOL_HEARING(...) __attribute__((unused)) tactus_federate *federate, __VA_ARGS__, void *self

/* It sets the descriptor of `body`. */
void tool_tell(tool_ambassador *self, uint32_t number, ProtobufCMessage *body);

/* Gives OK. */
tactus_status tool_reply(tool_ambassador *self, const ProtobufCMessage *result);

/* Appends the exception that stands for `status`, or the one of TOOL_REFUSE. */
void tool_reply_exception(tool_ambassador *self, tactus_status status);

/* Each group sets its own callbacks. */
void tool_hear_connection(tactus_callbacks *callbacks);
void tool_hear_federation(tactus_callbacks *callbacks);
void tool_hear_saves(tactus_callbacks *callbacks);
void tool_hear_declarations(tactus_callbacks *callbacks);
void tool_hear_objects(tactus_callbacks *callbacks);
void tool_hear_ownership(tactus_callbacks *callbacks);
void tool_hear_time(tactus_callbacks *callbacks);

/* Follows an evoke that has given ConnectionLost. */
void tool_take_loss(tool_ambassador *self);

/* Whether callbacks must wait for the timer `pause`. */
bool tool_is_pausing(tool_ambassador *self);

/* For a federate that is joined no more. */
void tool_forget_time(tool_ambassador *self);

/* Forgets the removed objects whose callback is at most `callback`. */
void tool_forget_removed(tool_ambassador *self, uint64_t callback);

#endif
