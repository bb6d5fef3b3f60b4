/* What the files of this folder offer each other. */
#ifndef TAC_FEDEX_SERVICES_MANAGEMENT_INTERNAL_H
#define TAC_FEDEX_SERVICES_MANAGEMENT_INTERNAL_H

#include "fom/management.h"
#include "services/management/management.h"

/* Sends an interaction from the RTI to those that subscribe to it under HLAmanager. `cause`, if not
 * null, pays for the frames. */
void tac_send_report(tac_federation *federation, tac_member *cause, uint32_t class_id,
                     tactus_bytes values);
void tac_report_loss(tac_member *lost);
/* The objects whose privilege to delete the member holds: of one class, or with zero of any. */
uint64_t tac_count_deletable(const tac_member *member, uint32_t class_id);

/* Seconds between reflections of the member's HLAfederate object, or zero. */
void tac_set_report_period(tac_member *member, uint32_t period);

void tac_on_manage(tac_member *member, const tac_manage_frame *frame);

#endif
