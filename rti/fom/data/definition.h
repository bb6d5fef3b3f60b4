/* All that is declared under one name, split into words. */
#ifndef TAC_FOM_DATA_DEFINITION_H
#define TAC_FOM_DATA_DEFINITION_H

#include "fom/data/type.h"

typedef struct tac_data_words {
    char *name, *base, *detail;
} tac_data_words;

typedef struct tac_data_definition {
    tac_data_words head;
    const char *table, *encoding, *place;
    TAC_VECTOR(tac_data_words) parts;
} tac_data_definition;

/* A predefined type hides a module's. Modules may add enumerators and alternatives to each other's
 * types, and must agree otherwise. The words live in `types`; the caller releases `parts`, even on
 * failure. Fails with NameNotFound or InconsistentFDD. */
tactus_status tac_data_define(tac_data_types *types, const tac_data_table *table, const char *name,
                              tac_data_definition *definition, tac_error *error);

/* Whether a module's declaration has the name of a predefined type, and another layout. */
bool tac_data_contradicts_standard(tac_data_types *types, const tac_data_declaration *declaration);

/* The next item of a list, without the spaces around it; null at the end. It cuts the list up. */
char *tac_data_next_word(char **rest, const char *separators);

#endif
