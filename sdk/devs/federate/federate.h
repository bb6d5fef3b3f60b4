/* A simulator's federate: what its files offer each other. */
#ifndef TAC_DEVS_FEDERATE_H
#define TAC_DEVS_FEDERATE_H

#include "devs/engine/save.h"
#include "devs/federate/split.h"
#include "support/signal_plan.h"
#include "support/value_text.h"

#include <tactus/devs_federate.h>
#include <tactus/tactus.h>

/* A part of a port's value, and the parameter or attribute that carries it. */
typedef struct tac_field {
    const char *name;
    uint32_t handle;
    size_t offset;
    tactus_devs_port type;
    tac_value_class value_class;
} tac_field;

/* The way by which a port's events leave the federate, or enter it: a link or a binding. */
typedef struct tac_devs_channel {
    struct tac_devs_channel *next; /* at the same tap, or for the same class */
    tac_port *port;                /* for a cut coupling it is the source, at both ends */
    bool outgoing;
    bool is_object;
    bool is_written_link;
    const char *class_name, *object_name;
    uint32_t class_id;
    tactus_object object; /* that it updates */
    tac_field *fields;
    size_t field_count;
    tactus_devs_encoding encoding;
    double delay, lookahead;
    tac_map last_values;      /* by object */
    const tac_signal *signal; /* if it is a named one */
} tac_devs_channel;

typedef struct tac_step_tag {
    double time;
    uint32_t step;
} tac_step_tag;

typedef struct tac_devs_federate {
    tactus_devs_simulator *simulator;
    tactus_federate *rti;
    const char *name;
    double timeout;
    uint32_t place; /* of its models */
    bool joined;

    TAC_VECTOR(tac_devs_channel *) channels;
    TAC_VECTOR(tac_devs_channel *) by_tap, by_interaction_class, by_object_class;
    tac_buffer encoded, decoded, text;
    TAC_VECTOR(tactus_parameter_value) parameters;
    TAC_VECTOR(tactus_attribute_value) attributes;

    /* advance.c */
    tac_step_tag granted, requested;
    bool begun;   /* `granted` has been acted on */
    bool waiting; /* for `requested` */
    bool ended;   /* the federation has, or all that it had to do */
    bool emitted; /* Parallel DEVS: the outputs of this round are out */
    /* Classic DEVS: whether it competes with other federates to fire, with what rank (zero for
     * none), and the best claim of the others in this round. */
    bool competes;
    uint64_t claim, best_claim;
    tactus_devs_context *selected;
    bool best_claim_wins_ties;
    tactus_interaction_class claim_class;
    tactus_parameter claim_rank;

    /* notices.c */
    tac_map peers;   /* the linked federates, by name */
    uint64_t digest; /* of what all federates of a split must agree on */
    tactus_interaction_class notice_class;
    tactus_parameter notice_kind, notice_number, notice_text;
    size_t suspects_told;
    bool is_split;
    bool failure_is_known; /* to the others, since it is one of theirs */
    double horizon;        /* the time at which a source of its inputs stopped early */
    const char *quitter;

    tac_signal_plan signals;
    tac_saver saver;
} tac_devs_federate;

/* Passes on the status of a call to the RTI, whose failure becomes the run's. */
tactus_status tac_federate_check(tac_devs_federate *self, tactus_status status);
#define TAC_RTI(self, call) TAC_TRY(tac_federate_check((self), (call)))

/* federate_save.c: sets up the saver, and adds its callbacks. */
void tac_federate_take_part(tac_devs_federate *self, tactus_callbacks *callbacks);

/* channels.c */

/* Adds a channel for each of the federate's links and bindings, and taps their outputs. */
tactus_status tac_channels_make(tac_devs_federate *self, const tac_plan *plan,
                                const tactus_devs_federate_options *options);
tactus_status tac_channels_bind(tac_devs_federate *self, const tactus_devs_binding *binding,
                                double lookahead);
/* Publishes, subscribes and registers. */
tactus_status tac_channels_open(tac_devs_federate *self);
void tac_channels_release(tac_devs_federate *self);

/* signals.c */

/* Binds the ports that the federation file names as signals. */
tactus_status tac_signals_bind(tac_devs_federate *self, double lookahead);
/* As those of codec.c. The second also gives the number that came. */
void tac_signals_encode(tac_buffer *encoded, const tac_field *field, tactus_bytes value);
bool tac_signals_decode(tac_buffer *value, const tac_devs_channel *channel, tactus_bytes encoded,
                        double *number);

/* exchange.c */

/* Sends a value that has reached a tap, to arrive at `time`. */
void tac_exchange_send(tac_devs_federate *self, uint32_t tap, double time, tactus_bytes value);
/* Sends what the outputs of this step have brought to the taps. */
void tac_exchange_send_outputs(tac_devs_federate *self);
void tac_exchange_take_interaction(tac_devs_federate *self, const tactus_interaction *interaction);
void tac_exchange_take_reflection(tac_devs_federate *self, const tactus_reflection *reflection);

/* codec.c. Each appends to its buffer, and gives false if the bytes are not of the field's type. */

bool tac_encode_field(tac_buffer *encoded, const tac_field *field, tactus_devs_encoding encoding,
                      tactus_bytes value);
bool tac_decode_field(tac_buffer *value, const tac_field *field, tactus_devs_encoding encoding,
                      tactus_bytes encoded);

/* advance.c */

tactus_status tac_advance_open(tac_devs_federate *self);
tactus_status tac_advance_step(tactus_devs_simulator *simulator, double until);
bool tac_advance_is_open(const tactus_devs_simulator *simulator, double time);
void tac_advance_take_claim(tac_devs_federate *self, const tactus_interaction *claim);
/* The time up to which the federate has sent all that it had to. */
double tac_advance_horizon(const tac_devs_federate *self);

/* notices.c: what linked federates tell each other outside logical time. */

void tac_notices_prepare(tac_devs_federate *self, const tac_plan *plan,
                         const tactus_devs_split *split);
tactus_status tac_notices_open(tac_devs_federate *self);
void tac_notices_greet(tac_devs_federate *self);
void tac_notices_tell_suspects(tac_devs_federate *self);
void tac_notices_take_leave(tac_devs_federate *self);
void tac_notices_take(tac_devs_federate *self, const tactus_interaction *notice);
void tac_notices_take_loss(tac_devs_federate *self, const char *federate);

#endif
