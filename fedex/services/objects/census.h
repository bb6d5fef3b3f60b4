/* Indexes of a federation's objects, by which a federate's call visits only those that it concerns.
 * They follow from the objects, so a save leaves them out. */
#ifndef TAC_FEDEX_SERVICES_OBJECTS_CENSUS_H
#define TAC_FEDEX_SERVICES_OBJECTS_CENSUS_H

#include "services/objects/objects.h"

/* After a change of a live object's owners or associations. */
void tac_census_refile(tac_federation *federation, tac_instance *instance);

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

#endif
