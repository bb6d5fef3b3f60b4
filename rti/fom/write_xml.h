/* A model as an IEEE 1516.2-2010 document. */
#ifndef TAC_FOM_WRITE_XML_H
#define TAC_FOM_WRITE_XML_H

#include "fom/model.h"

/* It has all that the model keeps, and the standard's data types. The caller frees it. */
char *tac_fom_write_xml(const tactus_fom *fom, const char *name);

#endif
