/* What modules set for a whole federation: the switches, the automatic resign action, the time type
 * and the update rates. A switch is on if any module turns it on. Of the others, the first
 * statement holds. */
#ifndef TAC_FOM_SETTINGS_H
#define TAC_FOM_SETTINGS_H

#include "fom/model.h"

#include <tactus/federation.h>

extern const char *const TAC_FOM_SWITCH_NAMES[TAC_FOM_SWITCHES];

/* Each is false if the word, in any letter case, names none. */
bool tac_fom_read_resign_action(const char *word, tactus_resign_action *action);
bool tac_fom_read_time_type(const char *word, tactus_time_type *type);

/* CancelThenDeleteThenDivest, and float64, while no module states one. */
tactus_resign_action tac_fom_resign_action(const tactus_fom *fom);
tactus_time_type tac_fom_time_type(const tactus_fom *fom);

/* Keeps a copy of the statement, unless there is one already. */
void tac_fom_choose(tactus_fom *fom, tac_fom_choice choice, tac_fom_statement statement);

/* Null if the model has no rate of this name. It lasts until the next merge. */
const tac_fom_rate *tac_fom_find_rate(const tactus_fom *fom, const char *name);
/* Adds a copy, unless the name has a rate already. False if the rate is not finite and above zero,
 * its name is not a name, or the model is full. */
bool tac_fom_add_rate(tactus_fom *fom, tac_fom_rate rate);

void tac_fom_add_settings(tactus_fom *fom, const tactus_fom *other);
/* Notes where a module that has just been merged says other than what holds. */
void tac_fom_note_overruled(tactus_fom *fom, const tactus_fom *module);

#endif
