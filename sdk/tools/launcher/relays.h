/* Where a run has relays, and starting one. */
#ifndef TOOL_LAUNCHER_RELAYS_H
#define TOOL_LAUNCHER_RELAYS_H

#include "relay/loop.h"
#include "tools/launcher/placement.h"

#include <jansson.h>

/* A text that is the same in just those processes that can share memory with this one. It is JSON's
 * null if the system does not tell. */
json_t *tool_machine_name(void);

/* From each rank's machine name, a list that says for each rank whether a relay pays there. */
json_t *tool_choose_relays(const tool_placement *placement, const json_t *machines,
                           size_t federates);

/* Starts one if it `pays` and TACTUS_LINK lets federates use it, or if that asks for one. It leaves
 * `*relay` null if another rank has been first. False if the run must do without. */
bool tool_start_relay(bool pays, const char *address, const char *key_file, tac_relay_loop **relay,
                      tac_error *error);

/* For a command's connections to its own executive, which come before any relay and outlast it. */
tactus_link_kind tool_own_link(void);

#endif
