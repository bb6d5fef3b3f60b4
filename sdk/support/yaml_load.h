/* Builds the tree of a YAML text, at a cost that follows its size.
 *
 * libyaml's own loader takes time by the square of the depth and of the anchors, ignores all but
 * the first document, and lets a few aliases stand for more than any memory holds. */
#ifndef TAC_SUPPORT_YAML_LOAD_H
#define TAC_SUPPORT_YAML_LOAD_H

#include "base/text_file.h"

#include <yaml.h>

/* The most that a file may hold with its aliases written out. */
enum { TAC_YAML_MOST_VALUES = 2000000, TAC_YAML_MOST_MEBIBYTES = 64 };

/* After success, and only then, the caller deletes the document, which has a root. A failure leaves
 * a message that starts with "LABEL:LINE: ". */
bool tac_yaml_load(const tac_text *text, const char *label, yaml_document_t *document,
                   tac_error *error);

#endif
