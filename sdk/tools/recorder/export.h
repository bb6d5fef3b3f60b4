/* Writes a recording's objects and messages as a table. */
#ifndef TOOL_RECORDER_EXPORT_H
#define TOOL_RECORDER_EXPORT_H

#include "base/error.h"

typedef struct tool_export_options {
    const char *output;     /* null or "-" for standard output */
    const char *class_name; /* only this class and its subclasses; null for all */
    bool json;              /* an object a line, in place of CSV */
    int wall_time;          /* adds each event's */
    int fields;             /* gives each field of a record a column, and shows markings as text */
} tool_export_options;

tactus_status tool_export(const char *recording, const tool_export_options *options,
                          tac_error *error);

#endif
