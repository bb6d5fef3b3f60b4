/* One type on its way from words to a layout. type.c follows the references between types, and the
 * build_ files give each table its meaning. */
#ifndef TAC_FOM_DATA_BUILDER_H
#define TAC_FOM_DATA_BUILDER_H

#include "fom/data/definition.h"

typedef struct tac_data_builder {
    tac_data_types *types;
    const tac_data_table *table;
    tac_error *error; /* room for a message */
    size_t nesting;
    tac_data_definition definition;
    tac_data_type *type;
} tac_data_builder;

enum { TAC_DATA_BYTES_PER_NODE = 32 };

extern const tac_data_type TAC_DATA_OCTET;

/* The type of that name, which may be flawed. Never null. */
const tac_data_type *tac_data_refer(tac_data_builder *at, const char *name);

/* Notes a flaw that leaves the type some sound values. Returns the text, with the type's place. */
__attribute__((format(printf, 2, 3))) const char *tac_data_note(tac_data_builder *at,
                                                                const char *format, ...);

/* Marks the type as having no sound value. The first reason stays. Building may go on, since even
 * such a type has a boundary. */
void tac_data_spoil(tac_data_builder *at, const char *flaw, tactus_status failure);
#define TAC_DATA_REFUSE(at, ...)                                                                   \
    tac_data_spoil((at), tac_data_note((at), __VA_ARGS__), TACTUS_ERROR_READING_FDD)

/* Passes on the flaw of a type that every value needs. Returns whether that type is sound. */
bool tac_data_require(tac_data_builder *at, const tac_data_type *needed);

/* Whether the encoding is this one, in any letter case and with HLA, RPR or nothing in front. */
bool tac_data_is_encoded(const tac_data_builder *at, const char *encoding);
void tac_data_refuse_encoding(tac_data_builder *at);

bool tac_data_read_count(const char *text, size_t *count);
/* Splits "[A..B]" in place. */
bool tac_data_split_range(char *word, char **first, char **last);

static inline size_t tac_data_larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

void tac_data_build_basic(tac_data_builder *at);
void tac_data_build_enumerated(tac_data_builder *at);
void tac_data_build_array(tac_data_builder *at);
void tac_data_build_record(tac_data_builder *at);
void tac_data_build_variant(tac_data_builder *at);

#endif
