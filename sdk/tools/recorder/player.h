/* A federate that sends a table's interactions, each at its time. */
#ifndef TOOL_RECORDER_PLAYER_H
#define TOOL_RECORDER_PLAYER_H

#include "tools/recorder/table.h"

#include <tactus/tactus.h>

/* The rows of one time, which the pending request is for. */
typedef struct tool_instant {
    size_t first;
    bool stamped; /* those in timestamp order have been sent */
} tool_instant;

typedef struct tool_player {
    /* The caller sets these, and leaves the rest zero. All but `path` may be null. */
    const char *path;
    const char *class_name; /* of the rows that name none */
    const char *name, *federation, *module;
    tactus_connect_options connection;

    tactus_federate *federate;
    tactus_fom *fom;
    tool_table table;
    tool_instant next;
    size_t sent;
    bool restored;
    tac_error error;
} tool_player;

/* Reads the table: against the federation's model if it `joins`, or else against the module. */
tactus_status tool_player_open(tool_player *self, bool joins);

/* Sends the rows, until the table or the run ends, and resigns. */
tactus_status tool_player_send(tool_player *self);

/* Also after a failure. */
void tool_player_release(tool_player *self);

#endif
