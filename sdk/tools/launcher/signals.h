/* Named signals in a federation file, whatever kind of federate is at either end. */
#ifndef TOOL_LAUNCHER_SIGNALS_H
#define TOOL_LAUNCHER_SIGNALS_H

#include "support/conversion.h"
#include "support/words.h"
#include "support/yaml_file.h"

#include <tactus/fom.h>

/* What a difference of units leads to. */
typedef enum tool_units { TOOL_UNITS_WARN, TOOL_UNITS_CONVERT, TOOL_UNITS_IGNORE } tool_units;

/* A connection as the file has it. The texts live as long as the file. */
typedef struct tool_wire {
    const yaml_node_t *node;
    const char *end; /* "NAME.NAME", or null for these: */
    const char *object_class, *attribute, *object, *encoding, *map;
    tac_conversion conversion;
    bool has_conversion; /* the file gives a factor or an offset */
    tool_units units;
} tool_wire;

/* False has left a message on the file. A null `node` leaves the result as it is. */
bool tool_read_units(tac_yaml *yaml, const yaml_node_t *node, tool_units *units);
bool tool_read_finite(tac_yaml *yaml, const yaml_node_t *node, const char *key, double *value);

/* Reads an entry of `inputs` or `outputs`. `units` is the file's. */
bool tool_wire_read(tac_yaml *yaml, const yaml_node_t *node, bool is_input, tool_units units,
                    tool_wire *wire);

/* Puts a change of unit before the wire's conversion, or warns of the difference, or refuses it. */
bool tool_wire_match_units(tac_yaml *yaml, tool_wire *wire, const char *source,
                           const tac_unit *from, const char *target, const tac_unit *to,
                           tac_words *warnings);

/* Adds a signal to the federate's class. Fails as tactus_fom_load_text does. */
tactus_status tool_declare_signal(tactus_fom *fom, const char *federate, const char *signal,
                                  const char *data_type);

#endif
