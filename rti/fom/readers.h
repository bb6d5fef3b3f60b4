/* The file formats. A reader takes UTF-8 with LF endings, and declares what it finds in `module`,
 * which is thrown away if it fails. */
#ifndef TAC_FOM_READERS_H
#define TAC_FOM_READERS_H

#include "base/nearest.h"
#include "fom/declare.h"
#include "fom/dimensions.h"
#include "fom/remarks.h"

tactus_status tac_fom_read_xml(tactus_fom *module, const char *text, const char *label,
                               tac_error *error);
tactus_status tac_fom_read_fed(tactus_fom *module, const char *text, const char *label,
                               tac_error *error);
tactus_status tac_fom_read_omt(tactus_fom *module, const char *text, const char *label,
                               tac_error *error);

/* Whether text that is in parentheses opens as an HLA 1.3 OMT file does, and not as a .fed file. */
bool tac_fom_is_omt(const char *text);

/* The formats let vendors add what the RTI passes over, but to pass over a mistyped or misplaced
 * keyword would lose a declaration unnoticed. Fails if `word`, which has no meaning inside
 * `holder`, is one of the keywords or a slip for one. */
tactus_status tac_fom_check_unknown(const char *word, const char *holder,
                                    const char *const *keywords, size_t count, tac_fom_place place,
                                    tac_error *error);

#endif
