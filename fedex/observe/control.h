/* An operator's commands, which any connection may give unless the executive names its controllers.
 */
#ifndef TAC_FEDEX_OBSERVE_CONTROL_H
#define TAC_FEDEX_OBSERVE_CONTROL_H

#include "base/buffer.h"
#include "core/fedex.h"

struct tac_federation;

extern struct tac_fedex_service tac_fedex_control_service;

typedef struct tac_controllers {
    /* Whether one of them has made this proof of the statement. */
    bool (*have_proven)(void *context, tactus_bytes statement, tactus_bytes proof);
    void *context;
    uint8_t salt[16]; /* random, so that no other executive has given the same challenges */
} tac_controllers;

void tac_fedex_set_controllers(tac_fedex *fedex, const tac_controllers *controllers);

/* Packs the names of the federates that an operator has removed, and that have not joined again. */
void tac_list_removed(const struct tac_federation *federation, tac_buffer *names);

#endif
