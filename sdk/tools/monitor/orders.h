/* An operator's commands by name, as `tactus control` and the monitor's page give them. */
#ifndef TOOL_MONITOR_ORDERS_H
#define TOOL_MONITOR_ORDERS_H

#include "base/error.h"

#include <tactus/control.h>

typedef struct tool_order {
    const char *name;
    const char *argument;     /* as the usage shows it; null if it takes none */
    const char *confirmation; /* which the argument follows */
    /* The argument has passed tool_check_order. */
    tactus_status (*give)(tactus_federate *client, const char *federation, const char *argument);
} tool_order;

/* Null if there is none of that name. */
const tool_order *tool_find_order(const char *name);

/* `argument` may be null. */
bool tool_check_order(const tool_order *order, const char *argument, tac_error *error);

#endif
