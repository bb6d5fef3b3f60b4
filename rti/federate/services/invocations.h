/* Reports of service invocations and of exceptions, and what a trace is made from. The generated
 * entries and callbacks describe each call, and only while the federate has `reporting`. */
#ifndef TAC_FEDERATE_SERVICES_INVOCATIONS_H
#define TAC_FEDERATE_SERVICES_INVOCATIONS_H

#include "federate/core/federate.h"

typedef enum tac_argument_kind {
    TAC_ARGUMENT_NUMBER, /* or another handle, or a constant: unsigned, and of 1, 4 or 8 bytes */
    TAC_ARGUMENT_BOOLEAN,
    TAC_ARGUMENT_REAL,
    TAC_ARGUMENT_TEXT,
    TAC_ARGUMENT_TIME,
    TAC_ARGUMENT_BYTES,
    TAC_ARGUMENT_RANGE,
    TAC_ARGUMENT_RETRACTION,
    TAC_ARGUMENT_ATTRIBUTE_VALUE,
    TAC_ARGUMENT_PARAMETER_VALUE,
    TAC_ARGUMENT_ATTRIBUTE_REGION,
    TAC_ARGUMENT_STATUS,
    /* These are numbers, which a trace gives names. */
    TAC_ARGUMENT_FEDERATE_HANDLE,
    TAC_ARGUMENT_OBJECT,
    TAC_ARGUMENT_OBJECT_CLASS,
    TAC_ARGUMENT_ATTRIBUTE,
    TAC_ARGUMENT_INTERACTION_CLASS,
    TAC_ARGUMENT_PARAMETER,
    TAC_ARGUMENT_DIMENSION
} tac_argument_kind;

typedef struct tac_argument {
    const char *name; /* null ends a list of these */
    tac_argument_kind kind;
    const void *items; /* may be null */
    size_t size;       /* of one */
    bool is_list;
    size_t count;
    const char *(*constant)(uint64_t number); /* of an enumeration; it may give null */
} tac_argument;

typedef struct tac_invocation {
    const char *service;
    uint32_t group; /* a value of HLAnormalizedServiceGroup */
    tactus_status status;
    const tac_argument *supplied, *returned; /* the second is read only after a success */
    const char *name; /* as in C, without tactus_; null keeps it out of a trace */
    bool is_callback;
    bool only_traced; /* it is no service of the standard */
} tac_invocation;

/* The status with which a call is described for a trace before it is made. */
#define TAC_BEFORE_CALL ((tactus_status)INT16_MAX)

/* The head of io's own struct. */
typedef struct tac_trace {
    void (*write)(tactus_federate *federate, const tac_invocation *invocation);
    char *call; /* the text of the call that has just been described, or is about to end */
} tac_trace;

/* One item of the argument, with no names looked up. The caller frees it. */
char *tac_depict_item(const tac_argument *argument, const void *item);
uint64_t tac_unsigned_at(const void *item, size_t size);

/* Puts the reports that are turned on in the outbox. */
__attribute__((cold)) void tac_report_invocation(tactus_federate *federate,
                                                 const tac_invocation *invocation);

/* Fails if the class is HLAreportServiceInvocation, and the federate's own are being reported. */
tactus_status tac_check_may_subscribe(tactus_federate *federate, uint32_t class_id);
/* The federate's own call. `which` is a tac_reporting. */
tactus_status tac_switch_reporting(tactus_federate *federate, unsigned which, bool on);

#endif
