/* Values of any data type of a FOM, with the encodings of IEEE 1516.2 and of the RPR FOM.
 *
 *     tactus_value *position;
 *     tactus_value_new_for_attribute(federate, aircraft, position_attribute, &position);
 *     tactus_value_set_double(position, "World.X", 1200.0);
 *     tactus_value_encode(position, &bytes);                    // send bytes.data and bytes.size
 *
 *     tactus_value_decode(position, value->data, value->size);  // in a callback
 *     tactus_value_get_double(position, "World.X", &x);
 *
 * A path names a part: fields, discriminants and alternatives by name, and elements by index, as in
 * "Route[2].Altitude". An empty or null path is the whole. A path that leads nowhere fails with
 * NameNotFound or InvalidArgument, as does a call that does not suit the part's kind. Setting a
 * discriminant to choose another alternative gives that alternative its default.
 *
 * A call that fails changes nothing, and tactus_value_error_message says why. A value serves one
 * thread at a time. Making one takes far longer than using it, so keep it for the next message. */
#ifndef TACTUS_VALUE_H
#define TACTUS_VALUE_H

#include <tactus/types.h>

TACTUS_BEGIN_DECLARATIONS

typedef struct tactus_value tactus_value;

/* Makes the type's default value: zeros, and as few elements as are allowed. The caller frees it,
 * before or after the model. Fails with NameNotFound, with InconsistentFDD if modules define a type
 * in different ways, or with ErrorReadingFDD if the type has no sound value; the message is the
 * model's. A flawed enumerator, alternative or element fails only the calls that need it. */
TACTUS_API tactus_status tactus_value_new(tactus_fom *fom, const char *type, tactus_value **value);

/* The same for an attribute's type in the joined federation; the message is the federate's. An
 * attribute that has no data type fails with NameNotFound. */
TACTUS_API tactus_status tactus_value_new_for_attribute(tactus_federate *federate,
                                                        tactus_object_class object_class,
                                                        tactus_attribute attribute,
                                                        tactus_value **value);

/* The same for a parameter's type. */
TACTUS_API tactus_status tactus_value_new_for_parameter(tactus_federate *federate,
                                                        tactus_interaction_class interaction_class,
                                                        tactus_parameter parameter,
                                                        tactus_value **value);

/* Frees the value; nothing if it is null. */
TACTUS_API void tactus_value_free(tactus_value *value);

/* Why the last call that failed on this value did so. It lives until the next call that fails. */
TACTUS_API const char *tactus_value_error_message(const tactus_value *value);

/* Takes the value from its encoding. Fails with CouldNotDecode unless the bytes are exactly one
 * value of the type. Empty variable arrays may be padded, as OpenRTI and CERTI write them. */
TACTUS_API tactus_status tactus_value_decode(tactus_value *value, const void *data, size_t size);

/* Gives the encoding, which lives until the next encode. Fails with CouldNotEncode if a lengthless
 * array disagrees with the fields that give its length. */
TACTUS_API tactus_status tactus_value_encode(tactus_value *value, tactus_bytes *bytes);

/* A number, an enumerator's value, a boolean or a character. Fails with CouldNotDecode if it has a
 * fraction or does not fit. */
TACTUS_API tactus_status tactus_value_get_integer(tactus_value *value, const char *path,
                                                  int64_t *number);
TACTUS_API tactus_status tactus_value_get_unsigned(tactus_value *value, const char *path,
                                                   uint64_t *number);

/* The same as the nearest double. */
TACTUS_API tactus_status tactus_value_get_double(tactus_value *value, const char *path,
                                                 double *number);

/* A float is rounded to its type. Fails with CouldNotEncode for a number outside the type's range,
 * or with a fraction that the type cannot have. */
TACTUS_API tactus_status tactus_value_set_integer(tactus_value *value, const char *path,
                                                  int64_t number);
TACTUS_API tactus_status tactus_value_set_unsigned(tactus_value *value, const char *path,
                                                   uint64_t number);
TACTUS_API tactus_status tactus_value_set_double(tactus_value *value, const char *path,
                                                 double number);

/* Any part as a person would write it, in UTF-8: a string as it is, a number, an enumerator's name,
 * true or false, octets in hexadecimal, and records and other arrays as JSON. The text lives until
 * the next call for text or JSON. A string that holds a zero fails with CouldNotDecode. */
TACTUS_API tactus_status tactus_value_get_text(tactus_value *value, const char *path,
                                               const char **text);

/* Reads such text. Fails with CouldNotEncode. */
TACTUS_API tactus_status tactus_value_set_text(tactus_value *value, const char *path,
                                               const char *text);

/* Any part as one line of JSON, which lives until the next call for text or JSON. */
TACTUS_API tactus_status tactus_value_get_json(tactus_value *value, const char *path,
                                               const char **json);

/* Reads such JSON. Fails with CouldNotEncode, as for a field that is missing or unknown. */
TACTUS_API tactus_status tactus_value_set_json(tactus_value *value, const char *path,
                                               const char *json);

/* Some models, such as the RPR FOM with its markings, keep text in a fixed array of octets. The two
 * calls above that read always take ASCII text for one. After this call with `on`, the two that
 * write give text too, if the type's name speaks of text and the octets are printable. */
TACTUS_API tactus_status tactus_value_show_characters(tactus_value *value, bool on);

/* The elements of an array of octets or characters. They live until the value changes. */
TACTUS_API tactus_status tactus_value_get_bytes(tactus_value *value, const char *path,
                                                tactus_bytes *bytes);

/* Copies such elements in. Fails with CouldNotEncode if the type does not allow them. */
TACTUS_API tactus_status tactus_value_set_bytes(tactus_value *value, const char *path,
                                                tactus_bytes bytes);

/* How many elements an array has. */
TACTUS_API tactus_status tactus_value_get_count(tactus_value *value, const char *path,
                                                size_t *count);

/* Drops elements from the end, or adds default ones. Fails with CouldNotEncode outside the array's
 * cardinality. */
TACTUS_API tactus_status tactus_value_set_count(tactus_value *value, const char *path,
                                                size_t count);

/* Describes the type, and each type inside it, as JSON that lives as long as the value. */
TACTUS_API tactus_status tactus_value_get_schema(tactus_value *value, const char **json);

TACTUS_END_DECLARATIONS

#endif
