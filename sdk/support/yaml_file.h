/* A YAML file as a tree, with the checks that every kind of file needs. A call that gives false or
 * null has left a message that starts with "PATH:LINE: ". Text and nodes live as long as the file.
 */
#ifndef TAC_SUPPORT_YAML_FILE_H
#define TAC_SUPPORT_YAML_FILE_H

#include "base/error.h"

#include <yaml.h>

typedef struct tac_yaml {
    const char *path;
    tac_error *error;
    yaml_document_t document;
    yaml_node_t *root;
    bool guessed_encoding;
} tac_yaml;

/* Reads a file of one document. After success, and only then, the caller closes it. */
bool tac_yaml_open(tac_yaml *yaml, const char *path, tac_error *error);
/* The same for the bytes of such a file. */
bool tac_yaml_parse(tac_yaml *yaml, const char *label, tactus_bytes bytes, tac_error *error);
void tac_yaml_close(tac_yaml *yaml);

size_t tac_yaml_line(const yaml_node_t *node);

__attribute__((format(printf, 3, 4))) void tac_yaml_blame(tac_yaml *yaml, const yaml_node_t *node,
                                                          const char *format, ...);

/* Sets the message and gives false. */
#define TAC_YAML_FAIL(yaml, node, ...) (tac_yaml_blame((yaml), (node), __VA_ARGS__), false)

/* A scalar as it was written, which may be empty. Here and below, `what` names it in a message. */
const char *tac_yaml_text(tac_yaml *yaml, const yaml_node_t *node, const char *what);

/* The items of a list. Anything else stands for a list of itself, and null for an empty one. */
size_t tac_yaml_item_count(const yaml_node_t *node);
yaml_node_t *tac_yaml_item(tac_yaml *yaml, yaml_node_t *node, size_t index);

/* The pairs of a node that is known to be a mapping. */
size_t tac_yaml_pair_count(const yaml_node_t *mapping);
yaml_node_t *tac_yaml_key(tac_yaml *yaml, const yaml_node_t *mapping, size_t index);
yaml_node_t *tac_yaml_value(tac_yaml *yaml, const yaml_node_t *mapping, size_t index);

/* Sorts a mapping's values by `keys`, in any letter case, into `values`. One that is absent or has
 * no value is null. Refuses an unknown or repeated key. */
bool tac_yaml_fields(tac_yaml *yaml, const yaml_node_t *mapping, const char *what,
                     const char *const *keys, size_t count, yaml_node_t **values);

/* The value of one key, with no check of the others; null, with no message, if there is none. */
yaml_node_t *tac_yaml_find(tac_yaml *yaml, const yaml_node_t *mapping, const char *key);

#endif
