/* An operator's command: the actions of the control frame. */
#ifndef TAC_WIRE_CONTROL_H
#define TAC_WIRE_CONTROL_H

#include "wire/frames.h"

typedef enum tac_control_action {
    TAC_CONTROL_PAUSE,
    TAC_CONTROL_RESUME,
    TAC_CONTROL_SPEED,
    TAC_CONTROL_SAVE,
    TAC_CONTROL_REMOVE,
    TAC_CONTROL_DESTROY,
    TAC_CONTROL_ACTIONS
} tac_control_action;

/* What a controller's proof covers: a challenge that works once, and the whole command. */
static inline void tac_put_statement(tac_buffer *statement, tactus_bytes challenge,
                                     tac_control_frame command)
{
    command.proof = challenge;
    tac_put_control(statement, &command);
}

#endif
