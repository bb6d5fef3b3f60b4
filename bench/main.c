#include "floors/floors.h"
#include "report/report.h"
#include "study/study.h"
#include "support/command.h"
#include "support/output.h"
#include "workloads/commands.h"

static const tac_command commands[] = {
    {"tar", bench_tar, "time federates that advance in lock step"},
    {"ring", bench_ring, "time a token among event-driven federates"},
    {"stream", bench_stream, "time receive-ordered messages from one sender"},
    {"large", bench_large, "time large messages against memcpy"},
    {"protocol", bench_protocol, "time the Federate Protocol against a bare echo"},
    {"relay", bench_relay, "time lock step on several hosts, with relays and without"},
    {"busy", bench_busy, "time what lock step takes from federates that compute"},
    {"pace", bench_pace_grants, "measure how late real-time grants are, against bare sleeps"},
    {"objects", bench_objects, "time the life of many objects"},
    {"regions", bench_regions, "time moving objects with and without regions"},
    {"floor", bench_floor, "time a bare barrier on each link, with no RTI"},
    {"devstone", bench_devstone, "time the DEVS engine on the DEVStone models"},
    {"queue", bench_queue, "count the messages that composing a DEVS model saves"},
    {"churn", bench_churn, "time changes of structure in a small and a large DEVS model"},
    {"bank", bench_bank, "time the bank example with and without verification"},
    {"hybrid", bench_hybrid, "time the hybrid engine, and its federated form"},
    {"transient", bench_transient, "time lock step while messages are held back"},
    {"inject", bench_inject, "study what transient messages cost your own federation"},
    {"delays", bench_delays, "show the delays that a value of --delay gives"},
    {"sweep", bench_sweep, "run the standard sweep, and write its report"},
    {NULL},
};

static const tac_menu menu = {
    .name = "tactus-bench",
    .summary = "Measures Tactus on this machine, and checks the results as it goes.",
    .example = "tactus-bench tar --federates 8 --messages 2",
    .commands = commands,
};

int main(int argc, char **argv)
{
    return tac_finish_output(tac_dispatch_command(&menu, argc, (const char **)argv));
}
