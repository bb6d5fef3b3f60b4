/* Turns the executive's explanation into JSON. docs/guides/missing-messages.md has the keys. */
#ifndef TAC_FEDERATE_SERVICES_EXPLANATION_H
#define TAC_FEDERATE_SERVICES_EXPLANATION_H

#include "fom/model.h"
#include "wire/explanation.h"
#include "wire/frames.h"

#include <jansson.h>

/* explanation.c */

/* Bytes that are not UTF-8 become U+FFFD. */
json_t *tac_json_of_name(tactus_bytes name);
/* Null for the handle zero. */
json_t *tac_json_of_object(uint64_t handle, tactus_bytes name);
json_t *tac_json_of_class(const tac_fom_tree *tree, uint32_t class_id);

/* matching.c */

/* Adds `classes`, `never_subscribed` and `never_published`, from the `declared` frames among these.
 * False if one of those is malformed. */
bool tac_explain_declarations(const tactus_fom *fom, tactus_bytes frames, json_t *explanation);

#endif
