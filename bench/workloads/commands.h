/* The subcommands of `tactus-bench` that run a workload, a file each. See tac_command. */
#ifndef BENCH_COMMANDS_H
#define BENCH_COMMANDS_H

int bench_tar(int argc, const char **argv);
int bench_ring(int argc, const char **argv);
int bench_stream(int argc, const char **argv);
int bench_large(int argc, const char **argv);
int bench_protocol(int argc, const char **argv);
int bench_relay(int argc, const char **argv);
int bench_busy(int argc, const char **argv);
int bench_pace_grants(int argc, const char **argv);
int bench_objects(int argc, const char **argv);
int bench_regions(int argc, const char **argv);
int bench_devstone(int argc, const char **argv);
int bench_queue(int argc, const char **argv);
int bench_churn(int argc, const char **argv);
int bench_bank(int argc, const char **argv);
int bench_hybrid(int argc, const char **argv);
int bench_transient(int argc, const char **argv);
int bench_delays(int argc, const char **argv);

#endif
