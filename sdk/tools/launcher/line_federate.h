/* A federate whose named signals are the lines that a program reads and writes. */
#ifndef TOOL_LAUNCHER_LINE_FEDERATE_H
#define TOOL_LAUNCHER_LINE_FEDERATE_H

/* Runs the command, whose words end with null, to the end of the run. Prints any failure, and gives
 * an exit status. */
int tool_run_line_federate(char *const *command);

#endif
