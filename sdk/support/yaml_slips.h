/* Finds the line on which a YAML text went wrong, and says what is wrong with it.
 *
 * libyaml stops where its grammar can go no further, which is often a later line that is correct,
 * and words its errors by that grammar. */
#ifndef TAC_SUPPORT_YAML_SLIPS_H
#define TAC_SUPPORT_YAML_SLIPS_H

#include "base/text_file.h"

#include <yaml.h>

/* What had been read when the parser stopped. */
typedef struct tac_yaml_progress {
    const yaml_node_t *last_scalar; /* null if there is none */
    const yaml_node_t *last_open;   /* the innermost list or mapping that has not ended, or null */
} tac_yaml_progress;

/* Gives the line, counted from 1, and fills `reason`. */
size_t tac_yaml_find_slip(const tac_text *text, const yaml_parser_t *parser,
                          tac_yaml_progress progress, tac_error *reason);

#endif
