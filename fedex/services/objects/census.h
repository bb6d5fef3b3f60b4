/* Indexes of a federation's objects, by which a federate's call visits only those that it concerns.
 * They follow from the objects, so a save leaves them out. */
#ifndef TAC_FEDEX_CENSUS_H
#define TAC_FEDEX_CENSUS_H

#include "core/state.h"

/* Enters an object that has been registered. Objects are listed in the order of these calls. */
void tac_census_add(tac_federation *federation, tac_instance *instance);
/* After a change of a live object's owners or associations. */
void tac_census_refile(tac_federation *federation, tac_instance *instance);
/* The object has been deleted. Its knowers still have it. */
void tac_census_remove(tac_instance *instance);

void tac_knower_add(tac_instance *instance, tac_member *member, uint32_t class_id);
void tac_knower_remove(tac_instance *instance, size_t index);

/* Each of the next three appends to a list, which may then have an object twice. */

/* The live objects that were registered at just this class. Given `attributes`, it leaves out most
 * of those that have none of them in the default region. */
void tac_list_class(const tac_federation *federation, uint32_t class_id, const tac_set *attributes,
                    tac_instances *list);
/* The same for the class and all below it. */
void tac_list_family(const tac_federation *federation, uint32_t class_id, const tac_set *attributes,
                     tac_instances *list);
/* What the member knows at the class, or with zero at any; deleted objects too. */
void tac_list_known(const tac_member *member, uint32_t class_id, tac_instances *list);

/* Leaves each object once, in order of registration. */
void tac_put_in_order(tac_instances *list);

/* The count of live objects of the class and all below it. */
size_t tac_count_family(const tac_federation *federation, uint32_t class_id);
/* Whether a live object was registered at just this class. */
bool tac_is_populated(const tac_federation *federation, uint32_t class_id);

/* Makes all of the indexes for a federation that has been read whole from a save. */
void tac_census_take(tac_federation *federation);
/* Empties them, so that the objects can be freed in any way. */
void tac_census_release(tac_federation *federation);

#endif
