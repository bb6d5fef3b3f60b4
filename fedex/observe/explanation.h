/* The facts from which one can tell why messages do or do not arrive. The asker's library draws the
 * conclusions and decodes the values, so that no run waits for that. */
#ifndef TAC_FEDEX_OBSERVE_EXPLANATION_H
#define TAC_FEDEX_OBSERVE_EXPLANATION_H

#include "core/member.h"

extern tac_fedex_service tac_fedex_explanation_service;

void tac_put_explanation(const tac_federation *federation, tac_buffer *frames);

#endif
