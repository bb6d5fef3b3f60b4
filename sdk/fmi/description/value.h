/* A variable's value is a buffer of its elements. Each number or Boolean is in the C type of FMI
 * 3.0, and an enumeration is an int64_t. Each String or Binary is a size_t, that many bytes and a
 * zero. */
#ifndef TAC_FMI_VALUE_H
#define TAC_FMI_VALUE_H

#include "fmi/description/description.h"

/* It holds every double and every 64-bit integer exactly, on x86 and on AArch64. */
typedef long double tac_number;

/* The bytes of one element of a numeric type. */
size_t tac_type_size(tactus_fmu_type type);

tac_number tac_number_at(tactus_fmu_type type, const void *elements, size_t position);

/* False if the type cannot hold the number. Only a real type rounds. */
bool tac_append_number(tac_buffer *value, tactus_fmu_type type, tac_number number);

static inline void tac_copy_value(tac_buffer *to, const tac_buffer *from)
{
    to->size = 0;
    tac_buffer_append(to, from->data, from->size);
}

/* Cuts the value of an element's array down to that element. Any other variable's stays. */
void tac_select_element(const tac_variable *variable, tac_buffer *value);

void tac_append_bytes(tac_buffer *value, tactus_bytes element);
/* The String or Binary at `*offset`, which moves on to the next. */
tactus_bytes tac_next_bytes(tactus_bytes value, size_t *offset);

/* These two append all of the variable's elements, from as many or from one. They fail with
 * InvalidArgument, and leave the buffer in no useful state. */
tactus_status tac_value_parse(const tac_variable *variable, const char *text, tac_buffer *value,
                              tac_error *error);
tactus_status tac_value_from_doubles(const tac_variable *variable, const double *numbers,
                                     size_t count, tac_buffer *value, tac_error *error);

/* Whether every element is within the variable's declared min and max. */
bool tac_value_is_in_range(const tac_variable *variable, tactus_bytes value, tac_error *reason);

/* Replaces `text` with the value and a terminator. */
void tac_value_format(const tac_variable *variable, tactus_bytes value, tac_buffer *text);

#endif
