/* Update rates: what each member has asked for, so that owners can be advised. The receivers do the
 * thinning, and state their rates again after a restore. */
#ifndef TAC_FEDEX_SERVICES_UPDATE_RATES_H
#define TAC_FEDEX_SERVICES_UPDATE_RATES_H

#include "services/objects/objects.h"

extern tac_fedex_service tac_fedex_update_rates_service;

/* Whether any member has ever named a rate. */
bool tac_has_rates(const tac_federation *federation);

/* As wire/rates.h numbers them. */
uint32_t tac_rate_asked(const tac_member *member, uint32_t class_id, uint32_t attribute);

/* Whether the member subscribes actively to the attribute; given an object, where that is updated.
 */
typedef bool tac_wanting(const tac_member *member, uint32_t class_id, uint32_t attribute,
                         const tac_instance *instance);

/* Turns on the attributes of the list `fresh`, and tells the owner of any other whose rate has
 * changed. */
void tac_advise_rates(const tac_instance *instance, const tac_holding *holding, tactus_bytes fresh,
                      uint64_t switchings, tac_wanting *wants);

#endif
