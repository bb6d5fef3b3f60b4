/* Which interaction classes may be directed at the objects of a class. */
#ifndef TAC_FOM_DIRECTED_H
#define TAC_FOM_DIRECTED_H

#include "fom/model.h"

/* Whether the object class itself has this name among its directed interactions. */
bool tac_fom_names_directed(const tac_fom_class *object_class, const char *name);
/* Adds a copy, unless the class has it. False if it is no name, or the class has too many. */
bool tac_fom_add_directed(tac_fom_tree *objects, uint32_t class_id, tac_fom_statement name);
/* Adds to `found` the interaction classes that the class and those above it name. */
void tac_fom_list_directed(const tactus_fom *fom, uint32_t class_id, tac_set *found);

#endif
