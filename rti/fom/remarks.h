/* What modules state and Tactus does not act on. The readers note what never reaches the model, and
 * warnings.c adds what shows only once all modules are merged. */
#ifndef TAC_FOM_REMARKS_H
#define TAC_FOM_REMARKS_H

#include "fom/model.h"

/* Adds a remark, or counts one more of it. The file's name is borrowed. */
__attribute__((format(printf, 3, 4))) void tac_fom_note(tac_fom_remarks *remarks,
                                                        tac_fom_place place, const char *format,
                                                        ...);

/* Takes over what was noted of a module that has just been merged. */
void tac_fom_adopt_remarks(tactus_fom *fom, const tactus_fom *module);

void tac_fom_release_remarks(tac_fom_remarks *remarks);
void tac_fom_release_warnings(tactus_fom *fom);

#endif
