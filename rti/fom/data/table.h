/* The data types that modules declare. The RTI itself never reads a value, so nothing here is
 * checked and nothing conflicts: each distinct declaration is kept as a line of text, and gets its
 * meaning when a program asks for a value of that type.
 *
 *     name, table, base, encoding, detail, and for each part: name, base, detail
 *
 *     table              base            encoding  detail        a part's base and detail
 *     basicData          bits            endian    number kind
 *     simpleData         representation
 *     enumeratedData     representation                          -, values
 *     arrayData          element         encoding  cardinality
 *     fixedRecordData                    encoding                type, formula for a length
 *     variantRecordData  discriminant's  encoding  discriminant  type, enumerators
 *
 * Tabs separate the words. */
#ifndef TAC_FOM_DATA_TABLE_H
#define TAC_FOM_DATA_TABLE_H

#include "base/buffer.h"
#include "base/map.h"
#include "base/reader.h"

enum { TAC_DATA_LARGEST_TABLE = 32 << 20 };

typedef struct tac_data_declaration {
    char *words;
    char *place; /* FILE:LINE */
    char *name;
    size_t next, last; /* of the same name, as positions from 1; only the first keeps `last` */
} tac_data_declaration;

/* Empty when zeroed. */
typedef struct tac_data_table {
    TAC_VECTOR(tac_data_declaration) declarations;
    tac_map known; /* by words */
    tac_map first; /* the position, by name */
    size_t size;   /* of all the text */
} tac_data_table;

/* For text that reaches terminals, logs and JSON: bytes that do not print, but for tabs, become
 * spaces. The caller frees it. */
char *tac_printable_copy(tactus_bytes text);

/* Adds a declaration unless the table has it. Bytes that do not print become spaces. */
void tac_data_declare(tac_data_table *table, tactus_bytes words, tactus_bytes place);

/* The position, from 1, of the first declaration of a name; zero if there is none. */
size_t tac_data_find(const tac_data_table *table, const char *name);

/* A position from 1, as a map keeps it. */
static inline void *tac_position_as_value(size_t position)
{
    return (void *)position; /* NOLINT(performance-no-int-to-ptr) */
}

/* Whether the union of the two stays within the limit. */
bool tac_data_table_fits(const tac_data_table *table, const tac_data_table *other);
void tac_data_table_merge(tac_data_table *table, const tac_data_table *other);

/* As MessagePack: [words, place, words, place...] */
void tac_data_table_pack(const tac_data_table *table, tac_buffer *buffer);
void tac_data_table_unpack(tac_data_table *table, tac_reader *reader);

void tac_data_table_release(tac_data_table *table);

#endif
