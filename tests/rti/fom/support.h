/* What the object model's tests share. */
#ifndef TESTS_FOM_SUPPORT_H
#define TESTS_FOM_SUPPORT_H

#include "fom/model.h"

#include <criterion/criterion.h>
#include <tactus/fom.h>

/* Pieces of an IEEE 1516-2010 module. */
#define MODULE(body)                                                                               \
    "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'>" body "</objectModel>"
#define TAG(name, body) "<" name ">" body "</" name ">"
#define ITEM(tag, name, body) "<" tag "><name>" name "</name>" body "</" tag ">"
#define CLASS(name, body) ITEM("objectClass", name, body)
#define ATTRIBUTE(name, body) ITEM("attribute", name, body)
#define INTERACTION(name, body) ITEM("interactionClass", name, body)
#define PARAMETER(name, body) ITEM("parameter", name, body)
#define OBJECTS(body) TAG("objects", CLASS("HLAobjectRoot", body))
#define INTERACTIONS(body) TAG("interactions", INTERACTION("HLAinteractionRoot", body))

/* Its data types, as text that parentheses would not join. NOLINTBEGIN(bugprone-macro-parentheses)
 */
#define TYPES(body) MODULE(TAG("dataTypes", TAG("all", body)))
#define FIELD(name, type) ITEM("field", name, TAG("dataType", type))
#define RECORD(name, fields) ITEM("fixedRecordData", name, TAG("encoding", "HLAfixedRecord") fields)
#define ARRAY(name, type, cardinality, encoding)                                                   \
    ITEM("arrayData", name,                                                                        \
         TAG("dataType", type) TAG("cardinality", cardinality) TAG("encoding", encoding))
#define IS(name, value) ITEM("enumerator", name, TAG("value", value))
#define ENUMERATED(name, type, body) ITEM("enumeratedData", name, TAG("representation", type) body)
#define WHEN(enumerators, name, type)                                                              \
    ITEM("alternative", name, TAG("enumerator", enumerators) TAG("dataType", type))
#define VARIANT(name, encoding, body)                                                              \
    ITEM("variantRecordData", name,                                                                \
         TAG("discriminant", "Shape") TAG("dataType", "Shape") TAG("encoding", encoding) body)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Asserts that the module loads. */
void load(tactus_fom *fom, const char *label, const char *text);

/* A new model of one module. */
tactus_fom *model_of(const char *text);

/* Asserts that the module is refused with this status and a message that holds `message`, and that
 * the model stays as it was. */
void assert_refused(tactus_fom *fom, const char *label, const char *text, tactus_status status,
                    const char *message);

/* The same for ErrorReadingFDD, a new model and the label "bad". */
void assert_unreadable(const char *text, const char *message);

/* Asserts what the model holds besides its roots and the privilege to delete. Items come in the
 * order of their ids, a line each, with the data type, order and transport that are stated. */
void assert_model(const tactus_fom *fom, const char *expected);

/* Whether the two pack to the same bytes, which takes in ids, files and lines. */
bool same_model(const tactus_fom *a, const tactus_fom *b);

void append_text(tac_buffer *buffer, const char *text);

/* Terminates the buffer's text, without counting the terminator. */
const char *buffer_text(tac_buffer *buffer);

/* Changes, drops, adds or copies a few bytes, or cuts the end off. The result is in memory of
 * exactly its size, which the caller frees. */
uint8_t *mutate(tactus_bytes original, unsigned *seed, size_t *size);

/* With a byte to spare. The caller releases it. */
tac_buffer bytes_of(const char *hexadecimal);

/* UTF-8 text in another encoding, by iconv. The caller releases it. */
tac_buffer transcode(const char *text, const char *encoding);

#endif
