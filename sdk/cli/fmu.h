/* The subcommands of `tactus fmu` that simulate. See tac_command. */
#ifndef CLI_FMU_H
#define CLI_FMU_H

int cli_fmu_run(int argc, const char **argv);
int cli_fmu_federate(int argc, const char **argv);

#endif
