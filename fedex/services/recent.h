/* The last interactions of each federation. They are kept whether or not anyone watches, since the
 * question of where one went comes only afterwards. */
#ifndef TAC_FEDEX_SERVICES_RECENT_H
#define TAC_FEDEX_SERVICES_RECENT_H

#include "core/member.h"

extern tac_fedex_service tac_fedex_recent_service;

/* Notes an interaction that has been accepted. With `direct` its values have been emptied. */
void tac_note_interaction(const tac_member *sender, const tac_message_frame *message,
                          const tac_members *receivers, bool direct);

/* Appends a `recent` frame for each, the latest first. */
void tac_put_recent_interactions(const tac_federation *federation, tac_buffer *frames);

#endif
