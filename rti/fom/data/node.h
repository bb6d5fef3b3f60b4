/* A value as a tree. A failure's message starts with ": ", and each level that it passes on its way
 * out puts its own step of the path in front. What fails leaves a node that can be released. */
#ifndef TAC_FOM_DATA_NODE_H
#define TAC_FOM_DATA_NODE_H

#include "fom/data/type.h"

/* An array's children are its elements, and a record's its fields. A variant's are its discriminant
 * and, if that chooses one, the alternative. Text and octets are a run of bytes as on the wire. */
typedef struct tac_node {
    const tac_data_type *type;
    uint64_t bits;
    size_t count; /* of children, or of the run's elements */
    union {
        struct tac_node *children;
        uint8_t *run;
    };
} tac_node;

/* The type's smallest value: zeros, first enumerators, and as few elements as are allowed. */
tac_node tac_node_default(const tac_data_type *type);
void tac_node_release(tac_node *node);

/* Keeps the elements that stay, and adds default ones. */
void tac_node_resize(tac_node *array, size_t count);

/* Gives a variant the default of the alternative that its discriminant now chooses. */
void tac_node_choose(tac_node *variant);

/* The field, discriminant or alternative that a child is; null for an array's element. */
const tac_data_part *tac_node_part(const tac_node *node, size_t child);

/* If `status` is a failure, puts the step to that child before the message. Returns `status`. */
tactus_status tac_node_inside(const tac_node *node, size_t child, tactus_status status,
                              tac_error *error);

/* Fails with `failure`, and the flaw, if the type has no sound value. */
tactus_status tac_node_check_type(const tac_data_type *type, tactus_status failure,
                                  tac_error *error);

/* Fails with `failure` unless the array's cardinality allows the count. */
tactus_status tac_node_check_count(const tac_data_type *type, size_t count, tactus_status failure,
                                   tac_error *error);

/* codec.c: the encodings. */
tactus_status tac_node_encode(const tac_node *node, tac_buffer *bytes, tac_error *error);
tactus_status tac_node_decode(const tac_data_type *type, tactus_bytes bytes, tac_node *node,
                              tac_error *error);

/* run.c: runs as text, which for octets is hexadecimal. `node` starts with only its type. */
tactus_status tac_run_from_text(tac_node *node, tactus_bytes text, tac_error *error);
tactus_status tac_run_from_bytes(tac_node *node, tactus_bytes bytes, tactus_status failure,
                                 tac_error *error);
void tac_run_append(const tac_node *node, tac_buffer *text);

/* characters.c: text in a fixed array of octets. */
bool tac_data_speaks_of_text(const tac_data_type *type);
bool tac_data_takes_characters(const tac_data_type *type, tactus_bytes text);
/* `node` starts with only its type. Zeros fill the rest. */
tactus_status tac_node_from_characters(tac_node *node, tactus_bytes text, tac_error *error);
/* False, with nothing appended, unless the type speaks of text and no octet would be lost. */
bool tac_node_append_characters(const tac_node *node, tac_buffer *text);

/* json.c */
void tac_node_to_json(const tac_node *node, bool with_characters, tac_buffer *text);
bool tac_is_json_array(const char *text);
tactus_status tac_node_from_json(const tac_data_type *type, const char *json, tac_node *node,
                                 tac_error *error);

/* schema.c. The caller frees the text. */
char *tac_data_schema(const tac_data_type *type);

#endif
