/* The values of a model's attributes and parameters, decoded for a person to read. */
#ifndef TAC_FOM_DATA_DISPLAY_H
#define TAC_FOM_DATA_DISPLAY_H

#include "fom/model.h"

#include <tactus/value.h>

/* Keeps a value of each type, since one takes far longer to make than to use. Empty when zeroed. */
typedef struct tac_display {
    tac_map values; /* by the type's name */
    TAC_VECTOR(char *) names;
} tac_display;

/* The value as JSON, with markings as text, until the next call. Null if the member has no data
 * type that can be used, or the bytes are no value of it. */
const char *tac_display_value(tac_display *display, const tactus_fom *fom,
                              const tac_fom_member *member, tactus_bytes bytes);
void tac_display_release(tac_display *display);

#endif
