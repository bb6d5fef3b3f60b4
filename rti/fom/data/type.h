/* A data type with all that it refers to, ready to lay out values.
 *
 * A flaw spoils only the values that need the flawed part. A type with no sound value is FLAWED. It
 * may be an alternative, or the element of an array that can be empty, and no node ever has it. */
#ifndef TAC_FOM_DATA_TYPE_H
#define TAC_FOM_DATA_TYPE_H

#include "base/error.h"
#include "fom/data/table.h"

/* What a value looks like to a program. Those up to ENUMERATED are scalars. */
typedef enum tac_data_kind {
    TAC_DATA_NUMBER,
    TAC_DATA_CHARACTER,
    TAC_DATA_BOOLEAN,
    TAC_DATA_ENUMERATED,
    TAC_DATA_TEXT,  /* an array of characters */
    TAC_DATA_BYTES, /* an array of octets */
    TAC_DATA_ARRAY,
    TAC_DATA_PADDING, /* one of the RPR FOM's arrays that only align what follows */
    TAC_DATA_RECORD,
    TAC_DATA_VARIANT,
    TAC_DATA_FLAWED
} tac_data_kind;

typedef enum tac_data_number { TAC_DATA_UNSIGNED, TAC_DATA_SIGNED, TAC_DATA_FLOAT } tac_data_number;

/* How the end of an array is known. */
typedef enum tac_data_framing {
    TAC_DATA_FIXED,
    TAC_DATA_COUNTED,
    TAC_DATA_LENGTHLESS, /* from a formula, or else it takes all that is left */
    TAC_DATA_TERMINATED
} tac_data_framing;

enum {
    TAC_DATA_COUNT_SIZE = 4,
    TAC_DATA_DEEPEST = 64,
    TAC_DATA_MOST_NODES = 1 << 24, /* in a type's smallest value, or in an array */
};

typedef struct tac_data_type tac_data_type;

typedef struct tac_data_enumerator {
    const char *name;
    uint64_t bits;
    size_t next, last; /* of the same name, as positions from 1; only the first keeps `last` */
} tac_data_enumerator;

/* A formula is a sum of products. */
typedef struct tac_data_factor {
    bool starts_product, is_field;
    uint64_t number; /* a constant, or the position of an earlier field */
} tac_data_factor;

/* A record's field, or a variant's discriminant or alternative. */
typedef struct tac_data_part {
    const char *name;
    const tac_data_type *type; /* null for an alternative that carries nothing */
    const char *detail;        /* the formula or the enumerators, as written */
    TAC_VECTOR(tac_data_factor) length;
} tac_data_part;

struct tac_data_type {
    const char *name;
    tac_data_kind kind;
    size_t boundary;
    size_t least_size, least_nodes; /* lower bounds for any value */
    size_t depth;                   /* zero while the type is being resolved */

    const char *flaw; /* of a FLAWED type, with its file and line */
    tactus_status failure;
    const tac_data_type *stands_for; /* the type that would hold itself here */

    size_t width; /* a scalar's bytes, or what padding aligns to */
    bool little_endian;
    tac_data_number number;
    TAC_VECTOR(tac_data_enumerator) enumerators;
    tac_map by_name;  /* positions from 1, of the enumerators or the parts */
    tac_map by_bits;  /* the same of the enumerators, or of the alternatives that they choose */
    tac_map unusable; /* why, for each enumerator that has a value which cannot be used */
    uint64_t default_bits; /* of a scalar, or of a variant's discriminant */

    const tac_data_type *element;
    tac_data_framing framing;
    size_t least, most;

    TAC_VECTOR(tac_data_part) parts; /* a variant's first is its discriminant */
    size_t other; /* the position of the alternative for discriminants that choose no other */
    size_t alternative_boundary;
    bool extendable; /* a length precedes the alternative */
};

/* Owns types and their text, and borrows nothing from a model. Empty when zeroed. */
typedef struct tac_data_types {
    TAC_VECTOR(tac_data_type *) all;
    TAC_VECTOR(char *) texts;
    tac_map by_name;
    TAC_VECTOR(const char *) flaws; /* each one that was met, once */
    size_t hinting, choices;        /* work so far */
} tac_data_types;

/* Fails with NameNotFound, with InconsistentFDD if modules define a type in different ways, or with
 * ErrorReadingFDD if the type has no sound value. */
tactus_status tac_data_resolve(tac_data_types *types, const tac_data_table *table, const char *name,
                               const tac_data_type **type, tac_error *error);
/* Resolves a type only to add its flaws, and those of the types inside it, to `flaws`. Any number
 * may be inspected in one `types`, which then serves for nothing else. */
const tac_data_type *tac_data_inspect(tac_data_types *types, const tac_data_table *table,
                                      const char *name);
void tac_data_types_release(tac_data_types *types);

static inline bool tac_data_is_scalar(const tac_data_type *type)
{
    return type->kind <= TAC_DATA_ENUMERATED;
}

/* Whether a value keeps its elements as bytes, and not as nodes. */
static inline bool tac_data_is_run(const tac_data_type *type)
{
    return type->kind == TAC_DATA_TEXT || type->kind == TAC_DATA_BYTES;
}

/* The position, from 1, of the first enumerator or part of that name; zero if there is none. */
static inline size_t tac_data_named(const tac_data_type *type, const char *name)
{
    return (size_t)tac_map_get_name(&type->by_name, tac_text_bytes(name));
}

/* The alternative that a discriminant chooses; null if there is none, or it carries nothing. */
const tac_data_part *tac_data_choose(const tac_data_type *variant, uint64_t bits);

#endif
