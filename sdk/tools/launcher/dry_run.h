/* tactus run --check: all that comes before the first federate is started, with no file made. */
#ifndef TOOL_LAUNCHER_DRY_RUN_H
#define TOOL_LAUNCHER_DRY_RUN_H

#include "tools/launcher/launch.h"
#include "tools/monitor/monitor.h"

/* Gives the exit status with which the run would stop, and the cause. Of a file with a restore, it
 * leaves in `starting` the federates that the save has, and otherwise all. `starting` is a copy
 * that borrows from the file; the caller releases its list of federates. `record` may be null. */
int tool_dry_run(const tool_federation_file *file, const tool_launch_options *options,
                 tool_monitor *monitor, const char *record, tool_federation_file *starting,
                 tac_error *cause);

#endif
