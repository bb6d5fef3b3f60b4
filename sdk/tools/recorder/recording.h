/* Reads a recording. docs/internals/recording-format.md has the schema. */
#ifndef TOOL_RECORDER_RECORDING_H
#define TOOL_RECORDER_RECORDING_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/map.h"

#include <sqlite3.h>
#include <tactus/tactus.h>

enum { TOOL_RECORDING_ID = 0x54414352 /* "TACR" */, TOOL_RECORDING_VERSION = 3 };

typedef struct tool_recorded_federate {
    uint32_t handle;
    char *name, *type;
    bool left;
} tool_recorded_federate;

typedef struct tool_recorded_object {
    uint32_t class_id;
    char name[];
} tool_recorded_object;

typedef struct tool_retraction {
    int64_t federate, number;
} tool_retraction;

typedef struct tool_recording {
    const char *path;
    int version;
    sqlite3 *database;
    char *federation;
    tactus_time_type time_type;
    tactus_time until;
    double resolution;
    bool has_wall_times; /* from version 3; without them, every event's is zero */
    bool late;           /* it began after federates had joined */
    bool finished;       /* its writer was not cut off */
    tactus_fom *fom;
    TAC_VECTOR(tool_recorded_federate *) federates; /* in order of handle */
    tac_map by_handle, by_name;                     /* of several with one name, the first */
    tac_map objects;
    TAC_VECTOR(tool_retraction) retractions; /* sorted */
} tool_recording;

/* Checks the whole file, so that nothing is made of a damaged one. Fails with CouldNotOpenFile or
 * ErrorReadingFile. Close it even then. It must not move while it is open. */
tactus_status tool_recording_open(tool_recording *recording, const char *path, tac_error *error);
void tool_recording_close(tool_recording *recording);

/* The name of the federate with this handle; empty if it was gone before the recording began. */
const char *tool_recorded_name(const tool_recording *recording, uint32_t handle);

/* Whether the event is a message that its sender retracted later. */
bool tool_is_retracted(const tool_recording *recording, const tactus_tap_event *event);

static inline bool tool_is_message(const tactus_tap_event *event)
{
    return event->kind >= TACTUS_TAP_INTERACTION && event->kind <= TACTUS_TAP_DELETION;
}

/* As the file spells it; null for a kind that files do not hold. */
const char *tool_event_kind_name(tactus_tap_kind kind);

/* Goes through some of the events. The classes, members and objects that they name exist. */
typedef struct tool_cursor {
    const tool_recording *recording;
    sqlite3_stmt *events, *values;
    int64_t id;
    tactus_tap_event event; /* that of an update or a deletion has its object's class and name */
    TAC_VECTOR(tactus_tap_value) items;
    tac_buffer bytes;
} tool_cursor;

/* Parts of a cursor's clauses. */
#define TOOL_OBJECTS_AND_MESSAGES                                                                  \
    "(kind IN ('register', 'delete') OR kind IN ('interaction', 'update') AND "                    \
    "NOT is_retracted(federate, number))"
#define TOOL_SENDERS_NAME "ifnull((SELECT name FROM federates WHERE handle = federate), '')"

/* `clauses` is SQL that follows "FROM events". Close the cursor even on failure. */
tactus_status tool_cursor_open(tool_cursor *cursor, const tool_recording *recording,
                               const char *clauses, bool with_values, tac_error *error);
/* Gives EndOfRun after the last. */
tactus_status tool_cursor_next(tool_cursor *cursor, tac_error *error);
void tool_cursor_close(tool_cursor *cursor);

static inline tactus_fom_tree tool_tree_of(const tactus_tap_event *event)
{
    return event->kind == TACTUS_TAP_INTERACTION ? TACTUS_FOM_INTERACTIONS : TACTUS_FOM_OBJECTS;
}

#endif
