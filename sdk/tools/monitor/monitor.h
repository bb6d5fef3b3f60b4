/* --monitor: a page about an executive of this process, with JSON and metrics. */
#ifndef TOOL_MONITOR_H
#define TOOL_MONITOR_H

#include "support/page_server.h"

#include <popt.h>
#include <pthread.h>
#include <tactus/executive.h>
#include <tactus/observation.h>

/* Zeroed, it is not wanted, and the functions below do nothing. */
typedef struct tool_monitor {
    int wanted, controls;
    const char *key_file; /* the executive's, with which the page gives its commands */
    char *port_text;
    int port;
    tac_page_server *server;
    pthread_mutex_t lock; /* guards the next two */
    tactus_executive *executive;
    tactus_observation *last; /* in its place, once it has been let go */
    json_t *ending;           /* of its run, once that is known */
} tool_monitor;

/* Entries for a table of options. */
/* clang-format off */
#define TOOL_MONITOR_FLAGS(monitor) \
    {"monitor", 0, POPT_ARG_NONE, &(monitor).wanted, 0, \
     "serve a live page, JSON and Prometheus metrics on loopback"}, \
    {"control", 0, POPT_ARG_NONE, &(monitor).controls, 0, \
     "the same, with the commands of 'tactus control' at an address that holds a secret"}, \
    {"monitor-port", 0, POPT_ARG_STRING, &(monitor).port_text, 0, \
     "serve that page on this port, and not a free one", "PORT"}
/* clang-format on */

/* Has the executive measure what the page shows. False, after a message, for wrong usage. */
bool tool_monitor_prepare(tool_monitor *monitor, tactus_executive_options *options);

/* The executive listens. It must last until it is let go or the page stops, and the monitor stay
 * where it is. */
bool tool_monitor_start(tool_monitor *monitor, tactus_executive *executive, tac_error *error);
/* Keeps the executive's last state for the page, so that it can be freed. */
void tool_monitor_let_go(tool_monitor *monitor);

/* Says how the executive's one run has ended, before the stop. `cause` is null unless it failed,
 * and `stopped` names the federates that were ended for that reason. */
void tool_monitor_end_run(tool_monitor *monitor, const char *cause, tactus_names stopped);

/* Every page that is open gets the last state first. */
void tool_monitor_stop(tool_monitor *monitor);

/* The handler of the page's commands, whose context is the monitor. */
tac_page_handler tool_monitor_serve_control;

/* Null unless the page is being served. */
const char *tool_monitor_url(const tool_monitor *monitor);

/* Prints the JSON event that gives the URL. */
void tool_monitor_emit(const tool_monitor *monitor);

#endif
