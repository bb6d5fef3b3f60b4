/* The answer to a list: each federation's state, and who holds whom back. */
#ifndef TAC_FEDEX_OBSERVE_REPORT_H
#define TAC_FEDEX_OBSERVE_REPORT_H

#include "core/member.h"

extern tac_fedex_service tac_fedex_report_service;

/* Appends the report frames of every federation. */
void tac_put_report(tac_fedex *fedex, tac_buffer *report);
/* Sets `holders` to those of `members` that must move before a blocked member is granted. The
 * outputs must be up to date. */
void tac_find_holders(const tac_member *blocked, tac_members *holders);

#endif
