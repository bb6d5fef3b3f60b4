/* The management object model: management.c has its objects, and management_reports.c its
 * interactions. The objects are instances with no owner and the producer zero. They are made when
 * a federate first subscribes to a class under HLAmanager, and until then nothing here does any
 * work. */
#ifndef TAC_FEDEX_MANAGEMENT_H
#define TAC_FEDEX_MANAGEMENT_H

#include "fom/management.h"
#include "core/state.h"

/* Makes the objects that do not exist yet. */
void tac_management_start(tac_federation *federation);
size_t tac_count_management_objects(const tac_federation *federation);
void tac_management_admit(tac_member *member);
/* The member has been taken out of its federation, and knows no object. */
void tac_management_forget(tac_member *member, bool lost);
/* Reflects one attribute of the member's object, which has changed. */
void tac_management_changed(tac_member *member, const char *attribute);
/* Reflects the names and times of the saves. `last`, if not null, has just been made or restored.
 */
struct tac_save;
void tac_management_saves_changed(tac_federation *federation, const struct tac_save *last);
/* Answers a request for the values of one of the objects. */
void tac_management_provide(tac_member *asker, const tac_instance *instance,
                            const tac_set *attributes);

/* Sends an interaction from the RTI to those that subscribe to it under HLAmanager. `cause`, if not
 * null, pays for the frames. */
void tac_send_report(tac_federation *federation, tac_member *cause, uint32_t class_id,
                     tactus_bytes values);
void tac_report_loss(tac_member *lost);
/* The objects whose privilege to delete the member holds: of one class, or with zero of any. */
uint64_t tac_count_deletable(const tac_member *member, uint32_t class_id);

#endif
