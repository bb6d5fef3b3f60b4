/* Writes the FOM modules that are generated for hybrid models and FMUs. All is in timestamp order.
 */
#ifndef TAC_HYBRID_MODULE_H
#define TAC_HYBRID_MODULE_H

#include "base/buffer.h"

/* A class name for any text: a byte that is no letter, digit, '_' or '-' becomes "_" and two
 * hexadecimal digits. The caller frees it. */
char *tac_module_class_name(const char *text);

/* A module is these calls in this order. It has the object class FAMILY.NAME with any number of
 * attributes, and one interaction class with one parameter. The text ends with a terminator that
 * its size does not count. */
void tac_module_begin(tac_buffer *xml, const char *family, const char *name);
void tac_module_attribute(tac_buffer *xml, const char *name, const char *type);
void tac_module_end(tac_buffer *xml, const char *interaction, const char *parameter,
                    const char *type);

#endif
