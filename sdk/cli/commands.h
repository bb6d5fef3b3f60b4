/* The subcommands of `tactus`, a file each. See tac_command. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

int cli_control(int argc, const char **argv);
int cli_diff(int argc, const char **argv);
int cli_draw(int argc, const char **argv);
int cli_export(int argc, const char **argv);
int cli_fmu(int argc, const char **argv);
int cli_fom(int argc, const char **argv);
int cli_merge_traces(int argc, const char **argv);
int cli_keygen(int argc, const char **argv);
int cli_lines(int argc, const char **argv);
int cli_new(int argc, const char **argv);
int cli_play(int argc, const char **argv);
int cli_profile(int argc, const char **argv);
int cli_record(int argc, const char **argv);
int cli_replay(int argc, const char **argv);
int cli_run(int argc, const char **argv);
int cli_relay(int argc, const char **argv);
int cli_serve(int argc, const char **argv);
int cli_status(int argc, const char **argv);
int cli_sweep(int argc, const char **argv);
int cli_verify(int argc, const char **argv);

#endif
