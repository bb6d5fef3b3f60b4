/* The executive's share of a save, which is made of the services' shares.
 *
 * What follows from the rest is left out: audiences, spatial indexes, and all about messages in
 * flight, since a save has none. */
#ifndef TAC_FEDEX_CORE_IMAGE_H
#define TAC_FEDEX_CORE_IMAGE_H

#include "core/member.h"
#include "wire/saving.h"

/* All of a federation but its settings, its model and its routes. One that is to be read into has
 * the model, and a member with a handle and nothing else for each federate. */
void tac_image_federation(tac_image *image, tac_federation *federation);

/* A member by its handle. One that is wrong reads as the first, so that none is ever null. */
void tac_image_member_handle(tac_image *image, const tac_federation *federation,
                             tac_member **member);
void tac_image_member_list(tac_image *image, const tac_federation *federation,
                           tac_members *members);

/* A member that a list had twice would stay in it when it left. So call the first for each of a
 * list, and then the second for each. Both go by `mark`, which is zero in a federation that has yet
 * to run. */
void tac_image_check_once(tac_image *image, tac_member *member);
void tac_image_end_list(const tac_image *image, tac_member *member);

#endif
