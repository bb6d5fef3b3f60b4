/* Ports' values as text, the same in every locale. */
#ifndef TAC_SUPPORT_VALUE_TEXT_H
#define TAC_SUPPORT_VALUE_TEXT_H

#include "base/number.h"

#include <tactus/devs_model.h>

/* What the library knows of a port's type from its name and size. */
typedef enum tac_value_class {
    TAC_OPAQUE,
    TAC_REAL,
    TAC_SIGNED,
    TAC_UNSIGNED,
    TAC_BOOLEAN,
    TAC_TEXT,
    TAC_EVENT,
    TAC_JOB
} tac_value_class;

tac_value_class tac_value_class_of(const tactus_devs_port *port);

/* Appends the value as traces show it, and a terminator that `size` does not count. */
void tac_append_value(tac_buffer *text, const tactus_devs_port *port, tactus_bytes value);

/* Appends the value that the text stands for; false if there is none of that type. */
bool tac_parse_value(tac_buffer *value, const tactus_devs_port *port, const char *text);

#endif
