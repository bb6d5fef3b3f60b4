/* What the parts of the specification reader share. */
#ifndef TAC_VERIFY_READER_H
#define TAC_VERIFY_READER_H

#include "base/nearest.h"
#include "support/yaml_file.h"
#include "verify/spec/spec.h"

typedef struct tac_spec_reader {
    tac_spec *spec;
    tac_yaml yaml;
    tac_error error;
    size_t budget; /* of nodes still to be read, which phases and '|' multiply */
    bool overspent;
    int version;
    size_t patience; /* of letters still to be compared, in search of a name that was meant */
} tac_spec_reader;

#define TAC_MALFORMED(reader, node, ...)                                                           \
    tac_spec_note((reader)->spec, TACTUS_SPEC_MALFORMED, tac_yaml_line(node), __VA_ARGS__)
#define TAC_INCONSISTENT(reader, node, ...)                                                        \
    tac_spec_note((reader)->spec, TACTUS_SPEC_ERROR, tac_yaml_line(node), __VA_ARGS__)

/* Takes entries from the budget, or notes that it has run out. Text counts one for each so many
 * bytes. */
bool tac_read_spend(tac_spec_reader *reader, size_t entries);
enum { TAC_BYTES_AN_ENTRY = 64 };

/* Offers a name, and gives whether more may be offered. */
bool tac_read_offer(tac_spec_reader *reader, tac_nearest *nearest, const char *name);

/* Whether an item of `list` is two lines with an arrow each, which YAML has joined for want of a
 * dash. It notes which of them needs one. */
bool tac_read_lost_dash(tac_spec_reader *reader, const yaml_node_t *list, const yaml_node_t *item);

/* Each of these notes a problem when it gives null or false. Text is never empty. */
const char *tac_read_text(tac_spec_reader *reader, const yaml_node_t *node, const char *what);
bool tac_read_fields(tac_spec_reader *reader, const yaml_node_t *node, const char *what,
                     const char *const *keys, size_t count, yaml_node_t **values);
/* The number of pairs in a mapping that may be absent. */
size_t tac_read_pair_count(tac_spec_reader *reader, const yaml_node_t *node, const char *what);

/* The keys that declare ports, which start the keys of every type. */
#define TAC_PORT_KEYS "inputs", "outputs", "signal_inputs", "signal_outputs"
enum { TAC_PORT_KEY_COUNT = 4 };

/* Adds the ports to the type, and to `variant` unless that is null. */
void tac_read_ports(tac_spec_reader *reader, tac_type *type, yaml_node_t *const *values,
                    tac_variant *variant);
/* These two give NONE after noting the nearest name. */
uint32_t tac_read_port_name(tac_spec_reader *reader, const yaml_node_t *node, const tac_type *type,
                            bool output, const char *name);
uint32_t tac_read_phase_name(tac_spec_reader *reader, const yaml_node_t *node, const tac_type *type,
                             const char *name);
/* Notes "OWNER has no WHAT 'NAME'", with the `nearest` name unless that is null. */
void tac_read_unknown(tac_spec_reader *reader, const yaml_node_t *node, const char *owner,
                      const char *what, const char *name, const char *nearest);

/* A copy of the bytes from `start` to `end` with no space around them. */
char *tac_copy_trimmed(const char *start, const char *end);
/* Finds "->" or its one-character form, and sets `after` to what follows it. */
const char *tac_find_arrow(const char *text, const char **after);
bool tac_spells_infinite(const char *text);

void tac_read_behaviour(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node);
void tac_read_transition(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node);
void tac_read_variables(tac_spec_reader *reader, tac_type *type, yaml_node_t *variables,
                        yaml_node_t *queues);
/* Where "when" or "then" starts in what follows a transition's arrow; null if neither does. */
const char *tac_find_clause(const char *text);
/* Reads from there. The type owns the result, which is null after a problem is noted. */
const tac_clause *tac_read_clause(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node,
                                  const tac_transition *transition, const char *text);
/* A structure is read in two passes, since its couplings name the ports of later ones. */
void tac_read_interface(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node);
void tac_read_structure(tac_spec_reader *reader, tac_type *type, const yaml_node_t *node);

#endif
