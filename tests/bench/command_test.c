#include "program.h"

TestSuite(bench_command, .timeout = 60);

Test(bench_command, wrong_value_is_refused_by_name)
{
    static const char *const cases[][2] = {
        {"floor --federates 1", "--federates takes a whole number from 2 to 4096, not '1'"},
        {"floor --federates 4097", "not '4097'"},
        {"floor --federates 2.5", "not '2.5'"},
        {"floor --federates=", "not ''"},
        {"floor --seconds nan", "--seconds takes a number"},
        {"floor --seconds 1s", "not '1s'"},
        {"tar --messages -1", "--messages takes a whole number from 0"},
        {"tar --lookahead 21", "--lookahead takes a number from 0 to 20,"},
        {"ring --lookahead -1", "--lookahead takes a number from 0 to 1000,"},
        {"stream --bytes 7", "--bytes takes a whole number from 8"},
        {"floor --link udp", "--link takes shm, tcp or zmq, not 'udp'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        program run = expect_exit(2, start(BENCH " %s --json", cases[i][0]));
        expect_text(run.errors, cases[i][1]);
        cr_assert_str_empty(run.output);
    }
}

Test(bench_command, option_without_effect_is_pointed_out)
{
    program run = expect_exit(0, start(BENCH " floor --link shm --messages 2 --json" BRIEFLY));
    expect_text(run.errors, "no use for --messages");
    cr_assert(figure(&run, "ok"));
}
