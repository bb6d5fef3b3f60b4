/* One federate's named signals on their way in and out. A program and a hybrid model share it. */
#ifndef TAC_SIGNALS_EXCHANGE_H
#define TAC_SIGNALS_EXCHANGE_H

#include "base/image.h"
#include "support/signal_plan.h"

#include <tactus/tactus.h>

typedef struct tac_signal_value {
    double value;
    bool has_value;                /* an input has come, or an output has been set */
    bool is_new;                   /* an input is yet to be taken */
    tactus_attribute attribute;    /* this and the next: once it has joined */
    tactus_federate_handle sender; /* of an input */
} tac_signal_value;

/* Empty when zeroed. */
typedef struct tac_signal_exchange {
    tac_signal_plan plan;
    tac_signal_value *inputs, *outputs; /* as in the plan */
    uint64_t index;                     /* of the next communication point, or the present one */
    bool has_ended_source;              /* one that it waits for has ended before this point */
    tactus_encoded *encoded;
    tactus_attribute_value *values;
} tac_signal_exchange;

/* Reads the plan, as tac_signal_plan_read does. */
tactus_status tac_signal_exchange_open(tac_signal_exchange *self, tac_error *error);
void tac_signal_exchange_release(tac_signal_exchange *self);

/* These two give the services' status. The second sends all outputs; `tag` may be null. */
tactus_status tac_signal_exchange_declare(tac_signal_exchange *self, tactus_federate *federate);
tactus_status tac_signal_exchange_send(tac_signal_exchange *self, tactus_federate *federate,
                                       tactus_time time, const char *tag);

/* For the callbacks. They fail with CouldNotDecode, and with FederateFailed if it was a source. */
tactus_status tac_signal_exchange_reflect(tac_signal_exchange *self,
                                          const tactus_reflection *reflection, tac_error *error);
tactus_status tac_signal_exchange_lose(const tac_signal_exchange *self, tactus_federate_handle lost,
                                       const char *name, tac_error *error);

/* Warns of inputs that never came, if all has gone well, and resigns. */
void tac_signal_exchange_leave(const tac_signal_exchange *self, tactus_federate *federate,
                               bool has_failed);

/* Of what must be the same where a save is restored. */
uint64_t tac_signal_exchange_digest(const tac_signal_exchange *self, uint64_t hash);
void tac_signal_exchange_image(tac_signal_exchange *self, tac_image *image);

#endif
