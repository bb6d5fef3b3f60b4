/* What the files of this folder offer each other. */
#ifndef TAC_FEDEX_SERVICES_OBJECTS_INTERNAL_H
#define TAC_FEDEX_SERVICES_OBJECTS_INTERNAL_H

#include "services/objects/census.h"

#define TAC_ANNOUNCE_OBJECT(...)                                                                   \
    TAC_CALL_EACH(tac_object_events, tac_fedex_objects_service.listeners, __VA_ARGS__)

/* census.c */

/* Enters an object that has been registered. Objects are listed in the order of these calls. */
void tac_census_add(tac_federation *federation, tac_instance *instance);
/* The object has been deleted. Its knowers still have it. */
void tac_census_remove(tac_instance *instance);

void tac_knower_add(tac_instance *instance, tac_member *member, uint32_t class_id);
void tac_knower_remove(tac_instance *instance, size_t index);

/* Makes all of the indexes for a federation that has been read whole from a save. */
void tac_census_take(tac_federation *federation);

/* As the federation is freed. */
void tac_census_release(tac_federation *federation);

/* names.c */

void tac_hold_name(tac_member *member, tac_reservation *reservation);
/* Null if the member has been rejected, since it does not hold the name. */
tac_reservation *tac_held_name(tac_member *member, tactus_bytes name);
void tac_free_name_if_unused(tac_federation *federation, tac_reservation *reservation);
/* Marks the name as used by an object, whether or not a member holds it. */
tac_reservation *tac_take_name_back(tac_federation *federation, tactus_bytes name);
void tac_names_forget(tac_member *member);
void tac_names_free(tac_federation *federation);
void tac_on_reserve_name(tac_member *member, const tac_reserve_name_frame *frame);
void tac_on_reserve_names(tac_member *member, const tac_reserve_names_frame *frame);
void tac_on_release_name(tac_member *member, const tac_release_name_frame *frame);

/* image.c */

void tac_image_objects(tac_image *image, tac_federation *federation);

#endif
