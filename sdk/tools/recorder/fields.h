/* A value taken apart into the fields of its records, for a table with a column for each. */
#ifndef TOOL_RECORDER_FIELDS_H
#define TOOL_RECORDER_FIELDS_H

#include "tools/recorder/cells.h"

/* `path` is such as "World.X". */
typedef void tool_field_visitor(const char *path, tactus_value *value, void *context);

/* Shows `visit` each part that is no record, with the value of the whole. A value that is no record
 * has the one part with an empty path. False, with no visit, if it does not decode. */
bool tool_visit_fields(tool_codec *codec, tactus_fom_tree tree, tactus_tap_value value,
                       tool_field_visitor *visit, void *context);

#endif
