/* libxml2, set up for files that anyone may have written: it opens nothing, expands no entity and
 * prints nothing, and its time and memory follow the size of the text. Any number of threads may
 * parse at once. */
#ifndef TAC_FOM_XML_DOCUMENT_H
#define TAC_FOM_XML_DOCUMENT_H

#include "base/error.h"

#include <libxml/tree.h>

/* Parses UTF-8, whatever encoding it declares. The caller frees the document with xmlFreeDoc. On
 * failure returns null, with a message that starts with "LABEL:LINE: ". */
xmlDoc *tac_xml_parse(const char *text, const char *label, tac_error *error);

/* The line on which an element of such a document starts. */
static inline uint32_t tac_xml_line(const xmlNode *element)
{
    return (uint32_t)(uintptr_t)element->_private;
}

#endif
